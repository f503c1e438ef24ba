"""What a chart says at the place that is pointed at."""

from engine.arrays import Point
from engine.presentation.blocks import Chart
from engine.presentation.numbers import Numbers


def values_at(chart: Chart, place: Point, spans: Point, numbers: Numbers) -> list[str]:
    """Return lines of text with the chart's values nearest to a place on its axes.

    `spans` is what one pixel stands for along each axis. Bars stand at y = 0, 1, 2 and so on.
    """
    x, y = place
    drawn = [series for series in chart.series if not series.shaded]
    if chart.style == "bars":
        bar = min(max(round(y), 0), len(drawn[0].x) - 1)
        heading = str(drawn[0].x[bar])
        values = [(series.name, series.y[bar]) for series in drawn]
    else:
        points = [
            (series.name, across, up)
            for series in drawn
            for across, up in zip(series.x, series.y, strict=True)
            if up is not None and up == up
        ]
        if not points:
            return []
        if chart.style == "points":
            points = [
                min(
                    points, key=lambda p: abs(complex((p[1] - x) / spans[0], (p[2] - y) / spans[1]))
                )
            ]
        nearest = min((across for _, across, _ in points), key=lambda across: abs(across - x))
        heading = _place_name(chart, nearest, numbers)
        values = [(name, up) for name, across, up in points if across == nearest]
    return [heading, *(f"{name}: {numbers.show(up, chart.y_kind)}" for name, up in values)]


def _place_name(chart: Chart, x: float, numbers: Numbers) -> str:
    if 1 <= round(x) <= len(chart.x_names):
        return chart.x_names[round(x) - 1]
    figure = numbers.show(x, chart.x_kind)
    return f"{chart.x_label}: {figure}" if chart.x_label else figure
