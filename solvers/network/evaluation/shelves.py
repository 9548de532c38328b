"""The backorders of every cell on one day, and the systems that wait for them.

A first-come queue holds the latest demands. So a cell's backorders are shared out, among the sites below, the
assemblies that need it and the systems that it stops, by the mix of its demand over about as long as they reach back.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.evaluation.exposure import bent_share
from solvers.network.evaluation.trace import Stores, Trace
from solvers.network.model.lateral import borrow, close_pool, join_pool, lend_among_copies, open_pool
from solvers.network.model.pipeline import (
    add_queue,
    add_stored_wait,
    add_under_way,
    add_wait,
    add_wait_above,
    clear,
    put_stock,
    settled_share,
    stock_on,
    store_wait,
    tail_at,
)
from solvers.network.model.records import Layout, Steps
from solvers.network.model.redundancy import count_fatal_holes, open_holes
from solvers.network.model.shops import Shops
from solvers.network.model.systems_down import count_down, set_grip

_NONE = 1e-200  # demand, or a chance, too small to divide by
_EDGE_RATE = 0.7  # the excess rate of a shortage that has just begun, against that of a mean backorder
_LITTLE_DEBT = 0.05  # of the backorders: not worth a stretch of its own
_FEW_BACKORDERS = 1e-7  # it does not matter whose these are


@inner
def all_backorders(
    net: Layout, steps: Steps, trace: Trace, stores: Stores, benches: Shops, stock: Any, k: int, rules: Any
) -> None:
    today = steps.day[k]
    per_day = 1 / (today - steps.day[k - 1])
    shipped_row = k % len(stores.shipped)
    drawn_row = k % len(stores.drawn)
    wait = stores.scratch[0].shelf.owed
    for state in trace.sources:
        state.waiting = state.unmet = 0.0
    for c in range(len(net.cells)):
        cell = net.cells[c]
        shelf = stores.shelves[c]
        due = shelf.due
        clear(due)
        exposure_sd = all_in_repair = 0.0
        for t in range(cell.term, cell.term_end):
            term = net.terms[t]
            in_repair = term.repaired * trace.under_way[term.repair_window]
            on_way = term.passed * trace.under_way[term.pass_window]
            all_in_repair += in_repair
            settled = 0.0
            if rules.uncertain:
                settled = in_repair * settled_share(net.windows[term.repair_window], today)
                settled += on_way * settled_share(net.windows[term.pass_window], today)
                exposure_sd += trace.spread[k, term.equipment] * (in_repair + on_way)
            add_under_way(due, term, in_repair + on_way, settled)
            if term.shop >= 0:
                _add_queue(due, term, trace.lags[net.windows[term.repair_window].lag], benches.queues, trace.exposure)
        due.variance += exposure_sd * exposure_sd

        for at in range(cell.link, cell.link_end):
            link = net.links[at]
            mix = stores.mixes[link.child]
            drawn = 0.0
            for d in range(link.draw, link.draw_end):
                drawn += net.draws[d].rate * share_of(trace.recent, net.draws[d].source, mix)
            clear(wait)
            add_wait(wait, stores.shelves[link.child].owed, drawn, link.bunch, link.correlation, rules)
            store_wait(stores.drawn, drawn_row, at, wait)
            if today > link.closed_until or rules.precise:
                lag = trace.lags[link.lag]
                _add_felt_wait(due, stores.drawn, lag, lag.drawn, at)

        if cell.above >= 0:
            mix = stores.mixes[cell.above]
            ordered = 0.0
            for t in range(cell.term, cell.term_end):
                ordered += net.terms[t].passed * share_of(trace.recent, net.terms[t].source, mix)
            stores.mixes[c].g = ordered
            clear(wait)
            add_wait_above(wait, stores.shelves[cell.above].owed, stores.mixes[c].g, cell.bunch, rules)
            store_wait(stores.shipped, shipped_row, c, wait)
            lag = trace.lags[cell.ship]
            _add_felt_wait(due, stores.shipped, lag, lag.shipped, c)

        bought, besides = stock_on(cell, net.arrivals, today)
        held = bought * stock[c] + besides
        put_stock(shelf, held, tail_at(shelf, held, cell.stopping, rules), rules)
        mix = stores.mixes[c]
        _find_mix(net.terms, trace.recent, cell, shelf, all_in_repair, mix)
        if cell.stopping:
            _grip(net, trace, cell, shelf, mix, rules)
            count_down(shelf, rules)
            if cell.like_sisters > 1 or cell.pool >= 0:
                shelf.daily = _asked_in_step(net.terms, trace.exposure, cell, k) * per_day
            if cell.pool < 0:
                _stop_systems(net, steps, trace, stores, c, k, rules)
    for pool in net.pools:
        _lend(net, stores, pool, rules)
        for c in net.lists[pool.member : pool.member_end]:
            _stop_systems(net, steps, trace, stores, c, k, rules)


@inlined
def _add_felt_wait(due: Any, history: Any, lag: Any, rows: Any, at: int) -> None:
    share = bent_share(lag, history[rows.before, at, 0], history[rows.earlier, at, 0], history[rows.later, at, 0])
    add_stored_wait(due, history, rows.earlier, rows.later, share, at)


@inlined
def _add_queue(due: Any, term: Any, lag: Any, queues: Any, exposure: Any) -> None:
    """The queue as it was when the repairs that end today began. Without a calendar there is only one."""
    before = queues[lag.index, term.shop]
    after = queues[lag.index + 1, term.shop]
    late = lag.share if len(queues) > 2 else 1.0
    mean = (1 - late) * before.mean + late * after.mean
    variance = (1 - late) * before.variance + late * after.variance
    share = term.repaired * exposure[lag.index + 1, term.source] / (after.repairs + _NONE)
    add_queue(due, term, share, mean, variance)


@inlined
def share_of(recent: Any, source: int, mix: Any) -> float:
    """The share of a cell's backorders that comes from a rate of 1 in this source."""
    share = _within(recent, source, mix.latest)
    return share + _within(recent, source, mix.old) if mix.old.weight > 0 else share


@inlined
def _within(recent: Any, source: int, stretch: Any) -> float:
    near = recent[source, stretch.reach]
    return float(stretch.weight * (near + stretch.share * (recent[source, stretch.reach + 1] - near)))


@inlined
def _asked_in_step(terms: Any, exposure: Any, cell: Any, k: int) -> float:
    asked = 0.0
    for t in range(cell.term, cell.term_end):
        term = terms[t]
        asked += (term.repaired + term.passed) * (exposure[k, term.source] - exposure[k - 1, term.source])
    return asked


@inlined
def _find_mix(terms: Any, recent: Any, cell: Any, shelf: Any, in_repair: float, mix: Any) -> None:
    """Look back over the demands whose mean age is that of the waiting ones.

    EBO / P(X ≥ S) of them wait where the shelf is always short. Where it seldom is, their ages are near exponential,
    and an even stretch of the same mean age is twice as long. At the high rates behind a shortage, they came sooner.
    """
    mix.old.weight = 0.0
    ebo = shelf.owed.mean
    if not cell.mixed or ebo <= _FEW_BACKORDERS:
        _find_stretch(terms, recent, cell, math.inf, 1.0, mix.latest)
        return
    p_short = shelf.p_above + shelf.p_equal
    rate_when_short = 1 + _EDGE_RATE * (1 - p_short) * shelf.owed.rate_excess / ebo
    demands = min(ebo * (2 - p_short) / (p_short * rate_when_short + _NONE), shelf.due.mean)
    # Where most units come back quickly, an old debt, such as a condemned unit, is handed on from each demand to the
    # next. It rests with one that is a whole demand old, on average.
    old = max(cell.repaired_share - in_repair / shelf.due.mean - _LITTLE_DEBT, 0.0)
    _find_stretch(terms, recent, cell, demands, 1 - old, mix.latest)
    if old > 0:
        _find_stretch(terms, recent, cell, demands + 2, old, mix.old)


@inlined
def _find_stretch(terms: Any, recent: Any, cell: Any, demands: float, weight: float, stretch: Any) -> None:
    last = recent.shape[1] - 1
    nearer = 0.0
    for reach in range(last if demands == math.inf else 1, last + 1):
        asked = 0.0
        for t in range(cell.term, cell.term_end):
            asked += (terms[t].repaired + terms[t].passed) * recent[terms[t].source, reach]
        stretch.reach = reach - 1
        if asked > demands:
            stretch.share = (demands - nearer) / (asked - nearer)
            stretch.weight = weight / demands
            return
        nearer = asked
    stretch.share = 1.0
    stretch.weight = weight / nearer if nearer > _NONE else 0.0


@inlined
def _grip(net: Layout, trace: Trace, cell: Any, shelf: Any, mix: Any, rules: Any) -> None:
    stops = fielded = running = 0.0
    for t in range(cell.term, cell.term_end):
        term = net.terms[t]
        stops += term.grips * share_of(trace.recent, term.source, mix)
        if term.new_systems:
            fielded += trace.sources[term.source].fielded
            running += trace.sources[term.source].running
    set_grip(shelf, cell, stops, fielded, running, rules)


@inner
def _lend(net: Layout, stores: Stores, pool: Any, rules: Any) -> None:
    pooled = stores.scratch[0]
    open_pool(pooled)
    for c in net.lists[pool.member : pool.member_end]:
        join_pool(pooled, stores.shelves[c], net.cells[c].sisters)
    close_pool(pooled, rules)
    for c in net.lists[pool.member : pool.member_end]:
        borrow(stores.shelves[c], pooled, net.cells[c].lateral_days)


@inlined
def _stop_systems(net: Layout, steps: Steps, trace: Trace, stores: Stores, c: int, k: int, rules: Any) -> None:
    cell = net.cells[c]
    shelf = stores.shelves[c]
    mix = stores.mixes[c]
    if cell.pool < 0 and cell.sisters > 1:
        lend_among_copies(shelf, stores.scratch[0], cell.sisters, cell.lateral_days, rules)
    for t in range(cell.term, cell.term_end):
        term = net.terms[t]
        state = trace.sources[term.source]
        state.waiting += cell.copies * shelf.down * term.stops * share_of(trace.recent, term.source, mix)
        state.unmet += cell.copies * term.grips * (shelf.p_above + shelf.p_equal)
    for at in range(cell.redundant, cell.redundant_end):
        redundant = net.redundant[at]
        source = net.terms[redundant.term].source
        state = trace.sources[source]
        daily = (trace.exposure[k, source] - trace.exposure[k - 1, source]) / (steps.day[k] - steps.day[k - 1])
        share = redundant.holes * share_of(trace.recent, source, mix)
        open_holes(stores.holes[at], redundant, share, daily, state.fielded, state.sound)
        count_fatal_holes(stores.holes[at], shelf, stores.sets)
        state.waiting += cell.copies * stores.holes[at].down
