"""Deleting rows, with all that cannot stand without them."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.common.i18n import _, ngettext
from app.editing.draft import ChangeBuilder
from app.editing.references import REFERRERS, Key, key_of, referring
from app.editing.trees import with_descendants
from app.tables.codes import working_echelon
from app.tables.rows import Change, Row, Tables
from app.tables.schema import MTD, PER_ECHELON, RTD, TABLES, echelon_codes


@dataclass(frozen=True)
class Deletion:
    change: Change
    consequences: tuple[str, ...]  # what happens beyond the chosen rows, a line each


def delete_rows(tables: Tables, table: str, rows: Sequence[Row]) -> Deletion:
    draft = ChangeBuilder(tables)
    _remove(draft, table, with_descendants(tables, table, rows))
    label = ngettext("Delete a row of {table}", "Delete {count:,} rows of {table}", len(rows))
    change = draft.change(label.format(table=_(TABLES[table].label), count=len(rows)))
    lines = []
    for name in TABLES:
        removed = sum(edit.after is None for edit in draft.edits(name)) - (len(rows) if name == table else 0)
        if removed > 0:
            text = ngettext(
                "{table}: {count:,} more row is deleted.", "{table}: {count:,} more rows are deleted.", removed
            )
            lines.append(text.format(table=_(TABLES[name].label), count=removed))
    return Deletion(change, (*lines, *_echelon_consequences(draft)))


def _remove(draft: ChangeBuilder, table: str, rows: Sequence[Row]) -> None:
    draft.remove(table, rows)
    if table not in REFERRERS:
        return
    # Of two rows with one code, the one that stays keeps what refers to it.
    gone = {key_of(table, row) for row in rows} - {key_of(table, row) for row in draft.rows(table)}
    if table == "echelons":
        _vacate_echelons(draft, gone)
        return
    orphans: dict[str, list[Row]] = {}
    for name, _column, row, _key in referring(draft.tables, table, gone):
        orphans.setdefault(name, []).append(row)
    for name in orphans.keys() - {table}:
        _remove(draft, name, orphans[name])


def _vacate_echelons(draft: ChangeBuilder, gone: set[Key]) -> None:
    """The work of a deleted echelon moves to the next above, or from the top to the next below."""
    codes = echelon_codes(draft.tables)
    kept = [code for code in codes if (code,) not in gone]
    heirs = {
        code: next((above for above in codes[at:] if above in kept), kept[-1] if kept else None)
        for at, code in enumerate(codes)
        if (code,) in gone
    }
    for name, column, row, (code,) in referring(draft.tables, "echelons", gone):
        if name == "sites":
            draft.update(name, row, {column: None})
        elif heirs[code] and heirs[code] != working_echelon(code, kept):  # else the SMR rules move it unaided
            draft.update(name, row, {column: heirs[code]})
    for row in draft.tables["parts"]:
        if cells := _moved_shares(row, heirs):
            draft.update("parts", row, cells)


def _moved_shares(part: Row, heirs: dict[str, str | None]) -> dict[str, float | None]:
    """A repair time or cost holds for its own echelon alone, so it goes with that."""
    cells: dict[str, float | None] = {}
    for code, heir in heirs.items():
        for kind in PER_ECHELON:
            if kind.name + code not in part:
                continue
            cells[kind.name + code] = None
            if heir and kind in (RTD, MTD):
                taker = kind.name + heir
                cells[taker] = round((cells.get(taker) or part.get(taker, 0.0)) + part[kind.name + code], 10)
    return cells


def _echelon_consequences(draft: ChangeBuilder) -> list[str]:
    texts = {
        "sites": _("Sites left without an echelon: {count:,}."),
        "parts": _("Parts whose shares move to the nearest echelon, or that lose a repair time or cost: {count:,}."),
        "smr_levels": _("SMR letters that move to the nearest echelon that remains: {count:,}."),
    }
    counts = {name: sum(edit.after is not None for edit in draft.edits(name)) for name in texts}
    return [texts[name].format(count=count) for name, count in counts.items() if count]
