"""A run's figures, gathered by the question that they answer. Each group is a tab of Results."""

from app.common.content import Field, Finding, Listing
from app.common.i18n import _
from app.common.problems import summary_lines
from app.results import availability, grounds, listings, order_dates, spending, summary, two_buys, usage
from app.results.buy_list import buy_list, subtotals
from app.results.headline import Headline
from app.runs.run import Run


def of_model(run: Run, _headline: Headline) -> list[Finding]:
    return run.model.findings(run)


def advice(run: Run, headline: Headline) -> list[Finding]:
    """All but the dip, which takes longer."""
    found = [
        availability.downtime_finding(run, headline),
        _table(grounds.overrides(run)),
        _table(grounds.not_bought(run), grounds.not_bought_note(run)),
        usage.hit_rate_finding(run),
    ]
    return [finding for finding in found if finding]


def places(run: Run, headline: Headline) -> list[Finding]:
    tables = (availability.by_site(run, headline), listings.by_echelon(run), listings.by_site(run))
    return [Finding("", two_buys.scope(run), listings=[table for table in tables if table])]


def money(run: Run, _headline: Headline) -> list[Finding]:
    lines = buy_list(run)
    years = spending.by_budget_year(run, spending.orders(run, lines))
    overdue = order_dates.overdue_sentence(run, order_dates.order_by(run, lines))
    found = [
        _table(years, spending.budget_year_note(), two_buys.scope(run), two_buys.owed_caution(run), overdue),
        _table(subtotals(run, lines)),
        _table(spending.running_out(run), spending.running_out_note()),
    ]
    return [finding for finding in found if finding] or [Finding("", _("Buy nothing."))]


def measures(run: Run, headline: Headline) -> list[Finding]:
    """On its side, so that each measure has its meaning next to it."""
    table = summary.measures(run)
    columns = [*table.rows, *([table.total] if table.total else [])]
    meanings = [_("The mean number of systems in the field."), *(_(text) for text in summary.MEASURES.values())]
    fields = [Field(_("Measure")), *(Field(str(column[0]), "number") for column in columns), Field(_("Meaning"))]
    rows = [
        [field.label, *(field.show(column[at]) for column in columns), meaning]
        for at, (field, meaning) in enumerate(zip(table.fields[1:], meanings, strict=True), 1)
    ]
    caution = _("These are the calculated figures. Where the simulation differs, go by the simulation.")
    warnings = summary_lines([*run.notices(), *run.snapshot.warnings])
    notes = [summary.bound_sentence(run), _("Assumes: {text}").format(text=_(run.model.assumes)), *warnings]
    return [
        Finding("", caution if headline.is_simulated else "", listings=[Listing(table.title, fields, rows)]),
        Finding(_("Keep in mind"), notes=[note for note in notes if note]),
    ]


def _table(listing: Listing | None, *notes: str) -> Finding | None:
    return Finding("", listings=[listing], notes=list(filter(None, notes))) if listing else None
