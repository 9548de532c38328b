"""The one thing that Calculate asks, a target or a budget, and the finer targets that are folded away."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QRadioButton, QWidget

from app.common.formatting import Unit
from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, fill, row, tooltip
from app.gui.widgets.number_field import NumberField
from app.models.declaration import Model
from app.tables.columns import Kind
from app.tables.typical import TARGET_PERCENT
from solvers.plan import Goal


class GoalForm(QWidget):
    entered = Signal()  # Enter was pressed in a field

    def __init__(self) -> None:
        super().__init__()
        target_tip = _("The share of systems that should be ready, in %, such as 90. The cheapest such plan is found.")
        budget_tip = _("The most to spend, such as 1,500,000,000. The plan with the highest availability is found.")
        self.by_target = QRadioButton(_("Target availability"))
        self.by_budget = QRadioButton(_("Budget"))
        self.target = NumberField(Kind.PERCENT, _("Target availability"), target_tip, "90")
        self.budget = NumberField(Kind.MONEY, _("Budget"), budget_tip, "1,500,000,000")
        self.finer = FinerTargets()
        self._unit = PlainLabel(wrap=False)
        self._goals = Model.goals
        self._currency = ""
        self._percent = PlainLabel("%", wrap=False)
        self._percent.setContentsMargins(0, 0, 28, 0)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        fill(layout, self.by_target, self.target, self._percent, self.by_budget, self.budget, self._unit)
        for choice, field, tip in (
            (self.by_target, self.target, target_tip),
            (self.by_budget, self.budget, budget_tip),
        ):
            choice.setToolTip(tooltip(tip))
            field.textEdited.connect(lambda _text, choice=choice: choice.setChecked(True))
            field.returnPressed.connect(self.entered)
        self.by_target.toggled.connect(self.finer.setEnabled)

    def show_goal(self, goal: Goal) -> None:
        self.target.set_value(goal.target if goal.target is not None or goal.targets else TARGET_PERCENT / 100)
        self.budget.set_value(goal.budget)
        (self.by_target if goal.budget is None else self.by_budget).setChecked(True)
        self.finer.show_goal(goal)
        self.finer.setEnabled(self.by_target.isChecked())

    def set_model(self, model: Model, unit: Unit, equipment: list[str], sites: int) -> None:
        """`sites` is how many different sites have systems."""
        self._goals = model.goals
        if self._currency not in ("", unit.currency):
            self.budget.clear()  # its figure would be read in the new currency
        self._currency = unit.currency
        self._unit.setText(unit.symbol)
        for name, widgets in (
            ("target", (self.by_target, self.target, self._percent)),
            ("budget", (self.by_budget, self.budget, self._unit)),
        ):
            for widget in widgets:
                widget.setVisible(name in model.goals)
        if ("target" in model.goals) != ("budget" in model.goals):
            (self.by_target if "target" in model.goals else self.by_budget).setChecked(True)
        self.finer.offer(
            equipment if "targets" in model.goals else [],
            worst_month="worst_month" in model.goals,
            site_target="site_target" in model.goals and sites > 1,
        )

    def goal(self) -> Goal:
        """Raises InputError for a field that will not do."""
        if not self._goals:
            return Goal()
        if self.by_budget.isChecked():
            return Goal(budget=self.budget.value(needed=True))
        targets = self.finer.targets()
        target = self.target.value(needed=not targets or len(targets) < len(self.finer.offered))
        return Goal(target, targets=targets, worst_month=self.finer.worst_month(), site_target=self.finer.site_target())


class FinerTargets(QWidget):
    def __init__(self) -> None:
        super().__init__()
        tip = _("No month may fall below this, in %, such as 85. Leave it blank to judge by the average alone.")
        self.worst = NumberField(Kind.PERCENT, _("Target for the worst month"), tip, "85")
        tip = _("No site with systems may fall below this, in %, such as 85. Blank: only the whole fleet counts.")
        self.site = NumberField(Kind.PERCENT, _("Target for every site"), tip, "85")
        self.fields: dict[str, NumberField] = {}
        self.offered: list[str] = []
        self._shown: list[NumberField] = []
        self._rows: dict[NumberField, int] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._add(self.worst)
        self._add(self.site)

    def show_goal(self, goal: Goal) -> None:
        self.worst.set_value(goal.worst_month)
        self.site.set_value(goal.site_target)
        for code in {**self.fields, **goal.targets}:
            self._field(code).set_value(goal.targets.get(code))

    def offer(self, equipment: list[str], *, worst_month: bool, site_target: bool) -> None:
        self.offered = equipment if len(equipment) > 1 else []
        self._shown = [self._field(code) for code in self.offered]
        if worst_month:
            self._shown.append(self.worst)
        if site_target:
            self._shown.append(self.site)
        for field, at in self._rows.items():
            self._form.setRowVisible(at, field in self._shown)
        self.setVisible(bool(self._shown))

    def targets(self) -> dict[str, float]:
        return {code: value for code in self.offered if (value := self.fields[code].value()) is not None}

    def worst_month(self) -> float | None:
        return self.worst.value() if self.worst in self._shown else None

    def site_target(self) -> float | None:
        return self.site.value() if self.site in self._shown else None

    def _field(self, code: str) -> NumberField:
        if code not in self.fields:
            tip = _("This equipment's own target, in %, such as 95. Blank: the common target.")
            self.fields[code] = NumberField(Kind.PERCENT, _("Target for {code}").format(code=code), tip, "95")
            self._add(self.fields[code])
        return self.fields[code]

    def _add(self, field: NumberField) -> None:
        self._rows[field] = self._form.rowCount()
        self._form.addRow(PlainLabel(field.accessibleName(), wrap=False), row(field, PlainLabel("%"), None))
