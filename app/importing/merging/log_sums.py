"""The rows of a log, summed by part and month, with returns netted."""

from dataclasses import dataclass, field

from app.common.formatting import number
from app.common.i18n import N_, _
from app.importing.mapping.contents import movement_of
from app.importing.mapping.extra_columns import MOVEMENT, RETURNED
from app.importing.mapping.questions import answer
from app.importing.merging.by_key import NO_DEMAND
from app.importing.parsing.records import Reading, Record

Part = tuple[str, str]  # equipment and LCN
_PLACES = 9  # decimals kept of a sum, so that 0.1 and 0.2 make 0.3


@dataclass
class PartLog:
    records: list[Record] = field(default_factory=list)
    sums: dict[tuple[int, int], float] = field(default_factory=dict)  # by first month and number of months

    def add(self, period: tuple[int, int], quantity: float) -> None:
        self.sums[period] = round(self.sums[period] + quantity, _PLACES) if period in self.sums else quantity


def settle_entries(reading: Reading) -> None:
    """Give each row of a log its net quantity."""
    if "quantity" not in reading.fields and RETURNED.name not in reading.fields:
        reading.alert(None, None, N_("The list has no quantity, so each row counts as one demand."))
    movement = reading.fields.get(MOVEMENT.name)
    sign = 1 if movement else _sign_of_issues(reading)
    for record in reading.accepted:
        returned = record.cells.pop(RETURNED.name, None)
        quantity = record.cells.get("quantity", 0.0 if RETURNED.name in reading.fields else 1.0)
        kind = movement_of(reading.layout.sheet.rows[record.row][movement.index]) if movement else None
        if kind == "receipt":
            reading.leave_out(record, NO_DEMAND, "skipped")
            reading.alert(
                record.row, movement, N_("This row is a receipt or a transfer, and no demand. It is left out.")
            )
            continue
        blank = [name for name in ("lcn", "month") if record.cells.get(name) is None]
        if quantity is None and returned is None:
            blank.append("quantity")
        if blank:
            naming = next((name for name in (blank[0], "nsn", "part_number") if name in reading.fields), None)
            reading.refuse_blank(record.row, naming, blank[0])
            continue
        quantity = sign * (quantity or 0.0)
        if kind:
            quantity = abs(quantity) if kind == "issue" else -abs(quantity)
        record.cells["quantity"] = quantity - abs(returned or 0.0)


def _sign_of_issues(reading: Reading) -> int:
    """A stock ledger writes what goes out with a minus."""
    chosen = reading.layout.choices.answers.get("negatives")
    quantities = [record.cells.get("quantity") or 0.0 for record in reading.accepted]
    if chosen is None and sum(quantities) < 0:
        answers = [answer("negatives", "issues", _("Issues")), answer("negatives", "returns", _("Returns"))]
        reading.ask(None, None, _("The quantities add up to less than 0. What are the negative ones?"), answers)
        chosen = "issues"
    return -1 if chosen == "issues" else 1


def sum_by_part(reading: Reading) -> dict[Part, PartLog]:
    spans = {period.month: period.span for period in reading.layout.periods}
    logs: dict[Part, PartLog] = {}
    for record in reading.accepted:
        if spans and record.demand is None:
            continue
        if record.line not in logs:
            logs[record.line] = PartLog()
        log = logs[record.line]
        log.records.append(record)
        if record.demand is None:
            log.add((record.cells["month"], record.cells.get("months") or 1), record.cells["quantity"])
        else:
            for month, quantity in record.demand.items():
                log.add((month, spans[month]), quantity)
    for log in logs.values():
        if min(log.sums.values(), default=0) < 0:
            _carry_returns_back(reading, log)
    return logs


def _carry_returns_back(reading: Reading, log: PartLog) -> None:
    """A unit that came back was not needed when it was issued, which may have been in an earlier month."""
    owed = 0.0
    for period in sorted(log.sums, reverse=True):
        net = round(log.sums[period] - owed, _PLACES)
        log.sums[period] = max(net, 0.0)
        owed = max(-net, 0.0)
    if owed:
        text = N_("Returns of “{lcn}” exceed its earlier issues in this list by {count}. Those are not counted.")
        reading.alert(log.records[0].row, None, text, lcn=log.records[0].cells["lcn"], count=number(owed))
    else:
        text = N_("In one month more of “{lcn}” came back than went out. The rest is taken off the months before.")
        reading.warn(log.records[0].row, None, text, lcn=log.records[0].cells["lcn"])
