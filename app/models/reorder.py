"""An (r, Q) centre over bases that reorder one for one."""

from app.common.i18n import N_
from app.models import examples, reorder_findings, reorder_notices
from app.models.declaration import Model
from app.models.lazy import lazy

MODEL = Model(
    name="reorder",
    title=N_("Reorder-point model"),
    question=N_("When and how much should we reorder?"),
    use_when=N_(
        "For routine resupply after the CSP period: a centre orders in batches, and bases draw on it one for one."
    ),
    assumes=N_("Demand is steady and random. The target holds for each part at each base, not for the whole system."),
    solve=lazy("solvers.reorder", "solve"),
    follow=lazy("solvers.reorder", "follow"),
    simulate_rule=lazy("solvers.reorder", "simulate"),
    goals=("target", "verified"),
    options=("resource", "fill_rate", "orders_per_year", "as_published"),
    option_notes={
        "as_published": N_(
            "The printed tables overstate how much demand varies. In the paper's own example they hold 60% more "
            "at the centre than is needed."
        )
    },
    factors=("failure-rate", "price", "repair-time", "ship-time", "lead-time", "usage", "fleet-size"),
    buys_stock=False,
    notices=reorder_notices.notices,
    sentence=reorder_findings.sentence,
    findings=reorder_findings.findings,
    json_keys=reorder_findings.json_keys,
    example=examples.reorder,
)
