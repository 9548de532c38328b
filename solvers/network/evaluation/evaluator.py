"""A plan's own evaluation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.control import Control
from solvers.fleet import Floats, Ints
from solvers.network.evaluation import trace as records
from solvers.network.evaluation.scopes import Scopes, average
from solvers.network.evaluation.time_steps import Plan, evaluate_days
from solvers.network.evaluation.trace import LOOK_BACK, Stores, Trace
from solvers.network.model.build import Network
from solvers.network.model.calendar import Calendar
from solvers.network.model.lateral import POOLED
from solvers.network.model.pipeline import ALL_MOMENTS, PLAIN_MOMENTS, RULES, SHELF
from solvers.network.model.records import filled
from solvers.network.model.redundancy import HOLES
from solvers.network.model.shops import QUEUE, Shops
from solvers.plan import Options

COST_DIGITS = 6  # as in `Fleet.cost`
_SLACK_DAYS = 1e-6
_SPARE_ROWS = 3  # in a ring: today, the day before the longest lag, and one more for the parabola
_NONE = 1e-12


@dataclass(frozen=True, eq=False)
class Conditions:
    """All that one family feels of the others, which the search holds fixed."""

    running: Floats  # [day, force]: the share of its systems that is up
    working: Floats  # [day, stream]: the share of its units that is in place
    starving: Floats  # [day, shop]: κ
    spread: Floats  # [day, equipment]: how uncertain its hours are


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a plan gives on each day."""

    stock: Ints  # by cell
    cost: float
    availability: Floats  # [day, scope]
    waiting: Floats  # [day, force]
    mean: float  # availability over all systems
    conditions: Conditions
    queues: Floats  # [day, shop]
    tally: Any


class Evaluator:
    def __init__(self, network: Network, options: Options, calendar: Calendar | None = None) -> None:
        self.network = network
        self.calendar = calendar or Calendar(network)
        self.feedback = options.feedback
        self.scopes = Scopes(network, self.calendar, feedback=options.feedback)
        layout = network.layout
        poisson = options.pipeline == "poisson"
        finite = network.phased and options.feedback
        self.rules = filled(
            RULES,
            1,
            feedback=options.feedback,
            poisson=poisson,
            finite=finite,
            uncertain=network.phased and not poisson and layout.terms["cv"].any(),
            precise=not network.phased,
            chances=finite
            or len(layout.redundant) > 0
            or (layout.cells["like_sisters"] > 1).any()
            or len(layout.pools) > 0,
        )
        self._shipped_rows = self._ring_rows(layout.cells["ship"])
        self._drawn_rows = self._ring_rows(layout.links["lag"])
        self._weights = [self.scopes.day_weights(scope) for scope in range(self.scopes.equipment_count)]
        self.systems = np.array([weights.sum() for weights in self._weights])  # the mean number fielded

    def _ring_rows(self, lags: Ints) -> int:
        day = self.calendar.steps.day
        longest = self.network.lags[lags].max(initial=0.0)
        return int((np.arange(len(day)) - np.searchsorted(day, day - longest - _SLACK_DAYS)).max()) + _SPARE_ROWS

    def cost(self, stock: Ints) -> float:
        cells = self.network.layout.cells
        items = self.network.layout.items
        bought = np.bincount(cells["item"], cells["copies"] * stock, len(items)) + items["offset"]
        return round(float((np.ceil(bought / items["pack"]) * items["pack"] * items["price"]).sum()), COST_DIGITS)

    def ample(self) -> Conditions:
        """With every spare at hand."""
        days = len(self.calendar.steps.day)
        working = np.ones((days, len(self.network.lines.streams)))
        starving = np.zeros((days, len(self.network.shops)))
        return Conditions(self.calendar.steps.ceiling.copy(), working, starving, np.zeros((days, len(self.systems))))

    def distance(self, one: Conditions, other: Conditions) -> float:
        """The largest share by which an equipment's days, or a stream's, differ between them."""
        weights = self.calendar.steps.systems * self.calendar.steps.copies
        own = self.scopes.holds[: self.scopes.equipment_count]
        apart = own @ (weights * np.abs(one.running - other.running)).sum(axis=0)
        whole = own @ (weights * one.running).sum(axis=0)
        working = np.abs(one.working - other.working)[1:].mean(axis=0)
        return max(float((apart / (whole + _NONE)).max()), float(working.max()))

    def benches(self, starving: Floats) -> Shops:
        queues = np.zeros(starving.shape, QUEUE)
        queues["starving"] = starving
        return Shops(self.network.shops, self.network.jobs, self.network.queued, queues)

    def sets(self) -> Floats:
        """Scratch for `count_fatal_holes`."""
        return np.zeros(int(self.network.layout.redundant["fatal"].max(initial=0)) + 1)

    def outcome(self, stock: Ints, control: Control, *, tally: bool = False) -> Outcome:
        network = self.network
        start = self.ample()
        trace = self._trace(start, len(stock) * tally)
        benches = self.benches(start.starving)
        plan = Plan(network.layout, network.sources.feeds, self.calendar.steps, trace, self._stores(), benches, stock)
        evaluate_days(plan, self.rules, control.flag)
        control.check()
        availability = self.scopes.availability(trace.running, trace.waiting)
        conditions = Conditions(trace.running, trace.working, benches.queues["starving"], trace.spread)
        mean = self.mean(availability)
        queues = benches.queues["mean"]
        return Outcome(stock, self.cost(stock), availability, trace.waiting, mean, conditions, queues, trace.tally)

    def _trace(self, start: Conditions, tallied: int) -> Trace:
        layout = self.network.layout
        lags = np.append(self.network.lags, LOOK_BACK)
        return Trace(
            running=start.running,
            waiting=np.zeros_like(start.running),
            working=start.working,
            spread=start.spread,
            exposure=np.zeros((len(start.running), len(layout.sources))),
            recent=np.zeros((len(layout.sources), len(LOOK_BACK))),
            under_way=np.zeros(len(layout.windows)),
            lags=filled(records.LAG, len(lags), days=lags),
            sources=np.zeros(len(layout.sources), records.SOURCE_STATE),
            forces=np.zeros(start.running.shape[1], records.FORCE_STATE),
            streams=np.zeros(start.working.shape[1], records.STREAM_STATE),
            equipment=np.zeros(len(self.systems), records.EQUIPMENT_STATE),
            tally=np.zeros(tallied, records.TALLY),
        )

    def _stores(self) -> Stores:
        layout = self.network.layout
        moments = ALL_MOMENTS if self.rules["uncertain"][0] else PLAIN_MOMENTS
        return Stores(
            shelves=np.zeros(len(layout.cells), SHELF),
            mixes=np.zeros(len(layout.cells), records.MIX),
            shipped=np.zeros((self._shipped_rows, len(layout.cells), moments)),
            drawn=np.zeros((self._drawn_rows, len(layout.links), moments)),
            holes=np.zeros(len(layout.redundant), HOLES),
            sets=self.sets(),
            scratch=np.zeros(1, POOLED),
        )

    def mean(self, availability: Floats) -> float:
        """Over all systems and days."""
        return average(self.systems * self.calendar.periods, self.means(availability))

    def means(self, availability: Floats) -> Floats:
        """Of each equipment."""
        return np.array([average(weights, availability[:, scope]) for scope, weights in enumerate(self._weights)])
