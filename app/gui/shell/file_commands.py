"""What the File menu does: opening, making, importing and exporting projects."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app import runs
from app.common import preferences
from app.common.files import cannot_write, imported_warning
from app.common.i18n import _
from app.common.problems import InputError, Problem, summary_lines
from app.gui import dialogs
from app.gui.projects import choose_backup, open_or_recover
from app.gui.solving import latest_run
from app.gui.widgets.saved import offer_open
from app.models import DEFAULT_MODEL, model_named
from app.projects.project import SUFFIX, Project
from app.runs.fingerprint import fingerprint
from app.runs.run import Request, Run
from app.tables.defaults import new_tables
from app.tables.rows import Row, Tables
from solvers.plan import Goal

if TYPE_CHECKING:
    from app.gui.shell.main_window import MainWindow

_RECENT_KEPT = 8


def recent_paths() -> list[Path]:
    """Not checked for being there: a network drive that is away would stall the window."""
    return [Path(name) for name in preferences.get("recent", []) if isinstance(name, str)]


def remember(path: Path, *, keep: bool = True) -> None:
    others = [each for each in recent_paths() if each != path.absolute()]
    recent = [path.absolute(), *others] if keep else others
    preferences.put("recent", [str(each) for each in recent[:_RECENT_KEPT]])


def new_project(window: "MainWindow") -> None:
    if _create_project(window, _("New project")):
        guide(window)


def guide(window: "MainWindow") -> None:
    from app.gui.setup.dialog import open_setup

    assert window.workspace
    open_setup(window.workspace, window)


def _create_project(window: "MainWindow", name: str) -> bool:
    proposal = name + SUFFIX
    title = _("Where to keep the new project")
    path = dialogs.ask_save_path(window, title, proposal, dialogs.project_filter(), may_replace=False)
    if path:
        window.set_project(Project.create(path if path.suffix == SUFFIX else path.with_name(path.name + SUFFIX)))
    return path is not None


def choose_project(window: "MainWindow") -> None:
    if path := dialogs.ask_open_path(window, _("Open a project"), dialogs.project_filter()):
        open_project(window, path)


def open_project(window: "MainWindow", path: Path) -> None:
    if not path.exists():
        remember(path, keep=False)
    if not _is_open(window, path) and (project := open_or_recover(path, window)):
        window.set_project(project)


def open_dropped(window: "MainWindow", path: Path) -> None:
    if path.suffix.lower() == SUFFIX:
        open_project(window, path)
    else:
        import_list(window, path)


def open_demo(window: "MainWindow") -> None:
    from app.projects.demo import DEMO_SETTINGS, DEMO_TARGET, demo_tables

    tables = demo_tables(translated_codes=True)
    _open_sample(window, _("Demo"), tables, Request(goal=Goal(DEMO_TARGET)), DEMO_SETTINGS)


def open_example(window: "MainWindow", name: str) -> None:
    """`name` is a model's, or that of one of the support examples."""
    from app.models.examples import SUPPORT_EXAMPLES

    if name in SUPPORT_EXAMPLES:
        model = DEFAULT_MODEL
        example = SUPPORT_EXAMPLES[name][1]
    else:
        model = name
        declared = model_named(name).example
        assert declared
        example = declared
    tables, goal, options = example()
    _open_sample(window, _("Example ({model})").format(model=name), tables, Request(model, goal, options), {})


def open_review_example(window: "MainWindow") -> None:
    """Its first buy is solved, and then given a year of demand, so that the review is one press away."""
    from app.gui.results.page import ResultsPage
    from app.two_buys import example

    def year_on(run: Run) -> None:
        assert window.workspace
        window.workspace.apply(example.year_on_change(window.workspace.project.tables, run))
        window.workspace.go_to_page("results")
        if page := window.findChild(ResultsPage):
            page.tabs.open("review")

    name = _("Example ({model})").format(model="two-buys")
    _open_sample(window, name, example.first_day(), Request(goal=example.GOAL), {}, year_on)


def import_list(window: "MainWindow", path: Path | None = None) -> None:
    """With no project open, one is made for the list."""
    from app.gui.importing.wizard import open_import

    if window.workspace is None:
        path = path or dialogs.ask_open_path(window, _("Import a part list"), dialogs.list_filter())
        if not (path and _create_project(window, path.stem)):
            return
    assert window.workspace
    parts = window.workspace.project.tables["parts"]
    if wizard := open_import(window.workspace, window, path):
        wizard.accepted.connect(partial(_after_import, window, parts))


def _after_import(window: "MainWindow", parts_before: tuple[Row, ...]) -> None:
    """A part list leads on to the first plan. A project that has had one is the user's to go on with."""
    assert window.workspace
    project = window.workspace.project
    if project.tables["parts"] is not parts_before and latest_run(project) is None:
        guide(window)


def export_workbook(window: "MainWindow") -> None:
    assert window.workspace
    name = window.workspace.project.path.stem + ".xlsx"
    _export(window, dialogs.ask_save_path(window, _("Export the tables"), name, dialogs.workbook_filter()))


def export_folder(window: "MainWindow") -> None:
    from app.tables.schema import TABLES

    folder = dialogs.ask_folder(window, _("Export the tables"))
    if folder is None:
        return
    if replaced := [path for name in TABLES if (path := folder / f"{name}.csv").exists()]:
        question = _("{path} holds exported tables already. Replace them?").format(path=folder)
        if not dialogs.confirm(window, imported_warning(replaced) or question, _("Replace")):
            return
    _export(window, folder)


def save_template(window: "MainWindow") -> None:
    from app.exporting import write_template

    name = _("Sparewell template") + ".xlsx"
    if path := dialogs.ask_save_path(window, _("Save a blank template"), name, dialogs.workbook_filter()):
        write_template(window.workspace.project.tables if window.workspace else new_tables(), path)
        offer_open(window, path)


def restore_backup(window: "MainWindow") -> None:
    """With no project open it asks which, since a damaged one does not open."""
    if window.workspace:
        path: Path | None = window.workspace.project.path
    else:
        path = dialogs.ask_open_path(window, _("Which project is to be restored?"), dialogs.project_filter())
    if path and (backup := choose_backup(path, window)):
        window.set_project(None)
        try:
            window.set_project(Project.restore(path, backup))
        except InputError:
            with suppress(InputError):
                window.set_project(Project.open(path))
            raise
        window.status.say(_("The backup has been restored."))


def _export(window: "MainWindow", path: Path | None) -> None:
    from app.exporting import export_project

    workspace = window.workspace
    if path is None or workspace is None:
        return
    write = export_project(workspace.project, path)

    def done(warnings: list[Problem]) -> None:
        offer_open(window, path)
        if warnings:
            workspace.notify(summary_lines(warnings)[0])

    workspace.tasks.save(_("Exporting…"), write, done)


def _open_sample(
    window: "MainWindow",
    name: str,
    tables: Tables,
    request: Request,
    settings: dict[str, Any],
    then: Callable[[Run], object] | None = None,
) -> None:
    """Open the sample and solve it at once."""
    window.set_project(None)
    project = _sample_project(name, tables, settings)
    request = runs.request_for(project, model=request.model, goal=request.goal, options=request.options)
    window.set_project(project, page="calculate", request=request)
    assert window.workspace
    window.workspace.calculate(request, then=then)


def _sample_project(name: str, tables: Tables, settings: dict[str, Any]) -> Project:
    """A copy that the user has changed is theirs, and is left alone."""
    folder = preferences.data_folder() / "examples"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(cannot_write(folder, error)) from error
    for number in count(1):
        path = folder / (f"{name}{SUFFIX}" if number == 1 else f"{name} {number}{SUFFIX}")
        if not path.exists():
            break
        try:
            project = Project.open(path)
        except InputError:
            continue
        as_made = all(project.setting(key) == value for key, value in settings.items())
        if as_made and fingerprint(project.tables, tables) == fingerprint(tables, tables):
            return project
        project.close()
    return Project.create(path, tables, settings)


def _is_open(window: "MainWindow", path: Path) -> bool:
    return window.workspace is not None and window.workspace.project.path.resolve() == path.resolve()
