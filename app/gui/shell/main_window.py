"""The main window. It puts the pieces together, and owns the open project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QToolBar

from app.common import preferences
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.page import Page
from app.gui.shell import file_commands, menus
from app.gui.shell.actions import make_actions, refresh_actions
from app.gui.shell.language import apply_language
from app.gui.shell.project_view import ProjectView
from app.gui.shell.start_screen import StartScreen
from app.gui.shell.status_bar import StatusBar
from app.gui.shell.warm_up import WarmUp
from app.gui.solving import latest_run
from app.gui.theme import apply_theme
from app.gui.workspace import Workspace
from app.projects.project import Project
from app.runs.run import Request

_FIRST_SIZE = QSize(1366, 800)
_FRAME = QSize(16, 40)  # what the system adds around a window, which is not known before it shows


class MainWindow(QMainWindow):
    status: StatusBar

    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.view: ProjectView | None = None
        self.action = make_actions(self)
        self.warm_up = WarmUp(self)
        self.warm_up.changed.connect(self._show_warm_up)
        self._tools: QToolBar | None = None
        self.setAcceptDrops(True)
        self.resize(first_size(self.screen().availableSize()))
        self.restoreGeometry(QByteArray.fromBase64(preferences.get("geometry", "").encode()))
        self._assemble(None)

    @property
    def page(self) -> Page | None:
        return self.view.page if self.view else None

    def show_page(self, name: str) -> Page:
        assert self.view
        return self.view.show_page(name)

    def perform(self, command: "Callable[[MainWindow], object]") -> None:
        """Every action passes here: typing is finished first, and a fault in the input is shown."""
        if self.workspace:
            self.workspace.commit_edits()
        try:
            command(self)
        except InputError as error:
            dialogs.show_error(self, str(error))

    def set_project(self, project: Project | None, page: str = "", request: Request | None = None) -> None:
        """Close the open project, and show this one: on `page`, or else at its plan of record or latest run."""
        before = self._release()
        if before and before is not project:
            before.close()
        self._assemble(project)
        if self.workspace and project:
            file_commands.remember(project.path)
            if request:
                self.workspace.set_request(request)
            if not page and (latest := latest_run(project)):
                self.workspace.open_run(self.workspace.record_id or latest.id)
                page = "results"
            self.show_page(page or ("calculate" if self.workspace.request.model == "group" else "equipment"))

    def shut_down(self) -> None:
        """Cancel the work, wait for it, and only then close the file."""
        self.warm_up.stop()
        if project := self._release():
            project.close()

    def step_history(self, *, back: bool) -> None:
        history = self.page.history() if self.page else None
        if history and (label := history.undo_label if back else history.redo_label):
            (history.undo if back else history.redo)()
            self.status.say((_("Undone: {action}") if back else _("Redone: {action}")).format(action=label))

    def set_currency(self, code: str) -> None:
        from app.gui.editing.currency_dialog import change_currency

        if self.workspace:
            change_currency(self.workspace, self, code)

    def set_theme(self, theme: str) -> None:
        preferences.put("theme", theme)
        apply_theme(theme)

    def set_language(self, choice: str) -> None:
        """Every page is built anew; the project, its undo steps and the run on show stay."""
        old = self.workspace
        if old and old.tasks.busy and not dialogs.confirm(self, _("Changing the language stops the work under way.")):
            return
        page = self.view.name if self.view else ""
        project = self._release()
        preferences.put("language", choice)
        apply_language(choice)
        self.set_project(project, page, old.request if old else None)
        if self.workspace and old and old.run and old.run.id is not None:
            self.workspace.open_run(old.run.id)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace and self.workspace.tasks.saving:
            self.status.say(_("The window will close once the file is saved."))
            self.workspace.tasks.changed.connect(self.close, Qt.ConnectionType.SingleShotConnection)
            event.ignore()
            return
        preferences.put("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self.shut_down()
        super().closeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete the file
            event.accept()
            # Later, since the file manager waits until the drop returns.
            QTimer.singleShot(0, self, lambda: self.perform(partial(file_commands.open_dropped, path=path)))

    def _release(self) -> Project | None:
        """Take the pages down and stop their work. Returns their project, still open."""
        workspace = self.workspace
        view = self.view
        if workspace is None or view is None:
            return None
        workspace.commit_edits()
        workspace.close()
        workspace.blockSignals(True)
        self.workspace = None
        self.view = None
        view.hide()
        view.deleteLater()
        workspace.deleteLater()
        return workspace.project

    def _assemble(self, project: Project | None) -> None:
        workspace = Workspace(project, self) if project else None
        self.workspace = workspace
        self.status = StatusBar(workspace.tasks if workspace else None)
        self.setStatusBar(self.status)
        self.setMenuBar(menus.menu_bar(self))
        if self._tools:
            self.removeToolBar(self._tools)
            self._tools.deleteLater()
        self._tools = menus.tool_bar(self)
        self.addToolBar(self._tools)
        self._tools.setVisible(workspace is not None)
        if workspace:
            self.view = ProjectView(workspace)
            workspace.notified.connect(self.status.say)
            workspace.action_requested.connect(self._trigger)
            workspace.data_changed.connect(self._refresh_actions)
            workspace.run_changed.connect(self._refresh_actions)
            workspace.history_changed.connect(self._refresh_actions)
        centre = self.view or StartScreen(self.action, file_commands.recent_paths(), self._open_recent)
        self.setCentralWidget(centre)
        centre.show()  # Qt would wait for the next event, and a hidden widget takes no focus
        (self.view.navigation if self.view else centre).setFocus()
        # Qt reads [*] in a title as its own mark, unless doubled.
        self.setWindowTitle(f"{project.path.stem.replace('[*]', '[*][*]')} – Sparewell" if project else "Sparewell")
        self._refresh_actions()
        self._show_warm_up()

    def _open_recent(self, path: Path) -> None:
        self.perform(partial(file_commands.open_project, path=path))

    def _trigger(self, name: str) -> None:
        self.action[name].trigger()

    def _refresh_actions(self) -> None:
        refresh_actions(self)

    def _show_warm_up(self) -> None:
        self.status.background.setText(self.warm_up.text())


def first_size(room: QSize) -> QSize:
    """With its frame it fits the screen, so that the status bar is not behind the task bar."""
    return _FIRST_SIZE.boundedTo(room - _FRAME)


def _dropped(content: QMimeData) -> Path | None:
    urls = content.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
