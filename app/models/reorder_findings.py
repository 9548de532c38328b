"""A reorder model's rules in words, charts, tables and JSON."""

from typing import TYPE_CHECKING, Any

from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import percent
from app.common.i18n import _
from app.models.items import item_cells, item_fields, total_cells
from app.models.wording import as_typed, availability_field, cost_field

if TYPE_CHECKING:
    from app.runs.run import Run

_AVAILABILITIES = ("availability", "availability_paper", "availability_without_cannibalization")
_CLOSE_ENOUGH = 0.01  # between the calculated and the simulated availability
_MOST_COLUMNS = 8  # bases across a page


def sentence(run: "Run") -> str:
    details = run.result.details
    text = _(
        "An average stock of {cost} gives {availability} availability with cannibalization, and {without} without."
    ).format(
        cost=run.unit.short(run.result.cost),
        availability=percent(details["availability"]),
        without=percent(details["availability_without_cannibalization"]),
    )
    return f"{text} {_meaning(run)}"


def _meaning(run: "Run") -> str:
    text = _("The target of {target} is for each part at each base; a system needs all its parts, so it gets less.")
    return text.format(target=as_typed(run.request.goal.target or 0))


def _simulation_notes(run: "Run") -> list[str]:
    simulated = run.result.details.get("simulated_rule")
    if simulated is None:
        return []
    text = _(
        "Simulated for {years:,} years, these rules gave {availability} ± {half_width} with cannibalization, "
        "and {without} without."
    )
    notes = [
        text.format(
            years=simulated["replications"],
            availability=percent(simulated["availability"]),
            half_width=percent(simulated["half_width"]),
            without=percent(simulated["without_cannibalization"]),
        )
    ]
    shortfall = run.result.details["availability"] - simulated["availability"]
    if shortfall > max(_CLOSE_ENOUGH, simulated["half_width"]):
        notes.append(_("That is less than was calculated. Go by the simulated figure."))
    return notes


def findings(run: "Run") -> list[Finding]:
    details = run.result.details
    rule = _(
        "When the centre's stock plus its open orders, less what it owes, falls to r, it orders Q. "
        "A base orders one unit for each that it uses."
    )
    split = _(
        "On average the centre holds {centre} and the bases {bases}. The centre fills {fill} of its orders at once."
    ).format(
        centre=run.unit.short(details["centre_investment"]),
        bases=run.unit.short(details["base_investment"]),
        fill=percent(details["mean_fill_rate"]),
    )
    meaning = " ".join([_meaning(run), *_simulation_notes(run)])
    notes = [
        _("The paper's figure counts only the part that is worst on average, so it is optimistic."),
        _("All figures include the downtime that no spare can save, such as the time to replace parts."),
    ]
    if run.request.options.as_published:
        notes.append(
            _(
                "The levels, the investment and the paper's figure follow the printed tables' normal law. "
                "Fill rates and the other availabilities are what those levels really give."
            )
        )
    return [
        Finding(_("Ordering rules"), rule, listings=[_policies(run), _levels(run)]),
        Finding(_("Centre or bases"), split, _charts(run), notes=_split_notes(run)),
        Finding(_("Availability of the bases"), meaning, listings=[_bases(run)], notes=notes),
    ]


def planned_items(run: "Run") -> list[int]:
    """Stocked items at the top level, with or without demand."""
    fleet = run.snapshot.fleet
    return sorted({part.item for part in fleet.parts if part.parent < 0 and part.stocked})


def _policies(run: "Run") -> Listing:
    details = run.result.details
    prices = run.snapshot.fleet.unit_costs.tolist()
    fields = [
        *item_fields(run),
        Field(_("Demand (a year)"), "number", 1),
        Field(_("Reorder point r"), "integer"),
        Field(_("Order quantity Q"), "integer"),
        Field(_("Fill rate (%)"), "percent"),
        cost_field(run, _("At the centre ({unit})")),
        cost_field(run, _("At the bases ({unit})")),
    ]
    rows: list[list[Cell]] = [
        [
            *item_cells(run, item),
            *(details[name][item] for name in ("yearly_demand", "reorder_point", "order_quantity")),
            details["fill_rate"][item] if details["yearly_demand"][item] else None,
            *(details[name][item] * prices[item] for name in ("centre_stock", "base_stock")),
        ]
        for item in planned_items(run)
    ]
    total = [
        *total_cells(run),
        *[None] * 3,
        *(details[name] for name in ("mean_fill_rate", "centre_investment", "base_investment")),
    ]
    return Listing(_("The centre's rule, and the average stock"), fields, rows, total)


def _levels(run: "Run") -> Listing:
    """Items down and bases across, unless there are too many bases for a page."""
    sites = sorted(base["site"] for base in run.result.details["bases"])
    codes = [site.code for site in run.snapshot.fleet.sites]
    stock = run.result.stock
    title = _("Level at each base (units)")
    if len(sites) <= _MOST_COLUMNS:
        rows = [[*item_cells(run, item), *stock[item, sites].tolist()] for item in planned_items(run)]
        return Listing(title, [*item_fields(run), *(Field(codes[site], "integer") for site in sites)], rows)
    held = zip(*stock.nonzero(), strict=True)
    rows = [[*item_cells(run, item), codes[site], int(stock[item, site])] for item, site in held]
    return Listing(title, [*item_fields(run), Field(_("Site")), Field(_("Units held"), "integer")], rows)


def _charts(run: "Run") -> list[Chart]:
    result = run.result
    rows = run.result.details.get("by_fill_rate")
    if not rows:
        return []
    rates, centre, bases = (
        [row[name] for row in rows] for name in ("fill_rate", "centre_investment", "base_investment")
    )
    asked = run.request.options.fill_rate
    investment = cost_field(run, _("Investment ({unit})"))
    by_rate = [
        Series(_("Total"), rates, [sum(pair) for pair in zip(centre, bases, strict=True)], "line-points"),
        Series(_("Centre"), rates, centre, "line-points"),
        Series(_("Bases"), rates, bases, "line-points"),
    ]
    if isinstance(asked, str):  # each part has a fill rate of its own
        by_rate.append(Series(_("This plan"), [rates[0], rates[-1]], [result.cost] * 2, "reference"))
    else:
        by_rate.append(Series(_("This plan"), [asked], [result.cost], "highlight"))
    shares = [point.availability for point in result.curve]
    costs = [point.cost for point in result.curve]
    by_availability = [
        Series(_("Other base levels"), shares, costs, "line-points"),
        Series(_("This plan"), [result.availability or 0], [result.cost], "highlight"),
    ]
    return [
        Chart(
            _("Investment against centre fill rate"),
            Field(_("Centre fill rate asked for (%)"), "percent", 0),
            investment,
            by_rate,
        ),
        Chart(_("Investment against base availability"), availability_field(), investment, by_availability),
    ]


def _split_notes(run: "Run") -> list[str]:
    if isinstance(run.request.options.fill_rate, str):
        return [_("Each part has the reorder point at which the centre and the bases together hold the least.")]
    return [_("For the cheapest split, calculate again with the centre fill rate set to “Cheapest for each part”.")]


def _bases(run: "Run") -> Listing:
    fleet = run.snapshot.fleet
    details = run.result.details
    labels = (_("With cannibalization (%)"), _("Paper's figure (%)"), _("Without cannibalization (%)"))
    fields = [
        Field(_("Site")),
        Field(_("Copies"), "integer"),
        Field(_("Systems at each"), "integer"),
        Field(_("Shipping (days)"), "number", 1),
        *(Field(label, "percent", 2) for label in labels),
    ]
    rows = [
        [
            fleet.sites[base["site"]].code,
            int(fleet.copies[base["site"]]),
            *(base[name] for name in ("systems", "delay_days", *_AVAILABILITIES)),
        ]
        for base in sorted(details["bases"], key=lambda base: base["site"])
    ]
    total = [_("All systems"), None, None, None, *(details[name] for name in _AVAILABILITIES)]
    if simulated := details.get("simulated_rule"):
        fields.append(Field(_("Simulated, with cannibalization (%)"), "percent", 2))
        for row in rows:
            row.append(simulated["sites"][row[0]][0])
        total.append(simulated["availability"])
    return Listing(_("Availability by base"), fields, rows, total)


def json_keys(run: "Run") -> dict[str, Any]:
    details = run.result.details
    policies = [
        {
            **{name: run.snapshot.item_row(item)[name] for name in ("equipment", "lcn")},
            **{name: details[name][item] for name in ("order_quantity", "reorder_point", "fill_rate")},
        }
        for item in planned_items(run)
    ]
    return {
        "policies": policies,
        **({"simulated_rule": details["simulated_rule"]} if "simulated_rule" in details else {}),
        **{name: details[name] for name in ("centre_investment", "base_investment", *_AVAILABILITIES)},
    }
