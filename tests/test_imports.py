"""Imports point one way."""

import ast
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
