"""One pool with cannibalization."""

from app.data.snapshot import Needs
from app.i18n import N_
from app.models.declaration import Model
from app.models.lazy import lazy

MODEL = Model(
    name="cannibalize",
    question=N_("What if we may take parts from systems that are down?"),
    use_when=N_("For a fleet in one place that cannibalizes, and for parts that wear out."),
    assumes=N_("One pool, no resupply during the period, and parts are moved between systems at once and at no cost."),
    solve=lazy("solvers.cannibalize", "solve"),
    evaluate=lazy("solvers.cannibalize", "evaluate"),
    goals=("target", "budget", "locks"),
    options=("resource", "as_published"),
    needs=Needs(lead_times=False),
    can_simulate=True,
)
