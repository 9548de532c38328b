"""The few large figures that open Results and the report's cover."""

from dataclasses import dataclass, replace
from typing import Literal

from app.common.content import Cell, Field
from app.common.formatting import Unit, number, percent
from app.common.i18n import _, ngettext
from app.models.items import fleet_price
from app.results import two_buys
from app.results.headline import Figure, Headline, calculated_headline
from app.results.summary import misses_goal
from app.results.usage import hit_rate
from app.runs.run import Run

NOTABLE_DIP = 0.02  # a month or a site this far below the mean deserves a look; less is within the method's error


@dataclass(frozen=True)
class Tile:
    key: Literal["cost", "availability", "equipment", "month", "site", "hit_rate"]
    field: Field
    value: Cell
    note: str = ""
    level: Literal["", "good", "warning"] = ""

    @property
    def text(self) -> str:
        if self.field.unit and isinstance(self.value, float):
            return self.field.unit.short(self.value)
        return self.field.show(self.value)


def tiles(run: Run, headline: Headline | None = None) -> list[Tile]:
    """Only those that say something about this run."""
    headline = two_buys.policy_headline(run) or headline or calculated_headline(run)
    found = [_cost(run)] if run.model.buys_stock else []
    if headline.availability is None:
        return found
    found.append(_availability(run, headline))
    notably_low = headline.availability - NOTABLE_DIP
    if len(headline.equipment) > 1 and (equipment := headline.worst_equipment):
        level = _level(equipment, notably_low)
        found.append(Tile("equipment", _share(_("Worst equipment")), equipment.availability, equipment.code, level))
    if headline.worst_month:
        month, value = headline.worst_month
        level = _level(Figure("", value, None, target=run.request.goal.worst_month), notably_low)
        found.append(Tile("month", _share(_("Worst month")), value, run.calendar.label(month), level))
    if len(headline.sites) > 1 and (site := headline.worst_site):
        found.append(Tile("site", _share(_("Worst site")), site.availability, site.code, _level(site, notably_low)))
    rate = two_buys.hit_rate(run) or hit_rate(run)
    if rate and rate.by_money is not None:
        note = _("{value} left unused").format(value=Unit(run.request.currency).short(rate.unused_value))
        found.append(Tile("hit_rate", Field(_("Hit rate by value"), "percent", 0), rate.by_money, note))
    return [_of_both_buys(run, tile) for tile in found] if two_buys.policies(run) else found


def _of_both_buys(run: Run, tile: Tile) -> Tile:
    """The cost beside it is that of the first alone."""
    if tile.key == "cost" or (tile.key == "hit_rate" and two_buys.hit_rate(run) is None):
        return tile
    return replace(tile, note=_("both buys; {note}").format(note=tile.note))


def _cost(run: Run) -> Tile:
    count = int((run.fleet.bought(run.result.stock) > 0).sum())
    note = ngettext("{count:,} item", "{count:,} items", count).format(count=count)
    if price := fleet_price(run):
        note += ", " + _("{share} of fleet price").format(share=percent(run.result.cost / price))
    if run.request.goal.first_share is not None:  # the availability beside it is that of both buys
        note = _("first buy; {reserve} kept back").format(reserve=run.unit.short(two_buys.reserve(run)))
    elif owed := two_buys.owed_cost(run):
        note = _("second buy; {cost} more is owed").format(cost=run.unit.short(owed))
    elif two_buys.is_partial(run):
        note = two_buys.marked(run, note)
    return Tile("cost", Field(run.unit.label, "cost", unit=run.unit), float(run.result.cost), note)


def _availability(run: Run, headline: Headline) -> Tile:
    note = _("calculated, not simulated")
    if both := two_buys.policies(run):  # each future takes a solve, so they are few, and the figure may be rough
        note = _("simulated, ± {points} points").format(points=number(100 * both["two"]["half_width"], 1))
    elif headline.is_simulated:
        note = _("simulated; calculated {figure}").format(figure=percent(headline.calculated or 0.0))
    elif headline.simulated is not None:
        note = _("calculated; simulation unsure")
    level: Literal["", "good", "warning"] = "good" if headline.level == "good" else ""
    if headline.level == "warning" or misses_goal(run, headline):
        level = "warning"
    return Tile("availability", _share(_("Operational availability (Ao)")), headline.availability, note, level)


def _level(figure: Figure, notably_low: float) -> Literal["", "warning"]:
    """Against its own target where it has one, and otherwise against the mean."""
    least = notably_low if figure.target is None else figure.target - NOTABLE_DIP / 2
    return "warning" if figure.availability < least else ""


def _share(label: str) -> Field:
    return Field(label, "percent")
