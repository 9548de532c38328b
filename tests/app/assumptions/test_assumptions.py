import json
from dataclasses import replace

import pytest

from app import assumptions, runs
from app.assumptions import Origins, weighing
from app.common.calendar import Calendar
from app.common.i18n import speaking
from app.runs import store
from app.tables import typical
from app.tables.rows import with_cells
from app.tables.typical import TypicalCell
from solvers.plan import Goal, Options
from tests.builders import generated, generated_parts, one_site

TARGET = Goal(0.9, curve=False)
CONSUMABLE = {"smr": "PAOZZ", "mtbf_hours": 2000.0, "lead_time_days": 60.0, "unit_price": 100.0, "quantity": 1.0}


def solved(tables, goal=TARGET, model="time-phased", options=None):
    request = runs.Request(model, goal, options or Options())
    return runs.solve(runs.snapshot_for(tables, request), request)


def changed(tables, name, **cells):
    return {**tables, name: tuple(with_cells(row, cells) for row in tables[name])}


def entries(run, origins=None):
    return {entry["code"]: entry for entry in assumptions.weigh(run, origins or Origins())["entries"]}


def marks(tables, table, column):
    return tuple(TypicalCell(table, column, row["id"], row[column]) for row in tables[table] if column in row)


@pytest.fixture(scope="module")
def tables():
    parts = generated_parts(7, 1)
    parts.append({"equipment": "E", "lcn": "R", **CONSUMABLE, "smr": "PAODD", "mtbf_hours": 3000.0})
    return changed(changed(generated(8, parts=parts), "sites", ship_days=None), "equipment", mttr_hours=None)


@pytest.fixture(scope="module")
def run(tables):
    return solved(tables)


@pytest.fixture(scope="module")
def figures(run):
    return assumptions.weigh(run, Origins())


@pytest.mark.parametrize(
    ("code", "table", "cells"),
    [
        ("no-resupply", "equipment", {"resupply_month": 12.0}),
        ("period", "equipment", {"period_months": 48.0}),
        ("no-mttr", "equipment", {"mttr_hours": 4.0}),
        ("exact-rates", "parts", {"rate_cv": 0.5}),
        ("washout", "smr_levels", {"washout": 10.0}),
    ],
)
def test_a_price_is_what_the_user_gets_by_entering_the_alternative(tables, run, figures, code, table, cells):
    entry = next(each for each in figures["entries"] if each["code"] == code)
    other = solved(changed(tables, table, **cells))
    tried = runs.evaluate(other.snapshot, other.request, run.result.stock).result.availability
    assert entry["origin"] == "default"
    assert entry["cost"] == pytest.approx(other.result.cost)
    assert entry["kept"] == pytest.approx(tried - run.result.availability, abs=1e-12)


def test_those_worth_most_come_first_and_the_figures_are_plain_json(run, figures):
    listed = assumptions.statements(run, json.loads(json.dumps(figures, allow_nan=False)))
    shares = [float(each.worth.lstrip("+−").rstrip("%")) for each in listed if each.worth]
    assert len(shares) >= 5
    assert shares == sorted(shares, reverse=True)
    resupply = next(each for each in listed if each.topic == "Resupply")
    assert resupply.fact == "Nothing is resupplied for 36 months."
    assert resupply.consequence.startswith("With resupply from month 12, this would cost about ₩")
    assert resupply.consequence.endswith(f"({resupply.worth[1:]} less).")
    assert any(each.fact == "Spares reach these sites in no time: GS, DS, BN." for each in listed)


def test_months_are_dates_where_the_project_has_one(run, figures):
    dated = replace(run, request=replace(run.request, calendar=Calendar((2027, 3))))
    assert any("from 2028-03" in each.consequence for each in assumptions.statements(dated, figures))


def test_a_tuned_plan_is_not_set_against_plain_ones(run, figures):
    """Tuning that added a tenth to the price must not show as the worth of every assumption."""
    request = replace(run.request, goal=replace(TARGET, verified=True))
    tuned = replace(run, request=request, result=replace(run.result, cost=1.1 * run.result.cost))
    plain = [each["cost"] for each in figures["entries"] if each["cost"]]
    assert [each["cost"] / 1.1 for each in entries(tuned).values() if each["cost"]] == pytest.approx(plain)


def test_a_picked_plan_is_priced_at_what_it_gives_and_not_at_the_first_target():
    tables = one_site([CONSUMABLE, CONSUMABLE])
    cheap = solved(tables, Goal(0.6, curve=False))
    picked = runs.evaluate(cheap.snapshot, replace(cheap.request, goal=TARGET), cheap.result.stock)
    other = solved(changed(tables, "equipment", period_months=48.0), Goal(cheap.result.availability - 1e-9))
    assert entries(picked)["period"]["cost"] == pytest.approx(other.result.cost)


def test_a_budget_is_answered_in_availability():
    tables = one_site([CONSUMABLE, CONSUMABLE])
    goal = Goal(budget=1500, curve=False)
    run = solved(tables, goal)
    other = solved(changed(tables, "equipment", resupply_month=12.0), goal)
    gain = other.result.availability - run.result.availability
    figures = assumptions.weigh(run, Origins())
    words = next(each for each in assumptions.statements(run, figures) if each.topic == "Resupply")
    assert f"the same budget would give {100 * gain:.1f} points more" in words.consequence


def test_a_target_that_would_be_out_of_reach_leads():
    run = solved(one_site([{**CONSUMABLE, "mtbf_hours": 100.0}], systems=2), Goal(0.997, curve=False))
    first = assumptions.statements(run, assumptions.weigh(run, Origins()))[0]
    assert first.topic == "MTTR"
    assert f"the most is {100 / (1 + 10 * 4 / 8760):.1f}%." in first.consequence


@pytest.mark.parametrize(
    ("model", "options"), [("steady", Options(pipeline="poisson")), ("mixed", None), ("reorder", None)]
)
def test_what_a_model_ignores_is_said_and_never_priced_at_nothing(tables, model, options):
    found = entries(solved(tables, model=model, options=options))
    assert {"model", "model-exact-rates"} <= found.keys()
    assert not {"no-resupply", "resupply", "exact-rates"} & found.keys()
    assert ("no-shipping" in found) == (model != "mixed")


def test_a_long_list_is_only_evaluated_but_for_resupply(run, monkeypatch):
    monkeypatch.setattr(weighing, "MOST_CELLS_SOLVED", 1)
    found = entries(run)
    assert [code for code, entry in found.items() if entry["cost"] is not None] == ["no-resupply"]
    assert found["no-shipping"]["kept"] < 0


def test_a_typical_value_is_listed_until_its_cell_is_changed():
    tables = one_site([CONSUMABLE])
    origins = Origins(marks(tables, "equipment", "hours_per_year"))
    entry = entries(solved(tables), origins)["usage"]
    assert entry["origin"] == "typical"
    assert entry["cost"] == solved(changed(tables, "equipment", hours_per_year=1500.0)).result.cost
    assert "usage" not in entries(solved(changed(tables, "equipment", hours_per_year=900.0)), origins)


def test_rows_that_an_import_left_out_come_first_unless_the_file_was_imported_again():
    run = solved(one_site([CONSUMABLE]))
    first = {"name": "a.csv", "path": "/a.csv", "date": "2020-01-01T09:00:00", "left_out": []}
    refused = {**first, "left_out": [{"kind": "refused", "count": 2, "names": ["7", "9"]}]}
    later = {**first, "date": "2199-01-01T09:00:00"}

    def leading(*imports):
        return assumptions.statements(run, assumptions.weigh(run, Origins(imports=imports)))[0]

    assert "7, 9" in leading(refused, later).fact
    assert leading(refused).vital
    assert not leading(refused, first).vital


def test_a_project_of_blanks_and_typical_values_is_told_in_both_languages():
    parts = [
        CONSUMABLE,
        {**CONSUMABLE, "smr": None, "lead_time_days": 0.0, "quantity": None},
        {**CONSUMABLE, "smr": None, "mtd_O": 100.0, "rate_cv": 0.0},
        {**CONSUMABLE, "mtbf_hours": None, "mubf": 9000.0, "meter": "km"},
    ]
    tables = one_site(parts, repair_days=0, resupply_month=6.0, rate_cv=1.0, mttr_hours=2.0)
    tables = {
        **changed(tables, "deployments", month=0.0),
        "meters": ({"id": 1, "equipment": "E", "meter": "km", "per_year": 5000.0},),
    }
    cells = "equipment.mttr_hours meters.per_year echelons.repair_days sites.echelon deployments.systems"
    cells += " deployments.month parts.unit_price parts.mtbf_hours parts.lead_time_days"
    origins = Origins(tuple(mark for cell in cells.split() for mark in marks(tables, *cell.split("."))))
    run = solved(tables)
    figures = assumptions.weigh(run, origins)
    assert {entry["code"] for entry in figures["entries"]} == {
        *("resupply", "period", "some-exact-rates", "uncertain-rates", "no-washout", "never-repaired"),
        *("no-repair-time", "no-lead-time", "meter", "mttr", "repair-time", "lead-time", "fleet", "structure"),
        *("one-batch", "stand-in-price", "stand-in-rate", "quantity", "criticality", "no-other-downtime"),
    }
    for code in ("en", "ko"):
        with speaking(code):
            rows = assumptions.finding(run, figures).listings[0].rows
        assert all(row[1] and row[3] and "{" not in row[1] + row[3] for row in rows)


def test_it_is_stored_with_the_run_and_weighed_again_once_a_value_is_confirmed(project, run):
    project.set_setting(typical.SETTING, typical.as_setting(marks(project.tables, "equipment", "hours_per_year")))
    saved = store.save_run(project, run)
    assert assumptions.stored(project, saved) is None
    first = assumptions.weigh(saved, assumptions.origins_of(project))
    assumptions.store(project, saved, first)
    assert assumptions.stored(project, saved) == first
    usage = next(each for each in assumptions.statements(saved, first) if each.confirms)
    project.apply(assumptions.confirming(project, saved.snapshot.tables, usage.confirms))
    assert assumptions.stored(project, saved) is None
    project.undo()
    assert assumptions.stored(project, saved) == first
