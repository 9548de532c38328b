"""Draws a `Chart` on a matplotlib figure, without pyplot or any global setting."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from app.charts.axes import style_categories, style_values
from app.charts.bars import Bars, bar_series
from app.charts.layout import Layout, Placed, is_level, lay_out
from app.charts.looks import colour_of, look_of
from app.charts.marks import HEADROOM, Marks, add_note, turned
from app.charts.palette import Palette, palette
from app.charts.text import SIZE, elided, font, plain, width, wrapped
from app.common.content import Chart
from app.common.i18n import _
from solvers.fleet import Floats

_MOST_BARS = 25
_MOST_IN_LEGEND = 16
_FEWEST_BARS = 9  # however small the chart, this many are not folded
_FEWEST_SLOTS = 3  # fewer categories would give bars as wide as the chart

# Lengths, in points.
_TITLE_SIZE = 11
_MARGINS_ACROSS = 115  # taken by the value axis's labels and the edges
_MARGINS_UP = 65  # by the title, the legend and the other axis
_LONGEST_SLANTED_NAME = 110
_LEGEND_KEY = 46  # the line or patch before a label, with its gaps
_BAR_LINE = SIZE * 1.4  # the least room for a bar that lies down, with its name
_UPRIGHT_BAR = _BAR_LINE * 1.6  # a slanted name needs more

# Shares.
_END_MARGIN = 0.6  # of a category's room, from the middle of the first and last to the edge
_GROUPED_BAR = 0.6  # of a lone bar's room, for each of several in one category
_NAMES_ACROSS = 0.3  # of the width, for the names of bars that lie down
_NAMES_UP = 0.36  # of the height, for slanted names


@dataclass(frozen=True, eq=False)
class Drawing:
    layout: Layout
    axes: list[Axes]
    marks: list[Marks]  # one for each series


def draw_chart(figure: Figure, chart: Chart, dark: bool = False, *, title: bool = True) -> Drawing:
    """Clears the figure first. Its size decides how many bars and how much of each name fit."""
    figure.clear()
    figure.set_layout_engine("constrained")
    figure.set_facecolor(palette(dark).base)
    return _Painter(figure, chart, palette(dark)).paint(title)


class _Painter:
    def __init__(self, figure: Figure, chart: Chart, colours: Palette) -> None:
        self.figure = figure
        self.chart = chart
        self.colours = colours
        self.wide, self.tall = (float(inches) * 72 for inches in figure.get_size_inches())
        self.layout = lay_out(chart, self._most_bars())
        self.bars = Bars(chart, self.layout, colours)
        self._turn = partial(turned, chart)
        self.axes = [figure.add_subplot()]
        if chart.y2 and any(series.second_axis for series in chart.series):
            self.axes.append(self.axes[0].twiny() if chart.horizontal else self.axes[0].twinx())
        self.handles: list[tuple[Artist, str]] = []

    def paint(self, title: bool) -> Drawing:
        self._set_scales()
        marks = [self._series(at, placed) for at, placed in enumerate(self.layout.series)]
        self._set_limits(marks)
        self._style_axes()
        self._legend()
        if title and self.chart.title:
            text = plain(wrapped(self.chart.title, self.wide - 2 * _TITLE_SIZE, _TITLE_SIZE))
            self.figure.suptitle(
                text, x=0.01, ha="left", fontproperties=font(_TITLE_SIZE), fontsize=_TITLE_SIZE, color=self.colours.text
            )
        if not any(np.isfinite(each.tips).all(axis=1).any() for each in marks):
            self.axes[0].set(xticks=[], yticks=[])
            middle = {"xy": (0.5, 0.5), "xycoords": "axes fraction", "ha": "center"}
            add_note(self.axes[-1], _("Nothing to show"), self.colours, **middle)
        return Drawing(self.layout, self.axes, marks)

    def _most_bars(self) -> int:
        fitting = (self.wide - _MARGINS_ACROSS) / _UPRIGHT_BAR
        if self.chart.horizontal:
            fitting = (self.tall - _MARGINS_UP) / _BAR_LINE
        if not self.chart.stacked:
            fitting /= max(len(bar_series(self.chart)) * _GROUPED_BAR, 1)
        return min(max(int(fitting), _FEWEST_BARS), _MOST_BARS)

    def _set_scales(self) -> None:
        along, value = self._turn(self.axes[0].set_xscale, self.axes[0].set_yscale)
        main = [np.column_stack([each.x, each.y]) for each in self.layout.series if not each.series.second_axis]
        points = np.concatenate([np.zeros((0, 2)), *main])
        points = points[np.isfinite(points).all(axis=1)]
        logs = np.array([self.chart.log_x and self.layout.categories is None, self.chart.log_y])
        if not (len(points) and logs.any()):
            return
        # Equal values would leave a logarithmic axis no length.
        room = np.where(logs & np.isclose(points.min(axis=0), points.max(axis=0), atol=0), 2.0, 1.0)
        self.axes[0].update_datalim([self._turn(*points[0] / room), self._turn(*points[0] * room)])
        for log, set_scale in zip(logs, (along, value), strict=True):
            if log:
                set_scale("log")

    def _series(self, index: int, placed: Placed) -> Marks:
        series = placed.series
        axes = self.axes[-1 if series.second_axis else 0]
        colour = colour_of(self.chart, index, self.colours)
        handle: Artist
        if series.draw == "bars":
            handle, marks = self.bars.draw(axes, index, placed, colour)
        else:
            marks = Marks(axes, np.column_stack(self._turn(placed.x, placed.y)))
            look = look_of(self.chart, index, placed, self.colours)
            if is_level(series) and np.isfinite(placed.y[0]):
                handle = (axes.axvline if self.chart.horizontal else axes.axhline)(placed.y[0], **look)
            else:
                (handle,) = axes.plot(*marks.tips.T, **look)
        self._spread(axes, placed, self._turn(*marks.tips.T)[0], colour)
        if series.label and np.isfinite(placed.y).any():
            self.handles.append((handle, series.label))
        return marks

    def _spread(self, axes: Axes, placed: Placed, along: Floats, colour: str) -> None:
        if not np.isfinite(placed.low + placed.high).any():
            return
        if placed.series.draw in ("line", "line-points") and len(along) > 1:
            fill: Any = axes.fill_betweenx if self.chart.horizontal else axes.fill_between
            fill(along, placed.low, placed.high, color=colour, alpha=0.2, linewidth=0, zorder=1.5)
        else:
            lines: Any = axes.hlines if self.chart.horizontal else axes.vlines
            lines(along, placed.low, placed.high, color=self.colours.text, linewidth=1, zorder=4)

    def _set_limits(self, marks: list[Marks]) -> None:
        main = self.axes[0]
        names = self.layout.categories
        if names:
            margin = _END_MARGIN + max(0, _FEWEST_SLOTS - len(names)) / 2
            ends = (-margin, len(names) - 1 + margin)
            self._turn(main.set_xlim, main.set_ylim)[0](ends[::-1] if self.chart.horizontal else ends)
        for axes, field in zip(self.axes, (self.chart.y, self.chart.y2), strict=False):
            values = np.concatenate([[], *(self._turn(*each.tips.T)[1] for each in marks if each.axes is axes)])
            low, high = self._turn(axes.get_xlim(), axes.get_ylim())[1]
            if axes is not main and self.bars.series and not (values < 0).any():
                low = 0.0
            if field and field.style == "percent" and low < 1 and not (values > 1 + 1e-9).any():
                high = min(high, 1 + (1 - low) * HEADROOM)
            self._turn(axes.set_xlim, axes.set_ylim)[1](low, high)
        self.bars.cut_rest(main, self.axes[-1], marks)

    def _style_axes(self) -> None:
        chart = self.chart
        colours = self.colours
        main = self.axes[0]
        along, value = self._turn(main.xaxis, main.yaxis)
        along_room, value_room = self._turn(self.wide - _MARGINS_ACROSS, self.tall - _MARGINS_UP)
        if (names := self.layout.categories) is not None:
            depth = self.wide * _NAMES_ACROSS if chart.horizontal else min(self.tall * _NAMES_UP, _LONGEST_SLANTED_NAME)
            style_categories(along, chart.x, names, colours, along_room, depth)
            if chart.horizontal:
                value_room -= depth * 2 / 3  # names seldom take all their room
        else:
            style_values(along, chart.x, colours, along_room)
            along.grid(color=colours.grid, linewidth=0.7)
        style_values(value, chart.y, colours, value_room)
        value.grid(color=colours.grid, linewidth=0.7)
        if chart.y2 and len(self.axes) > 1:
            style_values(self._turn(self.axes[1].xaxis, self.axes[1].yaxis)[1], chart.y2, colours, value_room)
        main.set(facecolor=colours.base, axisbelow=True)
        for axes in self.axes:
            axes.spines[:].set_color(colours.border)
            axes.spines[["top", "right"]].set_visible(axes is not main)

    def _legend(self) -> None:
        if len(self.chart.series) < 2 or not self.handles:
            return
        handles = self.handles[:_MOST_IN_LEGEND]
        labels = [elided(label, self.wide * (0.8 if len(handles) < 3 else 0.4)) for _handle, label in handles]
        widths = [width(label) + _LEGEND_KEY for label in labels]
        columns = len(labels) if sum(widths) < self.wide else max(1, int(self.wide / max(widths)))
        self.figure.legend(
            [handle for handle, _label in handles],
            [plain(label) for label in labels],
            loc="outside lower center",
            ncols=columns,
            prop=font(),
            labelcolor=self.colours.text,
            frameon=False,
            handlelength=2.6,
            columnspacing=1.4,
            borderpad=0.1,
        )
