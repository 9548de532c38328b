"""The guided set-up in the window, driven as a user would."""

from pathlib import Path

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QRadioButton, QScrollArea, QToolBar

from app import simulation
from app.common.i18n import set_language
from app.gui import dialogs
from app.gui.importing.wizard import ImportWizard
from app.gui.setup.dialog import SetupDialog, open_setup
from app.tables.defaults import new_tables
from tests.app.gui.conftest import press, retype
from tests.app.gui.setup.driving import field, opened, ready
from tests.app.gui.shell.test_window import drop

pytestmark = pytest.mark.usefixtures("unpainted", "unadvised", "curveless")

OFFICE_LIST = Path(__file__).with_name("tree-office-list.xlsx")
MOST_CLICKS = 15
PUMP = {"equipment": "E", "lcn": "A", "smr": "PAOZZ", "unit_price": 50.0, "lead_time_days": 30.0, "mtbf_hours": 900.0}
UNPRICED = [{**PUMP, "lcn": name, "name": name, "unit_price": None} for name in ("Seal", "Hose")]


@pytest.fixture
def tables():
    return new_tables(equipment=[{"code": "E"}], parts=[PUMP])


@pytest.fixture
def dialog(window, qtbot):
    window.action["setup"].trigger()
    return opened(qtbot, window)


def go_on(qtbot, dialog):
    press(qtbot, dialog.next)
    ready(qtbot, dialog)


def go_to_goal(qtbot, dialog):
    """With exact rates, which are the quickest to solve."""
    while dialog.position.name != "goal":
        if dialog.position.name == "rates":
            dialog.form.fields["source"].buttons["exact"].click()
        go_on(qtbot, dialog)


def test_from_a_dropped_office_list_to_a_paper_to_sign(bare_window, qtbot, settle, monkeypatch, errors, tmp_path):
    window = bare_window
    clicks = ["drop"]

    def click(button):
        qtbot.waitUntil(lambda: button.isVisible() and button.isEnabled(), timeout=60_000)
        clicks.append(button.text())
        press(qtbot, button)

    def save_as_proposed(_parent, _title, name, *_more, **_options):
        clicks.append("Save")
        return tmp_path / name

    monkeypatch.setattr(dialogs, "ask_save_path", save_as_proposed)
    drop(window, OFFICE_LIST)
    qtbot.waitUntil(lambda: window.findChild(ImportWizard) is not None)
    wizard = window.findChild(ImportWizard)
    settle(window.workspace)
    click(wizard.questions.buttons[0])
    click(wizard.rows.leave_blank)
    click(wizard.finish)

    dialog = opened(qtbot, window)
    while dialog.position.name != "goal":
        if dialog.position.name == "fielding":  # a small fleet is quick to simulate; Tab leads on without a click
            retype(qtbot, field(dialog, "Units that operate").edit, "2")
            retype(qtbot, field(dialog, "Systems at each").edit, "3")
        if dialog.position.name == "checks":  # its bad cells
            retype(qtbot, field(dialog, ": Unit price").edit, "1,200,000")
            retype(qtbot, field(dialog, ": MTBF").edit, "8000")
        click(dialog.next)
        ready(qtbot, dialog)
        assert len(clicks) < MOST_CLICKS, dialog.notice.text()
    click(dialog.next)
    qtbot.waitUntil(lambda: window.view.name == "results", timeout=300_000)
    click(window.findChild(QToolBar).widgetForAction(window.action["save_pdf"]))
    settle(window.workspace)

    assert errors == []
    assert len(clicks) <= MOST_CLICKS, clicks
    run = window.workspace.run
    assert simulation.headline(run, simulation.carried_verification(run)).meets_targets
    assert window.workspace.record_id == run.id
    cover, second, *_rest = (
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(window.status.saved.path).pages
    )
    assert "Approved by" in cover
    assert "More parts can be ordered from month 12" in second
    assert "Each system runs 1,000 hours a year" in second


def test_typing_makes_a_value_the_users_own_and_back_loses_nothing(dialog, qtbot):
    hours = field(dialog, "Operating hours")
    assert (hours.edit.text(), hours.mark.text()) == ("1,000", "Typical value")
    retype(qtbot, hours.edit, "750")
    assert hours.mark.text() == ""
    go_on(qtbot, dialog)
    retype(qtbot, field(dialog, "Systems at each").edit, "10")
    assert dialog.form.summary.text() == "Operating units: 6 · Systems in all: 60"
    press(qtbot, dialog.back)
    assert [field(dialog, words).mark.text() for words in ("Operating hours", "How long")] == ["", "Typical value"]
    go_on(qtbot, dialog)
    assert field(dialog, "Systems at each").edit.text() == "10"
    assert dialog.position.draft.tables["equipment"][0]["hours_per_year"] == 750


def test_a_bad_answer_is_named_and_nothing_is_lost(dialog, qtbot):
    retype(qtbot, field(dialog, "Operating hours").edit, "9000")
    go_on(qtbot, dialog)
    assert dialog.notice.text().startswith("Operating hours of one system in a year: ")
    assert "8,784 or less" in dialog.notice.text()
    assert dialog.position.name == "use"


def test_cancel_writes_nothing_and_asks_before_dropping_what_was_typed(window, dialog, qtbot, answer):
    before = window.workspace.project.tables
    retype(qtbot, field(dialog, "Operating hours").edit, "750")
    go_on(qtbot, dialog)
    answer(confirm=False)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert dialog.isVisible()
    answer(confirm=True)
    dialog.reject()
    assert not dialog.isVisible()
    assert window.workspace.project.tables is before


def test_finish_later_keeps_the_earlier_steps_but_no_offer_that_was_not_accepted(window, dialog, qtbot):
    go_on(qtbot, dialog)
    press(qtbot, dialog.later)
    project = window.workspace.project
    assert (project.tables["equipment"][0]["hours_per_year"], project.tables["sites"]) == (1000, ())
    assert project.undo_label == "Guided set-up"
    window.action["undo"].trigger()
    assert project.tables["equipment"] == ({"id": 1, "code": "E"},)


def test_a_budget_and_the_basis_of_the_prices(window, dialog, qtbot, settle):
    go_to_goal(qtbot, dialog)
    dialog.form.fields["goal"].buttons["budget"].click()
    dialog.form.fields["vat"].buttons["excluded"].click()
    assert dialog.form.fields["target"].isHidden()
    retype(qtbot, field(dialog, "Budget").edit, "5000")
    retype(qtbot, field(dialog, "Year of").edit, "2026")
    press(qtbot, dialog.next)
    qtbot.waitUntil(lambda: window.view.name == "results", timeout=300_000)
    settle(window.workspace)
    assert window.workspace.run.result.cost == 5000
    report = window.workspace.project.setting("report")
    assert (report["price_year"], report["vat"]) == ("2026", "excluded")


def test_a_new_project_is_led_on_to_the_import(bare_window, qtbot, answer, monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr("app.gui.importing.wizard.open_import", lambda *given: asked.append(given))
    answer(ask_save_path=tmp_path / "new.sparewell")
    press(qtbot, bare_window.centralWidget().buttons["new"])
    dialog = opened(qtbot, bare_window)
    while dialog.position.name != "goal":
        go_on(qtbot, dialog)
    press(qtbot, dialog.next)
    qtbot.waitUntil(lambda: bool(asked))
    assert len(bare_window.workspace.project.tables["sites"]) == 4
    assert not any(each.isVisible() for each in bare_window.findChildren(SetupDialog))


def test_one_who_will_type_the_parts_is_left_in_the_lcn_cell(bare_window, qtbot, answer, tmp_path):
    answer(ask_save_path=tmp_path / "new.sparewell")
    press(qtbot, bare_window.centralWidget().buttons["new"])
    dialog = opened(qtbot, bare_window)
    while dialog.position.name != "goal":
        go_on(qtbot, dialog)
    next(each for each in dialog.findChildren(QRadioButton) if each.text().startswith("Type or paste")).click()
    press(qtbot, dialog.next)
    qtbot.waitUntil(lambda: bare_window.view.name == "parts")
    grid = bare_window.page.editor("parts").grid
    assert (bare_window.focusWidget(), grid.current_column().name) == (grid, "lcn")


def test_cancel_asks_about_what_is_typed_on_the_step_in_view(dialog, qtbot, answer):
    retype(qtbot, field(dialog, "Operating hours").edit, "750")
    answer(confirm=False)
    dialog.reject()
    assert dialog.isVisible()


def test_cancel_does_not_ask_when_nothing_was_typed(dialog, qtbot, answer):
    while dialog.position.name != "goal":
        go_on(qtbot, dialog)
    press(qtbot, dialog.back)
    answer(confirm=False)
    dialog.reject()
    assert not dialog.isVisible()


@pytest.mark.parametrize("tables", [new_tables(equipment=[{"code": "E"}], parts=UNPRICED)])
def test_back_keeps_the_cells_that_were_mended_in_an_earlier_round_of_the_checks(dialog, qtbot):
    while dialog.position.name != "checks":
        go_on(qtbot, dialog)
    retype(qtbot, field(dialog, "Seal: Unit price").edit, "700")
    go_on(qtbot, dialog)
    assert dialog.position.name == "checks"
    press(qtbot, dialog.back)
    go_on(qtbot, dialog)
    assert field(dialog, "Seal: Unit price").edit.text() == "700"


def test_calculating_again_asks_what_the_set_up_asked(window, dialog, qtbot, settle):
    window.workspace.verified = False
    window.show_page("calculate").models.buttons["oasis"].click()
    go_to_goal(qtbot, dialog)
    dialog.form.fields["goal"].buttons["budget"].click()
    retype(qtbot, field(dialog, "Budget").edit, "5000")
    press(qtbot, dialog.next)
    qtbot.waitUntil(lambda: window.workspace.run is not None, timeout=300_000)
    first = window.workspace.run
    window.action["run"].trigger()
    settle(window.workspace)
    assert (window.workspace.run.id, window.workspace.run.request) == (2, first.request)


@pytest.mark.parametrize("language", ["en", "ko"])
def test_no_step_is_clipped_on_a_screen_800_pixels_wide(window, qtbot, language):
    set_language(language)
    dialog = open_setup(window.workspace, window)
    dialog.resize(760, 530)
    while True:
        ready(qtbot, dialog)
        area = dialog.findChild(QScrollArea)
        assert dialog.width() == 760
        assert dialog.form.minimumSizeHint().width() <= area.width() - area.verticalScrollBar().sizeHint().width()
        if dialog.position.name == "goal":
            break
        press(qtbot, dialog.next)
