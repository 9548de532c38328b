"""Pasting a block into a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import _, ngettext
from app.common.problems import InputError
from app.editing.blocks import Block
from app.editing.cells import Selection, named_currency, read_cell, set_cells, starting_cells
from app.editing.draft import ChangeBuilder
from app.editing.headers import read_headings
from app.editing.references import follow_renames
from app.editing.trees import give_parents
from app.importing.mapping.vocabulary import Match
from app.importing.parsing.decimals import conventions, evidence_of
from app.tables.columns import NUMERIC, Column, Kind, Table
from app.tables.rows import Change, Row, Tables
from app.tables.unread import Unread

MOST_ROWS = 500_000


@dataclass(frozen=True)
class Target:
    """Where a block lands: the rows and the columns on show, from the first chosen cell onward."""

    rows: Sequence[Row]
    columns: Sequence[Column]
    selection: Selection = ()
    currency: str = DEFAULT_CURRENCY


@dataclass(frozen=True)
class Pasted:
    change: Change
    columns: tuple[Column, ...]
    notes: tuple[str, ...] = ()  # what the user would not see at a glance


def paste(tables: Tables, table: Table, block: Block, target: Target) -> Pasted:
    """Under a row of headings each column goes where its heading says. Lines beyond the last row are added."""
    if len(block) > MOST_ROWS + 1:
        raise InputError(_("More than {limit:,} rows cannot be pasted at once.").format(limit=MOST_ROWS))
    if (named := read_headings(tables, table, block, target.columns, target.currency)) is not None:
        pasted = _lay(tables, table, block[1:], target.rows, named, target.currency)
        return replace(pasted, notes=(*_left_out(block, named), *pasted.notes))
    if len(block) == len(block[0]) == 1 and target.selection:
        return _spread(tables, table, block[0][0], target.selection, target.currency)
    width = len(target.columns)
    if any(cell.strip() for line in block for cell in line[width:]):
        text = _(
            "The block has {count} columns, and only {room} fit from here, so nothing was pasted. "
            "Start further left, show more columns, or copy it with its row of headings."
        )
        raise InputError(text.format(count=len(block[0]), room=width))
    rows = target.rows
    if len(target.selection) >= len(block) and len(target.selection) % len(block) == 0:
        rows = [row for row, _columns in target.selection]
        block = [line for line, _row in zip(cycle(block), rows)]
    in_order = [Match(column, 0) for column in target.columns[: len(block[0])]]
    return _lay(tables, table, block, rows, in_order, target.currency)


def _left_out(block: Block, named: list[Match | None]) -> list[str]:
    skipped = [at for at, match in enumerate(named) if not match and any(line[at].strip() for line in block[1:])]
    text = _("These columns were not pasted: {headings}. Change their headings, or import the file and map them.")
    return [text.format(headings=", ".join(block[0][at] or f"({at + 1})" for at in skipped)[:300])] if skipped else []


def _spread(tables: Tables, table: Table, text: str, selection: Selection, currency: str) -> Pasted:
    columns = {column.name: column for _row, chosen in selection for column in chosen}
    cells = {
        name: {name: read_cell(column, text), **named_currency(table.name, column, text, currency)}
        for name, column in columns.items()
    }
    updates = ((row, cells[column.name]) for row, chosen in selection for column in chosen)
    return Pasted(set_cells(tables, table.name, _label(len(selection)), updates), tuple(columns.values()))


def _lay(
    tables: Tables, table: Table, block: Block, rows: Sequence[Row], named: Sequence[Match | None], currency: str
) -> Pasted:
    matches = {at: match for at, match in enumerate(named) if match}
    lines = _read_lines(block, matches)
    for at, match in matches.items():
        if match.column.kind is Kind.MONEY:
            for texts, cells in zip(block, lines, strict=True):
                cells.update(_currency_cells(table.name, match, texts[at], cells, currency))
    draft = ChangeBuilder(tables)
    start = starting_cells(tables, table.name)
    for row, cells in zip(rows, lines, strict=False):
        draft.update(table.name, row, cells)
    filled = ({name: cell for name, cell in cells.items() if cell is not None} for cells in lines[len(rows) :])
    added = [cells for cells in filled if cells]
    for cells in added:
        draft.add(table.name, {**start, **cells})
    if len(matches) == 1:  # a wider block puts other things in these rows, and does not rename those that were there
        follow_renames(draft, table.name)
    columns = tuple(match.column for match in matches.values())
    notes = []
    if table.name == "parts" and table.by_name["parent_lcn"] not in columns and added:
        new = [edit.after for edit in draft.edits("parts") if edit.after and not edit.before]
        if count := give_parents(draft, new):
            text = _("The list has no parent column, so the parents of {count:,} parts are read from their LCNs.")
            notes.append(text.format(count=count))
    return Pasted(draft.change(_label(min(len(rows), len(lines)) + len(added))), columns, tuple(notes))


def _currency_cells(table: str, match: Match, text: str, cells: dict[str, Any], own: str) -> dict[str, Any]:
    """A price is in the currency of its own column, else of its sign, else of its heading."""
    named = named_currency(table, match.column, text, own)
    if (table, match.column.name) != ("parts", "unit_price"):
        return named
    if cells.get("currency") is not None:
        return {}
    headed = match.unit is not None and match.unit.currency == own and cells["unit_price"] is not None
    return {"currency": None} if headed and not named else named


def _read_lines(block: Block, matches: dict[int, Match]) -> list[dict[str, Any]]:
    """The block as a whole says whether 1.250 is thousands or decimals; where it cannot, such a cell is not read."""
    texts = {at: {line[at] for line in block} for at in matches}
    numeric = {at: evidence_of(texts[at], each.unit) for at, each in matches.items() if each.column.kind in NUMERIC}
    marks = conventions(numeric, "\t", None)

    def read(at: int, text: str) -> Any:
        if at in marks and text in marks[at].doubtful:
            return Unread(text)
        return read_cell(matches[at].column, text, marks[at].mark if at in marks else None, matches[at].unit)

    cells = [(at, match.column.name, {text: read(at, text) for text in texts[at]}) for at, match in matches.items()]
    return [{name: known[line[at]] for at, name, known in cells} for line in block]


def _label(count: int) -> str:
    return ngettext("Paste {count:,} row", "Paste {count:,} rows", count).format(count=count)
