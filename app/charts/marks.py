"""What the window needs to know of a drawn series, and what all drawing shares."""

from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from app.charts.palette import Palette
from app.charts.text import SIZE, font, plain
from app.common.content import Chart
from solvers.fleet import Floats

HEADROOM = 0.02  # of an axis, so that a line at its end is not cut in half


@dataclass(frozen=True, eq=False)
class Marks:
    """Where a series' points are, as rows of (across, up) in the data of `axes`."""

    axes: Axes
    tips: Floats
    boxes: tuple[Floats, Floats] | None = None  # opposite corners of each bar


def turned(chart: Chart, along: Any, value: Any) -> tuple[Any, Any]:
    """From (the chart's x, its y) to (across, up), and back."""
    return (value, along) if chart.horizontal else (along, value)


def add_note(axes: Axes, text: str, colours: Palette, **where: Any) -> None:
    note = axes.annotate(plain(text), annotation_clip=True, **where)
    note.set(fontproperties=font(SIZE - 1), color=colours.text, zorder=6)
    note.set_in_layout(False)
