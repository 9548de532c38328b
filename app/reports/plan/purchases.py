"""The buy list, and the sums that follow its prices in a workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from app.common.content import Cell, Field, Listing
from app.common.formatting import Unit
from app.common.i18n import _
from app.reports import lists
from app.reports.formulas import Named, Worked, named, worked
from app.results import order_dates
from app.results.buy_list import BuyLine, buy_list, count_columns, has_foreign, total_amount
from app.results.spending import Order, orders
from app.runs.run import Run

Units = Mapping[int, int]  # by item

_DRIVERS = 6
_TOTAL = "SUM({main[amount]})"


class Purchases:
    """Split the total first: each split adds the folded columns that its formulas need to the buy list."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.lines = buy_list(run)
        self.money = Unit(run.request.currency)
        self.total = worked(total_amount(self.lines), _TOTAL)
        self._folded: list[tuple[Named, Units]] = []

    @cached_property
    def bought(self) -> list[BuyLine]:
        return [line for line in self.lines if line.to_buy]

    @cached_property
    def orders(self) -> list[Order]:
        return orders(self.run, self.lines)

    @cached_property
    def order_by(self) -> list[int | None]:
        return order_dates.order_by(self.run, self.lines)

    @property
    def overdue(self) -> str:
        return order_dates.overdue_sentence(self.run, self.order_by)

    @property
    def unpriced(self) -> int:
        return sum(line.unit_price is None for line in self.bought)

    def as_billed(self) -> Run:
        """With the buy list's total, a sum of rounded lines that may differ from the run's cost by a coin."""
        if self.run.unit.resource != "money":
            return self.run
        return replace(self.run, result=replace(self.run.result, cost=float(self.total)))

    def split(self, parts: Sequence[tuple[str, Units]]) -> list[Worked]:
        """The amount of each labelled part of the purchase. The dearest takes the odd coins, so that all add up."""
        amounts = [self._amount(units) for _label, units in parts]
        dearest = amounts.index(max(amounts))
        others = {
            at: worked(amounts[at], self._sum_formula("price", self._fold(*part), self.money.places))
            for at, part in enumerate(parts)
            if at != dearest
        }
        formula = "-".join([_TOTAL, *(amount.formula for amount in others.values())])
        rest = worked(self.total - sum(others.values()), formula)
        return [others.get(at, rest) for at in range(len(parts))]

    def in_own_currency(self, code: str) -> Worked:
        """What is bought in a foreign currency, counted in that."""
        lines = [line for line in self.bought if line.currency == code]
        column = self._fold(code, {line.item: line.to_buy for line in lines})
        amount = sum((line.own_amount for line in lines), Decimal(0))
        return worked(amount, self._sum_formula("own_price", column, Unit(code).places))

    def share(self, amount: Decimal) -> Worked | None:
        """For a row whose amount is in a column named `part`."""
        return worked(amount / self.total, "{row[part]}/" + _TOTAL) if self.total else None

    def cost_drivers(self) -> Listing | None:
        run = self.run
        whole = lists.resource_total(run, self.lines)
        if not whole:
            return None
        numbered = [(number, line) for number, line in enumerate(self.lines, 1) if line.to_buy]
        numbered.sort(key=lambda each: -lists.resource_used(run, each[1]))
        rows: list[list[Cell]] = []
        formulas = []
        for number, line in numbered[:_DRIVERS]:
            # By its number and not its row, since the buy list may be sorted.
            formulas.append(f"SUMIF({{main[number]}},{number},{{main[amount]}})")
            names = [line.cells.get("name") or line.cells["lcn"], line.cells.get("nsn")]
            rows.append([*names, *self._driver([line], formulas[-1], whole)])
        if rest := [line for _number, line in numbered[_DRIVERS:]]:
            name = _("The other items ({count:,})").format(count=len(rest))
            rows.append([name, None, *self._driver(rest, "-".join([_TOTAL, *formulas]), whole)])
        fields = [
            *lists.text_fields("name", "nsn"),
            *lists.whole_fields(_("To buy")),
            named(lists.resource_field(run), "part"),
            Field(_("Share (%)"), "percent"),
        ]
        return lists.with_total(_("Main cost drivers"), fields, rows, (2, 3, 4))

    def listing(self) -> Listing:
        """A column that no line uses is left out."""
        run = self.run
        lines = self.lines
        texts = [
            *lists.naming_columns(run),
            *lists.filled_columns(lines, "part_number", "cage", "smr", "unit_of_issue"),
        ]
        counts = count_columns(lines)
        foreign = has_foreign(run, lines)
        by_weight_or_volume = run.unit.resource != "money"
        fields = [named(Field(_("No."), "integer"), "number"), *lists.text_fields(*texts)]
        added = [len(fields) + at for at in range(len(counts))]
        fields += [named(Field(label, "integer"), name) for name, label in counts.items()]
        if foreign:
            abroad = [line for line in lines if line.currency != self.money.currency]
            places = lists.price_places((line.own_price for line in abroad), 0)
            fields += [Field(_("Currency")), named(Field(_("Foreign price"), "number", places), "own_price")]
        fields.append(named(lists.money_field(_("Unit price ({unit})"), run, (e.unit_price for e in lines)), "price"))
        added.append(len(fields))
        fields.append(named(lists.money_field(_("Amount ({unit})"), run), "amount"))
        if by_weight_or_volume:
            added.append(len(fields))
            fields.append(lists.resource_field(run))
        fields += [Field(_("Lead time (days)"), "integer"), order_dates.order_by_field(run)]
        late = order_dates.months_late(run, self.order_by)
        any_late = any(late)
        if any_late:
            fields.append(order_dates.late_field())
        if foreign:
            fields.append(named(Field(_("Exchange rate"), "number", 4), "rate", printed=False))
        fields += [field for field, _units in self._folded]

        amount = f"ROUND({{row[to_buy]}}*{{row[price]}},{self.money.places})"
        rows = []
        for at, line in enumerate(lines):
            row: list[Cell] = [at + 1, *map(line.cells.get, texts), *(getattr(line, name) for name in counts)]
            row += self._prices(line) if foreign else [line.unit_price]
            row.append(None if line.unit_price is None else worked(line.amount, amount))
            if by_weight_or_volume:
                row.append(lists.resource_used(run, line))
            row.append(line.lead_time_days if "lead_time_days" in line.cells else None)
            row.append(self.order_by[at])
            if any_late:
                row.append(late[at])
            if foreign:
                row.append(line.rate)
            rows.append([*row, *(units.get(line.item) for _field, units in self._folded)])
        return lists.with_total(_("Buy list"), fields, rows, added)

    def notes(self) -> list[str]:
        notes = [
            _("Required is the stock at all sites together. To buy is what each site lacks, added up, in whole packs.")
        ]
        if any(line.scheduled for line in self.lines):
            notes.append(_("Scheduled units are used up by planned replacement, and are bought on top of that stock."))
        if any(line.due_in for line in self.lines):
            notes.append(
                _("Units due in are already on order. The plan counts on each from the month that it arrives.")
            )
        order_by = _("The order month is the last in which to order, for the part to be there when it is first needed.")
        if not self.run.calendar.dated:
            order_by += " " + _("Month 0 is first fielding, so -8 means 8 months before it.")
        notes.append(order_by)
        if any(len(lines) > 1 for lines in self.run.snapshot.item_lines):
            notes.append(_("Parts that share an NSN are one line, under their first LCN."))
        return [*notes, self.overdue] if self.overdue else notes

    def _prices(self, line: BuyLine) -> list[Cell]:
        if line.currency == self.money.currency or line.unit_price is None:
            return [None, None, line.unit_price]
        return [line.currency, line.own_price, worked(line.unit_price, "{row[own_price]}*{row[rate]}")]

    def _driver(self, lines: Sequence[BuyLine], formula: str, whole: Decimal) -> list[Cell]:
        units = sum(line.to_buy for line in lines)
        used = lists.resource_total(self.run, lines)
        if self.run.unit.resource != "money":
            return [units, used, used / whole]
        return [units, worked(used, formula), self.share(used)]

    def _amount(self, units: Units) -> Decimal:
        lines = (line for line in self.bought if line.item in units)
        return sum((line.amount_of(units[line.item], self.money) for line in lines), Decimal(0))

    def _fold(self, label: str, units: Units) -> str:
        """Returns the name of the buy list's folded column that holds these units."""
        heading = _("To buy: {part}").format(part=label)
        for field, known in self._folded:
            if (field.label, known) == (heading, units):
                return field.name
        name = f"units{len(self._folded)}"
        self._folded.append((named(Field(heading, "integer"), name, printed=False), units))
        return name

    @staticmethod
    def _sum_formula(price: str, units: str, places: int) -> str:
        return f"SUMPRODUCT(ROUND({{main[{price}]}}*{{main[{units}]}},{places}))"
