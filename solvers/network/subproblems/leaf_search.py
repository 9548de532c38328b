"""The best stock at a site that supplies no other."""

import math
from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.model.backorders import backorders, with_one_fewer, with_one_more
from solvers.network.subproblems.family_state import is_plain, plain_value, shelve
from solvers.network.subproblems.scratch import Moments


@inner
def best_leaf(moments: Moments, slot: Any, run: Any, c: int, unit: float) -> float:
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
