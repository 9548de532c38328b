"""One value for all rows, for columns that the file lacks."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from app.common.i18n import _
from app.gui.importing.choice import Choice
from app.gui.widgets.basic import PlainLabel, tooltip
from app.tables.columns import Column, Table


class ConstantsPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit] = {}
        self._table: Table | None = None
        self._sheet = -1
        tip = _("Give a column that the file lacks, or its blank cells, one value: a lead time of 180 days, say.")
        self.adder = Choice(tip, lambda: None)
        self.adder.setAccessibleName(_("One value for all rows"))
        self.adder.activated.connect(self._add_chosen)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(3)
        self._form.addRow(self.adder)

    def values(self) -> dict[str, str]:
        return {name: field.text() for name, field in self.fields.items() if field.text().strip()}

    def show_table(self, sheet: int, table: Table | None, values: Mapping[str, str]) -> None:
        if (sheet, table) == (self._sheet, self._table):
            return
        self._sheet = sheet
        self._table = table
        for field in self.fields.values():
            self._form.removeRow(field)
        self.fields = {}
        for name, text in values.items():
            if table and name in table.by_name:
                self._add(table.by_name[name], text)
        self._offer()

    def add(self, name: str) -> QLineEdit:
        assert self._table
        field = self._add(self._table.by_name[name], "")
        self._offer()
        field.setFocus()
        return field

    def _add_chosen(self) -> None:
        if name := self.adder.currentData():
            self.add(name)

    def _add(self, column: Column, text: str) -> QLineEdit:
        field = self.fields[column.name] = QLineEdit(text)
        example = _("For example: {example}").format(example=column.example) if column.example else ""
        field.setToolTip(tooltip(f"{_(column.help)}\n{example}".strip()))
        field.textChanged.connect(self.changed)
        label = PlainLabel(f"{column.title} ({_(column.unit)})" if column.unit else column.title)
        label.setBuddy(field)
        self._form.addRow(label, field)
        QWidget.setTabOrder(self.adder, field)
        return field

    def _offer(self) -> None:
        columns = self._table.columns if self._table else ()
        free = [c for c in columns if c.name not in {*self.fields, "equipment", "lcn", "code", "nsn"}]
        self.adder.offer([(None, _("Choose a column…")), *((column.name, column.title) for column in free)])
        self.adder.setEnabled(bool(free))
