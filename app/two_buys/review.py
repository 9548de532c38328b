"""The review itself. Nothing here touches the project file, so it may run on a worker."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from app import runs, simulation
from app.checks.snapshot import Snapshot
from app.common.i18n import _
from app.demand import rates
from app.demand.span import history_span, last_month
from app.demand.wording import by_importance
from app.runs.run import Run
from app.runs.two_buys import REVIEW
from app.tables.rows import Change, applied
from app.two_buys.job import Job
from solvers.control import Control
from solvers.fleet import Fleet, Floats, Ints
from solvers.hit_rate import hit_rate, units_held
from solvers.two_buys import stock_taking
from solvers.two_buys.policy import removals_until
from solvers.two_buys.review_day import item_key


@dataclass(frozen=True, eq=False)
class Reviewed:
    run: Run  # the second buy, with the review's figures in its details
    change: Change  # puts the learned rates, on which it was solved, in the part list
    surprise: float | None


def review(job: Job, control: Control) -> Reviewed:
    runs.snapshot_for(job.tables, job.request)  # so that a fault in the data shows before the long work
    learning = rates.learn(job.tables, job.memory, control=control.part(0, 0.1))
    surprise = rates.measure_surprise(learning, control.part(0.1, 0.4))
    change = rates.change_for(learning, learning.lines)
    tables = applied(job.tables, change.edits)
    request = replace(job.request, learned=True, surprise=surprise)
    unmoved = runs.snapshot_for(tables, request)
    fleet = unmoved.fleet
    seen = _seen(job)
    placed = stock_taking.better_placed(fleet, request.options, control.part(0.4, 0.6))
    unaccounted = _unaccounted(job, seen, unmoved)
    owed = _affordable(fleet, np.maximum(-unaccounted, 0), request.goal.budget or 0.0)
    owed_cost = float(owed @ fleet.unit_costs)
    placement = {
        item_key(fleet, item): {site.code: int(units) for site, units in zip(fleet.sites, placed[item], strict=True)}
        for item in np.flatnonzero((placed != fleet.on_hand).any(1)).tolist()
    }
    goal = replace(request.goal, budget=(request.goal.budget or 0.0) - owed_cost, placement=placement)
    request = replace(request, goal=goal)
    run = simulation.solve(runs.snapshot_for(tables, request), request, control.part(0.6, 0.9))
    assert run.result.removals is not None
    figures = {
        "plan": job.plan.id,
        "month": job.month,
        **_against_plan(job, seen, control.part(0.9, 1)),
        "differing": [
            [each.line, each.expected, each.units, each.rate / each.predicted]
            for each in by_importance(learning)
            if each.differs and each.predicted
        ],
        "not_learned": len(learning.warnings),
        "as_it_stands": runs.evaluate(unmoved, request, fleet.on_hand, control.part(1, 1)).result.availability,
        "moves": [asdict(each) for each in stock_taking.moves(fleet, placed)],
        "owed": _listed(owed),
        "owed_cost": owed_cost,
        "unaccounted": int(np.maximum(unaccounted, 0).sum()),
        "running_out": [asdict(each) for each in stock_taking.running_out(run.snapshot.fleet, job.month, run.result)],
        "surplus": _listed(stock_taking.surplus(run.snapshot.fleet, run.result.removals)),
    }
    result = replace(run.result, details={**run.result.details, REVIEW: figures})
    return Reviewed(replace(run, result=result, label=_("Second buy")), change, surprise)


def _first_month(job: Job) -> float:
    """Of those in which the plan was in force and demand was logged."""
    return max(history_span(job.tables).start, job.plan.request.goal.from_month or 0.0)


def _seen(job: Job) -> Floats:
    """Units demanded, by item of the plan, less those that its schedules took."""
    snapshot = job.plan.snapshot
    lines = zip(snapshot.tables["parts"], snapshot.fleet.parts, strict=True)
    items = {(row["equipment"], row["lcn"]): part.item for row, part in lines}
    first = _first_month(job)
    seen = np.zeros(len(snapshot.fleet.items))
    for row in job.tables["history"]:
        if (item := items.get((row["equipment"], row["lcn"]))) is not None:
            end = last_month(row) + 1
            seen[item] += row["quantity"] * min(max(end - first, 0) / (end - row["month"]), 1.0)
    for each in snapshot.scheduled.due:
        if first <= each.month < job.month:
            seen[each.item] -= each.quantity
    return np.maximum(seen, 0.0)


def _against_plan(job: Job, seen: Floats, control: Control) -> dict[str, Any]:
    """Demand and hit rate so far: as the plan expected them, and as they came."""
    plan = job.plan
    fleet = plan.fleet
    stock = plan.result.stock
    expected = removals_until(fleet, stock, job.month, plan.request.options, control)[0]
    if (first := _first_month(job)) > min(each.month for each in fleet.deployments):
        expected = np.maximum(expected - removals_until(fleet, stock, first, plan.request.options, control)[0], 0.0)
    prices = np.array([price.amount if price else 0.0 for price in plan.snapshot.prices])
    held = units_held(fleet, stock)
    foreseen = hit_rate(fleet, stock, expected, prices)
    value = float(held @ prices)
    return {
        "expected": {
            "units": float(expected.sum()),
            "value": float(expected @ prices),
            "by_item": foreseen.by_item,
            "by_money": foreseen.by_money,
        },
        "seen": {
            "units": float(seen.sum()),
            "value": float(seen @ prices),
            "by_item": float((seen[held > 0] > 0).mean()) if held.any() else None,
            "by_money": float(np.minimum(seen, held) @ prices) / value if value else None,
        },
    }


def _unaccounted(job: Job, seen: Floats, now: Snapshot) -> Ints:
    """By today's items. Above 0: repairable units that are not in the stock. Below 0: units that are still owed."""
    plan = job.plan
    if plan.result.condemned is None:  # a run of release 1.0.0
        plan = runs.evaluate(plan.snapshot, plan.request, plan.result.stock)
    lost = stock_taking.lost_share(plan.result)
    left = np.round(units_held(plan.fleet, plan.result.stock) - seen * lost)
    known = {item_key(plan.fleet, at): at for at in range(len(left))}
    held = units_held(now.fleet, now.fleet.on_hand)
    units = np.zeros(len(held), np.int64)
    for item in range(len(held)):
        at = known.get(item_key(now.fleet, item))
        if at is None or not now.fleet.items[item].stocked:
            continue
        if left[at] > held[item] and any(now.fleet.parts[now.fleet.items[item].part].mtd):
            units[item] = left[at] - held[item]
        elif left[at] < 0 and not held[item] and now.fleet.resupply_months[item] >= job.month:
            units[item] = left[at]
    return units


def _affordable(fleet: Fleet, owed: Ints, budget: float) -> Ints:
    """In whole packs, cheapest first: each unit ends one wait. What would come after the period is left out."""
    units = np.zeros_like(owed)
    for at in sorted(np.flatnonzero(owed).tolist(), key=lambda at: fleet.items[at].unit_cost):
        item = fleet.items[at]
        if item.arrives_month < fleet.period_months:
            packs = -(-int(owed[at]) // item.pack_size)
            if item.unit_cost:
                packs = min(packs, int(budget // (item.pack_size * item.unit_cost)))
            units[at] = max(packs, 0) * item.pack_size
            budget -= units[at] * item.unit_cost
    return units


def _listed(units: Ints) -> list[list[int]]:
    return [[at, int(units[at])] for at in np.flatnonzero(units).tolist()]
