"""Every table under the names of its columns."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from app.checks.cells import Problems
from app.common.calendar import HISTORY_START, Calendar, month_text
from app.common.files import cannot_write, check_target, replacing_all
from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import N_, _
from app.common.problems import LONGEST_QUOTE, InputError, Problem
from app.importing.mapping.data_rows import is_mistakable
from app.importing.mapping.extra_columns import UNFINISHED
from app.importing.mapping.sources import SETTINGS
from app.importing.merging.unfinished import unfinished_positions
from app.importing.parsing.part_codes import lacks_zeros
from app.importing.parsing.shares import given_shares, is_small, is_washout_alone, percent_groups
from app.sheets.writers import Grid, write_csv_draft, write_workbook
from app.tables.columns import NUMERIC, Column, Kind
from app.tables.numerals import exact_text
from app.tables.rows import Row, Tables
from app.tables.schema import TABLES, echelon_column, table_of
from app.tables.unread import unread_cells
from app.tables.values import NOTHING, edit_text, means_none
from solvers.control import Control

if TYPE_CHECKING:
    from app.projects.project import Project

_OTHER_FILES = (".csv", ".tsv", ".xls", ".xlsm", ".xlsb", ".ods", ".sparewell")


def export_project(project: "Project", dest: Path) -> Callable[[Control], list[Problem]]:
    """Takes the project as it is now. What it returns writes the export on any thread, and gives the warnings."""
    tables = project.tables
    currency = project.currency
    history_start = project.setting(HISTORY_START)
    calendar = Calendar.of(project)

    def work(control: Control) -> list[Problem]:
        export_tables(tables, dest, currency, control, history_start, calendar)
        return left_blank(tables)

    return work


def export_tables(
    tables: Tables,
    dest: Path,
    currency: str | None = None,
    control: Control | None = None,
    history_start: int | None = None,
    calendar: Calendar | None = None,
) -> None:
    """To one workbook if `dest` ends in .xlsx, and else to a folder of CSV files."""
    control = control or Control()
    workbook = dest.suffix.lower() == ".xlsx" and not dest.is_dir()
    if workbook:
        check_target(dest)
    grids = [grid_of(name, tables) for name in TABLES]
    settings = settings_grid(currency, history_start if tables["history"] else None, calendar or Calendar())
    # An earlier export to the same folder must not leave its settings behind.
    if currency not in (None, DEFAULT_CURRENCY) or len(settings.headings) > 1 or (dest / f"{SETTINGS}.csv").is_file():
        grids.append(settings)
    if workbook:
        write_workbook(grids, dest, control)
    else:
        _write_folder(grids, dest, control)


def settings_grid(currency: str | None, history_start: int | None, calendar: Calendar) -> Grid:
    cells: dict[str, object] = {"currency": currency}
    if history_start or calendar != Calendar():
        cells[HISTORY_START] = month_text(history_start) if history_start else None
    if calendar != Calendar():
        cells["first_fielding"] = calendar.date_text(0)
        cells["budget_month"] = calendar.budget_month
    return Grid(SETTINGS, list(cells), [list(cells.values())], text_columns=frozenset({1, 2}))


def left_blank(tables: Tables) -> list[Problem]:
    """A warning for each cell whose typed text is no value, and so is not exported."""
    found = Problems(tables)
    for name in TABLES:
        for row, column, typed in unread_cells(tables[name]):
            text = N_("“{text}” cannot be read, so the export leaves this cell blank. Correct it, and export again.")
            found.warn(name, row, column, text, text=typed[:LONGEST_QUOTE])
    return found.problems


def _write_folder(grids: list[Grid], folder: Path, control: Control) -> None:
    if folder.is_file() or (folder.suffix.lower() in _OTHER_FILES and not folder.is_dir()):
        text = _("{path} is not a folder. Give a folder for CSV files, or a name that ends in .xlsx.")
        raise InputError(text.format(path=folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(cannot_write(folder, error)) from error
    with replacing_all([folder / f"{grid.name}.csv" for grid in grids]) as drafts:
        for number, (grid, draft) in enumerate(zip(grids, drafts, strict=True)):
            control.report(number / len(grids))
            write_csv_draft(grid, draft)


def grid_of(name: str, tables: Tables) -> Grid:
    columns = _columns(name, tables)
    rows = tables[name]
    lines = [[_cell(column, row, TABLES[name].key) for column in columns] for row in rows]
    names = [column.name for column in columns]
    for group in percent_groups(columns):
        for at in _mistakable(rows, group):
            for share, value in given_shares(rows[at], group).items():
                lines[at][names.index(share)] = exact_text(value) + "%"
    text_columns = frozenset(at for at, column in enumerate(columns) if column.kind not in NUMERIC)
    if marked := unfinished_positions(TABLES[name], rows):
        names.append(UNFINISHED.name)
        lines = [[*line, "yes" if at in marked else None] for at, line in enumerate(lines)]
    return Grid(name, names, lines, text_columns=text_columns)


def _columns(name: str, tables: Tables) -> list[Column]:
    """Columns of an echelon that is gone are kept too."""
    table = table_of(name, tables)
    others = sorted(set().union(*tables[name]) - {"id", *table.by_name})
    return [*table.columns, *filter(None, map(echelon_column, others))]


def _cell(column: Column, row: Row, key: tuple[str, ...]) -> object:
    """An apostrophe marks a code that would otherwise be padded, or read as a blank, a total or a note."""
    value = row.get(column.name)
    if value is None or column.kind in NUMERIC:
        return value
    text = edit_text(column, value)
    altered = lacks_zeros(text) if column.kind is Kind.NSN else column.kind is Kind.CODE and text in NOTHING
    if altered or means_none(column, text) or (column.name in key and is_mistakable(text, len(row) <= 2)):
        return text if text.startswith("'") else "'" + text
    return text


def _mistakable(rows: tuple[Row, ...], group: list[str]) -> list[int]:
    """The rows whose shares are so small that, without a percent sign, they could be read as fractions."""
    shares = [given_shares(row, group) for row in rows]
    any_large = any(max(each.values(), default=0) > 1 for each in shares)
    return [at for at, each in enumerate(shares) if is_small(each) and not (any_large and is_washout_alone(each))]
