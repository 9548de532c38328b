"""The queue of coming events, and the link between the calendar and operating hours."""

import numpy as np

from solvers.compiled import inlined
from solvers.simulation.records import EVENTS_FULL, Records, State, World


@inlined
def schedule(world: World, state: State, time: float, kind: int, subject: int, detail: int) -> None:
    events = state.events
    counts = state.counts[0]
    if not time < world.switches[0].end:
        return
    if counts.events == len(events):
        counts.full = EVENTS_FULL
        return
    at = counts.events
    counts.events += 1
    while at and events[(at - 1) // 2].time > time:
        events[at] = events[(at - 1) // 2]
        at = (at - 1) // 2
    event = events[at]
    event.time = time
    event.kind = kind
    event.subject = subject
    event.detail = detail


@inlined
def next_event(events: Records, counts: Records) -> tuple[float, int, int, int]:
    first = events[0]
    taken = first.time, first.kind, first.subject, first.detail
    counts[0].events -= 1
    last = counts[0].events
    at = 0
    below = 1
    while below < last:
        below += events[below + 1].time < events[below].time
        if events[below].time >= events[last].time:
            break
        events[at] = events[below]
        at = below
        below = 2 * below + 1
    events[at] = events[last]
    return taken


@inlined
def hours_by(world: World, equipment: int, time: float) -> float:
    """The hours that a system which never stopped would have run by then."""
    at = world.equipment[equipment].end_usage - 1
    while world.usage[at].start > time:
        at -= 1
    span = world.usage[at]
    return span.hours_before + (time - span.start) * span.hours_per_day


@inlined
def time_after(world: World, equipment: int, time: float, hours: float) -> float:
    """When a system that runs from `time` on has run `hours` more."""
    hours += hours_by(world, equipment, time)
    at = world.equipment[equipment].end_usage - 1
    while world.usage[at].hours_before > hours:
        at -= 1
    span = world.usage[at]
    return max(span.start + (hours - span.hours_before) / span.hours_per_day, time) if span.hours_per_day else np.inf
