"""The report with today's network, locks, handling, quotes and a kept plan."""

import openpyxl
import pytest

import engine
from engine.workbook.report import write_report
from tests.product_oracle import STUDY_CASES
from tests.spreadsheet import live_sheets_only, plans, recalculated, red_line, summary
from tests.support import scattered

CASES = ("handling", "quotes", "today_and_locks")
HANDLING, QUOTES, TODAY = (engine.Scenario.from_dict(STUDY_CASES[n]["scenario"]) for n in CASES)
# Warehouses 7 and 3 serve everyone but the first retailer, and 5 is idle.
SHAPED = {
    "freight.mode": "distance",
    "freight.bill_today": 9000,
    "sites.0.existing": True,
    "sites.1.capacity": 4000,
    "retailers.0.today": "direct",
    "retailers.1.today": 2,
    "retailers.4.today": 2,
    "retailers.4.locked": 1,
    "plan": {
        "warehouses": [
            {"number": 7, "site": 1},
            {"number": 5, "site": 0},
            {"number": 3, "retailer": 2, "name": "=Mill"},
        ],
        "assignment": [None, 2, 2, 0, 0, 0, 2],
    },
}
LANES = [*QUOTES.to_dict()["lanes"], {"supplier": 1, "site": 1, "distance": 70}]
SCENARIOS = {
    "handling": HANDLING,
    "quotes": QUOTES,
    "today_and_locks": TODAY,
    "one": QUOTES.with_values(SHAPED),
    "several": TODAY.with_values(SHAPED | {"lanes": LANES}),
}
SORTED = [
    'SortDown "Retailers.A2:BZ8", 2',
    'SortDown "Sites.A2:Z4", 0',
    'SortDown "Lanes.A5:I10", 4',
    'SortDown "Warehouses.A5:AZ12", 1',
]
EDITED = ['Enter "Sites.F3", "2.5"', 'Enter "Lanes.F5", "3"', 'Enter "freight_mode", "quantity"']
EDITS = [
    ("several", SORTED, "sorted"),
    ("one", [*EDITED, 'Enter "Retailers.K5", "3"'], "edited"),
    ("one", ['Enter "Retailers.K5", "1"'], "other site today"),
    ("one", ['Enter "Retailers.L6", "3"'], "other lock"),
    ("one", ['Enter "Lanes.D5", "9"'], "no such site"),
]


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sourcing")
    return folder, recalculated(folder, SCENARIOS, EDITS)


def line(path, label):
    return next(row[1:] for row in plans(path) if row[0] == label)


def profits(path):
    return dict(
        zip(line(path, "The plans side by side"), line(path, "Expected profit"), strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_every_formula_gives_our_figure_and_the_report_reopens_whole(reports, name):
    folder, results = reports
    paths = (folder / f"{name}.xlsx", folder / "out" / f"{name}.xlsx")
    ours, theirs = (openpyxl.load_workbook(path, data_only=True) for path in paths)
    assert red_line(paths[1]) == ""
    for cell in (cell for sheet in ours for row in sheet.iter_rows() for cell in row):
        fresh = theirs[cell.parent.title][cell.coordinate].value
        assert (fresh or 0) == pytest.approx(cell.value or 0, abs=0.005), cell
    for key, expected in STUDY_CASES[name]["expect"].items() if name in CASES else ():
        if key.endswith("_profit"):
            ((sheet, cell),) = theirs.defined_names[key].destinations
            assert theirs[sheet][cell].value == pytest.approx(expected, abs=0.005)
    assert engine.load(paths[0]) == results[name].kept_scenario


@pytest.mark.slow
def test_the_report_compares_with_today(reports):
    path = reports[0] / "out" / "today_and_locks.xlsx"
    assert pytest.approx(263002.2713 - 257451.1741, abs=0.005) in line(path, "Against today")


@pytest.mark.slow
def test_the_report_says_what_changes_what_is_quoted_and_how_far_the_bill_is(reports):
    def words(name):
        path = reports[0] / f"{name}.xlsx"
        return " ".join(str(row[0]) for row in summary(path) + plans(path))

    assert "Change the source of" in words("today_and_locks")
    assert "2 at a quoted cost, 1 with your road distance, 6 estimated" in words("quotes")
    assert "your real bill of $9,000" in words("several")


@pytest.mark.slow
def test_a_lane_is_labelled_from_its_source_to_its_destination(reports):
    rows = list(openpyxl.load_workbook(reports[0] / "several.xlsx")["Lanes"].values)
    scenario = SCENARIOS["several"]
    assert rows[3][:2] == ("From", "To")
    assert rows[3 + len(LANES)][:2] == (scenario.suppliers[1].name, scenario.sites[1].name)


@pytest.mark.slow
def test_sorting_every_table_changes_nothing(reports):
    path = reports[0] / "out" / "sorted.xlsx"
    assert red_line(path) == ""
    assert profits(path) == pytest.approx(profits(reports[0] / "several.xlsx"))
    assert engine.load(path) == SCENARIOS["several"]


@pytest.mark.slow
def test_formulas_and_reopening_follow_handling_quotes_and_today(reports):
    path = reports[0] / "out" / "edited.xlsx"
    changes = {"sites.1.handling_cost": 2.5, "lanes.0.cost": 3, "retailers.3.today": 2}
    edited = SCENARIOS["one"].with_values(changes | {"freight.mode": "quantity"})
    assert engine.load(path) == edited
    plans = engine.solve(edited).plans
    for name in ("Today", "Network"):
        assert profits(path)[name] == pytest.approx(plans[name.lower()].profit, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("other site today", "Do not use these figures: the sites in use today"),
        ("other lock", "A lock has changed"),
        ("no such site", "Do not use these figures: a row on Lanes"),
    ],
)
def test_what_the_formulas_do_not_follow_raises_the_red_line(reports, name, words):
    assert red_line(reports[0] / "out" / f"{name}.xlsx").startswith(words)


@pytest.fixture
def reopened(tmp_path, monkeypatch):
    live_sheets_only(monkeypatch)

    def after(result, edit):
        write_report(result, tmp_path / "report.xlsx")
        book = openpyxl.load_workbook(tmp_path / "report.xlsx")
        edit(book)
        book.save(tmp_path / "report.xlsx")
        return engine.load(tmp_path / "report.xlsx")

    return after


def test_a_deleted_retailer_takes_its_lanes_and_frees_its_warehouse(reopened):
    def edit(book):
        book["Retailers"].delete_rows(2, 3)
        book["Retailers"].append(["New", 1, 2, 30, 4])

    data = reopened(engine.solve(SCENARIOS["one"]), edit).to_dict()
    assert data["plan"]["assignment"] == [0, 0, 0, 2, None]
    assert data["plan"]["warehouses"][2] == {"number": 3, "x": 882, "y": 912, "name": "=Mill"}
    assert [lane.get("retailer") for lane in data["lanes"]] == [1, None, 1]


def test_what_names_a_deleted_site_is_refused_with_its_cell(reopened):
    with pytest.raises(engine.InputError) as refusal:
        reopened(engine.solve(SCENARIOS["one"]), lambda book: book["Sites"].delete_rows(3))
    places = {fault.place.partition(" ")[0] for fault in refusal.value.faults}
    assert {"Retailers!L6", "Lanes!D5", "Lanes!D7"} < places
    assert any(place.startswith("Warehouses!") for place in places)


def test_a_found_network_reopens_as_found_unless_it_was_shaped_in_excel(reopened, tmp_path):
    changes = {"network.warehouses": 3, "search.time_limit": 0.05}
    result = engine.solve(scattered(12).with_values(changes))
    write_report(result, tmp_path / "found.xlsx")
    scenario = engine.load(tmp_path / "found.xlsx")
    assert scenario == result.kept_scenario and not engine.solve(scenario).network.outdated

    def edit(book):
        column = [cell.value for cell in book["Retailers"][1]].index(
            "Network: warehouse (0 is direct)"
        )
        book["Retailers"][2][column].value = 0

    shaped = reopened(result, edit).plan
    assert shaped.status == "priced" and shaped.design.assignment[0] is None
