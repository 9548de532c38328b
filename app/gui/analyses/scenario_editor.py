"""The dialog in which scenarios are named and put together."""

from copy import deepcopy

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QMenu,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from app.analyses.kinds.scenarios import suggestions
from app.analyses.parameters import Context, Values
from app.analyses.scenario_changes import CHANGES, change_text
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.analyses.form import ParameterForm
from app.gui.widgets.basic import PlainLabel, button, fill, fit_to_screen, row, stack, tooltip
from app.gui.widgets.notice import Notice


class ScenarioEditor(QDialog):
    """Works on a copy, which the caller stores once the dialog is accepted. The form edits the selected change."""

    def __init__(self, context: Context, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Scenarios"))
        self.scenarios: list[Values] = deepcopy(list(context.scenarios))
        self._original = deepcopy(self.scenarios)
        self._suggested = suggestions(context.tables)
        self._calendar = context.calendar
        used = {change["kind"] for scenario in self.scenarios for change in scenario["changes"]}
        self._kinds = [kind for kind, change in CHANGES.items() if kind in used or change.offered(context.tables)]
        self._loading = False
        self.list = QListWidget()
        self.changes = QListWidget()
        self.name = QLineEdit()
        self.kind = QComboBox()
        self.forms = [ParameterForm(CHANGES[kind].parameters) for kind in self._kinds]
        self.notice = Notice()
        self._pages = QStackedWidget()
        for kind, form in zip(self._kinds, self.forms, strict=True):
            form.set_context(Context(context.tables, calendar=context.calendar))
            form.set_values({each.name: each.default for each in form.parameters if each.dated})
            form.changed.connect(self._read_form)
            self.kind.addItem(_(CHANGES[kind].label))
            self._pages.addWidget(stack(form, None))
        self._build()
        self.list.addItems([scenario["name"] for scenario in self.scenarios])
        self.list.currentRowChanged.connect(self._show_scenario)
        self.changes.currentRowChanged.connect(self._show_change)
        self.name.textChanged.connect(self._rename)
        self.kind.currentIndexChanged.connect(self._read_form)
        self.list.setCurrentRow(0)
        self._show_scenario()
        fit_to_screen(self, QSize(780, 540))

    def _build(self) -> None:
        for field, name, tip in (
            (self.list, _("Scenarios"), _("The scenarios of this project.")),
            (self.name, _("Scenario name"), _("What the charts call it, such as “Depot repair a year late”.")),
            (self.changes, _("Changes"), _("All of these are made together, from the top down.")),
            (self.kind, _("What changes"), _("The kind of the selected change, such as a late start of repair.")),
        ):
            field.setAccessibleName(name)
            field.setToolTip(tooltip(tip))
        add = QPushButton(_("New"))
        menu = QMenu(self)
        menu.addAction(_("Blank scenario")).setData(-1)
        menu.addSeparator()
        for at, scenario in enumerate(self._suggested):
            menu.addAction(scenario["name"].replace("&", "&&")).setData(at)
        menu.triggered.connect(lambda action: self.add_scenario(action.data()))
        add.setMenu(menu)
        left = stack(self.list, row(add, button(_("Delete"), self.delete_scenario)))
        left.setFixedWidth(260)
        tools = row(button(_("Add a change"), self.add_change), button(_("Remove it"), self.remove_change), None)
        self._change_box = stack(self.kind, self._pages, card=True)
        naming = row(PlainLabel(_("Scenario name"), wrap=False), self.name)
        self._right = stack(naming, PlainLabel(_("Changes")), self.changes, tools, self._change_box)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = _("A scenario is a set of changes on top of a run's data. Press New to start from a common one.")
        fill(QVBoxLayout(self), PlainLabel(hint, "muted"), row(left, self._right), self.notice, buttons)

    @property
    def _scenario(self) -> Values | None:
        at = self.list.currentRow()
        return self.scenarios[at] if 0 <= at < len(self.scenarios) else None

    @property
    def _change(self) -> Values | None:
        changes = self._scenario["changes"] if self._scenario else []
        at = self.changes.currentRow()
        return changes[at] if 0 <= at < len(changes) else None

    def add_scenario(self, suggestion: int = -1) -> None:
        blank: Values = {"name": _("Scenario"), "changes": []}
        scenario = deepcopy(self._suggested[suggestion]) if suggestion >= 0 else blank
        taken = {each["name"] for each in self.scenarios}
        name = scenario["name"]
        names = (f"{name} {count}" if count > 1 else name for count in range(1, len(taken) + 2))
        scenario["name"] = next(each for each in names if each not in taken)
        self.scenarios.append(scenario)
        self.list.addItem(scenario["name"])
        self.list.setCurrentRow(len(self.scenarios) - 1)
        if not scenario["changes"]:
            self.add_change()
        self.name.setFocus()
        self.name.selectAll()

    def delete_scenario(self) -> None:
        if (at := self.list.currentRow()) >= 0:
            self.list.takeItem(at)
            del self.scenarios[at]
            self._show_scenario()

    def add_change(self) -> None:
        if scenario := self._scenario:
            scenario["changes"].append(deepcopy(self._suggested[0]["changes"][0]))
            self._show_scenario()
            self.changes.setCurrentRow(self.changes.count() - 1)
            self.kind.setFocus()

    def remove_change(self) -> None:
        if (scenario := self._scenario) and self._change:
            del scenario["changes"][self.changes.currentRow()]
            self._show_scenario()

    def _show_scenario(self) -> None:
        scenario = self._scenario
        self._right.setEnabled(scenario is not None)
        self.name.setText(scenario["name"] if scenario else "")
        self.changes.clear()
        if scenario:
            self.changes.addItems([change_text(change, self._calendar) for change in scenario["changes"]])
        self.changes.setCurrentRow(0)
        self._show_change()

    def _show_change(self) -> None:
        change = self._change
        self._change_box.setEnabled(change is not None)
        self.notice.clear()
        if change:
            self._loading = True
            at = self._kinds.index(change["kind"])
            self.kind.setCurrentIndex(at)
            self._pages.setCurrentIndex(at)
            self.forms[at].set_values(change)
            self._loading = False

    def _rename(self, text: str) -> None:
        if scenario := self._scenario:
            scenario["name"] = text.strip()
            self.list.currentItem().setText(scenario["name"])

    def _read_form(self) -> bool:
        """While the form cannot be read, the change keeps its last good values."""
        change = self._change
        if self._loading or change is None:
            return True
        at = self.kind.currentIndex()
        self._pages.setCurrentIndex(at)
        try:
            values = self.forms[at].values(focus=False)
        except InputError as error:
            self.notice.show_text(str(error), "error")
            return False
        change.clear()
        change.update(kind=self._kinds[at], **values)
        self.changes.currentItem().setText(change_text(change, self._calendar))
        self.notice.clear()
        return True

    def accept(self) -> None:
        if not self._read_form():
            return
        names = [scenario["name"] for scenario in self.scenarios]
        for at, scenario in enumerate(self.scenarios):
            if not scenario["name"] or scenario["name"] in names[:at]:
                fault = _("Give each scenario a name of its own.")
            elif not scenario["changes"]:
                fault = _("This scenario changes nothing. Add a change, or delete the scenario.")
            else:
                continue
            self.list.setCurrentRow(at)
            self.notice.show_text(fault, "error")
            return
        super().accept()

    def reject(self) -> None:
        question = _("Close without saving your changes to the scenarios?")
        if self.scenarios == self._original or dialogs.confirm(self, question, _("Discard")):
            super().reject()
