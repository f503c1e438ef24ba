"""Look-alikes of public sales files, through the command. Each store takes two lines a week."""

import json

import pytest

from tests.importing.layouts import DATACO, PLACED, SCMS, STORES, UNPLACED

WEEKLY = [2 * store[-1] for store in STORES]


@pytest.fixture
def imported(cli, tmp_path):
    """Gives the exit code, and the retailers from the smallest to the largest."""

    def run(text, *flags):
        source, target = tmp_path / "in.csv", tmp_path / "out.json"
        source.write_text(text, encoding="utf-8")
        code = cli("import", source, "-o", target, "--period", "week", *flags)[0]
        rows = [] if code else json.loads(target.read_text(encoding="utf-8"))["retailers"]
        return code, sorted(rows, key=lambda row: row["mean"])

    return run


def check(code, rows):
    assert (code, [row["mean"] for row in rows]) == (0, WEEKLY)
    assert [row["lat"] for row in rows] == pytest.approx([store[4] for store in STORES], abs=0.2)


@pytest.mark.parametrize("name", PLACED)
def test_a_file_with_places_needs_no_column_named(name, imported):
    check(*imported(PLACED[name].text))


@pytest.mark.parametrize("name", UNPLACED)
def test_a_file_of_store_numbers_joins_a_list(name, imported, tmp_path):
    (tmp_path / "sales.csv").write_text(UNPLACED[name].text, encoding="utf-8")
    rows = [f"{number},{store[4]},{store[5]}" for number, store in enumerate(STORES, 1)]
    listed = "\n".join(["Store No,Lat,Lon", *rows])
    check(*imported(listed, "--history", tmp_path / "sales.csv"))


def test_two_towns_take_one_answer(imported):
    assert imported(DATACO.text) == (2, [])
    check(*imported(DATACO.text, "--column", "city=Order City"))


@pytest.mark.parametrize("layout", [SCMS, *UNPLACED.values()], ids=["SCMS", *UNPLACED])
def test_a_file_with_no_delivery_place_is_not_placed_by_something_else(layout, imported):
    assert imported(layout.text) == (2, [])
