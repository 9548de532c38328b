import json

import numpy as np
import pytest

from app.checks.snapshot import build_snapshot
from app.cli.main import main
from app.common.problems import InputError
from app.demand.back_test import back_test
from app.demand.predictions import SETTING
from app.demand.rates import apply_change, change_for, learn
from app.demand.store import store_of
from app.projects.project import Project
from app.tables.defaults import new_tables
from app.tables.rows import Change, applied, updating
from solvers.two_buys.buys import second_buy
from tests.builders import one_site

NSN = "2530-37-100-0001"


def recorded(parts, demand, **more):
    """Ten systems that together run 1,000 hours a month."""
    tables = one_site(parts, hours_per_year=1200.0, mttr_hours=0.0)
    history = [
        {"equipment": "E", "lcn": lcn, "month": month, "quantity": float(units)}
        for lcn, months in demand.items()
        for month, units in enumerate(months)
    ]
    return new_tables(**{**tables, "history": history, **more})


@pytest.fixture
def tables():
    parts = [{"mtbf_hours": 1000.0}, {"failure_factor": 240.0, "quantity": 2.0}, {}]
    return recorded(parts, {"P1": [5] * 12, "P2": [2] * 12, "P3": [3] * 12})


def with_all_applied(tables):
    learning = learn(tables)
    return applied(tables, change_for(learning, learning.lines).edits)


def test_rates_are_per_installed_unit_and_lie_between_prediction_and_observation(tables):
    high, right, unrated = learn(tables).lines
    assert (high.predicted, high.observed, high.rate, high.differs) == pytest.approx((1000, 5000, 61e3 / 13, 1))
    assert (right.predicted, right.observed, right.rate, right.differs) == pytest.approx((1000, 1000, 1000, 0))
    assert (unrated.predicted, unrated.rate) == (None, pytest.approx(3000))


def test_a_rate_of_0_stays_until_there_is_demand():
    never = {"failures_per_million_hours": 0.0}
    tables = recorded([never, never, never], {"P1": [0] * 12, "P2": [1] * 12})
    assert [line.row["lcn"] for line in learn(tables).lines] == ["P2"]
    with pytest.raises(InputError, match="no demand"):
        learn(recorded([never], {"P1": [0] * 12}))


def test_applying_keeps_each_rows_column_and_makes_the_project_ready(tables):
    after = with_all_applied(tables)
    assert [part.rate for part in build_snapshot(after).fleet.parts] == pytest.approx(
        [0.061 / 13, 0.002, 0.003], rel=1e-4
    )
    assert ("mtbf_hours" in after["parts"][0], after["parts"][1]["failure_factor"]) == (True, 240)


def test_the_same_history_is_never_counted_twice(project):
    before = project.tables["parts"]

    def learn_and_apply(months=None):
        learning = learn(project.tables, project.setting(SETTING), months)
        apply_change(project, change_for(learning, learning.lines))
        return [(each.predicted, each.rate, each.rate_cv) for each in learning.lines]

    first = learn_and_apply()
    assert learn_and_apply() == first
    learn_and_apply(6)
    project.undo()
    assert learn_and_apply() == first
    project.undo()
    assert project.tables["parts"] == before
    project.apply(Change("", (updating("parts", before[0], {"mtbf_hours": 500.0}),)))
    assert learn_and_apply()[0][0] == pytest.approx(2000)


def test_exposure_follows_fielding_copies_and_usage():
    tables = recorded(
        [{}],
        {"P1": [9, 1, 2, 7]},
        sites=[{"code": "BASE", "echelon": "O", "count": 2}],
        deployments=[{"equipment": "E", "site": "BASE", "systems": 5, "month": month} for month in (1.5, 3.0)],
        usage=[{"equipment": "E", "month": 3.5, "hours_per_year": 3000.0}],
    )
    learning = learn(tables)
    assert learning.lines[0].observed == pytest.approx(1e6 * 10 / (500 + 1000 + 1000 + 2500))
    assert [each.column for each in learning.warnings] == ["month"]


def test_a_child_is_asked_for_only_when_its_parent_is_repaired():
    parts = [{"mtbf_hours": 100.0, "mtd_O": 50.0}, {"parent_lcn": "P1", "mtbf_hours": 250.0}]
    child = learn(recorded(parts, {"P1": [10] * 6, "P2": [2] * 6})).lines[1]
    assert (child.observed, child.expected) == pytest.approx((child.predicted, 12))


def test_children_and_their_assembly_stay_consistent():
    parts = [{"mtbf_hours": 1000.0, "mtd_O": 100.0}, {"parent_lcn": "P1", "mtbf_hours": 2000.0}]
    tables = recorded(parts, {"P1": [4] * 12, "P2": [6] * 12})
    learning = learn(tables)
    for chosen in (learning.lines, learning.lines[1:]):
        snapshot = build_snapshot(applied(tables, change_for(learning, chosen).edits))
        assert [part.rate for part in snapshot.fleet.parts] == pytest.approx([0.049 / 13] * 2, rel=1e-4)
        assert not snapshot.warnings


def test_a_child_that_fails_less_than_its_assembly_is_not_raised_to_it():
    parts = [{"mtbf_hours": 250.0, "mtd_O": 100.0}, {"parent_lcn": "P1", "mtbf_hours": 1000.0}]
    lines = learn(recorded(parts, {"P1": [4] * 12, "P2": [1] * 12})).lines
    assert [each.rate for each in lines] == pytest.approx([4000, 1000])


def test_demand_booked_under_one_line_of_an_item_is_shared_by_all():
    parts = [{"nsn": NSN, "mtbf_hours": 1000.0}, {"nsn": NSN, "mtbf_hours": 1000.0, "quantity": 3.0}]
    lines = learn(recorded(parts, {"P2": [4] * 12})).lines
    assert [(each.units, each.rate, each.differs) for each in lines] == [
        pytest.approx((12, 1000, 0)),
        pytest.approx((36, 1000, 0)),
    ]


def test_a_part_without_rows_had_no_demand_unless_that_is_past_belief():
    parts = [{"mtbf_hours": 1000.0}, {"mtbf_hours": 12_000.0}, {"mtbf_hours": 100.0}]
    tables = recorded([*parts, {"parent_lcn": "P1", "mtbf_hours": 1e6}], {"P1": [1] * 12})
    learning = learn(tables)
    assert [(each.row["lcn"], each.rate / each.predicted) for each in learning.lines] == [
        ("P1", pytest.approx(1)),
        ("P2", pytest.approx(0.5)),
    ]
    assert "P3" in str(learning.warnings[0])
    assert len(learn(tables, listed_only=True).lines) == 1


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"history": []}, "no demand history"),
        ({"deployments": []}, "No system is fielded"),
        ({"equipment": [{"code": "E"}]}, "Usage"),
        ({"equipment": [{"code": "E", "hours_per_year": 0.0}]}, "No system ran"),
        ({"history": [{"equipment": "E", "lcn": "X", "month": 0, "quantity": 1.0}]}, "No part has LCN “X”"),
        ({"history": [{"equipment": "E", "lcn": "P1", "quantity": 1.0}]}, "Month"),
    ],
)
def test_what_is_missing_is_named(more, words):
    with pytest.raises(InputError, match=words):
        learn(recorded([{}], {"P1": [1, 2]}, **more))


def test_the_command_shows_and_applies(tmp_path, tables, capsys):
    path = tmp_path / "fit.sparewell"
    Project.create(path, tables).close()
    assert main(["fit", str(path)]) == 0
    assert "1 of 2 parts really differed" in capsys.readouterr().out
    assert main(["fit", str(path), "--months", "13"]) == 2
    assert main(["fit", str(path), "--months", "6", "--apply", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    with Project.open(path) as project:
        assert project.tables["parts"][0]["mtbf_hours"] == pytest.approx(7000 / 31, rel=1e-4)
    assert (answer["applied"], answer["parts"][0]["mtbf_hours"]) == (3, pytest.approx(7000 / 31))


def test_the_back_test_replays_only_the_months_held_back():
    tables = recorded([{"unit_price": 10.0}], {"P1": [2] * 6 + [0, 0, 20, 0, 0, 4]})
    test = back_test(tables, months=6)
    assert (test.budget, test.first_month, test.replayed_months) == (120, 6, 6)
    assert [plan.method for plan in test.plans[-2:]] == ["two-buys", "learned"]
    assert {(plan.cost, plan.backorders) for plan in test.plans if plan.foreseen} == {(120, (8 + 12) / 2)}
    assert (test.plans[-2].cost, test.plans[-2].by_month) == (120, (0, 0, 11, 8, 8, 12))
    assert test.plans[-1].foreseen_low < test.plans[-1].foreseen < test.plans[-1].foreseen_high
    with pytest.raises(InputError, match="No month is left"):
        back_test(tables, months=12)


def test_the_replayed_repair_time_is_that_of_the_units_that_are_repaired():
    store = store_of(learn(recorded([{"mtd_O": 50.0}], {"P1": [2] * 6})).read)
    assert (store.repaired[0], store.repair_days[0]) == pytest.approx((0.5, 10))


def test_the_second_buy_knows_what_was_condemned_and_nothing_that_comes_after_it(monkeypatch):
    seen = []

    def watched(fleet, stock, lost, *others):
        seen.append((fleet.parts[0].rate, lost.tolist()))
        return second_buy(fleet, stock, lost, *others)

    monkeypatch.setattr("app.demand.back_test.second_buy", watched)
    for later in (2, 50):
        back_test(recorded([{"mtd_O": 75.0}], {"P1": [4] * 9 + [later] * 3}), months=6)
    assert seen[0] == seen[1]
    assert seen[0][1] == [3 * 4 * 0.25]


def test_learning_beats_wrong_predictions_and_mean_demand():
    random = np.random.default_rng(1)
    true, prices = random.lognormal(0, 1, 60), random.lognormal(3, 1.5, 60).round(2)
    wrong = true * random.lognormal(0, 1, 60)
    parts = [{"unit_price": float(p), "mtbf_hours": float(1000 / r)} for p, r in zip(prices, wrong, strict=True)]
    demand = {f"P{at}": random.negative_binomial(rate / 4, 0.2, 48) for at, rate in enumerate(true, 1)}
    test = back_test(recorded(parts, demand), months=24)
    owed = {plan.method: plan.backorders for plan in test.plans}
    assert owed["learned"] < min(owed["predicted"], owed["mean"], owed["poisson"])
    assert all(plan.cost <= test.budget for plan in test.plans)
