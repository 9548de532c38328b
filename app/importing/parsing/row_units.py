"""Figures whose unit changes from row to row: 8,000 km beside 1,500 rounds, or a column that names each one's unit."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from app.common.i18n import N_
from app.common.problems import LONGEST_QUOTE
from app.importing.mapping.column_units import METERED, MTBF, in_unit, on_meter
from app.importing.mapping.extra_columns import UNIT_COLUMNS
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Field
from app.importing.mapping.meters import split_meter
from app.importing.mapping.vocabulary import is_harmless
from app.importing.parsing.records import Reading
from app.tables import units
from app.tables.columns import Kind
from app.tables.meters import meter_key
from app.tables.schema import PARTS
from app.tables.units import Measure
from app.tables.values import NOTHING

# The measurement bases of an LSAR. Its M is miles, but in other lists that is months.
_LSAR_BASES = {"O": "hours", "F": "hours", "K": "km", "R": "rounds", "C": "cycles", "L": "landings", "S": "starts"}
_SHORTEST_METER = 3  # letters, of one that is not known
Reader = Callable[[Field, list[int], list[Any]], list[Any]]


def has_row_units(reading: Reading, each: Field) -> bool:
    return reading.layout.table.name == "parts" and (each.target in METERED or _unit_field(reading, each) is not None)


def read_in_units(
    reading: Reading, each: Field, rows: list[int], cells: list[Any], read: Reader
) -> dict[str, list[Any]]:
    """The values of each column that this one fills: an MTBF column may give hours, uses and meters."""
    source = _unit_field(reading, each)
    sheet = reading.layout.sheet.rows
    groups: dict[str, list[int]] = {}
    cells = list(cells)
    for at, cell in enumerate(cells):
        if cell == "":
            continue
        word = cell_text(sheet[rows[at]][source.index]) if source else ""
        if type(cell) is str and not cell[-1].isdigit() and each.target in METERED:
            cells[at], meter = split_meter(cell)
            word = meter or word
        groups.setdefault(word, []).append(at)
    columns: dict[str, list[Any]] = {each.target: [None] * len(rows)}
    for word, positions in groups.items():
        own = _in_word(each, word)
        if own is None:
            for at in positions:
                text = N_("“{unit}” is no unit for “{heading}”. Correct it, or leave this column out (--map).")
                reading.refuse(rows[at], source or each, text, unit=word[:LONGEST_QUOTE], heading=each.label)
            continue
        if own.unit and own.unit.name == "per":
            text = N_("The price is for {count} units, so it is divided by that.")
            reading.alert(rows[positions[0]], source, text, count=word)
        values = read(own, [rows[at] for at in positions], [cells[at] for at in positions])
        filled = columns.setdefault(own.target, [None] * len(rows))
        for at, value in zip(positions, values, strict=True):
            filled[at] = own.per / value if own.per and value else value
            if own.meter is not None and value is not None:
                reading.meters.setdefault(rows[at], []).append((own, own.meter))
    return columns


def _unit_field(reading: Reading, each: Field) -> Field | None:
    fields = reading.fields
    column = UNIT_COLUMNS.get("mtbf_hours" if each.target == "mubf" else each.target)
    if column and column.name in fields:
        return fields[column.name]
    # Beside a bare MTBF, and nothing else that it could be for, the meter is the MTBF's.
    is_bare = each.target == "mtbf_hours" and each.unit is None and fields.keys().isdisjoint({"mubf", "replace_every"})
    return fields.get("meter") if is_bare else None


def _in_word(each: Field, word: str) -> Field | None:
    """The field as it reads in this unit, or None if it is none."""
    column = each.column
    if not word or word in NOTHING or column is None:
        return each
    if column.kind is Kind.MONEY:
        return _price_in(each, word)
    if each.target in METERED:
        word = _LSAR_BASES.get(word, word)
    if moved := in_unit(each, word):
        return moved
    if unit := units.measure(MTBF if each.target in METERED else column, word):
        return replace(each, unit=unit)
    is_other_meter = (
        each.target in METERED and word.replace(" ", "").isalpha() and len(word.encode()) >= _SHORTEST_METER
    )
    return on_meter(each, word) if is_other_meter else None


def _price_in(each: Field, word: str) -> Field | None:
    count = word.casefold().removeprefix("per").strip().replace(",", "")
    if count.isdecimal() and int(count) > 0:
        base = each.unit or Measure("ones", "")
        divided = replace(base, name="per", size=base.size / Fraction(count))
        return each if int(count) == 1 else replace(each, unit=divided)
    if unit := units.measure(PARTS.by_name["unit_price"], word):
        return replace(each, unit=unit)
    return each if is_harmless(word) or units.measure(PARTS.by_name["quantity"], word) else None


def price_currency(reading: Reading, row: int) -> str | None:
    """The currency that the row's unit of price names, as 천원 does."""
    source = reading.fields.get(UNIT_COLUMNS["unit_price"].name)
    word = cell_text(reading.layout.sheet.rows[row][source.index]) if source else ""
    unit = units.measure(PARTS.by_name["unit_price"], word) if word else None
    return unit.currency if unit else None


def settle_meters(reading: Reading) -> None:
    """A part has one meter, for its failures and its replacement interval alike. "" stands for hours."""
    if not reading.meters:
        return
    for record in reading.records:
        for each, meter in reading.meters.get(record.row, ()):
            earlier = record.cells.get("meter")
            if earlier is None:
                record.cells["meter"] = meter
            elif meter_key(earlier) != meter_key(meter):
                text = N_(
                    "This figure is in {one}, and another of this part in {other}. A part has one meter: convert one."
                )
                reading.refuse(record.row, each, text, one=meter_key(meter), other=meter_key(earlier))
        if record.cells.get("meter") == "":
            record.cells["meter"] = None
