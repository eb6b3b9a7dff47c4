"""An outside referee judges what the command publishes, through breakdowns and rush orders."""

import json
import os
import shlex
import subprocess
import sys

import pytest
from support.daemons import RETAKT
from support.shared import shared


@pytest.mark.slow
@pytest.mark.parametrize(
    "recipe", ["factory 30 1", "tou 8 3 2", "cooling 8 2 3", "moulds 8 4", "weighted", "crews 6 4 1", "works 18 2"]
)
def test_the_referee_finds_no_fault(tmp_path, kernels, recipe):
    tools = shared("tools")
    subprocess.run([sys.executable, tools / "make_case.py", tmp_path, *recipe.split()], check=True)
    done = subprocess.run(
        [sys.executable, tools / "run_case.py", tmp_path, "--shocks", "3", "--seconds", "0.1"],
        env=os.environ | {"RETAKT": shlex.join(RETAKT)},
        capture_output=True,
        encoding="utf-8",
    )
    assert [json.loads(line)["faults"] for line in done.stdout.splitlines()] == [[]] * 4, done.stderr
