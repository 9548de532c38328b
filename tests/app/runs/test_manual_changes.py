"""Changing, locking, explaining and repeating a plan, without the window."""

from dataclasses import replace

import numpy as np
import pytest

from app import runs
from app.common.problems import InputError
from app.results import listings, summary
from app.results.explain import explain_item
from app.results.usage import removals
from app.runs import derived, manual_changes, store
from app.runs.estimator import Estimator
from app.runs.manual_changes import ChangedPlan
from app.tables.rows import Edit, applied
from solvers.control import Control
from solvers.fleet import Arrival
from solvers.plan import Goal, Options
from tests.app.gui.conftest import solved
from tests.app.results.helpers import given
from tests.builders import generated, one_site


def test_a_change_locks_its_quantity_and_leaves_the_run_alone(run):
    before = run.result.stock.copy()
    draft = ChangedPlan.of(run).with_quantities({(1, 3): int(before[1, 3]) + 2})
    assert draft.locks == ((1, 3, before[1, 3] + 2),)
    assert np.array_equal(run.result.stock, before)
    assert not draft.restored([(1, 3)]).touched


def test_stock_on_hand_is_a_floor(run):
    with pytest.raises(InputError, match="A000001 has 2 on hand at DEPOT"):
        ChangedPlan.of(run).with_quantities({(0, 0): 1})


def test_a_total_outside_the_limits_is_named():
    run = solved(one_site([{"mtbf_hours": 9000.0, "min_stock": 2, "max_stock": 9}]), Goal(0.5))
    beyond = [ChangedPlan.of(run).with_quantities({(0, 0): count}).beyond_limits() for count in (1, 2, 9, 10)]
    assert beyond == [["P1"], [], [], ["P1"]]


def test_the_rest_is_optimised_around_the_locks(run):
    wanted = int(run.result.stock[1, 3]) + 3
    again = derived.optimised(ChangedPlan.of(run).with_quantities({(1, 3): wanted}), Goal(0.9), Control())
    assert again.result.stock[1, 3] == wanted
    assert again.result.availability >= 0.9
    assert ChangedPlan.of(again).locked == {(1, 3)}


def test_one_more_and_one_fewer_agree_with_full_evaluations(run):
    item, site = np.argwhere(run.result.stock > run.snapshot.fleet.on_hand)[0]
    for step, change in zip(Estimator(run).steps((item, site), Control()), (1, -1), strict=True):
        stock = run.result.stock.copy()
        stock[item, site] += change
        other = runs.evaluate(run.snapshot, run.request, stock).result
        assert step.cost == pytest.approx(other.cost - run.result.cost)
        assert step.availability == pytest.approx(other.availability - run.result.availability, rel=0.15)


def test_a_step_that_was_explained_is_not_worked_out_again(run):
    estimator, stock, stopped = Estimator(run), run.result.stock.copy(), Control()
    more, _fewer = estimator.steps((1, 3), Control())
    stock[1, 3] += 1
    stopped.cancel()  # any new work would raise
    assert estimator.availability(stock, stopped) == pytest.approx(run.result.availability + more.availability)
    stock[1, 3] += 1
    assert estimator.availability(stock, Control()) == Estimator(run).availability(stock, Control())


def test_one_more_of_a_packed_item_costs_a_whole_pack():
    run = solved(one_site([{"mtbf_hours": 900.0, "unit_price": 3.0, "pack_size": 10}]))
    more, fewer = Estimator(run).steps((0, 0), Control())
    assert (more.cost, fewer.cost) == (30, 0)


def test_expected_demand_is_the_rate_times_the_hours():
    tables = generated(1, parts=[{**generated(1)["parts"][0], "smr": "PAOHH", "failures_per_million_hours": 100.0}])
    request = runs.Request("time-phased", Goal(0.9), Options(feedback=False))
    run = runs.solve(runs.snapshot_for(tables, request), request)
    assert removals(run)[0] == pytest.approx(192 * 800 * 3 * 100e-6, rel=1e-3)
    assert explain_item(run, 0).repairs == ["95% are repaired at GS.", "5% are condemned."]


def test_a_draft_comes_back_from_the_project_file(project, run):
    stored = store.save_run(project, run)
    draft = ChangedPlan.of(stored).with_quantities({(2, 1): 40}).with_locks([(3, 0)], locked=True)
    manual_changes.save_draft(project, draft)
    assert project.file.read_settings()["drafts"] == project.setting("drafts")
    assert manual_changes.load_draft(project, stored) == draft


@pytest.mark.parametrize("optimise", [True, False])
def test_a_repeat_finds_its_parts_again_after_rows_have_moved(tables, run, optimise):
    draft = ChangedPlan.of(run).with_quantities({(2, 1): 7})
    kept = derived.optimised(draft, Goal(0.9), Control()) if optimise else derived.evaluated(draft, Control())
    again = derived.repeated(kept, Control(), {**tables, "parts": tables["parts"][::-1]})
    lcn = run.snapshot.item_row(2)["lcn"]
    assert again.result.stock[again.snapshot.stock_reader.cell({"lcn": lcn, "site": "GS"})] == 7
    assert [again.snapshot.item_row(lock[0])["lcn"] for lock in again.request.goal.locks] == [lcn]


def test_a_repeat_says_so_when_a_locked_part_has_gone():
    tables = one_site([{"mtbf_hours": 900.0}, {"mtbf_hours": 800.0}])
    run = solved(tables, Goal(0.5, locks=((1, 0, 90),)))
    with pytest.raises(InputError, match="P2 at BASE"):
        derived.repeated(run, Control(), applied(tables, [Edit("parts", tables["parts"][1], None)]))


def test_every_listing_adds_up_to_the_cost_also_with_packs_and_stock_on_hand(tables):
    run = solved({**tables, "parts": tuple({**row, "pack_size": 5} for row in tables["parts"])})
    stock = run.result.stock.copy()
    stock[1, 0] += 1
    run = runs.evaluate(run.snapshot, run.request, stock)
    for listing in (listings.by_item(run), listings.by_site(run), listings.by_echelon(run), listings.buy_listing(run)):
        assert {len(row) for row in (*listing.rows, listing.total)} == {len(listing.fields)}
        assert float(sum(row[-2] for row in listing.rows)) == pytest.approx(run.result.cost)
        assert float(listing.total[-2]) == pytest.approx(run.result.cost)


def test_the_sentence_names_the_worst_month_and_the_gap_is_rounded_up(run):
    result = replace(
        run.result, cost=1.24e9, availability=0.901, by_month=(None, 0.95, 0.78, 0.8), lower_bound=1.2399e9
    )
    shown = replace(run, result=result)
    assert summary.sentence(shown) == (
        "₩1.24 billion gives 90.1% availability over 36 months. Lowest: month 2 at 78.0%."
    )
    assert summary.bound_sentence(shown) == "The cost is at most 0.01% above the best possible."
    assert summary.bound_sentence(replace(run, result=replace(result, lower_bound=None))) == ""


def test_scheduled_units_do_not_count_against_the_maximum_stock():
    run = given(one_site([{"mtbf_hours": 9000.0, "max_stock": 9, "replace_every_months": 12.0}]), [[1]])
    assert [ChangedPlan.of(run).with_quantities({(0, 0): count}).beyond_limits() for count in (9, 10)] == [[], ["P1"]]


def test_a_given_plan_is_raised_to_the_stock_on_hand(tables, run):
    assert given(tables, run.result.stock * 0).result.stock[0, 0] == 2


def test_dated_rows_stay_with_a_plan_that_is_changed_or_repeated():
    tables = one_site([{"mtbf_hours": 900.0}, {"mtbf_hours": 800.0, "unit_price": 10.0}])
    run = given(tables, [[5], [5]], (Arrival(1, 0, 12.0, 20, bought=True),))
    draft = ChangedPlan.of(run).with_quantities({(0, 0): 6})
    assert derived.evaluated(draft, Control()).result.cost == 6 + 250
    again = derived.repeated(run, Control(), {**tables, "parts": tables["parts"][::-1]})
    assert (again.result.cost, again.result.availability) == (255, pytest.approx(run.result.availability))
    with pytest.raises(InputError, match="rows for later months"):
        derived.optimised(draft, Goal(0.5), Control())


def test_two_lines_that_come_to_share_an_nsn_pool_their_quantities():
    tables = one_site([{"mtbf_hours": 900.0}, {"mtbf_hours": 800.0}])
    shared = {**tables, "parts": tuple({**row, "nsn": "2530-37-100-0001"} for row in tables["parts"])}
    assert derived.repeated(given(tables, [[5], [7]]), Control(), shared).result.stock.tolist() == [[12]]
