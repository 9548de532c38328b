"""Typed or pasted text that its column cannot hold.

Such a cell has no value, and blocks a run until it is corrected; the editors show its text. The text travels with
its row, so undo and redo need to know nothing of it, and a setting keeps it while the project is closed.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from app.data.rows import Change, Edit, Row, Tables, applied, with_cells
from app.data.schema import TABLES
from app.problems import InputError

if TYPE_CHECKING:
    from app.project import Project

_SETTING = "unread_cells"


@dataclass(frozen=True)
class Unread:
    text: str


class UnreadRow(Row):
    """A row with such text, by column."""

    def __init__(self, cells: Row, unread: Mapping[str, str]) -> None:
        super().__init__(cells)
        self.unread = dict(unread)

    def carry_unread(self, made: Row, cells: Mapping[str, Any]) -> Row:
        """For `with_cells`: a copy keeps the texts of the cells that were not set."""
        unread = {name: text for name, text in self.unread.items() if name not in cells}
        return UnreadRow(made, unread) if unread else made

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.unread == getattr(other, "unread", {})

    def __ne__(self, other: object) -> bool:
        return not self == other


def unread_of(row: Row) -> Mapping[str, str]:
    return row.unread if isinstance(row, UnreadRow) else {}


def unread_cells(rows: Iterable[Row]) -> list[tuple[Row, str, str]]:
    """Each (row, column, text)."""
    return [(row, *cell) for row in rows if type(row) is UnreadRow for cell in row.unread.items()]


def revised(row: Row, cells: Mapping[str, Any]) -> Row:
    """Like `with_cells`, where a cell may also be Unread."""
    unread = {name: cell.text for name, cell in cells.items() if isinstance(cell, Unread)}
    made = with_cells(row, {**cells, **dict.fromkeys(unread)})
    return UnreadRow(made, {**unread_of(made), **unread}) if unread else made


def keep_unread(project: "Project") -> None:
    """Put the stored texts back in their rows, and save them from now on."""
    project.tables = _restored(project.tables, project.setting(_SETTING, {}))
    project.listeners.append(partial(_save, project))


def _restored(tables: Tables, saved: dict[str, list[Any]]) -> Tables:
    edits = []
    for name in saved.keys() & tables.keys():
        rows = {row["id"]: row for row in tables[name]}
        for row_id, key, texts in saved[name]:
            # An import on the command line may have filled the cell since, or given the id to another row.
            if (row := rows.get(row_id)) and list(TABLES[name].key_of(row)) == key:
                cells = {column: Unread(text) for column, text in texts.items() if column not in row}
                edits.append(Edit(name, row, revised(row, cells)))
    return applied(tables, edits) if edits else tables


def _save(project: "Project", change: Change) -> None:
    names = {edit.table for edit in change.edits if UnreadRow in (type(edit.before), type(edit.after))}
    if names:
        saved = dict(project.setting(_SETTING, {}))
        for name in names:
            rows = (row for row in project.tables[name] if isinstance(row, UnreadRow))
            saved[name] = [[row["id"], list(TABLES[name].key_of(row)), row.unread] for row in rows]
        with suppress(InputError):  # the change itself is stored, and the other listeners must hear of it
            project.set_setting(_SETTING, {name: rows for name, rows in saved.items() if rows})
