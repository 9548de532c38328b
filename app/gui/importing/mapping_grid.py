"""A line for each column of the file: its heading, its first values, what it holds and in which unit."""

from dataclasses import dataclass
from itertools import islice

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from app.common.i18n import _
from app.gui.importing.choice import Choice
from app.gui.theme import set_role
from app.gui.widgets.basic import ElidedLabel, tooltip
from app.importing.mapping.choices import NOT_USED
from app.importing.mapping.column_units import METERED, MTBF
from app.importing.mapping.extra_columns import PER_END_ITEM, UNFINISHED
from app.importing.mapping.header import cell_text
from app.importing.mapping.layout import DEMAND, Field, Layout
from app.sheets.sheet import column_letters
from app.tables import units
from app.tables.columns import NUMERIC, Column
from app.tables.meters import COMMON_METERS

_ROWS_SAMPLED = 200


@dataclass
class Line:
    indexes: list[int]  # the monthly columns share one line
    heading: ElidedLabel
    target: Choice
    unit: Choice


class MappingGrid(QScrollArea):
    target_chosen = Signal(list, str)
    unit_chosen = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.lines: dict[int, Line] = {}
        self._shape: object = None

    def show_layout(self, layout: Layout | None) -> None:
        """The lines are kept while the headings are, and with them the focus and the scroll position."""
        shape = layout and (layout.sheet.title, layout.header.last, layout.table.name, layout.header.headings)
        if shape != self._shape or layout is None:
            self._shape = shape
            self._build(layout)
        if layout is None:
            return
        columns = {**layout.words.columns, **{each.target: each.column for each in layout.fields if each.column}}
        if UNFINISHED.name not in layout.by_name:  # only an export has it
            del columns[UNFINISHED.name]
        targets = [(NOT_USED, _("(not used)")), *((name, column.title) for name, column in columns.items())]
        for at, line in self.lines.items():
            each = layout.fields[at]
            monthly = [(NOT_USED, _("(not used)")), (DEMAND, _("Demand by month"))]
            target = PER_END_ITEM.name if each.per_end_item else each.target
            line.target.offer(monthly if len(line.indexes) > 1 else targets, target)
            line.target.setToolTip(tooltip(_(each.column.help) if each.column else _("What this column holds.")))
            set_role(line.heading, "" if each.target else "muted")
            _offer_units(line.unit, each, each.index in layout.unit_in_doubt)

    def _build(self, layout: Layout | None) -> None:
        content = QFrame()
        self.lines = {}
        grid = QGridLayout(content)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        titles = (_("Column in the file"), _("First values"), _("Holds"), _("Unit in the file"))
        for at, (title, stretch) in enumerate(zip(titles, (4, 5, 5, 3), strict=True)):
            grid.addWidget(ElidedLabel(title, "heading"), 0, at)
            grid.setColumnStretch(at, stretch)
        if layout:
            for indexes in _groups(layout):
                for at, widget in enumerate(self._line(layout, indexes)):
                    grid.addWidget(widget, len(self.lines), at)
        grid.setRowStretch(len(self.lines) + 1, 1)
        self.setWidget(content)
        before: QWidget = self
        for widget in (widget for line in self.lines.values() for widget in (line.target, line.unit)):
            QWidget.setTabOrder(before, widget)
            before = widget

    def _line(self, layout: Layout, indexes: list[int]) -> list[QWidget]:
        at = indexes[0]
        last = indexes[-1]
        name = f"{column_letters(at)}  {layout.fields[at].heading}"
        if last != at:
            name = f"{name} … {layout.fields[last].heading}"
        cells = (
            cell_text(row[at]) for row in layout.sheet.rows[layout.header.last + 1 : layout.header.last + _ROWS_SAMPLED]
        )
        samples = " | ".join(text[:40] for text in islice(filter(None, cells), 3))
        target = Choice("", lambda: self.target_chosen.emit(indexes, self.lines[at].target.currentData()))
        tip = _("The unit of the figures in the file, such as months. They are converted from it.")
        unit = Choice(tip, lambda: self.unit_chosen.emit(at, self.lines[at].unit.currentData()))
        target.setAccessibleName(name)
        unit.setAccessibleName(_("Unit in the file"))
        self.lines[at] = Line(indexes, ElidedLabel(name), target, unit)
        return [self.lines[at].heading, ElidedLabel(samples, "muted"), target, unit]


def _groups(layout: Layout) -> list[list[int]]:
    months = list(layout.header.months) if layout.table.name in ("parts", "history") else []
    top = layout.sheet.rows[layout.header.first : layout.header.last + _ROWS_SAMPLED]
    shown = [each.index for each in layout.fields if any(row[each.index] != "" for row in top)]
    return [months if at in months else [at] for at in shown if at not in months[1:]]


def _offer_units(choice: Choice, each: Field, in_doubt: bool) -> None:
    column: Column | None = MTBF if each.target in METERED else each.column
    offered = units.measures(column) if column and column.kind in NUMERIC and not column.dated else []
    is_open = each.target in ("mubf", "replace_every") and not (each.meter or each.unit)  # the part's meter holds
    choice.setVisible((len(offered) > 1 and not each.per) or in_doubt)
    if column and offered:
        items = [(measure.name, _(measure.label)) for measure in offered]
        if each.target in METERED:
            items += [(meter, _(meter)) for meter in COMMON_METERS]
        if in_doubt or is_open:
            choice.offer([("", _("Choose…") if in_doubt else _("Automatic")), *items], "")
        else:
            choice.offer(items, each.meter or (each.unit or units.own_measure(column)).name)
