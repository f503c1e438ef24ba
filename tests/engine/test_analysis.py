"""Risk, what-if, break-even, who gains, the ranking, the shaded region and comparison."""

import math

import numpy as np
import pytest
from scipy.stats import norm

import engine
from engine.analysis.break_even import advantage, sensitivity
from engine.analysis.compare import compare
from engine.analysis.gains import gains
from engine.analysis.near_optimal import loss_map
from engine.analysis.paper import random_network
from engine.analysis.ranges import suggested_range
from engine.analysis.ranking import rank_retailers
from engine.analysis.simulation import draw_demand, sampler_of, simulate
from engine.analysis.sweep import stepped, sweep
from engine.plans.problem import Problem
from engine.scenario.edits.what_if import varied
from engine.scenario.settings import SCALES, SETTINGS
from tests import oracle
from tests.support import MODES, case, scattered, varied_data


@pytest.mark.parametrize("correlation", [-0.25, 0, 0.6, 1])
@pytest.mark.parametrize("mode", MODES)
def test_simulated_means_agree_with_expected_profits(correlation, mode):
    changes = {
        "demand.correlation": correlation,
        "network.warehouses": 2,
        "search.time_limit": 0.05,
    }
    result = engine.solve(case(f"{mode}_euclidean").with_values(changes))
    for key, risk in simulate(result, 40_000).plans.items():
        summary = risk.summary()
        assert summary["mean"] == pytest.approx(
            result.plans[key].profit, abs=4 * summary["sd"] / 200
        )


@pytest.mark.parametrize("correlation", [-0.25, 0.6])
def test_draws_have_the_correlation_asked_for(correlation):
    problem = Problem(case("every_option", demand__correlation=correlation))
    draws = draw_demand(sampler_of(problem, 0), np.random.default_rng(0), np.empty((100_000, 5)))
    assert np.corrcoef(draws.T)[np.triu_indices(5, 1)] == pytest.approx(correlation, abs=0.015)
    assert draws.std(axis=0) == pytest.approx(problem.demand.sd[0], rel=0.01)


def test_percentiles_and_the_chance_of_a_loss_match_the_normal():
    """With b = v, profit is linear in demand: 10·D − 6·Q + 2·(Q − D), less a fixed cost."""
    scenario = case(
        "pooling",
        economics__shortage_cost=2,
        service__level=0.5,
        economics__supplier_fixed_cost=1400,
    )
    summary = simulate(engine.solve(scenario), 200_000).plans["warehouse"].summary()
    profit = norm(8 * 400 - 4 * 400 - 1400, 8 * 40)
    assert (summary["p05"], summary["p95"], summary["sd"]) == pytest.approx(
        (*profit.ppf([0.05, 0.95]), 320), abs=5
    )
    assert summary["loss_chance"] == pytest.approx(profit.cdf(0), abs=0.005)
    assert summary["order_to_demand"] == pytest.approx(1, abs=0.002)


def test_every_plan_meets_the_same_seasons_and_a_seed_repeats_them():
    """Equal orders and no freight: one stock is never worse than four, in any season."""
    first, again, other = (
        simulate(engine.solve(case("pooling", search__seed=seed)), 500).plans for seed in (1, 1, 2)
    )
    assert (first["warehouse"].profits >= first["direct"].profits - 1e-9).all()
    assert first["warehouse"].beats_direct_chance == pytest.approx(1 - 2 / 2**4, abs=0.05)
    assert first["direct"].summary() == again["direct"].summary() != other["direct"].summary()


def test_negative_draws_are_warned_about_only_when_they_matter():
    assert "30.9%" in simulate(engine.solve(case("negative_quantile")), 10).warnings[0]
    assert not simulate(engine.solve(case("pooling")), 10).warnings


@pytest.mark.parametrize(
    ("ends", "values"),
    [
        ((0.1, 0.3, 0.1), [0.1, 0.2, 0.3]),
        ((0, 1, 0.4), [0, 0.4, 0.8, 1]),
        ((3, 1, -1), [3, 2, 1]),
        ((5, 5, 1), [5]),
    ],
)
def test_a_range_includes_its_end(ends, values):
    assert stepped(*ends) == values


def test_a_sweep_marks_where_the_winner_changes():
    (crossing,) = sweep(case("pooling"), "warehouse.opening_cost", [0, 100, 200]).crossings
    assert (crossing.before, crossing.after) == ("warehouse", "direct")
    assert crossing.value == pytest.approx(1472.3385 - 1344.6769, abs=0.001)


@pytest.mark.parametrize("metric", ["euclidean", "squared"])
def test_scaling_the_map_is_the_same_as_moving_everything(metric):
    data = varied_data(3, 5, "quantity_distance", metric)
    scaled = varied(engine.Scenario.from_dict(data), "scale.map", 0.4)
    for place in (data["supplier"], *data["retailers"]):
        place.update(x=0.4 * place["x"], y=0.4 * place["y"])
    assert engine.solve(scaled).optimum.profit == pytest.approx(
        engine.solve(engine.Scenario.from_dict(data)).optimum.profit
    )


@pytest.mark.parametrize(
    "key",
    [
        k
        for k, s in (SETTINGS | SCALES).items()
        if s.numeric and not k.startswith(("network", "search", "restocking", "freight.truck"))
    ],
)
def test_every_suggested_range_is_allowed(key):
    scenario = engine.example("us")
    low, high = suggested_range(scenario, key)
    assert varied(scenario, key, low) != varied(scenario, key, high)


@pytest.mark.slow
@pytest.mark.parametrize("opening_cost", [5_000, 9_000, 16_000])
def test_each_break_even_has_a_different_winner_on_either_side(opening_cost):
    scenario = engine.example("paper-40").with_values({"warehouse.opening_cost": opening_cost})
    found = sensitivity(scenario)

    def warehouse_wins(key, value):
        return engine.solve(scenario.with_values({key: value})).recommended != "direct"

    flips = 0
    for point in found.break_evens:
        for flip, end, sign in ((point.below, point.low, -1), (point.above, point.high, 1)):
            if flip is None:
                assert warehouse_wins(point.key, end) == found.challenger_wins
            else:
                flips, step = flips + 1, sign * 1e-4 * abs(flip)
                assert (
                    warehouse_wins(point.key, flip - step)
                    == found.challenger_wins
                    != warehouse_wins(point.key, flip + step)
                )
    assert flips >= 2


def test_the_tornado_moves_each_input_by_a_fifth():
    swings = {
        swing.key: swing
        for swing in sensitivity(case("pooling", warehouse__opening_cost=100)).swings
    }
    gain = 1472.3385 - 1344.6769
    assert (
        swings["warehouse.opening_cost"].lowered,
        swings["warehouse.opening_cost"].raised,
    ) == pytest.approx((gain - 80, gain - 120), abs=0.01)
    assert swings["scale.spread"].raised == pytest.approx(1.2 * gain - 100, abs=0.01)
    assert "economics.price" not in swings


def test_the_gain_from_pooling_grows_with_size_and_spread():
    """The paper's section 5: equal freight per unit, and no fixed charges."""

    def gain(size, sd):
        legs = {"direct": 8, "inbound": 8, "outbound": 0}
        freight = {
            "mode": "quantity",
            **{leg: {"fixed": 0, "rate": rate} for leg, rate in legs.items()},
        }
        retailers = [{"x": row, "y": 0, "mean": 150, "sd": sd} for row in range(size)]
        return advantage(
            engine.solve(
                case("pooling").with_values(
                    {"freight": freight, "retailers": retailers, "economics.shortage_cost": 30}
                )
            )
        )

    table = np.array([[gain(size, sd) for sd in (5, 10, 20)] for size in (2, 5, 20)])
    assert (np.diff(table, axis=0) > 0).all() and (np.diff(table, axis=1) > 0).all()
    # Eppen (1979): (b − v)·φ(z)·σ·(n − √n).
    assert table[2, 1] == pytest.approx(
        28 * norm.pdf(norm.ppf(16 / 28)) * 10 * (20 - math.sqrt(20))
    )


def test_at_the_ends_of_the_fair_range_one_side_just_breaks_even():
    scenario = engine.example("us")
    found = gains(engine.solve(scenario))
    today = found.payoffs["direct"]
    low, high = (
        engine.solve(varied(scenario, "economics.wholesale_price", w)).to_dict()["plans"][
            found.plan
        ]["payoffs"]
        for w in found.fair_prices
    )
    assert low["supplier"] == pytest.approx(today.supplier) and high["retailers"] == pytest.approx(
        today.retailers.sum()
    )
    assert gains(engine.solve(varied(scenario, "warehouse.opening_cost", 1e6))).fair_prices is None


def test_the_ranking_matches_brute_force_and_its_top_needs_no_full_table():
    data = varied_data(1, 12, "quantity_distance", "great_circle")
    ranking = rank_retailers(engine.solve(engine.Scenario.from_dict(data)))
    best = [
        oracle.warehouse_profit(data, oracle.coordinates(r), oracle.order_grid(data, 4000)).max()
        for r in data["retailers"]
    ]
    assert ranking.profits + ranking.result.scenario.warehouse.at_retailer == pytest.approx(
        sorted(best, reverse=True), abs=0.1
    )
    large = engine.solve(scattered(3000))
    assert rank_retailers(large, 20).rows.tolist() == rank_retailers(large).rows[:20].tolist()


@pytest.mark.parametrize("size", [5, 6000])
def test_the_shaded_region_of_squared_distance_is_a_circle(size):
    """The loss is Σrate·r², so the radius is √(amount / Σrate)."""
    scenario = scattered(size).with_values(
        {"distance.metric": "squared", "freight.mode": "distance"}
    )
    region = loss_map(engine.solve(scenario), 40 * size)
    area = (region.losses <= region.amount).sum() * np.diff(region.x)[0] * np.diff(region.y)[0]
    assert area == pytest.approx(math.pi * 40 * size / (0.05 * size + 0.03), rel=0.05)


def test_comparison_lists_what_changed():
    before = case("every_option")
    data = before.with_values({"economics.price": 210, "retailers.1.mean": 5}).to_dict()
    data["retailers"][0]["name"] = "New"
    found = compare(engine.solve(before), engine.solve(engine.Scenario.from_dict(data)))
    assert (found.settings, found.added, found.removed, found.changed) == (
        {"economics.price": (200, 210)},
        ["New"],
        ["R1"],
        ["R2"],
    )


def test_the_generator_is_seeded_and_like_the_paper():
    scenario = random_network(500, 200, seed=4)
    assert scenario == random_network(500, 200, seed=4) != random_network(500, 200, seed=5)
    assert 190 < scenario.retailers.points.max() <= 200
    assert (round(scenario.retailers["mean"].min(), -1), round(scenario.retailers["sd"].max())) == (
        100,
        20,
    )
