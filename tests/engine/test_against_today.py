"""The answer and the analyses against today's network, worked by hand on two stores.

Today East serves both: 140 inbound, and 7 + 407 outbound, so 554 of a margin of 4,500. The best
network adds West: 2 × (140 + 7) = 294. Direct costs 800.
"""

import json

import numpy as np
import pytest

import engine
from engine.analysis.backtest import backtest
from engine.analysis.break_even import sensitivity
from engine.analysis.compare import compare
from engine.analysis.gains import gains
from engine.analysis.past_seasons import PastSeason
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.plans.quote_use import lanes_used
from engine.presentation import advice, analyses, answer
from engine.presentation.changes import changes_section
from engine.presentation.numbers import Numbers
from engine.presentation.real_costs import bill_sentence, quotes_sentence, quotes_tables
from engine.scenario.tables.design import DIRECT
from engine.solvers import shaping
from engine.solvers.solve import as_kept
from tests.engine.test_sourcing import two_stores

N = Numbers()


def kept(**changes):
    scenario = two_stores(network__warehouses="auto", network__candidates="sites", **changes)
    return as_kept(engine.solve(scenario))


def test_the_headline_gives_the_saving_and_the_changes_are_listed():
    result = kept()
    assert advice.headline(result, N) == "Save $260 against today: pool the stock in 2 warehouses."
    assert answer.plans_table(result, N).headers[1:3] == ["Today", "Network"]
    sites, moves = changes_section(result, N).tables
    assert sites.rows == [["West", "Open", 0, 1], ["East", "Keep", 2, 1]]
    assert moves.rows == [("B", "East", "West", 200, 0, 260)]
    west = [each.name for each in result.best.warehouses].index("West")
    assert result.to_dict()["changes"] == {
        "plan": "network",
        "saving": pytest.approx(260),
        "opened": [west],
        "closed": [],
        "moved": [{"retailer": 1, "from": 0, "to": west}],
    }


def test_direct_may_be_the_better_plan_and_today_may_be_the_best():
    cheap = engine.solve(two_stores(freight__direct__rate=0))
    assert advice.headline(cheap, N) == "Save $354 against today: ship direct to each retailer."
    assert changes_section(cheap, N).tables[0].rows == [["East", "Close", 2, 0]]
    best = engine.solve(two_stores(retailers__1__today=1))
    assert advice.headline(best, N) == "Keep today's network."
    assert not advice.is_proved(best)
    assert not changes_section(best, N).tables


def test_handling_is_a_reason_and_the_reasons_add_up():
    result = kept(sites__0__handling_cost=2, sites__1__handling_cost=0.5)
    parts = answer.differences(result.best, result.plans["today"])
    assert parts["Handling"] == 2 * 30 - 2 * 10 - 0.5 * 20
    assert sum(parts.values()) == pytest.approx(260 + 30)


@pytest.mark.parametrize(
    ("bill", "gap", "far"),
    [(600, "$46 (7.7%) below", False), (500, "$54 (10.8%) above", True), (0, "$554 above", True)],
)
def test_the_model_is_set_against_the_real_freight_bill(bill, gap, far):
    result = engine.solve(two_stores(freight__bill_today=bill))
    assert f"at $554, {gap} your real bill" in bill_sentence(result, N)
    assert any("real bill" in warning for warning in result.warnings) == far
    assert result.to_dict()["freight_bill"] == {"real": bill, "model": 554}


def test_only_the_quoted_lanes_that_a_plan_uses_are_counted():
    lanes = [
        {"site": 0, "retailer": 1, "cost": 1.5},
        {"supplier": 0, "site": 0, "distance": 130},
        {"site": 1, "retailer": 1, "cost": 9},
        {"supplier": 0, "retailer": 0, "cost": 8},
    ]
    result = engine.solve(two_stores(lanes=lanes))
    assert quotes_sentence(result, "today", N) == (
        "“Today” uses 3 lanes: 1 at a quoted cost, 1 with your road distance, 1 estimated."
    )
    assert quotes_tables(result, ["today"])[0].rows[0] == ["Today", "East to B", 1.5, None]
    assert result.to_dict()["plans"]["direct"]["quotes"] == {"quoted": lanes[3:], "estimated": 1}
    for plan in engine.solve(engine.example("products")).plans.values():
        assert lanes_used(plan).estimated == plan.products.lane_count


def test_each_own_site_lists_its_lanes_in_the_order_of_the_table():
    lanes = [{"site": site, "retailer": row, "cost": 1 + site} for row in (1, 0) for site in (0, 1)]
    result = engine.solve(two_stores(lanes=lanes))
    sites = result.to_dict()["sites"]
    assert [site["quotes"]["quoted"] for site in sites] == [lanes[::2], lanes[1::2]]
    assert result.scenario.quotes.rows_at([1]).tolist() == [1, 3]


def test_an_outdated_or_shaped_network_is_not_called_the_best_found():
    found = kept()
    edited = engine.solve(found.scenario.with_values({"economics.price": 210}))
    ids = found.scenario.retailers.ids[:1]
    moved = found.best.design.with_source(ids, DIRECT)
    shaped = engine.solve(shaping.with_kept_design(found.scenario, moved))
    for result, words in ((found, "Proved"), (edited, "earlier inputs"), (shaped, "by hand")):
        assert words in advice.certainty(result)
        assert ("best" in answer.network_section(result, N).sentences[0]) == (result is found)


def test_the_chance_of_beating_direct_is_apart_from_that_of_beating_today():
    risk = simulate(engine.solve(two_stores()), 10).plans["today"].summary()
    assert (risk["beats_direct_chance"], risk["beats_baseline_chance"]) == (1, 0)


@pytest.mark.slow
def test_what_if_and_break_even_reprice_the_kept_network():
    """West saves 200 r outbound for 140 inbound, so it pays above an outbound rate of 0.7."""
    scenario = kept().scenario
    found = sensitivity(scenario)
    flips = {point.key: point for point in found.break_evens}
    assert found.advantage == pytest.approx(260)
    assert flips["freight.outbound.rate"].below == pytest.approx(0.7)
    assert flips["freight.inbound.rate"].above == pytest.approx(3.6)
    lead = analyses.break_even_section(found, N).sentences[0]
    assert lead == "At these inputs “Network” earns $260 more than today's network."
    swept = sweep(scenario, "freight.outbound.rate", [0.6, 3])
    assert [point.gain("network") for point in swept.points] == pytest.approx([-20, 460])
    assert swept.crossings[-1].value == pytest.approx(0.7)
    assert analyses.sweep_section(swept, N).tables[0].headers[-1] == "Network fill rate"


def test_a_sweep_searches_at_each_value_where_no_network_is_kept():
    swept = sweep(kept().scenario.with_plan(None), "freight.outbound.rate", [0.6, 3])
    assert [point.gain("network") for point in swept.points] == pytest.approx([0, 460])


def test_the_back_test_keeps_a_quote_with_its_retailer_when_another_is_left_out():
    result = engine.solve(two_stores(lanes=[{"site": 0, "retailer": 1, "cost": 1.5}]))
    demand = np.array([[np.nan, 20.0]])
    season = PastSeason(0, "1", demand, 0 * demand, np.zeros(1), demand)
    real = backtest(result, seasons=[season]).record("today", "profit").real
    assert real == pytest.approx([20 * 150 - 140 - 7 - 1.5 * 20])


def test_the_comparison_names_changes_of_lanes_locks_today_and_the_plan():
    lanes = [{"site": 0, "retailer": 1, "cost": 50}, {"supplier": 0, "site": 0, "distance": 100}]
    before = kept(lanes=lanes)
    edits = {"lanes.0.cost": 1, "retailers.0.locked": 0, "retailers.1.today": "direct"}
    after = engine.solve(before.scenario.with_values(edits).with_plan(None))
    assert analyses.comparison_section(compare(before, after), "A", N).tables[0].rows == [
        ["Quoted lanes that differ", "East to B ($50.00)", "East to B ($1.00)"],
        ["Warehouses in one network only", "West", "none"],
        ["Another source in the network", "", "B"],
        ["Another source today", "", "B"],
        ["Locks changed", "", "A"],
    ]
    reopened = engine.solve(engine.Scenario.from_dict(before.scenario.to_dict()))
    assert "the same" in analyses.comparison_section(compare(before, reopened), "A", N).sentences[0]


def test_the_command_reprices_unless_asked_to_search_and_saves_what_it_finds(cli, tmp_path):
    source, saved = tmp_path / "in.depotwise", tmp_path / "out.depotwise"
    engine.save(kept().scenario.with_values({"freight.outbound.rate": 0.6}), source)
    for flags, freight in (((), 294), (("--search",), 274), (("--warehouses", "auto"), 274)):
        _, output, _ = cli("solve", source, "--json", "--save", saved, *flags)
        assert json.loads(output)["plans"]["network"]["profit"] == pytest.approx(4500 - freight)
        assert engine.solve(engine.load(saved)).plans["network"].profit == 4500 - freight


def test_the_example_opens_with_a_network_that_is_clearly_better_than_today():
    result = engine.solve(engine.example("today"))
    assert result.network.kept and not result.warnings
    assert len(result.plans["today"].warehouses) == 2
    assert result.changes().saving > 0.1 * result.plans["today"].profit


def test_risk_who_gains_and_the_back_test_compare_with_today():
    """B stops paying 400 for the long delivery, and the supplier pays West's inbound 140."""
    result = kept(economics__wholesale_price=100)
    assert analyses.gains_section(gains(result), N).sentences[0] == (
        "With “Network” instead of today's network, the supplier earns $140 less and the "
        "retailers earn $400 more."
    )
    risk = analyses.risk_section(simulate(result, 10), N)
    assert risk.sentences[0].startswith("“Network” beats today's network in 100.0%")
    demand = np.array([[10.0, 20.0]])
    tested = backtest(result, seasons=[PastSeason(0, "1", demand, 0 * demand, np.zeros(1), demand)])
    assert tested.record("network", "gain").averages == pytest.approx((260, 260))
