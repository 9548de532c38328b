"""Logs of demand, counts of stock, and deployments with dates."""

import datetime
import random
from collections import Counter

import pytest

from app.common.calendar import month_text
from app.importing.mapping.months import read_date
from tests.app.importing.office_lists import FOLDER

LOG = "LCN,Date,Qty\nA03,2024-01-03,1\nA03,2024-03-09,2\nA05,2024-02-09,3\n"
SUMS = {("A03", 0): 1, ("A03", 2): 2, ("A05", 1): 3}
FIELDED = {"calendar": {"start": "2023-11", "budget_month": 1}}


@pytest.fixture
def base(importer):
    importer.take(FOLDER / "base")
    return importer


@pytest.mark.parametrize(
    "date",
    [
        *("2024-03-15", "2024/3/15", "2024.03.15.", "2024. 3. 15", "20240315", "202403", "2024-03", "03/2024"),
        *("2024년 3월 15일 (금)", "24년 3월", "'24.3.15", "15-Mar-24", "15MAR2024", "March 15th, 2024", "Mar-24"),
        *("Fri, 15 Mar 2024", "2024-03-15T23:59:59+09:00", "2024-03-15 오후 3:00:00", "15/3/2024 9:05 PM", "45366"),
        *(
            "45366.75",
            "24075",
            "2024-W11",
            "2024년 11주",
            "20240315093000",
            datetime.datetime(2024, 3, 31, 23),
            45366.0,
        ),
    ],
)
def test_spellings_of_a_date(date):
    period = read_date(date, numbers=True)
    assert (month_text(period.month), period.span) == ("2024-03", 1)


@pytest.mark.parametrize(
    ("text", "first", "span"),
    [
        *((text, "2024-01", 12) for text in ("2024", "2024년", "FY24", "24년도")),
        *((text, "2024-07", 3) for text in ("2024Q3", "Q3 2024", "3Q24", "2024년 3분기", "2024 3/4분기")),
        ("2020-W53", "2020-12", 1),
        ("2025-W01", "2025-01", 1),
        ("Dec-69", "2069-12", 1),
        ("Jan-70", "1970-01", 1),
        ("45382", "2024-03", 1),
        ("45383", "2024-04", 1),
        ("24060", "2024-02", 1),
        ("24061", "2024-03", 1),
    ],
)
def test_periods_and_their_edges(text, first, span):
    period = read_date(text, numbers=True)
    assert (month_text(period.month), period.span) == (first, span)


@pytest.mark.parametrize("text", ["2024-13", "2024-02-30", "Pump", "23400", "12", "99999", "2024-W60"])
def test_what_is_no_date(text):
    assert read_date(text, numbers=True) is None


@pytest.mark.parametrize(
    ("dates", "months"),
    [
        ("13/1/2024 2/3/2024", [0, 2]),
        ("1/13/2024 2/3/2024", [0, 1]),
        ("1/1/2024 2/2/2024", [0, 1]),
        ("240131 240301", [0, 2]),
        ("202401 202403", [0, 2]),
        ("99.01.15 99.03.02", [0, 2]),
    ],
)
def test_the_dates_show_their_order(base, dates, months):
    text = "LCN,Date,Qty\n" + "".join(f"A03,{date},1\n" for date in dates.split())
    assert [month for _lcn, month in base.demand(text, answers={"dates": "year-first"})] == months


def test_an_order_in_doubt_is_asked(base):
    text = "LCN,Date,Qty\nA03,03/01/2024,1\nA03,04/01/2024,2\n"
    assert sorted(base.question(text)) == ["--dates day-first", "--dates month-first"]
    assert base.demand(text, answers={"dates": "day-first"}) == {("A03", 0): 3}
    assert base.question("LCN,Date,Qty\nA03,24.01.15,1\nA03,24.02.03,2\n")[0] == "--dates year-first"
    assert "row 3" in base.refusal("LCN,Date,Qty\nA03,13/1/2024,1\nA03,1/13/2024,1\nA03,14/1/2024,1\n")


def test_a_month_stored_as_a_number_has_lost_its_zero(base):
    rows = [["LCN", "Month", "Qty"], ["A03", 2024.09, 1], ["A03", 2024.1, 2]]
    assert base.demand(base.workbook(rows)) == {("A03", 0): 1, ("A03", 1): 2}
    assert "“2024.1”" in base.refusal(base.workbook([rows[0], rows[2]]))


@pytest.mark.parametrize(
    "text",
    [
        "Work order,Opened,NSN,Description,Unit cost,Qty used\nW1,2024-01-03,2530375010006,Wheel,9,2\n",
        "불출일자,부대,품번,품명,불출수량\n2024.01.03,North,p3,보기륜,2\n",
        "Failure date,Part No\n2024-01-03,P-3\n2024-01-09,P-3\n",
        "Wann,LCN,Qty\n2024-01-03,A03,1\n2024-01-03,A03,1\n",
        "Year,Month,LCN,Qty\n2024,Jan,A03,2\n",
        "LCN,Date,Qty issued,Qty returned\nA03,2024-01-03,5,1\nA03,2024-01-04,,2\n",
        "LCN,일자,구분,수량\nA03,2024-01-03,불출,3\nA03,2024-01-04,반납,1\nA03,2024-01-05,입고,50\n",
        "LCN,Date,Qty\nA03,2024-01-03,3\nA03,2024-01-04,(1)\nTotal,,2\n",
    ],
)
def test_logs_of_many_forms_leave_the_part_list_alone(base, text):
    before = base.tables["parts"]
    assert base.demand(text) == {("A03", 0): 2}
    assert base.tables["parts"] == before
    assert not base.tables["stock"]


def test_weeks_quarters_and_years_as_columns(base):
    weeks = "LCN,2024-01-22,2024-01-29,2024-02-05,2024-02-12\nA03,1,2,4,8\n"
    assert base.demand(weeks) == {("A03", 0): 3, ("A03", 1): 12}
    counted = "LCN," + ",".join(f"W{week}" for week in range(1, 15)) + "\nA03" + ",1" * 14
    assert list(base.demand(counted, replace=True).values()) == [4, 5, 4, 1]
    rows = base.take("LCN,2023 Q4,2024 Q1,2024 Q2,2024\nA03,1,0,3,3\nA05,0,0,0,0\n", "history", replace=True)
    assert [(row["month"], row["months"], row["quantity"]) for row in rows] == [(0, 3, 1), (6, 3, 3), (0, 3, 0)]
    rows = base.take("LCN,Year,Qty\nA03,2022,5\nA03,2023,6\nA03,2023,1\n", "history", replace=True)
    assert [(row["month"], row["months"], row["quantity"]) for row in rows] == [(0, 12, 5), (12, 12, 7)]
    assert base.demand("LCN,연도,분기,수량\nA03,2023,4,5\nA03,2024,2,6\n", replace=True) == {
        ("A03", 0): 5,
        ("A03", 6): 6,
    }


def test_yearly_columns_of_a_part_list_are_demand_only_if_it_says_so(importer):
    text = "LCN,Name,Price,2022,2023\nA,Pump,5,1,2\n"
    assert importer.demand(text) == {}
    assert "yearly columns" in importer.warnings
    assert importer.demand(text, own={"mapping": {"2022": "demand"}}) == {("A", 0): 1, ("A", 12): 2}


def test_a_return_comes_off_the_months_before(base):
    text = "LCN,Month,Qty\nA03,2024-01,5\nA03,2024-02,1\nA03,2024-03,-3\nA03,2024-04,2\nA05,2024-01,-1\n"
    assert list(base.demand(text).values()) == [3, 0, 0, 2, 0]
    assert "“A05” exceed its earlier issues in this list by 1" in base.warnings


def test_a_ledger_writes_issues_with_a_minus(base):
    text = "LCN,Date,Qty\nA03,2024-01-03,-4\nA03,2024-01-04,1\n"
    assert base.question(text)[0] == "--negatives issues"
    assert base.demand(text, answers={"negatives": "issues"}) == {("A03", 0): 3}


def test_the_same_log_twice_changes_nothing_and_the_next_follows(base):
    assert base.demand(LOG) == SUMS
    base.take(LOG)
    assert base.preview.summary() == ["Nothing changes: the project holds all of this already."]
    assert base.demand(LOG + "A05,2024-05-01,7\n") == SUMS | {("A05", 4): 7}


def test_a_stored_month_changes_only_once_asked(base):
    base.take(LOG)
    later = "LCN,Date,Qty\nA03,2024-02-01,5\nA03,2024-03-01,4\n"
    assert base.question(later) == ["--overlap replace", "--overlap add"]
    assert "has 2 of “A03” for 2024-03, and this list has 4" in base.refusal(later)
    assert base.demand(later, answers={"overlap": "add"}) == SUMS | {("A03", 1): 5, ("A03", 2): 6}
    around = "LCN,Date,Qty\nA03,2024-02-01,5\nA03,2024-04-01,1\n"
    assert "has 6 of “A03” for 2024-03, and this list has 0" in base.refusal(around)
    wanted = {("A03", 0): 1, ("A03", 1): 5, ("A03", 3): 1, ("A05", 1): 3}
    assert base.demand(around, answers={"overlap": "replace"}) == wanted


def test_the_stored_table_is_merged_by_key_as_ever(base):
    base.take(LOG)
    assert base.demand("lcn,month,quantity\nA03,0,9\nA03,3,1\n") == SUMS | {("A03", 0): 9, ("A03", 3): 1}


def test_months_meet_a_stored_year(base):
    base.take("LCN,2023,2024\nA03,20,30\n")
    assert "cannot be joined" in base.refusal(LOG, answers={"overlap": "replace"})
    assert base.demand(LOG, answers={"overlap": "add"}) == {("A03", 0): 20, ("A03", 12): 33, ("A05", 13): 3}
    whole = "LCN,Date,Qty\nA03,2024-01-03,1\nA03,2024-12-09,2\n"
    wanted = {("A03", 0): 20, ("A03", 12): 1, ("A03", 23): 2, ("A05", 13): 3}
    assert base.demand(whole, answers={"overlap": "replace"}) == wanted
    assert "cannot be joined" in base.refusal("LCN,Year,Qty\nA03,2024,4\n", answers={"overlap": "add"})
    assert "Keep one" in base.refusal("LCN,Date,Qty\nA03,2025,9\nA03,2025-12,1\n")


def test_a_log_counts_from_first_fielding(base):
    base.settings |= FIELDED
    early = LOG + "A03,2023-10-31,8\n"
    assert base.question(early) == ["--earlier leave-out", "--earlier keep"]
    assert base.demand(early, answers={"earlier": "leave-out"}) == {(lcn, m + 2): q for (lcn, m), q in SUMS.items()}
    assert [(each.kind, each.names) for each in base.preview.left_out] == [("earlier", ("5",))]
    kept = base.demand(early, answers={"earlier": "keep"})
    assert kept == {("A03", 0): 8, **{(lcn, m + 3): q for (lcn, m), q in SUMS.items()}}
    assert month_text(base.settings["history_start"]) == "2023-10"
    assert base.demand("LCN,Date,Qty\nA05,2024-06-01,1\n")["A05", 8] == 1


def test_a_log_with_no_known_part_is_refused(base):
    assert "No row names a part" in base.refusal("NSN,Date,Qty\n1005-00-589-1271,2024-01-03,1\n")
    assert "“Quantity” is blank" in base.refusal("LCN,Date,Qty\nA03,2024-01-03,\nA03,2024-01-04,1\n")
    assert "span more than" in base.refusal("LCN,Date,Qty\nA03,1970-01-03,1\nA03,2024-01-04,1\n")


@pytest.mark.parametrize(
    ("text", "proposed"),
    [
        ("LCN,Name,Date,Qty\nA03,Road wheel,2024-01-03,1\n", "--table history"),
        ("LCN,Name,Price,SMR,Date,Qty\nA03,Road wheel,5,PAOZZ,2024-01-03,1\n", "--table history"),
        ("LCN,Work order,Qty\nA03,W1,1\n", "--table history"),
        ("LCN,Created,Qty\nA03,2024-01-03,1\n", "--table history"),
        ("LCN,Name,Price,Site,Qty\nA03,Road wheel,5,North,1\n", "--table stock"),
        ("LCN,Site,Date,Qty\nA03,North,2024-01-31,1\nA05,North,2024-01-31,1\n", "--table stock"),
        ("LCN,Site,Month,Qty\nA03,North,6,1\n", "--table stock"),
        ("LCN,Date,Closed,Qty\nA03,2024-01-31,2024-02-02,1\n", '--map "closed="'),
        ("LCN,Jahr,Month,Qty\nA03,2024,1,1\n", '--map "jahr=year"'),
        ("LCN,Date,Qty issued,Qty requested\nA03,2024-01-31,1,2\n", '--map "qtyrequested="'),
        ("LCN,Date,Menge qty\nA03,2024-01-31,4\n", '--map "mengeqty=quantity"'),
        ("LCN,Date,Status,Qty\nA03,2024-01-31,Returned,1\nA03,2024-01-31,Open,1\n", '--map "status=movement"'),
    ],
)
def test_doubt_stops_and_asks(base, text, proposed):
    assert base.question(text)[0] == proposed


@pytest.mark.parametrize(
    "text",
    [
        "LCN,Name,Price,Date,Qty\nA03,Road wheel,5,2024-01-03,12\n",
        "LCN,Name,Issue date\nA03,Road wheel,2024-01-03\n",
        "LCN,Qty,Updated\nA03,12,2024-01-03\n",
        "LCN,MTBF,Date,Qty\nA03,500,2024-01-03,12\n",
    ],
)
def test_a_part_list_with_dates_is_still_a_part_list(importer, text):
    assert importer.column(text, "lcn") == ["A03"]
    assert not importer.tables["history"]


def test_lists_that_change_parts_on_purpose_ask_nothing(base):
    assert base.column("LCN,Qty\nA03,14\n", "quantity") == [14, 4]
    assert base.column("NSN,Price,Date\n2530-37-501-0006,70,2024-01-03\n", "unit_price") == [70, None]
    assert base.column("LCN,Site,Date,On hand\nA03,North,2024-01-31,7\n", "quantity", table="stock") == [7]


def test_stock_by_serial_number_and_by_lot(base):
    serials = "NSN,Site,S/N\n" + "".join(f"6140-37-501-0009,North,{serial}\n" for serial in "ABCA")
    assert base.column(serials, "quantity", table="stock") == [3]
    assert "counted once" in base.warnings
    lots = "LCN,Site,Lot,Qty\nA05,North,7,2\nA05,North,8,2\nA05,North,9,1\n"
    assert base.question(lots) == ["--repeats add", "--repeats once"]
    assert base.column(lots, "quantity", table="stock", answers={"repeats": "add"}) == [5]
    assert base.column("LCN,Site,Qty\nA05,North,2\nA05,North,2\n", "quantity", table="stock") == [2]


def test_stock_that_is_due_in(base):
    text = "LCN,Site,Qty,Due date\nA05,North,2,2024-01-20\nA05,North,3,2023-01-20\n"
    assert "no first fielding date" in base.refusal(text)
    base.settings |= FIELDED
    assert [(row["month"], row["quantity"]) for row in base.take(text, "stock")] == [(2, 2), (0, 3)]


def test_deployments_count_from_the_projects_date(base):
    base.settings |= FIELDED

    def deployed(text):
        return [(row["month"], row["systems"]) for row in base.take(text, "deployments", replace=True)]

    assert deployed("Site,Delivery date,Qty\nNorth,2024-01-05,2\nNorth,2024-01-25,3\n") == [(2, 5)]
    assert deployed("Site,Year,Systems\nNorth,2023,1\nNorth,2025,2\n") == [(0, 1), (24, 2)]
    assert deployed("Site,Year,Month,Systems\nNorth,1,1,1\nNorth,2,3,2\n") == [(0, 1), (14, 2)]
    assert base.settings["calendar"] == FIELDED["calendar"]
    assert "before first fielding" in base.refusal("Site,Month,Systems\nNorth,2023-10,1\n")
    assert "Check the year" in base.refusal("Site,Month,Systems\nNorth,2099-10,1\n")
    assert base.question("Site,Wann,Systems\nNorth,2024-10-01,1\n")[0] == '--map "wann=month"'


@pytest.mark.parametrize("seed", range(6))
def test_any_log_gives_the_sums_of_its_rows(base, seed):
    rng = random.Random(seed)
    form = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y %H:%M", "%d-%b-%y", "%Y%m%d", "%Y.%m.%d."][seed]
    days = [
        datetime.datetime(2022, 1, 28),
        *(datetime.datetime(2022, 1, 1) + datetime.timedelta(rng.random() * 900) for _ in range(80)),
    ]
    rows = [(rng.choice(["A03", "A05", "Z9"]) if at else "A03", day, rng.randint(1, 9)) for at, day in enumerate(days)]
    wanted = Counter()
    for lcn, day, quantity in rows:
        if lcn != "Z9":
            wanted[lcn, 12 * (day.year - 2022) + day.month - 1] += quantity
    assert base.demand("LCN,Date,Qty\n" + "".join(f"{lcn},{day:{form}},{n}\n" for lcn, day, n in rows)) == wanted
    assert base.preview.unknown_rows == sum(lcn == "Z9" for lcn, _day, _quantity in rows)


def test_a_log_covers_all_of_its_last_year(base):
    base.take("LCN,Date,Qty\nA03,2024-01-03,1\nA03,2024-12-09,2\n")
    assert base.demand("LCN,Year,Qty\nA03,2024,9\n", answers={"overlap": "replace"}) == {("A03", 0): 9}


def test_a_row_in_the_month_of_first_fielding_is_not_too_early(base):
    base.settings |= FIELDED
    text = "LCN,Date,Qty\nA03,2023-10-31,8\nA03,2023-11-01,2\n"
    assert base.demand(text, answers={"earlier": "leave-out"}) == {("A03", 0): 2}


def test_the_earliest_deployment_sets_first_fielding(base):
    assert base.column("Site,Date,Systems\nNorth,2028-03,1\nSouth,2027-10,2\n", "month", table="deployments") == [5, 0]


@pytest.mark.parametrize(
    "text",
    ["LCN,Week,Qty\nA03,1,1\nA03,30,2\n", "LCN,분기,수량\nA03,1,1\nA03,2,1\n", "Site,Quarter,Systems\nNorth,3,6\n"],
)
def test_the_number_of_a_week_or_a_quarter_is_no_month(base, text):
    assert "a week or a quarter with no year" in base.refusal(text)


def test_a_week_that_the_user_maps_is_read_within_its_year(base):
    own = {"mapping": {"주차": "month"}}
    assert base.demand("LCN,연도,주차,수량\nA03,2024,2,1\nA03,2024,3,1\nA03,2024,10,5\n", own=own) == {
        ("A03", 0): 2,
        ("A03", 2): 5,
    }


def counted(first, *quantities, letter="M", lcn="A03"):
    headings = ",".join(f"{letter}{first + at}" for at in range(len(quantities)))
    return f"LCN,{headings}\n{lcn},{','.join(map(str, quantities))}\n"


def by_month(demand):
    return {month: quantity for (_lcn, month), quantity in demand.items()}


@pytest.mark.parametrize("first", [0, 1])
def test_columns_counted_from_the_start_replace_the_first_months_and_say_so(base, first):
    base.demand(counted(1, 1, 2, 3))
    assert not base.warnings
    assert by_month(base.demand(counted(first, 7, 8, 9))) == {0: 7, 1: 8, 2: 9}
    assert "“A03” in month 0 goes from 1 to 7" in base.warnings


def test_late_columns_start_an_empty_history_and_are_not_counted_twice(base):
    for _again in range(2):
        assert by_month(base.demand(counted(13, 7, 8, 9))) == {0: 7, 1: 8, 2: 9}
    base.demand(counted(13, 1, 2, 3), replace=True)
    assert "“M13” is taken as month 0" in base.warnings


def test_year_two_follows_year_one(base):
    base.demand(counted(1, *range(1, 13)))
    both = {month: month + 1 for month in range(24)}
    assert by_month(base.demand(counted(13, *range(13, 25)))) == both
    assert "“M13” is taken to follow the stored history, as month 12" in base.warnings
    assert by_month(base.demand(counted(13, *range(13, 25)))) == both


def test_named_months_and_weeks_follow_too(base):
    base.demand("LCN,Jan,Feb,Mar\nA03,1,2,3\n")
    assert list(base.demand("LCN,4월,5월,6월\nA03,4,5,6\n").values()) == [1, 2, 3, 4, 5, 6]
    assert list(base.demand(counted(27, 2, 2, 3, letter="W")).values()) == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("chosen", "wanted"),
    [
        ("follow", {0: 1, 1: 2, 2: 3, 3: 7, 4: 8, 5: 9}),
        ("numbered", {0: 1, 1: 2, 2: 3, 12: 7, 13: 8, 14: 9}),
        ("restart", {0: 7, 1: 8, 2: 9}),
    ],
)
def test_late_columns_that_do_not_fit_the_stored_months_are_asked_about(base, chosen, wanted):
    base.demand(counted(1, 1, 2, 3))
    late = counted(13, 7, 8, 9)
    assert base.question(late) == ["--undated follow", "--undated numbered", "--undated restart"]
    assert by_month(base.demand(late, answers={"undated": chosen})) == wanted
    assert by_month(base.demand(late)) == wanted


@pytest.mark.parametrize("late", [counted(4, 7, 8, 9, lcn="A05"), counted(4, 1, 2, 3)])
def test_columns_of_other_parts_or_with_the_stored_figures_may_be_the_same_months(base, late):
    base.demand(counted(4, 1, 2, 3))
    assert base.question(late) == ["--undated follow", "--undated restart"]
