"""What the user's changes come to, and what to do with them."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFrame, QMenu, QPushButton

from app.common.formatting import percent
from app.common.i18n import _
from app.gui.results.adjustment import Adjustment
from app.gui.results.wording import asked, cost_change, points_change
from app.gui.simulation.verifier import verifier_of
from app.gui.widgets.basic import PlainLabel, button, row, tooltip
from app.models.wording import first_names
from app.runs import derived, manual_changes


class ChangesBar(QFrame):
    def __init__(self, adjustment: Adjustment) -> None:
        super().__init__()
        self.adjustment = adjustment
        self.setProperty("role", "notice-info")
        self.label = PlainLabel()
        self.goals = QMenu(self)
        self.optimise_button = QPushButton(_("Optimise the rest"))
        self.optimise_button.setToolTip(tooltip(_("Find the best plan that holds every locked quantity.")))
        self.optimise_button.setMenu(self.goals)
        tip = _("Store the changed plan as a run of its own. The run that it came from stays.")
        self.keep_button = button(_("Keep this plan"), adjustment.keep, tip)
        self.discard_button = button(_("Discard changes"), adjustment.discard, _("Go back to the stored plan."))
        layout = row(self.label, self.optimise_button, self.keep_button, self.discard_button)
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 5, 6, 5)
        self.setLayout(layout)
        adjustment.assessed.connect(self._refresh)
        adjustment.changed.connect(self._offer_goals)
        self.hide()

    def _refresh(self) -> None:
        draft = self.adjustment.draft
        pending = self.adjustment.pending
        self.setVisible(draft is not None and (pending or bool(draft.locked and not draft.run.solved)))
        if draft is None or self.isHidden():
            return
        self.optimise_button.setVisible(bool(draft.locked))
        self.keep_button.setVisible(pending)
        self.discard_button.setVisible(pending)
        lines = [_("Locked quantities: {count:,}.").format(count=len(draft.locked))]
        if draft.changes:
            lines = [self._effect(draft)]
        headline = verifier_of(self.adjustment.workspace).headline
        if draft.changes and headline and headline.is_simulated:
            lines[0] += " " + _("That is as calculated; the plan is simulated once it is kept.")
        if beyond := draft.beyond_limits():
            lines.append(_("Outside the minimum or maximum stock: {parts}.").format(parts=first_names(beyond)))
        self.label.setText("\n".join(lines))

    def _effect(self, draft: manual_changes.ChangedPlan) -> str:
        run = draft.run
        availability = self.adjustment.availability
        cost = run.fleet.cost(draft.stock())
        costs = {"cost": run.unit.full(cost), "change": cost_change(run.unit, cost - run.result.cost)}
        if availability is None:
            return _("With your changes: {cost} ({change}).").format(**costs)
        if self.adjustment.exact:
            text = _("With your changes: {cost} ({change}) gives {availability} ({gain}).")
        else:
            text = _("With your changes: {cost} ({change}) gives about {availability} ({gain}).")
        gain = points_change(availability - (run.result.availability or 0))
        return text.format(**costs, availability=percent(availability, 2), gain=gain)

    def _offer_goals(self) -> None:
        self.goals.clear()
        if draft := self.adjustment.draft:
            for goal in derived.goals_around(draft.run):
                text = asked(replace(draft.run.request, goal=goal)).replace("&", "&&")
                self.goals.addAction(text, partial(self.adjustment.optimise, goal))
