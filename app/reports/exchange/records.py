"""The lines of each kind of CSV report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.common.content import Cell, Field, Listing
from app.common.formatting import Unit
from app.models.reorder_findings import planned_items
from app.reports import changes, lists
from app.reports.exchange.words import COLUMNS, column_fields, fields, word
from app.reports.issue_lists import issues_to
from app.reports.order import Order
from app.results import order_dates, two_buys
from app.results.buy_list import BuyLine, buy_list, has_foreign
from app.runs.run import Run
from app.tables.values import display_text

Columns = dict[str, Sequence[Cell]]  # each one's cells, by its English heading

_RESOURCE_HEADINGS = {"money": "Cost ({unit})", "weight": "Weight ({unit})", "volume": "Volume ({unit})"}
_LIVES = {"exponential": "Exponential", "weibull": "Weibull", "lognormal": "Lognormal"}


@dataclass(frozen=True)
class Records:
    lines: Listing  # before the report's stamp
    added: Columns = field(default_factory=dict)  # newer columns: they go after the stamp, at the very end


def plan_records(order: Order) -> Records:
    run = order.run
    rules = {"reorder": _reorder_rules, "group": _group_rules}.get(run.request.model)
    return Records(rules(run)) if rules else _purchases(run)


def issue_records(order: Order) -> Records:
    run = order.run
    fleet = run.snapshot.fleet
    lines = buy_list(run)
    columns = (*lists.naming_columns(run), "part_number", "unit_of_issue")
    rows: list[list[Cell]] = []
    issues = []
    for at, site in enumerate(fleet.sites):
        if order.site not in (None, site.code):
            continue
        for issue in issues_to(run, lines, at):
            names = map(issue.line.cells.get, columns)
            units = [issue.required, issue.on_hand, issue.to_issue]
            rows.append([site.code, int(fleet.copies[at]), *names, issue.line.unit_price, *units])
            issues.append(issue)
    headings = [
        *fields("Site", "Number of sites"),
        *column_fields(*columns),
        *_money_fields(run, "Unit price ({unit})"),
        *fields("Required", "On hand", "To issue"),
    ]
    added = {
        "Bought later": [issue.later for issue in issues],
        "Scheduled, all sites together": [issue.scheduled for issue in issues],
    }
    return Records(Listing("", headings, rows), _in_use(added))


def change_records(order: Order) -> Records:
    """The purchases; failing those the stock; failing that the inputs."""
    assert order.earlier is not None
    before = order.earlier
    after = order.run
    pairs = changes.matched(before, after)
    names = column_fields(*changes.NAMING)
    if before.model.buys_stock and after.model.buys_stock:
        headings = [
            *names,
            *fields("Change", "To buy, before", "To buy, after", "Difference"),
            *_money_fields(after, "Unit price before ({unit})", "Unit price after ({unit})"),
            *_money_fields(after, "Change in amount ({unit})"),
        ]
        return Records(Listing("", headings, changes.purchase_rows(pairs, word)))
    if before.snapshot.fleet.sites and after.snapshot.fleet.sites:
        figures = fields("Site", "At each site, before", "At each site, after", "Difference over all sites")
        return Records(Listing("", [*names, *figures], changes.shelf_rows(before, after, pairs)))
    rows = [_group_edit(edit) for edit in changes.edits(before, after)]
    return Records(Listing("", fields("Table", "Entry", "Column", "Before", "After"), rows))


def _money_fields(run: Run, *headings: str) -> list[Field]:
    return fields(*headings, unit=Unit(run.request.currency).symbol)


def _purchases(run: Run) -> Records:
    columns = (*lists.naming_columns(run), "part_number", "cage", "smr", "unit_of_issue")
    by_weight_or_volume = run.unit.resource != "money"
    headings = [
        *fields("No."),
        *column_fields(*columns),
        *fields("Required", "On hand", "To buy"),
        *_money_fields(run, "Unit price ({unit})", "Amount ({unit})"),
    ]
    if by_weight_or_volume:
        headings += fields(_RESOURCE_HEADINGS[run.unit.resource], unit=run.unit.symbol)
    headings += fields("Lead time (days)", "Order by month")
    lines = buy_list(run, also=two_buys.owed_units(run))
    order_by = order_dates.order_by(run, lines)
    rows = []
    for number, (line, month) in enumerate(zip(lines, order_by, strict=True), 1):
        row: list[Cell] = [number, *map(line.cells.get, columns), line.required, line.on_hand, line.to_buy]
        row += [line.unit_price, None if line.unit_price is None else line.amount]
        if by_weight_or_volume:
            row.append(lists.resource_used(run, line))
        row += [line.lead_time_days if "lead_time_days" in line.cells else None, month]
        rows.append(row)
    return Records(Listing("", headings, rows), _added_to_purchases(run, lines, order_by))


def _added_to_purchases(run: Run, lines: Sequence[BuyLine], order_by: Sequence[int | None]) -> Columns:
    owed = two_buys.owed_units(run)
    added: Columns = _in_use(
        {
            "Scheduled": [line.scheduled for line in lines],
            "Due in": [line.due_in for line in lines],
            "Bought later": [line.later for line in lines],
            "Order by date": [None if month is None else run.calendar.date_text(month) for month in order_by],
            "Owed, to buy as well": [owed.get(line.item, 0) for line in lines],
        }
    )
    if has_foreign(run, lines):
        added["Currency"] = [line.currency for line in lines]
        added["Price in that currency"] = [line.own_price for line in lines]
        added["Exchange rate"] = [line.rate for line in lines]
        added["Amount in that currency"] = [line.own_amount for line in lines]
    return added


def _in_use(columns: Mapping[str, Sequence[Cell]]) -> Columns:
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _reorder_rules(run: Run) -> Listing:
    fleet = run.snapshot.fleet
    details = run.result.details
    columns = ("lcn", "nsn", "name")
    headings = [
        *column_fields(*columns),
        *fields("Demand (a year)", "Reorder point r", "Order quantity Q"),
        *fields("Fill rate (%)", style="percent"),
    ]
    for heading in ("At the centre ({unit})", "At the bases ({unit})"):
        headings.append(Field(word(heading).format(unit=run.unit.symbol), "cost", unit=run.unit))
    rows = []
    for item in planned_items(run):
        row: list[Cell] = [*map(run.snapshot.item_row(item).get, columns)]
        row += [details[name][item] for name in ("yearly_demand", "reorder_point", "order_quantity")]
        row.append(details["fill_rate"][item] if details["yearly_demand"][item] else None)
        row += [details[name][item] * fleet.items[item].unit_cost for name in ("centre_stock", "base_stock")]
        rows.append(row)
    total = [*[None] * (len(headings) - 2), details["centre_investment"], details["base_investment"]]
    return lists.adding_up(Listing("", headings, rows, total))


def _group_rules(run: Run) -> Listing:
    headings = fields("Group", "Failures m", "Age T (time units)", "Order quantity Q")
    headings += fields("Cost ({unit})", "One by one ({unit})", "Saving ({unit})", unit=run.unit.symbol)
    rows = []
    for group, figures in zip(run.snapshot.fleet.groups, run.result.details["groups"], strict=True):
        policy = figures["policies"][run.request.options.policy]
        one_by_one = figures["one_by_one"]["cost_rate"]
        rule = [policy[key] for key in ("failures", "age", "order_quantity", "cost_rate")]
        rows.append([group.name, *rule, one_by_one, one_by_one - policy["cost_rate"]])
    return Listing("", headings, rows)


def _group_edit(edit: changes.Edit) -> list[Cell]:
    """Only the group model has no sites, so no other table is ever compared here."""
    place = [word("Replacement groups"), edit.entry]
    if edit.column is None:
        return [*place, None, None, word("Row added" if edit.after else "Row deleted")]
    values = [
        word(_LIVES[value]) if edit.column.name == "life" and value else display_text(edit.column, value)
        for value in (edit.before, edit.after)
    ]
    return [*place, word(COLUMNS[edit.column.name]), *values]
