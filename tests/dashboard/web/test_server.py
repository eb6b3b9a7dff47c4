"""The guard and the routes, on servers started here on loopback."""

import base64
import json
import os
import re
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.daemons import PATIENCE
from support.pages import DASHBOARD, dashboard_alone, fetch
from support.sites import Workshop

from retakt.dashboard.style.addresses import PLOTLY
from retakt.dashboard.web.passwords import TICKET_SECONDS, Brake, Passwords, signing_key

PASSWORDS = {"RETAKT_PASSWORD": "planner's", "RETAKT_VIEW_PASSWORD": "wall", "RETAKT_OPERATOR_PASSWORD": "floor"}
PLANNER = {"Authorization": "Bearer planner's"}
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec_WebSocket_Version": "13",
    "Sec_WebSocket_Key": base64.b64encode(bytes(16)).decode(),
}
STREAM = "/_stcore/stream"
GUARDED = [
    "/",
    "/api/health",
    "/page/schedule.csv",
    "/page/schedule.xlsx",
    "/api/schedule",
    "/api/metrics",
    "/page/status",
    "/page/board.json",
    "/page/work-list",
    PLOTLY,
    "/media/a.csv",
    "/_stcore/health",
]


@pytest.fixture(scope="module")
def planned(tmp_path_factory, kernels):
    shop = Workshop(tmp_path_factory.mktemp("planned") / "site")
    shop.order("A1", due="09:30")
    shop.run("08:00")
    return shop


@pytest.fixture(scope="module")
def port(planned):
    with dashboard_alone(planned.root, RETAKT_HOSTS="plan.example", **PASSWORDS) as port:
        yield port


def cookie(port, password):
    return fetch(port, "/login", "POST", f"password={password}").getheader("Set-Cookie").partition(";")[0]


@pytest.mark.parametrize("path", [*GUARDED, "/station", "/station/saw", "/page/assets/picks.js"])
def test_nothing_is_served_without_a_login(port, path):
    refusal = fetch(port, path, x_retakt_role="planner", Cookie=f"retakt_{port}=99999999999.00")
    assert refusal.status == 401
    assert "A1" not in refusal.text


def test_the_websocket_needs_a_login_and_our_own_page(port):
    wall = cookie(port, "wall")
    assert fetch(port, STREAM, **HANDSHAKE).status == 403
    assert fetch(port, STREAM, Cookie=wall, Origin="http://localhost:1", **HANDSHAKE).status == 403
    assert fetch(port, STREAM, Cookie=wall, Host="other.example", **HANDSHAKE).status == 403
    assert fetch(port, STREAM, Cookie=wall, Origin=f"http://127.0.0.1:{port}", **HANDSHAKE).status == 101


def test_only_known_names_are_answered(port):
    for host in ("localhost", f"LOCALHOST:{port}", f"[::1]:{port}", "plan.example"):
        assert fetch(port, "/api/schedule", Host=host, **PLANNER).status == 200
    for host in ("other.example", "localhost.other.example", "localhost@other.example", "192.0.2.1", ""):
        assert fetch(port, "/api/schedule", Host=host, **PLANNER).status == 403


def test_the_wall_screen_reads_and_cannot_upload(port):
    wall = cookie(port, "wall")
    assert fetch(port, "/api/schedule", Cookie=wall).status == 200
    refusal = fetch(port, "/_stcore/upload_file/a/b", "PUT", "order\nA9\n", Cookie=wall)
    assert (refusal.status, refusal.text) == (403, "This login is read-only.")


def test_an_operator_s_login_opens_the_station_and_no_more(planned, port):
    floor = cookie(port, "floor")
    assert "A1" in fetch(port, "/station/saw", Cookie=floor).text
    assert fetch(port, "/", Cookie=floor).getheader("Location") == "/station"
    assert {fetch(port, path, Cookie=floor).status for path in GUARDED[1:]} == {403}
    assert fetch(port, STREAM, Cookie=floor, Origin=f"http://127.0.0.1:{port}", **HANDSHAKE).status == 403
    assert fetch(port, "/page/assets/../board.json", Cookie=floor).status in (400, 404)
    for form in (
        "report=cancel&order=A1&step=cut",
        "report=started&order=A1&step=form",
        "report=done&order=A1&step=cut&done=nan",
    ):
        assert fetch(port, "/station/saw", "POST", form, Cookie=floor).status == 400
    assert fetch(port, "/station/saw", "POST", "report=down", Cookie=cookie(port, "wall")).status == 403
    assert list(planned.site.inbox.iterdir()) == []


@pytest.mark.parametrize(
    ("asked", "back"), [("at=/station/saw", "/station/saw"), ("at=//other.example&view=Load", "/?view=Load")]
)
def test_a_login_leads_back_to_what_was_asked_for(port, asked, back):
    assert fetch(port, f"/login?{asked}", "POST", "password=wall").getheader("Location") == back


def test_the_first_screen_and_the_work_list_need_no_streamlit(port):
    assert "1 of 1 order" in fetch(port, "/", **PLANNER).text
    assert 'id="first"' not in fetch(port, "/?view=Orders", **PLANNER).text
    listed = fetch(port, "/page/work-list?of=press", **PLANNER).text
    assert all(text in listed for text in ("press", "09:00", "A1", "Mon 4 Jan 09:30", "30 min late"))
    assert "saw" not in listed


def test_the_station_asks_before_a_start_that_would_finish_an_earlier_step(port):
    assert 'data-confirm="Not finished yet: cut on saw.' in fetch(port, "/station/press", **PLANNER).text
    assert "Not finished yet" not in fetch(port, "/station/saw", **PLANNER).text
    assert "A1 · Mon 4 Jan 09:00" in fetch(port, "/station", **PLANNER).text


def test_the_routes_tell_of_the_plan_and_of_a_stopped_daemon(planned, port):
    basic = {"Authorization": "Basic " + base64.b64encode(b"anybody:wall").decode()}
    assert json.loads(fetch(port, "/api/schedule", **basic).text) == planned.plan()
    assert fetch(port, "/api/health", **basic).status == 503
    lines = fetch(port, "/api/metrics", **basic).text.splitlines()
    samples = dict(line.split(" ") for line in lines if not line.startswith("#"))
    assert all(name.startswith("retakt_") for name in samples)
    expected = {"retakt_up": "0", "retakt_late_hours": "0.5", 'retakt_cost{kind="lateness"}': "50"}
    assert expected.items() <= samples.items()


def test_the_browser_is_told_to_load_nothing_from_elsewhere(port):
    page = fetch(port, "/", **PLANNER)
    assert "default-src 'self'" in page.getheader("Content-Security-Policy")
    assert not re.search("(src|href)=.https?:", page.text)


@pytest.mark.slow
def test_guesses_sent_together_are_slowed_too(tmp_path):
    with dashboard_alone(tmp_path, **PASSWORDS) as port, ThreadPoolExecutor(12) as pool:
        assert fetch(port, "/api/schedule", **PLANNER).status == 404

        def guess(number):
            return fetch(port, "/login", "POST", f"password={number}", X_Forwarded_For=f"192.0.2.{number}").status

        answers = list(pool.map(guess, range(12)))
        assert set(answers) == {401, 429}
        assert answers.count(429) > answers.count(401)


def test_the_wait_doubles_and_is_forgotten():
    now, waits = [0.0], []
    brake = Brake(lambda: now[0])
    for _ in range(10):
        brake.note_wrong_guess("a")
        waits.append(brake.wait("a"))
        now[0] += waits[-1]
    assert waits == [0, 0, 1, 2, 4, 8, 16, 32, 60, 60]
    assert brake.wait("b") == 0
    now[0] += Brake.MEMORY
    brake.note_wrong_guess("a")
    assert brake.wait("a") == 0


def test_a_login_outlasts_a_restart_but_not_its_time_or_its_password(tmp_path):
    def started_with(password):
        return Passwords({"planner": password, "viewer": "wall"}, signing_key(tmp_path / "key"))

    ticket = started_with("old").ticket("planner", 0)
    assert started_with("old").role_of_ticket(ticket, 1) == "planner"
    assert started_with("old").role_of_ticket(ticket, TICKET_SECONDS["planner"]) is None
    assert started_with("old").role_of_ticket("9" + ticket, 1) is None
    assert started_with("new").role_of_ticket(ticket, 1) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "environment", "remedy"),
    [
        (["--host", "0.0.0.0"], {}, "Set RETAKT_PASSWORD first"),
        ([], {"RETAKT_VIEW_PASSWORD": "wall"}, "Set RETAKT_PASSWORD too"),
        ([], {"RETAKT_PASSWORD": "same", "RETAKT_VIEW_PASSWORD": "same"}, "Choose another"),
        ([], {"RETAKT_PASSWORD": "same", "RETAKT_OPERATOR_PASSWORD": "same"}, "Choose another"),
        ([], {}, "Try another --port"),
    ],
)
def test_it_refuses_to_start_in_a_sentence(tmp_path, flags, environment, remedy):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*DASHBOARD, str(tmp_path), "--port", str(taken.getsockname()[1]), *flags]
        variables = os.environ | dict.fromkeys(PASSWORDS, "") | environment
        done = subprocess.run(command, input="", capture_output=True, text=True, env=variables, timeout=PATIENCE)
    assert done.returncode == 2
    assert remedy in done.stderr
    assert len(done.stderr.splitlines()) == 1
