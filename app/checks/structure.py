"""Equipment, echelons, sites, deployments and groups, from rows to what solvers read."""

from app.checks.cells import Problems, check_loops
from app.common.formatting import number
from app.common.i18n import N_
from app.tables.rows import Row
from app.tables.schema import DEPLOYMENTS, ECHELONS, EQUIPMENT, GROUPS, SITES
from solvers.fleet import Deployment, Echelon, Equipment, Group, Site, top_down

MOST_SITES = 5_000
MOST_COPIES = 1_000_000


def positions(rows: tuple[Row, ...] | list[Row]) -> dict[str | None, int]:
    return {row["code"]: index for index, row in enumerate(rows) if "code" in row}


def site_parents(rows: tuple[Row, ...]) -> list[int]:
    """Each site's supplier, or -1 where it has none or an unknown one."""
    index = positions(rows)
    return [index.get(row.get("parent"), -1) for row in rows]


def depths(parents: list[int], order: list[int]) -> dict[int, int]:
    """By position, from 1 at the top. `order` is `top_down(parents)`, so rows in or below a loop have none."""
    depth: dict[int, int] = {}
    for at in order:
        depth[at] = depth.get(parents[at], 0) + 1
    return depth


def echelon_rows(found: Problems) -> list[Row]:
    return sorted(found.tables["echelons"], key=lambda row: row.get("level", 0))


def check_structure(found: Problems) -> None:
    """What can be said of the structure while some of its cells are still faulty."""
    tables = found.tables
    for name, text in (
        ("equipment", N_("There is no equipment yet. Add the equipment that needs spares.")),
        ("sites", N_("There is no site yet. Add the sites that operate and support the equipment.")),
        ("parts", N_("There is no part yet. Add or import the part list.")),
    ):
        if not tables[name]:
            found.fault(name, None, None, text)
    if not any(row.get("systems") for row in tables["deployments"]):
        found.fault("deployments", None, None, N_("No system is fielded yet. Say how many each site operates."))
    levels: dict[int, Row] = {}
    for row in tables["echelons"]:
        if "level" in row and levels.setdefault(row["level"], row) is not row:
            text = N_("Echelon {code} has the same level. Give each echelon a level of its own.")
            found.fault("echelons", row, "level", text, code=levels[row["level"]].get("code", ""))
    _check_sites(found)


def _check_sites(found: Problems) -> None:
    rows = found.tables["sites"]
    parents = site_parents(rows)
    order = top_down(parents)
    check_loops("sites", "parent", parents, order, found)
    level = {row.get("code"): row.get("level") for row in found.tables["echelons"]}
    copies = {-1: 1}
    for at in order:
        row = rows[at]
        parent = parents[at]
        copies[at] = copies[parent] * SITES.value(row, "count")
        if copies[at] > MOST_COPIES >= copies[parent]:
            text = N_("The counts multiply to more than {limit:,} sites. A count is for each site above, not for all.")
            found.fault("sites", row, "count", text, limit=MOST_COPIES)
        own = level.get(row.get("echelon"))
        above = level.get(rows[parent].get("echelon"))
        if parent >= 0 and own and above and own > above:
            text = N_("{parent} is at a lower echelon than this site. Correct the echelon or the supplier.")
            found.fault("sites", row, "parent", text, parent=row["parent"])
    for row in [row for row in rows if "parent" not in row][1:]:
        text = N_("This is a second top site, so it buys for itself. Name its supplier if it has one.")
        found.warn("sites", row, "parent", text)


def read_equipment(found: Problems) -> tuple[Equipment, ...]:
    return tuple(_equipment(row, found) for row in found.tables["equipment"])


def _equipment(row: Row, found: Problems) -> Equipment:
    period = EQUIPMENT.value(row, "period_months")
    changes = [change for change in found.tables["usage"] if change["equipment"] == row["code"]]
    return Equipment(
        code=row["code"],
        hours_per_year=row["hours_per_year"],
        period_months=period,
        resupply_month=row.get("resupply_month", period),
        usage=tuple(sorted((change["month"], change["hours_per_year"]) for change in changes)),
        pm_hours_per_year=EQUIPMENT.value(row, "pm_hours_per_year"),
        delay_hours=EQUIPMENT.value(row, "delay_hours"),
        life_years=EQUIPMENT.value(row, "life_years"),
        discount=EQUIPMENT.value(row, "discount_percent") / 100,
        holding=EQUIPMENT.value(row, "holding_percent") / 100,
    )


def read_echelons(found: Problems) -> tuple[Echelon, ...]:
    return tuple(
        Echelon(row["code"], row.get("repair_days", 0.0), ECHELONS.value(row, "repair_start_month"))
        for row in echelon_rows(found)
    )


def read_sites(found: Problems) -> tuple[Site, ...]:
    rows = found.tables["sites"]
    site = positions(rows)
    echelon = positions(echelon_rows(found))
    return tuple(
        Site(
            row["code"],
            echelon[row["echelon"]],
            site.get(row.get("parent"), -1),
            SITES.value(row, "count"),
            SITES.value(row, "ship_days"),
            row.get("lateral_days"),
        )
        for row in rows
    )


def read_deployments(equipment: tuple[Equipment, ...], found: Problems) -> tuple[Deployment, ...]:
    owner = positions(found.tables["equipment"])
    site = positions(found.tables["sites"])
    result = []
    late = []
    for row in found.tables["deployments"]:
        each = Deployment(
            equipment=owner[row["equipment"]],
            site=site[row["site"]],
            month=DEPLOYMENTS.value(row, "month"),
            systems=row["systems"],
            usage=DEPLOYMENTS.value(row, "usage_percent") / 100,
        )
        result.append(each)
        if each.month >= equipment[each.equipment].period_months:
            late.append((row, equipment[each.equipment].period_months))
    fielded = {
        each.equipment for each in result if each.systems and each.month < equipment[each.equipment].period_months
    }
    for row, period in late:
        text = N_("These systems arrive after the CSP period of {months} months. Correct the month or the period.")
        report = found.warn if fielded else found.fault
        report("deployments", row, "month", text, months=number(period))
    listed = {row.get("equipment") for row in found.tables["parts"]}
    for index, row in enumerate(found.tables["equipment"]):
        if index not in fielded:
            text = N_("No system of this equipment is fielded, so it needs no spares. Add a deployment.")
            found.warn("equipment", row, "code", text)
        elif row["code"] not in listed:
            text = N_("This equipment has no parts, so it counts as never failing. Add its part list.")
            found.warn("equipment", row, "code", text)
    return tuple(result)


def check_shape(table: str, row: Row, found: Problems) -> None:
    if row.get("life", "exponential") != "exponential" and "shape" not in row:
        found.fault(table, row, "shape", N_("This life pattern needs a shape. Enter one, or choose exponential."))


def read_groups(found: Problems) -> tuple[Group, ...]:
    if not found.tables["groups"]:
        found.fault("groups", None, None, N_("There is no group yet. Add the units that are replaced together."))
    for row in found.tables["groups"]:
        check_shape("groups", row, found)
    if found.blocked:
        return ()
    return tuple(map(_group, found.tables["groups"]))


def _group(row: Row) -> Group:
    cells = {name: value for name, value in row.items() if name != "id"}
    return Group(**{"shape": 1.0, "life": GROUPS.value(row, "life"), **cells})
