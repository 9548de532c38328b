"""Stock items: the lines that share an NSN, with one price, lead time and set of limits among them."""

from graphlib import CycleError, TopologicalSorter

from app.checks.cells import BLANK, Problems
from app.checks.prices import Price
from app.checks.structure import echelon_rows
from app.common.formatting import number
from app.common.i18n import N_
from app.tables.codes import NIIN_LENGTH, NSN_LENGTH, compact_nsn
from app.tables.rows import Row, with_cells
from app.tables.schema import RATE_COLUMNS
from solvers.fleet import Item, Part

RESOURCE_COLUMNS = {"money": "unit_price", "weight": "weight_kg", "volume": "volume_m3"}
_ALWAYS = 1 - 1e-9  # a sum of shares that counts as the whole


def lines_of(parts: tuple[Part, ...]) -> list[list[int]]:
    """The parts of each item."""
    lines: dict[int, list[int]] = {}
    for at, part in enumerate(parts):
        lines.setdefault(part.item, []).append(at)
    return list(lines.values())


def read_items(
    parts: tuple[Part, ...],
    order: list[int],
    prices: list[Price | None],
    resource: str,
    lead_times: bool,
    found: Problems,
) -> tuple[Item, ...]:
    """Where an item's lines disagree, the cautious value holds: the highest price, the longest lead time.

    `order` has each line after those above it.
    """
    rows = [
        with_cells(row, {"unit_price": price.amount}) if price and price.currency else row
        for row, price in zip(found.tables["parts"], prices, strict=True)
    ]
    cost_column = RESOURCE_COLUMNS[resource]
    condemned = _condemned(parts, order, found) if lead_times else set()
    items = []
    for lines in lines_of(parts):
        row = rows[lines[0]]
        cells = row if len(lines) == 1 else _merged([rows[at] for at in lines], cost_column, found)
        stocked = parts[lines[0]].stocked
        if stocked and cost_column not in cells:
            found.fault("parts", row, cost_column, BLANK)
        if stocked and "lead_time_days" not in cells and not condemned.isdisjoint(lines):
            text = N_("Some of these are condemned and bought again, so a lead time is needed. Fill it in.")
            found.fault("parts", row, "lead_time_days", text)
        if "nsn" in row and len(compact_nsn(row["nsn"])) not in (NIIN_LENGTH, NSN_LENGTH):
            text = N_("“{nsn}” is neither a 13-character NSN nor a 9-character NIIN. Check it.")
            found.warn("parts", row, "nsn", text, nsn=row["nsn"])
        item = Item(
            part=lines[0],
            unit_cost=cells.get(cost_column, 0.0),
            lead_time_days=cells.get("lead_time_days", 0.0),
            min_stock=cells.get("min_stock", 0) if stocked else 0,
            max_stock=cells.get("max_stock"),
            pack_size=cells.get("pack_size", 1),
            stocked=stocked,
        )
        items.append(item)
    _check_nesting(parts, items, found)
    return tuple(items)


def _condemned(parts: tuple[Part, ...], order: list[int], found: Problems) -> set[int]:
    """The lines that are removed and not always repaired. Nothing is removed from a parent that is thrown away."""
    tops = {row.get("echelon") for row in found.tables["sites"] if "parent" not in row}
    reach = min((at + 1 for at, row in enumerate(echelon_rows(found)) if row.get("code") in tops), default=None)
    unrated = {problem.row_id for problem in found.problems if problem.blocks and problem.column in RATE_COLUMNS}
    opened = {-1}
    condemned = set()
    for at in order:
        part = parts[at]
        if part.parent not in opened:
            continue
        repaired = sum(part.mtd[:reach])
        if repaired > 0:
            opened.add(at)
        if repaired < _ALWAYS and (part.rate or part.overhaul or found.tables["parts"][at]["id"] in unrated):
            condemned.add(at)
    return condemned


def _merged(rows: list[Row], cost_column: str, found: Problems) -> Row:
    cells = {}
    for column in (cost_column, "lead_time_days", "min_stock", "max_stock", "pack_size"):
        given = [row for row in rows if column in row]
        if not given:
            continue
        cells[column] = (min if column == "max_stock" else max)(row[column] for row in given)
        if other := next((row for row in given if row[column] != cells[column]), None):
            text = N_("Another line with NSN {nsn} has {value} here, and that is used for both. Make them agree.")
            found.warn("parts", other, column, text, nsn=other["nsn"], value=number(cells[column]))
    return cells


def _check_nesting(parts: tuple[Part, ...], items: list[Item], found: Problems) -> None:
    if len(items) == len(parts):
        return
    holds: TopologicalSorter[int] = TopologicalSorter()
    for part in parts:
        if part.parent >= 0:
            holds.add(parts[part.parent].item, part.item)
    try:
        holds.prepare()
    except CycleError as cycle:
        looped = set(cycle.args[1])
        at = next(at for at, part in enumerate(parts) if part.item in looped and items[part.item].part != at)
        text = N_("By this NSN the item would be a part of itself. Correct the NSN here or on the assembly above.")
        found.fault("parts", found.tables["parts"][at], "nsn", text)
