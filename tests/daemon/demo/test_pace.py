"""The demo is paused and sped up from another process, through a file."""

from datetime import datetime
from threading import Event

import pytest

from retakt.config.examples import sample_orders, write_example
from retakt.config.load import load_plant
from retakt.daemon.demo.story import Story
from retakt.daemon.inbox.demo_pace import set_pace
from retakt.daemon.service import queries
from retakt.daemon.service.clock import Clock
from retakt.daemon.site import Site, SiteError


class Glances(Event):
    """Does one thing at each wait, and takes no time."""

    def __init__(self, *things):
        super().__init__()
        self.things = list(things)

    def wait(self, _):
        if not self.things:
            return True
        self.things.pop(0)()
        return False


def test_a_pause_stops_the_clock_and_the_story_until_another_pace_is_asked_for(tmp_path):
    site, monday, speeds = Site(tmp_path), datetime.fromisoformat("2027-01-04T06:00"), []
    write_example("forge", tmp_path, monday)
    site.pace.write_bytes(b"1")
    clock = Clock(0, speed=100, search_speed=10)
    story = Story(site, load_plant(site.plant), sample_orders("forge", monday), clock)
    stop = Glances(lambda: set_pace(site, 0), *[lambda: speeds.append(clock.pace.speed)] * 5)
    assert not story.lets_pass(0.15, stop)
    assert (speeds, queries.status(site).demo, queries.status(site).pace) == ([0] * 5, True, 0)
    assert story.lets_pass(0.3, Glances(lambda: set_pace(site, 4), lambda: clock.set_searching(True)))
    assert clock.pace.speed == 40


def test_the_clock_of_a_real_site_cannot_be_paused(shop):
    with pytest.raises(SiteError, match="Only the demo"):
        set_pace(shop.site, 0)
    assert not queries.status(shop.site).demo
