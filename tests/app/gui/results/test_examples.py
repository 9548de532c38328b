"""Each example, opened from the menu's command, solved, stored and shown."""

import json

import pytest

from app.gui.shell import file_commands
from app.gui.simulation.verifier import verifier_of
from app.results import summary
from app.results.json_keys import run_json
from app.runs import store


@pytest.mark.parametrize(
    ("model", "sentence", "charts"),
    [
        (
            "cannibalize",
            "80.0%",
            ["Availability against cost", "Systems up with this plan, by month"],
        ),
        ("mixed", "20,915 gives", ["Systems waiting, by month"]),
        ("reorder", "This rule gives", ["Investment against centre fill rate", "Investment against base availability"]),
        (
            "group",
            "2 groups",
            ["Cost against failures, for each order quantity", "Cost against age, for each order quantity"],
        ),
    ],
)
def test_an_example_opens_runs_and_shows_its_findings(window, qtbot, settle, errors, model, sentence, charts):
    file_commands.open_example(window, model)
    workspace = window.workspace
    qtbot.waitUntil(lambda: workspace.run is not None, timeout=300_000)
    page = window.show_page("results")
    view = page.tabs.open("findings").view
    settle(workspace)
    assert sentence in page.header.sentence.text()
    assert [chart.title for finding in view.findings for chart in finding.charts][:2] == charts
    assert len(view.chart_views) >= len(charts)
    assert not window.grab().isNull()
    assert not errors
    stored = store.load_run(workspace.project)
    assert stored.model.findings(stored) == view.findings
    assert summary.sentence(stored, verifier_of(workspace).headline) == page.header.sentence.text()
    assert json.loads(json.dumps(run_json(stored), allow_nan=False))["model"] == model
