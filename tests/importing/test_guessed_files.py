"""The smallest forms of files that were guessed at. Each is now read rightly, or asked about.

The expected figures are worked by hand from the files in tests/data/imports.
"""

import datetime
import json

import pytest

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices, TableKind
from engine.importing.sheets.source import Source
from tests.importing.reading import said
from tests.importing.test_misread_files import FILES
from tests.support import outside


def read(names, settled=None, **choices):
    """Read a table, and its history if a second name follows."""
    table, *history = (Source.open(FILES / name) for name in names.split())
    return read_stores(table, settled or Choices(cv=0.2, **choices), *history)


def means(draft):
    assert draft.retailers is not None, said(draft)
    return draft.retailers["mean"].tolist()


def doubts(draft):
    return " ".join(note.text for note in draft.notes if note.doubt)


@pytest.mark.parametrize(
    ("names", "choices", "count", "total"),
    [
        ("years_across.csv", {}, 4, 466),
        ("banded_heading.xlsx", {}, 6, 705),
        ("placeholder_dates.csv", {}, 3, 30),
        ("invoices.csv", {}, 3, 30),
        ("other_party.csv", {"columns": {"city": "Order City"}}, 6, 10),
        ("no_code_page.xls", {"encoding": "cp1251"}, 3, 60),
        (
            "half_converted_dates.xlsx",
            {"swap_dates": True, "kind": TableKind.ORDER_LINES, "period": "week"},
            3,
            70,
        ),
        ("credit_notes.csv", {}, 3, 210 / 9),
        ("mixed_units.csv", {"columns": {"units": "Qty in stock UOM"}}, 3, 1296 / 9),
        ("by_country.csv", {}, 3, 270 / 9),
        ("by_state.csv", {}, 4, 1400),
        ("address.csv", {}, 4, 466),
        ("merged_cells.xlsx", {}, 3, 3 * 102.5),
        (
            "staff_sheet.xlsx",
            {"sheet": "ShopFigures", "columns": {"mean": "Annual Sales"}},
            4,
            1000,
        ),
        (
            "staff_sheet.xlsx",
            {"sheet": "ShopAddresses", "columns": {"mean": "Annual Sales"}},
            4,
            1000,
        ),
    ],
)
def test_the_file_or_one_answer_leaves_nothing_to_guess(names, choices, count, total):
    draft = read(names, **choices)
    assert (len(means(draft)), sum(means(draft))) == (count, pytest.approx(total))
    assert not draft.fallbacks


@pytest.mark.parametrize(
    ("names", "guessed", "cause"),
    [
        ("money_list.csv money_history.csv", "history_units", "No heading says units"),
        ("products_list.csv products_by_store.csv", "history_period", "are not dates"),
        ("staff_sheet.xlsx", "sheet", "and not 'ShopFigures' or 'ShopAddresses'"),
        ("half_converted_dates.xlsx", "swap_dates", "swapped the day and month"),
        ("mixed_units.csv", "units", "unit of measure: 'Case' and 'Each'"),
    ],
)
def test_a_guess_is_a_fallback_that_names_its_cause(names, guessed, cause):
    draft = read(names)
    (fallback,) = (own for own in draft.fallbacks if guessed in own.guessed)
    assert cause in fallback.text and draft.reading.ground(guessed) == "fallback"
    confirmed = read(names, draft.reading.confirming(fallback, draft.choices))
    assert fallback not in confirmed.notes and confirmed.reading.ground(guessed) == "chosen"
    assert means(confirmed) == means(draft)


def test_products_down_the_side_are_no_periods_once_the_planner_says_so():
    draft = read("products_list.csv products_by_store.csv", columns={"product": "A"})
    assert means(draft) == [81, 54, 27] and len(draft.products) == 3 and not draft.fallbacks


def test_numbered_invoices_are_order_lines():
    assert read("invoices.csv").kind is TableKind.ORDER_LINES


def test_the_chosen_town_beats_the_buyers_coordinates():
    assert [question.answer for question in read("other_party.csv").questions] == ["city"]
    points = read("other_party.csv", columns={"city": "Order City"}).points
    assert (points[:, 0] > -10).all()


def test_swapped_dates_are_all_in_march():
    span = read("half_converted_dates.xlsx", swap_dates=True).tally.span
    assert span == (datetime.date(2024, 3, 4), datetime.date(2024, 3, 31))


@pytest.mark.parametrize(
    ("name", "season", "expected"),
    [("month_dot_year.csv", 3, 1200), ("year_week.csv", 13, 5200), ("week_dot_year.csv", 13, 5200)],
)
def test_periods_of_bare_figures_are_forecast_in_order_of_time(name, season, expected):
    found = means(read(name, season=season, forecast=True))
    assert found == pytest.approx([expected] * len(found), rel=0.05)


def test_an_orders_first_line_speaks_for_the_rest():
    draft = read("first_line_only.csv")
    assert list(draft.retailers["name"]) == ["Leeds", "Bristol", "Norwich"]
    assert (draft.tally.used.units, draft.tally.left_out) == (85, {"returned": (2, 5)})


@pytest.mark.parametrize(
    ("name", "told", "rows"),
    [("error_cells.xls", "#DIV/0!", 24), ("zero_coordinates.csv", "0, 0", 2)],
)
def test_cells_that_hide_a_fault_are_named(name, told, rows):
    draft = read(name)
    assert draft.retailers is None and told in said(draft) and len(draft.bad_rows) == rows


def test_doubtful_places_are_kept_and_asked_about():
    abroad, retired = read("one_town_abroad.csv"), read("retired_zip.csv")
    assert len(means(abroad)) == 7 and "Victoria" in doubts(abroad)
    assert (abroad.points[:, 0] < -60).all()
    assert retired.points[0] == pytest.approx((-73.8, 40.7), abs=0.2)
    assert means(read("one_candidate.csv")) == [10] * 5


def test_sites_go_by_their_ids_and_may_share_a_town(cli):
    stores = ("import", FILES / "id_stores.csv", "--cv", 0.2, "--sites")
    scenario = json.loads(
        cli(*stores, FILES / "id_sites.csv", "--lanes", FILES / "id_lanes.csv")[1]
    )
    sites = [(site["capacity"], site["opening_cost"]) for site in scenario["sites"]]
    assert (sites, len(scenario["lanes"])) == ([(500, 9000), (400, 12000)], 6)
    assert len(json.loads(cli(*stores, FILES / "sites_in_one_town.csv")[1])["sites"]) == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "daskin88.csv",
        "de_globus.csv",
        "favorita_daily.csv",
        "iowa_monthly.csv",
        "superstore_orders.csv",
        "us_chicago_grocery.csv",
        "us_walmart_openings.csv",
        "world_ikea.csv",
    ],
)
def test_a_clean_public_file_raises_no_doubt(name):
    is_list = name.startswith(("de_", "us_", "world"))
    draft = read_stores(Source.open(outside(name)), Choices(mean=1 if is_list else None, cv=0.2))
    assert draft.retailers is not None and not doubts(draft)
