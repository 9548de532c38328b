"""The data that the reorder model cannot take, or ignores."""

from collections.abc import Iterator

from app.checks.cells import Problems
from app.checks.snapshot import Snapshot
from app.common.i18n import N_, _
from app.common.problems import Problem
from app.models import ignored
from app.models.wording import first_names
from solvers.fleet import DAYS_PER_MONTH, Part
from solvers.one_pool.demand import Pool, fielded, pools_of
from solvers.plan import Options


def notices(snapshot: Snapshot, _options: Options) -> list[Problem]:
    if refusals := ignored.too_many_sites(snapshot.fleet):
        return refusals
    faults = Problems(snapshot.tables)
    fleet = snapshot.fleet
    pools = pools_of(fleet)
    if len(pools) > 1:
        text = _(
            "This model takes one equipment at a time, and several are fielded: {codes}. Use the time-phased model, "
            "or save a copy of the project and delete the others' deployments there."
        )
        codes = first_names([fleet.equipment[each.equipment].code for each in pools])
        return [Problem(text.format(codes=codes), table="deployments")]
    pool = pools[0]
    tops = [row for row in snapshot.tables["sites"] if "parent" not in row]
    for row in tops[1:]:
        faults.fault("sites", row, "parent", N_("This model has one centre. Name this site's supplier."))
    lowest = min(fleet.sites[each.site].echelon for each in fielded(fleet))
    for item, lines in enumerate(pool.lines):
        rows = [snapshot.tables["parts"][at] for at in snapshot.item_lines[item]]
        bought = any(sum(line.part.mtd[: lowest + 1]) < 1 - 1e-9 for line in lines)
        if bought and not any("lead_time_days" in row for row in rows):
            text = N_(
                "In this model the centre buys all that the bases cannot repair, so a lead time is needed. Fill it in."
            )
            faults.fault("parts", rows[0], "lead_time_days", text)
        if pool.rate[item] * pool.systems * max(fleet.items[item].lead_time_days, 365) > ignored.MOST_DEMAND:
            text = N_(
                "More than {limit:,} of these fail in a year or a lead time. Check the rate, or count them by the box."
            )
            faults.fault("parts", rows[0], None, text, limit=ignored.MOST_DEMAND)
    return [*faults.problems, *ignored.notices(fleet, pools, _ignored)]


def _ignored(pool: Pool) -> Iterator[str]:
    fleet = pool.fleet
    bases = {each.site for each in fielded(fleet)}
    lowest = min(fleet.sites[site].echelon for site in bases)
    if between := [site.code for at, site in enumerate(fleet.sites) if site.parent >= 0 and at not in bases]:
        text = _("Sites that operate no systems hold no stock, and only pass orders on: {sites}.")
        yield text.format(sites=first_names(between))
    if fleet.on_hand.any():
        yield _("Stock on hand is ignored: the levels and the investment are those of the long run.")
    if fleet.equipment[pool.equipment].resupply_month * DAYS_PER_MONTH not in (0, pool.days):
        yield _("The resupply month is ignored: the centre can order from the first day.")

    def limited(part: Part) -> bool:
        return bool(fleet.items[part.item].min_stock) or fleet.items[part.item].max_stock is not None

    def several(part: Part) -> bool:
        return sum(line.part.installed for line in pool.lines[part.item]) > 1

    text = _("Repairs above the bases are ignored: the centre buys a new unit in place of each, for: {parts}.")
    yield from ignored.naming(pool, text, lambda part: any(part.mtd[lowest + 1 :]))
    text = _("Removals above the bases count as the bases' own, for: {parts}.")
    yield from ignored.naming(pool, text, lambda part: len(fleet.sites) > 1 and any(part.rtd[lowest + 1 :]))
    yield from ignored.naming(pool, _("Minimum and maximum stocks are ignored for: {parts}."), limited)
    text = _("These cannot be cannibalized, so the truth lies between the availabilities with and without: {parts}.")
    yield from ignored.naming(pool, text, lambda part: not part.cannibalizable)
    text = _("Each missing unit counts as one system down, which is cautious where a system has several: {parts}.")
    yield from ignored.naming(pool, text, several)
    if scheduled := [fleet.parts[item.part].lcn for item in fleet.items if item.scheduled]:
        text = _("Scheduled replacement is ignored, so order those units on top of these rules, for: {parts}.")
        yield text.format(parts=first_names(scheduled))
    yield from ignored.life_patterns(pool)
