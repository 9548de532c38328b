"""Drawing and editing one cell."""

from PySide6.QtCore import QAbstractItemModel, QPoint, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPolygon
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from app.gui.editing.fields import Chooser, Field, field_text, line_of, make_field, set_text, typed_text
from app.gui.editing.table_model import TableModel
from app.gui.theme import colors
from app.gui.widgets.tables import LEFT, RIGHT, Index
from app.tables.columns import NUMERIC
from app.tables.unread import unread_of

INDENT = 14
MOST_INDENTS = 8  # deeper lines stand no further in
_CHOOSER_WIDTH = 110
_PADDING = 5
_SELECTED = QStyle.StateFlag.State_Selected
_FOCUSED = QStyle.StateFlag.State_HasFocus
_ELIDE = Qt.TextElideMode.ElideRight


class CellDelegate(QStyledItemDelegate):
    """It paints from the row itself: asking the model for each role of each cell would make scrolling drag."""

    def __init__(self, model: TableModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        self.field: Field | None = None  # the one that is open
        self._row_id: int | None = None
        self._first_text = ""
        self.colors = colors()

    def indent(self, line: int) -> int:
        """Of the LCN in a tree, with room for the arrow."""
        lineup = self._model.lineup
        return INDENT * (min(lineup.tree.depths[lineup.order[line]], MOST_INDENTS) + 1) if lineup.tree else 0

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = self._model
        line = index.row()
        rect = option.rect
        state = option.state
        row = model.row_at(line)
        column = model.columns[index.column()]
        mark = model.marks.of(row, column) if row else None
        if mark:
            painter.fillRect(rect, QColor(self.colors.error_fill if mark.blocks else self.colors.warning_fill))
        elif _SELECTED in state:
            painter.fillRect(rect, QColor(self.colors.base))
        if _SELECTED in state:
            painter.fillRect(rect, _faded(self.colors.accent, 20 if mark else 55))
        if mark:  # a corner as well, for those who do not see the colour
            corner = rect.topRight() + QPoint(1, 0)
            color = self.colors.error if mark.blocks else self.colors.warning
            _triangle(painter, color, corner, corner - QPoint(7, 0), corner + QPoint(0, 7))
        if row and (text := model.shown_text(row, column)):
            inner = rect.adjusted(_PADDING, 0, -_PADDING, 0)
            if column.name == "lcn" and model.lineup.tree:
                inner.setLeft(inner.left() + self.indent(line))
                self._paint_arrow(painter, inner, line)
            given = column.name in row or column.name in unread_of(row)
            painter.setPen(QColor(self.colors.text) if given else _faded(self.colors.muted, 165))
            self._paint_text(painter, option, inner, text, column.kind in NUMERIC)
        if _FOCUSED in state or (mark and _SELECTED in state):
            painter.setPen(QColor(self.colors.accent))
            painter.drawRects([rect.adjusted(0, 0, -1, -1), rect.adjusted(1, 1, -2, -2)])

    @staticmethod
    def _paint_text(painter: QPainter, option: QStyleOptionViewItem, rect: QRect, text: str, right: bool) -> None:
        shown = option.fontMetrics.elidedText(text[:300].replace("\n", " "), _ELIDE, rect.width())
        painter.drawText(rect, RIGHT if right else LEFT, shown)

    def _paint_arrow(self, painter: QPainter, text: QRect, line: int) -> None:
        lineup = self._model.lineup
        at = lineup.order[line]
        if lineup.tree and at in lineup.tree.branches and not lineup.filter:
            middle = QPoint(text.left() - INDENT // 2 - 1, text.center().y() + 1)
            folded = self._model.rows[at]["id"] in lineup.folded
            points = ((-2, -4), (-2, 4), (3, 0)) if folded else ((-4, -2), (4, -2), (0, 3))
            _triangle(painter, self.colors.muted, *(middle + QPoint(*point) for point in points))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._model
        row = model.row_at(index.row())
        column = model.columns[index.column()]
        self._row_id = row["id"] if row else None
        self._first_text = field_text(row, column, model.calendar)
        self.field = make_field(model.tables, model.name, column, parent)
        set_text(self.field, self._first_text)
        line_of(self.field).selectAll()
        return self.field

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self.field:
            self.field = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this at every change of the data, which would wipe out what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """The text goes to the row on which the field opened, wherever that row is by now."""
        assert isinstance(editor, QLineEdit | Chooser)
        text = typed_text(editor)
        if editor is self.field and text != self._first_text:
            self._first_text = text
            self._model.enter(self._row_id, self._model.columns[index.column()], text)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        rect = option.rect
        width = max(rect.width(), _CHOOSER_WIDTH) if isinstance(editor, Chooser) else rect.width()
        editor.setGeometry(rect.x(), rect.y(), width, rect.height())


def _faded(color: str, alpha: int) -> QColor:
    faded = QColor(color)
    faded.setAlpha(alpha)
    return faded


def _triangle(painter: QPainter, color: str, *points: QPoint) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(color))
    painter.drawPolygon(QPolygon(list(points)))
    painter.restore()
