"""What the report says of sample inputs, and of plans that break a rule."""

import openpyxl
import pytest

import engine
from engine.presentation.numbers import Numbers
from engine.workbook.evidence import with_evidence
from engine.workbook.report import write_report
from engine.workbook.sheets import summary as summary_sheet
from tests.engine.three_sites import three_sites
from tests.spreadsheet import blank_map
from tests.support import case

SAMPLES = ["service.level", "economics.price", "freight.direct.rate"]
QUICK_NETWORK = {"network__warehouses": 2, "search__time_limit": 0.05}


@pytest.fixture
def export(tmp_path, monkeypatch):
    blank_map(monkeypatch)

    def export(scenario):
        write_report(engine.solve(scenario), tmp_path / "a.xlsx")
        return openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)

    return export


def rows(sheet):
    return {row[0].value: row[1:] for row in sheet.iter_rows()}


def shaded(book):
    plans = rows(book["Plans"])
    columns = zip(plans["The plans side by side"], plans["Expected profit"], strict=True)
    return [name.value for name, profit in columns if profit.fill.fill_type]


def test_samples_are_marked_named_beside_the_answer_and_reopened(export, tmp_path):
    scenario = case("every_option", samples=SAMPLES)
    book = export(scenario)
    marked = [row[0] for row in book["Inputs"].values if "Our sample" in row]
    assert marked == ["Selling price", "Direct rate", "Service level"]
    lines = [str(cell.value) for cell in book["Summary"]["A"]]
    (said,) = (row for row, line in enumerate(lines) if "3 inputs are still our samples" in line)
    assert said < lines.index("In figures")
    assert engine.load(tmp_path / "a.xlsx") == scenario


def test_a_sample_edited_in_the_workbook_is_the_planners_own(export, tmp_path):
    book = export(case("every_option", samples=SAMPLES))
    rows(book["Inputs"])["Selling price"][0].value = 201
    book.save(tmp_path / "a.xlsx")
    assert engine.load(tmp_path / "a.xlsx").samples == ("service.level", "freight.direct.rate")


def test_a_report_without_samples_keeps_the_first_format(export):
    assert rows(export(case("every_option"))["Inputs"])["Report format"][0].value == 1


def test_a_plan_that_breaks_a_rule_says_which_and_is_not_shaded(export):
    book = export(case("every_option", network__allow_direct=False, **QUICK_NETWORK))
    reasons = [cell.value for cell in rows(book["Plans"])["Breaks a rule"]]
    assert reasons == ["Yes: direct shipping is not allowed", "No", "No", "No"]
    assert len(shaded(book)) == 1 and shaded(book) != ["Ship direct"]


def test_nothing_is_recommended_when_every_plan_breaks_a_rule(export, monkeypatch):
    drawn = []
    monkeypatch.setattr(summary_sheet, "map_figure", lambda scene, *_: drawn.append(scene))
    rules = {"network__allow_direct": False, "network__max_distance": 1}
    book = export(case("every_option", **rules, **QUICK_NETWORK))
    plans = rows(book["Plans"])
    page = rows(book["Summary"])
    assert "No plan keeps your rules." in page and "Why they differ" not in plans
    assert "Approved" not in str(list(page)) and "How sure it is" not in page
    assert all(cell.value.startswith("Yes: ") for cell in plans["Breaks a rule"])
    assert shaded(book) == [] and not book["Plans"]._charts and len(drawn) == 1


def test_the_lines_of_a_chart_differ_in_their_dashes(tmp_path):
    write_report(engine.solve(engine.example("today")), tmp_path / "dashes.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "dashes.xlsx")
    charts = [chart for chart in sheets["Network"]._charts if len(chart.series) > 1]
    assert charts
    for chart in charts:
        dashes = [series.graphicalProperties.line.prstDash for series in chart.series]
        assert len(set(dashes)) == len(dashes)


def test_an_option_found_for_the_report_withholds_the_verdict_on_every_sheet(tmp_path, monkeypatch):
    """Today West and Mid cost 4,000, which no single warehouse beats. West and East cost 2,500."""
    blank_map(monkeypatch)
    result = engine.solve(three_sites({"retailers.0.today": 0, "network.warehouses": 1}))
    write_report(result, tmp_path / "a.xlsx", with_evidence(result, [], Numbers()))
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    for name in ("Summary", "What to do"):
        text = str(list(book[name].values))
        assert "No verdict yet: the option with 2" in text and "Approved" not in text
    assert not any(cell.fill.fill_type for cell in rows(book["Plans"])["Yearly cost"])
    assert engine.load(tmp_path / "a.xlsx").options is None
