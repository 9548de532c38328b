"""A made-up programme whose predicted rates are wrong, and the year of demand that shows it."""

import random

import numpy as np

from app.common.i18n import _
from app.models.examples import depot_and_battalions
from app.runs.run import Run
from app.tables.defaults import new_tables
from app.tables.rows import Change, Row, Tables, adding
from solvers.hit_rate import operating_hours
from solvers.plan import USUAL_FIRST_SHARE, USUAL_REVIEW_MONTH, Goal

GOAL = Goal(budget=900_000_000.0, first_share=USUAL_FIRST_SHARE, review_month=USUAL_REVIEW_MONTH)
_PARTS = 30
_REPAIRED_EVERY = 3  # one part in so many is repaired, and is the dearer for it
_SEED = 4


def first_day() -> Tables:
    """Forty vehicles in four battalions, with rates that are design predictions."""
    draw = random.Random(_SEED)
    parts = []
    for number in range(1, _PARTS + 1):
        repaired = number % _REPAIRED_EVERY == 0
        part: Row = {
            "equipment": "E1",
            "lcn": f"A{number:02d}",
            "name": _("Part {number}").format(number=number),
            "smr": "PAODD" if repaired else "PAOZZ",
            "unit_price": draw.randint(5, 40) * (500_000.0 if repaired else 50_000.0),
            "mtbf_hours": draw.randint(6, 40) * 1000.0,
            "lead_time_days": draw.choice((90.0, 180.0, 270.0)),
        }
        parts.append(part)
    equipment = {"code": "E1", "name": _("Example system"), "hours_per_year": 2000.0, "mttr_hours": 3.0, "rate_cv": 1.0}
    return new_tables(equipment=[equipment], parts=parts, **depot_and_battalions(repair_days=60.0, ship_days=10.0))


def year_on(plan: Run) -> tuple[list[Row], list[Row]]:
    """The demand history, and the stock that it leaves of a plan for `first_day`."""
    from solvers.two_buys.buys import as_held

    fleet = plan.fleet
    draw = np.random.default_rng(_SEED)
    months = int(USUAL_REVIEW_MONTH)
    true_rates = np.array([part.rate for part in fleet.parts]) * draw.exponential(size=len(fleet.parts))
    demand = draw.poisson(true_rates[:, None] * operating_hours(fleet, 0, 0, 1), (len(true_rates), months))
    history: list[Row] = [
        {"equipment": "E1", "lcn": part.lcn, "month": month, "quantity": float(units)}
        for part, own in zip(fleet.parts, demand.tolist(), strict=True)
        for month, units in enumerate(own)
        if units or month in (0, months - 1)
    ]
    lost = demand.sum(1) * np.array([1 - sum(part.mtd) for part in fleet.parts])
    return history, plan.snapshot.stock_rows(as_held(fleet, plan.result.stock, lost, months)[0].on_hand)


def year_on_change(tables: Tables, plan: Run) -> Change:
    history, stock = year_on(plan)
    return Change(
        _("Add a year of made-up demand"), (*adding(tables, "history", history), *adding(tables, "stock", stock))
    )
