"""Each figure of the answer, in the JSON result, the text and the charts, against the oracle."""

import numpy as np
import pytest

from engine.analysis.near_optimal import default_amount, loss_map
from engine.presentation.answer import network_section, why_chart
from engine.presentation.numbers import Numbers
from engine.presentation.q_search import q_search_section
from tests import oracle
from tests.engine.chain import (
    chain,
    lines,
    percent,
    printed,
    sentence,
    solved,
    table,
    unfolded,
    whole,
    worked_out,
)
from tests.support import MODES

COSTS = {
    "Stock bought": "purchase",
    "Running out": "shortage",
    "Direct freight": "direct_freight",
    "Inbound freight": "inbound_freight",
    "Outbound freight": "outbound_freight",
    "Fixed costs": "fixed",
    "Opening costs": "opening",
}
DEMAND = np.array([retailer["mean"] for retailer in chain()["retailers"]])


def freight(plan):
    return sum(plan["breakdown"][f"{leg}_freight"] for leg in ("direct", "inbound", "outbound"))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("level", "floor"), [(0.4, "pooled"), (0.95, "per_retailer")])
def test_every_figure_of_every_plan_in_the_result(mode, level, floor):
    data = chain(freight__mode=mode, service={"level": level, "floor": floor})
    data["network"]["warehouses"] = 2
    result = solved(data).to_dict()
    assert len(result["plans"]) == 6
    for key, expected in worked_out(data, result).items():
        plan = result["plans"][key]
        for name in ("profit", "total_order", "breakdown", "fulfilment"):
            assert plan[name] == pytest.approx(expected[name]), (key, name)
        for warehouse, stock in zip(plan["warehouses"], expected["warehouses"], strict=True):
            assert {name: warehouse[name] for name in stock} == pytest.approx(stock), key
        if key in ("direct", "network"):
            assert plan["orders"] == pytest.approx(expected["bought"])
        payoffs, earned = plan["payoffs"], expected["earns"]
        assert payoffs["by_retailer"] == pytest.approx(earned), key
        assert payoffs["retailers"] == pytest.approx(earned.sum()), key
        assert payoffs["supplier"] == pytest.approx(expected["profit"] - earned.sum()), key


def test_every_figure_of_the_plans_side_by_side(cli, tmp_path):
    data = chain(network__warehouses="auto")
    text, result = printed(cli, tmp_path, data)
    plans, rows = unfolded(worked_out(data, result)), table(text, "The plans side by side")
    profits = np.array([plan["profit"] for plan in plans])
    retailers = np.array([plan["earns"].sum() for plan in plans])
    expected = {
        "Expected profit": profits,
        "Against direct": profits[1:] - profits[0],
        "Units ordered": [plan["total_order"] for plan in plans],
        "Average delivery": [plan["distance"] @ DEMAND / DEMAND.sum() for plan in plans],
        "Sales": [200 * DEMAND.sum()] * len(plans),
        "Leftovers sold": [plan["breakdown"]["salvage"] for plan in plans],
        **{label: [-plan["breakdown"][key] for plan in plans] for label, key in COSTS.items()},
        "Supplier earns": profits - retailers,
        "Retailers earn": retailers,
    }
    for label, values in expected.items():
        assert rows[label] == whole(values), label
    for label, key in (
        ("Order ÷ demand", "order_to_demand"),
        ("Fill rate", "fill_rate"),
        ("Chance of running out", "stockout_chance"),
    ):
        assert rows[label] == percent([plan["fulfilment"][key] for plan in plans]), label


@pytest.mark.parametrize(
    ("changes", "winner", "loser"),
    [({}, "warehouse", "direct"), ({"freight__direct__rate": 0.01}, "direct", "warehouse")],
)
def test_the_answer_says_how_much_to_order_and_what_that_gains(
    cli, tmp_path, changes, winner, loser
):
    data = chain(**changes)
    text, result = printed(cli, tmp_path, data)
    plans = worked_out(data, result)
    best, other = plans[winner]["profit"], plans[loser]["profit"]
    assert result["recommended"] == winner
    assert sentence(text, " units")[-1] == whole(plans[winner]["total_order"])
    profit, gain, share = sentence(text, "more than")
    assert [profit, gain] == whole([best, best - other])
    assert share == percent(best / other - 1)
    site = oracle.coordinates(result["plans"]["warehouse"]["warehouses"][0])
    assert table(text, "The plans side by side")["Where"] == pytest.approx(site, abs=0.006)


def test_the_gain_is_split_into_pooling_freight_and_fixed_costs():
    data = chain()
    result = solved(data)
    plans = worked_out(data, result.to_dict())
    gain = plans["warehouse"]["profit"] - plans["direct"]["profit"]
    saved = freight(plans["direct"]) - freight(plans["warehouse"])
    (bars,) = why_chart(result).series
    assert bars.y == pytest.approx([gain - saved + 1500, saved, -1500, gain])


def test_own_sites_are_each_priced_and_ranked_against_the_best_site(cli, tmp_path):
    data = chain()
    text, result = printed(cli, tmp_path, data)
    profits = [oracle.own_site(data, index)["profit"] for index in range(3)]
    top = worked_out(data, result)["warehouse"]["profit"]
    assert [plan["profit"] for plan in result["sites"]] == pytest.approx(profits)
    assert [plan["site"] for plan in result["sites"]] == [0, 1, 2]
    rows = table(text, "My sites")
    assert list(rows) == ["Mill", "Yard", "Quay"]
    for site, profit in zip(data["sites"], profits, strict=True):
        assert rows[site["name"]] == whole([profit, profit - top])


def test_a_network_says_what_each_warehouse_holds(cli, tmp_path):
    data = chain(network__warehouses="auto")
    text, result = printed(cli, tmp_path, data)
    network, rows = worked_out(data, result)["network"], table(text, "Warehouses")
    assert sentence(text, "Pool the stock") == sentence(text, "network found has") == [2, 1]
    assert sentence(text, "It earns") == whole([network["profit"]])
    assert list(rows) == ["1", "2"]
    for row, stock in zip(rows.values(), network["warehouses"], strict=True):
        keys = ("retailer_count", "mean", "order", "inbound_distance")
        assert row[-4:] == whole([stock[key] for key in keys])


def test_a_networks_charts_show_profit_by_count_and_demand_within_reach():
    data = chain(network__warehouses="auto", network__allow_direct=False)
    result = solved(data)
    plans = worked_out(data, result.to_dict())
    by_count, coverage = network_section(result, Numbers()).charts
    curve = {p["warehouses"]: p["profit"] for p in result.to_dict()["plans"]["network"]["curve"]}
    # One warehouse for everyone, and one for each cluster and for the store by the supplier.
    assert [curve[1], curve[3]] == pytest.approx(
        [plans["warehouse"]["profit"], plans["network"]["profit"]]
    )
    assert dict(zip(by_count.series[0].x, by_count.series[0].y, strict=True)) == curve
    assert by_count.marks[0][0] == 3
    for series, key in zip(coverage.series, ("direct", "network"), strict=True):
        within = plans[key]["distance"] <= np.array(series.x)[:, None] + 1e-9
        assert series.y == pytest.approx(within @ DEMAND / DEMAND.sum()), key
        assert series.y[-1] == 1


def test_q_searchs_curve_and_what_it_misses():
    """The site does not matter with this freight, so each step's profit is plain arithmetic."""
    data = chain(freight__mode="quantity", search={"method": "q-search", "q_step": 250})
    result, exact = solved(data), oracle.plan(data, [(0, 0)], 1500)
    orders = oracle.pool(data, data["retailers"])[2] + 250 * np.arange(5)
    profits = oracle.warehouse_profit(data, (0, 0), orders) - 1500
    curve = result.to_dict()["plans"]["warehouse"]["curve"]
    assert [step["order"] for step in curve] == pytest.approx(orders)
    assert [step["profit"] for step in curve] == pytest.approx(profits)
    section = q_search_section(result, Numbers())
    words, (chart,) = " ".join(section.sentences), section.charts
    assert sentence(words, "Q-search orders") == whole([orders[profits.argmax()], profits.max()])
    assert sentence(words, "exact method orders") == whole([exact["total_order"], exact["profit"]])
    tried, best = lines(chart).values()
    assert tried + best == pytest.approx([*profits, exact["profit"], exact["profit"]])
    assert chart.marks[0][0] == pytest.approx(exact["total_order"])
    missed = sentence(" ".join(result.warnings), "more than Q-search")
    assert missed == pytest.approx([exact["profit"] - profits.max()], abs=0.006)


def test_the_near_optimal_area_shows_what_each_site_loses():
    data = chain()
    result = solved(data)
    best, region = worked_out(data, result.to_dict())["warehouse"], loss_map(result, 300)
    for row, column in ((0, 0), (3, 40), (30, 12), (22, 22)):
        there = oracle.plan(data, [(region.x[column], region.y[row])], 1500)
        assert region.losses[row, column] == pytest.approx(best["profit"] - there["profit"])
    inside = region.losses <= 300
    assert inside.sum() == inside[1:-1, 1:-1].sum() > 100
    assert default_amount(result) == round(freight(best) / 100, -2) == 400
