"""A discrete-event simulation of the fleet. It checks the formulas, so it shares no mathematics with them."""

from solvers.simulation.outcome import Availability, Estimate, Observed, Outcome, Settings, TooLarge
from solvers.simulation.run import observe, simulate, warm_up
from solvers.simulation.size import workload

__all__ = [
    "Availability",
    "Estimate",
    "Observed",
    "Outcome",
    "Settings",
    "TooLarge",
    "observe",
    "simulate",
    "warm_up",
    "workload",
]
