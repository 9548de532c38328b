"""The best stock of one item over the tree of sites, for given prices on its backorders.

Each site tries quantities outwards from its last answer, and for each the sites below answer in turn, until it is
plain that the quantity cannot win. With endless patience that is OASIS's enumeration, and proves the optimum.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.subproblems.family_state import await_above, shelve
from solvers.network.subproblems.leaf_search import best_leaf
from solvers.network.subproblems.scratch import Moments
from solvers.network.subproblems.trials import DOWN, ENDLESS, FIRST, FLOOR, PATIENT, UP, next_trial

# Huge stocks on a deep tree could take hours, so patience runs out with the pipelines evaluated.
_WORK_A_CELL = 200
_LEAST_WORK = 200_000
_DEEP_TREE = 5  # levels under the top, from which even that much for every item would take minutes
_EXACT_WORK = 15  # times as much for a search that is meant to be exact
_GAIN = 1e-13  # a smaller share is rounding


@inner
def best_stock(moments: Moments, slots: Any, best_below: Any, run: Any, first: int, last: int, price: float) -> float:
    """Leaves the best stock in `slots`; returns the price of its backorders and of the units above each `low`.

    A search that was meant to be exact and runs out of patience returns 0, which is still a lower bound.
    """
    allowance = _WORK_A_CELL * (last - first) * run.nodes
    if run.patience == ENDLESS or slots[last - 1].depth < _DEEP_TREE:
        allowance = max(allowance, _LEAST_WORK)
    run.spent = run.work + _EXACT_WORK * allowance
    run.tired = run.spent if run.patience == ENDLESS else run.work + allowance
    run.price = price
    for c in range(first, last):
        slots[c].floor = slots[c].floor_below = slots[c].under_floor = 0.0
        slots[c].floor_known = 0
    total = 0.0
    c = first
    while c < last:
        total += _best_subtree(moments, slots, best_below, run, c, math.inf)
        c = slots[c].end
    return 0.0 if run.patience == ENDLESS and run.work >= run.spent else total


@inner
def _best_subtree(moments: Moments, slots: Any, best_below: Any, run: Any, c: int, cutoff: float) -> float:
    """The least value of a cell and those below it, given the stock above. Only one under `cutoff` is of use.

    It recurs once for each level of sites, of which the checks allow ten.
    """
    slot = slots[c]
    unit = run.price * slot.copies
    await_above(moments.at, slot, run, c)
    slot.stock = min(max(slot.stock, slot.low), slot.high)
    if slot.end == c + 1:
        return best_leaf(moments, slot, run, c, unit)
    slot.origin = slot.best_stock = slot.stock
    slot.phase = FIRST
    slot.best = math.inf
    slot.cutoff = cutoff
    while True:
        # `rest` starts with what the sites below cost at least, and takes in their true values one by one.
        own = shelve(moments, slot, run, c, slot.stock)
        slot.rest = own + _least_below(slot)
        most = _most_rest(slot, unit, run.patience)
        below = c + 1
        while below < slot.end and slot.rest < most:
            least = _least_of(slots[below], slot.phase)
            value = _best_subtree(moments, slots, best_below, run, below, most - slot.rest + least)
            slot.rest += value - least
            slots[below].latest = value
            below = slots[below].end
        patience = run.patience if run.work < run.tired else int(run.work < run.spent)
        if not _judge(slots, best_below, c, unit, own, 0 if moments.stop[0] else patience):
            return float(min(slot.best, cutoff))


@inlined
def _most_rest(slot: Any, unit: float, patience: int) -> float:
    """From here on, the exact `rest` of this quantity says nothing more."""
    if slot.phase == FLOOR:
        return math.inf
    if slot.phase == DOWN and patience >= PATIENT:
        return float(slot.best)  # until then, it rules out lower quantities too
    return float(slot.best - unit * (slot.stock - slot.low))


@inlined
def _least_below(slot: Any) -> float:
    """More stock here never costs more below: so unlimited stock bounds the way up, and the best one the way down."""
    if slot.phase == UP:
        return float(slot.floor_below)
    return float(slot.best_rest_below) if slot.phase == DOWN else 0.0


@inlined
def _least_of(below: Any, phase: int) -> float:
    """One site's part in `_least_below`."""
    if phase == UP:
        return float(below.under_floor)
    return float(below.under_best) if phase == DOWN else 0.0


@inner
def _judge(slots: Any, best_below: Any, c: int, unit: float, own: float, patience: int) -> bool:
    """Keep the quantity just tried if it is the best. Sets the next to try; or else the best, and returns False."""
    slot = slots[c]
    value = unit * (slot.stock - slot.low) + slot.rest
    improved = slot.phase == FIRST or (slot.phase != FLOOR and value < slot.best * (1 - _GAIN))
    if improved:
        slot.best = value
        slot.best_stock = slot.stock
        slot.best_rest_below = slot.rest - own
        for below in range(c + 1, slot.end):
            best_below[slot.depth, below] = slots[below].stock
    if slot.phase == FLOOR:
        slot.floor_below = slot.rest - own
    if improved or slot.phase == FLOOR:
        below = c + 1
        while below < slot.end:
            if improved:
                slots[below].under_best = slots[below].latest
            else:
                slots[below].under_floor = slots[below].latest
            below = slots[below].end
    origin = slot.origin
    phase = slot.phase
    trial = next_trial(slot, unit, improved, patience)
    if not improved and (trial < 0 or slot.phase != phase or slot.origin != origin):
        for below in range(c + 1, slot.end):
            slots[below].stock = best_below[slot.depth, below]
    slot.stock = trial if trial >= 0 else slot.best_stock
    return trial >= 0
