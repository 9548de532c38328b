"""How lines and points are told apart. Colour is never the only difference between two series."""

import math
from typing import Any

import numpy as np

from app.charts.layout import Placed
from app.charts.palette import Palette
from app.common.content import Chart

_MARKERS = ("o", "s", "^", "v", "P", "X", "<")
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.4)), (0, (6, 2, 1, 2)), (0, (9, 3)))
_HIGHLIGHTS = (("D", 8), ("*", 14), ("s", 8), ("^", 10))  # marker and size
_FIRST_HIGHLIGHT_COLOUR = 3  # of the palette: the first three go to a chart's usual lines
_OF_THEIR_OWN = ("highlight", "reference")  # these take no turn among the colours
# Markers shrink and fade as their number grows: (most points, size).
_MARKER_SIZES = ((30, 5.0), (300, 3.5), (math.inf, 2.0))
_FADED_FROM = 300


def colour_of(chart: Chart, index: int, colours: Palette) -> str:
    if chart.series[index].draw in _OF_THEIR_OWN:
        return colours.series[0]
    nth = sum(each.draw not in _OF_THEIR_OWN for each in chart.series[:index])
    return colours.series[nth % len(colours.series)]


def look_of(chart: Chart, index: int, placed: Placed, colours: Palette) -> dict[str, Any]:
    """Matplotlib's settings for a series that is not drawn as bars."""
    draw = placed.series.draw
    alike = (draw,) if draw in _OF_THEIR_OWN else ("line", "line-points", "points")
    nth = sum(each.draw in alike for each in chart.series[:index])
    if draw == "reference":
        broken = _DASHES[1:]
        return {"color": colours.muted, "lw": 1.1, "ls": broken[nth % len(broken)], "zorder": 2.5}
    if draw == "highlight":
        marker, size = _HIGHLIGHTS[nth % len(_HIGHLIGHTS)]
        face = colours.series[(_FIRST_HIGHLIGHT_COLOUR + nth) % len(colours.series)]
        return {"ls": "", "marker": marker, "ms": size, "mfc": face, "mec": colours.text, "zorder": 5}
    count = int(np.isfinite(placed.y).sum())
    look = {"color": colour_of(chart, index, colours), "lw": 1.8, "ls": _DASHES[nth % len(_DASHES)], "zorder": 3}
    if draw != "line" or count == 1:
        look["marker"] = _MARKERS[nth % len(_MARKERS)]
        look["ms"] = next(size for most, size in _MARKER_SIZES if count <= most)
    if draw == "points":
        look |= {"ls": "", "alpha": 1.0 if count <= _FADED_FROM else 0.55}
    return look
