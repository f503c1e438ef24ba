"""The simulated seasons, against seasons that the oracle draws and accounts for by itself."""

import numpy as np
import pytest

from engine.analysis.simulation import simulate
from engine.presentation.analyses import risk_section
from engine.presentation.numbers import Numbers
from tests import oracle
from tests.engine.chain import (
    chain,
    percent,
    printed,
    sentence,
    solved,
    table,
    unfolded,
    whole,
    worked_out,
)

SEASONS = 40_000
# Costs at which every plan sometimes loses money, and sometimes loses to direct shipping.
CLOSE_RUN = {
    "economics__supplier_fixed_cost": 95_000,
    "warehouse": {"opening_cost": 16_000, "opening_cost_at_retailer": 12_000},
    "sites__1__opening_cost": 16_000,
    "sites__2__opening_cost": 16_000,
    "network__warehouses": 2,
}


def lived_through(data, result):
    demand = oracle.seasons(data, SEASONS)
    plans = worked_out(data, result)
    return {key: oracle.lived_through(data, plan, demand) for key, plan in plans.items()}


def test_every_figure_of_the_risk_in_the_result(cli, tmp_path):
    """The margins are about four standard errors of the difference between two samples."""
    data = chain(**CLOSE_RUN)
    result = printed(cli, tmp_path, data, "--simulate", SEASONS)[1]
    seasons = lived_through(data, result)
    for key, (profits, ratios) in seasons.items():
        found, sd = result["plans"][key]["simulation"], profits.std()
        assert found["mean"] == pytest.approx(profits.mean(), abs=0.03 * sd), key
        assert found["sd"] == pytest.approx(sd, rel=0.025), key
        assert [found["p05"], found["p95"]] == pytest.approx(
            np.percentile(profits, [5, 95]), abs=0.08 * sd
        ), key
        chances = [(profits < 0).mean(), (profits > seasons["direct"][0]).mean()]
        assert [found["loss_chance"], found["beats_direct_chance"]] == pytest.approx(
            chances, abs=0.014
        ), key
        assert key == "direct" or all(0.03 < chance < 0.97 for chance in chances)
        assert found["order_to_demand"] == pytest.approx(np.median(ratios), abs=0.005), key


@pytest.mark.parametrize(("mode", "per_unit"), [("quantity", 30), ("distance", 0)])
def test_outbound_freight_is_paid_on_the_demand_drawn(cli, tmp_path, mode, per_unit):
    """A unit short costs what a leftover fetches, so each sale adds 200 − 20, less its delivery."""
    data = chain(
        retailers=[{"x": 0, "y": 0, "mean": 100, "sd": sd} for sd in (9, 12)],
        economics__shortage_cost=20,
        freight__mode=mode,
        freight__outbound__rate=30,
        demand__correlation=0,
    )
    plans = printed(cli, tmp_path, data, "--simulate", SEASONS)[1]["plans"]
    assert [plans[key]["simulation"]["sd"] for key in ("direct", "warehouse")] == pytest.approx(
        [180 * 15, (180 - per_unit) * 15], rel=0.015
    )


def test_the_risk_in_words_repeats_the_result(cli, tmp_path):
    text, result = printed(cli, tmp_path, chain(**CLOSE_RUN), "--simulate", 3000)
    risks = [plan["simulation"] for plan in unfolded(result["plans"])]
    mean, sd, bad, good, loss, beats, ratio = table(text, "Profit over the seasons").values()
    for row, key in ((mean, "mean"), (sd, "sd"), (bad, "p05"), (good, "p95")):
        assert row == whole([risk[key] for risk in risks]), key
    assert loss == percent([risk["loss_chance"] for risk in risks])
    assert beats == percent([risk["beats_direct_chance"] for risk in risks[1:]])
    assert ratio == percent([risk["order_to_demand"] for risk in risks])
    assert result["recommended"] == "network"
    assert sentence(text, "beats direct shipping") == [beats[-1], 3000]
    assert sentence(text.partition("\nRisk\n")[2], "nine seasons out of ten") == [bad[-1], good[-1]]
    assert sentence(text, "chance of a loss") == [loss[-1]]


def test_the_risk_charts_show_the_share_of_seasons_at_each_profit_and_gain():
    data = chain(**CLOSE_RUN)
    result = solved(data)
    profits = [seasons[0] for seasons in unfolded(lived_through(data, result.to_dict()))]
    spread, gain = risk_section(simulate(result, SEASONS), Numbers()).charts
    samples = [*profits, profits[-1] - profits[0]]
    for series, sample in zip([*spread.series, *gain.series], samples, strict=True):
        ends = np.array(series.x) + (series.x[1] - series.x[0]) / 2
        shares = [(sample < end).mean() for end in ends]
        assert np.cumsum(series.y) == pytest.approx(shares, abs=0.015), series.name


def test_order_over_demand_counts_each_warehouse_once_for_each_of_its_retailers(cli, tmp_path):
    """Four retailers pool nearly certain demand, and a far one has a warehouse of its own."""
    near = [{"x": 900, "y": row, "mean": 100, "sd": 1} for row in range(4)]
    data = chain(
        retailers=[*near, {"x": 0, "y": 900, "mean": 400, "sd": 100}],
        service__level=0.99,
        network={"warehouses": 2, "allow_direct": False},
    )
    result = printed(cli, tmp_path, data, "--simulate", 5000)[1]
    ratio = (4 * 1.01 + 1 + 2.326 * 100 / 400) / 5
    assert result["plans"]["network"]["simulation"]["order_to_demand"] == pytest.approx(
        ratio, abs=0.01
    )
