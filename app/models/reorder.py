"""An (r, Q) centre over bases."""

from app.data.snapshot import Needs
from app.i18n import N_
from app.models.declaration import Model
from app.models.lazy import lazy

MODEL = Model(
    name="reorder",
    question=N_("When and how much should we reorder?"),
    use_when=N_(
        "For routine resupply after the CSP period: a centre orders in batches, and bases draw on it one for one."
    ),
    assumes=N_("Demand is steady and random. The target holds for each part at each base, not for the whole system."),
    solve=lazy("solvers.reorder", "solve"),
    goals=("target",),
    options=("resource", "fill_rate", "orders_per_year", "as_published"),
    needs=Needs(),
    buys_stock=False,
)
