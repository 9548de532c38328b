"""Weighed assumptions in the project file, with their run."""

from contextlib import suppress

from app.assumptions.origins import origins_of
from app.assumptions.weighing import Figures
from app.common.problems import InputError
from app.projects.project import Project
from app.runs import store as run_store
from app.runs.run import Run

KIND = "assumptions"


def stored(project: Project, run: Run) -> Figures | None:
    """None also where a typical value has been confirmed since, which changes what there is to say."""
    if run.id is None:
        return None
    request = {"typical": origins_of(project).typical_counts(run.snapshot.tables)}
    for study in reversed(run_store.list_studies(project)):
        if (study.kind, study.run_id, study.request) == (KIND, run.id, request):
            with suppress(InputError):  # a damaged one is weighed again
                return run_store.load_study(project, study.id).result
    return None


def store(project: Project, run: Run, figures: Figures) -> None:
    """It only saves time, so a file that is read-only, or a run that has been deleted, is no fault."""
    if run.id is not None and stored(project, run) is None:
        with suppress(InputError):
            run_store.save_study(project, KIND, run.id, {"typical": figures["typical"]}, figures)
