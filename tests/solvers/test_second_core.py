import os
import sys
from pathlib import Path

import pytest

from solvers.control import announce_compiling, before_compiling
from solvers.second_core import compiling_beside


def leave_mark():
    Path(os.environ["MARK"]).write_text(str(os.getpid()), encoding="utf-8")


@pytest.fixture
def mark(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setenv("MARK", str(tmp_path / "mark"))
    return tmp_path / "mark"


def test_another_process_has_done_its_share_when_the_block_ends(mark, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pathlib.py").write_text("raise SystemExit", encoding="utf-8")  # a user's file is never imported
    with compiling_beside(leave_mark):
        announce_compiling()
    assert int(mark.read_text(encoding="utf-8")) != os.getpid()


def test_none_starts_where_nothing_is_compiled(mark):
    waiting = list(before_compiling)
    with compiling_beside(leave_mark):
        pass
    assert before_compiling == waiting
    assert not mark.exists()


@pytest.mark.parametrize(("name", "value"), [("frozen", True), ("executable", "no such program")])
def test_the_bundle_and_a_missing_python_do_without(mark, monkeypatch, name, value):
    monkeypatch.setattr(sys, name, value, raising=False)
    with compiling_beside(leave_mark):
        announce_compiling()
    assert not mark.exists()
