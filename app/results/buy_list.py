"""A run's plan as procurement sees it: one line for each item, in exact money."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from app.common.content import Cell, Field, Listing
from app.common.formatting import Unit
from app.common.i18n import _
from app.results.prices import item_prices
from app.runs.run import Run
from solvers.fleet import Fleet, Ints

_MOST_RATE_PLACES = 8


@dataclass(frozen=True, slots=True)
class BuyLine:
    """Quantities are over all copies of all sites."""

    item: int
    cells: dict[str, Any]  # the item's first line, with its blanks filled from the others
    required: int  # the first day's stock for failures, on hand included
    on_hand: int  # with what is set aside for scheduled replacement
    to_buy: int  # in whole packs; scheduled units and later purchases included
    unit_price: Decimal | None  # in the project's currency; None only where weight or volume is the resource
    amount: Decimal  # rounded to the smallest coin; a total is the sum of these
    lead_time_days: float
    scheduled: int  # used up by scheduled replacement, on top of `required`
    due_in: int  # arrives after the first day, and is not bought by this plan
    later: int  # bought by the plan's dated rows
    currency: str  # in which it is priced
    own_price: Decimal | None  # in that currency
    rate: Decimal  # the worth of one unit of that currency in the project's
    own_amount: Decimal

    def amount_of(self, units: int, money: Unit) -> Decimal:
        """Of some of the units to buy, rounded as `amount` is."""
        return self.amount if units == self.to_buy else money.exact((self.unit_price or 0) * units)


def buy_list(run: Run, *, also: Container[int] = ()) -> list[BuyLine]:
    """The items that the plan holds or buys, in the part list's order, and `also` these."""
    fleet = run.fleet
    rows = run.snapshot.tables["parts"]
    money = Unit(run.request.currency)
    required = (run.result.stock @ fleet.copies).tolist()
    on_hand = (run.snapshot.on_hand @ fleet.copies).tolist()
    to_buy = fleet.bought(run.result.stock).tolist()
    due_in = arriving(fleet, bought=False).tolist()
    later = arriving(fleet, bought=True).tolist()
    lines = []
    for at, (item, price) in enumerate(zip(fleet.items, item_prices(run), strict=True)):
        if not (required[at] or to_buy[at] or item.scheduled or due_in[at] or at in also):
            continue
        own = [rows[line] for line in run.snapshot.item_lines[at]]
        cells = own[0] if len(own) == 1 else {name: value for row in reversed(own) for name, value in row.items()}
        converted = price.converted
        amount = money.exact((converted or 0) * to_buy[at])
        own_amount = amount
        if price.currency != money.currency:
            own_amount = Unit(price.currency).exact((price.own or 0) * to_buy[at])
        line = BuyLine(
            item=at,
            cells=cells,
            required=required[at],
            on_hand=on_hand[at],
            to_buy=to_buy[at],
            unit_price=converted,
            amount=amount,
            lead_time_days=item.lead_time_days,
            scheduled=item.scheduled,
            due_in=due_in[at],
            later=later[at],
            currency=price.currency,
            own_price=price.own,
            rate=price.rate,
            own_amount=own_amount,
        )
        lines.append(line)
    return lines


def arriving(fleet: Fleet, *, bought: bool) -> Ints:
    """Units of each item that come after the first day: the plan's own purchases, or those that are due in anyway."""
    units = np.zeros(len(fleet.items), np.int64)
    for each in fleet.arrivals:
        if each.bought == bought:
            units[each.item] += each.quantity * fleet.copies[each.site]
    return units


def count_columns(lines: Sequence[BuyLine]) -> dict[str, str]:
    """The quantities of a `BuyLine` that a table shows, with their headings. A rare one is left out if unused."""
    counts = {
        "required": _("Required"),
        "scheduled": _("Scheduled"),
        "later": _("Bought later"),
        "on_hand": _("On hand"),
        "due_in": _("Due in"),
        "to_buy": _("To buy"),
    }
    for name in ("scheduled", "later", "due_in"):
        if not any(getattr(line, name) for line in lines):
            del counts[name]
    return counts


def total_amount(lines: Sequence[BuyLine]) -> Decimal:
    return sum((line.amount for line in lines), Decimal(0))


def has_foreign(run: Run, lines: Sequence[BuyLine]) -> bool:
    return any(line.to_buy and line.currency != run.request.currency for line in lines)


def subtotals(run: Run, lines: Sequence[BuyLine]) -> Listing | None:
    """One row for each currency, the project's first. None where all is bought in that."""
    if not has_foreign(run, lines):
        return None
    money = Unit(run.request.currency)
    whole = total_amount(lines)
    groups: dict[str, list[BuyLine]] = {}
    for line in lines:
        if line.to_buy:
            groups.setdefault(line.currency, []).append(line)
    rows: list[list[Cell]] = []
    for code in sorted(groups, key=lambda code: (code != money.currency, code)):
        group = groups[code]
        kind = _("Domestic") if code == money.currency else _("Foreign")
        own = sum((line.own_amount for line in group), Decimal(0))
        amount = total_amount(group)
        rows.append([kind, code, len(group), own, group[0].rate, amount, float(amount / whole) if whole else None])
    rate_places = max(-int(group[0].rate.normalize().as_tuple().exponent) for group in groups.values())
    fields = [
        Field(_("Procurement")),
        Field(_("Currency")),
        Field(_("Items to buy"), "integer"),
        Field(_("Amount in that currency"), "number", max(Unit(code).places for code in groups)),
        Field(_("Exchange rate"), "number", min(max(rate_places, 0), _MOST_RATE_PLACES)),
        Field(_("Amount ({unit})").format(unit=money.symbol), "cost", unit=money),
        Field(_("Share (%)"), "percent"),
    ]
    total: list[Cell] = [_("Total"), None, sum(map(len, groups.values())), None, None, whole, 1.0 if whole else None]
    return Listing(_("Subtotals by currency"), fields, rows, total)


def total_line(run: Run, lines: Sequence[BuyLine]) -> str:
    """The exact total, which a long list has scrolled out of view, and any subtotals by currency."""
    home = Unit(run.request.currency)
    total = f"{_('Total')}: {home.full(total_amount(lines))}"
    listing = subtotals(run, lines)
    if listing is None:
        return total
    parts = [total]
    for kind, code, _items, own, _rate, amount, _share in listing.rows:
        assert isinstance(own, Decimal) and isinstance(amount, Decimal)
        converted = "" if code == home.currency else f" = {home.full(amount)}"
        parts.append(f"{kind}: {Unit(str(code)).full(own)}{converted}")
    return "  ·  ".join(parts)
