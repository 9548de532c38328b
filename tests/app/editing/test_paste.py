"""Pasting, without a window."""

import pytest

from app.editing.blocks import read_block
from app.editing.cells import set_column, why_unread
from app.editing.paste import Target, paste
from app.editing.trees import parents_from_lcns
from app.tables.rows import applied, with_cells
from app.tables.schema import table_of
from app.tables.unread import unread_of
from tests.app.editing.programme import column_of, values


def appended(tables, text, column="equipment", name="parts"):
    """The rows that a paste below the last row adds, and its notes."""
    table = table_of(name, tables)
    columns = table.columns[table.columns.index(table.by_name[column]) :]
    pasted = paste(tables, table, read_block(text), Target((), columns))
    return applied(tables, pasted.change.edits)[name][len(tables[name]) :], pasted.notes


def test_headings_give_their_units(tables):
    (row,), notes = appended(tables, "LCN\t단가(천원)\tLead Time (weeks)\nX\t1,250\t2\n")
    assert (row["unit_price"], row["lead_time_days"], notes) == (1_250_000, 14, ())


@pytest.mark.parametrize("heading", ["Unit price (USD)", "Lead time (fortnights)", "LCN"])
def test_a_column_that_cannot_be_placed_is_named_and_left_out(tables, heading):
    (row,), (note,) = appended(tables, f"LCN\tName\t{heading}\nX\tHose\t12\n")
    assert row == {"id": 6, "equipment": "TV", "lcn": "X", "name": "Hose"}
    assert heading in note


@pytest.mark.parametrize(
    ("name", "column", "text"), [("parts", "name", "Cage\nWeight\n"), ("deployments", "site", "UNIT\nUNIT\n")]
)
def test_data_that_sounds_like_a_heading_is_data(tables, name, column, text):
    rows, _notes = appended(tables, text, column, name)
    assert [row[column] for row in rows] == text.split()


def test_a_list_without_parents_gets_them_from_its_lcns(tables):
    rows, (note,) = appended(tables, "LCN\tName\nB01\tAerial\nB0102\tWhip\nD\tHatch\n")
    assert [row.get("parent_lcn") for row in rows] == ["B", "B01", None]
    assert "2 parts" in note


def test_parents_from_lcns_on_request(tables):
    flat = {**tables, "parts": tuple(with_cells(row, {"parent_lcn": None}) for row in tables["parts"])}
    after = applied(flat, parents_from_lcns(flat, flat["parts"]).edits)
    assert values(after, "parts", "parent_lcn") == values(tables, "parts", "parent_lcn")


def test_the_column_says_what_the_decimal_mark_is(tables):
    rows, _notes = appended(tables, "2.480,50\n1.250\n12,5\n", "unit_price")
    assert [row["unit_price"] for row in rows] == [2480.5, 1250, 12.5]


def test_a_figure_in_doubt_is_kept_as_text_also_when_its_row_changes(tables):
    rows, _notes = appended(tables, "980\n1.250\n", "unit_price")
    assert "unit_price" not in rows[1]
    assert "in doubt" in why_unread(rows[1], column_of(tables, "parts", "unit_price"))
    assert unread_of(with_cells(rows[1], {"name": "Hose"})) == {"unit_price": "1.250"}
    assert unread_of(with_cells(rows[1], {"unit_price": 1250.0})) == {}


@pytest.mark.parametrize(
    ("heading", "text", "currency"), [("단가(원)", "12", None), ("Unit price", "12", "USD"), ("단가(원)", "€12", "EUR")]
)
def test_a_price_pasted_over_one_in_dollars_is_in_the_currency_that_it_shows(tables, heading, text, currency):
    table = table_of("parts", tables)
    row = with_cells(tables["parts"][0], {"currency": "USD"})
    pasted = paste(tables, table, read_block(f"Name\t{heading}\nEngine\t{text}\n"), Target([row], table.columns))
    (edit,) = pasted.change.edits
    assert (edit.after["unit_price"], edit.after.get("currency")) == (12, currency)


def test_a_sum_with_no_currency_of_its_own_is_not_taken_in_a_foreign_one(tables):
    column = column_of(tables, "resources", "unit_price")
    rows, _notes = appended(tables, "$250\n₩300\n", "unit_price", "resources")
    assert [row.get("unit_price") for row in rows] == [None, 300]
    assert "the project's currency" in why_unread(rows[0], column)
    cost = column_of(tables, "parts", "repair_cost_D")
    (edit,) = set_column(tables, "parts", tables["parts"][:1], cost, "$40").edits
    assert unread_of(edit.after) == {"repair_cost_D": "$40"}
