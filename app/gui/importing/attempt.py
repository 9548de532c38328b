"""Reading a file with the user's choices so far. It touches no widget, and writes nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from app.importing import saved_mappings
from app.importing.job import prepare, settings_of
from app.importing.mapping.choices import Choices, SheetChoices
from app.importing.mapping.sources import Source, read_source
from app.importing.preview import Preview
from app.projects.project import Project
from solvers.control import Control

_OPENING_SHARE = 0.4  # of the time


@dataclass(frozen=True)
class Attempt:
    source: Source
    recalled: dict[int, SheetChoices]  # by sheet: what was chosen for the last list with the same headings
    preview: Preview


def attempting(
    project: Project, path: Path, opened: Source | None, encoding: str | None, choices: Choices
) -> Callable[[Control], Attempt]:
    """The work for a worker. `opened` is the file's content, where an earlier attempt has read it."""
    known = saved_mappings.remembered()
    tables = project.tables
    settings = settings_of(project)

    def work(control: Control) -> Attempt:
        source = opened or read_source(path, encoding, control.part(0, _OPENING_SHARE))
        recalled = {} if opened else saved_mappings.recall(source, known)
        wanted = replace(choices, by_sheet={**choices.by_sheet, **recalled})
        preview = prepare(source, tables, settings, wanted, control.part(0 if opened else _OPENING_SHARE, 1))
        preview.summary()  # counted here, and not on the window's thread
        return Attempt(source, recalled, preview)

    return work
