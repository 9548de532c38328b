"""The days on which a plan is evaluated, and each force's size and usage on each.

A model without a calendar is one long step, in which everything is constant.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from solvers.fleet import DAYS_PER_MONTH, DAYS_PER_YEAR, HOURS_PER_YEAR, Deployment, Floats, Schedule
from solvers.network.model.build import Network
from solvers.network.model.records import Steps
from solvers.overhauls import first_due_month, overhauls_per_day

# Errors grow with the square of the step: 0.3 points for a month. In a long list no one part's curve bends the whole.
_STEPS_PER_MONTH = 6
_LONG_LIST_STEPS_PER_MONTH = 3
_ROUGH_STEPS_PER_MONTH = 2
_MANY_ITEMS = 20  # with so many, one step in a quiet month moves the mean by about 0.01 points
_TOLERANCE = 2e-4  # leaves the mean right to about 1e-6
_LONG_LIST_TOLERANCE = 2e-3  # and this to about 1e-5, less than its longer steps do
_INSTANT = 1e-4  # days; a jump gets a day on either side, this far off
_MOST_JUMPS = 24  # the smaller ones are smoothed over a step
_FILLING_DAYS = (1.0, 2.5)  # pipelines fill within days of a fielding, so these days after it are evaluated too
_MOST_FILLINGS = 12
_DIGITS = 9  # days and flows that agree to so many digits are the same, whatever order they were summed in


class Calendar:
    def __init__(self, network: Network, *, rough: bool = False) -> None:
        """A `rough` calendar has longer steps, and passes over the releases."""
        fleet = network.fleet
        sources = network.sources
        self._network = network
        self.phased = network.phased
        self.periods = np.array([each.period_months * DAYS_PER_MONTH for each in fleet.equipment])  # days
        if self.phased:
            day = _days(network, self.periods, rough)
            self._month = np.append(0.0, (day[1:] + day[:-1]) / 2 / DAYS_PER_MONTH)
            self._yearly = np.array([[each.hours_in(at) for each in fleet.equipment] for at in self._month], float)
        else:
            day = np.array([0.0, max(self.periods.max(), network.lags.max(initial=0.0))])
            self._month = np.full(2, np.inf)
            self._yearly = np.array([[each.mean_hours_per_year for each in fleet.equipment]] * 2)
        length = np.diff(day, prepend=0.0)[:, None]
        systems = np.zeros((len(day), len(sources.forces)))
        daily = np.zeros((len(day), len(sources.paces)))
        for column, (force, schedule) in enumerate(sources.paces):
            for each in sources.deployments[force]:
                if schedule:
                    daily[:, column] += each.systems * self._overhauls(each, schedule)
                else:
                    present = each.systems * (self._month >= each.month)
                    systems[:, force] += present
                    daily[:, column] += present * each.usage * self._yearly[:, each.equipment] / DAYS_PER_YEAR

        owner = sources.force_equipment
        self.equipment_hours = self._yearly * fleet.mean_usage  # [day, equipment]: of one system, a year
        self.hours = self.equipment_hours[:, owner]  # the same for each force
        if self.phased:
            np.divide(daily[:, : len(owner)] * DAYS_PER_YEAR, systems, out=self.hours, where=systems > 0)
        failures = self.hours / DAYS_PER_YEAR * length * fleet.stops_per_hour[owner]
        self.in_period = self._month[:, None] * DAYS_PER_MONTH < self.periods  # [day, equipment]
        if self.phased:
            # The trapezoid rule swings where a system fails more than twice a step; lean on the last day there.
            late_share = np.maximum(0.5, 1 - 1 / np.maximum(failures, 1.0))
            weight = _trapezoid(length * self.in_period) / self.periods
            span = _trapezoid(length)[:, 0] / day[-1]
        else:
            self.in_period[:] = True
            late_share = np.ones_like(failures)
            span = np.array([0.0, 1.0])
            weight = span[:, None] * np.ones(len(self.periods))
        self.steps = Steps(
            day=day,
            pace=daily * length,
            systems=systems,
            ceiling=np.ascontiguousarray(self.ceiling_at(self.hours, owner)),
            failures=np.ascontiguousarray(failures),
            late_share=np.ascontiguousarray(late_share),
            weight=weight,
            span=span,
            copies=fleet.copies[sources.force_site].astype(np.float64),
            equipment=owner,
            tolerance=_LONG_LIST_TOLERANCE if network.long else _TOLERANCE,
        )

    def ceiling_at(self, hours: Floats, equipment: Any) -> Floats:
        """The availability with every spare at hand, of systems that run these hours a year."""
        fleet = self._network.fleet
        corrective = (fleet.replacing_per_hour + fleet.delayed_per_hour)[equipment] * hours / HOURS_PER_YEAR
        return 1 / (1 + corrective + fleet.preventive_per_hour_up[equipment])

    def day_weights(self, start: float, end: float) -> Floats:
        """The weight of each day in a time average from `start` to `end`."""
        if not self.phased:
            return self.steps.span
        length = np.diff(np.clip(self.steps.day, start, end), prepend=start)
        return _trapezoid(np.maximum(length, 0.0)) / max(length.sum(), _INSTANT)

    def _overhauls(self, deployment: Deployment, schedule: Schedule) -> Floats:
        """Of one unit, a day, in each step."""
        equipment = self._network.fleet.equipment[deployment.equipment]
        yearly = self._yearly[:, deployment.equipment] * deployment.usage
        daily = np.array([overhauls_per_day(schedule, hours) for hours in yearly.tolist()])
        due = first_due_month(schedule, equipment, deployment)
        if self.phased:
            return daily * (self._month >= due)
        if self._network.model == "oasis":
            return daily * max(1 - due / equipment.period_months, 0.0)
        return daily


def _trapezoid(length: Floats) -> Floats:
    weight = length / 2
    weight[:-1] += length[1:] / 2
    return weight


def releases(network: Network) -> tuple[Any, Floats, Floats]:
    """Every lot that reaches a shelf at once: its cell, its day there, and its size in units over all copies.

    These are the repairs or purchases that were held up until an opening, the stock that is due in, and a later buy.
    """
    cells = network.layout.cells
    terms = network.layout.terms
    arrivals = network.layout.arrivals
    window = network.layout.windows[np.concatenate([terms["repair_window"], terms["pass_window"]])]
    daily = network.sources.yearly_exposure[window["source"]] / DAYS_PER_YEAR
    flow = np.concatenate([terms["repaired"], terms["passed"]]) * daily
    held_cell = np.tile(network.term_cell, 2)
    due_cell = np.repeat(np.arange(len(cells)), cells["arrival_end"] - cells["arrival"])
    bought = np.bincount(held_cell, flow, len(cells)) * cells["bought_from"]
    cell = np.concatenate([held_cell, due_cell, np.arange(len(cells))])
    day = np.concatenate([window["opening"] + window["days"], arrivals["day"], cells["bought_from"]])
    size = np.concatenate([flow * window["opening"], arrivals["units"], bought]) * cells["copies"][cell]
    real = (size > 0) & (day < network.fleet.period_months * DAYS_PER_MONTH)
    return cell[real], day[real], size[real]


def rounded(size: float) -> float:
    return float(f"{size:.{_DIGITS}g}")


def _days(network: Network, periods: Floats, rough: bool) -> Floats:
    fleet = network.fleet
    end = periods.max()
    changes = {each.month for each in fleet.deployments} | {at for each in fleet.equipment for at, _hours in each.usage}
    starts = np.array(sorted(changes)) * DAYS_PER_MONTH
    days = [_even_days(network, starts, end, rough), periods]
    jumps = np.concatenate([starts, periods])
    if not rough:
        days += [starts[:_MOST_FILLINGS] + later for later in _FILLING_DAYS]
        jumps = np.concatenate([jumps, _largest_jumps(network)])
    day = np.concatenate([*days, jumps - _INSTANT, jumps + _INSTANT])
    inside = day[(day > _INSTANT / 2) & (day < end - 2 * _INSTANT)]
    near_jump = np.abs(inside[:, None] - jumps).min(axis=1) < _INSTANT / 2
    return np.concatenate([[0.0], np.unique(inside[~near_jump].round(_DIGITS)), [end]])


def _even_days(network: Network, starts: Floats, end: float, rough: bool) -> Floats:
    steps = _LONG_LIST_STEPS_PER_MONTH if network.long else _STEPS_PER_MONTH
    steps = _ROUGH_STEPS_PER_MONTH if rough else steps
    day = np.arange(0, end, DAYS_PER_MONTH / steps)
    if not network.long or _like_items(network) < _MANY_ITEMS:
        return day
    # Many items together change slowly, once the repairs and shipments that follow a change have come round.
    settling_days = network.from_top.max() + max(each.repair_days for each in network.fleet.echelons)
    changes = np.unique(np.concatenate([[0.0], starts, releases(network)[1]]))
    latest = changes[np.searchsorted(changes, day + DAYS_PER_MONTH / steps) - 1]
    starts_month = np.arange(len(day)) % steps == 0
    return day[starts_month | (day - latest < settling_days)]


def _like_items(network: Network) -> float:
    """The number of like items that would share the stoppages as evenly, in the equipment where that is least."""
    cells = network.layout.cells
    terms = network.layout.terms
    stops = network.yearly_stops()
    item = cells["item"][network.term_cell]
    least = np.inf
    for equipment in np.unique(terms["equipment"][stops > 0]):
        by_item = np.bincount(item, stops * (terms["equipment"] == equipment))
        least = min(least, by_item.sum() ** 2 / (by_item**2).sum())
    return float(least)


def _largest_jumps(network: Network) -> Floats:
    """A release is felt at once at its own site, and after shipping at the sites below."""
    cell, day, size = releases(network)
    sites = network.fleet.sites
    keys, which = np.unique(np.column_stack([network.cell_site[cell], day]), axis=0, return_inverse=True)
    totals = np.bincount(which.ravel(), size, len(keys))
    largest = np.argsort(-totals, kind="stable")[:_MOST_JUMPS]
    sizes: dict[float, float] = defaultdict(float)
    for site in range(len(sites)):
        path = set()
        above = site
        while above >= 0:
            path.add(above)
            above = sites[above].parent
        for (origin, released), total in zip(keys[largest], totals[largest], strict=True):
            if int(origin) in path:
                felt = round(released + network.from_top[site] - network.from_top[int(origin)], _DIGITS)
                sizes[felt] = max(sizes[felt], rounded(total))
    return np.array(sorted(sizes, key=lambda felt: (-sizes[felt], felt))[:_MOST_JUMPS])
