"""Failure rates, lumpiness and rate uncertainty, learned from monthly demand."""

from solvers.demand.comparison import Comparison, compare
from solvers.demand.estimate import Estimate, estimate, plain_estimate
from solvers.demand.history import History

__all__ = ["Comparison", "Estimate", "History", "compare", "estimate", "plain_estimate"]
