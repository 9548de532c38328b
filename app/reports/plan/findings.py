"""The body's answers to what will be asked. Each shows only the first rows of its list."""

from dataclasses import replace

from app import simulation
from app.common.content import Finding, Listing
from app.common.i18n import _
from app.reports.order import Order
from app.reports.plan.purchases import Purchases
from app.results import grounds, spending, summary, usage
from app.results.availability import by_equipment, by_site, downtime_finding
from app.results.dip import dip
from app.results.headline import Headline
from app.runs.run import Run
from solvers.control import Control

BODY_ROWS = 5
_MOST_SITES = 12  # as many as fit beside the chart


def availability(order: Order, purchases: Purchases, control: Control) -> Finding:
    run = order.run
    headline = order.headline
    falling = dip(run, headline, control)
    downtime = downtime_finding(run, headline)
    simulated = None
    if order.verification and headline.simulated is not None:
        simulated = simulation.verification_finding(run, order.verification)
    # The dip's own sentence names the worst month.
    outcome = summary.sentence(purchases.as_billed(), replace(headline, by_month=()) if falling else headline)
    sentences = [outcome, *(finding.sentence for finding in (falling, downtime) if finding)]
    charts = [*filter(None, [summary.monthly_chart(run, headline)])]
    listings = [*filter(None, [_sites(run, headline), by_equipment(headline)])]
    if downtime:
        listings += [replace(e, title=_("{title} (calculated)").format(title=e.title)) for e in downtime.listings]
    if simulated and headline.refuted:  # the cover has the monthly chart, and the calculated tables do not hold
        charts = list(simulated.charts)
        shown = {_("Availability by site"), _("Availability by equipment")}
        listings += [_first(listing) for listing in simulated.listings if listing.title not in shown]
    elif falling:
        listings += map(_first, falling.listings)
    notes = simulated.notes if simulated else ()
    return Finding(_("Availability"), " ".join(filter(None, sentences)), charts, listings, notes)


def overrides(run: Run) -> Finding | None:
    """All of them: each is somebody's decision."""
    listing = grounds.overrides(run)
    if listing is None:
        return None
    text = _("These quantities were set by hand, in place of the calculated ones.")
    return Finding(listing.title, text, listings=[listing])


def running_out(listing: Listing | None) -> Finding | None:
    if listing is None:
        return None
    title = _("What must be bought next")
    text = _("Items that run out by two years after the period: {count:,}. The most urgent orders come first.")
    return _excerpt(title, text, listing, spending.running_out_note())


def not_bought(run: Run, listing: Listing | None) -> Finding | None:
    title = _("What is not bought")
    if listing is None:
        text = _("Nothing: the plan holds every part that can be stocked and is expected to fail.")
        return None if usage.removals(run) is None else Finding(title, text)
    text = _("Items considered and not bought: {count:,}. Those that cause most waiting come first.")
    return _excerpt(title, text, listing, grounds.not_bought_note(run))


def first_rows(finding: Finding | None) -> Finding | None:
    return replace(finding, listings=[*map(_first, finding.listings)]) if finding else None


def _excerpt(title: str, sentence: str, listing: Listing, note: str) -> Finding:
    first = replace(_first(listing), title=title)
    return Finding(title, sentence.format(count=len(listing.rows)), listings=[first], notes=[note] if note else [])


def _first(listing: Listing) -> Listing:
    if len(listing.rows) <= BODY_ROWS:
        return listing
    return replace(listing, rows=listing.rows[:BODY_ROWS], total=None)


def _sites(run: Run, headline: Headline) -> Listing | None:
    if len(headline.sites) <= _MOST_SITES:
        return by_site(run, headline)
    lowest = sorted(headline.sites, key=lambda site: site.availability)[:_MOST_SITES]
    listing = by_site(run, replace(headline, sites=tuple(lowest)))
    assert listing is not None
    title = _("Availability at the lowest {shown} of {count:,} sites")
    return replace(listing, title=title.format(shown=_MOST_SITES, count=len(headline.sites)))
