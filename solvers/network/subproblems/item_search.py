"""The best stock of one item over the tree of sites, for given prices on its backorders.

Each site tries quantities outwards from its last answer, and for each the sites below answer in turn. More
stock above never makes things worse below, which bounds the quantities worth trying on both sides. With
endless patience that is OASIS's enumeration, and proves the optimum.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.backorders import UNLIMITED, backorders, with_one_fewer, with_one_more
from solvers.network.subproblems.family_state import await_above, is_plain, plain_value, shelve
from solvers.network.subproblems.scratch import Moments

HASTY = 1  # quantities that a site tries without gain
BRISK = 2
PATIENT = 3  # the same, and √stock more
ENDLESS = 1 << 30

# A site first finds the value of its origin, then that of unlimited stock; then it goes up, and down.
_FIRST, _FLOOR, _UP, _DOWN = range(4)

# Huge stocks on a deep tree could take hours, so patience runs out with the pipelines evaluated.
_WORK_A_CELL = 200
_LEAST_WORK = 200_000
_DEEP_TREE = 5  # levels under the top, from which even that much for every item would take minutes
_EXACT_WORK = 15  # times as much for a search that is meant to be exact
_GAIN = 1e-13  # a smaller share is rounding
_LEAP_AFTER = 3  # gains in a row
_MOST_PATIENT_STOCK = 400
_MOST_UNITS = 1e12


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
        slots[c].floor = slots[c].under_floor = 0.0
        slots[c].floor_known = 0
    total = 0.0
    c = first
    while c < last:
        total += _best_subtree(moments, slots, best_below, run, c, math.inf)
        c = slots[c].end
    return 0.0 if run.patience == ENDLESS and run.work >= run.spent else total


@inner
def _best_subtree(moments: Moments, slots: Any, best_below: Any, run: Any, c: int, cutoff: float) -> float:
    """The least value of a cell and those below it, given the stock above. Only one under `cutoff` is of use."""
    slot = slots[c]
    unit = run.price * slot.copies
    await_above(moments.at, slot, run, c)
    slot.stock = min(max(slot.stock, slot.low), slot.high)
    if slot.end == c + 1:
        return _best_leaf(moments, slot, run, c, unit)
    slot.origin = slot.best_stock = slot.stock
    slot.phase = _FIRST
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
    if slot.phase == _FLOOR:
        return math.inf
    if slot.phase == _DOWN and patience >= PATIENT:
        return float(slot.best)  # until then, it rules out lower quantities too
    return float(slot.best - unit * (slot.stock - slot.low))


@inlined
def _least_below(slot: Any) -> float:
    """More stock here never costs more below: so unlimited stock bounds the way up, and the best one the way down."""
    if slot.phase == _UP:
        return float(slot.floor)
    return float(slot.best_rest_below) if slot.phase == _DOWN else 0.0


@inlined
def _least_of(below: Any, phase: int) -> float:
    """One site's part in `_least_below`."""
    if phase == _UP:
        return float(below.under_floor)
    return float(below.under_best) if phase == _DOWN else 0.0


@inner
def _judge(slots: Any, best_below: Any, c: int, unit: float, own: float, patience: int) -> bool:
    """Keep the quantity just tried if it is the best. Sets the next to try; or else the best, and returns False."""
    slot = slots[c]
    value = unit * (slot.stock - slot.low) + slot.rest
    improved = slot.phase == _FIRST or (slot.phase != _FLOOR and value < slot.best * (1 - _GAIN))
    if improved:
        slot.best = value
        slot.best_stock = slot.stock
        slot.best_rest_below = slot.rest - own
        for below in range(c + 1, slot.end):
            best_below[slot.depth, below] = slots[below].stock
    if improved or slot.phase == _FLOOR:
        below = c + 1
        while below < slot.end:
            if improved:
                slots[below].under_best = slots[below].latest
            else:
                slots[below].under_floor = slots[below].latest
            below = slots[below].end
    origin = slot.origin
    phase = slot.phase
    trial = _next_trial(slot, unit, improved, patience)
    if not improved and (trial < 0 or slot.phase != phase or slot.origin != origin):
        for below in range(c + 1, slot.end):
            slots[below].stock = best_below[slot.depth, below]
    slot.stock = trial if trial >= 0 else slot.best_stock
    return trial >= 0


@inlined
def _go_up_from(slot: Any, rest: float) -> None:
    slot.phase = _UP
    slot.origin_rest = rest
    slot.step = 1
    slot.misses = slot.streak = 0


@inlined
def _most_within(slot: Any, unit: float, least_rest: float) -> int:
    """The most stock that could still be the best."""
    room = (min(slot.best, slot.cutoff) - least_rest) / unit
    return int(min(slot.low + math.ceil(min(max(room, -1.0), _MOST_UNITS)) - 1, slot.high))


@inlined
def _next_trial(slot: Any, unit: float, improved: bool, patience: int) -> int:
    """Up from the origin, then down; in growing leaps while that keeps paying. -1 ends the search."""
    if slot.phase == _FIRST:
        _go_up_from(slot, slot.rest)
        if not slot.floor_known and patience > int(slot.above < 0) and _most_within(slot, unit, 0.0) > slot.stock:
            slot.phase = _FLOOR
            return UNLIMITED
    elif slot.phase == _FLOOR:
        # It does not depend on the stock above, so it serves for every trial there.
        slot.floor = slot.rest
        slot.floor_known = 1
        slot.stock = slot.origin
        slot.phase = _UP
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
        most = _most_within(slot, unit, slot.floor if slot.phase == _UP else rest)
        if slot.phase == _UP:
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
        elif slot.phase == _UP:
            here = slot.origin
            rest = slot.origin_rest
            slot.phase = _DOWN
            slot.misses = slot.best_stock - slot.origin
            slot.streak = 0
        else:
            return -1


@inner
def _best_leaf(moments: Moments, slot: Any, run: Any, c: int, unit: float) -> float:
    """Backorders are convex here, so the quantity is right where neither a unit more nor one fewer pays."""
    low = slot.low
    high = slot.high
    stock = slot.stock
    step = 1
    if low == high or stock == 0:
        value = shelve(moments, slot, run, c, stock)
        if low == high or value <= unit:
            slot.stock = stock
            return value
    while True:
        value, gain, loss = _margins(moments, slot, run, c, stock)
        if gain > unit and stock < high:
            low = stock + 1
            stock = min(stock + step, (low + high) // 2)
        elif loss < unit and stock > low:
            high = stock - 1
            stock = max(stock - step, (low + high) // 2)
        else:
            slot.stock = stock
            return float(value + unit * (stock - slot.low))
        step *= 2


@inlined
def _margins(moments: Moments, slot: Any, run: Any, c: int, stock: int) -> tuple[float, float, float]:
    """The price of the backorders; what one more unit would take off it; and what one fewer would add."""
    if not is_plain(slot):
        fewer = shelve(moments, slot, run, c, stock - 1) if stock else math.inf
        more = shelve(moments, slot, run, c, stock + 1)
        value = shelve(moments, slot, run, c, stock)
        return value, value - more, fewer - value
    rules = run.rules
    value = gain = loss = 0.0
    run.work += run.nodes
    for k in range(run.nodes):
        node = moments.at[c, k]
        mean = node.shelf.due.mean
        variance = mean if rules.poisson else node.shelf.due.variance
        held = node.bought * stock + node.besides
        tail = backorders(mean, variance, held, False)
        if (rules.finite and node.weight) or node.sd_price:
            here = plain_value(node, held, tail, rules)
            value += here
            if node.bought:
                gain += here - plain_value(node, held + 1, with_one_more(mean, variance, held, tail), rules)
            if node.bought and stock:
                loss += plain_value(node, held - 1, with_one_fewer(mean, variance, held, tail), rules) - here
        else:
            ebo_price = node.ebo_price + node.weight
            above = tail.p_above
            short = above + tail.p_equal
            value += ebo_price * tail.ebo + node.vbo_price * tail.vbo
            gain += node.bought * (above * ebo_price + node.vbo_price * (2 * tail.ebo - above) * (1 - above))
            loss += node.bought * (short * ebo_price + node.vbo_price * (2 * tail.ebo + short) * (1 - short))
    return value, gain, loss
