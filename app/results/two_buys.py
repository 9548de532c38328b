"""A run that is one of two buys, in words and figures.

The run of a first buy holds that buy, evaluated as if none followed. What both buys give is in its details.
"""

from typing import Any, Literal

import numpy as np

from app.common.content import Cell, Chart, Field, Finding, Listing, Series, month_field
from app.common.formatting import number, percent
from app.common.i18n import _
from app.results.headline import Figure, Headline
from app.runs.run import Run
from app.runs.two_buys import REVIEW
from solvers.hit_rate import HitRate

POLICIES = "two_buys"  # the key in a result's details
_VISIBLE_GAIN = 0.0005  # of availability: less does not show in a tenth of a point


def policies(run: Run) -> dict[str, Any] | None:
    """A `solvers.two_buys.policy.Policies`, as plain values."""
    return run.result.details.get(POLICIES)


def reserve(run: Run) -> float:
    """What a budget leaves for the next buy."""
    return max((run.request.goal.budget or 0.0) - run.result.cost, 0.0)


def which_buy(run: Run) -> Literal["First buy", "Second buy", "One buy"]:
    """Untranslated. These are also keys of the CSV reports' own words."""
    goal = run.request.goal
    if goal.first_share is not None:
        return "First buy"
    return "One buy" if goal.from_month is None else "Second buy"


def is_partial(run: Run) -> bool:
    return which_buy(run) != "One buy"


def buy_name(run: Run) -> str:
    return {"First buy": _("First buy"), "Second buy": _("Second buy"), "One buy": _("One buy")}[which_buy(run)]


def marked(run: Run, title: str) -> str:
    """With the buy that it is of, if that is one of two. A table or a page is often read apart from the rest."""
    return _("{title} ({buy})").format(title=title, buy=buy_name(run)) if is_partial(run) else title


def scope(run: Run) -> str:
    """What the run's quantities and amounts leave out. Empty for a single buy."""
    goal = run.request.goal
    if goal.first_share is not None:
        text = _("This is only the first of two buys. Another {reserve} is kept back for the second.")
        return text.format(reserve=run.unit.full(reserve(run)))
    if goal.from_month is not None:
        text = _("This is only the second buy, of {month}. What was bought before counts as stock on hand.")
        return text.format(month=run.calendar.label(goal.from_month))
    return ""


def owed_units(run: Run) -> dict[int, int]:
    """By item: what a review buys to make good old shortages. Those units reach no shelf, so no plan holds them."""
    return dict(run.result.details.get(REVIEW, {}).get("owed", ()))


def owed_cost(run: Run) -> float:
    return float(run.result.details.get(REVIEW, {}).get("owed_cost", 0.0))


def owed_caution(run: Run) -> str:
    if not owed_units(run):
        return ""
    text = _("This leaves out {cost} for units that are owed. Order by the report “Review and second buy”.")
    return text.format(cost=run.unit.full(owed_cost(run)))


def better(figures: dict[str, Any]) -> str:
    """Gives "two" or "one"; or "neither", where the simulation cannot tell them apart."""
    gain = figures["gain"]
    if abs(gain["mean"]) <= max(gain["half_width"], _VISIBLE_GAIN):
        return "neither"
    return "two" if gain["mean"] > 0 else "one"


def policy_headline(run: Run) -> Headline | None:
    """Of both buys together."""
    figures = policies(run)
    if figures is None:
        return None
    two = figures["two"]
    equipment, sites = (
        tuple(Figure(code, value, None, value) for code, value in two[name].items()) for name in ("equipment", "sites")
    )
    return Headline(two["availability"], None, tuple(two["by_month"]), equipment, sites, True, two["availability"])


def hit_rate(run: Run) -> HitRate | None:
    """Of both buys together, where their cost is money. It has no figures by item."""
    figures = policies(run)
    if figures is None or run.unit.resource != "money":
        return None
    two = figures["two"]
    return HitRate(two["by_item"], two["by_money"], two["unused_value"], np.zeros(0))


def sentence(run: Run, headline: Headline) -> str:
    """Empty unless the run is one of two buys. `headline` is that of the run's own stock."""
    goal = run.request.goal
    values = {"cost": run.unit.short(run.result.cost), "alone": percent(headline.availability or 0.0)}
    if goal.from_month is not None:
        values["cost"] = run.unit.short(run.result.cost + owed_cost(run))
        values["month"] = run.calendar.label(goal.from_month)
        texts = [_("{cost}, ordered in {month}, gives {alone} availability from then to the end of the period.")]
        if goal.placement:
            texts.append(_("It counts on the review's moves between sites."))
        return " ".join(texts).format(**values)
    if goal.review_month is None:
        return ""
    text = _("Buy for {cost} now, and keep {reserve} for the review in {month}.")
    texts = [text.format(**values, reserve=run.unit.short(reserve(run)), month=run.calendar.label(goal.review_month))]
    if figures := policies(run):
        texts.append(_verdict(figures))
    return " ".join([*texts, _("Without the second buy, availability is {alone}.").format(**values)])


def finding(run: Run) -> Finding | None:
    if run.request.goal.review_month is None:
        return None
    title = _("Two buys against one")
    figures = policies(run)
    if figures is None:
        text = _("They were not compared: this plan was changed by hand, or the programme is too large to simulate.")
        return Finding(title, text)
    ways = {_("Two buys"): figures["two"], _("One buy"): figures["one"]}
    fields = [
        Field(_("Way of buying")),
        Field(run.unit.label, "cost", unit=run.unit),
        Field(_("Availability (%)"), "percent"),
        Field(_("Systems waiting for parts"), "number", 1),
        Field(_("Hit rate by item"), "percent", 0),
        Field(_("Hit rate by value"), "percent", 0),
        Field(_("Left unused ({unit})").format(unit=run.unit.symbol), "cost", unit=run.unit),
    ]
    names = "cost", "availability", "backorders", "by_item", "by_money", "unused_value"
    rows: list[list[Cell]] = [[label, *(own[name] for name in names)] for label, own in ways.items()]
    text = _(
        "Both were simulated in the same {count} futures, each with other true rates. The difference is {gain} ± "
        "{width} points. Prices and lead times stay as they are."
    )
    gain = {"gain": number(100 * figures["gain"]["mean"], 1), "width": number(100 * figures["gain"]["half_width"], 1)}
    notes = [
        text.format(count=figures["futures"], **gain),
        _("Figures that are not said to be of both buys are those of the first buy alone."),
    ]
    if not any(part.rate_cv for part in run.fleet.parts):
        notes.append(
            _(
                "The rates are entered as exact, so a review has little to learn. If they are predictions, set the "
                "equipment's rate uncertainty to 1."
            )
        )
    return Finding(title, _verdict(figures), [], [Listing(title, fields, rows)], notes)


def monthly_chart(run: Run, alone: Headline | None) -> Chart | None:
    figures = policies(run)
    if figures is None:
        return None
    lines = {
        _("Two buys"): figures["two"]["by_month"],
        _("One buy"): figures["one"]["by_month"],
        _("First buy alone"): alone.by_month if alone else run.result.by_month,
    }
    series = [Series(label, list(range(len(values))), values) for label, values in lines.items()]
    return Chart(_("Availability by month"), month_field(run.calendar), Field(_("Availability (%)"), "percent"), series)


def json_keys(run: Run) -> dict[str, Any]:
    """Availability and hit rate are the whole policy's. Cost and stock stay the first buy's."""
    figures = policies(run)
    if figures is None:
        return {}
    two = figures["two"]
    return {
        **{name: two[name] for name in ("availability", "equipment", "sites", "backorders", "by_month")},
        "hit_rate": {name: two[name] for name in ("by_item", "by_money", "unused_value")},
        "two_buys": {
            **figures,
            "better": better(figures),
            "reserve": reserve(run),
            "first_buy_alone": run.result.availability,
        },
    }


def _verdict(figures: dict[str, Any]) -> str:
    texts = {
        "two": _("Two buys give {two} availability, against {one} for one buy of the same total."),
        "one": _("One buy is better here: it gives {one} availability, and two buys give {two}."),
        "neither": _("Two buys give {two} availability, and one buy {one}: no clear gain, so one buy will do."),
    }
    return texts[better(figures)].format(**{way: percent(figures[way]["availability"]) for way in ("two", "one")})
