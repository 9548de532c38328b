"""Each line's failure rate, from whichever column states it, made to agree with those above and below it.

Rates here are per operating hour of one system, all installed units together.
"""

from collections.abc import Mapping

from app.checks.cells import Problems
from app.checks.lines import Lines
from app.checks.meters import Meters
from app.common.formatting import number
from app.common.i18n import N_
from app.tables.schema import PER_MILLION, RATE_COLUMNS

_ROUNDING = 1.001  # children may exceed their assembly by this without a word: MTBFs come rounded
_DISAGREEMENT = 1.02  # two rates on one line may differ by this
_INTERVALS = ("mtbf_hours", "mubf")  # these columns fall as the rate rises


class Rates:
    """`of_line` counts the failures of a line's children, but not of those that are replaced on the system."""

    def __init__(self, lines: Lines, found: Problems) -> None:
        self._lines = lines
        self._found = found
        self.meters = Meters(found)
        self.of_line = [0.0] * len(lines.rows)
        self.stated = [0.0] * len(lines.rows)  # by the line's own cell, before anything is cut or taken off
        # By assembly, with a last entry for the top level.
        self._inside = [0.0] * (len(lines.rows) + 1)  # failures of children that take the assembly out
        self._in_place = [0.0] * (len(lines.rows) + 1)  # failures below it that do not
        self._read()

    def rate_of(self, line: int, column: str, value: float) -> float:
        """What this figure, in this column of the line, states."""
        scale = self._scale(line, column)
        if column in _INTERVALS:
            return scale / value if value > 0 else 0.0
        return scale * value / 1e6 if column == PER_MILLION else scale * value

    def cell(self, line: int, column: str, rate: float) -> float | None:
        """The reverse of `rate_of`; None where the column cannot state that rate."""
        scale = self._scale(line, column)
        if not scale or (column in _INTERVALS and not rate):
            return None
        if column in _INTERVALS:
            return scale / rate
        return rate / scale * 1e6 if column == PER_MILLION else rate / scale

    def cells_for(self, given: Mapping[int, float]) -> dict[int, dict[str, float | None]]:
        """By line, the cells that give it a new `of_line`, in the columns that it already uses where they can.

        A roll-up above a line that is replaced on the system is rewritten too, so that its own rate stays.
        """
        lines = self._lines
        inside = [0.0] * len(self._inside)
        in_place = [0.0] * len(self._in_place)
        cells = {}
        for at in reversed(lines.order):
            stated = lines.states_rate(at)
            rate = given.get(at, self.of_line[at] if stated else inside[at])
            moved = (inside[at], in_place[at]) != (self._inside[at], self._in_place[at])
            if at in given or (stated and moved and (in_place[at] or self._in_place[at])):
                covers = rate * _ROUNDING >= inside[at]
                cells[at] = self._stating(at, rate + in_place[at] if covers else rate)
            self._pass_up(at, rate, inside, in_place)
        return cells

    def _stating(self, line: int, rate: float) -> dict[str, float | None]:
        blank: dict[str, float | None] = dict.fromkeys(RATE_COLUMNS)
        used = [name for name in RATE_COLUMNS if name in self._lines.rows[line]]
        for columns in (used, [PER_MILLION], ["failure_factor"]):
            cells = {name: self.cell(line, name, rate) for name in columns}
            if cells and None not in cells.values():
                return blank | cells
        return blank | {PER_MILLION: 0.0}

    def _scale(self, line: int, column: str) -> float:
        row = self._lines.rows[line]
        duty = row.get("duty", 100.0) / 100
        if column == "failure_factor":  # a count of failures, however many units run
            hours = self.meters.yearly_hours(row)
            return duty / 100 / hours if hours else 0.0
        running = self._lines.running[line] * duty
        return running * self.meters.use_per_hour(row) if column == "mubf" else running

    def _read(self) -> None:
        lines = self._lines
        told = len(self._found.problems)
        summed = set()  # assemblies with a part below them that has a rate, or is asked for one
        for at in reversed(lines.order):
            stated = self._stated(at)
            if stated is None and lines.stocked[at] and at not in summed:
                self._ask_for_rate(at)
            if stated is not None or lines.stocked[at] or at in summed:
                summed.add(lines.parents[at])
            self.of_line[at] = self._sum_of_children(at) if stated is None else self._own_share(at, stated)
            self._pass_up(at, self.of_line[at], self._inside, self._in_place)
        self._found.problems[told:] = sorted(self._found.problems[told:], key=lambda problem: problem.row_id or 0)
        for at in lines.order:
            parent = lines.parents[at]
            if parent >= 0 and not lines.in_place[at] and self._inside[parent] > self.of_line[parent] >= 0:
                self.of_line[at] *= self.of_line[parent] / self._inside[parent]

    def _pass_up(self, at: int, rate: float, inside: list[float], in_place: list[float]) -> None:
        parent = self._lines.parents[at]
        (in_place if self._lines.in_place[at] else inside)[parent] += rate
        in_place[parent] += in_place[at]

    def _sum_of_children(self, at: int) -> float:
        if self._in_place[at] and not self._inside[at] and self._lines.stocked[at]:
            text = N_(
                "All its children are replaced on the system, so with a blank rate this assembly never fails. "
                "Enter its own rate."
            )
            self._found.warn("parts", self._lines.rows[at], "mtbf_hours", text)
        return self._inside[at]

    def _own_share(self, at: int, stated: float) -> float:
        """A rate that covers all that lies below it is a roll-up, and loses what is replaced on the system."""
        inside = self._inside[at]
        in_place = self._in_place[at]
        if in_place and stated * _ROUNDING >= inside + in_place:
            return max(stated - in_place, inside)
        row = self._lines.rows[at]
        if inside > stated * _ROUNDING >= 0:
            text = N_(
                "Its children together fail more often than it does, so their rates are cut to {share}%. "
                "Correct the rates, or leave this one blank to take their sum."
            )
            self._found.warn("parts", row, rate_column(row), text, share=number(100 * stated / inside, 1))
        elif stated > in_place > 0:
            text = N_(
                "This rate is below the sum of all its children, so it counts as leaving out those that are replaced "
                "on the system. If it includes them, correct it, or leave it blank to take the others' sum."
            )
            self._found.warn("parts", row, rate_column(row), text)
        return stated

    def _ask_for_rate(self, at: int) -> None:
        row = self._lines.rows[at]
        if "replace_every" in row or "replace_every_months" in row:
            text = N_("There is no failure rate, so only scheduled replacement is counted. Enter one if it can fail.")
            self._found.warn("parts", row, "mtbf_hours", text)
            return
        text = N_("There is no failure rate. Enter an MTBF, a failure rate or a failure factor.")
        if self._found.tables.get("history"):
            text = N_("There is no failure rate. Enter one, or learn it from the demand history.")
        self._found.fault("parts", row, "mtbf_hours", text)

    def _stated(self, at: int) -> float | None:
        row = self._lines.rows[at]
        given = [name for name in RATE_COLUMNS if name in row]
        if not given or at in self._lines.whole_systems:
            return None
        if row.get("failure_factor") and self.meters.yearly_hours(row) == 0:
            text = N_("A failure factor needs the equipment's usage, which is 0. Enter its usual hours a year.")
            self._found.fault("parts", row, "failure_factor", text)
        rates = [self.rate_of(at, name, row[name]) for name in given]
        if len(rates) > 1 and max(rates) > min(rates) * _DISAGREEMENT:
            text = N_("This part has two failure rates that disagree. Keep one, and clear the other.")
            self._found.fault("parts", row, given[-1], text)
        self.stated[at] = rates[0]
        return rates[0]


def rate_column(row: Mapping[str, object]) -> str:
    """The one that the row uses, or else the usual one."""
    for name in RATE_COLUMNS:
        if name in row:
            return name
    return RATE_COLUMNS[0]
