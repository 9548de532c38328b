import re
import threading
from types import SimpleNamespace

import openpyxl
import pytest
from PySide6.QtCore import QCoreApplication, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QMenu

from app.cli.main import main
from app.common import preferences
from app.gui import theme
from app.gui.editing.currency_dialog import CurrencyDialog
from app.gui.editing.regular_dialog import RegularDialog
from app.gui.shell import file_commands
from app.gui.shell.language import apply_language
from app.gui.shell.pages import PAGES
from app.gui.tasks import wait_for_workers
from app.gui.workspace import Workspace
from app.help import manual
from app.projects.project import Project
from app.runs import store
from app.tables.rows import Change, updating
from tests.app.gui.conftest import press, retype
from tests.app.gui.setup.driving import opened


def rename(workspace, name="Truck"):
    row = workspace.project.tables["equipment"][0]
    workspace.apply(Change("Rename", (updating("equipment", row, {"name": name}),)))


def drop(window, path):
    content, button = QMimeData(), Qt.MouseButton.LeftButton
    content.setUrls([QUrl.fromLocalFile(str(path))])
    window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, content, button, Qt.KeyboardModifier.NoModifier)
    )


@pytest.fixture
def endless(monkeypatch):
    """Solving never ends by itself. The event is set once it has begun."""
    begun = threading.Event()

    def solve(_snapshot, _request, control):
        while True:
            begun.set()
            control.report(0.5)
            threading.Event().wait(0.01)

    monkeypatch.setattr(Workspace, "solver", lambda _workspace: solve)
    return begun


@pytest.mark.usefixtures("unpainted", "unadvised", "curveless")
def test_from_an_empty_project_to_a_saved_buy_list(bare_window, qtbot, settle, answer, errors, tmp_path):
    window = bare_window

    def go(name):
        pages = window.view.navigation
        middle = pages.visualItemRect(pages.item(list(PAGES).index(name))).center()
        qtbot.mouseClick(pages.viewport(), Qt.MouseButton.LeftButton, pos=middle)
        return window.page

    def paste(editor, text):
        QGuiApplication.clipboard().setText(text)
        editor.commands["paste"].trigger()

    answer(ask_save_path=tmp_path / "truck.sparewell")
    press(qtbot, window.centralWidget().buttons["new"])
    opened(qtbot, window).reject()
    paste(window.page.editor("equipment"), "code\thours_per_year\tmttr_hours\nTR\t1000\t2\n")
    press(qtbot, go("structure").build_button)
    form = window.findChild(RegularDialog)
    for tier in form.tiers.values():
        qtbot.keyClicks(tier.repair, "20")
    press(qtbot, form.findChild(QDialogButtonBox).buttons()[0])
    parts = "lcn\tname\tsmr\tunit_price\tlead_time_days\tmtbf_hours\n"
    parts += "A\tPump\tPAOFF\t90000\t120\t400\nB\tFilter\tPAOZZ\t15000\t60\t1500\n"
    paste(go("parts").editor("parts"), parts)
    settle(window.workspace)
    assert window.view.navigation.marks["calculate"] == "ready"
    retype(qtbot, go("calculate").goal_form.target, "92")
    press(qtbot, window.page.calculate_button)
    settle(window.workspace)
    assert window.workspace.run.request.goal.target == 0.92
    assert re.search(r"gives 9[123]\.\d% availability", window.page.header.sentence.text())
    answer(ask_save_path=tmp_path / "buy.xlsx")
    press(qtbot, window.page.header.save_button)
    settle(window.workspace)

    run = window.workspace.run
    rows = [row for sheet in openpyxl.load_workbook(tmp_path / "buy.xlsx", data_only=True) for row in sheet.values]
    bought = run.snapshot.fleet.bought(run.result.stock).tolist()
    for name, count, price in zip(("Pump", "Filter"), bought, (90_000, 15_000), strict=True):
        assert any({name, count, count * price} <= set(row) for row in rows)
    assert errors == []


@pytest.mark.usefixtures("unadvised", "curveless")
def test_the_demo_is_one_click_from_a_result_and_never_overwrites_the_users_changes(
    bare_window, qtbot, settle, monkeypatch
):
    press(qtbot, bare_window.centralWidget().buttons["demo"])
    settle(bare_window.workspace)
    assert bare_window.view.name == "results"
    assert bare_window.workspace.run.result.availability >= 0.9
    changed = bare_window.workspace.project.path
    rename(bare_window.workspace)
    monkeypatch.setattr(Workspace, "start_run", lambda *_given: None)
    for _again in range(2):
        bare_window.action["demo"].trigger()
        assert bare_window.workspace.project.path.stem == "Demo 2"
    with Project.open(changed) as kept:
        assert kept.tables["equipment"][0]["name"] == "Truck"


def test_cancel_frees_the_window_at_once_and_stores_nothing(window, qtbot, endless):
    window.action["run"].trigger()
    qtbot.waitUntil(lambda: window.status.progress.value() == 500)
    press(qtbot, window.status.cancel_button)
    assert not window.workspace.tasks.busy
    assert not window.status.cancel_button.isVisible()
    assert wait_for_workers(60)
    assert store.list_runs(window.workspace.project) == []


def test_closing_during_a_run_stops_it_and_leaves_the_project_whole(window, project, endless):
    rename(window.workspace)
    window.action["run"].trigger()
    assert endless.wait(60)
    assert window.close()
    assert wait_for_workers(60)
    with Project.open(project.path) as again:
        assert again.tables["equipment"][0]["name"] == "Truck"
        assert store.list_runs(again) == []


def test_closing_waits_for_a_file_that_is_being_saved(window, qtbot):
    written, saved = threading.Event(), []
    window.workspace.tasks.save("Saving", lambda _control: written.wait(), saved.append)
    assert not window.close()
    written.set()
    qtbot.waitUntil(window.isHidden, timeout=60_000)
    assert saved


@pytest.mark.parametrize("leave", [lambda window: window.set_project(None), lambda window: window.set_language("en")])
def test_leaving_the_project_finishes_a_file_that_is_being_saved(window, answer, leave):
    def write(control):
        threading.Event().wait(0.05)
        control.check()

    saved = []
    answer(confirm=True)
    window.workspace.tasks.save("Saving", write, saved.append)
    leave(window)
    assert saved


def test_undo_and_redo_are_named(window):
    assert not window.action["undo"].isEnabled()
    rename(window.workspace)
    assert window.action["undo"].text() == "Undo: Rename"
    window.action["undo"].trigger()
    assert window.action["redo"].text() == "Redo: Rename"
    assert window.workspace.project.tables["equipment"][0]["name"] == "Vehicle"


def test_the_language_changes_at_once_and_keeps_the_run_and_the_undo_steps(window, results, settle):
    rename(window.workspace)
    try:
        window.set_language("ko")
        settle(window.workspace)
        assert window.view.navigation.item(4).text() == "산정결과"
        assert "가용도" in window.page.header.sentence.text()
        assert QCoreApplication.translate("QPlatformTheme", "Cancel") == "취소"
        assert window.action["undo"].isEnabled()
        assert preferences.get("language") == "ko"
    finally:
        apply_language("en")


def test_the_theme_and_the_currency_are_chosen_in_the_menu(window):
    def choose(title, text):
        menu = next(each for each in window.menuBar().findChildren(QMenu) if each.title() == title)
        menu.aboutToShow.emit()
        next(action for action in menu.actions() if action.text() == text).trigger()

    page = window.show_page("calculate")
    choose("Currency", "USD ($)")
    form = window.findChild(CurrencyDialog)
    form.relabel.click()
    form.accept()
    assert page.workspace.request.currency == page.workspace.project.currency == "USD"
    choose("Theme", "Dark")
    dark = theme.is_dark()
    choose("Theme", "Light")
    assert dark and not theme.is_dark()


def test_a_dropped_project_opens_and_becomes_recent(bare_window, qtbot, tmp_path):
    Project.create(tmp_path / "a.sparewell").close()
    drop(bare_window, tmp_path / "a.sparewell")
    qtbot.waitUntil(lambda: bare_window.workspace is not None)
    bare_window.action["close"].trigger()
    press(qtbot, bare_window.centralWidget().recent_buttons[0])
    assert bare_window.windowTitle() == "a – Sparewell"


def test_a_dropped_list_goes_to_the_import_of_a_new_project(bare_window, qtbot, answer, monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr("app.gui.importing.wizard.open_import", lambda *given: asked.append(given))
    answer(ask_save_path=tmp_path / "new")
    drop(bare_window, tmp_path / "parts.csv")
    qtbot.waitUntil(lambda: bool(asked))
    assert (asked[0][0].project.path, asked[0][2]) == (tmp_path / "new.sparewell", tmp_path / "parts.csv")


def test_a_file_that_does_not_open_leaves_the_open_project_in_place(window, project, answer, errors, tmp_path):
    (tmp_path / "bad.sparewell").write_bytes(b"not a database")
    for name in ("bad", "gone"):
        answer(ask_open_path=tmp_path / f"{name}.sparewell")
        window.action["open"].trigger()
    answer(ask_save_path=project.path)
    window.action["new"].trigger()
    assert len(errors) == 3
    assert window.workspace.project is project
    assert file_commands.recent_paths() == [project.path]


def test_tables_and_the_template_are_written(window, answer, settle, tmp_path):
    for name in ("export", "template"):
        answer(ask_save_path=tmp_path / f"{name}.xlsx")
        window.action[name].trigger()
        settle(window.workspace)
        assert "parts" in openpyxl.load_workbook(tmp_path / f"{name}.xlsx").sheetnames
    window.workspace.set_setting("currency", "USD")
    answer(ask_folder=tmp_path)
    window.action["export_csv"].trigger()
    settle(window.workspace)
    assert "A000001" in (tmp_path / "parts.csv").read_text(encoding="utf-8-sig")
    assert any("USD" in file.read_text(encoding="utf-8-sig") for file in tmp_path.glob("*.csv"))


def test_a_backup_is_restored(window, monkeypatch):
    backup = window.workspace.project.back_up("import")
    rename(window.workspace)
    monkeypatch.setattr(file_commands, "choose_backup", lambda *_given: backup)
    window.action["restore"].trigger()
    assert window.workspace.project.tables["equipment"][0]["name"] == "Vehicle"


def test_every_page_opens_by_its_action_and_has_a_help_page(window, settle):
    for name in (name for name in PAGES if window.action[name].isVisible()):
        window.action[name].trigger()
        settle(window.workspace)
        assert window.view.name == name
        assert manual.page_named(window.page.help_page).path.stem == window.page.help_page


def test_the_command_says_plainly_why_there_is_no_window(monkeypatch, capsys, tmp_path):
    assert main([str(tmp_path / "gone.sparewell")]) == 2
    assert "no project file" in capsys.readouterr().err
    assert main(["sovle", "a.sparewell", "--target", "0.9"]) == 2
    assert "Did you mean “solve”" in capsys.readouterr().err
    monkeypatch.setattr("app.cli.window.sys", SimpleNamespace(platform="linux"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "no display" in capsys.readouterr().err
