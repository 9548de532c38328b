"""Runs the main job with each way of getting Sparewell, away from the checkout and with an empty home folder.

python packaging/check_release.py bundle    dist/Sparewell, from a read-only copy, as an ordinary user
python packaging/check_release.py wheel     a wheel built from the last commit
python packaging/check_release.py git       the last commit, by its git URL

The Windows build is checked under Wine: docs/development/releasing.md has the commands.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
WINDOWS = sys.platform == "win32"
NOBODY = 65534  # the user and the group that own no files
WINDOW_SECONDS = 20  # long enough to open the project, and to load the solvers in the background
MOST_GAP = 0.03  # between the calculation and a short simulation
REPORTS = {"xlsx": b"PK", "hwpx": b"PK", "pdf": b"%PDF", "csv": b"\xef\xbb\xbf"}  # how each file begins
SHOW_HELP = """
from PySide6.QtWidgets import QApplication
from app.common.i18n import LANGUAGES, speaking
from app.gui.help.viewer import show_help

application = QApplication(["check", "-platform", "offscreen"])
for code in LANGUAGES:
    with speaking(code):
        viewer = show_help(None, "tutorial")
        assert viewer.view.page.path.stem == "tutorial" and "PAODD" in viewer.view.toPlainText()
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="+", choices=("bundle", "wheel", "git"))
    for kind in parser.parse_args().kinds:
        with tempfile.TemporaryDirectory(prefix="sparewell 검사 ") as name:
            place = Path(name)
            program = copy_bundle(place) if kind == "bundle" else install(place, kind)
            trial = Trial(program, place, as_nobody=kind == "bundle" and not WINDOWS and os.geteuid() == 0)
            trial.main_job()
            if kind == "bundle":
                trial.expect_quick_starts()
        print(f"{kind}: passed", flush=True)


def copy_bundle(place: Path) -> Path:
    folder = shutil.copytree(ROOT / "dist" / "Sparewell", place / "program", symlinks=True)
    expect((folder / "licenses" / "README.txt").is_file(), "the bundle has no licences")
    expect_help(folder / "_internal")
    for path in (folder, *folder.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)
    return folder / ("sparewell.exe" if WINDOWS else "sparewell")


def install(place: Path, kind: str) -> Path:
    scripts = place / "venv" / ("Scripts" if WINDOWS else "bin")
    subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
    pip = [scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    source: object = f"git+{ROOT.as_uri()}"
    if kind == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", place, str(source)], check=True, cwd=place)
        source = next(place.glob("sparewell-*.whl"))
    subprocess.run([*pip, "install", str(source)], check=True, cwd=place)
    expect_help(next(scripts.parent.glob("[Ll]ib/**/site-packages")))
    own_folder = {**os.environ, "SPAREWELL_HOME": str(place / "own")}
    shown = subprocess.run([scripts / "python", "-I", "-c", SHOW_HELP], cwd=place, env=own_folder)
    expect(shown.returncode == 0, "the help does not open")
    return scripts / ("sparewell.exe" if WINDOWS else "sparewell")


def expect_help(packages: Path) -> None:
    for page in ("index.md", "ko/index.md", "images/results.png"):
        expect((packages / "resources" / "help" / page).is_file(), f"the help lacks {page}")


class Trial:
    def __init__(self, program: Path, place: Path, *, as_nobody: bool) -> None:
        self.program = program
        self.home = place / "home"
        self.home.mkdir()
        # No PATH, so no Python. The window gets the display if there is one.
        kept = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "DISPLAY") if name in os.environ}
        variables = {
            **kept,
            "HOME": str(self.home),
            "USERPROFILE": str(self.home),
            "SPAREWELL_HOME": str(self.home / "own"),
            "NUMBA_CACHE_DIR": str(self.home / "compiled"),
            "LANG": "C.UTF-8",
        }
        if not (WINDOWS or "DISPLAY" in kept):
            variables["QT_QPA_PLATFORM"] = "offscreen"
        self.options: dict[str, Any] = {"cwd": self.home, "env": variables}
        if as_nobody:
            place.chmod(0o755)
            os.chown(self.home, NOBODY, NOBODY)
            self.options |= {"user": NOBODY, "group": NOBODY, "extra_groups": []}

    def main_job(self) -> None:
        project = "시험 1.sparewell"
        self.run("demo", "demo.sparewell")
        self.run("solve", "demo.sparewell", "--target", "0.9")  # with the line above, the time to a first result
        self.run("export", "demo.sparewell", "tables.xlsx")
        self.run("import", project, "tables.xlsx")
        solved = json.loads(self.run("solve", project, "--target", "0.9", "--json"))
        expect(solved["availability"] >= 0.9 and solved["cost"] > 0, "the plan misses its target")
        simulated = json.loads(self.run("simulate", project, "--run", "1", "--replications", "50", "--json"))
        expect(abs(simulated["availability"] - solved["availability"]) < MOST_GAP, "the simulation disagrees")
        verified = json.loads(self.run("solve", project, "--target", "0.9", "--verified", "--json"))
        expect(verified["simulated"]["meets_targets"], "the verified plan misses its target")
        for suffix, start in REPORTS.items():
            self.run("report", project, "--run", "1", "--out", f"report.{suffix}", "--language", "ko")
            expect((self.home / f"report.{suffix}").read_bytes().startswith(start), f"the {suffix} report is wrong")
        self.open_window(project)
        log = self.home / "own" / "errors.log"
        logged = log.read_text(encoding="utf-8") if log.exists() else ""
        expect(not logged, f"errors were logged:\n{logged}")

    def expect_quick_starts(self) -> None:
        """After the main job, in which the window has loaded every solver."""
        expect(not any(self.home.glob("compiled/*")), "the bundle compiled code that it should have shipped")
        font_lists = list(self.home.glob("own/matplotlib/fontlist*.json"))
        expect(len(font_lists) == 1, "matplotlib's list of fonts was not kept")
        made = font_lists[0].stat().st_mtime_ns
        self.run("report", "demo.sparewell", "--out", "again.pdf")
        expect(font_lists[0].stat().st_mtime_ns == made, "matplotlib listed the fonts again")

    def run(self, *words: str) -> bytes:
        start = time.perf_counter()
        before = os.times()
        done = subprocess.run([self.program, *words], capture_output=True, **self.options)
        after = os.times()  # Windows leaves the children's times at zero
        processor = after.children_user + after.children_system - before.children_user - before.children_system
        print(f"{time.perf_counter() - start:6.1f} s, {processor:5.1f} s of processor time: {words[0]}", flush=True)
        if done.returncode:
            logs = b"".join(log.read_bytes() for log in self.home.glob("own/errors.log"))
            sys.exit(f"{words[0]} ended with {done.returncode}:\n{(done.stderr + logs).decode(errors='replace')}")
        return done.stdout

    def open_window(self, project: str) -> None:
        with subprocess.Popen([self.program, project], **self.options) as window:
            time.sleep(WINDOW_SECONDS)
            status = window.poll()
            opened = (self.home / f".{project}.lock").exists()
            window.kill()
        expect(status is None and opened, f"the window did not open the project (status {status})")


def expect(condition: bool, fault: str) -> None:
    if not condition:
        sys.exit(f"Failed: {fault}")


if __name__ == "__main__":
    main()
