"""Buying part now, and the rest once the field has shown the real rates. See docs/development/demand.md."""

from solvers.two_buys.buys import solve
from solvers.two_buys.review_day import from_review

__all__ = ["from_review", "solve"]
