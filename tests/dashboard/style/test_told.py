"""What the daemon tells is known again by its wording."""

import ast
import re
from string import Formatter

import pytest
from support.catalogues import ROOT

from retakt.config.language import speaking
from retakt.dashboard.style import templates
from retakt.dashboard.style.told import cause, told

SHORTEST_CHECKED = 20


def texts_in(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    return [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]


def test_each_long_template_is_still_worded_so_by_the_daemon():
    """Some are put together from parts, so one long run of its words must be there."""
    source = "\n".join(texts_in("daemon", "solvers/reasons", "solvers/verifier"))
    for template in templates.SENTENCES + templates.CAUSES:
        parts = [part for words, *_ in Formatter().parse(template) for part in re.split(r"(?<=[.:]) ", words)]
        longest = max(parts, key=len).strip(" .,:")
        assert (
            len(longest) < SHORTEST_CHECKED
            or longest[:SHORTEST_CHECKED] in source
            or longest[-SHORTEST_CHECKED:] in source
        ), template


def test_every_cause_of_lateness_has_a_template():
    causes = [text for text in texts_in("solvers/reasons") if "{length}" in text]
    assert len(causes) > 20
    assert [text for text in causes if text.replace("{other}", "{length2}") not in templates.REASONS] == []


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("waits 8.5 h for weld, which is overloaded", "wartet 8,5 Std. auf weld: dort ist Überlast"),
        (
            "waits 3 h for G-7, which waits 20 min for Laser 1, down until Tue 09:00",
            "wartet 3 Std. auf G-7; dieser wartet 20 Min. auf Laser 1, Stillstand bis Di 09:00",
        ),
        (
            "The pin of A1 cut at 08:30 cannot be kept: saw is down. It starts at 09:00.",
            "Die Fixierung von A1 cut auf 08:30 ist nicht zu halten: saw steht still. Beginn ist 09:00.",
        ),
        (
            "Each of A, B has finished short, as pieces were scrapped. To make up for them, send a new order.",
            "Jeder von A, B ist wegen Ausschuss mit Fehlmenge fertig. Senden Sie für den Ersatz einen neuen Auftrag.",
        ),
        ("a.csv: something {new}", "a.csv: something {new}"),
    ],
)
def test_a_sentence_is_translated_with_its_parts_or_left_alone(english, german):
    assert told(english) == english
    with speaking("de"):
        assert told(english) == german


def test_what_a_real_site_tells_is_translated(shop):
    shop.order("A1", "A2", due="09:00", quantity=2)
    shop.machine("press", "maintenance", "10:00", until="12:00")
    shop.report("A1", "cut", "started", done=1, scrap=0, machine="saw")
    shop.act("pin", "A2", step="form", at="08:30")
    plan = shop.run("08:00")
    with speaking("zh"):
        texts = [*map(cause, plan["causes"]), *map(told, plan["warnings"])]
        texts += [told(order["reason"]) for order in plan["orders"]]
    assert len(texts) >= 8
    assert [text for text in texts if set(re.findall("[a-z]{2,}", text)) - {"press", "saw", "cut", "form"}] == []
