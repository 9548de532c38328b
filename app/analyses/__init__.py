"""Analyses of a run. A new one is a module in `kinds` that defines `ANALYSIS`, and one entry below."""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from app.common.content import Finding
from app.common.i18n import _

if TYPE_CHECKING:
    from app.analyses.declaration import Analysis
    from app.runs.store import Study

# Loaded on demand, so that the window starts without them.
_MODULES = {
    "sensitivity": "sensitivity",
    "tornado": "tornado",
    "rates": "rate_comparison",
    "improvement": "improvement",
    "budget": "budget_cuts",
    "targets": "targets",
    "scenarios": "scenarios",
    "runs": "run_comparison",
    "old-way": "item_approach",
    "statistics": "statistics",
}
KINDS = tuple(_MODULES)


def analysis_named(kind: str) -> "Analysis":
    analysis: Analysis = import_module(f"{__name__}.kinds.{_MODULES[kind]}").ANALYSIS
    return analysis


def is_analysis(study: "Study") -> bool:
    """A verification and a back-test are stored as studies too."""
    return study.kind in _MODULES


def title_of(study: "Study") -> str:
    """Works on an entry of `list_studies`, which has no result."""
    analysis = analysis_named(study.kind)
    subject = analysis.subject(study.request["values"])
    return f"{_(analysis.title)}: {subject}" if subject else _(analysis.title)


def findings_of(study: "Study") -> list[Finding]:
    """In the language now in use. `study` is from `load_study`."""
    from app.analyses.declaration import Stored
    from app.analyses.goals import was_tuned

    stored = Stored.of(study.request, study.result)
    analysis = analysis_named(study.kind)
    first, *rest = analysis.findings(stored)
    if analysis.solves_again and was_tuned(stored.request):
        note = _(
            "This plan was tuned by simulation. The other plans here take the same correction to their targets, but "
            "are not simulated. All availabilities here are calculated ones."
        )
        first = replace(first, notes=[*first.notes, note])
    if stored.request.goal.first_share is not None:
        first = replace(first, notes=[*first.notes, _("This plan's figures are those of the first buy alone.")])
    return [first, *rest]
