"""Booking the time for which systems are down, and fitting a spare that has come."""

from solvers.compiled import inlined
from solvers.fleet import DAYS_PER_MONTH
from solvers.simulation.clock import schedule
from solvers.simulation.records import DELAYED, REPLACING, RESTART, WAITING, State, World


@inlined
def book(world: World, state: State, pool: int, kind: int, time: float, change: float) -> None:
    """From `time` on, `change` more systems of the pool are down in this way."""
    time = max(time, 0.0)
    if time < world.equipment[world.pools[pool].equipment].period:
        force = world.pools[pool].force
        month = min(int(time / DAYS_PER_MONTH), state.changes.shape[2] - 1)
        state.changes[kind, force, month, 0] += change
        state.changes[kind, force, month, 1] += change * time


@inlined
def book_waiting(world: World, state: State, pool: int, part: int, time: float, change: float) -> None:
    book(world, state, pool, WAITING, time, change)
    period = world.equipment[world.pools[pool].equipment].period
    share_left = 1 - min(max(time, 0.0), period) / period
    state.items[world.parts[part].item].waiting += change * share_left


@inlined
def replace(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    """The delay and the replacement both come on top of any wait. An overhaul's exchange has neither."""
    pool = world.systems[system].pool
    done = time
    if not planned:
        begun = time + world.equipment[world.pools[pool].equipment].delay_days
        done = begun + world.parts[part].replace_days
        if begun > time:
            book(world, state, pool, DELAYED, time, 1.0)
            book(world, state, pool, DELAYED, begun, -1.0)
        book(world, state, pool, REPLACING, begun, 1.0)
        book(world, state, pool, REPLACING, done, -1.0)
    if world.switches[0].feedback:
        schedule(world, state, done, RESTART, system, part)
