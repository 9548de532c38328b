"""Predicted against observed rates. It learns afresh whenever it is in view and the data has changed."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from app.common.content import Chart, Listing
from app.common.i18n import _
from app.common.problems import InputError
from app.demand import wording
from app.demand.predictions import SETTING
from app.demand.span import TABLES, history_months, start_warnings
from app.gui.widgets.basic import PlainLabel, button, fill, row
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.count_field import count_field, label_for
from app.gui.widgets.empty_state import EmptyState
from app.gui.widgets.faults import show_problems
from app.gui.widgets.listing_view import ListingView
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace
from app.runs.learned import SURPRISE
from app.tables.rows import Change
from solvers.control import Control

if TYPE_CHECKING:
    from app.demand.rates import Learned, Learning

_KEY = "learning"


class RatesView(QStackedWidget):
    def __init__(self, workspace: Workspace, listed_only: QCheckBox) -> None:
        super().__init__()
        self.workspace = workspace
        self._listed_only = listed_only
        self.learning: Learning | None = None  # None while what is on show is not that of the present data
        self.lines: list[Learned] = []  # as listed
        self.sentence = PlainLabel()
        self.notice = Notice()
        self.table = ListingView()
        self.chart = ChartView()
        self.table.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.months = count_field(0, 0, _("Learns from this many months at the start of the history, such as 24."))
        self.months.setSpecialValueText(_("All"))
        self.apply_differing = button(
            _("Apply those that differ"),
            lambda: self._apply([each for each in self.lines if each.differs]),
            _("Puts the learned figures of the marked parts in the part list. Undo takes them back."),
            primary=True,
        )
        self.apply_selected = button(
            _("Apply selected"), self._apply_selected, _("The same for the rows that you have selected in the table.")
        )
        self.apply_all = button(
            _("Apply all"),
            lambda: self._apply(self.lines),
            _("The same for every part, so that plans also allow for lumpy demand and uncertain rates."),
        )
        self._lay_out()
        self.months.valueChanged.connect(self.refresh)
        listed_only.toggled.connect(self.refresh)
        self.table.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.model.modelReset.connect(self._enable)
        self.table.row_activated.connect(self._open_part)
        workspace.data_changed.connect(self._on_change)
        workspace.tasks.cancelled.connect(self._on_cancelled)
        self._enable()

    def _lay_out(self) -> None:
        self.empty = EmptyState(
            _("No demand history yet"),
            _("Give the units demanded of each part, month by month, to see which failure rates were misjudged."),
            (_("Import a file…"), partial(self.workspace.trigger, "import")),
            (_("Enter the history"), partial(self.workspace.go_to_cell, "history")),
        )
        self._split = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self._split.addWidget(self.table)
        self._split.addWidget(self.chart)
        self._split.setSizes([7200, 2800])
        self._body = QWidget()
        layout = QVBoxLayout(self._body)
        layout.setContentsMargins(0, 6, 0, 0)
        buttons = self.apply_differing, self.apply_selected, self.apply_all
        fill(layout, self.sentence, self.notice)
        fill(layout, row(*buttons, None, label_for(_("Months to learn from"), self.months), self.months))
        layout.addWidget(self._split, 1)
        self.addWidget(self.empty)
        self.addWidget(self._body)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.learning is None and not self.workspace.tasks.running(_KEY):
            self.refresh()

    def refresh(self) -> None:
        self.learning = None
        self._enable()
        tables = self.workspace.project.tables
        memory = self.workspace.project.setting(SETTING)
        self.setCurrentWidget(self._body if tables["history"] else self.empty)
        if not (self.isVisible() and tables["history"]):
            self.workspace.tasks.cancel(_KEY)
            return
        self.months.setMaximum(history_months(tables))
        months = self.months.value() or None
        listed_only = self._listed_only.isChecked()

        def work(control: Control) -> "tuple[Learning, list[Learned], Listing, Chart]":
            from app.demand.rates import learn

            learning = learn(tables, memory, months, listed_only=listed_only, control=control)
            lines = wording.by_importance(learning)
            several = len(tables["equipment"]) > 1
            return learning, lines, wording.listing(lines, with_equipment=several), wording.chart(lines)

        self.workspace.tasks.start(_("Learning from demand"), work, lambda got: self._show(*got), self._failed, _KEY)

    def _on_change(self, change: Change) -> None:
        if change.settings or change.tables & set(TABLES):
            self.refresh()

    def _on_cancelled(self, key: str) -> None:
        if key == _KEY:
            self._clear()
            self.notice.show_text(_("The learning was cancelled."), "info", (_("Learn again"), self.refresh))

    def _show(self, learning: "Learning", lines: "list[Learned]", listing: Listing, chart: Chart) -> None:
        self.learning = learning
        self.lines = lines
        self.sentence.setText(wording.sentence(learning))
        warnings = [*start_warnings(self.workspace.project), *learning.warnings]
        show_problems(self.notice, warnings, self.workspace)
        self.table.set_listing(listing)
        self.chart.set_chart(chart if chart.series else None)
        self._enable()

    def _failed(self, error: InputError) -> None:
        self._clear()
        show_problems(self.notice, error.problems, self.workspace)

    def _clear(self) -> None:
        self.lines = []
        self.sentence.clear()
        self.table.set_listing(None)
        self.chart.set_chart(None)

    def _enable(self) -> None:
        waiting = [each for each in self.lines if not each.applied] if self.learning else []
        self.apply_differing.setEnabled(any(each.differs for each in waiting))
        self.apply_selected.setEnabled(bool(waiting) and self.table.table.selectionModel().hasSelection())
        self.apply_all.setEnabled(bool(waiting))

    def _open_part(self, index: int) -> None:
        self.workspace.go_to_cell("parts", self.lines[index].row["id"], "lcn")

    def _apply_selected(self) -> None:
        selected = self.table.table.selectionModel().selectedRows()
        order = self.table.model.order
        self._apply([self.lines[order[index.row()]] for index in selected])

    def _apply(self, chosen: "Sequence[Learned]") -> None:
        from app.demand.rates import apply_change, change_for, measure_surprise

        workspace = self.workspace
        workspace.commit_edits()
        learning = self.learning
        if learning is None:
            return
        change = change_for(learning, chosen)
        if workspace.attempt(lambda: apply_change(workspace.project, change)):
            workspace.notify(_("Parts changed: {count:,}.").format(count=len(change.edits)))
            label = _("Testing the rates on months held back…")
            keep = partial(workspace.set_setting, SURPRISE)
            workspace.tasks.start(label, partial(measure_surprise, learning), keep, key=SURPRISE)
