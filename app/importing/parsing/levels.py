"""The tree that a list shows by its form: levels, outline numbers, Excel's grouping, indents or group headings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from app.common.i18n import N_, _
from app.common.problems import LONGEST_QUOTE
from app.importing.mapping.contents import item_path, level_of
from app.importing.mapping.data_rows import is_caption
from app.importing.mapping.extra_columns import ITEM_NUMBER, LEVEL
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Field
from app.importing.parsing.records import Reading
from app.sheets.sheet import INDENT_STEP

# Spaces, the dots of an illustrated parts list, and the corners with which people draw a tree.
_INDENT = re.compile(r"[ \t\xa0\u3000\u2002\u2003│|]*(?:(?:[.·•] ?)+(?![\d.])|[└├┗┣ㄴ↳][─━\- ]*)?")
_WIDE_SPACES = {"\t": INDENT_STEP, "\u3000": 2, "\u2003": 2}
_RARE = 0.02  # of the rows: so few indented ones are slips of the space bar
_COMMON = 0.25  # of the rows: so many with a single space may be meant
_OF_A_HEADING = {"equipment", "name", "quantity", "remarks"}

Parents = dict[int, int | None]  # by row


@dataclass(frozen=True)
class Outline:
    """One way to read the tree."""

    source: str  # in words: what it is read from
    parents: Parents  # where an assembly stands above its parts
    is_stated: bool = False  # by a column, and not only by the look of the sheet
    odd_row: int | None = None  # the first that does not fit, or that is too faint to be sure of
    upward: Parents | None = None  # where an assembly stands below its parts, if that fits better
    levels: Mapping[int, int] | None = None  # by row, where the parents follow from them and the order of the rows
    names: Mapping[int, str] | None = None  # by row, without the marks that drew the tree


def find_outline(reading: Reading) -> Outline | None:
    """The surest of the ways in which the list shows a tree."""
    for read in (_of_level_column, _of_level_columns, _of_item_numbers):
        if stated := read(reading):
            return stated
        reading.unplaced.clear()
    captions = [row for row in reading.skipped if is_caption(reading.layout, row)]
    rows = sorted([*(record.row for record in reading.records), *captions])
    shown = [each for each in (_of_grouping(reading, rows), _of_indents(reading, rows)) if each]
    return min(shown, key=lambda each: each.odd_row is not None, default=None) or _of_headings(reading)


def has_levels(reading: Reading) -> bool:
    return LEVEL.name in reading.fields or ITEM_NUMBER.name in reading.fields or bool(reading.layout.level_columns)


def parents_by_level(levels: Mapping[int, int]) -> Parents:
    """Each row lies in the nearest one before it that has a lower level."""
    parents: Parents = {}
    above: list[int] = []
    for row, level in levels.items():
        while above and levels[above[-1]] >= level:
            above.pop()
        parents[row] = above[-1] if above else None
        above.append(row)
    return parents


def _first_misfit(levels: Mapping[int, int]) -> int | None:
    """A breakdown starts at its top level, and goes down one level at a time."""
    rank = {level: at for at, level in enumerate(sorted(set(levels.values())))}
    first = next(iter(levels))
    if rank[levels[first]] > 0:
        return first
    jumps = (row for before, row in pairwise(levels) if rank[levels[row]] > rank[levels[before]] + 1)
    return next(jumps, None)


def _outline(source: str, levels: dict[int, int], *, stated: bool) -> Outline | None:
    if len(set(levels.values())) < 2:
        return None
    misfit = _first_misfit(levels)
    backwards = dict(reversed(levels.items()))
    fits_upward = misfit is not None and _first_misfit(backwards) is None
    if misfit is None and stated:
        misfit = _first_of_sorted(levels)
    upward = parents_by_level(backwards) if fits_upward else None
    return Outline(source, parents_by_level(levels), stated, misfit, upward, levels)


def _first_of_sorted(levels: Mapping[int, int]) -> int | None:
    """A list that was sorted by its levels would put all parts of a level into the last assembly."""
    values = list(levels.values())
    if values != sorted(values):
        return None
    crowded = [level for level in set(values) - {values[-1]} if values.count(level) > 2]
    below = [row for row, level in levels.items() if crowded and level > min(crowded)]
    return below[0] if len(below) > 2 else None


def _column_source(each: Field) -> str:
    return _("the column “{heading}”").format(heading=each.label)


def _of_level_column(reading: Reading) -> Outline | None:
    each = reading.fields.get(LEVEL.name)
    if each is None:
        return None
    cells = {record.row: reading.layout.sheet.rows[record.row][each.index] for record in reading.records}
    known = {cell: level_of(cell) for cell in set(cells.values())}
    levels = {row: level for row, cell in cells.items() if (level := known[cell]) is not None}
    # Marks count from none: a line without a dot is above one with a dot.
    if not any(character.isalnum() for cell in known for character in str(cell)):
        levels = {row: levels.get(row, 0) for row in cells}
    for row in cells.keys() - levels.keys():
        _cannot_place(reading, row, each)
    return _outline(_column_source(each), levels, stated=True)


def _cannot_place(reading: Reading, row: int, each: Field) -> None:
    text = _("“{value}” is no level, so this line has no place in the tree. Enter its level.")
    reading.unplaced[row] = (
        each,
        text.format(value=cell_text(reading.layout.sheet.rows[row][each.index])[:LONGEST_QUOTE]),
    )


def _of_level_columns(reading: Reading) -> Outline | None:
    layout = reading.layout
    if not layout.level_columns:
        return None
    levels = {}
    for record in reading.records:
        marked = [level for level, at in enumerate(layout.level_columns) if layout.sheet.rows[record.row][at] != ""]
        if marked:
            levels[record.row] = marked[0]
        else:
            _cannot_place(reading, record.row, layout.fields[layout.level_columns[0]])
    return _outline(_column_source(layout.fields[layout.level_columns[0]]), levels, stated=True)


def _of_item_numbers(reading: Reading) -> Outline | None:
    each = reading.fields.get(ITEM_NUMBER.name)
    if each is None:
        return None
    cells = {record.row: reading.layout.sheet.rows[record.row][each.index] for record in reading.records}
    paths = {row: path for row, cell in cells.items() if (path := item_path(cell))}
    # The nearest line above with a number, since a spreadsheet makes 1.1 of 1.10; or else the first below.
    latest = {path: row for row, path in reversed(paths.items())}
    parents: Parents = {}
    for row, path in paths.items():
        shorter = [path[:end] for end in range(len(path) - 1, 0, -1)]
        if len(path) == 3 and shorter[0] not in latest and path[1] % 10 == 0:
            shorter[0] = (path[0], path[1] // 10)
        parents[row] = next((latest[above] for above in shorter if above in latest), None)
        latest[path] = row
    for row in cells.keys() - paths.keys():
        _cannot_place(reading, row, each)
    return Outline(_column_source(each), parents, is_stated=True) if any(parents.values()) else None


def _of_grouping(reading: Reading, rows: list[int]) -> Outline | None:
    outline = reading.layout.sheet.outline
    if not outline:
        return None
    return _outline(_("the grouping of the rows"), {row: outline.get(row, 0) for row in rows}, stated=False)


def _of_indents(reading: Reading, rows: list[int]) -> Outline | None:
    for name in ("name", "part_number", "nsn", "lcn"):
        if (each := reading.fields.get(name)) and (outline := _of_indented(reading, each, rows)):
            return outline
    return None


def _of_indented(reading: Reading, each: Field, rows: list[int]) -> Outline | None:
    sheet = reading.layout.sheet
    widths = {}
    names = {}
    lengths = set()
    width = 0
    for row in rows:
        cell = sheet.rows[row][each.index]
        if cell != "":  # a line with a blank here stays beside the one above
            marks = found[0] if type(cell) is str and (found := _INDENT.match(cell)) else ""
            width = sheet.indents.get((row, each.index), 0)
            if marks:
                width += sum(_WIDE_SPACES.get(mark, 1 if mark in " \xa0" else 2) for mark in marks)
            if marks.strip():
                names[row] = cell[len(marks) :].strip()
            lengths.add(width + len(str(cell).lstrip()))
        widths[row] = width
    least = min(widths.values(), default=0)
    deeper = [row for row in rows if widths[row] > least]
    is_right_aligned = len(lengths) == 1 and len(set(widths.values())) > 2
    if not deeper or is_right_aligned:
        return None
    is_faint = max(widths.values()) - least == 1
    if len(deeper) < (_COMMON if is_faint else _RARE) * len(rows):
        text = N_("This cell is indented, unlike most. That is taken for a slip, and makes no tree.")
        reading.warn(deeper[0], each, text)
        return None
    outline = _outline(_("the indents of “{heading}”").format(heading=each.label), widths, stated=False)
    assert outline
    odd_row = deeper[0] if is_faint and outline.odd_row is None else outline.odd_row
    return replace(outline, odd_row=odd_row, names=names if each.target == "name" else None)


def _of_headings(reading: Reading) -> Outline | None:
    """Rows with nothing but a name, each above some that have more."""

    def is_bare(cells: Mapping[str, object]) -> bool:
        return all(name in _OF_A_HEADING for name, value in cells.items() if value is not None)

    records = reading.records
    if not records or not is_bare(records[0].cells):
        return None
    levels = {record.row: int(record.row in reading.refused or not is_bare(record.cells)) for record in records}
    values = list(levels.values())
    if values.count(0) < 2 or (0, 0) in pairwise([*values, 0]):
        return None
    return _outline(_("the rows that have only a name"), levels, stated=False)
