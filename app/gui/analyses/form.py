"""A form made from declared parameters."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.analyses.parameters import Choices, Context, Parameter, Values, listed
from app.common.calendar import Calendar
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.widgets.basic import PlainLabel, button, row, stack, tooltip
from app.tables.defaults import new_tables

_SEARCH_FROM = 20  # choices


class ParameterForm(QWidget):
    """Choices are kept here, by position, since Qt would not hand them back as they were."""

    changed = Signal()
    submitted = Signal()  # Enter in a field

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        super().__init__()
        self.parameters = parameters
        self.fields: dict[str, Any] = {}
        self._rows: dict[str, QWidget] = {}
        self._choices: dict[str, Choices] = {}
        self._context = Context(new_tables())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for parameter in parameters:
            field = self.fields[parameter.name] = self._field(parameter)
            field.setToolTip(tooltip(_(parameter.help)))
            field.setAccessibleName(_(parameter.label))
            browse = [button(_("Browse…"), self._browse)] if parameter.kind == "file" else []
            self._rows[parameter.name] = stack(PlainLabel(_(parameter.label)), row(field, *browse), spacing=2)
            layout.addWidget(self._rows[parameter.name])

    def _field(self, parameter: Parameter) -> QWidget:
        if parameter.kind == "choice":
            box = QComboBox(minimumContentsLength=12, insertPolicy=QComboBox.InsertPolicy.NoInsert)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.currentIndexChanged.connect(self._chosen)
            return box
        if parameter.kind == "several":
            ticks = QListWidget()
            ticks.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            ticks.setFixedHeight(5 * (self.fontMetrics().height() + 4))
            return ticks
        line = QLineEdit(_as_text(parameter, parameter.default, self._context.calendar))
        line.setCursorPosition(0)
        line.returnPressed.connect(self.submitted)
        line.textChanged.connect(self.changed)
        return line

    def set_context(self, context: Context) -> None:
        self._context = context
        self._refill({})

    def set_values(self, values: Values) -> None:
        for parameter in self.parameters:
            field = self.fields[parameter.name]
            if parameter.name in values and isinstance(field, QLineEdit):
                field.setText(_as_text(parameter, values[parameter.name], self._context.calendar))
                field.setCursorPosition(0)
        self._refill(values)

    def values(self, *, focus: bool = True) -> Values:
        """Raises InputError for what cannot be read, and with `focus` puts the cursor there."""
        values: Values = {}
        for parameter in self.parameters:
            if parameter.applies(values):
                try:
                    values[parameter.name] = self._value(parameter)
                    parameter.check(values[parameter.name])
                except InputError:
                    if focus:
                        self.fields[parameter.name].setFocus()
                    raise
        return values

    def _value(self, parameter: Parameter) -> Any:
        field = self.fields[parameter.name]
        choices = self._choices.get(parameter.name, [])
        if parameter.kind == "several":
            ticked = (at for at in range(field.count()) if field.item(at).checkState() == Qt.CheckState.Checked)
            return [choices[at][0] for at in ticked]
        if parameter.kind == "choice":
            at = field.currentIndex()
            if field.currentText() != field.itemText(at):  # typed, and not picked from the list
                at = _typed(field.currentText(), choices)
            return choices[at][0] if at >= 0 else None
        if parameter.kind == "file":
            return field.text().strip().strip('"')
        return parameter.parse(field.text(), self._context.calendar)

    def _chosen(self) -> None:
        self._refill({})

    def _refill(self, wanted: Values) -> None:
        """Each list depends on the choices above it. What was chosen stays, if it is still on offer."""
        values: Values = {}
        for parameter in self.parameters:
            name = parameter.name
            field = self.fields[parameter.name]
            self._rows[name].setVisible(parameter.applies(values))
            if parameter.kind not in ("choice", "several"):
                continue
            before = self._choices.get(name)
            choices = parameter.choices(self._context, values)
            if choices != before or name in wanted:
                chosen = wanted.get(name, self._value(parameter) if before else parameter.default)
                self._choices[name] = choices
                field.blockSignals(True)
                if parameter.kind == "choice":
                    _fill_box(field, choices, chosen, keep_missing=name in wanted)
                else:
                    added = [] if name in wanted else _newly_ticked(parameter, choices, before or [], chosen)
                    _fill_list(field, choices, [*(chosen or ()), *added])
                field.blockSignals(False)
            values[name] = self._value(parameter)
        self.changed.emit()

    def _browse(self) -> None:
        name = next(parameter.name for parameter in self.parameters if parameter.kind == "file")
        if path := dialogs.ask_open_path(self, _("Choose a list"), dialogs.list_filter()):
            self.fields[name].setText(str(path))


def _newly_ticked(parameter: Parameter, choices: Choices, before: Choices, chosen: Any) -> list[Any]:
    """Every new scenario; of other choices the first new one, and only while none is ticked."""
    old = [value for value, _label in before]
    fresh = [value for value, _label in choices if value not in old]
    if parameter.holds == "scenarios":
        return fresh
    return [] if chosen else fresh[:1]


def _as_text(parameter: Parameter, value: Any, calendar: Calendar) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if parameter.dated and calendar.dated and value == int(value):
        return calendar.short(value)
    return listed(value if isinstance(value, list) else [value])


def _typed(text: str, choices: Choices) -> int:
    """The choice with this very label or LCN, else the only one that holds the text; -1 for none."""
    text = text.strip().casefold()
    codes = [value.get("lcn", "") if isinstance(value, dict) else "" for value, _label in choices]
    exact = [at for at, (_value, label) in enumerate(choices) if text in (label.casefold(), codes[at].casefold())]
    found = exact or [at for at, (_value, label) in enumerate(choices) if text in label.casefold()]
    return found[0] if text and len(found) == 1 else -1


def _fill_box(box: QComboBox, choices: Choices, chosen: Any, *, keep_missing: bool) -> None:
    """With `keep_missing`, a choice that is no longer on offer leaves the box blank, and is not swapped for another."""
    box.clear()
    box.setEditable(len(choices) >= _SEARCH_FROM)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    box.addItems([label for _value, label in choices])
    values = [value for value, _label in choices]
    if chosen in values:
        box.setCurrentIndex(values.index(chosen))
    elif keep_missing:
        box.setCurrentIndex(-1)


def _fill_list(ticks: QListWidget, choices: Choices, chosen: list[Any]) -> None:
    ticks.clear()
    for value, label in choices:
        item = QListWidgetItem(label, ticks)
        item.setToolTip(tooltip(label))
        item.setCheckState(Qt.CheckState.Checked if value in chosen else Qt.CheckState.Unchecked)
