"""Credit notes and cancelled lines are taken off, or else doubted, in any language."""

import datetime

import pytest

from tests.importing.next_month import Planner
from tests.importing.reading import read

HEADING = "Order date,City,Qty,"


def rows(usual, rare, days=range(28)):
    """Make a line a day, of 1 to 7 units in each week. Each week's line of 4 units is rare."""
    for day in days:
        units, date = day % 7 + 1, datetime.date(2024, 1, 1) + datetime.timedelta(day)
        cells = (rare if units == 4 else usual).format(money=9.5 * units, more=40.5 * units)
        yield f"{date},{('Leeds', 'Bristol')[day % 2]},{units},{cells}"


def reading(heading, usual, rare, **choices):
    """Return the units and the doubts. Of 112 units, 16 are on the rare lines."""
    draft = read("\n".join([HEADING + heading, *rows(usual, rare)]), country="GB", **choices)
    return draft.tally.used.units, " ".join(note.text for note in draft.notes if note.doubt)


@pytest.mark.parametrize(
    ("heading", "usual", "rare", "units"),
    [
        ("Net Amount", "{money}", "-{money}", 80),
        ("Částka", "{money}", "({money})", 80),
        ("Profit", "{money}", "-{money}", 112),
        ("Tržba,Zisk", "{more},{money}", "{more},-{money}", 112),
        ("Teplota", "3", "-3", 112),
    ],
)
def test_negative_money_beside_a_positive_quantity_is_a_credit(heading, usual, rare, units):
    found, doubts = reading(heading, usual, rare)
    assert (found, "credit" in doubts) == (units, units == 80)
    assert reading(heading, usual, rare, columns={"amount": ""}) == (112, "")


@pytest.mark.parametrize(
    ("heading", "usual", "rare", "columns"),
    [
        ("FkArt", "F2", "G2", {}),
        ("FkArt", "F2", "G2", {"document": "FkArt"}),
        ("Ordertyp", "Faktura", "Kreditfaktura", {}),
        ("Status", "Dodáno", "Zrušeno", {}),
        ("Status", "1", "9", {}),
    ],
)
def test_an_unknown_kind_of_line_is_doubted_until_it_is_marked(heading, usual, rare, columns):
    units, doubts = reading(heading, usual, rare, columns=columns)
    assert units == 112 and f"'{rare}' (4 lines)" in doubts
    for mark, due in (("credit", 80), ("cancelled", 96), ("sale", 112)):
        units, doubts = reading(heading, usual, rare, columns=columns, marks={rare: mark})
        assert units == due and heading not in doubts


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Shipped", "On hold"),
        ("Promo", "N", "Y"),
        ("ME", "ST", "ST"),
        ("Ship mode", "SEA", "AIR"),
    ],
)
def test_ordinary_columns_raise_no_doubt(column):
    assert reading(*column) == (112, "")


def test_marks_are_remembered_and_a_new_value_is_doubted(cli, tmp_path):
    planner, heading = Planner(cli, tmp_path), HEADING + "FkArt"
    flags = "--period", "week", "--country", "GB", "--mark", "G2=credit", "--strict"
    planner.imports(planner.file(heading, rows("F2", "G2")), *flags)
    updated = planner.updates(planner.file(heading, rows("F2", "G2", range(28, 42))), "--strict")
    assert updated.retailers.past.sum() == 6 * 20
    planner.updates(planner.file(heading, rows("F2", "S1", range(42, 56))))
    assert "--mark 'S1=credit'" in planner.doubts[0]


def numbered(heading, usual, rare, **choices):
    """Read lines whose documents are numbered in two series."""
    lines = [f"{line}{5000 + n}" for n, line in enumerate(rows(usual, rare))]
    draft = read("\n".join([HEADING + heading, *lines]), country="GB", **choices)
    return draft.tally.used.units, [note.unmarked for note in draft.notes if note.doubt]


@pytest.mark.parametrize(
    ("heading", "usual", "rare", "letters"),
    [("Document No", "INV-", "K-", "K"), ("InvoiceNo", "", "C", "C"), ("Order", "SO", "CN", "CN")],
)
def test_a_second_series_of_numbers_may_be_credit_notes(heading, usual, rare, letters):
    assert numbered(heading, usual, rare) == (112, [(letters,)])
    assert numbered(heading, usual, rare, marks={letters: "credit"}) == (80, [])
    assert numbered(heading, usual, rare, marks={letters: "sale"}) == (112, [])
    assert numbered(heading, usual, rare, columns={"document": ""}) == (112, [])


def test_orders_that_are_numbered_by_country_raise_no_doubt():
    assert numbered("Order ID", "CA-", "US-") == (112, [])


@pytest.mark.parametrize(
    ("usual", "rare", "is_doubted"),
    [
        ("Each", "Case of 12", True),
        ("Pièce", "6 pack", True),
        ("EA", "ea", False),
        ("Box office", "Case study", False),
    ],
)
def test_packs_of_a_stated_size_are_units_of_measure(usual, rare, is_doubted):
    assert ("unit of measure" in reading("Cond.", usual, rare)[1]) == is_doubted


@pytest.mark.parametrize(
    ("heading", "usual", "rare", "units"),
    [
        ("Document Type", "Sales Invoice", "Sales Credit Memo", 80),
        ("Type", "Sales Order", "Sales Return Receipt", 80),
        ("Voucher", "Customer Invoice", "Customer Credit Note", 80),
        ("Type", "Invoice", "Cancelled invoice", 96),
    ],
)
def test_a_kind_of_document_is_known_among_other_words(heading, usual, rare, units):
    assert reading(heading, usual, rare)[0] == units


@pytest.mark.parametrize(
    ("heading", "usual", "rare"),
    [
        ("Type", "Sales Order", "Sales Quote"),
        ("Type", "Invoice", "Proforma invoice"),
        ("Dr/Cr", "Dr", "Cr"),
        ("Movement type", "601", "602"),
        ("MvT", "601", "602"),
        ("Reason for rejection", "", "Customer cancelled"),
        ("Remark", "", "Goods return - damaged"),
    ],
)
def test_a_value_that_may_be_no_sale_is_doubted_in_any_column(heading, usual, rare):
    units, doubts = reading(heading, usual, rare)
    assert units == 112 and f"'{rare}' (4 lines)" in doubts
    assert reading(heading, usual, rare, marks={rare: "credit"}) == (80, "")


@pytest.mark.parametrize(
    "column", [("Pack Size", "1", "12"), ("Units per case", "1", "12"), ("J.m.", "szt.", "kart.")]
)
def test_packs_of_different_sizes_are_doubted(column):
    assert "looks like a unit of measure" in reading(*column)[1]


def test_an_update_that_lacks_the_column_of_credits_is_doubted(cli, tmp_path):
    planner, flags = Planner(cli, tmp_path), ("--period", "week", "--country", "GB")
    planner.imports(planner.file(HEADING + "Type", rows("Invoice", "Credit note")), *flags)
    planner.updates(planner.file(HEADING + "Note", rows("", "", range(28, 42))))
    assert len(planner.doubts) == 1 and "lacks 'Type'" in planner.doubts[0]
