"""The first buy, what a review learns, and the later buy."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solvers import network
from solvers.control import Control
from solvers.fleet import Arrival, Fleet, Floats, Ints, Stock, top_down
from solvers.one_pool.feasible_stock import top_site
from solvers.plan import BudgetTooSmall, Goal, Options, Result
from solvers.two_buys.review_day import from_review
from solvers.variability import Variability

evaluate = partial(network.evaluate, "time-phased")
plain_solve = partial(network.solve, "time-phased")


def solve(fleet: Fleet, goal: Goal, options: Options, control: Control) -> Result:
    """The `time-phased` plan that the goal asks for: the only buy, the first of two, or a later one."""
    if goal.from_month is not None:
        return later_buy(fleet, goal, options, control)
    if goal.first_share is not None:
        return first_buy(fleet, goal, options, control)
    return plain_solve(fleet, goal, options, control)


def first_buy(fleet: Fleet, goal: Goal, options: Options, control: Control) -> Result:
    """Each part is covered until the review plus its lead time. The figures are those of this buy if none follows."""
    assert goal.budget is not None and goal.first_share and goal.review_month
    review = goal.review_month
    resupplied = tuple(replace(each, resupply_month=min(each.resupply_month, review)) for each in fleet.equipment)
    share = Goal(budget=goal.budget * goal.first_share, locks=goal.locks, curve=False)
    sized = plain_solve(replace(fleet, equipment=resupplied), share, options, control)
    return evaluate(fleet, sized.stock, options, control.part(1, 1))


def later_buy(fleet: Fleet, goal: Goal, options: Options, control: Control) -> Result:
    """Its stock is what is on hand, and all that it buys is dated. The figures are of the months that are left."""
    assert goal.from_month
    later = from_review(fleet, goal.from_month, goal.placement)
    result = plain_solve(later, replace(goal, curve=False), options, control)
    new = result.stock - later.on_hand
    arrivals = tuple(
        Arrival(item, site, later.items[item].arrives_month, int(new[item, site]), bought=True)
        for item, site in np.argwhere(new > 0).tolist()
    )
    return replace(result, stock=later.on_hand.copy(), arrivals=arrivals)


def learned(fleet: Fleet, seen: Floats, expected: Floats) -> Fleet:
    """With the gamma-Poisson update of every uncertain rate. Both arrays count failures, by item."""
    variability = Variability.of(fleet.parts)
    items = [part.item for part in fleet.parts]
    variance = variability.rate_cv**2
    weight = 1 + variance * seen[items] / variability.vmr
    rates = np.array([part.rate for part in fleet.parts]) * weight / (1 + variance * expected[items] / variability.vmr)
    cvs = np.sqrt(variance / weight)
    parents = np.array([part.parent for part in fleet.parts])
    below = np.bincount(parents + 1, rates, len(rates) + 1)[1:]
    for at in top_down(parents.tolist()):
        if parents[at] >= 0 and below[parents[at]] > rates[parents[at]]:  # children cannot outfail their assembly
            rates[at] *= rates[parents[at]] / below[parents[at]]
    lines = zip(fleet.parts, rates.tolist(), cvs.tolist(), strict=True)
    return replace(fleet, parts=tuple(replace(part, rate=rate, rate_cv=cv) for part, rate, cv in lines))


def second_buy(
    fleet: Fleet,
    stock: Stock,
    lost: Floats,
    goal: Goal,
    multipliers: Sequence[float],
    options: Options,
    control: Control,
) -> tuple[Arrival, ...]:
    """What the money left buys at a review, when `lost` units of each item of the first `stock` have been condemned.

    `multipliers`, from `review_multipliers`, say whether a unit that is owed is worth its price.
    """
    assert goal.from_month and goal.budget is not None
    fleet, owed = as_held(fleet, stock, lost, goal.from_month)
    settling = _settling(fleet, owed, goal.budget, multipliers)
    settled = {each.item for each in settling if each.quantity * fleet.copies[each.site] >= owed[each.item]}
    # Until what is owed has been made good, a new unit of that item would never reach a shelf.
    items = tuple(
        replace(item, min_stock=0, max_stock=0) if owed[at] and at not in settled else item
        for at, item in enumerate(fleet.items)
    )
    left = replace(goal, budget=max(goal.budget - fleet.with_arrivals(settling).cost(fleet.on_hand), 0.0))
    return (*settling, *_spent(replace(fleet, items=items), left, options, control).arrivals)


def review_multipliers(
    fleet: Fleet, stock: Stock, lost: Floats, goal: Goal, options: Options, control: Control
) -> tuple[float, ...]:
    """The price of one system waiting, at which the money left would run out if nothing were owed."""
    assert goal.from_month
    return _spent(as_held(fleet, stock, lost, goal.from_month)[0], goal, options, control).multipliers


def _spent(fleet: Fleet, goal: Goal, options: Options, control: Control) -> Result:
    try:
        return later_buy(fleet, goal, options, control)
    except BudgetTooSmall:  # the money does not restore the minimum stocks
        items = tuple(replace(item, min_stock=0) for item in fleet.items)
        return later_buy(replace(fleet, items=items), goal, options, control)


def as_held(fleet: Fleet, stock: Stock, lost: Floats, month: float) -> tuple[Fleet, Ints]:
    """The programme at the review, and the units of each item that are owed. Units in repair count as held."""
    held = stock.copy()
    for each in fleet.arrivals:
        if each.month < month:
            held[each.item, each.site] += each.quantity
    later = from_review(fleet, month)
    top = top_site(fleet)
    missing = np.round(lost).astype(np.int64)
    due = []
    for item in np.flatnonzero((missing > 0) & (fleet.resupply_months < fleet.period_months)).tolist():
        # The project's own resupply replaces them. On average they were condemned half-way to the review.
        arrives = max(fleet.resupply_months[item], month / 2) + later.items[item].arrives_month - month
        if arrives <= month:
            missing[item] = 0
        elif arrives < fleet.period_months:
            units = min(missing[item], held[item] @ fleet.copies)
            missing[item] = units
            due.append(Arrival(item, top, float(arrives), int(units // fleet.copies[top])))
    # Every site reorders one for one, so a loss empties the top shelves first.
    for site in top_down([each.parent for each in fleet.sites]):
        taken = np.clip(np.round(missing / fleet.copies[site]).astype(np.int64), 0, held[:, site])
        held[:, site] -= taken
        missing -= taken * fleet.copies[site]
    owed = np.where(held.any(1), 0, np.maximum(missing, 0))
    items = tuple(replace(item, scheduled_to_buy=0) for item in later.items)  # the first buy has paid for them
    arrivals = (*(replace(each, bought=False) for each in later.arrivals), *due)
    return replace(later, on_hand=held, items=items, arrivals=arrivals), owed


def _settling(fleet: Fleet, owed: Ints, budget: float, multipliers: Sequence[float]) -> list[Arrival]:
    """Purchases of the units owed, best value first, where the waiting that they end is worth their price."""
    worth = np.zeros(len(fleet.items))
    for part in fleet.parts:
        period = fleet.equipment[part.equipment].period_months
        months = max(period - fleet.items[part.item].arrives_month, 0.0)
        worth[part.item] = max(worth[part.item], multipliers[part.equipment] * part.criticality * months / period)
    top = top_site(fleet)
    chosen = np.flatnonzero((owed > 0) & (worth > fleet.unit_costs))
    arrivals = []
    for at in chosen[np.argsort(fleet.unit_costs[chosen] / worth[chosen], kind="stable")].tolist():
        item = fleet.items[at]
        copies = int(fleet.copies[top])
        pack_cost = item.pack_size * item.unit_cost
        each = math.ceil(owed[at] / copies)
        if pack_cost:
            each = min(each, int(budget // pack_cost) * item.pack_size // copies)
        if each > 0:
            budget -= math.ceil(each * copies / item.pack_size) * pack_cost
            arrivals.append(Arrival(at, top, item.arrives_month, each, bought=True))
    return arrivals
