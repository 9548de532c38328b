"""The support structure, drawn."""

from collections import Counter

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from app.common.formatting import number
from app.common.i18n import _, ngettext
from app.editing.trees import move, tree_of
from app.gui.editing.table_editor import TableEditor
from app.gui.editing.wording import row_title
from app.gui.theme import colors
from app.gui.widgets.basic import tooltip
from app.tables.rows import Change, Row
from app.tables.schema import SITES

_MARGIN = 10
_STEP = 24
_GAP = 16
_BOX_WIDTH = 236
_LENDING_ROOM = 22  # to the right of the boxes, for the arrows of lateral supply
_ARROW = 4
_MOST_COUNTED = 10**15  # sites; mistyped counts multiply down the tree


class SiteTree(QWidget):
    """A box for each row of the sites table. A click chooses the row, and dragging a box moves its branch."""

    def __init__(self, editor: TableEditor) -> None:
        super().__init__()
        self._editor = editor
        self._model = editor.model
        self._pressed: tuple[Row, QPoint] | None = None
        self._target: int | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(_("Support structure"))
        self.setToolTip(tooltip(_("Click a site to choose it. Drag it onto another to move it with all below it.")))
        editor.workspace.data_changed.connect(self._on_change)
        editor.current_changed.connect(self._on_current)
        self._read()

    def box(self, line: int) -> QRect:
        left = _MARGIN + _STEP * self._tree.depths[self._tree.order[line]]
        width = max(_BOX_WIDTH, self.width() - 2 * _MARGIN - 6 - self._gutter - _STEP * self._deepest)
        return QRect(left, _MARGIN + line * self._pitch, width, self._pitch - _GAP)

    def facts(self, at: int) -> list[str]:
        """The lines under a site's name."""
        row = self._rows[at]
        total = self._totals[at]
        words = [ngettext("{count:,} site", "{count:,} sites", total).format(count=total)]
        if "echelon" in row:
            words.insert(0, row["echelon"])
        days = row.get("ship_days")
        if days and "parent" in row:
            words.append(ngettext("{days} day to ship", "{days} days to ship", days).format(days=number(days)))
        lines = [" · ".join(words)]
        if systems := self._systems[row.get("code")]:
            text = ngettext(
                "{each:,} system each, {total:,} in all", "{each:,} systems each, {total:,} in all", systems
            )
            lines.append(text.format(each=systems, total=systems * total))
        if "lateral_days" in row:
            days = row["lateral_days"]
            text = ngettext("Borrows from sisters in {days} day", "Borrows from sisters in {days} days", days)
            lines.append(text.format(days=number(days)))
        return lines

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(colors().base))
            if not self._rows:
                painter.setPen(QColor(colors().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, _("Your sites will be drawn here."))
            top = max(event.rect().top() - _MARGIN, 0) // self._pitch
            bottom = max(event.rect().bottom() - _MARGIN, 0) // self._pitch
            self._paint_links(painter, top, bottom)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for line in range(top, min(bottom + 1, len(self._rows))):
                self._paint_box(painter, line)
            for pool in self.pools:
                self._paint_pool(painter, pool)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._editor.commit_edits()
        line = self._line_under(event)
        if line is not None and event.button() == Qt.MouseButton.LeftButton:
            self._pressed = (self._row(line), event.position().toPoint())
            self._choose(line)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed and (point - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance():
            self.setCursor(Qt.CursorShape.DragMoveCursor)
            self._target = self._line_under(event)
            self._scroll_to(point)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed
        target = self._target
        self._pressed = None
        self._target = None
        self.unsetCursor()
        self.update()
        if pressed and target is not None and (row := self._model.row_with(pressed[0]["id"])):
            parent = self._row(target)
            if parent["id"] != row["id"]:
                self._model.perform(lambda: move(self._model.tables, "sites", [row], parent))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if step and self._rows:
            line = self._current_line()
            self._choose(0 if line is None else min(max(line + step, 0), len(self._rows) - 1))
        else:
            super().keyPressEvent(event)

    def _read(self) -> None:
        self._rows = self._model.tables["sites"]
        self._tree = tree_of("sites", self._rows)
        self._lines = {at: line for line, at in enumerate(self._tree.order)}
        self._deepest = max(self._tree.depths, default=0)
        self._totals = {-1: 1}
        for at in self._tree.order:
            total = self._totals[self._tree.parents[at]] * SITES.value(self._rows[at], "count")
            self._totals[at] = min(total, _MOST_COUNTED)
        self._systems: Counter[str | None] = Counter()
        for row in self._model.tables["deployments"]:
            if "site" in row:
                self._systems[row["site"]] += row.get("systems", 0)
        self.pools = self._pools()
        self._gutter = _LENDING_ROOM if self.pools else 0
        text_lines = 4 if any("lateral_days" in row for row in self._rows) else 3
        self._pitch = text_lines * self.fontMetrics().height() + 8 + _GAP
        width = 2 * _MARGIN + 6 + self._gutter + _BOX_WIDTH + _STEP * self._deepest
        self.setMinimumSize(width, 2 * _MARGIN + len(self._rows) * self._pitch)
        self.update()

    def _pools(self) -> list[list[int]]:
        """The lines of the operating sites that lend to each other, by supplier."""
        sisters: dict[int, list[int]] = {}
        for line, at in enumerate(self._tree.order):
            if "lateral_days" in self._rows[at] and self._systems[self._rows[at].get("code")]:
                sisters.setdefault(self._tree.parents[at], []).append(line)
        return [pool for pool in sisters.values() if sum(SITES.value(self._row(line), "count") for line in pool) > 1]

    def _paint_pool(self, painter: QPainter, pool: list[int]) -> None:
        """A dashed line with an arrow into each member; like sites, which share a box, get two."""
        tips = []
        for line in pool:
            box = self.box(line)
            shifts = (-box.height() // 4, box.height() // 4) if SITES.value(self._row(line), "count") > 1 else (0,)
            tips += [QPoint(box.right() + 8, box.center().y() + shift) for shift in shifts]
        spine = max(tip.x() for tip in tips) + _LENDING_ROOM - 6
        color = QColor(colors().accent)
        painter.setPen(QPen(color, 1.5, Qt.PenStyle.DashLine))
        painter.drawLine(spine, tips[0].y(), spine, tips[-1].y())
        painter.setPen(QPen(color, 1.5))
        for tip in tips:
            painter.drawLine(tip, QPoint(spine, tip.y()))
            painter.drawPolyline([tip + QPoint(_ARROW, -_ARROW), tip, tip + QPoint(_ARROW, _ARROW)])

    def _paint_links(self, painter: QPainter, top: int, bottom: int) -> None:
        painter.setPen(QPen(QColor(colors().muted), 1))
        for line in range(top, len(self._rows)):
            parent = self._tree.parents[self._tree.order[line]]
            if parent >= 0 and self._lines[parent] <= bottom:
                above = self.box(self._lines[parent])
                box = self.box(line)
                bend = QPoint(above.left() + _STEP // 2, box.center().y())
                painter.drawPolyline([QPoint(bend.x(), above.bottom()), bend, QPoint(box.left(), bend.y())])

    def _paint_box(self, painter: QPainter, line: int) -> None:
        at = self._tree.order[line]
        box = self.box(line)
        palette = colors()
        row = self._rows[at]
        current = line == self._current_line()
        fill = palette.alternate
        edge = palette.error if self._model.marks.blocks(row) else palette.border
        if current:
            fill = palette.info_fill
            edge = palette.accent
        if line == self._target:
            fill = palette.good_fill
        painter.setPen(QPen(QColor(edge), 2 if current and self.hasFocus() else 1))
        painter.setBrush(QColor(fill))
        for copy in reversed(range(min(max(self._totals[at], 1), 3))):
            painter.drawRoundedRect(box.translated(3 * copy, 3 * copy), 5, 5)
        count = SITES.value(row, "count")
        metrics = self.fontMetrics()
        lines = [row_title(row) or _("(no code yet)"), *self.facts(at)]
        text = QRect(
            box.left() + 9, box.center().y() - len(lines) * metrics.height() // 2, box.width() - 18, metrics.height()
        )
        badge = f"×{count:,}" if count > 1 else ""
        painter.setPen(QColor(palette.accent))
        painter.drawText(text, Qt.AlignmentFlag.AlignRight, badge)
        for place, words in enumerate(lines):
            room = text.width() - (0 if place else metrics.horizontalAdvance(badge) + 4)
            painter.setPen(QColor(palette.muted if place else palette.text))
            shown = metrics.elidedText(words.replace("\n", " "), Qt.TextElideMode.ElideRight, room)
            painter.drawText(text.translated(0, place * metrics.height()), Qt.AlignmentFlag.AlignLeft, shown)

    def _row(self, line: int) -> Row:
        return self._rows[self._tree.order[line]]

    def _line_under(self, event: QMouseEvent) -> int | None:
        point = event.position().toPoint()
        line = (point.y() - _MARGIN) // self._pitch
        return line if 0 <= line < len(self._rows) and self.box(line).contains(point) else None

    def _current_line(self) -> int | None:
        at = self._model.position_of((self._editor.grid.current_row() or {}).get("id"))
        return None if at is None else self._lines.get(at)

    def _choose(self, line: int) -> None:
        self._editor.show_cell(self._row(line)["id"], None)
        self.setFocus()

    def _on_change(self, change: Change) -> None:
        if change.tables & {"sites", "deployments"}:
            self._read()

    def _on_current(self) -> None:
        if not self._pressed and (line := self._current_line()) is not None:
            self._scroll_to(QPoint(0, self.box(line).center().y()))
        self.update()

    def _scroll_to(self, point: QPoint) -> None:
        viewport = self.parentWidget()
        if viewport and isinstance(area := viewport.parentWidget(), QScrollArea):
            area.ensureVisible(point.x(), point.y(), 0, self._pitch // 2)
