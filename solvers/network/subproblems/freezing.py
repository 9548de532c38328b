"""The conditions under which each family is searched on its own: exposure, systems up, and the shops' queues."""

import numpy as np

from solvers.fleet import Floats, Ints
from solvers.network.evaluation.evaluator import Conditions, Evaluator
from solvers.network.model.records import filled
from solvers.network.model.shops import fill_queues
from solvers.network.subproblems.quadrature import AvailabilityWindow, Nodes
from solvers.network.subproblems.scratch import PORTION, Frozen

_EVEN_STEPS = 432  # over the calendar: 2.5 days in three years

# Turning backorders into systems down slows the search severalfold. On a long list with many systems at each site it
# takes the same few percent from every family, which the loop around the search makes up for.
_FEW_SYSTEMS = 8


def finite_families(evaluator: Evaluator) -> Ints:
    """1 for each family whose search must count systems down as the evaluation does."""
    network = evaluator.network
    cells = network.layout.cells
    count = len(network.layout.families)
    if not evaluator.rules["finite"][0] or not network.long:
        return np.full(count, evaluator.rules["finite"][0])
    marked = (cells["stop_vmr"] > 1) | ((cells["site_systems"] < _FEW_SYSTEMS) & (cells["stopping"] > 0))
    marked[network.term_cell[network.layout.terms["cv"] > 0]] = True
    return (np.bincount(network.cell_family, marked, count) > 0).astype(np.int64)


def portions_of(evaluator: Evaluator, windows: tuple[AvailabilityWindow, ...]) -> tuple[Floats, Ints]:
    """`Frozen.portions` and `.first_portion`. A source's waiting systems are shared as its exposure is."""
    sources = evaluator.network.sources
    steps = evaluator.calendar.steps
    feeds = sources.feeds
    fed = steps.pace.sum(axis=0)[feeds["pace"]] * feeds["count"]
    inside = evaluator.scopes.holds[[each.scope for each in windows]][:, feeds["force"]]
    shares = sources.by_source(inside * fed) / np.maximum(sources.by_source(fed[None]), np.finfo(float).tiny)
    source, window = np.nonzero(shares.T)
    portions = filled(PORTION, len(source), window=window, share=shares[window, source])
    return portions, np.searchsorted(source, np.arange(len(sources.records) + 1))


def freeze(
    evaluator: Evaluator,
    conditions: Conditions,
    shift: Floats,
    nodes: Nodes,
    portions: tuple[Floats, Ints],
    finite: Ints,
) -> Frozen:
    network = evaluator.network
    sources = network.sources
    steps = evaluator.calendar.steps
    running = conditions.running if evaluator.feedback else np.ones_like(conditions.running)
    up = steps.late_share * running + (1 - steps.late_share) * np.roll(running, 1, axis=0)
    working = conditions.working[:, sources.records["stream"]]
    exposure = np.cumsum(sources.in_steps(steps.pace, up) * working, axis=0)
    benches = evaluator.benches(conditions.starving)
    if len(benches.jobs):
        fill_queues(benches, steps.day, np.ascontiguousarray(exposure))

    shares = (1.0, running, np.minimum(running / steps.ceiling, 1.0))  # fielded, running and sound
    force = sources.feeds["force"]
    systems = [sources.by_source((steps.systems * share)[:, force] * sources.feeds["count"]) for share in shares]
    even = np.linspace(0, steps.day[-1], _EVEN_STEPS + 1 if network.phased else 2)
    after = np.clip(np.searchsorted(steps.day, even), 1, len(steps.day) - 1)
    share = (even - steps.day[after - 1]) / (steps.day[after] - steps.day[after - 1])

    def resampled(values: Floats) -> Floats:
        return values[after - 1].T * (1 - share) + values[after].T * share

    return Frozen(
        exposure=np.ascontiguousarray(resampled(exposure)),
        systems=np.ascontiguousarray(np.stack([each[after].T for each in systems], axis=-1)),
        queues=np.ascontiguousarray(
            np.stack([resampled(benches.queues[name]) for name in ("mean", "variance", "repairs")], -1)
        ),
        spread=np.ascontiguousarray(resampled(conditions.spread)),
        steps_a_day=1 / float(even[1]),
        phased=network.phased,
        shift=shift,
        grid=nodes.grid,
        counts=nodes.counts,
        days=nodes.days,
        weights=nodes.weights,
        portions=portions[0],
        first_portion=portions[1],
        finite=finite,
    )
