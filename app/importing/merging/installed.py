"""What follows from the tree: the quantities per assembly, and which parts are changed in place."""

import math
from typing import Any

from app.checks.in_place import replaced_in_place
from app.checks.part_tree import MOST_INDENTURES
from app.common.formatting import number
from app.common.i18n import N_, _
from app.importing.mapping.questions import answer
from app.importing.merging.by_key import CHANGED, UNCHANGED
from app.importing.merging.draft import StagedTables
from app.importing.parsing.records import Reading, Record
from app.tables.rows import updating

Key = tuple[Any, Any]  # equipment and LCN


def divide_by_parents(reading: Reading, draft: StagedTables) -> None:
    each = reading.fields.get("quantity")
    chosen = reading.layout.choices.answers.get("quantities")
    if each is None or chosen == "per-assembly" or not (each.per_end_item or chosen):
        return
    tree = _Tree(reading, draft)
    shares: dict[Record, float] = {}
    for record in reading.records:
        holders = tree.installed(tree.parent(record.line))
        if record.cells["quantity"] is not None and holders not in (0, 1):
            share = record.cells["quantity"] / holders
            shares[record] = float(round(share)) if math.isclose(share, round(share)) else share
    odd = next((record for record, share in shares.items() if not share.is_integer()), None)
    if odd and not chosen:
        _ask(reading, odd, shares[odd])
        return
    for record, share in shares.items():
        record.cells["quantity"] = share
    if shares:
        text = N_("“{heading}” is per end item, so it is divided by the units of each parent (--quantities).")
        reading.alert(None, None, text, heading=each.label)


def _ask(reading: Reading, record: Record, share: float) -> None:
    prompt = _(
        "If “{heading}” is per end item, each assembly holds {share} of “{part}”. "
        "Are the quantities per assembly, or per end item?"
    )
    part = next((record.cells[name] for name in ("name", "part_number", "lcn") if record.cells.get(name)), "")
    answers = [
        answer("quantities", "per-assembly", _("Per assembly")),
        answer("quantities", "per-end-item", _("Per end item")),
    ]
    heading = reading.fields["quantity"].label
    reading.ask(
        record.row, "quantity", prompt.format(heading=heading, share=number(round(share, 3)), part=part), answers
    )


class _Tree:
    """The list's lines over the stored ones. The list's quantities are per end item, and the stored per assembly."""

    def __init__(self, reading: Reading, draft: StagedTables) -> None:
        self.stored = {(row.get("equipment"), row.get("lcn")): row for row in draft.tables["parts"]}
        self.listed = {record.line: record.cells for record in reading.records}

    def parent(self, key: Key) -> Key | None:
        cells = self.listed.get(key, {})
        lcn = (cells if "parent_lcn" in cells else self.stored.get(key, {})).get("parent_lcn")
        return (key[0], lcn) if lcn else None

    def installed(self, key: Key | None) -> float:
        """Units in one system."""
        units = 1.0
        for _depth in range(MOST_INDENTURES + 1):  # a loop of parents is reported elsewhere
            if key is None:
                break
            if (whole := self.listed.get(key, {}).get("quantity")) is not None:
                return units * float(whole)
            if key not in self.listed:
                units *= self.stored.get(key, {}).get("quantity", 1.0)
            key = self.parent(key)
        return units


def mark_replaced_in_place(reading: Reading, draft: StagedTables) -> None:
    """A breakdown shows where a part sits, and not whether its assembly comes out with it. The SMR codes show that."""
    if not (reading.is_breakdown or reading.is_padded) or "lru" in reading.fields:
        return
    records = {record.line: record for record in reading.accepted}
    rows = [row for row in replaced_in_place(draft.tables) if (row.get("equipment"), row.get("lcn")) in records]
    draft.apply([updating("parts", row, {"lru": True}) for row in rows])
    for row in rows:
        record = records[row.get("equipment"), row.get("lcn")]
        record.cells["lru"] = True
        if reading.states.get(record.row) == UNCHANGED:
            reading.states[record.row] = CHANGED
            reading.before[record.row] = row
        text = N_(
            "“{part}” is marked as replaced on the system: by its SMR code {code} it is changed below where its "
            "assembly is repaired."
        )
        reading.alert(record.row, None, text, part=row.get("name") or row["lcn"], code=row["smr"])
