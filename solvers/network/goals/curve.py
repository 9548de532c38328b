"""The availability–cost curve: hull plans at set levels, each started from its neighbour and evaluated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats
from solvers.hull import upper_hull
from solvers.network.evaluation.evaluator import Outcome
from solvers.network.goals.constraints import TINY, Constraints
from solvers.network.goals.reach import highest_mean
from solvers.network.master.multipliers import scale
from solvers.network.subproblems.relaxation import Engine
from solvers.plan import CurvePoint

# Shares of the way from buying nothing to the ceiling.
_LEVELS = np.array([10, 20, 30, 40, 50, 58, 65, 70, 75, 80, 84, 87, 90, 92, 94, 95.5, 97, 98, 99, 99.5, 99.9]) / 100
_FLAT = 1e-9  # a curve that rises by less has no points between its ends
# Along the curve, log θ is nearly a straight line in the log odds of availability.
_FIRST_SLOPE = 1.15
_SLOPE_RANGE = (0.5, 4.0)
_LEAST_STRIDE = 0.2  # in log odds; a shorter one says little about the slope
_MOST_CHANGE = 3.0  # in the first guess at log θ, from one point to the next
_THETA_PER_BACKORDERS = 1.3  # in logarithms
_MOST_MISS = 0.2  # in log θ: a level that is missed by more lies in a step of the hull
_TOLERANCE = 0.06  # in backorders, times the level: far down the curve a few more are a large part of what is left
_LIGHT_TOLERANCE = 0.1
_PERTURBED = 0.25  # of the families


@dataclass(frozen=True, eq=False)
class _Point:
    outcome: Outcome
    multipliers: Floats  # about the θ that gives `level`
    level: float  # the availability that was aimed at
    slope: float  # of log θ in the log odds, so far


def curve(engine: Engine, answer: Outcome, multiplier: float, control: Control) -> tuple[CurvePoint, ...]:
    """`multiplier` is about the θ at which `answer` was found."""
    constraints = Constraints.of_means(engine)
    evaluator = engine.evaluator
    weights = engine.calendar.periods[constraints.scope] * constraints.ceiling
    weights /= weights.sum()
    extremes = (False, True) if engine.network.held_back else (False,)
    ends = [constraints.extreme(weights, evaluator.ample(), control, most=most) for most in extremes]
    least, *most = control.map(lambda plan: evaluator.outcome(plan.stock, control), ends)
    top = most[0].mean if most else highest_mean(engine)
    levels = [least.mean + share * (top - least.mean) for share in _LEVELS] if top - least.mean > _FLAT else []
    done = count(1)

    def walk(stretch: Sequence[float]) -> list[Outcome]:
        point = _Point(answer, weights * multiplier, answer.mean, _FIRST_SLOPE)
        found = []
        for level in stretch:
            point = _point_at(constraints, level, point, control.part(0, 0, threads=1))
            found.append(point.outcome)
            control.report(next(done) / len(levels))
        return found

    below = [level for level in reversed(levels) if level < answer.mean]
    above = [level for level in levels if level > answer.mean]
    # A fixed split, so that the curve is the same on any number of threads.
    stretches = sorted([below[0::2], below[1::2], above[0::2], above[1::2]], key=len, reverse=True)
    found = [outcome for outcomes in control.map(walk, stretches) for outcome in outcomes]
    hull = upper_hull([least, answer, *found], cost=lambda each: each.cost, worth=lambda each: each.mean)
    return tuple(CurvePoint(each.cost, each.mean, engine.network.full_stock(each.stock)) for each in hull)


def _point_at(constraints: Constraints, level: float, near: _Point, control: Control) -> _Point:
    engine = constraints.engine
    evaluator = engine.evaluator
    ceiling = evaluator.mean(evaluator.scopes.ceiling)
    mean = near.outcome.mean
    now = constraints.of(near.outcome.availability)
    if level < mean:
        wanted = now * level / mean
    else:
        wanted = constraints.ceiling - (constraints.ceiling - now) * (ceiling - level) / (ceiling - mean)
    search = constraints.search(constraints.rescaled(near.outcome.conditions, wanted), engine.efforts.curve, control)
    limit = float(near.multipliers @ constraints.backorder_limits(wanted)) + TINY

    def violation(totals: Floats) -> float:
        return math.log((near.multipliers @ totals[1:] + TINY) / limit)

    stride = _log_odds(level, ceiling) - _log_odds(near.level, ceiling)
    guess = near.multipliers * math.exp(np.clip(near.slope * stride, -_MOST_CHANGE, _MOST_CHANGE))
    tolerance = _LIGHT_TOLERANCE if search.effort.light else _TOLERANCE
    plan = scale(search, violation, guess, near.outcome.stock, tolerance * level / ceiling)
    miss = np.clip(violation(plan.sums) * _THETA_PER_BACKORDERS, -_MOST_MISS, _MOST_MISS)
    on_level = plan.multipliers * math.exp(miss)
    slope = near.slope
    if abs(stride) > _LEAST_STRIDE:
        seen = math.log(on_level.sum() / near.multipliers.sum()) / stride
        slope = (slope + float(np.clip(seen, *_SLOPE_RANGE))) / 2
    if not search.effort.light:
        plan = search.perturb(plan, _PERTURBED)
    return _Point(evaluator.outcome(plan.stock, control), on_level, level, slope)


def _log_odds(availability: float, ceiling: float) -> float:
    return math.log(max(availability, TINY)) - math.log(max(ceiling - availability, TINY))
