"""How many of each item each site holds."""

from collections.abc import Sequence

from app.common.content import Field, Finding
from app.common.i18n import _
from app.reports import lists
from app.results import two_buys
from app.results.buy_list import BuyLine
from app.results.listings import site_heading
from app.runs.run import Run

MOST_SITE_COLUMNS = 12  # that fit across a page beside an item's names


def allocation(run: Run, lines: Sequence[BuyLine]) -> Finding:
    """A column for each site or, with many sites, a row for each shelf that holds something."""
    fleet = run.fleet
    columns = lists.naming_columns(run)
    names = lists.text_fields(*columns)
    stock = run.result.stock.tolist()
    held = [line for line in lines if line.required]
    title = _("Allocation by site")
    if len(fleet.sites) <= MOST_SITE_COLUMNS:
        headings = [site_heading(run, at) for at in range(len(fleet.sites))]
        fields = [*names, *lists.whole_fields(*headings, _("Units in all"))]
        rows = [
            [*map(line.cells.get, columns), *(units or None for units in stock[line.item]), line.required]
            for line in held
        ]
        listing = lists.with_total(title, fields, rows, range(len(columns), len(fields)))
    else:
        figures = lists.whole_fields(_("At each site"), _("Number of sites"), _("Units in all"))
        rows = [
            [site.code, *map(line.cells.get, columns), stock[line.item][at], copies, stock[line.item][at] * copies]
            for at, (site, copies) in enumerate(zip(fleet.sites, fleet.copies.tolist(), strict=True))
            for line in held
            if stock[line.item][at]
        ]
        listing = lists.with_total(title, [Field(_("Site")), *names, *figures], rows, [-1])
    notes = []
    if any(line.scheduled or line.later for line in lines):
        notes.append(_("Units for scheduled replacement or for later months are not here, but in the issue lists."))
    sentence = _("Units at one site of each kind, stock on hand included.")
    return Finding(title, f"{sentence} {two_buys.scope(run)}".strip(), listings=[listing], notes=notes)
