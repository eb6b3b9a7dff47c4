"""Against a web server and a mail server on loopback."""

import email
import email.policy
import json
import shutil
import socketserver
import ssl
import subprocess
from base64 import b64decode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from threading import Event, Thread

import pytest
from support.commands import command
from support.sites import PLANT

from retakt.config.load import PlantError
from retakt.daemon.site import SiteError

HOOKED = PLANT + "[alerts]\nwebhook = true\n"
MAILED = PLANT + '[alerts]\nemail = ["anna@example.com", "bo@example.com"]\n'


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        body, status = json.loads(self.rfile.read(int(self.headers["Content-Length"]))), self.server.status
        self.server.is_called.set()
        self.server.may_answer.wait()
        self.server.got += [body] * (status == 200)
        self.send_response(status)
        self.send_header("Location", self.path)
        self.end_headers()


class Mail(socketserver.StreamRequestHandler):
    def handle(self):
        self.say("220 ready")
        while words := self.rfile.readline().decode().split():
            match words[0].upper():
                case "EHLO":
                    self.say("250-hello", *["250-STARTTLS"] * bool(self.server.tls), "250 AUTH PLAIN")
                case "STARTTLS":
                    self.say("220 go on")
                    self.request = self.server.tls.wrap_socket(self.request, server_side=True)
                    self.setup()
                case "AUTH":
                    self.server.logins.append(b64decode(words[2]))
                    self.say("235 welcome")
                case "RCPT" if "typo" in words[1]:
                    self.say("550 no such user")
                case "DATA":
                    self.say("354 go on")
                    data = b"".join(iter(self.rfile.readline, b".\r\n"))
                    self.server.got.append(email.message_from_bytes(data, policy=email.policy.default))
                    self.say("250 taken")
                case _:
                    self.say("250 ok" if self.server.status == 200 else "451 later")

    def say(self, *lines):
        self.wfile.write("".join(f"{line}\r\n" for line in lines).encode())


@contextmanager
def serving(handler):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.got, server.logins, server.status, server.tls = [], [], 200, None
        server.is_called, server.may_answer = Event(), Event()
        server.may_answer.set()
        server.address = f"127.0.0.1:{server.server_address[1]}"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.may_answer.set()
        server.shutdown()


@pytest.fixture
def hook(monkeypatch):
    with serving(Hook) as server:
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setenv("RETAKT_WEBHOOK_URL", f"http://{server.address}/secret")
        yield server


@pytest.fixture
def mail(monkeypatch):
    with serving(Mail) as server:
        monkeypatch.setenv("RETAKT_SMTP_URL", f"smtp://{server.address}")
        yield server


def told(hook):
    got, hook.got = hook.got, []
    return [(alert["kind"], *alert["about"]) for alert in got]


@pytest.mark.parametrize(("others", "words"), [('"anna@example.com", ', "do not reach"), ("", "cannot be sent")])
def test_an_address_that_the_server_refuses_is_a_trouble_until_it_is_corrected(shop, mail, others, words):
    shop.write_plant(PLANT + f'[alerts]\nemail = [{others}"typo@example.com"]\n')
    shop.order("A", due="08:30")
    shop.run("08:00")
    assert len(mail.got) == bool(others)
    said = command("status", shop.root)
    assert (words in said, "typo@example.com" in said) == (True, True)
    assert "PROBLEM alerts: Alerts" in command("doctor", shop.root, exits=1)
    shop.write_plant(MAILED)
    shop.run("08:10")
    assert (len(mail.got), "Alerts" in command("status", shop.root)) == (1, False)


def test_a_quiet_feed_that_is_switched_off_is_warned_of(shop):
    shop.write_plant(PLANT + '[alerts]\non = ["late"]\nquiet = { "orders*" = "1 h" }\n')
    assert shop.run("08:00").tells("alerts.on leaves it out")


def test_each_is_told_once_and_only_while_alerts_are_on(shop, hook):
    shop.order("early", due="08:30")
    shop.run("08:00")
    shop.write_plant(HOOKED)
    shop.order("A", due="09:00")
    shop.order("B", optional="yes", deadline="08:30")
    shop.drop({"order": "C", "product": "blot"}, name="typo.csv")
    shop.run("08:10", refused=1)
    assert "blot" in hook.got[2]["text"]
    assert told(hook) == [("late", "A"), ("rejected", "B"), ("refused", "typo.csv")]
    shop.run("08:20")
    shop.site.database.unlink()
    command("restore", shop.root)
    shop.run("08:30")
    shop.write_plant(HOOKED + 'on = ["refused"]')
    shop.order("D", due="09:00")
    shop.run("08:40")
    assert told(hook) == []


def test_a_new_peak(shop, hook):
    powered = HOOKED.replace("saw]", "saw]\nwork_kw = 100").replace("press]", "press]\nwork_kw = 20")
    shop.write_plant(powered + "[[tariff.demand]]\nprice = 1\nfloor_kw = 10")
    shop.run("07:00")
    assert told(hook) == []
    shop.order("A")
    shop.run("08:00")
    shop.run("11:00")
    assert [alert["text"].splitlines()[0] for alert in hook.got] == ["A new peak of 100 kW for 2027-01"]


def test_a_feed_that_has_gone_quiet(shop, hook):
    shop.write_plant(HOOKED + 'quiet = { "ERP*" = "2 h" }')
    for now, is_fed, alerts in [("08:00", 0, 0), ("10:30", 0, 1), ("11:00", 0, 0), ("12:00", 1, 0), ("14:30", 0, 1)]:
        shop.drop({"action": "reschedule"}, name="erp_orders.csv" if is_fed else None)
        shop.run(now)
        assert told(hook) == [("quiet", "ERP*")] * alerts


@pytest.mark.parametrize("status", [503, 302])
def test_each_channel_is_tried_again_by_itself(shop, hook, mail, status, caplog):
    shop.write_plant(MAILED + "webhook = true")
    hook.status = status
    shop.order("Ä", due="09:00")
    shop.run("08:00")
    assert (f"answers with status {status}" in caplog.text, "secret" in caplog.text) == (True, False)
    hook.status, mail.status = 200, 503
    shop.order("B", due="09:00")
    shop.run("08:10")
    mail.status = 200
    shop.run("08:20")
    assert told(hook) == [("late", "Ä"), ("late", "B")]
    assert [message["Subject"] for message in mail.got] == [f"Retakt: 1 order newly late in plan {n}" for n in (1, 2)]
    assert (mail.got[0]["To"], "Ä, by 1.0 h" in mail.got[0].get_content()) == ("anna@example.com, bo@example.com", True)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_a_password_goes_only_to_a_trusted_server_over_tls(shop, mail, monkeypatch, tmp_path, caplog):
    monkeypatch.setenv("RETAKT_SMTP_URL", f"smtp://anna:p%40ss@{mail.address}")
    shop.write_plant(MAILED)
    shop.order("A", due="09:00")
    shop.run("08:00")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    mail.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    mail.tls.load_cert_chain(certificate, key)
    shop.run("08:10")
    assert (mail.logins, "STARTTLS" in caplog.text, "CERTIFICATE_VERIFY_FAILED" in caplog.text) == ([], True, True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    shop.run("08:20")
    assert (mail.logins, len(mail.got)) == ([b"\0anna\0p@ss"], 1)


def test_what_is_not_set_up_is_told(shop, monkeypatch, caplog):
    monkeypatch.delenv("RETAKT_WEBHOOK_URL", raising=False)
    shop.write_plant(HOOKED)
    shop.run("08:00")
    assert "set RETAKT_WEBHOOK_URL" in caplog.text
    shop.write_plant(PLANT + '[alerts]\nemail = ["anna"]')
    with pytest.raises(PlantError, match="one e-mail address"):
        shop.run("08:10")


def test_a_daemon_in_trouble_says_so_once(shop, hook, start_daemon):
    shop.write_plant(HOOKED)
    daemon = start_daemon(shop)
    daemon.settles()
    shop.write_plant(HOOKED + "[machines")
    daemon.until(lambda: hook.got)
    shop.site.database.unlink()
    daemon.until(lambda: "retakt restore" in hook.got[-1]["text"])
    assert told(hook) == [("trouble", "plant"), ("trouble", "database")]


@pytest.mark.parametrize("flag", ["--once", "--no-dashboard"])
def test_a_start_that_fails_is_told_once(shop, hook, flag):
    shop.write_plant(HOOKED)
    shop.run("08:00")
    shop.site.database.write_bytes(b"")
    for _ in range(2):
        with pytest.raises(SiteError):
            command("run", shop.root, flag)
    assert "retakt restore" in hook.got[0]["text"]
    assert told(hook) == [("trouble", "start")]


def test_a_broken_plant_that_stops_a_run_is_told_as_the_last_good_one_says(shop, hook):
    shop.write_plant(HOOKED)
    shop.run("08:00")
    shop.write_plant("[machines")
    with pytest.raises(PlantError):
        command("run", shop.root, "--once")
    assert told(hook) == [("trouble", "plant")]


@pytest.mark.parametrize(("status", "sent"), [(503, "ABC"), (400, "BAC")])
def test_a_backlog_keeps_its_order_unless_the_server_refuses_an_alert(shop, hook, status, sent):
    shop.write_plant(HOOKED)
    for name, answer in zip("ABC", (status, status, 200), strict=True):
        hook.status = answer
        shop.order(name, due="08:10")
        shop.run("08:00")
    assert "".join(name for _, name in told(hook)) == sent


def test_a_webhooks_address_in_the_plant_is_sent_to_its_place_and_not_repeated(shop):
    shop.write_plant(PLANT + '[alerts]\nwebhook = "https://chat.example.com/secret"')
    with pytest.raises(PlantError, match="RETAKT_WEBHOOK_URL") as refusal:
        shop.run("08:00")
    assert "secret" not in str(refusal.value)


def test_a_server_that_hangs_delays_no_plan(shop, hook, start_daemon):
    shop.write_plant(HOOKED)
    hook.may_answer.clear()
    hook.status = 503
    shop.order("A", due="09:00")
    daemon = start_daemon(shop)
    daemon.until(hook.is_called.is_set)
    shop.order("B", release="05 08:00")
    daemon.settles(lambda plan: plan.order("B"))
    hook.may_answer.set()
    daemon.says("Alerts by webhook cannot be sent")
    hook.status = 200
    daemon.says("No longer so: Alerts by webhook")
    assert told(hook) == [("late", "A")]
