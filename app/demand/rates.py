"""Learned rates, and the one change that puts them in the part list. `learn` may run on a worker."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from app.checks.cells import Problems
from app.checks.part_tree import PartReader, parent_positions
from app.common.formatting import to_figures
from app.common.i18n import _
from app.common.problems import Problem
from app.demand.predictions import SETTING, Memory, as_predicted, remembering
from app.demand.store import store_of
from app.demand.streams import Streams, read_streams
from app.projects.project import Project
from app.runs.learned import SURPRISE
from app.tables.rows import Change, Row, Tables, updating
from app.tables.schema import PARTS, PER_MILLION
from solvers.control import Control
from solvers.demand import compare, estimate
from solvers.demand.forecast import surprise_of
from solvers.fleet import top_down

_RATE_FIGURES = 5  # that are written to the part list
_SPREAD_FIGURES = 3  # of the lumpiness and the uncertainty
_SAME_RATE = 1e-3  # a share: more than the rounding of the cells


@dataclass(frozen=True, slots=True)
class Learned:
    """One line of the part list. Rates are failures of one installed unit in a million hours that it runs."""

    line: int
    row: Row
    units: float  # seen in the history
    expected: float | None  # by the predicted rate
    predicted: float | None
    observed: float
    low: float  # the 95% interval of `observed`
    high: float
    differs: int  # 1 or -1 where the observed rate is really higher or lower
    rate: float
    demand_vmr: float
    rate_cv: float
    of_system: float  # `rate`, as the failures of all its units in one operating hour of a system
    per_unit: float  # `rate`, in a million hours of the system, whatever the part's duty
    applied: bool  # the part list holds these figures


@dataclass(frozen=True, eq=False)
class Learning:
    tables: Tables
    lines: tuple[Learned, ...]
    months: int
    half_life: int | None
    warnings: tuple[Problem, ...]
    read: Streams
    reader: PartReader  # of `tables` as they stand


def learn(
    tables: Tables,
    memory: Memory | None = None,
    months: int | None = None,
    *,
    listed_only: bool = False,
    control: Control | None = None,
) -> Learning:
    """From the first `months` of the history, or all. Raises InputError."""
    control = control or Control()
    read = read_streams(as_predicted(tables, memory or {}), months, control.part(0, 0.6), listed_only=listed_only)
    control.report(0.6)
    history = read.history.months(0, months)
    fitted = estimate(history)
    control.report(0.7)
    comparison = compare(history, fitted.vmr)
    reader = PartReader(parent_positions(tables["parts"]), Problems(tables)) if memory else read.reader
    lines = []
    control.report(0.8)
    rates = _line_rates(read, fitted.rate.tolist())
    for index, stream in enumerate(read.streams):
        control.check()
        predicted = float(history.predicted[index])
        vmr = _limited("demand_vmr", fitted.vmr[index])
        cv = _limited("rate_cv", fitted.cv[index])
        for at, share in zip(stream.lines, stream.shares, strict=True):
            row = tables["parts"][at]
            per_unit = 1e6 / read.parts[at].installed
            each = reader.rates.cell(at, PER_MILLION, 1.0) or per_unit
            same_rate = math.isclose(reader.rates.of_line[at], rates[at], rel_tol=_SAME_RATE)
            line = Learned(
                line=at,
                row=row,
                units=share * float(history.units[index]),
                expected=share * predicted * float(history.total_exposure[index]) if predicted > 0 else None,
                predicted=share * each * predicted if predicted > 0 else None,
                observed=share * each * float(history.observed[index]),
                low=share * each * float(comparison.low[index]),
                high=share * each * float(comparison.high[index]),
                differs=int(comparison.differs[index]),
                rate=each * rates[at],
                demand_vmr=vmr,
                rate_cv=cv,
                of_system=rates[at],
                per_unit=per_unit * rates[at],
                applied=same_rate and (row.get("demand_vmr"), row.get("rate_cv")) == (vmr, cv),
            )
            lines.append(line)
    lines.sort(key=lambda each: each.line)
    return Learning(tables, tuple(lines), history.demand.shape[1], fitted.half_life, read.warnings, read, reader)


def measure_surprise(learning: Learning, control: Control) -> float | None:
    """It buys a few trial plans. None where the history is too short or too coarse."""
    history = learning.read.history.months(0, learning.months)
    return surprise_of(store_of(learning.read, needs_prices=False), history, control)


def change_for(learning: Learning, chosen: Iterable[Learned]) -> Change:
    rows = learning.tables["parts"]
    waiting = {each.line: each for each in chosen if not each.applied}
    given = _with_assemblies(learning.reader, {at: each.of_system for at, each in waiting.items()})
    edits = []
    for at, exact in sorted(learning.reader.rates.cells_for(given).items()):
        cells = {name: value and to_figures(value, _RATE_FIGURES) for name, value in exact.items()}
        if at in waiting:
            cells |= {"demand_vmr": waiting[at].demand_vmr, "rate_cv": waiting[at].rate_cv}
        edit = updating("parts", rows[at], cells)
        if edit.after != edit.before:
            edits.append(edit)
    return Change(_("Apply learned rates"), tuple(edits))


def apply_change(project: Project, change: Change, surprise: float | None = None) -> None:
    """The notes come first: without the change they do no harm."""
    if change.edits or surprise is not None:
        project.set_setting(SURPRISE, surprise)
    if change.edits:
        project.set_setting(SETTING, remembering(project.setting(SETTING, {}), change))
        project.apply(change)


def _with_assemblies(reader: PartReader, rates: dict[int, float]) -> dict[int, float]:
    """An assembly is raised to the sum of its children, or a calculation would cut them again."""
    lines = reader.lines
    given = dict(rates)
    below = [0.0] * (len(lines.rows) + 1)
    touched = set()  # assemblies with a changed rate inside
    for at in reversed(lines.order):
        stated = lines.states_rate(at)
        if stated and at in touched and at not in given and below[at] > reader.rates.of_line[at]:
            given[at] = below[at]
        if not lines.in_place[at]:
            below[lines.parents[at]] += given.get(at, reader.rates.of_line[at] if stated else below[at])
            if at in given or (at in touched and not stated):
                touched.add(lines.parents[at])
    return given


def _line_rates(read: Streams, rates: list[float]) -> dict[int, float]:
    """Per operating hour of a system. Children are held to what their assembly was seen to need."""
    own = {
        at: rate * share
        for stream, rate in zip(read.streams, rates, strict=True)
        for at, share in zip(stream.lines, stream.shares, strict=True)
    }
    below = [0.0] * (len(read.parts) + 1)
    for at, part in enumerate(read.parts):
        below[part.parent] += own.get(at, part.rate)
    for at in top_down([part.parent for part in read.parts]):
        parent = read.parts[at].parent
        if at in own and parent in own:
            own[at] *= min(own[parent] / below[parent], 1.0)
    return own


def _limited(column: str, value: float) -> float:
    return min(to_figures(value, _SPREAD_FIGURES), PARTS.by_name[column].maximum)
