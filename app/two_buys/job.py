"""What a review starts from. It is read on the project's thread, and needs no mathematics."""

from dataclasses import dataclass

from app.common.i18n import _
from app.common.problems import InputError, Problem
from app.demand.predictions import SETTING, Memory
from app.demand.span import history_span
from app.models import DEFAULT_MODEL
from app.projects.project import Project
from app.results.two_buys import reserve
from app.runs import record, store
from app.runs.run import Request, Run, request_for
from app.runs.two_buys import REVIEW
from app.tables.rows import Tables
from solvers.plan import Goal


@dataclass(frozen=True, eq=False)
class Job:
    tables: Tables
    memory: Memory | None
    plan: Run  # the one that was bought
    month: int  # the first that the history does not cover
    request: Request  # of the second buy


def review_job(project: Project, budget: float | None = None) -> Job:
    """Without a budget, it spends what the plan's own left over. Raises InputError for what is missing."""
    tables = project.tables
    month = history_span(tables).stop
    if not month:
        text = _("A review needs the demand since fielding. Import the issue log first.")
        raise InputError([Problem(text, table="history")])
    plan = plan_bought(project, month)
    if not has_new_stock(tables, plan):
        text = _(
            "A review needs the stock that is held now, with the units in repair. Import it first. "
            "If you have, mark the plan that was bought for approval: it is now run {run}."
        ).format(run=plan.id)
        raise InputError([Problem(text, table="stock")])
    if budget is None and plan.request.goal.budget is None:
        raise InputError(_("The plan had no budget, so say how much there is for the second buy."))
    goal = Goal(budget=reserve(plan) if budget is None else budget, from_month=float(month), curve=False)
    return Job(
        tables, project.setting(SETTING), plan, month, request_for(project, goal=goal, options=plan.request.options)
    )


def plan_bought(project: Project, month: int) -> Run:
    """The plan for approval or, if that is a buy of this very review, the plan that it followed."""
    plan = store.load_run(project, record.record_id(project))
    while (plan.request.goal.from_month or 0) >= month:
        earlier = [each.id for each in store.list_runs(project) if (each.request.goal.from_month or 0) < month]
        if not earlier:
            raise InputError(_("A review needs the plan that was bought. Calculate it, and mark it for approval."))
        followed = plan.result.details.get(REVIEW, {}).get("plan")
        plan = store.load_run(project, followed if followed in earlier else earlier[-1])
    if plan.request.model != DEFAULT_MODEL:
        raise InputError(_("Only a plan of the time-phased model can be reviewed. Mark one for approval."))
    if plan.request.currency != project.currency:
        raise InputError(_("The plan is in another currency than the project is now. Change the currency back first."))
    return plan


def has_new_stock(tables: Tables, plan: Run) -> bool:
    """Whether the stock on hand has been entered afresh since the plan was made."""

    def rows(own: Tables) -> list[tuple[object, ...]]:
        return [tuple(row.get(name) for name in ("lcn", "site", "month", "quantity")) for row in own["stock"]]

    return bool(tables["stock"]) and rows(tables) != rows(plan.snapshot.tables)
