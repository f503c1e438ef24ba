"""Fitting an all-year scenario's demand to its history, against arithmetic and known processes."""

import numpy as np
import pytest

from engine import Scenario
from engine.analysis.demand_path import demand_path
from engine.analysis.seasons import fit_is_due, handed_back, reestimated, refitted
from engine.errors import InputError
from engine.forecasting import cycle_of, forecast
from engine.presentation.history import history_section
from engine.presentation.numbers import Numbers
from tests.engine.past_sales import fitted, normal_sales, restocked


def test_demand_is_that_of_the_latest_year_for_the_days_that_the_scenario_names():
    units = np.repeat([[10.0, 3.0], [70.0, 14.0]], 52, axis=0)
    assert fitted(units, demand_days=365).retailers.means[0] == pytest.approx([3650, 730])


@pytest.mark.parametrize(("period", "year"), [("week", 52), ("month", 12)])
def test_a_new_store_counts_for_a_whole_year_and_a_closed_one_for_nothing(period, year):
    """The new store has seen only the busy half, in which every store sells three times as much."""
    units = np.tile(np.repeat([10.0, 30.0], year // 2), 3)[:, None] * [1, 2, 4, 5]
    units[: -year // 2, 2] = units[-year // 2 :, 3] = 0
    again = reestimated(restocked(units, period, demand_days=7 if year == 52 else 365 / 12))
    assert again.scenario.retailers.means[0] == pytest.approx([20, 40, 80, 0])
    assert again.scenario.retailers.sds[0, 3] == 0
    assert "whole one: S2." in again.summary and "no demand: S3." in again.summary


def test_each_product_gets_the_growth_and_the_correlation_of_its_own_errors():
    """One product's weeks are independent. The other's shocks last, and half of each is shared."""
    random = np.random.default_rng(1)
    shocks = random.normal(0, 5, (403, 20)) + random.normal(0, 5, (403, 1))
    lasting = 100 + sum(shocks[lag : lag + 400] for lag in range(4))
    scenario = fitted(np.array([normal_sales(400, 20), lasting]))
    first, second = scenario.product_terms
    assert (first.error_growth, first.correlation) == pytest.approx((0.5, 0), abs=0.04)
    assert scenario.retailers.sds[0].mean() == pytest.approx(20, rel=0.05)
    assert second.correlation == pytest.approx(0.5, abs=0.1)
    over = scenario.retailers.sds[1].mean() * np.array([2, 8]) ** second.error_growth
    errors = [forecast(lasting, weeks, 0, cycle_of("week")).sd.mean() for weeks in (2, 8)]
    assert over == pytest.approx(errors, rel=0.03) and second.error_growth > 0.7


def test_typed_figures_outlast_a_fit_and_a_saved_file_until_they_are_handed_back():
    own = fitted(normal_sales(60, 3))
    typed = {"retailers.0.mean": 5, "restocking.error_growth": 0.9, "demand.correlation": 0.7}
    longer = {"restocking.supplier_lead_days": 70}
    expected = refitted(own, own.with_values(longer))
    found = refitted(own, Scenario.from_dict(own.with_values(typed | longer).to_dict()))
    assert (found.restocking.error_growth, found.demand.correlation) == (0.9, 0.7)
    assert found.retailers.means[0, 0] == 5
    assert found.retailers.sds[0, 0] == expected.retailers.sds[0, 0] != own.retailers.sds[0, 0]
    assert handed_back(found).to_dict() | {"samples": []} == expected.to_dict() | {"samples": []}


@pytest.mark.parametrize(
    ("change", "due"),
    [
        ({"restocking.direct_every_days": 35}, True),
        ({"restocking.inbound_every_days": 21}, True),
        ({"supplier.lead_days": 7}, True),
        ({"restocking.stores_hold_stock": False}, True),
        ({"restocking.demand_days": 14}, True),
        ({"restocking.delivery_lead_days": 3}, False),  # still two weeks
        ({"restocking.holding_rate": 0.4}, False),
        ({"history": None}, False),
    ],
)
def test_a_fit_is_due_when_a_cover_changes(change, due):
    before = restocked(normal_sales(30, 2))
    assert fit_is_due(before, before.with_values(change)) is due


@pytest.mark.parametrize(
    ("periods", "period", "expected"),
    [
        (52, "week", []),
        (30, "week", ["only 30 weeks, so a year's demand is scaled"]),
        (15, "week", ["only 15 weeks", "up to 8 weeks, but 15 weeks of history show the errors"]),
        (9, "week", ["only 9 weeks", "It takes 10 weeks of history"]),
        (24, "month", ["only 9 days, which a history in months cannot show"]),
        (60, None, ["no dates, so each period is taken as 7 days"]),
    ],
)
def test_what_the_history_cannot_show_is_doubted(periods, period, expected):
    units = normal_sales(periods, 2)
    again = reestimated(restocked(units, period))
    assert len(again.doubts) == len(expected)
    assert all(words in doubt for words, doubt in zip(expected, again.doubts, strict=True))
    assert (again.scenario.retailers.sds > 5).all()
    assert history_section(demand_path(again.scenario, []), Numbers()).warnings == again.doubts


def test_a_study_of_freight_alone_has_no_doubts_about_safety_stock():
    assert not reestimated(restocked(normal_sales(24, 2), "month", {"economics": {}})).doubts


def test_a_season_cannot_be_set_all_year():
    with pytest.raises(InputError, match=r"history\.season.*single season"):
        reestimated(restocked(normal_sales(30, 2)), {"season": 4})


def test_the_history_page_gives_the_year_and_draws_its_average():
    units = np.repeat([[10.0, 3.0], [70.0, 14.0]], 52, axis=0)
    section = history_section(demand_path(fitted(units, demand_days=1), []), Numbers())
    assert section.sentences[0] == "Expect 4,380 units a year, or 84 in an average week."
    average = section.charts[0].series[1]
    assert (average.x, average.y) == ([53, 104], pytest.approx([84, 84]))


def test_a_customer_who_orders_now_and_then_has_neither_opened_nor_closed():
    units = np.zeros((48, 3))
    units[:, 0] = 10
    units[[36, 37, 39], 1] = units[18:39:2, 2] = 12
    assert fitted(units, "month", demand_days=365).retailers.means[0] == pytest.approx(
        [120, 36, 24]
    )
