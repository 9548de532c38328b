"""A field for a whole number, and its label."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSpinBox, QWidget

from app.gui.widgets.basic import PlainLabel, tooltip


def count_field(least: int, most: int, tip: str) -> QSpinBox:
    box = QSpinBox()
    box.setRange(least, most)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setGroupSeparatorShown(True)
    box.setKeyboardTracking(False)
    box.setToolTip(tooltip(tip))
    return box


def label_for(text: str, field: QWidget) -> PlainLabel:
    label = PlainLabel(text, wrap=False)
    label.setBuddy(field)
    field.setAccessibleName(text)
    return label
