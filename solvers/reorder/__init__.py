"""An (r, Q) centre over bases that reorder one for one (after Jeong, Han and Kim)."""

from solvers.reorder.search import follow, solve

__all__ = ["follow", "solve"]
