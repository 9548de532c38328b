"""Sister sites that lend to each other's systems. Repairs and orders stay with the site that removed the unit."""

from solvers.compiled import inlined
from solvers.simulation.clock import schedule
from solvers.simulation.records import LOAN, NONE, State, World
from solvers.simulation.shelves import find_shelf, leave_queue


@inlined
def has_sisters(world: World, node: int) -> bool:
    return world.nodes[node].end_sister > world.nodes[node].first_sister


@inlined
def borrow(world: World, state: State, at: int, backorder: int, time: float) -> bool:
    """For a system's claim at this empty shelf, from the sister with most on hers. False if none has any."""
    lender = _foremost_sister(world, state, at, 1, 0)
    if lender == NONE:
        return False
    state.shelves[lender].units -= 1
    _send(world, state, at, backorder, time)
    return True


@inlined
def lend(world: World, state: State, at: int, time: float) -> bool:
    """A unit that came to this shelf goes to the oldest claim of a sister's system. False if there is none."""
    here = world.nodes[state.shelves[at].node]
    oldest = NONE
    borrower = NONE
    ties = 0
    for place in range(here.first_sister, here.end_sister):
        sister = find_shelf(world, state, state.shelves[at].item, world.sisters[place])
        index = state.shelves[sister].first
        while index != NONE and state.backorders[index].shelf != NONE:
            index = state.backorders[index].next
        if index == NONE:
            continue
        if oldest == NONE or state.backorders[index].asked < state.backorders[oldest].asked:
            ties = 0
        elif state.backorders[index].asked > state.backorders[oldest].asked:
            continue
        ties += 1
        if _wins(world, state, ties):
            oldest = index
            borrower = sister
    if oldest == NONE:
        return False
    leave_queue(state, borrower, oldest)
    _send(world, state, borrower, oldest, time)
    return True


@inlined
def home_of_unit(world: World, state: State, at: int) -> int:
    """Where a unit that no claim needs belongs: here if the shelf is short, else with the sister that is shortest."""
    if state.shelves[at].units < state.shelves[at].level:
        return at
    shortest = _foremost_sister(world, state, at, -1, 1)
    return at if shortest == NONE else shortest


@inlined
def _foremost_sister(world: World, state: State, at: int, per_unit: int, per_level: int) -> int:
    """The shelf with the highest score above 0, or NONE. The score weighs its units and its stock level."""
    here = world.nodes[state.shelves[at].node]
    best = NONE
    highest = 1
    ties = 0
    for place in range(here.first_sister, here.end_sister):
        sister = find_shelf(world, state, state.shelves[at].item, world.sisters[place])
        score = per_unit * state.shelves[sister].units + per_level * state.shelves[sister].level
        if score < highest:
            continue
        ties = ties + 1 if score == highest else 1
        highest = score
        if _wins(world, state, ties):
            best = sister
    return best


@inlined
def _wins(world: World, state: State, ties: int) -> bool:
    """Whether the latest of so many equals takes the lead, which gives each of them the same chance."""
    if ties == 1:
        return True
    counts = state.counts[0]
    counts.coin = (counts.coin + 1) % len(world.coins)
    return world.coins[counts.coin] * ties < 1


@inlined
def _send(world: World, state: State, borrower: int, backorder: int, time: float) -> None:
    """The unit is never diverted on its way."""
    schedule(world, state, time + world.nodes[state.shelves[borrower].node].lateral_days, LOAN, backorder, borrower)
