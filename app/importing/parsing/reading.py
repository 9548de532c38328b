"""From a sheet and its layout to records. Nothing here depends on what a project already holds."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from app.common.i18n import N_, _
from app.importing.mapping.choices import Choices, SheetChoices
from app.importing.mapping.data_rows import Body, read_body
from app.importing.mapping.extra_columns import READ_APART, UNIT_COLUMNS, YEAR
from app.importing.mapping.layout import Field, Layout
from app.importing.mapping.questions import Answer, answer
from app.importing.parsing import dated, part_codes, row_units
from app.importing.parsing.cells import ColumnReader, has_percent_sign, usual_length
from app.importing.parsing.currencies import find_currencies
from app.importing.parsing.decimals import Convention, conventions, evidence_of, has_three_decimals
from app.importing.parsing.records import Reading, Record
from app.importing.parsing.shares import settle_shares
from app.sheets.sheet import MOST_ROWS, check_size
from app.tables import units
from app.tables.columns import NUMERIC, Column, Kind
from app.tables.numerals import COMMA, POINT, exact_text, figure
from app.tables.schema import HISTORY, MOST_UNITS, RATE_COLUMNS
from app.tables.values import display_text, parse_value, tidy
from solvers.control import Control

_DEMAND = replace(HISTORY.by_name["quantity"], minimum=-MOST_UNITS)  # a return is a negative demand
_SPLIT_NUMBER = re.compile(r"(?:^|\0)\W?\d{1,3}\0\d+\D{0,2}(?:\0|$)")
_MARKS = {"point": POINT, "comma": COMMA}
_OFTEN_OTHERWISE = ("lead_time_days", "failures_per_million_hours")  # lists give these in many units
_NEVER_FAILS = 0.1  # per million hours: once in a thousand years of running
_NO_SPARE_FAILS_SO = 20_000  # per million hours: every 50 hours, if most parts do


def read_records(layout: Layout, choices: Choices, control: Control) -> Reading:
    reading = Reading(layout, problems=list(layout.problems))
    if not reading.fields:
        text = N_("No heading is recognised. Choose the row of headings (--header-row) and their meanings (--map).")
        reading.problems = []
        reading.stop(layout.header.first, None, text)
        return reading
    body = read_body(layout)
    if len(body.rows) > MOST_ROWS:
        check_size(layout.sheet.file, 2 * MOST_ROWS, 1)
    _check_rows(reading, body)
    cells = {each.index: [row[each.index] for row in body.rows] for each in layout.fields if each.target}
    _read_cells(reading, body.numbers, cells, choices, control)
    _settle(reading, body.numbers, cells, choices)
    _check_units(reading)
    _fill_constants(reading, layout.choices)
    _keep_stored_under_blanks(reading)
    _tell_converted_mends(reading)
    return reading


def _check_rows(reading: Reading, body: Body) -> None:
    sheet = reading.layout.sheet
    for row, text in body.skipped:
        reading.warn(row, None, N_("“{text}” is taken for a total, a title or a note, and left out."), text=text)
    reading.skipped = [row for row, _text in body.skipped]
    for row in sorted(sheet.hidden_rows.intersection(body.numbers)):
        reading.warn(row, None, N_("This row is hidden or filtered out in the sheet, and is imported all the same."))
    # Korean headings that are recognised prove the guess.
    if sheet.encoding and all(each.heading.isascii() for each in reading.fields.values()):
        text = N_("The text is read as {encoding}. If it looks wrong, choose another encoding (--encoding).")
        reading.warn(None, None, text, encoding=sheet.encoding)
    if not sheet.delimiter:
        return
    headed = max(sheet.lengths[reading.layout.header.first : reading.layout.header.last + 1])
    usual = usual_length([sheet.lengths[row] for row in body.numbers])
    for row, cells in zip(body.numbers, body.rows, strict=True):
        length = sheet.lengths[row]
        split = length > max(headed, usual) and sheet.delimiter == "," and _SPLIT_NUMBER.search("\0".join(cells))
        if split or (length > headed and any(map(str.strip, cells[headed:]))):
            text = N_(
                "This row has {count} cells under {headings} headings, so its values may have slipped. "
                "Put quotation marks around a value that holds “{mark}”."
            )
            reading.refuse(row, None, text, count=length, headings=headed, mark=sheet.delimiter)
        elif length < min(headed, usual):
            text = N_("This row has {count} cells under {headings} headings. The rest are read as blank.")
            reading.warn(row, None, text, count=length, headings=headed)


def _read_cells(
    reading: Reading, rows: list[int], cells: dict[int, list[Any]], choices: Choices, control: Control
) -> None:
    used = [each for each in reading.layout.fields if each.target and each.target not in READ_APART]
    marks = _decimal_marks(reading, [each for each in used if _is_figure(each)], rows, cells, choices)

    def read(each: Field, own_rows: list[int], own_cells: list[Any]) -> list[Any]:
        convention = marks.get(each.index, Convention(POINT))
        return ColumnReader(reading, each, _column(reading, each), convention, choices).read(own_rows, own_cells)

    named: dict[str, list[Any]] = {}
    demands: list[tuple[int, list[Any]]] = []
    for done, each in enumerate(used):
        control.report(done / len(used))
        raw = cells[each.index]
        if each.period:
            demands.append((each.period.month, read(each, rows, raw)))
        elif each.column and each.column.dated:
            named[each.target] = dated.read_months(reading, each, rows, raw, partial(read, each))
        else:
            if row_units.has_row_units(reading, each):
                found = row_units.read_in_units(reading, each, rows, raw, read)
            else:
                found = {each.target: read(each, rows, raw)}
            for name, values in found.items():
                named[name] = _joined(named[name], values) if name in named else values
    if YEAR.name in reading.fields and "month" not in named:
        named["month"] = dated.read_years(reading, rows)
    lines = zip(*named.values(), strict=True) if named else [()] * len(rows)
    reading.records = [Record(row, dict(zip(named, line, strict=True))) for row, line in zip(rows, lines, strict=True)]
    if demands:
        _sum_demands(reading.records, demands)


def _is_figure(each: Field) -> bool:
    return each.column is None or (each.column.kind in NUMERIC and not each.column.dated)


def _column(reading: Reading, each: Field) -> Column:
    is_demand = reading.layout.table.name == "history" and each.target == "quantity"
    return _DEMAND if each.column is None or is_demand else each.column


def _joined(first: list[Any], second: list[Any]) -> list[Any]:
    return [other if value is None else value for value, other in zip(first, second, strict=True)]


def _sum_demands(records: list[Record], columns: list[tuple[int, list[Any]]]) -> None:
    """Several weeks fall in one month."""
    demands: list[dict[int, float]] = [{} for _record in records]
    for month, values in columns:
        for demand, value in zip(demands, values, strict=True):
            if value:
                demand[month] = demand.get(month, 0.0) + value
    for record, demand in zip(records, demands, strict=True):
        record.demand = demand


def _decimal_marks(
    reading: Reading, fields: list[Field], rows: list[int], cells: dict[int, list[Any]], choices: Choices
) -> dict[int, Convention]:
    texts = {each.index: {cell for cell in set(cells[each.index]) if isinstance(cell, str)} for each in fields}
    evidence = {each.index: evidence_of(texts[each.index], each.unit) for each in fields}
    marks = conventions(evidence, reading.layout.sheet.delimiter, choices.decimal)
    reading.has_marks = any(each.either for each in evidence.values())
    answered = _MARKS.get(reading.layout.choices.answers.get("decimal", ""))
    is_shown = choices.decimal or any(each.points or each.commas for each in evidence.values())
    for each in fields:
        is_count = each.target in ("quantity", "systems") or each.period is not None
        padded = is_count and not is_shown and has_three_decimals(cells[each.index])
        doubtful = evidence[each.index].either if padded else marks[each.index].doubtful
        if doubtful and answered:
            # The answer holds for the prices too, which could be read both ways but raise no question themselves.
            return conventions(evidence, reading.layout.sheet.delimiter, answered)
        if doubtful and not reading.has_question("decimal"):
            row, cell = next(pair for pair in zip(rows, cells[each.index], strict=True) if pair[1] in doubtful)
            _ask_decimal_mark(reading, row, each, cell, blocks=padded)
            if padded:
                return conventions(evidence, reading.layout.sheet.delimiter, COMMA)
    return marks


def _ask_decimal_mark(reading: Reading, row: int, each: Field, cell: str, *, blocks: bool) -> None:
    written = figure(cell)
    assert written
    answers = [answer("decimal", name, exact_text(written.value(_MARKS[name]))) for name in ("comma", "point")]
    prompt = _("Which number is “{value}”?").format(value=tidy(cell))
    reading.ask(row, each, prompt, answers, kind="decimal", blocks=blocks)


def _settle(reading: Reading, rows: list[int], cells: dict[int, list[Any]], choices: Choices) -> None:
    fields = reading.fields
    signed = {
        (row, name)
        for name, each in fields.items()
        if each.column and each.column.kind is Kind.PERCENT and any(cells[each.index])
        for row, cell in zip(rows, cells[each.index], strict=True)
        if has_percent_sign(cell)
    }
    settle_shares(reading, signed, choices.shares or reading.layout.choices.answers.get("shares"))
    row_units.settle_meters(reading)
    if source := fields.get("nsn") or fields.get("niin"):
        part_codes.settle_nsns(reading, any(isinstance(cell, int | float) for cell in cells[source.index]))
    if "supply_class" in fields:
        for record in reading.records:
            record.cells.pop("supply_class", None)
    if "essentiality" in fields:
        part_codes.settle_essentiality(reading, choices.degraded)
    if "condemned_at" in fields or "condemned_below" in fields:
        part_codes.settle_washout(reading)
    if not choices.currency:
        find_currencies(reading, rows, cells)


def _check_units(reading: Reading) -> None:
    """Where the heading names no unit, the usual one is taken, unless the figures speak against it."""
    for name in reading.fields.keys() & _OFTEN_OTHERWISE:
        each = reading.fields[name]
        stated = each.unit or each.index in reading.layout.unit_in_doubt or UNIT_COLUMNS[name].name in reading.fields
        values = sorted(value for record in reading.records if (value := record.cells.get(name)))
        if stated or not values or each.column is None:
            continue
        if name in RATE_COLUMNS and values[-1] < _NEVER_FAILS:
            prompt = _("If “{heading}” is per million hours, no part would ever fail. Which unit is it in?")
            _ask_unit(reading, each, prompt, ("per-hour", "per-thousand-hours", "per-million-hours"))
        elif name in RATE_COLUMNS and values[len(values) // 2] > _NO_SPARE_FAILS_SO:
            prompt = _(
                "If “{heading}” is per million hours, most parts would fail every few days. Which unit is it in?"
            )
            _ask_unit(reading, each, prompt, ("fit", "per-million-hours"))
        else:
            text = _("The heading names no unit, so “{unit}” is taken. If that is wrong, choose the unit (--unit).")
            reading.alert_as(reading.layout.header.last, each, text.format(unit=_(each.column.unit)), name)


def _ask_unit(reading: Reading, each: Field, prompt: str, names: tuple[str, ...]) -> None:
    assert each.column
    labels = {measure.name: _(measure.label) for measure in units.measures(each.column)}
    answers = [
        Answer(labels[name], f'--unit "{each.flag_name}={name}"', SheetChoices(units={each.index: name}))
        for name in names
    ]
    reading.ask(reading.layout.header.last, each, prompt.format(heading=each.label), answers)


def _fill_constants(reading: Reading, own: SheetChoices) -> None:
    for name, text in own.constants.items():
        column = reading.layout.words.column(name)
        if column is None or (name not in reading.layout.table.by_name and column.echelon is None):
            continue
        try:
            value = parse_value(column, text)
        except ValueError as error:
            reading.stop(None, None, N_("The value for all rows of “{name}”: {fault}"), name=column.title, fault=error)
            continue
        alike = RATE_COLUMNS if name in RATE_COLUMNS else (name,)
        for record in reading.records:
            if value is not None and all(record.cells.get(other) is None for other in alike):
                record.cells[name] = value


def _keep_stored_under_blanks(reading: Reading) -> None:
    """A cell that is left for later must not clear a stored value."""
    if not reading.blanked:
        return
    records = {record.row: record for record in reading.records}
    for row, column in reading.blanked:
        records[row].later += (reading.layout.fields[column].target,)


def _tell_converted_mends(reading: Reading) -> None:
    """The preview shows won and days, but a mended cell is in the file's thousands or months."""
    mends = reading.layout.choices.mends
    records = {record.row: record for record in reading.records} if mends else {}
    for (row, column), typed in mends.items():
        each = reading.layout.fields[column] if row in records and column < len(reading.layout.fields) else None
        if each and each.column and each.unit and each.unit.size != units.own_measure(each.column).size:
            value = display_text(each.column, records[row].cells.get(each.target))
            text = _("You typed “{typed}”. In the unit of this column, that is {value}.")
            if value:
                shown = f"{value} {_(each.column.unit)}".strip() if each.column.unit else value
                reading.alert_as(row, each, text.format(typed=typed, value=shown), f"mended {row} {column}")
