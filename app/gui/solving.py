"""What the window asks of the models, and how it has them solve. Nothing here touches a widget."""

from contextlib import suppress
from dataclasses import replace

from app import runs
from app.checks.snapshot import Snapshot
from app.common.problems import InputError
from app.models import model_named
from app.projects.project import Project
from app.runs import store
from app.runs.run import Request, Run
from solvers.control import Control


def latest_run(project: Project) -> store.RunEntry | None:
    """A damaged list of runs must not keep the user from the data."""
    with suppress(InputError):
        return next(reversed(store.list_runs(project)), None)
    return None


def opening_request(project: Project) -> Request:
    """What Calculate starts with: the latest run's question, without what belonged to that plan alone."""
    if latest := latest_run(project):
        goal = replace(latest.request.goal, locks=(), from_month=None, placement={})
        return carried_over(replace(latest.request, goal=goal), project)
    if project.tables["groups"] and not project.tables["parts"]:
        return runs.request_for(project, "group")
    return runs.request_for(project)


def carried_over(request: Request, project: Project) -> Request:
    """The same question of the project as it now is. A budget in another currency would be misread, so it goes."""
    goal = request.goal
    if request.options.resource == "money" and request.currency != project.currency:
        goal = replace(goal, budget=None, first_share=None, review_month=None)
    return runs.request_for(project, request.model, goal, request.options)


def solve_plan_first(snapshot: Snapshot, request: Request, control: Control, *, verified: bool) -> Run:
    """The run asks for a curve, but comes without it where the model can add it afterwards."""
    from app import simulation

    model = model_named(request.model)
    goal = replace(request.goal, verified=verified and "verified" in model.goals, curve=True)
    plan_first = replace(goal, curve=model.curve is None)
    run = simulation.solve(snapshot, replace(request, goal=plan_first), control)
    return replace(run, request=replace(request, goal=goal))


def with_fingerprint(run: Run, fingerprint: str) -> Run:
    """Fills the run's cached property, which spares the window's thread from hashing the tables again."""
    vars(run)["fingerprint"] = fingerprint
    return run


def unpacked(stored: store.Record) -> Run:
    return with_fingerprint(store.unpack_run(stored), stored["fingerprint"])


def same_plan(one: Run | None, other: Run | None) -> bool:
    """True also where one has since been renamed, or given its curve."""
    return bool(one and other and one.result.stock is other.result.stock and one.id == other.id)
