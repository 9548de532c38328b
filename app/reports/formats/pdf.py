"""The report as a PDF. It needs no display, and may be written on any thread."""

from collections.abc import Sequence

from reportlab import rl_config

from app import __version__
from app.charts.palette import LIGHT
from app.common.content import Chart, Listing
from app.common.i18n import _
from app.reports.document import Figure, Point, Report, Section, with_page_breaks
from app.reports.formats.common import Progress, chart_height, picture, plain
from app.reports.formats.grid import SIZES, grids, narrowed
from app.reports.formats.pdf_pages import BOTTOM, HEIGHT, LEADING, LEFT, ROOM, TOP, WIDTH, Pages, Spot
from app.reports.formats.pdf_type import ems, wrap
from solvers.control import Control

rl_config.useA85 = 0  # a needless second encoding, and a slow one

# Sizes of type, in points.
_TITLE = 20.0
_LONG_TITLE = 13.0
_HEADING = 14.0
_TEXT = 10.0
_POINT = 9.5
_NOTE = 8.0
_FRAME = 7.5
_FIGURE = 15.0

# Lengths, in points.
_BOX_WIDTH = 66.0  # of a signature box
_BOX_HEIGHT = 42.0  # under its heading
_GAP = 16.0  # between two things side by side
_HALF = (ROOM - _GAP) / 2
_LONE_CHART = ROOM * 0.7
_INDENT = 11.0  # of the cover's points, from the bar beside them
_TILE_HEIGHT = 50.0
_TILE_GAP = 6.0
_FEWEST_TILES = 4  # fewer would each be too wide
_LEAST_COVER_CHART = 150.0
_MOST_COVER_CHART = 260.0
_OPENING = 45.0  # a section's heading and sentence
_ROW = 14.5  # of a table, on one line
_PAGE_NUMBER_WIDTH = 60.0
_CONTENTS_LINE = 19.0
_CONTENTS_WIDTH = 520.0
_ROWS_BESIDE_CHART = 12
_ROWS_KEPT = 8  # no page ends within a table's first rows, so a short one stays whole
_ROWS_ON_PAGE = 30  # a longer list that is narrow enough runs in two columns
_DRAWING = 0.9  # the share of the time that laying out takes; the rest is saving


def render(report: Report, control: Control) -> bytes:
    writer = _Writer(report, Progress(control.part(0, _DRAWING), report.row_count))
    writer.cover()
    starts = writer.sections(report.body)
    if report.annexes:
        spots = writer.contents()
        annex_starts = writer.sections(report.annexes)
        starts += [page for page, section in zip(annex_starts, report.annexes, strict=True) if section.annex]
        for spot, page in zip(spots, starts, strict=True):
            writer.pages.text_at(spot, str(page), LEFT + _CONTENTS_WIDTH, _TEXT)
    return writer.pages.finish(writer.frame)


def _fitting(text: str, size: float, room: float) -> float:
    """The size of type at which a text that must not be cut fits on one line."""
    return min(size, round(room / max(ems(plain(text)), 1), 1))


def _kept_together(listing: Listing) -> float:
    """The height of its title, its headings and its first rows."""
    return _ROW * (3 + min(len(listing.rows) + bool(listing.total), _ROWS_KEPT))


class _Writer:
    def __init__(self, report: Report, progress: Progress) -> None:
        self._report = report
        self._progress = progress
        self.pages = Pages()
        canvas = self.pages.canvas
        canvas.setTitle(plain(report.title))
        canvas.setAuthor(plain(report.settings.organisation))
        canvas.setSubject(plain(report.stamp_line))
        canvas.setCreator(f"Sparewell {__version__}")

    def frame(self, number: int, count: int) -> None:
        """What every page has at its top and its foot."""
        self._progress.control.check()
        pages = self.pages
        report = self._report
        settings = report.settings
        for marking, y in ((settings.top_marking, 16.0), (settings.foot_marking, HEIGHT - 31)):
            pages.text(marking, WIDTH / 2, y, _TEXT, LIGHT.error, align=0.5, bold=True)
        if number > 1:
            for text, x, align in ((report.title, LEFT, 0), (settings.organisation, LEFT + ROOM, 1)):
                pages.text(wrap(plain(text), _FRAME, _HALF, 1)[0], x, TOP - 19, _FRAME, LIGHT.muted, align)
        pages.box(LEFT, BOTTOM + 5, ROOM, 0.5, LIGHT.border)
        size = _fitting(report.stamp_line, _FRAME, ROOM - _PAGE_NUMBER_WIDTH)
        pages.text(report.stamp_line, LEFT, BOTTOM + 8, size, LIGHT.muted)
        pages.text(f"{number} / {count}", LEFT + ROOM, BOTTOM + 8, _NOTE, align=1)

    def cover(self) -> None:
        pages = self.pages
        report = self._report
        cover = report.cover
        pages.y = TOP - 14
        pages.bookmark(report.title)
        room, below = self._signatures()
        size = _TITLE if ems(plain(report.title)) * _TITLE <= room else _LONG_TITLE
        pages.paragraph(report.settings.organisation, _TEXT, LIGHT.muted, room=room)
        pages.paragraph(report.title, size, room=room, bold=True)
        pages.paragraph(report.subject, _POINT, LIGHT.muted, room=room)
        pages.y = max(pages.y, below) + 6
        top = pages.y
        for alert in cover.alerts:
            pages.paragraph(alert, _TEXT + 1, LIGHT.error, LEFT + _INDENT, ROOM - _INDENT, bold=True)
        pages.paragraph(cover.decision, _HEADING, x=LEFT + _INDENT, room=ROOM - _INDENT, bold=True)
        self._points(cover.points)
        pages.box(LEFT, top, 3, max(pages.y - top - 2, 0), LIGHT.error if cover.alerts else LIGHT.accent)
        pages.y += 5
        self._figures(cover.figures)
        if cover.chart and cover.listing:
            pages.need(_LEAST_COVER_CHART)
            self._side_by_side(cover.chart, min(BOTTOM - pages.y, _MOST_COVER_CHART), cover.listing)
        elif cover.chart:
            pages.need(_LEAST_COVER_CHART)
            self._picture(cover.chart, LEFT, _LONE_CHART, min(BOTTOM - pages.y, _MOST_COVER_CHART))
        elif cover.listing:
            self._listing(cover.listing, titled=True)

    def sections(self, sections: Sequence[Section]) -> list[int]:
        """Returns the number of the page on which each starts."""
        starts = []
        for section, breaks in with_page_breaks(sections):
            if breaks:
                self.pages.new_page()
            finding = section.finding
            charts = max(map(chart_height, finding.charts[:2]), default=0)
            first = _kept_together(finding.listings[0]) if finding.listings and not charts else charts
            self.pages.need(_OPENING + 2 * _NOTE * len(finding.notes) + first)
            starts.append(self.pages.number)
            self._section(section)
        return starts

    def contents(self) -> list[Spot]:
        """Returns where each line's page number belongs."""
        pages = self.pages
        pages.new_page()
        pages.bookmark(_("Contents"))
        pages.paragraph(_("Contents"), _HEADING, LIGHT.accent, bold=True)
        spots = []
        for section in self._report.contents:
            if section.annex == 1:
                pages.y += _NOTE
            pages.need(_CONTENTS_LINE)
            spots.append(pages.spot())
            heading = wrap(plain(section.heading), _TEXT, _CONTENTS_WIDTH - 2 * _GAP, 1)[0]
            pages.text(heading, LEFT, pages.y, _TEXT)
            pages.box(LEFT, pages.y + _CONTENTS_LINE - 3, _CONTENTS_WIDTH, 0.4, LIGHT.grid)
            pages.y += _CONTENTS_LINE
        pages.y += _NOTE
        pages.paragraph(self._report.contents_note, _NOTE, LIGHT.muted)
        return spots

    def _points(self, points: Sequence[Point]) -> None:
        pages = self.pages
        labels = [plain(f"{number}. {point.label}") for number, point in enumerate(points, 1)]
        indent = _INDENT + max(map(ems, labels), default=0) * _POINT + _NOTE
        for label, point in zip(labels, points, strict=True):
            colour = LIGHT.error if point.alarming else LIGHT.text
            pages.need(_POINT * LEADING)
            pages.text(label, LEFT + _INDENT, pages.y, _POINT, colour, bold=True)
            pages.paragraph(point.text, _POINT, colour, LEFT + indent, ROOM - indent)

    def _signatures(self) -> tuple[float, float]:
        """Boxes at the right. Returns the room left beside them, and where they end."""
        pages = self.pages
        names = self._report.settings.signature_boxes
        if not names:
            return ROOM, pages.y
        x = LEFT + ROOM - len(names) * _BOX_WIDTH
        labels = [wrap(plain(name), _NOTE, _BOX_WIDTH - 4) for name in names]
        head = max(map(len, labels)) * _NOTE * LEADING + 4
        for at, lines in enumerate(labels):
            left = x + at * _BOX_WIDTH
            pages.box(left, pages.y, _BOX_WIDTH, head, line=LIGHT.text)
            pages.box(left, pages.y + head, _BOX_WIDTH, _BOX_HEIGHT, line=LIGHT.text)
            for number, line in enumerate(lines):
                pages.text(line, left + _BOX_WIDTH / 2, pages.y + 2 + number * _NOTE * LEADING, _NOTE, align=0.5)
        return x - LEFT - _GAP, pages.y + head + _BOX_HEIGHT

    def _figures(self, figures: Sequence[Figure]) -> None:
        if not figures:
            return
        pages = self.pages
        pages.need(_TILE_HEIGHT)
        width = (ROOM + _TILE_GAP) / max(len(figures), _FEWEST_TILES) - _TILE_GAP
        for at, figure in enumerate(figures):
            x = LEFT + at * (width + _TILE_GAP)
            pages.box(x, pages.y, width, _TILE_HEIGHT, LIGHT.window)
            lines = (
                (figure.field.label, 3, _NOTE, LIGHT.muted),
                (figure.field.show(figure.value), 14, _FIGURE, LIGHT.error if figure.alarming else LIGHT.text),
                (figure.note, 35, _NOTE, LIGHT.muted),
            )
            for text, y, size, colour in lines:
                fitted = _fitting(text, size, width - 2 * _TILE_GAP)
                pages.text(text, x + _TILE_GAP, pages.y + y, fitted, colour, bold=size == _FIGURE)
        pages.y += _TILE_HEIGHT + _TILE_GAP

    def _section(self, section: Section) -> None:
        pages = self.pages
        finding = section.finding
        pages.bookmark(section.heading)
        room = ROOM
        if section.signed:
            room, below = self._signatures()
        pages.paragraph(section.heading, _HEADING, LIGHT.accent, room=room, bold=True)
        pages.paragraph(finding.sentence, _TEXT, room=room)
        for note in finding.notes:
            pages.paragraph(note, _NOTE, LIGHT.muted, room=room)
        if section.signed:
            pages.y = max(pages.y, below + _TILE_GAP)
        listings = list(finding.listings)
        if len(finding.charts) == 1 and listings and self._fits_beside_chart(listings[0]):
            self._side_by_side(finding.charts[0], chart_height(finding.charts[0]), listings.pop(0))
        else:
            self._charts(finding.charts)
        for listing in listings:
            self._listing(listing, titled=listing.title != finding.title)
        pages.y += _TILE_GAP

    def _fits_beside_chart(self, listing: Listing) -> bool:
        if len(listing.rows) > _ROWS_BESIDE_CHART:
            return False
        panels = grids(listing, _HALF, ems, self._progress.control)
        return len(panels) == 1 and panels[0].size > SIZES[-1]

    def _side_by_side(self, chart: Chart, height: float, listing: Listing) -> None:
        pages = self.pages
        pages.need(height)
        page = pages.number
        end = pages.y + height
        self._picture(chart, LEFT, _HALF, height)
        x = LEFT + _HALF + _GAP
        pages.paragraph(listing.title, _TEXT, x=x, room=_HALF, bold=True)
        for grid in grids(listing, _HALF, ems, self._progress.control):
            pages.table(grid, listing.title, self._progress, [x], most=1)
        if pages.number == page:
            pages.y = max(pages.y, end + _TILE_GAP)

    def _listing(self, listing: Listing, titled: bool) -> None:
        if titled:
            self.pages.need(_kept_together(listing))
            self.pages.paragraph(listing.title, _TEXT, bold=True)
        for grid in grids(listing, ROOM, ems, self._progress.control):
            half = narrowed(grid, _HALF) if len(grid.rows) > _ROWS_ON_PAGE else None
            lefts = [LEFT, LEFT + _HALF + _GAP] if half else [LEFT]
            self.pages.table(half or grid, listing.title, self._progress, lefts)

    def _charts(self, charts: Sequence[Chart]) -> None:
        """Two abreast."""
        for first in range(0, len(charts), 2):
            abreast = charts[first : first + 2]
            width = _HALF if len(abreast) > 1 else _LONE_CHART
            height = max(map(chart_height, abreast))
            self.pages.need(height)
            for at, chart in enumerate(abreast):
                self._picture(chart, LEFT + at * (width + _GAP), width, height)
            self.pages.y += height + _TILE_GAP

    def _picture(self, chart: Chart, x: float, width: float, height: float) -> None:
        self._progress.control.check()
        self.pages.picture(picture(chart, width, height), x, width, height)
