"""What each site is to receive, on pages of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.common.content import Cell, Field, Finding, Listing
from app.common.i18n import _
from app.common.problems import InputError
from app.reports import lists
from app.reports.document import Body, Cover, Figure, Point, Section
from app.reports.order import Order
from app.results import two_buys
from app.results.buy_list import BuyLine, buy_list
from app.runs.run import Run
from solvers.control import Control

_COVER_ROWS = 12  # a longer list of sites has a page of its own


@dataclass(frozen=True, slots=True)
class Issue:
    """Units of one item for one site."""

    line: BuyLine
    required: int  # this and the next two are at each copy of the site
    on_hand: int  # less what is set aside for scheduled replacement
    later: int  # bought for later months
    scheduled: int  # bought for scheduled replacement, over all copies

    @property
    def to_issue(self) -> int:
        return max(self.required - self.on_hand, 0)


def issues_to(run: Run, lines: Sequence[BuyLine], site: int) -> list[Issue]:
    fleet = run.fleet
    scheduled = run.snapshot.scheduled
    later = np.zeros(len(fleet.items), np.int64)
    for arrival in fleet.arrivals:
        if arrival.bought and arrival.site == site:
            later[arrival.item] += arrival.quantity
    lacking = np.maximum(scheduled.held[:, site] - scheduled.set_aside[:, site] * fleet.copies[site], 0)
    units = np.column_stack([run.result.stock[:, site], fleet.on_hand[:, site], later, lacking]).tolist()
    issues = (Issue(line, *units[line.item]) for line in lines)
    return [issue for issue in issues if issue.required or issue.later or issue.scheduled]


def check_issue(order: Order) -> None:
    codes = [site.code for site in order.run.snapshot.fleet.sites]
    if not codes:
        text = _("This model ({model}) holds no stock at sites, so it has no issue lists. Choose another run.")
        raise InputError(text.format(model=_(order.run.model.title)))
    if order.site not in (None, *codes):
        text = _("This run has no site “{site}”. Its sites are: {sites}.")
        raise InputError(text.format(site=order.site, sites=", ".join(codes)))


def issue_lists(order: Order, control: Control) -> Body:
    run = order.run
    fleet = run.fleet
    lines = buy_list(run)
    sections = []
    rows: list[list[Cell]] = []
    units = 0
    afterwards = 0
    for at, site in enumerate(fleet.sites):
        control.report(at / len(fleet.sites))
        if order.site not in (None, site.code):
            continue
        issues = issues_to(run, lines, at)
        copies = int(fleet.copies[at])
        each = sum(issue.to_issue for issue in issues)
        units += each * copies
        afterwards += sum(issue.later * copies + issue.scheduled for issue in issues)
        rows.append([site.code, run.snapshot.tables["sites"][at].get("name"), copies, len(issues), each, each * copies])
        if issues:
            sections.append(_section(run, at, issues))
    points = [Point(_("Receipt"), _("Each site that holds stock has a list of its own, to sign on receipt."))]
    if two_buys.is_partial(run):
        points.insert(0, Point(two_buys.buy_name(run), two_buys.scope(run)))
    if afterwards:
        text = _("Units for scheduled replacement or for later months, in columns of their own: {count:,}.")
        points.append(Point(_("Issued later"), text.format(count=afterwards)))
    if not run.model.buys_stock:
        text = _("These are the bases' stock levels. The centre's stock follows its reorder points.")
        points.append(Point(_("Remarks"), text))
    elif order.site is None and (rest := sum(line.to_buy for line in lines) - units - afterwards):
        text = _("Units bought only to fill packs, which are on no list: {count:,}.")
        points.append(Point(_("Remarks"), text.format(count=rest)))
    figures = [
        Figure(Field(_("Issue lists"), "integer"), len(sections)),
        Figure(Field(_("Units to issue"), "integer"), units),
    ]
    sites = _overview(rows)
    brief = len(rows) <= _COVER_ROWS
    if not brief:
        sections.insert(0, Section(Finding(sites.title, listings=[sites])))
    decision = _("Units to issue in all: {count:,}.").format(count=units)
    alerts = [two_buys.owed_caution(run)] if two_buys.owed_units(run) else []
    cover = Cover(decision, points, figures, listing=sites if brief else None, alerts=alerts)
    return Body(_("Issue lists"), cover, sections)


def _section(run: Run, site: int, issues: Sequence[Issue]) -> Section:
    row = run.snapshot.tables["sites"][site]
    copies = int(run.fleet.copies[site])
    title = _("{site} issue list").format(site=row["code"])
    words = [row.get("name"), _("Echelon {code}").format(code=row["echelon"])]
    if "parent" in row:
        words.append(_("Supplied by {site}").format(site=row["parent"]))
    if copies > 1:
        words.append(_("The quantities are for each of {count:,} such sites.").format(count=copies))
    if two_buys.is_partial(run):
        words.append(two_buys.buy_name(run))
    listing = _listing(run, title, issues, copies)
    return Section(Finding(title, " · ".join(filter(None, words)), listings=[listing]), new_page=True, signed=True)


def _listing(run: Run, title: str, issues: Sequence[Issue], copies: int) -> Listing:
    lines = [issue.line for issue in issues]
    columns = [*lists.naming_columns(run), *lists.filled_columns(lines, "part_number", "unit_of_issue")]
    counts = {"required": _("Required"), "on_hand": _("On hand"), "to_issue": _("To issue")}
    if any(issue.later for issue in issues):
        counts["later"] = _("Bought later")
    if any(issue.scheduled for issue in issues):
        counts["scheduled"] = _("Scheduled") if copies == 1 else _("Scheduled, all sites together")
    fields = [
        *lists.text_fields(*columns),
        lists.money_field(_("Unit price ({unit})"), run, (line.unit_price for line in lines)),
        *lists.whole_fields(*counts.values(), _("Received")),
    ]
    rows = [
        [*map(issue.line.cells.get, columns), issue.line.unit_price, *(getattr(issue, name) for name in counts), None]
        for issue in issues
    ]
    return lists.with_total(title, fields, rows, range(len(columns) + 1, len(fields) - 1))


def _overview(rows: list[list[Cell]]) -> Listing:
    figures = lists.whole_fields(_("Number of sites"), _("Items held"), _("Units for each site"), _("Units in all"))
    return lists.with_total(_("Sites"), [Field(_("Site")), Field(_("Site name")), *figures], rows, (2, 5))
