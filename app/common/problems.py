"""Faults in what the user gave, worded for the user."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.common.i18n import _, ngettext

LONGEST_QUOTE = 60  # characters of a cell that a message repeats
_FAULTS_SHOWN = 5  # of one kind


@dataclass(frozen=True, slots=True)
class CureStep:
    table: str
    row: dict[str, Any] | None  # as it stood when it was checked; None adds a row
    cells: Mapping[str, Any]  # None blanks one


@dataclass(frozen=True, slots=True)
class Cure:
    """The obvious way to mend a problem. `app.editing.cures` makes one undo step of it."""

    label: str  # for a button, and the same for all problems of a kind
    steps: tuple[CureStep, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """`text` gives the cause and the cure, and `place` says where."""

    text: str
    blocks: bool = True  # False: a warning
    place: str = ""
    table: str | None = None  # with `row_id` and `column`, the cell to go to
    row_id: int | None = None
    column: str | None = None
    kind: str = ""  # problems of one kind are shown as one line
    cure: Cure | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


def grouped(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Like problems together, those that block first."""
    groups: dict[tuple[bool, str], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.blocks, problem.kind or str(problem)), []).append(problem)
    return sorted(groups.values(), key=lambda group: not group[0].blocks)


def summary_lines(problems: Iterable[Problem]) -> list[str]:
    """One line for each kind of warning, and a few for each kind of fault."""
    lines = []
    for group in grouped(problems):
        shown = _FAULTS_SHOWN if group[0].blocks else 1
        lines += [str(problem) for problem in group[:shown]]
        if (more := len(group) - shown) > 0:
            note = ngettext("({count:,} more like it)", "({count:,} more like it in other rows)", more)
            lines[-1] += " " + note.format(count=more)
    return lines


class InputError(Exception):
    """A fault that the user can mend. It is shown without a traceback, and nothing has been changed."""

    def __init__(self, problems: str | Sequence[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(summary_lines(self.problems)) or _("The input cannot be used.")
