"""Telling the rows of a list from the totals, notes and repeated headings among them."""

import datetime
import math
import re
from dataclasses import dataclass, field
from typing import Any

from app.checks.part_tree import LONGEST_LCN
from app.common.problems import LONGEST_QUOTE
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Layout
from app.tables.columns import NUMERIC, Kind
from app.tables.numerals import figure
from app.tables.values import tidy

_TOTAL = re.compile(
    r"[\s\[<(*-]*(?:(?:grand|sub|page)[ -]?)?(?:totals?|sum|summary|summe|gesamt"
    r"|(?:총|합|소|누|총 ?합)\s*계|계|총\s*액)"
    r"[\s\]>)*:-]*(?:\(.*\)|(?<=[\s:])(?:\d|of |for |items?\b|rows?\b).*)?"
    r"|\S+ (?:sub)?total|.* (?:소계|합계)",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"[※*#]|//|```|-+ ?\d+ ?-+$|[-=_]{3,}|\(?\d+ (?:rows?|records?|items?)\b|이하 ?여백|끝\.?$|주\s*\d*[):]"
    r"|(?:notes?|source|remarks?|출처|자료|비고|참고|작성[자일]?|출력일[자시]?)\s*[:：]"
    r"|(?:page \d|printed|generated|exported|prepared|created|end of|end$|unclassified|confidential)",
    re.IGNORECASE,
)
_SENTENCE = LONGEST_LCN
_LONGEST_TOTAL = 80  # characters
_ROUNDING = 1e-4  # of a total
_ASIDES = ("remarks", "currency", "meter")  # a total or a note may fill these too


@dataclass
class Body:
    numbers: list[int] = field(default_factory=list)  # of the rows that hold records, from 0
    rows: list[list[Any]] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)  # with the row's first text


def read_body(layout: Layout) -> Body:
    rows = _unmerged(layout)
    body = Body()
    sorter = _Sorter(layout)
    start = layout.header.last + 1
    filled = [at for at in range(start, len(rows)) if _has_content(rows[at])]
    apart = False  # whether a gap or a total lies between this row and the last record
    for before, at in zip([start - 1, *filled], filled, strict=False):
        apart = apart or (at > before + 1 and bool(body.rows))
        if sorter.is_record(rows[at], apart):
            body.numbers.append(at)
            body.rows.append(rows[at])
            apart = False
        else:
            body.skipped.append((at, next(text for cell in rows[at] if (text := cell_text(cell)))[:LONGEST_QUOTE]))
            apart = True
    if len(body.rows) > 2 and sorter.is_bare_total(body.rows):
        body.skipped.append((body.numbers.pop(), next(filter(None, map(cell_text, body.rows.pop())))))
    return body


def is_caption(layout: Layout, row: int) -> bool:
    """Whether a row that was left out could be the heading of a group of lines."""
    cells = layout.sheet.rows[row]
    texts = [text for text in map(cell_text, cells) if text]
    repeated = cells in layout.sheet.rows[: layout.header.last + 1]
    return len(texts) == 1 and not (repeated or _TOTAL.fullmatch(texts[0][:_LONGEST_TOTAL]) or _NOTE.match(texts[0]))


def is_mistakable(code: str, alone: bool) -> bool:
    """Whether a row with this key, `alone` in it or not, could be taken for a total or a note."""
    return bool(
        _TOTAL.fullmatch(code[:_LONGEST_TOTAL])
        or (alone and (_NOTE.match(code) or (" " in code and len(code) > _SENTENCE)))
    )


def _has_content(row: list[Any]) -> bool:
    return any(cell != "" and (not isinstance(cell, str) or cell_text(cell)) for cell in row)


def _unmerged(layout: Layout) -> list[list[Any]]:
    """A cell merged down over several rows holds for each of them."""
    rows = list(layout.sheet.rows)
    for (top, left), (bottom, _right) in layout.sheet.merged:
        if layout.header.last < top < len(rows) and left < layout.sheet.width:
            for at in range(top + 1, min(bottom + 1, len(rows))):
                if _has_content(layout.sheet.rows[at]):
                    rows[at] = [*rows[at][:left], rows[top][left], *rows[at][left + 1 :]]
    return rows


class _Sorter:
    def __init__(self, layout: Layout) -> None:
        used = [each for each in layout.fields if each.column and each.target not in _ASIDES]
        if layout.table.name != "parts":
            used = [each for each in layout.fields if each.column]
        self.used = [each.index for each in layout.fields if each.period] + [each.index for each in used]
        self.kinds = {each.index: each.column.kind for each in used if each.column}
        # What names a record. The equipment does not: it is often filled down into the totals.
        self.naming = [
            each.index for each in used if self.kinds[each.index] not in NUMERIC and each.target != "equipment"
        ]
        self.keys = [each.index for each in used if each.target in layout.table.key and each.index in self.naming]
        self.headers = layout.sheet.rows[layout.header.first : layout.header.last + 1]
        self.titles = [row for row in layout.sheet.rows[: layout.header.first] if _has_content(row)]

    def is_record(self, row: list[Any], apart: bool) -> bool:
        if row in self.headers or row in self.titles:
            return False
        names = [text for at in self.naming if (text := row[at]) != ""]
        if len(names) > 2:
            return True
        filled = [at for at, cell in enumerate(row) if cell != ""]
        if any(str(row[at]).startswith("'") for at in self.keys):  # marked as a code
            return True
        if all(row[at] == "" for at in self.used) or self._is_total(row, names, filled):
            return False
        return len(filled) > 3 or not self._is_note(row, filled, apart)

    def is_bare_total(self, rows: list[list[Any]]) -> bool:
        """Whether the last row names nothing, and holds the sum of a column."""
        *above, last = rows
        if not self.naming or any(last[at] != "" for at in self.naming):
            return False
        sums = ((_amount(cell), sum(_amount(row[at]) for row in above)) for at, cell in enumerate(last) if cell != "")
        return any(shown and math.isclose(shown, total, rel_tol=_ROUNDING) for shown, total in sums)

    def _is_total(self, row: list[Any], names: list[Any], filled: list[int]) -> bool:
        totals = [
            at
            for at in filled[:4]
            if isinstance(row[at], str) and len(row[at]) < _LONGEST_TOTAL and _TOTAL.fullmatch(tidy(row[at]))
        ]
        if not totals:
            return False
        # A part that is called Total has a key or a number of its own.
        others = [at for at in self.naming if row[at] != "" and at not in totals]
        if totals[0] in self.keys and len(others) == 1 and row[totals[0]].strip().casefold() != "sum":
            return True
        labels = totals[0] in self.keys or totals[0] not in self.naming
        return not others or (labels and all(_is_count(row[at]) for at in others))

    def _is_note(self, row: list[Any], filled: list[int], apart: bool) -> bool:
        first = row[filled[0]]
        kind = self.kinds.get(filled[0])
        if isinstance(first, datetime.date):
            is_entry = kind is not None and any(at in self.naming for at in filled[1:])
            return apart and not is_entry and not any(self.kinds.get(at) in NUMERIC for at in filled[1:])
        if not isinstance(first, str) or len(self.used) < 2:
            return False
        alone = len(filled) == 1
        if _NOTE.match(tidy(first)) and not first.endswith(("!", "N/A", "?")):
            return alone or (apart and (" " in first.strip() or ":" in first))
        if not alone or (kind is Kind.TEXT and not self.keys):
            return False
        prose = " " in first.strip() and (apart or len(first) > _SENTENCE)
        return prose or (kind in NUMERIC and not any(c.isdigit() for c in first))


def _amount(cell: Any) -> float:
    found = figure(cell_text(cell))
    return found.value(found.marks[0]) if found and found.marks else 0.0


def _is_count(cell: Any) -> bool:
    return re.fullmatch(r"[\d,]+ ?(?:items?|rows?|parts?|lines?|건|개|종|품목)", str(cell)) is not None
