"""The smallest forms of faults met in real files, each through the command line.

The expected figures are worked by hand from the files in tests/data/imports.
"""

import json
from pathlib import Path

import pytest

from tests.support import outside

FILES = Path(__file__).parents[1] / "data" / "imports"
LEEDS, BRISTOL, NORWICH = (53.8, -1.55), (51.45, -2.59), (52.63, 1.3)


@pytest.fixture
def run(cli):
    def run(line):
        words = [FILES / word if (FILES / word).is_file() else word for word in line.split()]
        return cli("import", *words)

    return run


def retailers_of(outcome):
    code, out, message = outcome
    assert code == 0, message
    return json.loads(out)["retailers"]


@pytest.mark.parametrize(
    ("line", "means", "told"),
    [
        ("orders_plain.csv --period week", [13.5, 25], "order lines"),
        ("orders_plain.csv", [13.5, 25], "week"),
        ("orders_row_id_loss.csv --period week", [12, 24], ""),
        ("orders_row_id_loss.csv --history orders_row_id_loss.csv", [12, 24], ""),
        ("hist_chain.csv", [11, 22], ""),
        ("hist_chain.csv --history hist_chain.csv", [11, 22], ""),
        ("list.csv --history hist_order_gaps.csv", [5, 10], ""),
        ("list.csv --history hist_cancel.csv", [11, 22], "cancelled"),
        ("list_ids.csv --history hist_row_counter.csv", [110, 220], ""),
        ("list.csv --history hist_sparse_days.csv --season 7", [20, 42], ""),
        ("list.csv --history hist_missing_months.csv", [10, 20], "2024-03 and 2024-05"),
        ("list.csv --history hist_missing_months.csv --gaps-are-zero", [40 / 6, 80 / 6], ""),
        ("list.csv --history hist_times.csv", [11, 22], ""),
        ("list.csv --history hist_two_dates.csv", [12, 24], "Order Date"),
        ("list.csv --history hist_forecast.csv", [110, 220], ""),
        ("quantityordered.csv --cv 0.2", [30, 40], ""),
        ("unit_weight.csv --cv 0.2", [1000, 2000], ""),
        ("subtotal.csv --cv 0.2", [10, 20, 5], "Leeds Total"),
        ("same_unknown.csv --cv 0.2 --skip-bad-rows", [7], "Skipped 10"),
    ],
)
def test_the_demand_is_right(run, line, means, told):
    outcome = run(line)
    assert [store["mean"] for store in retailers_of(outcome)] == pytest.approx(means)
    assert told in outcome[2]


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("from_to.csv", [(53.55, 10), (51.34, 12.37), (48.37, 10.9)]),
        ("bill_ship.csv", [LEEDS, BRISTOL, NORWICH]),
        ("origin_dest_zip.csv", [(32.79, -96.8), (33.75, -84.39), (39.75, -105)]),
        ("region_state.csv", [(45.5, -122.7), (43.66, -70.26), (33.5, -86.8), (39.74, -105)]),
        ("region_state_silent.csv", [(36.87, -94.88)]),
        ("uk_postcodes.csv", [LEEDS, BRISTOL]),
    ],
)
def test_the_last_stores_are_where_the_goods_go(run, name, points):
    stores = retailers_of(run(f"{name} --cv 0.2"))[-len(points) :]
    for store, point in zip(stores, points, strict=True):
        assert (store["lat"], store["lon"]) == pytest.approx(point, abs=0.15)


def test_a_postcode_overrules_a_distant_namesake(run):
    alder = retailers_of(run("postcode_contradicts.csv --cv 0.2"))[0]
    assert (alder["lat"], alder["lon"]) == pytest.approx((26.4, 84.1), abs=0.3)


@pytest.mark.parametrize(
    ("name", "count", "total"), [("sap_list.txt", 3, 1545), ("dim0.xlsx", 3, 60)]
)
def test_awkward_files_give_all_their_stores(run, name, count, total):
    stores = retailers_of(run(f"{name} --cv 0.2"))
    assert (len(stores), sum(store["mean"] for store in stores)) == (count, total)


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("open_quote.csv", "line 2"),
        ("mhtml.xls", "web page"),
        ("same_unknown.csv", "Aarhus"),
        ("twins.csv", "near Los Angeles"),
    ],
)
def test_what_cannot_be_read_is_told_once(run, name, told):
    code, _, message = run(f"{name} --cv 0.2")
    assert code == 2
    assert sum(told in line for line in message.splitlines()) == 1, message


def test_a_hidden_row_is_named_and_can_be_left_out(run):
    taken, skipped = (
        run(f"hidden_rows.xlsx --cv 0.2 {flag}") for flag in ("", "--skip-hidden-rows")
    )
    assert "--skip-hidden-rows" in taken[2]
    assert len(retailers_of(skipped)) == len(retailers_of(taken)) - 1


def test_an_id_names_a_store_before_its_town_does(run):
    stores = retailers_of(run("storeid.csv --cv 0.2"))
    assert [(store["name"], store["town"]) for store in stores] == [
        ("101", "Toronto"),
        ("102", "Toronto"),
    ]


def test_an_update_starts_from_the_saved_scenario(run, cli, tmp_path):
    saved = tmp_path / "old.depotwise"
    words = ("--mean", 1, "--cv", 0, "--set", "economics.price=321", "-o", saved)
    assert cli("import", FILES / "list.csv", *words)[0] == 0
    _, out, message = cli("import", FILES / "hist_cancel.csv", "--update", saved)
    scenario = json.loads(out)
    assert [(store["lat"], store["mean"]) for store in scenario["retailers"]] == [
        (53.8, 11),
        (51.45, 22),
    ]
    assert scenario["economics"]["price"] == 321
    assert "Matched 2" in message


def test_real_order_lines_account_for_every_unit(cli):
    path = outside("superstore_orders.csv")
    _, out, message = cli("import", path, "--period", "month", "--column", "product=Category")
    scenario = json.loads(out)
    assert (len(scenario["products"]), len(scenario["retailers"])) == (3, 631)
    assert 48 * sum(sum(store["mean"]) for store in scenario["retailers"]) == pytest.approx(37_873)
    assert "37,873 units" in message and "9,994 rows as order lines. All are used" in message
