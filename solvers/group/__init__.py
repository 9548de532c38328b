"""Replacing all units of a group together, and ordering spares for it (after Yoo and Park)."""

from solvers.group.search import follow, solve

__all__ = ["follow", "solve"]
