"""Listings in a workbook: their sheets, their formulas and their totals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_range, xl_range_abs

from app.common.content import Cell, Field, Listing
from app.common.i18n import _
from app.reports.formats import xlsx_book
from app.reports.formats.common import letters_wide
from app.reports.formats.xlsx_book import HEAD, LINED, TOTAL, Book, Sheet, fit_row, lines_in, put
from app.reports.formulas import Named, Worked, printed_count

# Widths, in letters.
_WIDEST = 40  # of a column among many; longer texts wrap
_WIDEST_OF_FEW = 70
_FEW = 4
_NARROWEST = 5
_LEAST_ACROSS = 90  # a narrower table is stretched, for its title and notes to have room
_MOST_ACROSS = 260  # on one page, a wider table's type would be too small to read
_PAGE_ACROSS = 200
_USUAL_WIDTH = 8.43

_FRAME_ROWS = 40  # kept free in each sheet for the title, the total, the notes and the signature boxes


class Lists:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._main: dict[str, str] = {}  # the range of each named column of the main list

    def sheets(self, listing: Listing, title: str, sentence: str, main: bool) -> tuple[list[Sheet], int, list[float]]:
        """One sheet, or several where Excel's rows run out. Returns them, the last one's next row, and the widths."""
        book = self._book
        widths = _widths(listing)
        size = xlsx_book.MOST_ROWS - _FRAME_ROWS
        starts = range(0, max(len(listing.rows), 1), size)
        sheets = []
        earlier: list[tuple[Sheet, int, int]] = []
        for number, start in enumerate(starts, 1):
            sheet = book.sheet(listing.title)
            sheets.append(sheet)
            printed = widths[: printed_count(listing)]
            head = book.line(sheet, 0, title, printed, 14, bold=True)
            head = book.line(sheet, head, sentence, printed)
            if len(starts) > 1:
                text = _(
                    "The list is too long for one sheet. This is sheet {number} of {count}; the total is on the last."
                )
                head = book.line(sheet, head, text.format(number=number, count=len(starts)), printed, bold=True)
            rows = listing.rows[start : start + size]
            row = self._rows(sheet, head, replace(listing, rows=rows), widths)
            _set_up(sheet, head, len(rows), widths, len(printed))
            earlier.append((sheet, head + 1, row - 1))
        row = self._total(sheet, row, listing, earlier)
        if main and len(sheets) == 1 and listing.rows:
            _sheet, first, last = earlier[0]
            for name, column in _named_columns(listing).items():
                self._main[name] = f"{quote_sheetname(sheet.get_name())}!{xl_range_abs(first, column, last, column)}"
        return sheets, row, printed

    def table(self, sheet: Sheet, head: int, listing: Listing, widths: Sequence[float]) -> int:
        """A few rows among other things. Returns the row below them."""
        row = self._rows(sheet, head, listing, [*widths, *[_USUAL_WIDTH] * len(listing.fields)])
        return self._total(sheet, row, listing, [(sheet, head + 1, row - 1)])

    def formula(self, figure: Worked, own_row: Mapping[str, str]) -> str | None:
        """None where it refers to a main list that the workbook lacks, or that fills several sheets."""
        try:
            return figure.formula.format(row=own_row, main=self._main)
        except KeyError:
            return None

    def put(self, sheet: Sheet, row: int, column: int, value: Cell, form: Any, own_row: Mapping[str, str]) -> None:
        if isinstance(value, Worked) and (formula := self.formula(value, own_row)):
            sheet.write_formula(row, column, "=" + formula, form, float(value))
        else:
            put(sheet, row, column, value, form)

    def _rows(self, sheet: Sheet, head: int, listing: Listing, widths: Sequence[float]) -> int:
        book = self._book
        fields = listing.fields
        looks = []
        forms = []
        wrapped = []
        for column, field in enumerate(fields):
            is_text = field.style == "text"
            apart = {"indent": 1} if is_text and column and fields[column - 1].style != "text" else {}
            put(sheet, head, column, field.label, book.format(**HEAD, **apart, align="left" if is_text else "right"))
            looks.append({**LINED, **apart})
            # The text format keeps a code a code when it is edited, but Excel shows a long text in it as ####.
            forms.append(book.field_format(field, **looks[-1], **({"num_format": "@"} if is_text else {})))
            wrapped.append(book.field_format(field, **looks[-1], text_wrap=True))
        # One line more, where the filters' buttons hide no heading.
        fit_row(sheet, head, 1 + max(lines_in(field.label, widths[at] + 1) for at, field in enumerate(fields)))
        letters = {name: xl_col_to_name(column) for name, column in _named_columns(listing).items()}
        dated = [xlsx_book.is_dated(field) for field in fields]
        printed = printed_count(listing)
        for row, values in enumerate(listing.rows, head + 1):
            own_row = {name: f"{letter}{row + 1}" for name, letter in letters.items()}
            tallest = 1
            for column, value in enumerate(values):
                field = fields[column]
                form = forms[column]
                if value is None and column >= printed:
                    continue  # a folded column needs no ruled blanks
                if isinstance(value, str):
                    lines = lines_in(value, widths[column])
                    if lines > 1:
                        tallest = max(tallest, lines)
                        form = wrapped[column]
                elif field.style == "percent":
                    form = book.field_format(field, value, **looks[column])
                elif dated[column]:
                    value = field.show(value)
                self.put(sheet, row, column, value, form, own_row)
            if tallest > 1:
                fit_row(sheet, row, tallest)
            book.progress.step()
        return head + 1 + len(listing.rows)

    def _total(self, sheet: Sheet, row: int, listing: Listing, spans: Sequence[tuple[Sheet, int, int]]) -> int:
        """`spans` are the sheets that hold the rows, each with its first and last."""
        for column, (field, value) in enumerate(zip(listing.fields, listing.total or (), strict=False)):
            form = self._book.field_format(field, value, **TOTAL, shrink=True)
            if not _is_sum(value, [values[column] for values in listing.rows]):
                put(sheet, row, column, xlsx_book.as_shown(field, value), form)
                continue
            ranges = [
                ("" if each is sheet else quote_sheetname(each.get_name()) + "!")
                + xl_range(first, column, last, column)
                for each, first, last in spans
            ]
            # With its value, for viewers that do not calculate.
            sheet.write_formula(row, column, f"=SUBTOTAL(9,{','.join(ranges)})", form, value)
        return row + bool(listing.total)


def _set_up(sheet: Sheet, head: int, rows: int, widths: Sequence[float], printed: int) -> None:
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width, None, {} if column < printed else {"hidden": True, "level": 1})
    if (across := sum(widths[:printed])) > _MOST_ACROSS:
        sheet.fit_to_pages(math.ceil(across / _PAGE_ACROSS), 0)
        sheet.repeat_columns(0, 1)
    sheet.autofilter(head, 0, head + rows, len(widths) - 1)
    sheet.freeze_panes(head + 1, 0)
    sheet.repeat_rows(head)


def _named_columns(listing: Listing) -> dict[str, int]:
    return {field.name: at for at, field in enumerate(listing.fields) if isinstance(field, Named)}


def _widths(listing: Listing) -> list[float]:
    rows = [*listing.rows, listing.total] if listing.total else listing.rows
    widest = _WIDEST if len(listing.fields) > _FEW else _WIDEST_OF_FEW
    widths = [min(_width(field, [row[at] for row in rows]), widest) for at, field in enumerate(listing.fields)]
    stretch = max(1, _LEAST_ACROSS / sum(widths))
    return [width * stretch for width in widths]


def _width(field: Field, values: Sequence[Cell]) -> float:
    """Room for the widest cell, and for the heading on about three lines."""
    numbers = [value for value in values if value is not None and not isinstance(value, str)]
    texts = {value for value in values if isinstance(value, str)}
    if numbers:
        texts |= {field.show(min(numbers)), field.show(max(numbers))}
    word = max(map(letters_wide, field.label.split()), default=0) + 1
    heading = min(letters_wide(field.label) / 3 + 2, _WIDEST / 2)
    return max(word, heading, *map(letters_wide, texts), _NARROWEST) * 1.05 + 1.5


def _is_sum(total: Cell, values: Sequence[Cell]) -> bool:
    if total is None or isinstance(total, str) or not values:
        return False
    added = math.fsum(value for value in values if value is not None and not isinstance(value, str))
    return math.isclose(added, total, rel_tol=1e-14, abs_tol=1e-9)
