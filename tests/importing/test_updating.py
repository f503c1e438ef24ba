"""Bringing a newer list into a scenario that already has its stores."""

import numpy as np
import pytest

from engine.scenario.merge.records import Mode
from tests.importing.reading import read
from tests.support import new_scenario

OLD = "id,name,x,y,mean,sd,fixed_cost\n1,North,0,0,10,1,7\n2,South,5,5,20,2,\n3,East,9,9,30,3,\n"


def scenario(text, **choices):
    return new_scenario(read(text, **choices))


def test_an_update_keeps_identities_and_own_costs_and_says_what_it_did():
    base = scenario(OLD)
    draft = read("id,name,x,y,mean,sd\n2,South,5,6,25,4\n1,North,0,0,11,1\n4,West,1,1,40,4\n")
    retailers = draft.merged_into(base, Mode.UPDATE).scenario.retailers
    assert retailers["name"].tolist() == ["North", "South", "East", "West"]
    assert retailers["mean"].tolist() == [11, 25, 30, 40]
    assert retailers["y"].tolist() == [0, 6, 9, 1]
    assert retailers["fixed_cost"][0] == 7
    assert np.array_equal(retailers.ids[:3], base.retailers.ids)
    matched, new, missing = draft.merged_into(base, Mode.UPDATE).changes.sentences
    assert "2 of the scenario's 3" in matched
    assert "'West'" in new
    assert "'East'" in missing


def test_an_update_leaves_the_products_that_the_file_lacks():
    head = "name,x,y,product,mean,sd\n"
    columns = {"product": "product"}
    base = scenario(head + "North,0,0,Oak,10,1\nNorth,0,0,Ash,20,2\n", columns=columns)
    draft = read(head + "North,0,0,Ash,25,3\nSouth,1,1,Ash,5,1\n", columns=columns)
    assert draft.merged_into(base, Mode.UPDATE).scenario.retailers.means.tolist() == [
        [10, 0],
        [25, 5],
    ]


def test_products_take_the_place_of_the_one_unnamed_product():
    base = scenario("name,x,y,mean,sd\nNorth,0,0,30,1\n")
    draft = read(
        "name,x,y,product,mean,sd\nNorth,0,0,Oak,10,1\nNorth,0,0,Ash,20,2\n",
        columns={"product": "product"},
    )
    assert draft.merged_into(base, Mode.UPDATE).scenario.retailers.means.tolist() == [[10], [20]]


def test_a_town_does_not_overrule_exact_coordinates():
    base = scenario("name,lat,lon,mean,sd\nAlder,53.81,-1.51,10,1\n")
    draft = read("name,city,country,mean,sd\nAlder,Leeds,UK,12,1\n")
    assert draft.merged_into(base, Mode.UPDATE).scenario.retailers.point(0) == (-1.51, 53.81)


@pytest.mark.parametrize("mode", [Mode.ADD, Mode.UPDATE])
def test_kilometres_join_a_scenario_in_miles_as_miles(mode):
    draft = read("name,x (km),y (km),mean,sd\nFar,16.09344,0,1,1\nSupplier,1.609344,0,,\n")
    joined = draft.merged_into(scenario(OLD), mode).scenario
    assert joined.distance.unit == "mi"
    assert joined.retailers["x"].tolist() == pytest.approx([0, 5, 9, 10])
    assert joined.supplier.point == pytest.approx((1, 0))


@pytest.mark.parametrize("mode", [Mode.ADD, Mode.UPDATE])
def test_miles_join_a_scenario_in_kilometres_as_kilometres(mode):
    draft = read("name,X (miles),Y (miles),mean,sd\nFar,10,0,1,1\nSupplier,1,0,,\n")
    joined = draft.merged_into(scenario(OLD).with_values({"distance.unit": "km"}), mode).scenario
    assert joined.retailers["x"].tolist() == pytest.approx([0, 5, 9, 16.09344])
    assert joined.supplier.point == pytest.approx((1.609344, 0))


def test_an_update_needs_neither_places_nor_deviations():
    base = scenario(OLD)
    retailers = (
        read("id,demand\n3,33\n1,11\n", updating=base)
        .merged_into(base, Mode.UPDATE)
        .scenario.retailers
    )
    assert retailers["name"].tolist() == ["North", "South", "East"]
    assert retailers["mean"].tolist() == [11, 20, 33]
    assert retailers["sd"].tolist() == [1, 2, 3]
    assert retailers["x"].tolist() == [0, 5, 9]


def test_an_id_finds_a_store_that_was_renamed_and_moved():
    base = scenario(OLD)
    retailers = (
        read("id,name,x,y\n2,Harbour,6,6\n", updating=base)
        .merged_into(base, Mode.UPDATE)
        .scenario.retailers
    )
    assert retailers["name"].tolist() == ["North", "Harbour", "East"]
    assert (retailers.point(1), retailers["mean"][1]) == ((6, 6), 20)


def test_a_new_store_needs_a_place():
    draft = read("name,demand\nNorth,11\nWest,5\n", updating=scenario(OLD))
    assert [fault.place for fault in draft.faults()] == ["cell A3 (row 3, 'name')"]


@pytest.mark.parametrize(("more", "correlation"), [("", 0), ("East,1,5\nEast,2,7\n", 1)])
def test_only_a_history_of_every_store_gives_the_correlation(more, correlation):
    base = scenario(OLD)
    history = "Store,Week,Units\nNorth,1,10\nNorth,2,12\nSouth,1,20\nSouth,2,24\n" + more
    updated = read(history, updating=base).merged_into(base, Mode.UPDATE).scenario
    assert updated.retailers["mean"].tolist()[:2] == [11, 22]
    assert updated.demand.correlation == pytest.approx(correlation)


@pytest.mark.parametrize(("towns", "is_doubted"), [("Lyon Lille", True), ("Tulsa Omaha", False)])
def test_stores_far_from_the_old_ones_are_doubted_as_the_supplier_stays(towns, is_doubted):
    def listed(towns):
        return read("Town,Demand,SD\n" + "".join(f"{town},5,1\n" for town in towns.split()))

    old, draft = new_scenario(listed("Denver Chicago")), listed(towns)
    scenario, changes = draft.merged_into(old, Mode.REPLACE)
    assert draft.sketch(scenario).supplier.point == old.supplier.point
    assert any("far from the old ones" in each for each in changes.doubts) == is_doubted
