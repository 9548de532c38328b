"""Fits on the early months, buys once, and replays the demand of the rest. It may run on a worker."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.common.i18n import _
from app.common.problems import InputError
from app.demand.predictions import Memory, as_predicted
from app.demand.span import history_months, usual_split
from app.demand.store import OPTIONS, buy, store_of
from app.demand.streams import read_streams
from app.tables.rows import Tables
from solvers.control import Control
from solvers.demand import Estimate, History, estimate, plain_estimate
from solvers.demand.forecast import forecast, surprise_of
from solvers.demand.replay import Store, quarterly_mean
from solvers.demand.shortage import shortage
from solvers.fleet import Ints
from solvers.plan import USUAL_FIRST_SHARE, USUAL_REVIEW_MONTH, Goal
from solvers.two_buys.buys import first_buy, review_multipliers, second_buy

_ONE_BUY_SHARE = 0.35  # of the progress bar
_TWO_BUYS_END = 0.6


@dataclass(frozen=True)
class Replayed:
    """Backorders are units owed, averaged over the quarters' ends."""

    method: str  # "mean", "predicted", "poisson", "plain", "two-buys" or "learned"
    cost: float
    backorders: float
    foreseen: float | None  # what the calculation expected, at the same dates
    by_month: tuple[float, ...]
    foreseen_low: float | None = None  # the 90% interval, of the learned plan alone
    foreseen_high: float | None = None


@dataclass(frozen=True)
class BackTest:
    first_month: int  # of those replayed
    fitted_months: int
    replayed_months: int
    budget: float
    plans: tuple[Replayed, ...]  # the learned one is last
    surprise: float | None = None  # None: the months learned from were too few or too coarse to measure it
    review_months: int | None = None  # from the first buy to the second
    coarse: bool = False  # most of the replayed demand was spread out from longer sums
    blank_lead_times: int = 0  # lines whose second buy came at once


def back_test(
    tables: Tables,
    memory: Memory | None = None,
    months: int | None = None,
    budget: float | None = None,
    *,
    listed_only: bool = False,
    control: Control | None = None,
) -> BackTest:
    """By default it fits on two thirds of the history, and spends what the mean demand would cost."""
    control = control or Control()
    if budget is not None and not (math.isfinite(budget) and budget >= 0):
        raise InputError(_("The budget must be a number, 0 or more."))
    months = usual_split(history_months(tables)) if months is None else months
    read = read_streams(as_predicted(tables, memory or {}), months, control.part(0, 0), listed_only=listed_only)
    past = read.history.months(0, months)
    future = read.history.months(months)
    if not future.exposure.any():
        raise InputError(_("No month is left to replay. Learn from fewer months than the history has."))
    store = store_of(read)
    mean = store.mean_stock(past, future)
    budget = round(float(mean @ store.prices), 6) if budget is None else budget
    plans = [_replayed("mean", store, mean, future)]
    estimates = _estimates(past)
    stocks = {}
    buying = control.part(0, _ONE_BUY_SHARE)
    for at, (method, fitted) in enumerate(estimates.items()):
        one = buy(store.fleet(fitted, future), budget, buying.part(at / len(estimates), (at + 1) / len(estimates)))
        stock = stocks[method] = one.stock[:, 0]
        owed, _variance = shortage(store, fitted, future, stock)
        plans.append(replace(_replayed(method, store, stock, future), foreseen=owed))
    learned = estimates["learned"]
    replayed = future.demand.shape[1]
    review = min(int(USUAL_REVIEW_MONTH), replayed // 2)
    if review:
        goal = Goal(budget=budget, first_share=USUAL_FIRST_SHARE, review_month=review)
        relearned = estimate(read.history.months(0, months + review))
        step = control.part(_ONE_BUY_SHARE, _TWO_BUYS_END)
        plans.insert(-1, _two_buys(store, learned, relearned, future, goal, step))
    surprise = surprise_of(store, past, control.part(_TWO_BUYS_END, 1))
    foreseen = forecast(store, learned, future, stocks["learned"], surprise or 0.0)
    plans[-1] = replace(plans[-1], foreseen=foreseen.mean, foreseen_low=foreseen.low, foreseen_high=foreseen.high)
    return BackTest(
        first_month=read.first_month + months,
        fitted_months=months,
        replayed_months=replayed,
        budget=budget,
        plans=tuple(plans),
        surprise=surprise,
        review_months=review or None,
        coarse=future.mostly_spread,
        blank_lead_times=sum("lead_time_days" not in tables["parts"][each.lines[0]] for each in read.streams),
    )


def _replayed(method: str, store: Store, stock: Ints, future: History) -> Replayed:
    """`stock` is by item, or as [item, month]."""
    owed = store.backorders(stock, future.demand)
    cost = round(float(stock.reshape(len(stock), -1)[:, -1] @ store.prices), 6)
    return Replayed(method, cost, quarterly_mean(owed), None, tuple(owed.tolist()))


def _two_buys(
    store: Store, fitted: Estimate, relearned: Estimate, future: History, goal: Goal, control: Control
) -> Replayed:
    """`relearned` knows the months before the review too, as a real review does."""
    assert goal.budget is not None and goal.review_month
    review = int(goal.review_month)
    fleet = store.fleet(fitted, future)
    first = first_buy(fleet, goal, OPTIONS, control.part(0, 0.5))
    lost = np.bincount(store.items, future.months(0, review).units * (1 - store.repaired)).astype(np.float64)
    rest = Goal(budget=max(goal.budget - first.cost, 0.0), from_month=review)
    known = store.fleet(relearned, future)
    multipliers = review_multipliers(known, first.stock, lost, rest, OPTIONS, control.part(0.5, 0.75))
    later = second_buy(known, first.stock, lost, rest, multipliers, OPTIONS, control.part(0.75, 1))
    held = np.repeat(first.stock, future.demand.shape[1], axis=1)
    for each in later:
        held[each.item, int(each.month) :] += each.quantity
    return replace(_replayed("two-buys", store, held, future), cost=fleet.with_arrivals(later).cost(first.stock))


def _estimates(past: History) -> dict[str, Estimate]:
    """Where only some parts have a prediction, the others go by their mean."""
    plain = plain_estimate(past)
    predicted = past.predicted > 0
    stated = (
        np.where(predicted, past.predicted, plain.rate),
        np.fmax(past.predicted_vmr, 1),
        np.fmax(past.predicted_cv, 0),
    )
    estimates = {"predicted": Estimate(*stated)} if predicted.any() else {}
    smooth = Estimate(plain.rate, np.ones(len(predicted)), np.zeros(len(predicted)))
    return estimates | {"poisson": smooth, "plain": plain, "learned": estimate(past)}
