import gc
import threading

import pytest

from app.common.problems import InputError
from app.gui.tasks import wait_for_workers
from app.tables.rows import Change, adding


def until_cancelled(control):
    while True:
        control.report(0.25)
        threading.Event().wait(0.005)


def test_work_runs_on_a_worker_and_its_result_arrives_on_the_gui_thread(workspace, settle):
    seen = []
    workspace.tasks.start("Work", lambda _: threading.get_ident(), lambda at: seen.extend([at, threading.get_ident()]))
    settle(workspace)
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_newer_task_drops_the_older_with_its_key(workspace, settle):
    seen = []
    workspace.tasks.start("Old", lambda _: "old", seen.append, key="same")
    workspace.tasks.start("New", lambda _: "new", seen.append, key="same")
    settle(workspace)
    assert seen == ["new"]


def test_cancel_frees_the_window_even_if_the_work_cannot_be_interrupted(workspace, settle):
    seen, compiling = [], threading.Event()
    workspace.tasks.start("Compiling", lambda _: compiling.wait(), seen.append)
    assert not gc.isenabled()
    workspace.tasks.cancel()
    assert not workspace.tasks.busy
    compiling.set()
    settle(workspace)
    assert seen == []


def test_progress_shows_and_cancel_stops_the_thread(workspace, qtbot):
    workspace.tasks.start("Work", until_cancelled, print)
    task = workspace.tasks.current
    qtbot.waitUntil(lambda: task.progress == 0.25)
    workspace.tasks.cancel()
    qtbot.waitUntil(lambda: not task.thread.is_alive())


def test_a_fault_in_the_input_goes_to_its_owner_or_else_to_a_dialog(workspace, settle, errors):
    def work(_control):
        raise InputError("Mend it.")

    own = []
    workspace.tasks.start("Work", work, print, own.append)
    workspace.tasks.start("Work", work, print)
    settle(workspace)
    assert [str(error) for error in own] == errors == ["Mend it."]


@pytest.mark.qt_no_exception_capture
def test_a_fault_of_the_program_is_raised_on_the_gui_thread(workspace, settle, qtbot):
    with qtbot.captureExceptions() as raised:
        workspace.tasks.start("Work", lambda _: 1 / 0, print)
        settle(workspace)
    assert [each[0] for each in raised] == [ZeroDivisionError]


def test_checks_follow_an_edit(workspace, settle):
    settle(workspace)
    assert workspace.apply(Change("Add", tuple(adding(workspace.project.tables, "equipment", [{"code": "E"}]))))
    assert not workspace.checked
    settle(workspace)
    assert ("equipment", 2, "hours_per_year") in [(p.table, p.row_id, p.column) for p in workspace.problems]


def held_until(gate, result=None):
    """Work that cannot end, or notice a cancel, before the gate opens."""
    return lambda _control: gate.wait(60) and result


def test_overlapping_tasks_each_deliver_their_own_result_as_they_end(workspace, settle, qtbot):
    tasks, seen, gate = workspace.tasks, [], threading.Event()
    both_running = threading.Barrier(2, timeout=60)

    def slow(control):
        control.report(0.25)
        both_running.wait()
        gate.wait(60)
        return "slow"

    def quick(control):
        both_running.wait()
        control.report(0.75)
        return "quick"

    tasks.start("Slow", slow, lambda result: seen.append(("first", result)))
    tasks.start("Quick", quick, lambda result: seen.append(("second", result)))
    qtbot.waitUntil(lambda: seen == [("second", "quick")], timeout=60_000)
    assert (tasks.current.label, tasks.current.progress, gc.isenabled()) == ("Slow", 0.25, False)
    gate.set()
    settle(workspace)
    assert seen == [("second", "quick"), ("first", "slow")]
    qtbot.waitUntil(gc.isenabled, timeout=60_000)


def test_a_dropped_task_that_ends_last_does_not_overwrite_the_newer_result(workspace, qtbot):
    tasks, seen, gate = workspace.tasks, [], threading.Event()
    tasks.start("Old", held_until(gate, "old"), seen.append, key="same")
    old = tasks.current
    tasks.start("New", lambda _: "new", seen.append, key="same")
    qtbot.waitUntil(lambda: seen == ["new"], timeout=60_000)
    assert old.thread.is_alive()
    gate.set()
    qtbot.waitUntil(gc.isenabled, timeout=60_000)
    assert (old.result, seen) == ("old", ["new"])


def test_a_result_may_cancel_a_task_that_has_ended_with_it(workspace, settle):
    tasks, seen = workspace.tasks, []
    tasks.start("First", lambda _: None, lambda _: tasks.cancel("second"))
    tasks.start("Second", lambda _: "second", seen.append, key="second")
    assert wait_for_workers(60)
    settle(workspace)
    assert seen == []


def test_cancel_spares_a_save_unless_that_is_the_task_on_show(workspace, settle):
    tasks, seen, gate = workspace.tasks, [], threading.Event()
    tasks.save("Saving", held_until(gate, "wanted"), seen.append)
    tasks.start("Calculating", held_until(gate, "plan"), seen.append)
    tasks.cancel()
    tasks.save("Saving another", held_until(gate, "cancelled"), seen.append)
    tasks.cancel()
    gate.set()
    settle(workspace)
    assert seen == ["wanted"]
