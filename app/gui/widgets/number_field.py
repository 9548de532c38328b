"""A field for one number, which is read just as a table's cell is."""

from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from app.common.formatting import number
from app.common.i18n import _
from app.common.problems import InputError
from app.gui.widgets.basic import tooltip
from app.tables.columns import Column, Kind
from app.tables.values import parse_value


class NumberField(QLineEdit):
    """A percentage is typed from 0 to 100, and held as a share. `label` and `tip` are translated."""

    def __init__(
        self, kind: Kind, label: str, tip: str, example: str, limits: tuple[float, float] | None = None
    ) -> None:
        super().__init__()
        self._scale = 100 if kind is Kind.PERCENT else 1
        low, high = limits or (0, 1 if kind is Kind.PERCENT else Column.maximum)
        unit = "%" if kind is Kind.PERCENT else ""
        self._column = Column(
            "", kind, label, tip, example, unit, minimum=low * self._scale, maximum=high * self._scale
        )
        self.setAccessibleName(label)
        self.setToolTip(tooltip(tip))
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * (20 if kind is Kind.MONEY else 9)))
        self.editingFinished.connect(self._tidy)

    def value(self, *, needed: bool = False) -> float | None:
        """Raises InputError, and takes the focus, if the text will not do."""
        try:
            value = self._parsed()
            if value is None and needed:
                raise ValueError(_("Enter a number, such as {example}.").format(example=self._column.example))
        except ValueError as error:
            self.setFocus()
            self.selectAll()
            raise InputError(f"{self._column.label}: {error}") from error
        return value

    def set_value(self, value: float | None) -> None:
        self.setText("" if value is None else number(round(value * self._scale, 8)))

    def _parsed(self) -> float | None:
        value = parse_value(self._column, self.text())
        if value is not None and self._scale == 100 and value < 1:
            raise ValueError(_("Enter a percentage: 90, not 0.9."))
        return None if value is None else round(value / self._scale, 10)

    def _tidy(self) -> None:
        """Show what was understood, so that a slip of a thousand is seen."""
        with suppress(ValueError):
            self.set_value(self._parsed())


def typed_value(column: Column, text: str) -> Any:
    """As `parse_value`, but a text that will not do raises InputError."""
    try:
        return parse_value(column, text)
    except ValueError as error:
        raise InputError(str(error)) from None
