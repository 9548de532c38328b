"""The choices that most files do not need. Each shows only while it bears on the file, or is set."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QLineEdit, QWidget

from app.common.formatting import CURRENCIES
from app.common.i18n import _
from app.gui.importing.choice import Choice
from app.gui.widgets.basic import tooltip
from app.importing.mapping.choices import Choices, SheetChoices
from app.importing.preview import Preview
from app.sheets.readers.decoding import ENCODINGS
from app.tables.columns import Kind


class OptionsPanel(QWidget):
    changed = Signal()
    encoding_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.replace = self._box(_("Replace the whole table"), _("Empty the table first. Otherwise rows are merged."))
        self.keep_filled = self._box(
            _("Blank cells keep stored values"), _("Otherwise a blank cell clears the value of a stored row.")
        )
        self.remove_missing = self._box(
            _("Remove lines that the list no longer has"), _("Otherwise they stay in the project, and are bought.")
        )
        self.match = self._choice(
            _("A price list updates the parts that have its NSNs. A part list adds its rows."),
            ("update", _("Update by NSN")),
            ("add", _("Add as parts")),
        )
        self.tree = self._choice(
            _("Whether the levels, indents or LCNs of the list show which part is inside which."),
            ("none", _("No part is inside another")),
        )
        self.quantities = self._choice(
            _("Whether a quantity counts the units in one parent assembly, or in one whole system."),
            ("per-assembly", _("Per assembly")),
            ("per-end-item", _("Per end item")),
        )
        self.overlap = self._choice(
            _("Whether the sums of a log take the place of the stored months, or are added to them."),
            ("replace", _("Replace them")),
            ("add", _("Add to them")),
        )
        self.decimal = self._choice(
            _("Whether the file writes 1,250.5 or 1.250,5."), (".", "1,250.5"), (",", "1.250,5")
        )
        self.shares = self._choice(
            _("Whether the file writes 85% as 85 or as 0.85."), ("percent", "85 = 85%"), ("fraction", "0.85 = 85%")
        )
        self.currency = self._choice(
            _("The currency of all prices. It becomes the project's, and nothing is converted."),
            *((code, code) for code in CURRENCIES),
        )
        self.encoding = Choice(
            _("How a text file stores its letters. Korean Windows uses cp949."),
            self.encoding_changed.emit,
            [(None, _("Automatic")), *((name, name) for name in ENCODINGS)],
        )
        self.blanks = QLineEdit()
        self.blanks.setToolTip(tooltip(_("Words that mean a blank, with commas between them, such as N/A, TBD.")))
        self.blanks.textChanged.connect(self.changed)
        self.degraded = QDoubleSpinBox(minimum=0, maximum=1, singleStep=0.1, value=Choices.degraded)
        self.degraded.setToolTip(tooltip(_("The criticality, from 0 to 1, that essentiality code 7 stands for.")))
        self.degraded.valueChanged.connect(self.changed)
        self._arrange()

    def _box(self, text: str, tip: str) -> QCheckBox:
        box = QCheckBox(text)
        box.setToolTip(tooltip(tip))
        box.toggled.connect(self.changed)
        return box

    def _choice(self, tip: str, *items: tuple[str, str]) -> Choice:
        return Choice(tip, self.changed.emit, [(None, _("Automatic")), *items])

    def _arrange(self) -> None:
        form = self._form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        form.addRow(self.replace)
        form.addRow(self.keep_filled)
        form.addRow(self.remove_missing)
        form.addRow(_("List without LCNs"), self.match)
        form.addRow(_("Breakdown"), self.tree)
        form.addRow(_("Quantities are"), self.quantities)
        form.addRow(_("Stored months"), self.overlap)
        form.addRow(_("Decimal mark"), self.decimal)
        form.addRow(_("Shares written as"), self.shares)
        form.addRow(_("Currency"), self.currency)
        form.addRow(_("Encoding"), self.encoding)
        form.addRow(_("Read as blank"), self.blanks)
        form.addRow(_("Essentiality 7"), self.degraded)

    def show_for(self, preview: Preview | None) -> bool:
        """Returns whether any option shows. Without a preview, only the encoding can be at fault."""
        readings = list(preview.readings.values()) if preview else []
        stored = preview.based_on if preview else {}
        parts = [each for each in readings if each.layout.table.name == "parts"]
        kinds = {field.column.kind for each in readings for field in each.fields.values() if field.column}
        bearing: dict[QWidget, object] = {
            self.replace: any(stored[each.layout.table.name] for each in readings),
            self.keep_filled: any(each.before for each in readings),
            self.remove_missing: any(each.gone for each in parts),
            self.match: any("lcn" not in each.fields and stored["parts"] for each in parts),
            self.tree: any(each.tree and "parent_lcn" not in each.fields for each in parts),
            self.quantities: any(each.tree and "quantity" in each.fields for each in parts),
            self.overlap: any(each.overlaps for each in readings),
            self.decimal: any(each.has_marks for each in readings),
            self.shares: Kind.PERCENT in kinds,
            self.currency: Kind.MONEY in kinds,
            self.encoding: preview is None or any(each.layout.sheet.encoding for each in readings),
            self.blanks: any(each.refused for each in readings),
            self.degraded: any("essentiality" in each.fields for each in parts),
        }
        shown = {widget: bool(bears) or _is_set(widget) for widget, bears in bearing.items()}
        for widget, visible in shown.items():
            self._form.setRowVisible(widget, visible)
        return any(shown.values())

    def reset(self) -> None:
        """Without a signal."""
        self.blockSignals(True)
        for box in (self.replace, self.keep_filled, self.remove_missing):
            box.setChecked(False)
        for choice in self.findChildren(Choice):
            choice.setCurrentIndex(0)
        self.blanks.clear()
        self.degraded.setValue(Choices.degraded)
        self.blockSignals(False)

    def added_to(self, choices: Choices) -> Choices:
        given = {
            "tree": self.tree.currentData(),
            "quantities": self.quantities.currentData(),
            "overlap": self.overlap.currentData(),
            "missing": "remove" if self.remove_missing.isChecked() else None,
        }
        answers = SheetChoices(answers={topic: value for topic, value in given.items() if value})
        return replace(
            choices,
            common=choices.common.then(answers),
            by_sheet={at: own.then(answers) for at, own in choices.by_sheet.items()},
            replace=self.replace.isChecked(),
            keep_filled=self.keep_filled.isChecked(),
            match=self.match.currentData(),
            decimal=self.decimal.currentData(),
            shares=self.shares.currentData(),
            currency=self.currency.currentData(),
            blanks=tuple(word for word in self.blanks.text().split(",") if word.strip()),
            degraded=self.degraded.value(),
        )


def _is_set(widget: QWidget) -> bool:
    if isinstance(widget, QCheckBox):
        return widget.isChecked()
    if isinstance(widget, Choice):
        return widget.currentIndex() > 0
    return isinstance(widget, QLineEdit) and bool(widget.text())
