"""Charts give their values when they are pointed at."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolTip

from engine.presentation.blocks import Chart, Series
from engine.presentation.chart_values import values_at
from engine.presentation.numbers import Numbers
from tests.engine.three_sites import three_sites


@pytest.mark.slow
def test_the_chart_of_distances_gives_its_values_when_pointed_at(new_planner):
    planner = new_planner(three_sites())
    planner.space.bring_up(charts := planner.space.network)
    planner.until(lambda: charts.canvas and not charts.canvas.stale)
    x, y = charts.canvas.figure.axes[-1].transData.transform((50, 0.5))
    QTest.mouseMove(charts.canvas, QPoint(round(x), charts.canvas.height() - round(y)))
    planner.until(QToolTip.text)
    assert "Today: 9.1%" in QToolTip.text() and "Network: 90.9%" in QToolTip.text()


@pytest.mark.parametrize(
    ("style", "x", "place", "expected"),
    [
        ("lines", [1, 2], (1.4, 0), ["Week: 1", "A: 10", "B: 30"]),
        ("lines", [1, 2], (1.6, 0), ["Week: 2", "A: 20"]),
        ("points", [1, 2], (2, 28), ["Week: 1", "B: 30"]),
        ("bars", ["Rent", "Fuel"], (15, 0.3), ["Rent", "A: 10", "B: 30"]),
    ],
)
def test_a_chart_gives_the_nearest_values(style, x, place, expected):
    series = [Series("A", x, [10, 20], "good"), Series("B", x, [30, None], "bad")]
    chart = Chart(style, "", series, "Week", y_kind="units")
    assert values_at(chart, place, (1, 1), Numbers()) == expected
