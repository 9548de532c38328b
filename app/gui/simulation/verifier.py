"""Keeps the verdict on the run on show: the stored one or, failing that, one simulated in the background."""

from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from app import simulation
from app.common.problems import InputError
from app.gui.solving import same_plan
from app.gui.workspace import Workspace
from app.results.headline import Headline
from app.runs.run import Run
from app.runs.store import Study

_KEY = "quick verification"


class Verifier(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.run: Run | None = None
        self.study: Study | None = None
        self.failure = ""  # why the run cannot be simulated
        workspace.run_changed.connect(self._follow_shown)
        workspace.studies_changed.connect(self._reload)
        self._follow_shown()

    @property
    def running(self) -> bool:
        return self._workspace.tasks.running(_KEY)

    @property
    def headline(self) -> Headline | None:
        return simulation.headline(self.run, self.study) if self.run else None

    def follow(self, run: Run | None) -> None:
        """The verdict on a run that is not stored is not stored either."""
        before = self.run
        self.run = run
        if same_plan(run, before):
            return
        self._workspace.tasks.cancel(_KEY)
        self.failure = ""
        self.study = self._stored()
        if run and self.study is None and simulation.can_verify(run):
            self._workspace.tasks.start(
                "", lambda control: simulation.quick_verification(run, control), self._done, self._failed, _KEY
            )
        self.changed.emit()

    def _follow_shown(self) -> None:
        self.follow(self._workspace.run)

    def _stored(self) -> Study | None:
        if self.run is None:
            return None
        with suppress(InputError):  # a damaged list of studies only means simulating again
            return simulation.verification_of(self._workspace.project, self.run)
        return simulation.carried_verification(self.run)

    def _reload(self) -> None:
        study = self._stored()
        if study and (self.study is None or study.id != self.study.id):
            self.study = study
            self.changed.emit()

    def _done(self, study: Study) -> None:
        assert self.run
        self.study = study
        with suppress(InputError):  # the verdict holds, even where the file cannot be written
            self.study = simulation.keep_verification(self._workspace.project, self.run, study)
        self.changed.emit()
        if self.study.id:
            self._workspace.studies_changed.emit()

    def _failed(self, error: InputError) -> None:
        self.failure = str(error)
        self.changed.emit()


def verifier_of(workspace: Workspace) -> Verifier:
    """One for each workspace, made on the first call."""
    return workspace.findChild(Verifier) or Verifier(workspace)
