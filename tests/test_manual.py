"""The examples in the manual do what it says."""

import re
import shlex
from pathlib import Path

import pytest
from support.daemons import retakt

from benchmarks.factory import factory
from retakt.daemon.api import Refused, load_plant, solve

DOCS = Path(__file__).parents[1] / "docs"
BLOCK = re.compile(r"(.*?)^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize("page", ["replanning.md", "floor.md", "odds.md", "service.md", "recovery.md", "python.md"])
def test_the_examples_run(page, tmp_path, monkeypatch, kernels):
    """A file's text is saved under the last name before it. What follows a `$` is run, and must print the rest."""
    monkeypatch.chdir(tmp_path)
    ran = 0
    for prose, language, code in BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        if language in ("toml", "csv"):
            path = Path(re.findall(rf"`(\S+\.{language})`", prose)[-1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, {})
            ran += 1
        elif language == "console":
            for command, printed in re.findall(r"\$ retakt (.*)\n([^$]*)", code):
                done = retakt(*shlex.split(command))
                assert done.returncode == 0, done.stderr
                assert printed in done.stdout + done.stderr
                ran += 1
    assert ran


def test_the_python_interface_repeats_itself_starts_warm_and_refuses_clearly(tmp_path, kernels):
    case = factory(10, 1)
    plant, orders, now = load_plant(case.write(tmp_path) / "plant.toml"), case.orders, case.now
    first, again = (solve(plant, orders, now=now, iterations=20_000, seed=3, threads=1) for _ in range(2))
    assert first.operations == again.operations
    cold, warm = (solve(plant, orders, now=now, iterations=0, warm_start=start) for start in (None, first))
    assert warm.costs["total"] == pytest.approx(first.costs["total"])
    assert warm.costs["total"] < cold.costs["total"]
    with pytest.raises(Refused, match="blot"):
        solve(plant, [{"order": "A", "product": "blot"}])
    with pytest.raises(ValueError, match="magic"):
        solve(plant, orders, solver="magic")
