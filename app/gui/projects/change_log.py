"""What was edited and when."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from app.common.content import Field, Listing
from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, fill, fit_to_screen
from app.gui.workspace import Workspace
from app.projects.change_log import MOST_CELLS
from app.projects.project import Project


def log_listing(project: Project) -> Listing:
    labels = (_("Time"), _("Action"), _("Table"), _("Row"), _("Column"), _("Old value"), _("New value"))
    rows = [
        (f"{line.at:%Y-%m-%d %H:%M:%S}", line.action, line.table, line.row, line.column, line.before, line.after)
        for line in project.change_log()
    ]
    return Listing(_("Change log"), [Field(label) for label in labels], rows)


def show_change_log(workspace: Workspace, parent: QWidget | None) -> QDialog:
    from app.gui.widgets.listing_view import ListingView

    workspace.commit_edits()
    listing = log_listing(workspace.project)
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(listing.title)
    note = _("Newest first. A large change is listed by its totals and its first {count:,} cells.")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    fill(QVBoxLayout(dialog), PlainLabel(note.format(count=MOST_CELLS), "muted"), ListingView(listing), buttons)
    fit_to_screen(dialog, QSize(1080, 600))
    dialog.open()
    return dialog
