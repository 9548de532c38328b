"""No paper or list of one of two buys can be taken for the whole purchase."""

from dataclasses import replace

import pytest

from app import runs
from app.analyses import analysis_named
from app.analyses.declaration import Job
from app.common.problems import InputError
from app.reports import Order, changes, render
from app.reports.build import build
from app.results.listings import buy_note
from app.results.two_buys import owed_units
from app.runs import derived, store
from app.runs.manual_changes import ChangedPlan
from app.tables.defaults import new_tables
from app.two_buys import wording
from solvers.control import Control
from solvers.plan import CurvePoint, Goal
from tests.app.reports import readers
from tests.app.reports.samples import edited
from tests.builders import one_site

pytestmark = pytest.mark.usefixtures("no_pictures")

PARTS = [{"mtbf_hours": 1000.0, "lead_time_days": 180.0}, {"mtbf_hours": 1e9, "lead_time_days": 90.0, "unit_price": 7}]


def solved(goal, **tables):
    request = runs.Request(goal=goal)
    return runs.solve(runs.snapshot_for(new_tables(**{**one_site(PARTS), **tables}), request), request)


@pytest.fixture(scope="module")
def first():
    return solved(Goal(budget=20, first_share=0.8, review_month=12))


@pytest.fixture(scope="module")
def second():
    """Two units of P2, which the plan neither holds nor buys, are owed."""
    run = solved(Goal(budget=5, from_month=12), stock=[{"lcn": "P1", "site": "BASE", "quantity": 4}])
    review = {"owed": [[1, 2]], "owed_cost": 14.0}
    return replace(run, result=replace(run.result, details={"review": review}))


@pytest.mark.parametrize("kind", ["plan", "issue"])
def test_every_page_and_line_names_its_buy(first, second, kind):
    for run, name in ((first, "First buy"), (second, "Second buy")):
        order = Order(run, kind=kind)
        assert all(f"({name})" in page for page in readers.pdf_pages(render(order, "pdf")))
        assert {line["Buy"] for line in readers.csv_lines(render(order, "csv"))} == {name}


def test_a_single_buy_has_no_such_mark():
    order = Order(solved(Goal(budget=20)))
    assert build(order, Control()).title == "Concurrent spare parts plan"
    assert "Buy" not in readers.csv_lines(render(order, "csv"))[0]


def test_the_first_buy_list_says_what_is_kept_back(first):
    assert build(Order(first), Control()).cover.decision == "First buy: Buy 1 item for ₩16."
    sheet = readers.workbook(render(Order(first), "xlsx"))["Buy list"]
    assert sheet["A2"].value == "This is only the first of two buys. Another ₩4 is kept back for the second."


def test_what_leaves_out_the_owed_units_says_so(second):
    assert "leaves out ₩14" in build(Order(second), Control()).cover.alerts[0]
    assert "leaves out ₩14" in buy_note(second)
    lines = readers.csv_lines(render(Order(second), "csv"))
    assert [(line["To buy"], line["Owed, to buy as well"]) for line in lines] == [("5", "0"), ("0", "2")]


def test_a_second_buy_that_is_changed_or_repeated_still_owes_them(second):
    changed = derived.evaluated(ChangedPlan.of(second).with_quantities({(0, 0): 6}), Control())
    assert wording.purchases(changed, wording.figures_of(changed)) == {0: 7, 1: 2}
    again = derived.repeated(second, Control(), second.snapshot.tables)
    assert wording.purchases(again, wording.figures_of(again)) == {0: 5, 1: 2}
    with pytest.raises(InputError, match="Make the review again"):
        derived.repeated(second, Control(), edited(second.snapshot.tables, mtbf_hours=lambda _at: 500.0))


def test_the_second_buy_is_no_saving_on_the_first(first, second):
    order = Order(second, kind="change", earlier=first)
    assert build(order, Control()).cover.decision.startswith("These are different purchases")
    assert readers.csv_lines(render(order, "csv"))[0]["Buy"] == "First buy → Second buy"
    packed = store.pack_run(second)
    job = Job(first, {"runs": [2]}, {}, records={2: {**packed.record, "id": 2, "content": packed.inputs}})
    with pytest.raises(InputError, match="different months"):
        analysis_named("runs").compute(job, Control())


def test_a_cut_in_a_first_buy_is_of_that_buy(first):
    (cut,) = analysis_named("budget").compute(Job(first, {"cuts": [25]}, {}), Control(threads=1))["points"]
    assert cut["cost"] == 12


def test_a_cut_in_a_second_buy_lists_what_is_still_bought(second):
    (line,) = analysis_named("budget").compute(Job(second, {"cuts": [40]}, {}), Control(threads=1))["lines"]
    assert (line["now"], line["then"]) == (5, [3])


def test_two_second_buys_differ_in_their_allocation(second):
    larger = solved(Goal(budget=8, from_month=12), stock=[{"lcn": "P1", "site": "BASE", "quantity": 4}])
    (row,) = changes.shelf_rows(second, larger, changes.matched(second, larger))
    assert row[-3:] == [9, 12, 3]


def test_a_second_buy_of_owed_units_alone_still_owes_them_once_optimised_or_picked(second):
    run = solved(Goal(budget=0, from_month=12), stock=[{"lcn": "P1", "site": "BASE", "quantity": 4}])
    curve = (CurvePoint(0.0, run.result.availability, run.result.stock),)
    run = replace(run, result=replace(run.result, details=second.result.details, curve=curve))
    optimised = derived.optimised(ChangedPlan.of(run), run.request.goal, Control())
    for each in (optimised, derived.picked(run, 0, Control())):
        assert owed_units(each) == {1: 2}
