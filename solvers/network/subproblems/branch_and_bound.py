"""Every plan of a family whose cost + θ·backorders is within a limit, by branch and bound.

Cells are fixed one by one, children first. The bound takes each child's open cells as free and unlimited,
and solves the top-level items exactly.
"""

import math
from typing import Any

from solvers.compiled import inner
from solvers.network.model.backorders import UNLIMITED
from solvers.network.model.records import Layout
from solvers.network.subproblems.family_state import gather, shelve, units, waiting_price, write_totals
from solvers.network.subproblems.item_search import best_stock
from solvers.network.subproblems.scratch import Frozen, Work

_NEGLIGIBLE = 2e-8  # backorders too few to be worth another unit
_SAME = 100 * _NEGLIGIBLE  # times the margin: plans that differ by fewer are as good as each other
_FREE = 1e-300
_MOST_UNITS = 1e11
_COMPARISONS_A_PIPELINE = 4  # that take about as long


@inner
def least_value(net: Layout, work: Work, fixed: int) -> float:
    """Of any plan that keeps the first `fixed` cells; exact for a lone item without limits."""
    run = work.run[0]
    slots = work.slots
    total = 0.0
    family = net.families[run.family]
    for i in range(family.item, family.item_end):
        item = net.items[i]
        first = item.cell - run.first
        last = item.cell_end - run.first
        bought = item.offset
        for c in range(first, last):
            low = slots[c].low if slots[c].low < UNLIMITED else net.cells[run.first + c].low
            bought += int(slots[c].copies) * low
        if bought > item.most:
            return math.inf
        if item.use_end > item.use or item.pool_end > item.pool or last <= fixed:
            for c in range(first, last):
                slots[c].stock = slots[c].low if slots[c].low == slots[c].high else UNLIMITED
            total += item.price * bought + waiting_price(net, work, i)
        else:
            gather(net, work, i)
            price = max(item.price, run.least_price)
            total += item.price * bought + best_stock(work.moments, slots, work.best_below, run, first, last, price)
            if price > item.price:
                for c in range(first, last):
                    total -= price * slots[c].copies * (slots[c].stock - slots[c].low + 1)
    return total


@inner
def _rest(net: Layout, work: Work, c: int, stock: int) -> float:
    """The bound with this cell fixed, less the price of the cell's own units above its lowest."""
    cell = net.cells[work.run[0].first + c]
    slot = work.slots[c]
    slot.low = slot.high = stock
    price = net.items[cell.item].price * slot.copies * (stock - cell.low) if stock < UNLIMITED else 0.0
    return least_value(net, work, c + 1) - price


@inner
def _owed(work: Work, c: int, stock: int) -> float:
    """The cell's most backorders, with the pipelines that the last bound left."""
    run = work.run[0]
    most = 0.0
    shelve(work.moments, work.slots[c], run, c, stock)
    for k in range(run.nodes):
        most = max(most, work.moments.at[c, k].bought * work.moments.at[c, k].shelf.owed.mean * work.slots[c].copies)
    return most


@inner
def _most_worth_trying(net: Layout, work: Work, c: int, limit: float) -> int:
    run = work.run[0]
    slots = work.slots
    cell = net.cells[run.first + c]
    item = net.items[cell.item]
    floor = _rest(net, work, c, UNLIMITED)
    room = item.most - item.offset
    for other in range(item.cell - run.first, item.cell_end - run.first):
        room -= int(cell.copies) * cell.low if other == c else int(slots[other].copies) * slots[other].low
    if not floor <= limit:
        return -1
    affordable = (limit - floor) / max(item.price * cell.copies, _FREE)
    most = min(cell.low + min(int(min(affordable, _MOST_UNITS)), room // int(cell.copies)), cell.high)
    enough = min(slots[c].found, most)
    step = 1
    while enough < most and _owed(work, c, enough) > _NEGLIGIBLE:
        growth = step // 2 + enough % 2
        enough += step
        step += growth
    if cell.above < 0:  # the top site takes what a minimum or a pack asks for beyond need
        enough = max(enough + item.pack - 1, cell.low + item.least - max(item.offset, 0) + item.pack - 1)
    return int(min(enough, most))


@inner
def enumerate_plans(net: Layout, frozen: Frozen, work: Work, multipliers: Any, plans: Any, totals: Any) -> int:
    """Write the plans within `run.limit` that no other beats by `run.margin` in every window.

    Returns how many, or -1 on giving up.
    """
    run = work.run[0]
    family = net.families[run.family]
    slots = work.slots
    limit = run.limit
    size = family.cell_end - family.cell
    count = 0
    c = 0
    entering = True
    for each in range(size):
        slots[each].found = slots[each].stock
    run.work = 0
    while c >= 0:
        if run.work > run.most_work or count == len(plans) or work.moments.stop[0]:
            return -1
        if c == size:
            count = _record(net, frozen, work, multipliers, plans, totals, count)
            c -= 1
            entering = False
            continue
        cell = net.cells[family.cell + c]
        slot = slots[c]
        item = net.items[cell.item]
        # Free units are always worth having, so they stay as found.
        settled = cell.low == cell.high or (item.price == 0 and item.most > UNLIMITED // 2)
        if entering:
            slot.trial = slot.found if settled else _most_worth_trying(net, work, c, limit)
        entering = False
        if slot.trial < (slot.found if settled else cell.low):
            slot.low = cell.low
            slot.high = cell.high
            slot.stock = slot.found
            c -= 1
            continue
        unit = item.price * cell.copies
        trial = slot.trial
        rest = _rest(net, work, c, trial)
        slot.trial = trial - 1
        if rest + unit * (trial - cell.low) <= limit:
            c += 1
            entering = True
        elif rest > limit:
            slot.trial = -1
        else:
            slot.trial = min(trial - 1, cell.low + int((limit - rest) / unit))
    return count


@inner
def _record(net: Layout, frozen: Frozen, work: Work, multipliers: Any, plans: Any, totals: Any, count: int) -> int:
    run = work.run[0]
    new = totals[count]
    family = net.families[run.family]
    for item in net.items[family.item : family.item_end]:
        bought = units(work.slots, item.cell - run.first, item.cell_end - run.first) + item.offset
        if bought < item.least:
            return count
    write_totals(net, frozen, work, new)
    value = new[0]
    for m in range(len(multipliers)):
        value += multipliers[m] * new[m + 1]
    if value > run.limit:
        return count
    run.work += count // _COMPARISONS_A_PIPELINE
    for other in range(count):
        if _beats(totals[other], new, run.margin):
            return count
    for c in range(plans.shape[1]):
        plans[count, c] = work.slots[c].stock
    left = 0
    for other in range(count + 1):
        if other == count or not _beats(new, totals[other], run.margin):
            for c in range(plans.shape[1]):
                plans[left, c] = plans[other, c]
            for m in range(totals.shape[1]):
                totals[left, m] = totals[other, m]
            left += 1
    return left


@inner
def _beats(one: Any, other: Any, margin: float) -> bool:
    if one[0] > other[0]:
        return False
    for m in range(1, len(one)):
        if one[m] > other[m] * (1 - margin) and abs(one[m] - other[m]) > margin * _SAME:
            return False
    return True
