import json
from dataclasses import replace

import pytest

from app import api, runs
from app.analyses.goals import holding, with_budget, with_target
from app.cli.main import main
from app.projects.project import Project
from app.results import summary
from app.results.tiles import tiles
from app.runs import store
from app.tables.defaults import new_tables
from app.tables.rows import Change, adding
from solvers.plan import Goal
from solvers.two_buys import policy
from tests.app.demand.test_rates import recorded
from tests.builders import one_site

PARTS = [{"mtbf_hours": 1000.0, "lead_time_days": 182.5}, {"mtbf_hours": 2000.0, "lead_time_days": 91.25}]


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(policy, "_MOST_FUTURES", 4)
    path = tmp_path / "buys.sparewell"

    def run(name, *flags, tables=None, status=0):
        if tables:
            Project.create(path, tables).close()
        assert main([name, str(path), *map(str, flags), "--json"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    run.path = path
    return run


def held(parts, *units, **equipment):
    stock = [{"lcn": f"P{at}", "site": "BASE", "quantity": each} for at, each in enumerate(units, 1)]
    return new_tables(**{**one_site(parts, hours_per_year=1200.0, **equipment), "stock": stock})


def test_the_first_buy_reports_the_whole_policy_and_the_review_spends_the_rest(command, tmp_path):
    first = command("solve", "--budget", 60, "--first-share", 0.8, tables=held(PARTS, rate_cv=1.0))
    both = first["two_buys"]
    assert (first["cost"], both["reserve"]) == (48, 12)
    assert first["availability"] == both["two"]["availability"] > both["first_buy_alone"]
    with Project.open(command.path) as project:
        notes = {tile.key: tile.note for tile in tiles(store.load_run(project))}
    assert notes["availability"] == f"both buys; simulated, ± {100 * both['two']['half_width']:.1f} points"
    assert "issue log" in command("review", status=2)
    bought = {row["lcn"]: row["quantity"] for row in first["stock"]}
    with Project.open(command.path) as project:
        log = [{"equipment": "E", "lcn": "P1", "month": 0, "months": 12, "quantity": bought["P1"] + 2.0}]
        log.append({**log[0], "lcn": "P2", "quantity": 0.0})
        project.apply(Change("", tuple(adding(project.tables, "history", log))))
    assert "stock that is held now" in command("review", status=2)
    with Project.open(command.path) as project:
        stock = [{"lcn": "P2", "site": "BASE", "quantity": bought["P2"]}]
        project.apply(Change("", tuple(adding(project.tables, "stock", stock))))
    review = command("review")["review"]
    assert (review["month"], review["cost"], review["seen"]["units"]) == (12, 12, bought["P1"] + 2)
    named = {name: {row["lcn"]: row.get("quantity") for row in review[name]} for name in ("buy", "owed", "running_out")}
    assert named == {"buy": {"P1": 12}, "owed": {"P1": 2}, "running_out": {"P1": None}}
    assert [row["lcn"] for row in review["surplus"]] == ["P2"]
    assert command("review")["review"] == review  # nothing is learned, or spent, twice
    command("report", "--review", "--quick", "--out", tmp_path / "review.csv")
    assert "E,P1,,,12,1,12" in (tmp_path / "review.csv").read_text("utf-8-sig")


def test_a_later_buy_keeps_its_months_when_it_is_stored(command):
    later = command("solve", "--budget", 20, "--from-month", 12, tables=held(PARTS, 6, 40))
    dated = [(row["lcn"], row.get("month"), row["quantity"]) for row in later["stock"]]
    assert dated == [("P1", None, 6), ("P2", None, 40), ("P1", 18, 20)]
    simulated = command("simulate", "--run", later["run"], "--replications", 1000)
    assert simulated["availability"] == pytest.approx(later["availability"], abs=0.01)


def test_a_later_buy_pays_only_for_the_scheduled_units_that_lie_ahead(command):
    tables = held([{"mtbf_hours": 1e9, "replace_every_months": 10.0}], 15)
    later = command("solve", "--budget", 5, "--from-month", 12, tables=tables)
    assert (later["cost"], later["scheduled"][0]["quantity"]) == (5, 20)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--target", 0.9, "--first-share", 0.8), "Give a budget"),
        (("--budget", 9, "--first-share", 80), "share of the budget"),
        (("--budget", 9, "--review-month", 36), "before the period ends"),
        (("--budget", 9, "--from-month", "nan"), "before the period ends"),
        (("--budget", 9, "--from-month", 6, "--first-share", 0.5), "either the first"),
        (("--budget", 9, "--from-month", 6, "--model", "steady"), "cannot take two buys"),
    ],
)
def test_what_will_not_do_is_named(command, flags, words):
    assert words in command("solve", *flags, tables=held(PARTS), status=2)


def test_a_plan_on_learned_rates_has_its_interval(command, tmp_path):
    assert "forecast" not in command(
        "solve", "--budget", 90, tables=recorded(PARTS, {"P1": [1, 3] * 6, "P2": [1] * 12})
    )
    command("fit", "--apply")
    solved = command("solve", "--budget", 90)
    forecast = solved["forecast"]
    assert forecast["low"] < forecast["mean"] < forecast["high"] <= 1
    assert forecast["mean"] <= solved["availability"] + 1e-9
    with Project.open(command.path) as project:
        assert store.load_run(project).request.surprise == project.setting("surprise") >= 0
    plan = tmp_path / "plan.csv"
    plan.write_text(
        "lcn,site,quantity\n" + "".join(f"{row['lcn']},BASE,{row['quantity']}\n" for row in solved["stock"])
    )
    assert api.evaluate(command.path, plan)["forecast"] == pytest.approx(forecast)


def test_the_questions_put_to_a_later_buy_keep_its_month(command):
    command("solve", "--budget", 20, "--from-month", 12, tables=held(PARTS, 6, 40))
    with Project.open(command.path) as project:
        run = store.load_run(project)
    assert {goal.from_month for goal in (holding(run), with_budget(run, 5), with_target(run, 0.5))} == {12}


@pytest.mark.parametrize(
    ("gain", "words"), [(0.03, "against"), (-0.03, "One buy is better"), (0.005, "one buy will do")]
)
def test_the_verdict_goes_by_the_gain_and_its_interval(gain, words):
    request = runs.Request(goal=Goal(budget=60, first_share=0.8, review_month=12))
    run = runs.solve(runs.snapshot_for(held(PARTS), request), request)
    figures = {
        "two": {"availability": 0.8 + gain},
        "one": {"availability": 0.8},
        "gain": {"mean": gain, "half_width": 0.01},
    }
    assert words in summary.sentence(replace(run, result=replace(run.result, details={"two_buys": figures})))
