"""The steps that take one sheet's records into the staged tables, for each kind of table."""

from app.checks.structure import MOST_SITES
from app.common.i18n import N_, _
from app.importing.mapping.choices import Choices
from app.importing.mapping.header import find_header
from app.importing.mapping.list_kind import KINDS, ListJudge
from app.importing.mapping.questions import table_answer
from app.importing.mapping.vocabulary import Vocabulary
from app.importing.merging import (
    breakdown,
    counting,
    fielding,
    history,
    installed,
    log_sums,
    numbering,
    parents,
    references,
    standard_rows,
)
from app.importing.merging.by_key import merge
from app.importing.merging.draft import StagedTables
from app.importing.merging.prices import Currencies
from app.importing.parsing.records import Reading, Record
from app.tables.rows import Row

_NAMING_A_PART = {"lcn", "nsn", "part_number"}


def take(reading: Reading, draft: StagedTables, choices: Choices, currencies: Currencies) -> None:
    table = reading.layout.table
    if not _has_key_columns(reading):
        return
    if "equipment" in table.by_name:
        references.add_equipment(draft, choices.equipment)
    references.resolve_codes(reading, draft)
    if table.name == "parts":
        _take_parts(reading, draft, choices, currencies)
    elif table.name == "history":
        _take_history(reading, draft, choices)
    else:
        currencies.take(reading)
        _take_other(reading, draft, choices)
    references.warn_of_unknown(reading, draft)


def _has_key_columns(reading: Reading) -> bool:
    table = reading.layout.table
    given = set(reading.records[0].cells)
    if not given.isdisjoint(_NAMING_A_PART) or (table.name == "parts" and "name" in given):
        given.add("lcn")
    if reading.layout.periods:
        given.add("month")
    missing = [name for name in table.key if table.by_name[name].needed and name not in {*given, "equipment"}]
    for name in missing:
        text = N_("The {table} table needs a column “{name}”. Say which holds it (--map), or choose another table.")
        reading.stop(reading.layout.header.last, None, text, table=_(table.label), name=name)
    return not missing


def _take_parts(reading: Reading, draft: StagedTables, choices: Choices, currencies: Currencies) -> None:
    keyed = any(record.cells.get("lcn") for record in reading.records)
    by = None if keyed else numbering.update_column(reading, draft, choices.equipment, choices.match)
    gone = []
    if by:
        numbering.spread_updates(reading, draft, choices.equipment, by)
    else:
        references.give_equipment(reading, draft, choices.equipment)
        breakdown.link_lines(reading, draft, keyed)
        if not keyed:
            gone = numbering.number_lines(reading, draft)
        breakdown.name_parents(reading, draft)
        installed.divide_by_parents(reading, draft)
    references.add_first_equipment(reading, draft)
    currencies.take(reading)
    merge(reading, draft, choices.keep_filled or by is not None)
    numbering.settle_missing(reading, draft, gone)
    _guard_quantities(reading, draft)
    installed.mark_replaced_in_place(reading, draft)
    if reading.layout.periods:
        history.merge_log(reading, draft)
    parents.check_parts(reading, draft)


def _guard_quantities(reading: Reading, draft: StagedTables) -> None:
    """An issue of one road wheel must never become the number on the vehicle."""
    layout = reading.layout
    if layout.choices.table or not reading.before or reading.has_question("table"):
        return
    first = _first_changed_quantity(reading)
    if first is None:
        return
    words = {table: Vocabulary(table, draft.tables) for table in KINDS}
    headers = {table: find_header(layout.sheet, words[table], layout.choices.header_row, {}) for table in KINDS}
    if others := ListJudge(layout.sheet, headers, draft.original).other_kinds():
        prompt = _(
            "As a part list, this would change the installed quantity of “{lcn}” from {old:g} to {new:g}. "
            "Which table is it for?"
        )
        record, before = first
        text = prompt.format(lcn=before["lcn"], old=before.get("quantity", 1.0), new=record.cells["quantity"])
        reading.ask(record.row, "quantity", text, list(map(table_answer, [*others, "parts"])), kind="table")


def _first_changed_quantity(reading: Reading) -> tuple[Record, Row] | None:
    for record in reading.records:
        before = reading.before.get(record.row)
        if before and record.cells.get("quantity") not in (None, before.get("quantity", 1.0)):
            return record, before
    return None


def _take_history(reading: Reading, draft: StagedTables, choices: Choices) -> None:
    is_table = history.is_history_table(reading)
    references.find_lcns(reading, draft, choices.equipment, refuse_unknown=is_table and "nsn" in reading.fields)
    if not is_table:
        references.leave_out_unknown(reading, draft, choices.equipment)
    references.give_equipment(reading, draft, choices.equipment)
    references.add_first_equipment(reading, draft)
    if is_table:
        merge(reading, draft, choices.keep_filled)
        return
    if reading.layout.periods:
        _refuse_unnamed(reading)
    else:
        for record in reading.records:
            if record.row in reading.spans and record.cells.get("months") is None:
                record.cells["months"] = reading.spans[record.row]
        log_sums.settle_entries(reading)
    history.merge_log(reading, draft)


def _refuse_unnamed(reading: Reading) -> None:
    for record in reading.accepted:
        if record.cells.get("lcn") is None:
            reading.refuse_blank(record.row, "lcn", "lcn")


def _take_other(reading: Reading, draft: StagedTables, choices: Choices) -> None:
    table = reading.layout.table
    if "lcn" in table.by_name:
        references.find_lcns(reading, draft, choices.equipment, refuse_unknown=True)
    if "equipment" in table.by_name:
        references.give_equipment(reading, draft, choices.equipment)
        references.add_first_equipment(reading, draft)
    fielding.count_from_fielding(reading, draft)
    key_of = references.stock_key(draft) if table.name == "stock" else table.key_of
    if table.name in ("stock", "deployments"):
        counting.add_up(reading, "quantity" if table.name == "stock" else "systems", key_of)
    if table.name == "echelons":
        standard_rows.clear_standard_echelons(reading, draft)
    merge(reading, draft, choices.keep_filled, key_of)
    if table.name == "sites" and len(draft.tables["sites"]) > MOST_SITES:
        text = N_("There are more than {limit:,} sites. Enter like sites once, with a count.")
        reading.stop(None, None, text, limit=MOST_SITES)
