"""Multiplying one factor in a copy of the tables."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from app.analyses.parameters import Choices, Context, Parameter, Values
from app.analyses.rates import with_part_cells, with_rates
from app.analyses.scopes import Scope, check_scope, rows_in, scope_text, with_same_items
from app.checks.snapshot import Snapshot
from app.common.i18n import N_, _
from app.tables.rows import Row, Tables, with_cells
from app.tables.schema import EQUIPMENT, RATE_COLUMNS, REPAIR_DAYS
from solvers.analysis.work_shares import work_shares
from solvers.one_pool.demand import repair_days


@dataclass(frozen=True)
class Factor:
    label: str  # untranslated
    scale: Callable[[Snapshot, float, Scope], Tables]
    scopes: tuple[str, ...] = ("equipment", "echelon", "lcn")


def scaled(snapshot: Snapshot, factor: str, value: float, scope: Scope) -> Tables:
    check_scope(scope, snapshot.tables)
    if value == 1:
        return snapshot.tables
    if snapshot.fleet.groups:
        return changed(snapshot.tables, "groups", _OF_GROUPS[factor](value))
    return FACTORS[factor].scale(snapshot, value, scope)


def changed(tables: Tables, name: str, cells: Callable[[Row], Row], rows: Collection[int] | None = None) -> Tables:
    """With these cells set in those rows of a table, or in all."""
    new = (with_cells(row, cells(row)) if rows is None or at in rows else row for at, row in enumerate(tables[name]))
    return {**tables, name: tuple(new)}


def _times(value: float, *columns: str) -> Callable[[Row], Row]:
    return lambda row: {column: row[column] * value for column in columns if column in row}


def _whole_times(value: float, column: str) -> Callable[[Row], Row]:
    """Half up, and nothing vanishes by rounding."""
    return lambda row: {column: max(math.floor(row[column] * value + 0.5 + 1e-9), int(row[column] * value > 0))}


def _where(tables: Tables, name: str, column: str, code: str | None) -> set[int]:
    return {at for at, row in enumerate(tables[name]) if code in (None, row.get(column))}


def _failure_rate(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    if scope:
        rates = snapshot.rates
        chosen = rows_in(scope, snapshot)
        return with_rates(snapshot, {at: rates[at] * value for at in chosen})

    def cells(row: Row) -> Row:
        lives = [column for column in ("mtbf_hours", "mubf") if column in row]
        if lives and not value:
            return {**dict.fromkeys(RATE_COLUMNS), "failures_per_million_hours": 0.0}
        rates = _times(value, "failures_per_million_hours", "failure_factor")(row)
        return {column: row[column] / value for column in lives} | rates

    return changed(snapshot.tables, "parts", cells)


def _of_items(column: str, snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    rows = with_same_items(rows_in(scope, snapshot), snapshot) if scope else None
    return changed(snapshot.tables, "parts", _times(value, column), rows)


def _price(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    return _of_items("unit_price", snapshot, value, scope)


def _lead_time(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    return _of_items("lead_time_days", snapshot, value, scope)


def _repair_time(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    """The time at a bench is a part of the repair, so it changes with it."""
    tables = snapshot.tables
    fleet = snapshot.fleet
    columns = [REPAIR_DAYS.name + each.code for each in fleet.echelons]
    if not scope:
        tables = changed(tables, "echelons", _times(value, "repair_days"))
        return changed(tables, "parts", _times(value, "repair_days", "bench_hours", *columns))
    if "echelon" in scope:
        return _repair_time_at(snapshot, value, scope["echelon"])
    cells = {}
    for at in rows_in(scope, snapshot):
        days = {column: repair_days(fleet, fleet.parts[at], echelon) * value for echelon, column in enumerate(columns)}
        cells[at] = days | _times(value, "bench_hours")(tables["parts"][at])
    return with_part_cells(tables, cells)


def _repair_time_at(snapshot: Snapshot, value: float, code: str) -> Tables:
    """A part has one bench time, so that changes by the share of its bench work that is done at this echelon."""
    fleet = snapshot.fleet
    echelon = [each.code for each in fleet.echelons].index(code)
    repaired = work_shares(fleet)[1]
    cells: dict[int, Row] = {}
    for at, part in enumerate(fleet.parts):
        cells[at] = {}
        if (days := part.repair_days_at(echelon)) is not None:
            cells[at][REPAIR_DAYS.name + code] = days * value
        benched = {fleet.sites[shop.site].echelon for shop in fleet.shops if shop.code == part.shop}
        if echelon in benched and repaired[at, echelon]:
            share = float(repaired[at, echelon] / repaired[at, list(benched)].sum())
            cells[at]["bench_hours"] = part.bench_hours * (1 + (value - 1) * share)
    rows = _where(snapshot.tables, "echelons", "code", code)
    return with_part_cells(changed(snapshot.tables, "echelons", _times(value, "repair_days"), rows), cells)


def _ship_time(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    tables = snapshot.tables
    return changed(
        tables, "sites", _times(value, "ship_days"), _where(tables, "sites", "echelon", scope.get("echelon"))
    )


def _usage(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    """Meters and failure factors count a year at the usual usage, so they grow with it: the rate per hour stays."""
    tables = snapshot.tables
    for name, owner, column in (
        ("equipment", "code", "hours_per_year"),
        ("usage", "equipment", "hours_per_year"),
        ("meters", "equipment", "per_year"),
        ("parts", "equipment", "failure_factor"),
    ):
        tables = changed(tables, name, _times(value, column), _where(tables, name, owner, scope.get("equipment")))
    return tables


def _fleet_size(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    tables = snapshot.tables
    sites = {tables["sites"][at]["code"] for at in _where(tables, "sites", "echelon", scope.get("echelon"))}
    rows = _where(tables, "deployments", "equipment", scope.get("equipment"))
    rows = {at for at in rows if tables["deployments"][at]["site"] in sites}
    return changed(tables, "deployments", _whole_times(value, "systems"), rows)


def _period(snapshot: Snapshot, value: float, scope: Scope) -> Tables:
    """A blank resupply month stays blank, and so follows the period's end. Dates that are given stay."""
    tables = snapshot.tables
    rows = _where(tables, "equipment", "code", scope.get("equipment"))
    return changed(
        tables, "equipment", lambda row: {"period_months": EQUIPMENT.value(row, "period_months") * value}, rows
    )


FACTORS = {
    "failure-rate": Factor(N_("Failure rate"), _failure_rate),
    "price": Factor(N_("Unit price"), _price),
    "repair-time": Factor(N_("Repair time"), _repair_time),
    "ship-time": Factor(N_("Shipping time"), _ship_time, ("echelon",)),
    "lead-time": Factor(N_("Lead time"), _lead_time),
    "usage": Factor(N_("Usage"), _usage, ("equipment",)),
    "fleet-size": Factor(N_("Fleet size"), _fleet_size, ("equipment", "echelon")),
    "period": Factor(N_("CSP period"), _period, ("equipment",)),
}
_OF_GROUPS: dict[str, Callable[[float], Callable[[Row], Row]]] = {
    "failure-rate": lambda value: _times(1 / value, "scale"),
    "price": lambda value: _times(value, "failed_cost", "working_cost"),
    "fleet-size": lambda value: _whole_times(value, "units"),
}


def factor_text(factor: str, scope: Scope | None = None) -> str:
    return _(FACTORS[factor].label) + (f" ({scope_text(scope)})" if scope else "")


def factors_of(context: Context) -> list[str]:
    """Those that the run's model uses. Where weight or volume is what is saved, the price does not count."""
    run = context.run
    if run is None:
        return list(FACTORS)
    return [name for name in run.model.factors if name != "price" or run.request.options.resource == "money"]


def _factor_choices(context: Context, _values: Values) -> Choices:
    return [(name, factor_text(name)) for name in factors_of(context)]


def _scope_choices(context: Context, values: Values) -> Choices:
    tables = context.tables
    factor = FACTORS.get(values.get("factor", ""))
    choices: Choices = [({}, scope_text({}))]
    if factor is None or (context.run and context.run.snapshot.fleet.groups):
        return choices
    for kind, table in (("equipment", "equipment"), ("echelon", "echelons")):
        if kind not in factor.scopes:
            continue
        for row in tables[table]:
            if "code" in row:
                choices.append(({kind: row["code"]}, f"{scope_text({kind: row['code']})} {row.get('name', '')}"))
    if "lcn" not in factor.scopes:
        return choices
    several = len(tables["equipment"]) > 1
    for row in tables["parts"]:
        if "lcn" in row and "equipment" in row:
            words = (row["equipment"] if several else "", row["lcn"], row.get("name", ""))
            choices.append(({"equipment": row["equipment"], "lcn": row["lcn"]}, " ".join(filter(None, words))))
    return choices


FACTOR = Parameter(
    "factor",
    "choice",
    N_("What changes"),
    N_("The figure to vary, such as the failure rate. Only those that the model uses are offered."),
    "failure-rate",
    choices=_factor_choices,
)
SCOPE = Parameter(
    "scope",
    "choice",
    N_("Applies to"),
    N_(
        "Everything, one equipment, one echelon, or one assembly with the parts that it holds. "
        "Type an LCN or a name, such as A01, to find a part."
    ),
    {},
    choices=_scope_choices,
)
