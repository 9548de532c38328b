"""Setting cells: typing, adding rows, clearing, filling down, and find and replace."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from app.common.calendar import Calendar
from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import _, ngettext
from app.common.problems import LONGEST_QUOTE
from app.editing.dates import date_of, month_of
from app.editing.draft import ChangeBuilder
from app.editing.references import follow_renames
from app.tables.columns import Column, Kind
from app.tables.rows import Change, Row, Tables
from app.tables.schema import PARTS, TABLES
from app.tables.units import Measure, currency_in
from app.tables.unread import Unread, unread_of
from app.tables.values import edit_text, parse_value

Cells = Mapping[str, Any]
# Rows and the columns chosen in each, in the order in which the user sees them.
Selection = Sequence[tuple[Row, Sequence[Column]]]
_NO_DATES = Calendar()


def read_cell(column: Column, text: str, decimal: str | None = None, unit: Measure | None = None) -> Any:
    """The value, None for a blank, or Unread."""
    try:
        return parse_value(column, text, decimal, unit)
    except ValueError:
        return Unread(text)


def named_currency(table: str, column: Column, text: str, own: str) -> dict[str, Any]:
    """The cells that follow from a sum typed as "$12"; none if the text names no currency.

    Only a part's price has a currency of its own. Any other sum in a foreign one stays unread.
    """
    code = currency_in(text) if column.kind is Kind.MONEY else None
    if code is None or isinstance(read_cell(column, text), Unread):
        return {}
    if (table, column.name) == ("parts", "unit_price"):
        return {"currency": None if code == own else code}
    return {} if code == own else {column.name: Unread(text)}


def cell_of(row: Row, column: Column) -> Any:
    text = unread_of(row).get(column.name)
    return row.get(column.name) if text is None else Unread(text)


def text_of(row: Row, column: Column, calendar: Calendar = _NO_DATES) -> str:
    """What the user would type to get this cell."""
    value = row.get(column.name)
    if value is None:
        return unread_of(row).get(column.name, "")
    return date_of(column, value, calendar) or edit_text(column, value)


def why_unread(row: Row, column: Column, calendar: Calendar = _NO_DATES) -> str | None:
    if (text := unread_of(row).get(column.name)) is None:
        return None
    try:
        if month_of(column, text, calendar) is None:
            parse_value(column, text)
    except ValueError as error:
        return str(error)
    if column.kind is Kind.MONEY and currency_in(text) and column != PARTS.by_name["unit_price"]:
        reason = _("“{value}” names a currency. Enter the sum in the project's currency, in plain figures.")
    else:
        reason = _("“{value}” is in doubt beside the cells pasted with it. Enter it again in plain figures.")
    return reason.format(value=text[:LONGEST_QUOTE])


def starting_cells(tables: Tables, table: str) -> dict[str, Any]:
    """What a new row holds unasked: the equipment, while there is only one."""
    column = TABLES[table].by_name.get("equipment")
    codes = [row["code"] for row in tables["equipment"] if "code" in row]
    return {"equipment": codes[0]} if column and column.needed and len(codes) == 1 else {}


def set_cells(tables: Tables, table: str, label: str, updates: Iterable[tuple[Row, Cells]]) -> Change:
    draft = ChangeBuilder(tables)
    for row, cells in updates:
        draft.update(table, row, cells)
    follow_renames(draft, table)
    return draft.change(label)


def add_row(tables: Tables, table: str, cells: Cells) -> Change:
    draft = ChangeBuilder(tables)
    draft.add(table, {**starting_cells(tables, table), **cells})
    return draft.change(_("Add a row to {table}").format(table=_(TABLES[table].label)))


def set_column(
    tables: Tables, table: str, rows: Sequence[Row], column: Column, text: str, currency: str = DEFAULT_CURRENCY
) -> Change:
    """`currency` is the project's."""
    cells = {column.name: read_cell(column, text), **named_currency(table, column, text, currency)}
    label = ngettext("Edit {column}", "Set {column} in {count:,} rows", len(rows))
    return set_cells(tables, table, label.format(column=column.title, count=len(rows)), ((row, cells) for row in rows))


def clear(tables: Tables, table: str, selection: Selection, label: str) -> Change:
    """Nothing follows a cleared code, so that it can be pasted back."""
    draft = ChangeBuilder(tables)
    for row, columns in selection:
        draft.update(table, row, dict.fromkeys(column.name for column in columns))
    if len(selection) == 1 and len(selection[0][1]) == 1:
        follow_renames(draft, table)
    return draft.change(label)


def fill_down(tables: Tables, table: str, selection: Selection) -> Change:
    """Each column takes the value of its first chosen cell."""
    first: dict[str, Any] = {}
    updates = [
        (row, {column.name: first.setdefault(column.name, cell_of(row, column)) for column in columns})
        for row, columns in selection
    ]
    return set_cells(tables, table, _("Fill down"), updates)


@dataclass(frozen=True)
class Search:
    text: str
    match_case: bool = False
    whole_cell: bool = False
    calendar: Calendar = _NO_DATES  # months are searched as they are shown

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Searching for nothing finds the blank cells."""
        literal = re.escape(self.text)
        whole = self.whole_cell or not self.text
        return re.compile(rf"\A{literal}\Z" if whole else literal, 0 if self.match_case else re.IGNORECASE)

    def finds(self, row: Row, column: Column) -> bool:
        return self.pattern.search(text_of(row, column, self.calendar)) is not None


def replace(tables: Tables, table: str, selection: Selection, search: Search, new: str) -> tuple[Change, int]:
    """The change, and in how many cells the text was found."""

    def replaced(row: Row, column: Column) -> Any:
        return read_cell(column, search.pattern.sub(lambda _match: new, text_of(row, column, search.calendar)))

    updates = [
        (row, cells)
        for row, columns in selection
        if (cells := {column.name: replaced(row, column) for column in columns if search.finds(row, column)})
    ]
    label = _("Replace “{old}” with “{new}”").format(old=search.text, new=new)
    return set_cells(tables, table, label, updates), sum(len(cells) for _row, cells in updates)
