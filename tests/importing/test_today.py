"""Sites, today's sources and locks in a file, and what an import does to those of a scenario."""

import numpy as np
import pytest
import xlsxwriter

import engine
from engine.cli.commands import run
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.lanes import read_lanes
from engine.importing.network.sites import read_site_list
from engine.importing.sheets.source import Source
from engine.scenario.merge.network import merge_sites, site_at
from engine.scenario.merge.records import Mode
from engine.scenario.tables.design import Design
from engine.scenario.tables.kept_plan import KeptPlan
from tests.support import new_scenario

STORES = (
    "Name,Lat,Lon,Demand,SD,{}\nA,32.7,-97.3,10,2,{}\nB,30.3,-97.7,20,2,{}\nC,41.9,-87.6,30,2,{}\n"
)


def read(text, **choices):
    return read_stores(Source.pasted(text), Choices(**choices))


def sources(scenario, key="today"):
    rows = [row.get(key) for row in scenario.to_dict()["retailers"]]
    return [scenario.sites[row].name if isinstance(row, int) else row for row in rows]


@pytest.fixture
def network():
    scenario = new_scenario(read(STORES.format("DC", "Dallas", "Dallas", "direct")))
    lanes = Source.pasted("From,To,Cost\nDallas,A,1\nDallas,B,2\nSupplier,Dallas,3\n")
    scenario = read_lanes(lanes, scenario).added_to(scenario)
    scenario = scenario.with_values({"network.warehouses": 1})
    return scenario.with_plan(KeptPlan(Design.today(scenario)))


@pytest.mark.parametrize("heading", ["Served from", "Current warehouse", "DC", "Source today"])
def test_a_town_becomes_a_site_that_may_close(heading):
    draft = read(STORES.format(heading, "Dallas DC", "dallas dc", "Direct"))
    scenario = new_scenario(draft)
    assert sources(scenario) == ["Dallas DC", "Dallas DC", "direct"]
    assert scenario.sites[0].point == pytest.approx((-96.8, 32.8), abs=0.1)
    assert not scenario.sites[0].stays_open
    assert any("usual opening cost" in note.text for note in draft.notes)


@pytest.mark.parametrize("name", ["DC7", "Central", "Hamburg DC"])
def test_a_site_that_cannot_be_placed_is_asked_about(name):
    text = STORES.format("DC", name, "Dallas", "")
    unasked = read(text)
    assert sources(new_scenario(unasked)) == [None] * 3
    assert list(unasked.unsettled) == [name]
    assert read(text, columns={"today": "DC"}).retailers is None
    assert sources(new_scenario(read(text, places={name: (-90, 35)}))) == [name, "Dallas", None]


def test_origins_are_offered_and_go_by_most_units():
    text = "Shipment,From City,To City,Country,Pallets\nS1,Kassel,Hamburg,DE,1\n"
    text += "S2,Kassel,Hamburg,DE,2\nS3,Bremen,Hamburg,DE,10\nS4,Kassel,Leipzig,DE,20\n"
    draft = read(text, cv=0.2)
    (offer,) = (note for note in draft.notes if note.topic == "today")
    assert sources(new_scenario(draft)) == [None, None]
    taken = read(text, cv=0.2, columns={"today": offer.answer}, supplier=(51.31, 9.49))
    assert sources(new_scenario(taken)) == ["Bremen", "direct"]


def test_a_row_with_a_warehouse_role_is_a_site_unless_it_has_demand():
    text = "Name,Type,x,y,Demand,SD,Served from,Locked\nHub,Warehouse,5,5,,,,\n"
    scenario = new_scenario(read(text + "A,Store,1,1,9,1,Hub,yes\nB,Warehouse,2,2,8,1,Hub,no\n"))
    assert [(site.name, site.point) for site in scenario.sites] == [("Hub", (5, 5))]
    assert sources(scenario) == ["Hub", "Hub"]
    assert sources(scenario, "locked") == ["Hub", None]


def test_a_sheet_of_sites_comes_with_the_stores(tmp_path):
    sheets = {
        "Sites": "Warehouse,Town,Opening cost,Existing,Capacity\nW1,Houston,500,Yes,70",
        "Stores": STORES.format("DC", "W1", "W1", "supplier"),
    }
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
    scenario = new_scenario(read_stores(Source.open(tmp_path / "book.xlsx"), Choices()))
    (site,) = scenario.sites
    assert (site.opening_cost, site.existing, site.capacity) == (500, True, 70)
    assert sources(scenario) == ["W1", "W1", "direct"]


def test_sites_are_updated_by_name_and_bad_cells_named(network):
    choices = Choices(known_sites=network.sites)
    draft = read_site_list(Source.pasted("Site,Handling cost\nDALLAS,2\n"), choices)
    scenario, _ = merge_sites(network, draft.sites)
    assert scenario.sites == (network.sites[0].model_copy(update={"handling_cost": 2}),)
    assert scenario.quotes == network.quotes
    bad = read_site_list(Source.pasted("Site,Town,Rent,Existing\nW,Houston,-1,maybe\n"), choices)
    assert [fault.place[:7] for fault in bad.faults()] == ["cell C2", "cell D2"]


def test_adding_and_updating_keep_the_network(network):
    more = read("Name,Lat,Lon,Demand,SD\nD,35,-90,5,1\n")
    added = more.merged_into(network, Mode.ADD).scenario
    assert sources(added) == ["Dallas", "Dallas", "direct", None]
    assert added.quotes == network.quotes
    assert added.to_dict()["plan"]["assignment"] == [0, 0, None, None]
    assert any(
        "kept plan stays" in change
        for change in more.merged_into(network, Mode.ADD).changes.sentences
    )
    update = read("Name,Served from\nC,Dallas\nA,\n", updating=network, known_sites=network.sites)
    assert sources(update.merged_into(network, Mode.UPDATE).scenario) == ["Dallas"] * 3


def test_replacing_keeps_only_the_lanes_whose_ends_stay(network):
    draft = read("Name,Lat,Lon,Demand,SD\nB,30.3,-97.7,5,1\nA,40,-80,5,1\n")
    scenario = draft.merged_into(network, Mode.REPLACE).scenario
    assert list(scenario.quotes.to_rows()) == [
        {"site": 0, "retailer": 0, "cost": 2},
        {"supplier": 0, "site": 0, "cost": 3},
    ]
    assert scenario.plan is None and np.isnan(scenario.retailers["today"]).all()
    assert (
        "today's network, the kept plan"
        in draft.merged_into(network, Mode.REPLACE).changes.sentences[0]
    )


@pytest.mark.parametrize("place", ["40,-97.3", "32.7,-80"], ids=["north", "east"])
def test_a_store_that_moves_along_one_axis_loses_its_lanes(network, place):
    draft = read(f"Name,Lat,Lon,Demand,SD\nA,{place},5,1\nB,30.3,-97.7,5,1\n")
    assert draft.merged_into(network, Mode.REPLACE).scenario.quotes.cost.tolist() == [2, 3]


def test_sites_in_kilometres_are_converted_to_the_scenarios_miles():
    in_miles = new_scenario(read("Name,x,y,Demand,SD\nA,1,1,5,1\n")).with_values(
        {"distance.unit": "mi"}
    )
    scenario, _ = merge_sites(in_miles, [site_at("W", (160.9344, -16.09344), False)], "km")
    assert scenario.sites[0].point == pytest.approx((100, -10))


def test_the_gamma_goes_with_the_lumpy_demand_but_stays_if_chosen():
    lumpy = new_scenario(read("Name,x,y,Demand,SD\nA,1,1,5,9\n", distribution="auto"))
    smooth = read("Name,x,y,Demand,SD\nA,1,1,50,2\n", distribution="auto")
    assert lumpy.demand.distribution == "gamma"
    assert smooth.merged_into(lumpy, Mode.REPLACE).scenario.demand.distribution == "normal"
    chosen = new_scenario(smooth).with_values({"demand.distribution": "gamma"})
    assert smooth.merged_into(chosen, Mode.REPLACE).scenario.demand.distribution == "gamma"


def test_the_command_takes_sites_and_then_lanes_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stores.csv").write_text(STORES.format("DC", "W1", "W1", ""))
    (tmp_path / "sites.csv").write_text("Name,Lat,Lon,Opening cost\nW1,31,-97,40\n")
    (tmp_path / "lanes.csv").write_text(",A,B\nW1,3,4\n")
    assert run(["import", "stores.csv", "--sites", "sites.csv", "-o", "a.json"]) == 0
    update = ["import", "--update", "a.json", "--lanes", "lanes.csv", "-o", "b.json"]
    assert run(update) != 0
    assert run([*update, "--lane-figures", "cost"]) == 0
    scenario = engine.load(tmp_path / "b.json")
    assert sources(scenario) == ["W1", "W1", None]
    assert scenario.sites[0].opening_cost == 40
    assert scenario.quotes.cost.tolist() == [3, 4]
