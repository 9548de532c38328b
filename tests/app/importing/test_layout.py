"""Headings, units, number conventions, and the rows that are no records."""

import datetime
import unicodedata

import openpyxl
import pytest


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("Lead Time (months)", "12", "lead_time_days", 365),
        ("lead_time_weeks", "2", "lead_time_days", 14),
        ("Lead time in years", "2", "lead_time_days", 730),
        ("조달기간(개월)", "6", "lead_time_days", 182.5),
        ("PRDLDTHA", "12", "lead_time_days", 365),
        ("단가(천원)", "1.5", "unit_price", 1500),
        ("단가 [단위: 백만원]", "2", "unit_price", 2e6),
        ("Price ($000)", "2", "unit_price", 2000),
        ("Unit price USD", "2", "unit_price", 2),
        ("Weight, lb", "100", "weight_kg", 45.359237),
        ("고장률(회/백만시간)", "83", "failures_per_million_hours", 83),
        ("Failure rate (per hour)", "0.000083", "failures_per_million_hours", 83),
        ("MTBF (years)", "1", "mtbf_hours", 8760),
        ("품명 (Item Name)", "펌프", "name", "펌프"),
        ("근원정비복구성부호", "PAOFF", "smr", "PAOFF"),
        ("단위당구성수량", "4", "quantity", 4),
        ("FRTDFFHG", "100", "rtd_F", 100),
        ("MTD Depot (%)", "70", "mtd_D", 70),
        ("RTD_o", "100", "rtd_O", 100),
        ("필수도", "3", "criticality", 0),
        ("필수도", "0.25", "criticality", 0.25),
        ("ESSCODHG", "7", "criticality", 0.5),
        ("Criticality %", "50", "criticality", 0.5),
    ],
)
def test_headings(importer, heading, cell, name, value):
    assert importer.column(f"LSACONXB\t{heading}\nA\t{cell}\n", name) == [value]


def test_an_unknown_unit_stops_until_it_is_chosen(importer):
    text = "lcn,MTBF (Tage)\nA,5000\n"
    assert "“Tage”" in importer.refusal(text)
    assert importer.column(text, "mtbf_hours", own={"units": {"MTBF (Tage)": "days"}}) == [120_000]


def test_two_columns_with_one_heading_stop_until_one_is_left_out(importer):
    text = "lcn,Price,Price\nA,1,2\n"
    assert "column B" in importer.refusal(text)
    assert importer.column(text, "unit_price", own={"mapping": {1: ""}}) == [2]


def test_mapping_and_one_value_for_all_rows(importer):
    text = "Pos,Wait (weeks),Colour\nA,2,red\n"
    own = {"mapping": {"Pos": "lcn", "Wait (weeks)": "lead_time_days"}, "constants": {"smr": "PAOZZ"}}
    assert importer.take(text, own=own) == [{"equipment": "E1", "lcn": "A", "lead_time_days": 14, "smr": "PAOZZ"}]
    assert "not used: Colour" in importer.warnings
    assert "“Cost”" in importer.refusal("lcn\nA\n", own={"mapping": {"Cost": "unit_price"}})
    assert "“prize”" in importer.refusal("lcn,x\nA,1\n", own={"mapping": {"x": "prize"}})
    assert "No heading is recognised" in importer.refusal(text)


def test_titles_merged_headings_totals_and_footers(importer):
    rows = [
        ["Part list"],
        ["(단위: 천원)"],
        ["장비", "LCN", "단가", "Lead time", "RTD", None, "MTD", None],
        [None, None, None, "weeks", "O", "F", "F", "D"],
        ["K2", "A", 2, 1, 100, 0, 20, 80],
        [None, "B", 3, 2, 0, 100, 0, 90],
        [],
        [None, "합 계", 5],
        ["Printed on Monday", None, None, "Page 1"],
    ]
    first, second = importer.take(importer.workbook(rows, merged=["A1:H1", "A3:A4", "E3:F3", "G3:H3", "A5:A6"]))
    shares = {"rtd_O": 100, "rtd_F": 0, "mtd_F": 20, "mtd_D": 80}
    assert first == {"equipment": "K2", "lcn": "A", "unit_price": 2000, "lead_time_days": 7, **shares}
    assert (second["equipment"], second["mtd_D"]) == ("K2", 90)
    assert "row 8" in importer.warnings


@pytest.mark.parametrize("last", ["Total,,3", ",,3", "name,nsn,quantity", "※ prices of May", "Page 1 of 1,,"])
def test_rows_that_are_no_parts(importer, last):
    assert importer.column(f"name,nsn,quantity\nPump,,1\nSeal,,2\n{last}\n", "name") == ["Pump", "Seal"]


@pytest.mark.parametrize(("second", "weights"), [(",-,-,g", [2]), (",-,-,-", [2000]), ("Z,-,-,-", [None, 2000])])
def test_a_row_of_units_with_dashes(importer, second, weights):
    assert importer.column(f"lcn,mtbf,price,weight\n{second}\nA,1,1,2000\n", "weight_kg") == weights


def test_a_total_with_a_remark_is_no_part(importer):
    assert importer.column("lcn,name,quantity\nA,Pump,1\nTotal,all of them,1\n", "lcn") == ["A"]


def test_vague_headings_are_not_guessed(importer):
    assert "--table" in importer.refusal("code,name\nTV1,Tank\n")
    assert "“%”" in importer.refusal("lcn,Failure rate (%)\nA,5\n")


def test_parts_that_look_like_totals_or_headings_are_kept(importer):
    assert importer.column("lcn,name\nA,Name\nB,Total\nSUM1,\nC,\n", "lcn") == ["A", "B", "SUM1", "C"]


@pytest.mark.parametrize(
    ("rows", "prices"),
    [
        ("A;1.250;0,5\nB;2.480,50 €;1", [1250, 2480.5]),
        ("A;1,250;0,5\nB;3;1", [1.25, 3]),
        ("A;1,250;0.5\nB;3;1", [1250, 3]),
        ('A,"1,250",1\nB,3,1', [1250, 3]),
        ("A,1.234,1\nB,3,1", [1.234, 3]),
    ],
)
def test_the_decimal_mark_is_decided_by_column_and_sheet(importer, rows, prices):
    headings = "lcn;unit_price;weight_kg".replace(";", rows[1])
    assert importer.column(f"{headings}\n{rows}\n", "unit_price") == prices


@pytest.mark.parametrize("text", ["lcn;unit_price\nA;1.250\nB;3\n", "lcn\tunit_price\nA\t1.250\nB\t980\n"])
def test_a_decimal_mark_in_doubt_stops_until_it_is_chosen(importer, text):
    assert "row 2, column B (unit_price): “1.250”" in importer.refusal(text)
    assert importer.column(text, "unit_price", decimal=",")[0] == 1250
    assert importer.column(text, "unit_price", decimal=".")[0] == 1.25


def test_a_slip_does_not_turn_thousands_into_decimals(importer):
    assert "“1,25”" in importer.refusal('lcn,unit_price\nA,"1,250"\nB,"1,25"\nC,"3,400"\n')


@pytest.mark.parametrize(
    ("rows", "washouts"),
    [
        ("A,1,0.85,0.15\nB,1,,0.07", [15, 7]),
        ("A,100,85,15\nB,100,99.5,0.5\nC,100,,0.5", [15, 0.5, 0.5]),
        ("A,100,0.85,0.15\nB,100,0,1", [15, 100]),
        ("A,100%,85%,15%\nB,100%,,0.5%", [15, 0.5]),
        ("A,100,,1", [1]),
    ],
)
def test_shares(importer, rows, washouts):
    assert importer.column(f"lcn,rtd_O,mtd_D,washout\n{rows}\n", "washout") == washouts


def test_shares_in_doubt_stop_until_chosen(importer):
    text = "lcn,washout\nA,0.05\n"
    assert "row 2, column B (washout): “0.05”" in importer.refusal(text)
    assert importer.column(text, "washout", shares="fraction") == [5]
    assert importer.column(text, "washout", shares="percent") == [0.05]


def test_a_price_shown_in_thousands_is_not_multiplied_twice(importer):
    path = importer.workbook([["lcn", "단가(천원)"], ["A", 1_250_000]], {"B2": "#,##0,"})
    assert importer.column(path, "unit_price") == [1_250_000]


def test_currency(importer):
    assert "“€5”" in importer.refusal("code,hours_per_year,price\nA,1,$4\nB,1,€5\n")
    importer.take("lcn,Price (£)\nA,4\n")
    assert importer.settings["currency"] == "GBP"
    assert "USD" in importer.refusal("code,hours_per_year,price\nB,1,$4\n")
    assert importer.column("lcn,price\nB,$4\n", "unit_price", currency="GBP") == [4, 4]


def test_a_scale_in_the_heading_is_no_currency(importer):
    assert importer.column("lcn,Price (thousands)\nA,$4\n", "unit_price") == [4000]
    assert importer.settings["currency"] == "USD"


def test_words_for_a_blank_must_be_named(importer):
    assert "“N/A”" in importer.refusal("lcn,price\nA,N/A\n")
    assert importer.column("lcn,price\nA,N/A\n", "unit_price", blanks=("n/a",)) == [None]


def test_class_and_niin(importer):
    text = "재고번호,군급분류,품명\n375017476,5340,가\n8094058,5310,나\n37A133677,5305,다\n94058,5310,라\n"
    assert importer.column(text, "nsn") == [
        "5340-37-501-7476",
        "5310-00-809-4058",
        "5305-37-A13-3677",
        "5310-00-009-4058",
    ]
    assert importer.warnings.count("leading zeros") == 1
    assert importer.column("lcn,nsn\nA,8094058\nB,12345\n", "nsn")[4:] == ["00-809-4058", "12345"]


def test_lsar_washout_and_essentiality(importer):
    (row,) = importer.take("LSACONXB,DMTDDDHG,CBDMTDHG,CADMTDHG,ESSCODHG\nA,90,4,6,7\n", degraded=0.25)
    assert (row["mtd_D"], row["washout"], row["criticality"]) == (90, 10, 0.25)
    assert "“2”" in importer.refusal("lcn,essentiality\nA,2\n")


@pytest.mark.parametrize(
    "months",
    [
        ["NOV99", "DEC99", "JAN00"],
        ["2023년 11월", "2023년 12월", "2024년 1월"],
        [datetime.date(2023, 11, 1), datetime.date(2023, 12, 1), datetime.date(2024, 1, 1)],
        ["M1", "M2", "M3"],
    ],
)
def test_monthly_columns_become_history(importer, months):
    path = importer.workbook([["lcn", *months], ["A", 0, 3, None], ["B", 0, 0, 0]])
    history = [(row["lcn"], row["month"], row["quantity"]) for row in importer.take(path, "history")]
    assert history == [("A", 0, 0), ("A", 1, 3), ("A", 2, 0), ("B", 0, 0)]
    importer.take(path)
    assert not importer.preview.change.edits


def test_later_months_follow_the_stored_history(importer):
    importer.take("lcn,2023-11,2023-12\nA,1,2\n")
    assert [row["month"] for row in importer.take("lcn,month,quantity\nA,2024-02,5\n", "history")] == [0, 1, 3]
    assert "2023-11" in importer.refusal("lcn,2020-01,2020-02\nA,1,2\n")


def test_the_sheet_is_found_and_a_tie_is_not_guessed(importer):
    book = openpyxl.Workbook()
    book.active.append(["A cover page"])
    for name in ("2023", "2024"):
        page = book.create_sheet(name)
        page.append(["LCN", "Price"])
        page.append(["A", int(name)])
        book.save(importer.folder / f"{name}.xlsx")
    assert importer.column(importer.folder / "2023.xlsx", "unit_price") == [2023]
    assert "--sheet" in importer.refusal(importer.folder / "2024.xlsx")
    assert importer.column(importer.folder / "2024.xlsx", "unit_price", sheets=("2024",)) == [2024]


def test_the_table_is_told_from_the_headings(importer):
    assert importer.take("부대코드,정비계단,상위부대\nBN,depot,\n", "sites") == [{"code": "BN", "echelon": "D"}]
    assert importer.take("site,systems\nBN,18\n", "deployments") == [{"equipment": "E1", "site": "BN", "systems": 18}]
    assert importer.take("lcn,site,quantity\nA,BN,2\n", "stock") == [{"lcn": "A", "site": "BN", "quantity": 2}]


@pytest.mark.parametrize("heading", ["도면부품번호", "Drawing Part Number"])
def test_a_heading_that_nearly_matches_is_explained(importer, heading):
    text = f"LCN,{heading},Maker\nA,0450,x\n"
    assert importer.column(text, "part_number") == [None]
    assert f"“{heading}” is not quite the heading of “Part number”" in importer.warnings
    shown, name = importer.warnings.split('--map "')[1].split('"')[0].split("=")
    assert importer.column(text, "part_number", own={"mapping": {shown: name}}) == ["0450"]


def test_shares_wait_for_their_own_echelons(importer):
    assert importer.take("lcn,rtd_BASE,mtd_DEPOT\nA,100,90\n")[0]["mtd_DEPOT"] == 90
    assert importer.take("lcn,rtd_unit,mtd_depot\nB,100,90\n")[1]["mtd_D"] == 90


def test_a_total_and_a_note_in_decomposed_hangul_are_no_parts(importer):
    as_on_a_mac = unicodedata.normalize("NFD", "품명,단가\n펌프,10\n호스,20\n합계,35\n이하 여백,\n")
    assert importer.column(as_on_a_mac, "name") == ["펌프", "호스"]
