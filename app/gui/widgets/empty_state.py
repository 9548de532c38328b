"""What an empty page shows: what belongs here, and what to do next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, button, fill, row
from app.gui.workspace import Workspace


class EmptyState(QWidget):
    """Each action is a button's text and what it does; the first is the main one."""

    def __init__(self, title: str, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        super().__init__()
        self.title = PlainLabel(title, "headline")
        self.label = PlainLabel(text, "muted")
        self.buttons = [button(name, action, primary=not at) for at, (name, action) in enumerate(actions)]
        for label in (self.title, self.label):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(60, 12, 60, 12)
        layout.setSpacing(12)
        fill(layout, None, self.title, self.label, row(None, *self.buttons, None), None)


def no_plan(workspace: Workspace, text: str) -> EmptyState:
    """For a page that needs a run; `text` says what for."""
    return EmptyState(_("No plan yet"), text, (_("Go to Calculate"), partial(workspace.go_to_page, "calculate")))
