"""A whole import: prepared apart from the project, shown, and then made as one change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from app.common import calendar
from app.common.i18n import _
from app.common.problems import InputError, Problem
from app.importing import provenance
from app.importing.mapping.assignment import assign, is_settings
from app.importing.mapping.choices import NOT_USED, Choices
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import DEMAND
from app.importing.mapping.meanings import lay_out
from app.importing.mapping.sources import Source
from app.importing.mapping.vocabulary import Vocabulary, key
from app.importing.merging import fielding, history, references, standard_rows, steps, unfinished
from app.importing.merging.by_key import REFUSED
from app.importing.merging.draft import StagedTables
from app.importing.merging.prices import Currencies
from app.importing.parsing.reading import read_records
from app.importing.parsing.records import Reading
from app.importing.preview import Preview
from app.sheets.sheet import cell_name
from app.tables.rows import Change, Tables
from app.tables.schema import TABLES
from solvers.control import Control

if TYPE_CHECKING:
    from app.projects.project import Project

_SETTINGS = ("currency", calendar.HISTORY_START, calendar.SETTING, provenance.SETTING)
# Each table after those that its rows refer to.
_ORDER = list(dict.fromkeys(["currencies", "resources", "equipment", "echelons", "sites", "deployments", *TABLES]))
_READING_SHARE = 0.7  # of a sheet's time; merging takes the rest
_MOST_LISTED = 40  # headings in a message


def settings_of(project: "Project") -> dict[str, Any]:
    return {name: value for name in _SETTINGS if (value := project.setting(name)) is not None}


def prepare(
    source: Source, tables: Tables, settings: Mapping[str, Any], choices: Choices, control: Control | None = None
) -> Preview:
    """Touches no project, and so can run on any thread."""
    control = control or Control()
    draft = StagedTables(tables, settings)
    assignment = assign(source, tables, choices)
    preview = Preview(source, tables, problems=assignment.problems, unread=assignment.left_out)
    wanted = set(assignment.tables.values())
    if choices.replace:
        for name in wanted:
            draft.remove(name, draft.tables[name])
    if wanted.issuperset(standard_rows.SMR_TABLES):
        standard_rows.clear_standard_smr_rules(draft)
    noted = _noted(source)
    chosen_date = choices.common.answers.get("first-fielding")
    preview.problems += fielding.take_noted_calendar(noted, draft, chosen_date, source.path.name)
    currencies = Currencies(draft, choices.currency, [noted.get("currency", "")])

    def read(at: int, step: Control) -> Reading:
        layout = lay_out(source.sheets[at], Vocabulary(assignment.tables[at], draft.tables), choices.of_sheet(at))
        return read_records(layout, choices, step)

    # Their dates may set first fielding, which the dates of all other tables count from.
    early = {at: read(at, control.part(0, 0)) for at, name in assignment.tables.items() if name == "deployments"}
    fielding.set_first_fielding(list(early.values()), draft)
    order = sorted(assignment.tables, key=lambda at: _ORDER.index(assignment.tables[at]))
    empty_history = choices.replace and "history" not in wanted
    for done, at in enumerate(order):
        step = control.part(done / len(order), (done + 1) / len(order))
        reading = preview.readings[at] = early.get(at) or read(at, step.part(0, _READING_SHARE))
        if at in assignment.doubts:
            reading.problems.insert(0, assignment.doubts[at])
        if empty_history and reading.layout.periods:
            draft.remove("history", draft.tables["history"])
            empty_history = False
        set_aside = unfinished.set_aside(reading)
        if reading.records:
            steps.take(reading, draft, choices, currencies)
        unfinished.take(reading, set_aside, draft)
        reading.states.update(dict.fromkeys(reading.refused, REFUSED))
        preview.problems += reading.problems
        step.report(1)
    references.add_equipment(draft, choices.equipment)
    if "history" in wanted:
        history.take_noted_start(noted.get(calendar.HISTORY_START), draft)
    preview.problems += [*_unheeded(preview, choices), *currencies.settle()]
    preview.problems += [*_strays(source), *_emptiness(source, preview, choices)]
    preview.tables = draft.tables
    preview.settings = draft.settings
    preview.calendar = fielding.calendar_of(draft)
    preview.change = Change(_("Import {name}").format(name=source.path.resolve().name), draft.edits())
    return preview


def settings_after(preview: Preview, stored: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that the import sets, with the record of itself."""
    if not (preview.change.edits or preview.settings):
        return {}
    return preview.settings | {provenance.SETTING: [*stored.get(provenance.SETTING, ()), preview.record().as_json()]}


def write(project: "Project", preview: Preview, *, skip_refused: bool = False, control: Control | None = None) -> None:
    """Back the project up, and store rows and settings in one transaction. `project.adopt()` must follow."""
    if faults := preview.faults(skip_refused):
        raise InputError(faults)
    if project.tables is not preview.based_on:
        raise InputError(_("The project has changed since the preview was made. Start the import again."))
    if preview.change.edits:
        project.back_up("import")
    before = {"currency": project.currency} | settings_of(project)
    settings = tuple((name, before.get(name), value) for name, value in settings_after(preview, before).items())
    project.write(replace(preview.change, settings=settings), control)


def commit(project: "Project", preview: Preview, *, skip_refused: bool = False) -> None:
    write(project, preview, skip_refused=skip_refused)
    project.adopt()


def _unheeded(preview: Preview, choices: Choices) -> list[Problem]:
    """A flag that names what no sheet has is a slip, and must not pass for obeyed."""
    layouts = [reading.layout for reading in preview.readings.values()]
    common = choices.common
    headings = list(dict.fromkeys(each.heading for layout in layouts for each in layout.fields if each.heading))
    problems = []
    for heading in (*common.mapping, *common.units):
        named = (layout.chosen({heading: DEMAND}, each.index) for layout in layouts for each in layout.fields)
        if isinstance(heading, str) and not any(named) and key(heading) not in map(key, headings):
            text = _("No column has the heading “{heading}”. The headings are: {headings}.")
            problems.append(Problem(text.format(heading=heading, headings=", ".join(headings[:_MOST_LISTED]))))
    stored = list(dict.fromkeys(name for layout in layouts for name in layout.table.by_name))
    for name in (*common.mapping.values(), *common.constants):
        columns = [column for layout in layouts if (column := layout.words.column(name))]
        usable = columns and (name not in common.constants or name in stored or columns[0].echelon)
        if name not in (NOT_USED, DEMAND) and not usable:
            text = _("There is no column “{name}”. The columns are: {names}.")
            problems.append(Problem(text.format(name=name, names=", ".join(stored))))
    if common.mends and len(layouts) > 1:
        problems.append(Problem(_("A cell can be mended in one sheet only. Choose the sheet (--sheet).")))
    return problems


def _strays(source: Source) -> list[Problem]:
    text = _("Cell {cell} lies far from any list, and is left out.")
    return [
        Problem(text.format(cell=cell_name(*cell)), False, sheet.title, kind=f"{sheet.title}.stray")
        for sheet in source.sheets
        for cell in sheet.strays
    ]


def _emptiness(source: Source, preview: Preview, choices: Choices) -> list[Problem]:
    readings = preview.readings.values()
    if any(reading.records or reading.states for reading in readings) or preview.faults(skip_refused=True):
        return []
    if not readings:
        return [Problem(_("No sheet is chosen. Choose a table for at least one."))]
    text = _("{file} has headings, but no rows under them.").format(file=source.path.name)
    return [Problem(text, blocks=not choices.replace and len(readings) == 1)]


def _noted(source: Source) -> dict[str, str]:
    """What an export says of the project's settings."""
    for sheet in source.sheets:
        if is_settings(sheet, source) and len(sheet.rows) > 1:
            return {cell_text(name): cell_text(value) for name, value in zip(*sheet.rows[:2], strict=True)}
    return {}
