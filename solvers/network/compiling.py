"""Compiling the engine's two inner loops, or loading them from the cache, before any work is timed."""

from functools import cache

from solvers.control import Control
from solvers.network.evaluation.evaluator import Evaluator
from solvers.network.goals.constraints import Constraints
from solvers.network.model.build import Network
from solvers.network.subproblems.relaxation import Engine
from solvers.plan import Options
from solvers.sample import sample_fleet
from solvers.second_core import compiling_beside


@cache
def warm_up() -> None:
    with compiling_beside(warm_up_evaluation):
        _warm_up_search()
    warm_up_evaluation()


def warm_up_evaluation() -> None:
    evaluator = _sample()
    evaluator.outcome(evaluator.network.cell_stock(evaluator.network.floor), Control())


def _warm_up_search() -> None:
    evaluator = _sample()
    constraints = Constraints.of_means(Engine(evaluator))
    constraints.extreme(constraints.ceiling, evaluator.ample(), Control(threads=1), most=False)


def _sample() -> Evaluator:
    return Evaluator(Network("steady", sample_fleet()), Options())
