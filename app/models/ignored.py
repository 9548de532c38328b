"""The data that the one-pool and reorder models ignore or cannot take, named only where the project has it."""

from collections.abc import Callable, Iterator

from app.data.checks import Findings
from app.data.snapshot import Snapshot
from app.formats import number
from app.i18n import N_, _
from app.problems import Problem
from solvers.fleet import DAYS_PER_MONTH, Fleet, Part
from solvers.pool.demand import Pool, fielded, pool_of, wears

MOST_DEMAND = 10_000_000  # units in the period; the one-pool models tabulate every stock up to an item's demand


def notices(snapshot: Snapshot, own: Callable[[Pool], Iterator[str]]) -> list[Problem]:
    """What all three ignore, with the model's `own`. Several equipment block a run."""
    fleet = snapshot.fleet
    owners = sorted({each.equipment for each in fielded(fleet)})
    if len(owners) > 1:
        text = _(
            "This model takes one equipment at a time, and several are fielded: {codes}. Use the time-phased model, "
            "or save a copy of the project and delete the others' deployments there."
        )
        return [Problem(text.format(codes=listed([fleet.equipment[at].code for at in owners])), table="deployments")]
    pool = pool_of(fleet)
    return [Problem(text, blocks=False) for text in (*own(pool), *_common(pool))]


def pool_notices(snapshot: Snapshot, own: Callable[[Pool], Iterator[str]]) -> list[Problem]:
    """For the two models that buy for one shelf and one period."""
    found = notices(snapshot, lambda pool: (text for texts in (_one_pool(pool), own(pool)) for text in texts))
    if any(problem.blocks for problem in found):
        return found
    pool = pool_of(snapshot.fleet)
    out = (pool.condemned + pool.in_repair / pool.days) * pool.exposure
    if out.sum() > MOST_DEMAND:
        text = N_(
            "The parts need {units} units in all, and this one the most. This model takes up to {limit}. "
            "Check the failure rates, or count bulk items by the box."
        )
        faults, row = Findings(snapshot.tables), snapshot.item_row(int(out.argmax()))
        faults.fault("parts", row, None, text, units=number(out.sum(), 0), limit=number(MOST_DEMAND))
        return [*faults.problems, *found]
    return found


def listed(names: list[str]) -> str:
    return ", ".join(names[:5]) + ("…" if len(names) > 5 else "")


def naming(pool: Pool, text: str, holds: Callable[[Part], object]) -> Iterator[str]:
    """The translated `text` with its {parts}, if any of the parts that the model plans is such."""
    if lcns := [line.part.lcn for lines in pool.lines for line in lines if holds(line.part)]:
        yield text.format(parts=listed(lcns))


def life_patterns(pool: Pool) -> Iterator[str]:
    yield from naming(
        pool, _("Life patterns are ignored: these parts fail at their mean rate at any age: {parts}."), wears
    )


def _common(pool: Pool) -> Iterator[str]:
    fleet = pool.fleet
    if children := [part.lcn for part in fleet.parts if part.parent >= 0 and _fails(part, pool)]:
        text = _(
            "Child parts are not planned, and repairs are taken never to wait for them: {parts}. "
            "Plan them with the time-phased model."
        )
        yield text.format(parts=listed(children))
    if any(each.month for each in fielded(fleet)):
        yield _("This model ignores fielding months: it counts the whole fleet from the first day.")
    if fleet.equipment[pool.equipment].usage:
        yield _("This model averages usage changes over the period, so it does not see a surge.")
    late = [at for at, echelon in enumerate(fleet.echelons) if echelon.repair_start_month]
    if any(line.part.mtd[at] for lines in pool.lines for line in lines for at in range(max(late, default=-1) + 1)):
        yield _("Repair start months are ignored: every echelon repairs from the first day.")
    text = _("Demand lumpiness and rate uncertainty are ignored, so the result is optimistic for: {parts}.")
    yield from naming(pool, text, lambda part: part.demand_vmr > 1 or part.rate_cv)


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
