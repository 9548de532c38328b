"""Every action of the window, declared once for the menus, the toolbar and the shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence

from app.common.i18n import N_, _
from app.gui import projects
from app.gui.icons import icon
from app.gui.shell import file_commands
from app.gui.shell.pages import PAGES
from app.gui.widgets.basic import tooltip

if TYPE_CHECKING:
    from app.gui.shell.main_window import MainWindow

_NO_PARTS = {"parts": ()}


@dataclass(frozen=True)
class Action:
    text: str  # untranslated
    do: "Callable[[MainWindow], object]"
    keys: str = ""  # alternatives are parted by "; "
    needs_project: bool = True
    needs_run: bool = False
    icon: str = ""


def _save_copy(window: "MainWindow") -> None:
    assert window.workspace
    projects.save_copy(window.workspace, window)


def _change_log(window: "MainWindow") -> None:
    assert window.workspace
    projects.show_change_log(window.workspace, window)


def _save_plan(suffix: str, window: "MainWindow") -> None:
    from app.gui.reports.saving import save_plan

    assert window.workspace and window.page
    window.page.keep_plan(partial(save_plan, window.workspace, window, suffix))


def _help(window: "MainWindow", page: str | None = None) -> None:
    from app.gui.help.viewer import show_help

    show_help(window, page or (window.page.help_page if window.page else "index"))


def _show_page(name: str, window: "MainWindow") -> None:
    window.show_page(name).take_focus()


def _calculate(window: "MainWindow") -> None:
    from app.gui.calculate.page import CalculatePage

    page = window.show_page("calculate")
    assert isinstance(page, CalculatePage)
    page.calculate()


ACTIONS = {
    "new": Action(N_("New project…"), file_commands.new_project, "Ctrl+N", needs_project=False, icon="file-plus"),
    "open": Action(N_("Open…"), file_commands.choose_project, "Ctrl+O", needs_project=False, icon="folder-open"),
    "demo": Action(N_("Open the demo"), file_commands.open_demo, needs_project=False),
    "import": Action(N_("Import…"), file_commands.import_list, "Ctrl+I", needs_project=False, icon="import"),
    "setup": Action(N_("Guided set-up…"), file_commands.guide, "Ctrl+G", icon="list-checks"),
    "save_pdf": Action(N_("Report as PDF…"), partial(_save_plan, "pdf"), needs_run=True, icon="file-text"),
    "save_xlsx": Action(N_("Report as Excel…"), partial(_save_plan, "xlsx"), needs_run=True, icon="file-spreadsheet"),
    "export": Action(N_("Export as a workbook…"), file_commands.export_workbook, "Ctrl+E"),
    "export_csv": Action(N_("Export as CSV files…"), file_commands.export_folder),
    "template": Action(N_("Save a blank template…"), file_commands.save_template, needs_project=False),
    "save": Action(N_("Save"), lambda w: w.status.say(_("Every change is saved as you make it.")), "Ctrl+S"),
    "save_copy": Action(N_("Save a copy…"), _save_copy, "Ctrl+Shift+S"),
    "restore": Action(N_("Restore a backup…"), file_commands.restore_backup, needs_project=False),
    "change_log": Action(N_("Change log…"), _change_log),
    "close": Action(N_("Close the project"), lambda window: window.set_project(None), "Ctrl+W"),
    "quit": Action(N_("Quit"), lambda window: window.close(), "Ctrl+Q", needs_project=False),
    "undo": Action(N_("Undo"), lambda window: window.step_history(back=True), "Ctrl+Z", icon="undo-2"),
    "redo": Action(N_("Redo"), lambda window: window.step_history(back=False), "Ctrl+Y; Ctrl+Shift+Z", icon="redo-2"),
    "run": Action(N_("Calculate now"), _calculate, "F5", icon="play"),
    "cancel": Action(N_("Cancel the work under way"), lambda window: window.status.cancel(), "Shift+F5"),
    "help": Action(N_("Help for this page"), _help, "F1", needs_project=False, icon="circle-question-mark"),
    "manual": Action(N_("Manual"), partial(_help, page="index"), needs_project=False),
    "tutorial": Action(N_("Tutorial"), partial(_help, page="tutorial"), needs_project=False),
    "about": Action(N_("About Sparewell"), projects.show_about, needs_project=False),
    **{
        name: Action(entry.title, partial(_show_page, name), f"Ctrl+{number}")
        for number, (name, entry) in enumerate(PAGES.items(), 1)
    },
}


def make_actions(window: "MainWindow") -> dict[str, QAction]:
    made = {}
    for name, declared in ACTIONS.items():
        action = QAction(window)
        if declared.icon:
            action.setIcon(icon(declared.icon))
        action.setShortcuts(QKeySequence.listFromString(declared.keys) if declared.keys else [])
        action.triggered.connect(lambda _checked=False, do=declared.do: window.perform(do))
        window.addAction(action)
        made[name] = action
    return made


def refresh_actions(window: "MainWindow") -> None:
    """Texts in the language now in use, and Undo and Redo named for their steps."""
    workspace = window.workspace
    for name, declared in ACTIONS.items():
        action = window.action[name]
        action.setText(_(declared.text))
        action.setIconText(_(declared.text).removesuffix("…"))
        if workspace is None:
            action.setEnabled(not declared.needs_project)
        else:
            action.setEnabled(workspace.run is not None or not declared.needs_run)
    for name, entry in PAGES.items():
        window.action[name].setVisible(entry.offered(workspace.project.tables if workspace else _NO_PARTS))
    if window.page:
        history = window.page.history()
        steps = {"undo": (_("Undo: {action}"), history.undo_label), "redo": (_("Redo: {action}"), history.redo_label)}
        for name, (text, label) in steps.items():
            window.action[name].setEnabled(label is not None)
            if label:
                window.action[name].setText(text.format(action=label.replace("&", "&&")))
    for action in window.action.values():
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tooltip(f"{action.text().replace('&&', '&')} ({keys})" if keys else action.text()))
