"""A choice of repair levels in words, charts and tables."""

from collections.abc import Sequence
from decimal import Decimal

from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import Unit, number, percent
from app.common.i18n import N_, _
from app.lora.figures import Costs, Figures, LineChoice
from app.models.wording import first_names

_KINDS = {
    "spares": N_("Spares"),
    "holding": N_("Holding the spares"),
    "repairs": N_("Repair work"),
    "purchases": N_("Replacing discarded parts"),
    "resources": N_("Repair resources"),
    "upkeep": N_("Upkeep of resources"),
}
_YEARLY = ("holding", "repairs", "purchases", "upkeep")
_CAUTIONS = {
    "uncosted": N_(
        "These parts are repaired but have no repair cost, so they keep their level and their repairs count as free: "
        "{names}."
    ),
    "barred": N_(
        "These parts have no repair cost at the echelon that repairs them today, so they may not stay there. Today's "
        "cost uses that of the nearest echelon: {names}."
    ),
    "washout": N_(
        "Only an entered washout counts. These parts have one by their SMR code or MTD shares alone, which these "
        "costs leave out. To count it, enter it under Washout: {names}."
    ),
    "scheduled": N_(
        "These parts are replaced on a schedule and stay discarded. Their later scheduled purchases are left out: "
        "{names}."
    ),
    "life": N_("No service life was entered, so the usual one is taken for: {names}."),
    "no-resources": N_("No part needs a repair resource, so setting up repair at any echelon counts as free."),
}
_AT_THE_BOUND = 0.001  # a share of the cost


def findings(figures: Figures, unit: Unit) -> list[Finding]:
    found = [by_kind(figures, unit), changes(figures, unit), by_year(figures, unit)]
    if figures.resources:
        found.append(resources(figures, unit))
    return [
        *found,
        Finding(_("Levels of all parts"), listings=[_lines(_("Levels of all parts"), figures, figures.lines, unit)]),
    ]


def sentence(figures: Figures, unit: Unit) -> str:
    first = _("With the chosen levels, support costs {cost} over the service life, at {availability} availability.")
    first = first.format(cost=unit.short(figures.chosen.total), availability=percent(figures.availability))
    return f"{first} {_against_today(figures, unit)}"


def _against_today(figures: Figures, unit: Unit) -> str:
    count = sum(line.changed for line in figures.lines)
    if figures.today is None:
        return _("Today's levels cannot reach the target.")
    if not count:
        return _("No better levels than today's were found.")
    saving = figures.today.total - figures.chosen.total
    if saving < 0:
        text = _("That is {amount} more than with today's levels, which are not all among the choices.")
        return text.format(amount=unit.short(-saving))
    share = percent(saving / figures.today.total if saving else 0.0)
    text = _("That saves {amount} ({share}) against today's levels. Parts that change: {count:,}.")
    return text.format(amount=unit.short(saving), share=share, count=count)


def bound_sentence(figures: Figures, unit: Unit) -> str:
    total = figures.chosen.total
    if figures.lower_bound is None:
        return _("With repair shops, lending or redundancy, it cannot be said how near this is to the best possible.")
    if total - figures.lower_bound <= _AT_THE_BOUND * total:
        text = _("No other levels are more than {share} cheaper, going by the best spares found for each.")
        return text.format(share=percent(_AT_THE_BOUND))
    text = _(
        "Other levels could save at most {share}: none cost below {bound}, going by the best spares found for each."
    )
    return text.format(bound=unit.short(figures.lower_bound), share=percent(1 - figures.lower_bound / total))


def cautions(figures: Figures) -> list[str]:
    return [
        _(text).format(names=first_names(figures.cautions[kind]))
        for kind, text in _CAUTIONS.items()
        if kind in figures.cautions
    ]


def basis(figures: Figures) -> list[str]:
    text = _(
        "{equipment}: target {target}, {years} years of service, discount rate {discount}, holding rate {holding}."
    )
    terms = [
        text.format(
            equipment=each.equipment,
            target=percent(each.target),
            years=number(each.life_years),
            discount=percent(each.discount),
            holding=percent(each.holding),
        )
        for each in figures.terms
    ]
    return [*terms, *_owned(figures)]


def _owned(figures: Figures) -> list[str]:
    text = _("Today's resources count as still to be bought, so the saving is too high where they are already there.")
    return [text] if any(each.sites_today for each in figures.resources) else []


def scope_sentence() -> str:
    return _(
        "These are calculated long-run figures, with the whole fleet fielded and every echelon repairing. They are not "
        "simulated, and their spares are not the CSP: apply the levels, then calculate the plan."
    )


def by_kind(figures: Figures, unit: Unit) -> Finding:
    title = _("Support cost by kind")
    names = [_(label) for label in _KINDS.values()]
    sides = {_("Today's levels"): figures.today, _("Chosen levels"): figures.chosen}
    series = [
        Series(label, names, [getattr(costs, kind) for kind in _KINDS], "bars")
        for label, costs in sides.items()
        if costs
    ]
    chart = Chart(title, Field(_("Kind of cost")), _money(unit.label, unit), series, horizontal=True)
    return Finding(title, charts=[chart], listings=[kind_listing(figures, unit)], notes=basis(figures))


def kind_listing(figures: Figures, unit: Unit) -> Listing:
    fields = [Field(_("Kind of cost")), _money(_("Chosen levels ({unit})"), unit)]
    columns = [_amounts(figures.chosen, unit)]
    if figures.today:
        today = _amounts(figures.today, unit)
        fields = [fields[0], _money(_("Today's levels ({unit})"), unit), fields[1], _money(_("Saving ({unit})"), unit)]
        columns = [today, columns[0], [old - new for old, new in zip(today, columns[0], strict=True)]]
    rows = [[_(label), *amounts] for label, *amounts in zip(_KINDS.values(), *columns, strict=True)]
    return Listing(_("Support cost by kind"), fields, rows, [_("Total"), *(sum(column) for column in columns)])


def by_year(figures: Figures, unit: Unit) -> Finding:
    title = _("Support cost by year")
    costs = figures.chosen
    start = costs.spares + costs.resources
    labels = [_("At the start"), *(str(year) for year in range(1, len(costs.years) + 1))]
    paid = {_("Spares and resources"): [start] + [0.0] * len(costs.years)}
    paid |= {_(_KINDS[kind]): [0.0, *(getattr(year, kind) for year in costs.years)] for kind in _YEARLY}
    totals = {
        _("Total"): [sum(amounts) for amounts in zip(*paid.values(), strict=True)],
        _("Present value"): [start, *(year.discounted for year in costs.years)],
    }
    columns = paid | totals
    year = Field(_("Year of service"))
    fields = [
        year,
        *(Field(_("{kind} ({unit})").format(kind=label, unit=unit.symbol), "cost", unit=unit) for label in columns),
    ]
    rows = list(zip(labels, *columns.values(), strict=True))
    listing = Listing(title, fields, rows, [_("Total"), *(sum(amounts) for amounts in columns.values())])
    series = [Series(label, labels, amounts, "bars") for label, amounts in paid.items() if any(amounts)]
    charts = [Chart(title, year, _money(unit.label, unit), series, stacked=True)] if series else []
    note = _("Amounts are for the chosen levels, in today's prices. Only the last column is discounted.")
    return Finding(title, charts=charts, listings=[listing], notes=[note])


def changes(figures: Figures, unit: Unit) -> Finding:
    title = _("Changes of level")
    changed = [line for line in figures.lines if line.changed]
    if not changed:
        return Finding(title, _("Every part stays at today's level."))
    note = _(
        "Today's level comes from the MTD shares, or else from the SMR code. The yearly cost is that of repairs and "
        "purchases: a change may raise it, and save more in spares or resources."
    )
    return Finding(title, listings=[_lines(title, figures, changed, unit)], notes=[note])


def resources(figures: Figures, unit: Unit) -> Finding:
    title = _("Where the resources go")
    fields = [
        *(Field(label) for label in (_("Code"), _("Name"), _("Echelon"))),
        Field(_("Sets, today's levels"), "integer"),
        Field(_("Sets, chosen levels"), "integer"),
        _money(_("Amount ({unit})"), unit),
        _money(_("Upkeep a year ({unit})"), unit),
    ]
    rows: list[list[Cell]] = [
        [
            each.code,
            each.name,
            each.echelon,
            each.sites_today,
            each.sites,
            each.sites * each.unit_price,
            each.sites * each.yearly_cost,
        ]
        for each in figures.resources
    ]
    notes = [_("Each site of the echelon gets one set."), *_owned(figures)]
    return Finding(title, listings=[Listing(title, fields, rows)], notes=notes)


def level_text(echelons: Sequence[str], inside: bool) -> str:
    if inside:
        return _("Goes with its assembly")
    return _("Repair at {echelon}").format(echelon=", ".join(echelons)) if echelons else _("Discard on failure")


def _lines(title: str, figures: Figures, lines: Sequence[LineChoice], unit: Unit) -> Listing:
    names = {"equipment": _("Equipment")} if len(figures.terms) > 1 else {}
    names |= {"lcn": _("LCN"), "name": _("Part name"), "smr": _("SMR")}
    names = {name: label for name, label in names.items() if any(getattr(line, name) for line in lines)}
    fields = [
        *(Field(label) for label in (*names.values(), _("Today's level"), _("Chosen level"))),
        Field(_("Removals a year"), "number", 1),
        _money(_("A year, today ({unit})"), unit),
        _money(_("A year, chosen ({unit})"), unit),
    ]
    rows = []
    for line in lines:
        today = level_text(line.today, line.inside_today)
        chosen = level_text(line.chosen, line.inside)
        rows.append(
            [*(getattr(line, name) for name in names), today, chosen, line.removals, line.yearly_today, line.yearly]
        )
    return Listing(title, fields, rows)


def _amounts(costs: Costs, unit: Unit) -> list[Decimal]:
    """Rounded first, so that the table adds up."""
    return [unit.exact(getattr(costs, kind)) for kind in _KINDS]


def _money(label: str, unit: Unit) -> Field:
    return Field(label.format(unit=unit.symbol) if "{unit}" in label else label, "cost", unit=unit)
