"""Dates in month cells. A date is no number, so it reaches its row as unread text, and is read here."""

from collections.abc import Iterable
from dataclasses import replace

from app.common.calendar import Calendar, HasSettings, year_and_month
from app.common.i18n import _
from app.common.problems import LONGEST_QUOTE
from app.tables.columns import Column, Kind
from app.tables.rows import Change, Edit, Row, Tables
from app.tables.schema import TABLES
from app.tables.unread import revised, unread_of

_DATED = {name: [column for column in table.columns if column.dated] for name, table in TABLES.items()}


def month_of(column: Column, text: str, calendar: Calendar) -> float | None:
    """None if the text is no date. Raises ValueError, with a text for the user."""
    month = calendar.parse(text) if column.dated else None
    if month is None:
        return None
    if column.fault(month):
        raise ValueError(
            _("{date} is too long after first fielding. Check the year.").format(date=text[:LONGEST_QUOTE])
        )
    return month if column.kind is Kind.INTEGER else float(month)


def date_of(column: Column, value: object, calendar: Calendar) -> str | None:
    """None where the value is shown as a number. A part of a month has no date."""
    if column.dated and isinstance(value, int | float) and value == int(value):
        return calendar.date_text(value)
    return None


def with_dates_read(tables: Tables, project: HasSettings, change: Change) -> Change:
    """The first dates among the deployments also give the project its first fielding date."""
    calendar = Calendar.of(project)
    if not calendar.dated and (start := _first_fielding(tables, change.edits)):
        calendar = replace(calendar, start=start)
        touched = {(edit.table, edit.row_id) for edit in change.edits}
        waiting = [edit for edit in _waiting(tables) if (edit.table, edit.row_id) not in touched]
        change = Change(change.label, (*change.edits, *waiting), (*change.settings, calendar.setting_change(project)))
    if not calendar.dated:
        return change
    return replace(change, edits=tuple(_read(edit, calendar) for edit in change.edits))


def setting_calendar(tables: Tables, project: HasSettings, calendar: Calendar) -> Change:
    """Months keep their distance from first fielding. Dates that were waiting for one are read."""
    edits = tuple(_read(edit, calendar) for edit in _waiting(tables))
    return Change(_("Set the dates"), edits, (calendar.setting_change(project),))


def _waiting(tables: Tables) -> list[Edit]:
    return [Edit(name, row, row) for name in TABLES if _DATED[name] for row in tables[name] if unread_of(row)]


def _read(edit: Edit, calendar: Calendar) -> Edit:
    if edit.after is None or not (texts := unread_of(edit.after)):
        return edit
    cells = {}
    for column in _DATED[edit.table]:
        try:
            month = month_of(column, texts.get(column.name, ""), calendar)
        except ValueError:
            continue  # it stays as typed, and its mark gives the reason
        if month is not None:
            cells[column.name] = month
    return replace(edit, after=revised(edit.after, cells))


def _first_fielding(tables: Tables, edits: Iterable[Edit]) -> tuple[int, int] | None:
    """None if the earliest date may not be month 0: its row was a later one, or other rows already hold that."""
    dated: list[tuple[tuple[int, int], Row | None]] = []
    for edit in edits:
        if edit.table == "deployments" and (date := year_and_month(unread_of(edit.after or {}).get("month"))):
            dated.append((date, edit.before))
    if not dated:
        return None
    start, before = min(dated, key=lambda each: each[0])
    if len(tables["deployments"]) == sum(row is not None for _date, row in dated):
        return start
    return start if before is not None and before.get("month") == 0 else None
