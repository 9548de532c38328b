"""Figures that can be calculated with, but are probably slips: a wrong unit, or a digit too many."""

import numpy as np

from app.checks.cells import Problems
from app.checks.lines import Lines
from app.checks.prices import Price
from app.checks.rates import Rates, rate_column
from app.common.formatting import number, percent, to_figures
from app.common.i18n import N_, _
from app.common.problems import Cure, CureStep
from app.tables.rows import Row
from app.tables.schema import PER_MILLION
from solvers.fleet import DAYS_PER_MONTH, DAYS_PER_YEAR, Fleet, Floats

_RATE_AS_MTBF = 0.1  # hours: nothing lasts less, and no rate per hour is more
# Rates per hour, read as per million hours, leave even the least reliable system more than this between failures.
_NEVER_FAILS_HOURS = 1e6
_FEW_FAILURES = 5.0  # in the whole fleet and period
# One line's share of the cost that is suspect. In a short list it is natural for one line to outweigh the rest.
_MOST_OF_THE_COST = 0.5
_MOST_OF_A_SHORT_LIST = 0.95
_SHORT_LIST = 20  # items
_FEWEST_ITEMS = 3


def check_plausibility(fleet: Fleet, lines: Lines, rates: Rates, prices: list[Price | None], found: Problems) -> None:
    """`prices` are those of the lines."""
    hours = _fleet_hours(fleet)
    _check_daily_failures(fleet, lines, rates.stated, found)
    _check_never_failing(fleet, hours, found)
    _check_prices(fleet, lines, prices, found)
    _check_cost_shares(fleet, hours, rates.of_line, prices, found)


def _fleet_hours(fleet: Fleet) -> Floats:
    """Roughly, the hours that all systems of each equipment run in its period."""
    system_years = np.zeros(len(fleet.equipment))
    for each in fleet.deployments:
        months = max(fleet.equipment[each.equipment].period_months - each.month, 0.0)
        system_years[each.equipment] += each.systems * float(fleet.copies[each.site]) * each.usage * months / 12
    return system_years * [equipment.mean_hours_per_year for equipment in fleet.equipment]


def _check_daily_failures(fleet: Fleet, lines: Lines, rates: list[float], found: Problems) -> None:
    hours_per_day = [equipment.mean_hours_per_year / DAYS_PER_YEAR for equipment in fleet.equipment]
    for at, (row, part) in enumerate(zip(lines.rows, fleet.parts, strict=True)):
        daily = rates[at] * hours_per_day[part.equipment]
        if daily < 1:
            continue
        cure = None
        text = N_("By this figure the part fails daily: {count} times a day on each system. Check it and its unit.")
        if row.get("mtbf_hours", _RATE_AS_MTBF) < _RATE_AS_MTBF:
            text = N_(
                "By this MTBF the part fails daily: {count} times a day on each system. "
                "It looks like a rate per hour. Enter the hours between failures."
            )
            step = CureStep("parts", row, {"mtbf_hours": to_figures(1 / row["mtbf_hours"])})
            cure = Cure(_("Read it as failures per hour"), (step,))
        found.warn("parts", row, rate_column(row), text, cure=cure, count=number(round(daily, 1)))


def _check_never_failing(fleet: Fleet, hours: Floats, found: Problems) -> None:
    listed: list[list[Row]] = [[] for _equipment in fleet.equipment]
    rates = np.zeros(len(fleet.equipment))
    for row, part in zip(found.tables["parts"], fleet.parts, strict=True):
        if rate_column(row) in row:
            listed[part.equipment].append(row)
        if part.parent < 0:
            rates[part.equipment] += part.rate
    for at, rows in enumerate(listed):
        equipment = fleet.equipment[at]
        if not rows or not fleet.systems[at]:
            continue
        if not equipment.mean_hours_per_year:
            text = N_("With no operating hours nothing fails, and no spare is needed. Enter the hours a year.")
            found.warn("equipment", found.tables["equipment"][at], "hours_per_year", text)
        elif rates[at] < 1 / _NEVER_FAILS_HOURS and rates[at] * hours[at] < _FEW_FAILURES:
            text = N_(
                "By the rates of this list, {equipment} practically never fails, so next to nothing is bought. "
                "Check their unit: a failure rate is per million hours, not per hour."
            )
            cure = _reading_per_hour(rows)
            found.warn("parts", rows[0], rate_column(rows[0]), text, cure=cure, equipment=equipment.code)


def _reading_per_hour(rows: list[Row]) -> Cure | None:
    steps = [
        CureStep("parts", row, {PER_MILLION: to_figures(row[PER_MILLION] * 1e6)})
        for row in rows
        if row.get(PER_MILLION)
    ]
    return Cure(_("Read the rates as per hour"), tuple(steps)) if steps else None


def _check_prices(fleet: Fleet, lines: Lines, prices: list[Price | None], found: Problems) -> None:
    wholes = [row.get("unit_price") for row in found.tables["equipment"]]
    assemblies = {-1: -1}  # by line: the nearest at or above it that is bought
    for at in lines.order:
        above = assemblies[lines.parents[at]]
        price = prices[at]
        assemblies[at] = at if price and lines.stocked[at] else above
        if price is None or not lines.stocked[at]:
            continue
        whole = wholes[fleet.parts[at].equipment]
        assembly = prices[above] if above >= 0 else None
        if whole and price.amount > whole:
            text = N_("This part is dearer than the whole equipment, at {price}. Check both prices and their units.")
            found.warn("parts", lines.rows[at], "unit_price", text, price=number(whole))
        elif assembly and price.amount > assembly.amount:
            text = N_("This part is dearer than its assembly {lcn}. Check both prices, and that it belongs there.")
            found.warn("parts", lines.rows[at], "unit_price", text, lcn=fleet.parts[above].lcn)


def _check_cost_shares(
    fleet: Fleet, hours: Floats, rates: list[float], prices: list[Price | None], found: Problems
) -> None:
    """No plan is known yet, so an item's cost is taken as that of the units used up, in repair, and one to spare."""
    units = np.array([item.scheduled for item in fleet.items], np.float64)
    amounts = np.zeros(len(fleet.items))
    repair_days = max(echelon.repair_days for echelon in fleet.echelons)
    for part, rate, price in zip(fleet.parts, rates, prices, strict=True):
        if not part.stocked or price is None or (part.parent >= 0 and not any(fleet.parts[part.parent].mtd)):
            continue
        period_days = fleet.equipment[part.equipment].period_months * DAYS_PER_MONTH
        repaired = sum(part.mtd)
        away = min((repair_days if part.repair_days is None else part.repair_days) / period_days, 1.0)
        units[part.item] += rate * hours[part.equipment] * (1 - repaired + repaired * away)
        amounts[part.item] = max(amounts[part.item], price.amount)
    costs = (units + np.minimum(units, 1.0)) * amounts
    counted = np.count_nonzero(costs)
    if counted < _FEWEST_ITEMS:
        return
    share = float(costs.max() / costs.sum())
    if share > (_MOST_OF_A_SHORT_LIST if counted < _SHORT_LIST else _MOST_OF_THE_COST):
        text = N_("This line alone is most of the cost, roughly {share}. Check its price, quantity and failure rate.")
        row = found.tables["parts"][fleet.items[int(costs.argmax())].part]
        found.warn("parts", row, "unit_price", text, share=percent(min(share, 0.99), 0))
