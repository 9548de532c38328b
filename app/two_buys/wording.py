"""A review in words and tables, for the window, the command line and its report."""

from typing import Any

from app.common.content import Cell, Field, Finding, Listing, month_field
from app.common.formatting import Unit, number, percent
from app.common.i18n import _
from app.results.forecast import forecast_sentence
from app.results.listings import bought_by_site
from app.runs.run import Run
from app.runs.two_buys import REVIEW

Figures = dict[str, Any]
_NAMING = ("lcn", "nsn", "name")


def figures_of(run: Run) -> Figures | None:
    """None unless a review made the run."""
    return run.result.details.get(REVIEW)


def sentence(run: Run, figures: Figures, availability: float | None = None) -> str:
    """`availability` is the simulated one, where there is one."""
    text = _(
        "Moves between sites: {moves:,}. Items to buy: {count:,}, for {cost}. From {month} on, availability is then "
        "{after}; with neither it is {before}."
    )
    return text.format(
        moves=len(figures["moves"]),
        count=len(purchases(run, figures)),
        cost=run.unit.short(total_cost(run, figures)),
        month=run.calendar.label(figures["month"]),
        after=percent((run.result.availability or 0.0) if availability is None else availability),
        before=percent(figures["as_it_stands"]),
    )


def total_cost(run: Run, figures: Figures) -> float:
    return float(run.result.cost + figures["owed_cost"])


def cautions(figures: Figures) -> list[str]:
    texts = []
    if figures["unaccounted"]:
        text = _(
            "Repairable units of the plan that are not in the stock on hand: about {count:,}. If they are in repair, "
            "enter them and review again, or they are bought twice."
        )
        texts.append(text.format(count=figures["unaccounted"]))
    if figures["owed"]:
        text = _(
            "Items with more demand in the log than there was stock: {count:,}. The list buys those units too; "
            "until they come, availability is lower than shown."
        )
        texts.append(text.format(count=len(figures["owed"])))
    if figures["not_learned"]:
        text = _("Warnings about the history: {count:,}. Read them under Rates from demand, on the Parts page.")
        texts.append(text.format(count=figures["not_learned"]))
    return texts


def findings(run: Run, figures: Figures) -> list[Finding]:
    """In the order of the work: what happened, what to move, what to buy, and what money cannot mend."""
    return [
        what_happened(run, figures),
        _moves(run, figures),
        second_buy(run, figures),
        _running_out(run, figures),
        _surplus(run, figures),
    ]


def what_happened(run: Run, figures: Figures) -> Finding:
    money = Unit(run.request.currency)
    fields = [
        Field(""),
        Field(_("Units demanded"), "number", 0),
        Field(_("Value ({unit})").format(unit=money.symbol), "cost", unit=money),
        Field(_("Hit rate by item"), "percent", 0),
        Field(_("Hit rate by value"), "percent", 0),
    ]
    rows: list[list[Cell]] = [
        [label, *(figures[side][name] for name in ("units", "value", "by_item", "by_money"))]
        for label, side in ((_("As planned"), "expected"), (_("As it happened"), "seen"))
    ]
    listings = [Listing(_("Demand and hit rate so far"), fields, rows)]
    if figures["differing"]:
        lines = run.snapshot.tables["parts"]
        fields = [
            *_naming_fields(),
            Field(_("Units expected"), "number", 1),
            Field(_("Units seen"), "number", 0),
            Field(_("Learned rate over predicted"), "number", 2),
        ]
        rows = [[*map(lines[line].get, _NAMING), *rest] for line, *rest in figures["differing"]]
        listings.append(Listing(_("Parts that really differ"), fields, rows))
    text = _(
        "Before {month}, {seen} units were demanded, where run {run} expected {expected}. "
        "Parts that really differ from their prediction: {count:,}."
    )
    text = text.format(
        month=run.calendar.label(figures["month"]),
        seen=number(figures["seen"]["units"], 0),
        expected=number(figures["expected"]["units"], 0),
        run=figures["plan"],
        count=len(figures["differing"]),
    )
    return Finding(_("What happened"), text, [], listings)


def second_buy(run: Run, figures: Figures) -> Finding:
    fleet = run.fleet
    rows: list[list[Cell]] = []
    placed = bought_by_site(run).tolist()
    owed = dict(figures["owed"])
    for item, units in purchases(run, figures).items():
        by_site = zip(fleet.sites, placed[item], strict=True)
        places = ", ".join(f"{site.code} {count}" for site, count in by_site if count)
        price = fleet.items[item].unit_cost
        arrives = fleet.items[item].arrives_month
        rows.append([*_names(run, item), units, owed.get(item), price, units * price, arrives, places])
    fields = [
        *_naming_fields(),
        Field(_("To buy"), "integer"),
        Field(_("Of those, owed"), "integer"),
        Field(_("Unit price ({unit})").format(unit=run.unit.symbol), "cost", unit=run.unit),
        Field(_("Amount ({unit})").format(unit=run.unit.symbol), "cost", unit=run.unit),
        month_field(run.calendar, _("Arrives")),
        Field(_("Deliver to")),
    ]
    total: list[Cell] = [_("Total"), None, None, None, None, None, total_cost(run, figures), None, None]
    title = _("Second buy list")
    text = _("A unit counts only from its arrival, a lead time after the order.") if rows else _("Buy nothing.")
    listings = [Listing(title, fields, rows, total)] if rows else []
    return Finding(title, text, [], listings, list(filter(None, [forecast_sentence(run)])))


def purchases(run: Run, figures: Figures) -> dict[int, int]:
    """Units by item, with those that are owed."""
    units = run.fleet.bought(run.result.stock).tolist()
    for item, owed in figures["owed"]:
        units[item] += owed
    return {item: count for item, count in enumerate(units) if count}


def _moves(run: Run, figures: Figures) -> Finding:
    title = _("Stock to move first")
    if not figures["moves"]:
        return Finding(title, _("No move between sites would help noticeably."))
    sites = run.fleet.sites
    fields = [*_naming_fields(), Field(_("From site")), Field(_("To site")), Field(_("Units in all"), "integer")]
    rows: list[list[Cell]] = [
        [*_names(run, each["item"]), sites[each["source"]].code, sites[each["destination"]].code, each["units"]]
        for each in figures["moves"]
    ]
    text = _("The second buy counts on these moves. Share the units evenly among the copies of a site.")
    return Finding(title, text, [], [Listing(title, fields, rows)])


def _running_out(run: Run, figures: Figures) -> Finding:
    title = _("Runs out before an order can arrive")
    if not figures["running_out"]:
        return Finding(title, _("No item is likely to."))
    fields = [
        *_naming_fields(),
        Field(_("On hand"), "integer"),
        Field(_("Needed until then"), "number", 1),
        month_field(run.calendar, _("Earliest arrival")),
        Field(_("Chance of running out"), "percent", 0),
    ]
    items = run.fleet.items
    rows: list[list[Cell]] = [
        [
            *_names(run, each["item"]),
            each["held"],
            each["needed"],
            items[each["item"]].arrives_month,
            round(each["chance"], 2),
        ]
        for each in figures["running_out"]
    ]
    text = _("An ordinary order comes too late for these. Ask for a faster delivery, or borrow them.")
    return Finding(title, text, [], [Listing(title, fields, rows)])


def _surplus(run: Run, figures: Figures) -> Finding:
    title = _("Surplus")
    if not figures["surplus"]:
        return Finding(title, _("There is none."))
    money = Unit(run.request.currency)
    held = run.fleet.on_hand @ run.fleet.copies
    values = {}
    for item, units in figures["surplus"]:
        price = run.snapshot.prices[item]
        values[item, units] = units * price.amount if price else 0.0
    fields = [
        *_naming_fields(),
        Field(_("On hand"), "integer"),
        Field(title, "integer"),
        Field(_("Value ({unit})").format(unit=money.symbol), "cost", unit=money),
    ]
    rows: list[list[Cell]] = [
        [*_names(run, item), int(held[item]), units, value]
        for (item, units), value in sorted(values.items(), key=lambda each: -each[1])
    ]
    text = _("Units worth {value} have less than one chance in twenty of being needed before the period ends.")
    return Finding(title, text.format(value=money.short(sum(values.values()))), [], [Listing(title, fields, rows)])


def _naming_fields() -> list[Field]:
    return [Field(_("LCN")), Field(_("NSN")), Field(_("Item name"))]


def _names(run: Run, item: int) -> list[Cell]:
    return list(map(run.snapshot.item_row(item).get, _NAMING))


def as_json(run: Run, figures: Figures) -> Figures:
    """With codes in place of positions."""

    def named(item: int) -> Figures:
        return {name: run.snapshot.item_row(item)[name] for name in ("equipment", "lcn")}

    lines = run.snapshot.tables["parts"]
    sites = run.fleet.sites
    return {
        **{name: figures[name] for name in ("plan", "month", "expected", "seen", "as_it_stands")},
        "cost": total_cost(run, figures),
        "buy": [named(item) | {"quantity": units} for item, units in purchases(run, figures).items()],
        "differing": [
            {"equipment": lines[line]["equipment"], "lcn": lines[line]["lcn"], "expected": expected, "seen": seen}
            for line, expected, seen, _ratio in figures["differing"]
        ],
        "moves": [
            named(each["item"])
            | {"from": sites[each["source"]].code, "to": sites[each["destination"]].code, "quantity": each["units"]}
            for each in figures["moves"]
        ],
        "running_out": [named(each["item"]) | {"chance": each["chance"]} for each in figures["running_out"]],
        **{name: [named(item) | {"quantity": units} for item, units in figures[name]] for name in ("owed", "surplus")},
    }
