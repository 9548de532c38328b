"""What becomes of each item's stock, all sites taken together: what is left, and when it runs out."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.analysis.pipelines import Shelves
from solvers.control import Control
from solvers.fleet import DAYS_PER_MONTH, Fleet, Floats, Ints, Stock
from solvers.hit_rate import at_most, left_over


@dataclass(frozen=True, eq=False)
class Outlook:
    """By item."""

    left: Floats  # mean units on the shelves at the period's end
    risk: Floats  # the chance that none is on a shelf, at the worst month's end
    month: Ints  # the first month, from 1, at whose end that is more likely than not; 0 for never


def outlook(fleet: Fleet, stock: Stock, shelves: Shelves, control: Control) -> Outlook:
    """The fleet's arrivals join the stock in their months."""
    firsts = [fleet.parts[item.part] for item in fleet.items]
    lumpiness = np.array([part.demand_vmr for part in firsts])
    rate_cv = np.array([part.rate_cv for part in firsts])
    risk = np.zeros(len(firsts))
    month = np.zeros(len(firsts), np.int64)
    months = max(math.ceil(fleet.period_months - 1e-9), 1)
    for at in range(1, months + 1):
        control.report(at / months)
        end = min(at, fleet.period_months)
        held = stock @ fleet.copies + _arrived(fleet, end)
        out = shelves.out(end * DAYS_PER_MONTH) @ fleet.copies
        ratio = lumpiness + rate_cv**2 * out
        empty = np.where(out > 0, 1 - at_most(held - 1, out, ratio), 0.0)
        month[(month == 0) & (empty >= 0.5)] = at
        np.maximum(risk, empty, out=risk)
    return Outlook(left_over(held, out, ratio), risk, month)


def _arrived(fleet: Fleet, month: float) -> Ints:
    """Units of each item, before that month."""
    units = np.zeros(len(fleet.items), np.int64)
    for each in fleet.arrivals:
        if each.month < month:
            units[each.item] += each.quantity * fleet.copies[each.site]
    return units
