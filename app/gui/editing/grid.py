"""The grid of a table editor, which moves and selects as a spreadsheet does."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QTableView, QToolTip, QWidget

from app.editing.cells import Selection
from app.gui.editing.delegate import INDENT, CellDelegate
from app.gui.editing.table_model import TableModel
from app.gui.theme import colors
from app.gui.widgets.basic import tooltip
from app.gui.widgets.tables import Index, set_rows, set_sortable
from app.tables.columns import Column
from app.tables.rows import Row

_HINT = QAbstractItemDelegate.EndEditHint
_SELECT = QItemSelectionModel.SelectionFlag
_MOVES = {
    _HINT.SubmitModelCache: QTableView.CursorAction.MoveDown,
    _HINT.EditNextItem: QTableView.CursorAction.MoveNext,
    _HINT.EditPreviousItem: QTableView.CursorAction.MovePrevious,
}
_TABS = {Qt.Key.Key_Tab: QTableView.CursorAction.MoveNext, Qt.Key.Key_Backtab: QTableView.CursorAction.MovePrevious}
_NUMBER_WIDTH = 30


class Grid(QTableView):
    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self.source = model
        self.empty_text = ""  # what to do next, shown while there is no row
        self.delegate = CellDelegate(model, self)
        self._followed: int | None = None
        self._must_follow = False
        self._tabbed_from: int | None = None  # the column in which a run of Tab keys began
        self.setModel(model)
        self.setItemDelegate(self.delegate)
        self.setStyleSheet("QTableView { gridline-color: palette(mid); }")  # Qt's own vanishes in the dark theme
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._set_up_headers()
        model.about_to_rearrange.connect(self._remember_row)
        model.rearranged.connect(self._after_rearranging)
        model.marks.changed.connect(self._repaint)
        model.dataChanged.connect(self._repaint)
        self.horizontalScrollBar().valueChanged.connect(self._name_rows)

    def _set_up_headers(self) -> None:
        across = self.horizontalHeader()
        down = self.verticalHeader()
        for header in (across, down):
            # With the grid's own selection a header would ask about every chosen cell each time it is painted.
            header.setSelectionModel(QItemSelectionModel(self.source, header))
        down.setMinimumSectionSize(16)
        set_rows(self)
        down.setMinimumWidth(_NUMBER_WIDTH)
        across.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        set_sortable(self)

    def shown_columns(self, first: int = 0, last: int | None = None) -> list[Column]:
        columns = self.source.columns
        span = range(max(first, 0), len(columns) if last is None else last + 1)
        return [columns[at] for at in span if not self.isColumnHidden(at)]

    def current_row(self) -> Row | None:
        return self.source.row_at(self.currentIndex().row())

    def current_column(self) -> Column:
        return next(iter(self.shown_columns(self.currentIndex().column())), self.source.columns[0])

    def spans(self) -> list[tuple[int, int, int, int]]:
        """The chosen rectangles as (top, bottom, left, right); with none, the current cell."""
        ranges = self.selectionModel().selection()
        spans = [(each.top(), each.bottom(), each.left(), each.right()) for each in ranges.toList()]
        line = self.currentIndex().row()
        column = self.currentIndex().column()
        return spans or ([(line, line, column, column)] if line >= 0 else [])

    def selection(self) -> Selection:
        """The chosen cells that are on show, from the top down."""
        chosen: dict[int, Sequence[Column]] = {}
        for top, bottom, left, right in self.spans():
            columns = self.shown_columns(left, right)
            if not columns:
                continue
            for line in range(top, bottom + 1):
                both = {*chosen[line], *columns} if line in chosen else None
                chosen[line] = [column for column in self.source.columns if column in both] if both else columns
        return [(row, chosen[line]) for line in sorted(chosen) if (row := self.source.row_at(line))]

    def selected_rows(self) -> list[Row]:
        return [row for row, _columns in self.selection()]

    def go_to(self, line: int, column: int | None = None) -> None:
        if column is None or column < 0:
            column = self.source.columns.index(self.current_column())
        index = self.source.index(min(line, self.source.rowCount() - 1), column)
        self.selectionModel().setCurrentIndex(index, _SELECT.ClearAndSelect)
        self.scrollTo(index)

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        for _each in range(2):  # the first may widen the row headings, which pushes the cell out again
            super().scrollTo(index, hint)

    def select(self, top: int, bottom: int, left: int, right: int) -> None:
        first = self.source.index(top, left)
        self.selectionModel().setCurrentIndex(first, _SELECT.NoUpdate)
        self.selectionModel().select(QItemSelection(first, self.source.index(bottom, right)), _SELECT.ClearAndSelect)

    def commit(self) -> None:
        """Store the cell that is being typed."""
        if field := self.delegate.field:
            self.commitData(field)
            self.closeEditor(field, _HINT.NoHint)

    def fold(self, line: int, folded: bool | None = None) -> None:
        """Hide or show what is below a row of the tree; None does whichever applies."""
        row = self.source.row_at(line)
        ids = self.source.lineup.folded
        if row and self.source.lineup.tree and folded != (row["id"] in ids):
            ids.symmetric_difference_update({row["id"]})
            self.source.rearrange()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down and Tab goes on, and neither opens the next cell."""
        super().closeEditor(editor, _HINT.NoHint)
        self._follow_row()
        if hint in _MOVES:
            self._step(_MOVES[hint])

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._tabbed_from = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        control = Qt.KeyboardModifier.ControlModifier in event.modifiers()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.delegate.field is None:
                self._step(QTableView.CursorAction.MoveDown)
        elif key in _TABS and not control:
            self._step(_TABS[key])
        elif key == Qt.Key.Key_Space and control:
            self.selectColumn(self.currentIndex().column())
        elif key == Qt.Key.Key_Space and Qt.KeyboardModifier.ShiftModifier in event.modifiers():
            self.selectRow(self.currentIndex().row())
        elif key == Qt.Key.Key_Escape and self.delegate.field is None:  # Tab stays in the grid, so this is the way out
            QWidget.focusNextPrevChild(self, Qt.KeyboardModifier.ShiftModifier not in event.modifiers())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        line = self._arrow_under(event)
        super().mousePressEvent(event)
        if line is not None and event.button() == Qt.MouseButton.LeftButton:
            self.fold(line)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (line := self._arrow_under(event)) is None:
            super().mouseDoubleClickEvent(event)
        else:
            self.fold(line)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        index = self.indexAt(event.pos())
        QToolTip.showText(event.globalPos(), tooltip(self.cell_tip(index.row(), index.column())), self)
        return True

    def cell_tip(self, line: int, at: int) -> str:
        """Why the cell is marked, or else its text if that is cut short."""
        if not (row := self.source.row_at(line)):
            return ""
        column = self.source.columns[at]
        if mark := self.source.marks.of(row, column):
            return mark.text
        text = self.source.shown_text(row, column)[:1000]
        return text if self.fontMetrics().horizontalAdvance(text) > self.columnWidth(at) - 12 else ""

    def paintEvent(self, event: QPaintEvent) -> None:
        self.delegate.colors = colors()
        super().paintEvent(event)
        if not self.source.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colors().muted))
                room = self.viewport().rect().adjusted(40, self.rowHeight(0) + 6, -40, -6)
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)

    def _arrow_under(self, event: QMouseEvent) -> int | None:
        point = event.position().toPoint()
        lineup = self.source.lineup
        index = self.indexAt(point)
        line = index.row()
        if not (lineup.tree and self.source.row_at(line)) or index.column() != self.source.column_at("lcn"):
            return None
        edge = self.visualRect(index).left() + self.delegate.indent(line) + 4
        on_arrow = edge - INDENT - 4 <= point.x() <= edge and lineup.order[line] in lineup.tree.branches
        return line if on_arrow and not lineup.filter else None

    def _step(self, move: QTableView.CursorAction) -> None:
        """After a row has been typed with Tab, Enter goes to where the next one begins."""
        before = self.currentIndex()
        start = self._tabbed_from
        index = self.moveCursor(move, Qt.KeyboardModifier.NoModifier)
        if not index.isValid():
            return
        down = move == QTableView.CursorAction.MoveDown
        self.go_to(index.row(), start if down and start is not None else index.column())
        if not down and index.row() == before.row():
            self._tabbed_from = before.column() if start is None else start

    def _name_rows(self) -> None:
        """Once the LCN has scrolled out of view, the row headings carry it."""
        at = self.source.column_at("lcn")
        gone = at is not None and self.columnViewportPosition(at) < 0 and not self.isColumnHidden(at)
        if gone != self.source.named_lines:
            self.source.named_lines = gone
            down = self.verticalHeader()
            down.setMinimumWidth(_NUMBER_WIDTH + (self.columnWidth(at or 0) if gone else 0))
            down.headerDataChanged(Qt.Orientation.Vertical, 0, self.source.rowCount() - 1)
            self.updateGeometries()

    def _remember_row(self) -> None:
        row = self.current_row()
        self._followed = row["id"] if row else None

    def _after_rearranging(self, moved: bool) -> None:
        """A selection must not come to lie on other rows, so it shrinks to the current cell, which follows its row."""
        self._must_follow = moved or (self._followed is not None and self.current_row() is None)
        if self.delegate.field is None:
            self._follow_row()

    def _follow_row(self) -> None:
        must = self._must_follow
        self._must_follow = False
        if must and self.currentIndex().isValid():
            line = self.source.line_of(self._followed)
            last = max(self.source.rowCount() - 2, 0)
            self.go_to(min(self.currentIndex().row(), last) if line is None else line, self.currentIndex().column())
        elif must:
            self.clearSelection()

    def _repaint(self) -> None:
        self.viewport().update()
        self.verticalHeader().viewport().update()
