"""Saves a picture of every step of the guided set-up, and of every page of the window with the demo open.

python -m tests.benchmarks.screenshots FOLDER [--language ko] [--theme dark] [--scale 2] [--example MODEL]
python -m tests.benchmarks.screenshots docs/images --manual [--language ko]
"""

import argparse
import os
import tempfile
from pathlib import Path

# A list that leaves something open for every step of the guided set-up.
SET_UP_PARTS = (
    {"lcn": "A01", "name": "Pump", "smr": "PAOFF", "unit_price": 900_000.0, "mtbf_hours": 4000.0},
    {"lcn": "A02", "name": "Track", "smr": "PAOZZ", "unit_price": 150_000.0, "mubf": 8000.0, "meter": "km"},
    {"lcn": "A03", "name": "Filter", "smr": "PAOZZ", "mtbf_hours": 900.0},
    {"lcn": "A04", "name": "Seal", "unit_price": 4_000.0},
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--language", choices=("en", "ko"), default="en")
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    parser.add_argument("--scale", default="1", help="2 for a display at 200%%")
    parser.add_argument("--size", default="1366x728", help="of the window, before scaling")
    parser.add_argument("--example", metavar="MODEL", help="this model's example in place of the demo")
    parser.add_argument("--manual", action="store_true", help="only the picture that the README and the manual show")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SPAREWELL_HOME=home, QT_SCALE_FACTOR=args.scale)
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        print("| picture | window |\n|---|---|")
        photograph(args)


def photograph(args):
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from app.gui.setup.dialog import open_setup
    from app.gui.shell import file_commands
    from app.gui.shell.language import apply_language
    from app.gui.shell.main_window import MainWindow
    from app.gui.shell.pages import PAGES
    from app.gui.theme import apply_theme
    from app.projects.project import Project
    from app.tables.defaults import new_tables

    application = QApplication([])
    apply_language(args.language)
    apply_theme(args.theme)
    window = MainWindow()
    window.resize(*map(int, args.size.split("x")))
    window.show()

    def settle():
        for _round in range(3):
            while True:
                loop = QEventLoop()
                QTimer.singleShot(80, loop.quit)
                loop.exec()
                if window.workspace is None or (window.workspace.checked and window.workspace.tasks.idle):
                    break

    def save(name, shown=window):
        settle()
        shown.grab().save(str(args.folder / f"{name}.png"))
        print(f"| {name}.png | {shown.width()}×{shown.height()} |", flush=True)  # larger than asked: it does not fit

    def photograph_set_up():
        parts = [{"equipment": "E1", **row} for row in SET_UP_PARTS]
        tables = new_tables(equipment=[{"code": "E1"}], parts=parts)
        window.set_project(Project.create(Path(os.environ["SPAREWELL_HOME"], "new.sparewell"), tables))
        dialog = open_setup(window.workspace, window)
        while True:
            settle()
            name = dialog.position.name
            save(f"set-up-{name}", dialog)
            if name == "goal":
                dialog.done(0)
                return
            if name == "checks":
                dialog.form.fields["stand-ins"].box.click()
            dialog.next.click()

    def photograph_pages():
        save("results")
        results = window.show_page("results")
        for name in results.tabs.offered()[1:]:
            tab = results.tabs.open(name)
            if name == "stock":
                tab.table.setCurrentIndex(tab.model.index(0, tab.model.site_columns[0]))
                tab.more.trigger()
            save(f"results-{name}")
            if name == "stock":
                results.adjustment.discard()
        for name in (name for name in PAGES if name != "results"):
            page = window.show_page(name)
            save(name)
            if name == "calculate":
                page.fold.set_open(True)
                save("calculate-options")

    if args.manual:
        file_commands.open_demo(window)
        save("results" if args.language == "en" else f"results-{args.language}")
    elif args.example:
        save("start")
        file_commands.open_example(window, args.example)
        photograph_pages()
    else:
        save("start")
        photograph_set_up()
        file_commands.open_demo(window)
        photograph_pages()
    window.shut_down()  # under Wine, close() sends no close event, and the project would stay locked
    window.close()
    application.quit()


if __name__ == "__main__":
    main()
