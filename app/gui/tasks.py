"""The one task runner: long work on threads, with progress and cancelling.

Workers never touch Qt. The GUI thread polls them, which also throttles progress.
"""

import gc
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from app.common.problems import InputError
from solvers.control import Cancelled, Control

T = TypeVar("T")

_POLL_MS = 15
_COLLECT_AFTER = 100_000  # new objects
_alive: set["Task"] = set()  # held here, so that a worker never drops the last reference to a widget


@dataclass(eq=False)
class Task:
    label: str  # empty for quiet work, which the window neither shows nor cancels
    work: Callable[[Control], Any]
    done: Callable[[Any], object]
    failed: Callable[[InputError], object] | None = None
    key: str | None = None
    saves: bool = False  # it writes a file that the user is waiting for
    progress: float | None = None
    result: Any = None
    error: BaseException | None = None

    def __post_init__(self) -> None:
        self.control = Control(self._report)
        # A daemon, because nothing can interrupt numba while it compiles.
        self.thread = threading.Thread(target=self._run, name="sparewell-task", daemon=True)

    def _report(self, fraction: float) -> None:
        self.progress = fraction

    def _run(self) -> None:
        try:
            self.result = self.work(self.control)
        except BaseException as error:  # any at all, or `done` would be given None as the result
            self.error = error


class TaskRunner(QObject):
    changed = Signal()  # a task began or ended
    progressed = Signal()
    cancelled = Signal(str)  # the key of a task that was cancelled, or ""
    failed = Signal(object)  # an InputError that the task's owner left to the window

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: list[Task] = []
        self._closed = False
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def start(
        self,
        label: str,
        work: Callable[[Control], T],
        done: Callable[[T], object],
        failed: Callable[[InputError], object] | None = None,
        key: str | None = None,
    ) -> None:
        """Run `work` on a thread, then `done` or `failed` on this one; after a cancel, neither.

        `failed` gets an InputError. Any other error is a fault of the program, and is raised on this thread.
        A newer task with the same `key` drops the older. With an empty `label` the work is quiet.
        """
        if key is not None:
            self._drop(self._with_key(key))
        self._begin(Task(label, work, done, failed, key))

    def save(self, label: str, write: Callable[[Control], T], done: Callable[[T], object]) -> None:
        """Write a file. Unlike other work, this is finished before the project closes."""
        self._begin(Task(label, write, done, saves=True))

    def _begin(self, task: Task) -> None:
        if self._closed:
            return
        self._tasks.append(task)
        _alive.add(task)
        gc.disable()  # a collection on a worker could destroy a widget there; `_poll` collects instead
        task.thread.start()
        self._timer.start()
        self.changed.emit()

    @property
    def current(self) -> Task | None:
        """The newest task that has a label."""
        return next((task for task in reversed(self._tasks) if task.label), None)

    @property
    def busy(self) -> bool:
        return self.current is not None

    @property
    def idle(self) -> bool:
        """Not even quiet work is under way."""
        return not self._tasks

    @property
    def saving(self) -> bool:
        return any(task.saves for task in self._tasks)

    def running(self, key: str) -> bool:
        return bool(self._with_key(key))

    def cancel(self, key: str | None = None) -> None:
        """Stop the task with this key or, without one, all that have a label. Their results are never delivered.

        A save goes on unless it is the task on show: whoever cancels a calculation still expects the file.
        """
        if key is None:
            stopped = [task for task in self._tasks if task is self.current or (task.label and not task.saves)]
        else:
            stopped = self._with_key(key)
        self._drop(stopped)
        for task in stopped:
            self.cancelled.emit(task.key or "")
        if stopped:
            self.changed.emit()

    def finish(self, key: str) -> None:
        """Wait here for the task with this key, and deliver its result."""
        for task in self._with_key(key):
            self._finish(task)

    def finish_saving(self) -> None:
        while task := next((each for each in self._tasks if each.saves), None):
            self._finish(task)

    def close(self, seconds: float = 0.5) -> None:
        """Cancel everything for good, and give the threads a moment to end."""
        self._closed = True
        stopped = list(self._tasks)
        self._drop(stopped)
        self._timer.stop()
        _join(stopped, seconds)

    def _with_key(self, key: str) -> list[Task]:
        return [task for task in self._tasks if task.key == key]

    def _finish(self, task: Task) -> None:
        task.thread.join()
        self._tasks.remove(task)
        try:
            self._deliver(task)
        finally:
            if not self._closed:
                self.changed.emit()

    def _drop(self, tasks: list[Task]) -> None:
        for task in tasks:
            task.control.cancel()
            self._tasks.remove(task)

    def _poll(self) -> None:
        _release()
        if not _alive and not self._tasks:
            self._timer.stop()
        elif gc.get_count()[0] > _COLLECT_AFTER:
            gc.collect(0)
        self.progressed.emit()
        while task := next((each for each in self._tasks if not each.thread.is_alive()), None):
            self._finish(task)

    def _deliver(self, task: Task) -> None:
        if isinstance(task.error, Cancelled):
            self.cancelled.emit(task.key or "")
        elif isinstance(task.error, InputError):
            (task.failed or self.failed.emit)(task.error)
        elif task.error:
            raise task.error
        else:
            try:
                task.done(task.result)
            except InputError as error:  # as when the result cannot be stored
                (task.failed or self.failed.emit)(error)


def wait_for_workers(seconds: float) -> bool:
    """Whether the threads of all runners, cancelled ones too, have ended within this time."""
    _join(list(_alive), seconds)
    return not _alive


def _join(tasks: list[Task], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for task in tasks:
        task.thread.join(max(deadline - time.monotonic(), 0))
    _release()


def _release() -> None:
    _alive.difference_update([task for task in _alive if not task.thread.is_alive()])
    if not _alive:
        gc.enable()
