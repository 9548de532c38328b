"""What the main window expects of a page."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.gui.workspace import Workspace


class History(Protocol):
    """What Undo and Redo act on."""

    @property
    def undo_label(self) -> str | None: ...

    @property
    def redo_label(self) -> str | None: ...

    def undo(self) -> None: ...

    def redo(self) -> None: ...


class Page(QWidget):
    """The window draws the page's title and margins. A change of language builds every page anew."""

    help_page = "index"  # the page of the manual that F1 opens

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace

    def column(self) -> QVBoxLayout:
        """Give the page a top-to-bottom layout with the usual spacing."""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        return layout

    def history(self) -> History:
        return self.workspace.project

    def take_focus(self) -> None:
        """The page was opened by its shortcut: put the cursor where the work begins."""

    def commit_edits(self) -> None:
        """Store whatever is still being typed."""

    def keep_plan(self, then: Callable[[], object]) -> None:
        """A paper is to be saved: store the changes to the plan on show, if this page shows any, and go on."""
        then()

    def show_cell(self, table: str, row_id: int | None, column: str | None) -> None:
        """Bring this cell into view and select it; without a row, the table."""
