"""What cuts in the budget lose, and which lines go first."""

import numpy as np

from app.analyses.declaration import Analysis, Figures, Job, Stored
from app.analyses.goals import has_floors, with_budget
from app.analyses.parameters import Parameter, listed
from app.analyses.points import point_for_goal, run_points
from app.analyses.wording import (
    availability,
    fault_text,
    in_points,
    item_name,
    name_text,
    part_listing,
    points_field,
    tidy,
)
from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import number, percent
from app.common.i18n import N_, _, ngettext
from solvers.control import Control
from solvers.plan import Result


def compute(job: Job, control: Control) -> Figures:
    run = job.run
    cuts = sorted(set(job.values["cuts"]))
    fleet = job.run.snapshot.fleet
    budgets = [run.result.cost * (100 - cut) / 100 for cut in cuts]
    outcomes = run_points([point_for_goal(run, with_budget(run, budget)) for budget in budgets], control)
    now = run.fleet.bought(run.result.stock)
    then = [fleet.with_arrivals(each.best.arrivals).bought(each.best.stock) if each.best else None for each in outcomes]
    moved = np.zeros(len(now), bool)
    for units in then:
        if units is not None:
            moved |= units != now
    lines = [
        {
            "name": item_name(run.snapshot, item),
            "price": float(fleet.unit_costs[item]),
            "now": int(now[item]),
            "then": [None if units is None else int(units[item]) for units in then],
        }
        for item in np.flatnonzero(moved).tolist()
    ]
    base = {"cut": 0, "budget": None, "cost": run.result.cost, "availability": run.result.availability, "fault": None}
    points = [
        {"cut": cut, "budget": budget, **each.figures(), **_downside(each.best)}
        for cut, budget, each in zip(cuts, budgets, outcomes, strict=True)
    ]
    return {"base": base | _downside(run.result), "points": points, "lines": lines}


def _downside(result: Result | None) -> Figures:
    months = [value for value in result.by_month if value is not None] if result else []
    return {"worst": min(months, default=None), "waiting": float(result.backorders) if result else None}


def findings(study: Stored) -> list[Finding]:
    return [_losses(study), _first_to_go(study)]


def _losses(study: Stored) -> Finding:
    base = study.result["base"]
    points = study.result["points"]
    rows = [base, *points]
    cuts = [row["cut"] / 100 for row in rows]
    series = [Series(_("Over the period"), cuts, [row["availability"] for row in rows], "line-points")]
    if base["worst"] is not None:
        series.append(Series(_("In the worst month"), cuts, [row["worst"] for row in rows], "line-points"))
    cut = Field(_("Cut (%)"), "percent", 0 if all(row["cut"] % 1 == 0 for row in rows) else 1)
    fields = [
        cut,
        study.cost(_("Budget")),
        study.cost(),
        availability(),
        points_field(_("Loss")),
        availability(_("In the worst month")),
        Field(_("Systems waiting for parts"), "number"),
        Field(_("Remark")),
    ]
    cells: list[list[Cell]] = [
        [
            row["cut"] / 100,
            row["budget"],
            row["cost"],
            row["availability"],
            in_points(base["availability"], row["availability"]),
            row["worst"],
            row["waiting"],
            fault_text(row["fault"], study.unit),
        ]
        for row in rows
    ]
    sentence = _("No plan fits any of these budgets; the table says why.")
    if solved := [point for point in points if point["cost"] is not None]:
        text = _("A cut of {cut}% takes availability from {before} to {after}, and saves {saving}.")
        first = solved[0]
        last = solved[-1]
        sentence = text.format(
            cut=number(first["cut"]),
            before=percent(base["availability"]),
            after=percent(first["availability"]),
            saving=study.unit.short(base["cost"] - first["cost"]),
        )
        if last is not first:
            text = _("A cut of {cut}% takes it to {after}.")
            sentence += " " + text.format(cut=number(last["cut"]), after=percent(last["availability"]))
    chart = Chart(_("Availability after each cut"), cut, availability(), series)
    notes = [_("Each cut is from this plan's cost, and the money that is left is spent in the best way.")]
    if has_floors(study.request.goal):
        notes.append(_("A budget buys the best mean availability, so the targets for sites and months no longer hold."))
    return Finding(_("What a cut loses"), sentence, [chart], [tidy(Listing(_("Each cut"), fields, cells))], notes)


def _first_to_go(study: Stored) -> Finding:
    cuts = [point["cut"] for point in study.result["points"]]

    def freed(line: Figures) -> list[float]:
        return [0 if units is None else (line["now"] - units) * line["price"] for units in line["then"]]

    def first_fall(line: Figures) -> tuple[int, float]:
        return next(((at, -amount) for at, amount in enumerate(freed(line)) if amount > 0), (len(cuts), 0))

    lines = sorted(study.result["lines"], key=first_fall)
    fields = [Field(_("Falls at a cut of (%)"), "percent", 0), study.cost(_("Freed then"))]
    fields.append(Field(_("To buy now"), "integer"))
    fields += [Field(_("To buy at −{cut}%").format(cut=number(cut)), "integer") for cut in cuts]
    rows = []
    for line in lines:
        at, amount = first_fall(line)
        fall: list[Cell] = [cuts[at] / 100, -amount] if amount else [None, None]
        rows.append((line["name"], [*fall, line["now"], *line["then"]]))
    title = _("Lines that go first")
    listing = part_listing(_("Lines that change"), fields, rows)
    if not lines or not first_fall(lines[0])[1]:
        return Finding(title, _("No line of the buy list falls."), [], [listing])
    at = first_fall(lines[0])[0]
    first = [line for line in lines if first_fall(line)[0] == at]
    text = ngettext(
        "At a cut of {cut}%, {count:,} line falls: {part}, by {amount}.",
        "At a cut of {cut}%, {count:,} lines fall. {part} frees the most: {amount}.",
        len(first),
    )
    most = study.unit.short(freed(first[0])[at])
    sentence = text.format(cut=number(cuts[at]), count=len(first), part=name_text(first[0]["name"]), amount=most)
    bars = Series(_("Freed then"), [name_text(e["name"]) for e in first], [freed(e)[at] for e in first], "bars")
    heading = _("Freed by a cut of {cut}%").format(cut=number(cuts[at]))
    return Finding(
        title, sentence, [Chart(heading, Field(_("Part")), study.cost(), [bars], horizontal=True)], [listing]
    )


ANALYSIS = Analysis(
    kind="budget",
    title=N_("Budget cuts"),
    question=N_("What would a cut in the budget lose?"),
    answer=N_("The availability that is left after each cut, and the lines of the buy list that go first."),
    parameters=(
        Parameter(
            "cuts",
            "numbers",
            N_("Cuts (%)"),
            N_("The cuts to try, in percent of this plan's cost, such as 10, 20, 30."),
            [10, 20, 30],
            (0.1, 100),
        ),
    ),
    needs=lambda run: "budget" in run.model.goals,
    compute=compute,
    findings=findings,
    subject=lambda values: listed(values["cuts"]) + "%",
)
