"""The price of a child's backorders: the slopes of its assemblies' value, passed back through the pipelines."""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.records import Layout
from solvers.network.subproblems.family_state import is_plain, node_value
from solvers.network.subproblems.scratch import Work

_NUDGE = 1e-4  # of a pipeline's standard deviation, for a slope by differences
_LEAST_SD = 0.01


@inner
def price_backorders(net: Layout, work: Work, i: int) -> None:
    item = net.items[i]
    for at in range(item.ancestors_end - 1, item.ancestors - 1, -1):
        if not work.states[net.lists[at] - work.run[0].first_item].fresh:
            _find_slopes(net, work, net.lists[at])
    _pull(net, work, i)


@inner
def _pull(net: Layout, work: Work, i: int) -> None:
    """Price the item's backorders by what they do to its assemblies' pipelines."""
    item = net.items[i]
    run = work.run[0]
    at = work.moments.at
    for c in range(item.cell - run.first, item.cell_end - run.first):
        for k in range(run.nodes):
            at[c, k].ebo_price = at[c, k].vbo_price = at[c, k].sd_price = 0.0
    for use in range(item.use, item.use_end):
        number = net.lists[use]
        link = net.links[number]
        for k in range(run.nodes):
            h = work.h[number - run.first_link, k]
            _pass_back(at[link.cell - run.first, k], at[link.child - run.first, k], h, link.bunch, link.correlation)


@inlined
def _pass_back(waiting: Any, awaited: Any, share: float, bunch: float, correlation: float) -> None:
    """The reverse of `pipeline.add_wait`."""
    by_variance = waiting.by_variance + waiting.by_buffered * awaited.shelf.owed.buffered
    awaited.ebo_price += share * (waiting.by_mean + bunch * (1 - share) * by_variance)
    awaited.vbo_price += share * share * by_variance
    if waiting.shelf.due.rate_sd > 0:
        felt = share * correlation
        others_sd = waiting.shelf.due.rate_sd - felt * awaited.shelf.owed.rate_sd
        awaited.sd_price += felt * (2 * others_sd * waiting.by_variance + waiting.by_rate_sd)


@inner
def _find_slopes(net: Layout, work: Work, i: int) -> None:
    """How the value answers to each of an assembly's pipelines, from the lowest site up."""
    item = net.items[i]
    run = work.run[0]
    _pull(net, work, i)
    for c in range(item.cell_end - run.first - 1, item.cell - run.first - 1, -1):
        slot = work.slots[c]
        for k in range(run.nodes):
            node = work.moments.at[c, k]
            by_both = node.ebo_price + node.weight + node.vbo_price
            node.by_variance = node.vbo_price
            node.by_buffered = 0.0
            if node.shelf.stock or node.shelf.capacity or not is_plain(slot):
                due = node.shelf.due
                nudge = _NUDGE * (_LEAST_SD + math.sqrt(due.mean))
                both = _nudged(work, c, k, nudge, nudge, 0.0)
                variance = _nudged(work, c, k, 0.0, nudge, 0.0)
                buffered = _nudged(work, c, k, 0.0, nudge, nudge) if node.shelf.capacity else variance
                here = _nudged(work, c, k, 0.0, 0.0, 0.0)
                by_both = (both - here) / nudge
                node.by_variance = (variance - here) / nudge
                node.by_buffered = (buffered - variance) / nudge
            if run.rules.poisson:
                node.by_variance = node.by_buffered = 0.0
            rate_sd = node.shelf.due.rate_sd
            node.by_rate_sd = node.sd_price * node.shelf.owed.rate_sd / rate_sd if rate_sd > 0 else 0.0
            node.by_mean = by_both - node.by_variance
            if slot.above >= 0:
                _pass_back(node, work.moments.at[slot.above, k], node.g, slot.bunch, 1.0)
    work.states[i - run.first_item].fresh = 1


@inner
def _nudged(work: Work, c: int, k: int, mean: float, variance: float, buffered: float) -> float:
    """The node's value with this much more in its pipeline."""
    due = work.moments.at[c, k].shelf.due
    before = (due.mean, due.variance, due.buffered)
    due.mean += mean
    due.variance += variance
    due.buffered += buffered
    value = node_value(work.moments, work.slots[c], work.run[0], c, k, work.slots[c].stock)
    due.mean, due.variance, due.buffered = before
    return value
