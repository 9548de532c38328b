"""The targets of a goal one by one, each with what the formulas and the simulation say of it."""

from dataclasses import dataclass, replace
from typing import Literal

from solvers.fleet import Fleet
from solvers.one_pool.demand import fielded
from solvers.plan import Goal, Result
from solvers.simulation import Estimate, Outcome

# Tuning aims a little above a target, so that a simulation with another seed still meets it. Near the ceiling a
# tenth of a point is dear, so the margin is a share of the room that is left there.
_MARGIN_SHARE = 0.06
_LEAST_MARGIN = 0.0003
_MOST_MARGIN = 0.003


@dataclass(frozen=True)
class Target:
    kind: Literal["equipment", "site", "month"]  # "month" is the worst month of any equipment
    index: int  # of the equipment or site
    value: float
    margin: float

    @property
    def aim(self) -> float:
        """What the simulation should give."""
        return min(self.value + self.margin, (1 + self.value) / 2)


@dataclass(frozen=True)
class Reading:
    calculated: float
    simulated: float
    half_width: float


def targets_of(fleet: Fleet, goal: Goal) -> list[Target]:
    """Equipment and sites that have no system within the period have none."""
    present = fielded(fleet)
    if goal.budget is not None or not present:
        return []
    ceilings: dict[int, float] = {}
    for each in present:
        ceilings[each.site] = min(ceilings.get(each.site, 1.0), float(fleet.ceiling[each.equipment]))
    targets = []
    for index in sorted({each.equipment for each in present}):
        value = goal.targets.get(fleet.equipment[index].code, goal.target)
        if value is not None:
            targets.append(Target("equipment", index, value, _margin(value, float(fleet.ceiling[index]))))
    for index in sorted(ceilings):
        value = goal.site_targets.get(fleet.sites[index].code, goal.site_target)
        if value is not None:
            targets.append(Target("site", index, value, _margin(value, ceilings[index])))
    if goal.worst_month is not None:
        targets.append(Target("month", 0, goal.worst_month, _margin(goal.worst_month, min(ceilings.values()))))
    return targets


def aimed_goal(fleet: Fleet, goal: Goal, targets: list[Target], aims: list[float]) -> Goal:
    """The goal with an aim in the place of each target, and no curve."""
    equipment = dict(goal.targets)
    sites = dict(goal.site_targets)
    worst_month = None
    for target, aim in zip(targets, aims, strict=True):
        if target.kind == "equipment":
            equipment[fleet.equipment[target.index].code] = aim
        elif target.kind == "site":
            sites[fleet.sites[target.index].code] = aim
        else:
            worst_month = aim
    return replace(goal, targets=equipment, site_targets=sites, worst_month=worst_month, curve=False, verified=False)


def read(fleet: Fleet, target: Target, result: Result, outcome: Outcome) -> Reading:
    if target.kind == "month":
        return _worst_month(fleet, result, outcome)
    if target.kind == "site":
        code = fleet.sites[target.index].code
        calculated = next(each.availability for each in result.sites if each.code == code)
        return _reading(calculated, outcome.sites[target.index])
    code = fleet.equipment[target.index].code
    calculated = next(each.availability for each in result.equipment if each.code == code)
    own = outcome.equipment[target.index]
    assert own, "only equipment that is fielded has a target"
    return _reading(calculated, Estimate(own.mean, own.half_width))


def _worst_month(fleet: Fleet, result: Result, outcome: Outcome) -> Reading:
    """The month in which the simulation is lowest, beside the formulas' figure for the same month."""
    calculated = {each.code: each.by_month for each in result.equipment}
    months = []
    for equipment, own in zip(fleet.equipment, outcome.equipment, strict=True):
        if own is None:
            continue
        for formula, mean, width in zip(calculated[equipment.code], own.by_month, own.month_half_width, strict=False):
            if formula is not None and mean is not None:
                months.append(_reading(formula, Estimate(mean, width)))
    return min(months, key=lambda month: month.simulated)


def _reading(calculated: float, simulated: Estimate) -> Reading:
    return Reading(calculated, simulated.mean, simulated.half_width or 0.0)


def _margin(target: float, ceiling: float) -> float:
    return min(max(_MARGIN_SHARE * (ceiling - target), _LEAST_MARGIN), _MOST_MARGIN)
