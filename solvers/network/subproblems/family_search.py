"""The least cost + θ·backorders of a family, by block coordinate descent.

Each item in turn takes its best stock with the others as they are. A child sees its assemblies through the slopes
of their value, and its response stands only if the exact value falls.
"""

import math

from solvers.compiled import inner
from solvers.network.model.records import Layout
from solvers.network.subproblems.child_prices import price_backorders
from solvers.network.subproblems.family_state import appraise, await_above, gather, paid_units, shelve
from solvers.network.subproblems.item_limits import best_item_stock
from solvers.network.subproblems.scratch import Work

_MOST_REPRICINGS = 3
_CHILD_MARGIN = 0.5  # units over the mean and a standard deviation, in a first guess
_MOST_GUESS = 1e11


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
def improve(net: Layout, work: Work) -> None:
    family = net.families[work.run[0].family]
    alone = family.item_end - family.item == 1
    if alone:
        best_item_stock(net, work, family.item)
    appraise_family(net, work)
    if not alone:
        descend(net, work, family.order, family.order_end)


@inner
def appraise_family(net: Layout, work: Work) -> None:
    family = net.families[work.run[0].family]
    for i in range(family.item, family.item_end):
        work.states[i - family.item].value = 0.0
        appraise(net, work, i)


@inner
def descend(net: Layout, work: Work, start: int, end: int) -> float:
    """Let the items of a list respond in turn until none moves."""
    rise = 0.0
    settled = 0
    count = end - start
    for turn in range(work.run[0].turns * count):
        change = best_response(net, work, net.lists[start + turn % count], False)
        rise += change
        settled = settled + 1 if change == 0.0 else 1
        if settled >= count or work.moments.stop[0]:
            break
    return rise


@inner
def best_response(net: Layout, work: Work, i: int, forced: bool) -> float:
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
        rise += refresh(net, work, i)
        if same or forced or rise < -run.least_price:
            return rise
        if item.use_end == item.use or attempt == _MOST_REPRICINGS - 1:
            break
        _average_prices(net, work, i)
    for c in range(first, last):
        slots[c].stock = slots[c].before
    refresh(net, work, i)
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
def refresh(net: Layout, work: Work, i: int) -> float:
    """Evaluate an item and all that holds it; returns the rise in value."""
    rise = appraise(net, work, i)
    for at in range(net.items[i].ancestors, net.items[i].ancestors_end):
        rise += appraise(net, work, net.lists[at])
    return rise
