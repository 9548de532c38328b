"""One pool of consumables and repairables."""

from app.data.snapshot import Needs
from app.i18n import N_
from app.models.declaration import Model
from app.models.lazy import lazy

MODEL = Model(
    name="mixed",
    question=N_("What should one store hold, with no resupply?"),
    use_when=N_("For a fleet served from one store, with consumables and repairables. The plan is the exact optimum."),
    assumes=N_("One pool, no resupply during the period, random failures, and nothing is cannibalized."),
    solve=lazy("solvers.mixed", "solve"),
    evaluate=lazy("solvers.mixed", "evaluate"),
    goals=("target", "budget", "locks"),
    options=("resource",),
    needs=Needs(lead_times=False),
    can_simulate=True,
)
