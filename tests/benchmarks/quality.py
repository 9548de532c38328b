"""How far plans lie above the best possible: `python -m tests.benchmarks.quality`.

Flat lists have a proved bound. Otherwise every family is searched exhaustively at the plan's θ, with availability
held at the plan's own, and the gap is what the plan costs above the bound that those minima give.
"""

import numpy as np

from solvers import network
from solvers.control import Control
from solvers.network.evaluation.evaluator import Evaluator
from solvers.network.goals.constraints import Constraints
from solvers.network.master.multipliers import Aim, scale
from solvers.network.model.build import Network
from solvers.network.subproblems.effort import Effort
from solvers.network.subproblems.relaxation import Engine
from solvers.network.subproblems.trials import BRISK
from solvers.plan import Goal, Options
from tests.builders import fleet_of, generated

FINE = Effort(nodes=16, patience=BRISK, turns=12, light=False)
MOST_WORK = 30_000_000  # pipelines evaluated for one family


def exhaustive_gap(model, fleet, result):
    """The gap, and how many families were too large to finish; those count at the best value found."""
    engine = Engine(Evaluator(Network(model, fleet), Options()))
    control = Control()
    constraints = Constraints.of_means(engine)
    stock = engine.network.cell_stock(result.stock)
    search = constraints.search(engine.evaluator.outcome(stock, control).conditions, FINE, control)
    limit = search.measure(stock, np.ones(1)).backorders
    plan = search.perturb(scale(search, Aim.target(limit).violation, constraints.first_multipliers(limit), stock, 0.0))
    price = np.append(1.0, plan.multipliers)
    least = search.least_values(plan)
    deep = np.flatnonzero(engine.deep).tolist()
    values = plan.values
    found = control.map(lambda family: search.within(plan, family, values[family], 0.0, MOST_WORK)[0], deep)
    for family, plans in zip(deep, found, strict=True):
        least[family] = (plans[1] @ price).min(initial=values[family]) if plans else values[family]
    return result.cost / (least.sum() - plan.multipliers @ limit) - 1, found.count(None), len(deep)


def main():
    print("| model | list | gap at 80% | 90% | 95% | families not finished |\n|---|---|--:|--:|--:|--:|")
    cases = [(model, lines, ("flat",)) for model in ("steady", "oasis") for lines in (200, 1000, 10_000)]
    cases += [("time-phased", 200, flags) for flags in (("flat",), ("flat", "uneven", "late"))]
    cases += [(model, 200, ()) for model in ("steady", "oasis", "time-phased")]
    for model, lines, flags in cases:
        fleet, gaps, unfinished, families = fleet_of(generated(lines, **dict.fromkeys(flags, True))), [], 0, 0
        for target in (0.8, 0.9, 0.95):
            result = network.solve(model, fleet, Goal(target=target, curve=False), Options(), Control())
            if result.lower_bound and "flat" in flags:
                gaps.append(f"{result.cost / result.lower_bound - 1:.3%} proved")
            else:
                gap, left, count = exhaustive_gap(model, fleet, result)
                gaps.append(f"{gap:.3%}")
                unfinished, families = unfinished + left, families + count
        left = f"{unfinished} of {families}" if families else ""
        print(
            f"| `{model}` | {lines:,} lines, {', '.join(flags) or 'deep'} | {' | '.join(gaps)} | {left} |", flush=True
        )


if __name__ == "__main__":
    main()
