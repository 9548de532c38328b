import shutil

import pytest
from PySide6.QtCore import Qt

from app import runs, simulation
from app.analyses import KINDS, findings_of
from app.analyses.declaration import SCENARIOS, context_of
from app.analyses.parameters import Context
from app.gui import dialogs
from app.gui.analyses.scenario_editor import ScenarioEditor
from app.projects.project import Project
from app.runs import store
from solvers.plan import Goal
from tests.app.analyses.helpers import solved
from tests.app.analyses.test_analyses import with_history
from tests.builders import generated
from tests.db.fixtures.make import FOLDER


@pytest.fixture
def tables():
    return with_history()


@pytest.fixture
def page(window, project):
    for target in (0.8, 0.95):
        window.workspace.show_run(store.save_run(project, solved(project.tables, Goal(target))))
    window.resize(1366, 768)
    page = window.show_page("analyses")
    page.choose("sensitivity")
    return page


def analyse(page, qtbot, settle):
    qtbot.mouseClick(page.start_button, Qt.MouseButton.LeftButton)
    settle(page.workspace)


def add_suggested(editor):
    editor.add_scenario(len(editor._suggested) - 2)
    editor.accept()
    return editor.result()


@pytest.mark.parametrize("kind", KINDS)
def test_each_analysis_runs_shows_and_is_stored(page, kind, qtbot, settle, monkeypatch):
    before = page.workspace.project.tables
    page.back_button.click()
    assert not page.start_button.isVisible()
    qtbot.mouseClick(page.questions.tiles[kind], Qt.MouseButton.LeftButton)
    if kind == "scenarios":
        monkeypatch.setattr(ScenarioEditor, "exec", add_suggested)
    analyse(page, qtbot, settle)
    assert page.notice.text() == ""
    (entry,) = store.list_studies(page.workspace.project)
    findings = findings_of(store.load_study(page.workspace.project, entry.id))
    assert (entry.kind, page.study.id, page.tabs.count()) == (kind, entry.id, len(findings))
    view = page.tabs.currentWidget()
    assert view.findings == findings[:1] and view.listing_views[0].model.rowCount()
    assert view.chart_views[0].canvas.viewport().spots(0)
    assert page.workspace.project.tables is before


def test_the_tab_key_follows_the_work(page, qtbot, settle):
    page.form.fields["values"].setText("2")
    analyse(page, qtbot, settle)
    view, chain = page.tabs.currentWidget(), []
    page.back_button.setFocus()
    for _press in range(25):
        qtbot.keyClick(page.window().focusWidget(), Qt.Key.Key_Tab)
        chain.append(page.window().focusWidget())
    steps = [page.stored, *page.form.fields.values(), page.start_button, view.chart_views[0].canvas]
    places = [chain.index(widget) for widget in [*steps, view.listing_views[0].table]]
    assert places == sorted(places)


def test_without_a_run_the_page_points_to_calculate(window):
    assert not window.show_page("analyses").start_button.isVisible()


def test_a_bad_answer_is_shown_in_the_page(page, qtbot, settle, errors):
    page.form.fields["values"].setText("1, two")
    analyse(page, qtbot, settle)
    assert "“1, two” cannot be read" in page.notice.text()
    assert not errors and page.study is None


def test_reopening_and_deleting(page, qtbot, settle, monkeypatch):
    page.form.fields["values"].setText("2")
    page.form.fields["factor"].setCurrentIndex(1)
    page.form.fields["scope"].setCurrentText("P2 Pump")
    qtbot.keyClick(page.form.fields["values"], Qt.Key.Key_Return)
    settle(page.workspace)
    study = page.study
    assert study.request["values"] == {"factor": "price", "scope": {"equipment": "E", "lcn": "P2"}, "values": [2]}
    page.choose("budget")
    assert page.study is None
    page.stored.activated.emit(0)
    assert (page.analysis.kind, page.study.id) == ("sensitivity", study.id)
    monkeypatch.setattr(dialogs, "confirm", lambda *_arguments: True)
    page.delete_button.click()
    assert page.study is None and not store.list_studies(page.workspace.project)


def test_a_cancelled_analysis_stores_nothing(page, settle):
    page.choose("targets")
    page.start()
    page.workspace.tasks.cancel()
    settle(page.workspace)
    assert not store.list_studies(page.workspace.project) and page.start_button.isEnabled()


def test_a_model_that_cannot_answer_says_so(page, project):
    page.workspace.show_run(store.save_run(project, solved(project.tables, model="reorder")))
    page.choose("budget")
    assert "Reorder-point model" in page.notice.text() and not page.start_button.isEnabled()
    assert not page.questions.tiles["budget"].isEnabled() and page.questions.tiles["targets"].isEnabled()


def test_the_scenario_editor(gui, qtbot, project):
    qtbot.addWidget(editor := ScenarioEditor(Context(generated(30))))
    editor.add_scenario(0)
    editor.forms[0].fields["months"].setText("6")
    editor.add_change()
    editor.kind.setCurrentIndex(2)
    editor.forms[2].fields["scope"].setCurrentText("a000002")
    editor.forms[2].fields["value"].setText("x")
    editor.accept()
    assert not editor.result() and "“x”" in editor.notice.text()
    editor.forms[2].fields["value"].setText("3")
    editor.add_scenario(1)
    editor.name.setText("D repair a year late")
    editor.accept()
    assert "name of its own" in editor.notice.text()
    editor.name.setText("No GS")
    editor.add_scenario()
    editor.list.setCurrentRow(1)
    editor.list.setCurrentRow(2)
    editor.delete_scenario()
    editor.accept()
    scale = {"kind": "scale", "factor": "failure-rate", "scope": {"equipment": "E", "lcn": "A000002"}, "value": 3}
    assert editor.result() and editor.scenarios == [
        {"name": "D repair a year late", "changes": [{"kind": "late-repair", "echelon": "D", "months": 6}, scale]},
        {"name": "No GS", "changes": [{"kind": "no-echelon", "echelon": "H"}]},
    ]
    # This project has neither echelon, and looking at the scenarios must not swap them for another.
    project.set_setting(SCENARIOS, editor.scenarios)
    qtbot.addWidget(again := ScenarioEditor(context_of(project, None)))
    for at in (1, 0):
        again.list.setCurrentRow(at)
    assert again.scenarios == editor.scenarios


def test_analyses_of_a_refuted_plan_say_so(window, project):
    page = window.show_page("analyses")
    for model, refuted in (("oasis", True), ("time-phased", False)):
        request = runs.Request(model, Goal(0.9, curve=False, verified=True))
        run = simulation.solve(runs.snapshot_for(generated(30), request), request)
        window.workspace.show_run(store.save_run(project, run))
        assert page.refuted.isVisibleTo(page.refuted.parentWidget()) == refuted


def test_a_stored_analysis_brings_back_its_answers(page, qtbot, settle):
    page.form.fields["factor"].setCurrentIndex(1)
    page.form.fields["values"].setText("2")
    asked = page.form.values()
    analyse(page, qtbot, settle)
    page.form.fields["factor"].setCurrentIndex(0)
    page.form.fields["values"].setText("3")
    page.stored.activated.emit(0)
    assert page.form.values() == asked


@pytest.mark.usefixtures("unpainted", "unadvised")
def test_every_analysis_of_the_first_release_opens(bare_window, settle, tmp_path):
    bare_window.set_project(Project.open(shutil.copyfile(FOLDER / "format-1.sparewell", tmp_path / "old.sparewell")))
    settle(bare_window.workspace)
    page = bare_window.show_page("analyses")
    assert page.stored.count()
    for at in range(page.stored.count()):
        page.stored.activated.emit(at)
        assert page.tabs.count()
