"""Drawing a `Chart` with matplotlib."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from engine.plans.kinds import PlanKind
from engine.presentation.blocks import Chart
from engine.presentation.figures import label
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.palette import Palette

# Each line of a chart has its own dashes, and is thinner than the one before. So one that lies on
# another leaves both in sight, and they can be told apart without colour.
_DASHES = (
    "solid",
    (0, (4, 2)),
    (0, (1, 1.5)),
    (0, (6, 2, 1, 2)),
    (0, (6, 1.2)),
    (0, (2.5, 3.5)),
    (0, (6, 2, 1, 2, 1, 2)),
)
_LETTER_WIDTH_IN = 0.075
# The room, in letters, for the figures beside an axis or for a legend's sample of a line.
_MARGIN_LETTERS = 7


class _NamesThatFit(Locator):
    """Evenly spaced ticks from x = 1, as many as the axes' present width has room to name."""

    def __init__(self, axes: Axes, names: Sequence[str]) -> None:
        self._axes, self._count = axes, len(names)
        self._name_width_in = _LETTER_WIDTH_IN * (max(map(len, names)) + 2)

    def __call__(self) -> Sequence[float]:
        room_in = self._axes.bbox.width / self._axes.figure.dpi
        gaps = min(max(int(room_in / self._name_width_in), 1), 5)
        return range(1, self._count + 1, max(math.ceil((self._count - 1) / gaps), 1))


def draw_charts(
    figure: Figure, charts: Sequence[Chart], numbers: Numbers, palette: Palette
) -> None:
    """Fill a figure with charts, two to a row."""
    figure.clear()
    figure.set_facecolor(palette.surface)
    figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.08)
    columns = min(len(charts), 2)
    shared = _shared_legend(charts)
    letters = int(figure.get_figwidth() / _LETTER_WIDTH_IN)
    for index, chart in enumerate(charts, 1):
        axes = figure.add_subplot(math.ceil(len(charts) / columns), columns, index)
        axes.set_facecolor(palette.surface)
        axes.set_title(chart.title, loc="left", color=palette.ink, weight="bold", size="medium")
        axes.tick_params(colors=palette.muted, length=0)
        axes.spines[:].set_visible(False)
        axes.set_axisbelow(True)
        if chart.style == "bars":
            _bars(axes, chart, numbers, palette)
        else:
            _lines(axes, chart, numbers, palette, shared)
        if chart.note:
            note = textwrap.wrap(chart.note, max(letters // columns - _MARGIN_LETTERS, 16))
            axes.set_xlabel(
                "\n".join(filter(None, [axes.get_xlabel(), *note])), color=palette.muted
            )
        look: dict[str, Any] = {
            "labelcolor": palette.ink,
            "facecolor": palette.surface,
            "edgecolor": palette.line,
            "handlelength": 3 if chart.style == "lines" else 2,
        }
        if shared and index == 1:
            across = max(letters // (max(map(len, shared)) + _MARGIN_LETTERS), 1)
            figure.legend(loc="outside upper center", ncols=across, **look)
        elif len(chart.series) > 1 and not shared:
            axes.legend(fontsize="small", **look)


def _shared_legend(charts: Sequence[Chart]) -> list[str]:
    """The names in a legend above all the charts, where it covers nothing. There may be none.

    The first chart's legend serves for all if no other chart needs a different one. A lone chart
    of lines or points keeps its legend inside, unless it compares plans, whose lines fill it.
    """
    first, *others = ([series.name for series in chart.series] for chart in charts)
    of_plans = all(isinstance(series.colour, PlanKind) for series in charts[0].series)
    has_corner = charts[0].style == "points" or (charts[0].style == "lines" and not of_plans)
    if len(first) < 2 or (has_corner and not others):
        return []
    return first if all(names == first or len(names) == 1 for names in others) else []


def _lines(
    axes: Axes, chart: Chart, numbers: Numbers, palette: Palette, legend: Sequence[str]
) -> None:
    count = sum(not series.shaded for series in chart.series)
    widths = np.linspace(3.4 if count > 2 else 2.4, 1.8, count)
    for index, series in enumerate(chart.series):
        colour, y = palette.colour(series.colour), np.array(series.y, dtype=float)
        if series.shaded:
            axes.fill(series.x, y, color=colour, alpha=0.25, label=series.name, lw=1)
        elif chart.style == "points":
            size = 9 if len(y) == 1 else 5 if len(y) < 200 else 2.5
            axes.plot(
                series.x,
                y,
                "D" if len(y) == 1 else "o",
                color=colour,
                label=series.name,
                ms=size,
                mew=0,
            )
        else:
            dashes = legend.index(series.name) if series.name in legend else index
            axes.plot(
                series.x,
                y,
                color=colour,
                label=series.name,
                linestyle=_DASHES[dashes % len(_DASHES)],
                lw=widths[index],
                marker="o" if len(y) <= 12 and series.markers else "",
                ms=widths[index] + 2,
            )
    _marks(axes, chart, palette)
    axes.grid(color=palette.line, linewidth=0.6)
    axes.set_xlabel(chart.x_label, color=palette.muted)
    axes.set_ylabel(chart.y_label, color=palette.muted)
    _format(axes.xaxis, chart.x_kind, numbers)
    _format(axes.yaxis, chart.y_kind, numbers)
    if chart.x_names:
        names = dict(enumerate((label(name, 16) for name in chart.x_names), 1))
        axes.xaxis.set_major_locator(_NamesThatFit(axes, list(names.values())))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: names.get(round(x), "")))
        axes.set_xlabel("")


def _marks(axes: Axes, chart: Chart, palette: Palette) -> None:
    """Draw the vertical lines. They share a meaning, so only the first is labelled."""
    for place, _ in chart.marks:
        axes.axvline(place, color=palette.muted, linestyle=":", linewidth=1.2)
    low, high = axes.get_xlim()
    for place, text in chart.marks[:1]:
        leftward = place > (low + high) / 2
        axes.annotate(
            text,
            (place, 0.03),
            xycoords=("data", "axes fraction"),
            xytext=(-4 if leftward else 4, 0),
            textcoords="offset points",
            ha="right" if leftward else "left",
            color=palette.muted,
            bbox={"color": palette.surface, "alpha": 0.85, "pad": 1},
        )


def _bars(axes: Axes, chart: Chart, numbers: Numbers, palette: Palette) -> None:
    names = chart.series[0].x
    for index, series in enumerate(chart.series):
        lengths = np.array(series.y, dtype=float) - chart.base
        colours = [
            palette.colour(
                ("good" if length >= 0 else "bad") if series.colour == "sign" else series.colour
            )
            for length in lengths
        ]
        # Later bars are thinner, so that two which run the same way are both in sight.
        height = 0.66 / (index + 1)
        axes.barh(range(len(names)), lengths, height, chart.base, color=colours, label=series.name)
    axes.set_yticks(range(len(names)), [label(str(name), 38) for name in names], color=palette.ink)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.axvline(chart.base, color=palette.muted, linewidth=0.8)
    axes.use_sticky_edges = False
    if len(chart.series) == 1:
        # The figures stand in a column of their own, where no bar can run into them.
        for place, value in enumerate(series.y):
            axes.annotate(
                numbers.show(value, chart.y_kind),
                (1, place),
                xycoords=("axes fraction", "data"),
                xytext=(4, 0),
                textcoords="offset points",
                va="center",
                color=palette.ink,
            )
        axes.set_xticks([])
        return
    low, high = axes.get_xlim()
    if low < 0 < high:
        axes.axvline(0, color=palette.bad, linestyle=":", linewidth=1.4, label="The answer flips")
    axes.grid(axis="x", color=palette.line, linewidth=0.6)
    axes.set_xlabel(chart.y_label, color=palette.muted)
    _format(axes.xaxis, chart.y_kind, numbers)


def _format(axis: Axis, kind: Kind, numbers: Numbers) -> None:
    def tick(value: float, _: object) -> str:
        value = 0.0 if abs(value) < 1e-9 * float(np.ptp(axis.get_view_interval())) else value
        if kind in ("money", "gain"):
            return numbers.short_money(value, 7)
        if kind == "percent":
            return f"{numbers.number(100 * value)}%"
        return numbers.number(value) + (f" {numbers.distance_unit}" if kind == "distance" else "")

    axes = axis.axes
    room = axes.figure.bbox.width / axes.figure.dpi * axes.get_position().width
    bins = min(5, max(2, int(room / 0.75))) if axis is axes.xaxis else 5
    axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10], integer=kind == "units"))
    axis.set_major_formatter(FuncFormatter(tick))
