"""Format 1."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "change_log",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("detail", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_change_log")),
    )
    op.create_table(
        "deployments",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("equipment", sa.Text()),
        sa.Column("site", sa.Text()),
        sa.Column("systems", sa.Integer()),
        sa.Column("month", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_deployments")),
    )
    op.create_table(
        "echelons",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text()),
        sa.Column("name", sa.Text()),
        sa.Column("level", sa.Integer()),
        sa.Column("repair_days", sa.Float()),
        sa.Column("repair_start_month", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_echelons")),
    )
    op.create_table(
        "equipment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text()),
        sa.Column("name", sa.Text()),
        sa.Column("unit_price", sa.Float()),
        sa.Column("hours_per_year", sa.Float()),
        sa.Column("mttr_hours", sa.Float()),
        sa.Column("period_months", sa.Float()),
        sa.Column("resupply_month", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_equipment")),
    )
    op.create_table(
        "groups",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text()),
        sa.Column("life", sa.Text()),
        sa.Column("units", sa.Integer()),
        sa.Column("shape", sa.Float()),
        sa.Column("scale", sa.Float()),
        sa.Column("order_cost", sa.Float()),
        sa.Column("failed_cost", sa.Float()),
        sa.Column("working_cost", sa.Float()),
        sa.Column("downtime_cost", sa.Float()),
        sa.Column("holding_cost", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_groups")),
    )
    op.create_table(
        "history",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("equipment", sa.Text()),
        sa.Column("lcn", sa.Text()),
        sa.Column("month", sa.Integer()),
        sa.Column("quantity", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_history")),
    )
    op.create_table(
        "inputs",
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("fingerprint", name=op.f("pk_inputs")),
    )
    op.create_table(
        "parts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("equipment", sa.Text()),
        sa.Column("lcn", sa.Text()),
        sa.Column("parent_lcn", sa.Text()),
        sa.Column("nsn", sa.Text()),
        sa.Column("name", sa.Text()),
        sa.Column("smr", sa.Text()),
        sa.Column("part_number", sa.Text()),
        sa.Column("cage", sa.Text()),
        sa.Column("unit_of_issue", sa.Text()),
        sa.Column("life", sa.Text()),
        sa.Column("min_stock", sa.Integer()),
        sa.Column("max_stock", sa.Integer()),
        sa.Column("pack_size", sa.Integer()),
        sa.Column("quantity", sa.Float()),
        sa.Column("unit_price", sa.Float()),
        sa.Column("lead_time_days", sa.Float()),
        sa.Column("mtbf_hours", sa.Float()),
        sa.Column("failures_per_million_hours", sa.Float()),
        sa.Column("failure_factor", sa.Float()),
        sa.Column("washout", sa.Float()),
        sa.Column("repair_days", sa.Float()),
        sa.Column("replace_hours", sa.Float()),
        sa.Column("criticality", sa.Float()),
        sa.Column("weight_kg", sa.Float()),
        sa.Column("volume_m3", sa.Float()),
        sa.Column("demand_vmr", sa.Float()),
        sa.Column("rate_cv", sa.Float()),
        sa.Column("shape", sa.Float()),
        sa.Column("cannibalizable", sa.Boolean()),
        sa.Column("shares", sa.JSON(none_as_null=True)),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_parts")),
    )
    op.create_table(
        "settings",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_settings")),
    )
    op.create_table(
        "sites",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text()),
        sa.Column("name", sa.Text()),
        sa.Column("echelon", sa.Text()),
        sa.Column("parent", sa.Text()),
        sa.Column("count", sa.Integer()),
        sa.Column("ship_days", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sites")),
    )
    op.create_table(
        "smr_levels",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text()),
        sa.Column("echelon", sa.Text()),
        sa.Column("washout", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_smr_levels")),
    )
    op.create_table(
        "smr_sources",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text()),
        sa.Column("stocked", sa.Boolean()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_smr_sources")),
    )
    op.create_table(
        "stock",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("equipment", sa.Text()),
        sa.Column("lcn", sa.Text()),
        sa.Column("site", sa.Text()),
        sa.Column("quantity", sa.Integer()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stock")),
    )
    op.create_table(
        "usage",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("equipment", sa.Text()),
        sa.Column("month", sa.Float()),
        sa.Column("hours_per_year", sa.Float()),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_usage")),
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("request", sa.JSON(), nullable=False),
        sa.Column("summary", sa.JSON(), nullable=False),
        sa.Column("result", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["fingerprint"], ["inputs.fingerprint"], name=op.f("fk_runs_fingerprint")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_runs")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "studies",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("created", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("run_id", sa.Integer()),
        sa.Column("request", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_studies_run_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_studies")),
        sqlite_autoincrement=True,
    )
