"""Replacing all units of a group together, and ordering spares for it (after Yoo and Park)."""

from solvers.group.search import MOST_FREE_CYCLES, solve

__all__ = ["MOST_FREE_CYCLES", "solve"]
