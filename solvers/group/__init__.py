"""Replacing all units of a group together, and ordering spares for it (after Yoo and Park)."""

from solvers.group.search import solve

__all__ = ["solve"]
