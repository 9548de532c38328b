"""The tab of Results that compares two buys with one and, a year on, makes the review."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.common.i18n import _
from app.common.problems import InputError
from app.demand.span import start_warnings
from app.gui.widgets.basic import PlainLabel, button, fill, row
from app.gui.widgets.count_field import label_for
from app.gui.widgets.faults import show_problems
from app.gui.widgets.finding_view import FindingView
from app.gui.widgets.notice import Notice
from app.gui.widgets.number_field import NumberField
from app.gui.workspace import Workspace
from app.results import two_buys
from app.runs.run import Run
from app.tables.columns import Kind
from app.two_buys import wording
from app.two_buys.job import Job, review_job
from solvers.control import Control

if TYPE_CHECKING:
    from app.two_buys.review import Reviewed

_KEY = "review"


class ReviewTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        tip = _("What the second buy may spend, such as 200,000,000. Blank: what the plan for approval kept back.")
        self.budget = NumberField(Kind.MONEY, _("Money left"), tip, "200,000,000")
        self.budget.setPlaceholderText(_("What the plan kept back"))
        tip = _("Learns the rates, puts them in the part list, and works out what to move and to buy.")
        self.start = button(_("Make the review"), self.review, tip, primary=True)
        tip = _("Import the issue log, and the stock on hand with the units in repair.")
        self.load = button(_("Import a file…"), partial(workspace.trigger, "import"), tip)
        self.hint = PlainLabel(role="muted")
        self.cautions = Notice()
        self.notice = Notice()
        self.view = FindingView()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        money = label_for(_("Money left"), self.budget), self.budget
        controls = row(self.load, *money, self.start, self.hint)
        controls.setStretchFactor(self.hint, 1)
        fill(layout, controls, self.cautions, self.notice)
        layout.addWidget(self.view, 1)
        workspace.run_changed.connect(self._show_run)
        workspace.data_changed.connect(self._show_cautions)
        self._show_run()
        self._show_cautions()

    def review(self) -> None:
        workspace = self.workspace
        workspace.commit_edits()
        try:
            job = review_job(workspace.project, self.budget.value())
        except InputError as error:
            self._failed(error)
            return

        def work(control: Control) -> "Reviewed":
            from app.two_buys.review import review

            return review(job, control)

        workspace.tasks.start(_("Making the review…"), work, partial(self._done, job), self._failed, _KEY)

    def _done(self, job: Job, reviewed: "Reviewed") -> None:
        from app.demand.rates import apply_change

        workspace = self.workspace
        if any(rows is not job.tables[name] for name, rows in workspace.project.tables.items()):
            self.notice.show_text(_("The data changed during the review. Make it again."), "warning")
        elif workspace.attempt(lambda: apply_change(workspace.project, reviewed.change, reviewed.surprise)):
            workspace.start_run(_("Making the review…"), lambda _control: reviewed.run, self._failed)

    def _failed(self, error: InputError) -> None:
        show_problems(self.notice, error.problems, self.workspace)

    def _show_cautions(self) -> None:
        show_problems(self.cautions, start_warnings(self.workspace.project), self.workspace)

    def _show_run(self) -> None:
        run: Run | None = self.workspace.run
        figures = wording.figures_of(run) if run else None
        self.notice.clear()
        self.hint.setText("" if figures else _("At the review, import the issue log and the stock on hand first."))
        if run and figures:
            self.view.set_findings(wording.findings(run, figures))
            if cautions := wording.cautions(figures):
                self.notice.show_text("\n".join(cautions), "warning")
        else:
            self.view.set_findings(list(filter(None, [two_buys.finding(run) if run else None])))
