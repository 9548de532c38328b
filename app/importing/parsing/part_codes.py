"""Columns of a part list that are stored in another form: class and NIIN, essentiality, and LSAR's two washouts."""

from typing import Any

from app.common.i18n import N_
from app.importing.mapping.extra_columns import CONDEMNED
from app.importing.parsing.cells import AS_WRITTEN
from app.importing.parsing.records import Reading, Record
from app.tables.codes import NIIN_LENGTH, NSN_LENGTH, compact_nsn
from app.tables.columns import Kind
from app.tables.values import nsn_text

_CRITICALITY = {1: 1.0, 5: 1.0, 6: 1.0, 3: 0.0}
_DEGRADED = 7
_CLASS_LENGTH = 4
_SHORTEST_NUMBER = 5  # where the cells are numbers, which are known to lose zeros
_SHORTEST_ALONE = 7  # where nothing else shows that a column holds NIINs: only the country's 00 or 0 is lost


def lacks_zeros(code: str, shortest: int = _SHORTEST_ALONE) -> bool:
    return shortest <= len(code) < NIIN_LENGTH and code.isascii() and code.isdigit() and int(code) > 0


def settle_nsns(reading: Reading, numeric: bool) -> None:
    """Join class and NIIN, and give back the zeros that a NIIN lost as a number (`numeric`: in this very file)."""
    source = "niin" if "niin" in reading.fields and "nsn" not in reading.fields else "nsn"
    codes = [record.cells.get("nsn") or record.cells.get("niin") or "" for record in reading.records]
    column = reading.fields[source].index
    written = [reading.layout.sheet.rows[record.row][column] for record in reading.records]
    bare_niins = sum(isinstance(cell, str) and len(cell) == NIIN_LENGTH and cell.isalnum() for cell in written)
    niins = bool({"niin", "supply_class"} & reading.fields.keys()) or 2 * bare_niins >= sum(map(bool, codes))
    shortest = _SHORTEST_NUMBER if numeric else _SHORTEST_ALONE
    if niins:
        shortest = 1
    for record, code, cell in zip(reading.records, codes, written, strict=True):
        if lacks_zeros(code, shortest) and (niins or not str(cell).startswith("'")):
            text = N_("This NIIN had lost its leading zeros: {value} is padded to {padded}.")
            reading.warn(record.row, source, text, value=code, padded=code.zfill(NIIN_LENGTH))
            code = code.zfill(NIIN_LENGTH)
        record.cells.pop("niin", None)
        is_whole = source == "nsn" and AS_WRITTEN[Kind.NSN].fullmatch(code)
        record.cells["nsn"] = code if is_whole else nsn_text(_with_class(reading, record, code)) or None


def _with_class(reading: Reading, record: Record, code: str) -> str:
    # A class that has once been a number ends in .0.
    supply_class = (record.cells.pop("supply_class", None) or "").removesuffix(".0")
    compact = compact_nsn(code)
    if supply_class and len(compact) == NIIN_LENGTH:
        if len(supply_class) == _CLASS_LENGTH:
            return supply_class + compact
        text = N_("“{value}” is not a class of 4 characters, so the NIIN is stored alone.")
        reading.warn(record.row, "supply_class", text, value=supply_class)
    elif code and len(compact) not in (NIIN_LENGTH, NSN_LENGTH):
        text = N_("“{value}” is neither an NSN of 13 characters nor a NIIN of 9. It is stored as it is.")
        reading.warn(record.row, "nsn" if "nsn" in reading.fields else "niin", text, value=code)
    return code


def settle_essentiality(reading: Reading, degraded: float) -> None:
    meanings: dict[Any, float | None] = {**_CRITICALITY, _DEGRADED: degraded, None: None}
    for record in reading.records:
        code = record.cells.pop("essentiality")
        if code not in meanings and code > 1:  # below 1 it is a criticality already: 필수도 means either
            text = N_("“{value}” is not an essentiality code. Use 1, 3, 5, 6 or 7, or map the column to criticality.")
            reading.refuse(record.row, "essentiality", text, value=f"{code:g}")
        elif record.cells.get("criticality") is None:
            record.cells["criticality"] = meanings.get(code, code)


def settle_washout(reading: Reading) -> None:
    for record in reading.records:
        given = [share for column in CONDEMNED if (share := record.cells.pop(column.name, None)) is not None]
        if sum(given) > 100:
            text = N_("The condemned shares add up to {total}%. Make them 100% or less.")
            reading.refuse(record.row, "condemned_at", text, total=f"{sum(given):g}")
        elif record.cells.get("washout") is None:
            record.cells["washout"] = round(sum(given), 10) if given else None
