"""Which quantity a site that supplies others tries next.

More stock there never makes things worse below, which bounds the quantities worth trying on both sides.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.backorders import UNLIMITED

# Patience: the quantities that a site tries without gain.
HASTY = 1
BRISK = 2
PATIENT = 3  # and √stock more
ENDLESS = 1 << 30

# A site first finds the value of its origin, then that of unlimited stock; then it goes up, and down.
FIRST, FLOOR, UP, DOWN = range(4)

_LEAP_AFTER = 3  # gains in a row
_MOST_PATIENT_STOCK = 400
_MOST_UNITS = 1e12


@inner
def next_trial(slot: Any, unit: float, improved: bool, patience: int) -> int:
    """Up from the origin, then down; in growing leaps while that keeps paying. -1 ends the search."""
    if slot.phase == FIRST:
        _go_up_from(slot, slot.rest)
        # At the top it serves only once, and would cost a hasty search as much as it saves.
        worth_knowing = patience > HASTY or (patience == HASTY and slot.above >= 0)
        if worth_knowing and not slot.floor_known and _most_within(slot, unit, 0.0) > slot.stock:
            slot.phase = FLOOR
            return UNLIMITED
    elif slot.phase == FLOOR:
        # It does not depend on the stock above, so it serves for every trial there.
        slot.floor = slot.rest
        slot.floor_known = 1
        slot.stock = slot.origin
        slot.phase = UP
    elif improved:
        slot.misses = 0
        slot.streak += 1
        if slot.streak >= _LEAP_AFTER:
            slot.step *= 2
    else:
        slot.misses += 1
        slot.streak = 0
    if patience >= PATIENT:
        patience += int(math.sqrt(min(slot.best_stock, _MOST_PATIENT_STOCK)))
    here = slot.stock
    rest = slot.rest
    while True:
        most = _most_within(slot, unit, slot.floor if slot.phase == UP else rest)
        if slot.phase == UP:
            trial = min(here + slot.step, most)
            possible = trial > here
        else:
            trial = min(max(here - slot.step, slot.low), most)
            possible = slot.low <= trial < here
        if slot.step > 1 and (slot.misses or not possible):
            # A leap has overshot: start again from the best so far.
            here = slot.origin = slot.best_stock
            rest = slot.best - unit * (here - slot.low)
            _go_up_from(slot, rest)
        elif possible and slot.misses < patience:
            return int(trial)
        elif slot.phase == UP:
            here = slot.origin
            rest = slot.origin_rest
            slot.phase = DOWN
            slot.misses = slot.best_stock - slot.origin
            slot.streak = 0
        else:
            return -1


@inlined
def _go_up_from(slot: Any, rest: float) -> None:
    slot.phase = UP
    slot.origin_rest = rest
    slot.step = 1
    slot.misses = slot.streak = 0


@inlined
def _most_within(slot: Any, unit: float, least_rest: float) -> int:
    """The most stock that could still be the best."""
    room = (min(slot.best, slot.cutoff) - least_rest) / unit
    return int(min(slot.low + math.ceil(min(max(room, -1.0), _MOST_UNITS)) - 1, slot.high))
