"""Parts of which a system needs only k of n. A failed unit leaves a hole, and n − k + 1 holes stop the system.

All the time that it is then down counts as waiting for that part.
"""

from solvers.compiled import inlined
from solvers.simulation.clock import schedule
from solvers.simulation.downtime import book_waiting
from solvers.simulation.records import FITTED, State, World
from solvers.simulation.wear import halt, run


@inlined
def _place(world: World, system: int, part: int) -> int:
    return world.systems[system].first_redundancy + world.parts[part].redundancy


@inlined
def units_in_place(world: World, state: State, system: int, part: int) -> int:
    return world.parts[part].installed - state.missing[_place(world, system, part)]


@inlined
def open_hole(world: World, state: State, system: int, part: int, time: float) -> None:
    place = _place(world, system, part)
    state.missing[place] += 1
    if state.missing[place] == world.parts[part].fatal_holes:
        book_waiting(world, state, world.systems[system].pool, part, time, 1.0)
        if world.switches[0].feedback:
            halt(world, state, system, time)


@inlined
def begin_fitting(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    """Fittings run side by side, and stop nothing."""
    days = 0.0 if planned else world.parts[part].replace_days
    schedule(world, state, time + days, FITTED, system, part)


@inlined
def close_hole(world: World, state: State, system: int, part: int, time: float) -> None:
    place = _place(world, system, part)
    if state.missing[place] == world.parts[part].fatal_holes:
        book_waiting(world, state, world.systems[system].pool, part, time, -1.0)
        if world.switches[0].feedback:
            run(world, state, system, time)
    state.missing[place] -= 1
