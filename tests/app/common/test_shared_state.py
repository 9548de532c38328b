"""What any worker may touch, with the overlap forced."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import polib
import pytest

from app.common import error_log, i18n, preferences
from app.common.collector import collector_paused

_MEETING_SECONDS = 0.2  # a lock keeps the other thread away, so the wait must end by itself


def meeting_after(function):
    """Two threads that have both called it go on together."""
    barrier = threading.Barrier(2, timeout=_MEETING_SECONDS)

    def meet(*arguments, **options):
        result = function(*arguments, **options)
        with suppress(threading.BrokenBarrierError):
            barrier.wait()
        return result

    return meet


def together(work, *inputs):
    with ThreadPoolExecutor(len(inputs)) as pool:
        return list(pool.map(work, inputs))


def test_two_preferences_put_at_once_are_both_kept(monkeypatch):
    monkeypatch.setattr(preferences, "_read", meeting_after(preferences._read))
    together(lambda name: preferences.put(name, name), "theme", "folder")
    assert [preferences.get("theme"), preferences.get("folder")] == ["theme", "folder"]


def test_preferences_that_are_held_for_a_moment_are_not_wiped(monkeypatch):
    def held(*_arguments, **_options):
        raise PermissionError

    preferences.put("language", "ko")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_text", held)
        assert preferences.get("theme", "system") == "system"
        preferences.put("theme", "dark")
    assert preferences.get("language") == "ko"


def test_two_errors_at_a_full_log_lose_neither_each_other_nor_the_old_log(monkeypatch):
    log = error_log.log_path()
    old = "x" * (error_log.MOST_BYTES + 1)
    log.write_text(old)
    stat = Path.stat
    meet = meeting_after(stat)
    written = threading.Event()
    replace = Path.replace
    turns = iter([True, False])

    def one_after_the_other(path, target):
        if not next(turns):
            written.wait(_MEETING_SECONDS)
        return replace(path, target)

    def log_one(name):
        error_log.log_error(KeyError(name))
        written.set()

    with monkeypatch.context() as patch:
        patch.setattr(Path, "stat", lambda path, **options: (meet if path == log else stat)(path, **options))
        patch.setattr(Path, "replace", one_after_the_other)
        together(log_one, "first", "second")
    assert log.read_text().count("KeyError") == 2
    assert log.with_suffix(".old.log").read_text() == old


def test_threads_that_load_the_catalog_at_once_each_keep_their_language(monkeypatch):
    all_speaking = threading.Barrier(3, timeout=60)

    def translate(code):
        with i18n.speaking(code):
            all_speaking.wait()
            return i18n._("Project created")

    i18n.catalog.cache_clear()
    monkeypatch.setattr(polib, "pofile", meeting_after(polib.pofile))
    assert together(translate, "ko", "en", "ko") == ["프로젝트 생성", "Project created", "프로젝트 생성"]


def test_a_paused_collector_is_left_as_it_was_found():
    was_on = gc.isenabled()
    try:
        for switch, after in ((gc.disable, False), (gc.enable, True)):
            switch()
            with pytest.raises(KeyError), collector_paused():
                assert not gc.isenabled()
                raise KeyError
            assert gc.isenabled() is after
    finally:
        (gc.enable if was_on else gc.disable)()
