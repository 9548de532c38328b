"""Shelves, and the first-come queue of backorders at each."""

from solvers.compiled import inlined
from solvers.simulation.records import BACKORDERS_FULL, NONE, SHELVES_FULL, State, World

_SCATTER = 2654435761  # Knuth's multiplier, which spreads neighbouring keys over the table
_DULL_BITS = 7  # the product's lowest bits are the least scattered
_MOST_FILL = 0.75  # past this share of the table, searches grow long


@inlined
def find_shelf(world: World, state: State, item: int, node: int) -> int:
    """It is stocked on the first call. Where the table is full, the answer is a free place that holds nothing."""
    key = item * len(world.nodes) + node + 1
    mask = len(state.shelves) - 1
    at = (key * _SCATTER >> _DULL_BITS) & mask
    while state.shelves[at].key and state.shelves[at].key != key:
        at = (at + 1) & mask
    shelf = state.shelves[at]
    if shelf.key:
        return at
    counts = state.counts[0]
    shelf.item = item
    shelf.node = node
    shelf.first = NONE
    shelf.level = 0
    if counts.shelves > _MOST_FILL * mask:
        counts.full = SHELVES_FULL
    else:
        counts.shelves += 1
        shelf.key = key
        shelf.level = world.stock[item, world.nodes[node].site]
    shelf.units = shelf.level
    return at


@inlined
def new_backorder(state: State, for_shelf: int, part: int, time: float) -> int:
    """NONE where there is no room."""
    counts = state.counts[0]
    index = counts.free_backorder
    if index != NONE:
        counts.free_backorder = state.backorders[index].next
    elif counts.backorders < len(state.backorders):
        index = counts.backorders
        counts.backorders += 1
    else:
        counts.full = BACKORDERS_FULL
        return NONE
    backorder = state.backorders[index]
    backorder.next = NONE
    backorder.shelf = for_shelf
    backorder.part = part
    backorder.asked = time
    return index


@inlined
def release(state: State, index: int) -> None:
    state.backorders[index].next = state.counts[0].free_backorder
    state.counts[0].free_backorder = index


@inlined
def join_queue(state: State, at: int, index: int) -> None:
    shelf = state.shelves[at]
    if shelf.first == NONE:
        shelf.first = index
    else:
        state.backorders[shelf.last].next = index
    shelf.last = index


@inlined
def leave_queue(state: State, at: int, index: int) -> None:
    shelf = state.shelves[at]
    if shelf.first == index:
        shelf.first = state.backorders[index].next
        return
    before = shelf.first
    while state.backorders[before].next != index:
        before = state.backorders[before].next
    state.backorders[before].next = state.backorders[index].next
    if shelf.last == index:
        shelf.last = before
