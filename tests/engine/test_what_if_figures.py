"""What-if, break-even and comparison, against the oracle."""

import copy
import json

import numpy as np
import pytest
from scipy.optimize import brentq

import engine
from engine.analysis.break_even import sensitivity
from engine.analysis.compare import compare
from engine.analysis.sweep import evenly, sweep
from engine.presentation.analyses import break_even_section, comparison_section, sweep_section
from engine.presentation.numbers import Numbers
from tests import oracle
from tests.engine.chain import (
    chain,
    lines,
    percent,
    printed,
    sentence,
    solved,
    table,
    whole,
    worked_out,
)

# Freight by the unit alone: every site earns the same, so the oracle needs no search.
BY_UNIT = chain(
    retailers=[
        {key: retailer[key] for key in ("x", "y", "mean", "sd")}
        for retailer in chain()["retailers"][:3]
    ],
    sites=[],
    freight__mode="quantity",
    freight__direct__rate=9,
    freight__inbound__rate=3,
    freight__outbound__rate=5,
    service__level=0.7,
    warehouse={"opening_cost": 1000},
)


def holder(data, key):
    """The part of a scenario that holds a dotted key, and the key's last part."""
    *path, name = key.split(".")
    for part in path:
        data = data[part]
    return data, name


def both_plans(key="warehouse.opening_cost", value=1000):
    """Direct shipping and one warehouse, with one input of BY_UNIT changed."""
    data = copy.deepcopy(BY_UNIT)
    if key.startswith("scale."):
        for retailer in data["retailers"]:
            retailer["sd"] *= value
            retailer["mean"] *= value if key == "scale.demand" else 1
    else:
        part, name = holder(data, key)
        part[name] = value
    return oracle.plan(data), oracle.plan(data, [(0, 0)], data["warehouse"]["opening_cost"])


def advantage(*change):
    direct, warehouse = both_plans(*change)
    return warehouse["profit"] - direct["profit"]


def flip(key, start, end):
    return brentq(lambda value: advantage(key, value), start, end)


def test_every_figure_of_a_sweep(cli, tmp_path):
    key, values = "demand.correlation", [0, 0.5, 1]
    text, results = printed(cli, tmp_path, BY_UNIT, "--vary", f"{key}=0:1:0.5", command="sweep")
    plans = [both_plans(key, value) for value in values]
    profits = np.array([[plan["profit"] for plan in pair] for pair in plans])
    filled, ratios = (
        np.array([[plan["fulfilment"][name] for plan in pair] for pair in plans])
        for name in ("fill_rate", "order_to_demand")
    )
    assert [point["value"] for point in results] == values
    found = [point["result"]["plans"]["warehouse"]["profit"] for point in results]
    assert found == pytest.approx(profits[:, 1])

    rows = table(text, "Each value")
    assert list(rows) == ["0", "0.5", "1"]
    assert [row[:2] for row in rows.values()] == whole(profits)
    assert [row[-2:] for row in rows.values()] == percent(filled)
    words = "the winner changes from “New warehouse” to “Ship direct”"
    assert sentence(text, words) == [round(flip(key, 0, 1), 2)]

    section = sweep_section(sweep(engine.Scenario.from_dict(BY_UNIT), key, values), Numbers())
    winners = [row[1] for row in section.tables[0].rows]
    assert winners == ["New warehouse", "New warehouse", "Ship direct"]
    gains = profits - profits[:, :1]
    for chart, expected in zip(section.charts, (profits, gains, filled, ratios), strict=True):
        assert list(lines(chart).values())[:2] == pytest.approx(expected.T), chart.title
        assert list(chart.series[0].x) == values
        assert chart.marks[0][0] == pytest.approx(flip(key, 0, 1))


def test_a_range_is_divided_evenly_with_both_ends():
    assert evenly(10, 40, 4) == [10, 20, 30, 40]


@pytest.mark.slow
def test_every_figure_of_the_break_evens(cli, tmp_path):
    text, result = printed(cli, tmp_path, BY_UNIT, "--break-even")
    points = {point["key"]: point for point in result["break_even"]["inputs"]}
    assert result["break_even"]["advantage"] == pytest.approx(advantage())
    assert sentence(text, "At these inputs a warehouse earns") == whole([advantage()])
    for key, label, now, end, side, words in (
        ("warehouse.opening_cost", "Opening cost", 1000, 9000, "above", "rises above"),
        ("demand.correlation", "Demand correlation", 0.2, 1, "above", "rises above"),
        ("freight.inbound.rate", "Inbound rate", 3, 20, "above", "rises above"),
    ):
        expected = [now, flip(key, now, end)]
        assert [points[key]["now"], points[key][side]] == pytest.approx(expected), key
        shown = [round(value, 2) for value in expected]
        assert sentence(text, f"{label}, now") == pytest.approx(shown, rel=1e-3), key
        assert f"direct shipping wins if it {words}" in text


@pytest.mark.slow
def test_a_break_even_below_todays_value_when_direct_wins(cli, tmp_path):
    data = BY_UNIT | {"warehouse": {"opening_cost": 9000}}
    text = printed(cli, tmp_path, data, "--break-even")[0]
    limit = advantage("warehouse.opening_cost", 0)
    assert sentence(text, "At these inputs direct shipping earns") == whole([9000 - limit])
    assert sentence(text, "now $9,000: a warehouse wins if it falls below") == whole([9000, limit])


def test_every_bar_of_the_tornado():
    found = sensitivity(engine.Scenario.from_dict(BY_UNIT))
    shares = {"demand.correlation": (0, 0.4), "service.level": (0.6, 0.8)}
    ends = shares | dict.fromkeys(("scale.demand", "scale.spread"), (0.8, 1.2))
    legs = ("direct", "inbound", "outbound")
    for key in (
        *(f"economics.{name}" for name in ("unit_cost", "salvage", "shortage_cost")),
        *(f"freight.{leg}.{name}" for leg in legs for name in ("fixed", "rate")),
        "warehouse.opening_cost",
    ):
        part, name = holder(BY_UNIT, key)
        ends[key] = (0.8 * part[name], 1.2 * part[name])
    bars = {key: [advantage(key, value) for value in pair] for key, pair in ends.items()}
    assert {swing.key for swing in found.swings} == set(bars)
    expected = np.array([bars[swing.key] for swing in found.swings])
    widths = np.ptp(np.c_[expected, [advantage()] * len(bars)], axis=1)
    assert (np.diff(widths) < 1e-6).all()

    section = break_even_section(found, Numbers())
    assert [row[1:] for row in section.tables[0].rows] == pytest.approx(expected)
    assert list(lines(section.charts[0]).values()) == pytest.approx(expected[:10].T)
    assert section.charts[0].base == pytest.approx(advantage())


def test_every_figure_of_a_comparison(cli, tmp_path):
    before, after = chain(freight__direct__rate=0.01), chain(economics__shortage_cost=120)
    other = tmp_path / "spring.depotwise"
    other.write_text(json.dumps(before))
    text, result = printed(cli, tmp_path, after, "--compare", other)
    old, new = worked_out(before, result["comparison"]["result"]), worked_out(after, result)
    was, now = old["direct"], new["warehouse"]
    assert result["comparison"]["settings"] == {
        "economics.shortage_cost": {"other": 160, "now": 120},
        "freight.direct.rate": {"other": 0.01, "now": 0.05},
    }
    changed = table(text, "Changed inputs")
    assert changed == {"Rush delivery cost": [160, 120], "Direct rate": [0.01, 0.05]}
    assert sentence(text, "profit moves by") == whole([2, now["profit"] - was["profit"]])

    def with_change(first, second):
        return [first, second, second - first]

    rows = table(text, "Results")
    assert rows["Units ordered"] == whole(with_change(was["total_order"], now["total_order"]))
    assert rows["Fill rate"] == percent(
        with_change(was["fulfilment"]["fill_rate"], now["fulfilment"]["fill_rate"])
    )
    keys = ("direct", "warehouse", "best_retailer", "own_site")
    profits = np.array([with_change(old[key]["profit"], new[key]["profit"]) for key in keys])
    assert [row for label, row in rows.items() if label.startswith("Profit")] == whole(profits)
    section = comparison_section(compare(solved(before), solved(after)), "spring", Numbers())
    assert section.charts[0].series[0].y == pytest.approx(profits[:, 2])


@pytest.mark.slow
def test_a_swing_that_the_scenario_cannot_take_is_halved():
    """Ten points more would be a service level of 103%."""
    scenario = engine.Scenario.from_dict(BY_UNIT).with_values({"service.level": 0.93})
    swings = {swing.key: swing for swing in sensitivity(scenario).swings}
    assert swings["service.level"].raised == pytest.approx(advantage("service.level", 0.98))


def test_with_a_network_a_new_winner_is_marked_at_the_first_value_that_it_wins():
    data = chain(network__warehouses=2, sites=[], warehouse={})
    key = "warehouse.opening_cost"
    (crossing,) = sweep(engine.Scenario.from_dict(data), key, [0, 90_000]).crossings
    assert (crossing.value, crossing.before, crossing.after) == (90_000, "network", "direct")
