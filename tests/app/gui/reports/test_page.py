"""The Reports page, driven through its widgets."""

import io

import pypdf
import pytest
from PySide6.QtCore import Qt

from app import simulation
from app.analyses import analysis_named, declaration
from app.gui import dialogs
from app.gui.reports import printing
from app.gui.reports.page import ReportsPage
from app.gui.reports.saving import save_plan
from app.reports import output
from app.reports.settings import load_settings
from app.runs import record, store
from app.tables.rows import Change, adding
from solvers.control import Control
from tests.app.gui.conftest import choose
from tests.app.reports import readers
from tests.app.reports.samples import made_up_run
from tests.builders import generated

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.fixture
def tables():
    return generated(8)


@pytest.fixture(autouse=True)
def no_evidence(request, monkeypatch):
    """Simulating and weighing are most of a preview's time, so only one test has them."""
    if "simulates" not in request.node.name:
        monkeypatch.setattr(output, "with_evidence", lambda order, _control: order)


@pytest.fixture
def page(workspace, qtbot):
    made = ReportsPage(workspace)
    qtbot.addWidget(made)
    made.resize(1150, 620)
    made.show()
    return made


@pytest.fixture
def shown(page, qtbot, settle):
    """Waits for the preview, and gives the text of its pages."""

    def wait():
        qtbot.waitUntil(lambda: not page._stale, timeout=120_000)
        settle(page.workspace)
        return readers.pdf_pages(page.preview.pdf) if page.preview.pdf else []

    return wait


def add_run(workspace, seed=1):
    run = store.save_run(workspace.project, made_up_run(workspace.project.tables, seed))
    workspace.show_run(run)
    workspace.runs_changed.emit()
    return run


def test_the_empty_page_gives_way_to_a_preview_of_the_run_on_show(page, workspace, shown):
    assert page.empty.isVisible()
    add_run(workspace)
    run = add_run(workspace, 2)
    pages = shown()
    assert not page.empty.isVisible()
    assert f"₩{run.result.cost:,.0f}" in pages[0]
    first = page.preview.sheet.pixmap().toImage()
    page.preview.onward.click()
    assert page.preview.count == len(pages)
    assert page.preview.sheet.pixmap().toImage() != first
    choose(page.form.run, 1)
    assert "Run 1" in shown()[0]


def test_settings_are_kept_and_the_usual_boxes_follow_the_language(page, workspace, shown, qtbot):
    add_run(workspace)
    qtbot.keyClicks(page.form.texts["top_marking"], "LIMITED")
    qtbot.keyClick(page.form.texts["top_marking"], Qt.Key.Key_Return)
    choose(page.form.language, "ko")
    pages = shown()
    assert all("LIMITED" in text for text in pages)
    assert "승인" in pages[0]
    assert page.form.signatures.text() == "작성, 검토, 승인"
    settings = load_settings(workspace.project)
    assert (settings.top_marking, settings.language, settings.signatures) == ("LIMITED", "ko", None)


def test_each_button_saves_its_format_with_what_is_still_being_typed(page, workspace, settle, tmp_path, monkeypatch):
    run = add_run(workspace)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda _parent, _title, name, _filters: tmp_path / name)
    page.form.texts["foot_marking"].setText("UNFINISHED")
    for suffix, button in page.save_buttons.items():
        button.click()
        settle(workspace)
        (saved,) = tmp_path.glob(f"*.{suffix}")
        text = readers.all_text(saved.read_bytes(), suffix)
        assert run.fingerprint in text
        assert suffix == "xlsx" or "UNFINISHED" in text
    page.cp949.setChecked(True)
    page.save_buttons["csv"].click()
    settle(workspace)
    assert sum(int(line["Amount (￦)"]) for line in readers.csv_lines(saved.read_bytes(), "cp949")) == run.result.cost


def test_a_failed_save_is_explained(page, workspace, settle, errors, tmp_path, monkeypatch):
    add_run(workspace)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_arguments: tmp_path / "gone" / "a.csv")
    page.save_buttons["csv"].click()
    settle(workspace)
    assert "folder does not exist" in errors[0]


def test_issue_lists_and_the_change_report(page, workspace, shown):
    add_run(workspace)
    choose(page.form.kind, "change")
    assert shown() == []
    assert "two different runs" in page.notice.text()
    assert not page.print_button.isEnabled()
    add_run(workspace, 2)
    assert "Run 1 → 2" in shown()[0]
    assert page.print_button.isEnabled()
    choose(page.form.kind, "issue")
    assert len(shown()) == 5
    choose(page.form.site, "GS")
    assert ["GS issue list" in text for text in shown()] == [False, True]


def test_a_run_that_is_out_of_date_is_pointed_out(page, workspace, shown):
    add_run(workspace)
    shown()
    assert page.notice.text() == ""
    page.hide()
    workspace.apply(Change("Add", tuple(adding(workspace.project.tables, "usage", [{"equipment": "E"}]))))
    page.show()
    assert "data has changed" in shown()[0]
    assert "data has changed" in page.notice.text()


@pytest.fixture
def printer(tmp_path, monkeypatch, gui):
    made = printing.new_printer("test")
    made.setOutputFileName(str(tmp_path / "printed.pdf"))
    monkeypatch.setattr(printing, "ask_printer", lambda *_arguments: made)
    return made


def test_print_sends_the_chosen_pages(page, workspace, shown, settle, printer, tmp_path):
    add_run(workspace)
    shown()
    printer.setFromTo(2, 3)
    page.print_button.click()
    settle(workspace)
    pages = pypdf.PdfReader(io.BytesIO((tmp_path / "printed.pdf").read_bytes())).pages
    assert len(pages) == 2
    assert pages[0].mediabox.width > pages[0].mediabox.height
    assert pages[0].images[0].image.convert("L").getextrema()[0] < 80  # there is ink on it


def test_printing_can_be_cancelled(page, workspace, shown, settle, printer):
    add_run(workspace)
    shown()
    page.print_button.click()
    assert printer.paintingActive()
    workspace.tasks.cancel()
    assert not printer.paintingActive()
    assert workspace.tasks.idle


def test_a_ticked_analysis_joins_the_report(page, workspace, shown):
    analysis = analysis_named("statistics")
    job = declaration.prepare(workspace.project, add_run(workspace), analysis, {})
    declaration.save(workspace.project, analysis, job, analysis.compute(job, Control()))
    workspace.studies_changed.emit()
    assert "From analysis 1" not in " ".join(shown())
    assert page.form.analyses.isVisible()
    page.form.analyses.item(0).setCheckState(Qt.CheckState.Checked)
    assert "From analysis 1" in " ".join(shown())


def test_the_old_pages_go_as_soon_as_another_report_is_chosen(page, workspace, shown):
    add_run(workspace)
    shown()
    page.hide()
    add_run(workspace, 2)
    page.show()
    assert page.preview.sheet.pixmap().isNull()
    assert "Run 2" in shown()[0]


def test_the_page_stays_on_the_plan_for_approval_and_marks_a_trial(page, workspace, shown):
    workspace.mark_record(add_run(workspace).id)
    add_run(workspace, 2)
    assert "Run 1" in shown()[0]
    assert "Results page shows run 2" in page.notice.text()
    choose(page.form.run, 2)
    assert all("[TRIAL]" in text for text in shown())
    workspace.mark_record(2)
    assert "[TRIAL]" not in shown()[0]
    assert "For approval" in page.form.run.currentText()


def test_annexes_and_the_price_basis_are_chosen_and_kept(page, workspace, shown):
    add_run(workspace)
    page.form.texts["price_year"].setText("2026")
    choose(page.form.vat, "included")
    page.form.annexes.item(0).setCheckState(Qt.CheckState.Unchecked)
    pages = shown()
    assert "2026 prices, VAT included" in pages[0]
    assert "Not attached: Buy list" in " ".join(pages)
    assert "buy-list" not in load_settings(workspace.project).annexes


def test_one_step_simulates_saves_confirms_and_offers_to_open(window, settle, tmp_path, monkeypatch):
    workspace = window.workspace
    run = add_run(workspace)
    record.mark(workspace.project, run.id, confirmed=False)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda _parent, _title, name, _filters: tmp_path / name)
    save_plan(workspace, window)
    settle(workspace)
    cover = readers.pdf_pages(window.status.saved.path.read_bytes())[0]
    study = simulation.verification_of(workspace.project, run)
    assert f"{study.result['availability']:.1%}" in cover
    assert "Approved by" in cover
    assert record.is_confirmed(workspace.project)
