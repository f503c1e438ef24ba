"""We write the lowest format that holds a scenario, so that the first release can open it."""

import json

import openpyxl
import pytest

import engine
from engine.scenario.schema import OwnSite, formats
from engine.workbook.report import write_report
from tests.support import DATA, labelled

# Written by the first release, which refuses any key that it does not know.
RELEASED = json.loads((DATA / "format-1.depotwise").read_text("utf-8"))


def keys(value, path=""):
    if isinstance(value, list):
        return {key for entry in value for key in keys(entry, f"{path}[]")}
    if isinstance(value, dict):
        return {key for name, part in value.items() for key in keys(part, f"{path}.{name}")}
    return {path}


def saved(scenario, folder):
    engine.save(scenario, folder / "a.depotwise")
    return json.loads((folder / "a.depotwise").read_text("utf-8"))


def report_keys(path):
    """The key beside each input, with its Excel name, and the headings of the sites."""
    book = openpyxl.load_workbook(path)
    names = {name.attr_text: text for text, name in book.defined_names.items()}
    inputs = [
        (cell.value, names.get(f"Inputs!$B${cell.row}"))
        for row in book["Inputs"].iter_rows(min_row=4, max_row=4)
        for header in row
        if header.value == "Key"
        for cell in book["Inputs"][header.column_letter][4:]
        if cell.value
    ]
    return inputs, [cell.value for cell in book["Sites"][1]]


def test_a_format_1_file_has_exactly_the_released_keys(tmp_path):
    scenario = engine.load(DATA / "format-1.depotwise").with_values(
        {"format": 2, "demand.distribution": "normal", "sites.0.pinned": False, "samples": []}
    )
    contents = saved(scenario, tmp_path)
    assert contents["format"] == 1 and keys(contents) == keys(RELEASED)


def test_a_format_1_report_has_exactly_the_released_keys_and_names(tmp_path):
    scenario = engine.load(DATA / "format-1.depotwise")
    write_report(engine.solve(scenario), tmp_path / "a.xlsx")
    inputs, sites = report_keys(tmp_path / "a.xlsx")
    assert ("economics.price", "price") in inputs and "Exists already" in sites
    # The first release ignores the No. by which a network refers to a site.
    assert sites.pop() == "No."
    assert (inputs, sites) == report_keys(DATA / "format-1.xlsx")


@pytest.mark.parametrize(
    ("key", "value", "added"),
    [("sites.0.pinned", True, ".sites[].pinned"), ("samples", ["service.level"], ".samples[]")],
)
def test_a_later_key_in_use_raises_the_format(tmp_path, key, value, added):
    scenario = engine.Scenario.from_dict(RELEASED).with_values({key: value})
    contents = saved(scenario, tmp_path)
    assert contents["format"] == 2 and keys(contents) == keys(RELEASED) | {added}
    assert engine.load(tmp_path / "a.depotwise") == scenario


def test_only_older_files_are_migrated(monkeypatch):
    monkeypatch.setitem(formats.MIGRATIONS, 1, lambda contents: contents | {"name": "Migrated"})
    assert engine.Scenario.from_dict(RELEASED).name == "Migrated"
    assert engine.Scenario.from_dict(RELEASED | {"format": 2}).name == RELEASED["name"]


def test_a_town_does_not_hide_a_key_of_a_later_format(monkeypatch):
    pinned = OwnSite.model_fields["pinned"]
    monkeypatch.setattr(pinned, "metadata", [formats.Since(3)])
    with_towns = labelled().with_values({"sites": [{"x": 0, "y": 0}]})
    assert with_towns.format == 2
    assert with_towns.with_values({"sites.0.pinned": True}).format == 3
