"""What the planner is told to do, worked by hand on two stores.

Today East serves both, and earns 3,946 after freight of 554. Adding West saves 260.
"""

import json

import pytest

import engine
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.presentation import advice, analyses, answer, explanations
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.numbers import Numbers
from engine.presentation.warehouse_list import capacity_label
from engine.scenario.tables.design import DIRECT
from engine.solvers import shaping
from engine.solvers.solve import as_kept
from engine.workbook.sheets.assumptions import assumptions
from engine.workbook.sheets.what_to_do import action_sections
from tests.engine.test_sourcing import two_stores

N = Numbers()
NETWORK = {"network__warehouses": "auto", "network__candidates": "sites"}
DEAR_DIRECT = {"freight__direct__rate": 30}


def kept(**changes):
    return as_kept(engine.solve(two_stores(**NETWORK, **changes)))


def said(result):
    return advice.headline(result, N), advice.reason(result, N), advice.certainty(result, N)


@pytest.mark.parametrize("choice", [{"retailers__1__locked": 1}, {"sites__1__pinned": True}])
def test_a_lock_or_a_pin_is_no_fault_of_todays_network(choice):
    result = kept(sites__1__opening_cost=1000, **choice)
    assert result.plans["today"].broken_rule is None and result.recommended == "today"
    assert advice.headline(result, N) == "Keep today's network."
    (warning,) = [text for text in advice.warnings(result, N) if text.startswith("Today's")]
    # A pin lets East close, and West alone pays the 554 that East does today.
    assert warning.endswith("The best plan found that follows them earns $740 less.")


def test_a_sweep_with_a_lock_shows_where_today_takes_over():
    swept = sweep(kept(retailers__1__locked=1).scenario, "warehouse.opening_cost", [0, 200, 1000])
    section = analyses.sweep_section(swept, N)
    assert "at $260 the winner changes from “Network” to “Today”." in section.sentences[0]
    assert [row[1] for row in section.tables[0].rows] == ["Network", "Network", "Today"]


def test_rules_that_force_a_worse_plan_are_named_with_their_cost():
    result = kept(
        sites__1__opening_cost=1000, network__max_distance=50, network__allow_direct=False
    )
    headline, reason, _ = said(result)
    assert headline == "Your rules cost $740 against today: pool the stock in 2 warehouses."
    assert "$3,206, which is $740 (18.8%) less than today's network" in reason
    assert "keeps your rules earns $740 less." in " ".join(advice.warnings(result, N))
    assert (result.recommended, result.to_dict()["verdict"]) == ("network", "forced")
    swept = sweep(result.scenario, "sites.1.opening_cost", [100, 500, 1000])
    best, today, hidden, _ = analyses.sweep_section(swept, N).sentences
    assert "among the plans that keep your rules, “Network” is the best at every value" in best
    assert "at 2 of the 3 values" in today and today.endswith("costs up to $740.")
    assert "“Ship direct”" in hidden


def test_an_outdated_network_gives_no_verdict(cli, tmp_path):
    """West can no longer hold B's demand, and a search would swap the two sites' stores."""
    scenario = kept().scenario.with_values({"sites.1.capacity": 15})
    result = engine.solve(scenario)
    headline, reason, _ = said(result)
    assert headline == "No verdict yet: the network is out of date."
    assert "$4,206, which is $260 (6.6%) more than today's network" in reason
    assert result.advised is None and result.recommended == "today"
    assert "Do not act" in action_sections(result, N)[0].warnings[0]
    engine.save(scenario, tmp_path / "stale.depotwise")
    _, output, messages = cli("solve", tmp_path / "stale.depotwise", "--break-even")
    assert "Keep today's" not in output and "There is no verdict yet" in output
    assert "--search" in messages
    _, output, messages = cli("solve", tmp_path / "stale.depotwise", "--search", "--json")
    assert json.loads(output)["verdict"] == "clear" and "--search" not in messages


def test_a_network_shaped_by_hand_can_show_a_saving_but_cannot_rule_one_out():
    found = kept()
    design, ids = found.best.design, found.scenario.retailers.ids
    same = engine.solve(shaping.with_kept_design(found.scenario, design))
    assert advice.headline(same, N).startswith("Save $260")
    worse = engine.solve(shaping.with_kept_design(found.scenario, design.with_source(ids, DIRECT)))
    assert worse.recommended == "today" and advice.headline(worse, N).startswith("No verdict")


def test_a_saving_lost_in_the_costs_leaves_todays_network_as_it_is():
    """Opening West for 258 leaves a saving of 2, which is 0.36% of today's freight."""
    result = kept(sites__1__opening_cost=258, **DEAR_DIRECT)
    assert said(result) == (
        "The best plans are about level: keep today's network.",
        "Order 30 units. Expected profit is $3,946, which is $2 less than the proved best "
        "network that keeps your rules. That is too little to count on: it is under 0.5% of the "
        "costs that a plan can change.",
        "Proved: no network at your sites saves over $2 under your rules.",
    )
    data = result.to_dict()
    assert (data["recommended"], data["changes"]["saving"]) == ("network", pytest.approx(2))
    assert {row[1] for row in action_sections(result, N)[0].tables[-1].rows} == {"East"}
    assert advice.headline(kept(sites__1__opening_cost=257, **DEAR_DIRECT), N).startswith(
        "Save $3 "
    )


def test_the_analyses_say_level_too():
    result = kept(sites__1__opening_cost=258, **DEAR_DIRECT)
    beats, earns, *_ = analyses.risk_section(simulate(result, 10), N).sentences
    assert beats.endswith("but on average the two are about level.")
    assert "the recommended plan, “Today”, earns between $3,946 and $3,946" in earns
    swept = sweep(result.scenario, "sites.1.opening_cost", [0, 258, 259])
    assert analyses.sweep_section(swept, N).sentences[1].startswith("At 2 of the 3 values, today's")


def test_a_level_plan_is_still_advised_if_only_it_follows_a_lock():
    result = kept(sites__1__opening_cost=258, retailers__1__locked=1)
    assert advice.headline(result, N).endswith("about level: pool the stock in 2 warehouses.")


@pytest.mark.parametrize(("share", "level"), [(0.09, True), (0.11, False), (-0.09, True)])
def test_a_saving_that_is_a_sliver_of_the_gain_from_pooling_is_lost_in_the_risk(share, level):
    scenario = engine.example("us")
    direct, pooled = (engine.solve(scenario).plans[key] for key in ("direct", "warehouse"))
    pooling = pooled.breakdown.stock_margin - direct.breakdown.stock_margin
    opening = pooled.breakdown.opening + pooled.profit - direct.profit - share * pooling
    result = engine.solve(scenario.with_values({"warehouse.opening_cost": opening}))
    headline, reason, _ = said(result)
    assert ("about level" in headline, "under 10% of what pooling" in reason) == (level, level)
    assert result.advised == result.recommended == ("warehouse" if share > 0 else "direct")


def test_an_order_that_exceeds_a_capacity_is_named_everywhere():
    """West orders 20 + 1.2816 × 4 = 25.13 units for a service level of 90%."""
    short = {"economics__shortage_cost": 51, "service__level": 0.9}
    result = kept(retailers__1__sd=4, sites__1__capacity=22, **short)
    words = "In the network, the order exceeds the capacity of West (25.2 units against 22)."
    assert any(warning.startswith(words) for warning in result.warnings)
    assert action_sections(result, N)[0].warnings[0].startswith(words)
    west = next(each for each in result.best.warehouses if each.name == "West")
    assert west.order_load == pytest.approx(25.126, abs=1e-3)
    assert capacity_label(west, N) == "order fills 114.2%"
    roomy = kept(retailers__1__sd=4, sites__1__capacity=26, **short)
    assert not any("exceeds the capacity of West (" in warning for warning in roomy.warnings)


def test_a_site_that_cannot_hold_the_demand_is_not_my_best():
    result = engine.solve(two_stores(freight__mode="quantity_distance", sites__1__capacity=25))
    east, west = result.own_sites
    assert west.profit > east.profit and result.plans["own_site"].site == 0
    rows = answer.sites_table(result).rows
    assert [(row[0], row[-1]) for row in rows] == [
        ("East", ""),
        ("West", "Too small for the demand"),
    ]


def lumpy(**changes):
    """B sells 0.3 units on average, so rarely that its order is a sliver of a unit."""
    return two_stores(
        retailers__1={"name": "B", "x": -100, "y": 0, "mean": 0.3, "sd": 5, "locked": "direct"},
        retailers__0__locked=0,
        retailers__0__today="direct",
        demand__distribution="gamma",
        **NETWORK,
        **changes,
    )


@pytest.mark.parametrize(
    ("when_out", "fate"), [("rush", "is met by rush delivery"), ("lost_sale", "is lost")]
)
def test_a_store_with_a_token_order_is_not_stocked(when_out, fate):
    result = engine.solve(lumpy(economics__when_out=when_out))
    assert 0 < result.best.orders[1] < 0.5
    assert advice.headline(result, N).endswith("at East, and leave 1 retailer unstocked.")
    words = explanations.unstocked(result, result.advised, N)
    assert (
        words.startswith("B is not stocked.") and f"0.3 units in an average season, {fate}" in words
    )
    assert words in answer.answer_section(result, N).sentences
    (axes,) = map_figure(Scene(result.scenario, result.best), 8, 6).axes
    assert "Retailer not stocked" in [text.get_text() for text in axes.get_legend().texts]
    (section,) = action_sections(result, N)
    *_, orders, sources = section.tables
    assert words in section.sentences and [row[0] for row in orders.rows] == ["East"]
    sliver = N.units(result.best.orders[1])
    assert any(f"1 order of under half a unit, {sliver} units" in s for s in section.sentences)
    assert {row[0]: row[1] for row in sources.rows} == {"A": "East", "B": "Not stocked"}


def test_a_small_order_that_meets_its_demand_is_real():
    """The planner may count in tonnes."""
    result = engine.solve(lumpy().with_values({"retailers.1.sd": 0.01}))
    assert advice.headline(result, N).endswith("at East, and ship direct to 1 retailer.")
    assert len(action_sections(result, N)[0].tables[-2].rows) == 2


@pytest.mark.parametrize("edit", [{}, {"retailers.0.locked": 0}, {"retailers.0.x": 90}])
def test_a_wide_gap_is_still_told_after_a_move_by_hand(edit):
    found = kept().scenario
    loose = found.with_values({"plan.bound": 4206 + 100, "plan.status": "best_found"})
    moved = shaping.with_kept_design(loose, loose.plan.design).with_values(edit)
    words = advice.certainty(engine.solve(moved), N)
    assert "loose" in words and "up to $100 more" in words
    assert "loose" not in advice.certainty(engine.solve(found.with_values(edit)), N)


def test_the_report_says_that_stores_behind_a_warehouse_hold_no_stock():
    assert any("hold no stock" in line for line in assumptions(kept(), N))


def test_a_ratio_that_is_not_that_of_the_totals_is_explained():
    """A orders its 10 and B its 20 + 1.2816 × 4, so the ratios average 1.128 against 1.171."""
    short = {"economics__shortage_cost": 51, "service__level": 0.9}
    uneven = engine.solve(two_stores(retailers__1__sd=4, **short))
    assert "averaged" in explanations.uneven_ratio(uneven)
    assert not explanations.uneven_ratio(engine.solve(two_stores()))
