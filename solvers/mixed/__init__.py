"""One pool of consumables and repairables, without cannibalization (after Oh and Kim, 2000)."""

from solvers.mixed.search import evaluate, solve, warm_up

__all__ = ["evaluate", "solve", "warm_up"]
