"""In: the floor's reports and the published plans. Out: how far each step has come by now.

accounts.py sorts out an order's reports; course.py is one step through time; replay.py lets all steps run together,
by their bookings, the floor's sightings and their orders' terms.
"""

from .course import Course
from .summary import Past, caught_up, the_past

__all__ = ["Course", "Past", "caught_up", "the_past"]
