"""A read-only table that sorts, filters and copies."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionRange, QModelIndex, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QTableView, QVBoxLayout, QWidget

from app.charts.export import save_listing
from app.common.content import Cell, Listing
from app.common.i18n import _
from app.gui.widgets.basic import tooltip
from app.gui.widgets.result_tools import ResultBar, copy_listing, save_as
from app.gui.widgets.tables import (
    COLUMN_PADDING,
    LEFT,
    RIGHT,
    ROOT,
    Index,
    Role,
    clear_sort,
    columns_in,
    rows_in,
    set_up_results,
)

_NOTHING = Listing("", (), ())
_FILTER_FROM = 12  # rows
_TIP_FROM = 20  # letters; a longer text may be cut short
_ONE_LINE_HEADING = 18  # bytes, so that Hangul counts for its greater width
_FIRST_MEASURED = 30  # rows
_OTHERS_MEASURED = 70
_BOLD_WIDER = 1.08  # the total is bold
_WIDEST_COLUMN = 300  # pixels


class ListingModel(QAbstractTableModel):
    """Keeps only an order of row numbers, and formats a cell when it is painted."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.listing = _NOTHING
        self.order: list[int] = []
        self._sorted: list[int] = []
        self._words: list[str] = []
        self._haystack: list[str] | None = None

    def set_listing(self, listing: Listing) -> None:
        self.beginResetModel()
        self.listing = listing
        self._haystack = None
        self._sorted = list(range(len(listing.rows)))
        self.order = self._matching()
        self.endResetModel()

    def set_filter(self, text: str) -> None:
        self._words = text.casefold().replace(",", "").split()
        self._refresh()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Numbers before texts and blanks last, whichever the direction."""
        self._sorted = list(range(len(self.listing.rows)))
        if 0 <= column < len(self.listing.fields):
            cells: list[Any] = [row[column] for row in self.listing.rows]
            down = order == Qt.SortOrder.DescendingOrder
            numbers = [at for at, cell in enumerate(cells) if cell is not None and not isinstance(cell, str)]
            texts = [at for at, cell in enumerate(cells) if cell and isinstance(cell, str)]
            numbers.sort(key=cells.__getitem__, reverse=down)
            texts.sort(key=lambda at: cells[at].casefold(), reverse=down)
            self._sorted = numbers + texts + [at for at, cell in enumerate(cells) if cell is None or cell == ""]
        self._refresh()

    def cell(self, row: int, column: int) -> Cell:
        cells = self.listing.rows[self.order[row]] if row < len(self.order) else self.listing.total or ()
        return cells[column] if column < len(cells) else None

    def rowCount(self, parent: Index = ROOT) -> int:
        # The total is of all rows, so it would mislead under a filter.
        return 0 if parent.isValid() else len(self.order) + bool(self.listing.total and not self._words)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.listing.fields)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.listing.fields[index.column()].show(self.cell(index.row(), index.column()))
        if role == Role.ToolTipRole:
            text = self.data(index)
            return tooltip(text) if len(text) > _TIP_FROM else None
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.FontRole and index.row() == len(self.order):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.listing.fields):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        label = self.listing.fields[section].label
        if role == Role.DisplayRole:
            return _two_lines(label)
        return tooltip(label) if role == Role.ToolTipRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return LEFT if self.listing.fields[column].style == "text" else RIGHT

    def _refresh(self) -> None:
        self.beginResetModel()
        self.order = self._matching()
        self.endResetModel()

    def _matching(self) -> list[int]:
        order = self._sorted
        if self._words and self._haystack is None:
            rows = ("\n".join([str(cell) for cell in row if cell is not None]) for row in self.listing.rows)
            self._haystack = [row.casefold().replace(",", "") for row in rows]
        haystack = self._haystack or []
        for word in self._words:
            order = [at for at in order if word in haystack[at]]
        return order


def _two_lines(label: str) -> str:
    """A long heading breaks at a colon or near its middle, so that a column is not far wider than its figures."""
    spaces = [at for at, letter in enumerate(label) if letter == " "]
    if len(label.encode()) <= _ONE_LINE_HEADING or not spaces:
        return label
    cut = min(spaces, key=lambda at: (label[at - 1] != ":", abs(2 * at - len(label))))
    return label[:cut] + "\n" + label[cut + 1 :]


class _Table(QTableView):
    copy_asked = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        elif event.key() == Qt.Key.Key_Space and (column := self.currentIndex().column()) >= 0:
            header = self.horizontalHeader()
            orders = Qt.SortOrder
            again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, orders.AscendingOrder)
            self.sortByColumn(column, orders.DescendingOrder if again else orders.AscendingOrder)
            self.setCurrentIndex(self.model().index(0, column))
        else:
            super().keyPressEvent(event)


class ListingView(QWidget):
    row_activated = Signal(int)  # a double click or Enter; the row's index in the listing

    def __init__(self, listing: Listing | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.model = ListingModel(self)
        self.table = _Table()
        self.bar = ResultBar()
        self.filter = QLineEdit(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.filter.setToolTip(_("Shows only the rows that hold these words, such as pump or 2530."))
        self.filter.setAccessibleName(_("Filter"))
        self.filter.setMaximumWidth(200)
        self.filter.textChanged.connect(self._filter)
        self.bar.add(self.filter)
        self.bar.add_button(
            "copy", _("Copy"), _("Copies the selected cells, or the whole table, for Excel."), self.copy
        )
        self.bar.add_button("download", _("Save…"), _("Saves the rows on show as a CSV file."), self.save)
        self.table.setModel(self.model)
        set_up_results(self.table)
        self.table.copy_asked.connect(self._copy_cells)
        self.table.activated.connect(self._activate)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.bar)
        layout.addWidget(self.table, 1)
        self.set_listing(listing)

    @property
    def listing(self) -> Listing:
        return self.model.listing

    def set_listing(self, listing: Listing | None) -> None:
        """With the same columns as before, the sort, the filter and the scroll position stay."""
        listing = listing or _NOTHING
        header = self.table.horizontalHeader()
        same = list(listing.fields) == list(self.listing.fields)
        scrolled = self.table.verticalScrollBar().value()
        if not same:
            self.filter.clear()
            clear_sort(self.table)
        self.model.set_listing(listing)
        if header.sortIndicatorSection() >= 0:
            self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._size_columns()
        self.table.verticalScrollBar().setValue(scrolled if same else 0)
        self.table.setAccessibleName(listing.title)
        self.filter.setVisible(len(listing.rows) >= _FILTER_FROM or bool(self.filter.text()))
        self.bar.setEnabled(bool(listing.fields))
        self._show_count()

    def height_for(self, most_rows: int) -> int:
        """The height at which that many rows, or all if they are fewer, need no scrolling."""
        table = self.table
        rows = min(max(self.model.rowCount(), 1), most_rows) * table.verticalHeader().defaultSectionSize()
        around = (self.bar, table.horizontalHeader(), table.horizontalScrollBar())
        return rows + sum(each.sizeHint().height() for each in around) + 8

    def current_row(self) -> int | None:
        """The index in the listing of the row that the cursor is on."""
        row = self.table.currentIndex().row()
        return self.model.order[row] if 0 <= row < len(self.model.order) else None

    def shown(self) -> Listing:
        """Sorted and filtered, as on screen."""
        total = self.listing.total if self.model.rowCount() > len(self.model.order) else None
        return replace(self.listing, rows=[self.listing.rows[at] for at in self.model.order], total=total)

    def copy(self) -> None:
        if sum(each.width() * each.height() for each in self._selected()) > 1:
            self._copy_cells()
        else:
            copy_listing(self.shown())

    def save(self) -> None:
        shown = self.shown()
        save_as(self, shown.title, {".csv": _("CSV data")}, lambda path: save_listing(shown, path))

    def _selected(self) -> list[QItemSelectionRange]:
        return self.table.selectionModel().selection().toList()

    def _copy_cells(self) -> None:
        rows = rows_in(self._selected())
        columns = columns_in(self._selected())
        if len(rows) in (0, self.model.rowCount()) and len(columns) in (0, self.model.columnCount()):
            copy_listing(self.shown())
            return
        cells = [[self.model.cell(row, column) for column in columns] for row in rows]
        copy_listing(Listing("", [self.listing.fields[column] for column in columns], cells), headings=False)

    def _size_columns(self) -> None:
        """From a sample of rows: measuring them all would take seconds."""
        rows = self.listing.rows
        advance = self.table.fontMetrics().horizontalAdvance
        step = max(len(rows) // _OTHERS_MEASURED, 1)
        sample = [*rows[:_FIRST_MEASURED], *rows[_FIRST_MEASURED::step], self.listing.total or ()]
        for at, field in enumerate(self.listing.fields):
            cells = max((advance(field.show(row[at])) for row in sample if at < len(row)), default=0)
            heading = self.table.horizontalHeader().sectionSizeHint(at)
            self.table.setColumnWidth(at, max(min(int(cells * _BOLD_WIDER) + COLUMN_PADDING, _WIDEST_COLUMN), heading))

    def _filter(self, text: str) -> None:
        self.model.set_filter(text)
        self._show_count()

    def _show_count(self) -> None:
        shown = len(self.model.order)
        count = len(self.listing.rows)
        text = _("{shown:,} of {count:,} rows") if shown < count else _("{count:,} rows")
        self.bar.set_title(self.listing.title, text.format(shown=shown, count=count) if count >= _FILTER_FROM else "")

    def _activate(self, index: QModelIndex) -> None:
        if index.row() < len(self.model.order):
            self.row_activated.emit(self.model.order[index.row()])
