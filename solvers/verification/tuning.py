"""The verified solve: solve, simulate, and move each aim by what the formulas were out, until the plan passes.

Every round is simulated with one seed, so the plans meet the same failures and differ only by their stock. The
chosen plan was picked for doing well under that seed, so its caller states the result from another.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.control import Control
from solvers.fleet import Fleet
from solvers.plan import Goal, OutOfReach, Result
from solvers.simulation import Outcome, Settings
from solvers.verification.precision import measure
from solvers.verification.targets import Reading, Target, aimed_goal, read, targets_of

TUNING_SEED = 1_000_000  # past those that the window offers
MOST_ROUNDS = 7  # most plans take one to three

# These are counted in a target's margins. Tuning aims one margin above the target.
PRECISION = 0.6  # the half-width to judge by
_LEAST_SURPLUS = 0.5  # a target is safely met from here
_MOST_SURPLUS = 2.0  # and overbought past here
_MOST_STEP = 5.0  # where the formulas pass an aim by more than this, it is not what holds the stock up
_LEAST_MOVE = 0.5  # lowering an aim by less is not worth a round

_ROUGH_SHARE = 0.25  # far from its aim, a figure need only be known to this share of the distance
_MOST_DROP = 0.15  # of an aim in one round: more than the formulas are ever out
_LEAST_DOWNTIME = 1e-9
_ROUND_SHARE = 0.4  # of the progress bar that is left
_SOLVING_SHARE = 0.7  # of a round's progress

Solve = Callable[[Goal, Control], Result]


@dataclass(frozen=True, eq=False)
class Tuned:
    result: Result
    goal: Goal  # with the aims at which the formulas gave it
    rounds: int


@dataclass(frozen=True, eq=False)
class _Round:
    aims: list[float]
    result: Result
    readings: list[Reading]
    surplus: list[float]  # of the simulation over each target, in its margins


def tune(fleet: Fleet, goal: Goal, solve: Solve, settings: Settings, control: Control) -> Tuned:
    """The cheapest plan found that meets the goal's targets in simulation or, if none does, the nearest.

    It has no curve. Raises OutOfReach only if the targets themselves are out of the formulas' reach.
    """
    targets = targets_of(fleet, goal)
    if not targets:
        return Tuned(solve(replace(goal, curve=False), control), goal, 0)
    tuner = _Tuner(fleet, goal, targets, solve, replace(settings, seed=TUNING_SEED), control)
    rounds = tuner.run()
    best = _best(rounds)
    return Tuned(best.result, aimed_goal(fleet, goal, targets, best.aims), len(rounds))


class _Tuner:
    def __init__(
        self, fleet: Fleet, goal: Goal, targets: list[Target], solve: Solve, settings: Settings, control: Control
    ) -> None:
        self.fleet = fleet
        self.goal = goal
        self.targets = targets
        self.solve = solve
        self.settings = settings
        self.control = control
        self.rounds: list[_Round] = []
        self.done = 0.0  # of the progress bar

    def run(self) -> list[_Round]:
        try:
            self._try([each.aim for each in self.targets])
        except OutOfReach:
            self._try([each.value for each in self.targets])
        aims = self._next_aims()
        for _attempt in range(MOST_ROUNDS - 1):
            if aims is None:
                break
            try:
                repeated = self._try(aims)
            except OutOfReach:
                aims = self._backed_off(aims)
                continue
            if repeated and any(min(each.surplus) >= 0 for each in self.rounds):
                break  # the steps between plans are too coarse to come nearer
            aims = self._next_aims()
        return self.rounds

    def _try(self, aims: list[float]) -> bool:
        """Adds a round. True if its plan was seen before."""
        start = self.done
        self.done += (1 - start) * _ROUND_SHARE
        step = self.control.part(start, self.done)
        result = self.solve(aimed_goal(self.fleet, self.goal, self.targets, aims), step.part(0, _SOLVING_SHARE))
        for seen in self.rounds:
            if np.array_equal(seen.result.stock, result.stock) and seen.result.arrivals == result.arrivals:
                self.rounds.append(replace(seen, aims=aims, result=result))
                return True
        readings = self._simulate(result, step.part(_SOLVING_SHARE, 1))
        surplus = [_surplus(target, own) for target, own in zip(self.targets, readings, strict=True)]
        self.rounds.append(_Round(aims, result, readings, surplus))
        return False

    def _simulate(self, result: Result, control: Control) -> list[Reading]:
        def readings(outcome: Outcome) -> list[Reading]:
            return [read(self.fleet, target, result, outcome) for target in self.targets]

        def excess(outcome: Outcome) -> float:
            return max(map(_too_wide, self.targets, readings(outcome)))

        fleet = self.fleet.with_arrivals(result.arrivals)
        return readings(measure(fleet, result.stock, self.settings, excess, control).outcome)

    def _next_aims(self) -> list[float] | None:
        """None if the last plan will do."""
        last = self.rounds[-1]
        aims = [self._next_aim(at) for at in range(len(self.targets))]
        if min(last.surplus) < _LEAST_SURPLUS:
            return aims
        none_is_tight = min(last.surplus) > _MOST_SURPLUS
        for at, target in enumerate(self.targets):
            # A target that others carry along costs nothing, however widely it is passed.
            binds = last.readings[at].calculated - last.aims[at] < _MOST_STEP * target.margin
            overbought = last.surplus[at] > _MOST_SURPLUS and (binds or none_is_tight)
            if overbought and aims[at] < last.aims[at] - _LEAST_MOVE * target.margin:
                return aims
        return None

    def _next_aim(self, at: int) -> float:
        """Downtime in the simulation is taken to stay the same multiple of that in the formulas."""
        target = self.targets[at]
        last = self.rounds[-1]
        reading = last.readings[at]
        wanted = target.aim
        if last.surplus[at] > _MOST_SURPLUS and reading.calculated - last.aims[at] > _MOST_SURPLUS * target.margin:
            wanted = target.value  # the margin alone may have cost a whole coarse step
        ratio = max(1 - reading.calculated, _LEAST_DOWNTIME) / max(1 - reading.simulated, _LEAST_DOWNTIME)
        if last.surplus[at] < _LEAST_SURPLUS:
            return 1 - ratio * (1 - wanted)
        # A target that is met never asks for more: far from it, the multiple says little.
        aim = min(max(1 - ratio * (1 - wanted), last.aims[at] - _MOST_DROP, last.aims[at] / 2), last.aims[at])
        # Going back to where a plan fell short would only find that plan again.
        short = [each.readings[at].calculated for each in self.rounds if each.surplus[at] < 0]
        floor = max((value for value in short if value < last.aims[at]), default=0.0)
        return aim if aim > floor else (floor + last.aims[at]) / 2

    def _backed_off(self, aims: list[float]) -> list[float] | None:
        """Halfway back to what the last plan reached; None if that leaves nothing to gain."""
        last = self.rounds[-1]
        reached = [min(own.calculated, aim) for own, aim in zip(last.readings, aims, strict=True)]
        steps = [(aim - own) / 2 for aim, own in zip(aims, reached, strict=True)]
        if all(step < _LEAST_MOVE * target.margin for step, target in zip(steps, self.targets, strict=True)):
            return None
        return [own + step for own, step in zip(reached, steps, strict=True)]


def _surplus(target: Target, reading: Reading) -> float:
    return (reading.simulated - target.value) / target.margin


def _too_wide(target: Target, reading: Reading) -> float:
    distance = abs(reading.simulated - target.value - target.margin)
    return reading.half_width / max(PRECISION * target.margin, _ROUGH_SHARE * distance)


def _best(rounds: list[_Round]) -> _Round:
    """The cheapest that is safe and tight; else the cheapest that passes; else the cheapest that comes nearest."""
    nearest = max(min(each.surplus) for each in rounds)
    passing = 0.0 if nearest >= 0 else nearest - _LEAST_SURPLUS
    safe = [each for each in rounds if _LEAST_SURPLUS <= min(each.surplus) <= _MOST_SURPLUS]
    return min(safe or [each for each in rounds if min(each.surplus) >= passing], key=lambda each: each.result.cost)
