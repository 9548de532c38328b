"""Keeps the checks up with the edits, on a worker."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from app.common.problems import Problem
from app.gui.tasks import TaskRunner
from solvers.control import Control

Check = Callable[[Control], list[Problem]]

_KEY = "checks"
_AFTER_EDIT_MS = 250  # so that a run of edits makes one check
_RETRY_MS = 50


class LiveChecks(QObject):
    """`prepare` takes the data as it stands, and gives the work that checks it."""

    finished = Signal()

    def __init__(self, tasks: TaskRunner, prepare: Callable[[], Check], parent: QObject) -> None:
        super().__init__(parent)
        self.problems: list[Problem] = []
        self.fresh = False  # `problems` is that of the present data
        self._tasks = tasks
        self._prepare = prepare
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._check)
        self._timer.start(0)

    def renew(self, *, at_once: bool = False) -> None:
        self.fresh = False
        self._timer.start(0 if at_once else _AFTER_EDIT_MS)

    def stop(self) -> None:
        self._timer.stop()

    def _check(self) -> None:
        if self._tasks.running(_KEY):  # a check cannot be interrupted, so none is piled on it
            self._timer.start(_RETRY_MS)
        else:
            self._tasks.start("", self._prepare(), self._take, key=_KEY)

    def _take(self, problems: list[Problem]) -> None:
        if not self._timer.isActive():  # else the data has changed again
            self.problems = problems
            self.fresh = True
            self.finished.emit()
