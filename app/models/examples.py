"""A small project for each of the four other models and each feature of the support system, with its goal."""

from collections.abc import Callable, Iterable
from itertools import product

from app.common.i18n import N_, _
from app.tables.defaults import new_tables
from app.tables.rows import Row, Tables
from solvers.plan import Goal, Options

Example = tuple[Tables, Goal, Options]
# Price and MTBF.
_CARDS = ((8000.0, 2400.0), (5000.0, 3000.0), (12000.0, 4000.0), (3000.0, 3600.0), (20000.0, 6000.0), (1500.0, 3000.0))


def cannibalize() -> Example:
    """The ten consumables of Oh and Kim (2004)."""
    prices = (150, 200, 400, 130, 100, 400, 250, 120, 270, 150)
    rates = (300, 250, 100, 450, 500, 500, 150, 350, 400, 200)
    parts = [
        {"unit_price": float(price), "failures_per_million_hours": float(rate), "washout": 100.0, "min_stock": 1}
        for price, rate in zip(prices, rates, strict=True)
    ]
    return _project(parts, {"hours_per_year": 1000.0, "period_months": 12.0}), Goal(target=0.8), Options()


def mixed() -> Example:
    """Made up: fifteen consumables and fifteen repairables, on systems that run all day."""
    lives = (3000.0, 1500.0, 1000.0)
    parts = [
        {"unit_price": price * number, "mtbf_hours": life, fate: 100.0}
        for (price, fate), number, life in product(((5.0, "washout"), (10.0, "mtd_O")), range(1, 6), lives)
    ]
    equipment = {"hours_per_year": 8760.0, "mttr_hours": 0.5, "period_months": 10.0}
    return _project(parts, equipment), Goal(target=0.95), Options()


def reorder() -> Example:
    """The centre, two bases and ten parts of Jeong, Han and Kim."""
    parts = [
        {
            "unit_price": 44.0 - 4 * number,
            "lead_time_days": 110.0 - 10 * number,
            "failures_per_million_hours": 100.0 * number,
            "washout": 100.0,
        }
        for number in range(1, 11)
    ]
    bases = [
        {
            "code": f"B{at}",
            "name": _("Base {number}").format(number=at),
            "echelon": "O",
            "parent": _("DEPOT"),
            "ship_days": 1.0,
        }
        for at in (1, 2)
    ]
    tables = _project(
        parts,
        {"hours_per_year": 1000.0, "period_months": 12.0},
        echelons=[{"code": "O", "name": _("Unit"), "level": 1}, {"code": "D", "name": _("Depot"), "level": 2}],
        sites=[{"code": _("DEPOT"), "name": _("Centre"), "echelon": "D"}, *bases],
        deployments=[{"equipment": "E1", "site": base["code"], "systems": 100} for base in bases],
    )
    return tables, Goal(target=0.999), Options()


def group() -> Example:
    """A made-up group for which replacing together pays, and one with the costs of Yoo and Park's example."""
    columns = (
        "name",
        "units",
        "shape",
        "scale",
        "order_cost",
        "failed_cost",
        "working_cost",
        "downtime_cost",
        "holding_cost",
    )
    groups = [
        (_("Runway lamps"), 40, 3.0, 2.0, 9000.0, 400.0, 60.0, 900.0, 12.0),
        (_("Batteries"), 10, 2.0, 1.0, 100.0, 100.0, 70.0, 200.0, 20.0),
    ]
    rows = [dict(zip(columns, row, strict=True), life="weibull") for row in groups]
    return new_tables(groups=rows), Goal(), Options()


def repair_capacity() -> Example:
    """Made up: six kinds of circuit card, which queue for two test benches at the depot."""
    parts = [
        {"unit_price": price, "mtbf_hours": life, "mtd_D": 100.0, "shop": "ATE", "bench_hours": 24.0}
        for price, life in _CARDS
    ]
    shops = [{"site": _("DEPOT"), "code": "ATE", "benches": 2, "hours_per_day": 8.0}]
    return _battalions(parts, shops=shops), Goal(target=0.9), Options()


def lateral_supply() -> Example:
    """Made up: four battalions, three weeks from the depot and a day from each other."""
    parts = [{"unit_price": price, "mtbf_hours": 2 * life, "mtd_D": 100.0} for price, life in _CARDS]
    return _battalions(parts, ship_days=21.0, lateral_days=1.0), Goal(target=0.95), Options()


def redundancy() -> Example:
    """Made up: a radar that runs on three of its four transmitters, and has a generator in reserve."""
    parts: list[Row] = [
        {"name": _("Transmitter"), "unit_price": 9000.0, "mtbf_hours": 5000.0, "quantity": 4.0, "needed": 3},
        {
            "name": _("Generator"),
            "unit_price": 14000.0,
            "mtbf_hours": 3000.0,
            "quantity": 2.0,
            "needed": 1,
            "standby": "cold",
        },
        {"name": _("Signal processor"), "unit_price": 20000.0, "mtbf_hours": 9000.0},
        {"name": _("Antenna drive"), "unit_price": 6000.0, "mtbf_hours": 7000.0},
    ]
    return _battalions([{**part, "mtd_D": 100.0} for part in parts]), Goal(target=0.95), Options()


def level_of_repair() -> Example:
    """Made up: assemblies that the depot repairs today, two with circuit cards, and the test sets that they need."""
    columns = ("lcn", "parent_lcn", "name", "smr", "unit_price", "mtbf_hours", "repair_cost_O", "repair_cost_D")
    lines = [
        ("A01", None, _("Signal processor"), "PAODD", 60000.0, 4000.0, 1500.0, 2500.0),
        ("A0101", "A01", _("Processor card"), "PADDD", 9000.0, 9000.0, 1800.0, 2000.0),
        ("A0102", "A01", _("Interface card"), "PADDD", 700.0, 12000.0, 800.0, 900.0),
        ("A02", None, _("Transmitter"), "PAODD", 35000.0, 9000.0, 4000.0, 4500.0),
        ("A0201", "A02", _("Amplifier card"), "PADZZ", 8000.0, 14000.0, None, 1500.0),
        ("A03", None, _("Antenna drive"), "PAODD", 12000.0, 7000.0, 900.0, 1600.0),
        ("A04", None, _("Power supply"), "PAODD", 1200.0, 15000.0, 700.0, 800.0),
    ]
    parts = [
        dict(zip(columns, line, strict=True), lead_time_days=180.0, rtd_O=None if line[1] else 100.0) for line in lines
    ]
    parts = [part | {"washout": 5.0} if str(part["smr"]).endswith("DD") else part for part in parts]
    resources = [
        {"code": "BENCH", "name": _("Fault-finding bench"), "unit_price": 25000.0, "yearly_cost": 1500.0},
        {"code": "ATE", "name": _("Card tester"), "unit_price": 220000.0, "yearly_cost": 12000.0},
        {"code": "LOAD", "name": _("Load tester"), "unit_price": 45000.0, "yearly_cost": 2000.0},
    ]
    needing = {"BENCH": ("A01", "A03"), "ATE": ("A0101", "A0102", "A02", "A0201"), "LOAD": ("A04",)}
    needs = [{"equipment": "E1", "lcn": lcn, "resource": code} for code, lcns in needing.items() for lcn in lcns]
    tables = _battalions(parts)
    life = {"life_years": 20.0, "discount_percent": 4.5, "holding_percent": 5.0}
    more = new_tables(equipment=[tables["equipment"][0] | life], resources=resources, needs=needs)
    return {**tables, **{name: more[name] for name in ("equipment", "resources", "needs")}}, Goal(target=0.9), Options()


SUPPORT_EXAMPLES: dict[str, tuple[str, Callable[[], Example]]] = {
    "capacity": (N_("Repair capacity: one more bench, or more spares?"), repair_capacity),
    "lateral": (N_("Lateral supply: battalions that lend to each other"), lateral_supply),
    "redundancy": (N_("Redundancy: a radar with units in reserve"), redundancy),
    "repair-level": (N_("Level of repair: at the unit, at the depot, or not at all?"), level_of_repair),
}
"""For the default model, by name: an untranslated title, and what makes the project."""


def depot_and_battalions(repair_days: float, **battalion: float) -> dict[str, list[Row]]:
    """The tables of four battalions of ten systems E1, under a depot that takes so long for a repair."""
    depot = _("DEPOT")
    return {
        "echelons": [
            {"code": "O", "name": _("Unit"), "level": 1, "repair_days": 2.0},
            {"code": "D", "name": _("Depot"), "level": 2, "repair_days": repair_days},
        ],
        "sites": [
            {"code": depot, "name": _("Maintenance depot"), "echelon": "D"},
            {"code": _("BN"), "name": _("Battalion"), "echelon": "O", "parent": depot, "count": 4, **battalion},
        ],
        "deployments": [{"equipment": "E1", "site": _("BN"), "systems": 10}],
    }


def _battalions(parts: Iterable[Row], shops: Iterable[Row] = (), ship_days: float = 7.0, **battalion: float) -> Tables:
    equipment = {"hours_per_year": 3000.0, "period_months": 24.0, "mttr_hours": 2.0}
    structure = depot_and_battalions(repair_days=20.0, ship_days=ship_days, **battalion)
    return _project(parts, equipment, shops=list(shops), **structure)


def _project(parts: Iterable[Row], equipment: Row, **tables: list[Row]) -> Tables:
    """Fifteen systems at one base, unless `tables` say otherwise."""
    given: dict[str, list[Row]] = {
        "equipment": [{"code": "E1", "name": _("Example system"), "mttr_hours": 0.0, **equipment}],
        "echelons": [{"code": "O", "name": _("Unit"), "level": 1, "repair_days": 10.0}],
        "sites": [{"code": "BASE", "name": _("Base {number}").format(number=1), "echelon": "O"}],
        "deployments": [{"equipment": "E1", "site": "BASE", "systems": 15}],
        "parts": [
            {
                "equipment": "E1",
                "lcn": f"A{at:02d}",
                "name": _("Part {number}").format(number=at),
                "rtd_O": 100.0,
                **cells,
            }
            for at, cells in enumerate(parts, 1)
        ],
    }
    return new_tables(**given | tables)
