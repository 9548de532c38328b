"""The paper on a review: what happened since the first buy, and what to move and buy now."""

from app.common.content import Cell, Field, Listing
from app.common.i18n import _
from app.common.problems import InputError
from app.reports.document import Body, Cover, Figure, Point, Section
from app.reports.exchange.records import Records
from app.reports.exchange.words import column_fields, fields
from app.reports.order import Order
from app.reports.plan.findings import overrides
from app.results import summary
from app.results.forecast import forecast_sentence
from app.two_buys import wording
from solvers.control import Control


def check_review(order: Order) -> None:
    if wording.figures_of(order.run) is None:
        raise InputError(_("This run was not made by a review. Choose the second buy, or make the review on Results."))


def review_report(order: Order, _control: Control) -> Body:
    run = order.run
    figures = wording.figures_of(run)
    assert figures
    headline = order.headline
    findings = wording.findings(run, figures)
    text = _("Items that run out before an order can arrive: {short:,}. Items with a surplus: {surplus:,}.")
    points = [
        Point(findings[0].title, findings[0].sentence),
        Point(_("Verification"), headline.sentence, headline.level == "warning"),
        Point(_("Forecast"), forecast_sentence(run)),
        Point(_("To note"), text.format(short=len(figures["running_out"]), surplus=len(figures["surplus"]))),
        *(Point(_("To check"), caution, alarming=True) for caution in wording.cautions(figures)),
    ]
    cover = Cover(
        decision=wording.sentence(run, figures, headline.availability),
        points=[point for point in points if point.text],
        figures=[
            Figure(Field(run.unit.label, "cost", unit=run.unit), wording.total_cost(run, figures), _("Second buy")),
            Figure(Field(_("Operational availability (Ao)"), "percent"), headline.availability),
            Figure(Field(_("Hit rate so far"), "percent", 0), figures["seen"]["by_money"]),
        ],
        chart=summary.monthly_chart(run, headline),
    )
    if by_hand := overrides(run):
        findings.append(by_hand)
    return Body(_("Review and second buy"), cover, [Section(finding) for finding in findings])


def review_records(order: Order) -> Records:
    """The second buy list."""
    run = order.run
    figures = wording.figures_of(run)
    assert figures
    headings = [
        *column_fields("equipment", "lcn", "nsn", "name"),
        *fields("To buy", style="integer"),
        *(
            Field(each.label, "cost", unit=run.unit)
            for each in fields("Unit price ({unit})", "Amount ({unit})", unit=run.unit.symbol)
        ),
    ]
    rows: list[list[Cell]] = []
    for item, units in wording.purchases(run, figures).items():
        price = run.fleet.items[item].unit_cost
        names = map(run.snapshot.item_row(item).get, ("equipment", "lcn", "nsn", "name"))
        rows.append([*names, units, price, units * price])
    return Records(Listing("", headings, rows))
