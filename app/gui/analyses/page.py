"""Choose an analysis, answer its questions, and read what it found. All comes from the analyses' declarations."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QStackedWidget

from app import simulation
from app.analyses import KINDS, analysis_named, findings_of, is_analysis, title_of
from app.analyses.declaration import SCENARIOS, Analysis, Figures, context_of, prepare, save
from app.analyses.kinds.run_comparison import run_name
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.analyses.form import ParameterForm
from app.gui.analyses.questions import Questions
from app.gui.analyses.scenario_editor import ScenarioEditor
from app.gui.page import Page
from app.gui.widgets.basic import PlainLabel, button, row, scrolling, stack, tooltip
from app.gui.widgets.empty_state import EmptyState, no_plan
from app.gui.widgets.finding_view import FindingTabs
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace
from app.results.summary import sentence
from app.runs import store

_KEY = "analysis"
_FORM_WIDTH = 250  # pixels


class AnalysesPage(Page):
    help_page = "analyses"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.analyses = [analysis_named(kind) for kind in KINDS]
        self.forms = [ParameterForm(analysis.parameters) for analysis in self.analyses]
        self.study: store.Study | None = None  # the one on show
        self._entries: list[store.Study] = []  # newest first
        self.analysis: Analysis = self.analyses[0]
        self.questions = Questions(self.analyses)
        self.back_button = button(_("All questions"), self.show_questions, _("Shows the other analyses."))
        self._heading = PlainLabel("", "heading")
        self._views = QStackedWidget()  # the questions, or the one that was chosen
        self.stored = QComboBox()
        self.tabs = FindingTabs()
        self.basis = PlainLabel("", "muted")
        self.refuted = Notice()
        self.notice = Notice()
        self.start_button = button(_("Analyse"), self.start, _("Studies the run on show."), primary=True)
        self.edit_button = button(_("Edit scenarios…"), self.edit_scenarios, _("Adds, changes or deletes scenarios."))
        self.delete_button = button(_("Delete"), self.delete, _("Deletes the stored analysis that is on show."))
        self._question = EmptyState("", "")
        self._results = QStackedWidget()
        self._pages = QStackedWidget()
        self._lay_out()
        self._connect()
        self._list_stored()
        self._show_view(questions=True)
        self._show_analysis()

    def _connect(self) -> None:
        workspace = self.workspace
        for form in self.forms:
            form.submitted.connect(self.start)
        self.questions.chosen.connect(self._ask)
        self.stored.activated.connect(self._pick_stored)
        workspace.run_changed.connect(self._show_analysis)
        workspace.runs_changed.connect(self._refresh)
        workspace.studies_changed.connect(self._refresh)
        workspace.studies_changed.connect(self._show_basis)
        workspace.settings_changed.connect(self._fill_form)
        workspace.problems_changed.connect(self._show_basis)
        workspace.tasks.changed.connect(self._enable)

    def _lay_out(self) -> None:
        self.stored.setAccessibleName(_("Stored analyses"))
        self.stored.setToolTip(tooltip(_("Every analysis is kept with its run. Choose one to see it again.")))
        self.stored.setPlaceholderText(_("Stored analyses"))
        self.stored.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._results.addWidget(self._question)
        self._results.addWidget(self.tabs)
        left = scrolling(stack(self._heading, *self.forms, self.edit_button, self.start_button, None))
        left.setFixedWidth(_FORM_WIDTH)
        left.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        body = row(left, stack(self.notice, self._results))
        body.setSpacing(12)
        offer = scrolling(self.questions)
        offer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._views.addWidget(offer)
        self._views.addWidget(stack(body))
        top = row(self.back_button, self.stored, self.delete_button)
        top.setStretch(1, 1)
        text = _("Analyses study a plan: what it would cost if things were otherwise, and what it saves.")
        self._pages.addWidget(no_plan(self.workspace, text))
        self._pages.addWidget(stack(self.basis, self.refuted, top, self._views))
        self.column().addWidget(self._pages)

    @property
    def form(self) -> ParameterForm:
        return self.forms[KINDS.index(self.analysis.kind)]

    def choose(self, kind: str) -> None:
        self.analysis = analysis_named(kind)
        self._show_view(questions=False)
        self._show_analysis()

    def show_questions(self) -> None:
        self._show_view(questions=True)
        self.stored.setCurrentIndex(-1)
        self.questions.tiles[self.analysis.kind].setFocus()

    def _ask(self, kind: str) -> None:
        self.choose(kind)
        self.start_button.setFocus()

    def _show_view(self, *, questions: bool) -> None:
        self._views.setCurrentIndex(not questions)
        self.back_button.setVisible(not questions)
        self.delete_button.setVisible(not questions)

    def start(self) -> None:
        workspace = self.workspace
        analysis = self.analysis
        if workspace.run is None or not self.start_button.isEnabled():
            return
        if self.edit_button.isVisibleTo(self) and not workspace.project.setting(SCENARIOS, []):
            self.edit_scenarios()
        workspace.commit_edits()
        try:
            job = prepare(workspace.project, workspace.run, analysis, self.form.values())
        except InputError as error:
            self._show_fault(error)
            return

        def done(result: Figures) -> None:
            study = save(workspace.project, analysis, job, result)
            workspace.studies_changed.emit()
            self.show_study(study)

        self.notice.clear()
        label = _("Analysing: {title}…").format(title=_(analysis.title))
        workspace.tasks.start(label, lambda control: analysis.compute(job, control), done, self._show_fault, _KEY)

    def show_study(self, study: store.Study | None) -> None:
        if study and study.kind != self.analysis.kind:
            self.choose(study.kind)
        self.study = study
        self.tabs.set_findings(findings_of(study) if study else [])
        self._results.setCurrentIndex(study is not None)
        self._show_place()

    def delete(self) -> None:
        study = self.study
        workspace = self.workspace
        if study and dialogs.confirm(self, _("Delete “{title}”?").format(title=title_of(study)), _("Delete")):
            workspace.attempt(lambda: workspace.project.file.delete_study(study.id))
            workspace.studies_changed.emit()

    def edit_scenarios(self) -> None:
        editor = ScenarioEditor(context_of(self.workspace.project, self.workspace.run), self)
        if editor.exec():
            self.workspace.set_setting(SCENARIOS, editor.scenarios)
        editor.deleteLater()

    def _show_fault(self, error: InputError) -> None:
        self.notice.show_text(str(error), "error")

    def _show_analysis(self) -> None:
        """With the latest study of its kind for the run on show, if there is one."""
        analysis = self.analysis
        run = self.workspace.run
        self._pages.setCurrentIndex(run is not None)
        for form in self.forms:
            form.setVisible(form is self.form and bool(form.parameters))
        self.edit_button.setVisible(any(each.holds == "scenarios" for each in analysis.parameters))
        self.questions.offer_for(run)
        self._heading.setText(_(analysis.question))
        self._question.title.setText(_(analysis.answer))
        self._question.label.setText(_("Press Analyse. Your data and your plan stay as they are."))
        self._fill_form()
        self._show_basis()
        own = [each for each in self._entries if run and (each.kind, each.run_id) == (analysis.kind, run.id)]
        self._open(own[0] if own else None)

    def _fill_form(self) -> None:
        self.form.set_context(context_of(self.workspace.project, self.workspace.run))

    def _show_basis(self) -> None:
        if run := self.workspace.run:
            headline = simulation.headline(run, simulation.verification_of(self.workspace.project, run))
            words = [f"{run_name(run.id, run.label)}: {sentence(run, headline)}"]
            if self.workspace.checked and not self.workspace.is_current(run):
                words.append(_("The data has changed since; analyses use the data of the run."))
            self.basis.setText(" ".join(words))
            text = _(
                "The simulation does not bear out this plan's calculated availability, and these analyses rest on "
                "that. Use them only to compare."
            )
            self.refuted.show_text(text if headline.refuted and not headline.meets_targets else "", "warning")

    def _pick_stored(self, index: int) -> None:
        self._show_view(questions=False)
        self._open(self._entries[index])

    def _open(self, entry: store.Study | None) -> None:
        try:
            self.show_study(entry and store.load_study(self.workspace.project, entry.id))
        except InputError as error:
            self.show_study(None)
            self._show_fault(error)
        if self.study:
            self._show_answers(self.study)

    def _show_answers(self, study: store.Study) -> None:
        """So that the form says what the findings beside it answer. Of a file only the name is stored."""
        files = {each.name for each in self.analysis.parameters if each.kind == "file"}
        self.form.set_values({name: value for name, value in study.request["values"].items() if name not in files})

    def _refresh(self) -> None:
        self._list_stored()
        self._fill_form()
        if self.study and self.study.id not in {entry.id for entry in self._entries}:
            self._show_analysis()
        else:
            self._show_place()

    def _list_stored(self) -> None:
        self._entries = [entry for entry in reversed(store.list_studies(self.workspace.project)) if is_analysis(entry)]
        self.stored.clear()
        for entry in self._entries:
            self.stored.addItem(f"{title_of(entry)} · {run_name(entry.run_id)} · {entry.created:%Y-%m-%d %H:%M}")

    def _show_place(self) -> None:
        """Which stored study is on show, and whatever the user should know of it."""
        study = self.study
        run = self.workspace.run
        shown = study.id if study and self._views.currentIndex() else None
        self.stored.setCurrentIndex(next((at for at, entry in enumerate(self._entries) if entry.id == shown), -1))
        if study and study.run_id is None:
            self.notice.show_text(_("This analysis was made from the command line, and is not of the run on show."))
        elif study and run and study.run_id != run.id:
            self.notice.show_text(_("This analysis is of run {run}, not of the run on show.").format(run=study.run_id))
        else:
            self.notice.show_text(self.analysis.refusal(run) if run else "", "warning")
        self._enable()

    def _enable(self) -> None:
        run = self.workspace.run
        possible = run is not None and not self.analysis.refusal(run)
        self.form.setEnabled(possible)
        self.start_button.setEnabled(possible)
        self.stored.setEnabled(bool(self._entries))
        self.delete_button.setEnabled(self.study is not None)
