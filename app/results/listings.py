"""A run's stock and cost as tables: the buy list, and by item, site and echelon."""

import numpy as np

from app.common.content import Cell, Field, Listing
from app.common.formatting import Unit
from app.common.i18n import _
from app.models.items import item_cells, item_fields, total_cells
from app.results import order_dates, two_buys
from app.results.buy_list import BuyLine, buy_list, count_columns, has_foreign, total_amount, total_line
from app.runs.run import Run
from solvers.fleet import Ints


def buy_listing(run: Run) -> Listing:
    """Only the lines with something to buy, in exact money. A column that no line uses is left out."""
    money = Unit(run.request.currency)
    lines = [line for line in buy_list(run) if line.to_buy]
    counts = count_columns(lines)
    own_price = []
    if has_foreign(run, lines):
        own_price = [Field(_("Currency")), Field(_("Price in that currency"), "number", 2)]
    fields = [
        *item_fields(run),
        *(Field(label, "integer") for label in counts.values()),
        *own_price,
        Field(_("Unit price ({unit})").format(unit=money.symbol), "cost", unit=money),
        Field(_("Amount ({unit})").format(unit=money.symbol), "cost", unit=money),
        Field(_("Lead time (days)"), "integer"),
    ]
    rows = []
    for line in lines:
        row = [*item_cells(run, line.item), *(getattr(line, name) for name in counts)]
        if own_price:
            row += [None, None] if line.currency == money.currency else [line.currency, line.own_price]
        rows.append([*row, line.unit_price, line.amount, line.lead_time_days])
    sums = [sum(getattr(line, name) for line in lines) for name in counts]
    blanks = [None] * len(own_price)
    total = [*total_cells(run), *sums, *blanks, None, total_amount(lines), None]
    for field, cells in _date_columns(run, lines):
        fields.append(field)
        total.append(None)
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    return Listing(two_buys.marked(run, _("Buy list")), fields, rows, total)


def buy_note(run: Run) -> str:
    """What stands under the `buy_listing`: its total, what that leaves out, and any orders that are overdue."""
    lines = buy_list(run)
    overdue = order_dates.overdue_sentence(run, order_dates.order_by(run, lines))
    scope = " ".join(filter(None, (two_buys.scope(run), two_buys.owed_caution(run))))
    return "\n".join(filter(None, (total_line(run, lines), scope, overdue)))


def by_item(run: Run) -> Listing:
    """The items that the plan holds or buys, with the quantity at each copy of each site."""
    fleet = run.fleet
    stock = run.result.stock
    held = stock @ fleet.copies
    bought = fleet.bought(stock)
    costs = bought * fleet.unit_costs
    whole = float(costs.sum())
    fields = [*item_fields(run), *(Field(site_heading(run, at), "integer") for at in range(len(fleet.sites)))]
    rows: list[list[Cell]] = [
        [*item_cells(run, at), *stock[at].tolist(), *_figures(held[at], bought[at], costs[at], whole)]
        for at in np.flatnonzero(held + bought).tolist()
    ]
    total = [*total_cells(run), *stock.sum(axis=0).tolist(), *_figures(held.sum(), bought.sum(), whole, whole)]
    return Listing(two_buys.marked(run, _("Stock by item")), [*fields, *_figure_fields(run)], rows, total)


def by_site(run: Run) -> Listing:
    """Units and costs are over all copies of a site."""
    fleet = run.fleet
    rows = run.snapshot.tables["sites"]
    fields = [Field(_("Site")), Field(_("Site name")), Field(_("Echelon")), Field(_("Number of sites"), "integer")]
    groups: list[tuple[list[Cell], list[int]]] = [
        ([site.code, rows[at].get("name"), fleet.echelons[site.echelon].code, int(fleet.copies[at])], [at])
        for at, site in enumerate(fleet.sites)
    ]
    return _by_place(run, _("Stock by site"), fields, groups)


def by_echelon(run: Run) -> Listing:
    fleet = run.fleet
    names = {row["code"]: row.get("name") for row in run.snapshot.tables["echelons"]}
    groups: list[tuple[list[Cell], list[int]]] = []
    for index, echelon in enumerate(fleet.echelons):
        if sites := [at for at, site in enumerate(fleet.sites) if site.echelon == index]:
            groups.append(([echelon.code, names[echelon.code], int(fleet.copies[sites].sum())], sites))
    fields = [Field(_("Echelon")), Field(_("Echelon name")), Field(_("Number of sites"), "integer")]
    return _by_place(run, _("Stock by echelon"), fields, groups)


def bought_by_site(run: Run) -> Ints:
    """Units bought for the shelves, as [item, site] over all copies, with the plan's dated rows."""
    fleet = run.fleet
    units: Ints = np.maximum(run.result.stock - fleet.on_hand, 0) * fleet.copies
    for each in fleet.arrivals:
        if each.bought:
            units[each.item, each.site] += each.quantity * fleet.copies[each.site]
    return units


def bought_for_no_shelf(run: Run) -> tuple[Ints, Ints]:
    """All else that is bought of each item: its scheduled units, and the rest of its last pack."""
    fleet = run.fleet
    scheduled = np.array([item.scheduled_to_buy for item in fleet.items], np.int64)
    return scheduled, fleet.bought(run.result.stock) - bought_by_site(run).sum(axis=1) - scheduled


def site_heading(run: Run, site: int) -> str:
    """A quantity under this heading is held at each copy of the site."""
    fleet = run.snapshot.fleet
    code = fleet.sites[site].code
    copies = int(fleet.copies[site])
    return code if copies == 1 else _("{site} (each of {count:,})").format(site=code, count=copies)


def _date_columns(run: Run, lines: list[BuyLine]) -> list[tuple[Field, list[int | None]]]:
    if not run.calendar.dated:
        return []
    months = order_dates.order_by(run, lines)
    columns = [(order_dates.order_by_field(run), months)]
    late = order_dates.months_late(run, months)
    if any(late):
        columns.append((order_dates.late_field(), late))
    return columns


def _by_place(run: Run, title: str, fields: list[Field], groups: list[tuple[list[Cell], list[int]]]) -> Listing:
    fleet = run.fleet
    stock = run.result.stock
    held = stock * fleet.copies
    placed = bought_by_site(run)
    bought = fleet.bought(stock)
    whole = float(bought @ fleet.unit_costs)
    rows: list[list[Cell]] = []
    for cells, sites in groups:
        here = placed[:, sites].sum(axis=1)
        items = int(held[:, sites].any(axis=1).sum())
        rows.append([*cells, items, *_figures(held[:, sites].sum(), here.sum(), here @ fleet.unit_costs, whole)])
    blanks: list[Cell] = [None] * (len(fields) - 2)
    for label, units in zip((_("Scheduled replacement"), _("Rest of packs")), bought_for_no_shelf(run), strict=True):
        if units.any():
            figures = _figures(0, units.sum(), float(units @ fleet.unit_costs), whole)
            rows.append([label, *blanks, None, int(np.count_nonzero(units)), *figures])
    total = [_("Total"), *blanks, int(fleet.copies.sum()), int(held.any(axis=1).sum())]
    total += _figures(held.sum(), bought.sum(), whole, whole)
    return Listing(title, [*fields, Field(_("Items held"), "integer"), *_figure_fields(run)], rows, total)


def _figure_fields(run: Run) -> list[Field]:
    cost = Field(run.unit.label, "cost", unit=run.unit)
    return [Field(_("Units in all"), "integer"), Field(_("To buy"), "integer"), cost, Field(_("Share (%)"), "percent")]


def _figures(held: float, bought: float, cost: float, whole: float) -> list[Cell]:
    return [int(held), int(bought), float(cost), float(cost) / whole if whole else None]
