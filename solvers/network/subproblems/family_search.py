"""The least cost + θ·backorders of each family, by block coordinate descent with perturbation.

Each item in turn takes its best stock with the others as they are. A child sees its assemblies through the slopes
of their value, and its response stands only if the exact value falls. That stalls where parent and children must
move together, so single cells are also forced up and down.
"""

import math
from typing import Any

from solvers.compiled import inner
from solvers.network.model.records import Layout
from solvers.network.subproblems.child_prices import price_backorders
from solvers.network.subproblems.family_state import appraise, await_above, gather, paid_units, shelve, write_totals
from solvers.network.subproblems.item_limits import best_item_stock
from solvers.network.subproblems.scratch import Frozen, Work

_FEW_CELLS = 8  # of one item: in a larger tree only the upper half of so many are forced
_PRICE_PUSH = 1.3  # the factor that stands for forcing all the others
_MOST_PASSES = 8  # of perturbation
_MOST_REPRICINGS = 3
_CHILD_MARGIN = 0.5  # units over the mean and a standard deviation, in a first guess
_MOST_GUESS = 1e11


@inner
def appraise_family(net: Layout, work: Work) -> None:
    family = net.families[work.run[0].family]
    for i in range(family.item, family.item_end):
        work.states[i - family.item].value = 0.0
        appraise(net, work, i)


@inner
def improve(net: Layout, work: Work) -> None:
    family = net.families[work.run[0].family]
    alone = family.item_end - family.item == 1
    if alone:
        best_item_stock(net, work, family.item)
    appraise_family(net, work)
    if not alone:
        _descend(net, work, family.order, family.order_end)


@inner
def shake(net: Layout, work: Work) -> None:
    for _pass in range(_MOST_PASSES):
        if not _perturbation_pass(net, work):
            break


@inner
def write_neighbours(net: Layout, frozen: Frozen, work: Work, plans: Any, totals: Any) -> int:
    """The family's best plan with each cell in turn forced one up and one down."""
    family = net.families[work.run[0].family]
    appraise_family(net, work)
    count = 0
    for c in range(family.cell_end - family.cell):
        i = net.cells[family.cell + c].item
        for step in (-1, 1):
            if not work.moments.stop[0] and _perturb(net, work, i, c, step, math.inf) < math.inf:
                write_totals(net, frozen, work, totals[count])
                for each in range(plans.shape[1]):
                    plans[count, each] = work.slots[each].stock
                count += 1
                _take_back(net, work, i)
    return count


@inner
def guess(net: Layout, work: Work) -> None:
    """A start near the answer; generous for children, or their assemblies would be overstocked to make up."""
    run = work.run[0]
    family = net.families[run.family]
    for i in range(family.item, family.item_end):
        item = net.items[i]
        gather(net, work, i)
        for c in range(item.cell - run.first, item.cell_end - run.first):
            slot = work.slots[c]
            await_above(work.moments.at, slot, run, c)
            wanted = 0.0
            for k in range(run.nodes):
                node = work.moments.at[c, k]
                margin = math.sqrt(node.shelf.due.variance) + _CHILD_MARGIN if item.use_end > item.use else 0.0
                wanted = max(wanted, node.bought * (node.shelf.due.mean + margin - node.besides))
            slot.stock = min(max(int(min(wanted, _MOST_GUESS)), slot.low), slot.high)
            shelve(work.moments, slot, run, c, slot.stock)


@inner
def _refresh(net: Layout, work: Work, i: int) -> float:
    """Evaluate an item and all that holds it; returns the rise in value."""
    rise = appraise(net, work, i)
    for at in range(net.items[i].ancestors, net.items[i].ancestors_end):
        rise += appraise(net, work, net.lists[at])
    return rise


@inner
def _best_response(net: Layout, work: Work, i: int, forced: bool) -> float:
    """Give the item its best stock with all others as they are; returns the rise in value."""
    item = net.items[i]
    run = work.run[0]
    slots = work.slots
    first = item.cell - run.first
    last = item.cell_end - run.first
    paid = paid_units(net, work, i)
    forced = forced or paid < item.least or paid > item.most
    if item.price > run.dearest and not forced:
        return 0.0
    for c in range(first, last):
        slots[c].before = slots[c].stock
    price_backorders(net, work, i)
    rise = 0.0
    for attempt in range(_MOST_REPRICINGS):
        best_item_stock(net, work, i)
        same = True
        for c in range(first, last):
            same = same and slots[c].stock == slots[c].before
        if same and attempt == 0:
            appraise(net, work, i)
            return 0.0
        rise += _refresh(net, work, i)
        if same or forced or rise < -run.least_price:
            return rise
        if item.use_end == item.use or attempt == _MOST_REPRICINGS - 1:
            break
        _average_prices(net, work, i)
    for c in range(first, last):
        slots[c].stock = slots[c].before
    _refresh(net, work, i)
    return 0.0


@inner
def _average_prices(net: Layout, work: Work, i: int) -> None:
    """The slopes at both ends of a move together tell the true change better than either."""
    run = work.run[0]
    cells = range(net.items[i].cell - run.first, net.items[i].cell_end - run.first)
    for c in cells:
        for k in range(run.nodes):
            node = work.moments.at[c, k]
            node.old_ebo_price = node.ebo_price
            node.old_vbo_price = node.vbo_price
            node.old_sd_price = node.sd_price
    price_backorders(net, work, i)
    for c in cells:
        for k in range(run.nodes):
            node = work.moments.at[c, k]
            node.ebo_price = (node.ebo_price + node.old_ebo_price) / 2
            node.vbo_price = (node.vbo_price + node.old_vbo_price) / 2
            node.sd_price = (node.sd_price + node.old_sd_price) / 2


@inner
def _descend(net: Layout, work: Work, start: int, end: int) -> float:
    """Let the items of a list respond in turn until none moves."""
    rise = 0.0
    settled = 0
    count = end - start
    for turn in range(work.run[0].turns * count):
        change = _best_response(net, work, net.lists[start + turn % count], False)
        rise += change
        settled = settled + 1 if change == 0.0 else 1
        if settled >= count or work.moments.stop[0]:
            break
    return rise


@inner
def _perturb(net: Layout, work: Work, i: int, c: int, step: int, worth: float) -> float:
    """Hold one cell a step from where it is, and let the rest respond unless that first costs more than `worth`.

    Returns the rise in value, or infinity if the step is not made. Trying every site of a large tree would take
    time by the square of its size. There only a few upper sites are forced, and the last cell stands for all the
    others: the whole item is pushed by a change in its price.
    """
    item = net.items[i]
    run = work.run[0]
    slots = work.slots
    first = item.cell - run.first
    last = item.cell_end - run.first
    large = last - first > _FEW_CELLS
    if large and c < last - 1 and (slots[c].end == c + 1 or _upper_rank(slots, first, c) >= _FEW_CELLS // 2):
        return math.inf
    by_price = large and c == last - 1
    if not (by_price or slots[c].low <= slots[c].stock + step <= slots[c].high):
        return math.inf
    for at in range(item.kin, item.kin_end):
        relative = net.items[net.lists[at]]
        for each in range(relative.cell - run.first, relative.cell_end - run.first):
            slots[each].found = slots[each].stock
    if by_price:
        run.markup = _PRICE_PUSH**-step
    else:
        slots[c].low = slots[c].high = slots[c].stock + step
    rise = _best_response(net, work, i, True)
    run.markup = 1.0
    if by_price:
        for each in range(first, last):
            slots[each].low = slots[each].high = slots[each].stock
    if item.kin_end - item.kin > 1 and rise < worth:
        rise += _descend(net, work, item.kin, item.kin_end)
    for each in range(first, last):
        slots[each].low = net.cells[run.first + each].low
        slots[each].high = net.cells[run.first + each].high
    if by_price and item.assembly:
        rise += _descend(net, work, item.kin, item.kin_end)
    if item.least <= paid_units(net, work, i) <= item.most:
        return rise
    _take_back(net, work, i)
    return math.inf


@inner
def _upper_rank(slots: Any, first: int, c: int) -> int:
    """The rank of a cell among those that supply others, from the top down."""
    rank = 0
    for other in range(first, slots[first].end):
        if slots[other].end > other + 1 and (slots[other].depth, other) < (slots[c].depth, c):
            rank += 1
    return rank


@inner
def _take_back(net: Layout, work: Work, i: int) -> None:
    run = work.run[0]
    for at in range(net.items[i].kin_end - 1, net.items[i].kin - 1, -1):
        relative = net.items[net.lists[at]]
        moved = False
        for c in range(relative.cell - run.first, relative.cell_end - run.first):
            moved = moved or work.slots[c].stock != work.slots[c].found
            work.slots[c].stock = work.slots[c].found
        if moved:
            _refresh(net, work, net.lists[at])


@inner
def _perturbation_pass(net: Layout, work: Work) -> bool:
    """Force each cell of each assembly down and up; returns whether that found anything better."""
    run = work.run[0]
    family = net.families[run.family]
    improved = False
    for i in range(family.item_end - 1, family.item - 1, -1):
        item = net.items[i]
        if work.moments.stop[0] or not item.assembly:
            continue
        for c in range(item.cell - run.first, item.cell_end - run.first):
            for step in (-1, 1):
                # One more assembly can save no more than its relatives now cost.
                worth = math.inf if step < 0 else -work.states[i - run.first_item].value
                for at in range(item.kin, item.kin_end):
                    worth += work.states[net.lists[at] - run.first_item].value
                rise = _perturb(net, work, i, c, step, worth)
                if rise < -run.least_price:
                    _descend(net, work, item.kin, item.kin_end)
                    improved = True
                elif rise < math.inf:
                    _take_back(net, work, i)
    return improved
