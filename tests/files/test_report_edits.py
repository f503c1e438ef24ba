"""A report after ordinary acts in a spreadsheet: it is right, or it says that it is not."""

import openpyxl
import pytest

import engine
from engine.presentation.answer import shown_plans
from engine.workbook.report import write_report
from tests.spreadsheet import blank_map, edit_in_libreoffice, live_sheets_only, plans, red_line
from tests.support import case

SITES = [
    {"name": "Mill", "x": 5, "y": 5, "opening_cost": 700},
    {"name": "Yard", "x": 400, "y": 300, "opening_cost": 900},
]
# Five retailers in rows 2 to 6, and five warehouses in rows 5 to 9, the last two the network's.
SCENARIO = case("every_option", sites=SITES, network__warehouses=2, search__time_limit=0.05)
RETAILERS = SCENARIO.to_dict()["retailers"]
NEW = {"name": "Total Wine", "x": 700, "y": 200, "mean": 600, "sd": 25}


def typed(sheet, row, *cells):
    return [
        f'Enter "{sheet}.{column}{row}", "{cell}"'
        for column, cell in zip("ABCDE", cells, strict=False)
        if cell != ""
    ]


SUMS = ['Enter "Retailers.B7", "=SUM(B2:B6)"', 'FillRight "Retailers.B7:AZ7"']
# Excel does this by itself when a row is typed under a table.
FILLED = 'CopyTo "Retailers.K6:AZ6", "Retailers.K7"'
# Acts on different sheets share a workbook, since each takes LibreOffice most of a second.
HARMLESS = {
    "sort": [
        'SortDown "Retailers.A2:AZ6", 3',
        'SortDown "Warehouses.A5:Z9", 1',
        'SortDown "Sites.A2:Z3", 1',
        'SortDown "Ranking.A6:F30", 1',
    ],
    "sort with the headings": ['SortDown "Retailers.A1:AZ6", 0', 'SortDown "Warehouses.A4:Z9", 0'],
    "filter and total": [
        *typed("Retailers", 7, "Total", "", "", "=SUBTOTAL(109;D2:D6)"),
        'ShowAbove "Retailers.A1:AZ6", 3, 100',
        'ShowAbove "Warehouses.A4:Z9", 1, 1',
    ],
    "total without a name": [
        FILLED,
        *typed("Retailers", 7, "", "", "", "=SUM(D2:D6)"),
        *typed("Sites", 4, "", "", "", "=SUM(D2:D3)"),
    ],
    "total every column": [
        *SUMS,
        'Enter "Warehouses.B10", "=SUM(B5:B9)"',
        'FillRight "Warehouses.B10:Z10"',
    ],
    "insert rows and subtotals": [
        'InsertRow "Retailers.A4"',
        *typed("Retailers", 4, "North total", "", "", "=SUM(D2:D3)"),
        'InsertRow "Inputs.A9"',
        'InsertRow "Warehouses.A9"',
        'Enter "Warehouses.F9", "=SUM(F5:F8)"',
        'FillRight "Warehouses.F9:Z9"',
        'InsertRow "Plans.A15"',
        'Enter "Plans.B15", "=SUM(B12:B14)"',
        'InsertRow "Summary.A8"',
        'DeleteRow "Ranking.A7"',
    ],
}
# The acts, what the summary must then say, and the retailers on reopening (None is a refusal).
BREAKING = {
    "add a retailer without formulas": (
        typed("Retailers", 7, *NEW.values()),
        "row on Retailers",
        [*RETAILERS, NEW],
    ),
    "add a retailer without a place": (
        typed("Retailers", 7, "New", "", "", 70, 5),
        "row on Retailers",
        None,
    ),
    "write words for a demand": (['Enter "Retailers.D3", "n/a"'], "row on Retailers", None),
    "total the places too, inside the table": (
        [*SUMS, FILLED, *typed("Retailers", 7, "Total")],
        "counted as a retailer",
        RETAILERS,
    ),
    "clear a formula": (['Enter "Retailers.R3", ""'], "row on Retailers", RETAILERS),
    "delete a warehouse": (['DeleteRow "Warehouses.A8"'], "Warehouses", None),
    "sort inputs": (['SortDown "Inputs.A5:F42", 0'], "Inputs", RETAILERS),
    "delete an input": (['DeleteRow "road_factor"'], "Inputs", None),
    "repeat an input": (
        ['CopyTo "Inputs.A10:F10", "Inputs.A60"', 'Enter "Inputs.B60", "250"'],
        "Inputs",
        None,
    ),
    "sort the plans": (['SortDown "Plans.A5:F20", 0'], "Plans", RETAILERS),
    "delete a row of the plans": (['DeleteRow "Plans.A14"'], "Plans", RETAILERS),
    "delete a summary row": (['DeleteRow "Summary.A8"'], "Summary", RETAILERS),
}
CHANGING = {
    "add a retailer": [FILLED, *typed("Retailers", 7, *NEW.values())],
    "delete a retailer": ['DeleteRow "Retailers.A2"'],
    "delete a site": ['DeleteRow "Sites.A3"'],
    "raise the inbound fee": ['Enter "inbound_fixed", "90000"'],
}
PINNED = SCENARIO.with_values({"sites.0.pinned": True})
ON_A_PINNED_SITE = {"keep a pin": [], "clear a pin": ['Enter "Sites.F2", ""']}
ACTS = (
    HARMLESS | CHANGING | ON_A_PINNED_SITE | {name: acts for name, (acts, _, _) in BREAKING.items()}
)
# These need the Ranking sheet or the chart. The others are quicker without.
ON_THE_WHOLE_REPORT = ("sort", "insert rows and subtotals", "raise the inbound fee")


@pytest.fixture(scope="module")
def result():
    return engine.solve(SCENARIO)


@pytest.fixture(scope="module")
def edited(result, tmp_path_factory):
    """The path of the report after each of the acts."""
    folder = tmp_path_factory.mktemp("edits")
    whole, small, pinned = (folder / f"{name}.xlsx" for name in ("whole", "small", "pinned"))
    with pytest.MonkeyPatch.context() as patch:
        blank_map(patch)
        write_report(result, whole)
        live_sheets_only(patch)
        write_report(result, small)
        write_report(engine.solve(PINNED), pinned)
    paths = {name: folder / f"{number}.xlsx" for number, name in enumerate(ACTS)}
    sources = dict.fromkeys(ON_THE_WHOLE_REPORT, whole) | dict.fromkeys(ON_A_PINNED_SITE, pinned)
    jobs = [(sources.get(name, small), ACTS[name], path) for name, path in paths.items()]
    edit_in_libreoffice(folder, jobs)
    return paths


def figures(path, label):
    return next([cell for cell in row[1:] if cell] for row in plans(path) if row[0] == label)


@pytest.mark.slow
@pytest.mark.parametrize("act", HARMLESS)
def test_an_act_that_changes_no_input_changes_no_figure(edited, result, act):
    profits = [plan.profit for plan in shown_plans(result).values()]
    assert figures(edited[act], "Expected profit") == pytest.approx(profits, abs=0.005)
    assert red_line(edited[act]) == ""
    reopened = engine.load(edited[act])
    assert reopened.with_plan(None) == SCENARIO
    assert reopened.plan.design.assignment == result.plans["network"].design.assignment
    assert reopened.plan.status == result.plans["network"].status


@pytest.mark.slow
@pytest.mark.parametrize("act", BREAKING)
def test_an_act_that_spoils_the_figures_is_announced_and_not_misread(edited, act):
    _, words, retailers = BREAKING[act]
    assert red_line(edited[act]).startswith("Do not use these figures")
    assert words in red_line(edited[act])
    if retailers is None:
        with pytest.raises(engine.InputError):
            engine.load(edited[act])
    else:
        reopened = engine.load(edited[act]).with_plan(None)
        assert reopened == SCENARIO.with_values({"retailers": retailers})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("act", "retailers"),
    [("add a retailer", [*RETAILERS, NEW]), ("delete a retailer", RETAILERS[1:])],
)
def test_a_retailer_added_or_deleted_is_priced(edited, act, retailers):
    changed = SCENARIO.with_values({"retailers": retailers})
    direct = engine.solve(changed).plans["direct"]
    assert figures(edited[act], "Expected profit")[0] == pytest.approx(direct.profit, abs=0.005)
    assert figures(edited[act], "Sales") == [200 * sum(row["mean"] for row in retailers)] * 5
    assert red_line(edited[act]).startswith("Inputs have changed")
    assert engine.load(edited[act]).with_plan(None) == changed


@pytest.mark.slow
def test_a_change_of_sites_is_said_not_to_be_priced(edited):
    assert "Sites" in red_line(edited["delete a site"])


@pytest.mark.slow
def test_the_chart_follows_an_edit_in_scale_and_colour(edited):
    """A fee of 90,000 for each shipment to a warehouse turns the gain into a loss."""
    path = edited["raise the inbound fee"]
    book = openpyxl.load_workbook(path, data_only=True)
    (chart,) = book["Plans"]._charts
    assert chart.y_axis.scaling.min is None and chart.y_axis.scaling.max is None
    gains, losses = ([point.v for point in s.val.numRef.numCache.pt] for s in chart.series)
    assert float(gains[0]) > 0 and float(losses[0]) == 0
    assert float(gains[3]) == 0 and float(losses[3]) == pytest.approx(figures(path, "In all")[0])
    assert float(losses[1]) < -80_000 and not any(series.dPt for series in chart.series)


@pytest.mark.slow
def test_a_pin_has_a_column_only_when_there_is_one_and_reopens(edited):
    def headings(act):
        return next(openpyxl.load_workbook(edited[act])["Sites"].values)

    assert "Pinned" not in headings("sort") and "Pinned" in headings("keep a pin")
    assert red_line(edited["keep a pin"]) == ""
    assert [site.pinned for site in engine.load(edited["keep a pin"]).sites] == [True, False]


@pytest.mark.slow
def test_a_change_of_pins_is_said_not_to_be_priced(edited):
    assert "Sites" in red_line(edited["clear a pin"])
    assert not any(site.pinned for site in engine.load(edited["clear a pin"]).sites)


@pytest.mark.slow
def test_fixed_costs_names_one_figure(edited):
    assert [row[0] for row in plans(edited["sort"])].count("Fixed costs") == 1
