"""Trials and the plan for approval, the advice, and a figure that the simulation refutes."""

import shutil

import pytest

from app import runs
from app.common.formatting import percent
from app.editing.currency import changing_currency
from app.gui import dialogs
from app.gui.reports import saving
from app.gui.simulation.verifier import verifier_of
from app.projects.project import Project
from app.runs import record, store
from solvers.plan import Goal
from tests.app.gui.conftest import press, solved
from tests.app.gui.results.test_results import SHELF, type_quantity
from tests.app.results.helpers import with_rows
from tests.builders import one_site
from tests.db.fixtures.make import FOLDER

pytestmark = pytest.mark.usefixtures("unpainted")


@pytest.mark.usefixtures("unadvised")
def test_a_click_on_the_curve_is_a_trial_until_it_is_marked(results, qtbot, settle, answer):
    workspace = results.workspace
    header = results.header
    assert (header.standing.text(), header.mark_button.isVisible()) == ("Plan for approval", False)
    results.pick(1)
    settle(workspace)
    assert header.standing.text() == "Trial (run 1 is for approval)"
    press(qtbot, header.mark_button)
    assert (workspace.record_id, header.standing.text()) == (2, "Plan for approval")
    workspace.open_run(1)
    settle(workspace)
    answer(confirm=False)
    press(qtbot, header.mark_button)
    assert workspace.record_id == 2


@pytest.mark.usefixtures("unadvised")
def test_the_report_of_a_trial_is_saved_only_once_the_user_has_marked_it(results, qtbot, settle, answer):
    workspace = results.workspace
    results.pick(1)
    settle(workspace)
    asked = []
    workspace.action_requested.disconnect()
    workspace.action_requested.connect(asked.append)
    for agrees in (False, True):
        answer(confirm=agrees)
        press(qtbot, results.header.pdf_button)
    assert (asked, workspace.record_id, record.is_confirmed(workspace.project)) == (["save_pdf"], 2, True)


@pytest.mark.usefixtures("unadvised")
def test_a_changed_quantity_takes_its_reason_in_the_panel_or_when_it_is_kept(results, qtbot, settle, monkeypatch):
    panel = type_quantity(qtbot, results, "25").explanation
    qtbot.waitUntil(panel.reason.isVisible)
    qtbot.keyClicks(panel.reason, "Winter exercise")
    type_quantity(qtbot, results, "26", (2, 2))
    answers = iter([None, "Ordered by G4"])
    monkeypatch.setattr(dialogs, "ask_text", lambda *_arguments: next(answers))
    press(qtbot, results.changes.keep_button)
    settle(results.workspace)
    assert results.workspace.run.id == 1  # the question was cancelled
    press(qtbot, results.changes.keep_button)
    settle(results.workspace)
    kept = store.load_run(results.workspace.project, 2)
    assert {(e.item, e.site): e.reason for e in kept.overrides} == {SHELF: "Winter exercise", (2, 2): "Ordered by G4"}
    assert results.workspace.record_id == 1


def test_one_click_cures_the_dip(results, qtbot, settle):
    workspace = results.workspace
    workspace.verified = False
    advice = results.tabs.open("overview").advice
    assert "Most waited for: Part" in advice.text()
    (cure,) = advice.buttons
    assert cure.text().startswith("Hold 90% in every month: about ")
    press(qtbot, cure)
    settle(workspace)
    assert min(workspace.run.result.by_month) >= 0.9
    assert not advice.buttons
    assert workspace.record_id == 1


def test_a_refuted_figure_is_not_the_headline_nor_in_the_list_of_runs(window, settle):
    workspace = window.workspace
    consumables = one_site([{"mtbf_hours": 500.0}], systems=40)
    workspace.start_run("Storing", lambda _control: solved(consumables, Goal(0.9, curve=False), "oasis"))
    settle(workspace)
    page = window.page
    simulated = verifier_of(workspace).headline.simulated
    assert simulated < 0.85
    overview = page.tabs.open("overview")
    assert overview.tiles.tiles["availability"].value == simulated
    assert f"gives {percent(simulated)} availability in the simulation" in page.header.sentence.text()
    assert "less than calculated" in page.header.warning.text()
    assert overview.advice.buttons[0].text().startswith("Really reach 90%: about")
    assert page.tabs.open("runs").view.listing.rows[0][5:7] == [simulated, "the simulation"]


@pytest.mark.usefixtures("unadvised", "curveless")
def test_a_run_of_the_first_release_keeps_its_figures_and_offers_the_newer_method(window, qtbot, settle, tmp_path):
    project = Project.open(shutil.copyfile(FOLDER / "format-1.sparewell", tmp_path / "old.sparewell"))
    window.set_project(project)
    workspace = window.workspace
    old = next(entry for entry in store.list_runs(project) if entry.request.model == "time-phased" and entry.solved)
    workspace.open_run(old.id)
    header = window.show_page("results").header
    settle(workspace)
    assert (workspace.run.result.cost, workspace.run.result.availability) == (old.cost, old.availability)
    assert "newer, more accurate method" in header.outdated.text()
    press(qtbot, header.outdated.buttons[0])
    settle(workspace)
    assert workspace.run.request.goal.verified
    assert not header.outdated.isVisible()


@pytest.mark.usefixtures("unadvised")
def test_the_plan_comes_first_and_its_curve_is_then_stored_with_it(window, settle):
    workspace = window.workspace
    workspace.verified = False
    first = []
    workspace.calculate(runs.Request(goal=Goal(0.9)), then=first.append)
    overview = window.show_page("results").tabs.open("overview")
    settle(workspace)
    assert first[0].result.curve == ()
    stored = store.load_run(workspace.project)
    assert stored.result.cost == first[0].result.cost
    assert list(overview.curve.chart.series[0].x) == [point.cost for point in stored.result.curve] != []


def test_an_overloaded_shop_is_warned_of_and_its_bench_is_priced(window, qtbot, settle):
    part = {"mtbf_hours": 500.0, "mtd_O": 100.0, "shop": "ELEC", "bench_hours": 240.0}
    tables = with_rows(one_site([part], systems=40), shops=[{"site": "BASE", "code": "ELEC", "benches": 2}])
    workspace = window.workspace
    workspace.start_run("Storing", lambda _control: solved(tables, Goal(0.9, curve=False)))
    settle(workspace)
    assert "needs 3 benches to keep up" in window.page.header.warning.text()
    tab = window.page.tabs.open("shops")
    settle(workspace)
    assert "a bench pays if it costs less than" in tab.answer.text()
    qtbot.keyClicks(tab.price, "1000\r")
    assert tab.answer.text().endswith("Spares are the cheaper way.")


@pytest.fixture
def printed(monkeypatch):
    """The runs whose reports were asked for."""
    asked = []
    monkeypatch.setattr(saving, "save_order", lambda _workspace, _parent, order, _suffix: asked.append(order.run))
    return asked


@pytest.mark.usefixtures("unadvised")
@pytest.mark.parametrize("action", ["save_pdf", "save_xlsx"])
def test_the_toolbar_saves_the_quantities_that_are_on_show(window, results, qtbot, settle, answer, printed, action):
    answer(ask_text="Winter exercise")
    type_quantity(qtbot, results, "25")
    window.action[action].trigger()
    settle(window.workspace)
    assert [run.result.stock[SHELF] for run in printed] == [25]


@pytest.mark.usefixtures("unadvised")
def test_elsewhere_the_toolbar_asks_before_it_leaves_changed_quantities_out(window, results, qtbot, answer, printed):
    type_quantity(qtbot, results, "25")
    window.show_page("equipment")
    for agrees in (False, True):
        answer(confirm=agrees)
        window.action["save_pdf"].trigger()
        assert len(printed) == agrees


@pytest.mark.usefixtures("unadvised")
def test_a_budget_is_never_taken_for_one_in_another_currency(window, qtbot, settle, tables):
    workspace = window.workspace
    project = workspace.project
    workspace.start_run("Storing", lambda _control: solved(tables, Goal(budget=50_000.0, curve=False)))
    settle(workspace)
    window.set_project(project, "calculate")
    workspace = window.workspace
    workspace.open_run(1)
    form = window.page.goal_form
    assert form.budget.text() == "50,000"
    workspace.apply(changing_currency(project.tables, "KRW", "USD", 1 / 1400))
    assert (form.by_budget.isChecked(), form.budget.text(), workspace.request.goal.budget) == (True, "", None)

    results = window.show_page("results")
    settle(workspace)
    press(qtbot, results.header.outdated.buttons[0])
    settle(workspace)
    assert "was ₩50,000" in results.notice.text()
    assert len(store.list_runs(project)) == 1

    window.set_project(project, "calculate")
    assert window.page.goal_form.budget.text() == ""
