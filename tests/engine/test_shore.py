import json

import openpyxl
import pytest

import engine
from engine.analysis.shore import nearest_town, sites_in_water
from engine.places.gazetteer import gazetteer
from engine.places.water import water_at
from engine.plans.kinds import PlanKind
from engine.presentation.numbers import Numbers
from engine.presentation.shore import water_warnings
from engine.scenario.tables.design import Design, Site
from engine.solvers.shaping import with_kept_design
from tests import oracle
from tests.support import lakeside

MID_LAKE = (-87.0, 43.5)
# The oracle needs one.
WHOLESALE = {"economics.wholesale_price": 100}


@pytest.mark.parametrize(
    ("point", "lake", "least_km", "most_km"),
    [
        pytest.param(MID_LAKE, True, 35, 50, id="Lake Michigan"),
        pytest.param((3, 56), False, 250, 320, id="North Sea"),
        pytest.param((-90, 25), False, 250, 450, id="Gulf of Mexico"),
        pytest.param((180, 60), False, 230, 300, id="Bering Sea, from the west"),
        pytest.param((-180, 60), False, 230, 300, id="Bering Sea, from the east"),
    ],
)
def test_open_water_is_found_with_its_distance_from_land(point, lake, least_km, most_km):
    water = water_at(point)
    assert water.lake == lake
    assert least_km < water.offshore_km < most_km


LAND = {
    "Venice": (12.335, 45.438),
    "Manhattan": (-73.98, 40.76),
    "Key West": (-81.78, 24.555),
    "Lesotho, inside another country": (28.2, -29.5),
    "Chukotka, west of the date line": (179.9, 67),
    "Chukotka, on it": (180, 67),
    "Chukotka, east of it": (-179.5, 67),
    "Antarctica": (0, -85),
}


@pytest.mark.parametrize("name", LAND)
def test_land_is_not_called_water(name):
    assert water_at(LAND[name]) is None


def test_the_nearest_town_may_be_across_the_date_line():
    assert gazetteer().nearest((-179.9, -16.4), 1, 10_000)[0].name == "Labasa"


def test_the_town_loses_what_the_oracle_says_and_becomes_an_own_site():
    result = engine.solve(lakeside(**WHOLESALE))
    [(_, move)] = sites_in_water(result)
    data, site = result.scenario.to_dict(), result.best.premises[0].point
    best, there = (oracle.plan(data, [point])["profit"] for point in (site, move.town.point))
    assert move.loss == pytest.approx(best - there)
    assert move.loss > 1
    for town in gazetteer().nearest(site, 5, 10_000):
        assert oracle.plan(data, [town.point])["profit"] <= there
    after = engine.solve(move.made(result.scenario))
    assert after.plans[PlanKind.OWN_SITE].profit == pytest.approx(there)
    assert f"At your own site {move.town.label}" in water_warnings(after, Numbers())[0]


def kept_mid_lake(**changes):
    scenario = lakeside(**changes)
    return engine.solve(with_kept_design(scenario, Design.single(scenario, Site(MID_LAKE))))


def test_a_network_is_pinned_to_the_town():
    result = kept_mid_lake()
    move = nearest_town(result, PlanKind.NETWORK, 0)
    after = engine.solve(move.made(result.scenario))
    assert [(site.point, site.pinned) for site in after.scenario.sites] == [(move.town.point, True)]
    assert after.plans[PlanKind.NETWORK].profit == pytest.approx(move.plan.profit - move.loss)
    assert not sites_in_water(after)


def test_a_town_that_keeps_the_rules_comes_before_a_cheaper_one():
    from_detroit = {"freight.inbound.rate": 0.05, "supplier.lon": -83.05, "supplier.lat": 42.33}
    free = kept_mid_lake(**WHOLESALE, **from_detroit)
    data = free.scenario.to_dict()

    def longest(town):
        return oracle.plan(data, [town.point])["distance"].max()

    cheapest = nearest_town(free, PlanKind.NETWORK, 0).town
    central = min(gazetteer().nearest(MID_LAKE, 5, 10_000), key=longest)
    assert central != cheapest
    for slack, allowed in ((0.01, True), (-0.01, False)):
        rules = {"network.warehouses": "auto", "network.max_distance": longest(central) + slack}
        move = nearest_town(kept_mid_lake(**rules, **from_detroit), PlanKind.NETWORK, 0)
        assert (move.town == central, move.broken_rule is None) == (allowed, allowed)


def test_a_site_at_a_supplier_on_an_unmapped_island_is_not_in_water():
    scenario = lakeside(**{"supplier.lon": MID_LAKE[0], "supplier.lat": MID_LAKE[1]})
    result = engine.solve(with_kept_design(scenario, Design.single(scenario, Site(MID_LAKE))))
    assert PlanKind.NETWORK not in [move.kind for _, move in sites_in_water(result)]


def test_the_command_line_and_the_report_warn(cli, tmp_path):
    engine.save(lakeside(), tmp_path / "lake.json")
    _, out, err = cli("solve", tmp_path / "lake.json", "--json", "--excel", tmp_path / "lake.xlsx")
    [warning] = [text for text in json.loads(out)["warnings"] if "in a lake" in text]
    assert warning in err
    summary = openpyxl.load_workbook(tmp_path / "lake.xlsx")["Summary"]
    assert f"Warning: {warning}" in [row[0] for row in summary.values]
