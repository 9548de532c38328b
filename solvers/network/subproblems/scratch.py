"""The records in which one family is searched. Its cells, items and links count from the family's first."""

from typing import Any, NamedTuple

from solvers.network.model.pipeline import PIPELINE, RULES, SHELF
from solvers.network.model.records import REAL, WHOLE, record

# A cell at one node in time.
NODE = record(
    own=PIPELINE,  # its units in repair and on the way
    inner=PIPELINE,  # and its wait for children
    shelf=SHELF,  # whose pipeline adds the wait for the site above
    g=REAL,  # its share of the backorders above
    bought=WHOLE,  # 1 once what the plan buys has come
    besides=WHOLE,  # units that are there whatever the plan
    weight=REAL,  # the price of each of `shelf.down`, by the multipliers
    ebo_price=REAL,  # the price of its EBO, VBO and `owed.rate_sd`, as its assemblies feel them
    vbo_price=REAL,
    sd_price=REAL,
    old_ebo_price=REAL,
    old_vbo_price=REAL,
    old_sd_price=REAL,
    by_mean=REAL,  # how the family's value answers to its pipeline
    by_variance=REAL,
    by_buffered=REAL,
    by_rate_sd=REAL,
    look_back=REAL,  # days over which the mix of its demand is taken
    per_demand=REAL,  # 1 over the units asked for in them
)
# A cell's stock, with the state of the search over it.
SLOT = record(
    above=WHOLE,
    end=WHOLE,
    depth=WHOLE,
    copies=REAL,
    bunch=REAL,
    stopping=WHOLE,
    redundant=WHOLE,
    redundant_end=WHOLE,
    sisters=REAL,  # the like sites that it is taken to share its stock with, itself included
    lateral_days=REAL,
    stock=WHOLE,  # units at each copy, as are the next six
    low=WHOLE,
    high=WHOLE,
    origin=WHOLE,  # from which quantities are being tried
    best_stock=WHOLE,
    before=WHOLE,  # an item's response
    found=WHOLE,  # before a perturbation, or an enumeration
    trial=WHOLE,
    phase=WHOLE,
    step=WHOLE,
    misses=WHOLE,  # quantities tried since the last gain
    streak=WHOLE,  # gains in a row
    best=REAL,  # value, of this cell and those below
    rest=REAL,  # the same without this cell's price, at `stock`
    origin_rest=REAL,
    floor=REAL,  # and with unlimited stock here
    floor_known=WHOLE,
    floor_below=REAL,  # the part of `floor` that is the cells' below
    best_rest_below=REAL,  # and that of `best`
    cutoff=REAL,  # a value from which the site above has no use for this one's answer
    latest=REAL,  # that answer: under the quantity last tried above
    under_best=REAL,  # under the best one there
    under_floor=REAL,  # and under unlimited stock
)
ITEM_STATE = record(
    value=REAL,  # its cost, and the price of the systems that wait for it
    fresh=WHOLE,  # 1 while its slopes hold
)
RUN = record(
    rules=RULES,
    family=WHOLE,
    first=WHOLE,  # the family's first cell
    first_item=WHOLE,
    first_link=WHOLE,
    first_term=WHOLE,
    first_redundant=WHOLE,
    nodes=WHOLE,
    patience=WHOLE,  # quantities that a site tries without gain
    turns=WHOLE,  # of each item in one descent
    work=WHOLE,  # pipelines evaluated
    tired=WHOLE,  # from so many, an item's sites have little patience left
    spent=WHOLE,  # and from so many, none
    price=REAL,  # of the item that is being searched
    least_price=REAL,  # charged for a free part
    dearest=REAL,  # dearer items stay as they are
    markup=REAL,  # on the price of the item that is being perturbed
    limit=REAL,  # an enumeration keeps plans up to this value
    margin=REAL,  # that no other beats by this share
    most_work=WHOLE,  # and gives up after so many pipelines
)
# The part of a source's waiting systems that counts in a window.
PORTION = record(
    window=WHOLE,
    share=REAL,
)
FIELDED, RUNNING, SOUND = range(3)  # the kinds of `Frozen.systems`


class Frozen(NamedTuple):
    """The problem of one search. Steps are of even length."""

    exposure: Any  # [source, step]
    systems: Any  # [source, step, kind]
    queues: Any  # [shop, step, (mean, variance, repairs)]
    spread: Any  # [equipment, step]
    steps_a_day: float
    phased: bool
    shift: Any  # [cell]: its clock against the nodes, in days
    grid: Any  # these four are those of `quadrature.Nodes`
    counts: Any
    days: Any
    weights: Any
    portions: Any
    first_portion: Any  # [source + 1]
    finite: Any  # [family]: as in RULES


class Moments(NamedTuple):
    """What the innermost loops read."""

    at: Any  # [cell, node]
    holes: Any  # [redundant term, node]
    sets: Any  # scratch for `count_fatal_holes`
    pooled: Any  # one POOLED
    stop: Any  # `Control.flag`


class Work(NamedTuple):
    """Scratch for one thread."""

    moments: Moments
    slots: Any
    best_below: Any  # [depth, cell]: the best stock found below a site
    h: Any  # [link, node]: its share of the child's backorders
    stops: Any  # [term, node]: systems down, over all copies, for each of its cell's `down`
    states: Any
    run: Any
