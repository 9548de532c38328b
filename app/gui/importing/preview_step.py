"""The rows that will be added, changed and refused, and what there is to say about them."""

from collections import Counter
from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QPlainTextEdit,
    QSplitter,
    QTableView,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from app.common.calendar import Calendar
from app.common.i18n import _, ngettext
from app.common.problems import Problem, summary_lines
from app.gui.importing.choice import Choice
from app.gui.importing.preview_model import STATES, PreviewModel
from app.gui.widgets.basic import PlainLabel, button, row, tooltip
from app.gui.widgets.tables import set_rows
from app.importing.mapping.choices import without_flags
from app.importing.mapping.questions import Alert, Question
from app.importing.merging.by_key import REFUSED
from app.importing.parsing.records import Reading
from app.importing.preview import Preview

_WIDEST = 480  # pixels, of a column
_ROWS_MEASURED = 60
_SHORT_TREE = 300  # rows: in so few, the refused ones are easily found in their places


class PreviewStep(QWidget):
    save_requested = Signal()
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mends: dict[int, dict[tuple[int, int], str]] = {}  # by the sheet's position
        self._preview: Preview | None = None
        self.sheet = Choice(_("The sheet whose rows are shown."), self._show_sheet)
        self.state = Choice(_("Show only the rows with this result."), self._show_rows)
        self.sheet.setMinimumContentsLength(28)
        self.state.setMinimumContentsLength(16)
        self.leave_blank = QCheckBox(_("Leave the refused cells blank for later"))
        self.leave_blank.setToolTip(tooltip(_("Import those rows without them. The checks will list what is missing.")))
        self.leave_blank.toggled.connect(self.changed)
        self.skip_refused = QCheckBox()
        self.skip_refused.setToolTip(tooltip(_("Import the other rows. Otherwise one refused row stops the import.")))
        tip = _("Save the refused rows and those of unknown parts, to mend them and import them later.")
        self.save = button(_("Save the refused rows…"), self.save_requested.emit, tip)
        self.save.setAutoDefault(False)
        self.model = PreviewModel()
        self.model.mended.connect(self._mend)
        self.view = QTableView()
        self.view.setTabKeyNavigation(False)
        self.view.setModel(self.model)
        self.view.setAccessibleName(_("Preview"))
        self.view.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        set_rows(self.view)
        self.messages = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.messages.setAccessibleName(_("Faults and warnings"))
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.tabs = QTabWidget()
        self._arrange()

    def _arrange(self) -> None:
        self.tabs.addTab(self.messages, "")
        self.tabs.addTab(self.notes, "")
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.view)
        splitter.addWidget(self.tabs)
        splitter.setSizes([360, 150])
        label = PlainLabel(_("Show"), wrap=False)
        label.setBuddy(self.state)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row(label, self.sheet, self.state, None))
        layout.addWidget(splitter, 1)
        layout.addLayout(row(self.leave_blank, self.skip_refused, None, self.save))

    def reset(self) -> None:
        self.mends = {}
        self._preview = None
        self.blockSignals(True)
        self.leave_blank.setChecked(False)
        self.blockSignals(False)
        self.skip_refused.setChecked(False)

    def show_preview(self, preview: Preview) -> None:
        if preview is self._preview:
            return
        self._preview = preview
        readings = preview.readings
        count = preview.refused_rows
        first = max(readings, key=lambda at: (bool(readings[at].refused), len(readings[at].states)), default=None)
        self.sheet.offer(((at, each.layout.sheet.title) for at, each in readings.items()), first)
        self.sheet.setVisible(len(readings) > 1)
        text = ngettext("Leave out the {count:,} refused row", "Leave out the {count:,} refused rows", count)
        self.skip_refused.setText(text.format(count=count))
        self.skip_refused.setVisible(count > 0)
        self.leave_blank.setVisible(self.leave_blank.isChecked() or any(each.can_blank for each in readings.values()))
        self.save.setText(_("Save the refused rows…") if count else _("Save the rows of unknown parts…"))
        self.save.setVisible(count + preview.unknown_rows > 0)
        self._show_messages(preview)
        self._show_sheet()

    def _show_messages(self, preview: Preview) -> None:
        """Faults, and the warnings that change the plan, stand apart from mere notes."""
        told = [problem for problem in preview.problems if not isinstance(problem, Question)]
        weighty = [problem for problem in told if problem.blocks or isinstance(problem, Alert)]
        notes = [problem for problem in told if not (problem.blocks or isinstance(problem, Alert))]
        pages = (
            (self.messages, _("Check these ({count})"), self._lines(preview, [*weighty, *preview.refusals])),
            (self.notes, _("Other notes ({count})"), self._lines(preview, notes)),
        )
        for at, (page, title, lines) in enumerate(pages):
            page.setPlainText("\n".join(lines))
            self.tabs.setTabText(at, title.format(count=len(lines)))
            self.tabs.setTabVisible(at, bool(lines))
        self.tabs.setCurrentWidget(self.messages if pages[0][2] else self.notes)
        self.tabs.setVisible(any(lines for _page, _title, lines in pages))

    def _lines(self, preview: Preview, problems: Iterable[Problem]) -> list[str]:
        title = sole_title(preview)
        return [f"• {without_flags(line.removeprefix(title).lstrip(',: '))}" for line in summary_lines(problems)]

    @property
    def _reading(self) -> Reading | None:
        return self._preview.readings.get(self.sheet.currentData()) if self._preview else None

    def _show_sheet(self) -> None:
        reading = self._reading
        counts = Counter(reading.states.values() if reading else ())
        items = [(state, f"{_(label)} ({counts[state]:,})") for state, label in STATES.items() if counts[state]]
        shows_tree = reading and reading.tree and counts.total() <= _SHORT_TREE
        self.state.offer([(None, f"{_('All rows')} ({counts.total():,})"), *items], None if shows_tree else REFUSED)
        self._show_rows()

    def _show_rows(self) -> None:
        reading = self._reading
        self.model.show(reading, self.state.currentData(), self._preview.calendar if self._preview else Calendar())
        self.view.resizeColumnsToContents()
        for column in range(self.model.columnCount()):
            self.view.setColumnWidth(column, min(self.view.columnWidth(column) + 8, _WIDEST))
        if reading and not (self._preview and self._preview.questions):
            self._go_to_mending(reading)

    def _go_to_mending(self, reading: Reading) -> None:
        """To the first refused cell, or else to the last that was retyped, to show what it has become."""
        mends = list(reading.layout.choices.mends)
        if reading.refused:
            row = min(reading.refused)
            name = reading.refused[row][0].column or "state"
        elif mends:
            row = mends[-1][0]
            name = reading.layout.fields[mends[-1][1]].target
        else:
            return
        cell = self.model.cell(row, name)
        self.view.scrollTo(cell, QAbstractItemView.ScrollHint.PositionAtCenter)
        self.view.horizontalScrollBar().setValue(0)
        self.view.scrollTo(cell)

    def _mend(self, row: int, column: int, text: str) -> None:
        mends = self.mends.setdefault(self.sheet.currentData(), {})
        mends.pop((row, column), None)
        mends[row, column] = text
        self.changed.emit()


def sole_title(preview: Preview) -> str:
    """That of the only sheet, which messages need not repeat: the wizard's title names the file already."""
    readings = list(preview.readings.values())
    return readings[0].layout.sheet.title if len(readings) == 1 else ""
