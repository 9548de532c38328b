"""The figures of a plan that a board asks for: where the money goes, and what becomes of the stock."""

import numpy as np

from app.analyses.declaration import Analysis, Figures, Job, buys_once
from app.analyses.item_rules import has_flows
from app.analyses.kinds.statistics_findings import findings
from app.analyses.wording import item_name
from app.common.i18n import N_
from app.models.items import fleet_price
from app.results.listings import bought_by_site, bought_for_no_shelf
from app.results.usage import shelves_of
from app.runs.run import Run
from app.tables.codes import compact_nsn
from solvers.analysis.depletion import outlook
from solvers.control import Control
from solvers.fleet import Fleet, top_down
from solvers.hit_rate import units_held


def compute(job: Job, control: Control) -> Figures:
    run = job.run
    fleet = run.fleet
    result = run.result
    held = units_held(fleet, result.stock)
    depths = _indentures(fleet)
    columns = {"held": held, "bought": fleet.bought(result.stock), "price": fleet.unit_costs}
    if result.waiting is not None:
        columns["waiting"] = result.waiting.sum(axis=1)
    if has_flows(run):
        ahead = outlook(fleet, result.stock, shelves_of(run), control)
        columns |= {"left": ahead.left, "risk": ahead.risk, "month": ahead.month}
    lists = {name: values.tolist() for name, values in columns.items()}
    items = []
    for at in np.flatnonzero(held + columns["bought"] + columns.get("waiting", 0)).tolist():
        line = fleet.items[at].part
        name = item_name(run.snapshot, at)
        nsn = compact_nsn(name[2] or "")
        kinds = {
            "indenture": depths[line],
            "class": nsn[:4] if len(nsn) == 13 else None,
            "repairable": any(any(fleet.parts[each].mtd) for each in run.snapshot.item_lines[at]),
        }
        items.append({"name": name, **kinds, **{key: values[at] for key, values in lists.items()}})
    figures = {"items": items, "echelons": _by_echelon(run), "fleet_price": fleet_price(run), "cost": result.cost}
    return figures | {"columns": list(columns), "months": fleet.period_months}


def _indentures(fleet: Fleet) -> dict[int, int]:
    """1 is a part that is removed straight from the system."""
    depths = {-1: 0}
    for at in top_down([part.parent for part in fleet.parts]):
        depths[at] = depths[fleet.parts[at].parent] + 1
    return depths


def _by_echelon(run: Run) -> list[Figures]:
    """Rows without a code follow, for scheduled units and for what is bought only to fill a pack."""
    fleet = run.fleet
    stock = run.result.stock
    names = {row["code"]: row.get("name") for row in run.snapshot.tables["echelons"]}
    held = stock * fleet.copies
    for arrival in fleet.arrivals:
        held[arrival.item, arrival.site] += arrival.quantity * fleet.copies[arrival.site]
    placed = bought_by_site(run)
    groups = []
    for index, echelon in enumerate(fleet.echelons):
        if sites := [at for at, site in enumerate(fleet.sites) if site.echelon == index]:
            groups.append((echelon.code, "echelon", held[:, sites].sum(axis=1), placed[:, sites].sum(axis=1)))
    scheduled, rest = bought_for_no_shelf(run)
    for kind, bought in (("scheduled", scheduled), ("packs", rest)):
        if bought.any():
            groups.append(("", kind, np.zeros_like(bought), bought))
    return [
        {
            "code": code,
            "kind": kind,
            "name": names.get(code),
            "figures": [
                int(np.count_nonzero(own + new)),
                int(own.sum()),
                int(new.sum()),
                float(new @ fleet.unit_costs),
            ],
        }
        for code, kind, own, new in groups
    ]


ANALYSIS = Analysis(
    kind="statistics",
    title=N_("Statistics"),
    question=N_("Where does the money go, and what runs out?"),
    answer=N_("Cost by echelon and kind, the parts that cause the downtime, and what is left at the end."),
    needs=buys_once,
    compute=compute,
    findings=findings,
)
