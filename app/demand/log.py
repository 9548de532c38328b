"""The history table as failures by line and month, beside the hours that the fleet ran."""

from dataclasses import dataclass

import numpy as np

from app.checks.cells import Problems
from app.checks.structure import positions, site_parents
from app.common.i18n import N_
from app.common.problems import InputError
from app.demand.span import last_month
from app.tables.rows import Row, Tables
from app.tables.schema import DEPLOYMENTS, SITES
from solvers.control import Control
from solvers.demand.history import Flags
from solvers.fleet import Deployment, Equipment, Fleet, Floats, Part, Site, top_down
from solvers.hit_rate import operating_hours

_SHORT_OF_SCHEDULE = 0.8  # a log with less than this share of the scheduled units cannot be counting them all


@dataclass(frozen=True, eq=False)
class Logged:
    """One line's demand, by month from the first of the history."""

    units: Floats
    spread: Flags  # as in `History`


def running_fleet(tables: Tables) -> Fleet:
    """Only the systems and their use, all at one site: a list that is still incomplete has that much."""
    sites = tables["sites"]
    site_at = positions(sites)
    parents = site_parents(sites)
    copies = [1] * (len(sites) + 1)
    for at in top_down(parents):
        copies[at] = copies[parents[at]] * SITES.value(sites[at], "count")
    equipment = []
    for row in tables["equipment"]:
        usage = sorted((u["month"], u["hours_per_year"]) for u in tables["usage"] if u["equipment"] == row["code"])
        equipment.append(Equipment(row["code"], row["hours_per_year"], np.inf, np.inf, tuple(usage)))
    owners = positions(tables["equipment"])
    deployments = tuple(
        Deployment(
            equipment=owners[row["equipment"]],
            site=0,
            month=DEPLOYMENTS.value(row, "month"),
            systems=row["systems"] * copies[site_at[row["site"]]],
            usage=DEPLOYMENTS.value(row, "usage_percent") / 100,
        )
        for row in tables["deployments"]
    )
    return Fleet(tuple(equipment), (), (Site("", 0),), deployments, (), (), np.zeros((0, 1), np.int64))


def monthly_hours(fleet: Fleet, months: range) -> Floats:
    """[equipment, month]: the operating hours of all its systems."""
    owners = range(len(fleet.equipment))
    return np.array([[operating_hours(fleet, owner, month, month + 1) for month in months] for owner in owners])


def read_log(
    found: Problems, parts: tuple[Part, ...], hours: Floats, first: int, control: Control
) -> dict[int, Logged]:
    """By line, for those that appear in the history. A longer row is shared out over its months as the hours are."""
    lines = {(row["equipment"], row["lcn"]): at for at, row in enumerate(found.tables["parts"])}
    by_line: dict[int, list[Row]] = {}
    for row in found.tables["history"]:
        at = lines.get((row["equipment"], row["lcn"]))
        if at is None:
            text = N_("No part has LCN “{lcn}”. Correct it, or add the part.")
            found.fault("history", row, "lcn", text, lcn=row["lcn"])
        else:
            by_line.setdefault(at, []).append(row)
    logged = {}
    for at, rows in by_line.items():
        control.check()
        logged[at] = _of_line(found, rows, hours[parts[at].equipment], first)
    if found.blocked:
        raise InputError([problem for problem in found.problems if problem.blocks])
    return logged


def without_scheduled(logged: Logged, scheduled: Floats, hours: Floats, split: int | None) -> Logged | None:
    """None where the log is too short of the schedule to tell the failures.

    A schedule is never kept to the month, so only the sums before and after `split` are trusted.
    """
    if logged.units[:split].sum() < _SHORT_OF_SCHEDULE * scheduled[:split].sum():
        return None
    units = np.zeros(len(hours))
    for span in (slice(0, split), slice(split or len(hours), None)):
        if hours[span].any():
            failures = max(logged.units[span].sum() - scheduled[span].sum(), 0.0)
            units[span] = failures * hours[span] / hours[span].sum()
    return Logged(units, np.ones(len(hours), bool))


def _of_line(found: Problems, rows: list[Row], hours: Floats, first: int) -> Logged:
    units = np.zeros(len(hours))
    # The gaps between a line's yearly sums were not counted month by month either.
    spread = np.full(len(hours), all(row.get("months", 1) > 1 for row in rows))
    covered = -1
    for row in sorted(rows, key=lambda row: row["month"]):
        if row["month"] <= covered:
            text = N_("An earlier row of this part covers this month too. Correct its months covered, or delete one.")
            found.fault("history", row, "month", text)
        covered = max(covered, last_month(row))
        span = slice(int(row["month"]) - first, last_month(row) + 1 - first)
        spread[span] = row.get("months", 1) > 1
        if ran := hours[span].sum():
            units[span] = row["quantity"] * (hours[span] / ran)
        elif row["quantity"]:
            text = N_("No system ran in this month, so this demand is left out. Check the month and the deployments.")
            found.warn("history", row, "month", text)
    return Logged(units, spread)
