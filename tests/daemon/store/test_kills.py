"""Killed at any moment, the daemon loses nothing and takes nothing twice. The benchmark makes the checks."""

from pathlib import Path

import pytest

from benchmarks.kills import AIMS, kills


@pytest.mark.slow
def test_a_short_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    [tally] = kills(tmp_path, 45, seed=1)
    assert ({tally[aim] for aim in AIMS}, tally["promises"] > 25) == ({5}, True)
