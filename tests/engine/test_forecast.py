"""Forecasts of histories whose future is known by construction."""

import datetime

import numpy as np
import pytest

from engine.analysis.demand_path import demand_path, product_forecasts
from engine.forecasting import cycle_of, forecast, forecasts_at
from engine.monitor import UNWATCHED
from tests.engine.chain import chain
from tests.engine.past_sales import with_history

WEEK, DAY, MONTH = map(cycle_of, ("week", "day", "month"))


def noise(periods, stores, sd=10, seed=0):
    return np.random.default_rng(seed).normal(0, sd, (periods, stores))


def untidy():
    """Seasons, with gaps, returns, and stores that opened, closed, or never sold."""
    units = 100 + 50 * np.sin(np.arange(90) * np.pi / 6)[:, None] + noise(90, 8)
    units[:30, 0], units[:40, 1], units[45:, 2], units[50:, 3] = 0, np.nan, 0, np.nan
    units[::5, 4], units[::7, 5], units[:, 6], units[33] = np.nan, -20, 0, np.nan
    return units


def figures(outlook):
    return [*outlook.mean, *outlook.sd, outlook.correlation or 0, outlook.fell_back]


@pytest.mark.slow
@pytest.mark.parametrize("cycle", [MONTH, None])
@pytest.mark.parametrize(("season", "lead"), [(1, 0), (5, 2)])
def test_later_sales_alter_no_earlier_forecast(cycle, season, lead):
    units = untidy()
    for origin in (3, 20, 34, 38, 56, 75):
        changed = units.copy()
        changed[origin:] = np.maximum(noise(90 - origin, 8, sd=900), 0)
        before, after = (
            forecasts_at(each, [origin], season, lead, cycle)[0] for each in (units, changed)
        )
        np.testing.assert_array_equal(figures(before.forecast), figures(after.forecast))
        np.testing.assert_array_equal(figures(before.plain), figures(after.plain))
        at_the_time = forecast(units[:origin], season, lead, cycle)
        np.testing.assert_allclose(figures(before.forecast), figures(at_the_time), rtol=1e-9)


def test_a_past_origin_has_the_plain_estimate_and_what_was_sold():
    units = np.arange(1.0, 11)[:, None]
    early, late = forecasts_at(units, [4, 9], season=2, lead=1)
    assert (early.plain.mean[0], early.plain.sd[0]) == pytest.approx((5, 8**0.5))
    assert early.real[0] == 6 + 7
    assert np.isnan(late.real[0])


@pytest.mark.parametrize("cycle", [MONTH, None])
@pytest.mark.parametrize(("lead", "expected"), [(0, 200), (10, 500), (11, 500), (22, 500)])
def test_the_lead_decides_whether_the_season_holds_december(cycle, lead, expected):
    units = np.tile([100.0] * 11 + [400], 6)[:, None] + noise(72, 10, sd=2)
    found = forecast(units, 2, lead, cycle)
    assert found.mean == pytest.approx(expected, rel=0.04)
    assert found.per_period[lead:].sum(axis=0) == pytest.approx(found.mean)
    assert found.clearly_better
    assert "yearly" in found.method


def test_the_deviation_and_correlation_are_the_noises_and_not_the_weekdays():
    week = np.tile([100.0, 100, 100, 100, 150, 300, 200], 50)[:, None]
    found = forecast(week + noise(350, 20, sd=8) + noise(350, 1, sd=6, seed=1), 1, 4, DAY)
    assert found.mean.mean() == pytest.approx(150, rel=0.04)
    assert found.sd.mean() == pytest.approx(10, rel=0.15)
    assert found.correlation == pytest.approx(0.36, abs=0.1)


def test_a_decline_is_followed():
    found = forecast(500 - 3 * np.arange(100.0)[:, None] + noise(100, 10, sd=3), 4, 0, WEEK)
    assert found.mean == pytest.approx(4 * (500 - 3 * 101.5), rel=0.03)


def test_flat_demand_is_left_flat():
    found = forecast(100 + noise(156, 50), 4, 0, WEEK)
    assert found.mean == pytest.approx(400, rel=0.04)
    assert found.sd.mean() == pytest.approx(20, rel=0.1)
    assert not found.clearly_better


def test_years_of_53_weeks_do_not_move_christmas():
    mondays = np.datetime64("2012-01-02") + 7 * np.arange(52 * 10)
    december = mondays.astype("datetime64[M]").astype(int) % 12 == 11
    units = np.where(december, 300.0, 100)[:, None] + noise(len(mondays), 5, sd=2)
    origin = int(np.searchsorted(mondays, np.datetime64("2021-10-04")))
    path = forecast(units[:origin], 11, 0, WEEK).per_period.mean(axis=1)
    assert path[:8].max() < 150 < 250 < path[9:].min()


def test_stores_that_opened_closed_or_have_gaps():
    found = forecast(untidy(), 12, 0, MONTH)
    assert found.mean[[0, 1, 7]] == pytest.approx(1200, rel=0.1)
    assert found.closed.tolist() == [False, False, True, True, False, False, False, False]
    assert found.mean[[2, 3, 6]].tolist() == found.sd[[2, 3, 6]].tolist() == [0, 0, 0]
    assert "2 stores that have stopped selling" in found.method


def test_scattered_gaps_do_not_cost_a_store_its_forecast_of_a_long_season():
    units = 100 + noise(156, 20)
    units[::9, :10] = np.nan
    found = forecast(units, 13, 0, WEEK)
    assert found.mean == pytest.approx(1300, rel=0.05)
    assert found.sd[:10].mean() == pytest.approx(10 * 13**0.5, rel=0.25)


def test_a_store_that_was_shut_a_year_ago_does_not_soar():
    units = 100 + noise(130, 3)
    units[60:78, 0] = 0
    past = forecasts_at(units, range(100, 131), 4, 0, WEEK)
    assert max(each.forecast.mean[0] for each in past) < 500
    assert past[-1].forecast.sd[0] < 200


def test_lumpy_orders_keep_their_average():
    random = np.random.default_rng(0)
    found = forecast(50.0 * (random.random((60, 300)) < 0.1), 1, 0, MONTH)
    assert found.mean.mean() == pytest.approx(5, rel=0.1)
    assert not found.closed.any()


@pytest.mark.parametrize("stores", [200, 1500])
def test_sparse_stores_follow_the_growth_and_pattern_of_their_total(stores):
    random = np.random.default_rng(0)
    year = [0.4, 0.4, 0.9, 0.8, 0.8, 0.8, 0.8, 0.8, 1.6, 0.9, 1.9, 1.9]
    orders = 150 * np.tile(year, 5) * 1.25 ** (np.arange(60) / 12)
    shares = random.dirichlet(np.full(stores, 0.7))
    units = 4.0 * random.poisson(orders[:, None] * shares)
    past = forecasts_at(units, range(36, 60), 1, 0, MONTH)
    totals = np.array([each.forecast.mean.sum() for each in past])
    assert np.abs(totals / (4 * orders[36:]) - 1).mean() < 0.12
    assert "yearly" in forecast(units, 1, 0, MONTH).method


def test_the_errors_of_independent_sparse_stores_do_not_add_up():
    units = 4.0 * np.random.default_rng(0).poisson(0.15, (48, 1000))
    found = forecast(units, 1, 0, MONTH)
    together = found.sd.sum() ** 2 - found.sd @ found.sd
    pooled = (found.sd @ found.sd + found.correlation * together) ** 0.5
    assert pooled == pytest.approx(4 * (0.15 * 1000) ** 0.5, rel=0.25)


def test_sparse_sales_with_gaps_give_no_wild_figure():
    random = np.random.default_rng(0)
    for _ in range(25):
        units = random.gamma(0.05, 10, (70, 4)) * (random.random((70, 4)) < 0.3)
        units[random.random((70, 4)) < 0.1] = np.nan
        found = forecast(units, 4, 3, cycle_of("quarter"))
        assert np.nanmax(found.mean + found.sd) < 10 * 4 * np.nanmax(units)
        assert found.per_period[3:].sum(axis=0) == pytest.approx(found.mean, nan_ok=True)


def test_returns_beyond_sales_give_no_demand():
    assert forecast(-50 + noise(40, 2), 1, 0, WEEK).mean.tolist() == [0, 0]


def test_constant_demand_is_certain():
    found = forecast(np.full((40, 3), 0.1), 2, 1, MONTH)
    assert found.mean == pytest.approx(0.2)
    assert found.sd.tolist() == [0, 0, 0]
    assert found.correlation is None
    assert not found.clearly_better


def test_too_little_history_falls_back_and_says_so():
    found = forecast(np.array([[1.0], [3], [5], [7], [9]]), 2, 0, WEEK)
    assert found.fell_back
    assert (found.mean[0], found.sd[0]) == pytest.approx((8, 32**0.5))
    assert "needs 10 periods of history and there are 5" in found.method


@pytest.mark.parametrize("units", [np.empty((0, 2)), np.ones((1, 2)), np.full((30, 2), np.nan)])
def test_no_history_gives_no_figure(units):
    assert np.isnan(forecast(units, 1).mean).all()


def test_the_demand_chart_shows_the_forecast_that_the_plans_use():
    """Stores close on Sundays, so the weekly pattern repeats after six periods, not seven."""
    start, count = datetime.date(2024, 1, 1), len(chain()["retailers"])
    days = [day for k in range(84) if (day := start + datetime.timedelta(k)).weekday() < 6]
    units = np.outer([400 if day.weekday() == 0 else 100 for day in days], np.ones(count))
    periods = [day.isoformat() for day in days]
    scenario = with_history(chain(), units, periods=periods, period="day", season=1, forecast=True)
    path = demand_path(scenario, product_forecasts(scenario.retailers.sales, UNWATCHED))
    assert path.ahead == pytest.approx([400 * count], rel=0.02)


def test_the_order_of_many_stores_does_not_change_their_forecasts():
    units = np.random.default_rng(0).poisson(0.5, (16, 300)).astype(float)
    ours, backwards = (forecast(each, 1, 0, 4.0).mean for each in (units, units[:, ::-1]))
    assert ours == pytest.approx(backwards[::-1])
