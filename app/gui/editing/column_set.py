"""Which columns a grid shows, and how wide."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QMenu

from app.common import preferences
from app.common.i18n import _
from app.gui.editing.delegate import INDENT, MOST_INDENTS
from app.gui.editing.grid import Grid
from app.gui.widgets.tables import clear_sort
from app.tables.columns import Column, Kind
from app.tables.rows import Edit, Row
from app.tables.unread import unread_of

# In pixels.
_WIDEST = 230
_WIDEST_PART_NAME = 165  # which leaves room for the price and the rate on a small screen
_NARROWEST = 54
_NARROWEST_TEXT = 150
_CELL_PADDING = 14
_HEADING_PADDING = 18
_SAMPLE = 40  # rows that are measured


class ColumnSet(QObject):
    """The user's choice is remembered. An optional column that was not chosen either way shows once it holds data."""

    changed = Signal()

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self._grid = grid
        self._model = grid.source
        self._preference = f"columns.{self._model.name}"
        self._chosen: dict[str, bool] = preferences.get(self._preference, {})
        self._revealed = {name for row in self._model.rows for name in unread_of(row)}
        self._sized_by_user: set[str] = set()
        self._fitting = False
        self._idle: set[str] = set()
        self._model.modelReset.connect(self._start)
        self._model.edited.connect(self._on_edits)
        self._model.marks.changed.connect(self._reveal_marked)
        self._model.workspace.settings_changed.connect(self.fit)
        grid.horizontalHeader().sectionResized.connect(self._on_resized)
        grid.horizontalHeader().sectionHandleDoubleClicked.disconnect()
        grid.horizontalHeader().sectionHandleDoubleClicked.connect(self._fit_to_view)
        self._revealed |= self._model.marks.columns() - self._chosen.keys()
        self._start()

    def is_shown(self, column: Column) -> bool:
        by_itself = column.name in self._model.filled if column.optional else column.name not in self._idle
        return column.name in self._revealed or bool(self._chosen.get(column.name, by_itself))

    def choose(self, name: str, shown: bool) -> None:
        if shown or len(self._grid.shown_columns()) > 1:
            self._revealed.discard(name)
            self._remember({**self._chosen, name: shown})

    def reveal(self, names: Iterable[str]) -> None:
        """Until the project is closed."""
        self._revealed.update(names)
        self._apply()

    def set_idle(self, names: set[str]) -> None:
        """Usual columns that say nothing at present, and so give way unless they were chosen."""
        self._idle = names
        self._apply()

    def fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction(_("Show all columns"), lambda: self._remember(dict.fromkeys(self._model.table.by_name, True)))
        menu.addAction(_("Show the usual columns"), self._reset)
        menu.addSeparator()
        optional = QMenu(_("Optional columns"), menu)
        by_echelon = QMenu(_("Repair time and cost by echelon"), menu)
        for column in self._model.columns:
            holder = menu
            if column.optional and self._model.name == "parts":  # the others have few enough for one menu
                holder = by_echelon if column.echelon else optional
            action = holder.addAction(column.title.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(self.is_shown(column))
            action.toggled.connect(partial(self.choose, column.name))
        first_column = menu.actions()[3]
        for submenu in (optional, by_echelon):
            if not submenu.isEmpty():
                menu.insertMenu(first_column, submenu)

    def fit(self, rows: Sequence[Row] = (), *, shrink: bool = False) -> None:
        """Widen the columns for these rows and the first few."""
        rows = [*rows, *self._model.rows_at(0, _SAMPLE)]
        self._fitting = True
        for at, column in enumerate(self._model.columns):
            if self.is_shown(column) and column.name not in self._sized_by_user:
                widest = _WIDEST_PART_NAME if (self._model.name, column.name) == ("parts", "name") else _WIDEST
                width = self._width(at, rows, widest)
                self._grid.setColumnWidth(at, width if shrink else max(width, self._grid.columnWidth(at)))
        self._fitting = False

    def _width(self, at: int, rows: Sequence[Row], widest: int) -> int:
        column = self._model.columns[at]
        measure = self._grid.fontMetrics().horizontalAdvance
        texts = {self._model.shown_text(row, column)[:200] for row in rows} | {column.example}
        needed = max(map(measure, texts)) + _CELL_PADDING
        if column.name == "lcn" and (tree := self._model.lineup.tree):
            needed += INDENT * (min(max(tree.depths, default=0), MOST_INDENTS) + 1)
        heading = self._model.headerData(at, Qt.Orientation.Horizontal).split("\n")
        narrowest = _NARROWEST_TEXT if column.kind is Kind.TEXT else _NARROWEST
        return max(min(needed, widest), max(map(measure, heading)) + _HEADING_PADDING, narrowest)

    def _fit_to_view(self, at: int) -> None:
        top = max(self._grid.rowAt(0), 0)
        self._grid.setColumnWidth(at, self._width(at, self._model.rows_at(top, top + 200), 3 * _WIDEST))

    def _start(self) -> None:
        sort = self._model.lineup.sort
        if sort and self._model.column_at(sort[0].name) != self._grid.horizontalHeader().sortIndicatorSection():
            with QSignalBlocker(self._grid.horizontalHeader()):
                clear_sort(self._grid)
        self._apply()
        self.fit(shrink=True)
        self.changed.emit()

    def _reset(self) -> None:
        self._revealed.clear()
        self._remember({})

    def _remember(self, chosen: dict[str, bool]) -> None:
        self._chosen = chosen
        preferences.put(self._preference, chosen)
        self._apply()

    def _apply(self) -> None:
        wrong = [at for at, c in enumerate(self._model.columns) if self._grid.isColumnHidden(at) == self.is_shown(c)]
        self._fitting = True
        for at in wrong:
            self._grid.setColumnHidden(at, not self._grid.isColumnHidden(at))
        self._fitting = False
        if wrong:
            self.fit()
            self.changed.emit()

    def _on_edits(self, edits: list[Edit]) -> None:
        self._apply()
        self.fit([edit.after for edit in edits[:: len(edits) // _SAMPLE + 1] if edit.after])

    def _reveal_marked(self) -> None:
        """A mark in a hidden column would go unseen."""
        self.reveal(self._model.marks.columns() - self._chosen.keys())

    def _on_resized(self, at: int, _old: int, _new: int) -> None:
        if not self._fitting and at < len(self._model.columns):
            self._sized_by_user.add(self._model.columns[at].name)
