"""What a long list saves in steps and in effort, against the same list taken in full."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.control import Control
from solvers.network import evaluate, solve
from solvers.network.evaluation.evaluator import Evaluator
from solvers.network.model import build
from solvers.network.model.build import Network
from solvers.network.model.calendar import Calendar
from solvers.network.subproblems import effort
from solvers.network.subproblems.relaxation import Engine
from solvers.plan import Goal, Options
from tests.builders import fleet_of, generated, generated_parts

LINES = 750


@pytest.mark.parametrize("target", [0.7, 0.9])
def test_monthly_steps_give_the_figures_of_six_a_month(target, monkeypatch):
    fleet = fleet_of(generated(LINES))
    monthly = solve("time-phased", fleet, Goal(target, curve=False), Options(), Control())
    assert len(Calendar(Network("time-phased", fleet)).steps.day) < 60
    monkeypatch.setattr(build, "_LONG_LIST", np.inf)
    fine = evaluate("time-phased", fleet, monthly.stock, Options(), Control())
    assert monthly.availability == pytest.approx(fine.availability, abs=1e-4)
    assert monthly.by_month[12:] == pytest.approx(fine.by_month[12:], abs=1e-3)


def test_a_long_list_that_one_part_dominates_keeps_its_short_steps():
    parts = generated_parts(LINES, 1)
    parts.append({**parts[0], "lcn": "Z", "nsn": None, "failures_per_million_hours": 1e4})
    network = Network("time-phased", fleet_of(generated(LINES, parts=parts)))
    assert network.long
    assert np.diff(Calendar(network).steps.day).max() < 11


@pytest.mark.parametrize("model", ["oasis", "time-phased"])
def test_the_light_effort_loses_under_a_tenth_of_a_percent(model, monkeypatch):
    fleet = fleet_of(generated(LINES, seed=3))
    goal = Goal(0.9)
    light = solve(model, fleet, goal, Options(), Control())
    assert Engine(Evaluator(Network(model, fleet), Options())).efforts.thorough.light
    monkeypatch.setattr(effort, "_MANY_CELLS", np.inf)
    goal = replace(goal, curve=False)
    assert light.cost < 1.001 * solve(model, fleet, goal, Options(), Control()).cost
    for point in light.curve[5::11]:
        full = solve(model, fleet, replace(goal, target=point.availability), Options(), Control())
        assert point.cost < 1.01 * full.cost
