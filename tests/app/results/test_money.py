"""The buy list, its subtotals, the budget years and what runs out, against figures counted by hand."""

import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from app import runs
from app.common.calendar import Calendar
from app.common.content import Field, month_field
from app.common.formatting import number, percent
from app.common.formulas import as_text
from app.models.items import fleet_price
from app.results import listings, order_dates, spending, usage
from app.results.buy_list import buy_list, subtotals, total_amount, total_line
from app.results.explain import explain_item
from app.results.json_keys import run_json
from app.results.listings import bought_by_site
from app.results.tiles import tiles
from solvers.fleet import Arrival
from solvers.plan import Goal, Options
from tests.app.results.helpers import column, given, with_rows
from tests.builders import generated, one_site

# Ten systems run 1,000 hours a year for three years.
FILTER = {"mtbf_hours": 10_000.0, "unit_price": 7.0, "replace_every_months": 12.0, "pack_size": 4}
SIGHT = {"mtbf_hours": 3_000.0, "unit_price": 10.25, "currency": "USD", "lead_time_days": 365.0}
PUMP = {"mtbf_hours": 1_000.0, "unit_price": 100.0, "lead_time_days": 45.0}


@pytest.fixture(scope="module")
def run():
    stock = [
        {"lcn": "P1", "site": "BASE", "quantity": 5},
        {"lcn": "P3", "site": "BASE", "quantity": 2},
        {"lcn": "P3", "site": "BASE", "quantity": 3, "month": 6.0},
    ]
    tables = with_rows(one_site([FILTER, SIGHT, PUMP]), stock=stock, currencies=[{"code": "USD", "rate": 1350.5}])
    return given(tables, [[4], [3], [10]], (Arrival(2, 0, 18.0, 7, bought=True),), start=(2028, 3))


def order_by(run):
    return order_dates.order_by(run, buy_list(run))


def by_budget_year(run):
    return spending.by_budget_year(run, spending.orders(run, buy_list(run)))


def test_each_line_has_its_scheduled_dated_and_foreign_figures(run):
    filters, sight, pump = buy_list(run)
    assert (filters.required, filters.scheduled, filters.on_hand, filters.to_buy) == (4, 30, 5, 32)  # 29, in fours
    assert (sight.currency, sight.own_amount, sight.amount) == ("USD", Decimal("30.75"), 41_528)  # 41,527.875
    assert (pump.required, pump.on_hand, pump.due_in, pump.later, pump.to_buy) == (10, 2, 3, 7, 15)
    assert run.result.cost == pytest.approx(224 + 41_527.875 + 1_500)
    listing = listings.buy_listing(run)
    assert column(listing, "Scheduled") == [30, 0, 0]
    assert column(listing, "Price in that") == [None, Decimal("10.25"), None]
    assert listing.total[-3] == 43_252


def test_each_currency_has_its_subtotal(run):
    listing = subtotals(run, buy_list(run))
    assert [row[:4] for row in listing.rows] == [["Domestic", "KRW", 2, 1_724], ["Foreign", "USD", 1, Decimal("30.75")]]
    assert column(listing, "Share") == pytest.approx([1_724 / 43_252, 41_528 / 43_252])
    assert total_line(run, buy_list(run)) == "Total: ₩43,252  ·  Domestic: ₩1,724  ·  Foreign: $30.75 = ₩41,528"


def test_a_plain_project_sees_none_of_this():
    plain = given(one_site([PUMP]), [[3]])
    assert subtotals(plain, buy_list(plain)) is None
    assert len(listings.buy_listing(plain).fields) == 9


def test_the_json_lists_scheduled_units_apart_from_the_stock(run):
    keys = run_json(run)
    assert keys["scheduled"] == [{"equipment": "E", "lcn": "P1", "quantity": 30}]
    assert [(row["quantity"], row.get("month")) for row in keys["stock"]] == [(4, None), (3, None), (10, None), (7, 18)]
    assert 0 < keys["hit_rate"]["by_money"] < 1


def test_stock_by_site_sets_scheduled_units_and_the_rest_of_packs_apart(run):
    listing = listings.by_site(run)
    assert [row[0] for row in listing.rows] == ["BASE", "Scheduled replacement", "Rest of packs"]
    assert column(listing, "To buy") == [4 + 3 + 15, 25, 3]
    assert sum(column(listing, "Cost")) == pytest.approx(run.result.cost)


def test_orders_fall_one_lead_time_before_they_are_needed(run):
    assert order_by(run) == [0, -12, -2]
    listing = by_budget_year(run)
    assert [row[:4] for row in listing.rows] == [["2027", 1, 3, 41_528], ["2028", 2, 40, 1_024], ["2029", 1, 7, 700]]
    from_march = replace(run, request=replace(run.request, calendar=Calendar((2028, 3), budget_month=3)))
    assert column(by_budget_year(from_march), "Units") == [3 + 8, 32, 7]


def test_an_item_of_a_later_equipment_is_ordered_later():
    tables = with_rows(one_site([PUMP]), deployments=[{"equipment": "E", "site": "BASE", "systems": 2, "month": 14.0}])
    assert order_by(given(tables, [[1]])) == [12]


@pytest.mark.parametrize("seed", range(4))
def test_years_sites_and_lines_add_up_to_the_same_coin(seed):
    rng = random.Random(seed)
    tables = generated(6, seed, uneven=True)
    parts = [
        {**row, "unit_price": rng.randint(1, 9999) / 1000, "pack_size": rng.choice([1, 5])} for row in tables["parts"]
    ]
    stock = [[rng.randint(0, 2) for _site in tables["sites"]] for _part in parts]
    dated = [
        Arrival(rng.randrange(6), rng.randrange(6), float(rng.randint(1, 35)), 1, bought=True) for _row in range(8)
    ]
    run = given({**tables, "parts": tuple(parts)}, stock, dated, currency="USD")
    lines = buy_list(run)
    for line in lines:
        own = [order for order in spending.orders(run, lines) if order.item == line.item]
        assert (sum(e.units for e in own), sum(e.amount for e in own)) == (line.to_buy, line.amount)
        assert 0 <= line.to_buy - bought_by_site(run)[line.item].sum() < run.fleet.items[line.item].pack_size
        assert line.later == sum(run.fleet.copies[each.site] for each in dated if each.item == line.item)
    assert by_budget_year(run).total[3] == total_amount(lines)
    assert float(total_amount(lines)) == pytest.approx(run.result.cost, abs=0.03)


def test_what_runs_out_is_listed_by_the_month_in_which_to_order(run):
    """Pumps go at 10 a year: the first 13 last into month 15, before 7 more come. Sights go at 3⅓, and 3 last 10.8."""
    listing = spending.running_out(run)
    assert column(listing, "LCN") == ["P2", "P3", "P1"]
    assert column(listing, "Runs out") == [10, 15, 36]
    assert column(listing, "Order again") == [-2, 13, 36]
    assert column(listing, "Units in all") == [3, 20, 34]
    assert column(listing, "Used up") == pytest.approx([10 / 3, 10, 1 + 10], rel=1e-3)
    assert column(listing, "Cost of a year")[1] == pytest.approx(1_000, rel=1e-3)
    assert listing.fields[-1].show(-2) == "2028-01"


def test_a_part_that_is_always_repaired_never_runs_out():
    assert spending.running_out(given(one_site([{**PUMP, "mtd_O": 100.0}]), [[1]])) is None


def test_why_this_quantity_names_what_the_item_uses(run):
    assert explain_item(run, 0).supply == [
        "Another 30 are used up by scheduled replacement, every 12 months.",
        "5 of those come from the stock on hand.",
        "It is bought in packs of 4.",
    ]
    assert "$10.25 at a rate of 1,350.5" in explain_item(run, 1).codes
    assert explain_item(run, 2).supply == [
        "3 are due in at BASE in 2028-09.",
        "The plan buys 7 more for BASE, to arrive in 2029-09.",
    ]


def test_an_equipment_that_is_not_fielded_needs_no_price():
    equipment = [{"code": "E", "hours_per_year": 1000.0, "unit_price": 50.0}, {"code": "F", "hours_per_year": 1.0}]
    assert fleet_price(given(with_rows(one_site([PUMP]), equipment=equipment), [[1]])) == 500
    assert fleet_price(given(one_site([PUMP]), [[1]])) is None


def test_halves_round_up_as_in_a_spreadsheet():
    assert [number(200.5, 0), number(2.675, 2), number(-0.004, 2), percent(0.1225)] == ["201", "2.68", "0.00", "12.3%"]
    assert Field("", "integer").show(Decimal("2.5")) == "3"
    assert [month_field(calendar).show(12) for calendar in (Calendar(), Calendar((2028, 3)))] == ["12", "2029-03"]


def test_text_that_a_spreadsheet_would_run_stays_text():
    assert [as_text(text) for text in ("=1", " \t@A", "-x", "A=1")] == ["'=1", "' \t@A", "'-x", "A=1"]


def test_an_item_with_scheduled_units_alone_is_on_the_buy_list():
    (line,) = buy_list(given(one_site([FILTER]), [[0]]))
    assert (line.required, line.to_buy) == (0, 32)


def test_quantities_are_counted_over_every_copy_of_a_site():
    """One at each of 2 general-support sites and of 12 battalions, and later one more for each battalion."""
    part = {
        "equipment": "E",
        "lcn": "P",
        "smr": "PAOZZ",
        "mtbf_hours": 5_000.0,
        "unit_price": 1.0,
        "lead_time_days": 9.0,
    }
    run = given(generated(1, parts=[part]), [[0, 1, 0, 1]], (Arrival(0, 3, 2.0, 1, bought=True),))
    assert buy_list(run)[0].required == 14
    assert column(listings.by_site(run), "Units in all") == [0, 2, 0, 12]
    assert column(spending.running_out(run), "Runs out") == [10]  # 26 units, at 2.56 a month
    without_totals = replace(
        run, result=replace(run.result, removals=None, condemned=None)
    )  # as release 1.0.0 stored it
    assert usage.removals(without_totals) == pytest.approx([192 * 2_400 / 5_000], rel=1e-3)
    assert usage.condemned(without_totals) == pytest.approx(usage.removals(without_totals))


def test_the_rest_of_a_pack_is_paid_with_the_first_order():
    run = given(one_site([{**PUMP, "pack_size": 10}]), [[3]], (Arrival(0, 0, 18.0, 2, bought=True),))
    assert [order.units for order in spending.orders(run, buy_list(run))] == [8, 2]


@pytest.mark.parametrize("days", [45.0, 61.0, 122.0, 365.0])
def test_a_later_buy_is_ordered_in_the_month_of_its_review(days):
    request = runs.Request(goal=Goal(budget=500, from_month=12))
    later = runs.solve(runs.snapshot_for(one_site([{**PUMP, "lead_time_days": days}]), request), request)
    assert order_by(later) == [12]


def test_a_line_that_is_bought_only_for_later_is_ordered_for_then():
    assert order_by(given(one_site([PUMP]), [[0]], (Arrival(0, 0, 18.0, 2, bought=True),))) == [16]


@pytest.mark.parametrize(
    ("today", "late"), [(date(2027, 3, 31), []), (date(2027, 4, 1), [None, 1, None]), (date(2028, 2, 1), [None, 11, 1])]
)
def test_an_order_date_that_has_passed_is_flagged_and_changes_no_figure(run, monkeypatch, today, late):
    before = run_json(run)
    monkeypatch.setattr(order_dates, "today", lambda: today)
    listing = listings.buy_listing(run)
    if late:
        assert column(listing, "Months overdue") == late
        assert f"has passed: {sum(map(bool, late))} (the earliest was 2027-03)" in listings.buy_note(run)
    else:
        assert listing.fields[-1].label == "Order by"
        assert "has passed" not in listings.buy_note(run)
    assert run_json(run) == before
    undated = replace(run, request=replace(run.request, calendar=Calendar()))
    assert "has passed" not in listings.buy_note(undated)


def test_unused_value_is_money_even_where_weight_is_saved():
    tables = one_site([{**PUMP, "weight_kg": 3.0}])
    request = runs.Request(options=Options(feedback=False, resource="weight"))
    by_weight = runs.evaluate(runs.snapshot_for(tables, request), request, np.array([[35]]))
    assert usage.hit_rate(by_weight).unused_value == usage.hit_rate(given(tables, [[35]])).unused_value > 500


def test_the_figures_of_two_buys_say_what_they_leave_out(run):
    goal = Goal(budget=run.result.cost + 500, first_share=0.8)
    first = replace(run, request=replace(run.request, goal=goal))
    assert tiles(first)[0].note == "first buy; ₩500 kept back"
    assert listings.buy_listing(first).title == "Buy list (First buy)"
    assert "Another ₩500 is kept back" in listings.buy_note(first)
