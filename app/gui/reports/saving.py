"""Saving a report from the window: from the Reports page, or with one click from any other."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from app.common.i18n import _, speaking
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.widgets.saved import offer_open
from app.gui.workspace import Workspace
from app.reports import FORMATS, Order, order_for, save_report
from app.reports.evidence import keep_evidence
from app.reports.kinds import KINDS
from app.reports.output import Paper
from app.runs import manual_changes, store
from app.runs.run import Run
from app.runs.two_buys import REVIEW


def save_plan(workspace: Workspace, parent: QWidget | None, suffix: str = "pdf") -> None:
    """On Results, the plan on show, marked as a trial if it is one. Elsewhere, the plan for approval."""
    workspace.commit_edits()

    def save() -> None:
        order = _usual_order(workspace)
        warning = unkept_changes(workspace, order)
        if not warning or dialogs.confirm(parent, warning, _("Save without them")):
            save_order(workspace, parent, order, suffix)

    workspace.attempt(save)


def unkept_changes(workspace: Workspace, order: Order) -> str:
    if manual_changes.has_draft(workspace.project, order.run.id):
        return _("Quantities changed on the Results page are not in this report until you keep them there.")
    return ""


def save_order(
    workspace: Workspace,
    parent: QWidget | None,
    order: Order,
    suffix: str,
    cp949: bool = False,
    warn: Callable[[str], object] | None = None,
) -> None:
    """Asks for the file's name. Without `warn`, a warning about the file is shown in a dialog."""
    filters = f"{_(FORMATS[suffix])} (*.{suffix})"
    path = dialogs.ask_save_path(parent, _("Save the report"), _file_name(workspace, order, suffix), filters)
    if path is None:
        return
    is_csv = path.suffix.lower() == ".csv"
    encoding = "cp949" if cp949 and is_csv else "utf-8"

    def done(paper: Paper) -> None:
        offer_open(workspace, path)
        keep_evidence(workspace.project, paper.order)
        if not is_csv:
            confirm_record(workspace, order)
        for warning in paper.warnings:
            (warn or partial(dialogs.show_error, parent))(warning.text)

    workspace.tasks.save(_("Saving the report…"), lambda control: save_report(order, path, control, encoding), done)


def confirm_record(workspace: Workspace, order: Order) -> None:
    """Once its paper is out, a later calculation must not take the place of the plan for approval."""
    if order.kind == "plan" and order.run.id is not None and order.run.id == workspace.record_id:
        workspace.mark_record(order.run.id)


def _usual_order(workspace: Workspace) -> Order:
    """A second buy counts on its review's moves, so its paper is the review's."""
    run = _plan(workspace)
    return order_for(workspace.project, run, kind="review" if REVIEW in run.result.details else "plan")


def _plan(workspace: Workspace) -> Run:
    shown = workspace.run
    if shown and (workspace.page_name == "results" or workspace.record_id in (None, shown.id)):
        return shown
    if not store.list_runs(workspace.project):
        raise InputError(_("A report is made from a calculated plan. Calculate one first."))
    return store.load_run(workspace.project, workspace.record_id)


def _file_name(workspace: Workspace, order: Order, suffix: str) -> str:
    with speaking(order.settings.spoken):
        kind = _(KINDS[order.kind].label)
        if order.trial:
            kind = _("[TRIAL] {text}").format(text=kind)
    return f"{workspace.project.path.stem} - {kind} {order.run.id or ''}".strip() + "." + suffix
