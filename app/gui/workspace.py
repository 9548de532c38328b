"""One open project as its pages see it: the data, the checks, the run on show, and the way to other pages."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app import runs
from app.common.i18n import _
from app.common.problems import InputError, Problem
from app.gui import dialogs, solving
from app.gui.live_checks import Check, LiveChecks
from app.gui.tasks import TaskRunner
from app.projects.project import Project
from app.runs import record, store
from app.runs.derived import Solve
from app.runs.fingerprint import fingerprint
from app.runs.run import Request, Run, lacks_curve, with_curve
from app.tables.rows import Change
from solvers.control import Control

RUN_KEY = "run"  # of the task whose result will be the run on show
_CURVE_KEY = "curve"


class Workspace(QObject):
    data_changed = Signal(object)  # the Change, also for undo and redo
    run_changed = Signal()  # another run is on show
    run_updated = Signal()  # the run on show has got its curve
    record_changed = Signal()  # the mark for approval has moved
    runs_changed = Signal()  # the list of stored runs; whoever changes it emits this
    studies_changed = Signal()  # likewise
    asked = Signal(object)  # the Request that is being calculated
    settings_changed = Signal()
    problems_changed = Signal()  # `problems` is fresh
    page_shown = Signal(str)

    # For the main window.
    history_changed = Signal()
    page_requested = Signal(str)
    cell_requested = Signal(str, object, object)
    action_requested = Signal(str)
    commit_requested = Signal()
    notified = Signal(str)

    def __init__(self, project: Project, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.project = project
        self.tasks = TaskRunner(self)
        self.run: Run | None = None
        self.request = solving.opening_request(project)  # the checks are for its model and options
        self.verified = True  # plans are tuned by simulation
        self.page_name = ""  # of the page in view
        self.window = parent  # for dialogs
        self._checks = LiveChecks(self.tasks, self._checking, self)
        self._checks.finished.connect(self.problems_changed)
        self.tasks.failed.connect(self.show_error)
        project.listeners.append(self._on_change)

    @property
    def problems(self) -> list[Problem]:
        """They trail an edit by a moment; see `checked`."""
        return self._checks.problems

    @property
    def checked(self) -> bool:
        """Whether `problems` is that of the present data."""
        return self._checks.fresh

    def close(self) -> None:
        """Stop all work. The project stays open, and is its owner's to close."""
        self.tasks.finish_saving()
        self._checks.stop()
        self.tasks.close()
        if self._on_change in self.project.listeners:
            self.project.listeners.remove(self._on_change)

    def apply(self, change: Change) -> bool:
        """Make one undo step. A failure is shown here, and leaves the data as it was."""
        return self.attempt(lambda: self.project.apply(change))

    def attempt(self, action: Callable[[], object]) -> bool:
        """Do something that may fail with a message for the user, and show that message."""
        try:
            action()
        except InputError as error:
            self.show_error(error)
            return False
        return True

    def show_error(self, error: InputError) -> None:
        dialogs.show_error(self.window, str(error))

    def set_setting(self, name: str, value: object) -> None:
        if self.attempt(lambda: self.project.set_setting(name, value)):
            self.settings_changed.emit()

    def set_request(self, request: Request) -> None:
        before = self.request
        self.request = request
        if (before.model, before.options) != (request.model, request.options):
            self._checks.renew(at_once=True)

    def show_run(self, run: Run | None) -> None:
        """Make this the run on show. The page in view stays."""
        self.run = run
        self.tasks.cancel(_CURVE_KEY)
        if run and lacks_curve(run):
            self._add_curve(run)
        self.run_changed.emit()

    def open_run(self, run_id: int) -> None:
        """Read a stored run on a worker, and put it on show."""

        def start() -> None:
            stored = store.read_run(self.project, run_id)
            label = _("Opening run {run}…").format(run=run_id)
            self.tasks.start(label, lambda _control: solving.unpacked(stored), self.show_run, key=RUN_KEY)

        self.attempt(start)

    def is_current(self, run: Run | store.RunEntry) -> bool:
        """Whether the data is still that of the run. It is quick once `checked`."""
        return store.is_current(self.project, run)

    def calculate(
        self,
        request: Request,
        failed: Callable[[InputError], object] | None = None,
        then: Callable[[Run], object] | None = None,
    ) -> None:
        """Solve the request on today's data, and have the Calculate page show it."""
        request = runs.request_for(self.project, request.model, request.goal, request.options)
        self.set_request(request)
        self.asked.emit(request)
        tables = self.project.tables
        solve = self.solver()

        def work(control: Control) -> Run:
            return solve(runs.snapshot_for(tables, request), request, control)

        self.start_run(_("Calculating…"), work, failed, then)

    def solver(self) -> Solve:
        """How the window solves, for a worker: verified unless the user has turned that off, and the curve later."""
        return partial(solving.solve_plan_first, verified=self.verified)

    def start_run(
        self,
        label: str,
        work: Callable[[Control], Run],
        failed: Callable[[InputError], object] | None = None,
        then: Callable[[Run], object] | None = None,
    ) -> None:
        """Make a run on a worker, store it and put it on show; `then` gets it, in place of opening Results."""
        started_on = self.page_name

        def done(packed: store.PackedRun) -> None:
            run = solving.with_fingerprint(store.save_run(self.project, packed), packed.run.fingerprint)
            marked = record.propose(self.project, run)
            self.show_run(run)
            self.runs_changed.emit()
            if marked:
                self.record_changed.emit()
            if then:
                then(run)
            elif self.page_name == started_on:
                self.go_to_page("results")
            else:  # the user has gone on to other work
                self.notify(_("Run {run} is ready on the Results page.").format(run=run.id))

        self.tasks.start(label, lambda control: store.pack_run(work(control)), done, failed, RUN_KEY)

    @property
    def record_id(self) -> int | None:
        """Of the plan that is marked for approval."""
        return record.record_id(self.project)

    def mark_record(self, run_id: int | None) -> None:
        """From now on only the user moves the mark. None takes it off."""
        if self.attempt(lambda: record.mark(self.project, run_id)):
            self.record_changed.emit()

    @property
    def drawing_curve(self) -> bool:
        return self.tasks.running(_CURVE_KEY)

    def _add_curve(self, run: Run) -> None:
        def work(control: Control) -> tuple[Run, bytes]:
            whole = with_curve(run, control)
            return whole, store.pack_result(whole.result)

        def done(made: tuple[Run, bytes]) -> None:
            whole, packed = made
            assert self.run  # this run still, though perhaps renamed: showing another cancels the work
            if run.id is not None:
                with suppress(InputError):  # it is then worked out again when the run is next opened
                    self.project.file.replace_result(run.id, packed)
            self.run = solving.with_fingerprint(replace(self.run, result=whole.result), self.run.fingerprint)
            self.run_updated.emit()

        self.tasks.start("", work, done, key=_CURVE_KEY)

    def go_to_page(self, name: str) -> None:
        self.page_requested.emit(name)

    def go_to_cell(self, table: str, row_id: int | None = None, column: str | None = None) -> None:
        self.cell_requested.emit(table, row_id, column)

    def trigger(self, action_name: str) -> None:
        """Do what a menu entry does, such as "import", "export", "template", "undo" or "help"."""
        self.action_requested.emit(action_name)

    def notify(self, text: str) -> None:
        """A passing line in the status bar."""
        self.notified.emit(text)

    def commit_edits(self) -> None:
        """Finish the syllable and the cell being typed. Call it before reading the tables for any work."""
        QGuiApplication.inputMethod().commit()
        self.commit_requested.emit()

    def _on_change(self, change: Change) -> None:
        self._checks.renew()
        if change.settings:
            self.request = solving.carried_over(self.request, self.project)
        self.data_changed.emit(change)
        if change.settings:
            self.settings_changed.emit()

    def _checking(self) -> Check:
        tables = self.project.tables
        request = self.request
        run = self.run

        def work(_control: Control) -> list[Problem]:
            if run:
                fingerprint(tables, run.model.needs.tables)  # it is remembered, for `is_current`
            return runs.review(tables, request)

        return work
