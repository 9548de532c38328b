"""Copies and backups, and the way on when a project does not open."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from app.common.i18n import N_, _
from app.gui import dialogs
from app.gui.widgets.basic import PlainLabel, fill, tooltip
from app.gui.widgets.saved import offer_open
from app.gui.workspace import Workspace
from app.projects.errors import ProjectError
from app.projects.project import SUFFIX, Project
from db.backups import Backup, backups_of
from db.faults import Cause
from db.opening import UNREADABLE

_REASONS = {
    "daily": N_("At the start of the day's work"),
    "import": N_("Before an import"),
    "upgrade": N_("Before an upgrade"),
    "restore": N_("Before a backup was restored"),
}
_CURED_BY_BACKUP = (Cause.DAMAGED, Cause.ALTERED, Cause.OTHER_KIND, Cause.MISSING)
_CURED_BY_COPY = (Cause.READ_ONLY, Cause.IN_USE)


def open_or_recover(path: Path, parent: QWidget | None) -> Project | None:
    """Opens the project, or offers a backup or a copy in its place. None: the user declined."""
    try:
        return Project.open(path)
    except ProjectError as error:
        if error.cause is Cause.CHANGED:
            return _recover_changed(path, parent, error.places)
        if error.cause in _CURED_BY_BACKUP and _restorable(path):
            backup = choose_backup(path, parent, str(error))
            return Project.restore(path, backup) if backup else None
        if error.cause not in _CURED_BY_COPY:
            raise
        if not (dialogs.confirm(parent, str(error), _("Work on a copy…")) and (copy := _ask_copy_path(path, parent))):
            return None
    with Project.open(path, read_only=True) as original:
        original.save_copy(copy)
    return Project.open(copy)


def _recover_changed(path: Path, parent: QWidget | None, places: str) -> Project | None:
    """All the rest of the work is sound, so a user with no recent backup may check the value and go on."""
    found = _("{path} is damaged: a value in it is not the one that Sparewell saved. It is in {places}.")
    found = found.format(path=path, places=places)
    if _restorable(path) and (backup := choose_backup(path, parent, found)):
        return Project.restore(path, backup)
    question = _("You can open the project as it is. If you do, check every value there before you calculate.")
    if dialogs.confirm(parent, f"{found}\n\n{question}", _("Open it as it is")):
        return Project.open_damaged(path)
    return None


def save_copy(workspace: Workspace, parent: QWidget | None) -> None:
    workspace.commit_edits()
    target = _ask_copy_path(workspace.project.path, parent)
    if target and workspace.attempt(lambda: workspace.project.save_copy(target)):
        offer_open(workspace, target)


def choose_backup(project_path: Path, parent: QWidget | None, why: str = "") -> Path | None:
    dialog = BackupDialog(_restorable(project_path), why, parent)
    chosen = dialog.chosen() if dialog.exec() else None
    dialog.deleteLater()
    return chosen


class BackupDialog(QDialog):
    def __init__(self, backups: list[Backup], why: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Restore a backup"))
        self._backups = backups
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([_("Backed up at"), _("Occasion")])
        self.list.setAccessibleName(_("Backups"))
        for backup in backups:
            reason = _(_REASONS[backup.reason]) if backup.reason in _REASONS else _("Before a large change")
            item = QTreeWidgetItem(self.list, [f"{backup.made:%Y-%m-%d %H:%M:%S}", reason])
            item.setToolTip(0, tooltip(str(backup.path)))
        self.list.setColumnWidth(0, self.list.sizeHintForColumn(0) + 24)
        self.list.itemDoubleClicked.connect(self.accept)
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, Qt.Orientation.Horizontal)
        self.restore = buttons.addButton(_("Restore"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.restore.setEnabled(bool(backups))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        text = (
            _("The project goes back to the time that you choose. Its present state is kept as another backup.")
            if backups
            else _("There is no backup yet. One is made each day that you open the project, and before an import.")
        )
        notice = [PlainLabel(why, "error")] if why else []
        fill(QVBoxLayout(self), *notice, PlainLabel(text), self.list, buttons)
        self.resize(600, 420)

    def chosen(self) -> Path | None:
        row = self.list.currentIndex().row()
        return self._backups[row].path if row >= 0 else None


def _restorable(path: Path) -> list[Backup]:
    return [backup for backup in backups_of(path) if backup.reason != UNREADABLE]


def _ask_copy_path(path: Path, parent: QWidget | None) -> Path | None:
    proposal = _("{name} (copy)").format(name=path.stem) + SUFFIX
    target = dialogs.ask_save_path(parent, _("Save a copy"), proposal, dialogs.project_filter())
    return dialogs.with_suffix(parent, target, [SUFFIX]) if target else None
