"""Changing the project's currency."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from app.common.formatting import number
from app.common.i18n import _
from app.common.problems import InputError
from app.editing.currency import changing_currency, known_rate, own_amounts
from app.gui.editing.form_dialog import FormDialog
from app.gui.widgets.basic import PlainLabel, row
from app.gui.widgets.number_field import typed_value
from app.gui.workspace import Workspace
from app.tables.schema import CURRENCIES

_SMALL_UNITS = ("KRW", "JPY")  # people quote other currencies in these, and in this order of preference


def change_currency(workspace: Workspace, parent: QWidget, code: str) -> "CurrencyDialog | None":
    """Asks what is to become of the prices, if there are any."""
    workspace.commit_edits()
    project = workspace.project
    if code == project.currency:
        return None
    if not own_amounts(project.tables) and not project.tables["currencies"]:
        workspace.apply(changing_currency(project.tables, project.currency, code, None))
        return None
    dialog = CurrencyDialog(workspace, parent, code)
    dialog.open()
    return dialog


class CurrencyDialog(FormDialog):
    def __init__(self, workspace: Workspace, parent: QWidget, code: str) -> None:
        self._workspace = workspace
        self._before = workspace.project.currency
        self._after = code
        names = {"before": self._before, "after": code}
        text = _("The prices are in {before}. Unless they are converted, 1,000 {before} will count as 1,000 {after}.")
        super().__init__(parent, _("Change the currency"), _("Change"), text.format(**names))
        self.convert = QRadioButton(_("Convert all prices at this rate"))
        self.convert.setChecked(True)
        self.relabel = QRadioButton(_("Keep the figures: they were in {after} all along").format(**names))
        self._quoted_in = next((each for each in _SMALL_UNITS if each in names.values()), self._before)
        self.rate = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.rate.setAccessibleName(_("Exchange rate"))
        if known := known_rate(workspace.project.tables, code):
            self.rate.setText(number(known if self._quoted_in == self._before else 1 / known))
        one = PlainLabel(f"1 {code if self._quoted_in == self._before else self._before} =", wrap=False)
        quote = row(one, self.rate, PlainLabel(self._quoted_in, wrap=False), None)
        quote.setContentsMargins(24, 0, 0, 0)
        self.form.addRow(self.convert)
        self.form.addRow(quote)
        self.form.addRow(self.relabel)
        self.convert.toggled.connect(self.rate.setEnabled)

    def act(self) -> bool:
        worth = self._worth() if self.convert.isChecked() else None
        change = changing_currency(self._workspace.project.tables, self._before, self._after, worth)
        if not self._workspace.apply(change):
            return False
        self._workspace.notify(change.label)
        return True

    def _worth(self) -> float:
        """Of one unit of the old currency, in the new."""
        rate = typed_value(CURRENCIES.by_name["rate"], self.rate.text())
        if rate is None:
            raise InputError(_("Enter the exchange rate, or choose to keep the figures."))
        return float(rate if self._quoted_in == self._after else 1 / rate)
