"""A model's options, each drawn from its declaration."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QVBoxLayout, QWidget

from app.common.formatting import number
from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, fill, row, tooltip
from app.gui.widgets.number_field import NumberField
from app.models.declaration import Model
from app.models.options import OPTIONS, Option
from app.tables.columns import Kind
from solvers.plan import Options


class OptionField(QWidget):
    changed = Signal()

    def __init__(self, option: Option, default: Any) -> None:
        super().__init__()
        label = _(option.label)
        tip = _(option.help)
        self.default = default
        self.switch = QCheckBox(label) if isinstance(default, bool) else None
        self.choice = QComboBox() if option.choices else None
        self.number: NumberField | None = None
        self.note = PlainLabel(role="warning")
        pieces: list[QWidget] = [self.switch or PlainLabel(label, wrap=False)]
        if self.switch:
            self.switch.toggled.connect(self.changed)
        if self.choice:
            if option.limits:
                self.choice.addItem(_("As given"), None)
            for code, text in option.choices:
                self.choice.addItem(_(text), code)
            self.choice.setAccessibleName(label)
            self.choice.currentIndexChanged.connect(self._on_choice)
            pieces.append(self.choice)
        if option.limits:
            kind, example = (Kind.PERCENT, default * 100) if option.percent else (Kind.NUMBER, default)
            self.number = NumberField(kind, label, tip, number(example), option.limits)
            self.number.editingFinished.connect(self.changed)
            pieces += [self.number, PlainLabel("%" if option.percent else "")]
        for piece in pieces:
            piece.setToolTip(tooltip(tip))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        line = row(*pieces, None)
        line.setSpacing(6)
        fill(layout, line, PlainLabel(tip, "muted"), self.note)

    def show_value(self, value: Any) -> None:
        if self.switch:
            self.switch.setChecked(value)
        if self.choice:
            self.choice.setCurrentIndex(max(self.choice.findData(value), 0))
        if self.number:
            self.number.set_value(self.default if isinstance(value, str) else value)

    def value(self) -> Any:
        if self.switch:
            return self.switch.isChecked()
        word = self.choice.currentData() if self.choice else None
        return self.number.value(needed=True) if word is None and self.number else word

    def _on_choice(self) -> None:
        if self.number and self.choice:
            self.number.setEnabled(self.choice.currentData() is None)
        self.changed.emit()


class OptionsForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields = {name: OptionField(option, getattr(Options, name)) for name, option in OPTIONS.items()}
        self._offered: tuple[str, ...] = ()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        for field in self.fields.values():
            layout.addWidget(field)
            field.changed.connect(self.changed)

    def show_options(self, options: Options) -> None:
        """Without the signal."""
        with QSignalBlocker(self):
            for name, field in self.fields.items():
                field.show_value(getattr(options, name))

    def set_model(self, model: Model) -> None:
        self._offered = model.options
        for name, field in self.fields.items():
            field.setVisible(name in model.options)
            field.note.setText(_(model.option_notes[name]) if name in model.option_notes else "")
            field.note.setVisible(name in model.option_notes)

    def options(self) -> Options:
        """Those that the model does not read stay at their defaults. Raises InputError."""
        return Options(**{name: self.fields[name].value() for name in self._offered})
