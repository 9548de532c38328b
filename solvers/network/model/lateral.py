"""Lateral supply: sister sites that lend to each other are one shelf, but for the time that a loan takes.

    waiting in the pool = EBO_pool + (1 − EBO_pool / Σ EBO_i) · Σ demand_i · lateral days_i · P(X_i ≥ S_i)

Nothing above the pool changes. The members are added to a scratch record, which is then closed and read.
"""

import math
from typing import Any

from solvers.compiled import inner
from solvers.network.model.backorders import UNLIMITED
from solvers.network.model.pipeline import SHELF, clear, put_stock, tail_at
from solvers.network.model.records import REAL, record
from solvers.network.model.systems_down import LEAST_BUNCH, count_down

POOLED = record(
    shelf=SHELF,
    common_sd=REAL,  # the members' standard deviations through the site above, summed
    ebo=REAL,  # the members' own, summed
    lent=REAL,  # the share of the members' shortages that a sister can meet
)
_NONE = 1e-300


@inner
def open_pool(pool: Any) -> None:
    clear(pool.shelf.due)
    pool.shelf.stock = 0
    pool.shelf.daily = pool.shelf.bunch = pool.shelf.neighbours = 0.0
    pool.shelf.capacity = pool.shelf.full_capacity = 0.0
    pool.common_sd = pool.ebo = 0.0


@inner
def join_pool(pool: Any, member: Any, copies: float) -> None:
    due = pool.shelf.due
    own = member.due
    common = max(own.common, 0.0)
    due.mean += copies * own.mean
    # What the members have in common is added when all are in.
    due.variance += copies * (own.variance - common - own.rate_sd * own.rate_sd)
    due.rate_sd += copies * own.rate_sd
    due.rate_excess += copies * own.rate_excess
    due.buffered += copies * own.mean * own.buffered / (own.variance + _NONE)
    due.settled += copies * own.settled / (own.variance + _NONE)
    pool.common_sd += copies * math.sqrt(common)
    pool.ebo += copies * member.owed.mean
    pool.shelf.capacity += copies * member.capacity
    pool.shelf.full_capacity += copies * member.full_capacity
    pool.shelf.stock = min(pool.shelf.stock + int(copies) * min(member.stock, UNLIMITED), UNLIMITED)
    pool.shelf.daily += copies * member.daily
    pool.shelf.bunch += copies * member.daily * member.bunch
    pool.shelf.neighbours += copies * member.daily * member.neighbours


@inner
def close_pool(pool: Any, rules: Any) -> None:
    shelf = pool.shelf
    due = shelf.due
    due.variance += pool.common_sd**2 + due.rate_sd**2
    due.buffered *= due.variance / (due.mean + _NONE)
    due.settled *= due.variance
    shelf.bunch /= shelf.daily + _NONE
    if shelf.bunch < LEAST_BUNCH:
        shelf.bunch = 1.0
    shelf.neighbours /= shelf.daily + _NONE
    put_stock(shelf, shelf.stock, tail_at(shelf, shelf.stock, 1, rules), rules)
    count_down(shelf, rules)
    pool.lent = max(1 - shelf.owed.mean / (pool.ebo + _NONE), 0.0)


@inner
def borrow(member: Any, pool: Any, lateral_days: float) -> None:
    """Set the member's `down`: its share of the pool's queue, and the loans on their way to it."""
    shelf = pool.shelf
    share = member.daily / shelf.daily if shelf.daily > 0 else member.owed.mean / (pool.ebo + _NONE)
    queued = shelf.down * min(pool.ebo / (shelf.owed.mean + _NONE), 1.0)
    member.down = share * queued + pool.lent * member.daily * lateral_days * _stopping_share(member)


@inner
def _stopping_share(member: Any) -> float:
    """Systems that find the shelf empty, for each unit asked of it."""
    p_short = member.p_above + member.p_equal
    if member.bunch <= 1 or member.stock >= UNLIMITED:
        return float(p_short)
    # Bunches are of logarithmic size, and one may run through a shelf that was not empty.
    bunches = math.log(member.bunch) / (member.bunch - 1)
    left = max(member.stock - member.due.mean, 1.0)
    runs_through = (1 - 1 / member.bunch) ** left / math.sqrt(1 + left)
    return float(max(bunches, member.bunch_stops) * (p_short + (1 - p_short) * runs_through))


@inner
def lend_among_copies(shelf: Any, pool: Any, copies: float, lateral_days: float, rules: Any) -> None:
    open_pool(pool)
    join_pool(pool, shelf, copies)
    close_pool(pool, rules)
    borrow(shelf, pool, lateral_days)
