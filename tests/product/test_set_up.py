"""The set-up command's own logic. Whole installs are tried by packaging/check_release.py."""

import importlib
import re
import tomllib
from types import SimpleNamespace

import pytest

from tests.catalog import ROOT


@pytest.fixture
def system(monkeypatch):
    """A Linux that lacks two of Qt's libraries. `calls` are the commands that would have changed it."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    module, calls = importlib.import_module("system_packages"), []
    listed = b"libc.so.6 => /lib/libc.so.6\nlibxcb-icccm.so.4 => not found\nlibEGL.so.1 => not found\n"
    runner = SimpleNamespace(run=lambda *_a, **_k: SimpleNamespace(stdout=listed), call=lambda c: calls.append(c) or 0)
    monkeypatch.setattr(module, "subprocess", runner)
    monkeypatch.setattr(module, "sys", SimpleNamespace(platform="linux", exit=module.sys.exit))

    def provide(manager, prefix):
        monkeypatch.setattr(module, "shutil", SimpleNamespace(which=lambda name: name in ("ldd", manager)))
        monkeypatch.setattr(module, "as_administrator", lambda: prefix)
        module.provide_for_qt(ROOT / "none", window=True)

    return SimpleNamespace(provide=provide, calls=calls)


@pytest.mark.parametrize(
    ("manager", "words"),
    [
        ("apt-get", "sudo apt-get install libegl1 libxcb-icccm4"),
        ("dnf", "sudo dnf install libglvnd-egl xcb-util-wm"),
        ("pacman", "libEGL.so.1 libxcb-icccm.so.4"),
    ],
)
def test_without_rights_the_exact_packages_are_named(system, manager, words):
    with pytest.raises(SystemExit, match=words):
        system.provide(manager, None)
    assert system.calls == []


def test_with_rights_they_are_installed(system):
    system.provide("apt-get", ["sudo", "-n"])
    assert system.calls[-1][:2] + system.calls[-1][-2:] == ["sudo", "-n", "libegl1", "libxcb-icccm4"]


def test_every_dependency_is_pinned():
    def name(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = [
        *project["dependencies"],
        *(each for extra in project["optional-dependencies"].values() for each in extra),
    ]
    pins = (ROOT / "packaging" / "constraints.txt").read_text(encoding="utf-8").splitlines()
    assert set(map(name, needed)) <= {name(pin) for pin in pins if "==" in pin}


@pytest.fixture
def start(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module("start")


@pytest.mark.parametrize("version", [(3, 10), (3, 15)])
def test_a_python_that_the_pins_do_not_serve_is_named(start, version):
    with pytest.raises(SystemExit, match=rf"Python 3.11 to 3.14, and this is 3.{version[1]}"):
        start.require_python(version)


def test_the_network_is_blamed_only_when_it_failed(start):
    no_wheel = "ERROR: No matching distribution found for numba==0.68.1"
    assert "this Python" in start.install_cure(no_wheel)
    assert "network" in start.install_cure(f"WARNING: Retrying (Retry(total=0)) after connection broken\n{no_wheel}")


def test_an_environment_that_runs_the_set_up_is_not_removed(start, monkeypatch, tmp_path):
    (tmp_path / "pyvenv.cfg").touch()
    monkeypatch.setattr(start, "VENV", tmp_path)
    monkeypatch.setattr(start, "run", lambda *_command: 0)
    monkeypatch.setattr(start.sys, "prefix", str(tmp_path))
    start.make_environment()
    assert (tmp_path / "pyvenv.cfg").exists()


def test_the_window_opens_without_waiting_for_the_compiler(start, monkeypatch):
    commands = []
    monkeypatch.setattr(start, "install", lambda: None)
    monkeypatch.setattr(start, "is_done", lambda *_step: False)
    monkeypatch.setattr(start, "has_display", lambda: True)
    monkeypatch.setattr(start.system_packages, "provide_for_qt", lambda *_a, **_k: None)
    monkeypatch.setattr(start, "run", lambda *command, **_options: commands.append(list(command)))
    start.main([])
    assert commands == [start.SPAREWELL]
