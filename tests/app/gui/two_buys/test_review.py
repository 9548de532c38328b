import csv

import pytest

from app.gui.importing.wizard import open_import
from app.gui.reports.saving import save_plan
from app.two_buys import example, wording
from solvers.two_buys import policy
from tests.app.gui.conftest import press, retype


@pytest.fixture
def tables():
    return example.first_day()


@pytest.mark.usefixtures("unpainted", "unadvised", "curveless")
def test_from_a_first_buy_through_a_log_to_the_second_buy_list(window, qtbot, settle, tmp_path, monkeypatch, answer):
    monkeypatch.setattr(policy, "_MOST_FUTURES", 2)
    workspace = window.workspace
    window.show_page("calculate")
    page = window.page
    assert page.two_buys.isHidden()
    retype(qtbot, page.goal_form.budget, f"{example.GOAL.budget:.0f}")
    page.two_buys.ticked.click()
    press(qtbot, page.calculate_button)
    settle(workspace)
    first = workspace.run
    assert "Without the second buy" in window.page.header.sentence.text()
    assert first.result.cost <= 0.8 * example.GOAL.budget
    tab = window.page.tabs.open("review")
    assert [row[0] for row in tab.view.findings[0].listings[0].rows] == ["Two buys", "One buy"]
    press(qtbot, tab.start)
    assert "issue log" in tab.notice.text()

    for name, rows in zip(("history", "stock"), example.year_on(first), strict=True):
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
        wizard = open_import(workspace, None, tmp_path / f"{name}.csv")
        qtbot.waitUntil(lambda wizard=wizard: wizard.preview is not None, timeout=60_000)
        with qtbot.waitSignal(wizard.accepted, timeout=60_000):
            wizard.finish.click()
        settle(workspace)
    window.show_page("results")
    press(qtbot, tab.start)
    settle(workspace)

    second = workspace.run
    figures = wording.figures_of(second)
    (listing,) = next(each.listings for each in tab.view.findings if each.title == "Second buy list")
    left = example.GOAL.budget - first.result.cost
    assert 0.95 * left < sum(row[6] for row in listing.rows) == listing.total[6] <= left
    assert {row[7] for row in listing.rows} <= {15, 18, 21}
    assert figures["plan"] == first.id
    assert figures["seen"]["units"] == sum(row["quantity"] for row in workspace.project.tables["history"])
    assert second.result.availability > figures["as_it_stands"]
    assert workspace.is_current(second)
    answer(ask_save_path=tmp_path / "review.pdf")
    save_plan(workspace, None)
    settle(workspace)
    assert (tmp_path / "review.pdf").read_bytes().startswith(b"%PDF")
