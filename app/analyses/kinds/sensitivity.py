"""One factor at several multiples of its value."""

from app.analyses.declaration import Analysis, Figures, Job, Stored, has_parts
from app.analyses.factors import FACTOR, SCOPE, factor_text
from app.analyses.goals import goal_of
from app.analyses.parameters import Parameter
from app.analyses.points import point_of, run_points
from app.analyses.scenario_changes import scaling
from app.analyses.wording import availability, change, fault_text, tidy
from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import number, percent
from app.common.i18n import N_, _
from app.models import model_named
from solvers.control import Control

VALUES = Parameter(
    "values",
    "numbers",
    N_("Multiply by"),
    N_("The multiples to try, such as 0.5, 1, 2. 1 is the data as it is, and 2 is twice as much."),
    [0.5, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2],
    (0, 1000),
)


def compute(job: Job, control: Control) -> Figures:
    run = job.run
    values = job.values
    never_zero = ("fleet-size", "period") if has_parts(run) else ("fleet-size", "failure-rate")
    if 0 in values["values"] and values["factor"] in never_zero:
        raise VALUES.fault(_("{value} is too small. Enter a number above 0.").format(value=0))
    multiples = list(dict.fromkeys([1, *values["values"]]))
    tasks = [point_of(run, scaling(values["factor"], value, values["scope"])) for value in multiples]
    outcomes = dict(zip(multiples, run_points(tasks, control), strict=True))
    points = [{"value": x, "systems": outcomes[x].systems, **outcomes[x].figures()} for x in values["values"]]
    return {"base": outcomes[1].figures(), "points": points, "target": run.request.goal.target or goal_of(run).target}


def findings(study: Stored) -> list[Finding]:
    subject = factor_text(study.values["factor"], study.values["scope"])
    points = sorted({point["value"]: point for point in study.result["points"]}.values(), key=lambda p: p["value"])
    now = [] if any(point["value"] == 1 for point in points) else [{"value": 1, **study.result["base"]}]
    drawn = sorted([*points, *now], key=lambda point: point["value"])
    charts = _charts(study, drawn, Field(_("{factor}, times the present value").format(factor=subject), "number"))
    notes = []
    if study.of_groups:
        notes.append(_("Costs are for one time unit, and for all groups together."))
    elif study.values["factor"] == "fleet-size":
        notes.append(_("Each deployment is rounded to whole systems, so a small change may leave the fleet as it is."))
    return [Finding(subject, _sentence(study, points, subject), charts, [_listing(study, points)], notes)]


def _sentence(study: Stored, points: list[Figures], subject: str) -> str:
    base = study.result["base"]
    short = study.short
    solved = [point for point in points if point["cost"] is not None]
    sentences = []
    if solved:
        last = next((point for point in reversed(solved) if point["value"] != 1), solved[-1])
        words = {"factor": subject, "value": number(last["value"]), "cost": short(last["cost"])}
        if base["cost"] is None:
            sentences.append(_("{factor} ×{value}: the cost would be {cost}.").format(**words))
        elif study.request.goal.budget is not None:
            text = _("{factor} ×{value}: the budget would buy {availability} availability, against {base} now.")
            now = percent(base["availability"])
            then = percent(last["availability"])
            sentences.append(text.format(**words, availability=then, base=now))
        else:
            text = _("{factor} ×{value}: the cost would be {cost}, against {base} now.")
            sentences.append(text.format(**words, base=short(base["cost"])))
        if last["kept"] is not None:
            sentences.append(_("This plan, left as it is, would give {kept}.").format(kept=percent(last["kept"])))
        elif study.of_groups:
            sentences.append(_("This rule, left as it is, would cost {cost}.").format(cost=short(last["kept_cost"])))
    if failed := [f"×{number(point['value'])}" for point in points if point["fault"]]:
        sentences.append(_("There is no plan at {values}; the table says why.").format(values=", ".join(failed[:6])))
    return " ".join(sentences)


def _charts(study: Stored, points: list[Figures], x: Field) -> list[Chart]:
    values = [point["value"] for point in points]
    base = study.result["base"]
    by_budget = study.request.goal.budget

    def line(label: str, key: str) -> Series:
        return Series(label, values, [point[key] for point in points], "line-points")

    charts = []
    series = []
    model = model_named(study.request.model)
    now = Series(_("Now"), [1], [base["cost"]], "highlight")
    if study.of_groups:
        lines = [line(_("Best plan"), "cost"), line(_("This plan, left as it is"), "kept_cost"), now]
        return [Chart(_("Cost a time unit"), x, study.cost(), lines)]
    if by_budget is None:
        charts.append(Chart(_("What the target would cost"), x, study.cost(), [line(_("Best plan"), "cost"), now]))
    if by_budget is not None or base["kept"] is None or not model.buys_stock:
        series.append(line(_("Best plan"), "availability"))
    if base["kept"] is not None:
        series.append(line(_("This plan, left as it is"), "kept"))
        if study.result["target"] and model.buys_stock:  # a rule's target is each part's
            series.append(Series(_("Target"), [1], [study.result["target"]], "reference"))
    return [*charts, Chart(_("What the plan would give"), x, availability(), series)]


def _listing(study: Stored, points: list[Figures]) -> Listing:
    fields = [
        Field(_("Multiple"), "number", max(2, *(len(number(p["value"]).partition(".")[2]) for p in points))),
        Field(_("Units") if study.of_groups else _("Systems"), "integer"),
        study.cost(),
        Field(_("Change in cost (%)"), "percent"),
        availability(_("Best plan")),
        availability(_("This plan, left as it is")),
        study.cost(_("This plan, left as it is")),
        Field(_("Remark")),
    ]
    base = study.result["base"]["cost"]
    of_fleet = study.values["factor"] == "fleet-size"
    rows: list[list[Cell]] = [
        [
            point["value"],
            (point["systems"] or None) if of_fleet else None,
            point["cost"],
            change(point["cost"], base),
            point["availability"],
            point["kept"],
            point["kept_cost"] if study.of_groups else None,
            fault_text(point["fault"], study.unit),
        ]
        for point in points
    ]
    return tidy(Listing(_("Each multiple"), fields, rows))


ANALYSIS = Analysis(
    kind="sensitivity",
    title=N_("Sensitivity"),
    question=N_("What if one figure turns out higher or lower?"),
    answer=N_(
        "What the target would cost, and what this plan would give, at several multiples of a rate, price or time."
    ),
    parameters=(FACTOR, SCOPE, VALUES),
    solves_again=True,
    compute=compute,
    findings=findings,
    subject=lambda values: factor_text(values["factor"], values["scope"]),
)
