"""From a fleet to the flat records of the engine."""

from typing import Any

import numpy as np

from solvers.fleet import DAYS_PER_MONTH, Fleet, Floats, Ints, Stock, top_down
from solvers.network.model import records, support
from solvers.network.model.backorders import UNLIMITED
from solvers.network.model.durations import Durations
from solvers.network.model.families import family_order, family_records, item_records
from solvers.network.model.flows import Flows
from solvers.network.model.lines import Lines
from solvers.network.model.records import Layout, distinct, filled, spans, weighted_means
from solvers.network.model.sources import Sources

Locks = tuple[tuple[int, int, int], ...]

# A high rate stops systems for want of the assembly, and they then use fewer children. That undoes part of what the
# two have in common. Fitted, as the constants of `systems_down` are.
_SHARED_ERROR = 0.55
_LONG_LIST = 2000  # cells; from here errors average out, and time is worth saving


class Network:
    """One model's view of a fleet, or of the `chosen` items alone."""

    def __init__(self, model: str, fleet: Fleet, locks: Locks = (), chosen: Any = None) -> None:
        self.model = model
        self.fleet = fleet
        self.phased = model == "time-phased"
        self.lines = Lines.of(fleet, by_family=self.phased)
        self.sources = Sources(fleet, self.lines.streams)
        self.floor = fleet.on_hand.copy()
        self._highest = np.full(fleet.on_hand.shape, UNLIMITED - 1)
        for item, site, quantity in locks:
            self.floor[item, site] = max(quantity, fleet.on_hand[item, site])
            self._highest[item, site] = self.floor[item, site]
        self._sites = np.array(top_down([site.parent for site in fleet.sites]))
        self._rank = np.argsort(self._sites)
        self.from_top = np.zeros(len(fleet.sites))  # shipping days
        for at in self._sites:
            own = fleet.sites[at]
            if own.parent >= 0:
                self.from_top[at] = self.from_top[own.parent] + own.ship_days
        self._durations = Durations(model, fleet)
        self._benches = support.Benches(fleet)
        self._build(np.ones(len(fleet.items), bool) if chosen is None else chosen)

    def cell_stock(self, stock: Stock) -> Ints:
        return np.ascontiguousarray(stock[self.cell_item, self.cell_site], np.int64)

    def full_stock(self, cell_stock: Ints) -> Stock:
        stock = self.floor.copy()
        stock[self.cell_item, self.cell_site] = cell_stock
        return stock

    def spread(self, values: Floats) -> Floats:
        """A value for each cell, as [item, site]."""
        full = np.zeros(self.floor.shape)
        full[self.cell_item, self.cell_site] = values
        return full

    def yearly_stops(self) -> Floats:
        """Of each term, over all copies, if every system is up."""
        terms = self.layout.terms
        return terms["grips"] * self._yearly(terms["source"]) * self.layout.cells["copies"][self.term_cell]

    def _build(self, chosen: Any) -> None:
        lines = self.lines
        flows = Flows.of(self.fleet, lines, self.sources, chosen)
        family = self._order_items(flows, chosen)
        cell_at = self._number_cells(flows)
        cell = self._cell_of(cell_at, flows.line, flows.site)
        by_cell = np.argsort(cell, kind="stable")
        flows = flows.rows(by_cell)
        self.term_cell = cell[by_cell]

        terms, windows = self._terms(flows)
        links, draws, link_days = self._links(flows.rows(np.flatnonzero(flows.drawn)), cell_at)
        cells = self._cells(cell_at, terms, links)
        # Without a calendar, what a cell waits for is taken at the same moment.
        ship_days = np.array([site.ship_days for site in self.fleet.sites])[self.cell_site] * self.phased
        self.lags = np.unique(np.concatenate([windows["days"], ship_days, link_days]))
        windows["lag"] = np.searchsorted(self.lags, windows["days"])
        cells["ship"] = np.searchsorted(self.lags, ship_days)
        links["lag"] = np.searchsorted(self.lags, link_days)

        redundant = support.redundant_records(self.fleet, lines, flows)
        redundant_cell = self.term_cell[redundant["term"]]
        cells["redundant"], cells["redundant_end"] = spans(redundant_cell, len(cells))
        items = item_records(self.fleet, self.item_order, self.floor, cells)
        families, lists = family_records(family, items, cells, links, redundant_cell)
        terms["grips"][redundant["term"]] = redundant["holes"] / redundant["fatal"]
        stopping = self._mark_stopping(cells, terms, redundant)
        pools = support.pool_records(self.fleet, cells, stopping, items, lists)
        self.shops, self.jobs, self.queued = self._benches.records(
            lines, flows, self.sources, terms, self.term_cell, phased=self.phased
        )
        self.layout = Layout(
            cells,
            terms,
            windows,
            links,
            draws,
            items,
            families,
            np.array(lists, np.int64),
            self._arrivals(cell_at, cells),
            redundant,
            pools,
            self.sources.records,
        )
        self.long = len(cells) > _LONG_LIST
        self.depth = int(cells["depth"].max(initial=0))
        self.cell_family = family[cells["item"]]
        capped = items["most"] < UNLIMITED // 2
        self.limited = capped | (items["least"] > self.fleet.committed[self.item_order]) | (items["pack"] > 1)
        # Whether something other than the ceiling may put a target out of reach.
        self.held_back = bool(capped.any() or (cells["low"] == cells["high"]).any() or cells["bought_from"].any())
        self.held_back |= bool(len(redundant) or cells["lateral_days"].any())
        # Whether the systems waiting depend on the rest of the plan in any way but through availability.
        self.coupled = bool(len(redundant) or len(self.jobs))
        # Whether, at given rates, each family's least value is known to be what its search bounds it by.
        self.separable = not (self.phased or self.coupled or (cells["like_sisters"] > 1).any() or len(pools))

    def _order_items(self, flows: Flows, chosen: Any) -> Ints:
        """Sets `item_order`, and returns the family of each item in it."""
        lines = self.lines
        count = len(chosen)
        drawn = flows.line[flows.drawn > 0]
        pairs = np.unique(lines.item[drawn] * count + lines.item[lines.parent[drawn]])
        order, family = family_order(count, pairs // count, pairs % count)
        self.item_order = order[chosen[order]]
        self._place = np.full(count, -1)
        self._place[self.item_order] = np.arange(len(self.item_order))
        return np.unique(family[chosen[order]], return_inverse=True)[1]

    def _number_cells(self, flows: Flows) -> Ints:
        """As [item in order, site from the top down]; -1 where there is none."""
        active = np.zeros((len(self.item_order), len(self._sites)), bool)
        active[self._place[self.lines.item[flows.line]], self._rank[flows.site]] = True
        # Units bought only to meet a minimum or to fill a pack need a shelf too.
        limits = [self.fleet.items[at] for at in self.item_order.tolist()]
        active[[each.stocked and (each.min_stock > 0 or each.pack_size > 1) for each in limits], 0] = True
        rows, ranks = np.nonzero(active)
        self.cell_item = self.item_order[rows]
        self.cell_site = self._sites[ranks]
        return np.where(active, np.cumsum(active).reshape(active.shape) - 1, -1)

    def _cell_of(self, cell_at: Ints, line: Ints, site: Ints) -> Ints:
        return cell_at[self._place[self.lines.item[line]], self._rank[site]]

    def _cells(self, cell_at: Ints, terms: Any, links: Any) -> Any:
        rows, ranks = np.nonzero(cell_at >= 0)
        count = len(rows)
        parents = [self.fleet.sites[site].parent for site in self._sites]
        parent_rank = [self._rank[parent] if parent >= 0 else -1 for parent in parents]
        above = np.full(cell_at.shape, -1)
        depth = np.zeros(len(parents), np.int64)
        last_below = np.arange(len(parents))
        for rank, up in enumerate(parent_rank):
            if up >= 0:
                above[:, rank] = np.where(cell_at[:, up] >= 0, cell_at[:, up], above[:, up])
                depth[rank] = depth[up] + 1
        for rank, up in reversed(list(enumerate(parent_rank))):
            if up >= 0:
                last_below[up] = max(last_below[up], last_below[rank])
        asked = terms["repaired"] + terms["passed"]
        yearly = self._yearly(terms["source"])
        arrives = np.array([item.arrives_month * DAYS_PER_MONTH for item in self.fleet.items])
        cells = filled(
            records.CELL,
            count,
            item=rows,
            site=self.cell_site,
            copies=self.fleet.copies[self.cell_site],
            above=above[rows, ranks],
            end=np.maximum.accumulate(cell_at, axis=1)[rows, last_below[ranks]] + 1,
            depth=depth[ranks],
            bunch=self._bunch(self.term_cell, terms["vmr"], terms["passed"] * yearly, count),
            repaired_share=weighted_means(self.term_cell, terms["repaired"] / asked, asked * yearly, count, 0.0),
            mixed=self._mixed(terms, count),
            low=self.floor[self.cell_item, self.cell_site],
            high=self._highest[self.cell_item, self.cell_site],
            on_hand=self.fleet.on_hand[self.cell_item, self.cell_site],
            bought_from=arrives[self.cell_item] * self.phased,
        )
        cells["term"], cells["term_end"] = spans(self.term_cell, count)
        cells["link"], cells["link_end"] = spans(links["cell"], count)
        return cells

    def _mark_stopping(self, cells: Any, terms: Any, redundant: Any) -> Any:
        """Describe the systems that wait at each cell. Returns the stops that it has a year."""
        flow = terms["grips"] * self._yearly(terms["source"])
        places = self.sources.site_systems[terms["source"]]
        places[redundant["term"]] *= redundant["fatal"]
        cells["stop_vmr"] = weighted_means(self.term_cell, terms["vmr"], flow, len(cells), 1.0)
        cells["site_systems"] = weighted_means(self.term_cell, places, flow, len(cells), 1.0)
        cells["stopping"][self.term_cell[terms["grips"] > 0]] = 1
        return np.bincount(self.term_cell, flow, len(cells))

    def _yearly(self, source: Ints) -> Floats:
        return self.sources.yearly_exposure[source]

    def _bunch(self, owner: Ints, vmr: Floats, flow: Floats, count: int) -> Floats:
        """A bunch of failures lands on one site and one assembly. The textbook splits it evenly."""
        return weighted_means(owner, vmr, flow, count, 1.0) if self.phased else np.ones(count)

    def _mixed(self, terms: Any, count: int) -> Any:
        sources = self.sources.records[terms["source"]]
        several_forces = np.bincount(self.term_cell, sources["feed_end"] - sources["feed"] > 1, count) > 0
        first, _number = distinct(self.term_cell, terms["source"])
        return (several_forces | (np.bincount(self.term_cell[first], minlength=count) > 1)) & self.phased

    def _repair_times(self, line: Ints, site: Ints) -> tuple[Floats, Floats]:
        part = self.lines.part[line]
        return self._durations.repair(part, site, self._benches.days(part, site))

    def _terms(self, flows: Flows) -> tuple[Any, Any]:
        lines = self.lines
        count = len(flows.line)
        part = lines.part[flows.line]
        repair_opens, repair_days = self._repair_times(flows.line, flows.site)
        # What waits for a shop to open is in the shop's queue.
        repair_opens = repair_opens * (self._benches.shop(part, flows.site) < 0)
        pass_opens, pass_days = self._durations.passing(part, flows.site)
        source = np.tile(flows.source, 2)
        opening = np.concatenate([repair_opens, pass_opens])
        days = np.concatenate([repair_days, pass_days])
        first, window = distinct(source, opening, days)
        windows = filled(records.WINDOW, len(first), source=source[first], opening=opening[first], days=days[first])

        stopping = flows.removed * lines.criticality[flows.line]
        stoppers = np.flatnonzero(stopping)
        keys = (self.term_cell, lines.equipment[flows.line], flows.branch)
        terms = filled(
            records.TERM,
            count,
            source=flows.source,
            equipment=lines.equipment[flows.line],
            removed=flows.removed,
            repaired=flows.repaired,
            passed=flows.passed,
            stops=stopping * (1 - lines.redundant[flows.line]),
            grips=stopping * (1 - lines.redundant[flows.line]),
            repair_window=window[:count],
            pass_window=window[count:],
            vmr=lines.vmr[flows.line],
            cv=lines.cv[flows.line],
            shop=-1,
        )
        terms["new_systems"][stoppers[distinct(*(key[stoppers] for key in keys))[0]]] = 1
        return terms, windows

    def _links(self, flows: Flows, cell_at: Ints) -> tuple[Any, Any, Floats]:
        """Also the draws, and the lag of each link in days."""
        lines = self.lines
        assembly = lines.parent[flows.line]
        cell = self._cell_of(cell_at, assembly, flows.site)
        child = self._cell_of(cell_at, flows.line, flows.site)
        opening, days = self._repair_times(assembly, flows.site)
        days = days * self.phased
        first, link = distinct(cell, child, days)
        count = len(first)
        flow = flows.drawn * self._yearly(flows.source)
        links = filled(
            records.LINK,
            count,
            cell=cell[first],
            child=child[first],
            # Until the first repairs end, every failed assembly is already counted as in repair.
            closed_until=(opening + days)[first],
            bunch=self._bunch(link, lines.vmr[flows.line], flow, count),
            correlation=weighted_means(link, lines.correlation[flows.line] * _SHARED_ERROR, flow, count, 0.0),
        )
        order = np.argsort(link, kind="stable")
        links["draw"], links["draw_end"] = spans(link[order], count)
        draws = filled(records.DRAW, len(link), source=flows.source, rate=flows.drawn)
        return links, draws[order], days[first]

    def _arrivals(self, cell_at: Ints, cells: Any) -> Any:
        """Only a calendar has a place for them."""
        dated = []
        for each in self.fleet.arrivals:
            place = self._place[each.item]
            if self.phased and place >= 0 and cell_at[place, self._rank[each.site]] >= 0:
                dated.append((cell_at[place, self._rank[each.site]], each.month * DAYS_PER_MONTH, each.quantity))
        cell, day, units = np.array(sorted(dated)).reshape(-1, 3).T
        cells["arrival"], cells["arrival_end"] = spans(cell, len(cells))
        return filled(records.ARRIVAL, len(dated), day=day, units=units)
