"""Order lines, and histories with places, as retailers."""

import datetime

import pytest

from engine.importing.answers import reconciliation
from engine.importing.choices import TableKind
from engine.presentation.numbers import Numbers
from tests.importing.reading import read, said, workbook

HEADINGS = ("Order No", "Order Date", "Customer", "City", "Country", "Item", "Quantity")
DAYS = [datetime.date(2024, 1, day) for day in (8, 15)]
LINES = [
    ("A1", DAYS[0], "Müller", "Köln", "DE", "Oak", 1000.5),
    ("A2", DAYS[0], "Birch", "Bonn", "DE", "Oak", 20),
    ("A3", DAYS[1], "Müller", "Köln", "DE", "Ash", 11.5),
    ("A4", DAYS[1], "Birch", "BONN", "Germany", "Oak", 30),
]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\r\n" for row in rows)


def means(draft):
    assert draft.retailers is not None, said(draft)
    return list(zip(draft.retailers["name"], draft.retailers["mean"].tolist(), strict=True))


@pytest.mark.parametrize(
    ("encoding", "separator", "dates"),
    [
        ("utf-8", ",", "%Y-%m-%d"),
        ("utf-8-sig", "|", "%m/%d/%Y"),
        ("utf-16", "\t", "%d %b %Y"),
        ("cp1252", ";", "%d.%m.%Y"),
        ("utf-8", ",", "%Y%m%d"),
        ("utf-8", "\t", "%Y-%m-%dT%H:%M:%S"),
    ],
)
def test_another_encoding_separator_or_date_spelling_reads_the_same(encoding, separator, dates):
    mark = "," if separator == ";" else "."
    rows = [
        (number, day.strftime(dates), *rest, str(units).replace(".", mark))
        for number, day, *rest, units in LINES
    ]
    draft = read(text([HEADINGS, *rows], separator).encode(encoding), period="week")
    assert means(draft) == [("Müller", 506), ("Birch", 25)]


def test_products_are_summed_unless_their_column_is_chosen():
    assert "added together" in said(read(text([HEADINGS, *LINES])))
    draft = read(text([HEADINGS, *LINES]), columns={"product": "Item"})
    assert [product.name for product in draft.products] == ["Oak", "Ash"]
    assert draft.retailers.means.tolist() == [[500.25, 25], [5.75, 0]]


def test_a_place_with_several_customers_is_named_by_where_it_is():
    rows = [HEADINGS, *LINES, ("A5", DAYS[1], "Cedar", "Bonn", "DE", "Oak", 10)]
    assert means(read(text(rows))) == [("Müller", 506), ("Bonn", 30)]
    apart = [("Müller", 506), ("Birch", 25), ("Cedar", 5)]
    assert means(read(text(rows), columns={"name": "Customer"})) == apart
    assert means(read(text(rows).replace("Customer", "Store"))) == apart


def test_a_group_stands_at_the_centre_of_the_demand_that_was_used():
    rows = [("Order Date", "Customer", "State", "x", "y", "Status", "Quantity")]
    for day in DAYS:
        rows += [
            (day, "Alder", "Ohio", 0, 0, "Shipped", 10),
            (day, "Alder", "Ohio", 0, 0, "Cancelled", 900),
            (day, "Birch", "Ohio", 8, 4, "Shipped", 30),
            (day, "Cedar", "Iowa", 50, 50, "Shipped", 7),
        ]
    draft = read(text(rows), group="region")
    assert means(draft) == [("Ohio", 40), ("Iowa", 7)]
    assert draft.retailers.point(0) == (6, 3)
    assert "No column gives the town" in said(read(text(rows), group="town"))


def test_an_unknown_town_is_told_once_at_its_real_cell_and_tallied():
    lost = [(f"B{n}", DAYS[n % 2], "Elm", "Qqqzzz", "DE", "Oak", 2) for n in range(5)]
    draft = read(text([HEADINGS, *LINES, *lost]), skip_bad_rows=True)
    (fault,) = draft.faults()
    assert "cell D6" in fault.place
    assert "5 rows in all" in fault.message
    section = reconciliation(draft, Numbers())
    assert [row[1:] for row in section.tables[0].rows] == [(9, 1072), (5, 10), (4, 1062)]
    assert list(section.charts[0].series[0].y) == [1020.5, 41.5]
    assert "531 a season" in " ".join(section.sentences)
    assert "531 units a season" in " ".join(section.sentences)


def test_a_line_without_a_place_is_not_passed_over_as_a_note():
    draft = read(text([HEADINGS, *LINES, ("A5", DAYS[1], "", "", "", "", 9)]))
    assert [fault.place for fault in draft.faults()] == ["cell D6 (row 6, 'City')"]


def test_undated_shipments_are_summed_and_keep_their_main_origin():
    rows = [
        ("Shipment", "From City", "To City", "Country", "Pallets"),
        ("S1", "Kassel", "Hamburg", "DE", 1),
        ("S2", "Kassel", "Hamburg", "DE", 2),
        ("S3", "Bremen", "Hamburg", "DE", 10),
        ("S4", "Kassel", "Leipzig", "DE", 20),
    ]
    draft = read(text(rows), cv=0.5)
    assert means(draft) == [("Hamburg", 13), ("Leipzig", 20)]
    assert draft.retailers["sd"].tolist() == [6.5, 10]
    assert "where the goods come from: 'Bremen' and 'Kassel'" in said(draft)
    assert [question.topic for question in read(text(rows)).questions] == ["cv"]


def test_a_wide_history_with_places_needs_no_list():
    draft = read("Store,x,y,2024-01,2024-02,2024-03\nA,0,0,1,2,3\nB,5,5,10,20,30\nTotal,,,11,22,33")
    assert draft.kind is TableKind.WIDE_HISTORY
    assert means(draft) == [("A", 2), ("B", 20)]


def test_a_historys_places_tell_namesakes_apart():
    history = (
        "Store,City,Week,Units\nAlder,Boise,1,20\nAlder,Denver,1,10\nAlder,Boise,2,24\n"
        "Alder,Denver,2,12\n"
    )
    draft = read("Store,City,State\nAlder,Denver,CO\nAlder,Boise,ID\n", history)
    assert means(draft) == [("Alder", 11), ("Alder", 22)]


STORES = [
    ("Id", "Name", "City", "Country"),
    (1, "Alder", "Leeds", "UK"),
    (2, "Birch", "York", "UK"),
]
PRODUCTS = [("Product ID", "Product", "Category"), (1, "Oak", "Wood"), (2, "Ash", "Wood")]
ORDERS = [
    ("Order Date", "Product ID", "Store ID", "Quantity"),
    (DAYS[0], 2, 1, 1),
    (DAYS[0], 1, 2, 2),
    (DAYS[1], 1, 1, 2),
    (DAYS[1], 1, 2, 6),
    (DAYS[1], 2, 9, 1),
]


def test_sheets_are_joined_and_lines_without_a_partner_are_tallied():
    book = workbook(Stores=STORES, Products=PRODUCTS, Orders=ORDERS)
    draft = read(book)
    assert means(draft) == [("Alder", 1.5), ("Birch", 4)]
    assert draft.tally.left_out == {"with no partner on the sheet 'Stores'": (1, 1)}
    assert "Joined the sheet 'Stores'" in said(draft)
    for heading, names in (("Category", ["Wood"]), ("Product ID", ["Oak", "Ash"])):
        products = read(book, columns={"product": heading}).products
        assert [product.name for product in products] == names


def test_ids_are_found_by_their_values_through_a_sheet_of_orders():
    book = workbook(
        Lines=[("Order No", "Qty"), ("A1", 4), ("A1", 6), ("A2", 20), ("A3", 12)],
        Orders=[
            ("Order No", "Order Date", "Sold"),
            ("A1", DAYS[0], "K-7"),
            ("A2", DAYS[1], "K-8"),
            ("A3", DAYS[1], "K-7"),
        ],
        Customers=[("Key", "Name", "x", "y"), ("K-7", "Alder", 0, 0), ("K-8", "Birch", 5, 5)],
    )
    assert means(read(book)) == [("Alder", 11), ("Birch", 10)]


def test_a_fault_of_a_joined_sheet_names_its_own_cell():
    stores = [*STORES[:2], (2, "Birch", "Qqqzzz", "UK")]
    (fault,) = read(workbook(Orders=ORDERS, Stores=stores)).faults()
    assert fault.place == "sheet 'Stores', cell C3 (row 3, 'City')"


def test_choosing_the_sheet_of_stores_still_joins_its_orders():
    draft = read(workbook(Orders=ORDERS, Stores=STORES), sheet="Stores")
    assert means(draft) == [("Alder", 1.5), ("Birch", 4)]


def test_bad_figures_and_shifted_cells_are_each_told_once():
    bad = "A5,2024-01-15,Birch,Bonn,DE,Oak,many\n" * 3 + "A6,2024-01-15,B, Ltd,Bonn,DE,Oak,3\n"
    figures, shifted = read(text([HEADINGS, *LINES]) + bad).faults()
    assert (shifted.place, shifted.message[:14]) == ("row 9", "has more cells")
    assert "'many' is not a number (3 rows in all" in figures.message


def test_lines_of_one_day_are_one_season():
    draft = read(text([HEADINGS, *LINES]).replace("01-15", "01-08"), cv=0.2)
    assert means(draft) == [("Müller", 1012), ("Birch", 50)]


def test_figures_under_an_unknown_heading_are_a_doubt():
    draft = read(text([HEADINGS, *LINES]).replace("Quantity", "Foo"))
    assert ["'Foo'" in note.text for note in draft.notes if note.doubt] == [True]


def test_a_history_may_have_a_row_for_the_supplier():
    draft = read("Store,x,y,2024-01,2024-02,2024-03\nA,0,0,1,2,3\nB,5,5,4,5,6\nSupplier,3,4,,,\n")
    assert (means(draft), draft.supplier) == ([("A", 2), ("B", 5)], (3, 4))
