"""Verifies a plan and writes it up. There is no other way to a Document, so none is ever unverified."""

from .review import Reviewed, review

__all__ = ["Reviewed", "review"]
