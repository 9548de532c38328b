"""Every table and column, declared once.

Other systems read exported tables by position, so a new column goes at the end of its table.
"""

from collections.abc import Sequence
from dataclasses import replace

from app.tables.columns import Column, Table
from app.tables.rows import Tables
from app.tables.schema.parts import CURRENCIES, MTD, PARTS, REPAIR_COST, REPAIR_DAYS, RTD, SMR_LEVELS, SMR_SOURCES
from app.tables.schema.programme import DEPLOYMENTS, ECHELONS, EQUIPMENT, METERS, SITES, USAGE
from app.tables.schema.shared import HOURS_IN_YEAR, MOST_DAYS, MOST_MONTHS, MOST_UNITS
from app.tables.schema.supply import GROUPS, HISTORY, NEEDS, RESOURCES, SHOPS, STOCK

__all__ = [
    "CURRENCIES",
    "DEPLOYMENTS",
    "ECHELONS",
    "EQUIPMENT",
    "GROUPS",
    "HISTORY",
    "HOURS_IN_YEAR",
    "METERS",
    "MOST_DAYS",
    "MOST_MONTHS",
    "MOST_UNITS",
    "MTD",
    "NEEDS",
    "PARTS",
    "PER_ECHELON",
    "PER_MILLION",
    "RATE_COLUMNS",
    "REPAIR_COST",
    "REPAIR_DAYS",
    "RESOURCES",
    "RTD",
    "SHOPS",
    "SITES",
    "SMR_LEVELS",
    "SMR_SOURCES",
    "STOCK",
    "TABLES",
    "USAGE",
    "echelon_codes",
    "echelon_column",
    "parts_with",
    "share_column",
    "table_of",
]

TABLES = {
    table.name: table
    for table in (
        EQUIPMENT,
        ECHELONS,
        SITES,
        DEPLOYMENTS,
        PARTS,
        STOCK,
        USAGE,
        HISTORY,
        GROUPS,
        SMR_SOURCES,
        SMR_LEVELS,
        METERS,
        CURRENCIES,
        SHOPS,
        RESOURCES,
        NEEDS,
    )
}
PER_MILLION = "failures_per_million_hours"
RATE_COLUMNS = ("mtbf_hours", PER_MILLION, "failure_factor", "mubf")
PER_ECHELON = (RTD, MTD, REPAIR_DAYS, REPAIR_COST)  # the name of each is the prefix of an echelon's code


def echelon_codes(tables: Tables) -> list[str]:
    """Lowest first."""
    rows = sorted(tables["echelons"], key=lambda row: row.get("level") or 0)
    return list(dict.fromkeys(row["code"] for row in rows if row.get("code")))


def share_column(kind: Column, echelon: str) -> Column:
    return replace(kind, name=kind.name + echelon, echelon=echelon)


def echelon_column(name: str) -> Column | None:
    """The column that a name such as mtd_F or repair_days_D means, whether or not there is such an echelon."""
    for kind in PER_ECHELON:
        if name.startswith(kind.name) and name != kind.name:
            return share_column(kind, name.removeprefix(kind.name))
    return None


def parts_with(echelons: Sequence[str]) -> Table:
    shares = [share_column(kind, code) for kind in (RTD, MTD) for code in echelons]
    repairs = [share_column(kind, code) for kind in (REPAIR_DAYS, REPAIR_COST) for code in echelons]
    table = PARTS.with_columns("washout", shares)
    return replace(table, columns=(*table.columns, *repairs))


def table_of(name: str, tables: Tables) -> Table:
    """The table as this project has it: parts gain their columns for each echelon."""
    return parts_with(echelon_codes(tables)) if name == "parts" else TABLES[name]
