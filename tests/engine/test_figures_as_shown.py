"""How figures are rounded and worded, and the estimates made from past seasons."""

import statistics

import numpy as np
import pytest

import engine
from engine.forecasting.plain import estimate_demand
from engine.presentation.numbers import Numbers
from engine.presentation.wording import place_name


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (-1234.6, "money", "-$1,235"),
        (12.345_1, "money", "$12.35"),
        (1234.4, "gain", "+$1,234"),
        (-0.001, "gain", "$0"),
        (99.44, "units", "99.4"),
        (100.44, "units", "100"),
        (0.123_46, "percent", "12.3%"),
        (9.44, "distance", "9.4 mi"),
        (1234.6, "distance", "1,235 mi"),
        (0.000_123_456_78, "number", "0.000123457"),
    ],
)
def test_each_kind_of_figure_is_rounded_as_a_planner_would(value, kind, text):
    assert Numbers().show(value, kind) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(950, "$950"), (-250_000, "-$250k"), (1_250_000, "$1.25M"), (3.5e9, "$3.5B")],
)
def test_money_on_an_axis_is_shortened(value, text):
    assert Numbers().short_money(value) == text


@pytest.mark.parametrize(("unit", "length"), [("mi", 6), ("km", 9)])
@pytest.mark.parametrize(
    ("east", "north", "bearing"), [(0, 0.08, "N"), (0.1, 0, "E"), (0, -0.08, "S"), (-0.1, 0, "W")]
)
def test_a_site_is_placed_by_distance_and_bearing_from_a_town(unit, length, east, north, bearing):
    """Each step is 8.9 km from Springfield, which is at 37.215 N, 93.298 W."""
    scenario = engine.example("us").with_values({"distance.unit": unit})
    name = place_name(scenario, (-93.298 + east, 37.215 + north), Numbers())
    assert name == f"{length} {unit} {bearing} of Springfield, MO"


def test_demand_is_estimated_with_the_sample_deviation():
    north, south = [100, 130, 90, 120], [50, 80, 60, 55]
    found = estimate_demand(np.array([north, south], dtype=float).T)
    sds = [statistics.stdev(north), statistics.stdev(south)]
    assert [*found.mean, *found.sd] == pytest.approx([110, 61.25, *sds])
    assert found.total_sd == pytest.approx(statistics.stdev([150, 210, 150, 175]))
    assert found.independent_sd == pytest.approx(np.hypot(*sds))
