"""A report keeps the sales history through sorting and editing, and reopens whole."""

import numpy as np
import openpyxl
import pytest

import engine
from engine.analysis.seasons import handed_back, with_season
from engine.workbook.report import write_report
from engine.workbook.sheets import history as history_sheet
from tests.product_oracle import STUDY_CASES
from tests.spreadsheet import edit_in_libreoffice, live_sheets_only, summary

LABELS = ["=1+1", "a", "A", "", " b ", "Retailer"]
DAYS = [f"2024-01-0{day}" for day in range(1, 7)]


def with_past(case, periods):
    """All the retailers share a name. The last has no history, and the first was typed over."""
    data = STUDY_CASES[case]["scenario"]
    retailers = [retailer | {"name": "Shop"} for retailer in data["retailers"]]
    for row, retailer in enumerate(retailers[:-1]):
        past = {"mean": 1, "sd": 1, "units": f"{row + 10} - 7.25 -1 {3 * row + 20} 31"}
        retailer["past"] = [past, past if row % 2 else None] if "products" in data else past
    history = {
        "periods": periods,
        "lead": 3,
        "correlations": [0.2] * len(data.get("products", [1])),
    }
    scenario = engine.Scenario.from_dict(data | {"retailers": retailers, "history": history})
    return with_season(handed_back(scenario), season=2).with_values(
        {"retailers.0.mean.0" if "products" in data else "retailers.0.mean": 77}
    )


SCENARIOS = {"one": with_past("gamma", LABELS), "two": with_past("gamma_products", DAYS)}
EDITS = {
    "one sorted": (
        "one",
        [
            'SortDown "Retailers.A2:BZ8", 1',
            'SortDown "History.A5:Z10", 1',
            'Enter "History.A11", "Total"',
            'Enter "History.B11", "=SUM(B5:B10)"',
            'FillRight "History.B11:J11"',
        ],
    ),
    "two sorted": ("two", ['SortDown "Retailers.A2:BZ8", 1', 'SortDown "History.A5:Z13", 4']),
    "typed": ("one", ['Enter "Retailers.D3", "55"']),
    "copied": ("one", ['CopyTo "Retailers.A2:BZ2", "Retailers.A9"', 'Enter "Retailers.A9", "New"']),
    "product deleted": ("two", ['DeleteRow "Products.A5"']),
    "words": ("one", ['Enter "History.F6", "shut"']),
    "repeated": ("one", ['CopyTo "History.A5:Z5", "History.A11"']),
    "heading lost": ("two", ['Enter "History.H4", "x"']),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    with pytest.MonkeyPatch.context() as patch:
        live_sheets_only(patch)
        for name, scenario in SCENARIOS.items():
            write_report(engine.solve(scenario), folder / f"{name}.xlsx")
    return folder


@pytest.fixture(scope="module")
def edited(folder):
    jobs = [(folder / f"{a}.xlsx", acts, folder / f"{b}.xlsx") for b, (a, acts) in EDITS.items()]
    edit_in_libreoffice(folder, jobs)
    return lambda edit: engine.load(folder / f"{edit}.xlsx")


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_report_reopens_with_its_history(folder, name):
    assert engine.load(folder / f"{name}.xlsx") == SCENARIOS[name]


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_sorting_leaves_each_retailer_its_own_history(edited, name):
    before, after = SCENARIOS[name].retailers, edited(f"{name} sorted").retailers
    rows = [after["x"].tolist().index(x) for x in before["x"]]
    np.testing.assert_array_equal(after.sales.units[..., rows], before.sales.units)
    for key in ("mean", "sd"):
        assert (after.typed_over[key][:, rows] == before.typed_over[key]).all()


@pytest.mark.slow
def test_a_figure_typed_over_in_excel_outlasts_a_change_of_season(edited):
    means = with_season(edited("typed"), season=1).retailers["mean"]
    assert means[:3] == pytest.approx([77, 55, (12 + 7.25 - 1 + 26 + 31) / 5])


@pytest.mark.slow
def test_a_copied_retailer_has_no_history_and_a_deleted_product_takes_its_own(edited):
    assert edited("copied").retailers.sales.recorded[0].tolist() == [True] * 6 + [False] * 2
    units = edited("product deleted").retailers.sales.units
    np.testing.assert_array_equal(units, SCENARIOS["two"].retailers.sales.units[1:])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "place"),
    [("words", "History!F6"), ("repeated", "History!B11"), ("heading lost", "2024-01-02")],
)
def test_a_spoiled_history_is_refused_with_its_place(edited, edit, place):
    with pytest.raises(engine.InputError, match=place):
        edited(edit)


def test_a_history_beyond_the_limit_is_left_out_and_the_summary_says_so(tmp_path, monkeypatch):
    live_sheets_only(monkeypatch)
    monkeypatch.setattr(history_sheet, "MAX_HISTORY_FIGURES", 35)
    write_report(engine.solve(SCENARIOS["one"]), path := tmp_path / "a.xlsx")
    assert "History" not in openpyxl.load_workbook(path).sheetnames
    assert "left out: it has 36 figures" in str(summary(path))
    reopened = engine.load(path)
    assert reopened.history is None
    assert (reopened.retailers.means == SCENARIOS["one"].retailers.means).all()
