"""A `Chart` as a native Excel chart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from engine.presentation.blocks import Chart, Series
from engine.presentation.palette import LIGHT
from engine.presentation.text import unbroken
from engine.workbook.layout.book import Book, Sheet

_FONT = {"size": 9, "color": LIGHT.muted, "bold": False}
_GRID = {"visible": True, "line": {"color": LIGHT.line, "width": 0.5}}
_BAR_NAMES = {
    "reverse": True,
    "label_position": "low",
    "num_font": _FONT,
    "major_tick_mark": "none",
}
# So that lines which overlap, or are printed in grey, can be told apart.
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "square_dot", "long_dash_dot_dot")


def add_chart(
    book: Book,
    sheet: Sheet,
    chart: Chart,
    cells: Sequence[tuple[list[Any], list[Any]]],
    corner: tuple[int, int],
    size: tuple[float, float],
    offset: float = 0,
) -> None:
    """Draw a native Excel chart. `cells` holds the range of x and of y for each series."""
    bars = chart.style == "bars"
    kinds = {"lines": {"type": "scatter", "subtype": "straight"}, "points": {"type": "scatter"}}
    native = book.workbook.add_chart(kinds.get(chart.style, {"type": "bar"}))
    for index, (series, (labels, figures)) in enumerate(zip(chart.series, cells, strict=True)):
        look = _bar_look(series) if bars else _line_look(chart, series, index)
        native.add_series({"name": series.name, "categories": labels, "values": figures, **look})
    values = _axis(book, chart.y_label, chart.y_kind)
    if bars:
        native.set_y_axis(_BAR_NAMES)
        ends = _round_ends([0, *(value or 0 for series in chart.series for value in series.y)])
        values["name"] = _caption(chart.y_label, chart) or None
        native.set_x_axis(values | ends | {"label_position": "high"})
    else:
        x = [value for series in chart.series for value in series.x]
        ends = _round_ends(x) if chart.style == "lines" else {}
        unit = f" ({book.distance_unit})" if chart.x_kind == "distance" else ""
        native.set_x_axis(_axis(book, _caption(chart.x_label + unit, chart), chart.x_kind) | ends)
        y = np.array([value for series in chart.series for value in series.y], dtype=float)
        if np.isfinite(y).any() and 0 < np.nanmax(y) - np.nanmin(y) < np.nanmin(y):
            step = 10 ** np.floor(np.log10(np.nanmax(y) - np.nanmin(y)))
            values["min"] = float(np.floor(np.nanmin(y) / step) * step)
        if chart.y_kind == "percent" and np.isfinite(y).any():
            values |= _share_ceiling(values.get("min", 0.0), float(np.nanmax(y)))
        native.set_y_axis(values)
    native.set_legend(
        {"position": "bottom", "font": _FONT} if len(chart.series) > 1 else {"none": True}
    )
    _insert(sheet, native, chart.title, corner, size, offset)


def add_live_gains(
    book: Book,
    sheet: Sheet,
    title: str,
    labels: list[Any],
    sides: Sequence[list[Any]],
    corner: tuple[int, int],
    size: tuple[float, float],
) -> None:
    """Draw bars over cells that may change, so neither the scale nor a bar's colour is fixed.

    The cells stand beside the chart, which therefore needs no figures of its own.
    `sides` holds the range of the gains and that of the losses, each with 0 for the other's bars.
    """
    native = book.workbook.add_chart({"type": "bar"})
    for name, colour, cells in zip(("Gain", "Loss"), (LIGHT.good, LIGHT.bad), sides, strict=True):
        native.add_series({"name": name, "categories": labels, "values": cells, **_bars(colour)})
    native.set_y_axis(_BAR_NAMES)
    native.set_x_axis({"visible": False, "major_gridlines": {"visible": False}})
    native.set_legend({"none": True})
    _insert(sheet, native, title, corner, size, 14)


def _insert(
    sheet: Sheet,
    native: Any,
    title: str,
    corner: tuple[int, int],
    size: tuple[float, float],
    offset: float,
) -> None:
    native.set_title({"name": title, "name_font": {"size": 10, "color": LIGHT.ink}})
    native.set_chartarea({"border": {"color": LIGHT.line}})
    native.set_size({"width": size[0], "height": size[1]})
    sheet.insert_chart(*corner, native, {"x_offset": int(offset), "description": title})


def _caption(label: str, chart: Chart) -> str:
    """The words under a chart: the label of its axis, then its note."""
    return "\n".join(filter(None, [label, unbroken(chart.note)]))


def _round_ends(values: Sequence[float]) -> dict[str, float]:
    """Choose round ends and few enough ticks that their labels do not run together."""
    if min(values) == max(values):
        return {}
    ticks = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]).tick_values(min(values), max(values))
    return {
        "min": float(ticks[0]),
        "max": float(ticks[-1]),
        "major_unit": float(ticks[1] - ticks[0]),
    }


def _share_ceiling(foot: float, highest: float) -> dict[str, float]:
    """Excel leaves room above the highest point, which for a share may pass 100%."""
    return {"max": 1.0} if -1e-9 <= 1 - highest <= (highest - foot) / 3 else {}


def _axis(book: Book, label: str, kind: str) -> dict[str, Any]:
    shown = "#,##0" if kind == "distance" else book.number_format(kind)
    return {
        "name": label or None,
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": shown,
        "major_gridlines": _GRID,
        "label_position": "low",
        "line": {"color": LIGHT.line},
    }


def _line_look(chart: Chart, series: Series, index: int) -> dict[str, Any]:
    colour = LIGHT.colour(series.colour)
    if chart.style == "points":
        shape, size = ("diamond", 10) if len(series.y) == 1 else ("circle", 5)
        return {
            "marker": {
                "type": shape,
                "size": size,
                "fill": {"color": colour},
                "border": {"none": True},
            }
        }
    return {"line": {"color": colour, "width": 2, "dash_type": _DASHES[index % len(_DASHES)]}}


def _bars(colour: str) -> dict[str, Any]:
    return {"fill": {"color": colour}, "overlap": 100, "gap": 60}


def _bar_look(series: Series) -> dict[str, Any]:
    if series.colour != "sign":
        return _bars(LIGHT.colour(series.colour))
    return {
        "fill": {"color": LIGHT.good},
        "points": [
            {"fill": {"color": LIGHT.good if (y or 0) >= 0 else LIGHT.bad}} for y in series.y
        ],
        "gap": 60,
    }
