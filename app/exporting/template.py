"""A blank workbook with a note on every heading and a drop-down wherever there is a list to choose from."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from app.common.i18n import N_, _
from app.exporting.tables import grid_of
from app.importing.mapping.sources import GUIDE
from app.sheets.sheet import MOST_ROWS, column_letters
from app.sheets.writers import HEADING_STYLE, add_sheet, new_workbook
from app.tables.columns import LARGEST, NUMERIC, Column, Kind, Table
from app.tables.rows import Tables
from app.tables.schema import table_of

_SHEETS = {
    "equipment": N_("The equipment that needs spares, and how much it is used."),
    "echelons": N_("The levels of maintenance, and how long a repair takes at each."),
    "sites": N_("The sites, and which supplies which."),
    "deployments": N_("How many systems each site receives, and when."),
    "parts": N_("The part list. Give each part one of the failure rates."),
    "stock": N_("Optional: spares that are on hand already."),
    "usage": N_("Optional: changes of usage during the period."),
    "history": N_("Optional: past demand by month."),
    "groups": N_("Optional: units that are replaced together."),
    "meters": N_("Optional: the yearly use in km or rounds, for parts that fail by those."),
    "currencies": N_("Optional: exchange rates, for parts that are priced in another currency."),
    "shops": N_("Optional: repair shops with a limited number of benches."),
    "resources": N_("Optional: test equipment, for choosing where parts are repaired."),
    "needs": N_("Optional: which parts need which test equipment."),
}
_ADVICE = (
    N_("Fill in the sheets, one record to a row, and import this file. A sheet may stay empty."),
    N_("Point at a heading to see what it means. Columns with a yellow heading are needed for a calculation."),
    N_("Keep the headings and the names of the sheets. Write shares as percentages: 85, not 0.85."),
)
_LISTED_IN_TEMPLATE = ("equipment", "echelons", "sites")  # filled from the project, for the drop-downs
_LIST_ROWS = 5_000
_LONGEST_MESSAGE = 255  # characters, in Excel


def write_template(tables: Tables, dest: Path) -> None:
    kept: Tables = {name: rows if name in _LISTED_IN_TEMPLATE else () for name, rows in tables.items()}
    with new_workbook(dest) as book:
        _add_guide(book, tables)
        needed_style = book.add_format({**HEADING_STYLE, "bg_color": "#FFF0B3"})
        for name in _SHEETS:
            table = table_of(name, kept)
            headings = [_heading(column) for column in table.columns]
            sheet = add_sheet(book, replace(grid_of(name, kept), headings=headings))
            for at, column in enumerate(table.columns):
                if column.needed or (name == "parts" and column.name in ("unit_price", "lead_time_days")):
                    sheet.write_string(0, at, headings[at], needed_style)
                sheet.write_comment(0, at, _note(column), {"x_scale": 2.2, "y_scale": 1.5})
                if rule := _rule(column):
                    sheet.data_validation(1, at, MOST_ROWS, at, rule)


def _add_guide(book: Any, tables: Tables) -> None:
    sheet = book.add_worksheet(GUIDE)
    bold = book.add_format({"bold": True})
    sheet.set_column(0, 1, 22)
    for row, advice in enumerate(_ADVICE):
        sheet.write_string(row, 0, _(advice))
    for row, (name, purpose) in enumerate(_SHEETS.items(), len(_ADVICE) + 1):
        table: Table = table_of(name, tables)
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        sheet.write_string(row, 1, _(table.label), bold)
        sheet.write_string(row, 2, _(purpose))


def _heading(column: Column) -> str:
    """A share keeps its name, which holds the echelon's code exactly."""
    if column.echelon:
        return column.name
    return f"{column.title} ({_(column.unit)})" if column.unit else column.title


def _note(column: Column) -> str:
    lines = [_(column.help)]
    if column.dated:
        lines.append(_("A date such as 2027-03 may stand in place of the number."))
    if column.example:
        lines.append(_("For example: {example}").format(example=column.example))
    return "\n".join(lines)


def _rule(column: Column) -> dict[str, Any] | None:
    if column.kind is Kind.FLAG:
        return {"validate": "list", "source": ["yes", "no"]}
    if column.choices:
        return {"validate": "list", "source": list(dict(column.choices))}
    if column.refers:
        letter = column_letters(0)
        source = f"={column.refers}!${letter}$2:${letter}${_LIST_ROWS + 1}"
        return {"validate": "list", "source": source, "error_type": "warning"}
    if column.kind not in NUMERIC or column.dated:  # a month may be typed as a date
        return None
    kind = "integer" if column.kind is Kind.INTEGER else "decimal"
    limits = {"minimum": column.minimum, "maximum": min(column.maximum, LARGEST - 1)}
    return {"validate": kind, "criteria": "between", **limits, "error_message": _note(column)[:_LONGEST_MESSAGE]}
