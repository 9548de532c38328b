"""One family laid out for the search: its pipelines at a few nodes in time, with all else held fixed.

Each cell keeps its own clock, shifted by the shipping and repair days between it and the systems. So what a
cell waits for is taken at the same node, and the nodes are independent of one another.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.pipeline import add_queue, add_under_way, clear, copy, settled_share, stock_on
from solvers.network.model.records import Layout
from solvers.network.model.redundancy import open_holes
from solvers.network.model.systems_down import set_grip
from solvers.network.subproblems.scratch import FIELDED, RUNNING, SOUND, Frozen, Work

_EVER = 1e9  # days
_PRESENT_DAYS = 30.0  # the rate of demand now is that over so many
_LEAST_LOOK_BACK = 5.0  # days


@inner
def load(net: Layout, frozen: Frozen, work: Work, f: int, multipliers: Any, stock: Any) -> None:
    family = net.families[f]
    run = work.run[0]
    grid = frozen.grid[f]
    run.family = f
    run.first = family.cell
    run.first_item = family.item
    run.first_link = family.link
    run.first_term = net.cells[family.cell].term if family.cell < family.cell_end else 0
    run.first_redundant = family.redundant
    run.nodes = frozen.counts[grid]
    run.rules.finite = frozen.finite[f]
    run.rules.chances = frozen.finite[f] or family.redundant_end > family.redundant
    for c in range(family.cell, family.cell_end):
        cell = net.cells[c]
        slot = work.slots[c - family.cell]
        slot.above = cell.above - family.cell if cell.above >= 0 else -1
        slot.end = cell.end - family.cell
        slot.depth = cell.depth
        slot.copies = cell.copies
        slot.bunch = cell.bunch
        slot.stopping = cell.stopping
        slot.redundant = cell.redundant - family.redundant
        slot.redundant_end = cell.redundant_end - family.redundant
        slot.sisters = cell.like_sisters
        slot.lateral_days = cell.lateral_days
        slot.low = cell.low
        slot.high = cell.high
        slot.stock = stock[c]
        if cell.like_sisters > 1 or cell.pool >= 0:
            run.rules.chances = 1
        for k in range(run.nodes):
            node = work.moments.at[c - family.cell, k]
            day = frozen.days[grid, k] + frozen.shift[c]
            _load_pipeline(net, frozen, cell, node, day, run.rules)
            _load_mix(net, frozen, work, c, k)
            if cell.stopping:
                _load_systems(net, frozen, work, c, k, multipliers)
    for at in range(family.link, family.link_end):
        link = net.links[at]
        for k in range(run.nodes):
            child = work.moments.at[link.child - family.cell, k]
            drawn = 0.0
            if frozen.days[grid, k] + frozen.shift[link.cell] >= link.closed_until or not frozen.phased:
                day = frozen.days[grid, k] + frozen.shift[link.child]
                for d in range(link.draw, link.draw_end):
                    drawn += net.draws[d].rate * _within(frozen, net.draws[d].source, day, child.look_back)
            work.h[at - family.link, k] = drawn * child.per_demand


@inlined
def _exposure(frozen: Frozen, source: int, day: float) -> float:
    if day <= 0:
        return 0.0
    place = day * frozen.steps_a_day
    k = min(int(place), frozen.exposure.shape[1] - 2)
    before = frozen.exposure[source, k]
    return float(before + (place - k) * (frozen.exposure[source, k + 1] - before))


@inlined
def _within(frozen: Frozen, source: int, day: float, days: float) -> float:
    return _exposure(frozen, source, day) - _exposure(frozen, source, day - days)


@inlined
def _step_of(frozen: Frozen, day: float) -> int:
    return min(max(math.ceil(day * frozen.steps_a_day), 1), int(frozen.exposure.shape[1]) - 1)


@inlined
def _under_way(frozen: Frozen, window: Any, day: float, to_date: float) -> float:
    if day < window.opening + window.days:
        return to_date
    return to_date - _exposure(frozen, window.source, day - window.days)


@inlined
def _load_pipeline(net: Layout, frozen: Frozen, cell: Any, node: Any, day: float, rules: Any) -> None:
    clear(node.own)
    demand = exposure_sd = 0.0
    for t in range(cell.term, cell.term_end):
        term = net.terms[t]
        repairs = net.windows[term.repair_window]
        passes = net.windows[term.pass_window]
        to_date = _exposure(frozen, term.source, day)
        demand += (term.repaired + term.passed) * to_date
        in_repair = term.repaired * _under_way(frozen, repairs, day, to_date) if term.repaired else 0.0
        on_way = term.passed * _under_way(frozen, passes, day, to_date) if term.passed else 0.0
        settled = 0.0
        if rules.uncertain:
            settled = in_repair * settled_share(repairs, day) + on_way * settled_share(passes, day)
            exposure_sd += frozen.spread[term.equipment, _step_of(frozen, day)] * (in_repair + on_way)
        add_under_way(node.own, term, in_repair + on_way, settled)
        if term.shop >= 0 and day >= repairs.days:
            step = _step_of(frozen, day - repairs.days)
            queue = frozen.queues[term.shop, step]
            if queue[2] > 0:
                add_queue(
                    node.own, term, term.repaired * frozen.exposure[term.source, step] / queue[2], queue[0], queue[1]
                )
    node.own.variance += exposure_sd * exposure_sd
    copy(node.inner, node.own)
    clear(node.shelf.owed)
    node.look_back = _EVER
    node.per_demand = 1 / demand if demand > 0 else 0.0
    node.bought, node.besides = stock_on(cell, net.arrivals, day)
    node.weight = node.ebo_price = node.vbo_price = node.sd_price = node.shelf.capacity = 0.0


@inlined
def _asked(net: Layout, frozen: Frozen, cell: Any, day: float, days: float) -> float:
    asked = 0.0
    for t in range(cell.term, cell.term_end):
        term = net.terms[t]
        asked += (term.repaired + term.passed) * _within(frozen, term.source, day, days)
    return asked


@inlined
def _load_mix(net: Layout, frozen: Frozen, work: Work, c: int, k: int) -> None:
    """The stock is yet to be chosen, so the waiting demands are taken to reach back as far as in a usual shortage."""
    run = work.run[0]
    cell = net.cells[c]
    node = work.moments.at[c - run.first, k]
    node_day = frozen.days[frozen.grid[run.family], k]
    day = node_day + frozen.shift[c]
    look_back = _EVER
    node.g = 0.0
    if cell.above >= 0:
        above = work.moments.at[cell.above - run.first, k]
        look_back = above.look_back
        for t in range(cell.term, cell.term_end):
            term = net.terms[t]
            ordered = term.passed * _within(frozen, term.source, node_day + frozen.shift[cell.above], look_back)
            node.g += ordered * above.per_demand
    elif cell.mixed:
        lately = _asked(net, frozen, cell, day, _PRESENT_DAYS)
        waiting = min(1 + math.sqrt(node.own.variance), node.own.mean)
        look_back = max(waiting / lately * _PRESENT_DAYS, _LEAST_LOOK_BACK) if lately > 0 else _EVER
    if cell.mixed and look_back < day:
        asked = _asked(net, frozen, cell, day, look_back)
        if asked > 0:
            node.look_back = look_back
            node.per_demand = 1 / asked


@inlined
def _price(frozen: Frozen, grid: int, source: int, k: int, multipliers: Any) -> float:
    """Of one of the source's systems waiting at this node."""
    price = 0.0
    for at in range(frozen.first_portion[source], frozen.first_portion[source + 1]):
        portion = frozen.portions[at]
        price += multipliers[portion.window] * frozen.weights[grid, portion.window, k] * portion.share
    return price


@inlined
def _load_systems(net: Layout, frozen: Frozen, work: Work, c: int, k: int, multipliers: Any) -> None:
    """Who waits at the cell, and at what price."""
    run = work.run[0]
    cell = net.cells[c]
    node = work.moments.at[c - run.first, k]
    grid = frozen.grid[run.family]
    day = frozen.days[grid, k] + frozen.shift[c]
    step = _step_of(frozen, day)
    grips = fielded = running = 0.0
    for t in range(cell.term, cell.term_end):
        term = net.terms[t]
        share = _within(frozen, term.source, day, node.look_back) * node.per_demand
        work.stops[t - run.first_term, k] = cell.copies * term.stops * share
        node.weight += cell.copies * term.stops * share * _price(frozen, grid, term.source, k, multipliers)
        grips += term.grips * share
        fielded += term.new_systems * frozen.systems[term.source, step, FIELDED]
        running += term.new_systems * frozen.systems[term.source, step, RUNNING]
    set_grip(node.shelf, cell, grips, fielded, running, run.rules)
    if cell.like_sisters > 1 or cell.pool >= 0:
        node.shelf.daily = _asked(net, frozen, cell, day, _LEAST_LOOK_BACK) / _LEAST_LOOK_BACK
    for at in range(cell.redundant, cell.redundant_end):
        redundant = net.redundant[at]
        source = net.terms[redundant.term].source
        holes = work.moments.holes[at - run.first_redundant, k]
        share = redundant.holes * _within(frozen, source, day, node.look_back) * node.per_demand
        daily = _within(frozen, source, day, _LEAST_LOOK_BACK) / _LEAST_LOOK_BACK
        systems = frozen.systems[source, step]
        open_holes(holes, redundant, share, daily, systems[FIELDED], systems[SOUND])
        holes.weight = cell.copies * _price(frozen, grid, source, k, multipliers)
