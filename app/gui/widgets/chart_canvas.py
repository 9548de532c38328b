"""The picture inside a `ChartView`: hover, zoom and picking, by mouse or keyboard.

matplotlib's own Qt canvas is not used: it ties a widget into a reference cycle, which a worker might collect.
"""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.charts.palette import Palette, palette
from app.common.content import Chart
from app.gui.theme import is_dark

if TYPE_CHECKING:
    from app.charts.viewport import Spot, Viewport, Window

Key = Qt.Key
_WHOLE = (0.0, 0.0, 1.0, 1.0)
_STEP = 1.5  # one step of zoom
_WHEEL_NOTCH = 120  # eighths of a degree
_LEAST_DRAG = 8  # pixels; less is a click
_RESIZE_PAUSE_MS = 80  # until then the old picture is stretched, since drawing is slow
_ARROWS = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, 1), Key.Key_Down: (0, -1)}
_JUMPS = {Key.Key_Home: -(10**9), Key.Key_End: 10**9, Key.Key_PageUp: -10, Key.Key_PageDown: 10}


class ChartCanvas(QWidget):
    point_clicked = Signal(int, int)
    zoom_changed = Signal(bool)  # whether only a part is on show

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.shown: Window = _WHOLE
        self.spot: Spot | None = None
        self._viewport: Viewport | None = None
        self._drawn_for: tuple[object, ...] = ()
        self._image: QImage | None = None
        self._drag: tuple[QPointF, QPointF] | None = None
        self._resizing = QTimer(self, singleShot=True, interval=_RESIZE_PAUSE_MS)
        self._resizing.timeout.connect(self._settled)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(280, 170)

    def sizeHint(self) -> QSize:
        return QSize(520, 280)

    def set_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self._viewport = None
        self._image = None
        self.spot = None
        self._show(_WHOLE)

    def viewport(self) -> "Viewport | None":
        """Drawn on first need, so that a hidden chart costs nothing."""
        wanted = (self.width(), self.height(), self.devicePixelRatioF(), is_dark(self))
        if self.chart and (self._viewport is None or wanted != self._drawn_for):
            from app.charts.viewport import Viewport

            self._viewport = Viewport(self.chart, *wanted)
            self._drawn_for = wanted
            self._image = None
            if self.spot and self.spot[1] not in self._viewport.spots(self.spot[0]):
                self.spot = None  # fewer bars fit now
        if self._viewport and self._image is None:
            pixels = self._viewport.render(self.shown)
            self._image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()
            self._image.setDevicePixelRatio(self.devicePixelRatioF())
        return self._viewport

    def hover_text(self) -> str:
        viewport = self.viewport()
        return viewport.text(self.spot) if viewport and self.spot else ""

    def zoom_in(self) -> None:
        self._zoom(1 / _STEP)

    def zoom_out(self) -> None:
        self._zoom(_STEP)

    def reset_zoom(self) -> None:
        self._show(_WHOLE)

    def _zoom(self, factor: float, around: tuple[float, float] | None = None) -> None:
        if viewport := self.viewport():
            around = around or (viewport.position(self.spot) if self.spot else None)
            x, y = (min(max(share, 0), 1) for share in viewport.shares(*around)) if around else (0.5, 0.5)
            self._show_part((x - x * factor, y - y * factor, x + (1 - x) * factor, y + (1 - y) * factor))

    def _show_part(self, part: "Window") -> None:
        from app.charts.viewport import zoomed

        self._show(zoomed(self.shown, part))

    def _show(self, window: "Window") -> None:
        self.shown = window
        self._image = None
        self.zoom_changed.emit(window != _WHOLE)
        self.update()

    def _mark(self, spot: "Spot | None") -> None:
        if spot != self.spot:
            self.spot = spot
            self.setAccessibleDescription(self.hover_text())
            self.update()

    def _pick(self) -> None:
        viewport = self.viewport()
        if viewport and self.spot and viewport.point(self.spot) >= 0:
            self.point_clicked.emit(self.spot[0], viewport.point(self.spot))

    def _step(self, viewport: "Viewport", points: int, series: int) -> None:
        drawn = [at for at in range(len(viewport.chart.series)) if viewport.spots(at)]
        if not drawn:
            return
        index, place = self.spot or (drawn[0], -1)
        index = drawn[(drawn.index(index) + series) % len(drawn)]
        places = viewport.spots(index)
        at = sum(each <= place for each in places) - 1 + points
        spot = (index, places[min(max(at, 0), len(places) - 1)])
        self._mark(spot)
        x, y = viewport.shares(*viewport.position(spot))
        if self.shown != _WHOLE and not (0 <= x <= 1 and 0 <= y <= 1):
            self._show_part((x - 0.5, y - 0.5, x + 0.5, y + 0.5))

    def _settled(self) -> None:
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._image is not None:
            self._resizing.start()

    def leaveEvent(self, event: QEvent) -> None:
        self._mark(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        viewport = self.viewport()
        if viewport is None:
            event.ignore()
        elif key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            x, y = (step / 4 for step in _ARROWS[key])
            self._show_part((x, y, 1 + x, 1 + y))
        elif key in _ARROWS:
            across, up = _ARROWS[key]
            self._step(viewport, *((-up, across) if viewport.chart.horizontal else (across, -up)))
        elif key in _JUMPS:
            self._step(viewport, _JUMPS[key], 0)
        elif key in (Key.Key_Return, Key.Key_Enter, Key.Key_Space):
            self._pick()
        elif key in (Key.Key_Plus, Key.Key_Equal, Key.Key_Minus):
            self._zoom(_STEP if key == Key.Key_Minus else 1 / _STEP)
        elif key == Key.Key_0:
            self.reset_zoom()
        else:
            event.ignore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Without Ctrl the wheel scrolls the page."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom(_STEP ** (-event.angleDelta().y() / _WHEEL_NOTCH), (event.position().x(), event.position().y()))
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag = event.position(), event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag = self._drag[0], event.position()
            self.update()
        elif viewport := self.viewport():
            self._mark(viewport.spot_at(event.position().x(), event.position().y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._drag = None
        viewport = self.viewport()
        if drag is None or viewport is None:
            return
        box = QRectF(drag[0], event.position()).normalized()
        if min(box.width(), box.height()) > _LEAST_DRAG:
            self._show_part((*viewport.shares(box.left(), box.bottom()), *viewport.shares(box.right(), box.top())))
        elif max(box.width(), box.height()) <= _LEAST_DRAG:
            self._mark(viewport.spot_at(event.position().x(), event.position().y()))
            self._pick()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        stretched = self._resizing.isActive() and self._image is not None
        viewport = None if stretched else self.viewport()
        colours = palette(is_dark(self))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.base))
            if self._image is not None:
                painter.drawImage(self.rect() if stretched else self.rect().topLeft(), self._image)
            painter.setPen(QColor(colours.accent if self.hasFocus() else colours.border))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setPen(QPen(QColor(colours.accent), 1, Qt.PenStyle.DashLine))
            if self._drag:
                painter.drawRect(QRectF(*self._drag))
            elif viewport and self.spot:
                self._paint_tip(painter, QPointF(*viewport.position(self.spot)), viewport.text(self.spot), colours)

    def _paint_tip(self, painter: QPainter, at: QPointF, text: str, colours: Palette) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colours.text), 1.6))
        painter.drawEllipse(at, 7, 7)
        flags = Qt.TextFlag.TextWordWrap
        box = painter.boundingRect(QRectF(0, 0, self.width() * 0.6, self.height()), flags, text).adjusted(0, 0, 14, 8)
        x = at.x() + 12 if at.x() + 12 + box.width() < self.width() else at.x() - 12 - box.width()
        y = at.y() + 12 if at.y() + 12 + box.height() < self.height() else at.y() - 12 - box.height()
        box.moveTo(max(min(x, self.width() - box.width()), 2), max(min(y, self.height() - box.height()), 2))
        painter.setPen(QColor(colours.border))
        painter.setBrush(QColor(colours.window))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(colours.text))
        painter.drawText(box.adjusted(6, 4, 0, 0), flags, text)
