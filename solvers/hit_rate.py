"""How much of a plan's stock will ever be issued.

An item's removals over the period, D, are negative binomial with mean m and variance vmr·m + (cv·m)². With a total
stock S, E[min(D, S)] units are used: a repairable counts once it has been issued, and new units are issued first.
Buying less always raises a hit rate, so it is reported and never optimised.
"""

from dataclasses import dataclass

import numpy as np

from solvers.fleet import DAYS_PER_MONTH, Fleet, Floats, Ints, Stock, top_down
from solvers.overhauls import first_due_month, overhauls_per_day
from solvers.variability import Variability

_POISSON_BELOW = 1 + 1e-9  # a variance-to-mean ratio


@dataclass(frozen=True, eq=False)
class HitRate:
    """The shares are None where nothing is held, or nothing that has a price."""

    by_item: float | None  # the expected share of the items held that are asked for at least once
    by_money: float | None  # the expected share of the stock's value that is issued
    unused_value: float  # in money
    unused: Floats  # [item]: units that are never issued


def hit_rate(fleet: Fleet, stock: Stock, removals: Floats, prices: Floats) -> HitRate:
    """`removals` and `prices` are by item. Stock that is due in counts; scheduled units do not."""
    held = units_held(fleet, stock)
    ratio = variance_to_mean(fleet, removals)
    unused = left_over(held, removals, ratio)
    asked_for = 1 - at_most(np.zeros_like(held), removals, ratio)
    value = float(held @ prices)
    unused_value = float(unused @ prices)
    return HitRate(
        by_item=float(asked_for[held > 0].mean()) if held.any() else None,
        by_money=1 - unused_value / value if value else None,
        unused_value=unused_value,
        unused=unused,
    )


def units_held(fleet: Fleet, stock: Stock) -> Ints:
    """Of each item, over all sites, with all that arrives later."""
    held: Ints = stock @ fleet.copies
    for arrival in fleet.arrivals:
        held[arrival.item] += arrival.quantity * fleet.copies[arrival.site]
    return held


def variance_to_mean(fleet: Fleet, removals: Floats) -> Floats:
    """Of each item's removals. Its lines share one rate error, and overhauls are neither lumpy nor uncertain."""
    variability = Variability.of(fleet.parts)
    failures, overhauls = _planned_removals(fleet)
    items = [part.item for part in fleet.parts]

    def mean_over_lines(values: Floats) -> Floats:
        whole = np.bincount(items, failures + overhauls, len(fleet.items))
        return np.bincount(items, failures * values, len(fleet.items)) / np.where(whole > 0, whole, 1.0)

    return 1 + mean_over_lines(variability.vmr - 1) + mean_over_lines(variability.rate_cv) ** 2 * removals


def left_over(held: Ints, mean: Floats, ratio: Floats) -> Floats:
    """E[(S − D)⁺] = S·P(D ≤ S − 1) − m·P(D' ≤ S − 2), where D' + 1 is D weighted by its size."""
    return np.maximum(held * at_most(held - 1, mean, ratio) - mean * at_most(held - 2, mean, ratio, more=1), 0.0)


def at_most(count: Ints, mean: Floats, ratio: Floats, more: int = 0) -> Floats:
    """P(X ≤ count), for a variance of `ratio` times the mean. With `more` = 1, X is weighted by its size, less one."""
    from scipy.special import betainc, pdtr

    whole = np.maximum(count, 0)
    spread = (ratio > _POISSON_BELOW) & (mean > 0)
    chance = pdtr(whole, mean)
    chance[spread] = betainc(mean[spread] / (ratio[spread] - 1) + more, whole[spread] + 1, 1 / ratio[spread])
    return np.where(count < 0, 0.0, chance)


def operating_hours(fleet: Fleet, equipment: int, start: float, end: float) -> float:
    """Of all systems of one equipment between two months, with none of them down."""
    own = fleet.equipment[equipment]
    hours = 0.0
    for each in fleet.deployments:
        if each.equipment == equipment:
            systems = each.systems * int(fleet.copies[each.site]) * each.usage
            for since, until in _spans(fleet, equipment, max(start, each.month), end):
                hours += systems * own.hours_in(since) * (until - since) / 12
    return hours


def _spans(fleet: Fleet, equipment: int, start: float, end: float) -> list[tuple[float, float]]:
    """From one month to another, cut wherever the usage changes."""
    if start >= end:
        return []
    starts = [start, *(month for month, _hours in fleet.equipment[equipment].usage if start < month < end)]
    return list(zip(starts, [*starts[1:], end], strict=True))


def _planned_removals(fleet: Fleet) -> tuple[Floats, Floats]:
    """Failures and overhauls of each line over the period, at full planned use."""
    hours = [operating_hours(fleet, at, 0.0, each.period_months) for at, each in enumerate(fleet.equipment)]
    failures = np.array([part.rate * hours[part.equipment] for part in fleet.parts], np.float64)
    overhauls = np.zeros(len(fleet.parts))
    for at in top_down([part.parent for part in fleet.parts]):
        parent = fleet.parts[at].parent
        if parent < 0:
            overhauls[at] = _overhauls(fleet, at)
        elif failures[parent]:
            overhauls[at] = overhauls[parent] * failures[at] / failures[parent]
    return failures, overhauls


def _overhauls(fleet: Fleet, at: int) -> float:
    part = fleet.parts[at]
    if part.overhaul is None:
        return 0.0
    equipment = fleet.equipment[part.equipment]
    count = 0.0
    for each in fleet.deployments:
        if each.equipment == part.equipment:
            units = each.systems * int(fleet.copies[each.site]) * part.installed
            first = first_due_month(part.overhaul, equipment, each)
            for since, until in _spans(fleet, part.equipment, first, equipment.period_months):
                daily = overhauls_per_day(part.overhaul, equipment.hours_in(since) * each.usage)
                count += units * daily * (until - since) * DAYS_PER_MONTH
    return count
