"""Columns and rows that look like something they are not."""

import pytest

from tests.importing.reading import LIST, demand, read, said, stores
from tests.support import new_scenario

BERLIN = ("Berlin", 52.52, 13.41, 500, 100)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Unidades vendidas,Ventas", "500,9000"),
        ("Sales (cartons),Std Cost", "500,3"),
        ("Demand,Lead time std dev", "500,3"),
        ("Absatz,Abweichung zum Vorjahr in %", "500,3"),
        ("Sales,Units sold", "9000,500"),
        ("Sales ($),Cases", "9000,500"),
        ("Weight,Annual demand", "7,500"),
        ("Forecast owner no,Units", "7,500"),
        ("Sales Org,Pallets", "1000,500"),
    ],
)
def test_only_demand_is_taken_for_demand(headings, cells):
    assert stores(read(f"Store,Lat,Lon,{headings}\nBerlin,52.52,13.41,{cells}\n", cv=0.2)) == [
        BERLIN
    ]


@pytest.mark.parametrize(
    "heading", ["Sales Floor (sq ft)", "Average Age", "Nyitás éve", "Qty Returned"]
)
def test_a_doubtful_demand_column_is_asked_about(heading):
    draft = read(f"Store,Lat,Lon,{heading}\nBerlin,52.52,13.41,500\n", cv=0.2)
    asked = [own.topic for own in draft.questions] + [own.answer for own in draft.fallbacks]
    assert asked == ["mean"]


@pytest.mark.parametrize(
    "text",
    [
        "City,Country,Margin,Growth,Demand\nBerlin,DE,0.215,0.031,500",
        "Berlin,500,100",
        "Name,X,Y,Demand\nBerlin,13.4105,52.5244,500",
        "Store,Lat Deg,Lat Min,Lon Deg,Lon Min,Demand\nBerlin,52,31.2,13,24.6,500",
        "Store,Latitude,N/S,Longitude,E/W,Demand\nBerlin,52.52,N,13.41,E,500",
        'Store,geometry,Demand\nBerlin,"[13.41, 52.52]",500',
        'Store,coordinates,Demand\nBerlin,"13.41,52.52,0",500',
        "Store,WKT,Demand\nBerlin,POINT Z (13.41 52.52 0),500",
        "Store,Lat,Lon,Demand\nBerlin,52.52,13.41,500\nGrand Total,0,0,500",
    ],
)
def test_places_in_unusual_forms(text):
    ((name, *figures),) = stores(read(text, cv=0.2))
    assert name == "Berlin" and figures == pytest.approx(BERLIN[1:], abs=0.01)


def test_a_hemisphere_column_gives_the_sign():
    assert stores(read("Store,Lat,Lon,E/W\nOxford,51.75,1.26,W", mean=1, cv=0))[0][2] == -1.26


def test_row_numbers_are_not_coordinates_and_a_grid_is_not_the_globe():
    assert stores(read("1,40,50,10\n2,25,85,20\n3,22,75,30", cv=0.5))[2] == ("3", 22, 75, 30, 15)
    assert not read("A,12.5,80.3,100,10\nB,71.5,33.3,100,10\nC,3.5,61.1,90,9").geographic


@pytest.mark.parametrize(
    ("text", "latitude"),
    [
        ("City,ST\nMiami,OK", 36.9),
        ("A,Portland,ME,5,1", 43.7),
        (
            "Población;Provincia\nCórdoba;Córdoba\nSevilla;Sevilla\nMadrid;Madrid\nBilbao;Vizcaya",
            37.9,
        ),
        (
            "Town,County\nBoston,Lincolnshire\nBristol,Avon\nGlasgow,Lanarkshire\nLiverpool,Merseyside",
            53.0,
        ),
    ],
)
def test_a_namesake_abroad_is_not_taken(text, latitude):
    assert stores(read(text, mean=1, cv=0))[0][1] == pytest.approx(latitude, abs=0.1)


def test_doubts_that_cannot_be_settled_are_said():
    assert "metres or feet" in said(read("Name,Easting,Northing\nA,529090,179645", mean=1, cv=0))
    assert "repeated in row 3" in said(read("name,x,y,mean,sd\nA,1,2,3,1\nA,1,2,4,1"))
    assert new_scenario(read("Name,X (km),Y (km)\nA,100,200", mean=1, cv=0)).distance.unit == "km"
    assert read("Name;Seit;x;y;Bedarf;sd\nA;03.2019;1;2;1.200;9").questions[0].topic == "decimal"


@pytest.mark.parametrize(
    "history",
    [
        "Store,Size (m2),Q1,Q2,Q3,YTD\nNorth,900,10,14,12,36\nSouth,800,1,2,3,6",
        "Store,2021 Revenue,2021 Units,2022 Revenue,2022 Units,2023 Revenue,2023 Units\n"
        "North,9,10,9,14,9,12\nSouth,9,1,9,2,9,3",
        "Store,Product,Jan,Feb,Mar\nNorth,A,4,4,4\nNorth,B,6,10,8\nSouth,A,1,2,3",
        "North,10,14,12\nSouth,1,2,3",
        "Year,Month,North,South\n2022,1,10,1\n2022,2,14,2\n2023,1,12,3",
        "Store,Month,Day,Umsatz,Stückzahl\nNorth,1,1,9,10\nNorth,2,1,9,14\nNorth,2,2,9,12\nSouth,1,1,9,1\nSouth,2,1,9,2",
        "Store,Month,Units\nNorth,Jan,10\n,Feb,14\n,Mar,12\nSouth,Jan,1\n,Feb,2",
    ],
)
def test_only_periods_are_taken_for_periods(history):
    assert demand(read(LIST, history))[:2] == [12, 2]


@pytest.mark.parametrize("periods", [("Apr", "Feb", "Jan", "Mar"), ("51", "52", "1", "2")])
def test_seasons_follow_the_calendar(periods):
    units = dict(
        zip(("Jan", "Feb", "Mar", "Apr", "51", "52", "1", "2"), [1, 1, 5, 5] * 2, strict=True)
    )
    rows = "".join(
        f"{store},{period},{units[period]}\n" for store in ("North", "South") for period in periods
    )
    assert demand(read(LIST, "Store,Period,Units\n" + rows, season=2))[:2] == pytest.approx(
        [6, 32**0.5]
    )


def test_one_file_can_be_both_the_list_and_the_history():
    text = "store,x,y,week,units\nA,0,0,1,10\nA,0,0,2,14\nB,5,5,1,1\nB,5,5,2,3\n"
    assert [row[:4] for row in stores(read(text, text))] == [("A", 0, 0, 12), ("B", 5, 5, 2)]


def test_a_history_is_not_taken_for_a_store_list():
    rows = "".join(f"1,2024-01-0{day},500,42.3{day},2.57{day}\n" for day in range(1, 6))
    assert "looks like a sales history" in said(
        read("Store,Date,Sales,Temperature,Fuel\n" + rows, cv=0.2)
    )
