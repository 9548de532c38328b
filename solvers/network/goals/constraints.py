"""The availability constraints: between the search's backorders and true availability."""

from dataclasses import replace

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.evaluation.evaluator import Conditions, Outcome
from solvers.network.evaluation.figures import shop_loads
from solvers.network.evaluation.scopes import average
from solvers.network.subproblems.effort import Effort
from solvers.network.subproblems.quadrature import AvailabilityWindow
from solvers.network.subproblems.relaxation import Engine, Plan, Search

TINY = 1e-300
_SMALL = 1e-9
_NUDGE = 0.001  # of availability, for a slope by differences
_MOST_LOAD = 0.995  # frozen on a shop in the long run, where more would queue without end
# Frozen backorders misjudge one plan against another by a share that grows with the downtime.
_LEAST_ERROR = 0.1
_ERROR_PER_DOWNTIME = 0.8
_MOST_ERROR = 0.4


class Constraints:
    """Reads a list of windows off a plan's evaluation."""

    def __init__(self, engine: Engine, windows: tuple[AvailabilityWindow, ...]) -> None:
        self.engine = engine
        self.windows = windows
        self.evaluator = engine.evaluator
        scopes = self.evaluator.scopes
        network = engine.network
        self.scope = np.array([each.scope for each in windows], np.int64)
        self.at_site = self.scope >= scopes.equipment_count
        self._weights = np.array([scopes.day_weights(each.scope, each.start, each.end) for each in windows])
        self.systems = self._weights.sum(axis=1)
        self.ceiling = self.of(scopes.ceiling)
        # The frozen backorders are all that decides availability only where the one target fixes every rate.
        alone = len(np.unique(network.layout.terms["equipment"])) <= 1 and not self.at_site.any()
        self.exact = network.separable and (alone or not self.evaluator.feedback)

    @staticmethod
    def of_means(engine: Engine) -> "Constraints":
        """Each fielded equipment over its period."""
        fielded = np.flatnonzero(engine.evaluator.systems)
        return Constraints(engine, tuple(AvailabilityWindow(int(equipment)) for equipment in fielded))

    def of(self, availability: Floats) -> Floats:
        """From [day, scope]."""
        windows = zip(self._weights, self.scope, strict=True)
        return np.array([average(weights, availability[:, scope]) for weights, scope in windows])

    def frozen_at(self, conditions: Conditions) -> Floats:
        scopes = self.evaluator.scopes
        return self.of(scopes.mean(conditions.running, scopes.ceiling))

    def backorder_limits(self, availability: Floats) -> Floats:
        """The backorders that leave this availability."""
        if self.evaluator.feedback:
            return np.maximum(self.systems * (1 - availability / self.ceiling), 0.0)
        return np.maximum(self.systems * (1 / np.maximum(availability, TINY) - 1 / self.ceiling), 0.0)

    def availability_at(self, backorders: Floats) -> Floats:
        """The reverse of `backorder_limits`, with feedback."""
        return self.ceiling * np.maximum(1 - backorders / self.systems, 0.0)

    def search(self, conditions: Conditions, effort: Effort, control: Control) -> Search:
        network = self.engine.network
        if len(network.jobs) and not network.phased:
            load = shop_loads(self.evaluator, conditions.running)[-1].max()
            conditions = replace(conditions, running=conditions.running * min(_MOST_LOAD / max(load, TINY), 1.0))
        return Search(self.engine, self.windows, conditions, effort, control)

    def rescaled(self, conditions: Conditions, wanted: Floats) -> Conditions:
        """With the days' availability reshaped, so that each scope's first window comes out as `wanted`."""
        ceiling = self.engine.calendar.steps.ceiling
        first = np.unique(self.scope, return_index=True)[1]
        # Without a calendar, the rates at a site follow the whole equipment's availability.
        for windows in (first[~self.at_site[first]], first[self.at_site[first] & self.engine.network.phased]):
            if not len(windows):
                continue
            now = self.frozen_at(conditions)
            running = conditions.running.copy()
            for window in windows:
                forces = self.evaluator.scopes.holds[self.scope[window]]
                if wanted[window] < now[window] and not self.at_site[window]:
                    running[:, forces] *= wanted[window] / now[window]
                elif now[window] < min(wanted[window], self.ceiling[window]):
                    left = max(self.ceiling[window] - wanted[window], 0.0) / (self.ceiling[window] - now[window])
                    running[:, forces] = (ceiling - (ceiling - running) * left)[:, forces]
            conditions = replace(conditions, running=running)
        return conditions

    def damping(self, stock: Ints, conditions: Conditions, control: Control) -> Floats:
        """How many frozen backorders it takes to move the true ones by one: systems that are down ask for less."""
        ones = np.ones(len(self.windows))
        if not self.evaluator.feedback:
            return ones
        busier = replace(conditions, running=conditions.running * (1 + _NUDGE))
        now, more = (
            self.search(each, self.engine.efforts.quick, control).measure(stock, ones) for each in (conditions, busier)
        )
        per_availability = (more.backorders - now.backorders) / (_NUDGE * self.frozen_at(conditions) + TINY)
        return 1 + np.maximum(per_availability, 0.0) * self.ceiling / self.systems

    def error(self, outcome: Outcome) -> float:
        """The share by which frozen backorders may misjudge one plan against another."""
        downtime = float((1 - self.of(outcome.availability) / self.ceiling).max())
        least = _MOST_ERROR if self.engine.network.coupled else _LEAST_ERROR
        return min(least + _ERROR_PER_DOWNTIME * downtime, _MOST_ERROR)

    def first_multipliers(self, limits: Floats) -> Floats:
        """A guess: an item's backorders come to about its price over θ."""
        prices = self.engine.network.layout.items["price"]
        guess = (np.sqrt(prices).sum() ** 2 / max(len(prices), 1) + _SMALL) / np.maximum(limits, _SMALL)
        return np.clip(guess, *self.engine.multiplier_range)

    def extreme(self, multipliers: Floats, conditions: Conditions, control: Control, *, most: bool) -> Plan:
        """The plan that buys all that helps, or only what it must."""
        theta = self.engine.multiplier_range[most]
        search = self.search(conditions, self.engine.efforts.thorough, control)
        return search.solve(multipliers / multipliers.max() * theta, None)

    def by_equipment(self, multipliers: Floats) -> Floats:
        """About what one of each equipment's systems costs while it waits, by all the windows that hold it."""
        scopes = self.evaluator.scopes
        systems = self.engine.network.sources.force_systems * self.engine.calendar.steps.copies
        by_force = multipliers @ scopes.holds[self.scope]
        owns = scopes.holds[: scopes.equipment_count] * systems
        return owns @ by_force / np.maximum(owns.sum(axis=1), TINY)


def blend(one: Conditions, other: Conditions) -> Conditions:
    """Half way between them."""
    return Conditions(*((a + b) / 2 for a, b in zip(vars(one).values(), vars(other).values(), strict=True)))
