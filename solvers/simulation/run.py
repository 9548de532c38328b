"""Runs the replications on threads. Each has a seed of its own, so the thread count never shows in the result."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from solvers.control import Control
from solvers.fleet import Arrival, Fleet, Floats, Stock
from solvers.sample import sample_fleet
from solvers.simulation.build import Layout
from solvers.simulation.outcome import Observed, Outcome, Settings, TooLarge
from solvers.simulation.records import BACKORDERS_FULL, EVENTS_FULL, SHELVES_FULL, Draws, State, Tally
from solvers.simulation.replication import replicate
from solvers.simulation.size import workload
from solvers.simulation.statistics import Totals, outcome_of

_BATCH_FAILURES = 300_000  # about a tenth of a second, so that the progress bar moves
_LEAST_BATCH_FAILURES = 5_000  # less is not worth a batch's own arrays
_BATCHES = 16  # where the work allows: enough to keep eight threads busy
_FIRST_ROOM = 2**8  # for events, shelves and backorders
_MOST_ROOM = 2**23
_GROWTH = 4
_POLL_SECONDS = 0.1  # Windows takes no Ctrl+C during an endless wait


def simulate(
    fleet: Fleet,
    stock: Stock,
    settings: Settings | None = None,
    control: Control | None = None,
    *,
    rate_factors: Floats | None = None,
    later: Sequence[Sequence[Arrival]] | None = None,
) -> Outcome:
    """Live through the period with this stock, `settings.replications` times. Raises TooLarge or Cancelled.

    `rate_factors`, as [replication, part], replace the draws from `rate_cv`. `later` holds each replication's own
    arrivals, such as a second buy decided on what `observe` saw under the same settings.
    """
    settings = settings or Settings()
    work = workload(fleet, settings)
    layout = Layout(fleet, stock, settings, fleet.period_months)
    downs = []
    sums: list[Floats] = []

    def collect(state: State, tally: Tally) -> None:
        items = np.array([state.items[name] for name in ("waiting", "shortages", "demand", "demand_squares")])
        own = [tally.force_down, tally.site_squares, state.shop_changes, items]
        sums[:] = [total + more for total, more in zip(sums, own, strict=True)] if sums else own
        downs.append(tally.down)

    _Runner(layout, layout.draws(rate_factors, later), control or Control(), keep_each=False).run(work, collect)
    return outcome_of(layout, Totals(np.concatenate(downs), *(each / settings.replications for each in sums)))


def observe(
    fleet: Fleet,
    stock: Stock,
    review_month: float,
    settings: Settings | None = None,
    control: Control | None = None,
    *,
    rate_factors: Floats | None = None,
) -> Observed:
    """Stop each replication at the review. `simulate` with the same settings lives through the same days again."""
    settings = settings or Settings()
    work = workload(fleet, settings)
    layout = Layout(fleet, stock, settings, min(review_month, fleet.period_months))
    tallies: list[Tally] = []
    runner = _Runner(layout, layout.draws(rate_factors, None), control or Control(), keep_each=True)
    runner.run(work, lambda _state, tally: tallies.append(tally))
    seen = np.concatenate([each.seen for each in tallies])
    factors = np.concatenate([each.factors for each in tallies])
    return Observed(seen[:, 0], seen[:, 1], factors[:, layout.causes.position[:-1]])


@cache
def warm_up() -> None:
    """Compile the simulator, or load it from the cache."""
    fleet = sample_fleet()
    simulate(fleet, fleet.on_hand, Settings(replications=2), Control(threads=1))


class _Runner:
    def __init__(self, layout: Layout, draws: Draws, control: Control, *, keep_each: bool) -> None:
        self.layout = layout
        self.draws = draws
        self.control = control
        self.keep_each = keep_each
        # The threads share what they learn of the room needed. It never shows in a result, so a lost update is no harm.
        self.room = dict.fromkeys((EVENTS_FULL, SHELVES_FULL, BACKORDERS_FULL), _FIRST_ROOM)

    def run(self, work: float, collect: Callable[[State, Tally], None]) -> None:
        """`collect` gets the batches in order. `work` is that of one replication."""
        total = self.layout.settings.replications
        failures = min(max(work * total / _BATCHES, _LEAST_BATCH_FAILURES), _BATCH_FAILURES)
        size = math.ceil(failures / work)
        batches = [range(first, min(first + size, total)) for first in range(0, total, size)]
        self._batch(range(0))  # any compiling happens here, within reach of Ctrl+C
        with ThreadPoolExecutor(self.control.threads) as pool:
            try:
                pending = [pool.submit(self._batch, each) for each in batches][::-1]
                while pending:
                    if wait(pending[-1:], _POLL_SECONDS).done:
                        collect(*pending.pop().result())
                    self.control.report(1 - len(pending) / len(batches))
            except KeyboardInterrupt:
                self.control.cancel()
                raise
            finally:
                pool.shutdown(cancel_futures=True)

    def _batch(self, numbers: range) -> tuple[State, Tally]:
        while True:
            room = dict(self.room)
            state = self.layout.new_state(room[EVENTS_FULL], room[SHELVES_FULL], room[BACKORDERS_FULL])
            tally = self.layout.new_tally(len(numbers), keep_each=self.keep_each)
            replicate(self.layout.world, self.draws, state, tally, numbers.start, numbers.stop, self.control.flag)
            self.control.check()
            full = state.counts["full"][0]
            if not full:
                return state, tally
            if room[full] >= _MOST_ROOM:
                raise TooLarge("memory")
            self.room[full] = min(_GROWTH * room[full], _MOST_ROOM)
