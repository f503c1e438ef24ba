"""The share of demand within reach, groups of retailers, and the plans that fold away."""

import json

import pytest

import engine
from engine.analysis.break_even import sensitivity
from engine.errors import InputError
from engine.presentation import analyses, answer
from engine.presentation.numbers import Numbers
from engine.scenario.edits.units import in_unit
from engine.scenario.edits.what_if import varied
from engine.scenario.settings import studied
from engine.scenario.tables.groups import group_names, group_rows
from tests.declared import PLAIN
from tests.engine.three_sites import three_sites
from tests.engine.two_shops import two_shops


@pytest.mark.parametrize("unit", ["mi", "km"])
def test_every_plan_has_its_share_within_reach_which_includes_the_limit(unit):
    plans = engine.solve(in_unit(three_sites({"network.reach": 200}), unit)).to_dict()["plans"]
    assert plans["today"]["within_reach"] == 1
    assert plans["direct"]["within_reach"] == pytest.approx(35 / 55)


def test_the_average_delivery_is_weighted_by_demand_and_reach_is_shown_only_when_set():
    today = engine.solve(three_sites()).to_dict()["plans"]["today"]
    assert today["average_distance"] == pytest.approx(50 * 100 / 55)
    assert "within_reach" not in today
    table = answer.plans_table(engine.solve(three_sites({"network.reach": 99})), Numbers())
    (row,) = (row for row in table.rows if row[0] == "Demand within 99 mi")
    assert row[1:3] == pytest.approx([5 / 55, 50 / 55])


def test_a_product_shipped_direct_is_measured_from_its_own_supplier():
    """Ayr is 15.5 from the Farm and 20.6 from the Mill, so only its 20 of Jam are within 16."""
    plans = engine.solve(PLAIN.with_values({"network.reach": 16})).to_dict()["plans"]
    assert plans["direct"]["within_reach"] == pytest.approx(20 / 70)
    # The Quay is within 14 of both, but Jam bypasses it.
    bypassed = PLAIN.with_values({"network.reach": 14, "products.1.direct": True})
    own_site = engine.solve(bypassed).to_dict()["plans"]["own_site"]
    assert own_site["within_reach"] == pytest.approx(40 / 70)


def test_a_group_is_found_by_its_whole_label_whatever_its_capitals():
    retailers = three_sites({"retailers.2.group": "WEST "}).retailers
    assert group_names(retailers) == ["West", "Westland"]
    assert group_rows(retailers, "west").tolist() == [0, 2]
    assert not len(group_rows(three_sites({"retailers.0.group": ""}).retailers, ""))


def test_scaling_a_group_moves_only_its_means_and_deviations():
    retailers = varied(two_shops({"retailers.1.group": "N. East"}), "scale.demand.N. East", 2)
    assert retailers.retailers["mean"].tolist() == [70, 140]
    assert retailers.retailers["sd"].tolist() == [21, 56]
    with pytest.raises(InputError, match=r"no group called 'Wes'.*'East', 'West' and 'Westland'"):
        varied(three_sites(), "scale.demand.Wes", 2)


def test_a_sweep_varies_one_group(cli, tmp_path):
    engine.save(three_sites(), file := tmp_path / "line.depotwise")
    points = json.loads(cli("sweep", file, "--vary", "scale.demand.West=1:2:1", "--json")[1])
    assert [point["result"]["plans"]["today"]["cost"] for point in points] == [6_000, 9_000]
    assert "Demand of West" in [setting.label for setting in studied(three_sites())]


@pytest.mark.slow
def test_what_if_and_break_even_offer_a_suppliers_own_lead_time():
    scenario = two_shops({"supplier.lead_days": 30})
    labels = [setting.label for setting in studied(scenario)]
    assert "Lead time of Plant" in labels
    assert "Supplier lead time" not in labels
    assert varied(scenario, "suppliers.0.lead_days", 9).lead_days(0) == 9
    sentences = analyses.break_even_section(sensitivity(scenario), Numbers()).sentences
    assert any(line.startswith("Lead time of Plant, now 30 days") for line in sentences)


def test_single_warehouses_fold_away_beside_a_network_but_stay_in_the_json():
    result = engine.solve(three_sites())
    assert list(answer.side_by_side(result)) == ["today", "network", "direct"]
    assert {"warehouse", "best_retailer", "own_site"} < set(result.to_dict()["plans"])
    no_direct = engine.solve(three_sites({"network.allow_direct": False}))
    assert list(answer.main_plans(no_direct)) == ["today", "network"]
    alone = engine.solve(three_sites({"network.warehouses": None}))
    assert answer.main_plans(alone) == answer.shown_plans(alone)


def test_a_single_warehouse_that_is_advised_does_not_fold_away():
    result = engine.solve(three_sites({"network.warehouses": 3, "warehouse.opening_cost": 9_000}))
    assert result.leader in ("own_site", "today")
    assert {result.leader, result.challenger} <= set(answer.main_plans(result))
