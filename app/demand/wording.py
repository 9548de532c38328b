"""Learned rates and back-tests in words, charts and tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from app.common.calendar import Calendar
from app.common.content import Cell, Chart, Field, Finding, Listing, Series, month_field
from app.common.formatting import Unit, number
from app.common.i18n import N_, _, ngettext

if TYPE_CHECKING:
    from app.demand.back_test import BackTest
    from app.demand.rates import Learned, Learning

_MOST_POINTS = 3000
_MOST_BARS = 60
_LONGEST_BAR = 30  # times below its point: an interval may reach 0, which a logarithmic axis has not
_MARGIN = 1.5  # times: the line of equal rates reaches this far beyond the points
_FINDINGS = {1: N_("▲ Higher"), -1: N_("▼ Lower")}
_METHODS = {
    "mean": N_("Mean demand, not optimised"),
    "predicted": N_("Predicted rates"),
    "poisson": N_("Observed rates"),
    "plain": N_("Observed, with lumpiness"),
    "two-buys": N_("Learned rates, two buys"),
    "learned": N_("Learned rates"),
}


def sentence(learning: "Learning") -> str:
    compared = [each for each in learning.lines if each.expected is not None]
    values = {"months": learning.months, "count": len(compared)}
    if not compared:
        text = _("Rates were learned for {count:,} parts from {months:,} months. None has a predicted rate to compare.")
        texts = [text.format(months=learning.months, count=len(learning.lines))]
    elif not any(each.differs for each in compared):
        texts = [
            _("In {months:,} months, none of {count:,} parts really differed from its prediction.").format(**values)
        ]
    else:
        text = _(
            "In {months:,} months, {differing:,} of {count:,} parts really differed from the prediction: "
            "{higher:,} failed more often, and {lower:,} less."
        )
        higher, lower = (sum(each.differs == way for each in compared) for way in (1, -1))
        texts = [text.format(**values, differing=higher + lower, higher=higher, lower=lower)]
    if compared and (unrated := len(learning.lines) - len(compared)):
        text = ngettext("{count:,} part had no rate yet.", "{count:,} parts had no rate yet.", unrated)
        texts.append(text.format(count=unrated))
    if learning.half_life:
        text = _("Demand has been shifting, so a month counts half as much as one {months} months later.")
        texts.append(text.format(months=learning.half_life))
    return " ".join(texts)


def by_importance(learning: "Learning") -> "list[Learned]":
    """Those that really differ come first, the largest surprise at the top."""
    return sorted(learning.lines, key=lambda each: -abs(each.units - (each.expected or 0)) if each.differs else 1)


def listing(lines: "Sequence[Learned]", *, with_equipment: bool) -> Listing:
    fields = [
        Field(_("Equipment")),
        Field(_("LCN")),
        Field(_("Part name")),
        Field(_("Verdict")),
        *(
            Field(label, "number")
            for label in (_("Predicted"), _("Observed"), _("95% from"), _("95% to"), _("Learned"))
        ),
        Field(_("Units expected"), "number", 1),
        Field(_("Units seen"), "number", 0),
        Field(_("Demand lumpiness"), "number", 1),
        Field(_("Rate uncertainty"), "number"),
    ]
    first = 0 if with_equipment else 1
    rows: list[list[Cell]] = [
        [
            *(each.row.get(name) for name in ("equipment", "lcn", "name")),
            _status(each),
            *(each.predicted, each.observed, each.low, each.high, each.rate),
            *(each.expected, each.units, each.demand_vmr, each.rate_cv),
        ][first:]
        for each in lines
    ]
    return Listing(_("Rates, in failures of one unit per million hours"), fields[first:], rows)


def _status(line: "Learned") -> str:
    if line.differs:
        finding = _(_FINDINGS[line.differs])
        return _("{finding}, applied").format(finding=finding) if line.applied else finding
    if line.applied:
        return _("Applied")
    return _("No prediction") if line.predicted is None else ""


def chart(lines: "Sequence[Learned]") -> Chart:
    """A logarithmic axis has no 0, so a part with no demand shows only if it differs, at the top of its interval."""
    compared = any(each.predicted for each in lines)

    def across(each: "Learned") -> float:
        return (each.predicted or 0.0) if compared else each.rate

    def points(label: str, own: "list[Learned]") -> Series:
        x = [across(each) for each in own]
        y = [each.observed or each.high for each in own]
        bars = own and own[0].differs and len(own) <= _MOST_BARS
        low = [max(each.low, at / _LONGEST_BAR) for each, at in zip(own, y, strict=True)] if bars else None
        names = [" ".join(each.row.get(name, "") for name in ("lcn", "name")).strip() for each in own]
        return Series(label, x, y, "points", low, [each.high for each in own] if bars else None, names)

    usual = [each for each in lines if across(each) and each.observed and not each.differs]
    groups = {
        _("Within chance") if compared else _("Parts"): usual[:: len(usual) // _MOST_POINTS + 1],
        _("Really higher"): [each for each in lines if each.differs > 0],
        _("Really lower"): [each for each in lines if each.differs < 0],
    }
    series = [points(label, own) for label, own in groups.items() if own]
    if rates := [across(each) for own in groups.values() for each in own]:
        ends = [min(rates) / _MARGIN, max(rates) * _MARGIN]
        series.append(Series(_("Equal rates"), ends, ends, "reference"))
    x = _("Predicted rate (per million hours)") if compared else _("Learned rate (per million hours)")
    axes = Field(x, "number"), Field(_("Observed rate (per million hours)"), "number")
    title = _("Observed against predicted") if compared else _("Observed against learned")
    return Chart(title, *axes, series, log_x=bool(series), log_y=bool(series))


def back_test_finding(test: "BackTest", unit: Unit, calendar: Calendar | None = None) -> Finding:
    learned = test.plans[-1]
    rival = next(plan for method in ("predicted", "poisson") for plan in test.plans if plan.method == method)
    texts = {
        "predicted": _(
            "Learned from {fitted:,} months and bought for {budget}, the plan leaves {learned} units on backorder "
            "in the next {replayed:,} months. The predicted rates would have left {rival}."
        ),
        "poisson": _(
            "Learned from {fitted:,} months and bought for {budget}, the plan leaves {learned} units on backorder "
            "in the next {replayed:,} months. The observed rates alone would have left {rival}."
        ),
    }
    places = 0 if learned.backorders >= 100 else 1
    owed = {"learned": number(learned.backorders, places), "rival": number(rival.backorders, places)}
    text = texts[rival.method].format(
        fitted=test.fitted_months, replayed=test.replayed_months, budget=unit.short(test.budget), **owed
    )
    months = list(range(test.first_month, test.first_month + test.replayed_months))
    series = [
        Series(_(_METHODS[plan.method]), months, plan.by_month, "line" if len(months) > 1 else "points")
        for plan in reversed(test.plans)
    ]
    axes = month_field(calendar or Calendar()), Field(_("Units on backorder"), "number", places)
    fields = [Field(_("Bought on")), Field(unit.label, "cost", unit=unit)]
    labels = _("Backorders, real"), _("Foreseen"), _("90% from"), _("90% to")
    fields += [Field(label, "number", places) for label in labels]
    rows: list[list[Cell]] = [
        [_(_METHODS[plan.method]), plan.cost, plan.backorders, plan.foreseen, plan.foreseen_low, plan.foreseen_high]
        for plan in reversed(test.plans)
    ]
    foreseen = _("The forecast was {mean}, and between {low} and {high} with 90% confidence.").format(
        mean=number(learned.foreseen or 0.0, places),
        low=number(learned.foreseen_low or 0.0, places),
        high=number(learned.foreseen_high or 0.0, places),
    )
    charts = [Chart(_("Backorders by month"), *axes, series)]
    listings = [Listing(_("Plans replayed"), fields, rows)]
    return Finding(_("Back-test"), f"{text} {foreseen}", charts, listings, _back_test_notes(test))


def _back_test_notes(test: "BackTest") -> list[str]:
    notes = [_("Each plan is bought into one empty store, with no resupply. Backorders are means over quarter ends.")]
    if test.review_months:
        text = _("Two buys spend up to 80% at first, and the rest after {months} months.")
        notes.append(text.format(months=test.review_months))
    if test.review_months and test.blank_lead_times:
        text = _("Parts with no lead time count as arriving at once, which favours two buys: {count:,}.")
        notes.append(text.format(count=test.blank_lead_times))
    if test.coarse:
        notes.append(_("Rows that cover several months were spread evenly, so the real shortage was probably larger."))
    return notes
