"""The rows of one sheet as the import reads them, with what happens to each. A refused cell can be retyped."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from app.common.calendar import Calendar, month_text
from app.common.formatting import number
from app.common.i18n import N_, _
from app.gui.theme import colors
from app.gui.widgets.basic import tooltip
from app.gui.widgets.tables import RIGHT, ROOT, Index, Role
from app.importing.mapping.choices import without_flags
from app.importing.mapping.header import cell_text
from app.importing.mapping.months import FIRST_CALENDAR_MONTH
from app.importing.mapping.vocabulary import key
from app.importing.merging.by_key import ADDED, CHANGED, EARLIER, NO_DEMAND, REFUSED, SUMMED, UNCHANGED, UNMATCHED
from app.importing.parsing.records import Reading, Record
from app.tables.columns import NUMERIC, Column
from app.tables.values import display_text

STATES = {
    REFUSED: N_("Refused"),
    ADDED: N_("Added"),
    CHANGED: N_("Changed"),
    UNCHANGED: N_("Unchanged"),
    SUMMED: N_("Added up"),
    UNMATCHED: N_("No such part"),
    EARLIER: N_("Too early"),
    NO_DEMAND: N_("No demand"),
}
_OWN_COLUMNS = {"state": N_("Result"), "reason": N_("Why refused"), "demand": N_("Demand, all months")}
_AS_WRITTEN = (REFUSED, UNMATCHED, NO_DEMAND)  # such rows have no values, so the file's cells are shown
_NAMING = ("name", "part_number", "nsn", "lcn")


class PreviewModel(QAbstractTableModel):
    """The result, the tree where there is one, the reason for refused rows, the table's columns, and any demand."""

    mended = Signal(int, int, str)  # the row and column of the sheet, and the new text

    def __init__(self) -> None:
        super().__init__()
        self._reading: Reading | None = None
        self._calendar = Calendar()
        self._rows: list[int] = []
        self._records: dict[int, Record] = {}
        self._columns: list[Column | str] = []
        self._tree_column: Column | None = None
        self._branches: dict[int, str] = {}
        self._retyped: set[tuple[int, int]] = set()

    def show(self, reading: Reading | None, state: str | None, calendar: Calendar) -> None:
        self.beginResetModel()
        self._reading = reading
        self._calendar = calendar
        self._rows = []
        self._columns = []
        if reading:
            self._records = {record.row: record for record in reversed([*reading.records, *reading.summed])}
            order = dict.fromkeys([*reading.tree, *sorted(reading.states)])
            self._rows = [row for row in order if row in reading.states and state in (None, reading.states[row])]
            self._branches = _branches(reading.tree) if state is None else {}
            self._retyped = {*reading.blanked, *reading.layout.choices.mends}
            self._columns = self._columns_for(reading, state)
        self.endResetModel()

    def _columns_for(self, reading: Reading, state: str | None) -> list[Column | str]:
        table = reading.layout.table
        names = set().union(*(record.cells for record in reading.records))
        if "currency" not in reading.fields and not any(record.cells.get("currency") for record in reading.records):
            names.discard("currency")
        at_fault = {problem.column for problems in reading.refused.values() for problem in problems}
        in_file = [
            each.column
            for name, each in reading.fields.items()
            if each.column and name not in table.by_name and (name in at_fault or name in _NAMING)
        ]
        own = [column for column in table.columns if column.name in names or column.name in at_fault]
        made_up = [
            each for each in own if each.name in ("equipment", "lcn", "parent_lcn") and each.name not in reading.fields
        ]
        if table.name == "parts":
            own = [*(column for column in own if column not in made_up), *made_up]
        naming = (column for name in _NAMING for column in own if column.name == name)
        self._tree_column = next(naming, None) if reading.tree else None
        columns: list[Column | str] = ["state"]
        if self._tree_column:
            own.remove(self._tree_column)
            columns.append(self._tree_column)
        if state == REFUSED:
            columns.append("reason")
        columns += [*in_file, *own]
        return [*columns, "demand"] if reading.layout.periods else columns

    def cell(self, row: int, name: str) -> QModelIndex:
        """By the row of the sheet and the name of the column."""
        names = [column if isinstance(column, str) else column.name for column in self._columns]
        if row not in self._rows or name not in names:
            return QModelIndex()
        return self.index(self._rows.index(row), names.index(name))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self._rows[section] + 1) if role == Role.DisplayRole and section < len(self._rows) else None
        column = self._columns[section] if section < len(self._columns) else "state"
        if role != Role.DisplayRole:
            return None
        if isinstance(column, str):
            return _(_OWN_COLUMNS[column])
        title = f"{column.title} ({_(column.unit)})" if column.unit else column.title
        each = self._reading.fields.get(column.name) if self._reading else None
        return f"{title}\n← {each.label}" if each and key(each.heading) not in (key(title), key(column.name)) else title

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        cell = self._source_cell(index)
        if cell and self._reading and (cell[0] in self._reading.refused or cell in self._retyped):
            return flags | Qt.ItemFlag.ItemIsEditable
        return flags

    def _source_cell(self, index: Index) -> tuple[int, int] | None:
        column = self._columns[index.column()] if index.isValid() else ""
        each = self._reading.fields.get(column.name) if self._reading and isinstance(column, Column) else None
        return (self._rows[index.row()], each.index) if each else None

    def _written(self, index: Index) -> str:
        cell = self._source_cell(index)
        return cell_text(self._reading.layout.sheet.rows[cell[0]][cell[1]]) if cell and self._reading else ""

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        cell = self._source_cell(index)
        if cell is None or role != Role.EditRole or str(value).strip() == self._written(index):
            return False
        self.mended.emit(*cell, str(value).strip())
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not (reading := self._reading):
            return None
        row = self._rows[index.row()]
        column = self._columns[index.column()]
        if role == Role.DisplayRole:
            branch = self._branches.get(row, "") if column is self._tree_column else ""
            return branch + self._text(reading, index)
        if role == Role.EditRole:
            return self._written(index)
        if role == Role.ToolTipRole:
            return tooltip(_reasons(reading, row) or self._text(reading, index))
        is_number = column.kind in NUMERIC if isinstance(column, Column) else column == "demand"
        if role == Role.TextAlignmentRole and is_number:
            return RIGHT
        if role == Role.BackgroundRole and (fill := self._fill(reading, index)):
            return QColor(fill)
        return None

    def _text(self, reading: Reading, index: Index) -> str:
        row = self._rows[index.row()]
        column = self._columns[index.column()]
        record = self._records.get(row)
        if isinstance(column, str):
            if column == "demand":
                return number(sum((record.demand or {}).values())) if record else ""
            return _(STATES[reading.states[row]]) if column == "state" else _reasons(reading, row)
        is_read = record and record.cells.get(column.name) is not None and not self._is_at_fault(reading, row, column)
        if record is None or column.name not in reading.layout.table.by_name:
            return self._written(index)
        if reading.states[row] in _AS_WRITTEN and not is_read:
            return self._written(index)
        text = self._shown(column, record.cells.get(column.name))
        if self._changes(reading, row, column):
            return f"{self._shown(column, reading.before[row].get(column.name)) or '–'} → {text or '–'}"
        return text

    def _shown(self, column: Column, value: Any) -> str:
        if column.dated and value is not None:
            if value >= FIRST_CALENDAR_MONTH:
                return month_text(int(value))
            if self._calendar.dated and self._reading and self._reading.layout.table.name != "history":
                return self._calendar.short(value)
        return display_text(column, value)

    def _changes(self, reading: Reading, row: int, column: Column) -> bool:
        record = self._records[row]
        if row not in reading.before or column.name not in record.cells or column.name in record.later:
            return False
        return (
            column.name not in reading.layout.table.key
            and reading.before[row].get(column.name) != record.cells[column.name]
        )

    def _is_at_fault(self, reading: Reading, row: int, column: Column) -> bool:
        return any(problem.column == column.name for problem in reading.refused.get(row, ()))

    def _fill(self, reading: Reading, index: Index) -> str | None:
        row = self._rows[index.row()]
        column = self._columns[index.column()]
        shades = colors()
        if isinstance(column, str):
            fills = {REFUSED: shades.error_fill, ADDED: shades.good_fill, CHANGED: shades.warning_fill}
            return fills.get(reading.states[row]) if column == "state" else None
        if self._is_at_fault(reading, row, column):
            return shades.error_fill
        is_marked = self._changes(reading, row, column) or self._source_cell(index) in self._retyped
        return shades.warning_fill if is_marked else None


def _reasons(reading: Reading, row: int) -> str:
    return without_flags(" ".join(problem.text for problem in reading.refused.get(row, ())))


def _branches(depths: dict[int, int]) -> dict[int, str]:
    """The lines that draw the tree before each name. Going upwards, it is known whether a sister follows."""
    branches = {}
    continuing: list[bool] = []  # for each depth from 1
    for row, depth in reversed(depths.items()):
        continuing = [*continuing, *[False] * depth][:depth]
        if depth:
            trunks = "".join("│ " if more else "　 " for more in continuing[:-1])
            branches[row] = trunks + ("├ " if continuing[-1] else "└ ")
            continuing[-1] = True
    return branches
