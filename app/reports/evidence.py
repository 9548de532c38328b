"""What a paper needs and a run may still lack: its simulation, its curve, and the worth of its assumptions."""

from contextlib import suppress
from dataclasses import replace

from app import assumptions, simulation
from app.common.i18n import speaking
from app.common.problems import InputError
from app.projects.project import Project
from app.reports.kinds import KINDS
from app.reports.order import Order
from app.runs.run import lacks_curve, with_curve
from solvers.control import Control

# Shares of the time, from the start. The rest is weighing.
_SIMULATED = 0.3
_CURVE_DRAWN = 0.5


def with_evidence(order: Order, control: Control) -> Order:
    """For a worker. What cannot be had is left out, and the paper says so."""
    wanted = KINDS[order.kind].evidence
    if "simulation" in wanted:
        with speaking(order.settings.spoken):  # the cause of a refusal is printed
            order = _simulated(order, control.part(0, _SIMULATED))
    if "curve" in wanted and lacks_curve(order.run) and not order.headline.refuted:
        order = replace(order, run=with_curve(order.run, control.part(_SIMULATED, _CURVE_DRAWN)))
    if "assumptions" in wanted and order.weighed is None and order.origins and order.run.snapshot.fleet.parts:
        with suppress(InputError):
            order = replace(order, weighed=assumptions.weigh(order.run, order.origins, control.part(_CURVE_DRAWN, 1)))
    return order


def keep_evidence(project: Project, order: Order) -> None:
    """So that the next paper, and the window, show the same figures. A file that cannot take them is no fault."""
    with suppress(InputError):
        for run, study in ((order.run, order.verification), (order.earlier, order.earlier_verification)):
            if run and study and simulation.verification_of(project, run) is None:
                simulation.keep_verification(project, run, study)
        if order.weighed is not None:
            assumptions.store(project, order.run, order.weighed)


def _simulated(order: Order, control: Control) -> Order:
    share = 1 / len(order.runs)
    if order.verification is None and simulation.can_verify(order.run):
        try:
            order = replace(order, verification=simulation.quick_verification(order.run, control.part(0, share)))
        except InputError as error:
            order = replace(order, not_simulated=str(error))
    if order.earlier and order.earlier_verification is None and simulation.can_verify(order.earlier):
        with suppress(InputError):
            study = simulation.quick_verification(order.earlier, control.part(share, 1))
            order = replace(order, earlier_verification=study)
    return order
