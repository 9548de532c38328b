"""From the tables to streams of demand. It needs only the history, the parts, and how much the fleet ran."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.checks.cells import Problems, check_cells, check_loops
from app.checks.part_tree import PartReader, check_tree
from app.checks.prices import read_prices
from app.checks.schedules import interval_column
from app.checks.structure import site_parents
from app.common.i18n import N_, _
from app.common.problems import InputError, Problem
from app.demand.log import Logged, monthly_hours, read_log, running_fleet, without_scheduled
from app.demand.span import history_span
from app.tables.rows import Row, Tables
from app.tables.schema import RATE_COLUMNS
from solvers.control import Control
from solvers.demand import History
from solvers.fleet import Fleet, Floats, Part, top_down
from solvers.scheduled_removals import overhauls, replacements

# Faults elsewhere, such as a missing price or repair time, do not bear on a rate.
_READ = {
    "equipment": ("code", "hours_per_year", "rate_cv"),
    "sites": ("code", "parent", "count"),
    "deployments": ("equipment", "site", "month", "systems", "usage_percent"),
    "usage": ("equipment", "month", "hours_per_year"),
    "meters": ("equipment", "meter", "per_year"),
    "parts": (
        *("equipment", "lcn", "parent_lcn", "quantity", "demand_vmr", "rate_cv", *RATE_COLUMNS),
        *("duty", "needed", "standby", "lru", "replace_every", "replace_every_months"),
    ),
    "history": ("equipment", "lcn", "month", "quantity", "months"),
}
_TOO_MANY_TO_MISS = 5.0  # units


@dataclass(frozen=True)
class Stream:
    """The demand of one line, or of lines with one NSN whose demand was booked under only some of them."""

    lines: tuple[int, ...]
    shares: tuple[float, ...]  # of the stream's rate


@dataclass(frozen=True, eq=False)
class Streams:
    """`history` is in operating hours of one system, from `first_month` on."""

    tables: Tables
    reader: PartReader
    parts: tuple[Part, ...]  # as listed: an XA line has its own rate
    streams: tuple[Stream, ...]
    history: History
    first_month: int
    warnings: tuple[Problem, ...]


def read_streams(tables: Tables, months: int | None, control: Control, *, listed_only: bool = False) -> Streams:
    """Only the first `months` decide which lines take part, though `history` has all the months."""
    found = Problems(tables)
    reader = _checked_reader(found, control.part(0, 0.6))
    listed = reader.as_listed()
    parts = tuple(listed[at] for at in sorted(listed))
    span = history_span(tables)
    if months is not None and not 1 <= months <= len(span):
        text = _("The history has {count:,} months. Choose from 1 to that many.")
        raise InputError(text.format(count=len(span)))
    fleet = running_fleet(tables)
    hours = monthly_hours(fleet, span)
    demand = read_log(found, parts, hours, span.start, control)
    control.report(0.8)
    scheduled = _scheduled(reader, fleet, span)
    reach = _reach(parts, scheduled, demand, hours, months)
    streams = []
    logs = []
    exposures = []
    rows = tables["parts"]
    for stream in _streams(rows, parts, demand, listed_only):
        control.check()
        own_hours = hours[parts[stream.lines[0]].equipment]
        exposure = own_hours * np.dot(stream.shares, reach[list(stream.lines)])
        expected = sum(parts[at].rate for at in stream.lines) * exposure[:months].sum()
        logged = _failures(found, stream, demand, scheduled, own_hours, months)
        if logged is None:
            continue
        stated = all(any(name in rows[at] for name in RATE_COLUMNS) or at in scheduled for at in stream.lines)
        if stated and not expected and not logged.units[:months].any():
            continue  # a rate of 0 that the history bears out
        if stream.lines[0] not in demand and expected > _TOO_MANY_TO_MISS:
            text = N_(
                "This part is not in the history, though about {units:,.0f} were to be expected, so its rate is left "
                "as it is. If there really was no demand, add a history row with quantity 0."
            )
            found.warn("parts", rows[stream.lines[0]], "lcn", text, units=expected)
        elif exposure[:months].any():
            streams.append(stream)
            logs.append(logged)
            exposures.append(exposure)
    if not streams and hours[:, :months].any():
        text = _("The history shows no demand that a rate could be learned from. Enter or import more of it.")
        raise InputError([Problem(text, table="history")])
    if not streams:
        text = _("No system ran in the months of the history. Check the deployments, the usage and the months.")
        raise InputError([Problem(text, table="deployments")])
    history = _history(tables, parts, streams, logs, np.array(exposures))
    return Streams(tables, reader, parts, tuple(streams), history, span.start, tuple(found.problems))


def _checked_reader(found: Problems, control: Control) -> PartReader:
    tables = found.tables
    if not tables["history"]:
        text = _("There is no demand history yet. Enter or import the units demanded of each part, month by month.")
        raise InputError([Problem(text, table="history")])
    everything = Problems(tables)
    for done, name in enumerate(_READ):
        control.report(done / len(_READ))
        check_cells(name, everything)
    control.check()
    suppliers = site_parents(tables["sites"])  # the counts of sites multiply down their tree
    check_loops("sites", "parent", suppliers, top_down(suppliers), everything)
    parents = check_tree(everything)
    control.report(1)
    faults = [each for each in everything.problems if each.blocks and each.column in _READ.get(each.table or "", ())]
    if not any(row.get("systems") for row in tables["deployments"]):
        found.fault("deployments", None, None, N_("No system is fielded yet. Say how many each site operates."))
    if faults or found.blocked:
        raise InputError([*faults, *found.problems])
    reader = PartReader(parents, everything)
    if faults := [each for each in everything.problems if each.blocks and each.column == "meter"]:
        raise InputError(faults)
    return reader


def _scheduled(reader: PartReader, fleet: Fleet, span: range) -> dict[int, Floats]:
    """By line: the units that its schedule takes in each month of the history."""
    if not any(interval_column(row) for row in reader.lines.rows):
        return {}
    parts = reader.read()
    units = {}
    for at, part in enumerate(parts):
        if part.overhaul:
            units[at] = part.installed * overhauls(fleet, part.equipment, part.overhaul, 0, span.stop)[span.start :]
    for line in reader.scheduled:
        part = parts[line.part]
        units[line.part] = part.installed * replacements(fleet, part.equipment, line.schedule, span.stop)[span.start :]
    return units


def _failures(
    found: Problems,
    stream: Stream,
    demand: dict[int, Logged],
    scheduled: dict[int, Floats],
    hours: Floats,
    months: int | None,
) -> Logged | None:
    """A stream's demand, less what was scheduled. None where that cannot be told."""
    logs = [demand[at] for at in stream.lines if at in demand]
    logged = Logged(np.zeros(len(hours)), np.zeros(len(hours), bool))
    for each in logs:
        logged = Logged(logged.units + each.units, logged.spread | each.spread)
    planned = sum((scheduled[at] for at in stream.lines if at in scheduled), np.zeros(len(hours)))
    if not planned.any():
        return logged
    failures = without_scheduled(logged, planned, hours, months)
    text = N_("About {units:,.0f} units of its demand were scheduled, and are not counted as failures.")
    if failures is None:
        text = N_(
            "Its schedule asks for about {units:,.0f} units, and the history has fewer, so its rate is left as it is. "
            "The history should hold all issues, scheduled ones too."
        )
    row = found.tables["parts"][next(at for at in stream.lines if at in scheduled)]
    if units := planned[:months].sum():
        found.warn("parts", row, interval_column(row), text, units=units)
    return failures


def _reach(
    parts: tuple[Part, ...], scheduled: dict[int, Floats], demand: dict[int, Logged], hours: Floats, months: int | None
) -> Floats:
    """Demands for each failure of a part. A child is asked for when its parent is repaired, or overhauled."""
    reach = np.ones(len(parts))
    for at in top_down([part.parent for part in parts]):
        above = parts[at].parent
        if above < 0:
            continue
        parent = parts[above]
        reach[at] = reach[above] * (min(sum(parent.mtd), 1.0) or 1.0)
        if above in scheduled and any(parent.mtd):
            overhauled = scheduled[above][:months].sum()
            failed = demand[above].units[:months].sum() - overhauled if above in demand else 0.0
            if failed < _TOO_MANY_TO_MISS:
                failed = parent.rate * hours[parent.equipment, :months].sum()
            reach[at] *= 1 + overhauled / failed if failed else 1.0
    return reach


def _streams(rows: tuple[Row, ...], parts: tuple[Part, ...], demand: dict[int, Logged], listed: bool) -> list[Stream]:
    """A line with no rows had no demand, unless the history leaves out its whole equipment, or all of its children."""
    recorded = {(parts[at].equipment, parts[at].parent < 0) for at in demand}
    assemblies = {(row["equipment"], row.get("parent_lcn")) for row in rows}
    pools: dict[tuple[int, int], list[int]] = {}
    for at, (row, part) in enumerate(zip(rows, parts, strict=True)):
        assembly = (row["equipment"], row["lcn"]) in assemblies
        summed = assembly and not any(name in row for name in RATE_COLUMNS)
        implied = part.stocked and not summed and (part.equipment, part.parent < 0) in recorded
        if part.installed > 0 and (part.stocked or not assembly) and (at in demand or implied):
            pools.setdefault((part.equipment, part.item), []).append(at)
    streams = []
    for lines in pools.values():
        if all(at in demand for at in lines):
            streams += [Stream((at,), (1.0,)) for at in lines]
        elif not listed or any(at in demand for at in lines):
            lines.sort(key=lambda at: at not in demand)
            rated = all(parts[at].rate for at in lines)
            weights = [parts[at].rate if rated else parts[at].installed for at in lines]
            streams.append(Stream(tuple(lines), tuple(weight / sum(weights) for weight in weights)))
    return sorted(streams, key=lambda stream: stream.lines[0])


def _history(
    tables: Tables, parts: tuple[Part, ...], streams: list[Stream], logs: list[Logged], exposure: Floats
) -> History:
    rows = tables["parts"]
    prices = read_prices([part.stocked for part in parts], Problems(tables))
    amounts = [price.amount if price else np.nan for price in prices]

    def highest(value: Callable[[int], float]) -> Floats:
        return np.array([np.fmax.reduce([value(at) for at in stream.lines]) for stream in streams], np.float64)

    rates = ([parts[at].rate for at in stream.lines] for stream in streams)
    return History(
        demand=np.array([each.units for each in logs]),
        exposure=exposure,
        price=highest(amounts.__getitem__),
        predicted=np.array([sum(own) if all(own) else np.nan for own in rates], np.float64),
        predicted_cv=highest(lambda at: parts[at].rate_cv),
        predicted_vmr=highest(lambda at: rows[at].get("demand_vmr", np.nan)),
        spread=np.array([each.spread for each in logs]),
    )
