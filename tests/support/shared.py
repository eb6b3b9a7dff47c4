"""The optional folder of public data and outside tools, beside the checkout."""

import os
from pathlib import Path

import pytest


def shared(*parts):
    folder = Path(__file__).resolve().parents[3] / "shared"
    if not folder.is_dir():
        give_up = pytest.fail if os.environ.get("RETAKT_REQUIRE_SHARED") else pytest.skip
        give_up("there is no ../shared to cross-check against")
    return folder.joinpath(*parts)
