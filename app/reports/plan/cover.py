"""The page that is signed. It leads with the simulated figure, and says first what should stop a signature."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from app import assumptions, simulation
from app.common.content import Finding, Listing
from app.common.i18n import _, ngettext
from app.reports import lists
from app.reports.document import Cover, Figure, Point
from app.reports.inputs import asked
from app.reports.order import Order
from app.reports.plan.basis import price_basis, support_features
from app.reports.plan.purchases import Purchases
from app.results import summary, two_buys
from app.results.buy_list import total_amount
from app.results.tiles import Tile, tiles

_COVER_ROWS = 8
_MOST_YEARS = 4


def of_purchase(order: Order, purchases: Purchases, years: Listing | None, warnings: int) -> Cover:
    run = purchases.as_billed()
    headline = order.headline
    points = [
        Point(_("Outcome"), summary.sentence(run, headline)),
        *_goal_and_verdict(order),
        Point(_("Funding"), _funding(purchases, years)),
        Point(_("Order dates"), purchases.overdue, alarming=True),
        Point(_("Prices"), price_basis(order)),
        Point(_("Chief assumption"), _chief_assumption(order)),
        Point(_("To note"), _cautions(order, warnings, purchases.unpriced)),
    ]
    figures = [_cost(tile, purchases) if tile.key == "cost" else _figure(tile) for tile in tiles(run, headline)]
    if run.unit.resource != "money" and purchases.total:
        figures.insert(1, Figure(lists.money_field(_("Total amount ({unit})"), run), purchases.total))
    # The curve is calculated, so it has no place on the cover once the simulation has refuted the calculation.
    curve = None if headline.refuted else summary.curve_chart(run, headline)
    chart = curve or summary.monthly_chart(run, headline)
    points = [point for point in points if point.text]
    decision = _decision(purchases)
    if two_buys.is_partial(run):
        decision = f"{two_buys.buy_name(run)}: {decision}"
    return Cover(decision, points, figures, chart, purchases.cost_drivers(), _alerts(order))


def of_rule(order: Order, own: Sequence[Finding], warnings: int) -> Cover:
    run = order.run
    headline = order.headline
    chart = None if headline.refuted else summary.curve_chart(run, headline)
    rules = next((listing for finding in own for listing in finding.listings), None)
    brief = rules if rules and len(rules.rows) <= _COVER_ROWS and not chart else None
    explained = [finding.sentence for finding in own] if run.result.availability is not None else []
    points = [
        Point(_("Nature"), _("This is a rule for ordering, not a one-time buy, so it has no buy list.")),
        Point(_("The rule"), " ".join(filter(None, explained))),
        *_goal_and_verdict(order),
        Point(_("Prices"), price_basis(order)),
        Point(_("To note"), _cautions(order, warnings)),
    ]
    figures = [_figure(tile) for tile in tiles(run, headline)]
    points = [point for point in points if point.text]
    return Cover(summary.sentence(run, headline), points, figures, chart, brief, _alerts(order))


def _decision(purchases: Purchases) -> str:
    run = purchases.run
    count = len(purchases.bought)
    if not count:
        return _("Buy nothing.")
    text = ngettext("Buy {count:,} item for {cost}.", "Buy {count:,} items for {cost}.", count)
    if run.unit.resource != "money":
        text = ngettext("Buy {count:,} item, {cost} in all.", "Buy {count:,} items, {cost} in all.", count)
    return text.format(count=count, cost=run.unit.full(lists.resource_total(run, purchases.lines)))


def _alerts(order: Order) -> list[str]:
    alerts = []
    if summary.misses_goal(order.run, order.headline):
        alerts.append(_("This plan does not meet what was asked for."))
    if order.run.request.options.as_published:
        alerts.append(_("It follows the paper as printed, for comparison. Do not buy by it."))
    if owed := two_buys.owed_caution(order.run):
        alerts.append(owed)
    if caution := assumptions.caution(_statements(order)):
        alerts.append(caution)
    return alerts


def _goal_and_verdict(order: Order) -> list[Point]:
    run = order.run
    headline = order.headline
    goal = [asked(run) + "."] if asked(run) else []
    if not headline.refuted:
        goal.append(summary.bound_sentence(run))
    if run.request.goal.from_month is not None:
        goal.append(two_buys.scope(run))
    if not run.solved:
        goal.append(_("This plan was given, picked or edited by hand."))
    verdict = Point(_("Verification"), headline.sentence, headline.level == "warning")
    if not headline.sentence and simulation.can_verify(run):
        texts = [_("This plan has not been verified by simulation."), order.not_simulated]
        verdict = replace(verdict, text=" ".join(filter(None, texts)), alarming=True)
    return [Point(_("Asked for"), " ".join(filter(None, goal))), verdict]


def _funding(purchases: Purchases, years: Listing | None) -> str:
    if years is None:
        return ""
    short = purchases.money.short
    amounts = [f"{row[0]}: {short(cast(Decimal, row[-2]))}" for row in years.rows]
    if len(amounts) > _MOST_YEARS:
        amounts[_MOST_YEARS:] = ["…"]
    texts = [_("{amounts} (by the year of the order).").format(amounts=" · ".join(amounts))]
    if foreign := total_amount([line for line in purchases.bought if line.currency != purchases.money.currency]):
        text = _("Domestic {domestic}; foreign {foreign}.")
        texts.append(text.format(domestic=short(purchases.total - foreign), foreign=short(foreign)))
    return " ".join(texts)


def _statements(order: Order) -> list[assumptions.Statement]:
    return assumptions.statements(order.run, order.weighed) if order.weighed else []


def _chief_assumption(order: Order) -> str:
    listed = _statements(order)
    return f"{listed[0].fact} {listed[0].consequence}" if listed else ""


def _cautions(order: Order, warnings: int, unpriced: int = 0) -> str:
    run = order.run
    texts = [summary.older_method(run)]
    if unpriced:
        texts.append(_("Items with no price, which the amount leaves out: {count:,}.").format(count=unpriced))
    if run.overrides:
        texts.append(_("Quantities set by hand: {count:,}.").format(count=len(run.overrides)))
    if overloaded := sum(shop.load >= 1 for shop in run.result.shops):
        texts.append(_("Overloaded repair shops: {count:,}.").format(count=overloaded))
    if features := [label for label, _text in support_features(run)]:
        texts.append(_("The programme counts on: {features}.").format(features=", ".join(features)))
    if warnings:
        text = ngettext(
            "{count:,} warning is listed at the end.", "{count:,} warnings are listed at the end.", warnings
        )
        texts.append(text.format(count=warnings))
    return " ".join(filter(None, texts))


def _figure(tile: Tile) -> Figure:
    return Figure(tile.field, tile.value, tile.note, tile.level == "warning")


def _cost(tile: Tile, purchases: Purchases) -> Figure:
    run = purchases.run
    if run.unit.resource != "money":
        return Figure(lists.resource_field(run), lists.resource_total(run, purchases.lines), tile.note)
    return Figure(lists.money_field(_("Total amount ({unit})"), run), purchases.total, tile.note)
