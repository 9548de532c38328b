"""Findings one below the other: each a sentence with its charts and tables."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from app.common.content import Chart, Finding, Listing
from app.gui.widgets.basic import PlainLabel, clear_tabs, fill
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.listing_view import ListingView

_MOST_ROWS = 12
# Heights, in pixels.
_CHART_HEIGHT = 330
_AROUND_BARS = 110  # the title and the axis
_LEGEND_LINE = 14
_BAR = 12
_LEAST_GROUP = 26  # room for its label
_LOWEST_BARS = 200
_HIGHEST_BARS = 420
_HIGHEST_GROUPED_BARS = 520


class FindingView(QScrollArea):
    """With `titles` off, for a page that already names the finding."""

    def __init__(self, parent: QWidget | None = None, *, titles: bool = True) -> None:
        super().__init__(parent)
        self._titles = titles
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.set_findings(())

    def set_findings(self, findings: Sequence[Finding]) -> None:
        self.findings = list(findings)
        self.chart_views: list[ChartView] = []
        self.listing_views: list[ListingView] = []
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.setSpacing(8)
        for finding in findings:
            self._add(finding, layout)
            layout.addSpacing(8)
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(body)

    def _add(self, finding: Finding, layout: QVBoxLayout) -> None:
        if finding.title and self._titles:
            layout.addWidget(_label(finding.title, "heading"))
        if finding.sentence:
            layout.addWidget(_label(finding.sentence, "" if self._titles else "headline"))
        notes = [_label(note, "muted") for note in finding.notes]
        footnotes = not (finding.title or finding.sentence)  # with nothing above them, they go below their table
        if not footnotes:
            fill(layout, *notes)
        listings = list(finding.listings)
        for chart in finding.charts:
            chart_view = ChartView(chart)
            self.chart_views.append(chart_view)
            chart_view.setFixedHeight(_height(chart))
            layout.addWidget(chart_view)
            if listings and listings[0].title == chart.title:  # the chart's own figures
                self._add_listing(listings.pop(0), layout)
        for listing in listings:
            self._add_listing(listing, layout)
        if footnotes:
            fill(layout, *notes)

    def _add_listing(self, listing: Listing, layout: QVBoxLayout) -> None:
        view = ListingView(listing)
        self.listing_views.append(view)
        layout.addWidget(view)
        view.ensurePolished()
        view.setFixedHeight(view.height_for(_MOST_ROWS))


class FindingTabs(QTabWidget):
    """A tab for each finding, under its title."""

    def __init__(self) -> None:
        super().__init__(documentMode=True)

    def set_findings(self, findings: Sequence[Finding]) -> None:
        clear_tabs(self)
        for finding in findings:
            view = FindingView(titles=False)
            view.set_findings([finding])
            self.addTab(view, finding.title.replace("&", "&&"))


def _height(chart: Chart) -> int:
    """A chart of horizontal bars grows with their number."""
    if not chart.horizontal:
        return _CHART_HEIGHT
    groups = max((len(series.x) for series in chart.series), default=0)
    abreast = len(chart.series)
    height = _AROUND_BARS + _LEGEND_LINE * abreast + max(_LEAST_GROUP, _BAR * abreast) * groups
    highest = _HIGHEST_BARS if abreast <= 2 else _HIGHEST_GROUPED_BARS
    return min(max(height, _LOWEST_BARS), highest)


def _label(text: str, role: str) -> PlainLabel:
    label = PlainLabel(text, role)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
