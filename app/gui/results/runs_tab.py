"""The stored runs: open, rename, repeat and delete."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from app import simulation
from app.common.content import Cell, Field, Listing
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.results.approval import mark_for_approval
from app.gui.results.wording import asked
from app.gui.solving import carried_over
from app.gui.widgets.basic import button, fill, row
from app.gui.widgets.listing_view import ListingView
from app.gui.workspace import Workspace
from app.models import model_named
from app.results import summary
from app.runs import derived, manual_changes, record, store
from app.runs.store import RunEntry


class RunsTab(QWidget):
    def __init__(self, workspace: Workspace, failed: Callable[[InputError], object]) -> None:
        super().__init__()
        self.workspace = workspace
        self._failed = failed
        self.entries: list[RunEntry] = []
        self.view = ListingView()
        self.view.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.table.horizontalHeader().setStretchLastSection(True)
        self.view.row_activated.connect(lambda at: self._open(self.entries[at]))
        self.buttons = {
            name: button(text, partial(self._on_chosen, do), tip)
            for name, text, do, tip in (
                ("open", _("Open"), self._open, _("Show this run.")),
                ("mark", _("Mark for approval"), self._mark, _("Make this the plan that reports print.")),
                ("rename", _("Rename…"), self._rename, _("Give this run a name of your own.")),
                ("today", _("Repeat on today's data"), self._repeat_today, _("Ask the same of the data as it is now.")),
                ("stored", _("Repeat on its own data"), self._repeat, _("Ask the same of the data stored with it.")),
                ("delete", _("Delete"), self._delete, _("Delete this run, with its verifications and analyses.")),
            )
        }
        *first, last = self.buttons.values()
        layout = QVBoxLayout(self)
        fill(layout, self.view, row(*first, None, last))
        self.view.table.selectionModel().currentChanged.connect(self._name_mark_button)
        changes = (workspace.runs_changed, workspace.run_changed, workspace.studies_changed, workspace.record_changed)
        for signal in (*changes, workspace.problems_changed):
            signal.connect(self._refresh_if_shown)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        chosen = self._chosen()
        shown = self.workspace.run
        self.entries = store.list_runs(self.workspace.project)[::-1]
        units = {entry.request.unit for entry in self.entries}
        unit = units.pop() if len(units) == 1 else None  # with several, each cost names its own
        fields = [Field(_("Run"), "integer"), Field(_("Calculated")), Field(_("Name")), Field(_("Model"))]
        fields += [Field(unit.label if unit else _("Cost"), "cost", unit=unit), Field(_("Availability"), "percent", 2)]
        fields += [Field(_("Figure from")), Field(_("State")), Field(_("Asked"))]
        refuted = simulation.refuted_runs(self.workspace.project)
        rows = [self._cells(entry, refuted.get(entry.id), same_unit=unit is not None) for entry in self.entries]
        self.view.set_listing(Listing(_("Runs"), fields, rows))
        ids = [self.entries[at].id for at in self.view.model.order]
        wanted = [each.id for each in (chosen, shown) if each and each.id in ids]
        self.view.table.selectRow(ids.index(wanted[0]) if wanted else 0)
        for each in self.buttons.values():
            each.setEnabled(bool(self.entries))
        self._name_mark_button()

    def _name_mark_button(self) -> None:
        chosen = self._chosen()
        marked = chosen is not None and chosen.id == self.workspace.record_id
        self.buttons["mark"].setText(_("Take the mark off") if marked else _("Mark for approval"))

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def _cells(self, entry: RunEntry, refuted_by: float | None, *, same_unit: bool) -> list[Cell]:
        """`refuted_by` is the simulated availability, where that takes the place of the calculated one."""
        workspace = self.workspace
        request = entry.request
        simulated = entry.simulated if refuted_by is None else refuted_by
        source = _("the calculation") if simulated is None else _("the simulation")
        states = (
            (_("Plan for approval"), entry.id == workspace.record_id),
            (_("On show"), workspace.run and workspace.run.id == entry.id),
            (_("Out of date"), not workspace.is_current(entry)),
            (_("Older method"), summary.older_method(entry)),
            (_("Changes not kept"), manual_changes.has_draft(workspace.project, entry.id)),
        )
        return [
            entry.id,
            f"{entry.created:%Y-%m-%d %H:%M}",
            entry.label,
            _(model_named(request.model).title),
            entry.cost if same_unit else request.unit.full(entry.cost),
            entry.availability if simulated is None else simulated,
            None if entry.availability is None else source,
            ", ".join(text for text, holds in states if holds),
            asked(request, entry.solved),
        ]

    def _chosen(self) -> RunEntry | None:
        at = self.view.current_row()
        return None if at is None else self.entries[at]

    def _on_chosen(self, do: Callable[[RunEntry], None]) -> None:
        if entry := self._chosen():
            self.workspace.attempt(lambda: do(entry))

    def _open(self, entry: RunEntry) -> None:
        self.workspace.open_run(entry.id)

    def _mark(self, entry: RunEntry) -> None:
        workspace = self.workspace
        if entry.id != workspace.record_id:
            mark_for_approval(workspace, entry.id)
            return
        text = _("Take the mark off run {run}? No plan is then marked for approval.").format(run=entry.id)
        if dialogs.confirm(self, text, _("Take the mark off")):
            workspace.mark_record(None)

    def _rename(self, entry: RunEntry) -> None:
        workspace = self.workspace
        name = dialogs.ask_text(self, _("Rename the run"), _("A name, such as “First proposal”:"), entry.label)
        if name is not None:
            workspace.project.file.label_run(entry.id, name)
            if workspace.run and workspace.run.id == entry.id:
                workspace.show_run(replace(workspace.run, label=name))
            workspace.runs_changed.emit()

    def _repeat_today(self, entry: RunEntry) -> None:
        repeat(self.workspace, entry.id, self._failed, today=True)

    def _repeat(self, entry: RunEntry) -> None:
        repeat(self.workspace, entry.id, self._failed, today=False)

    def _delete(self, entry: RunEntry) -> None:
        workspace = self.workspace
        record.check_deletable(workspace.project, entry.id)
        text = _("Delete run {run}, with its verifications and analyses? This cannot be undone.").format(run=entry.id)
        if not dialogs.confirm(self, text, _("Delete")):
            return
        workspace.tasks.finish_saving()
        workspace.tasks.cancel()  # it may be about to store something under this run
        workspace.project.file.delete_run(entry.id)
        manual_changes.forget_draft(workspace.project, entry.id)
        if workspace.run and workspace.run.id == entry.id:
            workspace.show_run(None)
            if left := store.list_runs(workspace.project):
                workspace.open_run(workspace.record_id or left[-1].id)
        workspace.runs_changed.emit()
        workspace.studies_changed.emit()


def repeat(workspace: Workspace, run_id: int | None, failed: Callable[[InputError], object], *, today: bool) -> None:
    workspace.commit_edits()
    project = workspace.project
    stored = store.read_run(project, run_id)
    tables = project.tables if today else None
    request = store.request_from(stored["request"])
    if today:
        before = request
        request = carried_over(before, project)
        if stored["summary"]["solved"] and before.goal.budget is not None and request.goal.budget is None:
            text = _("The budget of this run was {budget}, and prices are now in {currency}. Enter it on Calculate.")
            failed(InputError(text.format(budget=before.unit.full(before.goal.budget), currency=project.currency)))
            return
    solve = workspace.solver()
    workspace.start_run(
        _("Calculating…"),
        lambda control: derived.repeated(store.unpack_run(stored), control, tables, request, solve),
        failed,
    )
