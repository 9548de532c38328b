"""The order of a plan's pages."""

from dataclasses import replace

from app.common.content import Finding, Listing
from app.common.i18n import _
from app.reports import inputs
from app.reports.document import Body, Cover, Section
from app.reports.order import Order
from app.reports.plan import annexes, basis, cover, findings, money
from app.reports.plan.allocation import allocation
from app.reports.plan.purchases import Purchases
from app.reports.settings import ANNEXES
from app.results import grounds, shops, spending, two_buys, usage
from solvers.control import Control


def plan_report(order: Order, control: Control) -> Body:
    problems = order.run.warnings()
    control.report(0.3)
    kind = _purchase if order.run.model.buys_stock else _rule
    body = kind(order, len(problems), control.part(0.3, 1))
    closing = [[Section(finding) for finding in annexes.analysis(order, study)] for study in order.analyses]
    if problems:
        closing.append([Section(inputs.warnings(problems))])
    return replace(body, annexes=[*body.annexes, *filter(None, closing)])


def _purchase(order: Order, warnings: int, control: Control) -> Body:
    run = order.run
    purchases = Purchases(run)
    years = money.yearly(purchases)
    running_out = spending.running_out(run)
    not_bought = grounds.not_bought(run)
    sections = [
        *_sections(basis.assumptions(order), basis.basis(order), two_buys.finding(run)),
        *_sections(
            findings.availability(order, purchases, control.part(0, 0.3)), shops.shops_finding(run), new_page=True
        ),
        *_sections(
            money.spending(purchases, years),
            money.places(purchases),
            findings.overrides(run),
            findings.first_rows(usage.hit_rate_finding(run)),
            findings.running_out(running_out),
            findings.not_bought(run, not_bought),
        ),
    ]
    control.report(0.3)
    makers: annexes.Makers = {
        "buy-list": lambda: [_buy_list(purchases)],
        "allocation": lambda: _sections(allocation(run, purchases.lines)),
        "grounds": lambda: _sections(annexes.quantities(run, control.part(0.3, 1))),
    }
    if _is_long(not_bought):
        makers["not-bought"] = lambda: _sections(annexes.whole("not-bought", not_bought, grounds.not_bought_note(run)))
    if _is_long(running_out):
        makers["running-out"] = lambda: _sections(
            annexes.whole("running-out", running_out, spending.running_out_note())
        )
    makers |= annexes.evidence(order, own_findings=True)
    front = cover.of_purchase(order, purchases, years, warnings)
    return _body(order, _("Concurrent spare parts plan"), front, sections, makers)


def _rule(order: Order, warnings: int, _control: Control) -> Body:
    """For a model whose answer is a rule for ordering, and whose cost is no sum to pay."""
    own = annexes.model_findings(order.run)
    sections = [*_sections(basis.assumptions(order), basis.basis(order)), *_sections(*own, new_page=True)]
    makers = annexes.evidence(order, own_findings=False)
    return _body(order, _("Spares policy"), cover.of_rule(order, own, warnings), sections, makers)


def _body(order: Order, title: str, front: Cover, sections: list[Section], makers: annexes.Makers) -> Body:
    chosen = order.settings.annexes
    attached = [make() for name, make in makers.items() if name in chosen]
    left_out = [_(ANNEXES[name]) for name in makers if name not in chosen]
    return Body(title, front, sections, [annex for annex in attached if annex], left_out)


def _buy_list(purchases: Purchases) -> Section:
    listing = purchases.listing()
    scope = " ".join(filter(None, (two_buys.scope(purchases.run), two_buys.owed_caution(purchases.run))))
    return Section(Finding(listing.title, scope, listings=[listing], notes=purchases.notes()), main=True)


def _sections(*found: Finding | None, new_page: bool = False) -> list[Section]:
    return [Section(finding, new_page and at == 0) for at, finding in enumerate(filter(None, found))]


def _is_long(listing: Listing | None) -> bool:
    """A short list is whole in the body, so an annex would only repeat it."""
    return listing is not None and len(listing.rows) > findings.BODY_ROWS
