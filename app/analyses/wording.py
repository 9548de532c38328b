"""Words, columns and cells that several analyses share."""

from app.analyses.declaration import Figures
from app.checks.snapshot import Snapshot
from app.common.content import Cell, Field, Listing
from app.common.formatting import Unit
from app.common.i18n import _
from app.models.wording import ceiling_text
from app.tables.schema import TABLES

Name = list[str | None]  # an item's or a line's equipment, LCN, NSN and name


def availability(label: str = "") -> Field:
    return Field(f"{label} (%)" if label else _("Availability (%)"), "percent", 2)


def points_field(label: str) -> Field:
    """A difference of two availabilities, held times 100."""
    return Field(_("{label} (percentage points)").format(label=label), "number", 2)


def in_points(after: float | None, before: float | None) -> float | None:
    return None if after is None or before is None else 100 * (after - before)


def change(after: float | None, before: float | None) -> float | None:
    return after / before - 1 if after is not None and before else None


def fault_text(fault: Figures | None, unit: Unit) -> str:
    """Why a point has no plan."""
    if not fault:
        return ""
    if fault["code"] == "out-of-reach":
        ceiling = ceiling_text(fault["ceiling"])
        if "shop" in fault:
            return _("Out of reach: the benches of shop {shop} allow {ceiling}").format(
                shop=fault["shop"], ceiling=ceiling
            )
        if "site" in fault:
            return _("Out of reach: the ceiling at {site} is {ceiling}").format(site=fault["site"], ceiling=ceiling)
        return _("Out of reach: the ceiling is {ceiling}").format(ceiling=ceiling)
    if fault["code"] == "budget":
        return _("Minimum stocks, locks and scheduled units alone take {least}").format(
            least=unit.short(fault["least"])
        )
    if table := TABLES.get(fault["table"]):
        column = table.by_name.get(fault["column"])
        place = ", ".join([_(table.label), *([column.title] if column else [])])
        return _("The changed data is not valid ({place})").format(place=place)
    return _("The model cannot take the changed data")


def tidy(listing: Listing) -> Listing:
    """Without the columns that are blank in every row."""
    kept = [at for at in range(len(listing.fields)) if any(row[at] not in (None, "") for row in listing.rows)]
    if not listing.rows or len(kept) == len(listing.fields):
        return listing
    total = [listing.total[at] for at in kept] if listing.total else None
    rows = [[row[at] for at in kept] for row in listing.rows]
    return Listing(listing.title, [listing.fields[at] for at in kept], rows, total)


def line_name(snapshot: Snapshot, line: int) -> Name:
    """The equipment is given only where there are several."""
    row = snapshot.tables["parts"][line]
    return [
        row["equipment"] if len(snapshot.fleet.equipment) > 1 else None,
        row["lcn"],
        row.get("nsn"),
        row.get("name"),
    ]


def item_name(snapshot: Snapshot, item: int) -> Name:
    return line_name(snapshot, snapshot.fleet.items[item].part)


def name_text(name: Name) -> str:
    return " ".join(word for word in (name[0], name[1], name[3]) if word)


def part_listing(title: str, fields: list[Field], rows: list[tuple[Name, list[Cell]]]) -> Listing:
    """Each row is a part's name and its figures. The NSN comes last, to keep the figures in view."""
    names = [Field(_("Equipment")), Field(_("LCN")), Field(_("Part name"))]
    cells: list[list[Cell]] = [[name[0], name[1], name[3], *figures, name[2]] for name, figures in rows]
    return tidy(Listing(title, [*names, *fields, Field(_("NSN"))], cells))
