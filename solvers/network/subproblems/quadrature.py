"""The few moments, or *nodes*, at which the search looks at each family, and their weights in each window."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from solvers.fleet import DAYS_PER_MONTH, Floats, Ints
from solvers.network.evaluation.scopes import Scopes
from solvers.network.model.build import Network
from solvers.network.model.calendar import Calendar, releases, rounded

_MOST_BREAKS = 5  # releases at which one family's time is cut
_MOST_USAGE_BREAKS = 8
_SHORT_SPAN_POWER = 0.6  # a short span gets more than its share of the nodes
_TOWARDS_END = 1.5  # a power that draws the nodes to a span's end, where a shelf that is running down does its harm
_NO_FLOW = 1e-300


@dataclass(frozen=True)
class AvailabilityWindow:
    """One scope's mean over a span of days: its whole period, or one month."""

    scope: int
    start: float = 0.0
    end: float = math.inf

    @property
    def whole(self) -> bool:
        return self.end == math.inf


@dataclass(frozen=True)
class Nodes:
    """Families whose backorders jump on the same days share a *grid*."""

    grid: Ints  # [family]
    counts: Ints  # [grid]
    days: Floats  # [grid, node]
    weights: Floats  # [grid, window, node]


class Timing:
    """Each cell's clock, and the days on which each family's backorders jump."""

    def __init__(self, network: Network, calendar: Calendar, scopes: Scopes) -> None:
        self._calendar = calendar
        self._scopes = scopes
        self.shift = np.zeros(len(network.layout.cells))  # days
        self._breaks: list[tuple[float, ...]] = [()]
        self._grid = np.zeros(len(network.layout.families), np.int64)
        if network.phased:
            self.shift = _shifts(network)
            self._find_breaks(network)
        # Demand that falls off makes backorders peak before it does.
        changes = sorted({month for each in network.fleet.equipment for month, _hours in each.usage})
        self._common = [month * DAYS_PER_MONTH for month in changes[:_MOST_USAGE_BREAKS]]

    def _find_breaks(self, network: Network) -> None:
        cell, day, size = releases(network)
        sizes: dict[int, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        days = np.round(day - self.shift[cell])
        for family, felt, flow in zip(network.cell_family[cell].tolist(), days.tolist(), size.tolist(), strict=True):
            sizes[family][felt] += flow
        numbers: dict[tuple[float, ...], int] = {(): 0}
        for family, flows in sizes.items():
            largest = sorted(flows, key=lambda felt: -rounded(flows[felt]))[:_MOST_BREAKS]
            self._grid[family] = numbers.setdefault(tuple(sorted(largest)), len(numbers))
        self._breaks = list(numbers)

    def _lives(self, windows: tuple[AvailabilityWindow, ...]) -> list[tuple[float, float]]:
        """From fielding to the period's end. Each gets its full share of nodes, however short it is."""
        scopes = self._scopes
        watched = sorted({*range(scopes.equipment_count), *(each.scope for each in windows)})
        fielded = scopes.systems[:, watched] > 0
        firsts = self._calendar.steps.day[np.maximum(fielded.argmax(axis=0) - 1, 0)].round(2)
        lives = set(zip(firsts.tolist(), scopes.periods[watched].tolist(), strict=True))
        return sorted((first, last) for first, last in lives if first < last)

    def nodes(self, windows: tuple[AvailabilityWindow, ...], density: int) -> Nodes:
        """About `density` nodes where nothing jumps, and some more where it does."""
        calendar = self._calendar
        if not calendar.phased:
            return Nodes(self._grid, np.ones(1, np.int64), calendar.steps.day[None, 1:], np.ones((1, len(windows), 1)))
        end = float(calendar.periods.max())
        start = np.array([each.start for each in windows])[:, None]
        finish = np.array([min(each.end, self._scopes.periods[each.scope]) for each in windows])[:, None]
        lives = self._lives(windows)
        common = {0.0, end, *self._common, *np.ravel(lives).tolist(), *start.ravel().tolist(), *finish.ravel().tolist()}
        edges = [sorted(day for day in {*common, *breaks} if 0 <= day <= end) for breaks in self._breaks]
        rules = [_rule(each, density, lives) for each in edges]
        counts = np.array([len(days) for days, _lengths in rules])
        days, lengths = np.zeros((2, len(rules), counts.max()))
        for index, rule in enumerate(rules):
            days[index, : counts[index]], lengths[index, : counts[index]] = rule
        inside = (days[:, None] > start) & (days[:, None] < finish)
        return Nodes(self._grid, counts, days, inside * lengths[:, None] / (finish - start))


def _rule(edges: list[float], density: int, lives: list[tuple[float, float]]) -> tuple[list[float], list[float]]:
    days = []
    lengths = []
    for start, end in pairwise(edges):
        whole = min((last - first for first, last in lives if first <= start and end <= last), default=edges[-1])
        places, shares = _gauss(max(round(density * ((end - start) / whole) ** _SHORT_SPAN_POWER), 1))
        days += [start + (end - start) * place for place in places]
        lengths += [(end - start) * share for share in shares]
    return days, lengths


@cache
def _gauss(count: int) -> tuple[list[float], list[float]]:
    """Gauss–Legendre on [0, 1]: the places, and their weights."""
    roots, weights = np.polynomial.legendre.leggauss(count)
    left = (1 - roots) / 2
    power = _TOWARDS_END if count > 2 else 1.0
    shares = weights * left ** (power - 1)
    return (1 - left**power).tolist(), (shares / shares.sum()).tolist()


def _shifts(network: Network) -> Floats:
    """An item's clock is set by the mean delay from its shelves to the systems that wait."""
    cells = network.layout.cells
    links = network.layout.links
    draws = network.layout.draws
    count = len(network.layout.items)
    yearly = network.sources.yearly_exposure
    from_top = network.from_top[network.cell_site]
    stops = network.yearly_stops()
    owner = cells["item"][network.term_cell]
    drawn = np.add.reduceat(draws["rate"] * yearly[draws["source"]], links["draw"]) if len(links) else 0.0
    drawn = drawn * cells["copies"][links["cell"]]
    child = cells["item"][links["child"]]
    holder = cells["item"][links["cell"]]
    direct = np.bincount(owner, stops * from_top[network.term_cell], count)
    flow = np.maximum(np.bincount(owner, stops, count) + np.bincount(child, drawn, count), _NO_FLOW)
    delay = np.zeros(count)
    while True:
        new = (direct + np.bincount(child, drawn * (delay[holder] + network.lags[links["lag"]]), count)) / flow
        if np.array_equal(new, delay):
            return from_top - delay[cells["item"]]
        delay = new
