"""The import wizard: the preview, its questions, and a step for the columns. Each choice is tried out at once."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QProgressBar, QStackedWidget, QVBoxLayout, QWidget

from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.importing.attempt import Attempt, attempting
from app.gui.importing.columns_step import ColumnsStep
from app.gui.importing.preview_step import PreviewStep, sole_title
from app.gui.importing.question_panel import QuestionPanel
from app.gui.importing.verdict import column_faults, verdict
from app.gui.tasks import Task
from app.gui.widgets.basic import ElidedLabel, button, fit_to_screen, row
from app.gui.widgets.notice import Notice
from app.gui.widgets.saved import offer_open
from app.gui.workspace import Workspace
from app.importing import saved_mappings
from app.importing.job import write
from app.importing.mapping.choices import Choices, SheetChoices, without_flags
from app.importing.mapping.sources import Source
from app.importing.preview import Preview
from app.importing.refused import save_refused
from solvers.control import Control

_TASK = "import"
_WRITING = "import writing"
_SIZE = QSize(1180, 680)
_PAUSE_MS = 250  # after a keystroke, before the file is tried again
_PAGES = {"parts": "parts", "sites": "structure", "deployments": "structure", "equipment": "equipment"}


def open_import(workspace: Workspace, parent: QWidget | None, path: Path | None = None) -> "ImportWizard | None":
    """Asks for a file if none is given, and returns at once with the wizard open on it."""
    workspace.commit_edits()
    path = path or dialogs.ask_open_path(parent, _("Import a part list"), dialogs.list_filter())
    if path is None:
        return None
    wizard = ImportWizard(workspace, parent)
    wizard.finished.connect(wizard.deleteLater)
    wizard.open()
    wizard.load(path)
    return wizard


class ImportWizard(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.path = Path()
        self.source: Source | None = None
        self.preview: Preview | None = None  # None while it is out of date
        self.tables: set[str] = set()  # those that were read, once the import is made
        self._writing: Task | None = None
        self.setWindowTitle(_("Import"))
        self.title = ElidedLabel(role="title")
        self.columns = ColumnsStep([row["code"] for row in workspace.project.tables["equipment"] if "code" in row])
        self.rows = PreviewStep()
        self.questions = QuestionPanel()
        self.steps = QStackedWidget()
        self.notice = Notice()
        self.recalled = Notice()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(220)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._arrange()
        self._pause.timeout.connect(self._try_out)
        self.columns.changed.connect(self._choices_changed)
        self.columns.options.encoding_changed.connect(self._read_anew)
        self.questions.changed.connect(self._try_at_once)
        self.rows.changed.connect(self._try_at_once)
        self.rows.skip_refused.toggled.connect(self._show_state)
        self.rows.save_requested.connect(self._save_refused)
        workspace.tasks.progressed.connect(self._show_progress)
        self.finished.connect(self._stop)

    def _arrange(self) -> None:
        self.other_file = button(_("Another file…"), self._choose_file, _("A workbook, or a CSV or text file."))
        self.folder = button(_("A folder…"), self._choose_folder, _("A folder with parts.csv, sites.csv and so on."))
        self.back = button(_("Columns and options…"), lambda: self._go_to(self.columns))
        self.next = button(_("Next"), lambda: self._go_to(self.rows), primary=True)
        self.finish = button(_("Import"), self._import, _("Make these changes. Undo takes them back."), primary=True)
        help_button = button(_("Help"), self._help)
        cancel = button(_("Cancel"), self.reject)
        for each in (self.other_file, self.folder, self.back, help_button, cancel):
            each.setAutoDefault(False)
        QShortcut(QKeySequence.StandardKey.HelpContents, self).activated.connect(self._help)
        self.steps.addWidget(self.columns)
        self.steps.addWidget(self.rows)
        top = row(self.title, self.other_file, self.folder)
        top.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.recalled)
        layout.addWidget(self.questions)
        layout.addWidget(self.steps, 1)
        layout.addWidget(self.notice)
        layout.addLayout(row(help_button, self.progress, None, cancel, self.back, self.next, self.finish))
        fit_to_screen(self, _SIZE)

    def load(self, path: Path) -> None:
        self.path = path
        self.columns.reset()
        self._read_anew()

    def choices(self) -> Choices:
        """What was set in the columns holds over the answers."""
        common = SheetChoices()
        by_sheet: dict[int, SheetChoices] = {}
        given = [(each.sheet, each.answer.choices) for each in self.questions.answered]
        given += self.columns.by_sheet.items()
        given += [(at, SheetChoices(mends=dict(mends))) for at, mends in self.rows.mends.items()]
        for at, own in given:
            if at is None:
                common = common.then(own)
            else:
                by_sheet[at] = by_sheet.get(at, SheetChoices()).then(own)
        blank_refused = self.rows.leave_blank.isChecked()
        choices = Choices(common, by_sheet, equipment=self.columns.chosen_equipment, blank_refused=blank_refused)
        return self.columns.options.added_to(choices)

    def _read_anew(self) -> None:
        self.source = None
        self.preview = None
        self.questions.clear()
        self.rows.reset()
        self.columns.forget_sheets()
        self.columns.show_preview(None, None)
        self.recalled.clear()
        self._go_to(self.columns)
        self._try_out()

    def _choices_changed(self) -> None:
        self.workspace.tasks.cancel(_TASK)
        self.preview = None
        self.rows.skip_refused.setChecked(False)  # it was agreed to for other rows
        self._pause.start()
        self._show_state()

    def _try_at_once(self) -> None:
        self._choices_changed()
        self._try_out()

    def _try_out(self) -> None:
        self._pause.stop()
        encoding = self.columns.options.encoding.currentData()
        work = attempting(self.workspace.project, self.path, self.source, encoding, self.choices())
        label = _("Reading {name}…").format(name=self.path.name)
        self.workspace.tasks.start(label, work, self._show_result, self._show_failure, _TASK)
        self.notice.show_text(label)
        self._show_state()

    def _show_result(self, attempt: Attempt) -> None:
        is_new = self.source is None
        self.source = attempt.source
        self.preview = attempt.preview
        if attempt.recalled:
            self.columns.by_sheet.update(attempt.recalled)
            text = _("The columns and answers are those that you gave for the last list with these headings.")
            self.recalled.show_text(text, "info", (_("Guess anew"), self._forget))
        self.columns.show_preview(self.source, self.preview)
        self.questions.show_questions(self.preview.questions, sole_title(self.preview))
        # The columns need a look only where something in them is at fault.
        understood = is_new and not column_faults(self.preview)
        self._go_to(self.rows if understood else self.steps.currentWidget() or self.columns)

    def _forget(self) -> None:
        self.columns.forget_sheets()
        self.questions.clear()
        self.recalled.clear()
        self._choices_changed()

    def _show_failure(self, error: InputError) -> None:
        self._show_state()
        self.notice.show_text(without_flags(str(error)), "error")

    def _go_to(self, step: QWidget) -> None:
        self.steps.setCurrentWidget(step)
        if step is self.rows and self.preview:
            self.rows.show_preview(self.preview)
        self._show_state()

    def _show_state(self) -> None:
        preview = self.preview
        first = self.steps.currentWidget() is self.columns
        text = _("Check the columns of {name}") if first else _("Check the rows of {name}")
        title = text.format(name=self.path.name)
        if preview and len(preview.readings) == 1:
            title += "  →  " + _(next(iter(preview.readings.values())).layout.table.label)
        self.title.setText(title)
        for each, shown in ((self.next, first), (self.back, not first), (self.finish, not first)):
            each.setVisible(shown)
        (self.next if first else self.finish).setDefault(True)
        self.next.setEnabled(preview is not None)
        idle = self._writing is None
        skip_refused = self.rows.skip_refused.isChecked()
        ready = preview is not None and not preview.faults(skip_refused)
        self.finish.setEnabled(idle and ready)
        self.questions.setEnabled(idle and preview is not None)
        for widget in (self.steps, self.recalled, self.back, self.other_file, self.folder):
            widget.setEnabled(idle)
        self.progress.setVisible(not idle or self._pause.isActive() or self.workspace.tasks.running(_TASK))
        if preview and idle:
            self.notice.show_text(*verdict(preview, skip_refused=skip_refused, rows_in_view=not first))

    def _show_progress(self) -> None:
        task = self.workspace.tasks.current
        self.progress.setValue(round(100 * (task.progress or 0)) if task and task.key in (_TASK, _WRITING) else 0)

    def _choose_file(self) -> None:
        if path := dialogs.ask_open_path(self, _("Import a part list"), dialogs.list_filter()):
            self.load(path)

    def _choose_folder(self) -> None:
        if path := dialogs.ask_folder(self, _("Import a folder of tables")):
            self.load(path)

    def _save_refused(self) -> None:
        preview = self.preview
        title = _("Save the refused rows")
        name = _("{name} (refused)").format(name=self.path.stem) + ".xlsx"
        if preview and (path := dialogs.ask_save_path(self, title, name, dialogs.workbook_filter())):
            saved = partial(offer_open, self.workspace, path)
            self.workspace.tasks.save(title, lambda _control: save_refused(preview, path), lambda _nothing: saved())

    def _import(self) -> None:
        preview = self.preview
        project = self.workspace.project
        skip_refused = self.rows.skip_refused.isChecked()
        if preview is None or self._writing:
            return

        def work(control: Control) -> Preview:
            write(project, preview, skip_refused=skip_refused, control=control)
            return preview

        label = _("Importing {name}…").format(name=self.path.name)
        self.workspace.tasks.start(label, work, self._imported, self._not_imported, _WRITING)
        self._writing = self.workspace.tasks.current
        self.notice.show_text(label)
        self._show_state()

    def _imported(self, preview: Preview) -> None:
        self._writing = None
        self.workspace.project.adopt()
        saved_mappings.remember(preview)
        self.workspace.notify("  ".join(preview.summary()))
        self.tables = {reading.layout.table.name for reading in preview.readings.values()}
        if page := next((page for name, page in _PAGES.items() if name in self.tables), None):
            self.workspace.go_to_page(page)
        self.accept()

    def _not_imported(self, error: InputError) -> None:
        self._writing = None
        self._show_failure(error)

    def reject(self) -> None:
        """A write that is under way is rolled back. If it has just been made, the import is complete."""
        if self._writing:
            self._writing.control.cancel()
            self.workspace.tasks.finish(_WRITING)
            self._writing = None
        if not self.tables:
            super().reject()

    def _help(self) -> None:
        from app.gui.help.viewer import show_help

        show_help(self, "import")

    def _stop(self) -> None:
        self._pause.stop()
        self.workspace.tasks.cancel(_TASK)
