"""What a planner reads about a study of all year, and the analyses that carry over."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.analysis import variations
from engine.analysis.break_even import advantage, sensitivity
from engine.analysis.compare import compare
from engine.analysis.near_optimal import loss_map
from engine.analysis.ranges import suggested_range
from engine.analysis.ranking import rank_retailers
from engine.analysis.seasons import reestimated
from engine.analysis.sweep import sweep
from engine.errors import InputError
from engine.presentation import advice, analyses, answer, gap
from engine.presentation.numbers import Numbers
from engine.presentation.restocking import FREIGHT_ONLY as FREIGHT_ONLY_SENTENCE
from engine.presentation.restocking import levels_section, levels_table
from engine.presentation.text import section_text
from engine.presentation.warehouse_list import warehouse_list
from engine.scenario.edits.what_if import varied
from engine.scenario.settings import studied
from engine.workbook.sheets.what_to_do import action_sections
from tests.engine.past_sales import fitted, normal_sales
from tests.engine.two_shops import (
    DIRECT_COST,
    FREIGHT_ONLY,
    POOLED_COST,
    POOLED_STOCK,
    STORE_SPREAD,
    TODAY,
    WORKED,
    two_shops,
)
from tests.support import slow_except

N = Numbers()
SAVING = DIRECT_COST - POOLED_COST
LISTED = {"sites": [{"name": "Hub", "x": 90, "y": 0}], "network.candidates": "sites"}


def solved(*changes):
    return engine.solve(two_shops(*changes))


def rows_of(table):
    return {label: cells for label, *cells in table.rows}


def test_the_answer_is_a_yearly_cost_with_its_stock():
    result = solved(TODAY)
    assert advice.headline(result, N).startswith(
        "Save $18,899 a year against today: ship through a warehouse at "
    )
    # 431.1 units at $40 each, which last 21.6 days at 20 a day.
    assert advice.reason(result, N) == (
        "Yearly cost is $20,261, which is $18,899 (48.3%) less than today's network. "
        "On average the plan holds $17,245 of stock (22 days)."
    )
    assert advice.certainty(result, N).endswith(
        "no single warehouse, anywhere, costs less by serving every retailer."
    )


def test_the_plans_table_has_positive_costs():
    rows = rows_of(answer.plans_table(solved(), N))
    assert rows["Yearly cost"][:2] == pytest.approx([DIRECT_COST, POOLED_COST])
    assert rows["Saving on direct"][1] == pytest.approx(SAVING)
    assert rows["Stock, at cost"][0] == pytest.approx(40 * 266)
    assert rows["Stock, in days"][0] == pytest.approx(266 / 20)
    assert rows["Safety stock"][:2] == pytest.approx([1_960, 10 * POOLED_STOCK["safety"]])
    assert rows["Direct freight"][0] == pytest.approx(36_500)


def test_why_they_differ_has_each_kind_of_cost():
    chart = answer.why_chart(solved())
    (bars,) = chart.series
    assert chart.title == "New warehouse: savings on direct"
    assert dict(zip(bars.x, bars.y, strict=True)) == pytest.approx(
        {
            "Freight": 36_500 - 7_300,
            "Handling": -3_650,
            "Buildings": -5_000,
            "Cycle stock": -700,
            "Safety stock": 1_960 - 10 * POOLED_STOCK["safety"],
            "Travelling stock": -400,
            "In all": SAVING,
        }
    )
    assert set(bars.x[:-1]) <= set(answer.DIFFERENCES)


def test_a_study_of_freight_says_so_once_and_shows_no_stock():
    result = solved(FREIGHT_ONLY)
    text = section_text(answer.answer_section(result, N), N).replace("\n", " ")
    assert text.count(FREIGHT_ONLY_SENTENCE) == 1 and "$20,550 (56.3%) less" in text
    assert "stock" not in (text + section_text(answer.details_section(result, N), N)).lower()
    assert answer.why_chart(result).series[0].x == ["Freight", "Handling", "Buildings", "In all"]
    assert levels_section(result, N) is None and result.warnings == []


def test_each_stock_point_has_its_level_and_interval():
    plans = solved().plans
    warehouse, shop, _ = levels_table(plans["warehouse"], N).rows
    assert warehouse[1:] == pytest.approx(("Warehouse", "Plant", 14, 560 + 140, 140))
    spare = 2 * 21 * STORE_SPREAD
    assert shop == pytest.approx(("A", "Retailer", warehouse[0], 7, 90 + spare, spare))
    assert levels_table(plans["direct"], N).rows[1] == pytest.approx(
        ("B", "Retailer", "Plant", 7, 280 + 112, 112)
    )


def test_customers_have_a_level_only_for_what_is_sent_direct():
    scenario = engine.Scenario.from_dict(WORKED[2]).with_values(
        {"restocking.stores_hold_stock": False, "products.1.direct": True}
    )
    rows = levels_table(engine.solve(scenario).plans["warehouse"], N).rows
    assert {row[1:5] for row in rows} == {
        ("Warehouse", "P1", "Plant 1", 14),
        ("Warehouse", "P3", "Plant 1", 14),
        ("Retailer", "P2", "Plant 2", 28),
    }


def test_a_network_and_its_curve_are_in_costs():
    result = solved(LISTED, {"network.warehouses": "auto"})
    cost = POOLED_COST - 730 + 3_650  # the hub is 10 miles short of the shops
    section = answer.network_section(result, N)
    assert section.sentences[0].endswith(f"It costs {N.money(cost)} a year.")
    assert section.charts[0].title == "Cost by number of warehouses"
    assert section.charts[0].series[0].y == pytest.approx([DIRECT_COST, cost])
    assert answer.sites_table(result).rows[0][1:] == pytest.approx([cost, POOLED_COST - cost])
    assert "Order" not in [*section.tables[0].headers, *warehouse_list(result.best, N).headers]


def test_an_open_gap_says_how_much_less_a_network_could_cost():
    result = solved(LISTED, {"network.warehouses": 1})
    loose = replace(result.network, bound=result.network.plan.profit + 4_999.5)
    assert "could cost up to $5,000 less" in gap.open_gap(replace(result, network=loose), N)


def test_the_ranking_and_the_shaded_region_are_in_costs():
    result = solved({"retailers.1.x": 110})
    ranking = analyses.ranking_section(rank_retailers(result), N)
    # Either shop delivers 3,650 units over 10 miles, and B is 10 miles further from the plant.
    costs = [POOLED_COST + 1_825, POOLED_COST + 1_825 + 730]
    assert [row[3] for row in ranking.tables[0].rows] == pytest.approx(costs)
    assert ranking.charts[0].series[0].y == pytest.approx(costs)
    region = loss_map(result, 730)
    assert region.x[(region.losses <= 730).any(axis=0)].max() == pytest.approx(110, abs=1)


def test_what_if_follows_costs_and_stock():
    section = analyses.sweep_section(sweep(two_shops(), "warehouse.opening_cost", [0, 30_000]), N)
    assert f"at {N.money(5_000 + SAVING)} the winner changes" in section.sentences[0]
    first = dict(zip(section.tables[0].headers, section.tables[0].rows[0], strict=True))
    assert first["New warehouse"] == pytest.approx(POOLED_COST - 5_000)
    assert first["Direct stock"] == pytest.approx(40 * 266)
    direct = {chart.title: chart.series[0].y[0] for chart in section.charts}
    assert direct == pytest.approx(
        {
            "Cost": DIRECT_COST,
            "Saving on direct shipping": 0,
            "Stock, at cost": 40 * 266,
            "Stock, in days": 13.3,
        }
    )


@pytest.mark.slow
def test_break_even_covers_the_inputs_of_restocking():
    found = sensitivity(two_shops({"warehouse.opening_cost": 22_000}))
    points = {point.key: point for point in found.break_evens}
    # The warehouse saves $3,550 before stock, and holds this many more units.
    more = sum(POOLED_STOCK.values()) - 266
    assert points["economics.unit_cost"].above == pytest.approx(3_550 / more / 0.25)
    assert points["restocking.holding_rate"].above == pytest.approx(3_550 / more / 40)
    text = " ".join(analyses.break_even_section(found, N).sentences)
    assert "a warehouse costs $1,899 less than direct shipping" in text
    assert "Direct interval, now 7 days: the answer never flips, even at 1 day or at 70" in text
    assert re.search(r"Warehouse lead time, now 2 days: direct shipping wins if it rises", text)


@pytest.mark.parametrize("changes", [{}, FREIGHT_ONLY])
def test_every_input_on_offer_has_a_range_that_is_allowed(changes):
    scenario = two_shops(changes)
    keys = [setting.key for setting in studied(scenario)]
    assert "economics.price" not in keys and ("service.level" in keys) == (not changes)
    for key in keys:
        low, high = suggested_range(scenario, key)
        assert varied(scenario, key, low) != varied(scenario, key, high)
    # Half of what a direct delivery costs is $175, and the range ends at a round figure near that.
    assert suggested_range(scenario, "freight.direct.fixed") == (0, 200)


def test_compare_gives_the_change_in_cost():
    both = compare(solved(), solved({"warehouse.opening_cost": 6_000, "economics.price": 99}))
    section = analyses.comparison_section(both, "Before", N)
    assert section.sentences == [
        "With 1 change, the best plan's cost moves by +$1,000 against “Before”."
    ]
    row = rows_of(section.tables[1])["Cost: new warehouse"]
    assert row == pytest.approx([POOLED_COST, POOLED_COST + 1_000, 1_000])
    (chart,) = section.charts
    assert chart.title == "Saving from the changes" and min(chart.series[0].y) == pytest.approx(
        -1e3
    )


def test_a_season_is_not_compared_with_all_year():
    with pytest.raises(InputError, match="A profit cannot be set against a cost"):
        compare(engine.solve(engine.example("paper-10")), solved())


def drifting():
    """Sales whose errors add up faster than independent ones, so that the covers matter."""
    return fitted(np.abs(100 + np.cumsum(normal_sales(60, 3) - 100, axis=0) / 4).round())


def test_what_if_fits_a_history_again_once_for_each_cover(monkeypatch):
    scenario, key, fits = drifting(), "restocking.supplier_lead_days", []
    monkeypatch.setattr(
        variations, "reestimated", lambda s, monitor: fits.append(s) or reestimated(s)
    )
    costs = [-point.profits["direct"] for point in sweep(scenario, key, [69, 70]).points]
    stale = scenario.with_values({key: 70})
    assert costs[1] == pytest.approx(engine.solve(reestimated(stale).scenario).plans["direct"].cost)
    assert costs[1] != pytest.approx(engine.solve(stale).plans["direct"].cost)
    assert costs[0] < costs[1] and len(fits) == 1


@pytest.mark.slow
def test_a_break_even_holds_under_the_fit_for_its_own_covers():
    scenario, key = drifting(), "restocking.inbound_every_days"
    saving = advantage(engine.solve(scenario))
    scenario = scenario.with_values({"warehouse.opening_cost": 0.9 * saving})
    flip = next(point for point in sensitivity(scenario).break_evens if point.key == key).above
    plans = engine.solve(reestimated(scenario.with_values({key: flip})).scenario).plans
    assert plans["warehouse"].cost == pytest.approx(plans["direct"].cost)


@pytest.mark.slow
def test_the_console_fits_a_history_again_and_gives_its_doubts(cli, tmp_path):
    scenario, path = drifting(), tmp_path / "drifting.depotwise"
    engine.save(scenario, path)
    _, printed, said = cli("solve", path, "--json", "--set", "restocking.supplier_lead_days=300")
    again = reestimated(scenario.with_values({"restocking.supplier_lead_days": 300})).scenario
    data = json.loads(printed)
    assert data["plans"]["direct"]["cost"] == pytest.approx(
        engine.solve(again).plans["direct"].cost
    )
    assert said.count("safety stock is a guess") == 1
    engine.save(again, path)
    assert cli("solve", path)[2].count("safety stock is a guess") == 1


def words_of(section):
    """All of a section's text, with the words on its charts."""
    yield section_text(section, N)
    yield from section.warnings
    for chart in section.charts:
        yield from (chart.title, chart.x_label, chart.y_label, chart.note)
        yield from (f"{series.name} {series.x}" for series in chart.series)


VARIANTS = {
    **{f"worked {row}": (engine.Scenario.from_dict, data) for row, data in enumerate(WORKED)},
    "level": (two_shops, {"warehouse.opening_cost": 5_000 + SAVING - 20, **TODAY}),
    "tied": (two_shops, {"warehouse.opening_cost": 5_000 + SAVING}),
    "too small": (two_shops, {"warehouse.capacity": 100}),
    "forced": (two_shops, {**TODAY, **LISTED, "retailers.0.locked": 0, "sites.0.x": -900}),
    "no demand": (two_shops, {f"retailers.{r}.{key}": 0 for r in (0, 1) for key in ("mean", "sd")}),
    "one idle": (
        two_shops,
        {"retailers.0.mean": 0, "retailers.0.sd": 0, "warehouse.opening_cost": 1e5},
    ),
    "slips": (two_shops, {"warehouse.opening_cost": 1e9, "freight.inbound.fixed": 1e7}),
    "free sites": (two_shops, {"network.warehouses": 2, "retailers.1.x": 300}),
}


@pytest.mark.parametrize("name", slow_except(VARIANTS, "worked 6", "no demand"))
def test_no_text_speaks_of_a_season(name):
    make, data = VARIANTS[name]
    scenario = make(data)
    result = engine.solve(scenario)
    dearer = engine.solve(result.kept_scenario.with_values({"freight.direct.fixed": 999}))
    swept = sweep(result.kept_scenario, "scale.demand", [1, 2])
    sections = [
        *(
            each(r, N)
            for each in (answer.answer_section, answer.details_section)
            for r in (result, dearer)
        ),
        *answer.search_sections(result, N),
        analyses.ranking_section(rank_retailers(result), N),
        analyses.comparison_section(compare(result, dearer), "Before", N),
        analyses.sweep_section(swept, N),
    ]
    assert_yearly([*result.warnings, *dearer.warnings], sections)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["worked 2", "worked 6", "too small"])
def test_no_break_even_speaks_of_a_season(name):
    make, data = VARIANTS[name]
    found = sensitivity(engine.solve(make(data)).kept_scenario)
    assert_yearly([], [analyses.break_even_section(found, N)])


def assert_yearly(texts, sections):
    text = " ".join([*texts, *(words for section in sections for words in words_of(section))])
    assert re.findall(r"(?i).{0,40}(?:profit|\bearn|season|price|left ?over).{0,40}", text) == []


def test_a_saving_that_whole_trucks_would_undo_is_not_called_proved():
    """The saving is under $20,000. Whole trucks add $70,914 at $30 a mile, and $8,343 at $6."""
    dear, cheap = (
        engine.solve(two_shops({"freight.truck": {"load": 600, "rate": rate}})) for rate in (30, 6)
    )
    assert advice.certainty(dear).startswith("Do not count on this saving")
    assert advice.is_proved(cheap) and not advice.is_proved(dear)


def test_a_retailer_with_no_demand_is_not_advised_to_go_unstocked():
    idle = {"retailers.0.mean": 0, "retailers.0.sd": 0, "warehouse.opening_cost": 1e6}
    result = engine.solve(two_shops().with_values(idle))
    assert result.best.unstocked.sum() == 1
    assert advice.headline(result, Numbers()) == "Ship direct to each retailer."


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, True),
        ({"restocking.stores_hold_stock": False}, False),
        ({"warehouse.opening_cost": 90_000}, False),
    ],
    ids=["shops", "customers", "no warehouse"],
)
def test_the_levels_say_when_a_warehouse_must_order(changes, said):
    """Its level covers 21 + 14 − 7 days, which is enough only if it orders just after its shops."""
    result = solved(changes)
    outlets = (levels_section(result, N), answer.details_section(result, N))
    for section in (*outlets, action_sections(result, N)[0]):
        assert ("on its shops' day, just after them" in " ".join(section.sentences)) == said
