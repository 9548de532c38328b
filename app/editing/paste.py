"""Pasting a block into a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle

from app.data.columns import Column, Table
from app.data.rows import Change, Row, Tables
from app.editing.blocks import Block
from app.editing.cells import Selection, read_cell, set_cells, starting_cells
from app.editing.draft import Draft
from app.editing.headers import header_columns
from app.editing.references import follow_renames
from app.i18n import _, ngettext
from app.problems import InputError

MOST_ROWS = 500_000


@dataclass(frozen=True)
class Target:
    """Where a block lands: the rows and the columns on show, from the first chosen cell onward."""

    rows: Sequence[Row]
    columns: Sequence[Column]
    selection: Selection = ()


@dataclass(frozen=True)
class Pasted:
    change: Change
    rows: int
    columns: tuple[Column, ...]
    left_out: tuple[str, ...] = ()  # headings that match no column


def paste(tables: Tables, table: Table, block: Block, target: Target) -> Pasted:
    """Under a row of headings each column goes where its heading says. Lines beyond the last row are added."""
    if len(block) > MOST_ROWS + 1:
        raise InputError(_("More than {limit:,} rows cannot be pasted at once.").format(limit=MOST_ROWS))
    named = header_columns(table, block)
    if named is not None:
        headings, block = block[0], block[1:]
        left_out = [
            text for at, text in enumerate(headings) if not named[at] and any(line[at].strip() for line in block)
        ]
        return _lay(tables, table, block, target.rows, named, tuple(left_out))
    if len(block) == len(block[0]) == 1 and target.selection:
        return _spread(tables, table, block[0][0], target.selection)
    width = len(target.columns)
    if any(cell.strip() for line in block for cell in line[width:]):
        text = _(
            "The block has {count} columns, and only {room} fit from here, so nothing was pasted. "
            "Start further left, show more columns, or copy it with its row of headings."
        )
        raise InputError(text.format(count=len(block[0]), room=width))
    rows = target.rows
    if len(target.selection) > len(block) and len(target.selection) % len(block) == 0:
        rows = [row for row, _columns in target.selection]
        block = [line for line, _row in zip(cycle(block), rows)]
    return _lay(tables, table, block, rows, target.columns[: len(block[0])])


def _spread(tables: Tables, table: Table, text: str, selection: Selection) -> Pasted:
    columns = {column.name: column for _row, chosen in selection for column in chosen}
    cells = {name: read_cell(column, text) for name, column in columns.items()}
    updates = ((row, {column.name: cells[column.name] for column in chosen}) for row, chosen in selection)
    return Pasted(set_cells(tables, table.name, _label(len(selection)), updates), len(selection), (*columns.values(),))


def _lay(
    tables: Tables,
    table: Table,
    block: Block,
    rows: Sequence[Row],
    columns: Sequence[Column | None],
    left_out: tuple[str, ...] = (),
) -> Pasted:
    readers = [
        (at, column.name, cache(lambda text, c=column: read_cell(c, text)))
        for at, column in enumerate(columns)
        if column
    ]
    lines = [{name: read(line[at]) for at, name, read in readers} for line in block]
    draft, start = Draft(tables), starting_cells(tables, table.name)
    for row, cells in zip(rows, lines, strict=False):
        draft.update(table.name, row, cells)
    added = [filled for cells in lines[len(rows) :] if (filled := {k: v for k, v in cells.items() if v is not None})]
    for cells in added:
        draft.add(table.name, {**start, **cells})
    if len(readers) == 1:  # a wider block puts other things in these rows, and does not rename those that were there
        follow_renames(draft, table.name)
    count = min(len(rows), len(lines)) + len(added)
    return Pasted(draft.change(_label(count)), count, tuple(column for column in columns if column), left_out)


def _label(count: int) -> str:
    return ngettext("Paste {count:,} row", "Paste {count:,} rows", count).format(count=count)
