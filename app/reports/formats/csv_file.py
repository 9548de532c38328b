"""The report's main list as CSV: one heading row, then lines alone, each with the report's stamp."""

import csv
import io
from collections.abc import Sequence

from app.charts.export import raw_text
from app.common.content import Cell, Field
from app.common.i18n import _
from app.common.problems import InputError
from app.reports.exchange.words import word
from app.reports.formats.common import Progress, plain
from app.reports.kinds import KINDS
from app.reports.order import Order
from app.reports.stamp import joined, stamp_of
from app.results import two_buys
from solvers.control import Control

# cp949 has the full-width forms of these signs, and no dashes.
_CP949_FORMS = str.maketrans("₩£¥–—−\u00a0", "￦￡￥--- ")


def render(order: Order, control: Control) -> bytes:
    records = KINDS[order.kind].records(order.relabelled())
    lines = records.lines
    added = dict(records.added)
    if any(map(two_buys.is_partial, order.runs)):
        added["Buy"] = [joined(word(two_buys.which_buy(run)) for run in order.runs)] * len(lines.rows)
    if order.trial:
        added["Status"] = [word("Trial")] * len(lines.rows)
    stamp = _stamp(order)
    headings = [*(field.label for field in lines.fields), *map(word, stamp), *map(word, added)]
    rows = [[_text(heading) for heading in headings]]
    same = [_text(value) for value in stamp.values()]
    progress = Progress(control, len(lines.rows))
    for at, row in enumerate(lines.rows):
        rows.append([*map(_cell, lines.fields, row), *same, *(_text(cells[at]) for cells in added.values())])
        progress.step()
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    return buffer.getvalue().encode("utf-8-sig")  # without the mark, Korean Excel assumes cp949


def in_cp949(content: bytes) -> bytes:
    """Refuses a character that cp949 lacks, which would otherwise change a name in silence."""
    text = content.decode("utf-8-sig")
    try:
        return text.translate(_CP949_FORMS).encode("cp949")
    except UnicodeEncodeError as error:
        raise InputError(_not_in_cp949(list(csv.reader(io.StringIO(text))), text[error.start])) from error


def _stamp(order: Order) -> dict[str, str]:
    stamp = stamp_of(order.runs)
    markings = {"Top marking": order.settings.top_marking, "Foot marking": order.settings.foot_marking}
    return {
        "Run": stamp.run,
        "Model": stamp.model,
        "Calculated on": stamp.calculated,
        "Report date": stamp.date,
        "Program version": stamp.version,
        "Fingerprint of the inputs": stamp.inputs,
        **{heading: text for heading, text in markings.items() if text},
    }


def _cell(field: Field, value: Cell) -> str:
    return raw_text(field, plain(value) if isinstance(value, str) else value)


def _text(value: Cell) -> str:
    return _cell(Field(""), value)


def _not_in_cp949(rows: Sequence[Sequence[str]], letter: str) -> str:
    line, column = next((at, index) for at, row in enumerate(rows) for index, text in enumerate(row) if letter in text)
    return _(
        "The file was not saved, because cp949 has no “{letter}” (U+{code:04X}), found in line {line:,} under "
        "{column}: “{text}”. Save it as UTF-8, or change that text and calculate again."
    ).format(letter=letter, code=ord(letter), line=line + 1, column=rows[0][column], text=rows[line][column])
