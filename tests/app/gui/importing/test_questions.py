"""The lists of offices in the wizard: questions, mending, the tree, and the last step."""

from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.gui.importing.wizard import ImportWizard, open_import
from app.importing.job import commit, prepare
from app.importing.mapping.choices import Choices
from app.importing.mapping.sources import read_source
from app.importing.provenance import imports_of
from app.projects.project import Project
from tests.app.gui.conftest import choose
from tests.app.importing.helpers import installed
from tests.app.importing.office_lists import CASES, FOLDER

OFFICE_LIST = FOLDER / "tree-office-list.xlsx"


def take_base(project):
    commit(project, prepare(read_source(FOLDER / "base"), project.tables, {}, Choices()))


def test_each_list_gives_its_right_result(workspace, ready, finish, qtbot):
    project = workspace.project
    wizard = ImportWizard(workspace)
    qtbot.addWidget(wizard)
    has_base = False
    for case in sorted(CASES, key=lambda case: case.needs_base):
        if case.needs_base and not has_base:
            take_base(project)
            has_base = True
        wizard.load(FOLDER / case.file)
        assert ready(wizard).steps.currentWidget() is wizard.rows, case.file
        assert bool(wizard.questions.buttons) == bool(case.flags), case.file
        if case.flags:
            assert not wizard.finish.isEnabled()
            wizard.questions.buttons[0].click()
            ready(wizard)
        assert case.says in wizard.rows.messages.toPlainText() + wizard.rows.notes.toPlainText()
        model = wizard.rows.model
        assert all(
            any(model.index(row, at).data() for at in range(1, model.columnCount())) for row in range(model.rowCount())
        )
        finish(wizard)
        case.check(project)
        project.undo()
        assert len(imports_of(project)) == has_base


def test_the_office_list_is_drawn_mended_and_its_answer_remembered(workspace, ready, finish, qtbot):
    wizard = ready(open_import(workspace, None, OFFICE_LIST))
    assert "0.25 of “차동기어”" in wizard.questions.prompt
    wizard.questions.buttons[1].click()
    model = ready(wizard).rows.model
    assert model.cell(23, "quantity").data() == "0.25"
    wizard.questions.change_buttons[0].click()
    ready(wizard).questions.buttons[0].click()
    ready(wizard)
    names = [model.cell(row, "name").data() for row in (4, 5, 6, 9, 20)]
    assert names == ["동력장치", "├ 엔진 조립체", "│ ├ 터보차저", "│ └ 시동전동기", "└ 팬벨트"]
    assert "The tree is read" in wizard.rows.messages.toPlainText()
    assert "합계" in wizard.rows.notes.toPlainText()

    assert not model.flags(model.cell(53, "unit_price")) & Qt.ItemFlag.ItemIsEditable
    wizard.rows.view.edit(model.cell(54, "unit_price"))
    editor = wizard.rows.view.indexWidget(model.cell(54, "unit_price"))
    assert editor.text() == "견적중"
    qtbot.keyClicks(editor, "1200")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(wizard.finish.isEnabled, timeout=60_000)
    assert not workspace.project.tables["parts"]  # Enter took the cell, and did not press Import
    assert model.cell(54, "unit_price").data() == "1,200,000"
    assert "You typed “1200”. In the unit of this column, that is 1,200,000." in wizard.rows.messages.toPlainText()
    finish(wizard)
    assert installed(workspace.project.tables["parts"])["허브베어링"] == ("차축 조립체", 8)

    again = ready(open_import(workspace, None, OFFICE_LIST))
    assert not again.questions.buttons
    again.rows.leave_blank.click()
    assert "Nothing changes" in ready(again).notice.text()
    again.reject()


def test_only_options_that_bear_on_the_file_show(workspace, ready, importer):
    def shown(text):
        wizard = ready(open_import(workspace, None, importer.file(text)))
        options = wizard.columns.options
        names = ("replace", "match", "tree", "quantities", "overlap", "decimal", "shares", "currency", "encoding")
        found = {name for name in names if getattr(options, name).isVisibleTo(options)}
        wizard.reject()
        return found

    assert shown("LCN,Name\nA,Pump\n") == set()
    assert shown("Level,Name,Qty,Price\n1,Pump,1,5\n2,Seal,1,2\n") == {"tree", "quantities", "currency"}
    take_base(workspace.project)
    assert shown("NSN,Washout\n2530-37-501-0006,5\n") == {"replace", "match", "shares"}


def test_a_column_that_is_changed_does_not_answer_which_table_it_is(workspace, ready, importer):
    take_base(workspace.project)
    wizard = ready(open_import(workspace, None, importer.file("LCN,Name,SMR,Date,Qty\nA03,x,PAOZZ,2024-01-03,1\n")))
    choose(wizard.columns.grid.lines[1].target, "")
    assert "from 12 to 1" in ready(wizard).questions.prompt
    wizard.reject()


def test_the_last_step_can_be_cancelled(workspace, ready, importer, qtbot, monkeypatch):
    project = workspace.project
    before = project.tables
    writing = Event()
    write = project.write

    def write_once_cancelled(change, control):
        writing.set()
        while not control.flag[0]:
            Event().wait(0.005)
        write(change, control)

    monkeypatch.setattr(project, "write", write_once_cancelled)
    wizard = ready(open_import(workspace, None, importer.file("LCN,Price ($)\nA,2\n")))
    wizard.finish.click()
    qtbot.waitUntil(writing.is_set, timeout=60_000)
    with qtbot.waitSignal(wizard.rejected):
        wizard.reject()
    QApplication.processEvents()
    assert project.tables is before
    with Project.open(project.path, read_only=True) as stored:
        assert (stored.tables["parts"], stored.currency, imports_of(stored)) == ((), "KRW", [])


def test_a_cancel_that_comes_too_late_shows_the_import(workspace, ready, importer, qtbot, monkeypatch):
    project = workspace.project
    written = Event()
    write = project.write
    monkeypatch.setattr(project, "write", lambda *given: (write(*given), written.set()))
    wizard = ready(open_import(workspace, None, importer.file("LCN\nA\n")))
    wizard.finish.click()
    assert written.wait(60)
    with qtbot.waitSignal(wizard.accepted):
        wizard.reject()
    assert len(project.tables["parts"]) == 1
