import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from app import runs
from app.common.formatting import percent
from app.gui.shell import file_commands
from app.gui.simulation.verifier import verifier_of
from app.models import MODEL_NAMES, model_named
from app.projects.project import Project
from app.runs import store
from app.simulation import latest_verification
from app.tables.rows import Change, updating
from tests.app.gui.conftest import press

pytestmark = pytest.mark.usefixtures("unpainted", "unadvised")

SHELF = (1, 2)


@pytest.fixture(autouse=True)
def reason(answer):
    answer(ask_text="Battalion's request")


def type_quantity(qtbot, results, text, shelf=SHELF):
    tab = results.tabs.open("stock")
    index = tab.model.index(tab.model.items.index(shelf[0]), tab.model.site_columns[shelf[1]])
    tab.table.setCurrentIndex(index)
    tab.table.edit(index)
    qtbot.keyClicks(tab.table.indexWidget(index), text)
    results.workspace.commit_edits()
    return tab


def test_a_point_of_the_curve_becomes_a_stored_run(results, qtbot, settle):
    workspace, point = results.workspace, results.workspace.run.result.curve[2]
    results.tabs.open("overview").curve.point_clicked.emit(0, 2)
    settle(workspace)
    stored = store.load_run(workspace.project)
    assert stored.id == workspace.run.id == 2
    assert np.array_equal(stored.result.stock, point.stock)
    assert stored.result.curve[2].cost == stored.result.cost
    assert percent(verifier_of(workspace).headline.availability) in results.header.sentence.text()


def test_a_typed_quantity_shows_its_cost_at_once_and_then_its_own_evaluation(results, qtbot, settle):
    run = results.workspace.run
    stock = run.result.stock.copy()
    stock[SHELF] = 25
    expected = runs.evaluate(run.snapshot, run.request, stock).result
    tab = type_quantity(qtbot, results, "25")
    assert run.unit.full(expected.cost) in results.changes.label.text()
    settle(results.workspace)
    assert f"gives {percent(expected.availability, 2)}" in results.changes.label.text()
    qtbot.waitUntil(lambda: "One fewer" in tab.explanation.steps.text())
    assert "are removed over 36 months" in tab.explanation.story.text()


@pytest.mark.parametrize(("text", "words"), [("1", "2 on hand"), ("2.5", "whole number"), ("-3", "too small")])
def test_a_quantity_that_cannot_be_held_is_refused_in_the_page(results, qtbot, text, words):
    type_quantity(qtbot, results, text, (0, 0))
    assert words in results.notice.text()
    assert not results.adjustment.pending


def test_undo_in_the_grid_takes_back_the_quantity_and_not_the_data(window, results, qtbot):
    project = results.workspace.project
    results.workspace.apply(Change("Rename", (updating("equipment", project.tables["equipment"][0], {"name": "X"}),)))
    type_quantity(qtbot, results, "25")
    assert window.action["undo"].text() == "Undo: Change a quantity"
    window.action["undo"].trigger()
    assert not results.adjustment.pending
    assert project.undo_label == "Rename"
    window.action["redo"].trigger()
    assert results.adjustment.draft.changes == {SHELF: 25}


def test_a_pasted_block_is_one_step(results, qtbot):
    tab = type_quantity(qtbot, results, "25")
    QGuiApplication.clipboard().setText("31\t32\n33\t34\n")
    next(action for action in tab.table.actions() if action.text() == "Paste").trigger()
    assert results.adjustment.draft.changes == {(1, 2): 31, (1, 3): 32, (2, 2): 33, (2, 3): 34}
    results.adjustment.undo()
    assert results.adjustment.draft.changes == {SHELF: 25}


def test_the_rest_is_optimised_around_a_typed_quantity(results, qtbot, settle):
    type_quantity(qtbot, results, "25")
    results.changes.goals.actions()[0].trigger()
    settle(results.workspace)
    run = results.workspace.run
    assert (run.id, run.solved, run.result.stock[SHELF]) == (2, True, 25)
    assert run.request.goal.verified
    assert verifier_of(results.workspace).headline.meets_targets
    assert [(each.quantity, each.reason) for each in run.overrides] == [(25, "Battalion's request")]
    assert results.tabs.name == "stock"
    assert not results.notice.isVisible()


def test_changes_outlast_closing_the_project(window, results, qtbot, settle, project):
    type_quantity(qtbot, results, "25")
    window.set_project(None)
    window.set_project(Project.open(project.path))
    settle(window.workspace)
    assert window.page.adjustment.draft.changes == {SHELF: 25}
    assert window.page.changes.isVisible()


def test_picking_another_plan_says_where_the_changes_are(results, qtbot, settle):
    type_quantity(qtbot, results, "25")
    results.pick(1)
    settle(results.workspace)
    assert "changes to run 1" in results.notice.text()


def test_the_saved_buy_list_holds_the_changes(results, qtbot, settle, answer, tmp_path):
    type_quantity(qtbot, results, "1234")
    answer(ask_save_path=tmp_path / "buy.xlsx")
    press(qtbot, results.header.save_button)
    settle(results.workspace)
    cells = {cell for sheet in openpyxl.load_workbook(tmp_path / "buy.xlsx") for row in sheet.values for cell in row}
    assert 1234 in cells
    assert store.load_run(results.workspace.project).result.stock[SHELF] == 1234


def test_changes_become_a_trial_on_the_way_to_reports(window, results, qtbot, settle):
    type_quantity(qtbot, results, "25")
    window.show_page("reports")
    settle(window.workspace)
    assert window.workspace.run.result.stock[SHELF] == 25
    assert (window.workspace.run.id, window.workspace.record_id) == (2, 1)


def test_a_run_goes_out_of_date_and_is_repeated_on_either_data(window, results, qtbot, settle):
    workspace, first = results.workspace, results.workspace.run
    row = workspace.project.tables["equipment"][0]
    workspace.apply(Change("Use more", (updating("equipment", row, {"hours_per_year": 1600.0}),)))
    settle(workspace)
    assert results.header.outdated.isVisible()
    assert window.view.navigation.marks["results"] == "warning"
    tab = results.tabs.open("runs")
    assert "Out of date" in tab.view.listing.rows[0][-2]
    workspace.verified = False
    press(qtbot, tab.buttons["stored"])
    settle(workspace)
    assert (workspace.run.id, workspace.run.result.cost) == (2, first.result.cost)
    press(qtbot, results.header.outdated.buttons[0])
    settle(workspace)
    assert workspace.run.result.cost > first.result.cost
    assert not results.header.outdated.isVisible()


def test_a_run_in_another_currency_is_out_of_date(window, results, settle):
    window.workspace.set_setting("currency", "USD")
    settle(window.workspace)
    assert results.header.outdated.isVisible()


def test_a_run_is_renamed_and_deleted_but_not_the_plan_for_approval(results, qtbot, settle, answer, errors):
    results.pick(1)
    settle(results.workspace)
    answer(ask_text="<b>Lean</b>", confirm=True)
    press(qtbot, results.tabs.open("runs").buttons["rename"])
    assert "<b>Lean</b>" in results.header.about.text()
    assert results.header.about.textFormat() == Qt.TextFormat.PlainText
    assert results.tabs.name == "runs"
    for name, left in (("delete", [1]), ("delete", [1]), ("mark", [1]), ("delete", [])):
        press(qtbot, results.tabs.open("runs").buttons[name])
        settle(results.workspace)
        assert [entry.id for entry in store.list_runs(results.workspace.project)] == left
    assert ["is the plan for approval" in text for text in errors] == [True]
    assert results.empty.isVisible()


def test_every_plan_shown_is_simulated_with_no_button(results, settle):
    results.pick(1)
    settle(results.workspace)
    assert all(latest_verification(results.workspace.project, run_id) for run_id in (1, 2))


@pytest.mark.parametrize("name", [name for name in MODEL_NAMES if model_named(name).example])
def test_every_example_opens_solved_and_fills_its_tabs(bare_window, settle, errors, name):
    file_commands.open_example(bare_window, name)
    settle(bare_window.workspace)
    page = bare_window.page
    assert bare_window.workspace.run.request.model == name
    assert page.header.sentence.text()
    assert ("stock" in page.tabs.offered()) == (model_named(name).evaluate is not None)
    for tab in page.tabs.offered():
        assert page.tabs.open(tab).isEnabled()
        settle(bare_window.workspace)
    assert errors == []
