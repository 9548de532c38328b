"""The flat records that compiled code reads.

A *force* is one equipment at one operating site. A *source* is one stream of removals, such as an equipment's failures,
from the forces under one copy of a site; its *exposure* is the hours that they have operated.

A *cell* is an item at a site where it has demand. Cells are ordered by family, then by item with children before
parents, then by site from the top down; so one pass meets each after all that it waits for.

Records point at each other by position, -1 meaning none. A pair `x` and `x_end` is a span of positions.
"""

from typing import Any, NamedTuple

import numpy as np

WHOLE = np.int64
REAL = np.float64
PLACE = np.uint32  # a position that is never none: compiled code then need not allow for counting from the end


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


CELL = record(
    item=WHOLE,
    site=WHOLE,
    copies=REAL,  # of the site
    above=WHOLE,  # the cell that resupplies it
    end=WHOLE,  # of the cells below it
    depth=WHOLE,  # sites above it
    ship=PLACE,  # lag: the days from the cell above
    bunch=REAL,  # variance over mean of its orders, where a bunch lands on one site; else 1
    stopping=WHOLE,  # 1 where systems wait at this shelf
    stop_vmr=REAL,  # variance over mean of their demand
    site_systems=REAL,  # at a mean one of their sites
    repaired_share=REAL,  # of its demand
    mixed=WHOLE,  # 1 where the mix of those who ask of it changes with time
    term=PLACE,
    term_end=PLACE,
    link=PLACE,
    link_end=PLACE,
    low=WHOLE,  # units at each copy: the least that a plan may hold
    high=WHOLE,  # and the most
    on_hand=WHOLE,  # units at each copy
    bought_from=REAL,  # the day on which the units above `on_hand` reach the shelf
    arrival=PLACE,
    arrival_end=PLACE,
    redundant=WHOLE,
    redundant_end=WHOLE,
    pool=WHOLE,  # of sites that lend to each other
    sisters=REAL,  # copies of this site in its pool
    like_sisters=REAL,  # how many such sites would make up the pool's whole demand
    lateral_days=REAL,
)
# One line of the part list, as one source brings it to one cell. Rates are in units per hour of exposure.
TERM = record(
    source=PLACE,
    equipment=PLACE,
    removed=REAL,
    repaired=REAL,
    passed=REAL,  # reordered from above; at the top, condemned
    stops=REAL,  # removals that stop a system at once
    grips=REAL,  # the same, with a hole counting as its part of a stop
    new_systems=WHOLE,  # 1 for the cell's first term to stop these systems
    repair_window=PLACE,
    pass_window=PLACE,
    vmr=REAL,
    cv=REAL,
    shop=WHOLE,
)
# All that a source fed in during the last `days`; or since day 0, until `opening` + `days`.
WINDOW = record(
    source=WHOLE,
    lag=WHOLE,
    opening=REAL,  # day
    days=REAL,
)
# An assembly's repairs at one cell wait for a child's cell at the same site.
LINK = record(
    cell=WHOLE,
    child=PLACE,
    lag=PLACE,  # the assembly's repair days
    closed_until=REAL,  # day
    bunch=REAL,  # as in CELL
    correlation=REAL,  # of the errors in the two rates
    draw=PLACE,
    draw_end=PLACE,
)
DRAW = record(
    source=PLACE,
    rate=REAL,  # children asked for, per hour of exposure
)
ARRIVAL = record(
    day=REAL,
    units=WHOLE,  # at each copy
)
# A term whose systems run on until `fatal` of their `installed` units are missing.
REDUNDANT = record(
    term=WHOLE,
    installed=WHOLE,
    fatal=WHOLE,
    cold=WHOLE,  # 1 where the units that stand by do not fail
    holes=REAL,  # removals that leave a hole, per hour of exposure
    removed_here=REAL,  # the share of the line's removals
    replace_days=REAL,
    stream=WHOLE,
)
# One item at the sites that lend to each other. Its members are cells, in `lists`.
POOL = record(
    member=WHOLE,
    member_end=WHOLE,
)
SHOP = record(
    benches=WHOLE,
    opening=REAL,  # day
    bench_days=REAL,  # of a mean repair
    bench_scv=REAL,  # their squared coefficient of variation
    vmr=REAL,  # of the arrivals
    cv=REAL,  # of their rate
    job=WHOLE,
    job_end=WHOLE,
    member=WHOLE,
    member_end=WHOLE,
)
JOB = record(
    source=WHOLE,
    rate=REAL,  # bench days asked for, per hour of exposure
    repairs=REAL,  # the same in units
    new_systems=WHOLE,  # 1 for the shop's first job from these systems
)
# A cell whose repairs queue at a shop.
QUEUED = record(
    cell=WHOLE,
    share=REAL,  # of the shop's repairs
)
# The units bought, Σ copies·stock + `offset`, lie within `least` and `most`, and are paid for in whole packs.
ITEM = record(
    price=REAL,
    offset=WHOLE,
    least=WHOLE,
    most=WHOLE,
    pack=WHOLE,
    assembly=WHOLE,  # 1 where it waits for children
    cell=WHOLE,
    cell_end=WHOLE,
    ancestors=WHOLE,  # in `lists`: the items that hold it, children first
    ancestors_end=WHOLE,
    kin=WHOLE,  # in `lists`: itself, what holds it and what it holds, parents first
    kin_end=WHOLE,
    use=WHOLE,  # in `lists`: the links that wait for it
    use_end=WHOLE,
    pool=WHOLE,  # only the pools of unlike sites
    pool_end=WHOLE,
)
FAMILY = record(
    item=WHOLE,
    item_end=WHOLE,
    cell=WHOLE,
    cell_end=WHOLE,
    link=WHOLE,
    link_end=WHOLE,
    redundant=WHOLE,
    redundant_end=WHOLE,
    order=WHOLE,  # in `lists`: its items, parents first
    order_end=WHOLE,
)
SOURCE = record(
    stream=WHOLE,
    feed=WHOLE,
    feed_end=WHOLE,
)
# One force's part in a source.
FEED = record(
    force=WHOLE,
    pace=WHOLE,  # its column in `Steps.pace`
    count=REAL,  # copies of the force's site under one copy of the source's
)


class Layout(NamedTuple):
    cells: Any
    terms: Any
    windows: Any
    links: Any
    draws: Any
    items: Any
    families: Any
    lists: Any
    arrivals: Any
    redundant: Any
    pools: Any
    sources: Any


class Steps(NamedTuple):
    """Row k is day k and the step that ends on it. Columns are forces, except in `pace`."""

    day: Any
    pace: Any  # exposure of one copy of a site in the step, if every system is up
    systems: Any  # at one copy of the site
    ceiling: Any  # availability with every spare at hand
    failures: Any  # of one running system in the step
    late_share: Any  # of the step's exposure, taken at the availability on its last day
    weight: Any  # [day, equipment]: of the day in the equipment's time average
    span: Any  # [day]: the same over the whole calendar
    copies: Any  # [force]: of its site
    equipment: Any  # [force]
    tolerance: float  # in each day's availability, before a last Newton step that removes most of what is left


def filled(dtype: np.dtype[Any], length: int, **columns: Any) -> Any:
    array = np.zeros(length, dtype)
    for name, values in columns.items():
        array[name] = values
    return array


def spans(owners: Any, count: int) -> tuple[Any, Any]:
    """Where each owner's run starts and ends in a sorted array of owners."""
    edges = np.searchsorted(owners, np.arange(count + 1))
    return edges[:-1], edges[1:]


def distinct(*keys: Any) -> tuple[Any, Any]:
    """One row for each distinct combination of keys, in sorted order, and the number of each row's."""
    order = np.lexsort(keys[::-1])
    new = np.ones(len(order), bool)
    new[1:] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    number = np.empty(len(order), np.int64)
    number[order] = np.cumsum(new) - 1
    return order[new], number


def weighted_means(owners: Any, values: Any, weights: Any, count: int, empty: float) -> Any:
    totals = np.bincount(owners, weights, count)
    return np.divide(np.bincount(owners, weights * values, count), totals, out=np.full(count, empty), where=totals > 0)
