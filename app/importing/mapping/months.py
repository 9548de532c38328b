"""Dates as headings and cells spell them. Only the month matters, and how many months the date stands for."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

from app.common.calendar import FIRST_YEAR, MONTH_NAMES
from solvers.fleet import DAYS_PER_MONTH

FIRST_CALENDAR_MONTH = FIRST_YEAR * 12  # a month below this is a counted one
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
YEAR_FIRST = "year-first"
ORDERS = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)

_NUMBERS = {word: at for at, name in enumerate(MONTH_NAMES, 1) for word in (name, name[:3])} | {"sept": 9}
_CENTURY_TURN = 70  # 69 is 2069, and 70 is 1970
_SERIALS = range(30_000, 60_000)  # the days that a spreadsheet counts for 1982 to 2064
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_THURSDAY = 4  # a week belongs to the month that holds most of its days
_LONGEST = 60  # characters
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:19|20)?\d\d)"
_NAME = r"(?P<month>[a-z]{3,9})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_GAP = r"[ .,\-/_]*"
_FORMS = tuple(
    re.compile(form)
    for form in (
        _NAME + _GAP + _ANY_YEAR,
        _ANY_YEAR + _GAP + _NAME,
        _DAY + _GAP + _NAME + _GAP + _ANY_YEAR,
        _NAME + _GAP + _DAY + r"[ .,\-/_]+" + _ANY_YEAR,
        _YEAR + _GAP + _NAME + _GAP + _DAY,
        _ANY_YEAR + r" ?[년年. ] ?(?P<month>\d\d?) ?[월月](?: ?(?P<day>\d\d?) ?[일日]?)?",
        _YEAR + r" ?[.\-/_m ] ?(?P<month>\d\d?)(?: ?[.\-/_ ] ?(?P<day>\d\d?))?\.?",
        r"'(?P<year>\d\d)[.\-/] ?(?P<month>\d\d?)(?:[.\-/] ?(?P<day>\d\d?))?\.?",
        _YEAR + r"(?P<month>\d\d)(?:(?P<day>\d\d)(?:t?\d{4}(?:\d\d)?z?)?)?(?:\.0)?",
        r"(?P<month>\d\d?)[.\-/ ]" + _YEAR,
        r"(?:(?:[fc]y ?)?" + _YEAR + r"(?:\.0)?) ?(?:년도?|年)?",
        r"(?:[fc]y ?'?|')(?P<year>\d\d)년?",
        r"(?P<year>\d\d) ?년도?",
        _ANY_YEAR + r"년?" + _GAP + r"(?:q(?=\d$)|(?=\d(?:q|(?:/4)? ?분기)))(?P<quarter>[1-4])(?:q|(?:/4)? ?분기)?",
        r"(?:q(?=\d)|(?=\dq))(?P<quarter>[1-4])q?" + _GAP + _ANY_YEAR,
        _YEAR + r"년?" + _GAP + r"(?:(?:c?w|wk|week) ?|(?=\d+ ?주))(?P<week>\d\d?)(?: ?주차?)?",
        r"(?:c?w|wk|week) ?(?P<week>\d\d?)[ .,\-/_]+" + _YEAR,
    )
)
_THREE_NUMBERS = re.compile(r"(\d\d?) ?([./\-]) ?(\d\d?) ?\2 ?((?:19|20)?\d\d)\.?")
_CLOCK = re.compile(
    r"[ t,]+(?:오[전후] ?)?\d\d?(?::\d\d){1,2}(?:[.,]\d+)? ?(?:[ap]\.?m\.?)?"
    r" ?(?:z|utc|gmt|kst)?(?:[+-]\d\d:?(?:\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b[., ]*| ?\(.\)| .요일")
_COUNTED = re.compile(r"(?:m|month)[ _+]?(\d{1,3})|(\d{1,3}) ?(?:개월차?|월)")
_COUNTED_WEEK = re.compile(r"(?:c?w|wk|week)[ _]?(\d{1,3})|(\d{1,3}) ?주차?")
_DEMAND_WORD = r"(?:demand|issues|usage|qty|quantity|수요량?|불출량?|소모량?)"
_AROUND = re.compile(rf"^(?:{_DEMAND_WORD}|week of|w/[ce])[ _:]*|[ _]*{_DEMAND_WORD}$")
_SAYS_DEMAND = re.compile("demand|issues|usage|수요|불출|소모", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Period:
    month: int  # twelve times the year plus the month from 0; or a month counted from 0
    span: int = 1  # months
    day: int = 0  # of the month, or the number of a counted week; 0 where the whole month is meant


def calendar_month(cell: Any) -> int | None:
    period = read_date(cell)
    return period.month if period else None


def month_number(cell: Any) -> int | None:
    """Of the year, from 1, for 3, 03, 3월 or Mar."""
    text = _words(cell).removesuffix(".0").rstrip("월月. ")
    number = int(text) if text.isdecimal() and len(text) <= 2 else _NUMBERS.get(text, 0)
    return number if 1 <= number <= 12 else None


def full_year(year: int) -> int:
    return year if year > 99 else year + (1900 if year >= _CENTURY_TURN else 2000)


def read_date(cell: Any, order: str = DAY_FIRST, *, numbers: bool = False) -> Period | None:
    """`order` is for forms such as 03/04/24. With `numbers`, a plain one may be a serial, Julian or YYMMDD date."""
    if isinstance(cell, datetime.date):
        return _of_date(cell)
    text = _words(cell)
    if len(text) > _LONGEST:
        return None
    try:
        return _from_text(_WEEKDAY.sub("", _CLOCK.sub("", text)), order, numbers)
    except ValueError:  # no such day
        return None


def _from_text(text: str, order: str, numbers: bool) -> Period | None:
    if found := _THREE_NUMBERS.fullmatch(text):
        first, second, third = map(int, found.group(1, 3, 4))
        year, month, day = {
            DAY_FIRST: (third, second, first),
            MONTH_FIRST: (third, first, second),
            YEAR_FIRST: (first, second, third),
        }[order]
        return _of_date(datetime.date(full_year(year), month, day))
    if numbers and re.fullmatch(r"\d{6}", text) and order == YEAR_FIRST:
        return _of_date(datetime.date(full_year(int(text[:2])), int(text[2:4]), int(text[4:])))
    if numbers and re.fullmatch(r"\d{5}(?:\.\d+)?", text):
        return _from_day_count(int(text[:5]))
    for form in _FORMS:
        if found := form.fullmatch(text):
            return _from_parts(found.groupdict())
    return None


def _from_day_count(number: int) -> Period | None:
    if number in _SERIALS:
        return _of_date(_SERIAL_ZERO + datetime.timedelta(number))
    year, day = divmod(number, 1000)  # a Julian date, as on a requisition
    date = datetime.date(full_year(year), 1, 1) + datetime.timedelta(day - 1)
    return _of_date(date) if date.year == full_year(year) and number < _SERIALS.start else None


def _from_parts(parts: dict[str, str | None]) -> Period:
    year = full_year(int(parts["year"] or 0))
    if week := parts.get("week"):
        return _of_date(datetime.date.fromisocalendar(year, int(week), _THURSDAY))
    if quarter := parts.get("quarter"):
        return Period(12 * year + 3 * (int(quarter) - 1), span=3)
    if not (word := parts.get("month")):
        return Period(12 * year, span=12)
    day = parts.get("day")
    date = datetime.date(year, int(word) if word.isdigit() else _NUMBERS.get(word, 0), int(day or 1))
    return _of_date(date) if day else Period(_of_date(date).month)


def _of_date(date: datetime.date) -> Period:
    return Period(12 * date.year + date.month - 1, day=date.day)


def _words(cell: Any) -> str:
    text = unicodedata.normalize("NFKC", str(cell)).casefold().replace("’", "'").replace("‘", "'")
    return _AROUND.sub("", " ".join(text.split()))


def fitting_orders(cells: Sequence[Any]) -> list[str]:
    """The orders of day, month and year that read the most cells, the likeliest first. Several only if they differ."""
    texts = [cell for cell in dict.fromkeys(cells) if _depends_on_order(cell)]
    read = {order: [read_date(text, order, numbers=True) for text in texts] for order in ORDERS}
    most = max(len(periods) - periods.count(None) for periods in read.values())
    distinct: dict[tuple[int | None, ...], str] = {}
    for order in sorted(ORDERS, key=lambda order: _oddness(list(filter(None, read[order])))):
        if len(texts) - read[order].count(None) == most:
            distinct.setdefault(tuple(period.month if period else None for period in read[order]), order)
    return list(distinct.values())


def _depends_on_order(cell: Any) -> bool:
    if isinstance(cell, datetime.date):
        return False
    text = str(cell).strip().removesuffix(".0")
    # 202401 is a month, and no day of the year 2020.
    return bool(_THREE_NUMBERS.match(_WEEKDAY.sub("", _words(text))) or re.fullmatch(r"(?!20[12]\d[01])\d{6}", text))


def _oddness(periods: list[Period]) -> tuple[bool, bool, int]:
    """Months are mostly written as their first day, and a log runs forwards over a short time."""
    days = [(period.month, period.day) for period in periods]
    months = [period.month for period in periods] or [0]
    return any(period.day != 1 for period in periods), days != sorted(days), max(months) - min(months)


def period_columns(headings: Sequence[str], order: str | None = None) -> dict[int, Period]:
    """By position, what each heading in a run of weekly, monthly, quarterly or yearly columns stands for."""
    return dict(_period_columns(tuple(headings), order))


@lru_cache(maxsize=64)
def _period_columns(headings: tuple[str, ...], order: str | None) -> dict[int, Period]:
    order = order or fitting_orders(headings)[0]
    dated = {at: period for at, heading in enumerate(headings) if heading and (period := read_date(heading, order))}
    if len(dated) >= 2:
        return _without_subtotals(dated)
    months = {at: month for at, heading in enumerate(headings) if (month := _counted(heading)) is not None}
    if _is_run(months.values(), 12):
        return {at: Period(month) for month, at in enumerate(months)}
    weeks = {at: week for at, heading in enumerate(headings) if (week := _counted_week(heading)) is not None}
    if _is_run(weeks.values(), 52):
        middles = {at: _middle_day(week) for week, at in enumerate(weeks)}
        return {at: Period(int(day / DAYS_PER_MONTH), day=day) for at, day in middles.items()}
    return {}


def _without_subtotals(dated: dict[int, Period]) -> dict[int, Period]:
    """A column for 2023 beside those for its months or quarters is their sum."""
    shortest = min(period.span for period in dated.values())
    months = {period.month for period in dated.values() if period.span == shortest}
    return {
        at: period
        for at, period in dated.items()
        if period.span == shortest or months.isdisjoint(range(period.month, period.month + period.span))
    }


def _is_run(numbers: Collection[int], in_a_year: int) -> bool:
    steps = pairwise(numbers)
    return len(numbers) >= 3 and all(
        after == before + 1 or (after == 1 and before >= in_a_year) for before, after in steps
    )


def _counted(heading: str) -> int | None:
    text = _words(heading)
    found = _COUNTED.fullmatch(text)
    return int(found[1] or found[2]) if found else _NUMBERS.get(text)


def _counted_week(heading: str) -> int | None:
    found = _COUNTED_WEEK.fullmatch(_words(heading))
    return int(found[1] or found[2]) if found else None


def _middle_day(weeks_before: int) -> int:
    return 7 * weeks_before + _THURSDAY - 1


def months_before(heading: str) -> int | None:
    """The whole months before M13, Jul or W27, counted from the first. None for a first one, and for a date."""
    month = _counted(heading) or 0
    week = _counted_week(heading) or 0
    if month > 1:
        return month - 1
    return int(_middle_day(week - 1) / DAYS_PER_MONTH) if week > 1 else None


def says_demand(heading: str) -> bool:
    return _SAYS_DEMAND.search(heading) is not None
