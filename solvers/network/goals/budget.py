"""The plan of highest availability within a budget."""

from itertools import islice

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.evaluation.evaluator import COST_DIGITS, Conditions, Outcome
from solvers.network.evaluation.scopes import average
from solvers.network.goals.answer import Answer, least_answer, most_near_optimal
from solvers.network.goals.constraints import TINY, Constraints
from solvers.network.goals.dual_bound import lower_bound
from solvers.network.goals.reach import highest_mean
from solvers.network.master.gap_closing import GapCloser
from solvers.network.master.multipliers import Aim, scale
from solvers.network.subproblems.relaxation import Engine, Plan
from solvers.plan import BudgetTooSmall

_LOCATING_SHARE = 0.5  # of the progress bar
_FIRST_LEVEL = 0.9  # of the ceiling
_MOST_LEVELS = 24
_LEVELS_WITHOUT_FEEDBACK = 2  # the second weighs the equipment by the first
_LOCATING_TOLERANCE = 0.003
_STEP_SHARE = 0.3  # of the last miss, once the bracket is closing fast
_MOST_FREEZINGS = 12
_FROZEN_TOLERANCE = 0.002  # in availability
_EXACT_TOLERANCE = 1e-12
_LEAST_WORTH = 1e-6
_COST_ROUNDING = 1e-11


class BudgetSearch:
    def __init__(self, engine: Engine, budget: float, control: Control) -> None:
        self.engine = engine
        self.budget = round(budget, COST_DIGITS)  # as costs are, or one that the search takes to fit might not
        self.control = control
        self.constraints = Constraints.of_means(engine)
        self.aim = Aim.budget(self.budget, len(self.constraints.windows))
        self._periods = engine.calendar.periods[self.constraints.scope]
        self.best = least_answer(engine, control).outcome
        if self.best.cost > self.budget:
            raise BudgetTooSmall(self.best.cost)

    def run(self) -> Answer:
        constraints = self.constraints
        plan, last = self._locate()
        multipliers = plan.multipliers
        stock = plan.stock
        alone = len(multipliers) == 1
        for round_ in range(_MOST_FREEZINGS):
            self.control.report(_LOCATING_SHARE + (1 - _LOCATING_SHARE) * round_ / _MOST_FREEZINGS)
            before = self.best
            search = constraints.search(last.conditions, self.engine.efforts.thorough, self.control)
            closer = GapCloser(search, self.aim, multipliers, stock)
            if found := closer.best(self.aim):
                found = closer.exact(self.aim, found)[0] if closer.small else found
                if self._try(found.stock).cost > self.budget:
                    self._try_with_margin(closer)
            # Frozen at the best plan's own availability, any plan with fewer backorders is truly better.
            moved = np.abs(self.best.availability - last.availability)[:, constraints.scope].mean()
            last = self.best
            stock = self.best.stock
            multipliers = self._weighed(closer.multipliers, self.best)
            provable = closer.tiny or (closer.small and constraints.exact)
            if moved < (_EXACT_TOLERANCE if provable else _FROZEN_TOLERANCE) * self.best.mean:
                break
            if (round_ and self.best is before) or (constraints.exact and alone and not self.engine.evaluator.feedback):
                break
        if closer.tiny and not (constraints.exact and alone):
            self._try_near_optimal(closer)
        # With several equipment, no single target stands for the budget.
        reached = constraints.of(self.best.availability)
        bound = lower_bound(constraints, reached, multipliers, self.best, self.control) if alone else None
        return Answer(self.best, constraints.by_equipment(multipliers), bound)

    def _try(self, stock: Ints) -> Outcome:
        outcome = self.engine.evaluator.outcome(stock, self.control)
        if outcome.cost <= self.budget and (outcome.mean, -outcome.cost) > (self.best.mean, -self.best.cost):
            self.best = outcome
        return outcome

    def _try_with_margin(self, closer: GapCloser) -> None:
        """The search sums costs in another order, so a huge one that just fits there may be over by a rounding."""
        if found := closer.best(Aim.budget(self.budget * (1 - _COST_ROUNDING), len(self.constraints.windows))):
            self._try(found.stock)

    def _try_near_optimal(self, closer: GapCloser) -> None:
        plan = closer.search.measure(self.best.stock, closer.multipliers)
        near = closer.near_optimal(self.aim, plan, self.constraints.error(self.best))
        for each in islice(near, most_near_optimal(self.engine)):
            self._try(each.stock)

    def _weighed(self, multipliers: Floats, outcome: Outcome) -> Floats:
        """Share θ out by what one backorder of each equipment takes from the mean over all systems."""
        constraints = self.constraints
        if len(multipliers) == 1:
            return multipliers
        if self.engine.evaluator.feedback:
            worth = constraints.ceiling / constraints.damping(outcome.stock, outcome.conditions, self.control)
        else:
            worth = constraints.of(outcome.availability) ** 2
        worth = np.maximum(worth, _LEAST_WORTH) * self._periods
        return worth / worth.sum() * multipliers.sum()

    def _left_at_budget(self, plan: Plan) -> float:
        """The availability that a hull plan's frozen backorders would leave, carried along the hull to the budget."""
        saved = (self.budget - plan.cost) / float(plan.multipliers @ np.maximum(plan.backorders, TINY))
        left = self.constraints.availability_at(plan.backorders * max(1 - saved, 0.0))
        return average(self._periods * self.constraints.systems, left)

    def _frozen_at(self, level: float, near: Conditions) -> Conditions:
        now = self.constraints.frozen_at(near)
        mean = average(self._periods * self.constraints.systems, now)
        return self.constraints.rescaled(near, now * level / max(mean, TINY))

    def _locate(self) -> tuple[Plan, Outcome]:
        """Find the availability at which to freeze: the one that the budget then buys."""
        constraints = self.constraints
        feedback = self.engine.evaluator.feedback
        low = self.best.mean
        high = highest_mean(self.engine)
        level = max(_FIRST_LEVEL * high, low)
        frozen = self._frozen_at(level, self.engine.evaluator.ample())
        multipliers = self._periods / self._periods.sum() * (self.budget + 1) / constraints.systems.sum()
        stock = None
        for round_ in range(_MOST_LEVELS if feedback else _LEVELS_WITHOUT_FEEDBACK):
            search = constraints.search(frozen, self.engine.efforts.quick, self.control)
            plan = scale(search, self.aim.violation, multipliers, stock, _LOCATING_TOLERANCE)
            outcome = self._try(plan.stock)
            self.control.report(_LOCATING_SHARE * (round_ + 1) / _MOST_LEVELS)
            multipliers = self._weighed(plan.multipliers, outcome)
            stock = plan.stock
            # The answer lies between the frozen level and what its backorders would leave, and above any true figure.
            width = high - low
            left = self._left_at_budget(plan)
            low = max(low, min(level, left), outcome.mean)
            high = min(high, max(level, left))
            if feedback and high - low < _FROZEN_TOLERANCE * low:
                break
            step = (high - low) / 2
            if high - low < width / 2:
                step = min(step, _STEP_SHARE * abs(level - outcome.mean))
            level = low + step
            frozen = self._frozen_at(level, outcome.conditions)
        return Plan(plan.stock, plan.totals, multipliers), outcome
