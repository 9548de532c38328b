"""Holes move at once onto as few systems of the pool as can hold them: its yard."""

import numpy as np

from solvers.compiled import inlined
from solvers.simulation.downtime import book_waiting, replace
from solvers.simulation.records import EMPTY, State, World
from solvers.simulation.wear import grounded_slot, make_whole, new_life


@inlined
def _hole(world: World, pool: int, part: int) -> int:
    return world.pools[pool].first_hole + world.parts[part].alike - world.equipment[world.pools[pool].equipment].first


@inlined
def _grounds(world: World, state: State, pool: int, part: int) -> int:
    """How many systems the holes of this kind keep down."""
    holes = state.holes[_hole(world, pool, part)]
    unit = world.parts[world.parts[part].alike]
    if unit.takeable:
        return -(-holes // unit.places)
    return state.yards[pool].stuck if holes else 0


@inlined
def rob_or_ground(world: World, state: State, system: int, part: int, planned: int, time: float) -> None:
    """The system has found no spare on the shelf."""
    pool = world.systems[system].pool
    unit = world.parts[part]
    yard = state.yards[pool]
    state.holes[_hole(world, pool, part)] += 1
    yard.stuck += 1 - unit.takeable
    if unit.slots and world.switches[0].feedback:
        state.lives[world.systems[system].first_slot + state.machines[system].next_slot] = np.nan
    if yard.grounded < min(_grounds(world, state, pool, part), yard.fielded):
        place = state.places[world.pools[pool].first_system + yard.grounded]
        place.system = system
        place.part = part
        yard.grounded += 1
        book_waiting(world, state, pool, part, time, 1.0)
    else:
        make_whole(world, state, system)
        replace(world, state, system, part, planned, time)


@inlined
def fill_yard(world: World, state: State, pool: int, part: int, planned: int, time: float) -> None:
    """A spare that one of the pool's systems asked for has come."""
    unit = world.parts[part]
    yard = state.yards[pool]
    before = _grounds(world, state, pool, part)
    state.holes[_hole(world, pool, part)] -= 1
    yard.stuck -= 1 - unit.takeable
    slot = grounded_slot(world, state, pool, part, EMPTY)
    if slot >= 0:
        state.lives[slot] = new_life(world, state, part)
    lowest = before - 1 if unit.takeable else 0
    for level in range(lowest, min(before, yard.grounded)):
        place = state.places[world.pools[pool].first_system + level]
        if not _stays(world, state, pool, level, time):
            yard.grounded -= 1
            make_whole(world, state, place.system)
            replace(world, state, place.system, part, planned, time)


@inlined
def _stays(world: World, state: State, pool: int, level: int, time: float) -> bool:
    """Whether its part, or else another, still keeps this system of the yard down."""
    place = state.places[world.pools[pool].first_system + level]
    if _grounds(world, state, pool, place.part) > level:
        return True
    book_waiting(world, state, pool, place.part, time, -1.0)
    equipment = world.equipment[world.pools[pool].equipment]
    for part in range(equipment.first, equipment.end):
        if _grounds(world, state, pool, part) > level:
            place.part = part
            book_waiting(world, state, pool, part, time, 1.0)
            return True
    return False
