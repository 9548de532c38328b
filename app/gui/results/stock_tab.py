"""Stock by item, where staff change and lock quantities."""

from collections.abc import Callable

from PySide6.QtCore import QItemSelectionRange, QModelIndex, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QLineEdit,
    QSplitter,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.common.content import Listing
from app.common.i18n import _
from app.gui.results.adjustment import Adjustment
from app.gui.results.explanation import Explanation
from app.gui.results.stock_model import StockModel
from app.gui.widgets.basic import PlainLabel, row, scrolling, stack, tooltip
from app.gui.widgets.result_tools import copy_listing
from app.gui.widgets.tables import COLUMN_PADDING, clear_sort, columns_in, rows_in, set_up_results
from app.runs.manual_changes import ChangedPlan, Shelf

_SAMPLE = 60  # lines that set the columns' widths
_LOCK_WIDTH = 26  # pixels
_WIDEST_COLUMN = 220


class StockTab(QWidget):
    def __init__(self, adjustment: Adjustment) -> None:
        super().__init__()
        self.adjustment = adjustment
        self.model: StockModel | None = None
        self.table = QTableView()
        self.explanation = Explanation(adjustment)
        self.filter = QLineEdit(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.filter.setToolTip(tooltip(_("Shows only the items with these words in their LCN, NSN or name.")))
        self.filter.setMaximumWidth(170)
        self.held_only = QCheckBox(_("Only items held"))
        self.held_only.setToolTip(tooltip(_("Hides the items of which the plan holds none.")))
        self.more = self._action(_("One more"), "+", lambda: self._add(1))
        self.fewer = self._action(_("One fewer"), "-", lambda: self._add(-1))
        self.lock = self._action(_("Lock or unlock"), "Ctrl+L", self._toggle_locks)
        self.restore = self._action(_("Put back"), "Ctrl+R", self._restore)
        self._action(_("Copy"), "Ctrl+C", self._copy)
        self._action(_("Paste"), "Ctrl+V", self._paste)
        set_up_results(self.table)
        self.table.setAccessibleName(_("Stock by item"))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._lay_out()
        self.filter.textChanged.connect(self._filter)
        self.held_only.toggled.connect(self._filter)
        adjustment.changed.connect(self._follow_draft)
        self._follow_draft()

    def _lay_out(self) -> None:
        tools = []
        for action in (self.more, self.fewer, self.lock, self.restore):
            tool = QToolButton()
            tool.setDefaultAction(action)
            tools.append(tool)
        hint = PlainLabel(_("Type over any quantity. It is then locked, and the rest can be optimised."), "muted")
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(stack(row(*tools, None, self.held_only, self.filter), self.table, hint))
        splitter.addWidget(scrolling(self.explanation))
        splitter.setSizes([830, 300])
        splitter.setStretchFactor(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.addWidget(splitter)

    def commit_edits(self) -> None:
        if editor := self.table.indexWidget(self.table.currentIndex()):
            self.table.commitData(editor)
            self.table.closeEditor(editor, self.table.itemDelegate().EndEditHint.NoHint)
        self.explanation.commit_reason()

    def selected(self) -> list[Shelf]:
        """A selected name stands for all the quantities of its line."""
        shelves: dict[Shelf, None] = {}
        for each in self._ranges():
            assert self.model
            columns = self.model.site_columns
            sites = [at for at, column in enumerate(columns) if each.left() <= column <= each.right()]
            for item in self.model.items[each.top() : each.bottom() + 1]:
                shelves.update(dict.fromkeys((item, site) for site in sites or range(len(columns))))
        return list(shelves)

    def _ranges(self) -> list[QItemSelectionRange]:
        return self.table.selectionModel().selection().toList() if self.model else []

    def _action(self, text: str, keys: str, do: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(f"{text} ({keys})")
        action.triggered.connect(self.commit_edits)
        action.triggered.connect(lambda: do())
        self.table.addAction(action)
        return action

    def _follow_draft(self) -> None:
        draft = self.adjustment.draft
        if draft and self.model and self.model.run.result.stock is draft.run.result.stock:
            self.model.set_draft(draft)
        elif draft:
            self._show_run(draft)

    def _show_run(self, draft: ChangedPlan) -> None:
        old = self.model
        current = self.table.currentIndex()
        scrolled = self.table.verticalScrollBar().value()
        place = (old.items[current.row()], current.column()) if old and current.isValid() else None
        model = StockModel(self.adjustment, draft, self)
        self.model = model
        same = old is not None and old.run.snapshot is draft.run.snapshot
        if not same:
            clear_sort(self.table)
        self.table.setModel(model)
        self.table.setSortingEnabled(True)  # sorts the new model
        self.table.selectionModel().currentChanged.connect(self._explain)
        model.modelReset.connect(self._explain)
        self._filter()
        self.lock.setVisible(draft.can_lock)
        if same and place and place[0] in model.items:
            self.table.setCurrentIndex(model.index(model.items.index(place[0]), place[1]))
            self.table.verticalScrollBar().setValue(scrolled)
        elif not same:
            self._size_columns(model)
        if old:
            old.deleteLater()

    def _size_columns(self, model: StockModel) -> None:
        advance = self.table.fontMetrics().horizontalAdvance
        sample = model.items[:: max(len(model.items) // _SAMPLE, 1)]
        for column, field in enumerate(model.fields):
            if column < model.site_columns.start:
                texts = [field.show(model.value(item, column)) for item in sample]
            else:
                texts = [field.show(max((model.value(item, column) for item in model.items), default=0))]
            cells = max(map(advance, texts), default=0) + (_LOCK_WIDTH if column in model.site_columns else 0)
            heading = max(map(advance, model.headerData(column, Qt.Orientation.Horizontal).split("\n")))
            self.table.setColumnWidth(column, min(max(cells, heading) + COLUMN_PADDING, _WIDEST_COLUMN))

    def _filter(self) -> None:
        if self.model:
            self.model.set_filter(self.filter.text(), self.held_only.isChecked())

    def _explain(self) -> None:
        index: QModelIndex = self.table.currentIndex()
        item = self.model.items[index.row()] if self.model and index.isValid() else None
        shelf = self.model.shelf(index) if self.model else None
        self.explanation.show_item(item, shelf[1] if shelf else None)
        for action in (self.more, self.fewer):
            action.setEnabled(shelf is not None)
        for action in (self.lock, self.restore):
            action.setEnabled(item is not None)

    def _add(self, step: int) -> None:
        shelves = self.selected()

        def changed(draft: ChangedPlan) -> ChangedPlan:
            new = {shelf: draft.quantity(shelf) + step for shelf in shelves}
            return draft.with_quantities({shelf: value for shelf, value in new.items() if value >= 0})

        self.adjustment.change(_("Change a quantity"), changed)

    def _toggle_locks(self) -> None:
        shelves = self.selected()
        self.adjustment.change(
            _("Lock or unlock"), lambda draft: draft.with_locks(shelves, locked=not draft.locked.issuperset(shelves))
        )

    def _restore(self) -> None:
        self.adjustment.change(_("Put back"), lambda draft: draft.restored(self.selected()))

    def _copy(self) -> None:
        model = self.model
        ranges = self._ranges()
        if model and ranges:
            columns = columns_in(ranges)
            cells = [[model.value(model.items[line], column) for column in columns] for line in rows_in(ranges)]
            copy_listing(Listing("", [model.fields[column] for column in columns], cells), headings=False)

    def _paste(self) -> None:
        """A block from Excel, starting at the cursor. Blanks, and what falls outside the quantities, are skipped."""
        model = self.model
        start = self.table.currentIndex()
        if model is None or model.shelf(start) is None:
            return
        texts = {}
        for down, line in enumerate(QGuiApplication.clipboard().text().splitlines()):
            for across, text in enumerate(line.split("\t")):
                shelf = model.shelf(model.index(start.row() + down, start.column() + across))
                if shelf and text.strip():
                    texts[shelf] = text
        model.enter(texts)
