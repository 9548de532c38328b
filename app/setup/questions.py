"""A step of the set-up, its questions, and their answers. Texts are translated."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from app.common.calendar import Calendar
from app.common.i18n import N_, _
from app.setup.draft import Draft
from app.tables.columns import Column
from app.tables.rows import Row
from app.tables.schema import TABLES
from app.tables.values import parse_value

_UNIT_NAMES = {
    "O": N_("Operating unit"),
    "F": N_("Direct support unit"),
    "H": N_("General support unit"),
    "D": N_("Maintenance depot"),
}


@dataclass(frozen=True)
class Answer:
    value: Any = None
    is_typical: bool = False  # the value on offer was left as it stood
    clears: bool = False  # the user emptied a cell that held something


Answers = Mapping[str, Answer]


@dataclass(frozen=True)
class Question:
    key: str
    label: str
    column: Column  # its kind, range and choices
    offer: Any = None  # what the field starts with
    is_typical: bool = True  # False where the offer is no guess, such as a cell's present text
    needed: bool = True
    unit: str = ""
    hint: str = ""
    heading: str = ""  # it begins a group
    only_if: tuple[str, Any] | None = None  # another question's key, and its answer
    table: str = ""  # with `row_ids`, where the answer goes, in `column`
    row_ids: tuple[int, ...] = ()

    @property
    def offered(self) -> Answer:
        return Answer(self.offer, self.is_typical and self.offer is not None)

    def read(self, text: str, calendar: Calendar) -> Any:
        """Raises ValueError, with a text for the user."""
        month = calendar.parse(text) if self.column.dated else None
        value = parse_value(self.column, text if month is None else month)
        if value is None and self.needed:
            raise ValueError(_("This is needed. Enter a value, such as {example}.").format(example=self.column.example))
        return value


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    questions: tuple[Question, ...]
    # Does what is more than filling cells. Raises InputError where the answers do not fit together.
    finish: Callable[[Draft, Answers], Draft] = lambda draft, _answers: draft
    summary: Callable[[Answers], str] = lambda _answers: ""  # what the answers come to, shown as they are typed
    prepare: Callable[[Draft], Draft] = lambda draft: draft  # adds the rows that the answers fill
    notes: tuple[str, ...] = ()
    verb: str = ""  # on the last step's button

    def offered(self) -> dict[str, Answer]:
        """The answers of a user who only presses Next."""
        return {question.key: question.offered for question in self.questions}

    def take(self, draft: Draft, answers: Answers) -> Draft:
        draft = self.prepare(draft)
        for question in self.questions:
            answer = answers.get(question.key, Answer())
            if question.row_ids and (answer.value is not None or answer.clears):
                name = question.column.name
                draft = draft.filled(question.table, question.row_ids, name, answer.value, is_typical=answer.is_typical)
        return self.finish(draft, answers)


def for_cells(table: str, column: str, rows: Iterable[Row], label: str, offer: Any, **more: Any) -> Question:
    """A question whose answer goes into one column of these rows."""
    declared = TABLES[table].by_name[column]
    row_ids = tuple(row["id"] for row in rows)
    more = {"unit": _(declared.unit) if declared.unit else "", **more}
    return Question(f"{column} {row_ids[0]}", label, declared, offer, table=table, row_ids=row_ids, **more)


def headed(questions: list[Question], heading: str) -> list[Question]:
    return [replace(question, heading="" if at else heading) for at, question in enumerate(questions)]


def naming(draft: Draft, equipment: Row, label: str) -> str:
    """The label, with the equipment where the project has several."""
    if len(draft.tables["equipment"]) < 2:
        return label
    return f"{equipment.get('name') or equipment.get('code', '')}: {label}"


def unit_name(draft: Draft, echelon: str) -> str:
    """What a site of this echelon is called."""
    return _(_UNIT_NAMES[echelon]) if echelon in _UNIT_NAMES else echelon_name(draft, echelon)


def echelon_name(draft: Draft, code: str) -> str:
    return str(next(row.get("name", code) for row in draft.tables["echelons"] if row.get("code") == code))
