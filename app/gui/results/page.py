"""Results: the sentence, and the tabs that bear it out. This file only puts them together."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app.common.i18n import _
from app.common.problems import InputError
from app.gui.page import History, Page
from app.gui.results.adjustment import Adjustment
from app.gui.results.adviser import Adviser
from app.gui.results.approval import Approval
from app.gui.results.changes_bar import ChangesBar
from app.gui.results.header import Header
from app.gui.results.stock_tab import StockTab
from app.gui.results.tab_list import tab_list
from app.gui.results.tabs import Tabs
from app.gui.simulation.verifier import verifier_of
from app.gui.widgets.basic import stack
from app.gui.widgets.empty_state import EmptyState, no_plan
from app.gui.widgets.notice import Notice
from app.gui.workspace import RUN_KEY, Workspace
from app.runs import derived, manual_changes


class ResultsPage(Page):
    help_page = "results"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        verifier = verifier_of(workspace)  # first, so that it hears of a new run before the views do
        self.adjustment = Adjustment(workspace, self)
        self.adviser = Adviser(workspace, self._fail, self)
        self.header = Header(workspace, Approval(self.adjustment), self._fail)
        self.notice = Notice()
        self.changes = ChangesBar(self.adjustment)
        self.tabs = Tabs(tab_list(self.adjustment, self.adviser, self.pick, self._fail))
        self._shown: int | None = None
        self._lay_out()
        self.adjustment.failed.connect(self._fail)
        self.adjustment.changed.connect(self.notice.clear)
        self.tabs.currentChanged.connect(workspace.history_changed)
        verifier.changed.connect(self._on_verdict)
        workspace.run_changed.connect(self._show_run)
        workspace.page_shown.connect(self._on_page)
        workspace.tasks.changed.connect(self._show_waiting)
        self._show_run()

    def _lay_out(self) -> None:
        self.empty = no_plan(self.workspace, _("Name a target or a budget, and the plan appears here."))
        self._waiting = EmptyState("", _("Working it out…"))
        # What comes and goes with an edit lies below the tabs, so that the grid keeps still under the pointer.
        self._content = stack(self.header, self.tabs, self.notice, self.changes)
        self._content.layout().setStretch(1, 1)  # type: ignore[union-attr]
        self._views = QStackedWidget()
        for view in (self.empty, self._waiting, self._content):
            self._views.addWidget(view)
        self.column().addWidget(self._views)

    def history(self) -> History:
        return self.adjustment if self.tabs.name == "stock" and self.workspace.run else super().history()

    def commit_edits(self) -> None:
        if isinstance(tab := self.tabs.built.get("stock"), StockTab):
            tab.commit_edits()

    def keep_plan(self, then: Callable[[], object]) -> None:
        if self.adjustment.pending:
            self.adjustment.keep(lambda _run: then())
        else:
            then()

    def pick(self, point: int) -> None:
        run = self.workspace.run
        if run and run.model.evaluate:
            self.workspace.start_run(_("Evaluating the plan…"), partial(derived.picked, run, point), self._fail)

    def _show_run(self) -> None:
        run = self.workspace.run
        before = self.adjustment.draft
        left = before.run.id if before and before.touched else None
        self.adjustment.set_run(run)
        self._show_waiting()
        if run is None:
            return
        if left not in (None, run.id) and manual_changes.has_draft(self.workspace.project, left):
            text = _("Your changes to run {run} are waiting there. Open it under Earlier runs to go on with them.")
            self.notice.show_text(text.format(run=left))
        renamed = run.id == self._shown
        self._shown = run.id
        self.tabs.set_run(run, stay=self.isVisible() and (renamed or self.tabs.name not in ("runs", "advice")))

    def _on_verdict(self) -> None:
        run = self.workspace.run
        if run and run.id == self._shown:  # a new run refreshes the tabs once it has chosen among them
            self.tabs.refresh()

    def _show_waiting(self) -> None:
        without = self._waiting if self.workspace.tasks.running(RUN_KEY) else self.empty
        self._views.setCurrentWidget(self._content if self.workspace.run else without)

    def _on_page(self, name: str) -> None:
        """Analyses and reports read stored runs, so the changes on show become a trial that they can offer."""
        if name in ("analyses", "reports") and not self.workspace.tasks.running(RUN_KEY):
            self.adjustment.keep(ask_reason=False)

    def _fail(self, error: InputError) -> None:
        self.notice.show_text(str(error), "error")
