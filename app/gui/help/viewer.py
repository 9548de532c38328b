"""The help window: the list of pages or of search results, beside the page."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QListWidget, QSplitter, QWidget

from app.common.i18n import _, language
from app.gui.help.page_view import PageView
from app.gui.widgets.basic import PlainLabel, button, fit_to_screen, row, stack
from app.help import manual

_FIRST_SIZE = QSize(1060, 700)
_FIRST_WIDTHS = [290, 770]  # of the list and of the page
_kept: list["HelpViewer"] = []  # with no parent, nothing else keeps it alive


def show_help(parent: QWidget | None, page: str = manual.INDEX) -> "HelpViewer":
    """`page` is a file name in docs/ without its suffix, and may end in #anchor."""
    # A window with a parent stays above it, where it would hide the work. But a modal dialog blocks all others.
    owner = parent.window() if parent and parent.window().isModal() else None
    for stale in [each for each in shown_viewers() if (each.language, each.parent()) != (language(), owner)]:
        stale.close()
    viewer = next(iter(shown_viewers()), None) or HelpViewer(owner)
    _kept[:] = [viewer]
    name, _mark, anchor = page.partition("#")
    viewer.search.clear()
    viewer.setWindowState(viewer.windowState() & ~Qt.WindowState.WindowMinimized)
    viewer.show()
    viewer.go_to(manual.page_named(name).path, anchor)
    viewer.raise_()
    viewer.activateWindow()
    return viewer


def shown_viewers() -> list["HelpViewer"]:
    return [each for each in QApplication.topLevelWidgets() if isinstance(each, HelpViewer) and each.isVisible()]


class HelpViewer(QWidget):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)  # the program ends with its main window
        self.setWindowTitle(_("Sparewell help"))
        self.language = language()
        self._targets: list[tuple[Path, str]] = []  # of the list's rows
        self._visited: list[tuple[Path, int]] = []  # with how far each was scrolled
        self.search = QLineEdit(placeholderText=_("Search the help"), clearButtonEnabled=True)
        self.search.setAccessibleName(_("Search the help"))
        self.search.setToolTip(_("Finds the sections that hold all your words, such as lead time. (Ctrl+F)"))
        self.back = button(_("Back"), self.go_back, _("Goes back to the page before. (Alt+Left)"))
        self.count = PlainLabel(role="muted")
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAccessibleName(_("Help pages"))
        self.view = PageView()
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(stack(row(self.back, self.search), self.count, self.list))
        splitter.addWidget(self.view)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes(_FIRST_WIDTHS)
        QHBoxLayout(self).addWidget(splitter)
        self._connect()
        self._fill_list()
        fit_to_screen(self, _FIRST_SIZE)
        self.search.setFocus()

    def go_to(self, path: Path, anchor: str = "") -> None:
        if self.view.page and (anchor or self.view.page.path != path):
            self._visited.append((self.view.page.path, self.view.verticalScrollBar().value()))
        self._show(path, anchor)

    def go_back(self) -> None:
        if self._visited:
            path, scrolled = self._visited.pop()
            self._show(path, "")
            self.view.verticalScrollBar().setValue(scrolled)

    def _connect(self) -> None:
        self.search.textChanged.connect(self._fill_list)
        self.search.returnPressed.connect(self._open_first)
        self.list.currentRowChanged.connect(self._open_row)
        self.view.followed.connect(self.go_to)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        QShortcut(QKeySequence("Alt+Left"), self).activated.connect(self.go_back)
        QShortcut(QKeySequence.StandardKey.Cancel, self).activated.connect(self.close)

    def _show(self, path: Path, anchor: str) -> None:
        self.view.show_page(manual.read_page(path), anchor, self.search.text().split())
        self.back.setEnabled(bool(self._visited))
        self._mark_row(path, anchor)

    def _fill_list(self) -> None:
        query = self.search.text().strip()
        if query:
            hits = manual.search(query)
            self._targets = [(hit.page.path, hit.section.anchor) for hit in hits]
            places = (" › ".join(dict.fromkeys((hit.page.title, hit.section.heading))) for hit in hits)
            texts = [f"{place}\n{hit.excerpt}" for place, hit in zip(places, hits, strict=True)]
            found = _("Sections found: {count:,}").format(count=len(hits))
            self.count.setText(found if hits else _("Nothing was found. Try fewer or shorter words."))
        else:
            pages = manual.contents()
            self._targets = [(page.path, "") for page in pages]
            texts = [page.title for page in pages]
        self.count.setVisible(bool(query))
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems(texts)
        self.list.blockSignals(False)
        self.list.setAlternatingRowColors(bool(query))
        if self.view.page and not query:
            self._mark_row(self.view.page.path, "")

    def _mark_row(self, path: Path, anchor: str) -> None:
        rows = (self._targets.index(target) for target in ((path, anchor), (path, "")) if target in self._targets)
        self.list.blockSignals(True)
        self.list.setCurrentRow(next(rows, -1))
        self.list.blockSignals(False)

    def _open_first(self) -> None:
        self.list.setCurrentRow(0)
        self.list.setFocus()

    def _open_row(self, row_number: int) -> None:
        if row_number >= 0:
            self.go_to(*self._targets[row_number])
