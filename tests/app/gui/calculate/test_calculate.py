import pytest
from PySide6.QtCore import Qt

from app.models import MODEL_NAMES, model_named
from app.runs import store
from app.tables.rows import Change, adding, updating
from tests.app.gui.conftest import press, retype
from tests.builders import generated_parts

pytestmark = pytest.mark.usefixtures("unpainted", "unadvised", "curveless")


@pytest.fixture
def page(window, settle):
    made = window.show_page("calculate")
    settle(window.workspace)
    return made


def test_typing_a_budget_chooses_the_budget(page, qtbot, settle):
    qtbot.keyClicks(page.goal_form.budget, "25,000")
    qtbot.keyClick(page.goal_form.budget, Qt.Key.Key_Return)
    settle(page.workspace)
    run = page.workspace.run
    assert (run.request.goal.target, run.request.goal.budget) == (None, 25_000)
    assert 0 < run.result.cost <= 25_000


@pytest.mark.parametrize(
    ("typed", "words"),
    [("0.9", "90, not 0.9"), ("", "such as 90"), ("high", "not a number"), ("101", "too large"), ("100", "ceiling")],
)
def test_a_target_that_will_not_do_gets_a_message_in_the_page(page, qtbot, settle, errors, typed, words):
    retype(qtbot, page.goal_form.target, typed)
    press(qtbot, page.calculate_button)
    settle(page.workspace)
    assert words in page.notice.text()
    assert page.notice.isVisible()
    assert errors == store.list_runs(page.workspace.project) == []


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_the_page_offers_just_what_the_model_declares(page, name):
    model = model_named(name)
    page.fold.set_open(True)
    page.models.buttons[name].click()
    assert {key for key, field in page.options_form.fields.items() if field.isVisible()} == set(model.options)
    assert page.goal_form.target.isVisible() == ("target" in model.goals)
    assert page.goal_form.budget.isVisible() == ("budget" in model.goals)
    assert page.goal_form.finer.worst.isVisible() == ("worst_month" in model.goals)
    assert page.evaluate_button.isVisible() == (model.evaluate is not None)
    assert page.workspace.request.model == name


def test_each_equipment_and_the_worst_month_may_have_a_target(page, qtbot, settle):
    workspace, tables = page.workspace, page.workspace.project.tables
    edits = adding(tables, "equipment", [{"code": "F", "hours_per_year": 500.0}])
    edits += adding(tables, "deployments", [{"equipment": "F", "site": "BN", "systems": 3}])
    workspace.apply(Change("Add", (*edits, *adding(tables, "parts", generated_parts(3, 2, equipment="F")))))
    workspace.apply(Change("Name", (updating("stock", tables["stock"][0], {"equipment": "E"}),)))
    press(qtbot, page.fold.button)
    qtbot.keyClicks(page.goal_form.finer.fields["F"], "98")
    qtbot.keyClicks(page.goal_form.finer.worst, "85")
    page.tuning.click()
    press(qtbot, page.calculate_button)
    settle(workspace)
    first, second = workspace.run.result.equipment
    assert first.availability >= 0.9 and second.availability >= 0.98
    assert min(first.by_month) >= 0.85


def test_like_faults_share_a_line_and_a_click_goes_to_the_cell(window, page, qtbot, settle):
    workspace, parts = page.workspace, page.workspace.project.tables["parts"]
    workspace.apply(Change("Blank", tuple(updating("parts", row, {"unit_price": None}) for row in parts[2:5])))
    settle(workspace)
    assert window.view.navigation.marks["parts"] == "blocked"
    press(qtbot, page.calculate_button)
    settle(workspace)
    assert "not complete" in page.notice.text()

    def click(line):
        middle = page.checks.list.visualItemRect(page.checks.list.item(line)).center()
        qtbot.mouseClick(page.checks.list.viewport(), Qt.MouseButton.LeftButton, pos=middle)

    assert "2 more" in page.checks.list.item(1).text()
    click(1)
    click(2)
    grid = window.page.editor("parts").grid
    assert (grid.current_row()["id"], grid.current_column().name) == (parts[4]["id"], "unit_price")


def test_a_plan_from_a_file_is_evaluated(page, qtbot, settle, answer, tmp_path):
    plan = tmp_path / "ours.csv"
    plan.write_text("lcn,site,quantity\nA000001,BN,3\n", encoding="utf-8")
    answer(ask_open_path=plan)
    press(qtbot, page.evaluate_button)
    settle(page.workspace)
    run = page.workspace.run
    assert (run.solved, run.label) == (False, "ours")
    assert run.result.cost == 3 * 12 * run.snapshot.fleet.items[0].unit_cost


def test_a_finished_run_does_not_pull_the_user_off_another_page(window, page, settle):
    page.calculate()
    window.show_page("equipment")
    settle(page.workspace)
    assert window.view.name == "equipment"
    assert "is ready" in window.status.currentMessage()


def test_one_click_cures_a_problem_in_one_undo_step(page, qtbot, settle):
    workspace = page.workspace
    project = workspace.project
    by_the_km = {"failures_per_million_hours": None, "mubf": 9000.0, "meter": "km"}
    workspace.apply(Change("Meter", (updating("parts", project.tables["parts"][0], by_the_km),)))
    settle(workspace)
    (cure,) = page.checks.cure_buttons
    press(qtbot, cure)
    assert [row["meter"] for row in project.tables["meters"]] == ["km"]
    settle(workspace)
    assert page.checks.cure_buttons == []
    project.undo()
    assert (project.tables["meters"], project.undo_label) == ((), "Meter")


def test_a_site_target_is_offered_where_sites_differ_and_reaches_the_run(page, qtbot, settle):
    workspace = page.workspace
    page.fold.set_open(True)
    field = page.goal_form.finer.site
    assert not field.isVisible()
    school = {"equipment": "E", "site": "DS", "systems": 1, "usage_percent": 300.0}
    workspace.apply(Change("Add", adding(workspace.project.tables, "deployments", [school])))
    qtbot.keyClicks(field, "88")
    page.tuning.click()
    press(qtbot, page.calculate_button)
    settle(workspace)
    assert (workspace.run.request.goal.site_target, workspace.run.request.goal.verified) == (0.88, False)
    assert [site.availability >= 0.88 for site in workspace.run.result.sites] == [True, True]
