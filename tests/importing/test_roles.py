"""What a table is taken for, and which column wins each role."""

import pytest

from engine.importing.choices import Choices, TableKind
from engine.importing.headings.splitting import heading_words
from engine.importing.roles.history_layout import history_roles
from engine.importing.roles.interpretation import read_roles
from engine.importing.tables.finding import find_table
from tests.importing.layouts import DATACO, PLACED, SCMS, UNPLACED
from tests.importing.reading import read, source, stores


def roles_of(text, keys=(), **choices):
    table = find_table(source(text).sheet("", Choices()), None)
    asked = Choices(**choices)
    roles = history_roles(table, asked, set(keys)) if keys else read_roles(table, asked)
    found = {field: table.headings[column] for field, column in roles.columns.items()}
    return roles, found | {"period": " ".join(table.headings[c] for c in roles.period)}


def check(found, expected):
    wanted = dict(pair.split("=") for pair in expected.split("|"))
    assert {field: found.get(field, "") for field in wanted} == wanted


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("QUANTITYORDERED", "quantity ordered"),
        ("toCity", "to city"),
        ("ship_to", "ship to"),
        ("Lieferort", "liefer ort"),
        ("Toronto", "toronto"),
    ],
)
def test_a_heading_is_split_into_its_words(heading, parts):
    assert " ".join(heading_words(heading)) == parts


@pytest.mark.slow
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("name", [*PLACED, *UNPLACED, "SCMS"])
def test_public_layouts_read_the_same_whichever_column_comes_first(name, mirrored):
    layout = (PLACED | UNPLACED | {"SCMS": SCMS})[name]
    if mirrored:
        layout = layout._replace(cells="|".join(reversed(layout.cells.split("|"))))
    roles, found = roles_of(layout.text)
    check(found, layout.roles)
    assert (roles.kind, roles.questions) == (layout.kind, [])


def test_two_towns_are_asked_about_and_the_rest_of_the_place_follows_the_answer():
    roles, _ = roles_of(DATACO.text)
    assert [question.answer for question in roles.questions] == ["city"]
    roles, found = roles_of(DATACO.text, columns={"city": "Order City"})
    check(found, DATACO.roles)
    assert not roles.questions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("From City,To City,Pallets\nKassel,Hamburg,1", "city=To City"),
        ("Origin,Destination,Pallets\nKassel,Hamburg,1", "city=Destination"),
        (
            "Billing City,Billing Zip,Ship City,Qty\nBoise,83702,Denver,1",
            "city=Ship City|postcode=",
        ),
        ("Origin Zip,Dest Zip,Units\n60601,75201,1", "postcode=Dest Zip"),
        ("Store,Region,St,City,Units\nA,South,OK,Miami,1", "region=St"),
        ("City,DC Lat,DC Lon\nLeeds,53.8,-1.5\nYork,53.9,-1.1", "lat=DC Lat"),
        ("City,DC Lat,DC Lon\nLeeds,53.8,-1.5\nYork,53.8,-1.5", "lat="),
        ("City,Stock,Stock demand\nLeeds,8,9", "mean=Stock demand"),
        ("STOREID,CITY,DEMAND\n101,Toronto,1", "id=STOREID"),
        ("Order No,Row ID,City,Qty\n7,1,Leeds,1", "id=|name="),
        ("City,Unit Weight,Invoiced Qty\nLeeds,0.5,9", "mean=Invoiced Qty"),
        ("City,Umsatz,Jahresmenge\nLeeds,900,9", "mean=Jahresmenge"),
        ("City,Qty on hand,Units per case,Cases\nLeeds,900,12,9", "mean=Cases"),
        ("City,Units,Forecast\nLeeds,8,9", "mean=Forecast"),
        ("Store,Week,Forecast,Units Sold\nA,1,9,8\nA,2,9,7", "units=Units Sold"),
        ("Store,Year,Week,Qty\nA,2023,52,8\nA,2024,1,7", "period=Year Week"),
    ],
)
def test_the_weightier_column_wins(text, expected):
    check(roles_of(text)[1], expected)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Store,City 1,City 2,Demand\nA,Leeds,York,1", "city"),
        ("Store,Date,Cases,Pallets\nA,2024-01-01,80,2\nA,2024-01-02,40,1", "history_units"),
        ("Store,Date,Price\nA,2024-01-01,80\nA,2024-01-02,40", "history_units"),
        (
            "Store,Date A,Date B,Qty\nA,2024-01-01,2024-02-01,2\nA,2024-01-02,2024-02-03,1",
            "history_period",
        ),
    ],
)
def test_close_candidates_are_asked_about(text, answer):
    assert [question.answer for question in roles_of(text)[0].questions] == [answer]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Store,City,Date,Demand\nA,Leeds,2020-01-01,1\nB,York,2021-05-01,2", "list"),
        ("Store,City,Delivery day,Units\nA,Leeds,Monday,1\nB,York,Friday,2", "list"),
        ("Store,City,First order date,Units\nA,Leeds,2020-01-01,1\nB,York,2021-05-01,2", "list"),
        ("Store,City,Next delivery date,Demand\nA,Leeds,2020-01-01,1\nB,York,2021-05-01,2", "list"),
        ("Name,City,Opened,Demand\nA,Leeds,2020-01-01,1\nA,Leeds,2021-05-01,2", "list"),
        ("City,Date,Demand\nLeeds,2020-01-01,1\nYork,2021-05-01,2", "list"),
        ("Store,City,Jan,Feb,Mar\nA,Leeds,1,2,3", "wide"),
        ("Store,City,Jan,Feb,Mar,Demand\nA,Leeds,1,2,3,6", "list"),
        ("Store,City,Margarine,Mayo,Marzipan\nA,Leeds,1,2,3", "list"),
        ("id,item_id,store_id,state_id,d_1,d_2,d_3\nF1_CA1,F1,CA1,CA,1,2,3", "wide"),
        ("Store,Week,Units\nA,1,1\nB,1,2\nA,2,1\nB,2,2", "long"),
        ("Store,Week,Units\nA,1,1\nB,2,2\nA,3,1\nB,4,2", "long"),
        ("Store,Week,Units\nA,1,1\nA,1,2\nA,2,1\nA,2,2", "orders"),
        ("Shipment,To City,Pallets\nS1,Leeds,1\nS2,Leeds,2\nS3,York,2", "orders"),
        ("Customer,City,Quantity\nA,Leeds,1\nA,Leeds,2\nB,York,2", "orders"),
        ("Name,City,PO Box No,Last order no,Units\nA,Leeds,7,8,1\nB,Leeds,9,6,2", "list"),
        ("Name,City,Load No,Demand\nA,Leeds,7,1\nB,Leeds,9,2", "list"),
        ("City,Quantity\nLeeds,1\nLeeds,2\nYork,2", "orders"),
        ("Store,Week,Units\nA,1,1\nA,2,1\nB,1,2\nC,2,2\nD,1,2\nE,2,2", "long"),
        ("Customer,City,Quantity\nA,Leeds,1\nB,Leeds,2\nC,York,2", "list"),
        ("Customer,Ship City,Quantity\nA,Leeds,1\nB,Leeds,2\nC,York,2", "list"),
    ],
)
def test_the_kind_of_table(text, kind):
    assert roles_of(text)[0].kind == kind


@pytest.mark.parametrize("kind", TableKind)
def test_the_planner_can_overrule_the_kind(kind):
    assert roles_of(PLACED["Adidas"].text, kind=kind)[0].kind == kind


def test_a_row_counter_is_not_the_store_even_if_it_matches_more_of_the_list():
    text = "No,date,shop_no,demand,rain_mm,temp\n" + "".join(
        f"{row},2024-03-0{1 + row // 2},{1 + row % 2},100,2.5,7\n" for row in range(6)
    )
    check(roles_of(text, keys="12345")[1], "name=shop_no|units=demand|period=date")


@pytest.mark.parametrize(("heading", "doubts"), [("Sales", 1), ("Revenue", 1), ("Units", 0)])
def test_money_taken_for_demand_is_a_doubt(heading, doubts):
    roles, found = roles_of(f"Store,Week,Temp,{heading}\nA,1,7,900.50\nA,2,8,800.25")
    assert (found["units"], sum(note.doubt for note in roles.remarks)) == (heading, doubts)


@pytest.mark.parametrize(
    "total",
    [
        "Leeds Total,Leeds,30",
        "Total Leeds,Leeds,30",
        "Leeds Ergebnis,Leeds,30",
        "Summe,Leeds,30",
        "*,,30",
    ],
)
def test_a_total_is_no_store_but_a_store_may_be_called_total(total):
    text = f"Store,City,Units\nAlder,Leeds,10\nTotal Sports,Leeds,20\n{total}\nTotal York,York,5"
    found = stores(read(text, cv=0, country="GB"))
    assert [row[0] for row in found] == ["Alder", "Total Sports", "Total York"]
