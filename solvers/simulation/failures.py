"""Failures and overhauls. They come as if all systems ran, and those that strike one at rest are dropped.

A dropped one uses up the same random numbers as any other. So one seed brings the same failures whatever the
stock, and two plans can be compared closely. Only parts that wear out draw numbers that depend on the plan.
"""

import numpy as np

from solvers.compiled import inlined
from solvers.fleet import Floats
from solvers.simulation.clock import schedule, time_after
from solvers.simulation.records import FAILURE, NONE, OVERHAUL, Draws, State, World
from solvers.simulation.redundancy import units_in_place
from solvers.simulation.supply import remove
from solvers.simulation.systems import fit, lose_unit
from solvers.simulation.wear import halt, new_life, run


@inlined
def plan_failure(world: World, draws: Draws, state: State, owner: int, time: float) -> None:
    equipment = world.equipment[owner]
    pace = draws.paces[equipment.first_system + equipment.systems] - draws.paces[equipment.first_system]
    rate = pace * (state.rates[equipment.first_worn] - state.rates[equipment.first])
    if rate > 0:
        due = time_after(world, owner, time, np.random.standard_exponential() / rate)
        schedule(world, state, due, FAILURE, owner, owner)


@inlined
def strike(world: World, draws: Draws, state: State, owner: int, time: float) -> None:
    """A failure, or a bunch of them. A bunch strikes neighbours at one site, and all its units share one fate.

    Where no other system is left to stop, the first one needs the other units too, and is served after them.
    A redundant part's bunch goes round the systems again, for as long as any of them runs.
    """
    equipment = world.equipment[owner]
    if equipment.even:
        first = equipment.first_system + int(np.random.random() * equipment.systems)
    else:
        first = _draw_by_weight(draws.paces, equipment.first_system, equipment.first_system + equipment.systems)
    cause = _draw_by_weight(state.rates, equipment.first, equipment.first_worn)
    part = world.chains[cause, 0]
    fate = np.random.random()
    bunching = world.parts[cause].bunching
    units = np.random.logseries(bunching) if bunching else 1
    struck = _finds_unit(world, state, first, part, world.parts[part].exposed)
    node = world.pools[world.systems[first].pool].node
    turn_of_first = units - 1 if world.parts[part].redundancy == NONE else 0
    system = first
    for turn in range(units):
        stops = _draw_stop(world, part)
        if not struck:
            continue
        if turn == turn_of_first:
            system = first
        elif system != NONE:
            system = _next_neighbour(world, state, system, first, part)
        _take_out(world, state, node, system if stops else NONE, cause, 0, fate, time)


@inlined
def wear_out(world: World, state: State, system: int, time: float) -> None:
    slot = state.machines[system].next_slot
    pool = world.pools[world.systems[system].pool]
    part = world.slot_parts[world.equipment[pool.equipment].first_slot + slot]
    _renew(world, state, system, part, slot, time)
    cause = _draw_by_weight(state.rates, part, world.parts[part].family_end)
    fate = np.random.random()
    stops = _draw_stop(world, part)
    _take_out(world, state, pool.node, system if stops else NONE, cause, 0, fate, time)
    if not (stops and world.switches[0].feedback):
        run(world, state, system, time)


@inlined
def plan_overhaul(world: World, draws: Draws, state: State, stream: int, time: float) -> None:
    due = time + np.random.standard_exponential() / draws.overhauls[stream].per_day
    if due < draws.overhauls[stream].end:
        schedule(world, state, due, OVERHAUL, stream, stream)


@inlined
def overhaul(world: World, draws: Draws, state: State, stream: int, time: float) -> None:
    """It needs children in the shares that the list states, whatever the errors of their rates."""
    due = draws.overhauls[stream]
    unit = world.parts[due.part]
    copy, place = divmod(int(np.random.random() * due.copies * due.systems), due.systems)
    system = due.first_system + copy * world.pools[world.systems[due.first_system].pool].systems + place
    cause = due.part
    if draws.shares[unit.family_end] > draws.shares[due.part]:
        cause = _draw_by_weight(draws.shares, due.part, unit.family_end)
    fate = np.random.random()
    stops = _draw_stop(world, due.part)
    if not _finds_unit(world, state, system, due.part, unit.installed):
        return
    if unit.slots:
        _renew(world, state, system, due.part, unit.first_slot + int(np.random.random() * unit.slots), time)
    node = world.pools[world.systems[system].pool].node
    _take_out(world, state, node, system if stops else NONE, cause, 1, fate, time)
    if unit.slots and not (stops and world.switches[0].feedback):
        run(world, state, system, time)


@inlined
def _draw_by_weight(summed: Floats, first: int, end: int) -> int:
    drawn = summed[first] + np.random.random() * (summed[end] - summed[first])
    while end - first > 1:
        middle = (first + end) // 2
        if summed[middle] <= drawn:
            first = middle
        else:
            end = middle
    return first


@inlined
def _draw_stop(world: World, part: int) -> bool:
    return world.parts[part].criticality >= 1 or np.random.random() < world.parts[part].criticality


@inlined
def _finds_unit(world: World, state: State, system: int, part: int, covered: int) -> bool:
    """Whether the system runs and, of the `covered` units of a redundant part, the one drawn is no hole."""
    if world.parts[part].redundancy != NONE:
        drawn = np.random.random() * covered
        if drawn >= units_in_place(world, state, system, part):
            return False
    return state.machines[system].running != 0


@inlined
def _next_neighbour(world: World, state: State, system: int, first: int, part: int) -> int:
    """Going round the pool; NONE if no system is left. Without feedback a system can be struck again."""
    pool = world.pools[world.systems[system].pool]
    redundant = world.parts[part].redundancy != NONE
    for _step in range(pool.systems):
        system = pool.first_system + (system + 1 - pool.first_system) % pool.systems
        if system == first and world.switches[0].feedback and not redundant:
            return NONE
        in_use = state.machines[system].running and world.systems[system].pace > 0
        if in_use and not (redundant and units_in_place(world, state, system, part) == 0):
            return system
    return NONE


@inlined
def _renew(world: World, state: State, system: int, part: int, slot: int, time: float) -> None:
    """Stops the system, so that its other units keep their age."""
    halt(world, state, system, time)
    state.machines[system].next_slot = slot
    state.lives[world.systems[system].first_slot + slot] = new_life(world, state, part)


@inlined
def _take_out(
    world: World, state: State, node: int, system: int, cause: int, planned: int, fate: float, time: float
) -> None:
    """`system` is NONE where the removal stops none."""
    part = world.chains[cause, 0]
    if system != NONE:
        lose_unit(world, state, system, part, time)
    if world.parts[part].stocked:
        remove(world, state, node, system, cause, planned, fate, time)
    elif system != NONE:
        fit(world, state, system, part, planned, time)
