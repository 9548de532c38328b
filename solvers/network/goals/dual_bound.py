"""A cost that no plan reaching the target can beat: the Lagrangian dual.

A plan reaches availability A only if its backorders, at rates scaled by A, are within the limit that A allows.
So for any θ it costs at least Σ(families) min(cost + θ·B) − θ·limit. Where a family is too large to search in full,
a value below its minimum serves: that of its assemblies with every child free and never short.
"""

from dataclasses import replace

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats
from solvers.network.evaluation.evaluator import Outcome
from solvers.network.goals.constraints import Constraints
from solvers.network.subproblems.relaxation import Plan, Search

_WORK_A_FAMILY = 400_000  # pipelines evaluated
_WORK_IN_ALL = 4_000_000
_WORK_IN_A_LONG_LIST = 100_000  # where a few more exact families would hardly show
_ROUNDING = 1e-9


def lower_bound(
    constraints: Constraints, targets: Floats, multipliers: Floats, best: Outcome, control: Control
) -> float | None:
    if not constraints.engine.network.separable:
        return None
    return min(max(dual_value(constraints, targets, multipliers, best, control), 0.0), best.cost)


def dual_value(
    constraints: Constraints, targets: Floats, multipliers: Floats, near: Outcome, control: Control
) -> float:
    at_rest = replace(near.conditions, running=np.zeros_like(near.conditions.running))
    search = constraints.search(constraints.rescaled(at_rest, targets), constraints.engine.efforts.thorough, control)
    least = float(least_values(search, search.solve(multipliers, near.stock)).sum())
    return least * (1 - _ROUNDING) - float(multipliers @ constraints.backorder_limits(targets))


def least_values(search: Search, plan: Plan) -> Floats:
    """For each family, a value that none of its plans can beat; its minimum, as far as the work allows."""
    engine = search.engine
    least = search.least_values(plan)
    values = plan.values
    hard = np.flatnonzero(engine.deep | engine.network.limited[search.layout.families["item"]])
    work_left = _WORK_IN_A_LONG_LIST if engine.network.long else _WORK_IN_ALL
    # The smallest come first. Once one proves too large, so would the rest.
    for family in hard[np.argsort(engine.sizes[hard], kind="stable")].tolist():
        limit = values[family] * (1 + _ROUNDING)
        found, work = search.within(plan, family, limit, 0.0, min(work_left, _WORK_A_FAMILY))
        work_left -= work
        search.control.check()
        if found:
            least[family] = (found[1] @ np.append(1.0, plan.multipliers)).min(initial=values[family])
        elif engine.deep[family] or work_left <= 0:
            break
    return least
