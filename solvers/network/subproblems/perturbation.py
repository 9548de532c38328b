"""Forcing single cells up and down. A descent stalls where parent and children must move together."""

import math
from typing import Any

from solvers.compiled import inner
from solvers.network.model.records import Layout
from solvers.network.subproblems.family_search import appraise_family, best_response, descend, refresh
from solvers.network.subproblems.family_state import paid_units, write_totals
from solvers.network.subproblems.scratch import Frozen, Work

_FEW_CELLS = 8  # of one item: in a larger tree only the upper half of so many are forced
_PRICE_PUSH = 1.3  # the factor that stands for forcing all the others
_MOST_PASSES = 8  # of perturbation


@inner
def shake(net: Layout, work: Work) -> None:
    for _pass in range(_MOST_PASSES):
        if not _perturbation_pass(net, work):
            break


@inner
def _perturbation_pass(net: Layout, work: Work) -> bool:
    """Force each cell of each assembly down and up; returns whether that found anything better."""
    run = work.run[0]
    family = net.families[run.family]
    improved = False
    for i in range(family.item_end - 1, family.item - 1, -1):
        item = net.items[i]
        if work.moments.stop[0] or not item.assembly:
            continue
        for c in range(item.cell - run.first, item.cell_end - run.first):
            for step in (-1, 1):
                # One more assembly can save no more than its relatives now cost.
                worth = math.inf if step < 0 else -work.states[i - run.first_item].value
                for at in range(item.kin, item.kin_end):
                    worth += work.states[net.lists[at] - run.first_item].value
                rise = _perturb(net, work, i, c, step, worth)
                if rise < -run.least_price:
                    descend(net, work, item.kin, item.kin_end)
                    improved = True
                elif rise < math.inf:
                    _take_back(net, work, i)
    return improved


@inner
def write_neighbours(net: Layout, frozen: Frozen, work: Work, plans: Any, totals: Any) -> int:
    """The family's best plan with each cell in turn forced one up and one down."""
    family = net.families[work.run[0].family]
    appraise_family(net, work)
    count = 0
    for c in range(family.cell_end - family.cell):
        i = net.cells[family.cell + c].item
        for step in (-1, 1):
            if not work.moments.stop[0] and _perturb(net, work, i, c, step, math.inf) < math.inf:
                write_totals(net, frozen, work, totals[count])
                for each in range(plans.shape[1]):
                    plans[count, each] = work.slots[each].stock
                count += 1
                _take_back(net, work, i)
    return count


@inner
def _perturb(net: Layout, work: Work, i: int, c: int, step: int, worth: float) -> float:
    """Hold one cell a step from where it is, and let the rest respond unless that first costs more than `worth`.

    Returns the rise in value, or infinity if the step is not made. Trying every site of a large tree would take
    time by the square of its size. There only a few upper sites are forced, and the last cell stands for all the
    others: the whole item is pushed by a change in its price.
    """
    item = net.items[i]
    run = work.run[0]
    slots = work.slots
    first = item.cell - run.first
    last = item.cell_end - run.first
    large = last - first > _FEW_CELLS
    if large and c < last - 1 and (slots[c].end == c + 1 or _upper_rank(slots, first, c) >= _FEW_CELLS // 2):
        return math.inf
    by_price = large and c == last - 1
    if not (by_price or slots[c].low <= slots[c].stock + step <= slots[c].high):
        return math.inf
    for at in range(item.kin, item.kin_end):
        relative = net.items[net.lists[at]]
        for each in range(relative.cell - run.first, relative.cell_end - run.first):
            slots[each].found = slots[each].stock
    if by_price:
        run.markup = _PRICE_PUSH**-step
    else:
        slots[c].low = slots[c].high = slots[c].stock + step
    rise = best_response(net, work, i, True)
    run.markup = 1.0
    if by_price:
        for each in range(first, last):
            slots[each].low = slots[each].high = slots[each].stock
    if item.kin_end - item.kin > 1 and rise < worth:
        rise += descend(net, work, item.kin, item.kin_end)
    for each in range(first, last):
        slots[each].low = net.cells[run.first + each].low
        slots[each].high = net.cells[run.first + each].high
    if by_price and item.assembly:
        rise += descend(net, work, item.kin, item.kin_end)
    if item.least <= paid_units(net, work, i) <= item.most:
        return rise
    _take_back(net, work, i)
    return math.inf


@inner
def _upper_rank(slots: Any, first: int, c: int) -> int:
    """The rank of a cell among those that supply others, from the top down."""
    rank = 0
    for other in range(first, slots[first].end):
        if slots[other].end > other + 1 and (slots[other].depth, other) < (slots[c].depth, c):
            rank += 1
    return rank


@inner
def _take_back(net: Layout, work: Work, i: int) -> None:
    run = work.run[0]
    for at in range(net.items[i].kin_end - 1, net.items[i].kin - 1, -1):
        relative = net.items[net.lists[at]]
        moved = False
        for c in range(relative.cell - run.first, relative.cell_end - run.first):
            moved = moved or work.slots[c].stock != work.slots[c].found
            work.slots[c].stock = work.slots[c].found
        if moved:
            refresh(net, work, net.lists[at])
