"""The guided set-up's window. It writes nothing until it ends, and then makes one undo step."""

from collections.abc import Callable
from dataclasses import asdict, replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QWidget

from app import runs, setup
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.focus import step_focus
from app.gui.marks import MARK_SIZE, mark_icon
from app.gui.setup.step_form import StepForm
from app.gui.widgets.basic import PlainLabel, button, fill, fit_to_screen, row, scrolling, stack
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace
from app.projects.project import Project
from app.reports.settings import load_settings
from app.setup import STAGES, Answer, Draft, Position
from app.tables.rows import Change

_TASK = "set-up"
_SIZE = QSize(920, 620)
_LIST_WIDTH = 200
_LIST_FROM_WIDTH = 900  # a narrower window needs the room for the questions


def open_setup(workspace: Workspace, parent: QWidget | None) -> "SetupDialog":
    """Returns at once, with the dialog open."""
    workspace.commit_edits()
    dialog = SetupDialog(workspace, parent)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    return dialog


class SetupDialog(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.position: Position | None = None
        self.form: StepForm | None = None
        report = load_settings(workspace.project)
        self._first = replace(Draft.of(workspace.project), price_year=report.price_year, vat=report.vat)
        self._passed: list[Position] = []
        self._answered: dict[str, dict[str, Answer]] = {}  # by stage, so that Back loses nothing
        self._typed = False  # on any step
        self.setWindowTitle(_("Guided set-up"))
        self.stages = QListWidget()
        self.title = PlainLabel(role="title")
        self.text = PlainLabel(role="muted")
        self.notice = Notice()
        self._area = scrolling(QWidget())
        self._arrange()
        self.finished.connect(self._stop)
        self._work(lambda: setup.begin(self._first), self._show)

    def _arrange(self) -> None:
        self.stages.setProperty("role", "navigation")
        self.stages.setIconSize(MARK_SIZE)
        self.stages.setFixedWidth(_LIST_WIDTH)
        self.stages.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.stages.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.stages.addItems([_(stage.title) for stage in STAGES])
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tip = _("Keep the answers up to here, and go on with the pages.")
        self.later = button(_("Finish later"), self._finish_later, tip)
        self.back = button(_("Back"), self._go_back)
        self.next = button(_("Next"), self._go_on, primary=True)
        help_button = button(_("Help"), self._help)
        cancel = button(_("Cancel"), self.reject)
        QShortcut(QKeySequence.StandardKey.HelpContents, self).activated.connect(self._help)
        buttons = row(help_button, self.later, None, cancel, self.back, self.next)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.text.setContentsMargins(0, 0, 0, 8)
        fill(layout, self.stages, stack(self.title, self.text, self._area, self.notice, buttons, margin=16))
        self.next.setDefault(True)
        fit_to_screen(self, _SIZE)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.stages.setVisible(self.width() >= _LIST_FROM_WIDTH)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return step_focus(self, forward) or super().focusNextPrevChild(forward)

    def reject(self) -> None:
        self._remember()
        question = _("Your answers have not been kept. “Finish later” would keep them.")
        if not self._typed or dialogs.confirm(self, question, _("Discard them")):
            super().reject()

    def _work(self, find: Callable[[], Position], done: Callable[[Position], None]) -> None:
        """On a worker, since the checks of a long list take a while."""
        self.workspace.tasks.start("", lambda _control: find(), done, self._failed, _TASK)
        self._enable()

    def _enable(self) -> None:
        idle = self.position is not None and not self.workspace.tasks.running(_TASK)
        self.next.setEnabled(idle)
        self.later.setEnabled(idle)
        self.back.setEnabled(idle and bool(self._passed))

    def _failed(self, error: InputError) -> None:
        self.notice.show_text(str(error), "error")
        self._enable()

    def _show(self, position: Position) -> None:
        step = position.step
        if step is None:
            self._end(position.draft)
            return
        self.position = position
        self.title.setText(step.title)
        self.text.setText(step.text)
        self.next.setText(step.verb or _("Next"))
        self.notice.clear()
        if position.name == "goal" and position.draft.marks:
            self.notice.show_text(_("Some answers are typical values. The Assumptions tab and the report name them."))
        for at in range(len(STAGES)):
            self.stages.item(at).setIcon(mark_icon("ready" if at < position.stage else "waiting"))
        if not position.draft.tables["parts"]:  # the last step then asks for them, and not for the goal
            self.stages.item(len(STAGES) - 1).setText(_("Part list"))
        self.stages.setCurrentRow(position.stage)
        self.form = StepForm(step, position.draft.calendar, self._answered.get(position.name, {}))
        if old := self._area.takeWidget():
            old.deleteLater()
        self._area.setWidget(self.form)
        self._enable()
        first: QWidget = next(iter(self.form.fields.values()), self.next)
        first.setFocus(Qt.FocusReason.TabFocusReason)

    def _read(self) -> dict[str, Answer] | None:
        assert self.form
        try:
            return self.form.answers()
        except InputError as error:
            self._failed(error)
            return None

    def _remember(self) -> None:
        """The checks may take several rounds, each with other questions, so earlier answers stay."""
        if self.position and self.form:
            self._typed = self._typed or self.form.touched
            answers = {**self._answered.get(self.position.name, {}), **self.form.readable()}
            given = {key: answer for key, answer in answers.items() if answer.value is not None}
            self._answered[self.position.name] = given

    def _go_on(self) -> None:
        position = self.position
        answers = self._read()
        if position is None or answers is None:
            return
        self._remember()

        def done(reached: Position) -> None:
            if reached.stage != position.stage:
                self._passed.append(position)
                self._show(reached)
                return
            self._show(reached)
            self.notice.show_text(_("These still keep the project from a calculation."), "warning")

        self._work(lambda: setup.advance(position, answers), done)

    def _go_back(self) -> None:
        self._remember()
        self._show(self._passed.pop())

    def _finish_later(self) -> None:
        """The step in view counts only if the user has touched it: its typical values were not accepted."""
        position = self.position
        if position is None or position.step is None or self.form is None:
            return
        step = position.step
        if position.name == "goal" or not self.form.touched:
            self._end(position.draft)
        elif (answers := self._read()) is not None:
            self._work(lambda: replace(position, draft=step.take(position.draft, answers), step=None), self._show)
        elif dialogs.confirm(self, _("This step is not complete. Keep only the answers of the earlier steps?")):
            self._end(position.draft)

    def _end(self, draft: Draft) -> None:
        workspace = self.workspace
        try:
            workspace.project.apply(_change(draft, workspace.project))
        except InputError as error:
            self._failed(error)
            return
        self.accept()
        if draft.goal:
            request = runs.request_for(workspace.project, goal=draft.goal)
            workspace.go_to_page("calculate")
            workspace.calculate(request)
        elif draft.tables["parts"]:
            workspace.go_to_page("calculate")
        elif draft is not self._first:
            workspace.go_to_cell("parts", None, "lcn")
            if draft.wants_import:
                workspace.trigger("import")

    def _help(self) -> None:
        from app.gui.help.viewer import show_help

        show_help(self, "set-up")

    def _stop(self) -> None:
        self.workspace.tasks.cancel(_TASK)


def _change(draft: Draft, project: Project) -> Change:
    """With what the draft says for the report, in the same undo step."""
    change = draft.change(project)
    before = load_settings(project)
    after = replace(before, price_year=draft.price_year, vat=draft.vat)
    if after == before:
        return change
    return replace(change, settings=(*change.settings, ("report", project.setting("report"), asdict(after))))
