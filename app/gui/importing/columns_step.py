"""The first step: which sheet holds which table, and what each column means."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from app.common.i18n import _
from app.gui.importing.choice import Choice
from app.gui.importing.constants_panel import ConstantsPanel
from app.gui.importing.mapping_grid import MappingGrid
from app.gui.importing.options_panel import OptionsPanel
from app.gui.widgets.basic import PlainLabel, row, scrolling, stack, tooltip
from app.importing.mapping.choices import NOT_USED, SheetChoices
from app.importing.mapping.layout import Layout
from app.importing.mapping.sources import Source
from app.importing.preview import Preview
from app.tables.schema import TABLES
from app.tables.values import tidy

_NARROWEST_SIDE = 280  # pixels
_SIDE_MARGINS = 36  # with room for a scroll bar


class ColumnsStep(QWidget):
    changed = Signal()

    def __init__(self, equipment_codes: list[str]) -> None:
        super().__init__()
        self.by_sheet: dict[int, SheetChoices] = {}
        self._source: Source | None = None
        self._preview: Preview | None = None
        self.sheet = Choice(_("Each sheet or file, and the table that it goes to."), self._show_sheet)
        self.table = Choice(_("The table that this sheet goes to."), self._choose_table)
        self.header_row = QSpinBox(minimum=1)
        self.header_row.setKeyboardTracking(False)
        self.header_row.setToolTip(tooltip(_("The row of the file that holds the headings, such as 6.")))
        self.header_row.valueChanged.connect(self._choose_header_row)
        self.equipment = _equipment_box(equipment_codes)
        self.equipment.editTextChanged.connect(self.changed)
        self.grid = MappingGrid()
        self.grid.target_chosen.connect(self._choose_target)
        self.grid.unit_chosen.connect(self._choose_unit)
        self.constants = ConstantsPanel()
        self.options = OptionsPanel()
        self.constants.changed.connect(lambda: self._change(constants=self.constants.values()))
        self.options.changed.connect(self.changed)
        self._arrange()

    def _arrange(self) -> None:
        top = QHBoxLayout()
        fields = (
            (_("Sheet"), self.sheet, 4),
            (_("Table"), self.table, 2),
            (_("Row of headings"), self.header_row, 0),
            (_("Equipment"), self.equipment, 2),
        )
        for text, field, stretch in fields:
            label = PlainLabel(text, wrap=False)
            label.setBuddy(field)
            top.addWidget(label)
            top.addWidget(field, stretch)
            top.addSpacing(10)
        constants = PlainLabel(_("One value for all rows"), "heading")
        options = self._options_title = PlainLabel(_("Options"), "heading")
        side = scrolling(stack(constants, self.constants, options, self.options, None, margin=6))
        side.setFixedWidth(max(self.options.sizeHint().width(), _NARROWEST_SIDE) + _SIDE_MARGINS)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addLayout(row(self.grid, side), 1)

    @property
    def chosen_equipment(self) -> str | None:
        return tidy(self.equipment.currentText()) or None

    def reset(self) -> None:
        """For another file, to which what was chosen for the last must not apply unseen."""
        with QSignalBlocker(self):
            self.equipment.setCurrentText("")
        self.options.reset()

    def forget_sheets(self) -> None:
        self.by_sheet = {}
        self.constants.show_table(self._position, None, {})

    def show_preview(self, source: Source | None, preview: Preview | None) -> None:
        readings = preview.readings if preview else {}
        main = max(readings, key=lambda at: (readings[at].layout.table.name == "parts", -at), default=0)
        position = self.sheet.currentData() if source is self._source else main
        self._source = source
        self._preview = preview
        items = []
        for at, sheet in enumerate(source.sheets if source else ()):
            name = sheet.file if source and (source.is_folder or not sheet.name) else sheet.name
            table = _(readings[at].layout.table.label) if at in readings else _("(not used)")
            items.append((at, f"{name}  →  {table}" if source and len(source.sheets) > 1 else name))
        self.sheet.offer(items, position)
        self.sheet.setEnabled(len(items) > 1)
        self.table.setEnabled(bool(items))
        self._options_title.setVisible(self.options.show_for(preview))
        self._show_sheet()

    @property
    def _position(self) -> int:
        return int(self.sheet.currentData() or 0)

    @property
    def _layout(self) -> Layout | None:
        reading = self._preview.readings.get(self._position) if self._preview else None
        return reading.layout if reading else None

    @property
    def _own(self) -> SheetChoices:
        return self.by_sheet.get(self._position, SheetChoices())

    def _show_sheet(self) -> None:
        layout = self._layout
        tables = [(NOT_USED, _("(not used)")), *((name, _(table.label)) for name, table in TABLES.items())]
        self.table.offer(tables, layout.table.name if layout else NOT_USED)
        with QSignalBlocker(self.header_row):
            self.header_row.setMaximum(max(len(layout.sheet.rows), 1) if layout else 1)
            if layout:
                chosen = self._own.header_row
                self.header_row.setValue((layout.header.main_row if chosen is None else chosen) + 1)
        self.header_row.setEnabled(layout is not None)
        self.grid.show_layout(layout)
        self.constants.show_table(self._position, layout.table if layout else None, self._own.constants)

    def _change(self, **values: Any) -> None:
        """The table is pinned too, or a changed column could make the guess jump to another; but not while in doubt."""
        reading = self._preview.readings.get(self._position) if self._preview else None
        table = reading.layout.table.name if reading and not reading.has_question("table") else None
        self.by_sheet[self._position] = replace(self._own, **{"table": table, **values})
        self.changed.emit()

    def _choose_table(self) -> None:
        self._change(table=self.table.currentData(), mapping={}, units={}, constants={})

    def _choose_header_row(self, number: int) -> None:
        self._change(table=self._own.table, header_row=number - 1, mapping={}, units={})

    def _choose_target(self, indexes: list[int], name: str) -> None:
        """A column of the table is filled from one column of the file, so the one that did so gives way."""
        mapping = {at: old for at, old in self._own.mapping.items() if old != name or name == NOT_USED}
        units = {at: unit for at, unit in self._own.units.items() if at not in indexes}
        self._change(mapping=mapping | dict.fromkeys(indexes, name), units=units)

    def _choose_unit(self, index: int, name: str) -> None:
        if name:
            self._change(units={**self._own.units, index: name})


def _equipment_box(codes: list[str]) -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.addItems(["", *codes])
    box.setToolTip(tooltip(_("The equipment of rows that name none. Choose one, or type a new code such as TV1.")))
    if edit := box.lineEdit():
        edit.setPlaceholderText(_("Automatic"))
    return box
