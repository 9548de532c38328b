"""Stored runs side by side."""

from app.analyses.comparison import compare, comparison_findings
from app.analyses.declaration import Analysis, Figures, Job, Stored, has_parts
from app.analyses.parameters import Choices, Context, Parameter, Values
from app.common.content import Finding
from app.common.formatting import percent
from app.common.i18n import N_, _
from app.common.problems import InputError
from app.models import model_named
from app.runs import store
from solvers.control import Control


def run_name(run_id: int | None, label: str = "") -> str:
    if run_id is None:
        return _("Run not stored")
    return " ".join([_("Run {run}").format(run=run_id), label]).strip()


def other_runs(context: Context, _values: Values) -> Choices:
    """Newest first."""
    return [
        (e.id, f"{run_name(e.id, e.label)} · {e.request.unit.short(e.cost)} · {percent(e.availability)}")
        for e in reversed(context.runs)
        if e.availability is not None and e.id != (context.run and context.run.id)
    ]


def compute(job: Job, control: Control) -> Figures:
    runs = [job.run]
    for run_id in sorted(job.values["runs"]):
        control.check()
        runs.append(store.unpack_run(job.records[run_id]))
        if (unit := runs[-1].unit.symbol) != job.run.unit.symbol:
            text = _("Run {run} counts its cost in {unit}, and the run on show in {own}. Leave it out.")
            raise InputError(text.format(run=run_id, unit=unit, own=job.run.unit.symbol))
        if runs[-1].request.goal.from_month != job.run.request.goal.from_month:
            text = _("Run {run} and the run on show are buys for different months. Leave it out.")
            raise InputError(text.format(run=run_id))
    sides = [
        {"run": run.id, "label": run.label, "cost": run.result.cost, "availability": run.result.availability}
        for run in runs
    ]
    models = sorted({run.request.model for run in runs})
    return {"sides": sides, "models": models, **compare([(run.snapshot, run.result) for run in runs])}


def findings(study: Stored) -> list[Finding]:
    notes = []
    if len(models := study.result["models"]) > 1:
        text = _("Each availability is by the run's own model ({models}), so the same stock may be rated differently.")
        notes.append(text.format(models=", ".join(_(model_named(name).title) for name in models)))
    return comparison_findings(study, [run_name(side["run"], side["label"]) for side in study.result["sides"]], notes)


ANALYSIS = Analysis(
    kind="runs",
    title=N_("Comparison of runs"),
    question=N_("How do other runs differ from this one?"),
    answer=N_("Their costs and curves side by side, and the differences by part and site."),
    parameters=(
        Parameter(
            "runs",
            "several",
            N_("Other runs"),
            N_("Tick the runs to compare with the one on show. If there is none, calculate another first."),
            choices=other_runs,
            holds="runs",
        ),
    ),
    needs=has_parts,
    compute=compute,
    findings=findings,
    subject=lambda values: ", ".join(map(run_name, sorted(values["runs"]))),
)
