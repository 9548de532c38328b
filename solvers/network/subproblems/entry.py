"""The one way into the compiled search. With several, all that they share would be compiled for each."""

from typing import Any

from solvers.compiled import inner, kernel
from solvers.network.model.records import Layout
from solvers.network.subproblems.branch_and_bound import enumerate_plans, least_value
from solvers.network.subproblems.family_search import appraise_family, guess, improve
from solvers.network.subproblems.family_state import write_totals
from solvers.network.subproblems.loading import load
from solvers.network.subproblems.perturbation import shake, write_neighbours
from solvers.network.subproblems.scratch import Frozen, Work
from solvers.reference import by_reference

# These change `stock` in place, but for the first, and write each chosen family's row of `totals`.
MEASURE = 0
GUESS = 1
DESCEND = 2
PERTURB = 3
# This writes only the first column: a value that none of the family's plans can beat.
BOUND = 4
# These write several plans of one family to `plans` and `totals`, and return how many.
NEIGHBOURS = 5
ENUMERATE = 6


@kernel
def search_families(
    net: Layout,
    frozen: Frozen,
    work: Work,
    chosen: Any,
    multipliers: Any,
    mode: int,
    stock: Any,
    plans: Any,
    totals: Any,
) -> int:
    net = by_reference(net)
    frozen = by_reference(frozen)
    work = by_reference(work)
    for f in chosen:
        load(net, frozen, work, f, multipliers, stock)
        if mode == ENUMERATE:
            return enumerate_plans(net, frozen, work, multipliers, plans, totals)
        if mode == NEIGHBOURS:
            return write_neighbours(net, frozen, work, plans, totals)
        if mode == BOUND:
            totals[f, 0] = least_value(net, work, 0)
        else:
            _search(net, work, mode, stock)
            write_totals(net, frozen, work, totals[f])
        if work.moments.stop[0]:
            break
    return 0


@inner
def _search(net: Layout, work: Work, mode: int, stock: Any) -> None:
    if mode == GUESS:
        guess(net, work)
    if mode == MEASURE:
        appraise_family(net, work)
    else:
        improve(net, work)
    if mode == PERTURB:
        shake(net, work)
    family = net.families[work.run[0].family]
    for c in range(family.cell, family.cell_end):
        stock[c] = work.slots[c - family.cell].stock
