import random
from itertools import pairwise

import numpy as np
import pytest

from solvers.control import Cancelled, Control
from solvers.network import evaluate, solve
from solvers.plan import BudgetTooSmall, Goal, Options, OutOfReach
from tests.builders import fleet_of, generated, generated_parts, one_site
from tests.programmes import mixed_programme
from tests.solvers.network.reference import moments
from tests.solvers.network.small import KINDS, every_plan, small_fleet

MODELS = ("steady", "oasis", "time-phased")
BUSY = {"mtbf_hours": 1000, "lead_time_days": 365}


def best(model, tables, options=None, threads=None, **goal):
    return solve(
        model, fleet_of(tables), Goal(**{"curve": False, **goal}), options or Options(), Control(threads=threads)
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [0, 1, 3, 7, 17, 23])
def test_small_problems_match_brute_force(model, kind, seed):
    fleet, options = small_fleet(seed, kind), Options(feedback=seed % 4 != 3)
    plans = list(every_plan(model, fleet, options, 55 if kind == "deep" else 38))
    for cost, _mean, each in random.Random(seed).sample(plans, 2):
        target = each.min() - 1e-8  # the search buys no unit that adds less than this
        found = solve(model, fleet, Goal(target=target, curve=False), options, Control(threads=1))
        assert found.cost == min(plan[0] for plan in plans if plan[2].min() >= target)
        assert min(one.availability for one in found.equipment) >= target
        assert (found.lower_bound or 0) <= found.cost
        found = solve(model, fleet, Goal(budget=cost, curve=False), options, Control(threads=1))
        assert found.availability == pytest.approx(max(plan[1] for plan in plans if plan[0] <= cost), abs=1e-7)
        assert found.cost <= cost


@pytest.mark.parametrize("model", MODELS)
def test_target_budget_curve_and_evaluation_agree(model):
    tables = generated(90, 4, uneven=True, late=True)
    found = best(model, tables, target=0.95, curve=True)
    assert 0.95 <= found.availability < 0.9502
    spent = best(model, tables, budget=found.cost)
    assert 0.999 * found.cost <= spent.cost <= found.cost
    assert spent.availability == pytest.approx(found.availability, abs=1e-4)
    slopes = [(b.availability - a.availability) / (b.cost - a.cost) for a, b in pairwise(found.curve)]
    assert len(slopes) > 15 and found.curve[0].cost == 0 and slopes[-1] > 0
    assert slopes == sorted(slopes, reverse=True)
    for plan in (found, *found.curve[::6]):
        again = evaluate(model, fleet_of(tables), plan.stock, Options(), Control())
        assert (again.cost, again.availability) == (plan.cost, plan.availability)


@pytest.mark.parametrize("model", ["oasis", "time-phased"])
def test_the_thread_count_changes_nothing(model):
    one, three = (best(model, generated(400), threads=threads, target=0.9, curve=True) for threads in (1, 3))
    assert np.array_equal(one.stock, three.stock)
    assert [(p.cost, p.availability) for p in one.curve] == [(p.cost, p.availability) for p in three.curve]


@pytest.mark.parametrize("model", ["steady", "oasis"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_flat_list_is_proved_within_half_a_percent(model, seed):
    found = best(model, generated(200, seed, flat=True), target=0.9)
    assert found.lower_bound <= found.cost < 1.005 * found.lower_bound


@pytest.mark.parametrize("model", MODELS)
def test_splitting_a_part_over_two_lcns_changes_nothing(model):
    parts = generated_parts(50, 2)
    assemblies = {part["parent_lcn"] for part in parts}
    halved = [
        {**part, "failures_per_million_hours": part["failures_per_million_hours"] / 2}
        if part["lcn"] not in assemblies
        else part
        for part in parts
    ]
    twins = [{**part, "lcn": part["lcn"] + "X"} for part in halved if part["lcn"] not in assemblies]
    whole, split = (best(model, generated(50, late=True, parts=rows), target=0.93) for rows in (parts, halved + twins))
    assert (split.cost, split.availability) == (whole.cost, pytest.approx(whole.availability, abs=1e-12))


@pytest.mark.parametrize("model", MODELS)
def test_nothing_is_bought_without_demand_or_without_a_wait(model):
    idle = best(model, one_site([{"failures_per_million_hours": 0}]), target=1.0)
    instant = best(model, one_site([{"mtbf_hours": 100}], resupply_month=0), budget=50)
    assert (idle.cost, idle.availability, instant.cost, instant.availability) == (0, 1, 0, 1)


@pytest.mark.parametrize("model", MODELS)
def test_a_free_part_is_stocked_well_but_not_without_end(model):
    found = best(model, one_site([{**BUSY, "unit_price": 0}, BUSY]), budget=5)
    assert found.cost == 5 and found.waiting[0, 0] < 1e-6 and found.stock[0, 0] < 80


@pytest.mark.parametrize("model", MODELS)
def test_a_part_repaired_on_the_spot_is_held_only_there(model):
    parts = [{"equipment": "E", "lcn": "A", "unit_price": 1, "mtbf_hours": 100, "rtd_O": 100, "mtd_O": 100}]
    found = best(model, generated(parts=parts), budget=40)
    assert found.stock.tolist() == [[0, 0, 0, 3]]


def test_a_pipeline_of_20000():
    tables = one_site([{"mtbf_hours": 5, "lead_time_days": 365}], systems=100)
    stock = best("steady", tables, target=0.95).stock[0, 0]
    assert moments(19_000, 19_000, stock)[0] <= 5 < moments(19_000, 19_000, stock - 1)[0]
    half = best("steady", tables, budget=10_000)
    mean = 20_000 * half.availability
    assert (half.cost, half.availability) == (10_000, pytest.approx(1 - moments(mean, mean, 10_000)[0] / 100))
    assert best("time-phased", tables, budget=30_000).availability == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("model", MODELS)
def test_a_target_out_of_reach_names_the_ceiling_and_its_cause(model):
    with pytest.raises(OutOfReach) as caught:
        best(model, one_site([BUSY], mttr_hours=876), target=0.95)
    assert (caught.value.ceiling, caught.value.items) == (pytest.approx(1 / 1.1), ())
    tables = one_site([BUSY, {**BUSY, "max_stock": 5}])
    with pytest.raises(OutOfReach) as caught:
        best(model, tables, target=0.95)
    most = evaluate(model, fleet_of(tables), np.array([[500], [5]]), Options(), Control())
    assert (caught.value.ceiling, caught.value.items) == (pytest.approx(most.availability, abs=1e-6), (1,))
    with pytest.raises(BudgetTooSmall):
        best(model, one_site([{**BUSY, "min_stock": 4}]), budget=3)


@pytest.mark.parametrize("model", ["oasis", "time-phased"])
def test_limits_packs_stock_on_hand_and_locks_all_hold(model):
    parts, rng = generated_parts(70, 5), random.Random(5)
    for part in parts[3:]:
        part |= rng.choice(
            [{}, {"pack_size": rng.choice([2, 10, 100])}, {"min_stock": 7}, {"max_stock": 40, "pack_size": 3}]
        )
    stock = [{"lcn": part["lcn"], "site": "DS", "quantity": 2} for part in parts[::4]]
    tables = generated(70, parts=parts, stock=stock)
    found, fleet = best(model, tables, target=0.8, locks=((1, 3, 2), (2, 0, 0)), curve=True), fleet_of(tables)
    for plan in (found, *found.curve):
        assert (plan.stock[1, 3], plan.stock[2, 0]) == (2, 0) and (plan.stock >= fleet.on_hand).all()
        total, bought = plan.stock @ fleet.copies, (plan.stock - fleet.on_hand) @ fleet.copies
        assert all(item.min_stock <= total[at] <= (item.max_stock or 1e9) for at, item in enumerate(fleet.items))
        assert not (bought % fleet.pack_sizes).any() and plan.cost == bought @ fleet.unit_costs


def test_a_floor_on_the_worst_month_is_just_met():
    tables = generated(80, uneven=True, late=True)
    plain, floored = best("time-phased", tables, target=0.9), best("time-phased", tables, target=0.9, worst_month=0.89)
    assert min(plain.by_month) < 0.89 <= min(floored.by_month) < 0.891
    assert best("time-phased", tables, target=0.9, worst_month=0.5).cost == plain.cost
    # The plain way to the same floor, a higher target, costs more.
    assert min(best("time-phased", tables, budget=floored.cost).by_month) < 0.89


@pytest.mark.parametrize("model", ["oasis", "time-phased"])
def test_each_equipment_reaches_its_own_target_and_pooling_saves(model):
    ours, theirs = generated_parts(40, 1), generated_parts(40, 1, equipment="F")
    tables = {
        "equipment": [{"code": code, "hours_per_year": 800.0} for code in "EF"],
        "deployments": [
            {"equipment": "E", "site": "BN", "systems": 16},
            {"equipment": "F", "site": "BN", "systems": 5},
        ],
    }
    unlike = [{**part, "nsn": None} for part in theirs]
    half = [
        pair[at % 2] if pair[0]["smr"].endswith("ZZ") else pair[1]
        for at, pair in enumerate(zip(theirs, unlike, strict=True))
    ]
    apart, pooled = (
        best(model, generated(parts=ours + rows, **tables), target=0.95, targets={"F": 0.97}) for rows in (unlike, half)
    )
    for found in (apart, pooled):
        assert [each.availability - target for each, target in zip(found.equipment, (0.95, 0.97), strict=True)] == [
            pytest.approx(0.001, abs=0.001)
        ] * 2
    assert pooled.cost < apart.cost


def test_common_hardware_that_ties_the_whole_list_together():
    parts = generated_parts(200, 3)
    assemblies = sorted({part["parent_lcn"] for part in parts} - {None})
    screw = {"equipment": "E", "nsn": "5305-37-999-0001", "smr": "PAFZZ", "unit_price": 3.0, "lead_time_days": 90.0}
    parts = [part for part in parts if part["parent_lcn"] or part["lcn"] in assemblies]
    screws = [{**screw, "lcn": lcn + "S", "parent_lcn": lcn, "failures_per_million_hours": 0.01} for lcn in assemblies]
    loose, tied = (best("oasis", generated(parts=rows), target=0.95) for rows in (parts, parts + screws))
    assert tied.cost == pytest.approx(loose.cost, rel=0.005)


def test_a_large_tree_of_unlike_sites_is_searched_nearly_as_well_as_a_small_one():
    """Like sites entered one by one must cost about what they cost when entered with a count."""
    sites = [{"code": "DEPOT", "echelon": "D"}]
    for above, code, echelon, count, days in (
        ("DEPOT", "GS", "H", 2, 14),
        ("GS", "DS", "F", 2, 6),
        ("DS", "BN", "O", 3, 2),
    ):
        for parent in [site["code"] for site in sites if site["code"].startswith(above)]:
            sites += [
                {"code": f"{code}{n}-{parent}", "echelon": echelon, "parent": parent, "ship_days": days}
                for n in range(count)
            ]
    fielded = [{"equipment": "E", "site": site["code"], "systems": 16} for site in sites if site["echelon"] == "O"]
    counted, listed = (
        best("oasis", generated(80, **more), target=0.95) for more in ({}, {"sites": sites, "deployments": fielded})
    )
    assert len(sites) == 19 and 0.95 * counted.cost < listed.cost < 1.002 * counted.cost


def test_an_equipment_with_one_month_in_service_is_not_overlooked():
    tables = generated(
        equipment=[
            {"code": "E", "hours_per_year": 800.0},
            {"code": "F", "hours_per_year": 800.0, "period_months": 6.5},
        ],
        deployments=[
            {"equipment": "E", "site": "BN", "systems": 9},
            {"equipment": "F", "site": "BN", "systems": 9, "month": 5.5},
        ],
        parts=[{**part, "max_stock": 500} for part in generated_parts(9, 1) + generated_parts(60, 2, equipment="F")],
    )
    assert 0.995 <= best("time-phased", tables, target=0.995).equipment[1].availability < 0.9955


def test_cancel_stops_a_solve():
    control = Control(lambda fraction: control.cancel() if fraction > 0.1 else None)
    with pytest.raises(Cancelled):
        solve("time-phased", fleet_of(generated(50)), Goal(target=0.9), Options(), control)


def test_a_target_that_the_worst_month_carries_along_costs_nothing():
    tables = generated(150, 244)
    alone = best("time-phased", tables, worst_month=0.72)
    assert alone.availability > 0.76
    assert best("time-phased", tables, target=alone.availability - 0.03, worst_month=0.72).cost < 1.003 * alone.cost


@pytest.mark.parametrize("seed", [5013, 5034])
def test_two_equipment_do_not_take_turns_at_falling_short(seed):
    """A plan for a higher target meets the lower one too, so the lower one's must not be dearer."""
    tables, _features = mixed_programme(seed)
    assert best("time-phased", tables, target=0.8).cost < best("time-phased", tables, target=0.803).cost


@pytest.mark.parametrize("scale", [1.001, 1234567.891])
def test_a_budget_a_hair_under_a_plans_cost_is_still_spent(scale):
    tables = generated(
        60, parts=[{**part, "unit_price": part["unit_price"] * scale} for part in generated_parts(60, 1)]
    )
    cost = best("steady", tables, target=0.9).cost
    spent = best("steady", tables, budget=float(np.nextafter(cost, 0)))
    assert 0.99 * cost < spent.cost <= cost
