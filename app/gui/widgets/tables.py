"""What the window's tables and their models share."""

from collections.abc import Iterable

from PySide6.QtCore import QItemSelectionRange, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
COLUMN_PADDING = 18  # pixels beside a column's widest text

_ROW_PADDING = 6


def set_rows(table: QTableView) -> None:
    """Low rows of one line, which Qt need not measure."""
    table.setWordWrap(False)
    table.setAlternatingRowColors(True)
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + _ROW_PADDING)


def set_sortable(table: QTableView) -> None:
    """It starts in the model's own order, and a third click on a heading brings that back."""
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    clear_sort(table)
    table.horizontalHeader().setSortIndicatorClearable(True)
    table.setSortingEnabled(True)


def clear_sort(table: QTableView) -> None:
    table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)


def set_up_results(table: QTableView) -> None:
    """The look of a table of results: no row numbers, and Tab leaves it."""
    set_rows(table)
    set_sortable(table)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.horizontalHeader().setHighlightSections(False)


def rows_in(ranges: Iterable[QItemSelectionRange]) -> list[int]:
    return sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})


def columns_in(ranges: Iterable[QItemSelectionRange]) -> list[int]:
    return sorted({column for each in ranges for column in range(each.left(), each.right() + 1)})
