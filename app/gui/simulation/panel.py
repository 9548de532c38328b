"""Shows the simulation of the run on show, and repeats it with the user's own settings."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QSplitter, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from app import simulation
from app.common.content import Finding
from app.common.i18n import _
from app.common.problems import InputError
from app.gui.simulation.verifier import verifier_of
from app.gui.solving import same_plan
from app.gui.widgets.basic import PlainLabel, button, clear_tabs, fill, row, stack, tooltip
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.count_field import count_field, label_for
from app.gui.widgets.empty_state import EmptyState
from app.gui.widgets.listing_view import ListingView
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace
from app.runs.run import Run
from app.runs.store import Study
from app.simulation import Trial
from app.simulation.figures import AS_ENTERED, Figures
from app.simulation.listings import listings

_KEY = "verification"
_MOST_SEED = 999_999
_REPLICATIONS_STEP = 100
_CHART_AND_TABLES = [4700, 5300]  # their shares of the width


class VerificationPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._verifier = verifier_of(workspace)
        self.study: Study | None = None
        self.finding: Finding | None = None
        self._run: Run | None = None
        self._own: Study | None = None  # the latest that the user asked for; it is shown in place of the verdict
        self.verdict = Notice()
        self.notes = PlainLabel(role="muted")
        self.chart = ChartView()
        self.tables = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.empty = EmptyState(_("Not simulated yet"), "")
        self._make_controls()
        split = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        split.addWidget(self.chart)
        split.addWidget(self.tables)
        split.setSizes(_CHART_AND_TABLES)
        split.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(stack(self.notes, split))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 0)
        count = label_for(_("Replications"), self.replications)
        seed = label_for(_("Seed"), self.seed)
        controls = row(self.start, count, self.replications, seed, self.seed, self.cannibalize, self.lives, None)
        fill(layout, controls, self.verdict)
        layout.addWidget(self._pages, 1)
        self._verifier.changed.connect(self._follow_run)
        workspace.tasks.changed.connect(self._enable)
        self._follow_run()

    def _make_controls(self) -> None:
        self.start = button(_("Simulate again"), self.verify, _("Lives through the period many times with this plan."))
        self.replications = count_field(
            2,
            simulation.MOST_REPLICATIONS,
            _("How many times the period is lived through, such as 200. Four times as many halve the error."),
        )
        self.replications.setSingleStep(_REPLICATIONS_STEP)
        self.seed = count_field(0, _MOST_SEED, _("A number, such as 1. The same seed gives the same result again."))
        self.cannibalize = QCheckBox(_("Cannibalize"))
        self.lives = QCheckBox(_("Parts wear out"))
        self.cannibalize.setToolTip(tooltip(_("Takes parts from systems that are already down at the same site.")))
        self.lives.setToolTip(tooltip(_("Parts with a Weibull or lognormal life pattern start new, and age.")))

    def verify(self) -> None:
        run = self._verifier.run
        if run is None or not simulation.can_verify(run):
            return
        for box in (self.replications, self.seed):
            box.interpretText()
        trial = replace(
            simulation.usual_trial(run.request),
            replications=self.replications.value(),
            seed=self.seed.value(),
            cannibalize=self.cannibalize.isChecked(),
            lives=self.lives.isChecked(),
        )

        def done(figures: Figures) -> None:
            self._own = simulation.save_verification(self.workspace.project, run, trial, figures)
            self._show(run, self._own)
            self.workspace.studies_changed.emit()

        self.workspace.tasks.start(
            _("Simulating"), lambda control: simulation.verify(run, trial, control), done, self._failed, _KEY
        )

    def _failed(self, error: InputError) -> None:
        self.verdict.show_text(str(error), "error")

    def _follow_run(self) -> None:
        run = self._verifier.run
        before = self._run
        self._run = run
        if not same_plan(run, before):
            self.workspace.tasks.cancel(_KEY)
            self._own = None
            if run and run.id is not None:
                with suppress(InputError):  # the verifier simulates again in place of a damaged one
                    self._own = simulation.latest_verification(self.workspace.project, run.id)
        if self._own and self._own.result["world"] != AS_ENTERED and self._verifier.study:
            self._own = None  # an old one on the model's own terms gives way to the verdict
        self._show(run, self._own or self._verifier.study)
        self._enable()

    def _enable(self) -> None:
        run = self._run
        for widget in (self.start, self.replications, self.seed):
            widget.setEnabled(run is not None and simulation.can_verify(run))
        stock = run is not None and run.model.can_simulate
        wearing = run is not None and any(part.life != "exponential" for part in run.snapshot.fleet.parts)
        self.cannibalize.setEnabled(stock)
        self.lives.setEnabled(stock and wearing)
        running = self._verifier.running or self.workspace.tasks.running(_KEY)
        self.empty.title.setText(_("Simulating…") if running else _("Not simulated yet"))

    def _show(self, run: Run | None, study: Study | None) -> None:
        self.study = study
        finding = simulation.verification_finding(run, study) if run and study else None
        self.finding = finding
        usual = simulation.usual_trial(run.request) if run else Trial()
        trial = Trial(**study.request) if study else usual
        self.replications.setValue(trial.replications)
        self.seed.setValue(min(trial.seed, self.seed.maximum()))
        self.cannibalize.setChecked(trial.cannibalize)
        self.lives.setChecked(trial.lives)
        self._pages.setCurrentIndex(finding is not None)
        if run is None or finding is None or study is None:
            self.verdict.clear()
            self.empty.label.setText(self._verifier.failure or _invitation(run))
            return
        self.verdict.show_text(finding.sentence, simulation.headline(run, study).level)
        self.notes.setText(" ".join(finding.notes))
        self.chart.setVisible(bool(finding.charts))
        if finding.charts:
            self.chart.set_chart(finding.charts[0])
        clear_tabs(self.tables)
        for name, listing in listings(run, study.result).items():
            self.tables.addTab(ListingView(listing), name)
        self.tables.setVisible(bool(finding.listings))


def _invitation(run: Run | None) -> str:
    if run is None:
        return _("Calculate a plan first.")
    if not simulation.can_verify(run):
        return _("Plans of this model cannot be simulated.")
    return _("The simulation follows every failure, repair and order, and shows whether the plan gives what it says.")
