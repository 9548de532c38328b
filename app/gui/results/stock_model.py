"""The plan as a grid: a line for each item, and a quantity that can be changed for each site."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor

from app.common.content import Field
from app.common.i18n import _
from app.gui.marks import lock_icon
from app.gui.results.adjustment import Adjustment
from app.gui.theme import colors
from app.gui.widgets.basic import tooltip
from app.gui.widgets.number_field import typed_value
from app.gui.widgets.tables import LEFT, RIGHT, ROOT, Index, Role
from app.models.items import item_columns
from app.results.listings import site_heading
from app.runs.manual_changes import ChangedPlan, Shelf
from app.tables.schema import STOCK


class StockModel(QAbstractTableModel):
    """Cells are read from the plan's arrays when they are painted. Lines keep their place while they are edited."""

    def __init__(self, adjustment: Adjustment, draft: ChangedPlan, parent: QObject) -> None:
        super().__init__(parent)
        self.adjustment = adjustment
        self.run = draft.run
        self.fleet = draft.run.fleet
        names = {name: label for name, label in item_columns(self.run).items() if name != "nsn"}
        self.names = list(names)
        self.site_columns = range(len(names), len(names) + len(self.fleet.sites))
        self.fields = [Field(label) for label in names.values()]
        self.fields += [Field(site_heading(self.run, at), "integer") for at in range(len(self.fleet.sites))]
        # Without this column, the quantities of a scheduled item would not add up to what is bought.
        self._scheduled_column = self.site_columns.stop if any(item.scheduled for item in self.fleet.items) else None
        if self._scheduled_column:
            self.fields.append(Field(_("Scheduled"), "integer"))
        self.fields += [Field(_("To buy"), "integer"), Field(self.run.unit.label, "cost", unit=self.run.unit)]
        self.items: list[int] = []
        self._words: list[str] = []
        self._held_only = False
        self._sort = (-1, False)
        self._haystack: list[str] = []
        self._lock = lock_icon()
        self._read(draft)
        self._arrange()

    def set_draft(self, draft: ChangedPlan) -> None:
        self._read(draft)
        if self.items:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.items) - 1, len(self.fields) - 1))

    def set_filter(self, text: str, held_only: bool) -> None:
        self._words = text.casefold().split()
        self._held_only = held_only
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort = column, order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def shelf(self, index: Index) -> Shelf | None:
        if index.isValid() and index.column() in self.site_columns:
            return self.items[index.row()], index.column() - self.site_columns.start
        return None

    def value(self, item: int, column: int) -> Any:
        if column < self.site_columns.start:
            return self.run.snapshot.item_row(item).get(self.names[column], "")
        if column in self.site_columns:
            return int(self._stock[item, column - self.site_columns.start])
        if column == self._scheduled_column:
            return self.fleet.items[item].scheduled
        bought = int(self._bought[item])
        return bought * self.fleet.items[item].unit_cost if column == len(self.fields) - 1 else bought

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() in self.site_columns else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = index.column()
        shelf = self.shelf(index)
        if role in (Role.DisplayRole, Role.EditRole):
            return self.fields[column].show(self.value(self.items[index.row()], column))
        if role == Role.TextAlignmentRole:
            return LEFT if column < self.site_columns.start else RIGHT
        if role == Role.ToolTipRole:
            return tooltip(self._tip(shelf) if shelf else self.data(index))
        if shelf is None:
            return None
        if role == Role.DecorationRole and shelf in self.draft.locked:
            return self._lock
        if role == Role.BackgroundRole and (shelf in self.draft.changes or shelf in self._overridden):
            return QColor(colors().warning_fill)
        if role == Role.ForegroundRole and not self._stock[shelf]:
            return QColor(colors().muted)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        shelf = self.shelf(index)
        return shelf is not None and (value == self.data(index) or self.enter({shelf: str(value)}))

    def enter(self, texts: dict[Shelf, str]) -> bool:
        def changed(draft: ChangedPlan) -> ChangedPlan:
            typed = {shelf: typed_value(STOCK.by_name["quantity"], text) or 0 for shelf, text in texts.items()}
            return draft.with_quantities(typed)

        return self.adjustment.change(_("Change a quantity"), changed)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Role.DisplayRole:
            label = self.fields[section].label
            return label.replace(" (", "\n(") if section in self.site_columns else label
        if role == Role.ToolTipRole and section in self.site_columns:
            return tooltip(self.run.snapshot.tables["sites"][section - self.site_columns.start].get("name", ""))
        if role == Role.TextAlignmentRole:
            return LEFT if section < self.site_columns.start else RIGHT
        return None

    def _tip(self, shelf: Shelf) -> str:
        text = _("Units at each such site, such as 3. The stored plan has {planned:,}, of which {on_hand:,} on hand.")
        text = text.format(planned=int(self.run.result.stock[shelf]), on_hand=int(self.fleet.on_hand[shelf]))
        return "\n".join(filter(None, (text, self.draft.reasons.get(shelf))))

    def _read(self, draft: ChangedPlan) -> None:
        self.draft = draft
        self._overridden = {(each.item, each.site) for each in draft.overrides}
        self._stock = draft.stock()
        self._bought = self.fleet.bought(self._stock)

    def _arrange(self) -> None:
        shown = self._stock.sum(axis=1) + self._bought > 0
        if not self._held_only:
            shown |= np.array([item.stocked for item in self.fleet.items], bool)
        shown[[item for item, _site in (*self.draft.changes, *self.draft.locked)]] = True
        items: list[int] = np.flatnonzero(shown).tolist()
        if self._words and not self._haystack:
            self._haystack = [self._text_of(lines) for lines in self.run.snapshot.item_lines]
        for word in self._words:
            items = [item for item in items if word in self._haystack[item]]
        column, down = self._sort
        if column >= 0:
            items.sort(key=lambda item: self.value(item, column), reverse=down)
        self.beginResetModel()
        self.items = items
        self.endResetModel()

    def _text_of(self, lines: list[int]) -> str:
        """A pooled item answers to any of its LCNs."""
        rows = self.run.snapshot.tables["parts"]
        return "\n".join(rows[at].get(name, "") for at in lines for name in (*self.names, "nsn")).casefold()
