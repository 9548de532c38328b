"""Giving each column of a sheet its meaning: by the user's word, by its heading, or by its cells."""

import copy
import re
from dataclasses import replace
from typing import Any

from app.common.i18n import _
from app.importing.mapping import contents, doubts
from app.importing.mapping.choices import NOT_USED, SheetChoices
from app.importing.mapping.column_units import with_unit
from app.importing.mapping.extra_columns import ITEM_NUMBER, LEVEL, MOVEMENT, PER_END_ITEM
from app.importing.mapping.header import cell_text, find_header
from app.importing.mapping.layout import DEMAND, Field, Layout
from app.importing.mapping.months import Period, period_columns, says_demand
from app.importing.mapping.vocabulary import Match, Vocabulary, key
from app.sheets.sheet import Sheet, cell_name, column_letters
from app.tables.columns import Column, Kind
from app.tables.values import parse_value

_MOST_NAMED = 40  # unused columns in one message
_MOST_HINTS = 3
_OUTLINE_HEADING = re.compile(
    r"(?:item|line|pos|position|find|seq|sequence|outline|index|bom|wbs|pbs|s)?(?:no|nr|number|code|id)?"
    r"|(?:항목|구성|계층|일련|품목)?번호|순번|연번|항번|순서|항목"
)
_ONE_LEVEL = re.compile(r"(?:level|lvl|lv|l|레벨)?\d|\d(?:레벨|단계|수준)")
# These words also head columns that mean something else, such as an LRU column that names each part's assembly.
_OFTEN_OTHER = ("lru", "standby", "needed", "duty", "replace_every")


def lay_out(sheet: Sheet, words: Vocabulary, choices: SheetChoices) -> Layout:
    header = find_header(sheet, words, choices.header_row, choices.mapping)
    layout = Layout(sheet, words, header, choices)
    _mend(layout)
    layout.fields = [Field(at, heading) for at, heading in enumerate(header.headings)]
    matches = _matches(layout)
    matches |= _shares_of_coming_echelons(layout, matches)
    rivals: dict[str, list[int]] = {}
    said: dict[int, Layout] = {}  # what there is to say of a column's unit, should the column be used
    read: dict[int, Field] = {}
    for at, match in matches.items():
        said[at] = replace(layout, problems=[], unit_in_doubt=set())
        read[at] = with_unit(said[at], layout.fields[at], match)
        rivals.setdefault(read[at].target, []).append(at)
    for at in (_winner(layout, matches, found) for found in rivals.values()):
        layout.fields[at] = read[at]
        layout.problems += said[at].problems
        layout.unit_in_doubt |= said[at].unit_in_doubt
    _take_quantity_per_end_item(layout)
    _take_periods(layout)
    layout.unused = [
        each
        for each in layout.fields
        if each.target == NOT_USED and not layout.is_chosen(each) and layout.is_filled(each.index)
    ]
    _recognise_by_cells(layout)
    doubts.ask_about_unused(layout)
    _name_unused(layout)
    return layout


def _mend(layout: Layout) -> None:
    """On a copy, since the sheet is read again whenever a choice changes."""
    if not layout.choices.mends:
        return
    sheet = layout.sheet = copy.copy(layout.sheet)
    sheet.rows = list(sheet.rows)
    for (row, column), text in layout.choices.mends.items():
        if layout.header.last < row < len(sheet.rows) and column < sheet.width:
            sheet.rows[row] = [*sheet.rows[row][:column], text, *sheet.rows[row][column + 1 :]]
        else:
            fault = _("Cell {cell} is not in the list. Name a cell under the headings.")
            layout.say(None, fault.format(cell=cell_name(row, column)), blocks=True)


def _matches(layout: Layout) -> dict[int, Match]:
    matches = {}
    for each in layout.fields:
        chosen = layout.chosen(layout.choices.mapping, each.index)
        match = layout.header.matches[each.index]
        if chosen is not None and chosen != DEMAND:
            column = layout.words.column(chosen)
            match = layout.words.read_as(each.heading, column) if column else None
        elif match and match.column is LEVEL:
            match = _level_match(layout.sample(each), match)
        elif match and match.column.name in _OFTEN_OTHER and match.rank > 0 and not match.remark:
            match = match if _could_hold(match.column, layout.sample(each)) else None
        if match:
            matches[each.index] = match
    return matches


def _level_match(cells: list[Any], match: Match) -> Match | None:
    if contents.are_item_numbers(cells) and "0.1" not in map(cell_text, cells):
        return replace(match, column=ITEM_NUMBER)
    return match if contents.are_levels(cells) else None


def _could_hold(column: Column, cells: list[Any]) -> bool:
    for cell in cells:
        if column.kind is Kind.NUMBER and any(map(str.isdigit, str(cell))):
            return True
        try:
            parse_value(column, cell)
        except ValueError:
            continue
        return True
    return not cells


def _shares_of_coming_echelons(layout: Layout, matches: dict[int, Match]) -> dict[int, Match]:
    """Beside rtd_BASE, whose echelon is yet to be imported, mtd_DEPOT is of DEPOT, and not of the standard D."""
    named = {
        at: column
        for at, match in matches.items()
        if match.rank >= 0 and match.column.echelon and (column := layout.words.column(layout.header.headings[at]))
    }
    coming = any(
        matches[at].column == column and column.name not in layout.table.by_name for at, column in named.items()
    )
    return {at: Match(column, 0) for at, column in named.items()} if coming else {}


def _winner(layout: Layout, matches: dict[int, Match], found: list[int]) -> int:
    """Of several columns with one meaning, the one with the surest heading. A tie is for the user to settle."""
    if len(found) > 1:
        found = [at for at in found if matches[at].rank < 0 or layout.is_filled(at)] or found
    best, *others = sorted(found, key=lambda at: matches[at].rank)
    tied = (at for at in others if matches[at].rank == matches[best].rank and layout.cells(at) != layout.cells(best))
    if (rival := next(tied, None)) is not None:
        column = matches[rival].column
        harmless = column.name == "remarks" or (matches[rival].remark and column.kind is Kind.TEXT)
        text = _("This column and column {other} both seem to hold “{name}”. Leave one out (--map), or rename it.")
        layout.say(
            layout.fields[rival], text.format(other=column_letters(best), name=column.title), blocks=not harmless
        )
    return best


def _take_quantity_per_end_item(layout: Layout) -> None:
    """It stands in for the quantity. Beside one, it is left out."""
    whole = layout.by_name.get(PER_END_ITEM.name)
    own = layout.by_name.get("quantity")
    if whole is None:
        return
    if own and layout.is_filled(own.index) and (layout.is_chosen(own) or not layout.is_chosen(whole)):
        layout.fields[whole.index] = Field(whole.index, whole.heading)
        return
    if own:
        layout.fields[own.index] = Field(own.index, own.heading)
    layout.fields[whole.index] = replace(whole, column=layout.table.by_name["quantity"], per_end_item=True)


def _take_periods(layout: Layout) -> None:
    header = layout.header
    if layout.table.name not in ("parts", "history") or not header.months:
        return
    headings = [heading if at in header.months else "" for at, heading in enumerate(header.headings)]
    periods = period_columns(headings, doubts.date_order(layout, None, headings))
    chosen = {at: layout.chosen(layout.choices.mapping, at) for at in periods}
    yearly = all(period.span == 12 for period in periods.values())
    if yearly and layout.table.name == "parts" and DEMAND not in chosen.values():
        years = [layout.fields[at] for at in periods if chosen[at] is None]
        if not any(says_demand(each.heading) for each in years):  # they may be prices, or purchases to come
            doubts.warn_of_years(layout, years)
            return
    for at, period in periods.items():
        if chosen[at] in (None, DEMAND):
            layout.fields[at] = Field(at, header.headings[at], period=period)
    _check_periods(layout)


def _check_periods(layout: Layout) -> None:
    seen: dict[Period, Field] = {}
    for each in layout.fields:
        if each.period and seen.setdefault(each.period, each) is not each:
            text = _("This is the same month as column {other}. Correct the heading, or leave one out (--map).")
            layout.say(each, text.format(other=column_letters(seen[each.period].index)), blocks=True)
    months = {period.month + later for period in seen for later in range(period.span)}
    if months and max(months) - min(months) >= len(months):
        layout.alert(
            None, _("Some months between the first and the last have no column. They count as months without demand.")
        )


def _recognise_by_cells(layout: Layout) -> None:
    if layout.table.name == "parts":
        _find_outline(layout)
    if layout.table.name != "history" or layout.periods:
        return
    if "month" not in layout.by_name:
        dates = [each for each in layout.unused if contents.are_dates(layout.sample(each))]
        if dates:
            _use(layout, dates[0], layout.table.by_name["month"])
    for each in list(layout.unused):
        words = {contents.movement_of(cell) for cell in set(layout.cells(each.index)) - {"", each.heading}}
        if MOVEMENT.name not in layout.by_name and "issue" in words and None not in words:
            _use(layout, each, MOVEMENT)


def _find_outline(layout: Layout) -> None:
    for each in list(layout.unused):
        is_outline = _OUTLINE_HEADING.fullmatch(key(each.heading)) and contents.are_item_numbers(layout.sample(each))
        if is_outline and ITEM_NUMBER.name not in layout.by_name:
            _use(layout, each, ITEM_NUMBER)
    steps = [each for each in layout.unused if _ONE_LEVEL.fullmatch(key(each.heading))]
    rows = layout.sheet.rows[layout.header.last + 1 :][: contents.SAMPLE_ROWS]
    marks = [count for row in rows if (count := sum(row[each.index] != "" for each in steps))]
    if len(steps) > 1 and LEVEL.name not in layout.by_name and contents.mostly(lambda count: count == 1, marks):
        layout.level_columns = [each.index for each in steps]
        layout.unused = [each for each in layout.unused if each not in steps]


def _use(layout: Layout, each: Field, column: Column) -> None:
    layout.fields[each.index] = replace(each, column=column)
    layout.unused.remove(each)


def _name_unused(layout: Layout) -> None:
    layout.unused = [each for each in layout.unused if not contents.are_line_numbers(layout.sample(each))]
    if not layout.unused:
        return
    shown = layout.unused[:_MOST_NAMED]
    names = [each.label for each in shown] + ["…"] * (len(layout.unused) > _MOST_NAMED)
    text = _("These columns are not used: {columns}.").format(columns=", ".join(names))
    layout.alert(None, " ".join([text, *_hints(layout, shown)]))


def _hints(layout: Layout, unused: list[Field]) -> list[str]:
    text = _("“{heading}” is not quite the heading of “{name}”. If it holds that, choose so (--map {pair}).")
    hints = []
    for each in unused:
        column = layout.words.hinted(each.heading)
        # Columns that could change the quantities or the tree are asked about, or are known to be something else.
        if column and column.name not in (*layout.by_name, "quantity", LEVEL.name):
            hints.append(text.format(heading=each.heading, name=column.title, pair=f'"{each.flag_name}={column.name}"'))
    return hints[:_MOST_HINTS]
