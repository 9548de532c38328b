"""What learning reads, and over how many months. The window asks this before any mathematics is loaded."""

from app.common.calendar import HISTORY_START, Calendar, HasSettings, month_text
from app.common.i18n import _
from app.common.problems import Problem
from app.tables.rows import Row, Tables

TABLES = (
    *("equipment", "echelons", "sites", "deployments", "usage", "meters"),
    *("parts", "history", "smr_sources", "smr_levels", "currencies"),
)


def last_month(row: Row) -> int:
    """That a row of the history covers."""
    return int(row["month"] + max(row.get("months", 1), 1) - 1)


def history_span(tables: Tables) -> range:
    rows = [row for row in tables["history"] if "month" in row]
    return range(int(min(row["month"] for row in rows)), max(map(last_month, rows)) + 1) if rows else range(0)


def history_months(tables: Tables) -> int:
    return len(history_span(tables))


def usual_split(months: int) -> int:
    """How many months a back-test learns from."""
    return max(months * 2 // 3, 1)


def start_warnings(project: HasSettings) -> list[Problem]:
    """Learning takes the history's month 0 for first fielding. A log that came before that date was set may differ."""
    start = project.setting(HISTORY_START)
    fielding = Calendar.of(project).first_month
    if not start or fielding is None or fielding == start:
        return []
    text = _(
        "The history counts its months from {start}, and that month is read as first fielding, {fielding}. "
        "If it is this fleet's own history, import it again with “Replace the whole table”."
    )
    return [Problem(text.format(start=month_text(start), fielding=month_text(fielding)), blocks=False, table="history")]
