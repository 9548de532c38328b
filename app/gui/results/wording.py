"""Differences and goals, as the Results page words them."""

from app.common.formatting import Unit, number
from app.common.i18n import _
from app.models import model_named
from app.results import summary
from app.runs.run import Request

_LEAST_SHOWN_POINTS = 0.00005
_PLACES = ((0.1, 2), (0.01, 3), (0, 4))  # from so many points up, so many decimal places


def cost_change(unit: Unit, change: float) -> str:
    return ("+" if change >= 0 else "−") + unit.full(abs(change))


def points_change(change: float) -> str:
    """A change of availability in percentage points, to as many places as show it."""
    points = abs(change) * 100
    if points < _LEAST_SHOWN_POINTS:
        return _("next to no change")
    places = next(places for least, places in _PLACES if points >= least)
    figure = number(points, places)
    return _("{change} points").format(change=("+" if change > 0 else "−") + figure)


def asked(request: Request, solved: bool = True) -> str:
    goal = request.goal
    text = summary.goal_text(goal, "" if goal.budget is None else request.unit.full(goal.budget))
    if text and not model_named(request.model).buys_stock:  # else the system's lower figure would look like a miss
        text = _("{target} for each part").format(target=text)
    if solved:
        return text
    return _("Picked or changed (from: {goal})").format(goal=text) if text else _("A given plan")
