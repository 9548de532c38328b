"""How the editors name a column and explain it."""

from app.data.columns import Column, Kind
from app.data.rows import Row
from app.formats import Unit
from app.i18n import _


def unit_of(column: Column, currency: str) -> str:
    return Unit(currency).symbol if column.kind is Kind.MONEY else _(column.unit) if column.unit else ""


def heading(column: Column, currency: str, between: str = " ") -> str:
    unit = unit_of(column, currency)
    return f"{column.title}{between}({unit})" if unit else column.title


def help_of(column: Column, currency: str) -> str:
    lines = [_(column.help)]
    if unit := unit_of(column, currency):
        lines.append(_("Unit: {unit}").format(unit=unit))
    if column.example:
        lines.append(_("Example: {example}").format(example=column.example))
    return "\n".join(lines)


def row_title(row: Row) -> str:
    """Its code and its name."""
    return " · ".join(row[name] for name in ("lcn", "code", "name") if name in row)
