"""The runs that follow from another: changed, picked from its curve, optimised around locks, or repeated."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from app import runs
from app.checks.snapshot import Snapshot
from app.common.i18n import _
from app.common.problems import InputError
from app.runs.fingerprint import fingerprint
from app.runs.forecast import with_forecast
from app.runs.manual_changes import ChangedPlan, Shelf
from app.runs.request_checks import all_targets
from app.runs.run import Override, Request, Run
from app.runs.two_buys import REVIEW
from app.tables.rows import Tables
from solvers.control import Control
from solvers.plan import Goal

Solve = Callable[[Snapshot, Request, Control], Run]
"""`runs.solve`, or one that also tunes the plan by simulation."""

_TARGET_STEPS = 10_000  # a target made from a plan's availability is rounded down to 0.01 points


def evaluated(draft: ChangedPlan, control: Control) -> Run:
    """The changed plan as a run of its own, which keeps the locks and the curve that it came from."""
    source = draft.run
    request = _with_locks(source.request, draft.locks)
    run = runs.evaluate(source.snapshot, request, draft.stock(), control, source.result.arrivals)
    run = replace(with_forecast(run, control), overrides=draft.overrides)
    return _with_curve_of(source, _with_review_of(source, run))


def picked(source: Run, point: int, control: Control) -> Run:
    """The plan at a point of the curve. Of the locks it keeps those that it meets."""
    stock = source.result.curve[point].stock
    locks = [lock for lock in source.request.goal.locks if stock[lock[:2]] == lock[2]]
    run = runs.evaluate(source.snapshot, _with_locks(source.request, locks), stock, control, source.result.arrivals)
    run = with_overrides(with_forecast(run, control), source.overrides)
    return _with_curve_of(source, _with_review_of(source, run))


def goals_around(run: Run) -> list[Goal]:
    """What the rest of a plan might be optimised for: the goal that was asked, the same cost, or the same effect."""
    asked = replace(run.request.goal, locks=())
    result = run.result
    goals = [asked] if all_targets(asked) or asked.budget is not None else []
    if asked.first_share is not None or asked.from_month is not None:
        return goals  # any other goal would be that of a single buy on the first day
    if "budget" in run.model.goals and not (run.solved and asked.budget is not None):
        goals.append(Goal(budget=result.cost))
    if result.availability and not (run.solved and asked.budget is None):
        goals.append(Goal(target=max(int(result.availability * _TARGET_STEPS), 1) / _TARGET_STEPS))
    return goals


def optimised(draft: ChangedPlan, goal: Goal, control: Control, solve: Solve = runs.solve) -> Run:
    source = draft.run
    if source.result.arrivals:
        raise InputError(
            _(
                "This plan has rows for later months, which an optimised plan would lose. "
                "Change its quantities by hand, or enter those rows as stock that is due in and calculate."
            )
        )
    request = _with_locks(replace(source.request, goal=goal), draft.locks)
    locked = [each for each in draft.overrides if (each.item, each.site) in draft.locked]
    return with_overrides(_with_review_of(source, solve(source.snapshot, request, control)), locked)


def repeated(
    source: Run,
    control: Control,
    tables: Tables | None = None,
    request: Request | None = None,
    solve: Solve = runs.solve,
) -> Run:
    """The same again: on the run's own inputs, or on `tables`, where parts are found by LCN.

    `request` is the run's own, with today's currency and calendar.
    """
    request = request or source.request
    if tables is not None and _review_is_outdated(source, tables):
        text = _("The data has changed since this review, and so may its moves and owed units. Make the review again.")
        raise InputError(text)
    snapshot = source.snapshot if tables is None else runs.snapshot_for(tables, request)

    def moved(item: int, site: int) -> Shelf:
        return _found_again((item, site), source.snapshot, snapshot)

    def gathered(quantities: Iterable[tuple[int, int, int]]) -> dict[Shelf, int]:
        shelves: dict[Shelf, int] = {}
        for item, site, quantity in quantities:
            shelf = moved(item, site)
            shelves[shelf] = shelves.get(shelf, 0) + quantity
        return {shelf: max(quantity, int(snapshot.fleet.on_hand[shelf])) for shelf, quantity in shelves.items()}

    locks = [(*shelf, quantity) for shelf, quantity in sorted(gathered(request.goal.locks).items())]
    request = _with_locks(request, locks)
    overrides = [Override(*moved(e.item, e.site), e.planned, e.quantity, e.reason) for e in source.overrides]
    if source.solved:
        run = solve(snapshot, request, control)
    else:
        old = source.result.stock
        stock = snapshot.fleet.on_hand.copy()
        held = [(int(item), int(site), int(old[item, site])) for item, site in zip(*old.nonzero(), strict=True)]
        for shelf, quantity in gathered(held).items():
            stock[shelf] = quantity
        arrivals = []
        for each in source.result.arrivals:
            item, site = moved(each.item, each.site)
            arrivals.append(replace(each, item=item, site=site))
        run = with_forecast(runs.evaluate(snapshot, request, stock, control, arrivals), control)
        # A curve of other data, or of an older method, would not pass through this plan.
        if tables is None and run.version == source.version:
            run = _with_curve_of(source, run)
    return with_overrides(_with_review_of(source, run), overrides)


def _found_again(shelf: Shelf, before: Snapshot, after: Snapshot) -> Shelf:
    """Positions shift when rows come and go, so a shelf is found by its codes."""
    item, site = shelf
    row = before.item_row(item)
    codes = {"equipment": row["equipment"], "lcn": row["lcn"], "site": before.fleet.sites[site].code}
    try:
        return after.stock_reader.cell(codes)
    except LookupError as error:
        text = _("The plan names {lcn} at {site}, which today's data no longer has. Calculate a new plan instead.")
        raise InputError(text.format(lcn=codes["lcn"], site=codes["site"])) from error


def _with_locks(request: Request, locks: Iterable[tuple[int, int, int]]) -> Request:
    return replace(request, goal=replace(request.goal, locks=tuple(locks)))


def with_overrides(run: Run, overrides: Iterable[Override]) -> Run:
    """Those that the plan still holds."""
    held = tuple(each for each in overrides if run.result.stock[each.item, each.site] == each.quantity)
    return replace(run, overrides=held)


def _with_curve_of(source: Run, run: Run) -> Run:
    return replace(run, result=replace(run.result, curve=source.result.curve))


def _review_is_outdated(source: Run, tables: Tables) -> bool:
    return REVIEW in source.result.details and fingerprint(tables, source.model.needs.tables) != source.fingerprint


def _with_review_of(source: Run, run: Run) -> Run:
    """A second buy on the same data still needs its review's moves, and still owes the same units."""
    if REVIEW not in source.result.details:
        return run
    details = {**run.result.details, REVIEW: source.result.details[REVIEW]}
    return replace(run, result=replace(run.result, details=details))
