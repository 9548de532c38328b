"""What becomes of a system when a unit is taken out, when it must wait for the spare, and when that comes."""

from solvers.compiled import inlined
from solvers.simulation.cannibalization import fill_yard, rob_or_ground
from solvers.simulation.downtime import book_waiting, replace
from solvers.simulation.records import NONE, State, World
from solvers.simulation.redundancy import begin_fitting, open_hole
from solvers.simulation.wear import halt


@inlined
def lose_unit(world: World, state: State, system: int, part: int, time: float) -> None:
    if world.parts[part].redundancy != NONE:
        open_hole(world, state, system, part, time)
    elif world.switches[0].feedback:
        halt(world, state, system, time)


@inlined
def fit(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    if world.parts[part].redundancy != NONE:
        begin_fitting(world, state, system, part, planned, time)
    else:
        replace(world, state, system, part, planned, time)


@inlined
def wait(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    pool = world.systems[system].pool
    unit = world.parts[part]
    if 0 <= time < world.equipment[world.pools[pool].equipment].period:
        state.items[unit.item].shortages += 1
    if unit.redundancy != NONE:
        return
    if world.switches[0].cannibalize:
        rob_or_ground(world, state, system, part, planned, time)
    else:
        book_waiting(world, state, pool, part, time, 1.0)


@inlined
def receive(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    pool = world.systems[system].pool
    if world.parts[part].redundancy != NONE:
        begin_fitting(world, state, system, part, planned, time)
    elif world.switches[0].cannibalize:
        fill_yard(world, state, pool, part, planned, time)
    else:
        book_waiting(world, state, pool, part, time, -1.0)
        replace(world, state, system, part, planned, time)
