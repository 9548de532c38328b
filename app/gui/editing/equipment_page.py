"""The Equipment page: what needs spares, where and when it is fielded, and how much it is used."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSplitter

from app.common.calendar import Calendar
from app.common.i18n import _
from app.editing.variants import copy_equipment
from app.gui.editing.dates_dialog import DatesDialog
from app.gui.editing.editor_page import EditorPage
from app.gui.editing.form_dialog import FormDialog
from app.gui.editing.table_editor import TableEditor
from app.gui.editing.wording import help_of, row_title
from app.gui.widgets.number_field import typed_value
from app.gui.workspace import Workspace
from app.tables.rows import Row
from app.tables.schema import EQUIPMENT


class EquipmentPage(EditorPage):
    help_page = "equipment"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        editor = self.make_editor("equipment", _("Start with the equipment that needs spares: its code and its usage."))
        editor.edit_menu.addAction(editor.command("variant", _("Copy as a variant…"), self._copy_as_variant))
        editor.add_button("variant", _("Make a new equipment with the same parts as the current one."))
        editor.command("dates", _("Dates…"), lambda: DatesDialog(workspace, self).open())
        self.dates_button = editor.add_button("dates", _("Set the first fielding date and the budget year."))
        workspace.settings_changed.connect(self._name_dates)
        self._name_dates()
        fielding = _(
            "Say how many systems each site receives, and in which month. "
            "If you have no sites yet, go on to Support structure: its short form fills this in too."
        )
        usage = _("Only needed if the operating hours change during the CSP period, as in an exercise.")
        self.add_tab(_("Deployments"), partial(self.make_editor, "deployments", fielding), "deployments")
        self.add_tab(_("Usage changes"), partial(self.make_editor, "usage", usage), "usage")
        meters = _("Only needed for parts that wear by the kilometre, the round or the like: a system's use in a year.")
        self.add_tab(_("Meters"), partial(self.make_editor, "meters", meters), "meters")
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(editor)
        splitter.addWidget(self.tabs)
        splitter.setSizes([1000, 1400])
        self.column().addWidget(splitter)

    def _name_dates(self) -> None:
        start = Calendar.of(self.workspace.project).date_text(0)
        self.dates_button.setText(_("First fielding {date}…").format(date=start) if start else _("Dates…"))

    def _copy_as_variant(self) -> None:
        editor = self.editor("equipment")
        rows = editor.model.rows
        if source := editor.grid.current_row() or (rows[0] if len(rows) == 1 else None):
            VariantDialog(editor, source).open()
        else:
            editor.notice.show_text(_("Choose the equipment to copy first."))


class VariantDialog(FormDialog):
    def __init__(self, editor: TableEditor, source: Row) -> None:
        text = _("The variant gets a copy of all the parts of {name}. Parts that keep their NSN share their stock.")
        super().__init__(editor, _("Copy as a variant"), _("Copy"), text.format(name=row_title(source)))
        self._editor = editor
        self._source = source
        self.code = QLineEdit()
        self.name = QLineEdit(source.get("name", ""))
        self.deployments = QCheckBox(_("Copy the deployments too"))
        for column, field in ((EQUIPMENT.by_name["code"], self.code), (EQUIPMENT.by_name["name"], self.name)):
            self.add(column.title, field, help_of(column, ""))
        self.add("", self.deployments, _("The variant is then fielded in the same numbers, beside the original."))

    def act(self) -> bool:
        code = typed_value(EQUIPMENT.by_name["code"], self.code.text())
        name = typed_value(EQUIPMENT.by_name["name"], self.name.text())
        model = self._editor.model
        change = copy_equipment(model.tables, self._source, code, name, deployments=self.deployments.isChecked())
        done = model.perform(lambda: change)
        if done:
            self._editor.show_cell(model.rows[-1]["id"], "code")
        return done
