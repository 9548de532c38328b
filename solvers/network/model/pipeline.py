"""The pipeline equations, for the evaluation and the search alike.

A shelf's pipeline X is the number of units due in: those in repair or on the way (W), and a share g of the
backorders of each shelf that it waits for, the site above or a child.

    mean     = W + Σ g·EBO
    variance = vmr·W + (cv·W)² + Σ [bunch·g(1−g)·EBO + g²·VBO] + covariances

One rate error drives all of these. So in `time-phased` each part carries its covariance with that error, and two
parts covary by the product of theirs. The errors of other families make the hours operated uncertain as well, by the
share `spread`, which adds (spread·W)².
"""

import math
from typing import Any

from solvers.compiled import inlined
from solvers.network.model.backorders import Tail, backorders
from solvers.network.model.records import REAL, WHOLE, record

RULES = record(
    feedback=WHOLE,  # 1: a system that is down does not fail
    poisson=WHOLE,  # 1: every variance is taken to be the mean
    finite=WHOLE,  # 1: backorders are turned into systems down as `systems_down` says; 0: one for one
    uncertain=WHOLE,  # 1: rate errors are followed from shelf to shelf
    precise=WHOLE,  # 1: there is no calendar, and `backorders` keeps every figure
    chances=WHOLE,  # 1: the chances of a shortage are wanted even where there is no stock
)
PIPELINE = record(
    mean=REAL,  # units
    variance=REAL,
    buffered=REAL,  # the part of the variance that more demand would not raise, as stock elsewhere takes it up
    common=REAL,  # its covariance with a like sister's, through the site above and apart from the rate
    rate_sd=REAL,  # its covariance with the rate's error, over that error's standard deviation
    rate_excess=REAL,  # its covariance with the factor on the rate of whatever caused each unit
    settled=REAL,  # the variance from rate errors that has long been there, times the pipeline that it arose in
)
SHELF = record(
    due=PIPELINE,
    owed=PIPELINE,  # the backorders; `buffered` and `settled` are per unit of variance here
    stock=WHOLE,
    p_above=REAL,  # P(X > S)
    p_equal=REAL,  # P(X = S)
    capacity=REAL,  # the backorders that would stop all of its systems that run; 0 where that is not heeded
    full_capacity=REAL,  # and all that are fielded
    bunch=REAL,  # variance over mean of its demand
    neighbours=REAL,  # other systems that run at the site of one that fails
    bunch_stops=REAL,  # systems stopped by the backorders of one bunch, for each unit
    down=REAL,  # the backorders that count as a system each, if their removal stops one
    daily=REAL,  # units asked of it a day; only where it lends
)
PLAIN_MOMENTS = 4  # of a stored wait, without the three that follow rate errors
ALL_MOMENTS = 7
_NO_VARIANCE = 1e-300
_RARE_WAITS = 0.28  # fitted, as the constants of `systems_down` are


@inlined
def clear(pipeline: Any) -> None:
    pipeline.mean = pipeline.variance = pipeline.buffered = pipeline.common = 0.0
    pipeline.rate_sd = pipeline.rate_excess = pipeline.settled = 0.0


@inlined
def copy(pipeline: Any, other: Any) -> None:
    pipeline.mean = other.mean
    pipeline.variance = other.variance
    pipeline.buffered = other.buffered
    pipeline.common = other.common
    pipeline.rate_sd = other.rate_sd
    pipeline.rate_excess = other.rate_excess
    pipeline.settled = other.settled


@inlined
def _add_error(pipeline: Any, rate_sd: float, rate_excess: float, settled: float) -> None:
    pipeline.variance += 2 * pipeline.rate_sd * rate_sd
    pipeline.rate_sd += rate_sd
    pipeline.rate_excess += rate_excess
    pipeline.settled += settled


@inlined
def add_under_way(pipeline: Any, term: Any, units: float, settled_units: float) -> None:
    """A term's units in repair or on the way. `settled_units` are those in windows that have long been full."""
    pipeline.mean += units
    pipeline.variance += term.vmr * units
    if term.cv > 0:
        rate_sd = term.cv * units
        pipeline.variance += rate_sd * rate_sd
        _add_error(pipeline, rate_sd, term.cv * rate_sd, (term.cv * settled_units) ** 2 * units)


@inlined
def settled_share(window: Any, day: float) -> float:
    """From 0, while a window first fills, to 1 once it has been full for as long again."""
    full_for = day - window.opening - window.days
    if full_for <= 0:
        return 0.0
    return 1.0 if full_for >= window.days else float(full_for / window.days)


@inlined
def add_queue(pipeline: Any, term: Any, share: float, queue: float, queue_variance: float) -> None:
    """A term's share of the units that wait for a bench."""
    units = share * queue
    pipeline.mean += units
    pipeline.variance += term.vmr * (1 - share) * units + share * share * queue_variance
    if term.cv > 0:
        # The shop's own variance already holds the part of this error that lengthens the whole queue.
        rate_sd = term.cv * units
        pipeline.variance += (1 - share) * rate_sd * rate_sd
        _add_error(pipeline, rate_sd, term.cv * rate_sd, 0.0)


@inlined
def add_wait(pipeline: Any, owed: Any, share: float, bunch: float, correlation: float, rules: Any) -> None:
    """A share of another shelf's backorders. `correlation` is that of the errors in the two shelves' rates."""
    variance = share * (bunch * (1 - share) * owed.mean + share * owed.variance)
    pipeline.mean += share * owed.mean
    pipeline.variance += variance
    pipeline.buffered += variance * owed.buffered
    if rules.uncertain:
        rate_sd = share * correlation * owed.rate_sd
        _add_error(pipeline, rate_sd, share * owed.rate_excess, variance * share * owed.settled)


@inlined
def add_wait_above(pipeline: Any, owed: Any, share: float, bunch: float, rules: Any) -> None:
    add_wait(pipeline, owed, share, bunch, 1.0, rules)
    pipeline.common = share * share * (owed.variance - bunch * owed.mean - owed.rate_sd * owed.rate_sd)


@inlined
def store_wait(history: Any, row: int, at: int, wait: Any) -> None:
    """Keep a wait, for the day on which it is felt. `history` is [row, wait, moment]."""
    history[row, at, 0] = wait.mean
    history[row, at, 1] = wait.variance
    history[row, at, 2] = wait.buffered
    history[row, at, 3] = wait.common
    if history.shape[2] == ALL_MOMENTS:
        history[row, at, 4] = wait.rate_sd
        history[row, at, 5] = wait.rate_excess
        history[row, at, 6] = wait.settled


@inlined
def add_stored_wait(pipeline: Any, history: Any, row: int, next_row: int, share: float, at: int) -> None:
    """As it was this share of the way from one stored day to the next."""
    pipeline.mean += (1 - share) * history[row, at, 0] + share * history[next_row, at, 0]
    pipeline.variance += (1 - share) * history[row, at, 1] + share * history[next_row, at, 1]
    pipeline.buffered += (1 - share) * history[row, at, 2] + share * history[next_row, at, 2]
    pipeline.common += (1 - share) * history[row, at, 3] + share * history[next_row, at, 3]
    if history.shape[2] == ALL_MOMENTS:
        rate_sd = (1 - share) * history[row, at, 4] + share * history[next_row, at, 4]
        rate_excess = (1 - share) * history[row, at, 5] + share * history[next_row, at, 5]
        settled = (1 - share) * history[row, at, 6] + share * history[next_row, at, 6]
        _add_error(pipeline, rate_sd, rate_excess, settled)


@inlined
def tail_at(shelf: Any, stock: int, stopping: int, rules: Any) -> Tail:
    """With no stock, P(X ≥ S) is 1. Its two parts matter only where systems wait at the shelf."""
    due = shelf.due
    if rules.poisson:
        due.variance = due.mean
    if stock == 0 and not (rules.chances and stopping):
        return Tail(due.mean, due.variance, 1.0, 0.0)
    return backorders(due.mean, due.variance, stock, rules.precise != 0)


@inlined
def put_stock(shelf: Any, stock: int, tail: Tail, rules: Any) -> None:
    """Set the shelf's backorders, as those who wait for it see them."""
    due = shelf.due
    owed = shelf.owed
    shelf.stock = stock
    shelf.p_above = tail.p_above
    shelf.p_equal = tail.p_equal
    owed.mean = tail.ebo
    owed.variance = tail.vbo
    if rules.finite or rules.uncertain:
        per_variance = 1 / (due.variance + _NO_VARIANCE)
        owed.buffered = 1 - (1 - due.buffered * per_variance) * (tail.p_above + tail.p_equal)
        lift = 1.0
        if rules.finite and stock > 0 and tail.ebo > 0:
            # A wait for another shelf is mostly nothing and sometimes long. Stock does less against that than against
            # a negative binomial with the same moments.
            from_waits = due.buffered * per_variance * (1 - due.mean * per_variance)
            lift += _RARE_WAITS * from_waits * (1 - tail.ebo / due.mean)
            owed.mean *= lift
            owed.variance *= lift
            shelf.p_above = min(tail.p_above * lift, 1 - tail.p_equal)
        if rules.uncertain:
            # The rate is linear in X, so it covaries with the backorders as X does: Cov(B, X) / Var X.
            slope = (tail.vbo + tail.ebo * (stock - due.mean + tail.ebo)) * per_variance
            owed.rate_sd = math.sqrt(lift) * slope * due.rate_sd
            owed.rate_excess = lift * slope * due.rate_excess
            owed.settled = due.settled * per_variance


@inlined
def stock_on(cell: Any, arrivals: Any, day: float) -> tuple[int, int]:
    """(1 if what the plan buys has come, else 0; the units that are there besides)."""
    here = day >= cell.bought_from or cell.bought_from == 0
    besides = 0 if here else cell.on_hand
    for at in range(cell.arrival, cell.arrival_end):
        if arrivals[at].day <= day:
            besides += arrivals[at].units
    return int(here), besides
