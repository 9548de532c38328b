"""The form for the current part."""

from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QSizePolicy

from app.common.i18n import _
from app.editing.smr_words import explain
from app.gui.editing.row_form import RowForm
from app.gui.editing.table_editor import TableEditor
from app.gui.editing.wording import row_title
from app.gui.widgets.basic import PlainLabel, stack

_LONGEST_TITLE = 120  # letters
_FIRST = ("lcn", "nsn", "name", "smr")
_LAST = ("equipment", "parent_lcn")  # the tree shows them already
_WITH_THE_USUAL = ("currency", "mubf", "meter")  # optional, but of no use far from the price and the rates


class PartForm(QScrollArea):
    """It has a field for every column. An optional one shows if the grid shows it, or on request."""

    def __init__(self, editor: TableEditor) -> None:
        super().__init__()
        self._editor = editor
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setMinimumWidth(300)
        self._all_fields = False
        self._build()
        editor.column_set.changed.connect(self._show_fields)
        editor.model.modelReset.connect(self._build)
        editor.current_changed.connect(self._describe)
        editor.workspace.data_changed.connect(self._describe)

    def commit_edits(self) -> None:
        for form in self._forms:
            form.commit_edits()

    def _build(self) -> None:
        """In three forms, so that long labels further down leave room for the name."""
        columns = self._editor.model.columns
        places = {column.name: float(at) for at, column in enumerate(columns)}
        places["currency"] = places["unit_price"] + 0.5
        rest = [column for column in columns if column.name not in _FIRST]
        rest.sort(key=lambda column: (column.name in _LAST, places[column.name]))
        apart = [column for column in rest if column.optional and column.name not in _WITH_THE_USUAL]
        self._forms = [
            RowForm(self._editor, [column for column in columns if column.name in _FIRST]),
            RowForm(self._editor, [column for column in rest if column not in apart]),
            RowForm(self._editor, apart),
        ]
        self.fields = {name: field for form in self._forms for name, field in form.fields.items()}
        self.title = PlainLabel(role="heading")
        self.smr = PlainLabel(role="muted")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        first, usual, optional = self._forms
        self.all_fields = QCheckBox(_("Show all optional fields"))
        self.all_fields.setChecked(self._all_fields)
        self.all_fields.toggled.connect(self._show_all)
        self.setWidget(stack(self.title, first, self.smr, usual, self.all_fields, optional, None, margin=10))
        self._show_fields()
        self._describe()

    def _show_all(self, shown: bool) -> None:
        self._all_fields = shown
        self._show_fields()

    def _show_fields(self) -> None:
        in_grid = self._editor.column_set.is_shown
        names = {
            each.name for each in self._editor.model.columns if self._all_fields or not each.optional or in_grid(each)
        }
        for form in self._forms:
            form.show_only(names)

    def _describe(self) -> None:
        row = self._editor.grid.current_row()
        title = _("New part")
        if row:
            title = row_title(row)[:_LONGEST_TITLE] or _("(no code yet)")
        self.title.setText(title)
        self.smr.setText("\n".join(explain(self._editor.model.tables, row or {})))
