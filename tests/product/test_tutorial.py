"""The tutorial's own answers and part list, taken through the guided set-up, give the results that it tells of."""

import pytest

from app import assumptions, runs, setup, simulation
from app.common.i18n import speaking
from app.help.manual import DOCS
from app.setup import Answer, Draft
from app.tables.defaults import new_tables
from app.tables.rows import adding
from app.tables.schema import PARTS
from app.tables.values import parse_value

PART_COLUMNS = ("lcn", "parent_lcn", "nsn", "name", "smr", "quantity", "unit_price", "lead_time_days", "mtbf_hours")


def table_rows(text, width):
    rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line.startswith("| "))
    return [row for row in rows if len(row) == width][1:]


def answer_as_told(draft, told):
    """Each answer that is used is taken out of `told`."""
    position = setup.begin(draft)
    while position.step:
        answers = position.step.offered()
        for question in position.step.questions:
            if question.label in told:
                answers[question.key] = Answer(question.read(told.pop(question.label), position.draft.calendar))
        position = setup.advance(position, answers)
    return position.draft


def follow(text):
    told = {label: typed for _step, label, typed in table_rows(text, 3)}
    draft = answer_as_told(Draft(new_tables()), told)
    assert told == {}, "the set-up has no such questions"
    parts = [
        {"equipment": "E1"}
        | {name: parse_value(PARTS.by_name[name], cell) for name, cell in zip(PART_COLUMNS, row, strict=True)}
        for row in table_rows(text, len(PART_COLUMNS))
    ]
    draft = draft.edited(adding(draft.tables, "parts", parts))
    assert setup.begin(draft).name == "goal"
    return answer_as_told(draft, {})


@pytest.fixture(scope="module")
def english():
    return follow((DOCS / "tutorial.md").read_text(encoding="utf-8"))


def test_the_tutorial_tells_the_truth(english):
    request = runs.Request(goal=english.goal, calendar=english.calendar)
    run = simulation.solve(runs.snapshot_for(english.tables, request), request)
    listed = assumptions.statements(run, assumptions.weigh(run, assumptions.Origins(english.marks)))
    assert runs.review(english.tables, request) == []
    assert run.fleet.systems.tolist() == [60]
    assert run.result.cost == pytest.approx(16e6, abs=1e6)
    bought = dict(zip(("engine", "pump", "alternator", "shoe"), run.fleet.bought(run.result.stock), strict=True))
    assert (bought["engine"], bought["pump"] > 0, max(bought, key=bought.get)) == (0, True, "shoe")
    months = run.result.by_month
    assert run.calendar.label(months.index(min(months))) == "2036-05"
    assert (listed[0].topic, listed[0].origin) == ("Resupply", "Typical value")
    assert float(listed[0].worth.rstrip("%")) > 200


def test_the_korean_tutorial_makes_the_same_project(english):
    text = (DOCS / "ko" / "tutorial.md").read_text(encoding="utf-8")
    with speaking("ko"):
        korean = follow(text)
    one, other = (runs.snapshot_for(each.tables, runs.Request()).fleet for each in (english, korean))
    assert (one.parts, one.items, one.equipment, one.deployments) == (
        other.parts,
        other.items,
        other.equipment,
        other.deployments,
    )
    assert [site.ship_days for site in one.sites] == [site.ship_days for site in other.sites]
    assert (len(english.marks), english.calendar) == (len(korean.marks), korean.calendar)
