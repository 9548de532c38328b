"""The unit of a column: chosen by the user, named in its heading, or noted above the list."""

import re
from dataclasses import replace

from app.common.i18n import _
from app.importing.mapping.extra_columns import READ_APART
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import Field, Layout
from app.importing.mapping.meters import meter_named, rate_meter
from app.importing.mapping.vocabulary import Match
from app.tables import units
from app.tables.columns import NUMERIC, Column, Kind
from app.tables.meters import COMMON_METERS
from app.tables.schema import PARTS
from app.tables.units import Measure

METERED = ("mtbf_hours", "mubf", "replace_every")  # their figures may be in hours, or on a meter
MTBF = PARTS.by_name["mtbf_hours"]
_UNIT_NOTE = re.compile(r"(?:단위\s*[:：]|(?:prices?|costs?|amounts?|figures)\s+(?:are\s+)?in\b|units?\s*:)(.+)", re.I)
_LONGEST_IN_HOURS = 1  # an interval in any larger unit is one of the calendar


def with_unit(layout: Layout, each: Field, match: Match) -> Field:
    """The unit may move the column to its twin: an MTBF in km is a use between failures."""
    column = match.column
    each = replace(each, column=column)
    if column.kind not in NUMERIC or column.name in READ_APART:
        return each
    chosen = layout.chosen(layout.choices.units, each.index)
    if moved := in_unit(each, match.remark if chosen is None else chosen):
        return moved
    unit = match.unit
    if column.kind is Kind.MONEY and unit is None:
        unit = _noted_unit(layout, column)
    meters = COMMON_METERS if column.name in METERED else ()
    names = ", ".join([*(measure.name for measure in units.measures(column)), *meters])
    if chosen is not None:
        if found := units.measure(column, chosen):
            return replace(each, unit=replace(found, currency=found.currency or (unit.currency if unit else None)))
        text = _("“{unit}” is no unit for this column. Use one of: {units}.")
        layout.say(each, text.format(unit=chosen, units=names), blocks=True)
    elif match.remark and not column.dated:
        text = _("“{remark}” in this heading is not understood. Choose the unit (--unit: {units}), or leave it out.")
        mapped_by_user = match.rank < 0
        layout.unit_in_doubt.add(each.index)
        layout.say(each, text.format(remark=match.remark, units=names), blocks=not mapped_by_user)
    return replace(each, unit=unit)


def in_unit(each: Field, word: str) -> Field | None:
    """The field as it reads in a unit that is, or stands in place of, a meter. None for any other unit."""
    if each.target == "failures_per_million_hours" and (rate := rate_meter(word)):
        return replace(each, column=PARTS.by_name["mubf"], unit=None, meter=rate[0], per=rate[1])
    if each.target not in METERED:
        return None
    if meter := meter_named(word):
        return on_meter(each, meter)
    time = units.measure(MTBF, word)
    if time is None or each.target == "mtbf_hours":
        return None
    if each.target == "mubf":
        return replace(each, column=MTBF, unit=time, meter=None)
    if time.size > _LONGEST_IN_HOURS:
        return replace(each, column=PARTS.by_name["replace_every_months"], unit=time, meter=None)
    return replace(each, unit=time, meter="")


def on_meter(each: Field, meter: str) -> Field:
    name = "mubf" if each.target == "mtbf_hours" else each.target
    return replace(each, column=PARTS.by_name[name], unit=None, meter=meter)


def _noted_unit(layout: Layout, column: Column) -> Measure | None:
    """A note above the list, such as (단위: 천원), holds for every price whose heading is silent."""
    for row in layout.sheet.rows[: layout.header.last]:
        for note in filter(None, (_UNIT_NOTE.search(cell_text(cell)) for cell in row)):
            for piece in re.split(r"[;()\[\]]|,(?!\d)", note[1]):
                if found := units.measure(column, piece):
                    return found
    return None
