"""What a goal with two buys must hold, and the snapshot on which a later buy is made."""

from dataclasses import replace

from app.checks.snapshot import Snapshot
from app.common.formatting import number
from app.common.i18n import _
from app.common.problems import InputError, Problem
from solvers.fleet import Fleet
from solvers.plan import Goal

REVIEW = "review"  # the key in the details of a second buy that a review made


def check_two_buys(goal: Goal, fleet: Fleet) -> None:
    first = goal.first_share is not None or goal.review_month is not None
    if first and goal.from_month is not None:
        raise InputError(_("A run is either the first of two buys or a later buy. Ask for one of them."))
    if first and goal.budget is None:
        raise InputError(_("Two buys share one budget. Give a budget in place of the target."))
    if first and not 0 < (goal.first_share or 0) <= 1:
        raise InputError(_("The first buy's share of the budget must be above 0 and at most 100%, such as 80% (0.8)."))
    month = goal.review_month if first else goal.from_month
    if first or month is not None:
        end = min(each.period_months for each in fleet.equipment)
        if not 0 < (month or 0) < end:
            text = _("The review must come after first fielding and before the period ends, within {end} months.")
            raise InputError(text.format(end=number(end)))


def at_review(snapshot: Snapshot, goal: Goal) -> Snapshot:
    """For a later buy, the programme from its month on. Everything that reads the run then sees only those months."""
    if goal.from_month is None or not snapshot.fleet.parts:
        return snapshot
    from solvers.two_buys.review_day import from_review, still_scheduled

    check_two_buys(goal, snapshot.fleet)
    fleet, scheduled = still_scheduled(snapshot.fleet, snapshot.scheduled, goal.from_month)
    later = from_review(fleet, goal.from_month, goal.placement)
    texts = []
    if len(later.arrivals) < len(fleet.arrivals):
        texts.append(_("Stock that was due in before the review is not counted again: it should be on hand by now."))
    if not snapshot.on_hand.any():
        texts.append(_("There is no stock on hand, so this later buy starts from empty shelves. Import what is held."))
    warnings = (*snapshot.warnings, *(Problem(text, table="stock", blocks=False) for text in texts))
    return replace(snapshot, fleet=later, scheduled=scheduled, warnings=warnings)
