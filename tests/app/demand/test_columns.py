"""Learning beside the columns that change what a rate or a demand means."""

from types import SimpleNamespace

import numpy as np
import pytest

from app.checks.snapshot import build_snapshot
from app.common.problems import InputError
from app.demand.back_test import back_test
from app.demand.log import Logged, without_scheduled
from app.demand.rates import learn
from app.demand.span import start_warnings
from app.demand.store import store_of
from tests.app.demand.test_rates import recorded, with_all_applied

VAGUE = {"rate_cv": 5.0}  # so that the history decides


def rows(*spans):
    return [
        {"equipment": "E", "lcn": "P1", "month": month, "months": months, "quantity": float(units)}
        for month, months, units in spans
    ]


@pytest.mark.parametrize("stated", [{}, {"demand_vmr": 1.2}, {"demand_vmr": 4.0}])
def test_yearly_rows_give_the_rate_and_say_nothing_of_lumpiness(stated):
    learning = learn(recorded([stated], {}, history=rows((0, 12, 6), (12, 12, 90))))
    (line,) = learning.lines
    assert (learning.months, line.observed) == (24, pytest.approx(4000))
    assert line.demand_vmr == stated.get("demand_vmr", 1)


def test_a_yearly_row_is_shared_out_as_the_fleet_ran():
    growing = [
        {"equipment": "E", "site": "BASE", "systems": count, "month": at} for at, count in ((0.0, 10), (6.0, 20))
    ]
    (line,) = learn(recorded([{}], {}, history=rows((0, 12, 48)), deployments=growing), months=6).lines
    assert (line.units, line.observed) == pytest.approx((12, 2000))


def test_rows_may_not_overlap():
    with pytest.raises(InputError, match="covers this month"):
        learn(recorded([{}], {}, history=rows((0, 12, 6), (11, 1, 1))))


@pytest.mark.parametrize(
    ("cells", "column", "value"),
    [
        ({"mubf": 10_000.0, "meter": "km"}, "mubf", 2500),
        ({"mtbf_hours": 500.0, "duty": 50.0}, "mtbf_hours", 125),
        ({"mtbf_hours": 1000.0, "quantity": 2.0, "needed": 1, "standby": "cold"}, "mtbf_hours", 250),
    ],
)
def test_the_rate_is_written_in_the_lines_own_terms(cells, column, value):
    meters = [{"equipment": "E", "meter": "km", "per_year": 12_000.0}]
    tables = recorded([cells | VAGUE], {"P1": [4] * 12}, meters=meters)
    assert learn(tables).lines[0].expected == pytest.approx(12)
    after = with_all_applied(tables)
    assert after["parts"][0][column] == pytest.approx(value, rel=0.005)
    assert build_snapshot(after).rates == pytest.approx([0.004], rel=0.005)


def test_a_missing_meter_is_named():
    with pytest.raises(InputError, match="yearly use"):
        learn(recorded([{"mubf": 100.0, "meter": "km"}], {"P1": [1]}))


def test_a_child_that_is_replaced_on_the_system_is_no_part_of_its_assemblys_demand():
    parts = [
        {"mtbf_hours": 500.0, "mtd_O": 50.0, **VAGUE},
        {"parent_lcn": "P1", "mtbf_hours": 1000.0, "lru": True, **VAGUE},
    ]
    tables = recorded(parts, {"P1": [2] * 12, "P2": [5] * 12})
    assert [each.expected for each in learn(tables).lines] == pytest.approx([12, 12])
    assert build_snapshot(with_all_applied(tables)).rates == pytest.approx([0.002, 0.005], rel=0.005)


def test_an_xa_line_leaves_its_sisters_demand_as_it_was():
    child = {"parent_lcn": "P1", "mtbf_hours": 500.0}
    parts = [{"mtbf_hours": 250.0, "mtd_O": 100.0}, child, {**child, "smr": "XAOZZ"}]
    tables = recorded(parts, {"P1": [4] * 12, "P2": [2] * 12})
    assert [each.expected for each in learn(tables).lines] == pytest.approx([48, 24])
    assert build_snapshot(with_all_applied(tables)).rates == pytest.approx([0.004, 0.002, 0.002], rel=1e-4)


def test_a_deployments_usage_and_the_equipments_uncertainty_count():
    tables = recorded(
        [{"mtbf_hours": 1000.0}],
        {"P1": [6] * 12},
        equipment=[{"code": "E", "hours_per_year": 1200.0, "rate_cv": 0.5}],
        deployments=[{"equipment": "E", "site": "BASE", "systems": 10, "usage_percent": 200.0}],
    )
    (line,) = learn(tables).lines
    assert (line.expected, line.rate) == pytest.approx((24, 1000 * (4 + 72) / (4 + 24)))


@pytest.mark.parametrize(
    ("fate", "extra"), [({}, [0] * 6 + [10] + [0] * 5), ({"mtd_O": 100.0}, [0] * 6 + [10 / 6] * 6)]
)
def test_scheduled_units_are_not_failures(fate, extra):
    parts = [{"mtbf_hours": 1000.0, "replace_every_months": 6.0, **fate}]
    (line,) = learn(recorded(parts, {"P1": [1 + units for units in extra]})).lines
    assert (line.observed, line.demand_vmr) == pytest.approx((1000, 1))


def test_the_failures_beside_a_schedule_are_shared_out_as_the_fleet_ran():
    logged = Logged(np.array([5.0, 5.0]), np.zeros(2, bool))
    assert without_scheduled(logged, np.ones(2), np.array([100.0, 300.0]), None).units == pytest.approx([2, 6])


def test_overhauls_by_the_hour_come_sooner_on_systems_that_run_more():
    parts = [{"mtbf_hours": 1000.0, "replace_every": 600.0, "mtd_O": 100.0}]
    busy = [{"equipment": "E", "site": "BASE", "systems": 10, "usage_percent": 200.0}]
    (line,) = learn(recorded(parts, {"P1": [2] * 3 + [2 + 10 / 3] * 9}, deployments=busy)).lines
    assert line.units == pytest.approx(24)


def test_an_overhaul_asks_for_children_as_a_failure_does():
    parts = [
        {"mtbf_hours": 1000.0, "replace_every_months": 6.0, "mtd_O": 100.0},
        {"parent_lcn": "P1", "mtbf_hours": 2000.0},
    ]
    child = learn(recorded(parts, {"P1": [1] * 6 + [1 + 10 / 6] * 6, "P2": [1] * 12})).lines[1]
    assert child.expected == pytest.approx((12 + 10) / 2)


def test_a_log_without_the_scheduled_units_leaves_the_rate_alone():
    parts = [{"mtbf_hours": 1000.0, "replace_every_months": 1.0}, {}]
    learning = learn(recorded(parts, {"P1": [1] * 12, "P2": [1] * 12}))
    assert [each.row["lcn"] for each in learning.lines] == ["P2"]
    assert "left as it is" in learning.warnings[0].text


@pytest.mark.parametrize(("top", "base", "words"), [(None, "TPO", "“TPO” is not in"), ("BASE", "TOP", "form a loop")])
def test_a_fault_that_hides_how_many_sites_there_are_stops_the_learning(top, base, words):
    sites = [
        {"code": "TOP", "echelon": "O", "parent": top, "count": 3},
        {"code": "BASE", "echelon": "O", "parent": base},
    ]
    with pytest.raises(InputError, match=words):
        learn(recorded([{}], {"P1": [3] * 4}, sites=sites))


def test_the_back_test_takes_no_dollar_for_a_won():
    parts = [{"unit_price": 10.0, "currency": "USD"}]
    demand = {"P1": [2] * 12}
    with pytest.raises(InputError, match="no exchange rate for USD"):
        back_test(recorded(parts, demand), months=6)
    rated = recorded(parts, demand, currencies=[{"code": "usd", "rate": 1400.0}])
    assert store_of(learn(rated).read).prices.tolist() == [14_000]


@pytest.mark.parametrize(
    ("fielding", "first", "count"), [("2027-03", (2027, 9), 1), ("2027-03", (2027, 3), 0), (None, (2027, 9), 0)]
)
def test_a_history_that_counts_from_another_month_than_first_fielding_is_named(fielding, first, count):
    settings = {"calendar": {"start": fielding}, "history_start": 12 * first[0] + first[1] - 1}
    warnings = start_warnings(SimpleNamespace(setting=settings.get))
    assert ["from 2027-09" in each.text for each in warnings] == [True] * count
