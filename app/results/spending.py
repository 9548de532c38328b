"""When the plan is paid for, and what must be bought after it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np

from app.common.content import Cell, Field, Listing, month_field
from app.common.formatting import Unit
from app.common.i18n import _
from app.models.items import item_cells, item_fields
from app.results import usage
from app.results.buy_list import BuyLine
from app.results.order_dates import SLACK, batches, last_order_month
from app.results.prices import item_prices
from app.runs.run import Run
from solvers.fleet import Fleet, Floats, Ints
from solvers.hit_rate import operating_hours
from solvers.schedules import last_month

_LOOK_AHEAD_MONTHS = 24  # past the period's end: far enough to see an order with a long lead time coming
_NEGLIGIBLE = 1e-9  # units, or a rate


@dataclass(frozen=True, slots=True)
class Order:
    """What is ordered of one item in one budget year."""

    item: int
    year: int  # as `Calendar.budget_year` numbers it
    units: int
    amount: Decimal  # an item's orders add up to its line of the buy list


def orders(run: Run, lines: Sequence[BuyLine]) -> list[Order]:
    """Of the run's buy list. The rest of a pack comes with the first order."""
    money = Unit(run.request.currency)
    by_item = batches(run)
    year_of = cache(run.calendar.budget_year)
    found = []
    for line in lines:
        units_by_year: dict[int, int] = {}
        for month, units in by_item[line.item]:
            year = year_of(month)
            units_by_year[year] = units_by_year.get(year, 0) + units
        if units_by_year:
            units_by_year[min(units_by_year)] += line.to_buy - sum(units_by_year.values())
        # Running sums are rounded, so that the years add up to the line to the last coin.
        ordered = 0
        paid = Decimal(0)
        for year, units in units_by_year.items():
            ordered += units
            due = line.amount_of(ordered, money)
            found.append(Order(line.item, year, units, due - paid))
            paid = due
    return found


def by_budget_year(run: Run, everything: Sequence[Order]) -> Listing | None:
    """One row for each year of the run's `orders`, the earliest first. None where nothing is bought."""
    if not (run.model.buys_stock and everything):
        return None
    years: dict[int, list[Order]] = {}
    for order in everything:
        years.setdefault(order.year, []).append(order)
    money = Unit(run.request.currency)
    whole = sum((order.amount for order in everything), Decimal(0))

    def figures(own: Sequence[Order]) -> list[Cell]:
        amount = sum((order.amount for order in own), Decimal(0))
        items = len({order.item for order in own})
        return [items, sum(order.units for order in own), amount, float(amount / whole) if whole else None]

    fields = [
        Field(_("Budget year of the order")),
        Field(_("Items to buy"), "integer"),
        Field(_("Units to buy"), "integer"),
        Field(_("Amount ({unit})").format(unit=money.symbol), "cost", unit=money),
        Field(_("Share (%)"), "percent"),
    ]
    rows = [[run.calendar.budget_year_label(year), *figures(years[year])] for year in sorted(years)]
    return Listing(_("Spending by budget year"), fields, rows, [_("Total"), *figures(everything)])


def budget_year_note() -> str:
    return _(
        "An order counts in the last budget year in which it can be placed: one lead time before its units are needed."
    )


def running_out(run: Run) -> Listing | None:
    """The items that are used up within two years of the period's end, the most urgent order first."""
    lost = usage.condemned(run)
    if lost is None or not run.model.buys_stock:
        return None
    fleet = run.fleet
    months = np.arange(math.ceil(fleet.period_months) + _LOOK_AHEAD_MONTHS + 1)
    used = lost[:, None] * _share_used(fleet, months)
    held = np.tile((run.result.stock @ fleet.copies)[:, None], len(months))
    for each in fleet.arrivals:
        held[each.item, months >= each.month] += each.quantity * fleet.copies[each.site]
    # Column m is about the month that starts at m. An item that is not held runs out with its first whole unit.
    gone = used[:, 1:] >= np.maximum(held[:, :-1], 1) - _NEGLIGIBLE
    yearly = used[:, -1] - used[:, -1 - 12]
    prices = item_prices(run)
    money = Unit(run.request.currency)
    found = []
    for at, item in enumerate(fleet.items):
        ends = [float(gone[at].argmax())] if gone[at].any() and item.stocked else []
        if item.scheduled:
            ends.append(last_month(fleet, item.part))
        if ends:
            month = math.floor(min(ends) + SLACK)
            units = float(yearly[at]) + _scheduled_a_year(fleet, at)
            cost = float(prices[at].converted or 0) * units
            count = int(held[at, -1]) + item.scheduled
            found.append((last_order_month(fleet, at, month), month, at, count, units, cost))
    if not found:
        return None
    fields = [
        *item_fields(run),
        Field(_("Units in all"), "integer"),
        Field(_("Used up in a year"), "number", 1),
        Field(_("Cost of a year's use ({unit})").format(unit=money.symbol), "cost", unit=money),
        month_field(run.calendar, _("Runs out in (month)")),
        month_field(run.calendar, _("Order again by (month)")),
    ]
    rows: list[list[Cell]] = [
        [*item_cells(run, at), count, units, cost, month, order]
        for order, month, at, count, units, cost in sorted(found)
    ]
    return Listing(_("What runs out when"), fields, rows)


def running_out_note() -> str:
    return _(
        "These dates hold at the expected use, if nothing more is bought; about half of the items will run out "
        "earlier. Shortages begin before the last unit is gone, so order in good time. An item that is not held is "
        "listed for the month in which its first unit is used up."
    )


def _share_used(fleet: Fleet, months: Ints) -> Floats:
    """Use up to each month, as [item, month]: 1 is the period's use, and it goes on after that."""
    weights = np.zeros((len(fleet.items), len(fleet.equipment)))
    for part in fleet.parts:
        # A part that is only ever overhauled has no rate, but is used up all the same.
        weights[part.item, part.equipment] += max(part.rate, _NEGLIGIBLE)
    numbers = range(len(fleet.equipment))
    hours = np.array([[operating_hours(fleet, at, 0.0, float(month)) for month in months] for at in numbers])
    in_period = weights @ [operating_hours(fleet, at, 0.0, fleet.equipment[at].period_months) for at in numbers]
    return weights @ hours / np.where(in_period > 0, in_period, 1.0)[:, None]


def _scheduled_a_year(fleet: Fleet, item: int) -> float:
    """With the whole fleet at its final use, judging by the units that the plan covers."""
    if not fleet.items[item].scheduled:
        return 0.0
    equipment = fleet.parts[fleet.items[item].part].equipment
    covered = operating_hours(fleet, equipment, 0.0, last_month(fleet, fleet.items[item].part))
    later = operating_hours(fleet, equipment, fleet.period_months, fleet.period_months + 12)
    return fleet.items[item].scheduled * later / covered if covered else 0.0
