"""From tables to a checked, unchanging snapshot: the only way to a solver."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.checks import stock, structure, support, times
from app.checks.cells import Problems, check_cells
from app.checks.in_place import propose_in_place
from app.checks.items import lines_of, read_items
from app.checks.limits import check_size
from app.checks.part_tree import PartReader, check_tree
from app.checks.plausibility import check_plausibility
from app.checks.prices import Price, read_prices
from app.checks.rates import Rates
from app.checks.schedules import check_scheduled
from app.common.collector import collector_paused
from app.common.problems import InputError, Problem
from app.tables.rows import Row, Tables
from solvers.fleet import Arrival, Fleet, Stock
from solvers.schedules import Scheduled, with_schedules

# A run's fingerprint takes the tables in this order, so a new one goes at the end.
FLEET_TABLES = (
    *("equipment", "echelons", "sites", "deployments", "parts", "stock", "usage", "smr_sources", "smr_levels"),
    *("meters", "currencies", "shops", "resources", "needs"),
)


@dataclass(frozen=True)
class Needs:
    """What a model reads."""

    tables: tuple[str, ...] = FLEET_TABLES
    lead_times: bool = True


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`fleet.parts`, `.sites` and `.equipment` match the rows of their tables one for one."""

    tables: Tables
    fleet: Fleet
    warnings: tuple[Problem, ...]
    scheduled: Scheduled
    line_prices: list[Price | None]
    _rates: Rates

    @cached_property
    def item_lines(self) -> list[list[int]]:
        return lines_of(self.fleet.parts)

    @cached_property
    def stock_reader(self) -> stock.StockReader:
        return stock.StockReader(self.tables, self.fleet.parts)

    @cached_property
    def prices(self) -> list[Price | None]:
        """Of each item: the highest among its lines."""
        priced = (filter(None, (self.line_prices[at] for at in lines)) for lines in self.item_lines)
        return [max(prices, key=lambda price: price.amount, default=None) for prices in priced]

    @cached_property
    def on_hand(self) -> Stock:
        """With what is set aside for scheduled replacement."""
        return self.fleet.on_hand + self.scheduled.set_aside

    @property
    def rates(self) -> list[float]:
        """Of each line as the list gives it, per operating hour of one system, with its children's failures.

        For a stocked line this is `Part.rate`, except beside an XA line, where that is scaled.
        """
        return self._rates.of_line

    def rate_of(self, line: int, column: str, value: float) -> float:
        """The rate that this figure would state in this rate column of the line."""
        return self._rates.rate_of(line, column, value)

    def rate_cells(self, given: Mapping[int, float]) -> dict[int, dict[str, float | None]]:
        """By line, the cells to set so that these lines have these `rates`."""
        return self._rates.cells_for(given)

    def item_row(self, item: int) -> Row:
        """The line under which an item is listed."""
        return self.tables["parts"][self.fleet.items[item].part]

    def read_plan(self, rows: Iterable[Row]) -> tuple[Stock, tuple[Arrival, ...]]:
        """The first day's stock, and what the plan buys for later. Raises InputError.

        As an undated row includes what is on hand, a dated one includes what is due in anyway.
        """
        try:
            placed = [(row, self.stock_reader.cell(row)) for row in rows]
        except LookupError as error:
            raise InputError(error.args[1]) from error
        first_day, later = stock.gathered(placed, self.fleet.on_hand.shape)
        free = stock.due_in(self.fleet)
        purchases = [
            replace(each, quantity=each.quantity - free.get((each.item, each.site, each.month), 0), bought=True)
            for each in later
        ]
        return first_day, tuple(each for each in purchases if each.quantity > 0)

    def stock_rows(self, first_day: Stock, arrivals: Iterable[Arrival] = ()) -> list[Row]:
        """A plan in the form of the `stock` table: the reverse of `read_plan`."""
        rows = [self._row(item, site, int(first_day[item, site])) for item, site in np.argwhere(first_day).tolist()]
        free = stock.due_in(self.fleet)
        for each in arrivals:
            if each.bought:
                quantity = each.quantity + free.get((each.item, each.site, each.month), 0)
                rows.append({**self._row(each.item, each.site, quantity), "month": each.month})
        return rows

    def _row(self, item: int, site: int, quantity: int) -> Row:
        line = self.item_row(item)
        return {
            "equipment": line["equipment"],
            "lcn": line["lcn"],
            "site": self.fleet.sites[site].code,
            "quantity": quantity,
        }


def check(tables: Tables, needs: Needs | None = None, resource: str = "money") -> list[Problem]:
    """All that blocks a run, and all warnings."""
    found = Problems(tables)
    _read(found, needs or Needs(), resource, stored=False)
    return found.problems


def build_snapshot(
    tables: Tables, needs: Needs | None = None, resource: str = "money", *, stored: bool = False
) -> Snapshot:
    """Raises InputError with all that blocks a run. A `stored` run is spared checks that have grown stricter."""
    found = Problems(tables)
    snapshot = _read(found, needs or Needs(), resource, stored=stored)
    if snapshot is None:
        raise InputError([problem for problem in found.problems if problem.blocks])
    return snapshot


@collector_paused()
def _read(found: Problems, needs: Needs, resource: str, *, stored: bool) -> Snapshot | None:
    """None if anything blocks."""
    if "parts" in needs.tables and not stored:
        check_size(found)
        if found.blocked:
            return None
    for name in needs.tables:
        check_cells(name, found)
    if "parts" not in needs.tables:
        return _read_groups(found)
    structure.check_structure(found)
    reader = PartReader(check_tree(found), found)
    parts = reader.read()
    if len(parts) < len(found.tables["parts"]):
        return None  # a loop
    propose_in_place(reader.lines, found)
    # Gaps in the part list, the usual ones, must not hide what else is missing until they are filled.
    readable = not any(each.blocks and each.table not in ("parts", "meters") for each in found.problems)
    prices = read_prices(reader.lines.stocked, found)
    items = read_items(parts, reader.lines.order, prices, resource, needs.lead_times, found)
    if not readable:
        return None
    equipment = structure.read_equipment(found)
    sites = structure.read_sites(found)
    on_hand, arrivals = stock.read_stock(parts, (len(items), len(sites)), found)
    fleet = Fleet(
        equipment=equipment,
        echelons=structure.read_echelons(found),
        sites=sites,
        deployments=structure.read_deployments(equipment, found),
        parts=parts,
        items=items,
        on_hand=on_hand,
        arrivals=arrivals,
        shops=support.read_shops(found),
        resources=support.read_resources(found),
    )
    fleet, scheduled = with_schedules(fleet, [] if found.blocked else reader.scheduled)
    if not found.blocked:
        check_scheduled(fleet, reader.scheduled, found)
        stock.check_stock_limits(fleet, found)
    times.check_reach(fleet, found)
    if not stored:
        times.check_repair_times(fleet, found)
    times.check_blank_times(fleet, found)
    support.check_shops(fleet, found)
    support.check_lateral_supply(fleet, found)
    if found.blocked:
        return None
    check_plausibility(fleet, reader.lines, reader.rates, prices, found)
    return Snapshot(found.tables, fleet, tuple(found.problems), scheduled, prices, reader.rates)


def _read_groups(found: Problems) -> Snapshot | None:
    fleet = Fleet((), (), (), (), (), (), np.zeros((0, 0), np.int64), structure.read_groups(found))
    if found.blocked:
        return None
    no_parts = PartReader([], Problems({**found.tables, "parts": ()}))
    return Snapshot(found.tables, fleet, tuple(found.problems), with_schedules(fleet, [])[1], [], no_parts.rates)
