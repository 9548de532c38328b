"""A batch of passes through the period, in each of which events are taken in order of time."""

import numpy as np

from solvers.compiled import inlined, kernel
from solvers.fleet import DAYS_PER_MONTH, Ints
from solvers.simulation.clock import next_event, schedule
from solvers.simulation.failures import overhaul, plan_failure, plan_overhaul, strike, wear_out
from solvers.simulation.records import (
    ARRIVAL,
    DELIVERY,
    FAILURE,
    FITTED,
    LOAN,
    NONE,
    OVERHAUL,
    RESTART,
    START,
    WAITING,
    Draws,
    State,
    Tally,
    World,
)
from solvers.simulation.redundancy import close_hole
from solvers.simulation.supply import arrive, deliver, serve
from solvers.simulation.wear import new_life, run


@kernel
def replicate(world: World, draws: Draws, state: State, tally: Tally, first: int, end: int, cancelled: Ints) -> None:
    """The sums in `state` and `tally` start at 0. Ends early if the state is full, or if `cancelled` is set."""
    for number in range(first, end):
        np.random.seed(draws.seeds[number])  # each thread has a generator of its own
        _clear(state)
        state.counts[0].coin = draws.seeds[number] % len(world.coins)
        _draw_rates(draws, state, tally, number, (number - first) % len(tally.factors))
        _begin(world, draws, state, number)
        while state.counts[0].events and not state.counts[0].full and not cancelled[0]:
            _step(world, draws, state)
        if state.counts[0].full or cancelled[0]:
            return
        _tally_downtime(world, state, tally, number - first)
        _tally_items(state, tally, (number - first) % len(tally.seen))


@inlined
def _step(world: World, draws: Draws, state: State) -> None:
    time, kind, subject, detail = next_event(state.events, state.counts)
    if kind == ARRIVAL:
        arrive(world, state, subject, time)
    elif kind == FAILURE:
        plan_failure(world, draws, state, subject, time)
        strike(world, draws, state, subject, time)
    elif kind == RESTART:
        run(world, state, subject, time)
    elif kind == START:
        _field(world, state, subject, time)
    elif kind == FITTED:
        close_hole(world, state, subject, detail, time)
    elif kind == LOAN:
        serve(world, state, subject, time)
    elif kind == OVERHAUL:
        plan_overhaul(world, draws, state, subject, time)
        overhaul(world, draws, state, subject, time)
    elif kind == DELIVERY:
        due = draws.due_in[subject]
        for node in range(due.first_node, due.end_node):
            deliver(world, state, due.item, node, due.quantity, time)
    elif detail == state.machines[subject].stamp:
        wear_out(world, state, subject, time)


@inlined
def _clear(state: State) -> None:
    counts = state.counts[0]
    counts.events = 0
    counts.shelves = 0
    counts.backorders = 0
    counts.free_backorder = NONE
    for at in range(len(state.shelves)):
        state.shelves[at].key = 0
    for system in range(len(state.machines)):
        state.machines[system].running = 0
    for pool in range(len(state.yards)):
        state.yards[pool].fielded = 0
        state.yards[pool].grounded = 0
        state.yards[pool].stuck = 0
    for at in range(len(state.holes)):
        state.holes[at] = 0
    for at in range(len(state.missing)):
        state.missing[at] = 0
    for bench in range(len(state.benches)):
        state.benches[bench] = -np.inf


@inlined
def _draw_rates(draws: Draws, state: State, tally: Tally, number: int, row: int) -> None:
    """The errors are drawn even where factors are given, so that the same random numbers follow."""
    for error in range(len(draws.error_variances)):
        tally.errors[error] = np.random.gamma(1 / draws.error_variances[error], draws.error_variances[error])
    for part in range(len(draws.causes)):
        cause = draws.causes[part]
        factor = 1.0 if cause.parent == NONE else tally.factors[row, cause.parent]
        if len(draws.given_factors):
            factor = draws.given_factors[number, part]
        elif cause.error != NONE:
            factor *= tally.errors[cause.error]
        tally.factors[row, part] = factor
        state.rates[part + 1] = state.rates[part] + cause.bunches * factor


@inlined
def _begin(world: World, draws: Draws, state: State, number: int) -> None:
    start = world.switches[0].start
    for system in range(len(world.systems)):
        if world.systems[system].fielded > start:
            schedule(world, state, world.systems[system].fielded, START, system, system)
        else:
            _field(world, state, system, start)
    for owner in range(len(world.equipment)):
        plan_failure(world, draws, state, owner, start)
    for stream in range(len(draws.overhauls)):
        plan_overhaul(world, draws, state, stream, draws.overhauls[stream].start)
    for due in range(draws.first_due_in[0]):
        schedule(world, state, draws.due_in[due].day, DELIVERY, due, due)
    for due in range(draws.first_due_in[number], draws.first_due_in[number + 1]):
        schedule(world, state, draws.due_in[due].day, DELIVERY, due, due)


@inlined
def _field(world: World, state: State, system: int, time: float) -> None:
    pool = world.systems[system].pool
    first = world.systems[system].first_slot
    equipment = world.equipment[world.pools[pool].equipment]
    state.yards[pool].fielded += 1
    for slot in range(equipment.slots):
        state.lives[first + slot] = new_life(world, state, world.slot_parts[equipment.first_slot + slot])
    run(world, state, system, time)


@inlined
def _tally_downtime(world: World, state: State, tally: Tally, row: int) -> None:
    """Turns the changes in the number of systems down into system-days, and clears them."""
    kinds, forces, months, _pair = state.changes.shape
    for index in range(forces):
        force = tally.forces[index]
        period = world.equipment[force.equipment].period
        for kind in range(kinds):
            down = 0.0
            for month in range(months):
                start = min(month * DAYS_PER_MONTH, period)
                end = min((month + 1) * DAYS_PER_MONTH, period)
                change = state.changes[kind, index, month, 0]
                days = down * (end - start) + change * end - state.changes[kind, index, month, 1]
                down += change
                state.changes[kind, index, month, 0] = 0.0
                state.changes[kind, index, month, 1] = 0.0
                tally.down[row, 0 if kind == WAITING else 1, force.equipment, month] += days
                tally.force_down[kind, index, month] += days
                tally.site_down[force.site] += days * force.up_share
    for site in range(len(tally.site_down)):
        tally.site_squares[site] += tally.site_down[site] ** 2
        tally.site_down[site] = 0.0


@inlined
def _tally_items(state: State, tally: Tally, row: int) -> None:
    for index in range(len(state.items)):
        item = state.items[index]
        item.demand += item.removals
        item.demand_squares += item.removals**2
        tally.seen[row, 0, index] = item.removals
        tally.seen[row, 1, index] = item.condemned
        item.removals = 0.0
        item.condemned = 0.0
