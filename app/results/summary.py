"""A run in words, charts and tables, for the window, the command line and reports alike."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from app.common.content import Cell, Chart, Field, Listing, Series, Style, month_field
from app.common.formatting import number, percent
from app.common.i18n import N_, _
from app.models.wording import as_typed, availability_field
from app.results import two_buys
from app.results.forecast import forecast_sentence
from app.results.headline import Headline, calculated_headline
from app.runs.run import Run
from solvers.plan import Goal

if TYPE_CHECKING:
    from app.runs.store import RunEntry

_SLACK = 1e-9  # for rounding, in a share
_BUDGET_SLACK = 1e-12  # finer, since one won in ten billion is over the budget
_CORRECTED_SINCE = {"time-phased": ("1.0.0",)}  # by model: the releases whose figures today's method does not repeat

# Each heading, with its meaning in plain words.
MEASURES = {
    N_("Operational availability (Ao)"): N_("The share of systems that are ready, on average over the period."),
    N_("Supply availability"): N_("What availability would be if only waiting for parts counted. Spares raise it."),
    N_("Inherent availability (Ai)"): N_("Availability if only the time for replacing failed parts counted."),
    N_("Systems waiting for parts"): N_("How many systems are down for want of a part, on average."),
    N_("MCTBF (days)"): N_("Mean calendar time between failures that stop one system."),
    N_("MLDT (days)"): N_("Mean logistics delay time: the wait for a part, averaged over all failures."),
    N_("EMF (a day)"): N_("Effective maintenance factor: failures of one system in a day. It is Ao over MCTBF."),
}


def sentence(run: Run, headline: Headline | None = None) -> str:
    """What the plan costs and gives, and where it is weakest. Pass the `headline` wherever there is a simulation."""
    headline = headline or calculated_headline(run)
    return " ".join(filter(None, (two_buys.sentence(run, headline) or _one_buy(run, headline), forecast_sentence(run))))


def _one_buy(run: Run, headline: Headline) -> str:
    if run.model.sentence and not headline.refuted:
        return run.model.sentence(run)
    if headline.availability is None:
        return _("The plan takes {cost}.").format(cost=run.unit.short(run.result.cost))
    return " ".join(filter(None, (_outcome(run, headline), _weakest(run, headline))))


def _outcome(run: Run, headline: Headline) -> str:
    availability = percent(headline.availability or 0.0)
    calculated = percent(headline.calculated or 0.0)
    if not run.model.buys_stock:
        text = _("This rule gives {availability} availability in the simulation, not the {calculated} calculated.")
    elif headline.refuted and headline.level != "good" and availability != calculated:  # a tuned plan needs no alarm
        text = _("{cost} gives {availability} availability in the simulation, not the {calculated} calculated.")
    elif "period" in run.model.factors or headline.is_simulated:
        text = _("{cost} gives {availability} availability over {months} months.")
    else:
        text = _("{cost} gives {availability} availability in the long run.")
    cost = run.unit.short(run.result.cost)
    months = number(run.fleet.period_months)
    return text.format(cost=cost, availability=availability, calculated=calculated, months=months)


def _weakest(run: Run, headline: Headline) -> str:
    """Only what is visibly below the mean is named."""
    mean = percent(headline.availability or 0.0)
    named = []
    if headline.worst_month and percent(headline.worst_month[1]) != mean:
        month, value = headline.worst_month
        named.append(_("{name} at {figure}").format(name=run.calendar.label(month), figure=percent(value)))
    if len(headline.equipment) > 1 and (equipment := headline.worst_equipment):
        named.append(_("{name} at {figure}").format(name=equipment.code, figure=percent(equipment.availability)))
    if len(headline.sites) > 1 and (site := headline.worst_site) and percent(site.availability) != mean:
        name = _("site {code}").format(code=site.code)
        named.append(_("{name} at {figure}").format(name=name, figure=percent(site.availability)))
    return _("Lowest: {figures}.").format(figures=", ".join(named)) if named else ""


def bound_sentence(run: Run) -> str:
    """How near the best possible the cost is proved to be; empty where nothing is proved."""
    cost = run.result.cost
    bound = run.result.lower_bound
    if bound is None or (bound <= 0 < cost):
        return ""
    if cost > bound * (1 + _SLACK):
        gap = math.ceil((cost / bound - 1) * 1e4 - _SLACK) / 1e4  # up, since the claim is "at most"
        return _("The cost is at most {gap} above the best possible.").format(gap=percent(gap, 2))
    if run.request.goal.verified and run.model.tuned:  # the proof is for the aim that the tuning ended on
        return _("No cheaper plan gives this calculated availability.")
    return _("No cheaper plan reaches the target.")


def older_method(run: "Run | RunEntry") -> str:
    """Empty unless the run's figures come from a method that has been corrected since."""
    if run.version not in _CORRECTED_SINCE.get(run.request.model, ()):
        return ""
    text = _(
        "Sparewell {version} made this run, and its calculated figures are kept as they were. "
        "There is now a newer, more accurate method: repeat the run with it."
    )
    return text.format(version=run.version)


def misses_goal(run: Run, headline: Headline | None = None) -> bool:
    """By the simulation where that can tell, and otherwise by the calculation."""
    goal = run.request.goal
    result = run.result
    if goal.budget is not None:
        return result.cost > goal.budget * (1 + _BUDGET_SLACK)
    if not run.model.buys_stock:
        return False  # its target is each part's, and not the system's
    if headline and headline.meets_targets is not None:
        return not headline.meets_targets
    calculated = calculated_headline(run)
    pairs = [(each.availability, each.target) for each in (*calculated.equipment, *calculated.sites)]
    pairs += [(month, goal.worst_month) for each in result.equipment for month in each.by_month if month is not None]
    return any(target is not None and value < target - _SLACK for value, target in pairs)


def goal_text(goal: Goal, unit_text: str = "") -> str:
    """What was asked, in a few words. `unit_text` is the budget as the user reads it."""
    words = []
    if goal.target is not None:
        words.append(_("Target {target}").format(target=as_typed(goal.target)))
    words += [f"{code} {as_typed(value)}" for code, value in goal.targets.items()]
    if goal.worst_month is not None:
        words.append(_("Worst month {target}").format(target=as_typed(goal.worst_month)))
    if goal.site_target is not None:
        words.append(_("Every site {target}").format(target=as_typed(goal.site_target)))
    words += [f"{code} {as_typed(value)}" for code, value in goal.site_targets.items()]
    if goal.budget is not None:
        words.append(_("Budget {budget}").format(budget=unit_text or number(goal.budget)))
    if goal.first_share is not None:
        words.append(_("First of two buys, {share}").format(share=as_typed(goal.first_share)))
    if goal.from_month is not None:
        words.append(_("Second buy"))
    if goal.locks:
        words.append(_("{count:,} locked").format(count=len(goal.locks)))
    return ", ".join(words)


def curve_chart(run: Run, headline: Headline | None = None) -> Chart | None:
    """The first series is the curve, point for point; the second is this plan."""
    result = run.result
    goal = run.request.goal
    if not result.curve or result.availability is None:
        return None
    costs = [point.cost for point in result.curve]
    # A rule for ordering sets its target for each part, so it is neither the best for its cost nor on this scale.
    label = _("Best plan for each cost") if run.model.buys_stock else _("Other stock levels")
    series = [
        Series(label, costs, [point.availability for point in result.curve], "line-points"),
        Series(_("This plan"), [result.cost], [result.availability], "highlight"),
    ]
    if headline and headline.refuted and headline.simulated is not None:
        series[1] = replace(series[1], label=_("As calculated"), draw="points")
        series.append(Series(_("This plan, simulated"), [result.cost], [headline.simulated], "highlight"))
    if goal.target is not None and run.model.buys_stock:
        span = [min(*costs, result.cost), max(*costs, result.cost)]
        series.append(Series(_("Target"), span, [goal.target] * 2, "reference"))
    return Chart(
        _("Availability against cost"), Field(run.unit.label, "cost", unit=run.unit), availability_field(), series
    )


def monthly_chart(run: Run, headline: Headline | None = None) -> Chart | None:
    """The first series is that of the leading figure."""
    if chart := two_buys.monthly_chart(run, headline):
        return chart
    result = run.result
    goal = run.request.goal
    lines = []
    simulated = headline is not None and headline.is_simulated and bool(headline.by_month)
    if headline and simulated:
        lines.append((_("Simulated"), headline.by_month))
    if result.by_month:
        own = [(each.code, each.by_month) for each in result.equipment if len(result.equipment) > 1 and each.by_month]
        label = _("All systems") if own else _("This plan")
        lines += [(_("As calculated") if simulated else label, result.by_month), *own]
    if not lines:
        return None
    count = max(len(values) for _label, values in lines)
    series = [
        Series(label, list(range(len(values))), values, "line" if count > 1 else "points") for label, values in lines
    ]
    for label, level in ((_("Target"), goal.target), (_("Target for the worst month"), goal.worst_month)):
        if level is not None and run.model.buys_stock:
            series.append(Series(label, [0, count - 1], [level] * 2, "reference"))
    return Chart(_("Availability by month"), month_field(run.calendar), availability_field(), series)


def measures(run: Run) -> Listing:
    """One row for each equipment. `MEASURES` explains the columns."""
    styles: list[tuple[Style, int]] = [("percent", 2)] * 3
    styles += [("number", 2), ("number", 1), ("number", 2), ("number", 4)]
    fields = [Field(_("Equipment")), Field(_("Systems (mean)"), "number", 1)]
    fields += [Field(_(label), *style) for label, style in zip(MEASURES, styles, strict=True)]
    rows: list[list[Cell]] = [
        [e.code, e.systems, e.availability, e.supply, e.inherent, e.backorders, e.mctbf_days, e.mldt_days, e.emf]
        for e in run.result.equipment
    ]
    systems = sum(each.systems for each in run.result.equipment)
    total: list[Cell] = [_("All systems"), systems, run.result.availability, None, None, run.result.backorders]
    total += [None] * (len(fields) - len(total))
    return Listing(_("Measures"), fields, rows, total if len(rows) > 1 else None)
