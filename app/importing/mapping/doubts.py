"""Questions about columns that would be left out, but could change the meaning of those that are used."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from app.common.calendar import month_text
from app.common.i18n import N_, _
from app.importing.mapping import contents
from app.importing.mapping.choices import NOT_USED
from app.importing.mapping.column_units import METERED, MTBF
from app.importing.mapping.extra_columns import ITEM_NUMBER, LEVEL, MOVEMENT, PER_END_ITEM, UNIT_COLUMNS, YEAR
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import DEMAND, Field, Layout, mapping_answer
from app.importing.mapping.meters import meter_named
from app.importing.mapping.months import DAY_FIRST, MONTH_FIRST, YEAR_FIRST, fitting_orders, read_date
from app.importing.mapping.questions import answer
from app.importing.mapping.vocabulary import key
from app.tables import units
from app.tables.columns import Column
from app.tables.schema import PARTS

_QUANTITY_WORD = re.compile(
    r"qty|quantit|q.ty|qnty|installed|fitted|no\.? off|count\b|수량|개수|갯수|소요량|원수", re.I
)
_OTHER_QUANTITY = re.compile(
    r"order|min|max|pack|\bbox|\blot|batch|hand|stock|safety|purchas|buy|recommend|spare|balance|break|price|received"
    r"|발주|주문|최소|최대|포장|재고|보유|안전|구매|계약|조달|청구|추천|인가|잔량|잔여|입고|예비|csp",
    re.IGNORECASE,
)
_PER_ASSEMBLY = re.compile(r"per(?:assembly|assy|parent|nha)|qtyassy|qpa|qtyasyhg|단위당|조립체당")
_PER_SYSTEM = re.compile(r"total|extended|system|vehicle|end ?item|총|전체|대당|장비당", re.IGNORECASE)
_LEVEL_WORD = re.compile(r"level|lvl|indent|depth|hierarch|stufe|ebene|레벨|계층|수준|단계", re.IGNORECASE)
_OTHER_LEVEL = re.compile(
    r"maint|repair|stock|risk|secur|rev|service|critical|정비|수리|재고|보안|위험|개발", re.IGNORECASE
)
_ORDERS = {
    DAY_FIRST: N_("Day first: {month}"),
    MONTH_FIRST: N_("Month first: {month}"),
    YEAR_FIRST: N_("Year first: {month}"),
}
_LEAST_WITH_PARENT = 0.3  # of the rows; a column of substitutes also names other parts, but only a few


def date_order(layout: Layout, each: Field | None, cells: Sequence[Any]) -> str:
    """Whether the day, the month or the year comes first. Asks if the dates do not show it."""
    orders = fitting_orders(cells)
    chosen = layout.choices.answers.get("dates")
    if len(orders) == 1:
        return orders[0]

    def months(cell: Any, among: Sequence[str]) -> list[int | None]:
        return [period.month if (period := read_date(cell, order, numbers=True)) else None for order in among]

    distinct = list(dict.fromkeys(cells))
    # The chosen order may be missing from those that fit only because it reads every date as another does.
    if chosen and all(months(cell, [chosen])[0] in months(cell, orders) for cell in distinct):
        return chosen
    example = next(cell for cell in distinct if len(set(months(cell, orders))) > 1)
    answers = [
        answer("dates", order, _(_ORDERS[order]).format(month=month_text(month) if month else "–"))
        for order, month in zip(orders, months(example, orders), strict=True)
    ]
    layout.ask(each, _("Which month is “{date}” in?").format(date=cell_text(example)), answers)
    return orders[0]


def warn_of_years(layout: Layout, years: list[Field]) -> None:
    if years:
        text = _("The yearly columns from “{heading}” on are not used. If they hold demand, choose so (--map {pair}).")
        layout.alert(None, text.format(heading=years[0].heading, pair=f'"{years[0].flag_name}={DEMAND}"'))


def ask_about_unused(layout: Layout) -> None:
    table = layout.table.name
    doubts: list[Callable[[Layout, Field, list[Any]], bool]] = []
    if table == "parts":
        doubts = [_level, _parent, _currency, _unit, _second_quantity]
    elif table == "history" and not layout.periods:
        doubts = [_date, _year, _movement, _second_quantity]
    elif table in ("deployments", "usage"):
        doubts = [_date, _year]
    candidates = list(layout.unused)
    if (issue_unit := layout.by_name.get("unit_of_issue")) and not layout.is_chosen(issue_unit):
        _unit(layout, issue_unit, layout.sample(issue_unit))
    for each in candidates:
        cells = layout.sample(each) if doubts else []
        if cells and any(doubt(layout, each, cells) for doubt in doubts):
            layout.unused.remove(each)


def _ask_whether(layout: Layout, each: Field, column: Column, prompt: str, **values: str) -> bool:
    """`prompt` is untranslated."""
    answers = [
        mapping_answer(_("Yes, read it so"), (each, column.name)),
        mapping_answer(_("No, leave it out"), (each, NOT_USED)),
    ]
    layout.ask(each, _(prompt).format(heading=each.label, **values), answers)
    return True


def _has_tree(layout: Layout) -> bool:
    named = [layout.by_name.get(name) for name in ("parent_lcn", LEVEL.name, ITEM_NUMBER.name)]
    has_column = any(each and layout.is_filled(each.index) for each in named)
    return has_column or bool(layout.level_columns) or layout.choices.answers.get("tree") in ("none", "lcns")


def _level(layout: Layout, each: Field, cells: list[Any]) -> bool:
    if _has_tree(layout):
        return False
    prompt = N_("Does “{heading}” show which parts lie inside which?")
    if contents.are_item_numbers(cells) and _is_in_order(cells):
        return _ask_whether(layout, each, ITEM_NUMBER, prompt)
    headed = _LEVEL_WORD.search(each.heading) and not _OTHER_LEVEL.search(each.heading)
    dotted = any(re.match(r"\.{2,}\d", cell_text(cell)) for cell in cells)
    if (headed or dotted) and contents.are_levels(cells) and len(set(map(contents.level_of, cells)) - {None}) > 1:
        return _ask_whether(layout, each, LEVEL, prompt)
    return False


def _is_in_order(cells: list[Any]) -> bool:
    paths = list(filter(None, map(contents.item_path, cells)))
    return paths == sorted(paths)


def _parent(layout: Layout, each: Field, cells: list[Any]) -> bool:
    rows = layout.sheet.rows[layout.header.last + 1 :][: contents.SAMPLE_ROWS]
    if _has_tree(layout) or len(cells) < _LEAST_WITH_PARENT * len(rows):
        return False
    for name in layout.by_name.keys() & {"lcn", "part_number", "nsn"}:
        own = layout.by_name[name].index
        known = {row[own] for row in rows}
        pairs = [(row[each.index], row[own]) for row in rows if row[each.index] != ""]
        if contents.mostly(bool, [parent in known and parent != child for parent, child in pairs]):
            prompt = N_("“{heading}” names other parts of the list. Is it the assembly that holds each part?")
            return _ask_whether(layout, each, PARTS.by_name["parent_lcn"], prompt)
    return False


def _currency(layout: Layout, each: Field, cells: list[Any]) -> bool:
    if "unit_price" not in layout.by_name or "currency" in layout.by_name:
        return False
    if not contents.mostly(lambda cell: units.currency_named(cell_text(cell)), cells):
        return False
    return _ask_whether(layout, each, PARTS.by_name["currency"], N_("Is “{heading}” the currency of each price?"))


def _unit(layout: Layout, each: Field, cells: list[Any]) -> bool:
    def is_unit(cell: Any) -> bool:
        word = cell_text(cell)
        return (len(word) > 1 or not word.isascii()) and bool(units.measure(MTBF, word) or meter_named(word))

    timed = [
        field
        for name in ("mtbf_hours", "lead_time_days", "repair_days", "replace_every")
        if (field := layout.by_name.get(name)) and UNIT_COLUMNS[name].name not in layout.by_name and not field.unit
    ]
    if not timed or not contents.mostly(is_unit, cells):
        return False
    if any(meter_named(cell_text(cell)) for cell in cells):
        timed = [field for field in timed if field.target in METERED]
    nearest = min(timed, key=lambda field: (field.index > each.index, abs(field.index - each.index)), default=None)
    if nearest is None:
        return False
    prompt = N_("Is “{heading}” the unit of “{other}”?")
    return _ask_whether(layout, each, UNIT_COLUMNS[nearest.target], prompt, other=nearest.label)


def _second_quantity(layout: Layout, each: Field, cells: list[Any]) -> bool:
    known = layout.header.matches[each.index]
    is_quantity = known and known.column.name in ("quantity", PER_END_ITEM.name)
    looks_so = _QUANTITY_WORD.search(each.heading) and not _OTHER_QUANTITY.search(each.heading)
    if not (is_quantity or looks_so) or not contents.are_numbers(cells):
        return False
    column = layout.table.by_name["quantity"]
    if layout.table.name == "parts" and (_PER_SYSTEM.search(each.heading) or (known and known.column is PER_END_ITEM)):
        column = PER_END_ITEM
    used = layout.by_name.get("quantity")
    if used is None:
        if layout.table.name == "parts":
            return _ask_whether(layout, each, column, N_("Is “{heading}” the number of units that are installed?"))
        return _ask_whether(layout, each, column, N_("Is “{heading}” the number of units that were demanded?"))
    is_settled = layout.is_chosen(used) or _PER_ASSEMBLY.search(key(used.heading))
    if is_settled or layout.cells(used.index) == layout.cells(each.index):
        return False
    if layout.table.name == "parts":
        _ask_which(layout, used, each, column, N_("Which column holds the installed quantity?"))
    else:
        _ask_which(layout, used, each, column, N_("Which column holds the demand?"))
    return True


def _ask_which(layout: Layout, used: Field, other: Field, column: Column, prompt: str) -> None:
    answers = [
        mapping_answer(used.label, (other, NOT_USED)),
        mapping_answer(other.label, (other, column.name), (used, NOT_USED)),
    ]
    layout.ask(other, _(prompt), answers)


def _date(layout: Layout, each: Field, cells: list[Any]) -> bool:
    if not contents.are_dates(cells):
        return False
    column = layout.table.by_name["month"]
    used = layout.by_name.get("month")
    if used is None:
        return _ask_whether(layout, each, column, N_("Is “{heading}” the date from which each row counts?"))
    if layout.is_chosen(used) or _months(layout, used) == _months(layout, each):
        return False
    _ask_which(layout, used, each, column, N_("Which column holds the date that counts?"))
    return True


def _months(layout: Layout, each: Field) -> list[int | None]:
    cells = layout.cells(each.index)
    order = fitting_orders(cells)[0]
    months = {cell: period.month for cell in set(cells) if (period := read_date(cell, order, numbers=True))}
    return [months.get(cell) for cell in cells]


def _year(layout: Layout, each: Field, cells: list[Any]) -> bool:
    month = layout.by_name.get("month")
    is_dated = month is not None and any(read_date(cell, numbers=True) for cell in layout.sample(month))
    if YEAR.name in layout.by_name or is_dated or not contents.are_years(cells):
        return False
    return _ask_whether(layout, each, YEAR, N_("Is “{heading}” the year of each row?"))


def _movement(layout: Layout, each: Field, _cells: list[Any]) -> bool:
    words = {contents.movement_of(cell) for cell in set(layout.cells(each.index)) if isinstance(cell, str)}
    if MOVEMENT.name in layout.by_name or words.isdisjoint({"return", "receipt"}):
        return False
    prompt = N_("Does “{heading}” mark returns and receipts, which are no demand?")
    return _ask_whether(layout, each, MOVEMENT, prompt)
