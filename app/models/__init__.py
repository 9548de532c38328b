"""The models. A new one is a module here that defines `MODEL`, and one entry below."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from app.models.declaration import Model

# Loaded on demand, so that the window and `--help` start without the solvers.
_MODULES = {
    "time-phased": "time_phased",
    "oasis": "oasis",
    "steady": "steady",
    "cannibalize": "cannibalize",
    "mixed": "mixed",
    "reorder": "reorder",
    "group": "group",
}
MODEL_NAMES = tuple(_MODULES)
DEFAULT_MODEL = MODEL_NAMES[0]


def model_named(name: str) -> "Model":
    model: Model = import_module(f"{__name__}.{_MODULES[name]}").MODEL
    return model


def warm_up_all() -> None:
    """Compile every inner loop, the simulator's too, so that no later start has to."""
    from solvers import simulation

    for name in MODEL_NAMES:
        model_named(name).warm_up()
    simulation.warm_up()
