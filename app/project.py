"""An open project. Every edit goes through `apply`, and is on disk when that returns."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from app.data.defaults import new_tables
from app.data.rows import Change, Tables, applied, final_rows
from app.i18n import _
from app.problems import InputError
from db.project_file import ProjectFile

SUFFIX = ".sparewell"


class Project:
    """Belongs to one thread. Workers get `tables`, which never change under them."""

    def __init__(self, file: ProjectFile) -> None:
        self.file = file
        self.tables: Tables = file.read_rows()
        self.listeners: list[Callable[[Change], None]] = []
        self._settings = file.read_settings()
        self._done: list[Change] = []
        self._undone: list[Change] = []

    @classmethod
    def create(cls, path: Path, tables: Tables | None = None) -> Self:
        if path.exists():
            raise InputError(_("{path} already exists. Choose another name.").format(path=path))
        rows = {name: {row["id"]: row for row in table} for name, table in (tables or new_tables()).items()}
        return cls(ProjectFile.create(path, rows))

    @classmethod
    def open(cls, path: Path) -> Self:
        if not path.is_file():
            raise InputError(_("There is no project file {path}. Check the name and the folder.").format(path=path))
        return cls(ProjectFile.open(path))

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
        """`value` is plain JSON. Settings are outside undo."""
        self.file.write_setting(name, value)
        self._settings[name] = value

    @property
    def currency(self) -> str:
        return str(self.setting("currency", "KRW"))

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if self._done else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    def apply(self, change: Change) -> None:
        change = Change(change.label, tuple(edit for edit in change.edits if edit.before != edit.after))
        if change.edits:
            self._write(change, change.label)
            self._done.append(change)
            self._undone.clear()
            self._announce(change)

    def undo(self) -> None:
        if self._done:
            change = self._done[-1].inverse()
            self._write(change, _("Undo: {action}").format(action=change.label))
            self._undone.append(self._done.pop())
            self._announce(change)

    def redo(self) -> None:
        if self._undone:
            change = self._undone[-1]
            self._write(change, _("Redo: {action}").format(action=change.label))
            self._done.append(self._undone.pop())
            self._announce(change)

    def _write(self, change: Change, label: str) -> None:
        rows = final_rows(change.edits)
        self.file.write_rows(rows, label, {name: len(touched) for name, touched in rows.items()})
        self.tables = applied(self.tables, change.edits)

    def _announce(self, change: Change) -> None:
        for listener in tuple(self.listeners):
            listener(change)
