"""Which year pays, in which currency, and for which site's stock."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from app.common.content import Finding, Listing
from app.reports import lists
from app.reports.formulas import named
from app.reports.plan.allocation import MOST_SITE_COLUMNS
from app.reports.plan.purchases import Purchases, Units
from app.results import listings
from app.results.buy_list import subtotals
from app.results.spending import budget_year_note, by_budget_year
from solvers.fleet import Ints

# The columns of the subtotals by currency.
_CODE = 1
_OWN_AMOUNT = 3


def spending(purchases: Purchases, years: Listing | None) -> Finding | None:
    if years is None:
        return None
    shown = [years, *filter(None, [_by_currency(purchases)])]
    return Finding(years.title, listings=shown, notes=[budget_year_note()])


def yearly(purchases: Purchases) -> Listing | None:
    listing = by_budget_year(purchases.run, purchases.orders)
    if listing is None or not purchases.total:
        return None
    units: dict[int, dict[int, int]] = {}
    for order in purchases.orders:
        units.setdefault(order.year, {})[order.item] = order.units
    return _following_prices(purchases, listing, [units[year] for year in sorted(units)])


def places(purchases: Purchases) -> Finding:
    """By site or, with too many for the body, by echelon."""
    run = purchases.run
    fleet = run.fleet
    if len(fleet.sites) <= MOST_SITE_COLUMNS:
        listing = listings.by_site(run)
        groups = [[at] for at in range(len(fleet.sites))]
    else:
        listing = listings.by_echelon(run)
        echelons = sorted({site.echelon for site in fleet.sites})
        groups = [[at for at, site in enumerate(fleet.sites) if site.echelon == echelon] for echelon in echelons]
    if run.unit.resource != "money":
        listing = lists.adding_up(listing, lists.resource_total(run, purchases.lines))
        return Finding(listing.title, listings=[listing])
    placed = listings.bought_by_site(run)
    parts = [placed[:, sites].sum(axis=1) for sites in groups]
    parts += [units for units in listings.bought_for_no_shelf(run) if units.any()]
    return Finding(listing.title, listings=[_following_prices(purchases, listing, [*map(_by_item, parts)])])


def _by_currency(purchases: Purchases) -> Listing | None:
    listing = subtotals(purchases.run, purchases.lines)
    if listing is None:
        return None
    codes = [str(row[_CODE]) for row in listing.rows]
    units = [{line.item: line.to_buy for line in purchases.bought if line.currency == code} for code in codes]
    listing = _following_prices(purchases, listing, units, _CODE)
    rows = [list(row) for row in listing.rows]
    for code, row in zip(codes, rows, strict=True):
        row[_OWN_AMOUNT] = row[-2] if code == purchases.money.currency else purchases.in_own_currency(code)
    return replace(listing, rows=rows)


def _following_prices(purchases: Purchases, listing: Listing, units: Sequence[Units], label: int = 0) -> Listing:
    """The listing ends in an amount and its share, and `units` are what each of its rows buys."""
    assert listing.total is not None
    amounts = purchases.split([(str(row[label]), own) for row, own in zip(listing.rows, units, strict=True)])
    rows = [[*row[:-2], amount, purchases.share(amount)] for row, amount in zip(listing.rows, amounts, strict=True)]
    fields = [*listing.fields[:-2], named(listing.fields[-2], "part"), listing.fields[-1]]
    total = [*listing.total[:-2], purchases.total, Decimal(1) if purchases.total else None]
    return Listing(listing.title, fields, rows, total)


def _by_item(units: Ints) -> Units:
    items = np.flatnonzero(units)
    return dict(zip(items.tolist(), units[items].tolist(), strict=True))
