from threading import Event

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QPushButton

from app.common.i18n import set_language
from app.exporting import export_tables
from app.gui import dialogs
from app.gui.importing.wizard import ImportWizard, open_import
from tests.app.gui.conftest import choose
from tests.app.importing.helpers import content_of
from tests.builders import generated


def parts(workspace):
    return content_of(workspace.project.tables)["parts"]


def test_a_folder_is_one_undo_step(workspace, ready, finish, tmp_path):
    before = workspace.project.tables
    export_tables(generated(10), tmp_path / "in")
    finish(ready(open_import(workspace, None, tmp_path / "in")))
    assert content_of(workspace.project.tables) == content_of(generated(10))
    workspace.project.undo()
    assert workspace.project.tables == before


def test_a_mapping_is_chosen_and_remembered(workspace, ready, finish, importer, qtbot):
    wizard = ready(open_import(workspace, None, importer.file("Pos,Wait\nA,2\n")))
    assert "No heading is recognised" in wizard.notice.text()
    assert "--" not in wizard.notice.text()
    lines = wizard.columns.grid.lines
    choose(lines[0].target, "lcn")
    choose(lines[1].target, "lead_time_days")
    assert not wizard.next.isEnabled()
    ready(wizard)
    choose(lines[1].unit, "weeks")
    qtbot.keyClicks(wizard.columns.equipment, "K2")
    qtbot.keyClicks(wizard.columns.constants.add("smr"), "PAOZZ")
    finish(ready(wizard))
    assert parts(workspace) == [{"equipment": "K2", "lcn": "A", "lead_time_days": 14, "smr": "PAOZZ"}]
    again = ready(open_import(workspace, None, importer.file("A title\nPos,Wait\nB,3\n")))
    assert again.recalled.text()
    finish(again)
    assert parts(workspace)[1] == {"equipment": "K2", "lcn": "B", "lead_time_days": 21}


def test_refused_rows_are_shown_saved_and_left_out(workspace, ready, finish, importer, settle, monkeypatch):
    wizard = ready(open_import(workspace, None, importer.file("lcn,quantity,Price ($)\nA,1,2\nB,REF,3\n")))
    wizard.next.click()
    model = wizard.rows.model
    assert (model.rowCount(), model.headerData(0, Qt.Orientation.Vertical)) == (1, "3")
    assert "“REF”" in model.index(0, 1).data()
    assert not wizard.finish.isEnabled()
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_arguments: importer.folder / "refused.xlsx")
    wizard.rows.save.click()
    settle(workspace)
    assert "“REF”" in importer.refusal(importer.folder / "refused.xlsx")
    wizard.rows.skip_refused.click()
    finish(wizard)
    assert ([row["lcn"] for row in parts(workspace)], workspace.project.currency) == (["A"], "USD")


def test_a_doubt_is_settled_by_an_option_and_a_change_is_shown(workspace, ready, finish, importer):
    finish(ready(open_import(workspace, None, importer.file("lcn,price\nA,7\n"))))
    wizard = ready(open_import(workspace, None, importer.file("lcn;price\nA;1.250\n")))
    assert "“1.250”" in wizard.questions.prompt
    choose(wizard.columns.options.decimal, ",")
    ready(wizard).next.click()
    assert wizard.rows.model.cell(1, "unit_price").data() == "7 → 1,250"
    wizard.reject()
    assert parts(workspace)[0]["unit_price"] == 7


def test_an_unreadable_file_is_explained_and_closing_early_is_safe(workspace, importer, qtbot, settle):
    wizard = open_import(workspace, None, importer.file(b"PK\x03\x04 cut short", "cut.xlsx"))
    qtbot.waitUntil(lambda: "damaged" in wizard.notice.text(), timeout=60_000)
    assert not wizard.next.isEnabled()
    wizard.load(importer.file("lcn\nA\n"))
    wizard.reject()
    settle(workspace)
    assert parts(workspace) == []


def test_a_dropped_file_is_imported_and_undone(window, ready, finish, importer, qtbot):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(importer.file("lcn,Price ($)\nA,2\n", "부품 목록.csv")))])
    how = Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPointF(300, 300), *how), QDropEvent(QPointF(300, 300), *how)):
        QApplication.sendEvent(window, event)
        assert event.isAccepted()
    qtbot.waitUntil(lambda: window.findChild(ImportWizard) is not None)
    finish(ready(window.findChild(ImportWizard)))
    workspace = window.workspace
    assert (parts(workspace)[0]["unit_price"], workspace.project.currency) == (2, "USD")
    with qtbot.waitSignal(workspace.settings_changed):
        workspace.project.undo()
    assert (parts(workspace), workspace.project.currency) == ([], "KRW")


def test_cancel_stops_the_reading_and_changes_nothing(workspace, importer, qtbot, settle, monkeypatch):
    started, stopped = Event(), Event()

    def endless(_path, _encoding, control):
        started.set()
        try:
            while not stopped.wait(0.005):
                control.check()
        finally:
            stopped.set()

    monkeypatch.setattr("app.gui.importing.attempt.read_source", endless)
    before, wizard = workspace.project.tables, open_import(workspace, None, importer.file("lcn\nA\n"))
    try:
        qtbot.waitUntil(started.is_set, timeout=60_000)
        next(each for each in wizard.findChildren(QPushButton) if each.text() == "Cancel").click()
        qtbot.waitUntil(stopped.is_set, timeout=60_000)
    finally:
        stopped.set()
    settle(workspace)
    assert workspace.project.tables is before


def test_guessing_anew_leaves_no_value_on_show_that_is_not_used(workspace, ready, finish, importer, qtbot):
    wizard = ready(open_import(workspace, None, importer.file("Pos,Wait\nA,2\n")))
    choose(wizard.columns.grid.lines[0].target, "lcn")
    finish(ready(wizard))
    again = ready(open_import(workspace, None, importer.file("Pos,Wait\nB,3\n")))
    qtbot.keyClicks(again.columns.constants.add("smr"), "PAOZZ")
    ready(again).recalled.buttons[0].click()
    assert (again.columns.constants.values(), again.choices().by_sheet) == ({}, {})
    again.reject()


def test_nothing_that_was_chosen_for_one_file_holds_for_the_next(workspace, ready, importer, qtbot):
    wizard = ready(open_import(workspace, None, importer.file("lcn,essentiality\nA,7\n")))
    untouched = wizard.choices()
    qtbot.keyClicks(wizard.columns.equipment, "K2")
    wizard.columns.options.degraded.setValue(0.1)
    wizard.load(importer.file("lcn,essentiality\nB,7\n"))
    assert ready(wizard).choices() == untouched
    wizard.reject()


@pytest.mark.parametrize("language", ["en", "ko"])
def test_the_wizard_fits_a_screen_800_pixels_wide(workspace, ready, importer, language):
    set_language(language)
    wizard = ready(open_import(workspace, None, importer.file("lcn,quantity,price\nA,1,2\nB,1,ask\n")))
    assert wizard.rows.leave_blank.isVisible() and wizard.rows.save.isVisible()
    assert wizard.minimumSizeHint().width() <= 760
    wizard.reject()
