"""Choose the repair levels, read what they save, apply them, and save the paper."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app import runs
from app.common.i18n import _, speaking
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.page import Page
from app.gui.widgets.basic import PlainLabel, button, fill, row, stack
from app.gui.widgets.count_field import label_for
from app.gui.widgets.empty_state import EmptyState
from app.gui.widgets.faults import show_problems
from app.gui.widgets.finding_view import FindingTabs
from app.gui.widgets.notice import Notice
from app.gui.widgets.number_field import NumberField
from app.gui.widgets.saved import offer_open
from app.gui.workspace import Workspace
from app.lora import findings, stored
from app.lora.figures import Figures
from app.lora.inputs import MODEL
from app.tables.columns import Kind
from app.tables.typical import TARGET_PERCENT
from solvers.control import Control
from solvers.plan import Goal

_KEY = "lora"


class LoraPage(Page):
    help_page = "level-of-repair"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.study: stored.RepairStudy | None = None
        label = _("Target availability")
        self.target = NumberField(Kind.PERCENT, label, _("The availability to hold in the long run."), "90")
        self.choose_button = button(
            _("Choose the levels"), self.choose, _("Finds the cheapest levels. Your data stays as it is."), primary=True
        )
        self.apply_button = button(
            _("Apply to the part list"), self.apply, _("Writes the levels into the MTD shares. Undo takes them back.")
        )
        self.report_button = button(_("Save the report…"), self.save_report, _("Saves this analysis as a paper."))
        self.notice = Notice()
        self.cautions = Notice()
        self.sentence = PlainLabel(role="headline")
        self.bound = PlainLabel(role="muted")
        self.tabs = FindingTabs()
        self._views = QStackedWidget()
        text = _(
            "Each part that has a repair cost is repaired at one echelon, or discarded. Sparewell finds the choice "
            "that costs least over the service life, with its spares and its test equipment."
        )
        self._views.addWidget(EmptyState(_("Where should each part be repaired?"), text))
        self._views.addWidget(stack(self.sentence, self.bound, self.cautions, self.tabs))
        asking = label_for(label, self.target), self.target, PlainLabel("%", wrap=False), self.choose_button
        layout = self.column()
        fill(layout, row(*asking, None, self.apply_button, self.report_button), self.notice)
        layout.addWidget(self._views, 1)
        self.target.returnPressed.connect(self.choose)
        workspace.data_changed.connect(self._show_standing)
        workspace.settings_changed.connect(self._show_standing)
        self._show_latest()

    def take_focus(self) -> None:
        self.target.setFocus()

    def choose(self) -> None:
        workspace = self.workspace
        workspace.commit_edits()
        try:
            target = self.target.value(needed=True)
        except InputError as error:
            self._show_fault(error)
            return
        request = runs.request_for(workspace.project, MODEL, Goal(target, targets=self._own_targets()))
        tables = workspace.project.tables

        def work(control: Control) -> Figures:
            from app.lora.choosing import choose

            return choose(tables, request, control).figures

        def done(figures: Figures) -> None:
            self._show(stored.save(workspace.project, request, figures))

        workspace.tasks.start(_("Choosing the repair levels…"), work, done, self._show_fault, _KEY)

    def apply(self) -> None:
        workspace = self.workspace
        workspace.commit_edits()
        if self.study:
            workspace.attempt(partial(self.study.apply, workspace.project))

    def save_report(self) -> None:
        self.workspace.commit_edits()
        self.workspace.attempt(self._save_report)

    def _save_report(self) -> None:
        from app.reports import FORMATS, save_report
        from app.reports.lora_report import lora_order
        from app.reports.output import Paper

        assert self.study
        workspace = self.workspace
        order = lora_order(workspace.project, self.study)
        with speaking(order.settings.spoken):
            title = _("Level of repair analysis")
        filters = ";;".join(f"{_(FORMATS[suffix])} (*.{suffix})" for suffix in ("pdf", "xlsx", "hwpx", "csv"))
        path = dialogs.ask_save_path(
            self, _("Save the report"), f"{workspace.project.path.stem} - {title}.pdf", filters
        )
        if path is None:
            return

        def done(paper: Paper) -> None:
            offer_open(workspace, path)
            for warning in paper.warnings:
                dialogs.show_error(workspace.window, warning.text)

        workspace.tasks.save(_("Saving the report…"), partial(save_report, order, path), done)

    def _own_targets(self) -> dict[str, float]:
        """Those that Calculate has for single equipment."""
        codes = {each.get("code") for each in self.workspace.project.tables["equipment"]}
        return {code: target for code, target in self.workspace.request.goal.targets.items() if code in codes}

    def _show_latest(self) -> None:
        self.target.set_value(self.workspace.request.goal.target or TARGET_PERCENT / 100)
        self._show_standing()
        try:
            study = stored.latest(self.workspace.project)
        except InputError as error:
            self._show_fault(error)
            return
        if study:
            self.target.set_value(study.request.goal.target)
            self._show(study)

    def _show(self, study: stored.RepairStudy) -> None:
        self.study = study
        figures = study.figures
        unit = study.request.unit
        self.sentence.setText(findings.sentence(figures, unit))
        self.bound.setText(f"{findings.bound_sentence(figures, unit)} {findings.scope_sentence()}")
        self.cautions.show_text("\n".join(findings.cautions(figures)), "warning")
        self.tabs.set_findings(findings.findings(figures, unit))
        self._views.setCurrentIndex(1)
        self._show_standing()

    def _show_standing(self) -> None:
        study = self.study
        standing = study.standing(self.workspace.project) if study else None
        self.apply_button.setEnabled(standing == "proposed")
        self.report_button.setEnabled(standing in ("proposed", "in force"))
        if standing == "outdated":
            self.notice.show_text(stored.outdated_text(), "warning")
        elif study and standing == "in force" and study.figures.before != study.figures.after:
            text = _("The part list now has these levels. Calculate the plan again, so that its spares suit them.")
            self.notice.show_text(
                text, "good", (_("Calculate a plan"), partial(self.workspace.go_to_page, "calculate"))
            )
        else:
            self.notice.clear()

    def _show_fault(self, error: InputError) -> None:
        show_problems(self.notice, error.problems, self.workspace)
