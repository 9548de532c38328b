import pytest
from PySide6.QtCore import Qt

from app import runs
from app.gui import dialogs
from app.gui.results.adviser import Adviser
from app.gui.widgets.chart_canvas import ChartCanvas
from solvers.plan import Goal
from tests.builders import generated


def press(qtbot, button):
    assert button.isVisible() and button.isEnabled()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def retype(qtbot, field, text):
    field.selectAll()
    qtbot.keyClick(field, Qt.Key.Key_Delete)
    qtbot.keyClicks(field, text)


def solved(tables, goal=None, model="time-phased"):
    request = runs.Request(model, goal or Goal(0.9))
    return runs.solve(runs.snapshot_for(tables, request), request)


@pytest.fixture(scope="package")
def tables():
    return generated(8, stock=[{"lcn": "A000001", "site": "DEPOT", "quantity": 2}])


@pytest.fixture(scope="package")
def run(tables):
    made = solved(tables)
    assert made.result.cost > 0
    return made


@pytest.fixture
def answer(monkeypatch):
    """`answer(ask_save_path=path)` makes that dialog return the path."""

    def patch(**answers):
        for name, value in answers.items():
            monkeypatch.setattr(dialogs, name, lambda *_args, value=value, **_more: value)

    return patch


@pytest.fixture
def bare_window(gui):
    """The window at its start screen."""
    from app.gui.shell.main_window import MainWindow

    made = MainWindow()
    made.show()
    yield made
    made.shut_down()
    made.deleteLater()


@pytest.fixture
def results(window, settle, run):
    """The Results page, with a plan for 90%."""
    window.workspace.start_run("Storing", lambda _control: run)
    settle(window.workspace)
    assert window.view.name == "results"
    return window.page


@pytest.fixture
def unpainted(monkeypatch):
    """Painting the charts is most of a test's time, and most tests do not look at them."""
    monkeypatch.setattr(ChartCanvas, "paintEvent", lambda _self, _event: None)


@pytest.fixture
def unadvised(monkeypatch):
    """Pricing the cures of a plan is a calculation or two, which only the tests of the advice need."""
    monkeypatch.setattr(Adviser, "ask", lambda _self: None)


def choose(combo, value):
    combo.setCurrentIndex([combo.itemData(at) for at in range(combo.count())].index(value))


@pytest.fixture
def curveless(monkeypatch):
    """The curve that follows a plan takes longer than the plan."""
    for user in ("app.gui.workspace", "app.reports.evidence"):
        monkeypatch.setattr(f"{user}.lacks_curve", lambda _run: False)
