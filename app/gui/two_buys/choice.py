"""The tick on Calculate that splits a budget into two buys."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, fill, row, stack, tooltip
from app.gui.widgets.count_field import count_field, label_for
from app.gui.widgets.number_field import NumberField
from app.tables.columns import Kind
from solvers.plan import USUAL_FIRST_SHARE, USUAL_REVIEW_MONTH, Goal

_LATEST_REVIEW = 240  # months; the period is the real limit, and is checked with the goal


class TwoBuysChoice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ticked = QCheckBox(_("Buy part now, and the rest after a year in the field"))
        tip = _("Keeps money back until demand has shown which rates were wrong, and compares that with one buy.")
        self.ticked.setToolTip(tooltip(tip))
        tip = _("The most that the first buy may take of the budget, in %, such as 80.")
        self.share = NumberField(Kind.PERCENT, _("First buy"), tip, "80")
        self.months = count_field(1, _LATEST_REVIEW, _("Months from first fielding to the second buy, such as 12."))
        share = label_for(_("First buy"), self.share), self.share, PlainLabel("%", wrap=False)
        details = stack(row(*share, label_for(_("Months until the review"), self.months), self.months))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(20)
        fill(layout, self.ticked, details, None)
        details.hide()
        self.ticked.toggled.connect(details.setVisible)

    def show_goal(self, goal: Goal) -> None:
        self.ticked.setChecked(goal.first_share is not None)
        self.share.set_value(goal.first_share or USUAL_FIRST_SHARE)
        self.months.setValue(round(goal.review_month or USUAL_REVIEW_MONTH))

    def applied_to(self, goal: Goal) -> Goal:
        """Raises InputError for a field that will not do."""
        if self.isHidden() or not self.ticked.isChecked():
            return goal
        self.months.interpretText()
        return replace(goal, first_share=self.share.value(needed=True), review_month=float(self.months.value()))
