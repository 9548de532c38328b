"""The paper on what changed between two runs."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from app import simulation
from app.common.calendar import Calendar
from app.common.content import Cell, Field, Finding, Listing
from app.common.formatting import Unit, percent
from app.common.i18n import _
from app.common.problems import InputError
from app.reports import changes
from app.reports.changes import Edit, Pair
from app.reports.document import Body, Cover, Figure, Point, Section
from app.reports.formulas import named, worked
from app.reports.inputs import asked, option_texts, value_text
from app.reports.lists import money_field, text_fields, whole_fields, with_total
from app.reports.order import Order
from app.results import summary, two_buys
from app.results.buy_list import total_amount
from app.results.headline import Headline
from app.runs.run import Run
from app.tables.schema import TABLES
from solvers.control import Control


def check_change(order: Order) -> None:
    run = order.run
    earlier = order.earlier
    if earlier is None or earlier is run or (run.id is not None and earlier.id == run.id):
        raise InputError(_("A change report needs two different runs. Choose another to compare with."))
    if earlier.request.currency != run.request.currency and not order.settings.currency:
        text = _(
            "One run is in {first} and the other in {second}, and money is never converted. "
            "If their prices are really in one currency, set the report's currency to it."
        )
        raise InputError(text.format(first=earlier.request.currency, second=run.request.currency))


def change_report(order: Order, control: Control) -> Body:
    assert order.earlier is not None
    before = order.earlier
    after = order.run
    pairs = changes.matched(before, after)
    control.report(0.3)
    buying = before.model.buys_stock and after.model.buys_stock
    listings = [_purchases(after, pairs)] if buying else []
    if before.snapshot.fleet.sites and after.snapshot.fleet.sites:
        listings.append(_shelves(before, after, pairs))
    control.report(0.6)
    listings.append(_inputs(before, after))
    sections = [Section(_shown(listing)) for listing in listings]
    old = simulation.headline(before, order.earlier_verification)
    new = order.headline
    availability = _availability(before, after, old, new)
    if buying:
        sections[0] = replace(sections[0], main=True)
        cover = _buying_cover(before, after, pairs, len(listings[0].rows), availability)
    else:
        cover = Cover(availability)
        for form, run in ((_("Before: {text}"), before), (_("After: {text}"), after)):
            sections += [Section(replace(own, title=form.format(text=own.title))) for own in run.model.findings(run)]
    points = [Point(_("Before"), _outcome(before, old)), Point(_("After"), _outcome(after, new))]
    return Body(_("Change report"), replace(cover, points=points, listing=_requests(before, after)), sections)


def _outcome(run: Run, headline: Headline) -> str:
    unchecked = _("This plan has not been verified by simulation.") if simulation.can_verify(run) else ""
    return f"{summary.sentence(run, headline)} {headline.sentence or unchecked}".strip()


def _shown(listing: Listing) -> Finding:
    return Finding(listing.title, "" if listing.rows else _("Nothing changed."), listings=[listing])


def _purchases(after: Run, pairs: Sequence[Pair]) -> Listing:
    prices = [line.unit_price for pair in pairs for line in (pair.before, pair.after) if line]
    fields = [
        *text_fields(*changes.NAMING),
        Field(_("Change")),
        named(Field(_("To buy, before"), "integer"), "old_units"),
        named(Field(_("To buy, after"), "integer"), "new_units"),
        Field(_("Difference"), "integer"),
        named(money_field(_("Unit price before ({unit})"), after, prices), "old_price"),
        named(money_field(_("Unit price after ({unit})"), after, prices), "new_price"),
        named(money_field(_("Change in amount ({unit})"), after), "change"),
    ]
    places = Unit(after.request.currency).places
    amounts = (f"ROUND({{row[{side}_units]}}*{{row[{side}_price]}},{places})" for side in ("new", "old"))
    formula = "-".join(amounts)
    rows = [[*row[:-1], worked(cast(Decimal, row[-1]), formula)] for row in changes.purchase_rows(pairs, _)]
    return with_total(_("Changes to the buy list"), fields, rows, (-4, -1))


def _shelves(before: Run, after: Run, pairs: Sequence[Pair]) -> Listing:
    figures = whole_fields(_("At each site, before"), _("At each site, after"), _("Difference over all sites"))
    fields = [*text_fields(*changes.NAMING), Field(_("Site")), *figures]
    return with_total(_("Changes to the allocation"), fields, changes.shelf_rows(before, after, pairs), [-1])


def _inputs(before: Run, after: Run) -> Listing:
    fields = [Field(label) for label in (_("Table"), _("Entry"), _("Column"), _("Before"), _("After"))]
    return Listing(
        _("Changes to the inputs"), fields, [_edit_row(edit, after.calendar) for edit in changes.edits(before, after)]
    )


def _edit_row(edit: Edit, calendar: Calendar) -> list[Cell]:
    place = [_(TABLES[edit.table].label), edit.entry]
    if edit.column is None:
        return [*place, None, None, _("Row added") if edit.after else _("Row deleted")]
    return [
        *place,
        edit.column.title,
        value_text(edit.column, edit.before, calendar),
        value_text(edit.column, edit.after, calendar),
    ]


def _availability(before: Run, after: Run, old: Headline, new: Headline) -> str:
    if old.availability is None or new.availability is None:
        return _("Run {after} is compared with run {before}.").format(before=before.id, after=after.id)
    shown = {"before": percent(old.availability, 2), "after": percent(new.availability, 2)}
    return _("Availability goes from {before} to {after}.").format(**shown)


def _buying_cover(before: Run, after: Run, pairs: Sequence[Pair], changed: int, availability: str) -> Cover:
    old = total_amount([pair.before for pair in pairs if pair.before])
    new = total_amount([pair.after for pair in pairs if pair.after])
    cost = _("The purchase costs the same.")
    if new != old:
        text = _("The purchase costs {amount} more.") if new > old else _("The purchase costs {amount} less.")
        cost = text.format(amount=Unit(after.request.currency).full(abs(new - old)))
    change = "SUM({main[change]})"
    figures = [
        Figure(money_field(_("Amount before ({unit})"), after), old),
        Figure(money_field(_("Amount after ({unit})"), after), worked(new, f"{old:f}+{change}")),
        Figure(money_field(_("Change in amount ({unit})"), after), worked(new - old, change)),
        Figure(Field(_("Items changed"), "integer"), changed),
    ]
    cover = Cover(f"{cost} {availability}", (), figures)
    if two_buys.is_partial(before) or two_buys.is_partial(after):
        return _cover_of_two_buys(before, after, cover)
    return cover


def _cover_of_two_buys(before: Run, after: Run, cover: Cover) -> Cover:
    """A buy that is one of two is no saving on the other, or on a single buy."""
    names = {"before": two_buys.buy_name(before), "after": two_buys.buy_name(after)}
    alerts = [two_buys.owed_caution(after)] if two_buys.owed_units(after) else []
    if names["before"] == names["after"] and before.request.goal.from_month == after.request.goal.from_month:
        return replace(cover, decision=f"{names['after']}: {cover.decision}", alerts=alerts)
    text = _("These are different purchases (before: {before}; after: {after}). The difference is no change in cost.")
    return replace(cover, decision=text.format(**names), alerts=alerts)


def _requests(before: Run, after: Run) -> Listing:
    old = _request_texts(before)
    new = _request_texts(after)
    rows = [[label, old.get(label), new.get(label)] for label in old | new]
    return Listing(_("The two runs"), [Field(_("Entry")), Field(_("Before")), Field(_("After"))], rows)


def _request_texts(run: Run) -> dict[str, str]:
    texts = {_("Run"): f"{run.id or '–'} {run.label}".strip(), _("Model"): _(run.model.title), _("Goal"): asked(run)}
    return texts | option_texts(run)
