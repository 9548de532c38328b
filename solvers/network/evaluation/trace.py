"""What the evaluation of a plan writes, day by day."""

from typing import Any, NamedTuple

import numpy as np

from solvers.network.model.records import PLACE, REAL, WHOLE, record

# The rows of a ring that hold two evaluated days, and the day before them.
ROWS = record(
    before=PLACE,
    earlier=PLACE,
    later=PLACE,
)
# Where the day that lies `days` back falls between two evaluated days.
LAG = record(
    days=REAL,
    index=WHOLE,  # of the earlier one
    share=REAL,  # of the way to the later
    bend=REAL,  # a parabola's distance from the straight line there, for each unit of second difference
    shipped=ROWS,  # in `Stores.shipped`
    drawn=ROWS,  # and in `Stores.drawn`
)
# A stretch of a cell's recent demand.
STRETCH = record(
    reach=PLACE,  # in LOOK_BACK: it ends between this one and the next
    share=REAL,  # of the way between them
    weight=REAL,  # its share of the backorders, over the units asked for in it
)
# The demands that a cell's waiting ones are taken to be a fair sample of.
MIX = record(
    latest=STRETCH,
    old=STRETCH,
    g=REAL,  # the cell's share of the backorders above
    stops=REAL,  # the chance that one more unit in its pipeline stops a system; only where there are shops
)
SOURCE_STATE = record(
    fielded=REAL,  # systems
    running=REAL,
    sound=REAL,  # those that wait for no part
    pace=REAL,  # the step's exposure if every system were up
    weight=REAL,  # of all its feeds, in sharing out what waits
    waiting=REAL,  # systems, over all copies
    unmet=REAL,  # as in FORCE_STATE, for each hour of exposure
)
FORCE_STATE = record(
    unmet=REAL,  # the step's stoppages that would find no spare if every system were up, over all copies
    slope=REAL,  # how strongly its availability answers to itself
    residual=REAL,  # at the last try
    step=REAL,  # the last
    radius=REAL,  # the longest next step
)
STREAM_STATE = record(
    holes=REAL,  # over all systems
    down=REAL,
    systems=REAL,
    installed=WHOLE,
    fatal=WHOLE,
)
EQUIPMENT_STATE = record(
    item_sd=REAL,  # systems down for one item, through its rate's error
    variance=REAL,  # the squares of those, over today's items
    fourth=REAL,  # and their fourth powers
    systems=REAL,  # today, as is the next
    waiting=REAL,
    sd_days=REAL,  # the share of its systems that rate errors put in doubt, summed over the days
    down_days=REAL,  # and the share that waits
    days=REAL,
)
TALLY = record(
    demand=REAL,  # units asked of one copy
    removed=REAL,
    repaired=REAL,
    filled=REAL,  # demand met at once, out of `counted`
    counted=REAL,
    backorders=REAL,  # mean units owed by one copy
    waiting=REAL,  # mean systems waiting, over all copies
)
LOOK_BACK = np.array([0.0, 2.0, 8.0, 20.0, 45.0, 90.0, 170.0, 300.0, 520.0, 1e9])  # days; the last is "ever"


class Trace(NamedTuple):
    running: Any  # [day, force]: the share of its systems that is up
    waiting: Any  # [day, force]: systems waiting for a part, over all copies
    working: Any  # [day, stream]: the share of its units that is in place
    spread: Any  # [day, equipment]: how uncertain its hours to date are, as a share of them
    exposure: Any  # [day, source], to date
    recent: Any  # [source, LOOK_BACK]: today's exposure within so many days
    under_way: Any  # [window]: today's exposure within it
    lags: Any  # those of the layout, then those of LOOK_BACK
    sources: Any
    forces: Any
    streams: Any
    equipment: Any
    tally: Any  # [cell], or empty where only the totals are wanted


class Stores(NamedTuple):
    """Today's shelves. The two histories are rings, no longer than the longest wait that reads them."""

    shelves: Any  # [cell]
    mixes: Any  # [cell]
    shipped: Any  # [row, cell, moment]: its wait for the site above
    drawn: Any  # [row, link, moment]: its wait for the child
    holes: Any  # [redundant term]
    sets: Any  # scratch for `count_fatal_holes`
    scratch: Any  # one POOLED
