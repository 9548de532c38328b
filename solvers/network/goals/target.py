"""The cheapest plan that reaches a target."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.evaluation.evaluator import Conditions, Outcome
from solvers.network.goals.answer import Answer, most_near_optimal
from solvers.network.goals.constraints import TINY, Constraints, blend
from solvers.network.goals.dual_bound import lower_bound
from solvers.network.goals.reach import check_benches, held_back, out_of_reach
from solvers.network.goals.requirements import Requirements
from solvers.network.master.gap_closing import GapCloser
from solvers.network.master.multipliers import Aim, balance
from solvers.network.subproblems.quadrature import AvailabilityWindow
from solvers.network.subproblems.relaxation import Engine, Plan

_MOST_ATTEMPTS = 6  # each with more windows watched
_LOCATING_SHARE = 0.4  # of the progress bar
_ROUNDING = 1e-10
_NO_BACKORDERS = 1e-14  # for each system

_MOST_FREEZINGS = 8
_UNDAMPED_FREEZINGS = 2
_LOCATING_TOLERANCE = 0.02  # in backorders
_FROZEN_TOLERANCE = 0.005  # in availability
_BINDING = 0.8  # of a limit on backorders
_LEAST_PRICE = 1e-3  # of the largest multiplier: with less, a target is carried along by the others

_MOST_CORRECTIONS = 12
_MOST_RATIO = 1e3  # by which one correction moves a limit
_SLACK_RATIO = 2  # a limit with so much room is not tightened
_WORTH_SAVING = 1e-4  # of the cost
_LIGHT_WORTH_SAVING = 2e-4
_LIGHT_MARGIN = 2e-4  # taken off every limit of a long list, where each miss costs an evaluation
_EXACT_MARGIN = 1e-9  # taken off a limit that was missed
_MARGIN = 2e-5
_MARGIN_GROWTH = 2.5  # with each miss

_FAR_DEARER = 1.03  # than the last plan chosen, which fell just short
_RAISING = 1.1  # on θ, again and again, where no chosen plan has met every target
_MOST_RAISINGS = 60
_SATURATIONS = 3
_UNFAVOURED = 1e-4


class TargetSearch:
    def __init__(self, engine: Engine, required: dict[AvailabilityWindow, float], control: Control) -> None:
        self.engine = engine
        self.control = control
        self.evaluator = engine.evaluator
        self.required = Requirements(engine, required)
        self.best: Outcome | None = None

    def run(self) -> Answer:
        required = self.required
        start = required.watched.rescaled(self.evaluator.ample(), required.targets)
        self._check_ceiling(start)
        multipliers = required.watched.first_multipliers(required.watched.backorder_limits(required.targets))
        stock = None
        frozen = start
        for attempt in range(_MOST_ATTEMPTS):
            plan, frozen = self._locate(multipliers, stock, frozen)
            self.control.report(_LOCATING_SHARE + (1 - _LOCATING_SHARE) * attempt / _MOST_ATTEMPTS)
            watched = required.watched
            search = watched.search(frozen, self.engine.efforts.thorough, self.control)
            closer = GapCloser(search, self._first_aim(), plan.multipliers, plan.stock)
            plan, outcome, proved = self._close_gap(closer, plan)
            multipliers = required.watch_short(outcome, closer.multipliers)
            stock = plan.stock
            if required.watched is watched:
                break
        # The only plan known to pass may be the one that bought everything, to see if the target was in reach.
        if self.best is None or (required.short(outcome).any() and self.best.cost > _FAR_DEARER * outcome.cost):
            self._raise_multipliers(multipliers, outcome)
        if self.best is None:
            self._check_reached(self._saturated(None, start), np.ones(len(required.all_targets), bool))
        assert self.best
        bound: float | None = self.best.cost
        if not proved:
            bound = lower_bound(required.watched, required.targets, multipliers, self.best, self.control)
        return Answer(self.best, required.watched.by_equipment(multipliers), bound)

    def _first_aim(self) -> Aim:
        watched = self.required.watched
        limits = watched.backorder_limits(self.required.targets)
        return Aim.target(limits * (1 + _ROUNDING) + _NO_BACKORDERS * watched.systems)

    def _try(self, stock: Ints) -> tuple[Outcome, bool]:
        """Evaluate a plan, and keep it if it is the best so far. Also returns whether it meets every target."""
        outcome = self.evaluator.outcome(stock, self.control)
        meets = not self.required.short(outcome).any()
        if meets and (self.best is None or (outcome.cost, -outcome.mean) < (self.best.cost, -self.best.mean)):
            self.best = outcome
        return outcome, meets

    def _check_ceiling(self, frozen: Conditions) -> None:
        required = self.required
        over = required.all_targets - required.all.ceiling
        if over.max() <= -_ROUNDING:
            check_benches(self.engine, frozen)
        if self.engine.network.held_back:
            for scope in np.unique(required.watched.scope[~required.watched.at_site]):
                self._check_reached(self._saturated(int(scope), frozen), required.all.scope == scope)
        if over.max() > -_ROUNDING:
            # Only a fleet that never waits for a part is at its ceiling.
            least = required.watched.extreme(np.ones(len(required.targets)), frozen, self.control, most=False)
            if not self._try(least.stock)[1]:
                window = int(over.argmax())
                raise out_of_reach(required.all, window, float(required.all.ceiling[window]))

    def _saturated(self, favoured: int | None, frozen: Conditions) -> Outcome:
        """All that helps is bought, and what is capped goes where it helps this equipment most."""
        means = Constraints.of_means(self.engine)
        multipliers = np.where(means.scope == favoured, 1.0, _UNFAVOURED)
        for _round in range(_SATURATIONS):
            outcome, meets = self._try(means.extreme(multipliers, frozen, self.control, most=True).stock)
            frozen = outcome.conditions
            if meets:
                break
        return outcome

    def _check_reached(self, outcome: Outcome, judged: NDArray[np.bool]) -> None:
        required = self.required
        if self.best is None and (required.short(outcome) & judged).any():
            raise held_back(required.all, required.all_targets, judged, outcome, self.control)

    def _locate(self, multipliers: Floats, stock: Ints | None, frozen: Conditions) -> tuple[Plan, Conditions]:
        """Freeze the conditions, optimise, evaluate and repeat, until the plan gives what was frozen."""
        required = self.required
        for round_ in range(_MOST_FREEZINGS):
            watched = required.watched
            aim = self._first_aim()
            search = watched.search(frozen, self.engine.efforts.quick, self.control)
            plan = balance(search, aim, multipliers, stock, _LOCATING_TOLERANCE)
            if watched.exact:
                break
            outcome, _meets = self._try(plan.stock)
            self.control.report(_LOCATING_SHARE * (round_ + 1) / _MOST_FREEZINGS)
            # Where the target binds, the answer will sit on it.
            priced = plan.multipliers > _LEAST_PRICE * plan.multipliers.max()
            binding = priced & (plan.backorders > _BINDING * aim.caps[1:]) & [each.whole for each in watched.windows]
            new = watched.rescaled(
                outcome.conditions, np.where(binding, required.targets, watched.of(outcome.availability))
            )
            change = self.evaluator.distance(new, frozen)
            frozen = new if round_ < _UNDAMPED_FREEZINGS else blend(new, frozen)
            multipliers = required.watch_short(outcome, plan.multipliers)
            stock = plan.stock
            plan = Plan(stock, plan.totals, multipliers)
            if required.watched is watched and change < _FROZEN_TOLERANCE:
                break
        return plan, frozen

    def _close_gap(self, closer: GapCloser, plan: Plan) -> tuple[Plan, Outcome, bool]:
        """Choose, evaluate, and correct the limits by what the evaluation shows. Also says if the plan is proved."""
        watched = self.required.watched
        targets = self.required.targets
        aim = self._first_aim()
        tried = set()
        light = closer.search.effort.light and not watched.exact
        worth_saving = _LIGHT_WORTH_SAVING if light else _WORTH_SAVING
        misses = 0
        ever_short = np.zeros(len(targets), bool)
        damping = 1.0 if watched.exact else watched.damping(plan.stock, closer.search.conditions, self.control)
        proved = False
        for round_ in range(_MOST_CORRECTIONS):
            found = closer.best(aim)
            if found and closer.small and (watched.exact or round_ == 0):
                found, proved = closer.exact(aim, found)
            plan = found or plan
            outcome, meets = self._try(plan.stock)
            reached = watched.of(outcome.availability)
            short = reached < targets
            settled = watched.exact or plan.stock.tobytes() in tried
            if not found or (meets and settled) or not (meets or short.any()):
                break
            tried.add(plan.stock.tobytes())
            limits = _corrected(
                plan.backorders, aim, watched.backorder_limits(targets), watched.backorder_limits(reached), damping
            )
            saving = closer.multipliers @ (limits - plan.backorders)
            if meets and saving < worth_saving * plan.cost and not closer.tiny:
                break
            misses += not meets
            ever_short |= short
            margins = np.full(len(limits), _LIGHT_MARGIN if light else 0.0)
            if not meets:
                # Were only the last miss made up for, two windows could take turns at falling short.
                margins[ever_short] += (_EXACT_MARGIN if watched.exact else _MARGIN) * _MARGIN_GROWTH**misses
            aim = Aim.target(limits * (1 - margins))
        if self.best and closer.tiny and not watched.exact:
            self._try_near_optimal(closer, self.best, aim)
        return plan, outcome, proved and watched.exact and meets and misses == 0

    def _try_near_optimal(self, closer: GapCloser, best: Outcome, aim: Aim) -> None:
        plan = closer.search.measure(best.stock, closer.multipliers)
        near = closer.near_optimal(aim, plan, self.required.watched.error(best))
        cheaper = (each for each in near if self.best and each.cost < self.best.cost)
        for each in islice(cheaper, most_near_optimal(self.engine)):
            self._try(each.stock)

    def _raise_multipliers(self, multipliers: Floats, outcome: Outcome) -> None:
        """The slow and sure way to a plan that passes: raise the price in each window that is short, and evaluate."""
        required = self.required
        for _round in range(_MOST_RAISINGS):
            multipliers = required.watch_short(outcome, multipliers)
            short = required.watched.of(outcome.availability) < required.targets
            least = multipliers.max() * _UNFAVOURED
            multipliers = np.where(short, np.maximum(multipliers, least) * _RAISING, multipliers)
            search = required.watched.search(outcome.conditions, self.engine.efforts.thorough, self.control)
            outcome, meets = self._try(search.solve(multipliers, outcome.stock).stock)
            if meets:
                return


def _corrected(frozen: Floats, aim: Aim, wanted: Floats, true: Floats, damping: Floats | float) -> Floats:
    """The limits on frozen backorders at which the true ones should come out as wanted."""
    ratio = np.clip(wanted / np.maximum(true, TINY), 1 / _MOST_RATIO, _MOST_RATIO)
    least = ratio ** np.minimum(damping, 2) / 2  # the straight line would pass 0
    limits = frozen * np.clip(1 + (ratio - 1) * damping, least, _MOST_RATIO)
    return np.where(ratio > _SLACK_RATIO, np.maximum(limits, aim.caps[1:]), limits)
