"""The choices that a user made for a list, kept for the next list with the same headings."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.common import preferences
from app.importing.mapping.choices import SheetChoices
from app.importing.mapping.questions import LASTING_TOPICS
from app.importing.mapping.signatures import signature, signature_of
from app.importing.mapping.sources import Source
from app.importing.preview import Preview
from app.importing.provenance import ImportRecord
from app.sheets.sheet import SPARE_ROWS
from app.tables.schema import TABLES

_NAME = "import_mappings"
_MOST = 100


def remembered() -> dict[str, Any]:
    return dict(preferences.get(_NAME, {}))


def remember(preview: Preview) -> None:
    known = remembered()
    for reading in preview.readings.values():
        layout = reading.layout
        own = layout.choices
        answers = {topic: value for topic, value in own.answers.items() if topic in LASTING_TOPICS}
        known.pop(signature_of(layout), None)
        if own.table or own.mapping or own.units or answers or own.header_row is not None:
            entry = {"mapping": dict(own.mapping), "units": dict(own.units), "answers": answers}
            known[signature_of(layout)] = {"table": layout.table.name, **entry}
    preferences.put(_NAME, dict(list(known.items())[-_MOST:]))


def recall(source: Source, known: Mapping[str, Any]) -> dict[int, SheetChoices]:
    """By the sheet's position. Values for missing columns are not kept: they belong to one list."""
    found = {}
    for at, row, entry in _entries(source, known):
        if isinstance(entry, dict) and entry.get("table") in TABLES:
            stored = entry.get("answers")
            answers = stored if isinstance(stored, dict) else {}
            found[at] = SheetChoices(
                entry["table"],
                row,
                _by_position(entry, "mapping"),
                _by_position(entry, "units"),
                answers={str(topic): str(value) for topic, value in answers.items()},
            )
    return found


def answered_before(source: Source, imports: list[ImportRecord]) -> dict[int, Mapping[str, str]]:
    """By the sheet's position: what this project was told about lists with the same headings."""
    known = {mark: answers for record in imports for mark, answers in record.answers.items()}
    return {at: answers for at, _row, answers in _entries(source, known)}


def _entries(source: Source, known: Mapping[str, Any]) -> Iterator[tuple[int, int, Any]]:
    """For each sheet with known headings: its position, their row, and what is known."""
    if not known:
        return
    for at, sheet in enumerate(source.sheets):
        for row, cells in enumerate(sheet.rows[:SPARE_ROWS]):
            if any(cells) and (mark := signature(cells)) in known:
                yield at, row, known[mark]
                break


def _by_position(entry: Mapping[str, Any], name: str) -> dict[str | int, str]:
    stored = entry.get(name)
    return {int(at): str(value) for at, value in stored.items() if at.isdecimal()} if isinstance(stored, dict) else {}
