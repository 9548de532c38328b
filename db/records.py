"""The records of a project file. A change here needs a migration; a test compares the two."""

from typing import Any

from sqlalchemy import JSON, Boolean, Column, Float, ForeignKey, Integer, LargeBinary, MetaData, Table, Text

# SQLite alters a table by copying it, which needs every constraint named.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(column_0_label)s",
    }
)


def _input(name: str, text: str, whole: str = "", real: str = "", flag: str = "", shares: str = "") -> Table:
    """An input table. Every cell may be blank and keys may repeat: a record can be stored unfinished."""
    kinds: list[tuple[str, Any]] = [(text, Text), (whole, Integer), (real, Float), (flag, Boolean)]
    kinds.append((shares, JSON(none_as_null=True)))
    columns = [Column(column, kind) for names, kind in kinds for column in names.split()]
    return Table(name, metadata, Column("id", Integer, primary_key=True), *columns)


INPUTS = {
    table.name: table
    for table in (
        _input("equipment", "code name", real="unit_price hours_per_year mttr_hours period_months resupply_month"),
        _input("echelons", "code name", "level", "repair_days repair_start_month"),
        _input("sites", "code name echelon parent", "count", "ship_days"),
        _input("deployments", "equipment site", "systems", "month"),
        _input(
            "parts",
            "equipment lcn parent_lcn nsn name smr part_number cage unit_of_issue life",
            "min_stock max_stock pack_size",
            "quantity unit_price lead_time_days mtbf_hours failures_per_million_hours failure_factor washout "
            "repair_days replace_hours criticality weight_kg volume_m3 demand_vmr rate_cv shape",
            "cannibalizable",
            "shares",  # {"rtd_O": 100, …}: the echelons are the user's own
        ),
        _input("stock", "equipment lcn site", "quantity"),
        _input("usage", "equipment", real="month hours_per_year"),
        _input("history", "equipment lcn", "month", "quantity"),
        _input(
            "groups", "name life", "units", "shape scale order_cost failed_cost working_cost downtime_cost holding_cost"
        ),
        _input("smr_sources", "code", flag="stocked"),
        _input("smr_levels", "code echelon", real="washout"),
    )
}

settings = Table("settings", metadata, Column("name", Text, primary_key=True), Column("value", JSON, nullable=False))

# Runs of the same data share one copy of it.
inputs = Table(
    "inputs", metadata, Column("fingerprint", Text, primary_key=True), Column("content", LargeBinary, nullable=False)
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("created", Text, nullable=False),
    Column("version", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("fingerprint", Text, ForeignKey("inputs.fingerprint"), nullable=False),
    Column("request", JSON, nullable=False),
    Column("summary", JSON, nullable=False),
    Column("result", LargeBinary, nullable=False),
    sqlite_autoincrement=True,  # a signed report names its run, so a number is never used twice
)

studies = Table(
    "studies",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("created", Text, nullable=False),
    Column("version", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("run_id", Integer, ForeignKey("runs.id", ondelete="CASCADE")),
    Column("request", JSON, nullable=False),
    Column("result", JSON, nullable=False),
    sqlite_autoincrement=True,
)

change_log = Table(
    "change_log",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("at", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("detail", JSON, nullable=False),
)
