"""The verified solve. Nothing here touches the project file."""

import time
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from app import runs
from app.checks.snapshot import Snapshot
from app.common.problems import InputError
from app.models import model_named
from app.runs.request_checks import check_goal
from app.runs.run import Request, Run, in_words, lacks_curve, with_curve
from app.simulation.figures import usual_trial
from app.simulation.outlook import plan_share, with_outlook
from app.simulation.stored import NOT_SIMULATED, carried_verification, carrying
from app.simulation.verify import can_verify, quick_verification
from solvers.control import Control
from solvers.plan import Goal, Result

_AIMS = "target", "targets", "worst_month", "site_target", "site_targets"  # solved for these, the plan comes again
_SOLVING_SHARE = 0.85  # of the progress bar; the rest is the simulation that states the result
_TUNING_SHARE = 0.7  # of the solving, where a curve follows


def solve(snapshot: Snapshot, request: Request, control: Control | None = None) -> Run:
    """As `runs.solve`. With `goal.verified`, the plan is tuned where its model allows, and carries its simulation."""
    control = control or Control()
    share = plan_share(request)
    return with_outlook(_solve(snapshot, request, control.part(0, share)), control.part(share, 1))


def _solve(snapshot: Snapshot, request: Request, control: Control) -> Run:
    if not request.goal.verified:
        return runs.solve(snapshot, request, control)
    from solvers.simulation import TooLarge, workload

    model = model_named(request.model)
    solving = control.part(0, _SOLVING_SHARE)
    tunes = model.tuned and request.goal.budget is None
    try:
        if model.can_simulate:
            workload(snapshot.fleet, replace(usual_trial(request), replications=1).settings())
        run, tuning = _tuned(snapshot, request, solving) if tunes else (runs.solve(snapshot, request, solving), {})
    except TooLarge as error:
        return _unchecked(runs.solve(snapshot, request, control), error.what, error.most)
    if not can_verify(run):
        return run
    with suppress(InputError):
        study = quick_verification(run, control.part(_SOLVING_SHARE, 1), tuned=tunes)
        return carrying(run, replace(study, result=study.result | tuning))
    return _unchecked(run, "memory", 0)


def simulated_keys(run: Run) -> dict[str, Any]:
    """What a verified solve adds to the JSON."""
    study = carried_verification(run)
    if study is None:
        return {}
    figures = study.result
    simulated = {name: figures[name] for name in ("availability", "half_width")}
    for name in ("equipment", "sites"):
        simulated[name] = {code: own["availability"] for code, own in figures[name].items()}
    simulated["replications"] = study.request["replications"]
    return {"simulated": simulated | {name: figures[name] for name in ("verdict", "meets_targets")}}


def _tuned(snapshot: Snapshot, request: Request, control: Control) -> tuple[Run, dict[str, Any]]:
    from solvers.simulation import warm_up
    from solvers.verification import tune

    model = model_named(request.model)

    def solve_for(goal: Goal, step: Control) -> Result:
        return model.solve(snapshot.fleet, goal, request.options, step)

    check_goal(model, request.goal, snapshot.fleet)
    model.warm_up()
    warm_up()
    tuning_share = _TUNING_SHARE if request.goal.curve else 1.0
    start = time.perf_counter()
    with in_words(snapshot, request):
        settings = usual_trial(request).settings()
        tuned = tune(snapshot.fleet, request.goal, solve_for, settings, control.part(0, tuning_share))
    aims = {name: value for name, value in asdict(tuned.goal).items() if name in _AIMS}
    result = replace(tuned.result, details={**tuned.result.details, "tuned_goal": aims})
    run = Run(request, snapshot, result)
    if lacks_curve(run):
        run = with_curve(run, control.part(tuning_share, 1))
    return replace(run, seconds=time.perf_counter() - start), {"rounds": tuned.rounds}


def _unchecked(run: Run, what: str, most: int) -> Run:
    details = {**run.result.details, NOT_SIMULATED: {"what": what, "most": most}}
    return replace(run, result=replace(run.result, details=details))
