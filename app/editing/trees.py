"""The LCN tree and the support tree: their order, and moving a branch."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.checks.part_tree import parent_positions
from app.checks.structure import site_parents
from app.common.i18n import _, ngettext
from app.common.problems import InputError
from app.editing.draft import ChangeBuilder
from app.importing.merging.lcn_tree import infer_parents
from app.tables.rows import Change, Row, Tables

PARENT_COLUMNS = {"parts": "parent_lcn", "sites": "parent"}
CODE_COLUMNS = {"parts": "lcn", "sites": "code"}


def parents_of(table: str, rows: tuple[Row, ...]) -> list[int]:
    """Each row's parent by position, or -1."""
    return parent_positions(rows) if table == "parts" else site_parents(rows)


@dataclass(frozen=True)
class Tree:
    """By position in the table. A loop is cut, so that every row can be shown and mended."""

    order: list[int]  # each row after its parent
    parents: list[int]
    depths: list[int]
    branches: set[int]  # the rows that have children


def tree_of(table: str, rows: tuple[Row, ...], sibling_order: Sequence[int] | None = None) -> Tree:
    parents = parents_of(table, rows)
    below: dict[int, list[int]] = {}
    if sibling_order is None:
        sibling_order = range(len(rows))
    for at in sibling_order:
        below.setdefault(parents[at], []).append(at)
    order: list[int] = []
    depths = [-1] * len(rows)

    def walk(stack: list[int]) -> None:
        while stack:
            at = stack.pop()
            if depths[at] < 0:
                depths[at] = depths[parents[at]] + 1 if parents[at] >= 0 else 0
                order.append(at)
                if at in below:
                    stack += below[at][::-1]

    walk(below.get(-1, [])[::-1])
    for at in range(len(rows)):
        if depths[at] < 0:
            root = _on_loop(at, parents)
            parents[root] = -1
            walk([root])
    return Tree(order, parents, depths, set(parents) - {-1})


def _on_loop(at: int, parents: list[int]) -> int:
    seen = set()
    while at not in seen:
        seen.add(at)
        at = parents[at]
    return at


def with_descendants(tables: Tables, table: str, rows: Sequence[Row]) -> list[Row]:
    """These rows and all below them. What is below a repeated code stays while one of its rows does."""
    if table not in PARENT_COLUMNS:
        return list(rows)
    everything = tables[table]
    chosen = {row["id"] for row in rows}

    def key(row: Row, column: str) -> tuple[object, object]:
        return row.get("equipment"), row.get(column)

    below: dict[tuple[object, object], list[Row]] = {}
    holders: dict[tuple[object, object], int] = {}
    for row in everything:
        if PARENT_COLUMNS[table] in row:
            below.setdefault(key(row, PARENT_COLUMNS[table]), []).append(row)
        own = key(row, CODE_COLUMNS[table])
        holders[own] = holders.get(own, 0) + 1
    found = list(rows)
    for row in found:
        own = key(row, CODE_COLUMNS[table])
        holders[own] -= 1
        children = [child for child in below.get(own, ()) if child["id"] not in chosen] if not holders[own] else []
        chosen.update(child["id"] for child in children)
        found += children
    return found


def new_parents(tables: Tables, table: str, rows: Sequence[Row]) -> list[Row]:
    """The rows under which all of these may hang."""
    below = {row["id"] for row in with_descendants(tables, table, rows)}
    owners = {row.get("equipment") for row in rows}
    return [
        row
        for row in tables[table]
        if row["id"] not in below and CODE_COLUMNS[table] in row and owners == {row.get("equipment")}
    ]


def move(tables: Tables, table: str, rows: Sequence[Row], parent: Row | None) -> Change:
    """Hang rows under `parent`, or at the top. A chosen row below another chosen row stays where it is."""
    code = CODE_COLUMNS[table]
    if parent is not None and parent not in new_parents(tables, table, rows):
        text = _("This cannot be moved under “{code}”. Choose a place outside its own branch.")
        raise InputError(text.format(code=parent.get(code, "")))
    moving = {(row.get("equipment"), row[code]) for row in with_descendants(tables, table, rows) if code in row}
    tops = [row for row in rows if (row.get("equipment"), row.get(PARENT_COLUMNS[table])) not in moving] or rows
    draft = ChangeBuilder(tables)
    for row in tops:
        draft.update(table, row, {PARENT_COLUMNS[table]: parent[code] if parent else None})
    label = ngettext("Move {code}", "Move {count:,} branches", len(tops))
    return draft.change(label.format(code=tops[0].get(code, "") if tops else "", count=len(tops)))


def give_parents(draft: ChangeBuilder, rows: Sequence[Row]) -> int:
    """Those of these parts that have no parent get the one that their LCN implies. Returns how many."""
    lcns: dict[str | None, set[str]] = {row.get("equipment"): set() for row in rows}
    for row in draft.rows("parts"):
        if "lcn" in row and row.get("equipment") in lcns:
            lcns[row.get("equipment")].add(row["lcn"])
    parents = {equipment: infer_parents(known) for equipment, known in lcns.items()}
    orphans = [row for row in rows if "parent_lcn" not in row and row.get("lcn") in parents[row.get("equipment")]]
    for row in orphans:
        draft.update("parts", row, {"parent_lcn": parents[row.get("equipment")][row["lcn"]]})
    return len(orphans)


def parents_from_lcns(tables: Tables, rows: Sequence[Row]) -> Change:
    draft = ChangeBuilder(tables)
    if not give_parents(draft, rows):
        raise InputError(_("Among the chosen parts without a parent, no LCN begins with another, as A01 does with A."))
    return draft.change(_("Set parents from LCNs"))
