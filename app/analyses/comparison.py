"""Several plans side by side, the first being the base: their curves, and their differences by part and site."""

from collections.abc import Sequence

import numpy as np

from app.analyses.declaration import Figures, Stored
from app.analyses.wording import Name, availability, change, fault_text, name_text, part_listing, tidy
from app.checks.snapshot import Snapshot
from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import percent
from app.common.i18n import _, ngettext
from solvers.plan import Result

Plan = tuple[Snapshot, Result]
_BELOW = 0.3  # how far under the plans' availability the curves are drawn; the rest would flatten them


def compare(plans: Sequence[Plan | None]) -> Figures:
    """Items are matched by equipment and LCN, and sites by code. None is a side that has no plan."""
    items: dict[tuple[str, str], Figures] = {}
    sites: dict[str, Figures] = {}

    def zeros() -> list[int | None]:
        return [0 if plan else None for plan in plans]

    for side, plan in enumerate(plans):
        if plan is None:
            continue
        snapshot, result = plan
        fleet = snapshot.fleet.with_arrivals(result.arrivals)
        stock = result.stock.copy()
        bought = fleet.bought(stock)
        for arrival in result.arrivals:
            stock[arrival.item, arrival.site] += arrival.quantity
        units = stock @ fleet.copies + [item.scheduled for item in fleet.items]
        for item in np.flatnonzero(units).tolist():
            row = snapshot.item_row(item)
            key = (row["equipment"], row["lcn"])
            name = [*key, row.get("nsn"), row.get("name")]
            entry = items.setdefault(key, {"name": name, "units": zeros(), "costs": zeros(), "sites": {}})
            entry["units"][side] = int(units[item])
            entry["costs"][side] = float(bought[item] * fleet.unit_costs[item])
            for at in np.flatnonzero(stock[item]).tolist():
                entry["sites"].setdefault(fleet.sites[at].code, zeros())[side] = int(stock[item, at])
        placed = fleet.unit_costs @ np.maximum(stock - fleet.on_hand, 0) * fleet.copies
        for at, site in enumerate(fleet.sites):
            entry = sites.setdefault(site.code, {"code": site.code, "units": zeros(), "costs": zeros()})
            entry["units"][side] = int(stock[:, at].sum() * fleet.copies[at])
            entry["costs"][side] = float(placed[at])
    different = [each for each in items.values() if any(map(_differ, [each["costs"], *each["sites"].values()]))]
    if len({equipment for equipment, _lcn in items}) == 1:
        for each in different:
            each["name"][0] = None
    curves = [[[float(p.cost), float(p.availability)] for p in plan[1].curve] if plan else [] for plan in plans]
    return {"items": different, "sites": list(sites.values()), "curves": curves}


def _differ(values: Sequence[float | None]) -> bool:
    return len(set(values) - {None}) > 1


def comparison_findings(study: Stored, names: Sequence[str], notes: Sequence[str] = ()) -> list[Finding]:
    """`study.result` holds `sides`, as `Outcome.figures` gives them, and what `compare` gives."""
    return [_overview(study, names, notes), _by_part(study, names), _by_site(study, names)]


def _overview(study: Stored, names: Sequence[str], notes: Sequence[str]) -> Finding:
    sides = study.result["sides"]
    solved = [(name, side) for name, side in zip(names, sides, strict=True) if side["cost"] is not None]
    costs, values = ([side[key] for _name, side in solved] for key in ("cost", "availability"))
    floor = min(values, default=0) - _BELOW
    curves = [[point for point in curve if point[1] >= floor] for curve in study.result["curves"]]
    series = [
        Series(name, [cost for cost, _value in curve], [value for _cost, value in curve])
        for name, curve in zip(names, curves, strict=True)
        if curve
    ]
    series.append(Series(_("Plans"), costs, values, "highlight", names=[name for name, _side in solved]))
    fields = [
        Field(_("Case")),
        study.cost(),
        Field(_("Change in cost (%)"), "percent"),
        availability(),
        availability(_("This plan, left as it is")),
        Field(_("Remark")),
    ]
    rows: list[list[Cell]] = [
        [
            name,
            side["cost"],
            change(side["cost"], sides[0]["cost"]),
            side["availability"],
            side.get("kept"),
            fault_text(side.get("fault"), study.unit),
        ]
        for name, side in zip(names, sides, strict=True)
    ]
    chart = Chart(_("Availability against cost"), study.cost(), availability(), series)
    base = sides[0]
    others = sorted(list(zip(names, sides, strict=True))[1:], key=lambda pair: _distance(pair[1], base), reverse=True)
    sentence = _against(study, *others[0])
    return Finding(_("Cost and availability"), sentence, [chart], [tidy(Listing(_("Each case"), fields, rows))], notes)


def _distance(side: Figures, base: Figures) -> tuple[bool, float]:
    """The sentence is of the case that lies furthest from the base, in cost and in availability."""
    if side["cost"] is None or base["cost"] is None:
        return True, 0.0
    return False, abs(change(side["cost"], base["cost"]) or 0) + abs(side["availability"] - base["availability"])


def _against(study: Stored, name: str, side: Figures) -> str:
    base = study.result["sides"][0]
    short = study.unit.short
    if side["cost"] is None or base["cost"] is None:
        return _("{case}: {reason}.").format(case=name, reason=fault_text(side["fault"] or base["fault"], study.unit))
    text = _("{case}: {cost} gives {availability}, against {base_cost} for {base}.")
    figures = {"availability": percent(side["availability"]), "base": percent(base["availability"])}
    sentence = text.format(case=name, cost=short(side["cost"]), base_cost=short(base["cost"]), **figures)
    if side.get("kept") is not None:
        sentence += " " + _("This plan, left as it is, would give {kept}.").format(kept=percent(side["kept"]))
    return sentence


def _gaps(entry: Figures) -> list[float | None]:
    base, *others = entry["costs"]
    return [None if cost is None or base is None else cost - base for cost in others]


def _widest(entry: Figures) -> float:
    return max((abs(gap or 0) for gap in _gaps(entry)), default=0)


def _gap_chart(study: Stored, names: Sequence[str], x: Field, labels: list[str], entries: list[Figures]) -> Chart:
    gaps = [_gaps(entry) for entry in entries]
    series = [Series(name, labels, [each[at] for each in gaps], "bars") for at, name in enumerate(names[1:])]
    title = _("Cost, less that of “{base}”").format(base=names[0])
    return Chart(title, x, study.cost(_("Change in cost")), series, horizontal=True)


def _fields(study: Stored, names: Sequence[str]) -> list[Field]:
    units = [Field(_("{case}: units").format(case=name), "integer") for name in names]
    return [*units, *(study.cost(_("{case}: change in cost").format(case=name)) for name in names[1:])]


def _by_part(study: Stored, names: Sequence[str]) -> Finding:
    items = sorted(study.result["items"], key=_widest, reverse=True)
    if not items:
        return Finding(_("By part"), _("The plans hold the same stock of every part."))
    labels = [name_text(each["name"]) for each in items]
    text = ngettext(
        "{count:,} item differs: {part}, by {amount}.",
        "{count:,} items differ, and {part} the most: by {amount}.",
        len(items),
    )
    sentence = text.format(count=len(items), part=labels[0], amount=study.unit.short(_widest(items[0])))
    rows = [(each["name"], [*each["units"], *_gaps(each)]) for each in items]
    shelves: list[tuple[Name, list[Cell]]] = [
        (each["name"], [site, *units]) for each in items for site, units in each["sites"].items() if _differ(units)
    ]
    listings = [
        part_listing(_("Items that differ"), _fields(study, names), rows),
        part_listing(
            _("Units at each site, where they differ"),
            [Field(_("Site")), *_fields(study, names)[: len(names)]],
            shelves,
        ),
    ]
    return Finding(_("By part"), sentence, [_gap_chart(study, names, Field(_("Part")), labels, items)], listings)


def _by_site(study: Stored, names: Sequence[str]) -> Finding:
    sites = study.result["sites"]
    most = max(sites, key=_widest, default=None)
    sentence = _("No site's cost differs.")
    if most and _widest(most):
        text = _("Site {site} differs most: by {amount}, over all sites of its kind.")
        sentence = text.format(site=most["code"], amount=study.unit.short(_widest(most)))
    rows: list[list[Cell]] = [[each["code"], *each["units"], *_gaps(each)] for each in sites]
    chart = _gap_chart(study, names, Field(_("Site")), [each["code"] for each in sites], sites)
    listing = tidy(Listing(_("Each site"), [Field(_("Site")), *_fields(study, names)], rows))
    return Finding(_("By site"), sentence, [chart], [listing])
