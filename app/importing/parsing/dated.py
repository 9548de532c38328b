"""Columns of months, which a file may give as counts, as dates, or as a year and a month apart.

A date becomes a calendar month here. It is counted from the project's first month when the rows are merged.
"""

import re
from collections.abc import Callable
from typing import Any

from app.common.i18n import N_, _
from app.common.problems import LONGEST_QUOTE
from app.importing.mapping.doubts import date_order
from app.importing.mapping.extra_columns import YEAR
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Field
from app.importing.mapping.months import Period, full_year, month_number, read_date
from app.importing.mapping.vocabulary import key
from app.importing.parsing.records import Reading
from app.tables.numerals import is_plain
from app.tables.schema import MOST_MONTHS

_LAST_PROGRAMME_YEAR = 15  # Year 3 is the programme's third; 24 is 2024
_QUARTER = re.compile(r"q?([1-4])(?:q|(?:/4)? ?분기)?", re.IGNORECASE)
_QUARTER_HEADINGS = ("quarter", "qtr", "분기")
_WEEK_HEADINGS = ("week", "wk", "weekno", "weeknumber", "주", "주차")
CountReader = Callable[[list[int], list[Any]], list[Any]]


def read_months(reading: Reading, each: Field, rows: list[int], cells: list[Any], count: CountReader) -> list[Any]:
    """A month for each cell. `count` reads those that are no dates."""
    periods = _periods(reading, each, cells)
    year = reading.fields.get(YEAR.name) if each.target == "month" else None
    years = _years(reading, year, rows) if year and not all(periods.values()) else {}
    # A history with dates counts its months from its own first, so a bare number has no place among them.
    needs_dates = reading.layout.table.name == "history" and any(periods.values())
    counts_no_months = key(each.heading) in (*_WEEK_HEADINGS, *_QUARTER_HEADINGS)
    months: list[Any] = [None] * len(rows)
    counted = []
    for at, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        period = periods.get(cell)
        if period is None and years:
            period = _in_year(reading, each, row, cell, years.get(row))
        elif period is None and cell != "" and (needs_dates or _is_like_date(cell)):
            text = N_(
                "“{value}” is not a date that can be read. Write it as in 2024-03-15, or as text such as 2024-03."
            )
            reading.refuse(row, each, text, value=cell_text(cell)[:LONGEST_QUOTE])
        elif period is None and cell != "" and counts_no_months:
            text = N_(
                "“{value}” is a week or a quarter with no year, so its month cannot be told. "
                "Add a column of years, or write dates such as 2024-03."
            )
            reading.refuse(row, each, text, value=cell_text(cell)[:LONGEST_QUOTE])
        elif period is None:
            counted.append(at)
        if period:
            months[at] = period.month
            if period.span > 1:
                reading.spans[row] = period.span
    values = count([rows[at] for at in counted], [cells[at] for at in counted])
    for at, value in zip(counted, values, strict=True):
        months[at] = value
    if years and year and re.match("f|회계", key(year.heading)):
        reading.alert(None, None, N_("“{heading}” is read as the calendar year of each month."), heading=year.heading)
    return months


def read_years(reading: Reading, rows: list[int]) -> list[int | None]:
    """For a list that gives only the year: the first month of each."""
    years = _years(reading, reading.fields[YEAR.name], rows)
    reading.spans.update(dict.fromkeys(years, 12))
    return [years.get(row) for row in rows]


def _periods(reading: Reading, each: Field, cells: list[Any]) -> dict[Any, Period | None]:
    """For each distinct cell. Those that could be counts are no dates."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell != ""]
    candidates = [cell for cell in distinct if not _is_count(cell)]
    told = len(reading.layout.problems)
    order = date_order(reading.layout, each, candidates)
    reading.problems += reading.layout.problems[told:]
    periods = dict.fromkeys(distinct) | {cell: read_date(cell, order, numbers=True) for cell in candidates}
    # Stored as a number, 2024.10 has lost its zero. It is October where the other months have two digits.
    numbers = {cell: cell_text(cell) for cell in candidates if isinstance(cell, float)}
    padded = any(re.fullmatch(r"\d{4}\.0\d", text) for text in numbers.values())
    for cell, text in numbers.items():
        if re.fullmatch(r"\d{4}\.1", text):
            periods[cell] = read_date(text + "0") if padded else None
    return periods


def _is_count(cell: Any) -> bool:
    text = cell_text(cell)
    return is_plain(text) and float(text) <= MOST_MONTHS


def _is_like_date(cell: Any) -> bool:
    return re.search(r"\d[./\-]\d+[./\-]\d|(?:19|20)\d\d", cell_text(cell)) is not None and not _is_count(cell)


def _years(reading: Reading, each: Field, rows: list[int]) -> dict[int, int]:
    """By row, the first month of its year: a calendar month, or a counted one for the years 1, 2, 3."""
    texts = {row: cell_text(reading.layout.sheet.rows[row][each.index]) for row in rows}
    small = {text: int(found[1]) for text in set(texts.values()) if (found := re.fullmatch(r"(\d\d?)(?:년차)?", text))}
    if small and max(small.values()) <= _LAST_PROGRAMME_YEAR:
        first = min(*small.values(), 1)
        starts = {text: 12 * (number - first) for text, number in small.items()}
        reading.alert(None, None, N_("Year {first} is read as the one that begins with month 0."), first=first)
    else:
        starts = {text: 12 * full_year(number) for text, number in small.items()}
        starts |= {
            text: period.month for text in set(texts.values()) if (period := read_date(text)) and period.span == 12
        }
    for row, text in texts.items():
        if text not in starts:
            reading.refuse(
                row, each, N_("“{value}” is not a year. Enter one such as 2024."), value=text[:LONGEST_QUOTE]
            )
    return {row: starts[text] for row, text in texts.items() if text in starts}


def _in_year(reading: Reading, each: Field, row: int, cell: Any, start: int | None) -> Period | None:
    if start is None:
        return None
    text = cell_text(cell)
    heading = key(each.heading)
    quarter = _QUARTER.fullmatch(text)
    if quarter and (heading in _QUARTER_HEADINGS or not text.isdecimal()):
        return Period(start + 3 * (int(quarter[1]) - 1), span=3)
    if heading in _WEEK_HEADINGS:
        period = read_date(f"{start // 12}-W{text.lstrip('Ww')}")
    else:
        period = Period(start + number - 1) if (number := month_number(cell)) else None
    if period is None:
        reading.refuse_as(
            row,
            each,
            _("“{value}” is not a month of the year. Enter 1 to 12.").format(value=text[:LONGEST_QUOTE]),
            "month",
        )
    return period
