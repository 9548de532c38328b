"""Shows what learned rates would have been worth, on months that the learning never saw."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from app.common.calendar import Calendar
from app.common.formatting import Unit
from app.common.i18n import _
from app.common.problems import InputError
from app.demand import wording
from app.demand.predictions import SETTING
from app.demand.span import TABLES, history_months, start_warnings, usual_split
from app.gui.widgets.basic import PlainLabel, button, fill, row
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.count_field import count_field, label_for
from app.gui.widgets.empty_state import EmptyState
from app.gui.widgets.faults import show_problems
from app.gui.widgets.listing_view import ListingView
from app.gui.widgets.notice import Notice
from app.gui.widgets.number_field import NumberField
from app.gui.workspace import Workspace
from app.tables.columns import Kind
from app.tables.rows import Change
from solvers.control import Control

if TYPE_CHECKING:
    from app.demand.back_test import BackTest

_KEY = "back-test"


class BackTestView(QWidget):
    def __init__(self, workspace: Workspace, listed_only: QCheckBox) -> None:
        super().__init__()
        self.workspace = workspace
        self._listed_only = listed_only
        self.test: BackTest | None = None
        self._span = -1
        self.months = count_field(1, 1, _("Learns from this many months, such as 24, and replays the rest."))
        tip = _("What each plan may spend, such as 500,000,000. Blank: what the mean demand would cost.")
        self.budget = NumberField(Kind.MONEY, _("Budget"), tip, "500,000,000")
        self.budget.setPlaceholderText(_("Optional"))
        self.start = button(_("Run the back-test"), self.run, _("Changes nothing in the project."), primary=True)
        self.notice = Notice()
        self.cautions = Notice()
        self.note = PlainLabel(role="muted")
        self.table = ListingView()
        self.chart = ChartView()
        self._budget_label = label_for(_("Budget"), self.budget)
        self._lay_out()
        self.budget.returnPressed.connect(self.run)
        listed_only.toggled.connect(self._reset)
        workspace.data_changed.connect(self._on_change)
        workspace.settings_changed.connect(self._show)
        self._reset()

    def _lay_out(self) -> None:
        text = _("A back-test learns from the early months, buys spares, and replays the demand that really followed.")
        split = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        split.addWidget(self.table)
        split.addWidget(self.chart)
        split.setSizes([6000, 4000])
        self._pages = QStackedWidget()
        self._pages.addWidget(EmptyState(_("Would learning have helped?"), text))
        self._pages.addWidget(split)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        months = label_for(_("Months to learn from"), self.months)
        controls = row(months, self.months, self._budget_label, self.budget, self.start, None)
        fill(layout, controls, self.cautions, self.notice, self.note)
        layout.addWidget(self._pages, 1)

    def run(self) -> None:
        self.workspace.commit_edits()
        self.months.interpretText()
        try:
            budget = self.budget.value()
        except InputError as error:
            self._failed(error)
            return
        tables = self.workspace.project.tables
        memory = self.workspace.project.setting(SETTING)
        months = self.months.value()
        listed_only = self._listed_only.isChecked()

        def work(control: Control) -> "BackTest":
            from app.demand.back_test import back_test

            return back_test(tables, memory, months, budget, listed_only=listed_only, control=control)

        self.workspace.tasks.start(_("Running the back-test"), work, self._done, self._failed, _KEY)

    def _on_change(self, change: Change) -> None:
        if change.tables & set(TABLES):
            self._reset()

    def _reset(self) -> None:
        self.workspace.tasks.cancel(_KEY)
        if (span := history_months(self.workspace.project.tables)) != self._span:
            self._span = span
            self.months.setMaximum(max(span - 1, 1))
            self.months.setValue(usual_split(span))
        self._done(None)

    def _done(self, test: "BackTest | None") -> None:
        self.test = test
        self._show()

    def _failed(self, error: InputError) -> None:
        self._done(None)
        show_problems(self.notice, error.problems, self.workspace)

    def _show(self) -> None:
        unit = Unit(self.workspace.project.currency)
        self._budget_label.setText(_("Budget ({unit})").format(unit=unit.symbol))
        show_problems(self.cautions, start_warnings(self.workspace.project), self.workspace)
        self._pages.setCurrentIndex(self.test is not None)
        self.note.setVisible(self.test is not None)
        if self.test is None:
            self.notice.clear()
            return
        finding = wording.back_test_finding(self.test, unit, Calendar.of(self.workspace.project))
        self.notice.show_text(finding.sentence)
        self.note.setText(" ".join(finding.notes))
        self.table.set_listing(finding.listings[0])
        self.chart.set_chart(finding.charts[0])
