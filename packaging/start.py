"""Sets Sparewell up in .venv with nothing but Python, and then does one thing.

python packaging/start.py                 opens the window; with no display, solves the demo
python packaging/start.py test [ARG...]   runs the tests; the arguments go to pytest
python packaging/start.py bundle          builds dist/Sparewell, which runs without Python
python packaging/start.py ARG...          runs `sparewell ARG...`
"""

from __future__ import annotations  # a Python that is too old must get as far as being told so

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import system_packages

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
PINS = ROOT / "packaging" / "constraints.txt"
SPAREWELL = [PYTHON, "-P", "-m", "app"]
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)  # the last for which all the pinned libraries come ready-built
INTERRUPTED = 130  # the exit status that shells give to Ctrl+C


def main(arguments: list[str]) -> int:
    require_python(sys.version_info[:2])
    if arguments[:1] == ["test"]:
        install("dev")
        system_packages.provide_for_qt(VENV, window=False)
        compile_solvers()
        return run(PYTHON, "-m", "pytest", *(arguments[1:] or ["-n", "auto", "--maxprocesses", "4"]), cwd=ROOT)
    if arguments == ["bundle"]:
        install("bundle")
        system_packages.provide_for_qt(VENV, window=True)
        system_packages.provide_for_bundle()
        return run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--clean", "packaging/sparewell.spec", cwd=ROOT)
    install()
    if has_display():
        system_packages.provide_for_qt(VENV, window=True)
    return run(*SPAREWELL, *arguments) if arguments or has_display() else solve_demo()


def require_python(version: tuple[int, int]) -> None:
    if not OLDEST_PYTHON <= version <= NEWEST_PYTHON:
        this, oldest, newest = (".".join(map(str, each)) for each in (version, OLDEST_PYTHON, NEWEST_PYTHON))
        command = f"py -{newest}" if sys.platform == "win32" else f"python{newest}"
        sys.exit(
            f"Sparewell's libraries are built for Python {oldest} to {newest}, and this is {this}. "
            f"Use the offline bundle, or install Python {newest} beside this one and run:\n"
            f"    {command} packaging/start.py"
        )


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def make_environment() -> None:
    """Anew for another Python, or once the folder has moved; but never from inside, which would remove this Python."""
    if is_done("made", sys.version, ROOT) or Path(sys.prefix).resolve() == VENV.resolve():
        return
    system_packages.provide_for_venv()
    shutil.rmtree(VENV, ignore_errors=True)
    require(run(sys.executable, "-m", "venv", VENV), f"{VENV} could not be made. Is this folder writable?")
    mark_done("made", sys.version, ROOT)


def install(extra: str = "") -> None:
    make_environment()
    recipe = (PINS.read_bytes(), (ROOT / "pyproject.toml").read_bytes())
    if not is_done(f"installed-{extra}", *recipe):
        print("Installing Sparewell's libraries in .venv. The first time, this takes a few minutes.", flush=True)
        options = ["--quiet", "--disable-pip-version-check", "--prefer-binary", "--constraint", PINS]
        command = [PYTHON, "-m", "pip", "install", *options, "--editable", f".[{extra}]" if extra else "."]
        done = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
        print(done.stderr, end="", file=sys.stderr)
        require(done.returncode, install_cure(done.stderr))
        for name in {"", extra}:
            mark_done(f"installed-{name}", *recipe)


def install_cure(complaints: str) -> str:
    """pip finds "no matching distribution" without a network too, so the signs of that are looked for first."""
    if any(sign in complaints for sign in ("Retrying (", "ConnectionError", "ProxyError", "SSLError", "timed out")):
        cause = "the package index could not be reached. Check the network"
    elif "No space left" in complaints:
        cause = "the disk is full. Free about 1 GB"
    elif any(sign in complaints for sign in ("No matching distribution", "ResolutionImpossible", "Failed building")):
        cause = "your package index has none built for this Python and processor. Use a standard 64-bit Python"
    else:
        cause = "of the fault shown above. Mend that"
    return f"The libraries could not be installed, because {cause}, or use the offline bundle."


def compile_solvers() -> None:
    """Once before the tests, so that their processes do not all compile the same code."""
    sources = [path.read_bytes() for path in (PINS, *sorted((ROOT / "solvers").rglob("*.py")))]
    if not is_done("compiled", *sources):
        print("Compiling the solvers for this computer. This is done once, and takes a minute or two.", flush=True)
        status = run(PYTHON, "-c", "import app.models; app.models.warm_up_all()", cwd=ROOT)
        require(status, "The solvers could not be compiled. The cause is shown above.")
        mark_done("compiled", *sources)


def solve_demo() -> int:
    print("There is no display, so here is the demo without the window.", flush=True)
    folder = ROOT / "build" / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    project = folder / "demo.sparewell"
    steps = [] if project.exists() else [["demo", project]]
    steps.append(["solve", project, "--target", "0.9", "--verified"])
    steps.append(["report", project, "--out", folder / "buy-list.xlsx"])
    for step in steps:
        status = run(*SPAREWELL, *step)
        if status:
            return status
    return 0


def is_done(step: str, *inputs: object) -> bool:
    stamp = VENV / f"sparewell-{step}"
    return PYTHON.exists() and stamp.exists() and stamp.read_bytes() == digest(inputs)


def mark_done(step: str, *inputs: object) -> None:
    (VENV / f"sparewell-{step}").write_bytes(digest(inputs))


def digest(inputs: tuple[object, ...]) -> bytes:
    return hashlib.sha256(ascii(inputs).encode()).digest()


def run(*command: str | Path, cwd: Path | None = None) -> int:
    return subprocess.call([str(word) for word in command], cwd=cwd)


def require(status: int, cure: str) -> None:
    if status:
        sys.exit(cure)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
