"""The cost of each target."""

import math

from app.analyses.declaration import Analysis, Figures, Job, Stored
from app.analyses.goals import has_floors, with_target
from app.analyses.parameters import MOST_VALUES, Parameter
from app.analyses.points import point_for_goal, run_points
from app.analyses.wording import availability, fault_text, tidy
from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import number
from app.common.i18n import N_, _
from app.common.problems import InputError
from app.models.wording import as_typed
from solvers.control import Control


def compute(job: Job, control: Control) -> Figures:
    run = job.run
    step = job.values["step"]
    low, high = sorted((job.values["low"], job.values["high"]))
    steps = math.ceil((high - low) / step - 1e-9)
    if steps >= MOST_VALUES:
        raise InputError(_("That makes more than {limit} targets. Take a larger step.").format(limit=MOST_VALUES))
    targets = [round(min(low + at * step, high) / 100, 10) for at in range(steps + 1)]
    outcomes = run_points([point_for_goal(run, with_target(run, target)) for target in targets], control)
    points = [{"target": target, **each.figures()} for target, each in zip(targets, outcomes, strict=True)]
    return {"points": points, "cost": run.result.cost, "target": run.request.goal.target or run.result.availability}


def findings(study: Stored) -> list[Finding]:
    points = study.result["points"]
    short = study.unit.short
    solved = [point for point in points if point["cost"] is not None]
    sentences = []
    if solved:
        low = solved[0]
        high = solved[-1]
        text = _("A target of {low} costs {low_cost}, and one of {high} costs {high_cost}.")
        costs = {"low_cost": short(low["cost"]), "high_cost": short(high["cost"])}
        sentences.append(text.format(low=as_typed(low["target"]), high=as_typed(high["target"]), **costs))
    if failed := next((point for point in points if point["fault"]), None):
        sentences.append(_("No plan reaches {target} or more.").format(target=as_typed(failed["target"])))
    target = Field(_("Target (%)"), "percent")
    series = [
        Series(
            _("Best plan"), [point["target"] for point in points], [point["cost"] for point in points], "line-points"
        ),
        Series(_("This plan"), [study.result["target"]], [study.result["cost"]], "highlight"),
    ]
    rows: list[list[Cell]] = []
    for before, point in zip([None, *points], points, strict=False):
        more = None
        if before and None not in (before["cost"], point["cost"]):
            more = point["cost"] - before["cost"]
        rows.append(
            [point["target"], point["cost"], more, point["availability"], fault_text(point["fault"], study.unit)]
        )
    fields = [target, study.cost(), study.cost(_("More than the row above")), availability(), Field(_("Remark"))]
    title = _("Cost of each target")
    listing = tidy(Listing(_("Each target"), fields, rows))
    notes = []
    if has_floors(study.request.goal):
        notes.append(_("The run's targets for sites and months hold at every row, so a lower target may save nothing."))
    return [Finding(title, " ".join(sentences), [Chart(title, target, study.cost(), series)], [listing], notes)]


ANALYSIS = Analysis(
    kind="targets",
    title=N_("Cost of each target"),
    question=N_("What would a lower or a higher target cost?"),
    answer=N_("The cost of every target in a range, and the price of each step up."),
    parameters=(
        Parameter("low", "number", N_("From (%)"), N_("The lowest target, in percent, such as 70."), 70, (1, 99.99)),
        Parameter("high", "number", N_("To (%)"), N_("The highest target, in percent, such as 99."), 99, (1, 99.99)),
        Parameter(
            "step",
            "number",
            N_("Step (percentage points)"),
            N_("The gap between two targets, such as 1. With thousands of parts, 5 is much quicker."),
            1,
            (0.01, 99),
        ),
    ),
    needs=lambda run: "target" in run.model.goals,
    solves_again=True,
    compute=compute,
    findings=findings,
    subject=lambda values: f"{number(values['low'])}–{number(values['high'])}%",
)
