"""What to ask for in place of a plan that has a weak month, a weak site, or a figure that the simulation refutes."""

import math
from dataclasses import dataclass, replace

from app import runs
from app.common.formatting import percent
from app.common.i18n import _
from app.common.problems import InputError
from app.models import DEFAULT_MODEL, model_named
from app.models.wording import as_typed
from app.results.dip import dip_month
from app.results.headline import Headline, calculated_headline
from app.results.tiles import NOTABLE_DIP
from app.runs.run import Request, Run
from solvers.control import Control
from solvers.plan import Goal, Options

_LEAST_SHOWN_CHANGE = 0.005  # of the cost; less would print as 0%


@dataclass(frozen=True)
class Cure:
    label: str
    request: Request
    cost: float | None = None  # once it has been priced
    refusal: str = ""  # why no plan can do it

    def text(self, run: Run) -> str:
        """With its price. That is of a plan not yet tuned by simulation, so it is "about" so much."""
        if self.cost is None:
            return self.label
        if not run.result.cost:
            return _("{cure}: about {cost}").format(cure=self.label, cost=run.unit.short(self.cost))
        change = self.cost / run.result.cost - 1
        if abs(change) < _LEAST_SHOWN_CHANGE:
            return _("{cure}: about the same cost").format(cure=self.label)
        text = _("{cure}: about {share} more") if change > 0 else _("{cure}: about {share} less")
        return text.format(cure=self.label, share=percent(abs(change), 0))


def cures(run: Run, headline: Headline | None = None) -> list[Cure]:
    """Not yet priced. Each keeps the rest of the run's goal, and its locks."""
    headline = headline or calculated_headline(run)
    if not (run.model.buys_stock and headline.availability) or run.result.arrivals:
        return []
    goal = run.request.goal
    if goal.first_share is not None or goal.from_month is not None:
        return []
    targets = [each.target for each in headline.equipment if each.target is not None]
    if not targets:  # a budget, or a given plan: keep what it gives
        targets = [math.floor(headline.availability * 100) / 100]
        goal = Goal(target=targets[0], locks=goal.locks)
    level = min(targets)
    if not level:
        return []
    if headline.verdict == "lower" and not (run.model.tuned and run.solved and goal.verified):
        asked = run.request.goal
        label = _("Best plan for this budget") if asked.budget is not None else _("Really reach {target}")
        request = _by_default_model(run, replace(asked if asked.budget is not None else goal, verified=True))
        if asked.budget is None or not run.model.tuned:
            return [Cure(label.format(target=as_typed(level)), request)]
    found = []
    dipping = dip_month(run, headline)
    if dipping and goal.worst_month is None and dipping[1] < level:
        label = _("Hold {target} in every month").format(target=as_typed(level))
        found.append(Cure(label, _by_default_model(run, replace(goal, worst_month=level))))
    site = headline.worst_site
    if site and len(headline.sites) > 1 and site.target is None and site.availability < level - NOTABLE_DIP:
        label = _("Hold {target} at every site").format(target=as_typed(level))
        found.append(Cure(label, _by_default_model(run, replace(goal, site_target=level))))
    return found


def priced(run: Run, cure: Cure, control: Control) -> Cure:
    request = replace(cure.request, goal=replace(cure.request.goal, curve=False, verified=False))
    try:
        snapshot = runs.snapshot_for(run.snapshot.tables, request)
        return replace(cure, cost=runs.solve(snapshot, request, control).result.cost)
    except InputError as error:
        return replace(cure, refusal=str(error))


def _by_default_model(run: Run, goal: Goal) -> Request:
    """Only that model follows months and is tuned by simulation. It keeps the options that it shares."""
    shared = set(model_named(DEFAULT_MODEL).options) - {"pipeline"}
    options = Options(**{name: getattr(run.request.options, name) for name in shared})
    return replace(run.request, model=DEFAULT_MODEL, goal=goal, options=options)
