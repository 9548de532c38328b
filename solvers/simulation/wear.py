"""Installed units that wear out. Each has a slot on its system, and ages only while the system runs."""

import numpy as np

from solvers.compiled import inlined
from solvers.simulation.clock import hours_by, schedule, time_after
from solvers.simulation.records import EMPTY, FILLED, WEAR_OUT, State, World


@inlined
def new_life(world: World, state: State, part: int) -> float:
    unit = world.parts[part]
    mean = unit.slots / (state.rates[unit.family_end] - state.rates[part])
    if unit.lognormal:
        return mean * unit.life_scale * np.exp(unit.shape * np.random.standard_normal())
    return mean * unit.life_scale * np.random.standard_exponential() ** (1 / unit.shape)


@inlined
def run(world: World, state: State, system: int, time: float) -> None:
    """Start the system, and note when its first unit will wear out."""
    machine = state.machines[system]
    owner = world.pools[world.systems[system].pool].equipment
    machine.running = 1
    if not world.equipment[owner].slots or not world.systems[system].pace:
        return
    first = world.systems[system].first_slot
    least = np.inf
    for slot in range(world.equipment[owner].slots):
        if state.lives[first + slot] < least:
            least = state.lives[first + slot]
            machine.next_slot = slot
    machine.clock = hours_by(world, owner, time)
    due = time_after(world, owner, time, max(least, 0.0) / world.systems[system].pace)
    schedule(world, state, due, WEAR_OUT, system, machine.stamp)


@inlined
def halt(world: World, state: State, system: int, time: float) -> None:
    """Stop the system. The new stamp voids the wear-out that was due."""
    machine = state.machines[system]
    owner = world.pools[world.systems[system].pool].equipment
    if machine.running and world.equipment[owner].slots:
        first = world.systems[system].first_slot
        hours = (hours_by(world, owner, time) - machine.clock) * world.systems[system].pace
        for slot in range(first, first + world.equipment[owner].slots):
            state.lives[slot] -= hours
    machine.running = 0
    machine.stamp += 1


@inlined
def grounded_slot(world: World, state: State, pool: int, part: int, wanted: int) -> int:
    """An empty, or a filled, slot for this part on a grounded system; -1 if there is none."""
    unit = world.parts[part]
    if not unit.slots:
        return -1
    first_place = world.pools[pool].first_system
    for place in range(first_place, first_place + state.yards[pool].grounded):
        first = world.systems[state.places[place].system].first_slot + unit.first_slot
        for slot in range(first, first + unit.slots):
            if np.isnan(state.lives[slot]) == (wanted == EMPTY):
                return slot
    return -1


@inlined
def make_whole(world: World, state: State, system: int) -> None:
    """Fill the system's empty slots from the grounded systems. A unit that is taken keeps its age."""
    pool = world.systems[system].pool
    first = world.systems[system].first_slot
    equipment = world.equipment[world.pools[pool].equipment]
    for slot in range(equipment.slots):
        if np.isnan(state.lives[first + slot]):
            part = world.slot_parts[equipment.first_slot + slot]
            taken = grounded_slot(world, state, pool, part, FILLED)
            if taken < 0:
                state.lives[first + slot] = new_life(world, state, part)
            else:
                state.lives[first + slot] = state.lives[taken]
                state.lives[taken] = np.nan
