"""A folder named after a commit holds what that release wrote. Add one for each release; never remake one."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def release():
    return Path(__file__).parent / "1f90757"


@pytest.fixture
def old_site(release, tmp_path, kernels):
    """Last planned on Monday 2027-01-04 at 09:45, Berlin time, with the saw down until 10:30."""
    return shutil.copytree(release / "site", tmp_path / "site")
