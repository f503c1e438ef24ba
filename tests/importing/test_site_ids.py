"""Sites that go by an id, and several sites in one town."""

import pytest

import engine
from engine.cli.commands import run
from engine.importing.choices import Choices
from engine.importing.lanes import read_lanes
from engine.importing.network.sites import read_site_list
from engine.importing.sheets.source import Source
from engine.scenario.merge.network import merge_sites
from engine.scenario.merge.records import Mode
from tests.importing.reading import read
from tests.importing.test_today import sources
from tests.support import new_scenario

STORES = "Name,Lat,Lon,Demand,SD\nA,53.8,-1.55,10,1\nB,51.45,-2.59,20,1\n"
SITES = (
    "Facility_ID,Name,Latitude,Longitude,Capacity_Units_Yearly,Yearly_Fixed_Cost\n"
    "W1,North shed,53.48,-2.24,500,9000\nW2,South shed,51.45,-0.97,400,12000\n"
)


def site_list(text, known=()):
    return read_site_list(Source.pasted(text), Choices(known_sites=known, country="UK"))


def labels(text, known=()):
    return [(site.name, site.id) for site in site_list(text, known).sites]


@pytest.fixture
def scenario():
    return merge_sites(new_scenario(read(STORES)), site_list(SITES).sites).scenario


def test_a_saved_scenario_knows_its_sites_by_id(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = {
        "stores.csv": STORES,
        "sites.csv": SITES,
        "lanes.csv": "Miles,W1,w2\nA,44,200\nB,170,80\n",
        "today.csv": "Name,Served from,Locked to\nA,W1,yes\nB,South shed,w1\n",
        "rents.csv": "Site ID,Rent\nW2,7\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    assert run(["import", "stores.csv", "--sites", "sites.csv", "-o", "a.json"]) == 0
    for files in (["--lanes", "lanes.csv"], ["today.csv"], ["--sites", "rents.csv"]):
        assert run(["import", *files, "--update", "a.json", "-o", "a.json"]) == 0
    saved = engine.load(tmp_path / "a.json")
    assert [(site.name, site.id, site.capacity, site.opening_cost) for site in saved.sites] == [
        ("North shed", "W1", 500, 9000),
        ("South shed", "W2", 400, 7),
    ]
    miles = {(row["site"], row["retailer"]): row["distance"] for row in saved.quotes.to_rows()}
    assert miles == {(0, 0): 44, (0, 1): 170, (1, 0): 200, (1, 1): 80}
    assert sources(saved) == ["North shed", "South shed"]
    assert sources(saved, "locked") == ["North shed", "North shed"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lat,lon,city\n53.79,-1.5,Leeds\n53.76,-1.58,Leeds\n", ["Leeds (1)", "Leeds (2)"]),
        ("Town,Capacity\nLeeds,5\nLeeds,6\nBristol,7\n", ["Leeds (1)", "Leeds (2)", "Bristol"]),
        ("Id,Name,Town\nW1,Hub,Leeds\nW2,Hub,Leeds\n", ["Hub (W1)", "Hub (W2)"]),
        ("Code,Town\nW1,Leeds\nW2,Leeds\n", ["W1", "W2"]),
    ],
)
def test_sites_in_one_town_get_names_of_their_own_and_keep_them(text, expected, scenario):
    once = merge_sites(scenario.with_values({"sites": []}), site_list(text).sites).scenario
    assert [site.name for site in once.sites] == expected
    assert merge_sites(once, site_list(text, once.sites).sites).scenario.sites == once.sites


@pytest.mark.parametrize(
    "text",
    [
        "Id,Name,Town\nW1,North,Leeds\nw1,South,Bristol\n",
        "Name,Town,Rent\nHub,Leeds,1\nHub,Leeds,2\n",
        "Town,Rent\nLeeds,1\nLeeds,1\n",
    ],
)
def test_a_repeated_site_is_refused(text):
    (fault,) = site_list(text).faults()
    assert "row 3" in fault.place and "already in row 2" in fault.message


def test_a_warehouse_column_holds_ids_beside_a_column_of_names():
    assert labels("Warehouse,Name,Town\nW1,Hub,Leeds\n") == [("Hub", "W1")]
    assert labels("Warehouse,Town\nW1,Leeds\n") == [("W1", "")]


def test_another_id_is_another_site_even_under_the_same_name(scenario):
    text = "Id,Name,Town\nW3,North shed,Leeds\n"
    assert labels(text, scenario.sites) == [("North shed (W3)", "W3")]


def test_ids_tell_apart_sites_of_one_name(scenario):
    twins = scenario.with_values({"sites.0.name": "Hub", "sites.1.name": "Hub"})
    update = read("Name,DC\nA,W2\nB,W1\n", updating=twins, known_sites=twins.sites)
    merged = update.merged_into(twins, Mode.UPDATE).scenario
    assert merged.retailers["today"].tolist() == [1, 0] and merged.sites == twins.sites
    (fault,) = read_lanes(Source.pasted("From,To,Cost\nHub,A,1\n"), twins).faults()
    assert "Use the id" in fault.message


def test_a_monthly_rent_is_not_taken_for_the_whole():
    listed = site_list("Name,Town,Monthly rent\nHub,Leeds,5\n")
    assert listed.sites[0].opening_cost is None
    assert any(note.doubt and "Monthly rent" in note.text for note in listed.notes)


def test_a_matrix_whose_ids_fit_both_ways_is_a_doubt(scenario):
    ids = {f"{kind}.{row}.id": str(row + 1) for kind in ("sites", "retailers") for row in (0, 1)}
    lanes = read_lanes(Source.pasted("Miles,1,2\n1,5,6\n2,7,8\n"), scenario.with_values(ids))
    assert {"site": 0, "retailer": 1, "distance": 6} in lanes.quotes.to_rows()
    assert any(note.doubt and "senders" in note.text for note in lanes.notes)


def test_room_for_storage_and_an_unused_status_are_doubted():
    def doubted(headings):
        listed = site_list(f"Name,Town,{headings}\nShed,Leeds,500,Yes\nBarn,York,400,No\n")
        return [note.text.split(" was ")[0] for note in listed.notes if note.doubt]

    assert doubted("Capacity (pallets),Status") == ["'Capacity (pallets)'", "'Status'"]
    assert doubted("Capacity (units),Existing") == []


def test_the_console_says_how_to_settle_the_town_of_a_site(cli, tmp_path):
    (tmp_path / "stores.csv").write_text(STORES)
    (tmp_path / "sites.csv").write_text("Name,Town\nShed,Springfield\n")
    code, _, told = cli("import", tmp_path / "stores.csv", "--sites", tmp_path / "sites.csv")
    assert code == 2 and "--country NAME or --place" in told
