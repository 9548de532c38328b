"""The value, cost + θ·systems waiting, of the stock that a loaded family holds."""

from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.backorders import Tail
from solvers.network.model.lateral import borrow, close_pool, join_pool, lend_among_copies, open_pool
from solvers.network.model.pipeline import add_wait, add_wait_above, copy, put_stock, tail_at
from solvers.network.model.records import Layout
from solvers.network.model.redundancy import count_fatal_holes
from solvers.network.model.systems_down import count_down
from solvers.network.subproblems.scratch import Frozen, Moments, Work


@inner
def gather(net: Layout, work: Work, i: int) -> None:
    """Add the wait for its children to an assembly's pipelines."""
    item = net.items[i]
    if not item.assembly:
        return
    run = work.run[0]
    at = work.moments.at
    for c in range(item.cell, item.cell_end):
        for k in range(run.nodes):
            node = at[c - run.first, k]
            copy(node.inner, node.own)
            for number in range(net.cells[c].link, net.cells[c].link_end):
                link = net.links[number]
                h = work.h[number - run.first_link, k]
                add_wait(
                    node.inner, at[link.child - run.first, k].shelf.owed, h, link.bunch, link.correlation, run.rules
                )


@inlined
def await_above(at: Any, slot: Any, run: Any, c: int) -> None:
    """Complete the cell's pipelines with the wait for the site above."""
    for k in range(run.nodes):
        node = at[c, k]
        copy(node.shelf.due, node.inner)
        if slot.above >= 0:
            add_wait_above(node.shelf.due, at[slot.above, k].shelf.owed, node.g, slot.bunch, run.rules)


@inlined
def is_plain(slot: Any) -> bool:
    """Whether the systems that wait at the cell follow from its own backorders alone."""
    return bool(slot.sisters <= 1 and slot.redundant == slot.redundant_end)


@inlined
def plain_value(node: Any, held: int, tail: Tail, rules: Any) -> float:
    put_stock(node.shelf, held, tail, rules)
    count_down(node.shelf, rules)
    to_assemblies = node.ebo_price * tail.ebo + node.vbo_price * tail.vbo + node.sd_price * node.shelf.owed.rate_sd
    return float(to_assemblies + node.weight * node.shelf.down)


@inner
def node_value(moments: Moments, slot: Any, run: Any, c: int, k: int, stock: int) -> float:
    """Put `stock` in the cell at one node; returns the price of its backorders."""
    node = moments.at[c, k]
    held = node.bought * stock + node.besides
    value = plain_value(node, held, tail_at(node.shelf, held, slot.stopping, run.rules), run.rules)
    if is_plain(slot):
        return value
    value -= node.weight * node.shelf.down
    if slot.sisters > 1:
        lend_among_copies(node.shelf, moments.pooled[0], slot.sisters, slot.lateral_days, run.rules)
    _count_holes(moments, slot, k, node.shelf)
    return value + _systems_price(moments, slot, c, k)


@inner
def _count_holes(moments: Moments, slot: Any, k: int, shelf: Any) -> None:
    for at in range(slot.redundant, slot.redundant_end):
        count_fatal_holes(moments.holes[at, k], shelf, moments.sets)


@inlined
def _systems_price(moments: Moments, slot: Any, c: int, k: int) -> float:
    price = moments.at[c, k].weight * moments.at[c, k].shelf.down
    for at in range(slot.redundant, slot.redundant_end):
        price += moments.holes[at, k].weight * moments.holes[at, k].down
    return float(price)


@inner
def shelve(moments: Moments, slot: Any, run: Any, c: int, stock: int) -> float:
    """Put `stock` in the cell; returns the price of its backorders."""
    value = 0.0
    run.work += run.nodes
    if is_plain(slot):
        for k in range(run.nodes):
            node = moments.at[c, k]
            held = node.bought * stock + node.besides
            value += plain_value(node, held, tail_at(node.shelf, held, slot.stopping, run.rules), run.rules)
    else:
        for k in range(run.nodes):
            value += node_value(moments, slot, run, c, k, stock)
    return value


@inner
def forward(moments: Moments, slots: Any, run: Any, first: int, last: int) -> float:
    """Shelve the stock of these cells, from the top down."""
    value = 0.0
    for c in range(first, last):
        await_above(moments.at, slots[c], run, c)
        value += shelve(moments, slots[c], run, c, slots[c].stock)
    return value


@inner
def item_value(net: Layout, work: Work, i: int) -> float:
    """As `forward` for a whole item, with its pools of unlike sites as they are, and not as like copies."""
    item = net.items[i]
    run = work.run[0]
    moments = work.moments
    value = forward(moments, work.slots, run, item.cell - run.first, item.cell_end - run.first)
    for number in range(item.pool, item.pool_end):
        members = net.lists[net.pools[number].member : net.pools[number].member_end]
        pooled = moments.pooled[0]
        for k in range(run.nodes):
            open_pool(pooled)
            for c in members:
                join_pool(pooled, moments.at[c - run.first, k].shelf, net.cells[c].sisters)
            close_pool(pooled, run.rules)
            for c in members:
                slot = work.slots[c - run.first]
                shelf = moments.at[c - run.first, k].shelf
                value -= _systems_price(moments, slot, c - run.first, k)
                borrow(shelf, pooled, slot.lateral_days)
                _count_holes(moments, slot, k, shelf)
                value += _systems_price(moments, slot, c - run.first, k)
    return value


@inlined
def units(slots: Any, first: int, last: int) -> int:
    total = 0
    for c in range(first, last):
        total += int(slots[c].copies) * slots[c].stock
    return total


@inner
def paid_units(net: Layout, work: Work, i: int) -> int:
    item = net.items[i]
    first = work.run[0].first
    bought = units(work.slots, item.cell - first, item.cell_end - first) + item.offset
    return int((bought + item.pack - 1) // item.pack * item.pack)


@inner
def waiting_price(net: Layout, work: Work, i: int) -> float:
    """Evaluate the item's stock; returns the price of the systems that wait for this item itself."""
    item = net.items[i]
    run = work.run[0]
    gather(net, work, i)
    item_value(net, work, i)
    price = 0.0
    for c in range(item.cell - run.first, item.cell_end - run.first):
        for k in range(run.nodes):
            price += _systems_price(work.moments, work.slots[c], c, k)
    return price


@inner
def appraise(net: Layout, work: Work, i: int) -> float:
    """Bring the item's value up to date; returns by how much it rose."""
    run = work.run[0]
    state = work.states[i - run.first_item]
    before = state.value
    state.value = waiting_price(net, work, i) + max(net.items[i].price, run.least_price) * paid_units(net, work, i)
    state.fresh = 0
    return float(state.value - before)


@inner
def write_totals(net: Layout, frozen: Frozen, work: Work, totals: Any) -> None:
    """The family's cost, and then the mean systems that wait for it in each window."""
    run = work.run[0]
    family = net.families[run.family]
    grid = frozen.grid[run.family]
    for column in range(len(totals)):
        totals[column] = 0.0
    for i in range(family.item, family.item_end):
        totals[0] += net.items[i].price * paid_units(net, work, i)
    for c in range(family.cell, family.cell_end):
        cell = net.cells[c]
        if not cell.stopping:
            continue
        for k in range(run.nodes):
            down = work.moments.at[c - run.first, k].shelf.down
            for t in range(cell.term, cell.term_end):
                _add_waiting(frozen, grid, net.terms[t].source, k, work.stops[t - run.first_term, k] * down, totals)
            for at in range(cell.redundant, cell.redundant_end):
                waiting = cell.copies * work.moments.holes[at - run.first_redundant, k].down
                _add_waiting(frozen, grid, net.terms[net.redundant[at].term].source, k, waiting, totals)


@inlined
def _add_waiting(frozen: Frozen, grid: int, source: int, k: int, waiting: float, totals: Any) -> None:
    for at in range(frozen.first_portion[source], frozen.first_portion[source + 1]):
        portion = frozen.portions[at]
        totals[1 + portion.window] += frozen.weights[grid, portion.window, k] * portion.share * waiting
