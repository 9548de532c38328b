"""The form for the current part."""

from PySide6.QtWidgets import QFrame, QScrollArea

from app.editing.smr_words import explain
from app.gui.editors.row_form import RowForm
from app.gui.editors.table_editor import TableEditor
from app.gui.editors.wording import row_title
from app.gui.widgets.basic import PlainLabel, stack
from app.i18n import _

_ELSEWHERE = ("equipment", "parent_lcn")  # they come last: the tree shows them already


class PartForm(QScrollArea):
    """It has a field for every column, also for those that the grid hides."""

    def __init__(self, editor: TableEditor) -> None:
        super().__init__()
        self._editor = editor
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setMinimumWidth(300)
        self._build()
        editor.model.modelReset.connect(self._build)
        editor.current_changed.connect(self._describe)
        editor.workspace.data_changed.connect(self._describe)

    def _build(self) -> None:
        columns = self._editor.model.columns
        usual = sorted((column for column in columns if not column.optional), key=lambda c: c.name in _ELSEWHERE)
        self.form = RowForm(self._editor, [*usual, *(column for column in columns if column.optional)])
        self.title, self.smr = PlainLabel(role="heading"), PlainLabel(role="muted")
        layout = self.form.form
        for name, label, offset in (("smr", self.smr, 1), ("part_number", PlainLabel(_("Optional"), "heading"), 0)):
            layout.insertRow(layout.getWidgetPosition(self.form.fields[name])[0] + offset, label)  # type: ignore[index]
        self.setWidget(stack(self.title, self.form, None, margin=10))
        self._describe()

    def _describe(self) -> None:
        row = self._editor.grid.current_row()
        self.title.setText(row_title(row)[:120] or _("(no code yet)") if row else _("New part"))
        self.smr.setText("\n".join(explain(self._editor.model.tables, row or {})))
