"""The records of one sheet on their way into a project, and what there is to say about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from app.common.i18n import N_, _
from app.common.problems import Problem
from app.importing.mapping.layout import Field, Layout
from app.importing.mapping.questions import Alert, Answer, Question, question
from app.tables.rows import Row

Where = Field | str | None  # a column of the file, or the name of the one that it fills


@dataclass(slots=True, eq=False)
class Record:
    row: int  # in the sheet, from 0
    cells: dict[str, Any]  # None where the file has the column and the cell is blank
    demand: dict[int, float] | None = None  # by month, those that had any
    parent: "Record | None" = None  # its assembly, where that is a line of the same list
    currency: str | None = None  # of its unit price, where the file shows one
    later: tuple[str, ...] = ()  # the columns whose cells could not be read, and are left blank

    @property
    def line(self) -> tuple[Any, Any]:
        """The equipment and the LCN."""
        return self.cells.get("equipment"), self.cells.get("lcn")


@dataclass(eq=False)
class Reading:
    """All dicts are by the row of the sheet."""

    layout: Layout
    records: list[Record] = field(default_factory=list)
    refused: dict[int, list[Problem]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # questions, warnings, and faults that are not of one row
    currency: str | None = None  # of all sums but the parts' prices
    skipped: list[int] = field(default_factory=list)  # rows that are totals, titles or notes
    blanked: list[tuple[int, int]] = field(default_factory=list)  # cells that could not be read, and are left blank
    spans: dict[int, int] = field(default_factory=dict)  # months, where a date is a quarter or a year
    meters: dict[int, list[tuple[Field, str]]] = field(default_factory=dict)  # that its figures are counted on
    unplaced: dict[int, tuple[Field, str]] = field(default_factory=dict)  # why its level cannot be read
    can_blank: bool = False  # some refused cell could be left blank for later
    has_marks: bool = False  # some figure has a point or a comma that could be read both ways
    # Set while merging.
    states: dict[int, str] = field(default_factory=dict)  # what the import does with it
    before: dict[int, Row] = field(default_factory=dict)  # the stored row that it changes
    tree: dict[int, int] = field(default_factory=dict)  # its depth; in the order in which a tree is drawn
    left_out: dict[str, list[int]] = field(default_factory=dict)  # rows that block nothing, by the reason
    summed: list[Record] = field(default_factory=list)  # those that were added to another
    gone: list[Row] = field(default_factory=list)  # stored lines that a revised list no longer has
    is_breakdown: bool = False  # the tree was read from something other than LCNs
    is_padded: bool = False  # it was read from LCNs that are padded with zeros
    overlaps: bool = False  # a log covers months that are stored

    @cached_property
    def fields(self) -> dict[str, Field]:
        return self.layout.by_name

    @property
    def accepted(self) -> list[Record]:
        out = {row for rows in self.left_out.values() for row in rows}
        return [record for record in self.records if record.row not in self.refused and record.row not in out]

    def leave_out(self, record: Record, state: str, reason: str) -> None:
        self.states[record.row] = state
        self.left_out.setdefault(reason, []).append(record.row)

    def refuse(self, row: int, where: Where, text: str, /, **values: object) -> None:
        """`text` is untranslated, here and below."""
        self.refuse_as(row, where, _(text).format(**values), text)

    def refuse_as(self, row: int, where: Where, text: str, kind: str) -> None:
        self.refused.setdefault(row, []).append(self._problem(Problem, row, where, text, kind, blocks=True))

    def refuse_blank(self, row: int, where: Where, name: str) -> None:
        """For want of this column of the table."""
        text = N_("“{name}” is blank, and the row cannot be placed without it. Fill it in.")
        self.refuse(row, where, text, name=self.layout.table.by_name[name].title)

    def warn(self, row: int | None, where: Where, text: str, /, **values: object) -> None:
        self.problems.append(self._problem(Problem, row, where, _(text).format(**values), text, blocks=False))

    def alert(self, row: int | None, where: Where, text: str, /, **values: object) -> None:
        """A warning about something that changes the plan."""
        self.alert_as(row, where, _(text).format(**values), text)

    def alert_as(self, row: int | None, where: Where, text: str, kind: str) -> None:
        self.problems.append(self._problem(Alert, row, where, text, kind, blocks=False))

    def stop(self, row: int | None, where: Where, text: str, /, **values: object) -> None:
        """A fault that leaving rows out does not mend."""
        self.problems.append(self._problem(Problem, row, where, _(text).format(**values), text, blocks=True))

    def ask(
        self, row: int | None, where: Where, prompt: str, answers: Sequence[Answer], kind: str = "", blocks: bool = True
    ) -> None:
        """`prompt` is translated."""
        asked = question(prompt, answers, self.layout.place(row, self._field(where)), blocks=blocks)
        self.problems.append(replace(asked, kind=kind))

    def has_question(self, kind: str) -> bool:
        return any(isinstance(problem, Question) and problem.kind == kind for problem in self.problems)

    def _field(self, where: Where) -> Field | None:
        return self.fields.get(where) if isinstance(where, str) else where

    def _problem(
        self, form: type[Problem], row: int | None, where: Where, text: str, kind: str, *, blocks: bool
    ) -> Problem:
        each = self._field(where)
        column = self.layout.fields[each.index].target if each else None
        group = f"{self.layout.sheet.title}.{column if blocks else ''}.{kind}"
        return form(text, blocks, self.layout.place(row, each), column=column, kind=group)
