"""Between two points of the hull: the best choice of one candidate for each family, by dynamic programming.

A candidate's *regret* is its cost + θ·backorders over its family's least. The regrets of any choice that beats
the best so far add up to less than that one's distance from the hull, which leaves few states to keep.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.master.candidates import Candidates
from solvers.network.master.multipliers import Aim


@dataclass(frozen=True)
class Width:
    """How much of the problem one run keeps."""

    families: int
    states: int  # after each family
    work: int  # states times candidates, over all families


SLIM = Width(40, 200, 30_000)
NARROW = Width(120, 600, 300_000)
BROAD = Width(400, 12_000, 1_500_000)
WIDE = Width(400, 30_000, 6_000_000)

_LEAST_STATES = 60  # kept after a family, however little work is left
_RELATIVE_NOISE = 1e-12  # of the cost, from rounding
_NOISE = 1e-9
_TINY = 1e-300
_TRIMMING_RANK = 3  # one family in so many is chosen for its least regret, the others for their regret by size
_MISS_WEIGHTS = (0.02, 0.2, 1.0)  # with several caps: states are kept by regret plus so much of their miss


class Knapsack:
    """Columns are the objective and then each capped total, counted from the hull's plan at `multipliers`."""

    def __init__(self, candidates: Candidates, aim: Aim, multipliers: Floats) -> None:
        self._candidates = candidates
        self.base = candidates.best(multipliers)
        price = np.append(1.0, multipliers)
        self._columns = np.column_stack([price * ~aim.capped, np.eye(len(price))[:, aim.capped]])
        self._price = np.append(1.0, price[aim.capped])
        self._base_totals = candidates.totals[self.base].sum(axis=0)
        self._room = (aim.caps - self._base_totals)[aim.capped]
        self._cost_column = int(aim.is_budget)
        self._ranked = np.zeros(0, np.int64)
        self._caps = aim.caps[aim.capped] + _TINY
        self._moves = self._project(candidates.totals - candidates.totals[self.base][candidates.family])
        self._regret = self._value(self._moves)
        self._steps: list[tuple[int, Ints, Ints]] = []
        self.complete = True  # no state was dropped for want of space

    def _project(self, totals: Floats) -> Floats:
        return np.einsum("...j,jk->...k", totals, self._columns)

    def _value(self, states: Floats) -> Floats:
        return np.einsum("ij,j->i", states, self._price)

    def objective(self, totals: Floats) -> float:
        return float(self._project(totals - self._base_totals)[0])

    def gap(self, objective: float) -> float:
        """The most regret that a choice at least this good can have."""
        return objective + float(self._price[1:] @ self._room)

    def run(self, ceiling: float, width: Width, control: Control, margin: float = 0.0) -> Floats:
        """The fitting states whose objective is at most `ceiling`, best first; `choice` unfolds one.

        With a `margin`, for a model that is only nearly right, states within that value of the best are kept too.
        """
        groups = self._groups(self.gap(ceiling), width)
        reachable = np.cumsum([np.zeros(len(self._price))] + [self._moves[g].min(axis=0) for g in groups[::-1]], axis=0)
        states = np.zeros((1, len(self._price)))
        noise = _RELATIVE_NOISE * abs(self._base_totals[0]) + _NOISE
        self._steps = []
        work = width.work
        left = sum(map(len, groups))
        for group, rest in zip(groups, reachable[-2::-1], strict=False):
            control.check()
            work -= len(states) * len(group)
            left -= len(group)
            most = min(max(work // max(left, 1), _LEAST_STATES), width.states)
            states = (states[:, None] + self._moves[group]).reshape(-1, len(self._price))
            fitting = (states[:, 1:] <= self._room).all(axis=1)
            # With a margin, a state that fits its caps on backorders may still miss the target.
            if fitting.any() and (self._cost_column or not margin):
                ceiling = min(ceiling, states[fitting, 0].min() + margin)
            regret = self._value(states)
            hopeful = (regret <= self.gap(ceiling) + noise) & (states[:, 0] + rest[0] <= ceiling + noise)
            kept = np.flatnonzero(hopeful & (states[:, 1:] + rest[1:] <= self._room).all(axis=1))
            kept = kept[self._thin(states[kept], regret[kept], fitting[kept], most, margin)]
            self._steps.append((int(self._candidates.family[group[0]]), group[kept % len(group)], kept // len(group)))
            states = states[kept]
        fits = np.flatnonzero((states[:, 1:] <= self._room).all(axis=1) & (states[:, 0] <= ceiling + noise))
        self._ranked = fits[np.lexsort((self._value(states[fits]), states[fits, 0]))]
        return states[self._ranked]

    def strain(self, states: Floats) -> Floats:
        """How near each state comes to its tightest cap."""
        return ((states[:, 1:] - self._room) / self._caps).max(axis=1)

    def choice(self, rank: int) -> Ints:
        choice = self.base.copy()
        state = self._ranked[rank]
        for family, candidate, before in reversed(self._steps):
            choice[family] = candidate[state]
            state = before[state]
        return choice

    def _groups(self, gap: float, width: Width) -> list[Ints]:
        """The candidates of the families worth moving, those with the largest moves first."""
        family = self._candidates.family
        near = self._regret <= gap * (1 + _NOISE) + _NOISE
        near[self.base] = False
        others = np.flatnonzero(near)
        size = np.abs(self._moves * self._price).max(axis=1) + _TINY
        families = np.unique(family[others])
        if len(families) > width.families:
            # Moves that lose least for their size close the gap; those that lose least of all trim the end.
            regret = self._regret[others]
            ranks = np.minimum(_ranks(regret / size[others]), _ranks(regret) * _TRIMMING_RANK)
            ranked = family[others[np.argsort(ranks, kind="stable")]]
            families = ranked[np.sort(np.unique(ranked, return_index=True)[1])[: width.families]]
            self.complete = False
        starts = np.searchsorted(family[others], families)
        ends = np.searchsorted(family[others], families, "right")
        groups = [np.append(self.base[f], others[a:b]) for f, a, b in zip(families, starts, ends, strict=True)]
        return sorted(groups, key=lambda group: -size[group].max())

    def _thin(self, states: Floats, regret: Floats, fitting: Any, most: int, margin: float) -> Ints:
        """The states to keep: none that another beats, and about `most` at most."""
        kept = np.arange(len(states))
        if states.shape[1] == 2 and len(states):
            waiting = (states * self._price)[:, 1 - self._cost_column]
            kept = np.lexsort((waiting, states[:, self._cost_column]))
            behind = waiting[kept] - np.minimum.accumulate(np.append(np.inf, waiting[kept[:-1]]))
            if np.count_nonzero(behind < margin) > most:
                margin = max(np.partition(behind, most)[most], 0.0)
            kept = kept[behind < margin]
        if len(kept) <= most:
            return kept
        self.complete = False
        best = kept[fitting[kept]][np.argsort(states[kept[fitting[kept]], 0], kind="stable")[:1]]
        if states.shape[1] == 2:  # the least regret in each stretch of the front
            stretch = np.arange(len(kept)) * most // len(kept)
            order = np.lexsort((regret[kept], stretch))
            return np.union1d(kept[order[np.searchsorted(stretch, np.arange(most))]], best)
        miss = np.einsum("ij,j->i", np.abs(states[:, 1:] - self._room), self._price[1:])
        each = most // len(_MISS_WEIGHTS)
        ranked = [np.argsort(regret + weight * miss, kind="stable")[:each] for weight in _MISS_WEIGHTS]
        return np.unique(np.concatenate([*ranked, best]))


def _ranks(values: Floats) -> Ints:
    return np.argsort(np.argsort(values, kind="stable"))
