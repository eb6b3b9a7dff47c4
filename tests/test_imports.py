"""Imports point one way, and the package is laid out as docs/architecture.md says."""

import ast
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FORBIDDEN = {
    "config": ("solvers", "daemon", "dashboard"),
    "solvers": ("daemon", "dashboard"),
    "daemon": ("dashboard",),
    "solvers/engine": ("solvers.auto", "solvers.methods", "solvers.exact", "solvers.verifier", "solvers.solve"),
    "solvers/auto": ("solvers.methods", "solvers.exact", "solvers.verifier", "solvers.solve"),
    # The verifier is a second opinion only while it shares nothing with what it checks.
    "solvers/verifier": ("solvers.engine", "solvers.auto", "solvers.methods", "solvers.exact", "solvers.solve"),
}
# A stage imports only those before it.
STAGES = {
    "daemon": (
        *("reading", "drafting", "state", "store", "inbox", "outbox", "planning", "alerts", "service"),
        *("demo", "commands", "api", "cli"),
    ),
    "dashboard": ("style", "data", "figures", "controls", "forms", "setup", "views", "page"),
}
for top, stages in STAGES.items():
    for place, stage in enumerate(stages):
        if (ROOT / top / stage).is_dir():
            FORBIDDEN[f"{top}/{stage}"] = tuple(f"{top}.{later}" for later in stages[place + 1 :])
PACKAGES = [path.parent for top in ("config", "solvers", *STAGES) for path in (ROOT / top).rglob("__init__.py")]


def imports_of(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_relative_and_late_imports_are_seen():
    source = "import os\ndef late():\n    from ..daemon import cli\n    from . import plan"
    assert set(imports_of(source, "retakt.solvers")) == {"os", "retakt.daemon.cli", "retakt.solvers.plan"}


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_point_one_way(folder):
    files = list((ROOT / folder).rglob("*.py"))
    forbidden = tuple(f"retakt.{name}." for name in FORBIDDEN[folder])
    wrong = [
        (str(path.relative_to(ROOT)), name)
        for path in files
        for name in imports_of(path.read_text("utf-8"), ".".join(("retakt", *path.relative_to(ROOT).parts[:-1])))
        if f"{name}.".startswith(forbidden)
    ]
    assert files
    assert not wrong


def test_every_folder_of_the_daemon_is_a_stage():
    assert {path.name for path in PACKAGES if path.parent.name == "daemon"} <= set(STAGES["daemon"])
    assert len(list((ROOT / "daemon").glob("*.py"))) <= 6


def test_every_folder_says_what_it_is_for_and_is_installed():
    assert [path for path in PACKAGES if not ast.get_docstring(ast.parse((path / "__init__.py").read_bytes()))] == []
    installed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert sorted(installed) == sorted(".".join(("retakt", *path.relative_to(ROOT).parts)) for path in PACKAGES)
