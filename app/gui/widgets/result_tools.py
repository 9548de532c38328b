"""What a chart and a table share: the bar above them, copying for Excel, and saving."""

from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from app.charts.export import delimited, raw_text
from app.common.content import Cell, Field, Listing
from app.common.i18n import _
from app.common.problems import InputError
from app.gui import dialogs
from app.gui.icons import icon
from app.gui.widgets.basic import ElidedLabel, PlainLabel, tooltip
from app.gui.widgets.saved import offer_open

_MOST_CELLS_AS_HTML = 200_000


class ResultBar(QWidget):
    """A title on the left and small buttons on the right."""

    def __init__(self) -> None:
        super().__init__()
        self.title = ElidedLabel()
        self.note = PlainLabel("", "muted", wrap=False)
        font = self.title.font()
        font.setBold(True)
        self.title.setFont(font)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self._row.addWidget(self.title, 1)
        self._row.addWidget(self.note)

    def set_title(self, title: str, note: str = "") -> None:
        self.title.setText(" ".join(title.split()))
        self.title.setToolTip(tooltip(title))
        self.note.setText(note)

    def add(self, widget: QWidget) -> None:
        self._row.addWidget(widget)

    def add_button(self, picture: str, text: str, tip: str, action: Callable[[], object] | None = None) -> QToolButton:
        """It shows the icon called `picture`. `text` is its name, for a screen reader."""
        button = QToolButton()
        button.setIcon(icon(picture))
        button.setText(text)
        button.setAccessibleName(text)
        button.setToolTip(tip)
        button.setAccessibleDescription(tip)
        button.setAutoRaise(True)
        if action:
            button.clicked.connect(action)
        self.add(button)
        return button


def copy_listing(listing: Listing, *, headings: bool = True) -> None:
    """As plain text, and as HTML by which Excel keeps a code such as 0102 or 1.10 as text."""
    data = QMimeData()
    data.setText(delimited(listing, "\t", headings=headings))
    if len(listing.rows) * len(listing.fields) <= _MOST_CELLS_AS_HTML:
        rows = [*([[field.label for field in listing.fields]] if headings else []), *listing.rows, listing.total or ()]
        body = "".join("<tr>" + "".join(map(_html_cell, listing.fields, row)) + "</tr>" for row in rows if row)
        data.setHtml(f'<html><head><meta charset="utf-8"></head><body><table>{body}</table></body></html>')
    QGuiApplication.clipboard().setMimeData(data)


def _html_cell(field: Field, cell: Cell) -> str:
    if isinstance(cell, str):
        # The first format is Excel's, the second LibreOffice's.
        return f"""<td style='mso-number-format:"\\@"' sdnum="1033;0;@">{escape(cell)}</td>"""
    return f"<td>{raw_text(field, cell)}</td>"


def save_as(parent: QWidget, title: str, kinds: Mapping[str, str], write: Callable[[Path], None]) -> None:
    """`kinds` names each suffix on offer; the first is proposed."""
    first = next(iter(kinds))
    filters = ";;".join(f"{name} (*{suffix})" for suffix, name in kinds.items())
    path = dialogs.ask_save_path(parent, _("Save as"), (title[:80] or "Sparewell") + first, filters)
    path = dialogs.with_suffix(parent, path, list(kinds)) if path else None
    if path is None:
        return
    try:
        write(path)
    except InputError as error:
        dialogs.show_error(parent, error)
    else:
        offer_open(parent, path)
