"""Group replacement."""

from app.data.snapshot import Needs
from app.i18n import N_
from app.models.declaration import Model
from app.models.lazy import lazy

MODEL = Model(
    name="group",
    question=N_("When should we replace a whole group of units?"),
    use_when=N_("For like units that are replaced all together, such as lamps, batteries or track pads."),
    assumes=N_("Failed units wait for the group's replacement, and spares arrive as soon as they are ordered."),
    solve=lazy("solvers.group", "solve"),
    goals=(),
    options=("policy", "as_published"),
    needs=Needs(("groups",)),
    factors=(),
    buys_stock=False,
)
