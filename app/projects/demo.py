"""The demo project: a made-up tracked vehicle, named in the language in use. No figure or code in it is real."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from app.checks.snapshot import build_snapshot
from app.common import calendar
from app.common.i18n import N_, _, language
from app.projects.project import Project
from app.tables.columns import NUMERIC, Kind
from app.tables.defaults import STANDARD_ECHELONS, new_tables
from app.tables.rows import Row, Tables
from app.tables.schema import PARTS
from resources import FOLDER

DEMO_TARGET = 0.9
DEMO_SETTINGS = {calendar.SETTING: calendar.Calendar(start=(2035, 3)).to_json()}
EQUIPMENT = "TV1"
_SITE_CODES = (N_("DEPOT"), N_("GS"), N_("DS"), N_("BN"))
HISTORY_MONTHS = 24
# By LCN: the real failure rate over the predicted one, so that the history has something to teach.
SURPRISES = {"A06": 3.0, "A15": 2.5, "A21": 2.0, "A32": 1.6, "A18": 0.4, "A07": 0.5}


def demo_tables(*, translated_codes: bool = False) -> Tables:
    """Site codes head the tables of every paper, so the window translates them. Scripts need them fixed."""
    depot, general, direct, battalion = (_(code) if translated_codes else code for code in _SITE_CODES)
    repairs = {"O": (2.0, 0.0), "F": (12.0, 0.0), "H": (35.0, 0.0), "D": (90.0, 6.0)}  # days, and from which month
    given: dict[str, list[Row]] = {
        "equipment": [
            {
                "code": EQUIPMENT,
                "name": _("Tracked vehicle (made-up demo)"),
                "unit_price": 4_200_000_000.0,
                "hours_per_year": 1000.0,
                "mttr_hours": 8.0,
                "period_months": 36.0,
            }
        ],
        "echelons": [
            {
                "code": code,
                "name": _(STANDARD_ECHELONS[code]),
                "level": level,
                "repair_days": days,
                "repair_start_month": start,
            }
            for level, (code, (days, start)) in enumerate(repairs.items(), 1)
        ],
        "sites": [
            {"code": depot, "name": _("Army maintenance depot"), "echelon": "D", "count": 1},
            _site(general, _("General support battalion"), "H", depot, 10.0),
            _site(direct, _("Direct support company"), "F", general, 5.0),
            _site(battalion, _("Mechanised battalion"), "O", direct, 2.0),
        ],
        "deployments": [
            {"equipment": EQUIPMENT, "site": battalion, "month": month, "systems": systems}
            for month, systems in ((0.0, 9), (12.0, 6))
        ],
        "parts": _parts(),
        "meters": [
            {"equipment": EQUIPMENT, "meter": "km", "per_year": 4000.0},
            {"equipment": EQUIPMENT, "meter": "rounds", "per_year": 1200.0},
        ],
        "currencies": [{"code": "USD", "rate": 1380.0}],
    }
    return new_tables(**given, history=_history(new_tables(**given)))


def write_demo(path: Path) -> None:
    """Raises InputError if there is a file of that name."""
    Project.create(path, demo_tables(), DEMO_SETTINGS).close()


def _site(code: str, name: str, echelon: str, parent: str, ship_days: float) -> Row:
    return {"code": code, "name": name, "echelon": echelon, "parent": parent, "count": 2, "ship_days": ship_days}


def _parts() -> list[Row]:
    with (FOLDER / "demo" / "parts.csv").open(encoding="utf-8", newline="") as file:
        return [
            {"equipment": EQUIPMENT, "name": row.get(f"name_{language()}", row["name_en"])}
            | {name: _cell(name, text) for name, text in row.items() if text and not name.startswith("name_")}
            for row in csv.DictReader(file)
        ]


def _cell(name: str, text: str) -> Any:
    kind = PARTS.by_name[name].kind if name in PARTS.by_name else Kind.PERCENT
    if kind is Kind.INTEGER:
        return int(text)
    return float(text) if kind in NUMERIC else text


def _history(tables: Tables) -> list[Row]:
    """All issues, as a real log has them: the failures, and the units replaced on schedule."""
    snapshot = build_snapshot(tables)
    fleet = snapshot.fleet
    random = np.random.RandomState(2024)  # the one generator whose stream never changes between versions
    systems = [
        sum(each.systems * fleet.copies[each.site] for each in fleet.deployments if each.month <= month)
        for month in range(HISTORY_MONTHS)
    ]
    hours = np.array(systems) * fleet.equipment[0].hours_per_year / 12
    scheduled = np.zeros((len(fleet.items), HISTORY_MONTHS))
    for due in snapshot.scheduled.due:
        if due.month < HISTORY_MONTHS:
            scheduled[due.item, due.month] += due.quantity
    return [
        {"equipment": EQUIPMENT, "lcn": part.lcn, "month": month, "quantity": float(quantity)}
        for part in fleet.parts
        if part.stocked
        for month, quantity in enumerate(
            random.poisson(hours * part.rate * SURPRISES.get(part.lcn, 1.0)) + scheduled[part.item]
        )
        if quantity
    ]
