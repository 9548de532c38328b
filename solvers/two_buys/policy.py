"""Two buys against one of the same total, each lived through the same futures with rates that are drawn anew."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.control import Control
from solvers.demand.history import ratio
from solvers.fleet import Arrival, Fleet, Floats, Ints, Stock
from solvers.hit_rate import operating_hours, units_held
from solvers.plan import Goal, Options
from solvers.simulation import Estimate, Outcome, Settings, observe, simulate, workload
from solvers.simulation.statistics import half_width
from solvers.two_buys.buys import evaluate, learned, plain_solve, review_multipliers, second_buy
from solvers.two_buys.review_day import overhaul_rates

# Each future takes a solve, so a long list gets fewer. Its many parts also make each future more like the others.
_LINES_IN_ALL = 2400
_FEWEST_FUTURES = 6
_MOST_FUTURES = 40
# One buy needs no solve in a future, so its level is taken from many more. Two buys leave a share of its downtime.
_FAILURES_IN_ALL = 4_000_000
_MOST_REPLICATIONS = 2000
_ONE_BUY_SHARE = 0.1  # of the progress bar


@dataclass(frozen=True)
class Fared:
    """Means over the futures."""

    availability: float
    backorders: float  # systems waiting
    cost: float
    by_item: float | None  # this and the next two as in `HitRate`
    by_money: float | None
    unused_value: float
    by_month: tuple[float | None, ...]
    equipment: dict[str, float]  # availability, by code
    sites: dict[str, float]
    half_width: float = 0.0  # of the 95% interval of `availability`


@dataclass(frozen=True)
class Policies:
    two: Fared
    one: Fared
    gain: Estimate  # in availability
    futures: int


def compare(
    fleet: Fleet, first: Stock, goal: Goal, options: Options, control: Control, futures: int | None = None
) -> Policies:
    """`first` is the first buy's stock, and `goal` the one that it was bought for. Raises TooLarge."""
    assert goal.budget is not None and goal.review_month
    review = goal.review_month
    futures = futures or min(max(_LINES_IN_ALL // len(fleet.parts), _FEWEST_FUTURES), _MOST_FUTURES)
    whole = Goal(budget=goal.budget, locks=goal.locks, curve=False)
    one = plain_solve(fleet, whole, options, control.part(0, _ONE_BUY_SHARE))
    rest = Goal(budget=max(goal.budget - fleet.cost(first), 0.0), from_month=review)
    expected, scheduled = removals_until(fleet, first, review, options, control.part(_ONE_BUY_SHARE, _ONE_BUY_SHARE))
    done: list[int] = []

    def at_review(settings: Settings, step: Control) -> tuple[Fleet, Floats]:
        seen = observe(fleet, first, review, settings, step)
        return learned(fleet, np.maximum(seen.removals[0] - scheduled, 0.0), expected - scheduled), seen.condemned[0]

    # One future more prices the units that are owed in all the others, and spares each a second solve.
    step = control.part(_ONE_BUY_SHARE, _ONE_BUY_SHARE)
    typical, lost = at_review(Settings(1, 0, options.feedback, lives=True), step)
    multipliers = review_multipliers(typical, first, lost, rest, options, step)

    def live(seed: int) -> tuple[Outcome, Outcome, tuple[Arrival, ...]]:
        step = Control(threads=1)
        step.flag = control.flag
        settings = Settings(1, seed, options.feedback, lives=True)
        known, lost = at_review(settings, step)
        later = second_buy(known, first, lost, rest, multipliers, options, step)
        with_two = simulate(fleet, first, settings, step, later=[later])
        with_one = simulate(fleet, one.stock, settings, step)
        done.append(seed)
        control.report(_ONE_BUY_SHARE + (1 - _ONE_BUY_SHARE) * len(done) / futures)
        return with_two, with_one, later

    twos, ones, laters = zip(*control.map(live, range(1, futures + 1)), strict=True)
    fleets = [fleet.with_arrivals(later) for later in laters]
    cost = float(np.mean([each.cost(first) for each in fleets]))
    two = _fared(fleet, twos, np.array([units_held(each, first) for each in fleets]), cost)
    once = _fared(fleet, ones, np.tile(units_held(fleet, one.stock), (futures, 1)), one.cost)
    settings = Settings(1, 0, options.feedback, lives=True)
    replications = min(max(int(_FAILURES_IN_ALL / workload(fleet, settings)), futures), _MOST_REPLICATIONS)
    surer = simulate(fleet, one.stock, replace(settings, replications=replications), control.part(1, 1))
    gain = _gain(twos, ones, surer)
    return Policies(
        two=_levelled(two, once, surer, fleet, gain.half_width or 0.0),
        one=_levelled(once, once, surer, fleet, 0.0),
        gain=gain,
        futures=futures,
    )


def removals_until(
    fleet: Fleet, stock: Stock, month: float, options: Options, control: Control
) -> tuple[Floats, Floats]:
    """By item: all the removals that a plan expects before a month, and the overhauls among them."""
    cut = tuple(replace(each, period_months=min(each.period_months, month)) for each in fleet.equipment)
    removals = evaluate(replace(fleet, equipment=cut), stock, options, control).removals
    assert removals is not None
    items = [part.item for part in fleet.parts]
    hours = np.array([operating_hours(fleet, at, 0.0, each.period_months) for at, each in enumerate(cut)])
    hours = hours[[part.equipment for part in fleet.parts]]
    overhauls = np.bincount(items, overhaul_rates(fleet, 0.0, month) * hours, len(removals)).astype(np.float64)
    failures = np.bincount(items, hours * [part.rate for part in fleet.parts], len(removals))
    return removals, removals * ratio(overhauls, overhauls + failures)


def _fared(fleet: Fleet, outcomes: tuple[Outcome, ...], held: Ints, cost: float) -> Fared:
    """`held` is [future, item]."""
    removed = np.array([each.demand for each in outcomes])
    value = float((held @ fleet.unit_costs).mean())
    unused = float((np.maximum(held - removed, 0) @ fleet.unit_costs).mean())
    months = zip(*(each.fleet.by_month for each in outcomes), strict=True)
    equipment = zip(fleet.equipment, zip(*(each.equipment for each in outcomes), strict=True), strict=True)
    return Fared(
        availability=float(np.mean([each.fleet.mean for each in outcomes])),
        backorders=float(np.mean([each.backorders for each in outcomes])),
        cost=cost,
        by_item=float((removed[held > 0] > 0).mean()) if held.any() else None,
        by_money=1 - unused / value if value else None,
        unused_value=unused,
        by_month=tuple(None if None in own else float(np.mean(own)) for own in months),
        equipment={each.code: float(np.mean([e.mean for e in own if e])) for each, own in equipment if own[0]},
        sites={
            fleet.sites[site].code: float(np.mean([each.sites[site].mean for each in outcomes]))
            for site in outcomes[0].sites
        },
    )


def _levelled(own: Fared, once: Fared, surer: Outcome, fleet: Fleet, gain_width: float) -> Fared:
    """With its downtime scaled by as much as the few futures were luckier for one buy than the many.

    A shift by that much would overshoot: a second buy makes good most of a bad future, and little of a kind one.
    """

    def moved(value: float, few: float, many: float) -> float:
        return max(1 - _scaled(1 - value, 1 - few, 1 - many), 0.0)

    months = zip(own.by_month, once.by_month, surer.fleet.by_month, strict=True)
    equipment = {each.code: e.mean for each, e in zip(fleet.equipment, surer.equipment, strict=True) if e}
    sites = {fleet.sites[site].code: each.mean for site, each in surer.sites.items()}
    return replace(
        own,
        availability=moved(own.availability, once.availability, surer.fleet.mean),
        half_width=math.hypot(surer.fleet.half_width or 0.0, gain_width),
        backorders=_scaled(own.backorders, once.backorders, surer.backorders),
        by_month=tuple(None if value is None else moved(value, few or 0.0, many or 0.0) for value, few, many in months),
        equipment={code: moved(value, once.equipment[code], equipment[code]) for code, value in own.equipment.items()},
        sites={code: moved(value, once.sites[code], sites[code]) for code, value in own.sites.items()},
    )


def _scaled(value: float, few: float, many: float) -> float:
    """A ratio estimate. Where the few futures had no downtime to compare with, that of the many is added."""
    return value * many / few if few > 0 else value + many


def _gain(twos: tuple[Outcome, ...], ones: tuple[Outcome, ...], surer: Outcome) -> Estimate:
    """The ratio's interval comes from what it leaves unexplained in each future."""
    two = np.array([1 - each.fleet.mean for each in twos])
    one = np.array([1 - each.fleet.mean for each in ones])
    down = 1 - surer.fleet.mean
    few = float(one.mean())
    unexplained = (two - one * two.mean() / few) * down / few if few > 0 else two
    width = half_width(np.array(unexplained.std(ddof=1)), len(two))
    return Estimate(down - _scaled(float(two.mean()), few, down), float(width))
