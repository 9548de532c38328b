"""Tuning, with formulas that are wrong on purpose. The truth is a chain whose availability is known exactly."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.control import Control
from solvers.fleet import Deployment, Site
from solvers.plan import EquipmentResult, Goal, OutOfReach, Result, SiteResult
from solvers.simulation import Settings, simulate
from solvers.verification import measure, precision, tune
from solvers.verification.tuning import MOST_ROUNDS, TUNING_SEED
from tests.solvers.simulation.fleets import base, part, with_sites

SETTLED = Settings(warm_up_days=400.0)
REPAIR_DAYS = 100.0
PER_DAY = 0.004


def exact(systems, spares):
    rates = [PER_DAY * min(systems, systems + spares - out) for out in range(systems + spares)]
    weights = np.cumprod([1.0, *(rate * REPAIR_DAYS / (out + 1) for out, rate in enumerate(rates))])
    return 1 - weights @ np.maximum(np.arange(len(weights)) - spares, 0) / weights.sum() / systems


class Formulas:
    """Each site is an equipment of its own, whose downtime they take for `error` times what it is."""

    def __init__(self, sizes, error, most=1000):
        self.sizes, self.error, self.most, self.goals = sizes, error, most, []
        one = base([part(PER_DAY, equipment=at) for at in range(len(sizes))], repair_days=REPAIR_DAYS)
        one = replace(one, equipment=tuple(replace(one.equipment[0], code=f"E{at}") for at in range(len(sizes))))
        sites = [Site(f"S{at}", 0) for at in range(len(sizes))]
        self.fleet = with_sites(one, sites, [Deployment(at, at, 0.0, size) for at, size in enumerate(sizes)])

    def calculated(self, at, spares):
        return 1 - self.error * (1 - exact(self.sizes[at], spares))

    def solve(self, goal, _control):
        self.goals.append(goal)
        units = []
        for at in range(len(self.sizes)):
            asked = [goal.targets.get(f"E{at}", goal.target), goal.site_targets.get(f"S{at}"), goal.worst_month]
            aim = max(each or 0 for each in asked)
            if self.calculated(at, self.most) < aim:
                raise OutOfReach(self.calculated(at, self.most))
            units.append(next(spares for spares in range(1000) if self.calculated(at, spares) >= aim))
        given = list(enumerate(map(self.calculated, range(len(units)), units)))
        stock = np.diag(units)
        return Result(
            stock,
            float(sum(units)),
            given[0][1],
            equipment=tuple(EquipmentResult(f"E{at}", 1, up, 1, 0, None, None, (up,) * 36) for at, up in given),
            sites=tuple(SiteResult(f"S{at}", 1, up) for at, up in given),
        )

    def tuned(self, goal):
        tuned = tune(self.fleet, goal, self.solve, SETTLED, Control(threads=1))
        return tuned, [
            exact(size, units) for size, units in zip(self.sizes, tuned.result.stock.diagonal(), strict=True)
        ]


@pytest.mark.parametrize("error", [0.5, 1.0, 1.8])
def test_a_plan_meets_its_target_without_overbuying_however_the_formulas_err(error):
    formulas = Formulas([200], error)
    tuned, (true,) = formulas.tuned(Goal(0.9))
    assert 0.9 <= true <= 0.907
    assert tuned.rounds <= 3
    assert [goal.curve for goal in formulas.goals] == [False] * tuned.rounds
    assert np.array_equal(formulas.solve(tuned.goal, None).stock, tuned.result.stock)


def test_each_equipment_and_site_is_tuned_to_its_own_target():
    goal = Goal(0.8, targets={"E1": 0.95}, site_target=0.85, site_targets={"S2": 0.9}, curve=False)
    _tuned, true = Formulas([150, 150, 150], 1.5).tuned(goal)
    assert true == pytest.approx([0.854, 0.954, 0.904], abs=0.004)


def test_the_worst_month_is_tuned_where_it_binds():
    _tuned, (true,) = Formulas([200], 0.6).tuned(Goal(0.8, worst_month=0.9, curve=False))
    assert 0.9 <= true <= 0.912


@pytest.mark.parametrize("error", [0.4, 1.0, 2.0])
@pytest.mark.parametrize("target", [0.8, 0.9, 0.935])
def test_a_tiny_fleet_gets_the_least_stock_that_passes(error, target):
    """One system gets 71.4%, 94.6% and 99.3% from 0, 1 and 2 spares."""
    tuned, _true = Formulas([1], error).tuned(Goal(target, curve=False))
    assert tuned.result.cost == 1


def test_a_plan_between_one_that_falls_short_and_one_that_overbuys_is_found():
    formulas = Formulas([1], 1.0)
    formulas.calculated = lambda _at, spares: (0.905, 0.95, 0.97)[min(spares, 2)]
    tuned, _true = formulas.tuned(Goal(0.9, curve=False))
    assert tuned.rounds >= 3
    assert tuned.result.cost == 1


def test_the_margin_never_costs_a_coarse_step(monkeypatch):
    monkeypatch.setattr("solvers.verification.tuning.PRECISION", 0.15)
    tuned, _true = Formulas([2], 1.0).tuned(Goal(exact(2, 1) - 0.0015, curve=False))
    assert tuned.result.cost == 1


def test_an_aim_out_of_reach_is_lowered_and_a_target_out_of_reach_is_refused():
    formulas = Formulas([200], 1.0, most=56)
    ceiling = exact(200, 56)
    assert formulas.tuned(Goal(ceiling - 0.001, curve=False))[0].result.cost == 56
    with pytest.raises(OutOfReach):
        formulas.tuned(Goal(ceiling + 0.001))
    assert formulas.goals[-1].targets == {"E0": ceiling + 0.001}


def test_where_only_the_formulas_reach_the_target_the_nearest_plan_is_given():
    formulas = Formulas([200], 0.5, most=50)
    tuned, (true,) = formulas.tuned(Goal(0.9, curve=False))
    assert exact(200, 50) - 0.01 < true < 0.9
    assert len(formulas.goals) <= MOST_ROUNDS
    assert tuned.rounds > 1


def test_rough_targets_elsewhere_never_force_a_purchase():
    """The formulas are far too sure of a site that passes easily."""
    formulas = Formulas([200, 1], 1.8)
    calculated = formulas.calculated
    formulas.calculated = lambda at, spares: calculated(at, spares) if at == 0 else 0.9999 + 1e-5 * spares
    tuned, _true = formulas.tuned(Goal(targets={"E0": 0.9, "E1": 0.5}, curve=False))
    assert max(goal.targets["E1"] for goal in formulas.goals) <= 0.503
    assert tuned.result.stock[1, 1] == 0


def test_tuning_has_a_seed_of_its_own(monkeypatch):
    seeds = set()
    monkeypatch.setattr(precision, "simulate", lambda *given: seeds.add(given[2].seed) or simulate(*given))
    Formulas([1], 1.0).tuned(Goal(0.5, curve=False))
    assert seeds == {TUNING_SEED} != {Settings().seed}


def test_replications_are_taken_until_the_interval_is_narrow_or_more_would_be_slow(monkeypatch):
    fleet = Formulas([2], 1.0).fleet

    def measured():
        return measure(fleet, fleet.on_hand, SETTLED, lambda outcome: outcome.fleet.half_width / 0.004, Control())

    full = measured()
    assert 0.003 < full.outcome.fleet.half_width <= 0.0046
    assert not full.hurried
    monkeypatch.setattr(precision, "EFFORT", 2000.0)
    hurried = measured()
    assert hurried.hurried
    assert 8 <= hurried.replications < 200
