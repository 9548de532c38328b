"""The plan's paper, as the officer who signs it reads it."""

import json
import re
from dataclasses import replace
from datetime import timedelta

import pytest

from app import assumptions, runs, simulation
from app.cli.main import main
from app.common.calendar import Calendar
from app.common.problems import InputError
from app.projects.project import Project
from app.reports import Order, order_for, render
from app.reports.build import build
from app.reports.evidence import with_evidence
from app.reports.output import make_paper
from app.reports.settings import ReportSettings
from app.runs import record, store
from app.runs.run import Override
from app.tables.typical import TypicalCell
from solvers.control import Control
from solvers.plan import Goal, ShopResult
from tests.app.reports import readers
from tests.app.reports.samples import edited, made_up_run, real_programme
from tests.builders import generated

pytestmark = pytest.mark.usefixtures("no_pictures")


def pages_of(order):
    return readers.pdf_pages(render(order, "pdf"))


@pytest.fixture(scope="module")
def refuted():
    """Consumables that are sized for half of the period run out, which the calculation does not see."""
    tables = edited(generated(8, flat=True), mtd_O=lambda at: None, mtd_F=lambda at: None, mtd_H=lambda at: None)
    tables = edited(tables, mtd_D=lambda at: None, washout=lambda at: 100.0)
    request = runs.Request("oasis", Goal(0.95))
    run = replace(runs.solve(runs.snapshot_for(tables, request), request), id=1)
    order = with_evidence(Order(run), Control())
    assert (order.headline.verdict, order.headline.meets_targets) == ("lower", False)
    return order


def test_a_paper_that_is_made_before_the_curve_has_come_has_it_too():
    request = runs.Request(goal=Goal(0.95))
    snapshot = runs.snapshot_for(generated(4, flat=True), request)
    whole = runs.solve(snapshot, request)
    early = replace(whole, result=replace(whole.result, curve=()))
    chart = build(with_evidence(Order(early), Control()), Control()).cover.chart
    assert chart.title == "Availability against cost"
    assert list(chart.series[0].x) == [point.cost for point in whole.result.curve]


def test_a_refuted_figure_never_leads(refuted):
    cover = build(refuted, Control()).cover
    simulated = refuted.verification.result["availability"]
    calculated = refuted.run.result.availability
    (figure,) = (each for each in cover.figures if "(Ao)" in each.field.label)
    assert (figure.value, figure.alarming) == (simulated, True)
    assert f"{calculated:.1%}" in figure.note
    assert cover.alerts == ["This plan does not meet what was asked for."]
    assert cover.points[0].text.index(f"{simulated:.1%}") < cover.points[0].text.index(f"{calculated:.1%}")
    assert list(cover.chart.series[0].y) == refuted.verification.result["by_month"]


def test_the_causes_of_a_refuted_plan_are_those_of_the_simulation(refuted):
    titles = [listing.title for section in build(refuted, Control()).body for listing in section.finding.listings]
    assert "Parts that caused the downtime" in titles
    assert "Parts that cause the dip" not in titles


def test_an_overloaded_shop_is_on_the_cover_and_in_the_body():
    run = made_up_run(generated(4))
    shop = ShopResult("GS", "HYD", 3, 1.25, 14.5, (1.25,) * 36, (14.5,) * 36)
    cover, *rest = pages_of(Order(replace(run, result=replace(run.result, shops=(shop,)))))
    assert "Overloaded repair shops: 1." in cover
    assert "GS HYD 3 125% 14.5" in " ".join(rest)


def test_a_refuted_figure_never_leads_a_change_report(refuted):
    other = made_up_run(refuted.run.snapshot.tables, number=2)
    order = Order(other, kind="change", earlier=refuted.run, earlier_verification=refuted.verification)
    assert f"from {refuted.headline.simulated:.2%} to" in build(order, Control()).cover.decision


def test_the_korean_cover_is_itemised_and_the_paper_uses_staff_terms(refuted):
    pages = pages_of(replace(refuted, settings=ReportSettings(language="ko")))
    assert "충족하지 못함" in pages[0]
    assert not re.search("니다|십시오", pages[0])
    assert all(word in " ".join(pages) for word in ("품명", "재고번호", "부대", "소요산정", "산출근거"))
    assert not re.findall("거점|명칭|지문|개월 차|곳 각각", " ".join(pages))


def test_a_run_that_cannot_be_simulated_says_why(refuted, monkeypatch):
    def refuse(*_arguments):
        raise InputError("Too many systems.")

    monkeypatch.setattr(simulation, "quick_verification", refuse)
    first = readers.pdf_pages(make_paper(Order(refuted.run), "pdf").content)[0]
    assert "has not been verified by simulation. Too many systems." in first


def test_the_contents_give_each_page_and_name_what_is_left_out(refuted):
    order = replace(refuted, settings=ReportSettings(annexes=("grounds", "buy-list", "simulation")))
    pages = pages_of(order)
    at = next(at for at, page in enumerate(pages) if "Contents" in page)
    headings = [section.heading for section in build(order, Control()).contents]
    numbers = re.search(rf"((?:\d+ ){{{len(headings)}}})Concurrent", pages[at])[1].split()
    assert all(heading in pages[int(number) - 1] for heading, number in zip(headings, numbers, strict=True))
    assert [each for each in headings if "Annex" in each][:3] == [
        "Annex 1. Buy list",
        "Annex 2. Grounds for each quantity",
        "Annex 3. Verification by simulation",
    ]
    assert "Not attached: Allocation by site" in pages[at]
    assert at <= 6


def test_the_body_does_not_grow_with_the_list():
    report = build(Order(made_up_run(generated(200))), Control())
    assert max(len(listing.rows) for section in report.body for listing in section.finding.listings) <= 12


def test_a_workbook_keeps_its_buy_list_when_no_annex_is_chosen():
    order = Order(made_up_run(generated(4)), ReportSettings(annexes=()))
    assert "Buy list" in readers.workbook(render(order, "xlsx")).sheetnames
    assert "Unit price" not in " ".join(pages_of(order))


def test_a_long_narrow_list_runs_in_two_columns_and_loses_no_line():
    run = made_up_run(generated(150, flat=True))
    pages = [page for page in pages_of(Order(run, ReportSettings(annexes=("allocation",)))) if "(each of" in page]
    held = [
        row["lcn"] for row, units in zip(run.snapshot.tables["parts"], run.result.stock, strict=True) if units.any()
    ]
    assert re.findall(r"A\d{6}", " ".join(pages)) == held
    assert len(pages) <= 3


def test_dates_prices_reasons_and_support_are_printed():
    tables = edited(real_programme(), "sites", lateral_days=lambda at: 2.0 if at == 3 else None)
    tables = edited(tables, quantity=lambda at: 3, needed=lambda at: 2 if at == 4 else None)
    run = made_up_run(tables)
    run = replace(run, request=replace(run.request, calendar=Calendar((2027, 3))))
    run = replace(run, overrides=(Override(1, 0, 9, 2, "Lot size of the maker"),))
    pages = pages_of(Order(run, ReportSettings(price_year="2026", vat="excluded")))
    for text in ("2026 prices, VAT excluded, 1 USD = 1,350.5 KRW", "Domestic", "Quantities set by hand: 1", "2030-02"):
        assert text in pages[0]
    assert "BN (2 days)" in pages[1]
    assert "(2 of 3)" in pages[1]
    assert "Lot size of the maker" in " ".join(pages)
    assert "2026-11" in next(page for page in pages if "Foreign price" in page)  # 100 days before March 2027
    assert "Price year not stated, VAT not stated" in pages_of(Order(run))[0]
    with pytest.raises(InputError, match="converted from USD"):
        render(Order(run, ReportSettings(currency="usd")), "pdf")


def test_new_csv_columns_stand_after_all_the_old():
    run = made_up_run(real_programme())
    run = replace(run, request=replace(run.request, calendar=Calendar((2027, 3))))
    lines = readers.csv_lines(render(Order(run, ReportSettings(top_marking="M"), trial=True), "csv"))
    old = list(readers.csv_lines(render(Order(made_up_run(generated(3)), ReportSettings(top_marking="M")), "csv"))[0])
    assert list(lines[0])[: len(old)] == old
    assert (lines[0]["Currency"], lines[0]["Price in that currency"], lines[0]["Status"]) == ("USD", "123.45", "Trial")
    assert (lines[1]["Order by month"], lines[1]["Order by date"]) == ("-4", "2026-11")
    assert (int(lines[2]["Scheduled"]), lines[3]["Due in"]) == (run.fleet.items[2].scheduled, "2")


def test_issue_lists_hand_out_the_scheduled_units_too():
    run = made_up_run(real_programme())
    lines = readers.csv_lines(render(Order(run, kind="issue"), "csv"))
    scheduled = sum(int(line["Scheduled, all sites together"]) for line in lines)
    issued = sum(int(line["To issue"]) * int(line["Number of sites"]) for line in lines)
    assert scheduled == run.fleet.items[2].scheduled > 0
    rest = run.fleet.bought(run.result.stock).sum() - issued - scheduled
    assert 0 <= rest < 7
    assert (f"on no list: {rest}." in pages_of(Order(run, kind="issue"))[0]) == (rest > 0)


@pytest.mark.parametrize(("suffix", "warned"), [("pdf", True), ("xlsx", False), ("hwpx", False), ("csv", False)])
def test_a_character_that_the_font_lacks_is_named(suffix, warned):
    names = ["Łódź 밸브", "Pump ปั๊ม"]
    order = Order(made_up_run(edited(generated(2, flat=True), name=names.__getitem__, min_stock=lambda at: 1)))
    texts = [warning.text for warning in make_paper(order, suffix, quick=True).warnings]
    assert len(texts) == warned
    assert all("ป (U+0E1B)" in text and "Pump" in text and "Ł" not in text for text in texts)


def test_the_command_simulates_and_weighs_a_run_that_lacks_that(path):
    out = path.with_name("a.pdf")
    for flags, done in (([], True), (["--quick"], False)):
        assert main(["report", str(path), "--out", str(out), *flags]) == 0
        cover, second, *_rest = readers.pdf_pages(out.read_bytes())
        assert ("simulated; calculated 90.4%" in cover) == done
        assert ("has not been verified" in cover) != done
        assert ("Nothing is resupplied for 36 months" in second) == done


def test_the_command_prints_the_plan_for_approval_and_marks_any_other(path, capsys):
    out = path.with_name("a.pdf")
    command = ["report", str(path), "--out", str(out), "--quick", "--json"]
    for confirmed, flags, number, trial in (
        (False, [], 2, False),
        (True, [], 1, False),
        (True, ["--run", "2"], 2, True),
    ):
        with Project.open(path) as project:
            record.mark(project, 1, confirmed=confirmed)
        assert main([*command, *flags]) == 0
        printed = capsys.readouterr()
        assert json.loads(printed.out)["run"] == number
        assert ("add --run 2" in printed.err) == (number == 1)
        assert {"[TRIAL]" in page for page in readers.pdf_pages(out.read_bytes())} == {trial}


def test_only_files_imported_before_the_run_are_its_sources(path):
    with Project.open(path) as project:
        run = store.load_run(project, 1)
        times = {"first.xlsx": run.created, "later.xlsx": run.created + timedelta(seconds=1)}
        imports = [{"name": name, "path": name, "date": f"{at:%Y-%m-%dT%H:%M:%S}"} for name, at in times.items()]
        project.set_setting("imports", imports)
        second = pages_of(order_for(project, run))[1]
    assert "first.xlsx" in second
    assert "later.xlsx" not in second


def test_a_report_never_replaces_its_project_and_keeps_a_copy_of_its_source(path, capsys):
    source = path.with_name("list.xlsx")
    source.write_bytes(b"the only copy")
    entry = {"name": source.name, "path": str(source), "date": "2020-01-01T00:00:00", "files": [str(source)]}
    with Project.open(path) as project:
        project.set_setting("imports", [entry])
    assert main(["report", str(path), "--out", str(source), "--quick"]) == 0
    assert "original is kept" in capsys.readouterr().err
    assert [copy.read_bytes() for copy in path.parent.glob("list (*")] == [b"the only copy"]
    disguised = path.rename(path.with_name("project.pdf"))
    before = disguised.read_bytes()
    assert main(["report", str(disguised), "--out", str(disguised), "--quick"]) == 2
    assert disguised.read_bytes() == before


def test_parts_that_caused_no_visible_downtime_are_not_listed(refuted):
    first, *rest = refuted.verification.result["downtime"]
    slight = [{**each, "systems_waiting": 1e-6} for each in rest]
    study = replace(refuted.verification, result={**refuted.verification.result, "downtime": [first, *slight]})
    report = build(replace(refuted, verification=study, settings=ReportSettings(annexes=("simulation",))), Control())
    assert slight
    assert [row[0] for row in report.annexes[0].finding.listings[0].rows] == [first["lcn"]]


def test_the_cover_warns_of_a_stand_in_price():
    run = made_up_run(generated(4))
    part = run.snapshot.tables["parts"][0]
    stand_in = TypicalCell("parts", "unit_price", part["id"], part["unit_price"])

    def alerts(*marks):
        weighed = assumptions.weigh(run, assumptions.Origins(marks))
        return build(Order(run, weighed=weighed), Control()).cover.alerts

    assert alerts(stand_in) == [*alerts(), "Check before anything is ordered: Unit price."]


def test_orders_that_are_overdue_are_on_the_cover_and_in_the_buy_list():
    run = made_up_run(
        edited(generated(3, flat=True), lead_time_days=lambda at: (60.0, 120.0, 365.0)[at], min_stock=lambda at: 1)
    )
    order = Order(replace(run, request=replace(run.request, calendar=Calendar((2027, 3)))))  # it is 2026-12
    (point,) = (point for point in build(order, Control()).cover.points if point.label == "Order dates")
    assert point.alarming
    assert point.text.startswith("Items whose order date has passed: 2 (the earliest was 2026-03).")
    lines, _total = readers.sheet_lines(readers.workbook(render(order, "xlsx"))["Buy list"])
    assert [(line["Order by"], line["Months overdue"]) for line in lines] == [
        ("2027-01", None),
        ("2026-11", 1),
        ("2026-03", 9),
    ]
    assert "Order dates" not in [point.label for point in build(Order(run), Control()).cover.points]


def test_whoever_saves_a_relabelled_report_is_told_that_nothing_was_converted():
    run = made_up_run(generated(2))
    (warning,) = make_paper(Order(run, ReportSettings(currency="usd")), "csv").warnings
    assert warning.text.startswith("The amounts were calculated in KRW. The report only labels them USD")
    assert make_paper(Order(run, ReportSettings(currency="krw")), "csv").warnings == []
