"""Evaluation of a plan, day by day. Each day's availability feeds that day's exposure, and is solved for.

    A = ceiling · (1 − B(A) / N)

With a calendar that holds for each force; without one, as in the textbook, for each equipment over all its sites.
"""

from typing import Any, NamedTuple

from solvers.compiled import inner, kernel
from solvers.network.evaluation.couplings import update_spread, update_starving, update_working
from solvers.network.evaluation.exposure import expose, fill_windows, is_long, look_back, share_out_waiting
from solvers.network.evaluation.shelves import all_backorders, share_of
from solvers.network.evaluation.trace import Stores, Trace
from solvers.network.model.records import Layout, Steps
from solvers.network.model.shops import Shops, advance_queues
from solvers.reference import by_reference

_LONG_RUN_TOLERANCE = 1e-14
_QUEUE_TOLERANCE = 1e-9  # in its place where there are shops, whose queues are known no better
_COUPLING_TOLERANCE = 1e-8
_MOVED = 10  # tolerances
_MOST_TRIES = 200  # of one availability
_MOST_ROUNDS = 5000  # over the equipment
_MOST_COUPLING_ROUNDS = 60
_BISECT_EVERY = 6  # tries, so that the secant cannot crawl
_EVEN_STEP = 0.2  # a trend is carried on only from a step at least this share of the next
_LARGE_MOVE = 0.1  # in availability: one that may empty shelves that were full
_WIDEN = 1.3  # a force's trust radius, while its steps keep their direction


class Plan(NamedTuple):
    """All that is evaluated."""

    net: Layout
    feeds: Any
    steps: Steps
    trace: Trace
    stores: Stores
    benches: Shops
    stock: Any


@kernel
def evaluate_days(plan: Plan, all_rules: Any, stop: Any) -> None:
    plan = by_reference(plan)
    rules = all_rules[0]
    steps = plan.steps
    trace = plan.trace
    for k in range(1, len(steps.day)):
        if stop[0]:
            return
        look_back(steps.day, k, trace, plan.stores)
        _guess(steps, trace.running, k)
        if rules.precise:
            _solve_long_run(plan, rules, stop)
        else:
            _solve_day(plan, k, rules)
            if k + 1 < len(steps.day) and (len(plan.net.redundant) or len(plan.benches.jobs)):
                _couple(plan, k, k + 1, 1.0, rules)
            if k + 1 < len(steps.day) and rules.uncertain and rules.feedback:
                update_spread(plan.net, steps, trace, plan.stores, k)
        if len(trace.tally):
            _count(plan.net, steps, trace, plan.stores, k)


@inner
def _guess(steps: Steps, running: Any, k: int) -> None:
    """Carry the last days on in a straight line; or over long steps, in a parabola."""
    day = steps.day
    bent = is_long(day, k) and is_long(day, k - 1) and is_long(day, k - 2)
    for force in range(running.shape[1]):
        guess = running[k - 1, force]
        if k > 1 and day[k - 1] - day[k - 2] > _EVEN_STEP * (day[k] - day[k - 1]):
            guess += (guess - running[k - 2, force]) * (day[k] - day[k - 1]) / (day[k - 1] - day[k - 2])
        if bent:
            guess += running[k - 1, force] - 2 * running[k - 2, force] + running[k - 3, force]
        running[k, force] = min(max(guess, 0.0), steps.ceiling[k, force])


@inner
def _try_day(plan: Plan, k: int, rules: Any) -> None:
    """The systems that wait on day k, at the availability now tried for it."""
    expose(plan.net, plan.feeds, plan.steps, plan.trace, k, rules.feedback != 0)
    fill_windows(plan.net, plan.steps, plan.trace, k)
    advance_queues(plan.benches, plan.steps.day, plan.trace.exposure, k)
    all_backorders(plan.net, plan.steps, plan.trace, plan.stores, plan.benches, plan.stock, k, rules)
    share_out_waiting(plan.net, plan.feeds, plan.steps, plan.trace, k)


@inner
def _couple(plan: Plan, k: int, row: int, weight: float, rules: Any) -> float:
    if not rules.feedback:
        return 0.0
    change = update_working(plan.net, plan.trace, plan.stores, row, weight)
    if len(plan.benches.jobs):
        starving = update_starving(plan.net, plan.steps, plan.trace, plan.stores, plan.benches, k, row, weight)
        change = max(change, starving)
    return change


@inner
def _solve_day(plan: Plan, k: int, rules: Any) -> None:
    """All forces at once, by secant steps within a trust radius. In a short step one try is mostly enough."""
    steps = plan.steps
    trace = plan.trace
    for attempt in range(_MOST_TRIES):
        _try_day(plan, k, rules)
        if not rules.feedback:
            return
        error = fleet = 0.0
        for force in range(len(trace.forces)):
            state = trace.forces[force]
            systems = steps.systems[k, force] * steps.copies[force]
            now = trace.running[k, force]
            ceiling = steps.ceiling[k, force]
            residual = ceiling * (1 - trace.waiting[k, force] / max(systems, 1.0)) - now
            # The most that B/N can rise with today's availability.
            steepest = state.unmet * steps.late_share[k, force] / max(systems, 1.0)
            if attempt == 0:
                state.radius = 1.0
            elif state.step != 0:
                state.slope = max((state.residual - residual) / state.step - 1, 0.0)
                turned = residual * state.residual < 0
                state.radius = abs(state.step) / 2 if turned else min(state.radius * _WIDEN, 1.0)
            step = min(max(residual / (1 + min(state.slope, steepest)), -state.radius), state.radius)
            state.step = min(max(now + step, 0.0), ceiling) - now
            state.residual = residual
            trace.running[k, force] = now + state.step
            bearing = steepest + steps.failures[k, force] * min(abs(residual) / _LARGE_MOVE, 1.0)
            error += systems * min(abs(residual), state.radius, now if residual < 0 else 1.0) * min(bearing, 1.0)
            fleet += systems
        if error <= steps.tolerance * fleet:
            break
    expose(plan.net, plan.feeds, steps, trace, k, True)


@inner
def _solve_long_run(plan: Plan, rules: Any, stop: Any) -> None:
    coupled = len(plan.net.redundant) > 0 or len(plan.benches.jobs) > 0
    weight = 1.0
    before = 2.0
    for _round in range(_MOST_COUPLING_ROUNDS):
        _try_day(plan, 1, rules)
        if rules.feedback:
            _solve_feedback(plan, rules, stop)
        change = _couple(plan, 1, 1, weight, rules) if coupled else 0.0
        if change <= _COUPLING_TOLERANCE or stop[0]:
            break
        if change > before / 2:
            weight = max(weight / 2, 1 / 4)  # it swings
        before = change


@inner
def _residual(steps: Steps, trace: Trace, equipment: int) -> tuple[float, int]:
    """Also one of the equipment's forces, or -1 if it has none."""
    waiting = systems = 0.0
    one = -1
    for force in range(len(trace.forces)):
        if steps.equipment[force] == equipment:
            waiting += trace.waiting[1, force]
            systems += steps.systems[1, force] * steps.copies[force]
            one = force
    if one < 0:
        return 0.0, one
    return float(steps.ceiling[1, one] * (1 - waiting / systems) - trace.running[1, one]), one


@inner
def _set_running(steps: Steps, trace: Trace, equipment: int, running: float) -> None:
    for force in range(len(trace.forces)):
        if steps.equipment[force] == equipment:
            trace.running[1, force] = running


@inner
def _solve_feedback(plan: Plan, rules: Any, stop: Any) -> None:
    """Each equipment in turn, by secant steps inside a bracket."""
    steps = plan.steps
    trace = plan.trace
    count = steps.weight.shape[1]
    tolerance = _QUEUE_TOLERANCE if len(plan.benches.jobs) else _LONG_RUN_TOLERANCE
    for _round in range(_MOST_ROUNDS):
        moved = False
        for equipment in range(count):
            residual, one = _residual(steps, trace, equipment)
            if one < 0:
                continue
            state = trace.forces[one]
            now = trace.running[1, one]
            # B rises with A, so the root lies between A and A + residual.
            low = max(min(now, now + residual), 0.0)
            high = max(now, now + residual)
            for attempt in range(_MOST_TRIES):
                if min(abs(residual), high - low) <= tolerance:
                    break
                trial = now + residual / (1 + state.slope)
                if trial <= 0.0 and attempt == 0:
                    trial = 0.0
                elif not low <= trial <= high or trial == now or (attempt + 1) % _BISECT_EVERY == 0:
                    trial = (low + high) / 2
                _set_running(steps, trace, equipment, trial)
                _try_day(plan, 1, rules)
                new = _residual(steps, trace, equipment)[0]
                state.slope = max((residual - new) / (trial - now) - 1, 0.0)
                moved |= abs(trial - now) > _MOVED * tolerance
                now = trial
                residual = new
                if residual > 0:
                    low = now
                else:
                    high = now
        if not moved or count == 1 or stop[0]:
            break


@inner
def _count(net: Layout, steps: Steps, trace: Trace, stores: Stores, k: int) -> None:
    # Today's fill rate stands for the half steps on both sides of today.
    ahead = steps.span[k] * steps.day[-1] / (steps.day[k] - steps.day[k - 1])
    for c in range(len(net.cells)):
        cell = net.cells[c]
        shelf = stores.shelves[c]
        tally = trace.tally[c]
        tally.backorders += steps.span[k] * shelf.owed.mean
        for t in range(cell.term, cell.term_end):
            term = net.terms[t]
            hours = trace.exposure[k, term.source] - trace.exposure[k - 1, term.source]
            asked = (term.repaired + term.passed) * hours
            tally.demand += asked
            tally.removed += term.removed * hours
            tally.repaired += term.repaired * hours
            tally.filled += asked * ahead * max(1 - shelf.p_above - shelf.p_equal, 0.0)
            tally.counted += asked * ahead
            down = shelf.down * term.stops * share_of(trace.recent, term.source, stores.mixes[c])
            tally.waiting += steps.weight[k, term.equipment] * cell.copies * down
        for at in range(cell.redundant, cell.redundant_end):
            equipment = net.terms[net.redundant[at].term].equipment
            tally.waiting += steps.weight[k, equipment] * cell.copies * stores.holes[at].down
