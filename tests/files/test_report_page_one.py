"""Page one of the report, figure by figure, and what of the workbook is printed."""

import re
import shutil
import subprocess
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

import engine
from engine.analysis.backtest import Backtest, Record, backtest
from engine.analysis.simulation import simulate
from engine.errors import Cancelled
from engine.monitor import Monitor
from engine.presentation import brief
from engine.presentation.analyses import backtest_section, backtest_warnings, risk_section
from engine.presentation.brief_findings import doubts, how_sure, how_sure_sections
from engine.presentation.numbers import Numbers
from engine.presentation.text import unbroken
from engine.scenario.settings import describe
from engine.solvers import shaping
from engine.solvers.options.search import find_options
from engine.solvers.result import Notice
from engine.solvers.solve import as_kept
from engine.workbook import evidence
from engine.workbook.report import write_report
from engine.workbook.sheets import summary as summary_sheet
from engine.workbook.sheets.assumptions import assumptions
from engine.workbook.sheets.what_to_do import action_sections
from tests.engine.three_sites import three_sites, with_what_if
from tests.files.test_report_reading import MOVING
from tests.spreadsheet import blank_map, recalculated, red_line, sheet_rows, summary

# At 2,500 a site, West alone costs 2,500 + 5 × 100 + 20 × 200 = 7,000, and Mid 7,500 today. West
# and East cost 5,500, and all three 7,500.
LINE = three_sites({"warehouse.opening_cost": 2_500, "network.reach": 50})
UNCERTAIN = {"retailers.1.sd": 20}


def export(scenario, path):
    result = as_kept(engine.solve(scenario))
    with pytest.MonkeyPatch.context() as patch:
        blank_map(patch)
        write_report(result, path, evidence.with_evidence(result, [], Numbers().of(scenario)))
    return path


def figures(path):
    """The rows of today beside the plan, under their labels."""
    return {row[1]: list(row[2:]) for row in summary(path)[: row_of(path, "The options")] if row[1]}


def row_of(path, label):
    return [row[0] for row in summary(path)].index(label)


def words(path):
    return "\n".join(cell for row in summary(path) for cell in row if isinstance(cell, str))


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    scenario = with_what_if(LINE, "More in the West", ("scale.demand.West", 1.2))
    return export(scenario, tmp_path_factory.mktemp("page") / "line.xlsx")


def test_today_stands_beside_the_plan(line):
    assert "Save $2,000 a year against today" in words(line)
    assert "Open West and East. Close Mid. Change the source of 3 of 3" in words(line)
    assert figures(line) == {
        "Yearly cost": pytest.approx([7500, 5500, -2000, -2000 / 7500]),
        "Average delivery": pytest.approx([5000 / 55, 500 / 55, 9.1 - 90.9, -0.9]),
        "Demand within 50 mi": pytest.approx([5 / 55, 50 / 55, 90.9 - 9.1, None]),
    }


def test_the_export_finds_the_options_and_says_why_one_wins(line):
    top = row_of(line, "Option")
    assert [list(row[:5]) for row in summary(line)[top + 1 : top + 5]] == [
        pytest.approx(["1 warehouse", "West", 500, 4500 / 55, 30 / 55]),
        pytest.approx(["2 warehouses ✓", "West; East", 2000, 500 / 55, 50 / 55]),
        pytest.approx(["3 warehouses", "West; East; Mid", 0, 0, 1]),
        ["4 warehouses", "Not possible", None, None, None],
    ]
    sheet = openpyxl.load_workbook(line)["Summary"]
    shaded = [bool(sheet.cell(top + 2 + at, 1).fill.fill_type) for at in range(4)]
    assert shaded == [False, True, False, False]
    assert "costs $1,500 a year less than the runner-up" in words(line)


def test_a_years_saving_has_a_range_and_says_whether_the_choice_holds(line):
    """The plan saves 4,500 of freight, which is taken × 0.9² and × 1.1², for 2,500 more in rent."""
    assert unbroken("+$2,000 a year, and between +$1,145 and +$2,945 if demand and") in words(line)
    assert "as the study has no history" in words(line)
    assert "\nThe choice holds" in words(line)


def test_a_years_range_shows_where_the_saving_can_turn_into_a_loss():
    """Today's site is free, and West and East cost 4,000 in all to save 4,500 of freight."""
    rents = {"sites.1.opening_cost": 0, "warehouse.opening_cost": 2_000, "sites.1.available": False}
    said, _ = how_sure(engine.solve(three_sites(rents, {"network.warehouses": 2})), [], Numbers())
    assert "+$500 a year, and between -$355 and +$1,445 if" in said


def test_with_no_other_plan_the_range_is_that_of_the_cost():
    """West, the best site at this rent, has 4,500 of freight."""
    today = {f"retailers.{row}.today": 0 for row in range(3)}
    scenario = three_sites(today, {"warehouse.opening_cost": 5_000, "freight.direct.rate": 30})
    said, _ = how_sure(engine.solve(scenario), [], Numbers())
    assert "is $9,500 a year, and between $8,645 and $10,445 if" in said


def test_the_brief_comes_first_and_the_data_is_not_printed(line):
    book = openpyxl.load_workbook(line)
    brief = ["Summary", "What to do", "Plans", "Options", "Losing a warehouse", "What-ifs"]
    assert book.sheetnames[:7] == [*brief, "Inputs"]
    for sheet in book:
        area = sheet.print_area.rpartition("!")[2]
        if sheet.title in brief:
            assert area.startswith("$A$1:") and sheet.sheet_properties.pageSetUpPr.fitToPage
        else:
            assert sheet[area.replace("$", "")].value is None


def test_options_that_the_export_found_are_not_saved_but_the_what_ifs_are(line):
    reopened = engine.load(line)
    assert reopened.options is None
    assert [each.name for each in reopened.what_ifs] == ["More in the West"]


def test_saved_options_and_the_new_keys_reopen(tmp_path, monkeypatch):
    scenario = LINE.with_values({"sites.2.available": False, "network.max_changes": 2})
    scenario = evidence.find_options(engine.solve(scenario)).scenario
    monkeypatch.setattr(evidence, "find_options", None)  # which saved options must not need
    path = export(scenario, tmp_path / "a.xlsx")
    assert "1 warehouse" in words(path) and scenario.options is not None
    assert engine.load(path) == scenario


@pytest.mark.slow
def test_a_large_study_is_not_searched_for_options_unasked(tmp_path, monkeypatch):
    monkeypatch.setattr(evidence, "QUICK_RETAILERS", 2)
    path = export(LINE, tmp_path / "a.xlsx")
    assert "Options" not in openpyxl.load_workbook(path).sheetnames
    assert "The plan saves $4,500 on freight, and loses $2,500 on buildings." in words(path)
    assert "were not searched for" in words(path)


@pytest.mark.slow
def test_cancel_stops_the_export_during_the_search_for_options():
    monitor = Monitor(cancelled=lambda: True)
    with pytest.raises(Cancelled):
        evidence.with_evidence(engine.solve(LINE), [], Numbers(), monitor)


@pytest.mark.slow
def test_a_season_shows_its_stock_and_service(tmp_path):
    """Far's order covers 60% of its seasons, direct or from the depot beside it."""
    economics = {"economics.shortage_cost": 45}  # so that the service level decides each order
    path = export(MOVING.with_values(UNCERTAIN | economics), tmp_path / "a.xlsx")
    z, normal = NormalDist().inv_cdf(0.6), NormalDist()
    short = 20 * (normal.pdf(z) - z * 0.4)
    assert figures(path)["Units ordered"][:2] == pytest.approx([230 + 20 * z] * 2)
    assert figures(path)["Fill rate"][:2] == pytest.approx([1 - short / 230] * 2)
    assert figures(path)["Average delivery"][:2] == pytest.approx([20150 / 230, 150 / 230])
    assert "inbound $0.01/unit/mi" in words(path) and "230 units at 2 retailers" in words(path)


@pytest.mark.slow
def test_today_stands_alone_where_the_search_found_nothing_else(tmp_path):
    """With these opening costs West and Mid cost 6,500 + 20 × 100, against 7,500 today."""
    dear = LINE.with_values({"sites.0.opening_cost": 4_000, "sites.2.opening_cost": 9_000})
    path = export(dear, tmp_path / "a.xlsx")
    assert "Keep today's network." in words(path) and "The cost is $7,500 a year" in words(path)
    assert figures(path)["Yearly cost"][:2] == [7500, None]
    assert "costs $1,000 a year less than the runner-up" in words(path)


@pytest.mark.slow
def test_shipping_direct_is_set_beside_the_warehouse_that_it_beats(tmp_path):
    """One store has 10 units a year, 100 miles away. That costs 3,000 direct, or 5,000 a site."""
    store = {"retailers": [{"x": 100, "y": 0, "mean": 10}], "warehouse.opening_cost": 5_000}
    alone = LINE.with_values(store | {"sites": [], "network": {}})
    path = export(alone, tmp_path / "a.xlsx")
    assert figures(path)["Yearly cost"][:3] == pytest.approx([3000, 5000, 2000], abs=0.1)
    assert unbroken("“New warehouse” instead, the saving on direct is -$2,000 a year") in words(
        path
    )


@pytest.mark.slow
def test_both_maps_have_one_size_and_one_view(tmp_path, monkeypatch):
    drawn = []
    blank_map(monkeypatch)
    monkeypatch.setattr(summary_sheet, "map_figure", lambda *arguments: drawn.append(arguments))
    result = engine.solve(LINE)
    write_report(result, tmp_path / "a.xlsx")
    (today, *first), (plan, *second) = drawn
    assert first == second and (today.plan, plan.plan) == (result.plans["today"], result.best)
    assert [sorted(each.landmarks.values()) for each in (today, plan)] == [
        ["East", "Mid", "West"]
    ] * 2


@pytest.mark.slow
def test_samples_and_weighty_warnings_are_on_page_one_and_lesser_ones_on_plans(tmp_path):
    result = engine.solve(LINE)
    notices = [Notice(key, f"About {key}.") for key in ("samples", "a new kind", "search.method")]
    write_report(replace(result, find_notices=lambda _: notices), path := tmp_path / "a.xlsx")
    for text, places in {"samples": (1, 0), "a new kind": (1, 0), "search": (0, 1)}.items():
        sheets = (str(sheet_rows(path, name)) for name in ("Summary", "Plans"))
        assert tuple(sheet.count(f"About {text}") for sheet in sheets) == places


def test_the_range_is_that_of_the_gain():
    """The depot stands 10 miles short of Far, and orders what Far would order itself."""
    fees = {"sites.0.x": 90, "economics.shortage_cost": 45}
    result = engine.solve(MOVING.with_values(UNCERTAIN | fees))
    sections = [risk_section(simulate(result, 20_000), Numbers())]
    expected, untested = how_sure(result, sections, Numbers())
    # The order saves 10 − 0.9 a unit, and each unit sold then costs 1 to deliver.
    gain = 9.1 * (200 + 20 * NormalDist().inv_cdf(0.6)) - 200
    said = [int(each.replace(",", "")) for each in re.findall(r"\+\$([\d,]*\d)", expected)]
    assert said == pytest.approx([gain, gain - 1.645 * 20, gain + 1.645 * 20], abs=1.5)
    assert untested == "It was not tried on past sales, as the study has no history."
    (for_the_console,) = how_sure_sections(result, sections, Numbers())
    assert for_the_console.sentences == [expected, untested]
    assert how_sure_sections(result, [], Numbers()) == []


def past(units, **history):
    """Back-test a plan whose depot saves 9 on each unit ordered, which is the past's average."""
    data = MOVING.to_dict()
    periods = [str(period) for period in range(len(units))]
    data["history"] = {"periods": periods, "correlations": [0], **history}
    data["service"]["level"], data["economics"]["shortage_cost"] = 0.5, 45
    for retailer, sold in zip(data["retailers"], ([30] * len(units), units), strict=True):
        retailer["past"] = {"mean": retailer["mean"], "sd": 0, "units": " ".join(map(str, sold))}
    return backtest(engine.solve(engine.Scenario.from_dict(data)))


def on_past_sales(tested):
    return how_sure(tested.result, [backtest_section(tested, Numbers())], Numbers())[1]


def with_profits(monkeypatch, tested, today, plan):
    """Give the two plans these real profits, where 1,000 and 1,500 were promised."""

    def record(self, kind, measure, original=Backtest.record):
        if measure != "profit":
            return original(self, kind, measure)
        promised, real = (1000, today) if kind is tested.result.baseline else (1500, plan)
        return Record(*(np.resize(each, len(self.seasons)) for each in (promised, real)))

    monkeypatch.setattr(Backtest, "record", record)
    return tested


def test_past_sales_give_the_same_measure_and_count_the_seasons_won():
    tested = past([200] * 16)
    assert on_past_sales(tested) == (
        "On past sales the network beat today in 13 of 13 seasons, and the gain averaged +$1,800."
    )
    assert backtest_warnings(tested, Numbers()) == []


def test_a_past_loss_is_squared_with_the_gain_once_on_the_page_and_beside_the_answer():
    tested = past(units := [2000] * 3 + [200] * 13)
    gains = [9 * np.mean(units[:known]) for known in range(3, 16)]
    assert on_past_sales(tested).endswith(
        f"the gain averaged +${np.mean(gains):,.0f}, or +${np.mean(gains[5:]):,.0f} "
        "without the first 5, whose orders rested on little history."
    )
    warning = (
        "On past sales both plans did worse than promised and made a loss, mainly in the early "
        "seasons. On average the network still came out ahead of today."
    )
    section = backtest_section(tested, Numbers())
    assert doubts([section]) == [warning] and "where the model promised $" in section.warnings[-1]
    assert backtest_warnings(tested, Numbers()) == [warning]


@pytest.mark.parametrize(
    ("today", "plan", "said"),
    [
        (100, 300, "the network still came out ahead of today, but by less than promised."),
        (-300, 300, "On average the network still came out ahead of today."),
        (-100, -300, "On past sales both plans did worse than promised and made a loss."),
        (100, -300, "both plans did worse than promised, and the network made a loss."),
        (1000, 300, "On past sales the network did worse than promised."),
    ],
)
def test_a_plan_is_said_to_be_ahead_only_where_it_was(monkeypatch, today, plan, said):
    tested = with_profits(monkeypatch, past([200] * 8), today, plan)
    assert on_past_sales(tested).endswith(f"{'+' if plan > today else '-'}${abs(plan - today)}.")
    assert doubts([backtest_section(tested, Numbers())])[0].endswith(said)


@pytest.mark.parametrize("poor", ["01", "04"])
def test_seasons_at_the_planned_time_of_year_are_named_if_they_disagree(monkeypatch, poor):
    """The season starts in January, and the plan trails today in one quarter of each year."""
    days = [f"{year}-{month:02}-01" for year in range(2020, 2025) for month in (1, 4, 7, 10)]
    tested = past([200] * 20, periods=days, period="quarter", forecast=True)
    is_poor = np.array([season.label[5:7] == poor for season in tested.seasons])
    tested = with_profits(monkeypatch, tested, 1000, np.where(is_poor, 900, 1700))
    assert f"in {(~is_poor).sum()} of {len(is_poor)} seasons, " in on_past_sales(tested)
    warning = (
        f"In the {is_poor.sum()} past seasons at this time of year, the network trailed today "
        "by $100 on average."
    )
    for said in (
        doubts([backtest_section(tested, Numbers())]),
        backtest_warnings(tested, Numbers()),
    ):
        assert (warning in said) == (poor == "01")


@pytest.mark.slow
def test_page_one_follows_an_edit(tmp_path):
    """With 60 units at A, today costs 2,500 + 6,000 + 2,000. The plan's cost stays."""
    acts = ['Enter "Retailers.E2", "60"', f'Enter "{describe("network.reach").excel_name}", "100"']
    recalculated(tmp_path, {"line": LINE}, [("line", acts, "edited")])
    assert red_line(path := tmp_path / "out" / "edited.xlsx").startswith("Inputs have changed")
    assert figures(path) == {
        "Yearly cost": pytest.approx([10_500, 5500, -5000, -5000 / 10_500]),
        "Average delivery": pytest.approx([8000 / 85, 500 / 85, 5.9 - 94.1, -7500 / 8000]),
        "Demand within 100 mi": pytest.approx([1, 1, 0, None]),
    }


@pytest.mark.slow
def test_three_thousand_stores_print_as_a_few_pages_that_say_where_they_are_cut(tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("Printing needs LibreOffice and pdftotext")
    data = MOVING.to_dict() | {"network": {}}
    data["retailers"] = [
        {"name": f"Store {n}", "x": n % 60, "y": n // 60, "mean": 50, "sd": 9} for n in range(3000)
    ]
    export(engine.Scenario.from_dict(data), tmp_path / "a.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "a.xlsx"],
        ["pdftotext", "-enc", "UTF-8", "-layout", "a.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=170)
    pages = (tmp_path / "a.txt").read_text(encoding="utf-8").split("\f")[:-1]
    sheets = [re.search(r"Depotwise\s+(.+?)\s+Page \d+ of", page)[1] for page in pages]
    assert sheets == ["Summary", "What to do", "Plans", "Risk"]
    assert "Approved by" in pages[0] and "are not printed" in pages[0]
    assert re.search(r"the first \d\d of the sheet's 3,0\d\d rows", pages[1])


def test_the_moved_retailers_are_listed_by_what_each_saves(line):
    """A and C each stop paying for 100 miles on their units, and B starts to."""
    rows = [row for row in sheet_rows(line, "What to do") if "Moves" in row]
    assert [(row[0], row[6]) for row in rows] == [("A", 3000), ("C", 2000), ("B", -500)]


@pytest.mark.slow
def test_a_kept_network_that_breaks_a_rule_is_not_offered_for_signing(tmp_path):
    kept = engine.solve(LINE).kept_scenario
    page = words(export(kept.with_values({"network.max_distance": 60}), tmp_path / "a.xlsx"))
    assert "The network now breaks a rule" in page and "Approved" not in page


@pytest.mark.slow
def test_why_no_network_is_possible_is_said_once(tmp_path):
    rules = {"network.max_distance": 1, "network.allow_direct": False, "retailers.0.x": 150}
    scenario = LINE.with_values(rules)
    page = words(export(scenario, tmp_path / "a.xlsx"))
    assert page.count(engine.solve(scenario).network.obstacle) == 1


@pytest.mark.slow
def test_page_one_explains_only_the_options_that_it_lists(tmp_path):
    path = export(LINE.with_values({"retailers.0.locked": 0}), tmp_path / "a.xlsx")
    assert "Every option must use West" in words(path) and "with 4 warehouses" in words(path)
    assert str(sheet_rows(path, "Options")).count("is not possible") == 2
    assert words(path).count("is not possible") == 1


@pytest.mark.slow
def test_the_options_title_names_the_limit_that_binds_them(tmp_path):
    path = export(LINE.with_values({"network.max_changes": 1}), tmp_path / "a.xlsx")
    assert "The options, with at most 1 change" in words(path)


def test_a_hand_made_network_is_set_against_the_options_bounds():
    """All three sites cost 3,000, and West and East 2,500."""
    found = find_options(engine.solve(three_sites()))
    by_hand = shaping.with_kept_design(found.kept_scenario, found.options.by_count[2].plan.design)
    assert "could cost up to $500 less" in " ".join(brief.why(engine.solve(by_hand), Numbers()))


@pytest.mark.slow
def test_today_is_not_offered_for_signing_beside_a_better_option(tmp_path):
    scenario = three_sites({"retailers.0.today": 0, "network.warehouses": None})
    page = words(export(find_options(engine.solve(scenario)).kept_scenario, tmp_path / "a.xlsx"))
    assert "would save $1,500 a year" in page and "Approved" not in page and "✓" not in page


def test_many_movers_get_a_page_of_their_own():
    """Each store saves 9 on a unit, so the largest comes first."""
    stores = [{"x": 100, "y": 0, "mean": 10 + n, "sd": 0, "today": "direct"} for n in range(40)]
    result = engine.solve(MOVING.with_values({"retailers": stores}))
    actions, sources = action_sections(result, Numbers())
    assert "on the next sheet" in actions.sentences[-1]
    assert [row[-1] for row in sources.tables[0].rows[:2]] == pytest.approx([9 * 49, 9 * 48])


@pytest.mark.parametrize("sd", [0, 20])
def test_pooling_is_said_to_be_overstated_only_where_the_plan_gains_by_it(sd):
    stores = [{"x": 100, "y": 0, "mean": 200, "sd": sd, "today": "direct"}] * 2
    result = engine.solve(MOVING.with_values({"retailers": stores}))
    shelves = assumptions(result, Numbers())[-1]
    assert "hold no stock" in shelves and ("overstates" in shelves) == (sd > 0)
