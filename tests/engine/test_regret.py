"""Each option under each what-if, against arithmetic on the study of three sites.

As it is, West and East cost 2,000 + 500, all three 3,000, West alone 1,000 + 500 + 4,000, and
today's Mid 1,000 + 3,000 + 2,000.
"""

import json

import pytest

import engine
from engine.analysis.compare import compare
from engine.analysis.outages import outages
from engine.analysis.regret import regrets, under
from engine.analysis.seasons import reestimated
from engine.errors import Cancelled
from engine.monitor import Monitor
from engine.presentation.analyses import regret_section
from engine.presentation.analyses.comparison import comparison_section
from engine.presentation.analyses.outages import outages_section
from engine.presentation.numbers import Numbers
from engine.solvers.options.search import find_options
from tests import oracle
from tests.engine.chain import chain, table
from tests.engine.past_sales import fitted, normal_sales
from tests.engine.three_sites import three_sites, with_what_if

EAST_HALVES = ("East halves", ("scale.demand.East", 0.5))
MIDDLE_BOOMS = ("Boom", ("scale.demand.Westland", 5))
EAST_LOST = ("Fire", ("sites.2.available",))
WORST = "At worst, more cost than the best option"
NO_DIRECT = {"network.allow_direct": False}


def study(*what_ifs, changes=None):
    scenario = three_sites(changes or {})
    for what_if in what_ifs:
        scenario = with_what_if(scenario, *what_if)
    return scenario


def shown(scenario):
    """The section, and its rows by their labels."""
    section = regret_section(regrets(find_options(engine.solve(scenario))), Numbers())
    return section, {label: cells for label, *cells in section.tables[0].rows}


def test_the_choice_holds_if_it_is_the_best_in_every_column():
    section, rows = shown(study(EAST_HALVES))
    assert section.tables[0].headers == ["Option", WORST, "As it is", "East halves"]
    assert rows["Today"] == pytest.approx([3_500, 6_000, 5_000])
    assert rows["1 warehouse"] == pytest.approx([3_000, 5_500, 3_500])
    assert rows["2 warehouses (recommended)"] == pytest.approx([0, 2_500, 2_500])
    assert rows["3 warehouses"] == pytest.approx([500, 3_000, 3_000])
    assert section.sentences[:2] == [
        "The choice holds: no option beats “2 warehouses” under any what-if. “2 warehouses” beats "
        "today's network under every what-if, by at least $2,500 a year.",
        "“East halves”: Demand of East: down 50%.",
    ]
    assert not section.warnings


def test_the_most_that_a_choice_could_cost_is_against_the_best_under_the_same_what_if():
    """With 25 units at B, two warehouses cost 2,000 + 2,500, and three still cost 3,000."""
    section, rows = shown(study(MIDDLE_BOOMS))
    assert rows["2 warehouses (recommended)"] == pytest.approx([1_500, 2_500, 4_500])
    assert section.sentences[0] == (
        "The choice is not always the best: under “Boom”, “2 warehouses” costs $1,500 a year more "
        "than “3 warehouses”. The safest is “3 warehouses”, which at worst costs $500 a year "
        "more than the best option. “2 warehouses” beats today's network under every what-if, by "
        "at least $1,500 a year."
    )
    mild = shown(study(("Up", ("scale.demand.Westland", 2.4))))[0]
    assert "$200 a year more than “3 warehouses”. It is still the safest" in mild.sentences[0]


def test_a_what_if_that_is_named_after_its_change_is_not_explained_again():
    found = regrets(engine.solve(study(("All demand: up 20%", ("scale.demand", 1.2)))))
    assert not any("up 20%" in line for line in regret_section(found, Numbers()).sentences)


def test_an_option_by_changes_is_named_with_its_sites():
    """Opening West and East is two changes, and closing Mid is a third."""
    section, _ = shown(study(MIDDLE_BOOMS, changes={"network.max_changes": 0}))
    named = "“3 changes” (West; East). The safest is “2 changes” (Mid; West; East), which"
    assert named in section.sentences[0]


def test_no_analysis_recommends_a_plan_that_has_no_verdict():
    """One warehouse at most is asked for, and two save $3,000."""
    result = find_options(engine.solve(study(MIDDLE_BOOMS, changes={"network.warehouses": None})))
    sections = [
        regret_section(regrets(result), Numbers()),
        outages_section(outages(result), Numbers()),
        comparison_section(compare(result, result), "Before", Numbers()),
    ]
    assert "recommended" not in str(sections) and "No verdict yet" in str(sections[-1])


def test_a_what_if_is_not_blamed_for_a_lead_that_another_option_has_already():
    """Three warehouses are asked for. Without B's demand, two cost 2,000 and three 3,000."""
    scenario = study(("Gone", ("scale.demand.Westland", 0)), changes={"network.warehouses": 3})
    assert (
        "costs $1,000 a year more than “2 warehouses”. Even as the study stands, it is $500 behind "
        "the best. The safest is “2 warehouses”, which is never beaten."
    ) in shown(scenario)[0].sentences[0]


def test_an_option_that_loses_a_site_is_sourced_again_and_still_pays_for_it():
    """Without East the best is one change, West beside Mid, at 2,000 + 2,000."""
    section, rows = shown(study(EAST_LOST))
    assert section.tables[0].headers[-1] == "Sourced again under"
    assert rows["2 warehouses (recommended)"] == pytest.approx([2_500, 2_500, 6_500, "Fire"])
    assert rows["3 warehouses"] == pytest.approx([1_000, 3_000, 5_000, "Fire"])
    assert rows["1 warehouse"] == pytest.approx([3_000, 5_500, 5_500, ""])
    assert section.sentences[0].endswith("does not beat today's network under “Fire”.")


def test_todays_network_loses_a_site_too():
    """Without Mid everything goes direct, at 3 × (3,000 + 1,000 + 6,000)."""
    assert shown(study(("Fire", ("sites.1.available",))))[1]["Today"][2] == pytest.approx(31_000)


def test_an_option_that_outgrows_its_capacity_has_no_figure():
    """B's 25 units fit beside neither A's 30 nor C's 20."""
    section, rows = shown(study(MIDDLE_BOOMS, changes={"warehouse.capacity": 40, **NO_DIRECT}))
    assert rows["2 warehouses (recommended)"] == ["Cannot cope", 2_500, "Cannot cope"]
    assert rows["Today"] == pytest.approx(["Breaks a rule", 6_000, 6_000])
    assert section.sentences[0].startswith(
        "The choice does not hold: “2 warehouses” cannot cope under “Boom”, and “3 warehouses” can."
    )


def test_a_what_if_that_no_option_copes_with_is_not_passed_off_as_a_choice_that_holds():
    limits = {"warehouse.capacity": 40, **NO_DIRECT}
    section, _ = shown(study(("Double", ("scale.demand", 2)), changes=limits))
    assert section.sentences[0] == (
        "No option in the table that keeps your rules beats “2 warehouses” under any what-if. "
        "No option keeps your rules under “Double”. “2 warehouses” does not beat today's network "
        "under “Double”."
    )


def test_what_ifs_that_do_not_apply_or_change_nothing_are_pointed_out():
    scenario = study(EAST_HALVES, ("Same", ("warehouse.opening_cost", 1_000)))
    found = regrets(engine.solve(scenario.with_values({"retailers.2.group": ""})))
    assert regret_section(found, Numbers()).warnings == [
        "“East halves” no longer applies. No retailer is in the group 'East'.",
        "“Same” changes no option's cost.",
        "The options have not all been found, so a better one may be missing here.",
    ]
    assert "The choice holds" not in regret_section(found, Numbers()).sentences[0]
    assert [each["plan"] for each in found.to_dict()["options"]] == ["today", "network"]


def test_a_seasons_plans_order_again_at_the_same_sites():
    data, dearer = chain(), chain(economics__shortage_cost=300)
    scenario = engine.Scenario.from_dict(data)
    result = engine.solve(with_what_if(scenario, "Rush", ("economics.shortage_cost", 300)))
    direct, warehouse = regrets(result).to_dict()["options"]
    site = [result.best.warehouses[0].point]
    for row, sites in ((direct, []), (warehouse, site)):
        expected = oracle.plan(dearer, sites, 1500, None)["profit"]
        assert row["under"][0]["profit"] == pytest.approx(expected)
    assert "cost" not in direct["as_it_is"]


def test_a_changed_cover_is_fitted_again_before_demand_is_scaled():
    scenario, key = fitted(normal_sales(60, 2)), "restocking.supplier_lead_days"
    saved = with_what_if(scenario, "Far", ("scale.demand", 2), (key, 70))
    again = reestimated(scenario.with_values({key: 70})).scenario.retailers
    assert again["sd"] != pytest.approx(scenario.retailers["sd"])
    assert under(saved, saved.what_ifs[0]).retailers["sd"] == pytest.approx(2 * again["sd"])


def test_the_table_reports_its_progress_and_can_be_cancelled():
    result, shares = engine.solve(study(EAST_HALVES, EAST_LOST)), []
    regrets(result, Monitor(shares.append))
    assert shares == [0, 0.25, 0.5, 0.75, 1]
    with pytest.raises(Cancelled):
        regrets(result, Monitor(cancelled=lambda: True))


def test_the_console_gives_the_decision_then_the_options_then_the_what_ifs(cli, tmp_path):
    engine.save(study(MIDDLE_BOOMS), file := tmp_path / "line.depotwise")
    text = cli("solve", file, "--options")[1]
    marks = ["Save $3,500 a year against today", "3 warehouses", "Boom", "The plans side by side"]
    assert sorted(marks, key=text.index) == marks
    assert "At best retailer" not in text
    assert table(text, "Yearly cost under each what-if")["3 warehouses"] == [500, 3_000, 3_000]

    data = json.loads(cli("solve", file, "--options", "--json")[1])
    costs = [each["plan"]["cost"] for each in data["options"]["by_count"][:3]]
    assert costs == pytest.approx([5_500, 2_500, 3_000])
    (network,) = (row for row in data["what_ifs"]["options"] if row.get("plan") == "network")
    assert (network["under"][0]["cost"], network["worst_regret"]) == pytest.approx((4_500, 1_500))
    assert "options" not in json.loads(cli("solve", file, "--json")[1])


def test_the_console_saves_the_options_and_shows_them_if_the_request_is_impossible(cli, tmp_path):
    engine.save(study(changes={"warehouse.capacity": 40, **NO_DIRECT}), file := tmp_path / "a.json")
    cli("solve", file, "--options", "--save", saved := tmp_path / "b.json")
    assert not engine.solve(engine.load(saved)).needs_options
    status, text, told = cli("solve", file, "--options", "--warehouses", 1)
    assert status != 0
    assert table(text, "By number of warehouses")["2 warehouses"][0] == 2_500
    assert "warning: The option with 1 warehouse is not possible. " in told
