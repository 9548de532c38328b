"""A discrete-event simulation of the fleet. It checks the formulas, so it shares no mathematics with them."""

from solvers.simulation.outcome import Availability, Outcome, Settings, TooLarge
from solvers.simulation.run import simulate, warm_up

__all__ = ["Availability", "Outcome", "Settings", "TooLarge", "simulate", "warm_up"]
