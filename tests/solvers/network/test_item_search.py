"""The search over one family's tree of sites, against trying every stock."""

import random
from itertools import product

import numpy as np
import pytest

from app.tables.defaults import new_tables
from solvers.control import Control
from solvers.network.evaluation.evaluator import Evaluator
from solvers.network.goals.constraints import Constraints
from solvers.network.model.build import Network
from solvers.network.subproblems.entry import DESCEND, search_families
from solvers.network.subproblems.relaxation import Engine
from solvers.network.subproblems.trials import ENDLESS
from solvers.plan import Options
from tests.builders import fleet_of, generated, generated_parts


def search_of(model, tables, control=None):
    engine = Engine(Evaluator(Network(model, fleet_of(tables)), Options()))
    return Constraints.of_means(engine).search(engine.evaluator.ample(), engine.efforts.quick, control or Control())


def forked_tree(seed, **cells):
    """One part at a depot, a middle site that also operates, and two unlike units under it."""
    rng = random.Random(seed)
    sites = [("TOP", "D", None, 1), ("MID", "O", "TOP", 2), ("A", "O", "MID", 1), ("B", "O", "MID", 2)]
    part = {"equipment": "E", "lcn": "P", "unit_price": 1.0, "lead_time_days": 60.0, "mtd_O": 20, "mtd_D": 70}
    return new_tables(
        equipment=[{"code": "E", "hours_per_year": 1000.0, "mttr_hours": 200.0, "resupply_month": 0.0}],
        echelons=[{"code": "O", "level": 1, "repair_days": 10.0}, {"code": "D", "level": 2, "repair_days": 50.0}],
        sites=[
            {"code": code, "echelon": echelon, "parent": parent, "count": count, "ship_days": rng.choice([2, 9, 25])}
            for code, echelon, parent, count in sites
        ],
        deployments=[{"equipment": "E", "site": site, "systems": rng.randint(1, 5)} for site in ("MID", "A", "B")],
        parts=[{**part, "failures_per_million_hours": rng.uniform(150, 400), **cells}],
        stock=[{"lcn": "P", "site": "A", "quantity": 2}] * (seed % 2),
    )


@pytest.mark.parametrize("cells", [{}, {"demand_vmr": 2.0}, {"quantity": 2, "needed": 1}], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_the_patient_search_finds_the_least_value_and_bounds_it_exactly(seed, cells):
    search = search_of("steady", forked_tree(seed, **cells))
    low = search.layout.cells["low"]
    stocks = [low + np.array(added) for added in product(range(14), range(5), range(3), range(3))]
    totals = np.array([search.measure(stock, np.ones(1)).sums for stock in stocks])
    for theta in np.array([2.0, 5.0, 12.0, 30.0]) * (30 if "needed" in cells else 1):
        least = (totals @ [1.0, theta]).min()
        for start in (stocks[0], stocks[-1]):
            plan = search.deepen(search.measure(start, np.array([theta])))
            assert (plan.stock >= low).all()
            assert plan.values[0] == pytest.approx(least, rel=1e-9)
            assert search.least_values(search.measure(start, np.array([theta])))[0] == pytest.approx(least, rel=1e-9)


def test_a_child_is_priced_with_the_uncertainty_that_it_passes_on():
    """Otherwise the descent stops where one more unit of some child would still pay."""
    parts = [{**part, "rate_cv": 1.0} for part in generated_parts(120, 2)]
    search = search_of("time-phased", generated(120, parts=parts))
    plan = search.deepen(search.solve(np.array([1e5]), None))
    items = search.layout.items
    gain = 0.0
    for cell in items["cell"][items["use_end"] > items["use"]]:
        more = plan.stock.copy()
        more[cell] += 1
        changed = search.remeasure(more, plan, search.differing(more, plan.stock))
        gain += max(plan.values.sum() - changed.values.sum(), 0.0)
    assert gain < 2e-4 * plan.cost


def test_cancel_reaches_the_search_of_one_item():
    """On a deep tree with huge stocks, one item alone takes seconds."""

    def pipelines_evaluated(cancelled):
        control = Control()
        search = search_of("steady", forked_tree(0, failures_per_million_hours=1e6), control)
        theta = np.array([1e9])
        space = search._scratch(np.array([0]), theta, ENDLESS)
        if cancelled:
            control.cancel()
        stock = np.zeros(len(search.layout.cells), np.int64)
        problem = (search.layout, search._frozen, space, np.array([0]), theta)
        search_families(*problem, DESCEND, stock, np.zeros((0, 0), np.int64), np.zeros((1, 2)))
        assert stock.max() < 1e6
        return space.run["work"][0]

    assert pipelines_evaluated(cancelled=True) < pipelines_evaluated(cancelled=False) / 20
