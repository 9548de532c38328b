"""Currencies. A project without prices takes the file's; in any other, a price keeps its own. Nothing is converted."""

from collections.abc import Iterable

from app.common.formatting import DEFAULT_CURRENCY
from app.common.i18n import N_, _
from app.common.problems import Problem
from app.importing.mapping.questions import answer
from app.importing.merging.draft import StagedTables
from app.importing.parsing.records import Reading, Record
from app.tables.columns import Kind
from app.tables.rows import Tables
from app.tables.schema import TABLES

_SAME_SIZE = 10  # times; a price in won is about a thousand times one in dollars


class Currencies:
    """Follows the project's currency through the sheets of one import."""

    def __init__(self, draft: StagedTables, chosen: str | None, noted: Iterable[str]) -> None:
        """Made once the tables that are replaced have been emptied. `noted` is what an export says."""
        self.draft = draft
        self.chosen = chosen
        self.stored: str = draft.stored_settings.get("currency", DEFAULT_CURRENCY)
        self.is_free = not _has_prices(draft.tables)
        self.seen = [chosen] if chosen else [code for code in noted if code.isalpha()]

    @property
    def own(self) -> str:
        return self.seen[0] if self.seen else self.stored

    def take(self, reading: Reading) -> None:
        if reading.currency and not self.chosen:
            self.seen.append(reading.currency)
        if reading.layout.table.name == "parts" and not self.chosen:
            self._label(reading)

    def _label(self, reading: Reading) -> None:
        priced = [record for record in reading.accepted if record.cells.get("unit_price") is not None]
        has_column = "currency" in reading.fields
        if not has_column:
            self._settle_unmarked(reading, priced)
        marks = {record.currency for record in priced}
        price = reading.fields.get("unit_price")
        usual = price.unit.currency if price and price.unit else None
        if not usual and len(marks) == 1 and not has_column:
            usual = next(iter(marks))
        if usual and self.is_free and not self.seen:
            self.seen.append(usual)
        rated = {code.upper() for code in self.draft.codes("currencies")}
        told: set[str] = set()
        for record in reading.accepted:
            code = record.currency or record.cells.get("currency")
            if code is None:
                continue
            if code.upper() == self.own and not (has_column and self.own in rated):
                record.cells["currency"] = None
                self.seen = self.seen or [self.own]
                continue
            record.cells["currency"] = code
            if code.upper() not in rated | told:
                told.add(code.upper())
                text = _("Prices in {currency} keep that currency. The checks will ask what it is worth in {own}.")
                reading.alert_as(record.row, "unit_price", text.format(currency=code, own=self.own), code)
        if not has_column:
            self._warn_of_stored_labels(reading, [record for record in priced if record.currency is None])

    def _settle_unmarked(self, reading: Reading, priced: list[Record]) -> None:
        """Beside $4, is a bare 5 in dollars too?"""
        bare = [record for record in priced if record.currency is None]
        marks = list(dict.fromkeys(record.currency for record in priced if record.currency))
        if not bare or set(marks) <= {self.own}:
            return
        chosen = reading.layout.choices.answers.get("unmarked")
        if chosen is None and self._are_alike(reading, priced, marks):
            chosen = marks[0]
            text = N_("This price has no sign, and is taken to be in {currency} like the others (--unmarked).")
            reading.alert(bare[0].row, "unit_price", text, currency=chosen)
        if chosen is None:
            mostly_marked = len(marks) == 1 and 2 * len(bare) < len(priced)
            codes = list(dict.fromkeys([*marks, self.own] if mostly_marked else [self.own, *marks]))
            prompt = _("Some prices are marked {currency}, and this one is not. Which currency are the unmarked in?")
            answers = [answer("unmarked", code, code) for code in codes]
            reading.ask(bare[0].row, "unit_price", prompt.format(currency=", ".join(marks)), answers)
            chosen = codes[0]
        for record in bare:
            record.currency = chosen

    def _are_alike(self, reading: Reading, priced: list[Record], marks: list[str]) -> bool:
        """Whether nothing speaks of a second currency: not the project, the language, or the size of the prices."""
        if len(marks) > 1 or self.seen or not self.is_free or "currency" in self.draft.stored_settings:
            return False
        dearest_marked = max(record.cells["unit_price"] for record in priced if record.currency)
        dearest = max(record.cells["unit_price"] for record in priced)
        return dearest <= _SAME_SIZE * dearest_marked and all(map(str.isascii, reading.layout.header.headings))

    def _warn_of_stored_labels(self, reading: Reading, bare: list[Record]) -> None:
        rows = self.draft.tables["parts"]
        labelled = {(row.get("equipment"), row.get("lcn")): row for row in rows if "currency" in row}
        for record in bare:
            row = labelled.get(record.line)
            if row and row.get("unit_price") != record.cells["unit_price"]:
                text = N_(
                    "This part is priced in {currency}, and the list names no currency. The new price is in that too."
                )
                reading.alert(record.row, "unit_price", text, currency=row["currency"])

    def settle(self) -> list[Problem]:
        """Once all sheets are read."""
        seen = list(dict.fromkeys(self.seen))
        if len(seen) > 1:
            text = _(
                "The prices are in several currencies: {currencies}. Convert them, or name the right one (--currency)."
            )
            return [Problem(text.format(currencies=", ".join(seen)))]
        if self.own == self.stored:
            return []
        if self.chosen or self.is_free:
            self.draft.settings["currency"] = self.own
            return []
        text = _(
            "The file's prices are in {currency} and the project's in {own}, and nothing is converted. "
            "Convert them, or name the currency that all are in (--currency)."
        )
        return [Problem(text.format(currency=self.own, own=self.stored))]


def _has_prices(tables: Tables) -> bool:
    money = {name: [each.name for each in table.columns if each.kind is Kind.MONEY] for name, table in TABLES.items()}
    return any(column in row for name, columns in money.items() for column in columns for row in tables[name])
