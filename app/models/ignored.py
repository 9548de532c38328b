"""The data that the one-pool and reorder models ignore or cannot take, named only where the project has it."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from app.checks.cells import Problems
from app.checks.snapshot import Snapshot
from app.common.formatting import number
from app.common.i18n import N_, _
from app.common.problems import Problem
from app.models.wording import first_names
from solvers.fleet import DAYS_PER_MONTH, Fleet, Part
from solvers.one_pool.demand import Pool, fielded, pools_of, wears

MOST_DEMAND = 10_000_000  # units in the period; the one-pool models tabulate every stock up to an item's demand
# Each point of a curve keeps a figure for every item at every site, so these bound the memory, to about 1 GB.
MOST_SITES = 10_000
MOST_SHELVES = 2_000_000


def too_many_sites(fleet: Fleet) -> list[Problem]:
    limit = min(MOST_SITES, MOST_SHELVES // max(len(fleet.items), 1))
    if len(fleet.sites) <= limit:
        return []
    text = _(
        "With these parts, this model takes up to {limit:,} rows of sites, and there are {sites:,}. "
        "Enter like sites as one row with a count."
    )
    return [Problem(text.format(limit=limit, sites=len(fleet.sites)), table="sites")]


def notices(fleet: Fleet, pools: list[Pool], own: Callable[[Pool], Iterator[str]]) -> list[Problem]:
    """What all three ignore, with the model's `own`."""
    texts = [text for pool in pools for text in (*own(pool), *_common(pool))]
    texts += _support_system(fleet)
    return [Problem(text, blocks=False) for text in dict.fromkeys(texts)]


def pool_notices(snapshot: Snapshot, own: Callable[[Pool], Iterator[str]]) -> list[Problem]:
    """For the two models that buy for one shelf and one period."""
    if refusals := too_many_sites(snapshot.fleet):
        return refusals
    pools = pools_of(snapshot.fleet)
    faults = Problems(snapshot.tables)
    for item in np.flatnonzero(np.sum([pool.rate > 0 for pool in pools], axis=0) > 1).tolist():
        text = N_(
            "This model gives each equipment a pool of its own, but {codes} share this NSN. Use the time-phased "
            "model, or clear the NSN on one equipment to stock the part for each separately."
        )
        codes = first_names([snapshot.fleet.equipment[pool.equipment].code for pool in pools if pool.rate[item]])
        faults.fault("parts", snapshot.item_row(item), "nsn", text, codes=codes)
    out = np.sum([(pool.condemned + pool.in_repair / pool.days) * pool.exposure for pool in pools], axis=0)
    if out.sum() > MOST_DEMAND:
        text = N_(
            "The parts need {units} units in all, and this one the most. This model takes up to {limit}. "
            "Check the failure rates, or count bulk items by the box."
        )
        row = snapshot.item_row(int(out.argmax()))
        faults.fault("parts", row, None, text, units=number(out.sum(), 0), limit=number(MOST_DEMAND))
    return [*faults.problems, *notices(snapshot.fleet, pools, lambda pool: chain(_one_pool(pool), own(pool)))]


def naming(pool: Pool, text: str, holds: Callable[[Part], object]) -> Iterator[str]:
    """The translated `text` with its {parts}, if any of the parts that the model plans is such."""
    if lcns := [line.part.lcn for lines in pool.lines for line in lines if holds(line.part)]:
        yield text.format(parts=first_names(list(dict.fromkeys(lcns))))


def life_patterns(pool: Pool) -> Iterator[str]:
    yield from naming(
        pool, _("Life patterns are ignored: these parts fail at their mean rate at any age: {parts}."), wears
    )


def dated_stock(fleet: Fleet) -> Iterator[str]:
    """For every model that has no calendar."""
    if any(not each.bought for each in fleet.arrivals):
        yield _("This model ignores stock that is due in: only what is on hand on the first day counts.")
    if any(each.bought for each in fleet.arrivals):
        yield _(
            "This model ignores the plan's rows for later months: they are in the cost, but add no availability. "
            "Evaluate such a plan with the time-phased model."
        )


def _common(pool: Pool) -> Iterator[str]:
    fleet = pool.fleet
    if children := [part.lcn for part in fleet.parts if part.parent >= 0 and _fails(part, pool)]:
        text = _(
            "Child parts are not planned, and repairs are taken never to wait for them: {parts}. "
            "Plan them with the time-phased model."
        )
        yield text.format(parts=first_names(children))
    if any(each.month for each in fielded(fleet)):
        yield _("This model ignores fielding months: it counts the whole fleet from the first day.")
    if fleet.equipment[pool.equipment].usage:
        yield _("This model averages usage changes over the period, so it does not see a surge.")
    late = [at for at, echelon in enumerate(fleet.echelons) if echelon.repair_start_month]
    if any(line.part.mtd[at] for lines in pool.lines for line in lines for at in range(max(late, default=-1) + 1)):
        yield _("Repair start months are ignored: every echelon repairs from the first day.")
    text = _("Demand lumpiness and rate uncertainty are ignored, so the result is optimistic for: {parts}.")
    yield from naming(pool, text, lambda part: part.demand_vmr > 1 or part.rate_cv)


def _support_system(fleet: Fleet) -> Iterator[str]:
    yield from dated_stock(fleet)
    shops = {shop.code for shop in fleet.shops}
    if queued := [part.lcn for part in fleet.parts if part.shop in shops and part.bench_hours]:
        text = _("Repair capacity is ignored: no unit waits for a bench, so the result is optimistic for: {parts}.")
        yield text.format(parts=first_names(queued))
    if redundant := [part.lcn for part in fleet.parts if part.redundant]:
        text = _("Redundancy is ignored: every installed unit counts as needed, which is cautious for: {parts}.")
        yield text.format(parts=first_names(redundant))
    if any(site.lateral_days is not None for site in fleet.sites):
        yield _("Lateral supply between sites is ignored.")


def _fails(part: Part, pool: Pool) -> bool:
    return part.equipment == pool.equipment and part.stocked and part.rate > 0


def _one_pool(pool: Pool) -> Iterator[str]:
    fleet = pool.fleet
    if fleet.copies.sum() > 1:
        text = _(
            "Sites, shipping times and RTD shares are ignored: all stock counts as one pool, within reach of every "
            "system at once. What is bought is listed at {site}."
        )
        yield text.format(site=next(site.code for site in fleet.sites if site.parent < 0))
    text = _(
        "Resupply is ignored: the plan covers the whole period, though purchases could arrive within it for: {parts}."
    )
    yield from naming(pool, text, lambda part: pool.condemned[part.item] and _arrives(fleet, part) < pool.days - 1e-6)


def _arrives(fleet: Fleet, part: Part) -> float:
    return float(fleet.resupply_months[part.item]) * DAYS_PER_MONTH + fleet.items[part.item].lead_time_days
