"""The public Python interface; docs/development/python.md describes it. Everything else is internal."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from app import runs, simulation
from app.cli.main import main
from app.common.problems import InputError
from app.importing.plan_file import read_dated_plan
from app.models import DEFAULT_MODEL
from app.projects.project import Project
from app.results.json_keys import run_json
from app.runs import store
from app.runs.arguments import checked, number_or_none, options_from, path_from, switch_from, targets_from
from app.runs.forecast import with_forecast
from solvers.control import Control
from solvers.plan import Goal

__all__ = ["InputError", "evaluate", "main", "solve"]


@checked
def solve(
    project: str | PathLike[str],
    *,
    target: float | None = None,
    budget: float | None = None,
    equipment_targets: Mapping[str, float] | None = None,
    worst_month: float | None = None,
    site_target: float | None = None,
    verified: bool = False,
    model: str = DEFAULT_MODEL,
    **options: Any,
) -> dict[str, Any]:
    """As `sparewell solve --json`: stores the run, and returns its keys."""
    goal = Goal(
        target=number_or_none("target", target),
        budget=number_or_none("budget", budget),
        targets=targets_from("equipment_targets", equipment_targets),
        worst_month=number_or_none("worst_month", worst_month),
        site_target=number_or_none("site_target", site_target),
        verified=switch_from("verified", verified),
    )
    chosen = options_from(options)
    with Project.open(path_from("project", project)) as opened:
        request = runs.request_for(opened, model, goal, chosen)
        run = store.save_run(opened, simulation.solve(runs.snapshot_for(opened.tables, request), request))
        return run_json(run) | simulation.simulated_keys(run)


@checked
def evaluate(
    project: str | PathLike[str], stock: str | PathLike[str], *, model: str = DEFAULT_MODEL, **options: Any
) -> dict[str, Any]:
    """As `sparewell evaluate --json`, for the plan in the file `stock`."""
    plan_file = path_from("stock", stock)
    chosen = options_from(options)
    with Project.open(path_from("project", project)) as opened:
        request = runs.request_for(opened, model, options=chosen)
        snapshot = runs.snapshot_for(opened.tables, request)
        plan, arrivals = read_dated_plan(plan_file, snapshot, request.calendar)
        run = with_forecast(runs.evaluate(snapshot, request, plan, arrivals=arrivals), Control())
        return run_json(store.save_run(opened, run))
