"""The first fielding date, and the dates of a file as months counted from it."""

from collections.abc import Mapping
from dataclasses import replace

from app.common import calendar
from app.common.calendar import Calendar, month_text, year_and_month
from app.common.i18n import N_, _
from app.common.problems import Problem
from app.importing.mapping.months import FIRST_CALENDAR_MONTH
from app.importing.mapping.questions import answer, question
from app.importing.merging.draft import StagedTables
from app.importing.parsing.records import Reading
from app.tables.schema import MOST_MONTHS


def calendar_of(draft: StagedTables) -> Calendar:
    return Calendar.from_json(draft.setting(calendar.SETTING))


def first_fielding(draft: StagedTables) -> int | None:
    """As a calendar month."""
    return calendar_of(draft).first_month


def take_noted_calendar(noted: Mapping[str, str], draft: StagedTables, chosen: str | None, place: str) -> list[Problem]:
    """An export counts its months, so it names the date that they count from."""
    stored = calendar_of(draft)
    start = year_and_month(noted.get("first_fielding"))
    budget_month = noted.get("budget_month", "")
    if (noted.get("first_fielding") and not start) or budget_month not in ("", *map(str, range(1, 13))):
        text = _("Write first_fielding as in 2027-03, and budget_month as a number from 1 to 12.")
        return [Problem(text, place=place)]
    wanted = Calendar(start or stored.start, int(budget_month or stored.budget_month))
    problems: list[Problem] = []
    if stored.start not in (None, wanted.start) and draft.tables["deployments"] and chosen is None:
        prompt = _("The file and the project have different first fielding dates. Which do the months count from?")
        answers = [
            answer("first-fielding", "file", _("The file's, {date}").format(date=wanted.date_text(0))),
            answer("first-fielding", "project", _("The project's, {date}").format(date=stored.date_text(0))),
        ]
        problems.append(question(prompt, answers, place))
    if wanted != stored and chosen != "project":
        draft.settings[calendar.SETTING] = wanted.to_json()
    return problems


def set_first_fielding(readings: list[Reading], draft: StagedTables) -> None:
    """Where deployments come with dates and the project has none, the earliest sets it."""
    months = [record.cells.get("month") or 0 for reading in readings for record in reading.accepted]
    first = min((int(month) for month in months if month >= FIRST_CALENDAR_MONTH), default=None)
    if first is None or calendar_of(draft).dated:
        return
    year, month = divmod(first, 12)
    draft.settings[calendar.SETTING] = replace(calendar_of(draft), start=(year, month + 1)).to_json()
    if draft.tables["deployments"]:
        text = N_("The stored deployments have no dates, so {month} is taken as their month 0.")
        readings[0].alert(None, None, text, month=month_text(first))


def count_from_fielding(reading: Reading, draft: StagedTables) -> None:
    """For all tables but the history, which has a first month of its own."""
    start = first_fielding(draft)
    for column in reading.layout.table.columns:
        if not column.dated:
            continue
        dated = [each for each in reading.accepted if (each.cells.get(column.name) or 0) >= FIRST_CALENDAR_MONTH]
        where = reading.fields.get(column.name) or reading.fields.get("year")
        for record in dated:
            date = record.cells[column.name]
            if start is None:
                text = N_(
                    "This is a date, and the project has no first fielding date. Enter that, or count months from 0."
                )
                reading.refuse(record.row, where, text)
                continue
            month = date - start
            if reading.spans.get(record.row) == 12:
                month = 12 * (date // 12 - start // 12)
                text = N_("Only the year is given, so this row is put at {month}.")
                reading.alert(record.row, where, text, month=month_text(start + month))
            if reading.layout.table.name == "stock":  # what was due before first fielding is on hand by then
                month = max(month, 0)
            if month < 0:
                text = N_("{date} is before first fielding, {start}. Enter a later date, or move first fielding.")
                reading.refuse(record.row, where, text, date=month_text(date), start=month_text(start))
            elif month > MOST_MONTHS:
                text = N_("{date} is more than {limit} months after first fielding. Check the year.")
                reading.refuse(record.row, where, text, date=month_text(date), limit=MOST_MONTHS)
            record.cells[column.name] = float(month)
