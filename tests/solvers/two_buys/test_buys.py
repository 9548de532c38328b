from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from app.models import examples
from solvers.control import Control
from solvers.fleet import Arrival
from solvers.plan import Goal, Options
from solvers.simulation import Settings, simulate
from solvers.two_buys import from_review, policy, solve, stock_taking
from solvers.two_buys.buys import as_held, evaluate, learned, second_buy
from solvers.two_buys.policy import compare
from tests.app.reports.samples import edited
from tests.benchmarks.two_buys import measured
from tests.builders import fleet_of, generated, one_site

OPTIONS = Options()
MONTHLY = {"mtbf_hours": 1000.0}  # one unit a month, from ten systems


def store(parts, **equipment):
    return fleet_of(one_site(parts, hours_per_year=1200.0, **equipment))


def test_the_review_updates_a_rate_as_the_formula_says():
    fleet = store([{**MONTHLY, "rate_cv": 0.5, "demand_vmr": 2.0}, MONTHLY])
    uncertain, exact = learned(fleet, np.array([30.0, 30.0]), np.array([12.0, 12.0])).parts
    assert (uncertain.rate, uncertain.rate_cv) == pytest.approx((0.001 * 19 / 10, 19**-0.5))
    assert (exact.rate, exact.rate_cv) == (0.001, 0)


def test_the_first_buy_covers_each_part_until_its_own_delivery():
    fleet = store([{**MONTHLY, "lead_time_days": 30.0}, {**MONTHLY, "lead_time_days": 540.0}])
    first = solve(fleet, Goal(budget=60, first_share=0.8, review_month=12), OPTIONS, Control())
    assert first.cost == 48
    assert first.stock[1, 0] > first.stock[0, 0] + 10
    assert first.availability == evaluate(fleet, first.stock, OPTIONS, Control()).availability


def test_a_later_buy_is_dated_buys_nothing_that_comes_too_late_and_agrees_with_the_simulation():
    parts = [{**MONTHLY, "lead_time_days": 182.5}, {**MONTHLY, "lead_time_days": 800.0}]
    fleet = replace(store(parts), on_hand=np.array([[5], [25]]))
    result = solve(fleet, Goal(budget=20, from_month=12), OPTIONS, Control())
    assert result.arrivals == (Arrival(0, 0, 18.0, 20, bought=True),)
    assert (result.stock.tolist(), result.cost, result.by_month[:12]) == ([[5], [25]], 20, (None,) * 12)
    shorter = replace(store(parts, period_months=24.0), on_hand=fleet.on_hand)
    shifted = shorter.with_arrivals([Arrival(0, 0, 6.0, 20)])
    assert result.availability == pytest.approx(simulate(shifted, fleet.on_hand, Settings(2000)).fleet.mean, abs=0.01)


def test_overhauls_go_on_after_a_review():
    fleet = store([{**MONTHLY, "mtd_O": 100.0, "replace_every_months": 10.0}])
    later = from_review(fleet, 12)
    assert later.parts[0].rate == pytest.approx(0.002)
    assert from_review(later, 12).parts == later.parts


def test_losses_empty_the_top_shelf_first_and_the_rest_is_owed():
    fleet = fleet_of(generated(2, flat=True))
    stock = np.array([[3, 0, 0, 2], [3, 0, 0, 1]])
    held, owed = as_held(fleet, stock, np.array([15.0, 19.0]), 12)
    assert (held.on_hand.tolist(), owed.tolist()) == ([[0, 0, 0, 1], [0, 0, 0, 0]], [0, 4])


@pytest.mark.parametrize(("budget", "units"), [(3, 3), (30, 30)])
def test_the_second_buy_keeps_to_the_money_left(budget, units):
    goal = Goal(budget=budget, from_month=12)
    later = second_buy(store([MONTHLY]), np.array([[5]]), np.array([12.0]), goal, [100.0], OPTIONS, Control())
    assert sum(each.quantity for each in later) == units


def test_two_buys_beat_one_across_four_echelons():
    found = measured(lines=40, rate_cv=1.0, futures=14)
    assert found.gain.mean > found.gain.half_width
    assert found.two.availability - found.one.availability == pytest.approx(found.gain.mean)
    assert found.two.by_money > found.one.by_money
    assert found.two.cost <= found.one.cost * 1.001


def test_unlucky_futures_do_not_lift_two_buys_to_the_ceiling():
    """One buy is down 20% in the few futures and 10% in the many; two buys leave a quarter of it in each."""

    def lived(*means):
        return tuple(SimpleNamespace(fleet=SimpleNamespace(mean=mean)) for mean in means)

    gain = policy._gain(lived(0.975, 0.925), lived(0.9, 0.7), *lived(0.9))
    assert (gain.mean, gain.half_width) == pytest.approx((0.075, 0.0), abs=1e-9)


def test_stock_is_moved_to_where_it_is_needed_and_none_is_made():
    fleet = fleet_of(generated(3, flat=True))
    parts = tuple(replace(part, rate=1e-4, rtd=(1.0, 0, 0, 0), mtd=(0, 0, 0, 1.0)) for part in fleet.parts)
    later = from_review(replace(fleet, parts=parts, on_hand=np.array([[40, 0, 0, 0]] * 3)), 12)
    placed = stock_taking.better_placed(later, OPTIONS, Control())
    assert (placed @ fleet.copies).tolist() == [40] * 3
    assert placed[:, 3].all()
    assert sum(each.units for each in stock_taking.moves(later, placed)) == 120 - placed[:, 0].sum()


def test_what_runs_out_and_what_is_left_over():
    parts = [{**MONTHLY, "lead_time_days": 365.0}] * 2
    later = from_review(replace(store(parts), on_hand=np.array([[4], [50]])), 12)
    result = evaluate(later, later.on_hand, Options(feedback=False), Control())
    (short,) = stock_taking.running_out(later, 12, result)
    assert (short.item, short.held, short.needed) == (0, 4, pytest.approx(12))
    assert stock_taking.surplus(later, result.removals).tolist() == [0, 50 - 32]  # Poisson(24): 95% lie within 32


def test_both_buys_heed_repair_shops_and_lateral_supply():
    def later(tables):
        fleet = fleet_of(tables)
        fleet = from_review(replace(fleet, on_hand=np.array([[1, 1]] * len(fleet.items))), 12)
        return fleet, solve(fleet, Goal(budget=30_000, from_month=12), OPTIONS, Control())

    example = examples.repair_capacity()[0]
    queueing = edited({**example, "parts": example["parts"][:2]}, "shops", benches=lambda _at: 1)
    lending = edited(queueing, "sites", lateral_days=lambda at: 1.0 if at else None)
    fleet, both = later(lending)
    assert later(queueing)[1].availability < both.availability < later({**lending, "shops": ()})[1].availability
    simulated = simulate(fleet.with_arrivals(both.arrivals), both.stock, Settings(400)).fleet.mean
    assert both.availability == pytest.approx(simulated, abs=0.01)

    fleet = fleet_of(edited(lending, "equipment", rate_cv=lambda _at: 0.5))
    goal = Goal(budget=100_000, first_share=0.8, review_month=12)
    first = solve(fleet, goal, OPTIONS, Control())
    found = compare(fleet, first.stock, goal, OPTIONS, Control(threads=1), futures=2)
    assert first.cost <= 80_000 < found.two.cost <= 100_000
    assert found.one.availability > simulate(fleet, first.stock, Settings(400)).fleet.mean
