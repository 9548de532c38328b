"""A fault at start-up is seen, even with no terminal, and Ctrl+C stops any command."""

import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QTableView, QToolTip, QTreeView

from app.cli import terminal, window
from app.cli.main import main
from app.common.error_log import log_path
from app.gui.shell import application
from app.gui.theme import apply_theme
from tests.catalog import ROOT

# Like a compiled loop, the wait lets other threads run but never lets Python raise KeyboardInterrupt.
STUCK_COMMAND = """
import hashlib, sys
from concurrent.futures import ThreadPoolExecutor
from app.cli import check
from app.cli.main import main

def stuck():
    print("working", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

check.run = lambda args: stuck() if args.project.name == "main" else ThreadPoolExecutor().submit(stuck).result()
sys.exit(main())
"""
INTERRUPTED_CALLER = """
import signal, threading
from app.cli import check
from app.cli.main import main

signal.signal(signal.SIGINT, signal.default_int_handler)
check.run = lambda args: signal.raise_signal(signal.SIGINT)
status = main(["check", "any"])
for thread in threading.enumerate():
    if thread is not threading.current_thread():
        thread.join()
print("still here after", status)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C would go to the whole console, and so to the tests")
@pytest.mark.parametrize("thread", ["main", "worker"])
def test_ctrl_c_ends_a_command_that_never_looks_up(thread):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it

    command = [sys.executable, "-c", STUCK_COMMAND, "check", thread]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c) as process:
        try:
            assert process.stdout.readline() == "working\n"
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.1)  # until it is well inside the wait
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


def test_ctrl_c_spares_a_program_that_calls_a_command():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED_CALLER], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "still here after 130\n")


@pytest.mark.parametrize(
    ("words", "expected"),
    [(["none.sparewell"], "There is no project file"), (["--language", "xx"], "invalid choice"), ([], "errors.log")],
)
def test_with_no_standard_error_a_failed_start_is_shown_in_a_box(monkeypatch, words, expected):
    shown = []
    monkeypatch.setattr(terminal, "alert", shown.append)
    monkeypatch.setattr(sys, "stderr", None)
    if not words:
        monkeypatch.setattr(window, "run", lambda _args: 1 / 0)
    with suppress(SystemExit):
        main(words)
    [text] = shown
    assert expected in text


def test_with_a_standard_error_there_is_no_box(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "alert", pytest.fail)
    assert main(["none.sparewell"]) == 2
    assert "There is no project file" in capsys.readouterr().err


def test_a_window_that_cannot_be_built_says_so(gui, errors, monkeypatch):
    intervals = []
    monkeypatch.setattr(application, "QApplication", lambda _words: gui)
    monkeypatch.setattr(application, "_open_window", lambda *_arguments: 1 / 0)
    monkeypatch.setattr(sys, "setswitchinterval", intervals.append)
    monkeypatch.setattr(signal, "signal", lambda *_arguments: None)
    assert application.run() == 1
    assert "could not start" in errors[0]
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")
    assert intervals[0] >= (0.001 if sys.platform == "win32" else 0.0001)  # less, and threads spin


def test_every_kind_of_widget_has_the_bundled_font(gui):
    for kind in ("QAbstractItemView", "QMenu", "QMessageBox", "QTipLabel"):
        QApplication.setFont(QFont("Malgun Gothic", 9), kind)  # as Windows does
    apply_theme("light")
    fonts = [QToolTip.font(), *(kind().font() for kind in (QTableView, QTreeView, QMenu, QMessageBox))]
    assert {font.family() for font in fonts} == {"Noto Sans KR"}
