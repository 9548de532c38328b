"""The Lagrangian relaxation: for given multipliers, each family's own best plan. Threads and scratch space."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.evaluation.evaluator import COST_DIGITS, Conditions, Evaluator
from solvers.network.model.lateral import POOLED
from solvers.network.model.redundancy import HOLES
from solvers.network.subproblems import scratch
from solvers.network.subproblems.effort import Effort, efforts_for
from solvers.network.subproblems.entry import (
    BOUND,
    DESCEND,
    ENUMERATE,
    GUESS,
    MEASURE,
    NEIGHBOURS,
    PERTURB,
    search_families,
)
from solvers.network.subproblems.freezing import finite_families, freeze, portions_of
from solvers.network.subproblems.quadrature import AvailabilityWindow, Timing
from solvers.network.subproblems.scratch import Moments, Work
from solvers.network.subproblems.trials import ENDLESS, PATIENT

_FREE = 1e-9  # of θ: what the search charges for a free part, so that it stops where a unit adds nothing
_LEAST_MULTIPLIER = 1e-3  # times the least price: nothing is worth buying
_MOST_MULTIPLIER = 1e9  # times the highest price: all that helps is
_MOST_PLANS = 1500  # kept for one family
_LEAST_PERTURBED = 20  # families
_NODES_A_TASK = 1000  # fewer are not worth a thread
_TASKS_A_THREAD = 4  # so that none waits long for the last
_NO_PLANS = np.zeros((0, 0), np.int64)


@dataclass(frozen=True, eq=False)
class Plan:
    stock: Ints  # by cell
    totals: Floats  # [family, cost and then the systems waiting in each window]
    multipliers: Floats  # for which it was found

    @cached_property
    def sums(self) -> Floats:
        return self.totals.sum(axis=0)

    @property
    def cost(self) -> float:
        return round(float(self.sums[0]), COST_DIGITS)

    @property
    def backorders(self) -> Floats:
        return self.sums[1:]

    @property
    def values(self) -> Floats:
        """Each family's cost + θ·backorders."""
        return self.totals @ np.append(1.0, self.multipliers)


class Engine:
    """What all searches of one network share. Threads may share it: at worst, two work out the same nodes."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.network = evaluator.network
        self.calendar = evaluator.calendar
        self.timing = Timing(self.network, self.calendar, evaluator.scopes)
        self.finite = finite_families(evaluator)
        layout = self.network.layout
        families = layout.families
        self.sizes = families["cell_end"] - families["cell"]
        self.term_counts = np.bincount(self.network.cell_family[self.network.term_cell], minlength=len(families))
        self.deep = families["item_end"] - families["item"] > 1
        prices = layout.items["price"]
        priced = prices[prices > 0] if prices.any() else np.ones(1)
        self.multiplier_range = (float(priced.min()) * _LEAST_MULTIPLIER, float(priced.max()) * _MOST_MULTIPLIER)
        self.efforts = efforts_for(self.network, self.finite)
        self.nodes = cache(self.timing.nodes)
        self.portions = cache(lambda windows: portions_of(evaluator, windows))


class Search:
    """Under fixed conditions, and with the backorders of the given windows priced."""

    def __init__(
        self,
        engine: Engine,
        windows: tuple[AvailabilityWindow, ...],
        conditions: Conditions,
        effort: Effort,
        control: Control,
    ) -> None:
        self.engine = engine
        self.windows = windows
        self.effort = effort
        self.conditions = conditions
        self.control = control
        self.layout = engine.network.layout
        nodes = engine.nodes(windows, effort.nodes)
        portions = engine.portions(windows)
        self._frozen = freeze(engine.evaluator, conditions, engine.timing.shift, nodes, portions, engine.finite)
        self._all = np.arange(len(engine.sizes))

    def measure(self, stock: Ints, multipliers: Floats) -> Plan:
        return self._run(MEASURE, multipliers, stock, None, self._all)

    def remeasure(self, stock: Ints, plan: Plan, families: Ints) -> Plan:
        """`stock` differs from the plan's in these families alone."""
        return self._run(MEASURE, plan.multipliers, stock, plan.totals, families)

    def solve(self, multipliers: Floats, start: Ints | None) -> Plan:
        """With no `start`, from a guess."""
        if start is None:
            return self._run(GUESS, multipliers, self.layout.cells["low"], None, self._all)
        return self._run(DESCEND, multipliers, start, None, self._all)

    def resolve(self, multipliers: Floats, plan: Plan, families: Ints, dearest: float = math.inf) -> Plan:
        """The other families stay as they are, and so do the assemblies and children dearer than `dearest`."""
        return self._run(DESCEND, multipliers, plan.stock, plan.totals, families, dearest)

    def perturb(self, plan: Plan, share: float = 1.0) -> Plan:
        """Shake this share of the families that have children, the dearest first."""
        deep = np.flatnonzero(self.engine.deep)
        count = max(math.ceil(share * len(deep)), _LEAST_PERTURBED)
        chosen = deep[np.argsort(-plan.values[deep], kind="stable")[:count]]
        return self._run(PERTURB, plan.multipliers, plan.stock, plan.totals, np.sort(chosen))

    def deepen(self, plan: Plan) -> Plan:
        """Look further from each quantity than is worth doing at every θ."""
        return self._run(DESCEND, plan.multipliers, plan.stock, None, self._all, patience=PATIENT)

    def differing(self, one: Ints, other: Ints) -> Ints:
        """The families in which two stocks differ."""
        return np.unique(self.engine.network.cell_family[one != other])

    def least_values(self, plan: Plan) -> Floats:
        """For each family, a cost + θ·backorders that none of its plans can beat."""
        return self._run(BOUND, plan.multipliers, plan.stock, None, self._all, patience=ENDLESS).totals[:, 0]

    def neighbours(self, plan: Plan, families: Ints) -> list[tuple[int, Ints, Floats]]:
        """(family, plans, totals) for each."""

        def work(chosen: Ints) -> list[tuple[int, Ints, Floats]]:
            problem = (self.layout, self._frozen, self._scratch(chosen, plan.multipliers, self.effort.patience))
            found = []
            for at, family in enumerate(chosen.tolist()):
                plans, totals = self._sheets(family, 2 * self.engine.sizes[family])
                alone = chosen[at : at + 1]
                count = search_families(*problem, alone, plan.multipliers, NEIGHBOURS, plan.stock, plans, totals)
                found.append((family, plans[:count], totals[:count]))
            return found

        return [each for found in self.control.map(work, self._tasks(families)) for each in found]

    def within(
        self, plan: Plan, family: int, limit: float, margin: float, most_work: int
    ) -> tuple[tuple[Ints, Floats] | None, int]:
        """A family's (plans, totals) up to a value, or None if that takes too long; and the work done."""
        alone = np.array([family])
        space = self._scratch(alone, plan.multipliers, ENDLESS)
        space.run["limit"] = limit
        space.run["margin"] = margin
        space.run["most_work"] = most_work
        plans, totals = self._sheets(family, _MOST_PLANS)
        problem = (self.layout, self._frozen, space)
        count = search_families(*problem, alone, plan.multipliers, ENUMERATE, plan.stock, plans, totals)
        return (plans[:count], totals[:count]) if count >= 0 else None, int(space.run["work"][0])

    def _sheets(self, family: int, rows: int) -> tuple[Ints, Floats]:
        return np.empty((rows, self.engine.sizes[family]), np.int64), np.empty((rows, len(self.windows) + 1))

    def _run(
        self,
        mode: int,
        multipliers: Floats,
        start: Ints,
        known: Floats | None,
        families: Ints,
        dearest: float = math.inf,
        patience: int | None = None,
    ) -> Plan:
        stock = np.array(start, np.int64)
        totals = np.zeros((len(self._all), len(self.windows) + 1)) if known is None else known.copy()

        def work(chosen: Ints) -> None:
            space = self._scratch(chosen, multipliers, patience or self.effort.patience)
            space.run["dearest"] = dearest
            problem = (self.layout, self._frozen, space)
            search_families(*problem, chosen, multipliers, mode, stock, _NO_PLANS, totals)

        self.control.map(work, self._tasks(families))
        return Plan(stock, totals, multipliers)

    def _tasks(self, families: Ints) -> list[Ints]:
        load = np.cumsum(self.engine.sizes[families]) * self._frozen.counts.max()
        if not len(load):
            return []
        threads = self.control.threads
        count = min(math.ceil(load[-1] / _NODES_A_TASK), _TASKS_A_THREAD * threads) if threads > 1 else 1
        cuts = np.searchsorted(load, np.linspace(0, load[-1], max(count, 1) + 1)[1:-1])
        return [task for task in np.split(families, cuts) if len(task)]

    def _scratch(self, chosen: Ints, multipliers: Floats, patience: int) -> Work:
        engine = self.engine
        families = self.layout.families[chosen]
        nodes = int(self._frozen.counts.max())

        def most(name: str) -> int:
            return int((families[name + "_end"] - families[name]).max())

        run = np.zeros(1, scratch.RUN)
        run["rules"] = engine.evaluator.rules
        run["rules"]["precise"] = 0
        run["patience"] = patience
        run["turns"] = self.effort.turns
        run["dearest"] = math.inf
        run["markup"] = 1.0
        run["least_price"] = _FREE * max(float(multipliers.sum()), engine.multiplier_range[0])
        cells = most("cell")
        moments = Moments(
            at=np.empty((cells, nodes), scratch.NODE),
            holes=np.zeros((most("redundant"), nodes), HOLES),
            sets=engine.evaluator.sets(),
            pooled=np.zeros(1, POOLED),
            stop=self.control.flag,
        )
        return Work(
            moments=moments,
            slots=np.zeros(cells, scratch.SLOT),
            best_below=np.empty((engine.network.depth + 1, cells), np.int64),
            h=np.empty((most("link"), nodes)),
            stops=np.empty((int(engine.term_counts[chosen].max()), nodes)),
            states=np.zeros(most("item"), scratch.ITEM_STATE),
            run=run,
        )
