"""The flow of units. Every unit asked of a shelf sets off the repair, order or purchase of one more."""

from solvers.compiled import inlined
from solvers.simulation.clock import schedule
from solvers.simulation.lateral import borrow, has_sisters, home_of_unit, lend
from solvers.simulation.records import ARRIVAL, NONE, State, World
from solvers.simulation.shelves import find_shelf, join_queue, leave_queue, new_backorder, release
from solvers.simulation.shops import repair_done
from solvers.simulation.systems import fit, receive, wait


@inlined
def remove(
    world: World, state: State, node: int, system: int, cause: int, planned: int, fate: float, time: float
) -> None:
    """One unit leaves a system at `node`. `system` is NONE where none waits for its replacement.

    `fate`, from 0 to 1, is read against the shares removed and repaired. One number serves for both, and for the
    children, so that the shares hold wherever they can and nothing is repaired below the site that removed it.
    """
    part = world.chains[cause, 0]
    while world.nodes[node].parent != NONE and world.removed[part, world.nodes[node].echelon] <= fate:
        node = world.nodes[node].parent
    state.items[world.parts[part].item].removals += time >= 0
    at = find_shelf(world, state, world.parts[part].item, node)
    _claim_for_system(world, state, at, system, part, planned, time)
    depth = 0
    while not state.counts[0].full:
        here = world.nodes[node]
        unit = world.parts[part]
        if world.repaired[part, here.echelon] > fate:
            repairing = part
            opens = here.repair_opens
            days = world.repair_days[part, here.echelon]
            fate /= world.repaired[part, here.top_echelon]
            depth += 1
            part = world.chains[cause, depth]
            if part == NONE:
                _replenish(world, state, at, repairing, opens, days, time)
                return
            state.items[world.parts[part].item].removals += time >= 0
        elif here.parent == NONE:
            state.items[unit.item].condemned += time >= 0
            _replenish(world, state, at, NONE, unit.buying_opens, unit.lead_days, time)
            return
        else:
            repairing = NONE
            opens = time
            days = here.ship_days
            node = here.parent
        asking = at
        at = find_shelf(world, state, world.parts[part].item, node)
        _claim_for_shelf(world, state, at, asking, repairing, opens, days, time)


@inlined
def _claim_for_system(world: World, state: State, at: int, system: int, part: int, planned: int, time: float) -> None:
    shelf = state.shelves[at]
    if shelf.units > 0:
        shelf.units -= 1
        if system != NONE:
            fit(world, state, system, part, planned, time)
        return
    index = new_backorder(state, NONE, part, time)
    if index == NONE:
        return
    state.backorders[index].system = system
    state.backorders[index].planned = planned
    if not (has_sisters(world, shelf.node) and borrow(world, state, at, index, time)):
        join_queue(state, at, index)
    if system != NONE:
        wait(world, state, system, part, planned, time)


@inlined
def _claim_for_shelf(
    world: World, state: State, at: int, asking: int, repairing: int, opens: float, days: float, time: float
) -> None:
    """For an order from the site below, or for the child that the repair of `repairing` needs."""
    if state.shelves[at].units > 0:
        state.shelves[at].units -= 1
        _replenish(world, state, asking, repairing, opens, days, time)
        return
    index = new_backorder(state, asking, repairing, time)
    if index != NONE:
        state.backorders[index].opens = opens
        state.backorders[index].days = days
        join_queue(state, at, index)


@inlined
def _replenish(world: World, state: State, at: int, repairing: int, opens: float, days: float, time: float) -> None:
    """The repair, shipment or purchase for this shelf has all that it needs."""
    if repairing == NONE:
        due = max(time, opens) + days
    else:
        due = repair_done(world, state, state.shelves[at].node, repairing, time, opens, days)
    schedule(world, state, due, ARRIVAL, at, repairing)


@inlined
def serve(world: World, state: State, index: int, time: float) -> None:
    """The backorder has its unit."""
    backorder = state.backorders[index]
    if backorder.shelf != NONE:
        _replenish(world, state, backorder.shelf, backorder.part, backorder.opens, backorder.days, time)
    elif backorder.system != NONE:
        receive(world, state, backorder.system, backorder.part, backorder.planned, time)
    release(state, index)


@inlined
def arrive(world: World, state: State, at: int, time: float) -> None:
    if _hand_on(world, state, at, time):
        return
    if has_sisters(world, state.shelves[at].node):
        home = home_of_unit(world, state, at)
        if home != at and _hand_on(world, state, home, time):
            return
        at = home
    state.shelves[at].units += 1


@inlined
def deliver(world: World, state: State, item: int, node: int, quantity: int, time: float) -> None:
    """Units that were due in raise the shelf's stock level for good."""
    at = find_shelf(world, state, item, node)
    state.shelves[at].level += quantity
    while quantity and _hand_on(world, state, at, time):
        quantity -= 1
    state.shelves[at].units += quantity


@inlined
def _hand_on(world: World, state: State, at: int, time: float) -> bool:
    """A unit at this shelf goes to its oldest claim, or else to its sisters'. False if none waits."""
    oldest = state.shelves[at].first
    if oldest == NONE:
        return has_sisters(world, state.shelves[at].node) and lend(world, state, at, time)
    leave_queue(state, at, oldest)
    serve(world, state, oldest, time)
    return True
