"""The kinds of report. A new kind is one module, and one entry here."""

from collections.abc import Callable
from dataclasses import dataclass

from app.common.i18n import N_
from app.reports.change_report import change_report, check_change
from app.reports.document import Body
from app.reports.exchange.records import Records, change_records, issue_records, plan_records
from app.reports.issue_lists import check_issue, issue_lists
from app.reports.lora_report import lora_records, lora_report
from app.reports.order import Order
from app.reports.plan.report import plan_report
from app.reports.review_report import check_review, review_records, review_report
from solvers.control import Control


@dataclass(frozen=True)
class Kind:
    label: str  # untranslated
    body: Callable[[Order, Control], Body]  # the paper, for every format but CSV
    records: Callable[[Order], Records]  # the CSV file
    check: Callable[[Order], None] = lambda _order: None  # raises InputError for an order that it cannot fill
    choices: tuple[str, ...] = ()  # the fields of Order that the window asks for; "analyses" brings the annexes
    evidence: tuple[str, ...] = ()  # what is found first if a run lacks it: "simulation", "curve", "assumptions"
    of_one_buy: bool = False  # its pages are marked where that is the first or the second of two
    listed: bool = True  # False: it is not of a run, and is saved from a page of its own


KINDS = {
    "plan": Kind(
        N_("Plan and buy list"),
        plan_report,
        plan_records,
        choices=("analyses",),
        evidence=("simulation", "curve", "assumptions"),
        of_one_buy=True,
    ),
    "issue": Kind(N_("Issue lists"), issue_lists, issue_records, check_issue, ("site",), of_one_buy=True),
    "change": Kind(N_("Change report"), change_report, change_records, check_change, ("earlier",), ("simulation",)),
    "lora": Kind(N_("Level of repair analysis"), lora_report, lora_records, listed=False),
    "review": Kind(N_("Review and second buy"), review_report, review_records, check_review, evidence=("simulation",)),
}
