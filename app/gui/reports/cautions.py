"""What the user should know of a report before it is signed."""

from dataclasses import dataclass

from app.common.i18n import _
from app.gui.reports.saving import unkept_changes
from app.gui.workspace import Workspace
from app.reports.output import Paper


@dataclass(frozen=True)
class Caution:
    text: str
    button: str = ""  # it leads to `run_id`, the run that the user may have meant
    run_id: int | None = None


def cautions(workspace: Workspace, paper: Paper) -> list[Caution]:
    order = paper.order
    shown = workspace.run
    found = [Caution(warning.text) for warning in paper.warnings]
    if order.outdated:
        found.append(Caution(_("The data has changed since this run. The report shows the run as it was calculated.")))
    if order.trial:
        text = _("This is a trial. The plan for approval is run {run}.").format(run=order.record)
        found.append(Caution(text, _("Show that plan"), order.record))
    elif order.run.id == order.record and shown and shown.id not in (None, order.record):
        text = _("This is run {run}, the plan for approval. The Results page shows run {shown}.")
        text = text.format(run=order.record, shown=shown.id)
        found.append(Caution(text, _("Show run {run}").format(run=shown.id), shown.id))
    if text := unkept_changes(workspace, order):
        found.append(Caution(text))
    return found
