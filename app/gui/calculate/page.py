"""Calculate: a target or a budget, a model, and the checks that stand in the way."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from app import runs
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.calculate.checks_view import ChecksView
from app.gui.calculate.goal_form import GoalForm
from app.gui.calculate.model_choice import ModelChoice
from app.gui.calculate.options_form import OptionsForm
from app.gui.page import Page
from app.gui.two_buys.choice import TwoBuysChoice
from app.gui.widgets.basic import PlainLabel, button, fill, row, scrolling, stack, tooltip
from app.gui.widgets.fold import Fold
from app.gui.widgets.notice import Notice
from app.gui.workspace import RUN_KEY, Workspace
from app.runs.forecast import with_forecast
from app.runs.run import Request, Run
from solvers.control import Control
from solvers.plan import Goal, Options

if TYPE_CHECKING:
    from app.gui.editing.group_form import GroupForm

_CARD_MARGINS = 44  # pixels, with room for a scroll bar


class CalculatePage(Page):
    help_page = "calculate"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.goal_form = GoalForm()
        self.two_buys = TwoBuysChoice()
        self.models = ModelChoice()
        self.options_form = OptionsForm()
        self.checks = ChecksView(workspace)
        self.notice = Notice()
        self.calculate_button = button(_("Calculate"), self.calculate, _("Find the best plan (F5)."), primary=True)
        tip = _("See what a plan of your own costs and gives. The file has the columns LCN, site and quantity.")
        self.evaluate_button = button(_("Evaluate a plan from a file…"), self.evaluate_file, tip)
        self.tuning = QCheckBox(_("Tune the plan until the simulation meets the targets"))
        self.tuning.setChecked(workspace.verified)
        self.tuning.setToolTip(tooltip(_("Without this the plan comes sooner, and is simulated but not corrected.")))
        self.fold = Fold(_("More options"), stack(self.goal_form.finer, self.tuning, self.options_form))
        self._no_goal = PlainLabel(_("This model needs no target: it finds the lowest cost."), wrap=False)
        self.group_form: GroupForm | None = None
        self._asked: Request | None = None  # by this page, which must not tidy away what else was typed
        self._lay_out()
        self.tuning.toggled.connect(self._set_verified)
        self.goal_form.entered.connect(self.calculate)
        self.goal_form.by_budget.toggled.connect(self._offer_two_buys)
        for signal in (self.models.changed, self.options_form.changed, workspace.settings_changed):
            signal.connect(self._follow_choices)
        workspace.data_changed.connect(self._follow_choices)
        workspace.tasks.changed.connect(self._follow_tasks)
        workspace.asked.connect(self._on_asked)
        self._show_request(workspace.request)
        self._follow_tasks()

    def _lay_out(self) -> None:
        ask = row(self.goal_form, self._no_goal, self.calculate_button, None)
        ask.setSpacing(20)
        question = PlainLabel(_("Which question do you want answered?"), "heading")
        left = scrolling(stack(question, self.models, self.fold, None, row(self.evaluate_button, None), card=True))
        left.setMinimumWidth(self.models.minimumSizeHint().width() + _CARD_MARGINS)
        self._right = QVBoxLayout()
        self._right.addWidget(stack(self.checks, card=True), 1)
        below = self._below = row(left, self._right)
        layout = self.column()
        fill(layout, stack(ask, self.two_buys, card=True), self.notice, below)
        layout.setStretch(2, 1)

    def calculate(self) -> None:
        if request := self._checked_request(with_goal=True):
            self._asked = request
            self.workspace.calculate(request, self._fail)

    def evaluate_file(self) -> None:
        from app.importing.plan_file import read_dated_plan

        path = dialogs.ask_open_path(self, _("Choose the plan to evaluate"), dialogs.list_filter())
        request = self._checked_request(with_goal=False) if path else None
        if path is None or request is None:
            return
        tables = self.workspace.project.tables

        def work(control: Control) -> Run:
            snapshot = runs.snapshot_for(tables, request)
            stock, arrivals = read_dated_plan(path, snapshot, request.calendar)
            run = runs.evaluate(snapshot, request, stock, control, arrivals)
            return replace(with_forecast(run, control), label=path.stem)

        self.workspace.start_run(_("Evaluating the plan…"), work, self._fail)

    def take_focus(self) -> None:
        field = self.goal_form.budget if self.goal_form.by_budget.isChecked() else self.goal_form.target
        (field if field.isVisible() else self.calculate_button).setFocus(Qt.FocusReason.ShortcutFocusReason)

    def commit_edits(self) -> None:
        if self.group_form:
            self.group_form.commit_edits()

    def show_cell(self, table: str, row_id: int | None, column: str | None) -> None:
        if self.group_form:
            self.group_form.show_cell(table, row_id, column)

    def _on_asked(self, request: Request) -> None:
        """The guided set-up asks too, and F5 must then ask the same."""
        if request != self._asked:
            self._show_request(request)
        self._asked = None

    def _show_request(self, request: Request) -> None:
        goal = request.goal
        self.models.show_model(request.model)
        self.options_form.show_options(request.options)
        self.goal_form.show_goal(goal)
        self.two_buys.show_goal(goal)
        finer = goal.targets or goal.worst_month or goal.site_target
        self.fold.set_open(request.options != Options() or bool(finer) or not self.workspace.verified)
        self._follow_choices()

    def _checked_request(self, *, with_goal: bool) -> Request | None:
        """None, with a message, if a field will not do."""
        self.workspace.commit_edits()
        self.notice.clear()
        try:
            return self._request(self.two_buys.applied_to(self.goal_form.goal()) if with_goal else Goal())
        except InputError as error:
            if self.fold.isAncestorOf(self.focusWidget() or self):
                self.fold.set_open(True)
            self._fail(error)
            return None

    def _set_verified(self, verified: bool) -> None:
        self.workspace.verified = verified

    def _request(self, goal: Goal) -> Request:
        return runs.request_for(self.workspace.project, self.models.model.name, goal, self.options_form.options())

    def _fail(self, error: InputError) -> None:
        listed = set(error.problems) <= set(self.workspace.problems)
        in_tables = listed and any(problem.table for problem in error.problems)
        text = _("The data is not complete yet. Mend what the checks list below, then calculate.")
        self.notice.show_text(text if in_tables else str(error), "error")
        self.workspace.go_to_page("calculate")

    def _follow_choices(self) -> None:
        model = self.models.model
        workspace = self.workspace
        self.options_form.set_model(model)
        with suppress(InputError):  # a half-typed option is reported when Calculate is pressed
            workspace.set_request(self._request(workspace.request.goal))
        codes = [row["code"] for row in workspace.project.tables["equipment"] if "code" in row]
        sites = {row.get("site") for row in workspace.project.tables["deployments"]}
        self.goal_form.set_model(model, workspace.request.unit, list(dict.fromkeys(codes)), len(sites))
        self.tuning.setVisible(model.tuned)
        self._offer_two_buys()
        self.goal_form.setVisible(bool(model.goals))
        self._no_goal.setVisible(not model.goals)
        self.evaluate_button.setVisible(model.evaluate is not None)
        self._show_groups("groups" in model.needs.tables)
        self.notice.clear()

    def _offer_two_buys(self) -> None:
        self.two_buys.setVisible(self.goal_form.by_budget.isChecked() and "first_share" in self.models.model.goals)

    def _show_groups(self, shown: bool) -> None:
        if shown and self.group_form is None:
            from app.gui.editing.group_form import GroupForm

            self.group_form = GroupForm(self.workspace)
            self._right.insertWidget(0, self.group_form, 4)
        if self.group_form:
            self.group_form.setVisible(shown)
        self._below.setStretch(0, 10)
        self._below.setStretch(1, 14 if shown else 9)

    def _follow_tasks(self) -> None:
        running = self.workspace.tasks.running(RUN_KEY)
        self.calculate_button.setText(_("Calculating…") if running else _("Calculate"))
