"""Repair capacity. Units take the first free bench in order of readiness, and hold it for a fixed time.

So a unit's start is known as soon as it is ready, and the queue needs no events.
"""

import numpy as np

from solvers.compiled import inlined
from solvers.fleet import DAYS_PER_MONTH
from solvers.simulation.records import NONE, State, World


@inlined
def repair_done(world: World, state: State, node: int, part: int, ready: float, opens: float, days: float) -> float:
    """When a unit that is ready for repair at this node will be on the shelf."""
    start = max(ready, opens)
    unit = world.parts[part]
    index = NONE if unit.shop == NONE else world.shop_at[world.nodes[node].site, unit.shop]
    if index == NONE:
        return start + days
    shop = world.shops[index]
    bench_days = unit.bench_hours / shop.hours_per_day
    first = shop.first_bench + world.nodes[node].copy * shop.benches
    start = _take_bench(state, first, first + shop.benches, start, bench_days)
    _book_queue(world, state, index, ready, 1.0)
    _book_queue(world, state, index, start, -1.0)
    if ready >= 0:
        state.shop_changes[index, _month(state, ready), 2] += bench_days
    return start + max(days, bench_days)


@inlined
def _take_bench(state: State, first: int, end: int, earliest: float, bench_days: float) -> float:
    """The day on which the unit gets one."""
    if first == end:
        return np.inf
    chosen = first
    for bench in range(first, end):
        if state.benches[chosen] <= earliest:
            break
        if state.benches[bench] < state.benches[chosen]:
            chosen = bench
    start = max(earliest, state.benches[chosen])
    state.benches[chosen] = start + bench_days
    return start


@inlined
def _book_queue(world: World, state: State, shop: int, time: float, change: float) -> None:
    time = max(time, 0.0)
    if time < world.switches[0].end:
        state.shop_changes[shop, _month(state, time), 0] += change
        state.shop_changes[shop, _month(state, time), 1] += change * time


@inlined
def _month(state: State, time: float) -> int:
    return min(int(time / DAYS_PER_MONTH), state.shop_changes.shape[1] - 1)
