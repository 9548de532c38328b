"""An open project. Every edit goes through `apply`, and is on disk when that returns."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from app.common import notices
from app.common.collector import collector_paused
from app.common.files import guard_imported
from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import _
from app.common.problems import InputError
from app.projects import unread_cells
from app.projects.change_log import LogLine, detail_of, lines_of
from app.projects.errors import ProjectError
from app.tables.defaults import new_tables
from app.tables.rows import Change, Tables, applied, final_rows
from db import backups, opening
from db.faults import FileFault, faults_of
from db.project_file import ProjectFile, RowChanges
from solvers.control import Control

SUFFIX = ".sparewell"
_IMPORTS_SETTING = "imports"  # written by app.importing.provenance


@dataclass(frozen=True)
class _Step:
    """A change that is on disk, and the project's state after it."""

    change: Change
    tables: Tables
    settings: dict[str, Any]


class Project:
    """Belongs to one thread, but for `write`. Workers get `tables`, which never change under them."""

    def __init__(self, file: ProjectFile) -> None:
        self.file = file
        try:
            with collector_paused():
                rows, self._settings = file.read_inputs()
        except BaseException:
            file.close()
            raise
        self.listeners: list[Callable[[Change], None]] = []
        self._done: list[Change] = []
        self._undone: list[Change] = []
        self._writing = threading.RLock()
        self._written: _Step | None = None  # by a worker, and not yet adopted
        self.tables: Tables = unread_cells.with_unread(rows, self.setting(unread_cells.SETTING, {}))
        self._guard_imported()
        file.on_backup_failed = _warn_of_backup

    @classmethod
    def create(cls, path: Path, tables: Tables | None = None, settings: Mapping[str, Any] | None = None) -> Self:
        return cls(cls.create_file(path, tables, settings))

    @staticmethod
    def create_file(path: Path, tables: Tables | None, settings: Mapping[str, Any] | None) -> ProjectFile:
        """Without reading the rows back, which takes a fifth of a large import. The caller closes the file."""
        rows = {name: {row["id"]: row for row in table} for name, table in (tables or new_tables()).items()}
        return opening.create(path, rows, settings or {}, ProjectError)

    @classmethod
    def open(cls, path: Path, *, read_only: bool = False) -> Self:
        """One program at a time may edit a project. Reading also works on a read-only file, or one in use."""
        if read_only:
            return cls(opening.open_to_read(path, ProjectError))
        project = cls(opening.open_to_edit(path, ProjectError))
        project.file.back_up_daily()  # only now, so that a damaged file never pushes out a good backup
        return project

    @classmethod
    def restore(cls, path: Path, backup: Path) -> Self:
        """Put a backup in the place of a project, which must be closed and may be damaged or gone, and open it."""
        opening.restore(path, backup, ProjectError)
        return cls.open(path)

    @classmethod
    def open_damaged(cls, path: Path) -> Self:
        """Open a project in which a value is not the one that was saved, taking it as it now is."""
        opening.accept_changed(path, ProjectError)
        return cls.open(path)

    def back_up(self, reason: str) -> Path:
        """`reason` is a code, such as "import"."""
        self.file.check_identity()
        with faults_of(self.path, ProjectError):
            return backups.back_up(self.path, reason)

    def save_copy(self, target: Path) -> None:
        """One whole file, with the runs, studies and change log."""
        if target.resolve() == self.path.resolve():
            raise InputError(_("That is the open project itself. Give the copy another name."))
        self.file.check_identity()
        opening.save_copy(self.file.source, target, ProjectError)

    def change_log(self, most_changes: int | None = None) -> list[LogLine]:
        """Newest first."""
        return lines_of(self.file.read_log(most_changes))

    @property
    def path(self) -> Path:
        return self.file.path

    def close(self) -> None:
        self.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def setting(self, name: str, default: Any = None) -> Any:
        return self._settings.get(name, default)

    def set_setting(self, name: str, value: Any) -> None:
        """`value` is plain JSON. None removes the setting. Settings are outside undo, unless a Change carries them."""
        self.adopt()
        self._settings = self._store({}, {name: value}, [])
        self._guard_imported()

    @property
    def currency(self) -> str:
        return str(self.setting("currency", DEFAULT_CURRENCY))

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if self._done else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    def apply(self, change: Change) -> None:
        self.adopt()
        self.write(change)
        self.adopt()

    def write(self, change: Change, control: Control | None = None) -> None:
        """The slow half of `apply`, for a worker while the user cannot edit. If cancelled, it writes nothing."""
        change = replace(change, edits=tuple(edit for edit in change.edits if edit.before != edit.after))
        if change.edits or change.settings:
            with self._writing:
                assert self._written is None, "the last write has not been adopted"
                self._written = self._write(change, change.label, control)

    def adopt(self) -> bool:
        """The other half, on the project's own thread. Returns whether anything had been written.

        Call it after a cancel too, which may have come just too late. It waits for a write that is under way.
        """
        with self._writing:
            step = self._written
            self._written = None
        if step:
            self._done.append(step.change)
            self._undone.clear()
            self._take(step)
        return step is not None

    def undo(self) -> None:
        self.adopt()
        if self._done:
            change = self._done[-1].inverse()
            step = self._write(change, _("Undo: {action}").format(action=change.label))
            self._undone.append(self._done.pop())
            self._take(step)

    def redo(self) -> None:
        self.adopt()
        if self._undone:
            change = self._undone[-1]
            step = self._write(change, _("Redo: {action}").format(action=change.label))
            self._done.append(self._undone.pop())
            self._take(step)

    def _write(self, change: Change, label: str, control: Control | None = None) -> _Step:
        tables = applied(self.tables, change.edits)
        settings = {name: after for name, _before, after in change.settings}
        unread_before = self.setting(unread_cells.SETTING, {})
        unread = unread_cells.saved_after(change.edits, tables, unread_before)
        if unread != unread_before:
            settings[unread_cells.SETTING] = unread or None
        stored = self._store(final_rows(change.edits), settings, [(label, detail_of(change))], control)
        return _Step(change, tables, stored)

    def _store(
        self, rows: RowChanges, settings: dict[str, Any], log: list[tuple[str, Any]], control: Control | None = None
    ) -> dict[str, Any]:
        """One transaction, since prices without their currency would be wrong figures. Returns all the settings."""
        merged = {name: value for name, value in (self._settings | settings).items() if value is not None}
        currency = merged.get("currency", DEFAULT_CURRENCY)
        if currency != self.currency:
            log = [*log, ("", {"event": "currency", "before": self.currency, "after": currency})]
        self.file.write(rows, settings, log, (control or Control()).report)
        return merged

    def _take(self, step: _Step) -> None:
        self.tables = step.tables
        self._settings = step.settings
        self._guard_imported()
        for listener in tuple(self.listeners):
            listener(step.change)

    def _guard_imported(self) -> None:
        imports = self.setting(_IMPORTS_SETTING) or []
        guard_imported(Path(name) for entry in imports for name in entry.get("files", ()))


def _warn_of_backup(fault: FileFault) -> None:
    text = _("Today's backup could not be made. You can go on working, but save a copy of the project elsewhere.")
    notices.warn(f"{text}\n{ProjectError(fault)}")
