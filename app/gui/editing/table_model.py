"""One table of the project as a grid reads it."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from app.common.calendar import Calendar
from app.common.i18n import _
from app.common.problems import InputError
from app.editing import cells
from app.editing.blanks import Blanks
from app.editing.currency import with_own_currency
from app.editing.dates import date_of, with_dates_read
from app.editing.row_view import RowView
from app.gui.editing.marks import Marks
from app.gui.editing.wording import heading, help_of, own_unit
from app.gui.theme import colors
from app.gui.widgets.basic import tooltip
from app.gui.widgets.tables import LEFT, RIGHT, ROOT, Index, Role
from app.gui.workspace import Workspace
from app.tables.columns import NUMERIC, Column, Table
from app.tables.rows import Change, Edit, Row, Tables
from app.tables.schema import echelon_column, table_of
from app.tables.unread import unread_of
from app.tables.values import display_text

_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_CENTS_FROM = 1e5  # seven figures would cut into the cents of a larger sum
_TREE_CELLS = ("equipment", "lcn", "parent_lcn")
# Columns of the part list that an export has at the end, and the grid shows before the one named.
_NEIGHBOURS = {"failures_per_million_hours": ("mubf", "meter")}


class TableModel(QAbstractTableModel):
    """A *line* is a place in the grid, from 0. The last line is always empty: typing there adds a row."""

    about_to_rearrange = Signal()
    rearranged = Signal(bool)  # whether any line now holds another row
    edited = Signal(object)  # the table's edits, once the lines are up to date
    refused = Signal(str)

    def __init__(self, workspace: Workspace, name: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.name = name
        self.rows = self.tables[name]
        self.filled: set[str] = set().union(*self.rows)  # columns that have held data
        self.calendar = Calendar.of(workspace.project)
        self.table = self._declared()
        self.marks = Marks(workspace, name, self)
        self.blanks = Blanks(self.tables, name)
        self.lineup = RowView()
        self.lineup.arrange(name, self.rows)
        self._lines = len(self.rows) + 1
        self.editing = False  # a change is being made through this model
        self.named_lines = False  # the row headings show the LCN too
        self._readers: dict[int, Callable[[Row, Column], Any]] = {
            Role.DisplayRole: self.shown_text,
            Role.EditRole: self.typed_text,
            Role.TextAlignmentRole: lambda _row, column: RIGHT if column.kind in NUMERIC else LEFT,
        }
        workspace.data_changed.connect(self._on_change)
        workspace.settings_changed.connect(self._on_settings)

    @property
    def tables(self) -> Tables:
        return self.workspace.project.tables

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.table.columns

    def column_at(self, name: str | None) -> int | None:
        return next((at for at, column in enumerate(self.columns) if column.name == name), None)

    def row_at(self, line: int) -> Row | None:
        order = self.lineup.order
        return self.rows[order[line]] if 0 <= line < len(order) else None

    def rows_at(self, first: int = 0, last: int | None = None) -> list[Row]:
        return [self.rows[at] for at in self.lineup.order[first : None if last is None else last + 1]]

    def position_of(self, row_id: int | None) -> int | None:
        at = bisect_left(self.rows, row_id or 0, key=itemgetter("id"))
        return at if at < len(self.rows) and self.rows[at]["id"] == row_id else None

    def row_with(self, row_id: int | None) -> Row | None:
        at = self.position_of(row_id)
        return None if at is None else self.rows[at]

    def line_of(self, row_id: int | None) -> int | None:
        at = self.position_of(row_id)
        return self.lineup.order.index(at) if at is not None and at in self.lineup.order else None

    def perform(self, make: Callable[[], Change]) -> bool:
        """Make a change and apply it; a refusal is announced."""
        self.editing = True
        try:
            project = self.workspace.project
            change = with_dates_read(self.tables, project, make())
            return self.workspace.apply(with_own_currency(self.tables, project.currency, change))
        except InputError as error:
            self.refused.emit(str(error))
            return False
        finally:
            self.editing = False

    def enter(self, row_id: int | None, column: Column, text: str) -> bool:
        """Put typed text in a cell of this row or, without an id, of a new row."""
        currency = self.workspace.project.currency
        if row_id is None:
            cell = cells.read_cell(column, text)
            given = {column.name: cell, **cells.named_currency(self.name, column, text, currency)}
            return cell is None or self.perform(lambda: cells.add_row(self.tables, self.name, given))
        if (row := self.row_with(row_id)) is None:
            return False
        return self.perform(lambda: cells.set_column(self.tables, self.name, [row], column, text, currency))

    def rearrange(self, *, refresh: bool = False) -> None:
        """Line the rows up anew. Only the number of lines changes for Qt, so widths and scrolling stay."""
        self.about_to_rearrange.emit()
        before = self.lineup.order
        old_rows = self.rows
        self.rows = self.tables[self.name]
        if refresh:
            self.lineup.refresh(self.table, self.rows)
        self.lineup.arrange(self.name, self.rows)
        order = self.lineup.order
        self._set_line_count(len(order) + 1)
        self._repaint()
        self.rearranged.emit(any(old_rows[a]["id"] != self.rows[b]["id"] for a, b in zip(before, order, strict=False)))

    def typed_text(self, row: Row, column: Column) -> str:
        return cells.text_of(row, column, self.calendar)

    def shown_text(self, row: Row, column: Column) -> str:
        value = row.get(column.name)
        if value is None and column.name in unread_of(row):
            return unread_of(row)[column.name]
        if isinstance(value, float) and not value.is_integer():  # 8 months are 243.333… days; editing shows it all
            value = round(value, 2) if abs(value) >= _CENTS_FROM else float(f"{value:.7g}")
        if value is None:
            return self.value_text(column, self.blanks.meaning(row, column))
        unit = own_unit(row, column)
        return f"{self.value_text(column, value)} {unit}" if unit else self.value_text(column, value)

    def value_text(self, column: Column, value: Any) -> str:
        return date_of(column, value, self.calendar) or display_text(column, value)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._lines

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        read = self._readers.get(role)
        if read and (row := self.row_at(index.row())):
            return read(row, self.columns[index.column()])
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row = self.row_at(index.row())
        return self.enter(row["id"] if row else None, self.columns[index.column()], "" if value is None else str(value))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._line_header(section, role)
        if not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        currency = self.workspace.project.currency
        if role == Role.DisplayRole:
            return heading(column, currency, "\n")
        return tooltip(help_of(column, currency, self.calendar)) if role == Role.ToolTipRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        chosen = (self.columns[column], order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        if chosen or self.lineup.sort:
            self.lineup.sort = chosen
            self.rearrange(refresh=True)

    def _line_header(self, line: int, role: int) -> Any:
        """The number is the row's own, which messages use, wherever a sort has put it."""
        if role == Role.DisplayRole:
            if not (row := self.row_at(line)):
                return "+"
            number = str(self.lineup.order[line] + 1)
            return f"{number} · {row.get('lcn', '')[:24]}" if self.named_lines else number
        if role == Role.TextAlignmentRole:
            return LEFT if self.named_lines else Qt.AlignmentFlag.AlignCenter
        if role == Role.ForegroundRole and (row := self.row_at(line)):
            return QColor(colors().error if self.marks.blocks(row) else colors().muted)
        if role == Role.ToolTipRole and not self.row_at(line):
            return _("Type or paste here to add rows.")
        return None

    def _declared(self) -> Table:
        """Figures left under an echelon that is gone keep a column, so that they can be mended."""
        table = table_of(self.name, self.tables)
        if self.name != "parts":
            return table
        lost = sorted(name for name in self.filled - table.by_name.keys() if echelon_column(name))
        held = [name for name in lost if any(name in row for row in self.tables[self.name])]
        self.filled -= set(lost) - set(held)
        table = table.with_columns("washout", filter(None, map(echelon_column, held)))
        for before, names in _NEIGHBOURS.items():
            others = tuple(column for column in table.columns if column.name not in names)
            table = replace(table, columns=others).with_columns(before, [table.by_name[name] for name in names])
        return table

    def _on_change(self, change: Change) -> None:
        edits = [edit for edit in change.edits if edit.table == self.name]
        self.blanks = Blanks(self.tables, self.name)
        self.filled.update(*(edit.after for edit in edits if edit.after))
        if self.name == "parts":
            self._follow_echelons()
        if not edits:
            self._repaint()
            return
        added = [edit.row_id for edit in edits if edit.before is None]
        self.lineup.admit(added)
        if any(map(self._moves, edits)):
            self.rearrange(refresh=bool(added) and not self.editing)
        else:
            self.rows = self.tables[self.name]
            self._repaint()
        self.edited.emit(edits)

    def _moves(self, edit: Edit) -> bool:
        if edit.before is None or edit.after is None:
            return True
        return self.lineup.as_tree and any(edit.before.get(name) != edit.after.get(name) for name in _TREE_CELLS)

    def _follow_echelons(self) -> None:
        if (table := self._declared()) != self.table:
            self.beginResetModel()
            self.table = table
            self.endResetModel()

    def _set_line_count(self, count: int) -> None:
        if count > self._lines:
            self.beginInsertRows(ROOT, self._lines, count - 1)
            self._lines = count
            self.endInsertRows()
        elif count < self._lines:
            self.beginRemoveRows(ROOT, count, self._lines - 1)
            self._lines = count
            self.endRemoveRows()

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self._lines - 1, len(self.columns) - 1))

    def _on_settings(self) -> None:
        self.calendar = Calendar.of(self.workspace.project)
        self._repaint()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
