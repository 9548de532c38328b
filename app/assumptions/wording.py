"""Weighed assumptions in plain sentences, those worth most first."""

import math
from dataclasses import dataclass

from app.assumptions.origins import Place
from app.assumptions.sentences import ORIGINS, WORDS, Words
from app.assumptions.weighing import Figures
from app.common.content import Cell, Field, Finding, Listing
from app.common.formatting import number, percent
from app.common.i18n import N_, _
from app.importing.provenance import records_in
from app.runs.run import Run

# Below both of these an assumption does not matter, and is only named in a note.
LEAST_COST_SHARE = 0.005
LEAST_AVAILABILITY = 0.0005  # it would show as 0.0 points
_LOST_ROWS = ("refused", "unknown")  # kinds of omission
# For about the same availability, more, and less.
_FOR_THE_BUDGET = (
    N_("{otherwise}, the same budget would give about the same availability."),
    N_("{otherwise}, the same budget would give {points} points more availability."),
    N_("{otherwise}, the same budget would give {points} points less availability."),
)
_FOR_THE_PLAN = (
    N_("{otherwise}, this plan would give about the same availability."),
    N_("{otherwise}, this plan would give {points} points more availability."),
    N_("{otherwise}, this plan would give {points} points less availability."),
)


@dataclass(frozen=True)
class Statement:
    topic: str
    fact: str
    consequence: str
    origin: str
    worth: str = ""  # a few characters, such as "−64%"
    place: Place | None = None  # where to change it
    confirms: tuple[Place, ...] = ()  # see `confirming`; empty unless it rests on typical values
    vital: bool = False  # to be settled before anything is ordered
    row_id: int | None = None  # of `place`


def statements(run: Run, figures: Figures) -> list[Statement]:
    """Rows that an import left out come first: nobody can say what that is worth."""
    entries = [entry for entry in _known(figures) if _matters(run, entry)]
    entries.sort(key=lambda entry: _rank(run, entry), reverse=True)
    lost, unread = _left_out(figures)
    return [*lost, *(_statement(run, entry) for entry in entries), *unread]


def finding(run: Run, figures: Figures) -> Finding:
    listed = statements(run, figures)
    title = _("What the plan takes for granted")
    if not listed:
        return Finding(title, _(run.model.assumes))
    fields = [Field(_("No."), "integer"), Field(_("Assumption")), Field(_("Source")), Field(_("If it were otherwise"))]
    rows: list[list[Cell]] = [[rank, each.fact, each.origin, each.consequence] for rank, each in enumerate(listed, 1)]
    return Finding(title, lead(listed), listings=[Listing(title, fields, rows)], notes=notes(run, figures))


def lead(listed: list[Statement]) -> str:
    opening = _("The plan rests on these assumptions. Those that are worth most come first.")
    return " ".join(filter(None, (opening, caution(listed))))


def caution(listed: list[Statement]) -> str:
    """Empty unless something must be settled before anything is ordered."""
    topics = dict.fromkeys(each.topic for each in listed if each.vital)
    return _("Check before anything is ordered: {topics}.").format(topics=", ".join(topics)) if topics else ""


def notes(run: Run, figures: Figures) -> list[str]:
    entries = _known(figures)
    found = []
    if any(_is_weighed(entry) for entry in entries):
        found.append(_("Each was changed alone, so the sums do not add up. They are calculated, not simulated."))
    if any(entry["origin"] == "typical" for entry in entries):
        found.append(_("A typical value was offered by the guided set-up. It is no figure of this programme."))
    if figures["long"]:
        found.append(_("The list is long, so most were tried on the plan as it is, and not priced."))
    if slight := dict.fromkeys(_(WORDS[entry["code"]].topic) for entry in entries if not _matters(run, entry)):
        found.append(_("Also tried, and they change next to nothing: {topics}.").format(topics=", ".join(slight)))
    return found


def _known(figures: Figures) -> list[Figures]:
    """A later release may have stored kinds that this one has no words for."""
    return [entry for entry in figures["entries"] if entry["code"] in WORDS]


def _is_weighed(entry: Figures) -> bool:
    return any(entry[name] is not None for name in ("cost", "best", "kept", "ceiling"))


def _cost_share(run: Run, entry: Figures) -> float | None:
    """The change in cost, as a share of the plan's."""
    if entry["cost"] is None:
        return None
    if run.result.cost:
        return float(entry["cost"] / run.result.cost - 1)
    return math.inf if entry["cost"] else 0.0


def _matters(run: Run, entry: Figures) -> bool:
    if entry["origin"] == "typical" or entry["ceiling"] is not None or not _is_weighed(entry):
        return True
    if entry["code"] == "no-resupply" and entry["cost"] is None and entry["best"] is None:
        return True  # trying the plan on it says nothing of its worth
    change = max(abs(entry["best"] or 0), abs(entry["kept"] or 0))
    return abs(_cost_share(run, entry) or 0) >= LEAST_COST_SHARE or change >= LEAST_AVAILABILITY


def _rank(run: Run, entry: Figures) -> tuple[bool, float, float, float]:
    """A target out of reach, then money, then availability. What has no figure keeps its order, at the end."""
    sizes = (_cost_share(run, entry), entry["best"], entry["kept"])
    cost, best, kept = (-1.0 if size is None else abs(size) for size in sizes)
    return entry["ceiling"] is not None, cost, best, kept


def _statement(run: Run, entry: Figures) -> Statement:
    words = WORDS[entry["code"]]
    values = _values(run, entry, words)
    fact = _(words.fact).format(**values)
    if values.get("names") and "{names}" not in words.fact and entry["place"][0] == "equipment":
        fact = f"{values['names']}: {fact}"
    if _is_weighed(entry):
        consequence = _consequence(run, entry, _(words.otherwise).format(**values))
    else:
        consequence = _(words.remark) if words.remark else _("What this is worth could not be calculated.")
    return Statement(
        _(words.topic),
        fact,
        consequence,
        _(ORIGINS[entry["origin"]]),
        _worth(run, entry),
        (entry["place"][0], entry["place"][1]) if entry["place"] else None,
        tuple((table, column) for table, column in entry["confirms"]),
        words.vital,
        entry.get("row"),
    )


def _values(run: Run, entry: Figures, words: Words) -> dict[str, str]:
    values = {"assumes": _(run.model.assumes)}
    for name, value in entry["values"].items():
        if name == "names":
            values[name] = ", ".join(value) + ("…" if value and entry["values"]["count"] > len(value) else "")
        elif isinstance(value, list):
            as_month = words.months and name in ("now", "then")
            least, most = (run.calendar.label(end) if as_month else _figure(end) for end in value)
            values[name] = least if least == most else _("{least} to {most}").format(least=least, most=most)
        else:
            values[name] = _figure(value)
    return values


def _figure(value: float) -> str:
    return number(round(value, 2))


def _consequence(run: Run, entry: Figures, otherwise: str) -> str:
    kept = entry["kept"] or 0.0
    share = _cost_share(run, entry)
    if entry["ceiling"] is not None:
        text = _("{otherwise}, no plan would reach the target: the most is {ceiling}.")
        sentence = text.format(otherwise=otherwise, ceiling=percent(entry["ceiling"]))
    elif share is not None:
        sentence = _in_money(run, entry["cost"], share, otherwise)
    elif entry["best"] is not None:
        sentence = _in_availability(entry["best"], otherwise, _FOR_THE_BUDGET)
    else:
        return _in_availability(kept, otherwise, _FOR_THE_PLAN)
    if kept <= -LEAST_AVAILABILITY:
        sentence += " " + _("The plan as it is would lose {points} points.").format(points=_points(kept))
    return sentence


def _in_money(run: Run, cost: float, share: float, otherwise: str) -> str:
    if abs(share) < LEAST_COST_SHARE:
        return _("{otherwise}, this would cost about the same.").format(otherwise=otherwise)
    amount = run.unit.short(cost)
    if math.isinf(share):
        return _("{otherwise}, this would cost about {cost}.").format(otherwise=otherwise, cost=amount)
    if share > 0:
        text = _("{otherwise}, this would cost about {cost} ({share} more).")
    else:
        text = _("{otherwise}, this would cost about {cost} ({share} less).")
    return text.format(otherwise=otherwise, cost=amount, share=_whole_percent(share))


def _in_availability(change: float, otherwise: str, texts: tuple[str, str, str]) -> str:
    same, more, less = texts
    text = more if change > 0 else less
    return _(same if abs(change) < LEAST_AVAILABILITY else text).format(otherwise=otherwise, points=_points(change))


def _worth(run: Run, entry: Figures) -> str:
    if entry["ceiling"] is not None:
        return _("Out of reach")
    share = _cost_share(run, entry)
    if share is not None and not math.isinf(share):
        return _sign(share, LEAST_COST_SHARE) + _whole_percent(share)
    change = entry["kept"] if entry["best"] is None else entry["best"]
    if change is None:
        return ""
    return _("{points} points").format(points=_sign(change, LEAST_AVAILABILITY) + _points(change))


def _sign(change: float, least: float) -> str:
    if abs(change) < least:
        return ""
    return "+" if change > 0 else "−"


def _points(change: float) -> str:
    return number(100 * abs(change), 1)


def _whole_percent(share: float) -> str:
    return number(100 * abs(share), 0) + "%"


def _left_out(figures: Figures) -> tuple[list[Statement], list[Statement]]:
    """Rows that were lost, and all else. Of a file that was imported again, only the last time counts."""
    lost = []
    rest = []
    origin = _(ORIGINS["import"])
    for record in {record.path: record for record in records_in(figures["imports"])}.values():
        rows = [each.line for each in record.left_out if each.kind in _LOST_ROWS]
        others = [each.line for each in record.left_out if each.kind not in _LOST_ROWS]
        if rows:
            remark = _("Unless they have been entered since, the plan does not allow for them.")
            lost.append(Statement(_("Rows left out"), f"{record.name}: {' '.join(rows)}", remark, origin, vital=True))
        if others:
            remark = _("The plan rests on what is in the project, not on the file.")
            rest.append(Statement(_("Import"), f"{record.name}: {' '.join(others)}", remark, origin))
    return lost, rest
