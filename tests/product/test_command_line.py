"""The command line's language, output and last resort."""

import io
import os
import subprocess
import sys

import pytest

from app.cli import check
from app.cli.main import COMMANDS, main
from app.common import preferences
from app.common.error_log import MOST_BYTES, log_error, log_path
from app.common.preferences import preferred_language
from app.projects.project import Project
from tests.catalog import ROOT


def printed(capsys, *words):
    with pytest.raises(SystemExit):
        main(words)
    return "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("variables", "chosen", "expected"),
    [
        ({"LANG": "ko_KR.UTF-8"}, "system", "ko"),
        ({"LANG": "ko_KR.UTF-8"}, "en", "en"),
        ({"LANG": "en_US.UTF-8"}, "ko", "ko"),
        ({"LANG": "ko_KR.UTF-8", "LC_ALL": "C"}, None, "en"),
        ({"LANGUAGE": "fr:ko:en"}, ["ko"], "ko"),
        ({"LANG": "de_DE.UTF-8"}, None, "en"),
    ],
)
def test_the_language_follows_the_preference_and_then_the_system(monkeypatch, variables, chosen, expected):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    preferences.put("language", chosen)
    assert preferred_language() == expected


def test_the_option_overrides_the_preference(capsys):
    preferences.put("language", "ko")
    assert printed(capsys, "--help").startswith("사용법: ")
    assert printed(capsys, "--help", "--language", "en").startswith("usage: ")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_korean_throughout(capsys, command):
    text = printed(capsys, command, "--help", "--language", "ko")
    assert "사용법: " in text
    assert not any(english in text for english in ("options:", "positional", "show this", " the "))


@pytest.mark.parametrize("words", ["", "p --target", "p --target high", "p --model best", "p --what"])
def test_argparse_complains_in_korean(capsys, words):
    complaint = printed(capsys, "solve", *words.split(), "--language", "ko").splitlines()[-1]
    assert complaint.startswith("sparewell solve: 오류: ")
    assert not any(english in complaint for english in ("argument", "invalid", "expected"))


@pytest.mark.parametrize("words", [["fit"], ["fit", "--back-test"], ["review"]])
def test_a_command_that_learns_names_a_history_that_starts_after_fielding(tmp_path, capsys, words):
    path = tmp_path / "late.sparewell"
    with Project.create(path) as project:
        project.set_setting("calendar", {"start": "2027-03"})
        project.set_setting("history_start", 12 * 2027 + 8)
    main([*words, str(path)])
    assert "Warning: The history counts its months from 2027-09" in capsys.readouterr().err


def test_help_loads_nothing_heavy():
    code = "import sys; from app.cli.main import main\ntry: main(['solve', '--help'])\nfinally: print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True).stdout.split()
    assert b"app.cli.solve" in loaded
    assert not {b"numpy", b"numba", b"scipy", b"sqlalchemy", b"PySide6", b"matplotlib"} & set(loaded)


@pytest.mark.parametrize(("encoding", "expected"), [("cp949", "KRW 5 - 전차"), ("ascii", "KRW 5 - ??")])
def test_a_legacy_console_gets_stand_ins(monkeypatch, encoding, expected):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(check, "run", lambda _args: print("₩5 – 전차"))
    assert main(["check", "p"]) == 0
    assert console.buffer.getvalue().decode(encoding).strip() == expected


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "app", "--help"], cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_program_without_a_console_still_works(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["check", "none.sparewell"]) == 2


def test_an_unexpected_error_is_logged_without_a_traceback_on_screen(monkeypatch, capsys):
    monkeypatch.setattr(check, "run", lambda _args: 1 / 0)
    assert main(["check", "p"]) == 1
    said = capsys.readouterr().err
    assert str(log_path()) in said
    assert "Traceback" not in said
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")


def test_an_unwritable_home_stops_nothing(home, monkeypatch, capsys):
    (home / "file").touch()
    monkeypatch.setenv("SPAREWELL_HOME", str(home / "file"))
    monkeypatch.setattr(check, "run", lambda _args: 1 / 0)
    preferences.put("theme", "dark")
    assert (preferences.get("theme", "light"), main(["check", "p"])) == ("light", 1)
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_the_log_does_not_grow_for_ever():
    log_path().write_bytes(bytes(MOST_BYTES + 1))
    assert log_error(ValueError()).stat().st_size < 1000


@pytest.mark.parametrize("stored", ["{", "[]", '{"recent": 5}'])
def test_spoilt_preferences_count_as_none(home, stored):
    (home / "preferences.json").write_text(stored, encoding="utf-8")
    assert preferences.get("recent", []) == []
    preferences.put("recent", ["한글"])
    assert preferences.get("recent", []) == ["한글"]
