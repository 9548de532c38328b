import pytest
from PySide6.QtCore import Qt

from app.common.calendar import HISTORY_START, Calendar
from app.gui.demand.panel import LearningPanel
from app.tables.rows import Change, Edit, updating
from tests.app.demand.test_rates import recorded


@pytest.fixture
def tables():
    return recorded([{"mtbf_hours": 1000.0}] * 3, {"P1": [1] * 12, "P2": [5] * 12, "P3": [1, 2] * 6})


@pytest.fixture
def panel(workspace, qtbot, settle):
    made = LearningPanel(workspace)
    qtbot.addWidget(made)
    made.show()
    settle(workspace)
    return made


def learned(project):
    return [row["lcn"] for row in project.tables["parts"] if "rate_cv" in row]


def test_those_that_differ_come_first_and_are_applied_as_one_step(panel, workspace, qtbot, settle):
    view, project = panel.rates, workspace.project
    before = project.tables["parts"]
    assert [view.table.model.cell(0, column) for column in (0, 2)] == ["P2", "▲ Higher"]
    qtbot.mouseClick(view.apply_differing, Qt.MouseButton.LeftButton)
    settle(workspace)
    assert (learned(project), view.table.model.cell(0, 2)) == (["P2"], "▲ Higher, applied")
    assert not view.apply_differing.isEnabled()
    view.apply_all.click()
    assert learned(project) == ["P1", "P2", "P3"]
    project.undo()
    project.undo()
    settle(workspace)
    assert project.tables["parts"] == before
    assert view.apply_differing.isEnabled()


def test_the_selected_rows_are_those_on_show_after_sorting(panel, workspace):
    view = panel.rates
    assert not view.apply_selected.isEnabled()
    view.table.table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    view.table.table.selectRow(0)
    view.apply_selected.click()
    assert learned(workspace.project) == ["P3"]


def test_a_fault_shows_in_the_page_and_nothing_stale_can_be_applied(panel, workspace, settle, errors):
    view, tables = panel.rates, workspace.project.tables
    workspace.apply(Change("", (updating("equipment", tables["equipment"][0], {"hours_per_year": None}),)))
    assert not view.apply_all.isEnabled()
    settle(workspace)
    assert "Usage" in view.notice.text()
    assert not errors
    workspace.apply(Change("", tuple(Edit("history", row, None) for row in tables["history"])))
    assert view.currentWidget() is view.empty


def test_the_back_test_runs_and_goes_when_the_data_changes(panel, workspace, settle):
    view = panel.back_test
    view.budget.setText("lots")
    view.start.click()
    assert view.notice.text().startswith("Budget")
    view.budget.setText("30")
    view.start.click()
    settle(workspace)
    assert view.notice.text().startswith("Learned from 8 months and bought for ₩30")
    assert len(view.table.listing.rows) == 6
    panel.rates.apply_all.click()
    assert view.test is None


def test_a_history_that_does_not_start_at_first_fielding_is_pointed_out(panel, workspace, settle):
    project = workspace.project
    project.set_setting(HISTORY_START, 2025 * 12)
    workspace.apply(Change("Dates", (), (Calendar((2027, 3)).setting_change(project),)))
    settle(workspace)
    panel.back_test.run()
    settle(workspace)
    assert "read as first fielding, 2027-03" in panel.rates.notice.text()
    assert panel.back_test.cautions.text() == panel.rates.notice.text()
