"""Finding the row, or the two rows, of headings among the titles above a list."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from app.importing.mapping.meters import meter_named, rate_meter
from app.importing.mapping.months import Period, period_columns, read_date
from app.importing.mapping.vocabulary import Match, Vocabulary, is_harmless, key
from app.sheets.sheet import SPARE_ROWS, Sheet
from app.tables import units
from app.tables.columns import NUMERIC
from app.tables.numerals import exact_text, figure, is_plain
from app.tables.values import NOTHING, tidy

_MOST_UNIT_ROWS = 3
_FEW_NAMES = 2  # a row of data may hold so many words that are also headings


@dataclass(frozen=True)
class Header:
    first: int  # rows, from 0
    last: int
    headings: tuple[str, ...]
    matches: tuple[Match | None, ...]
    unit_rows: int = 0  # how many of the last rows only add units

    @property
    def main_row(self) -> int:
        return self.last - self.unit_rows

    @cached_property
    def months(self) -> dict[int, Period]:
        return period_columns(["" if match else text for text, match in zip(self.headings, self.matches, strict=True)])

    @cached_property
    def names(self) -> set[str]:
        return {match.column.name for match in self.matches if match}


def cell_text(cell: Any) -> str:
    return exact_text(cell) if isinstance(cell, float) else " ".join(tidy(str(cell)).split())


def find_header(
    sheet: Sheet, words: Vocabulary, row: int | None, mapping: Mapping[str | int, str], last: int | None = None
) -> Header:
    """The first row that names the most columns. `row` and the headings in `mapping` are the user's word.

    Rows below `last` are known to be data.
    """
    chosen = {key(heading): name for heading, name in mapping.items() if isinstance(heading, str)}
    reader = _Reader(sheet, words, chosen)
    if row is not None:
        rows = [row] if row < len(sheet.rows) else []
    else:
        rows = list(islice((at for at, cells in enumerate(sheet.rows) if any(cells)), SPARE_ROWS))
        rows = [at for at in rows if last is None or at <= last]
    if not rows:
        return Header(row or 0, row or 0, ("",) * sheet.width, (None,) * sheet.width)
    singles = [reader.single(at) for at in rows]
    if row is None:
        singles = [_unless_data(header, singles[:at]) for at, header in enumerate(singles)]
    best = max(singles, key=lambda header: len(header.names))
    if not best.names:
        fullest = max(map(_filled, singles))
        best = next(header for header in singles if 2 * _filled(header) >= fullest)
    pairs = [pair for top in (best.first - 1, best.first) if (pair := reader.pair(top))]
    return reader.with_unit_rows(max([*pairs, best], key=lambda header: len(header.names)))


def _filled(header: Header) -> int:
    return sum(map(bool, header.headings))


def _has_numbers(header: Header) -> bool:
    return any(is_plain(text) and not read_date(text) for text in header.headings)


def _unless_data(header: Header, above: list[Header]) -> Header:
    """A row of data may hold a word such as "Equipment". It must not pass for the headings when those are unknown."""
    names = len(header.names)
    if not 0 < names <= _FEW_NAMES or 2 * names > _filled(header):
        return header
    under_headings = any(_filled(row) >= _filled(header) and not _has_numbers(row) for row in above)
    numbered = _has_numbers(header) and (under_headings or names == 1)
    lone_name = under_headings and names == 1 and _filled(header) > _FEW_NAMES
    if numbered or lone_name:
        return replace(header, matches=(None,) * len(header.matches))
    return header


class _Reader:
    def __init__(self, sheet: Sheet, words: Vocabulary, chosen: Mapping[str, str]) -> None:
        self.sheet = sheet
        self.words = words
        self.chosen = chosen

    def _match(self, heading: str) -> Match | None:
        if not heading or (is_plain(heading) and heading not in self.chosen):
            return None
        if column := self.words.column(self.chosen.get(key(heading), "")):
            return self.words.read_as(heading, column)
        return self.words.match(heading)

    def _texts(self, row: int) -> list[str]:
        return [cell_text(cell) for cell in self.sheet.rows[row]]

    def single(self, row: int) -> Header:
        texts = self._texts(row)
        return Header(row, row, tuple(texts), tuple(map(self._match, texts)))

    def pair(self, top: int) -> Header | None:
        """Two rows read as one header, if each adds to the other. A row of data must never pass for the lower."""
        if not 0 <= top < len(self.sheet.rows) - 1:
            return None
        upper = self._texts(top)
        written = self._texts(top + 1)
        lower = ["" if text in NOTHING else text for text in written]  # a row of units has dashes where there is none
        spread = []
        group = ""
        for own, below in zip(upper, lower, strict=True):
            group = own or (group if below else "")
            spread.append(group)
        read = [self._join(*each) for each in zip(upper, spread, lower, strict=True)]
        header = Header(top, top + 1, tuple(text for text, _match in read), tuple(match for _text, match in read))
        months = header.months
        if not months and (dated := period_columns([f"{a} {b}" for a, b in zip(spread, lower, strict=True)])):
            texts = (f"{spread[at]} {lower[at]}" if at in dated else text for at, text in enumerate(header.headings))
            header = replace(header, headings=tuple(texts))
        sure = [bool(match and not match.remark) or at in header.months for at, match in enumerate(header.matches)]
        heads = [
            found and self._heads(a, b, m) for found, a, b, m in zip(sure, upper, lower, header.matches, strict=True)
        ]
        headed = sum(heads)
        data = sum(bool(b and self._match(a)) and not found for a, b, found in zip(upper, lower, heads, strict=True))
        adds = any(
            found and (text != below or self._match(own))
            for found, text, own, below in zip(sure, header.headings, upper, lower, strict=True)
        )
        numbers = any(is_plain(below) and not found for below, found in zip(lower, heads, strict=True))
        only_dashes = lower != written and not any(lower)
        return header if adds and (headed > data or only_dashes) and not numbers else None

    def with_unit_rows(self, header: Header) -> Header:
        """Rows under the headings that hold only units, such as (weeks), join them."""
        while header.unit_rows < _MOST_UNIT_ROWS and header.last + 1 < len(self.sheet.rows):
            texts = ["" if text in NOTHING else text for text in self._texts(header.last + 1)]
            filled = [(text, match) for text, match in zip(texts, header.matches, strict=True) if text]
            if not any(match for _text, match in filled) or not all(_is_unit(*each) for each in filled):
                break
            headings = tuple(
                f"{heading} ({text.strip('()[]')})" if text else heading
                for heading, text in zip(header.headings, texts, strict=True)
            )
            matches = tuple(
                self.words.read_as(heading, match.column, match.rank) if match and text else match
                for heading, text, match in zip(headings, texts, header.matches, strict=True)
            )
            header = Header(header.first, header.last + 1, headings, matches, header.unit_rows + 1)
        return header

    def _heads(self, own: str, below: str, match: Match | None) -> bool:
        """Whether the lower cell is part of a heading, and not a value such as 2024 that reads as a remark."""
        if not below or not (alone := self._match(own)):
            return bool(below)
        if below.startswith(("(", "[")) or match is None or match.column != alone.column:
            return True
        return bool(self._match(below) or (match.column.kind in NUMERIC and units.measure(match.column, below)))

    def _join(self, own: str, group: str, below: str) -> tuple[str, Match | None]:
        if not below:
            return own, self._match(own)
        both = f"{group} {below}".strip()
        for text in (both, f"{below} {own}".strip(), below):
            if (match := self._match(text)) and not match.remark:
                return text, match
        if period_columns([both, both]):
            return both, None
        if match := self._match(below):
            return below, match
        remarked = f"{own} ({below.strip('()[]')})"
        if own and (match := self._match(remarked)) and match.column.kind in NUMERIC:
            return remarked, match
        return (f"{own} {below}", None) if own and self._match(own) else (below, None)


def _is_unit(text: str, match: Match | None) -> bool:
    word = text.strip("()[]")
    if match is None:
        return not any(map(str.isdigit, text))
    if match.column.kind not in NUMERIC:
        return False
    if units.measure(match.column, word) or meter_named(word) or rate_meter(word):
        return not is_plain(word)
    return figure(word) is None and (word != text or (bool(key(word)) and is_harmless(word)))
