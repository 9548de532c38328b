"""What the two one-pool models declare alike."""

from functools import partial

from app.data.snapshot import Needs
from app.models.declaration import Model
from app.models.lazy import lazy


def pool_model(name: str) -> partial[Model]:
    return partial(
        Model,
        name=name,
        solve=lazy(f"solvers.{name}", "solve"),
        evaluate=lazy(f"solvers.{name}", "evaluate"),
        warm_up=lazy(f"solvers.{name}", "warm_up"),
        goals=("target", "budget", "locks"),
        needs=Needs(lead_times=False),
        factors=("failure-rate", "price", "repair-time", "usage", "fleet-size", "period"),
        can_simulate=True,
    )
