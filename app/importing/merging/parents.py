"""The checks on a part list once merged."""

from app.checks.part_tree import MOST_INDENTURES, parent_positions
from app.checks.structure import depths
from app.common.i18n import N_
from app.importing.merging.draft import StagedTables
from app.importing.parsing.records import Reading
from app.tables.codes import niin
from app.tables.numerals import exact_text
from app.tables.rows import Row
from solvers.fleet import top_down


def check_parts(reading: Reading, draft: StagedTables) -> None:
    rows = draft.tables["parts"]
    imported = {record.line: record.row for record in reading.accepted}
    numbers = [imported.get((row.get("equipment"), row.get("lcn"))) for row in rows]
    parents = parent_positions(rows)
    depth = depths(parents, top_down(parents))
    for at, number in enumerate(numbers):
        if number is None:
            continue
        if at not in depth:
            text = N_("The parents above “{lcn}” form a loop. Give one of them another parent, or none.")
            reading.warn(number, "parent_lcn", text, lcn=rows[at]["lcn"])
        elif depth[at] == MOST_INDENTURES + 1:
            text = N_("“{lcn}” lies more than {limit} indentures deep. Check the parents above it.")
            reading.stop(number, "lcn", text, lcn=rows[at]["lcn"], limit=MOST_INDENTURES)
        elif parents[at] < 0 and "parent_lcn" in rows[at]:
            text = N_("No part has LCN “{lcn}” yet. Add the part, or correct it.")
            reading.alert(number, "parent_lcn", text, lcn=rows[at]["parent_lcn"])
    _draw_tree(reading, {number: depth[at] - 1 for at in depth if (number := numbers[at]) is not None})
    if "unit_price" in reading.fields:
        _check_prices(reading, rows, numbers)


def _draw_tree(reading: Reading, indents: dict[int, int]) -> None:
    """A breakdown is drawn as the list has it, so that its refused lines are in their places too."""
    if reading.is_breakdown:
        records = reading.records
        positions = {record: at for at, record in enumerate(records)}
        indents = {}
        parents = [positions[record.parent] if record.parent else -1 for record in records]
        for at, depth in depths(parents, top_down(parents)).items():
            indents.setdefault(records[at].row, depth - 1)
    if any(indents.values()):
        reading.tree = indents


def _check_prices(reading: Reading, rows: tuple[Row, ...], numbers: list[int | None]) -> None:
    first: dict[str, int] = {}
    told = set()
    for at, row in enumerate(rows):
        item = niin(row["nsn"]) if "nsn" in row and "unit_price" in row else None
        if not item or item in told:
            continue
        other = first.setdefault(item, at)
        differs = rows[other]["unit_price"] != row["unit_price"] and rows[other].get("currency") == row.get("currency")
        if differs and (numbers[at] is not None or numbers[other] is not None):
            told.add(item)
            text = N_("NSN {nsn} has two prices, {one} and {other}. A calculation takes the higher; make them agree.")
            prices = {"one": exact_text(rows[other]["unit_price"]), "other": exact_text(row["unit_price"])}
            reading.alert(numbers[at] or numbers[other], "unit_price", text, nsn=row["nsn"], **prices)
