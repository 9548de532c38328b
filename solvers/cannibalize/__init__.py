"""One pool in which parts are taken from systems that are down (after Oh and Kim, 2004)."""

from solvers.cannibalize.results import evaluate, solve, warm_up

__all__ = ["evaluate", "solve", "warm_up"]
