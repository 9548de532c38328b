"""The question that a run's analyses put to its model."""

from dataclasses import replace

from app.models import model_named
from app.runs.run import Request, Run
from solvers.plan import Goal, Result

_JUST_BELOW = 1e-9  # so that rounding cannot put a plan below its own availability


def was_tuned(request: Request) -> bool:
    """Its plan then meets the targets in the simulation, and its calculated figures lie a little off them."""
    return request.goal.verified and request.goal.budget is None and model_named(request.model).tuned


def has_floors(goal: Goal) -> bool:
    """Whether sites or months have targets of their own."""
    return goal.worst_month is not None or goal.site_target is not None or bool(goal.site_targets)


def goal_of(run: Run, *, curve: bool = False) -> Goal:
    """The goal that gives the run's plan without a simulation, whose noise would drown a small change.

    A plan that was given with no goal stands for its own availability.
    """
    goal = run.request.goal
    asked = goal.target is not None or goal.budget is not None or goal.targets or has_floors(goal)
    if run.model.goals and not asked:
        goal = matching(run, run.result)
    elif run.solved and was_tuned(run.request):
        goal = replace(goal, **run.result.details.get("tuned_goal", {}))
    return replace(goal, curve=curve, verified=False)


def matching(run: Run, result: Result) -> Goal:
    """The target that this result just reaches."""
    each = {own.code: _just_below(own.availability) for own in result.equipment if own.systems}
    if len(each) > 1 and "targets" in run.model.goals:
        return replace(_bare(run), target=min(each.values()), targets=each)
    return replace(_bare(run), target=_just_below(result.availability or 0))


def holding(run: Run) -> Goal:
    """The run's targets or, where it had a budget, the availability that this bought."""
    goal = goal_of(run)
    return goal if goal.budget is None else replace(matching(run, run.result), locks=goal.locks)


def with_budget(run: Run, budget: float) -> Goal:
    """For the run's own buy, if that is one of two. Only locks stay: a budget is spent for the best mean."""
    goal = run.request.goal
    if goal.first_share is None:
        return replace(_bare(run), budget=budget, locks=goal.locks)
    split = replace(_bare(run), first_share=goal.first_share, review_month=goal.review_month)
    return replace(split, budget=budget / goal.first_share, locks=goal.locks)


def with_target(run: Run, target: float) -> Goal:
    """One target for all equipment. Locks, and the floors under sites and months, stay.

    Where the run was tuned, each equipment's time spent waiting is corrected in the same ratio as it was there.
    """
    asked = run.request.goal
    tuned = goal_of(run)
    targets = {}
    for own in run.result.equipment:
        before = asked.targets.get(own.code, asked.target)
        after = tuned.targets.get(own.code, tuned.target)
        ceiling = own.ceiling or own.inherent
        if before and after and before != after and max(before, target) < ceiling:
            corrected = after + (target - before) * (ceiling - after) / (ceiling - before)
            targets[own.code] = max(corrected, _JUST_BELOW)
    return replace(tuned, target=target, targets=targets, budget=None, first_share=None, review_month=None)


def _bare(run: Run) -> Goal:
    """A later buy stays one, whatever is asked of it: its stock on hand is not that of the first day."""
    goal = run.request.goal
    return Goal(curve=False, from_month=goal.from_month, placement=goal.placement)


def _just_below(availability: float) -> float:
    return max(availability - _JUST_BELOW, _JUST_BELOW)
