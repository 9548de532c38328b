"""Differences and goals, as the Results page words them."""

from app import summary
from app.formats import Unit, number
from app.i18n import _
from app.runs import Request


def cost_change(unit: Unit, change: float) -> str:
    return ("+" if change >= 0 else "−") + unit.full(abs(change))


def points_change(change: float) -> str:
    """A change of availability in percentage points, to as many places as show it."""
    points = abs(change) * 100
    if points < 0.00005:
        return _("next to no change")
    figure = number(points, 2 if points >= 0.1 else 3 if points >= 0.01 else 4)
    return _("{change} points").format(change=("+" if change > 0 else "−") + figure)


def asked(request: Request, solved: bool = True) -> str:
    goal = request.goal
    text = summary.goal_text(goal, "" if goal.budget is None else request.unit.full(goal.budget))
    if solved:
        return text
    return _("Picked or changed (from: {goal})").format(goal=text) if text else _("A given plan")
