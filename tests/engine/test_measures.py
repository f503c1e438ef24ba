"""A new measure of a plan takes one declaration, and reaches every outlet by itself."""

import openpyxl
import pytest

import engine
from engine.analysis.compare import compare
from engine.plans.measures import MEASURES, Measure
from engine.presentation import analyses, answer
from engine.presentation.numbers import Numbers
from engine.workbook.report import write_report
from tests.engine.test_sourcing import two_stores

LABEL = "Longest delivery made"


def test_a_new_measure_reaches_details_json_compare_and_the_report(monkeypatch, tmp_path):
    """Today East delivers to B over 200, and shipping direct is over 100 to each store."""
    longest = Measure(LABEL, "distance", lambda plan: float(plan.distances.max()))
    monkeypatch.setitem(MEASURES, "longest", longest)
    result, cheap = engine.solve(two_stores()), engine.solve(two_stores(freight__direct__rate=0))

    table = answer.plans_table(result, Numbers())
    (row,) = (dict(zip(table.headers, row, strict=True)) for row in table.rows if row[0] == LABEL)
    assert (row["Today"], row["Ship direct"]) == (200, 100)

    assert result.to_dict()["plans"]["today"]["longest"] == 200

    today = engine.solve(two_stores(warehouse__opening_cost=1e4, sites__0__existing=True))
    compared = analyses.comparison_section(compare(today, cheap), "Before", Numbers())
    assert [LABEL, 200, 100, -100] in compared.tables[-1].rows

    write_report(result, tmp_path / "report.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "report.xlsx")["Plans"]
    (cells,) = (row for row in summary.iter_rows(values_only=True) if row[0] == LABEL)
    assert cells[1:3] == pytest.approx((200, 100))
