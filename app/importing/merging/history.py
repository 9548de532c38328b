"""Demand into the `history` table, whose months count from 0."""

from dataclasses import dataclass, field

from app.common.calendar import HISTORY_START, month_text
from app.common.formatting import number
from app.common.i18n import N_, _
from app.importing.mapping.months import FIRST_CALENDAR_MONTH, calendar_month
from app.importing.mapping.questions import answer
from app.importing.merging import counted_columns
from app.importing.merging.by_key import ADDED, CHANGED, EARLIER, UNCHANGED
from app.importing.merging.draft import StagedTables
from app.importing.merging.fielding import first_fielding
from app.importing.merging.log_sums import Part, PartLog, sum_by_part
from app.importing.parsing.records import Reading
from app.sheets.sheet import MOST_ROWS
from app.tables.rows import Edit, Row, updating
from app.tables.schema import MOST_MONTHS

Span = tuple[int, int]  # a first month, and a number of months
Sums = dict[Span, float]


def take_noted_start(noted: str | None, draft: StagedTables) -> None:
    """An export's months are counted ones, so it names the first. A history that was there before keeps its own."""
    start = calendar_month(noted or "")
    kept = {id(row) for row in draft.original["history"]} & {id(row) for row in draft.tables["history"]}
    if start and not kept and HISTORY_START not in draft.settings and start != draft.stored_settings.get(HISTORY_START):
        draft.settings[HISTORY_START] = start


def is_history_table(reading: Reading) -> bool:
    """Whether the sheet is the table as it is stored, and no log: counted months, and one row for each."""
    if reading.layout.periods or reading.layout.choices.answers.get("overlap") or "quantity" not in reading.fields:
        return False
    if not reading.fields.keys().isdisjoint({"year", "returned", "movement"}):
        return False
    cells = [record.cells for record in reading.accepted]
    if any((each.get("month") or 0) >= FIRST_CALENDAR_MONTH or (each["quantity"] or 0) < 0 for each in cells):
        return False
    named = [tuple(each.get(name) for name in ("equipment", "lcn", "nsn", "part_number", "month")) for each in cells]
    return len(set(named)) == len(named)


def merge_log(reading: Reading, draft: StagedTables) -> None:
    """The sums take the place of the stored months that the list covers, for the parts that it names."""
    logs = sum_by_part(reading)
    columns = sorted({(period.month, period.span) for period in reading.layout.periods})
    if logs and columns and columns[0][0] < FIRST_CALENDAR_MONTH:
        start = counted_columns.first_month(reading, draft, logs)
        columns = [(start + month, span) for month, span in columns]
        for log in logs.values():
            log.sums = {(start + month, span): quantity for (month, span), quantity in log.sums.items()}
    periods = columns or sorted({period for log in logs.values() for period in log.sums})
    if not logs or (origin := _origin(reading, draft, periods[0][0])) is None:
        return
    if periods[0][0] < origin:
        logs = _from_month(reading, logs, origin)
        columns = [period for period in columns if period[0] >= origin]
        periods = [period for period in periods if period[0] >= origin]
        if not periods:
            reading.stop(
                None, None, N_("All of the list lies before {month}, so nothing is left."), month=month_text(origin)
            )
            return
    covered = range(periods[0][0] - origin, max(month + span for month, span in periods) - origin)
    if covered[-1] > MOST_MONTHS:
        reading.stop(None, None, N_("The months span more than {limit}. Check the years."), limit=MOST_MONTHS)
        return
    if columns:
        _mark_ends(logs, columns)
    merger = _Merger(reading, draft, covered, origin)
    for part, log in logs.items():
        merger.take(part, log)
    merger.finish()


def _origin(reading: Reading, draft: StagedTables, first: int) -> int | None:
    """The calendar month that is month 0, so that next year's list follows this year's. None after a fault."""
    if first < FIRST_CALENDAR_MONTH:
        return 0
    stored = draft.tables["history"]
    origin = draft.setting(HISTORY_START) if stored else None
    if origin is None:
        origin = first_fielding(draft) or first
        if stored:
            text = N_("The stored history has no dates, so {month} is taken as its month 0.")
            reading.alert(None, None, text, month=month_text(origin))
    if first < origin and _keeps_earlier(reading, draft, first, origin):
        if max((row.get("month", 0) for row in stored), default=0) + origin - first > MOST_MONTHS:
            reading.stop(None, None, N_("The months span more than {limit}. Check the years."), limit=MOST_MONTHS)
            return None
        draft.apply(
            [updating("history", row, {"month": row["month"] + origin - first}) for row in stored if "month" in row]
        )
        origin = first
    if origin != draft.setting(HISTORY_START):
        draft.settings[HISTORY_START] = origin
    return int(origin)


def _keeps_earlier(reading: Reading, draft: StagedTables, first: int, origin: int) -> bool:
    if chosen := reading.layout.choices.answers.get("earlier"):
        return chosen == "keep"
    answers = [
        answer("earlier", "leave-out", _("Leave them out")),
        answer("earlier", "keep", _("Keep them, and count the history from {month}").format(month=month_text(first))),
    ]
    at_fielding = origin == first_fielding(draft)
    if at_fielding:
        prompt = _("The list begins in {month}, before first fielding in {start}. What about the earlier months?")
    else:
        prompt = _("The list begins in {month}, before the stored history in {start}. What about the earlier months?")
        answers.reverse()
    reading.ask(None, None, prompt.format(month=month_text(first), start=month_text(origin)), answers)
    return not at_fielding


def _from_month(reading: Reading, logs: dict[Part, PartLog], origin: int) -> dict[Part, PartLog]:
    for log in logs.values():
        log.sums = {period: quantity for period, quantity in log.sums.items() if period[0] >= origin}
        for record in log.records:
            if record.demand is None and record.cells["month"] < origin:
                reading.leave_out(record, EARLIER, "earlier")
        log.records = [
            record for record in log.records if record.row not in reading.states or record.demand is not None
        ]
    reading.alert(None, None, N_("Demand before {month} is left out."), month=month_text(origin))
    return {part: log for part, log in logs.items() if log.records}


def _mark_ends(logs: dict[Part, PartLog], columns: list[Span]) -> None:
    """Zeros stay where they say something: where the history starts and ends, and that a part had no demand."""
    demanded = {period for log in logs.values() for period in log.sums}
    for log in logs.values():
        log.sums = log.sums or {columns[0]: 0.0}
    first = next(iter(logs.values()))
    first.sums = {end: 0.0 for end in (columns[0], columns[-1]) if end not in demanded} | first.sums


@dataclass
class _Merger:
    reading: Reading
    draft: StagedTables
    covered: range  # counted months
    origin: int
    edits: list[Edit] = field(default_factory=list)
    added: list[Row] = field(default_factory=list)
    conflict: tuple[int, Row, float] | None = None  # the first stored row that would change: its row here, and to what

    def __post_init__(self) -> None:
        self.chosen = self.reading.layout.choices.answers.get("overlap")
        self.stored: dict[Part, list[Row]] = {}
        for row in self.draft.tables["history"]:
            if "month" in row and _overlap(_months(row), self.covered):
                self.stored.setdefault((row.get("equipment", ""), row.get("lcn", "")), []).append(row)

    def take(self, part: Part, log: PartLog) -> None:
        sums = {(month - self.origin, span): quantity for (month, span), quantity in sorted(log.sums.items())}
        if not self._is_apart(log, sums):
            return
        stored = self.stored.get(part, [])
        edited = len(self.edits)
        left = self._add_to(stored, sums, log) if self.chosen == "add" else self._replace(stored, sums, log)
        for (month, span), quantity in left.items():
            row = {"equipment": part[0], "lcn": part[1], "month": month, "quantity": quantity}
            self.added.append(row | {"months": span} if span > 1 else row)
        state = CHANGED if len(self.edits) > edited else ADDED if left else UNCHANGED
        for record in log.records:
            if self.reading.layout.table.name == "history":
                self.reading.states[record.row] = state
            elif state != UNCHANGED and self.reading.states.get(record.row) == UNCHANGED:
                self.reading.states[record.row] = CHANGED

    def _is_apart(self, log: PartLog, sums: Sums) -> bool:
        end = 0
        for month, span in sums:
            if month < end:
                text = N_("The list gives “{lcn}” both a sum for several months and a month among them. Keep one.")
                self.reading.stop(log.records[0].row, None, text, lcn=log.records[0].cells["lcn"])
                return False
            end = month + span
        return True

    def _replace(self, stored: list[Row], sums: Sums, log: PartLog) -> Sums:
        """Returns the sums that have no stored row."""
        left = dict(sums)
        periods = _by_month(sums) if stored else {}
        for row in stored:
            months = _months(row)
            inside = _within(months, periods)
            old = row.get("quantity", 0.0)
            new = left.pop((months.start, len(months)), None)
            is_crossed = new is None and bool(inside)
            if (new or 0.0) == old and "quantity" in row and not is_crossed:
                continue
            if old and (months.start < self.covered.start or months.stop > self.covered.stop):
                self._refuse_part_of_sum(log, row)
            if old and self.conflict is None:
                self.conflict = log.records[0].row, row, sum(sums[period] for period in inside)
            if new is None and (is_crossed or not self.reading.layout.periods):
                self.edits.append(Edit("history", row, None))
            else:
                self.edits.append(updating("history", row, {"quantity": new or 0.0}))
        return left

    def _add_to(self, stored: list[Row], sums: Sums, log: PartLog) -> Sums:
        left = dict(sums)
        periods = _by_month(sums)
        for row in stored:
            months = _months(row)
            inside = [period for period in _within(months, periods) if period in left]
            if any(month < months.start or month + span > months.stop for month, span in inside):
                self._refuse_part_of_sum(log, row)
            elif more := sum(left.pop(period) for period in inside):
                self.edits.append(updating("history", row, {"quantity": row.get("quantity", 0.0) + more}))
        return left

    def _refuse_part_of_sum(self, log: PartLog, row: Row) -> None:
        text = N_(
            "The stored demand for “{lcn}” from {month} is summed over other months than this list's, so the two "
            "cannot be joined. Delete that row from the history, or import it all anew (--replace)."
        )
        self.reading.stop(log.records[0].row, None, text, lcn=row["lcn"], month=self._label(row["month"]))

    def _label(self, month: int) -> str:
        return month_text(self.origin + month) if self.origin else _("month {number}").format(number=month)

    def _tell_conflict(self, row_in_file: int, row: Row, new: float) -> None:
        reading = self.reading
        values = {
            "lcn": row["lcn"],
            "old": number(row["quantity"]),
            "new": number(new),
            "month": self._label(row["month"]),
        }
        # Columns of counted months are the stored table in another form, and are merged as that is.
        if reading.layout.periods and not self.origin:
            text = N_(
                "The headings name no year, so these months replace the stored ones: “{lcn}” in {month} goes from "
                "{old} to {new}. To add later months, head the columns with dates such as 2024-03."
            )
            reading.alert(row_in_file, None, text, **values)
            return
        prompt = _(
            "The history has {old} of “{lcn}” for {month}, and this list has {new}. "
            "Does the list replace the stored months, or add to them?"
        )
        answers = [answer("overlap", "replace", _("Replace them")), answer("overlap", "add", _("Add to them"))]
        reading.ask(row_in_file, None, prompt.format(**values), answers)

    def finish(self) -> None:
        reading = self.reading
        if self.conflict and not self.chosen:
            self._tell_conflict(*self.conflict)
        reading.overlaps = any(self.stored.values())
        if len(self.draft.tables["history"]) + len(self.added) > MOST_ROWS:
            reading.stop(
                None, None, N_("The history would pass {limit:,} rows. Leave out early months."), limit=MOST_ROWS
            )
            return
        self.draft.apply(self.edits)
        self.draft.add("history", self.added)


def _months(row: Row) -> range:
    return range(row["month"], row["month"] + row.get("months", 1))


def _by_month(sums: Sums) -> dict[int, Span]:
    """The period that holds each month."""
    return {month: (first, span) for first, span in sums for month in range(first, first + span)}


def _within(months: range, periods: dict[int, Span]) -> list[Span]:
    """The periods that have a month among these."""
    return list(dict.fromkeys(periods[month] for month in months if month in periods))


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop
