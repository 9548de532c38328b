"""The user's changes to the plan on show: their undo steps, their effect, and keeping them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from app.common.i18n import _, ngettext
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.workspace import Workspace
from app.runs import derived, manual_changes
from app.runs.estimator import Estimator
from app.runs.manual_changes import ChangedPlan
from app.runs.run import Run
from solvers.plan import Goal

_KEY = "adjust"


class Adjustment(QObject):
    """Each change is in the project file at once, so it outlasts a crash or a look at another run."""

    changed = Signal()  # the draft
    assessed = Signal()  # `availability` or `exact`
    failed = Signal(object)  # an InputError

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.draft: ChangedPlan | None = None
        self.availability: float | None = None  # of the draft: an estimate, until there is `exact`
        self.exact: Estimator | None = None  # its run is the draft's own evaluation
        self._nearest: Estimator | None = None
        self._done: list[tuple[str, ChangedPlan]] = []
        self._undone: list[tuple[str, ChangedPlan]] = []
        workspace.run_updated.connect(self._follow_curve)

    def set_run(self, run: Run | None) -> None:
        self.draft = None
        if run and manual_changes.can_adjust(run):
            self.draft = manual_changes.load_draft(self.workspace.project, run)
        self._nearest = Estimator(run) if run else None
        self.exact = None
        self._done = []
        self._undone = []
        self._announce(assess=True)

    @property
    def pending(self) -> bool:
        return self.draft is not None and self.draft.touched

    def change(self, label: str, make: Callable[[ChangedPlan], ChangedPlan]) -> bool:
        """One undo step."""
        before = self.draft
        assert before
        try:
            after = make(before)
        except InputError as error:
            self.failed.emit(error)
            return False
        if after != before and self._store(after):
            self._done.append((label, before))
            self._undone.clear()
            self._show(after)
        return True

    def discard(self) -> None:
        self.change(_("Discard changes"), lambda draft: ChangedPlan.of(draft.run))

    @property
    def undo_label(self) -> str | None:
        return self._done[-1][0] if self._done else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1][0] if self._undone else None

    def undo(self) -> None:
        self._step(self._done, self._undone)

    def redo(self) -> None:
        self._step(self._undone, self._done)

    def keep(self, then: Callable[[Run], object] = lambda _run: None, *, ask_reason: bool = True) -> None:
        """Store the changed plan as a run of its own, and go on with it; with no change, with the run on show."""
        self.workspace.commit_edits()
        if ask_reason and not self._explain():
            return
        if self.draft and self.pending:
            self._replace(_("Keeping the changed plan…"), partial(derived.evaluated, self.draft), then)
        elif self.workspace.run:
            then(self.workspace.run)

    def optimise(self, goal: Goal) -> None:
        self.workspace.commit_edits()
        if self.draft and self._explain():
            work = partial(derived.optimised, self.draft, goal, solve=self.workspace.solver())
            self._replace(_("Optimising around the locks…"), work, lambda _run: None)

    def _explain(self) -> bool:
        """Ask for one reason for all the changed quantities that have none. False if the user backs out."""
        shelves = self.draft.unexplained if self.draft else []
        if not shelves:
            return True
        question = ngettext(
            "Why was this quantity changed? The report prints the reason.",
            "Why were these {count:,} quantities changed? The report prints the reason.",
            len(shelves),
        )
        title = _("Reason for the change")
        reason = dialogs.ask_text(self.workspace.window, title, question.format(count=len(shelves)))
        if reason is None:
            return False
        return self.change(_("Give a reason"), lambda draft: draft.with_reason(shelves, reason))

    def _follow_curve(self) -> None:
        """The run has got its curve, which the runs that come from it take along."""
        run = self.workspace.run
        if self.draft and run and run.id == self.draft.run.id:
            self.draft = replace(self.draft, run=run)
            self._done = [(label, replace(draft, run=run)) for label, draft in self._done]
            self._undone = [(label, replace(draft, run=run)) for label, draft in self._undone]

    def _replace(self, label: str, work: Callable[..., Run], then: Callable[[Run], object]) -> None:
        draft = self.draft
        project = self.workspace.project
        assert draft

        def done(run: Run) -> None:
            carried = all(run.result.stock[shelf] == quantity for shelf, quantity in draft.changes.items())
            unchanged = manual_changes.load_draft(project, draft.run) == draft
            if carried and unchanged:  # else something is not in the new run
                manual_changes.forget_draft(project, draft.run.id)
                self.workspace.runs_changed.emit()
                self.changed.emit()
            self.workspace.notify(_("Stored as run {run}.").format(run=run.id))
            then(run)

        self.workspace.start_run(label, work, self.failed.emit, done)

    def _step(self, source: list[tuple[str, ChangedPlan]], target: list[tuple[str, ChangedPlan]]) -> None:
        if source and self.draft and self._store(source[-1][1]):
            label, draft = source.pop()
            target.append((label, self.draft))
            self._show(draft)

    def _store(self, draft: ChangedPlan) -> bool:
        return self.workspace.attempt(lambda: manual_changes.save_draft(self.workspace.project, draft))

    def _show(self, draft: ChangedPlan) -> None:
        before = self.draft
        self.draft = draft
        self._announce(assess=before is None or before.changes != draft.changes)

    def _announce(self, *, assess: bool) -> None:
        if assess:
            self._assess()
        self.changed.emit()
        self.assessed.emit()
        self.workspace.history_changed.emit()

    def _assess(self) -> None:
        """First the quick estimate, then the plan's own evaluation."""
        if self.exact and self.exact.ready:  # setting one up takes longer than an estimate from further away
            self._nearest = self.exact
        draft = self.draft
        nearest = self._nearest
        tasks = self.workspace.tasks
        tasks.cancel(_KEY)
        self.availability = None
        self.exact = None
        if draft is None or nearest is None:
            return
        if not draft.changes:
            if nearest.run.result.stock is not draft.run.result.stock:
                self._nearest = Estimator(draft.run)
            self.exact = self._nearest
            self.availability = draft.run.result.availability
            return

        def estimated(availability: float) -> None:
            self.availability = availability
            self.assessed.emit()
            tasks.start("", partial(derived.evaluated, draft), evaluated, self.failed.emit, _KEY)

        def evaluated(run: Run) -> None:
            self.exact = Estimator(run)
            self.availability = run.result.availability
            self.assessed.emit()

        tasks.start("", partial(nearest.availability, draft.stock()), estimated, self.failed.emit, _KEY)
