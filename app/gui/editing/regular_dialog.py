"""The short form that builds a regular support structure."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSpinBox

from app.common.i18n import _
from app.common.problems import InputError
from app.editing.deletion import delete_rows
from app.editing.regular_structure import Tier, build_structure, site_totals
from app.gui import dialogs
from app.gui.editing.fields import Field, field_text, line_of, make_field, set_text, typed_text
from app.gui.editing.form_dialog import FormDialog
from app.gui.editing.table_editor import TableEditor
from app.gui.editing.wording import heading, help_of, row_title
from app.gui.widgets.basic import PlainLabel, tooltip
from app.gui.widgets.count_field import count_field
from app.tables.columns import Column
from app.tables.schema import DEPLOYMENTS, ECHELONS, SITES, echelon_codes
from app.tables.typical import SYSTEMS_PER_UNIT
from app.tables.values import parse_value

_SHIP = SITES.by_name["ship_days"]
_REPAIR = ECHELONS.by_name["repair_days"]
_EQUIPMENT = DEPLOYMENTS.by_name["equipment"]
_USUAL_COUNTS = {"H": 2, "F": 2, "O": 3}
_MOST_SITES = 100_000
_MOST_SYSTEMS = 10_000_000


@dataclass(frozen=True)
class TierFields:
    title: str
    count: QSpinBox
    ship: Field
    repair: Field
    total: PlainLabel


class RegularDialog(FormDialog):
    """`tiers` holds the fields of each echelon, from the top down."""

    def __init__(self, editor: TableEditor) -> None:
        text = _("Say how many sites of each echelon stand under each site above. Enter 0 to leave an echelon out.")
        super().__init__(editor, _("Build a regular structure"), _("Build"), text)
        self._model = editor.model
        tables = self._model.tables
        self.tiers: dict[str, TierFields] = {}
        self._grid = QGridLayout()
        titles = (_("Echelon"), _("Sites under\neach above"), heading(_SHIP, "", "\n"), heading(_REPAIR, "", "\n"))
        for at, title in enumerate((*titles, _("Sites\nin all"))):
            self._grid.addWidget(PlainLabel(title, "muted", wrap=False), 0, at, Qt.AlignmentFlag.AlignBottom)
        self._grid.setHorizontalSpacing(14)
        self.form.addRow(self._grid)
        for code in reversed(echelon_codes(tables)):
            self._add_tier(code)
        self.equipment = make_field(tables, "deployments", _EQUIPMENT)
        set_text(self.equipment, next((row["code"] for row in tables["equipment"] if "code" in row), ""))
        self.systems = count_field(0, _MOST_SYSTEMS, "")
        self.systems.setKeyboardTracking(True)  # the totals follow the typing
        self.systems.setValue(SYSTEMS_PER_UNIT)
        self.summary = PlainLabel(role="heading")
        self.add(
            _EQUIPMENT.title, self.equipment, _("The equipment that the lowest sites operate. A new code adds it.")
        )
        tip = _("Fielded in month 0; for example 18. Add later batches on the Equipment page.")
        self.add(_("Systems at each lowest site"), self.systems, tip)
        self.form.addRow(self.summary)
        self.systems.valueChanged.connect(self._sum_up)
        self._sum_up()

    def _add_tier(self, code: str) -> None:
        tables = self._model.tables
        line = len(self.tiers) + 1
        echelon = next(row for row in tables["echelons"] if row.get("code") == code)
        site = next((row for row in tables["sites"] if row.get("echelon") == code), None)
        usual = _USUAL_COUNTS.get(code, 1) if self.tiers else 1
        if tables["sites"]:
            usual = 0  # the form starts from the structure that there is
        count = count_field(0, _MOST_SITES, help_of(SITES.by_name["count"], ""))
        count.setKeyboardTracking(True)
        count.setValue(SITES.value(site, "count") if site else usual)
        count.setAccessibleName(row_title(echelon))
        ship = make_field(tables, "sites", _SHIP)
        repair = make_field(tables, "echelons", _REPAIR)
        for field, column in ((ship, _SHIP), (repair, _REPAIR)):
            field.setToolTip(tooltip(help_of(column, "")))
            field.setMaximumWidth(100)
        set_text(ship, field_text(site, _SHIP))
        set_text(repair, field_text(echelon, _REPAIR))
        fields = self.tiers[code] = TierFields(row_title(echelon), count, ship, repair, PlainLabel(wrap=False))
        for at, widget in enumerate((PlainLabel(fields.title, wrap=False), count, ship, repair, fields.total)):
            self._grid.addWidget(widget, line, at)
        fields.total.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        count.valueChanged.connect(self._sum_up)

    def _sum_up(self) -> None:
        totals = site_totals([Tier(code, fields.count.value()) for code, fields in self.tiers.items()])
        for at, (fields, total) in enumerate(zip(self.tiers.values(), totals, strict=True)):
            fields.total.setText(f"{total:,}")
            fields.ship.setEnabled(bool(total) and any(totals[:at]))
            line_of(fields.ship).setPlaceholderText("0" if fields.ship.isEnabled() else "–")
            fields.repair.setEnabled(bool(total))
        lowest = max(totals, default=0)
        text = _("Operating sites: {sites:,} · Systems in all: {systems:,}")
        self.summary.setText(text.format(sites=lowest, systems=lowest * self.systems.value()))

    def act(self) -> bool:
        tables = self._model.tables
        tiers = [
            Tier(code, each.count.value(), _read(each.ship, _SHIP, each.title), _read(each.repair, _REPAIR, each.title))
            for code, each in self.tiers.items()
        ]
        change = build_structure(tables, tiers, _read(self.equipment, _EQUIPMENT), self.systems.value())
        if tables["sites"]:
            lost = delete_rows(tables, "sites", tables["sites"]).consequences
            text = "\n".join(
                [_("This replaces all the sites that you have now."), *lost, "", _("Undo brings everything back.")]
            )
            if not dialogs.confirm(self, text, _("Replace")):
                return False
        return self._model.perform(lambda: change)


def _read(field: Field, column: Column, place: str = "") -> Any:
    try:
        return parse_value(column, typed_text(field)) if field.isEnabled() else None
    except ValueError as error:
        field.setFocus()
        raise InputError(f"{', '.join(filter(None, (place, column.title)))}: {error}") from None
