"""Charts stay readable where their lines coincide, without colour, and when they are narrow."""

from itertools import pairwise

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from engine.plans.kinds import PlanKind
from engine.presentation.blocks import Chart, Series
from engine.presentation.charts import draw_charts
from engine.presentation.figures import new_figure
from engine.presentation.numbers import Numbers
from engine.presentation.palette import LIGHT


def drawn(chart, width_in=6):
    figure = new_figure(width_in, 2)
    draw_charts(figure, [chart], Numbers(), LIGHT)
    return figure.axes[0]


def test_each_line_has_its_own_dashes_and_is_thinner_than_the_one_below():
    lines = drawn(Chart("lines", "", [Series(k, [0, 1], [5, 5], k) for k in PlanKind])).lines
    assert len({str(line._unscaled_dash_pattern) for line in lines}) == len(PlanKind)
    assert all(below.get_linewidth() > above.get_linewidth() for below, above in pairwise(lines))


def test_a_longer_bar_does_not_hide_a_shorter_one():
    series = [Series("Lowered", ["Price"], [1], "good"), Series("Raised", ["Price"], [2], "bad")]
    below, above = drawn(Chart("bars", "", series)).patches
    assert above.get_height() < below.get_height()


@pytest.mark.parametrize(("width_in", "least"), [(2.5, 2), (7, 5)])
def test_dates_name_their_own_periods_and_do_not_touch(width_in, least):
    days = [f"2024-01-{day:02}" for day in range(1, 32)]
    series = [Series("Sold", range(1, 32), [5] * 31, "muted")]
    axes = drawn(Chart("lines", "", series, x_names=days), width_in)
    FigureCanvasAgg(axes.figure).draw()
    names = axes.get_xticklabels()
    assert len(names) >= least
    assert [int(name.get_text()[-2:]) for name in names] == list(axes.get_xticks())
    assert all(a.get_window_extent().x1 < b.get_window_extent().x0 for a, b in pairwise(names))
