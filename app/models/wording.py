"""Columns and notes that the findings of several models and analyses share."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from app.common.content import Field
from app.common.formatting import Unit, number, percent
from app.common.i18n import _

if TYPE_CHECKING:
    from app.runs.run import Run

_MOST_NAMED = 5


def cost_field(run: "Run", label: str | None = None) -> Field:
    """`label` has a {unit}."""
    return Field(label.format(unit=run.unit.symbol) if label else run.unit.label, "cost", unit=run.unit)


def rate_places(value: float) -> int:
    """Decimals for four figures. A group's figures are in the user's own time unit, so they come in any size."""
    return min(max(3 - math.floor(math.log10(value)), 0), 12) if value > 0 else 0


def rate_text(unit: Unit, value: float) -> str:
    return unit.short(value) if value >= 100 else f"{number(value, rate_places(value))} {unit.symbol}"


def availability_field(places: int | None = None) -> Field:
    return Field(_("Availability (%)"), "percent", places)


def as_typed(share: float) -> str:
    return number(round(share * 100, 6)) + "%"


def ceiling_text(ceiling: float) -> str:
    """Rounded down, so that it can be asked for."""
    return percent(math.floor(ceiling * 1e4 + 1e-9) / 1e4, 2)


def first_names(names: Sequence[str]) -> str:
    shown = ", ".join(names[:_MOST_NAMED])
    return shown + "…" if len(names) > _MOST_NAMED else shown


def proof_notes(run: "Run") -> list[str]:
    if not run.solved or run.request.options.as_published:
        return []
    if not run.result.details["proved"]:
        return [_("This is the best plan that the search found. It is not proved that none is better.")]
    if run.request.goal.target is None:
        return [_("Proved: no plan within the budget gives a higher availability.")]
    return [_("Proved: no cheaper plan reaches the target.")]
