"""Why no plan reaches a target, in words that name the real limit and its cure."""

from app.checks.snapshot import Snapshot
from app.common.formatting import percent
from app.common.i18n import _
from app.models.wording import ceiling_text, first_names
from solvers.fleet import Fleet
from solvers.plan import OutOfReach


def out_of_reach(error: OutOfReach, snapshot: Snapshot) -> str:
    fleet = snapshot.fleet
    if error.ceiling >= 1 and not (error.items or error.shop):
        return _("No stock, however large, gives 100%: a run of failures can always empty it. Set a lower target.")
    whose = error.equipment or ", ".join(each.code for each in fleet.equipment)
    if error.site and not error.shop:
        whose = _("site {code}").format(code=error.site)
    opening = _("The target is out of reach: the ceiling for {whose} is {ceiling}.")
    return opening.format(whose=whose, ceiling=ceiling_text(error.ceiling)) + " " + _cause_and_cure(error, snapshot)


def _cause_and_cure(error: OutOfReach, snapshot: Snapshot) -> str:
    if error.shop:
        text = _(
            "Shop {shop} at {site} cannot repair parts as fast as they fail, and no stock makes up for that. "
            "Give it more benches or longer hours, or lower the target."
        )
        return text.format(shop=error.shop, site=error.site)
    if error.items:
        parts = first_names([snapshot.item_row(item)["lcn"] for item in error.items])
        text = _("Maximum stocks or locked quantities hold back {parts}. Lower the target, or lift those limits.")
        return text.format(parts=parts)
    fleet = snapshot.fleet
    if any(item.arrives_month for item in fleet.items):
        return _(
            "Nothing that is bought now arrives before its lead time has passed. Set the target below the ceiling."
        )
    if shares := _downtime_shares(fleet, error):
        text = _(
            "Even with every spare at hand, systems are down: {replacing} of that time for replacing parts, {delayed} "
            "for administrative delay and {preventive} for preventive maintenance. Set the target below the ceiling, "
            "or shorten the largest of those."
        )
        return text.format(**{name: percent(share, 0) for name, share in shares.items()})
    return _(
        "That is its inherent availability: even with every spare at hand, replacing failed parts takes time. "
        "Set the target below the ceiling, or check the failure rates and the MTTR."
    )


def _downtime_shares(fleet: Fleet, error: OutOfReach) -> dict[str, float]:
    """Of the equipment that is the limit; empty if it has neither delay nor preventive maintenance."""
    concerned = [at for at, each in enumerate(fleet.equipment) if each.code == error.equipment]
    if not concerned:
        concerned = [
            each.equipment
            for each in fleet.deployments
            if each.systems and error.site in (None, fleet.sites[each.site].code)
        ]
    at = min(concerned, key=lambda equipment: fleet.ceiling[equipment], default=0)
    down = float(1 / fleet.ceiling[at] - 1)  # hours for each hour up
    replacing = float(1 / fleet.inherent_availability[at] - 1)
    preventive = float(fleet.preventive_per_hour_up[at])
    if not (preventive or fleet.delayed_per_hour[at]):
        return {}
    delayed = max(down - replacing - preventive, 0.0)
    return {"replacing": replacing / down, "delayed": delayed / down, "preventive": preventive / down}
