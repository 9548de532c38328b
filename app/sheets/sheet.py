"""A grid of cells as a file holds it, whatever the format, and the limits on its size."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Self

from app.common.i18n import _
from app.common.problems import LONGEST_QUOTE, InputError
from app.sheets.strays import Position, drop_strays
from app.tables.units import currency_in
from app.tables.values import error_text

MOST_ROWS = 500_000
MOST_COLUMNS = 2_000
MOST_CELLS = 30_000_000
MOST_MEGABYTES = 200
MOST_BYTES = MOST_MEGABYTES * 1_000_000
SPARE_ROWS = 100  # for titles, headings and totals
EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
INDENT_STEP = 4  # spaces that one step of a cell's indent counts as

Area = tuple[tuple[int, int], tuple[int, int]]  # first and last (row, column), from 0
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')


@dataclass(frozen=True)
class Look:
    """What a number format adds to the meaning of a number."""

    percent: bool = False
    pattern: str = ""  # such as 0000 or 0.00: how a code that was stored as a number was meant to read
    scientific: bool = False
    currency: str | None = None
    divisor: int = 1  # shown in thousands or millions


@lru_cache(maxsize=1024)
def look_of(number_format: str) -> Look | None:
    """None for a format that adds nothing."""
    first = number_format.split(";")[0]
    bare = _LITERALS.sub("", first).strip()
    pattern = re.sub(r'["\\]', "", first).strip()
    signs = " ".join(re.findall(r'(?<=\[\$)[^\]-]+|(?<=")[^"]+(?=")|[€£₩¥]|(?<!\[)\$', first))
    look = Look(
        "%" in bare,
        pattern if re.fullmatch(r"0[0\- ]*0|0+\.0+", pattern) else "",
        "E+" in bare.upper(),
        currency_in(signs),
        1000 ** (len(bare) - len(bare.rstrip(","))),
    )
    return None if look == Look() else look


class Formatted(float):
    """A number whose format matters."""

    __slots__ = ("look",)
    look: Look

    def __new__(cls, value: float, look: Look) -> Self:
        cell = super().__new__(cls, value)
        cell.look = look
        return cell


@dataclass(frozen=True)
class Unreadable:
    """An error cell, or with `formula` one whose result the file does not hold."""

    shown: str
    formula: bool = False

    def __str__(self) -> str:
        return self.shown

    @property
    def reason(self) -> str:
        if not self.formula:
            return error_text(self.shown)
        text = _("The formula “{value}” has not been calculated. Open the file in a spreadsheet and save it again.")
        return text.format(value=self.shown[:LONGEST_QUOTE])


@dataclass(eq=False)
class Sheet:
    """A blank cell is "". Rows keep their place in the file, so that messages can name them."""

    file: str
    name: str  # empty for a text file
    rows: list[list[Any]]
    merged: list[Area] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    delimiter: str = ""
    encoding: str = ""  # set where it had to be guessed
    outline: dict[int, int] = field(default_factory=dict)  # by row: its level in Excel's grouping, where above 0
    indents: dict[Position, int] = field(default_factory=dict)  # in spaces, beside those left in the cell's text
    strays: list[Position] = field(default_factory=list)  # cells far from the list, which are not in `rows`
    lengths: list[int] = field(init=False)  # of the rows before they were padded
    width: int = field(init=False)

    def __post_init__(self) -> None:
        self.strays = [*self.strays, *drop_strays(self.rows)]
        self.lengths = [len(row) for row in self.rows]
        self.width = max(self.lengths, default=0)
        check_size(self.file, len(self.rows), self.width)
        for row, length in zip(self.rows, self.lengths, strict=True):
            if length < self.width:
                row.extend([""] * (self.width - length))

    @property
    def title(self) -> str:
        return _("{file}, sheet “{sheet}”").format(file=self.file, sheet=self.name) if self.name else self.file

    def place(self, row: int | None = None, column: int | None = None, heading: str = "") -> str:
        """`row` and `column` count from 0."""
        words = [self.title]
        if row is not None:
            words.append(_("row {number}").format(number=row + 1))
        if column is not None:
            letter = column_letters(column)
            words.append(_("column {name}").format(name=f"{letter} ({heading})" if heading else letter))
        return ", ".join(words)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell_name(row: int, column: int) -> str:
    """Such as B7."""
    return f"{column_letters(column)}{row + 1}"


def put(rows: list[list[Any]], row: int, column: int, value: Any) -> None:
    """Set a cell, growing the grid to reach it."""
    rows.extend([] for _row in range(len(rows), row + 1))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def give_look(rows: list[list[Any]], row: int, column: int, look: Look) -> None:
    if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
        rows[row][column] = Formatted(rows[row][column], look)


def check_size(file: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS + SPARE_ROWS:
        text = _("{file} has more than {limit:,} rows. Split it, or delete stray cells below the list.")
        limit = MOST_ROWS
    elif columns > MOST_COLUMNS:
        text = _("{file} has more than {limit:,} columns. Delete those that are not needed.")
        limit = MOST_COLUMNS
    elif rows * columns > MOST_CELLS:
        text = _("{file} has more than {limit:,} cells. Delete the columns that are not needed.")
        limit = MOST_CELLS
    else:
        return
    raise InputError(text.format(file=file, limit=limit))


def check_reach(file: str, rows: int, columns: int, cells: int = 0) -> None:
    """While a sheet is being read: it may reach as far as Excel does, since its last cells may be strays."""
    if rows > EXCEL_ROWS + SPARE_ROWS:
        check_size(file, rows, 1)
    if columns > EXCEL_COLUMNS:
        check_size(file, 1, columns)
    if cells > MOST_CELLS:
        check_size(file, cells // MOST_COLUMNS + 1, MOST_COLUMNS)


def text_size(row: list[Any]) -> int:
    return sum(len(cell) for cell in row if type(cell) is str)


def check_bytes(file: str, size: int) -> None:
    if size > MOST_BYTES:
        text = _("{file} holds more than {limit:,} MB of data. Split it, or delete what is not needed.")
        raise InputError(text.format(file=file, limit=MOST_MEGABYTES))
