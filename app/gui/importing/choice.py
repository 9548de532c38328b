"""The drop-down list of the wizard's steps."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox

from app.gui.widgets.basic import tooltip


class Choice(QComboBox):
    """Calls `changed` for the user's changes only."""

    def __init__(self, tip: str, changed: Callable[[], object], items: Iterable[tuple[Any, str]] = ()) -> None:
        super().__init__()
        self.setToolTip(tooltip(tip))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setMaxVisibleItems(20)
        self.offer(items)
        self.currentIndexChanged.connect(lambda _index: changed())

    def offer(self, items: Iterable[tuple[Any, str]], value: Any = None) -> None:
        items = list(items)
        self.blockSignals(True)
        if items != [(self.itemData(at), self.itemText(at)) for at in range(self.count())]:
            self.clear()
            for data, text in items:
                self.addItem(text, data)
        self.setCurrentIndex(next((at for at, (data, _text) in enumerate(items) if data == value), 0))
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling down the list of columns must not change one in passing
