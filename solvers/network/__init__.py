"""The network engine: `time-phased`, `oasis` and `steady`. docs/development/engine.md gives the method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.control import Control
from solvers.fleet import Fleet, Floats, Ints, Stock
from solvers.network.compiling import warm_up
from solvers.network.evaluation.evaluator import Evaluator
from solvers.network.evaluation.figures import result_of
from solvers.network.goals.answer import least_answer
from solvers.network.goals.budget import BudgetSearch
from solvers.network.goals.constraints import Constraints
from solvers.network.goals.curve import curve
from solvers.network.goals.requirements import required_windows
from solvers.network.goals.target import TargetSearch
from solvers.network.model.build import Network
from solvers.network.model.calendar import Calendar
from solvers.network.model.families import components
from solvers.network.subproblems.relaxation import Engine
from solvers.plan import CurvePoint, Goal, Options, Result

__all__ = ["curve_of", "estimator", "evaluate", "family_values", "solve", "warm_up"]

_SEARCH_SHARE = 0.55  # of the progress bar, where a curve follows


def evaluate(model: str, fleet: Fleet, stock: Stock, options: Options, control: Control) -> Result:
    return result_of(Evaluator(Network(model, fleet), options), stock, control)[0]


def estimator(model: str, fleet: Fleet, base: Result, options: Options) -> Callable[[Stock], float]:
    """A quick availability for plans near `base`: its exact figure, plus the change seen in longer steps."""
    network = Network(model, fleet)
    evaluator = Evaluator(network, options, Calendar(network, rough=True))

    def rough(stock: Stock) -> float:
        return evaluator.outcome(network.cell_stock(stock), Control()).mean

    offset = (base.availability or 0.0) - rough(base.stock)
    return lambda stock: min(max(rough(stock) + offset, 0.0), 1.0)


def solve(model: str, fleet: Fleet, goal: Goal, options: Options, control: Control) -> Result:
    engine = Engine(Evaluator(Network(model, fleet, goal.locks), options))
    searching = control.part(0.0, _SEARCH_SHARE if goal.curve else 1.0)
    if goal.budget is None:
        stock, multipliers, bound = _reach_targets(engine, goal, options, searching)
    else:
        answer = BudgetSearch(engine, goal.budget, searching).run()
        stock = engine.network.full_stock(answer.outcome.stock)
        multipliers = answer.multipliers
        bound = answer.lower_bound
    result, outcome = result_of(engine.evaluator, stock, control)
    result = replace(result, lower_bound=bound, multipliers=tuple(multipliers.tolist()))
    if goal.curve:
        points = curve(engine, outcome, _multiplier_of(result), control.part(_SEARCH_SHARE, 1.0))
        result = replace(result, curve=points)
    control.report(1.0)
    return result


def curve_of(
    model: str, fleet: Fleet, result: Result, goal: Goal, options: Options, control: Control
) -> tuple[CurvePoint, ...]:
    """The curve that `solve` left out, through the plan that it found."""
    engine = Engine(Evaluator(Network(model, fleet, goal.locks), options))
    outcome = engine.evaluator.outcome(engine.network.cell_stock(result.stock), control)
    return curve(engine, outcome, _multiplier_of(result), control)


def _multiplier_of(result: Result) -> float:
    """θ over all equipment; a guess where the result has none."""
    return float(np.sum(result.multipliers)) or (result.cost + 1) / (result.backorders + 1)


def family_values(
    model: str, fleet: Fleet, availability: Floats, multipliers: Floats, options: Options, control: Control
) -> tuple[Ints, Floats, Floats]:
    """Each item's family; and each family's least cost + θ·systems waiting that the search finds, and that cost.

    Rates are frozen at `availability`. It and θ are by equipment.
    """
    engine = Engine(Evaluator(Network(model, fleet), options))
    constraints = Constraints.of_means(engine)
    frozen = constraints.rescaled(engine.evaluator.ample(), availability[constraints.scope])
    search = constraints.search(frozen, engine.efforts.thorough, control)
    plan = search.perturb(search.deepen(search.solve(multipliers[constraints.scope], None)))
    family = np.zeros(len(fleet.items), np.int64)
    spans = engine.network.layout.families
    family[engine.network.item_order] = np.repeat(np.arange(len(spans)), spans["item_end"] - spans["item"])
    return family, plan.values, plan.totals[:, 0]


def _reach_targets(
    engine: Engine, goal: Goal, options: Options, control: Control
) -> tuple[Stock, Floats, float | None]:
    """The stock, the multipliers and the bound. Equipment that share nothing are solved apart, each as if alone."""
    network = engine.network
    fleet = network.fleet
    owner, item = np.array([(part.equipment, part.item) for part in fleet.parts]).T
    item_owner = owner[[each.part for each in fleet.items]]
    group = components(len(fleet.equipment), owner, item_owner[item])
    if fleet.shops or goal.site_target is not None or goal.site_targets:
        group[:] = 0
    count = int(group.max()) + 1
    stock = network.floor.copy()
    multipliers = np.zeros(len(fleet.equipment))
    bounds = []
    for number in range(count):
        chosen = group[item_owner] == number
        if not chosen.any():
            continue
        part = engine
        if not chosen.all():
            part = Engine(Evaluator(Network(network.model, fleet, goal.locks, chosen), options, engine.calendar))
        step = control.part(number / count, (number + 1) / count)
        required = required_windows(part, goal, np.flatnonzero(group == number).tolist())
        answer = TargetSearch(part, required, step).run() if required else least_answer(part, step)
        stock[chosen] = part.network.full_stock(answer.outcome.stock)[chosen]
        multipliers += answer.multipliers * (group == number)
        bounds.append(answer.lower_bound)
    return stock, multipliers, None if None in bounds else sum(bound or 0.0 for bound in bounds)
