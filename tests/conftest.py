import pytest
from support.daemons import Daemon
from support.sites import Workshop

from retakt.solvers.engine.cache import PARTS, prepare

SLOW_FIXTURES = {"start_daemon", "browser", "port"}


def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def kernels():
    """The compiled search, from the user's own cache, so that it is built once and not for every run."""
    prepare(PARTS)


@pytest.fixture
def shop(tmp_path, kernels):
    return Workshop(tmp_path / "site")


@pytest.fixture
def busy(shop):
    """A is cut 08:00-09:00 and formed 09:00-10:00; B follows an hour behind."""
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    shop.run("08:00")
    return shop


@pytest.fixture
def start_daemon():
    """Starts `retakt run` as a real process, and sees to it that it ends with the test."""
    started = []

    def start(*arguments, **options):
        started.append(Daemon(*arguments, **options))
        return started[-1]

    yield start
    for daemon in started:
        daemon.kill()
