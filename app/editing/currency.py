"""The project's currency: changing its label, with or without converting the figures."""

from dataclasses import replace

from app.common.formatting import to_figures
from app.common.i18n import _
from app.editing.draft import ChangeBuilder
from app.tables.columns import Kind
from app.tables.rows import Change, Row, Tables, adding
from app.tables.schema import TABLES, table_of


def own_amounts(tables: Tables) -> list[tuple[str, Row, list[str]]]:
    """Each (table, row, columns) that holds money in the project's currency."""
    found = []
    for name in TABLES:
        columns = [column.name for column in table_of(name, tables).columns if column.kind is Kind.MONEY]
        if not columns:
            continue
        for row in tables[name]:
            own = [each for each in columns if each in row and not (each == "unit_price" and "currency" in row)]
            if own:
                found.append((name, row, own))
    return found


def known_rate(tables: Tables, code: str) -> float | None:
    """What one unit of it is worth in the project's currency."""
    return next((row.get("rate") for row in tables["currencies"] if _is(row.get("code"), code)), None)


def changing_currency(tables: Tables, before: str, after: str, worth: float | None) -> Change:
    """`worth` is that of one unit of the old currency in the new; None changes the label alone."""
    draft = ChangeBuilder(tables)
    if worth is not None:
        for name, row, columns in own_amounts(tables):
            draft.update(name, row, {column: _converted(row[column], worth) for column in columns})
    for row in tables["currencies"]:
        if _is(row.get("code"), after):
            draft.update("currencies", row, {"rate": 1.0})
        elif worth is not None and "rate" in row:
            draft.update("currencies", row, {"rate": _converted(row["rate"], worth)})
        elif _is(row.get("code"), before):
            draft.update("currencies", row, {"rate": None})  # no longer 1, so the checks ask for it
    label = _("Change the currency to {currency}") if worth is None else _("Convert the prices to {currency}")
    return replace(draft.change(label.format(currency=after)), settings=(("currency", before, after),))


def with_own_currency(tables: Tables, currency: str, change: Change) -> Change:
    """A part that names the project's own currency needs no rate from the user."""
    named = any(edit.table == "parts" and _is((edit.after or {}).get("currency"), currency) for edit in change.edits)
    listed = any(_is(row.get("code"), currency) for row in tables["currencies"])
    if not named or listed or "currencies" in change.tables:
        return change
    return replace(change, edits=(*change.edits, *adding(tables, "currencies", [{"code": currency, "rate": 1.0}])))


def _is(code: str | None, currency: str) -> bool:
    return code is not None and code.upper() == currency.upper()


def _converted(amount: float, worth: float) -> float:
    """Not rounded to the coin, which would make a cheap part free."""
    return to_figures(amount * worth)
