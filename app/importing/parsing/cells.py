"""From the cells of one column to values, with what a spreadsheet did to them undone or reported."""

import datetime
import re
from collections import Counter
from fractions import Fraction
from typing import Any

from app.common.i18n import N_, _
from app.common.problems import LONGEST_QUOTE
from app.importing.mapping.choices import Choices
from app.importing.mapping.extra_columns import READ_APART
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Field, Layout
from app.importing.parsing.decimals import Convention
from app.importing.parsing.records import Reading
from app.sheets.sheet import Formatted, Unreadable
from app.tables import units
from app.tables.columns import LARGEST, NUMERIC, Column, Kind
from app.tables.numerals import exact_text
from app.tables.values import MOST_CHARACTERS, destroyed_text, display_text, means_none, parse_value, tidy

_PLACEHOLDERS = frozenset({"n/a", "na", "n.a.", "null", "none", "nan", "tbd", "미정", "미상"})
_SMALLEST_NSN = 1e12  # thirteen digits, which a spreadsheet shows as 2.53E+12 and still holds in full
# Most cells of a long list are of these forms, which parsing would leave as they are.
AS_WRITTEN = {
    Kind.CODE: re.compile(r"[A-Za-z][A-Za-z0-9]{0,40}"),
    Kind.TEXT: re.compile(r"[A-Za-z0-9가-힣][A-Za-z0-9가-힣 ,.()/\-]{0,200}(?<! )"),
    Kind.NSN: re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{3}-(?!0000)[0-9]{4}"),
}


class ColumnReader:
    """Each distinct text is parsed once: real lists repeat themselves."""

    def __init__(self, reading: Reading, each: Field, column: Column, convention: Convention, choices: Choices) -> None:
        self.reading = reading
        self.field = each
        self.column = column
        self.convention = convention
        self.blanks = {word.strip().casefold() for word in choices.blanks}
        self.leaves_blank = choices.blank_refused
        self.numeric = column.kind in NUMERIC

    def read(self, rows: list[int], cells: list[Any]) -> list[Any]:
        if cells.count("") == len(cells):  # as most optional columns of an export are
            return [None] * len(cells)
        known: dict[Any, Any] = {"": None}
        form = None if self.blanks else AS_WRITTEN.get(self.column.kind)
        values = []
        for row, cell in zip(rows, cells, strict=True):
            if form and type(cell) is str and form.fullmatch(cell):
                values.append(cell)
                continue
            plain = type(cell) is str or (self.numeric and type(cell) is float)
            if plain and cell in known:
                values.append(known[cell])
                continue
            try:
                value = self._value(row, cell)
            except ValueError as error:
                value = self._refused(row, cell, error)
            else:
                if plain and value is not None:
                    known[cell] = value
            values.append(value)
        return values

    def _refused(self, row: int, cell: Any, error: ValueError) -> str | None:
        if self.column.name == "remarks":  # no calculation reads them, so they stop nothing
            return None if isinstance(cell, Unreadable) else cell_text(cell)[:MOST_CHARACTERS].lstrip("#")
        can_blank = can_be_blank(self.reading.layout, self.field) and cell not in self.convention.doubtful
        if not (can_blank and self.leaves_blank):
            self.reading.can_blank |= can_blank
            self.reading.refuse_as(row, self.field, self._reason(cell, error), "value")
            return None
        self.reading.blanked.append((row, self.field.index))
        shown = cell_text(cell)[:LONGEST_QUOTE]
        if self.column.default is None:
            self.reading.alert(row, self.field, N_("“{value}” is left blank for later."), value=shown)
        else:
            text = _("“{value}” is left blank. Until you fill it in, it counts as {default}, and no check will say so.")
            default = display_text(self.column, self.column.default)
            self.reading.alert_as(row, self.field, text.format(value=shown, default=default), self.column.name)
        return None

    def _reason(self, cell: Any, error: ValueError) -> str:
        if not isinstance(cell, str) or not self.numeric:
            return str(error)
        if tidy(cell).casefold() in _PLACEHOLDERS:
            text = _("“{value}” is not a number. Enter one, or name this word as meaning a blank (--blank).")
            return text.format(value=tidy(cell))
        unit = self.field.unit
        if self.column.kind is Kind.MONEY and unit and unit.size > 1 and not any(map(str.isdigit, cell)):
            # The usual example would be typed as it stands, and be a thousand times too much.
            text = _("“{value}” is not a number. Enter one in the unit of this column, where 1 stands for {size:,}.")
            return text.format(value=tidy(cell)[:LONGEST_QUOTE], size=int(unit.size))
        return str(error)

    def _value(self, row: int, cell: Any) -> Any:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        if isinstance(cell, str):
            return self._from_text(row, cell)
        if self.numeric:
            if isinstance(cell, Formatted):
                cell = self._as_meant(cell)
        elif isinstance(cell, float) and self.column.kind in (Kind.CODE, Kind.NSN):
            cell = self._code(row, cell)
        elif isinstance(cell, datetime.date) and self.column.kind is Kind.TEXT and self.column.name != "remarks":
            self.reading.warn(row, self.field, N_("A spreadsheet has made a date of this text: {value}."), value=cell)
        return parse_value(self.column, cell, None, self.field.unit)

    def _from_text(self, row: int, cell: str) -> Any:
        if self.blanks and tidy(cell).casefold() in self.blanks:
            return None
        if cell in self.convention.doubtful:
            text = _(
                "“{value}” may be thousands or decimals. Write it plainly, or choose the decimal mark (--decimal)."
            )
            raise ValueError(text.format(value=tidy(cell)))
        if "\ufffd" in cell:
            text = N_("“{value}” has characters that were lost before this file was saved. Check it.")
            self.reading.warn(row, self.field, text, value=tidy(cell)[:LONGEST_QUOTE])
        if means_none(self.column, cell.strip()):
            return None
        if self.column.kind is Kind.PERCENT and tidy(cell).casefold() in ("n/a", "na"):
            return None
        value = parse_value(self.column, cell, self.convention.mark, self.field.unit)
        if value is None and tidy(cell) and self.column.kind is not Kind.PERCENT:
            self.reading.warn(row, self.field, N_("“{value}” is read as a blank."), value=tidy(cell))
        return value

    def _as_meant(self, cell: Formatted) -> float:
        look = cell.look
        unit = self.field.unit
        if look.percent and (self.column.kind is Kind.PERCENT or (unit and unit.name == "percent")):
            return units.converted(float(f"{cell:.15g}"), Fraction(100))
        if look.divisor > 1 and unit and unit.size == look.divisor:  # the heading speaks of what is shown
            return units.converted(float(cell), Fraction(1, look.divisor))
        return float(cell)

    def _code(self, row: int, cell: float) -> str | float:
        """A code that was stored as a number, as its format showed it."""
        look = cell.look if isinstance(cell, Formatted) else None
        if look and (look.percent or (look.scientific and not _SMALLEST_NSN <= cell < 10 * _SMALLEST_NSN)):
            raise ValueError(destroyed_text(f"{cell:.0%}" if look.percent else f"{cell:.2E}"))
        pattern = look.pattern if look else ""
        if "." in pattern and self.column.kind is not Kind.NSN and not cell.is_integer():
            shown = f"{cell:.{len(pattern.partition('.')[2])}f}"
            if float(shown) == cell:
                return shown
        elif pattern and "." not in pattern and cell.is_integer() and 0 <= cell < LARGEST:
            digits = exact_text(float(cell)).zfill(pattern.count("0"))
            if len(digits) == pattern.count("0"):
                letters = iter(digits)
                return re.sub("0", lambda _zero: next(letters), pattern)
        if not cell.is_integer():
            text = N_("This code is stored as the number {value}, which loses a zero at its end. Check such codes.")
            self.reading.warn(row, self.field, text, value=exact_text(float(cell)))
        return float(cell)


def can_be_blank(layout: Layout, each: Field) -> bool:
    """Whether a row keeps its meaning without this cell. A key, a place in the tree and a log's figures do not."""
    table = layout.table
    placing = (*table.key, "parent_lcn", "parent", "currency", "meter", *READ_APART)
    if table.name in ("history", "stock") or each.period or each.target in placing:
        return False
    return each.column is not None


def has_percent_sign(cell: Any) -> bool:
    return cell.look.percent if isinstance(cell, Formatted) else isinstance(cell, str) and ("%" in cell or "％" in cell)


def usual_length(lengths: list[int]) -> int:
    return Counter(lengths).most_common(1)[0][0] if lengths else 0
