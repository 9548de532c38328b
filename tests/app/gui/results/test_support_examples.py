"""Each example of the support system shows its feature in the window, with a verified plan."""

import pytest

from app.gui.shell import file_commands
from app.gui.simulation.verifier import verifier_of
from app.models.examples import SUPPORT_EXAMPLES


@pytest.mark.usefixtures("unpainted", "unadvised", "curveless")
@pytest.mark.parametrize("name", SUPPORT_EXAMPLES)
def test_an_example_opens_with_a_plan_that_meets_its_target_in_simulation(bare_window, settle, errors, name):
    file_commands.open_example(bare_window, name)
    workspace = bare_window.workspace
    settle(workspace)
    headline = verifier_of(workspace).headline
    assert workspace.run.request.goal.verified
    assert headline.meets_targets
    assert not headline.refuted
    assert ("shops" in bare_window.page.tabs.offered()) == (name == "capacity")
    assert errors == []
