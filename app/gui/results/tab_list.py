"""The tabs that Results may have, and the runs to which each applies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from app.common.i18n import _
from app.common.problems import InputError
from app.gui.results import views
from app.gui.results.adjustment import Adjustment
from app.gui.results.adviser import Adviser
from app.gui.results.overview import Overview
from app.gui.results.runs_tab import RunsTab
from app.gui.results.shops_tab import ShopsTab
from app.gui.results.stock_tab import StockTab
from app.gui.results.tabs import Tab
from app.gui.workspace import Workspace
from app.models.declaration import Model
from app.results import findings, listings
from app.runs.manual_changes import can_adjust
from app.runs.run import Run
from app.simulation import can_verify
from app.two_buys.job import has_new_stock


def tab_list(
    adjustment: Adjustment, adviser: Adviser, pick: Callable[[int], object], failed: Callable[[InputError], object]
) -> dict[str, Tab]:
    workspace = adjustment.workspace

    def overview() -> QWidget:
        made = Overview(workspace, adviser)
        made.picked.connect(pick)
        return made

    def showing(make: views.Maker) -> Callable[[], QWidget]:
        return partial(views.FindingsTab, workspace, make)

    buy_list = partial(views.ListingTab, workspace, listings.buy_listing, listings.buy_note)
    return {
        "overview": Tab(_("Overview"), overview, _is_stocked),
        "buy": Tab(_("Buy list"), buy_list, _is_stocked),
        "review": Tab(_("Two buys"), partial(_review, workspace), partial(_has_review, workspace)),
        "findings": Tab(_("Findings"), showing(findings.of_model), _has_findings),
        "advice": Tab(_("Advice"), partial(views.AdviceTab, workspace, adviser), _is_stocked),
        "assumptions": Tab(_("Assumptions"), partial(_assumptions, workspace), lambda run: bool(run.fleet.parts)),
        "stock": Tab(_("Stock by item"), partial(StockTab, adjustment), can_adjust),
        "items": Tab(_("Stock by item"), partial(views.ListingTab, workspace, listings.by_item), _is_fixed),
        "places": Tab(_("By site"), showing(findings.places), _is_stocked),
        "shops": Tab(_("Repair shops"), partial(ShopsTab, workspace), lambda run: bool(run.result.shops)),
        "spending": Tab(_("Spending"), showing(findings.money), _is_stocked),
        "measures": Tab(_("Measures"), partial(views.MeasuresTab, workspace), lambda run: bool(run.result.equipment)),
        "verification": Tab(_("Simulation"), partial(_verification, workspace), can_verify),
        "runs": Tab(_("Earlier runs"), partial(RunsTab, workspace, failed)),
    }


def _is_stocked(run: Run) -> bool:
    return run.result.stock.size > 0 and run.model.buys_stock


def _is_fixed(run: Run) -> bool:
    return _is_stocked(run) and not can_adjust(run)


def _has_findings(run: Run) -> bool:
    return run.model.findings is not Model.findings


def _has_review(workspace: Workspace, run: Run) -> bool:
    """One of two buys, or a plan that the field has answered with a log and a new count of the stock."""
    goal = run.request.goal
    tables = workspace.project.tables
    answered = "from_month" in run.model.goals and bool(tables["history"]) and has_new_stock(tables, run)
    return goal.first_share is not None or goal.from_month is not None or answered


def _review(workspace: Workspace) -> QWidget:
    from app.gui.two_buys.review_tab import ReviewTab

    return ReviewTab(workspace)


def _assumptions(workspace: Workspace) -> QWidget:
    from app.gui.assumptions.view import AssumptionsView

    return AssumptionsView(workspace)


def _verification(workspace: Workspace) -> QWidget:
    from app.gui.simulation.panel import VerificationPanel

    return VerificationPanel(workspace)
