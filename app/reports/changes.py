"""What differs between two runs: the purchase, the stock at each site, and the inputs behind them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from app.common.content import Cell
from app.common.i18n import N_
from app.reports.inputs import key_text
from app.results.buy_list import BuyLine, buy_list
from app.runs.run import Run
from app.tables.codes import niin
from app.tables.columns import Column
from app.tables.schema import TABLES, table_of

NAMING = ("nsn", "name", "lcn")


@dataclass(frozen=True)
class Pair:
    """One item in both runs. It may be missing from either."""

    before: BuyLine | None
    after: BuyLine | None

    @property
    def names(self) -> list[Cell]:
        line = self.after or self.before
        assert line is not None
        return [line.cells.get(name) for name in NAMING]


@dataclass(frozen=True)
class Edit:
    table: str
    entry: str  # the row's key
    column: Column | None  # None: the whole row was added or deleted, and stands for the value
    before: Any
    after: Any


def matched(before: Run, after: Run) -> list[Pair]:
    """Items match by NSN. Where one side has none, they match by their place in the equipment."""
    old = _all_lines(before)
    new = _all_lines(after)
    unmatched = {line.item: line for line in old}
    by_nsn = {nsn: line for line in reversed(old) if (nsn := _nsn(before, line))}
    by_place = {_place(line): line for line in old}
    matches = {}
    for line in new:
        if twin := by_nsn.get(_nsn(after, line) or ""):
            matches[line.item] = unmatched.pop(twin.item)
    for line in new:
        twin = by_place.get(_place(line))
        if line.item in matches or twin is None or twin.item not in unmatched:
            continue
        if not (_nsn(before, twin) and _nsn(after, line)):
            matches[line.item] = unmatched.pop(twin.item)
    return [*(Pair(matches.get(line.item), line) for line in new), *(Pair(line, None) for line in unmatched.values())]


def purchase_rows(pairs: Sequence[Pair], translate: Callable[[str], str]) -> list[list[Cell]]:
    """The names, the kind of change, the units before, after and between, both prices, and the change in amount."""
    rows: list[list[Cell]] = []
    for pair in pairs:
        old = pair.before.to_buy if pair.before else 0
        new = pair.after.to_buy if pair.after else 0
        dearer = _amount(pair.after) - _amount(pair.before)
        if old != new or dearer:
            prices = [line.unit_price if line else None for line in (pair.before, pair.after)]
            rows.append([*pair.names, translate(_kind(old, new)), old, new, new - old, *prices, dearer])
    return rows


def shelf_rows(before: Run, after: Run, pairs: Sequence[Pair]) -> list[list[Cell]]:
    """The names, the site, the units at each copy before and after, and the difference over all copies."""
    old = _Shelves(before)
    new = _Shelves(after)
    rows: list[list[Cell]] = []
    for pair in pairs:
        for code in new.sites | old.sites:
            old_each, old_in_all = old.units(pair.before, code)
            new_each, new_in_all = new.units(pair.after, code)
            if old_each != new_each or old_in_all != new_in_all:
                rows.append([*pair.names, code, old_each, new_each, new_in_all - old_in_all])
    return rows


def edits(before: Run, after: Run) -> Iterator[Edit]:
    """In the tables that both models read."""
    for name in after.model.needs.tables:
        if name in before.model.needs.tables:
            yield from _table_edits(name, before, after)


class _Shelves:
    def __init__(self, run: Run) -> None:
        fleet = run.snapshot.fleet
        self.sites = {site.code: at for at, site in enumerate(fleet.sites)}
        self._copies = fleet.copies.tolist()
        self._stock = run.result.stock.tolist()
        for each in run.result.arrivals:  # all that a second buy adds is dated
            self._stock[each.item][each.site] += each.quantity

    def units(self, line: BuyLine | None, code: str) -> tuple[int, int]:
        """At each copy of the site, and over all of them."""
        if line is None or code not in self.sites:
            return 0, 0
        site = self.sites[code]
        each = self._stock[line.item][site]
        return each, each * self._copies[site]


def _all_lines(run: Run) -> list[BuyLine]:
    items = run.snapshot.fleet.items
    return buy_list(run, also=range(len(items))) if items else []


def _nsn(run: Run, line: BuyLine) -> str | None:
    return niin(line.cells.get("nsn")) if run.snapshot.fleet.items[line.item].stocked else None


def _place(line: BuyLine) -> tuple[str, str]:
    return line.cells["equipment"], line.cells["lcn"]


def _amount(line: BuyLine | None) -> Decimal:
    return line.amount if line else Decimal(0)


def _kind(old: int, new: int) -> str:
    """These are also keys of the CSV reports' own words."""
    if old == new:
        return N_("New price")
    if not old:
        return N_("Newly bought")
    if not new:
        return N_("No longer bought")
    return N_("Increased") if new > old else N_("Decreased")


def _table_edits(name: str, before: Run, after: Run) -> Iterator[Edit]:
    table = TABLES[name]
    columns = table_of(name, before.snapshot.tables).by_name | table_of(name, after.snapshot.tables).by_name
    old = {table.key_of(row): row for row in before.snapshot.tables.get(name, ())}
    new = {table.key_of(row): row for row in after.snapshot.tables.get(name, ())}
    for key, row in (old | new).items():
        if key not in old or key not in new:
            yield Edit(name, key_text(name, row, after.calendar), None, old.get(key), new.get(key))
        elif old[key] != row:
            for each, column in columns.items():
                if old[key].get(each) != row.get(each):
                    yield Edit(name, key_text(name, row, after.calendar), column, old[key].get(each), row.get(each))
