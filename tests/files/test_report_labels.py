"""A retailer's id, town and region in the report and the comparison."""

import pytest

import engine
from engine.analysis.compare import compare
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.scenario.edits.products import with_new_products
from engine.workbook.report import write_report
from tests.support import labelled


@pytest.mark.parametrize("several", [False, True])
def test_labels_stay_text_in_a_report_that_reopens_whole(tmp_path, several):
    scenario = with_new_products(labelled()) if several else labelled()
    write_report(engine.solve(scenario), tmp_path / "report.xlsx")
    rows = Source.open(tmp_path / "report.xlsx").sheet("Retailers", Choices()).rows
    cells = dict(zip(rows[-4], rows[-3], strict=True))
    assert (cells["Id"], cells["Town"], cells["Region"]) == ("007", "Leeds", "Yorkshire")
    assert engine.load(tmp_path / "report.xlsx") == scenario


def test_a_renamed_retailer_of_another_file_is_known_by_its_id():
    renamed = labelled().with_values({"retailers.0.name": "Ash"})
    comparison = compare(engine.solve(labelled()), engine.solve(renamed))
    assert (comparison.added, comparison.removed, comparison.changed) == ([], [], ["Ash"])
