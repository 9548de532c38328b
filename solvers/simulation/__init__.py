"""A discrete-event simulation of the fleet. It checks the formulas, so it shares no mathematics with them."""

from solvers.simulation.outcome import Availability, Outcome, Settings, TooLarge
from solvers.simulation.run import simulate

__all__ = ["Availability", "Outcome", "Settings", "TooLarge", "simulate"]
