"""When each line of a plan must be ordered, and whether that month has passed.

Only what is shown depends on today's date. No stored figure, JSON key or CSV report does.
"""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from app.common.content import Field, month_field
from app.common.i18n import _
from app.results.buy_list import BuyLine
from app.runs.run import Run
from solvers.fleet import DAYS_PER_MONTH, Fleet

SLACK = 1e-9  # months: a figure worked out from days may fall a hair short of a whole one

Batch = tuple[int, int]  # the last month in which to order, and the units


def last_order_month(fleet: Fleet, item: int, needed: float) -> int:
    return math.floor(needed - fleet.items[item].lead_time_days / DAYS_PER_MONTH + SLACK)


def batches(run: Run) -> list[list[Batch]]:
    """By item, the earliest first. Each is ordered one lead time before it is needed. The rest of a pack is in none."""
    fleet = run.fleet
    needed: list[list[tuple[float, int]]] = [[] for _item in fleet.items]
    placed = (np.maximum(run.result.stock - fleet.on_hand, 0) @ fleet.copies).tolist()
    for at, (item, fielded) in enumerate(zip(fleet.items, _first_fielded(fleet), strict=True)):
        if units := placed[at] + item.scheduled_to_buy:
            needed[at].append((item.arrives_month or fielded, units))
    for each in fleet.arrivals:
        if each.bought and each.quantity:
            needed[each.item].append((each.month, each.quantity * int(fleet.copies[each.site])))
    # A later buy's arrivals are rounded to whole months, which must not put its orders before the review.
    review = run.request.goal.from_month
    earliest = -math.inf if review is None else math.floor(review)
    return [
        sorted((int(max(last_order_month(fleet, at, month), earliest)), units) for month, units in own)
        for at, own in enumerate(needed)
    ]


def order_by(run: Run, lines: Sequence[BuyLine]) -> list[int | None]:
    """The month of each line's first order; None where it buys nothing, or has no lead time."""
    by_item = batches(run)
    months: list[int | None] = []
    for line in lines:
        timed = by_item[line.item] and "lead_time_days" in line.cells
        months.append(min(month for month, _units in by_item[line.item]) if timed else None)
    return months


def order_by_field(run: Run) -> Field:
    return month_field(run.calendar, _("Order by") if run.calendar.dated else _("Order by month"))


def months_late(run: Run, months: Sequence[int | None]) -> list[int | None]:
    """How long ago each order month was. None where it has not passed, or the project has no dates."""
    if not run.calendar.dated:
        return [None] * len(months)
    now = _this_month(run)
    return [now - month if month is not None and month < now else None for month in months]


def late_field() -> Field:
    return Field(_("Months overdue"), "integer")


def overdue_sentence(run: Run, months: Sequence[int | None]) -> str:
    """Empty unless one of these order months has passed."""
    late = [each for each in months_late(run, months) if each]
    if not late:
        return ""
    text = _(
        "Items whose order date has passed: {count:,} (the earliest was {earliest}). Unless they are on order, they "
        "will come late, and availability will at first be lower than shown. Check their lead times, and the first "
        "fielding date."
    )
    return text.format(count=len(late), earliest=run.calendar.label(_this_month(run) - max(late)))


def today() -> date:
    return date.today()


def _this_month(run: Run) -> int:
    day = today()
    return run.calendar.month_of(day.year, day.month)


def _first_fielded(fleet: Fleet) -> list[float]:
    """By item: the month of the first equipment that uses it, or 0 if none is fielded."""
    fielded = [
        min((each.month for each in fleet.deployments if each.equipment == at and each.systems), default=math.inf)
        for at in range(len(fleet.equipment))
    ]
    months = np.full(len(fleet.items), np.inf)
    np.minimum.at(months, [part.item for part in fleet.parts], [fielded[part.equipment] for part in fleet.parts])
    months[np.isinf(months)] = 0.0
    return months.tolist()
