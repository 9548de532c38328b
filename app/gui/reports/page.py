"""The Reports page: choose a report, see it, then save or print it."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QStackedWidget, QWidget

from app.analyses import title_of
from app.common.i18n import _
from app.common.problems import InputError
from app.gui.page import Page
from app.gui.reports import printing
from app.gui.reports.cautions import cautions
from app.gui.reports.form import ReportForm, set_choices
from app.gui.reports.preview import Preview
from app.gui.reports.saving import confirm_record, save_order
from app.gui.solving import unpacked
from app.gui.widgets.basic import button, row, scrolling, stack, tooltip
from app.gui.widgets.empty_state import no_plan
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace
from app.models import model_named
from app.reports import Order, order_for
from app.reports.evidence import keep_evidence
from app.reports.kinds import KINDS
from app.reports.order import list_analyses
from app.reports.output import Paper, make_paper
from app.reports.pdf_pictures import page_count
from app.reports.settings import load_settings
from app.runs import store
from app.runs.run import Run
from solvers.control import Control

_PREVIEW_KEY = "report-preview"
_DELAY_MS = 150  # so that several changes at once make one preview
_SIDE_WIDTH = 380


class ReportsPage(Page):
    help_page = "reports"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.form = ReportForm()
        self.preview = Preview()
        self.notice = Notice()
        self._entries: dict[int, store.RunEntry] = {}
        self._unpacked: dict[int, Run] = {}  # the chosen runs, where they are not the one on show
        self._paper: Paper | None = None
        self._record = workspace.record_id
        self._stale = True  # the preview is not that of the present choices
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._refresh)
        side = stack(scrolling(self.form), self._actions())
        side.setFixedWidth(_SIDE_WIDTH)
        self._body = stack(row(side, stack(self.notice, self.preview)))
        text = _("A report is made from a calculated plan. Calculate one first.")
        self.empty = no_plan(workspace, text)
        self._views = QStackedWidget()
        self._views.addWidget(self.empty)
        self._views.addWidget(self._body)
        self.column().addWidget(self._views)
        self.form.chosen.connect(self._changed)
        self.form.edited.connect(self.commit_edits)
        workspace.runs_changed.connect(self._list_runs)
        workspace.run_changed.connect(self._follow_run)
        workspace.run_updated.connect(self._changed)
        workspace.record_changed.connect(self._follow_record)
        workspace.data_changed.connect(self._changed)
        workspace.studies_changed.connect(self._list_analyses)
        workspace.settings_changed.connect(self._show_settings)
        workspace.tasks.cancelled.connect(self._on_cancelled)
        QShortcut(QKeySequence.StandardKey.Print, self).activated.connect(self.print_button.click)
        self._show_settings()
        self._list_analyses()
        self._list_runs(self._usual_run())

    def commit_edits(self) -> None:
        settings = self.form.settings()
        if settings != load_settings(self.workspace.project):
            self.workspace.set_setting("report", asdict(settings))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._timer.start()
        elif self._paper:
            self._warn_of(self._paper)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()
        self.workspace.tasks.cancel(_PREVIEW_KEY)

    def save(self, suffix: str) -> None:
        self.workspace.commit_edits()
        self.commit_edits()
        warn = partial(self.notice.show_text, level="warning")
        self.workspace.attempt(
            lambda: save_order(self.workspace, self, self._order(), suffix, self.cp949.isChecked(), warn)
        )

    def print_report(self) -> None:
        self.workspace.commit_edits()
        self.commit_edits()
        if self._stale:
            self._refresh(then=self.print_report)
        elif self.preview.pdf and not self.workspace.tasks.running(printing.PRINT_KEY):
            pdf = self.preview.pdf
            count = self.preview.count
            if printer := printing.ask_printer(self, self.form.settings().title or self.form.kind.currentText(), count):
                job = printing.PrintJob(self.workspace, printer, pdf, printing.chosen_pages(printer, count))
                if self.workspace.attempt(job.start) and self._paper:
                    confirm_record(self.workspace, self._paper.order)

    def _actions(self) -> QWidget:
        texts = {
            "pdf": (_("Save as PDF…"), _("Exactly the pages of the preview.")),
            "xlsx": (_("Save for Excel…"), _("A workbook with a sheet for each list, with filters and totals.")),
            "hwpx": (_("Save as HWPX…"), _("The same content, to edit in a Hangul word processor.")),
            "csv": (_("Save as CSV…"), _("The main list alone, for other systems.")),
        }
        self.save_buttons = {
            suffix: button(text, partial(self.save, suffix), tip, primary=suffix == "pdf")
            for suffix, (text, tip) in texts.items()
        }
        self.print_button = button(_("Print…"), self.print_report, _("Print the pages of the preview (Ctrl+P)."))
        self.cp949 = QCheckBox(_("CSV in cp949"))
        self.cp949.setToolTip(tooltip(_("Only for an older system that cannot read UTF-8. Excel reads both.")))
        box = QWidget()
        grid = QGridLayout(box)
        grid.setContentsMargins(0, 0, 8, 0)
        for at, widget in enumerate((*self.save_buttons.values(), self.print_button, self.cp949)):
            grid.addWidget(widget, *divmod(at, 2))
        return box

    def _usual_run(self) -> int | None:
        return self.workspace.record_id or (self.workspace.run.id if self.workspace.run else None)

    def _follow_run(self) -> None:
        """Looking at a trial on Results never changes what is printed here, once there is a plan for approval."""
        self._list_runs(self._usual_run() if self.workspace.record_id is None else None)

    def _follow_record(self) -> None:
        if self._record != self.workspace.record_id:
            self._record = self.workspace.record_id
            self._list_runs(self._usual_run())

    def _list_runs(self, wanted: int | None = None) -> None:
        self._unpacked = {}  # a run may have gained its curve
        self._entries = {entry.id: entry for entry in reversed(store.list_runs(self.workspace.project))}
        choices = [(self._run_text(entry), entry.id) for entry in self._entries.values()]
        set_choices(self.form.run, choices, wanted)
        self._views.setCurrentWidget(self._body if choices else self.empty)
        self._changed()

    def _list_analyses(self) -> None:
        studies = reversed(list_analyses(self.workspace.project))
        self.form.analyses.set_choices((f"{study.id} · {title_of(study)}", study.id) for study in studies)
        self._changed()

    def _show_settings(self) -> None:
        self.form.show_settings(load_settings(self.workspace.project))
        self._changed()

    def _changed(self) -> None:
        chosen = self.form.run.currentData() or 0
        others = sorted(self._entries.values(), key=lambda entry: entry.id > chosen)  # the one before it comes first
        set_choices(self.form.earlier, [(self._run_text(entry), entry.id) for entry in others if entry.id != chosen])
        self.form.show_what_applies()
        self._stale = True
        self.preview.show_text(_("Preparing the preview…"))  # the old pages must not pass for the new
        self.notice.clear()
        if self.isVisible():
            self._timer.start()
        self.workspace.tasks.cancel(_PREVIEW_KEY)

    def _chosen_runs(self) -> list[int]:
        """The run to report, and the one to compare it with."""
        numbers = [self.form.run.currentData()]
        if "earlier" in KINDS[self.form.kind.currentData()].choices:
            numbers.append(self.form.earlier.currentData())
        return [number for number in numbers if number is not None]

    def _at_hand(self, number: int) -> Run | None:
        shown = self.workspace.run
        return shown if shown and shown.id == number else self._unpacked.get(number)

    def _order(self) -> Order:
        form = self.form
        project = self.workspace.project
        run, *others = (
            replace(self._at_hand(number) or store.load_run(project, number), label=self._entries[number].label)
            for number in self._chosen_runs()
        )
        kind = form.kind.currentData()
        choices = KINDS[kind].choices
        codes = [site.code for site in run.snapshot.fleet.sites]
        set_choices(form.site, [(_("All sites"), ""), *((code, code) for code in codes)])
        analyses = form.analyses.ticked() if "analyses" in choices else ()
        site = form.site.currentData() if "site" in choices else None
        order = order_for(project, run, analyses, kind=kind, site=site or None, earlier=others[0] if others else None)
        return replace(order, settings=form.settings())

    def _refresh(self, then: Callable[[], object] | None = None) -> None:
        self._timer.stop()
        if not self._entries:
            return
        self.preview.show_text(_("Preparing the preview…"))
        try:
            if missing := [number for number in self._chosen_runs() if self._at_hand(number) is None]:
                self._unpack(missing[0], then)
            else:
                self._make_preview(self._order(), then)
        except InputError as error:
            self._refused(error)

    def _unpack(self, number: int, then: Callable[[], object] | None) -> None:
        """On a worker, since a long run takes seconds."""
        record = store.read_run(self.workspace.project, number)

        def done(run: Run) -> None:
            self._unpacked = {each: kept for each, kept in self._unpacked.items() if each in self._chosen_runs()}
            self._unpacked[number] = run
            self._refresh(then)

        label = _("Preparing the preview…")
        self.workspace.tasks.start(label, lambda _control: unpacked(record), done, self._refused, _PREVIEW_KEY)

    def _make_preview(self, order: Order, then: Callable[[], object] | None) -> None:
        def work(control: Control) -> tuple[Paper, int]:
            paper = make_paper(order, "pdf", control)
            return paper, page_count(paper.content)

        def done(made: tuple[Paper, int]) -> None:
            paper, count = made
            keep_evidence(self.workspace.project, paper.order)
            if order.run.id in self._unpacked:  # it may have gained its curve
                self._unpacked[order.run.id] = paper.order.run
            self._paper = paper
            self._ready(True)
            self.preview.show_pdf(paper.content, count)
            self._warn_of(paper)
            if then:
                then()

        self.workspace.tasks.start(_("Preparing the preview…"), work, done, self._refused, _PREVIEW_KEY)

    def _ready(self, usable: bool) -> None:
        self._stale = False
        for each in (*self.save_buttons.values(), self.print_button):
            each.setEnabled(usable)

    def _refused(self, error: InputError) -> None:
        self._paper = None
        self._ready(False)
        self.preview.show_text("")
        self.notice.show_text(str(error), "warning")

    def _on_cancelled(self, key: str) -> None:
        if key == _PREVIEW_KEY and self.isVisible() and not self._timer.isActive():
            self.preview.show_text("")
            self.notice.show_text(_("The preview was stopped."), "info", (_("Show the preview"), self._refresh))

    def _warn_of(self, paper: Paper) -> None:
        found = cautions(self.workspace, paper)
        actions = [(each.button, partial(self._list_runs, each.run_id)) for each in found if each.button]
        self.notice.show_text(" ".join(each.text for each in found), "warning", *actions)

    def _run_text(self, entry: store.RunEntry) -> str:
        """With no availability: the calculated one may have been refuted, and the preview has the one that holds."""
        standing = _("For approval") if entry.id == self.workspace.record_id else ""
        cost = entry.request.unit.short(entry.cost)
        model = _(model_named(entry.request.model).title)
        words = (str(entry.id), standing, entry.label, cost, model, f"{entry.created:%Y-%m-%d %H:%M}")
        return " · ".join(filter(None, words))
