"""Switching between one season and restocking all year."""

import pytest

import engine
from engine.errors import InputError
from engine.scenario.edits.starting import starting_scenario
from engine.scenario.edits.study_kind import needs_season_length, switched
from engine.scenario.samples import samples_in_use
from engine.scenario.schema.declaration import Group
from engine.scenario.settings import GROUPS
from tests.engine.test_restocking import FREIGHT_ONLY, PRODUCTS, SHOPS


def with_history(scenario, **history):
    """The scenario with twelve weeks of sales, from which its demand was last estimated."""
    data = scenario.to_dict()
    for row in data["retailers"]:
        row["past"] = {"mean": row["mean"], "sd": row["sd"], "units": " ".join(["5"] * 12)}
    weeks = {"period": "week", "periods": [f"W{week}" for week in range(12)], **history}
    return engine.Scenario.from_dict(data | {"format": 3, "history": weeks})


def test_a_season_becomes_a_year_and_comes_back_whole():
    season = engine.example("today").with_values(
        {"sites.1.capacity": 900, "retailers.0.fixed_cost": 70}
    )
    year, sentences = switched(season, 73)
    assert (year.warehouse.opening_cost, year.freight.bill_today) == (150_000, 1_760_000)
    assert (year.sites[1].capacity, year.retailers["fixed_cost"][0]) == (4_500, 350)
    assert (year.freight.direct.fixed, year.warehouse.handling_cost) == (900, 1.5)
    demand = engine.solve(year).problem.total_demand
    assert demand == pytest.approx(5 * season.retailers["mean"].sum())
    assert "restocking.holding_rate" in samples_in_use(year)
    assert "from 73 to 365 days: today's real freight bill, opening cost, capacity" in sentences[1]
    assert not needs_season_length(year)
    assert switched(year).scenario == season == switched(switched(season, 91).scenario).scenario


def test_a_year_that_was_a_season_for_a_while_gets_its_timing_and_figures_back():
    year = SHOPS.with_values({"freight.truck": {"load": 900, "rate": 9}})
    season, sentences = switched(year, 91)
    assert "The price of a truck no longer caps the freight." in sentences
    again = switched(season, 91, earlier_year=year).scenario
    assert again.restocking == year.restocking and again.restocking.supplier_lead_days == 34
    assert again.retailers.means == pytest.approx(year.retailers.means)
    assert again.retailers.sds == pytest.approx(year.retailers.sds)
    assert not [key for key in again.samples if key.startswith("restocking.")]


def test_a_year_becomes_a_season_with_sample_prices_for_each_product():
    assert needs_season_length(PRODUCTS)
    season, sentences = switched(PRODUCTS.with_values({"products.1.error_growth": 1}), 28)
    assert season.retailers.means[:, 0].tolist() == [4 * 77, 4 * 101, 4 * 206]
    assert season.retailers.sds[:, 0].tolist() == [2 * 10, 4 * 33, 2 * 88]
    assert season.warehouse.opening_cost == pytest.approx(30_000 * 28 / 365)
    assert [(p.price, p.unit_cost) for p in season.product_terms] == [
        (165, 62),
        (64, 24),
        (141, 53),
    ]
    assert "products.1.price" in samples_in_use(season)
    assert sentences[-1] == "The prices that were missing are now our samples."


@pytest.mark.parametrize("changes", [{"service.level": 0}, {"samples": ["service.level"]}])
def test_a_service_level_that_nobody_gave_becomes_the_usual_sample(changes):
    year, sentences = switched(engine.example("paper-10").with_values(changes), 91)
    assert year.service.level == 0.95 and "service.level" in year.samples
    assert "The service level is now our sample of 95%." in sentences


@pytest.mark.parametrize("cost", [0, 5, 500])
def test_a_unit_cost_typed_all_year_survives_the_way_back(cost):
    year = switched(engine.example("us"), 91).scenario.with_values({"economics.unit_cost": cost})
    season = switched(year).scenario
    assert season.economics.unit_cost == cost or "economics.unit_cost" in season.samples
    assert ("economics.price" in season.samples) == (cost == 500)


@pytest.mark.parametrize("days", [None, 0, float("nan")])
def test_the_length_must_be_given_unless_a_history_has_it(days):
    with pytest.raises(InputError, match="length"):
        switched(FREIGHT_ONLY, days)
    season = with_history(engine.example("us"), season=4)
    assert switched(season).scenario.restocking.demand_days == 28


def test_a_history_takes_the_season_in_whole_periods_and_nothing_looks_typed_over():
    season = switched(with_history(SHOPS), 30).scenario
    assert (season.history.season, season.retailers["mean"][0]) == (4, 4 * 75)
    assert not any(flags.any() for flags in season.retailers.typed_over.values())


def test_an_empty_year_asks_only_about_freight_and_buildings():
    start = starting_scenario((0, 0), True, "mi", "$", all_year=True)
    assert start.freight_only and start.restocking.demand_days == 365
    assert not any(setting.applies(start) for setting in GROUPS[Group.RESTOCKING])
    rates = [f"freight.{leg}.rate" for leg in ("direct", "inbound", "outbound")]
    assert samples_in_use(start) == [*rates, "distance.road_factor", "warehouse.opening_cost"]
