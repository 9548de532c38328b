"""The hours that each source has operated, to date and within each window."""

from typing import Any

from solvers.compiled import inlined, inner
from solvers.network.evaluation.trace import Stores, Trace
from solvers.network.model.records import Layout, Steps

_ALMOST_A_MONTH = 30.0  # days
_IDLE = 1e-9  # weight of a force that is down or unused, so that it still gets its share of what waits


@inner
def look_back(day: Any, k: int, trace: Trace, stores: Stores) -> None:
    """Bring each lag up to day k."""
    for lag in trace.lags:
        then = max(day[k] - lag.days, 0.0)
        while lag.index < k - 1 and day[lag.index + 1] <= then:
            lag.index += 1
        lag.share = (then - day[lag.index]) / (day[lag.index + 1] - day[lag.index])
        lag.bend = 0.0
        if is_long(day, lag.index) and is_long(day, lag.index + 1):
            lag.bend = -lag.share * (1 - lag.share) / 2
        _find_rows(lag.shipped, lag.index, len(stores.shipped))
        _find_rows(lag.drawn, lag.index, len(stores.drawn))


@inner
def is_long(day: Any, k: int) -> bool:
    """Whether the step that ends on day k is a whole month, within which a straight line would be too far out."""
    return bool(k > 0 and day[k] - day[k - 1] > _ALMOST_A_MONTH)


@inner
def _find_rows(rows: Any, index: int, ring: int) -> None:
    rows.before = (index - 1) % ring
    rows.earlier = index % ring
    rows.later = (index + 1) % ring


@inlined
def bent_share(lag: Any, before: float, earlier: float, later: float) -> float:
    """The share of the way from `earlier` to `later` that a parabola through all three has gone."""
    if lag.bend == 0 or later == earlier:
        return float(lag.share)
    share = lag.share + lag.bend * (1 - (earlier - before) / (later - earlier))
    return float(min(max(share, 0.0), 1.0))


@inner
def expose(net: Layout, feeds: Any, steps: Steps, trace: Trace, k: int, feedback: bool) -> None:
    """Add the step that ends on day k, at the availability now tried for that day."""
    for s in range(len(net.sources)):
        source = net.sources[s]
        state = trace.sources[s]
        state.fielded = state.running = state.sound = state.pace = state.weight = 0.0
        hours = 0.0
        for feed in feeds[source.feed : source.feed_end]:
            late = steps.late_share[k, feed.force]
            today = trace.running[k, feed.force] if feedback else 1.0
            up = late * today + (1 - late) * trace.running[k - 1, feed.force] if feedback else 1.0
            systems = feed.count * steps.systems[k, feed.force]
            state.fielded += systems
            state.running += systems * today
            state.sound += systems * min(today / steps.ceiling[k, feed.force], 1.0)
            state.pace += feed.count * steps.pace[k, feed.pace]
            state.weight += _weight(feed, steps, trace, k)
            hours += feed.count * steps.pace[k, feed.pace] * up
        trace.exposure[k, s] = trace.exposure[k - 1, s] + hours * trace.working[k, source.stream]


@inlined
def _weight(feed: Any, steps: Steps, trace: Trace, k: int) -> float:
    pace = steps.pace[k, feed.pace] + _IDLE * steps.systems[k, feed.force]
    return float(feed.count * pace * (trace.running[k, feed.force] + _IDLE))


@inner
def fill_windows(net: Layout, steps: Steps, trace: Trace, k: int) -> None:
    for w in range(len(net.windows)):
        window = net.windows[w]
        if steps.day[k] > window.opening + window.days:
            trace.under_way[w] = _since(trace.exposure, k, window.source, trace.lags[window.lag])
        else:
            trace.under_way[w] = trace.exposure[k, window.source]
    reaches = trace.recent.shape[1]
    for source in range(len(trace.recent)):
        for reach in range(1, reaches):
            trace.recent[source, reach] = _since(trace.exposure, k, source, trace.lags[reach - reaches])


@inlined
def _since(exposure: Any, k: int, source: int, lag: Any) -> float:
    earlier = exposure[lag.index, source]
    later = exposure[lag.index + 1, source]
    share = bent_share(lag, exposure[max(lag.index - 1, 0), source], earlier, later)
    return float((exposure[k, source] - later) + (1 - share) * (later - earlier))


@inner
def share_out_waiting(net: Layout, feeds: Any, steps: Steps, trace: Trace, k: int) -> None:
    """From sources to forces. Those that wait at a site above their own do so by their share of its demand."""
    for force in range(len(trace.forces)):
        trace.waiting[k, force] = trace.forces[force].unmet = 0.0
    for s in range(len(net.sources)):
        state = trace.sources[s]
        if state.weight > 0:
            for feed in feeds[net.sources[s].feed : net.sources[s].feed_end]:
                trace.waiting[k, feed.force] += state.waiting * _weight(feed, steps, trace, k) / state.weight
                trace.forces[feed.force].unmet += state.unmet * feed.count * steps.pace[k, feed.pace]
