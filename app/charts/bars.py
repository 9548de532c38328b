"""The bars of a chart: side by side or stacked, and with that of "the others" cut short."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from app.charts.layout import Layout, Placed
from app.charts.marks import HEADROOM, Marks, add_note, turned
from app.charts.palette import Palette
from app.common.content import Chart
from app.common.formatting import large
from solvers.fleet import Floats

_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "||||")
_BAR_WIDTH = 0.76  # of a category's room
_PADDING = 1.05  # an axis runs this far past the longest bar
_DWARFING = 2.5  # the bar of "the others" is cut where it is this many times the longest of the rest,
_CUT_LENGTH = 1.35  # and then drawn this many times as long


def bar_series(chart: Chart) -> list[int]:
    return [at for at, series in enumerate(chart.series) if series.draw == "bars"]


class Bars:
    def __init__(self, chart: Chart, layout: Layout, colours: Palette) -> None:
        self.chart = chart
        self.layout = layout
        self.colours = colours
        self.series = bar_series(chart)
        self._stacks: dict[tuple[float, bool], float] = {}  # where each place's bars end so far, in each direction

    def draw(self, axes: Axes, index: int, placed: Placed, colour: str) -> tuple[Artist, Marks]:
        chart = self.chart
        nth = self.series.index(index)
        places = np.unique(np.concatenate([self.layout.series[at].x for at in self.series]))
        gaps = np.diff(places[np.isfinite(places)])
        slot = _BAR_WIDTH * (gaps.min() if gaps.size and self.layout.categories is None else 1.0)
        abreast = 1 if chart.stacked or self._opposed() else len(self.series)
        middle = placed.x + slot / abreast * (nth % abreast - (abreast - 1) / 2)
        start = np.full(len(middle), float(chart.baseline))
        end = placed.y.copy()
        if chart.log_y and chart.baseline <= 0:
            start[:] = min((y for at in self.series for y in self.layout.series[at].y if y > 0), default=1.0) / 2
        if chart.stacked:
            self._stack(placed.x, start, end)
        near = middle - slot / abreast / 2
        far = middle + slot / abreast / 2
        corners = [np.column_stack(turned(chart, *at)) for at in ((near, start), (near, end), (far, end), (far, start))]
        shapes = np.stack(corners, axis=1)
        look: dict[str, Any] = {"facecolor": colour, "edgecolor": self.colours.base, "linewidth": 0}
        look["hatch"] = _HATCHES[nth % len(_HATCHES)] or None
        bars = PolyCollection(list(shapes[np.isfinite(shapes).all(axis=(1, 2))]), zorder=2, **look)
        if not chart.baseline and not chart.log_y:
            turned(chart, bars.sticky_edges.x, bars.sticky_edges.y)[1].append(0.0)
        axes.add_collection(bars)
        axes.autoscale_view()
        if nth == 0 and (chart.baseline or any((self.layout.series[at].y < 0).any() for at in self.series)):
            (axes.axvline if chart.horizontal else axes.axhline)(chart.baseline, color=self.colours.text, lw=0.9)
        return Patch(**look), Marks(axes, np.column_stack(turned(chart, middle, end)), (corners[0], corners[2]))

    def cut_rest(self, main: Axes, top: Axes, marks: list[Marks]) -> None:
        """Thousands of small parts together would dwarf the others, so their bar is cut and carries its figure."""
        chart = self.chart
        if not self.layout.folded or chart.log_y or chart.baseline:
            return
        lengths = [np.nan_to_num(turned(chart, *marks[at].tips.T)[1]) for at in self.series]
        ends = np.array([each[-1] for each in lengths])
        others = np.concatenate([each[:-1] for each in lengths])
        reach = abs(others).max()
        if not 0 < reach < abs(ends).max() / _DWARFING:
            return
        limits = []
        for sign in (-1, 1):
            limit = max((sign * others).max() * _PADDING, 0)
            if (sign * ends).max() > limit:
                limit = min(reach * _CUT_LENGTH, (sign * ends).max() * _PADDING)
            limits.append(sign * limit)
            if cut := ends[sign * ends > limit].tolist():
                self._label_cut(main, top, cut, sign * limit)
        turned(chart, main.set_xlim, main.set_ylim)[1](limits)

    def _label_cut(self, main: Axes, top: Axes, cut: list[float], limit: float) -> None:
        chart = self.chart
        show = large if chart.y.style == "cost" else chart.y.show
        figures = " / ".join(map(show, cut[-1:] if chart.stacked else cut))
        rising = limit > 0
        where: dict[str, Any]
        if chart.horizontal:
            where = {"ha": "right" if rising else "left", "va": "center"}
        else:
            where = {"ha": "center", "va": "top" if rising else "bottom", "rotation": 90}
        where["xy"] = turned(chart, len(self.layout.categories or ()) - 1, limit * (1 - HEADROOM))
        where["bbox"] = {"facecolor": self.colours.base, "edgecolor": "none", "pad": 1}
        add_note(top, f"{figures} →" if rising else f"← {figures}", self.colours, xycoords=main.transData, **where)

    def _stack(self, places: Floats, start: Floats, end: Floats) -> None:
        """Moves each bar to the end of those before it that point the same way."""
        baseline = self.chart.baseline
        for at in np.flatnonzero(np.isfinite(end)):
            length = end[at] - baseline
            key = (places[at], length < 0)
            start[at] = self._stacks.get(key, start[at])
            end[at] = self._stacks.get(key, baseline) + length
            self._stacks[key] = end[at]

    def _opposed(self) -> bool:
        """Two bars that always point opposite ways share a row, as in a tornado chart."""
        if len(self.series) != 2:
            return False
        one, other = (self.layout.series[at] for at in self.series)
        if not np.array_equal(one.x, other.x):
            return False
        products = (one.y - self.chart.baseline) * (other.y - self.chart.baseline)
        return not (products > 0).any()
