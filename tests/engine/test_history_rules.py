"""Rules of the forecast and the back-test, on histories that can be worked by hand."""

import numpy as np
import pytest

from engine.analysis.backtest import Record
from engine.forecasting import cycle_of, forecast
from engine.forecasting.lifetimes import closures


def test_a_store_that_paused_before_has_closed_only_after_twice_as_long():
    pausing = np.repeat([5.0, 0, 5, 0], [60, 20, 60, 41])
    units = np.column_stack([np.full(len(pausing), 5.0), pausing])
    after_40_idle_weeks, after_41 = closures(units, cycle_of("week"))[-2:].tolist()
    assert after_40_idle_weeks == [False, False]
    assert after_41 == [False, True]


def test_a_plain_average_is_spread_over_the_periods_of_its_season():
    found = forecast(np.array([[10.0], [20], [30], [40]]), season=2, lead=1)
    assert found.fell_back
    assert found.mean.tolist() == [(30 + 70) / 2]
    assert found.per_period.tolist() == [[25]] * 3


@pytest.mark.parametrize(("miss", "beyond"), [(2.8, False), (2.9, True), (-2.9, True)])
def test_a_miss_is_beyond_luck_from_twice_its_standard_error(miss, beyond):
    """The variance is 24 / 3, so twice the standard error is 2·√(8 / 4) = 2.83."""
    promised = np.full(4, 100.0)
    assert Record(promised, promised + miss + np.array([2, 2, -4, 0])).beyond_luck is beyond
