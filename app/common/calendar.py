"""Months as the user reads and types them: dates where there is a first fielding date, otherwise counted from 0."""

import datetime
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, Self

from app.common.formatting import number
from app.common.i18n import _, ngettext

SETTING = "calendar"
HISTORY_START = "history_start"  # the setting that holds the history's month 0, as 12 × year + month from 0
FIRST_YEAR = 1900
LAST_YEAR = 2199

_SLACK = 1e-9  # months: a month worked out from days may fall a hair short of a whole one
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR_FIRST = re.compile(
    r"(?P<year>\d{4}) *[-./년] *(?P<month>\d\d?) *[.월]?(?:[-/ ]*(?<!\d)(?P<day>\d\d?) *[.일]?(?:[ t]\d\d?:[\d:.]+)?)?"
)
_FORMS = (
    _YEAR_FIRST,
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?"),
    re.compile(r"(?P<month>\d\d?) *[-/] *(?P<year>\d{4})"),
    re.compile(r"(?:(?P<day>\d\d?)[- ])?(?P<month>[a-z]{3,9})[-., ]*(?P<year>\d{4})"),
)


class HasSettings(Protocol):
    def setting(self, name: str, default: Any = None) -> Any: ...


@dataclass(frozen=True)
class Calendar:
    start: tuple[int, int] | None = None  # the year and month of first fielding, which is month 0
    budget_month: int = 1  # in which a budget year starts; 1 is January

    @classmethod
    def of(cls, project: HasSettings) -> Self:
        return cls.from_json(project.setting(SETTING))

    @classmethod
    def from_json(cls, stored: object) -> Self:
        """What is missing or makes no sense takes its default."""
        if not isinstance(stored, Mapping):
            return cls()
        start = stored.get("start")
        if isinstance(start, list | tuple):  # as `dataclasses.asdict` leaves it
            start = "-".join(map(str, start))
        budget_month = stored.get("budget_month", 1)
        return cls(year_and_month(start), int(budget_month) if budget_month in range(1, 13) else 1)

    def to_json(self) -> dict[str, Any]:
        return {"start": self.date_text(0), "budget_month": self.budget_month}

    def setting_change(self, project: HasSettings) -> tuple[str, Any, Any]:
        """The entry of `Change.settings` that gives the project this calendar."""
        return SETTING, project.setting(SETTING), self.to_json()

    @property
    def dated(self) -> bool:
        return self.start is not None

    @property
    def first_month(self) -> int | None:
        """First fielding, as 12 × year + month from 0."""
        return 12 * self.start[0] + self.start[1] - 1 if self.start else None

    def date(self, month: float) -> tuple[int, int] | None:
        """The year and the month of the year in which `month` falls."""
        if self.start is None:
            return None
        years, months = divmod(self.start[1] - 1 + math.floor(month + _SLACK), 12)
        return self.start[0] + years, months + 1

    def date_text(self, month: float) -> str | None:
        date = self.date(month)
        return f"{date[0]}-{date[1]:02}" if date else None

    def label(self, month: float) -> str:
        """For a sentence: "2027-03", or "month 2"."""
        return self.date_text(month) or _("month {number}").format(number=self.short(month))

    def short(self, month: float) -> str:
        """For a cell or an axis that is already headed Month: "2027-03", or "2"."""
        return self.date_text(month) or number(round(month, 1))

    def month_of(self, year: int, month: int) -> int:
        """Negative before first fielding. Raises ValueError, with a text for the user, if there is no such date."""
        if self.start is None:
            raise ValueError(
                _("The project has no first fielding date. Enter it on the Equipment page, or count months from 0.")
            )
        return 12 * (year - self.start[0]) + month - self.start[1]

    def parse(self, typed: object) -> int | None:
        """The month of a date, or None if this is no date. Raises ValueError, with a text for the user."""
        date = year_and_month(typed)
        if date is None:
            return None
        month = self.month_of(*date)
        if month < 0:
            text = _("{date} is before first fielding, {start}. Enter a later date, or move first fielding.")
            raise ValueError(text.format(date=f"{date[0]}-{date[1]:02}", start=self.date_text(0)))
        return month

    def budget_year(self, month: float) -> int:
        """The calendar year in which the month's budget year starts. With no date: whole years since month 0."""
        date = self.date(month)
        if date is None:
            return math.floor(month + _SLACK) // 12
        return date[0] if date[1] >= self.budget_month else date[0] - 1

    def budget_year_label(self, year: int) -> str:
        """Such as "2027", "2027/28" or "year 1 of fielding"."""
        if self.start is None and year >= 0:
            return _("year {number} of fielding").format(number=year + 1)
        if self.start is None:
            text = ngettext("{count} year before fielding", "{count} years before fielding", -year)
            return text.format(count=-year)
        return str(year) if self.budget_month == 1 else f"{year}/{(year + 1) % 100:02}"


def month_text(month: int) -> str:
    """Such as "2027-03", for 12 × year + month from 0."""
    return f"{month // 12}-{month % 12 + 1:02d}"


def year_and_month(typed: object) -> tuple[int, int] | None:
    """Of a date, or of a text such as 2027-03, 2027.3.15, 2027년 3월, 202703 or Mar 2027.

    A form that could be read in two ways, such as 03/04/2027, is no date here.
    """
    if isinstance(typed, datetime.date):
        return (typed.year, typed.month) if FIRST_YEAR <= typed.year <= LAST_YEAR else None
    if not isinstance(typed, str):
        return None
    text = unicodedata.normalize("NFKC", typed).strip().casefold()
    for form in _FORMS:
        if found := form.fullmatch(text):
            day = int(found.groupdict().get("day") or 1)
            try:
                return year_and_month(datetime.date(int(found["year"]), _month_number(found["month"]), day))
            except ValueError:
                return None
    return None


def _month_number(word: str) -> int:
    """0 for a word that names no month."""
    if word.isdigit():
        return int(word)
    return next((at for at, name in enumerate(MONTH_NAMES, 1) if name.startswith(word)), 0)
