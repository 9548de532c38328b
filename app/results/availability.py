"""Availability site by site, and where the downtime goes."""

from app.common.content import Cell, Field, Finding, Listing
from app.common.formatting import percent
from app.common.i18n import N_, _
from app.results.headline import Figure, Headline, calculated_headline
from app.runs.run import Run
from solvers.plan import EquipmentResult

_DOWNTIME = (
    N_("Replacing parts (%)"),
    N_("Administrative delay (%)"),
    N_("Preventive maintenance (%)"),
    N_("Waiting for spares (%)"),
)


def by_site(run: Run, headline: Headline | None = None) -> Listing | None:
    """The operating sites, each over all its copies and equipment. None where neither method gives them."""
    figures = (headline or calculated_headline(run)).sites
    if not figures:
        return None
    fleet = run.fleet
    numbers = {site.code: at for at, site in enumerate(fleet.sites)}
    systems = dict.fromkeys(numbers.values(), 0)
    for each in fleet.deployments:
        systems[each.site] += each.systems * int(fleet.copies[each.site])
    shown = _columns(figures)
    fields = [
        Field(_("Site")),
        Field(_("Site name")),
        Field(_("Number of sites"), "integer"),
        Field(_("Systems in all"), "integer"),
        *shown.values(),
    ]
    rows: list[list[Cell]] = []
    for figure in figures:
        at = numbers[figure.code]
        name = run.snapshot.tables["sites"][at].get("name")
        rows.append([figure.code, name, int(fleet.copies[at]), systems[at], *(getattr(figure, key) for key in shown)])
    return Listing(_("Availability by site"), fields, rows)


def by_equipment(headline: Headline) -> Listing | None:
    """None for a single equipment, whose figures are the fleet's."""
    if len(headline.equipment) < 2:
        return None
    shown = _columns(headline.equipment)
    rows = [[each.code, *(getattr(each, name) for name in shown)] for each in headline.equipment]
    return Listing(_("Availability by equipment"), [Field(_("Equipment")), *shown.values()], rows)


def _columns(figures: tuple[Figure, ...]) -> dict[str, Field]:
    """By the name in `Figure`, for those that any of these has."""
    labels = {"simulated": _("Simulated (%)"), "calculated": _("Calculated (%)"), "target": _("Target (%)")}
    filled = [name for name in labels if any(getattr(each, name) is not None for each in figures)]
    return {name: Field(labels[name], "percent") for name in filled}


def downtime_parts(own: EquipmentResult) -> tuple[float, float, float, float]:
    """Shares of all time, in the order of `_DOWNTIME`. They add up to one less the availability."""
    replacing = own.replacing
    if replacing is None:  # each hour up brings 1/Ai − 1 hours of replacing
        replacing = min(own.availability * (1 / own.inherent - 1), 1 - own.availability)
    waiting = max(1 - own.availability - replacing - own.delayed - own.preventive, 0.0)
    return replacing, own.delayed, own.preventive, waiting


def downtime(run: Run, headline: Headline | None = None) -> Listing | None:
    """As calculated, one row for each fielded equipment. A kind that the project has not entered is left out.

    Where the simulation refutes the calculation there is none: the simulation's own table holds.
    """
    fielded = [each for each in run.result.equipment if each.systems]
    if not fielded or not run.model.buys_stock or (headline and headline.refuted):
        return None
    parts = [downtime_parts(each) for each in fielded]
    kinds = [at for at in range(len(_DOWNTIME)) if at in (0, len(_DOWNTIME) - 1) or any(own[at] for own in parts)]
    fields = [
        Field(_("Equipment")),
        *(Field(_(_DOWNTIME[at]), "percent", 2) for at in kinds),
        Field(_("All downtime (%)"), "percent", 2),
        Field(_("Availability with every spare at hand (%)"), "percent", 2),
    ]
    rows: list[list[Cell]] = [
        [each.code, *(own[at] for at in kinds), 1 - each.availability, each.ceiling or each.inherent]
        for each, own in zip(fielded, parts, strict=True)
    ]
    return Listing(_("Where the downtime goes"), fields, rows)


def downtime_finding(run: Run, headline: Headline | None = None) -> Finding | None:
    listing = downtime(run, headline)
    if listing is None:
        return None
    fielded = [each for each in run.result.equipment if each.systems]
    down = sum(each.systems * (1 - each.availability) for each in fielded)
    waiting = sum(each.systems * downtime_parts(each)[-1] for each in fielded)
    text = _("{share} of the downtime is spent waiting for spares. More stock can shorten only that part.")
    return Finding("", listings=[listing], notes=[text.format(share=percent(waiting / down, 0))] if down else [])
