"""Where columns with no year, such as M13, Jul or W27, belong in the history."""

from app.common.calendar import HISTORY_START, month_text
from app.common.i18n import N_, _
from app.importing.mapping.layout import Field
from app.importing.mapping.months import months_before
from app.importing.mapping.questions import answer
from app.importing.merging.draft import StagedTables
from app.importing.merging.log_sums import Part, PartLog
from app.importing.parsing.records import Reading


def first_month(reading: Reading, draft: StagedTables, logs: dict[Part, PartLog]) -> int:
    """The month of the history at which the columns start. Where that is in doubt, it is asked."""
    layout = reading.layout
    first = layout.fields[min(layout.header.months)]
    numbered = months_before(first.heading)
    if numbered is None:
        return 0
    end = max((row["month"] + row.get("months", 1) for row in draft.tables["history"] if "month" in row), default=0)
    if not end:
        text = N_("The headings name no year, so “{heading}” is taken as month 0. Write dates if it is a later one.")
        reading.alert(layout.header.last, first, text, heading=first.label)
        return 0
    starts = {"follow": end, "numbered": numbered, "restart": 0}
    chosen = layout.choices.answers.get("undated")
    if chosen in starts:
        return starts[chosen]
    stored = _stored_demand(draft, logs)
    earlier = [at for at in (numbered, 0, end - _length(reading)) if _is_stored_at(at, reading, logs, stored)]
    follows = numbered == end and bool(stored)
    if earlier and not follows:
        return earlier[0]
    if follows and not earlier:
        text = N_("The headings name no year. “{heading}” is taken to follow the stored history, as {month}.")
        reading.alert(layout.header.last, first, text, heading=first.label, month=_label(draft, end))
        return end
    _ask(reading, draft, first, starts)
    return end


def _length(reading: Reading) -> int:
    return max(period.month for period in reading.layout.periods) + 1


def _stored_demand(draft: StagedTables, logs: dict[Part, PartLog]) -> dict[tuple[Part, int], float]:
    """By part and month, for the parts that the list names."""
    stored = {}
    for row in draft.tables["history"]:
        part = (row.get("equipment", ""), row.get("lcn", ""))
        if part in logs and "month" in row:
            stored[part, row["month"]] = row.get("quantity", 0.0)
    return stored


def _is_stored_at(
    start: int, reading: Reading, logs: dict[Part, PartLog], stored: dict[tuple[Part, int], float]
) -> bool:
    """Whether this list has been imported there before, so that it must not be counted again."""
    months = range(start, start + _length(reading))
    held = {place: quantity for place, quantity in stored.items() if quantity and place[1] in months}
    listed: dict[tuple[Part, int], float] = {}
    for part, log in logs.items():
        listed |= {(part, start + month): quantity for (month, _span), quantity in log.sums.items() if quantity}
    return start >= 0 and bool(listed) and listed == held


def _ask(reading: Reading, draft: StagedTables, first: Field, starts: dict[str, int]) -> None:
    labels = {
        "follow": _("After the stored history: {month}"),
        "numbered": _("As its heading says: {month}"),
        "restart": _("At the start: {month}"),
    }
    topics: dict[int, str] = {}  # one answer for each month
    for topic, start in starts.items():
        topics.setdefault(start, topic)
    answers = [
        answer("undated", topic, labels[topic].format(month=_label(draft, start))) for start, topic in topics.items()
    ]
    prompt = _(
        "The headings name no year, and the stored history runs to {last}. Where does “{heading}” belong? "
        "Stored months that the list covers are replaced, and months in a gap count as without demand."
    )
    last = _label(draft, starts["follow"] - 1)
    reading.ask(reading.layout.header.last, first, prompt.format(last=last, heading=first.label), answers)


def _label(draft: StagedTables, month: int) -> str:
    origin = draft.setting(HISTORY_START)
    return month_text(origin + month) if origin else _("month {number}").format(number=month)
