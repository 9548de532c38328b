"""The project as it will be after the answers so far. Nothing is written until the set-up ends."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from app.common.calendar import Calendar
from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import _
from app.projects.project import Project
from app.tables import typical
from app.tables.rows import Change, Edit, Row, Tables, adding, applied, updating
from app.tables.typical import TypicalCell
from app.tables.unread import unread_of
from solvers.plan import Goal


@dataclass(frozen=True)
class Draft:
    tables: Tables
    currency: str = DEFAULT_CURRENCY
    calendar: Calendar = Calendar()  # noqa: RUF009 (it is frozen)
    marks: tuple[TypicalCell, ...] = ()  # those made by this set-up
    price_year: str = ""  # this and the next are for the report's cover, and change no price
    vat: str = ""  # "included", "excluded", or blank
    goal: Goal | None = None
    wants_import: bool = False

    @classmethod
    def of(cls, project: Project) -> Self:
        return cls(project.tables, project.currency, Calendar.of(project))

    def blank_in(self, table: str, column: str) -> list[Row]:
        """A cell whose text could not be read is not blank: it is the user's, and the checks ask about it."""
        return [row for row in self.tables[table] if column not in row and column not in unread_of(row)]

    def edited(self, edits: Iterable[Edit]) -> Self:
        return replace(self, tables=applied(self.tables, edits))

    def filled(self, table: str, row_ids: Iterable[int], column: str, value: Any, *, is_typical: bool) -> Self:
        wanted = set(row_ids)
        edits = [updating(table, row, {column: value}) for row in self.tables[table] if row["id"] in wanted]
        return self._marked(edits, [column] if is_typical else [])

    def added(self, table: str, cells: Mapping[str, Any], typical_columns: Iterable[str] = ()) -> Self:
        return self._marked(adding(self.tables, table, [cells]), list(typical_columns))

    def change(self, project: Project) -> Change:
        """One undo step from the project, which must be as it was when the draft was begun."""
        edits = []
        for name, rows in self.tables.items():
            if rows is not project.tables[name]:
                before = {row["id"]: row for row in project.tables[name]}
                edits += [Edit(name, before.get(row["id"]), row) for row in rows if before.get(row["id"]) is not row]
        settings = []
        if self.marks:
            stored = project.setting(typical.SETTING)
            settings.append((typical.SETTING, stored, [*(stored or ()), *typical.as_setting(self.marks)]))
        if self.calendar != Calendar.of(project):
            settings.append(self.calendar.setting_change(project))
        return Change(_("Guided set-up"), tuple(edits), tuple(settings))

    def _marked(self, edits: list[Edit], columns: list[str]) -> Self:
        marks = [
            TypicalCell(edit.table, column, edit.row_id, edit.after[column])
            for edit in edits
            for column in columns
            if edit.after and column in edit.after
        ]
        return replace(self.edited(edits), marks=(*self.marks, *marks))
