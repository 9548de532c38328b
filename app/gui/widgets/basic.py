"""Labels, buttons and layouts, made the same way on every page."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QWidget,
)

_CARD_MARGIN = 12
_AROUND_DIALOG = QSize(40, 70)  # pixels for the frame and the title bar


class PlainLabel(QLabel):
    """Never reads its text as markup. For `role`, see `theme.set_role`."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)


class ElidedLabel(PlainLabel):
    """One line that claims no width of its own, and ends in an ellipsis where it gets too little.

    The tooltip has the whole of the first text.
    """

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, role, wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setToolTip(tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def tooltip(text: str) -> str:
    """Any text as a tooltip that wraps, and shows markup as it was typed."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def button(text: str, clicked: Callable[[], object], tip: str = "", *, primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.setProperty("role", "primary" if primary else "")
    made.setAutoDefault(True)  # Enter presses it while it has the focus, also outside a dialog
    made.clicked.connect(lambda: clicked())
    return made


def fill(layout: QBoxLayout, *items: QWidget | QLayout | None) -> None:
    """None is a stretch."""
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def row(*items: QWidget | QLayout | None) -> QHBoxLayout:
    """Side by side; None is a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    fill(layout, *items)
    return layout


def stack(*items: QWidget | QLayout | None, margin: int = 0, card: bool = False, spacing: int = -1) -> QFrame:
    """One above the other; None is a stretch. A `card` is set off from the page. -1 is the usual spacing."""
    frame = QFrame()
    frame.setProperty("role", "card" if card else "")
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, frame)
    if card and not margin:
        margin = _CARD_MARGIN
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    fill(layout, *items)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


def fit_to_screen(window: QWidget, wanted: QSize) -> None:
    window.resize(wanted.boundedTo(window.screen().availableSize() - _AROUND_DIALOG))


def clear_tabs(tabs: QTabWidget) -> None:
    """Qt's own `clear` leaves the pages alive."""
    while page := tabs.widget(0):
        tabs.removeTab(0)
        page.deleteLater()
