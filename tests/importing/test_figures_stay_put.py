"""An imported figure keeps its product, its sign and its place."""

import pytest

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.scenario.merge.records import Mode
from tests.importing.reading import read, said, source
from tests.support import new_scenario


def test_deviations_follow_their_products_into_the_order_of_the_products_file():
    stores = source("store,x,y,product,mean,sd\nA,0,0,Chairs,10,1\nA,0,0,Lamps,20,7\n")
    products = source("product,price,unit cost\nLamps,30,10\nChairs,90,40\n")
    scenario = new_scenario(read_stores(stores, Choices(), products=products))
    assert [product.name for product in scenario.products] == ["Lamps", "Chairs"]
    assert scenario.retailers.means.tolist() == [[20], [10]]
    assert scenario.retailers.sds.tolist() == [[7], [1]]


@pytest.mark.parametrize("sign", ["", "-"])
def test_returned_units_come_off_the_sales_whatever_their_sign(sign):
    draft = read(
        "Order No,Order Date,Lat,Lon,Quantity,Returned qty\n"
        f"A1,2024-01-08,50.9,6.9,30,{sign}4\nA2,2024-01-15,50.9,6.9,20,{sign}2\n"
    )
    assert draft.retailers["mean"].tolist() == [(26 + 18) / 2]
    assert "6 units in 2 of the rows" in said(draft)


@pytest.mark.parametrize("headings", ["Lat,Lon", "X,Y"])
def test_a_place_with_no_name_is_named_by_its_coordinates_in_their_usual_order(headings):
    lines = "A1,2024-01-08,-50.5,6.5,30\nA2,2024-01-15,-50.5,6.5,20\n"
    draft = read(f"Order No,Order Date,{headings},Quantity\n{lines}")
    assert draft.retailers["name"].tolist() == ["-50.5, 6.5"]


@pytest.mark.parametrize(("place", "lanes"), [("10,20", 1), ("10,90", 0), ("90,20", 0)])
def test_a_quote_does_not_follow_a_store_that_moved_along_one_axis(place, lanes):
    base = new_scenario(read("name,x,y,mean,sd\nA,10,20,5,1\n"))
    base = base.with_values({"lanes": [{"supplier": 0, "retailer": 0, "cost": 2}]})
    assert (
        len(
            read(f"name,x,y,mean,sd\nA,{place},5,1\n")
            .merged_into(base, Mode.REPLACE)
            .scenario.quotes
        )
        == lanes
    )
