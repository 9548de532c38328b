"""What the formats share: safe text, chart pictures and progress."""

import re
import unicodedata
from functools import cache

from app.charts import chart_image
from app.common.content import Chart
from solvers.control import Control

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")
# Heights, in points.
_LEAST_CHART = 215
_AROUND_BARS = 110  # a chart's title, axis and legend
_BAR = 13
_MOST_BARS = 21  # more would not fit a page under its heading
_POINTS_IN_INCH = 64  # not 72, so that a chart's lettering comes out as small as a table's
_DPI = 200
_ROWS_IN_STEP = 100


def plain(text: str) -> str:
    """On one line, with nothing that XML forbids, and with Hangul in whole syllables."""
    if not text.isprintable():
        text = _NOT_CHARACTERS.sub("\ufffd", _CONTROLS.sub(" ", text))
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def letters_wide(text: str) -> int:
    """The width in Latin letters, of which a Hangul syllable takes two."""
    if text.isascii():
        return len(text)
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> int:
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


def chart_height(chart: Chart) -> int:
    """In points. Bars that lie down need a line for each name."""
    names = max((len(series.x) for series in chart.series), default=0) if chart.horizontal else 0
    return max(_LEAST_CHART, _AROUND_BARS + _BAR * min(names, _MOST_BARS))


def picture(chart: Chart, width: float, height: float) -> bytes:
    """A PNG sharp enough to print at this size in points."""
    return chart_image(chart, "png", width=width / _POINTS_IN_INCH, height=height / _POINTS_IN_INCH, dpi=_DPI)


class Progress:
    """Counts rows, and is where Cancel takes effect."""

    def __init__(self, control: Control, rows: int) -> None:
        self.control = control
        self._rows = max(rows, 1)
        self._done = 0

    def step(self) -> None:
        self._done += 1
        if self._done % _ROWS_IN_STEP == 0:
            self.control.report(self._done / self._rows)
