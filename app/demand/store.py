"""The part list as the one store in which history is replayed."""

import numpy as np

from app.checks.cells import BLANK, Problems
from app.checks.prices import read_prices
from app.checks.structure import echelon_rows
from app.common.problems import InputError, Problem
from app.demand.streams import Streams
from app.models import DEFAULT_MODEL, model_named
from solvers.control import Control
from solvers.demand.replay import Store
from solvers.fleet import Fleet, Part
from solvers.plan import Goal, Options, Result

OPTIONS = Options(feedback=False)  # logged demand came whatever the stock


def buy(fleet: Fleet, budget: float, control: Control) -> Result:
    return model_named(DEFAULT_MODEL).solve(fleet, Goal(budget=budget, curve=False), OPTIONS, control)


def store_of(read: Streams, *, needs_prices: bool = True) -> Store:
    """Without `needs_prices`, a blank price counts as the middle one."""
    rows = read.tables["parts"]
    lines = [stream.lines[0] for stream in read.streams]
    parts = [read.parts[at] for at in lines]
    _numbers, firsts, items = np.unique([part.item for part in parts], return_index=True, return_inverse=True)
    prices = np.full(len(firsts), np.nan)
    np.fmax.at(prices, items, read.history.price)
    prices[items[[not part.stocked for part in parts]]] = 0.0
    blank = np.isnan(prices)
    if needs_prices and blank.any():
        raise InputError(_price_faults(read, [lines[at] for at in firsts[blank]]))
    prices[blank] = 1.0 if blank.all() else np.median(prices[~blank])
    lead_days = np.zeros(len(firsts))
    np.maximum.at(lead_days, items, [rows[at].get("lead_time_days", 0.0) for at in lines])
    usual_days = [row.get("repair_days", 0.0) for row in echelon_rows(Problems(read.tables)) if "code" in row]
    return Store(
        items=items,
        equipment=np.array([part.equipment for part in parts], np.int64),
        repaired=np.array([min(sum(part.mtd), 1.0) if part.stocked else 1.0 for part in parts], np.float64),
        repair_days=np.array([_mean_repair_days(part, usual_days) for part in parts], np.float64),
        prices=prices,
        lead_days=lead_days,
    )


def _price_faults(read: Streams, lines: list[int]) -> list[Problem]:
    """These lines have no price, or one with no exchange rate."""
    found = Problems(read.tables)
    rows = read.tables["parts"]
    unpriced = set(lines)
    read_prices([at in unpriced for at in range(len(rows))], found)
    for at in lines:
        if "unit_price" not in rows[at]:
            found.fault("parts", rows[at], "unit_price", BLANK)
    return found.problems


def _mean_repair_days(part: Part, usual_days: list[float]) -> float:
    days = 0.0
    for level, (share, usual) in enumerate(zip(part.mtd, usual_days, strict=False)):
        own = part.repair_days_at(level)
        days += share * (usual if own is None else own)
    return days / (sum(part.mtd) or 1.0)
