"""Closing the duality gap: from the hull to the plan that just meets a target, or nearly spends a budget."""

import math
from collections.abc import Iterator

import numpy as np

from solvers.fleet import Floats, Ints
from solvers.network.master.candidates import Candidates
from solvers.network.master.knapsack import BROAD, NARROW, SLIM, WIDE, Knapsack, Width
from solvers.network.master.multipliers import Aim, balance, scale
from solvers.network.subproblems.relaxation import Plan, Search

_SMALL = 100  # cells: up to here every plan that could be better is looked at
_TINY = 40  # and up to here they are evaluated, where the search's model is only nearly right
_LARGE_FAMILY = 250  # cells
_MOST_NEIGHBOURS = 5000  # cells
_ENUMERATION_WORK = 12_000_000  # pipelines evaluated; about half a second
_WORK_SHARES = 4  # one family may take one part in so many of what is left

_LIGHT_GAP = 3e-4  # of the cost: a choice that is further from the hull is worth a wider look
_FIRST_TOLERANCE = 0.03
_MOST_GATHERINGS = 8
_GATHERED = 0.15  # candidates serve for multipliers within this share of those they were gathered at
_SPREAD = (1.1, 1.3, 1.8, 3.0, 5.0, 9.0, 20.0, 60.0, 300.0)  # factors on θ; all of them only for a small problem
_MEDIUM_SPREAD = 4  # of those
_LIGHT_SPREAD = 3
_EITHER_SIDE = (0.9999, 1.0001)  # factors on θ that give the hull's two neighbouring plans

# In a large family, items are moved that cost up to one part in so many of the step between those two.
_PARTS_OF_STEP = 8
_LARGE_ROUNDS = 3
_LARGE_HALVINGS = 8

_PROOF_SHARES = (1 / 16, 1 / 4, 1.0, 1.0)  # of the gap: a narrow enumeration first shrinks it cheaply
_NEAR_SHARES = (1 / 8, 1.0)
_ROUNDING = 1e-9
_LEAST_SAVING = 1e-6


class GapCloser:
    """Gathers candidates around θ in one search, and chooses among them. The aim may shift between calls."""

    def __init__(self, search: Search, aim: Aim, multipliers: Floats, start: Ints) -> None:
        self.search = search
        self.small = len(start) <= _SMALL
        self.tiny = len(start) <= _TINY
        plan = balance(search, aim, multipliers, start, _FIRST_TOLERANCE)
        self._light = search.effort.light
        if not self._light:
            plan = search.perturb(plan)
        self.candidates = Candidates(search, plan)
        self.multipliers = plan.multipliers
        self._gathered: list[Floats] = []
        self._work = _ENUMERATION_WORK

    def best(self, aim: Aim) -> Plan | None:
        """None if no plan was found that fits."""
        for _round in range(_MOST_GATHERINGS):
            if self._gathered:
                self.multipliers = self.candidates.multipliers_for(aim, self.multipliers)
            if any(np.abs(self.multipliers - old).sum() < _GATHERED * old.sum() for old in self._gathered):
                break
            self._gather(aim)
        self.multipliers = self.candidates.multipliers_for(aim, self.multipliers)
        below, above = (self._on_hull(factor) for factor in _EITHER_SIDE)
        self._fill_long_step(aim, below, above)
        self._fill_large_families(aim, below, above)
        found, knapsack = self._choose(aim, None, (SLIM if self._light else NARROW,))
        if self._light and (not found or knapsack.gap(knapsack.objective(found.sums)) > _LIGHT_GAP * found.cost):
            # A few large steps make up the hull here, as they do in a short list.
            self._light = False
            self._gather(aim)
            return self.best(aim)
        return found

    def _on_hull(self, factor: float = 1.0) -> Plan:
        return self.candidates.plan(self.candidates.best(self.multipliers * factor), self.multipliers)

    def _choose(self, aim: Aim, known: Plan | None, widths: tuple[Width, ...]) -> tuple[Plan | None, Knapsack]:
        self.multipliers = self.candidates.multipliers_for(aim, self.multipliers)
        knapsack = Knapsack(self.candidates, aim, self.multipliers)
        on_hull = self.candidates.plan(knapsack.base, self.multipliers)
        for width in widths:
            fitting = [plan for plan in (on_hull, known) if plan and aim.fits(plan.sums)]
            known = min(fitting, key=lambda plan: knapsack.objective(plan.sums), default=None)
            knapsack.complete = True
            if len(knapsack.run(knapsack.objective(known.sums) if known else np.inf, width, self.search.control)):
                known = self.candidates.plan(knapsack.choice(0), self.multipliers)
            if knapsack.complete:
                break
        return known, knapsack

    def _gather(self, aim: Aim) -> None:
        search = self.search
        candidates = self.candidates
        plan = scale(search, aim.violation, self.multipliers, self._on_hull().stock, 0.0, candidates.add_plan)
        plan = search.perturb(search.deepen(plan))
        candidates.add_plan(plan)
        self._gathered += [self.multipliers, plan.multipliers]
        self.multipliers = plan.multipliers
        # In a short list one family's step is a large part of the whole, so the others must be able to go far.
        short = len(plan.stock) <= _MOST_NEIGHBOURS / 2
        reach = 1
        if short:
            reach = _LIGHT_SPREAD if self._light else _MEDIUM_SPREAD
        spread = _SPREAD if self.small else _SPREAD[:reach]
        moved = []
        for sign in (1, -1):
            near = plan
            for factor in spread:
                near = search.solve(plan.multipliers * factor**sign, near.stock)
                candidates.add_plan(near)
                moved.append(search.differing(plan.stock, near.stock))
        sizes = search.engine.sizes
        families = np.arange(len(sizes)) if short and not self._light else np.unique(np.concatenate(moved))
        families = families[(sizes[families] > 0) & (sizes[families] <= _LARGE_FAMILY)]
        candidates.add(search.neighbours(plan, families[np.cumsum(sizes[families]) <= _MOST_NEIGHBOURS]))

    def _fill_long_step(self, aim: Aim, below: Plan, above: Plan) -> None:
        """The hull is straight while every unit of a fast mover is sure to be used. Add plans along the step."""
        search = self.search
        step = (above.stock - below.stock) * ~search.engine.network.limited[search.layout.cells["item"]]
        if not step.any():
            return
        families = search.differing(step, np.zeros_like(step))
        low = 0.0
        high = 1.0
        for _halving in range((int(np.abs(step).max()) - 1).bit_length() + 1):
            share = (low + high) / 2
            plan = search.remeasure(below.stock + np.round(step * share).astype(np.int64), below, families)
            self.candidates.add_plan(plan)
            if aim.violation(plan.sums) > 0:
                low = share
            else:
                high = share

    def _fill_large_families(self, aim: Aim, below: Plan, above: Plan) -> None:
        """A large family offers few plans. Where such make half the list, add some that differ in cheaper items."""
        search = self.search
        large = np.flatnonzero(search.engine.deep & (search.engine.sizes > _LARGE_FAMILY))
        if search.engine.sizes[large].sum() < search.engine.sizes.sum() / 2:
            return
        for _round in range(_LARGE_ROUNDS):
            dearest = abs(above.cost - below.cost) / _PARTS_OF_STEP
            base = below
            low = 1.0
            high = 2.0
            for _halving in range(_LARGE_HALVINGS):
                factor = math.sqrt(low * high)
                plan = search.resolve(self.multipliers * factor, base, large, dearest)
                self.candidates.add_plan(plan)
                if aim.violation(plan.sums) > 0:
                    below = plan
                    low = factor
                else:
                    above = plan
                    high = factor

    def _enumerate(self, slack: float, margin: float) -> bool:
        """Add every family's plans of regret up to `slack`. False if some family had too many."""
        _values, least = self.candidates.values(self.multipliers)
        plan = self._on_hull()
        complete = True
        families = np.flatnonzero(self.search.engine.sizes).tolist()
        for done, family in enumerate(families):
            limit = (least[family] + slack) * (1 + _ROUNDING / 10) + _ROUNDING
            most_work = self._work // min(len(families) - done + 1, _WORK_SHARES)
            found, work = self.search.within(plan, family, limit, margin, most_work)
            self._work -= work
            self.search.control.check()
            if found:
                self.candidates.add([(family, *found)])
            else:
                complete = False
        return complete

    def exact(self, aim: Aim, best: Plan) -> tuple[Plan, bool]:
        """The optimum of a small problem, and whether it is proved."""
        for share in _PROOF_SHARES:
            knapsack = Knapsack(self.candidates, aim, self.multipliers)
            slack = share * knapsack.gap(knapsack.objective(best.sums))
            complete = self._enumerate(slack, 0.0)
            # The proof is for the θ that the candidates were gathered at.
            gathered = Knapsack(self.candidates, aim, self.multipliers)
            found, knapsack = self._choose(aim, best, (NARROW, WIDE) if share == 1 else (NARROW,))
            best = found or best
            if not complete:
                break
            covered = gathered.gap(gathered.objective(best.sums)) <= slack * (1 + _ROUNDING) + _ROUNDING
            if covered and (knapsack.complete or share == 1):
                return best, knapsack.complete
        return best, False

    def near_optimal(self, aim: Aim, best: Plan, error: float) -> Iterator[Plan]:
        """Where the search's backorders may be off by the share `error`: plans that may in truth beat `best`."""
        margin = error * float(self.multipliers @ best.backorders)
        self._work = _ENUMERATION_WORK
        loose = aim if aim.is_budget else Aim(np.maximum(aim.caps, best.sums) * (1 + error))
        knapsack = Knapsack(self.candidates, loose, self.multipliers)
        slack = knapsack.gap(knapsack.objective(best.sums)) + margin * aim.is_budget
        for share in _NEAR_SHARES:
            if not self._enumerate(slack * share, error / 2):
                break
        knapsack = Knapsack(self.candidates, loose, self.multipliers)
        ceiling = knapsack.objective(best.sums) + (margin if aim.is_budget else -_LEAST_SAVING)
        states = knapsack.run(ceiling, BROAD, self.search.control, margin)
        likely = np.arange(len(states)) if aim.is_budget else np.argsort(knapsack.strain(states), kind="stable")
        for rank in likely:
            yield self.candidates.plan(knapsack.choice(rank), self.multipliers)
