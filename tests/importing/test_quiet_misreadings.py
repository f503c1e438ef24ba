"""Tables that could give a wrong scenario without a word. Each is read rightly, or doubted."""

import pytest

from tests.importing.reading import read, said, stores, workbook

PLACES = {"A": "0,0", "B": "5,5", "C": "9,1"}
LINES = [
    ("Order No", "Date", "Store", "x", "y", "Qty"),
    (1, "2024-01-01", "A", 0, 0, 10),
    (2, "2024-01-02", "A", 0, 0, 20),
    (3, "2024-01-02", "A", 0, 0, 6),
]


def means(draft):
    return [row[3] for row in stores(draft)]


def doubts(draft):
    return " ".join(note.text for note in draft.notes if note.doubt)


def history(months):
    rows = [
        f"{name},{PLACES[name]},2023-{month:02}-01,{10 * size}"
        for size, (name, own) in enumerate(months.items(), 1)
        for month in own
    ]
    return "\n".join(["Store,x,y,Month,Units", *rows])


def orders(*columns):
    rows = zip(LINES, *columns, strict=True)
    return "\n".join(",".join(map(str, (*line, *more))) for line, *more in rows)


def test_stores_that_opened_late_or_closed_have_gaps_and_not_zeros():
    draft = read(history({"A": range(9, 13), "B": range(1, 5), "C": range(1, 13)}))
    assert means(draft) == [10, 20, 30]


def test_zeros_are_doubted_where_a_thin_table_could_be_a_history():
    draft = read(history({"A": (1, 6, 12), "B": (2, 7, 11), "C": range(1, 13)}))
    assert means(draft) == [2.5, 5, 30]
    assert "long history" in doubts(draft)


@pytest.mark.parametrize("headings", ["Forecast,Units", "Units,Forecast"])
def test_a_forecast_beside_units_is_doubted(headings):
    text = f"Store,x,y,{headings}\nA,0,0,5,7\nB,1,1,6,9"
    assert "'Units'" in doubts(read(text, cv=0.2))
    assert not doubts(read(text, cv=0.2, columns={"mean": "Forecast"}))


def test_of_two_statuses_the_one_that_cancels_is_taken():
    text = orders(("Status", "Open", "Open", "Open"), ("Line status", "OK", "OK", "Cancelled"))
    assert means(read(text)) == [15]


def test_two_statuses_that_cancel_different_lines_are_asked_about():
    text = orders(("Status", "Void", "OK", "OK"), ("Line status", "OK", "OK", "Cancelled"))
    assert "'Status' (column G) or 'Line status'" in read(text).questions[0].text


def test_two_states_are_asked_about_when_they_place_the_stores():
    text = "City,State,State,Demand\nSpringfield,IL,MO,5\nPortland,OR,ME,6"
    assert "(column B) or" in read(text, cv=0.2).questions[0].text


@pytest.mark.parametrize(
    ("column", "mean"),
    [(("Returned Qty", 0, 4, 1), (10 + 16 + 5) / 2), (("Returned", "No", "No", "Yes"), 15)],
)
def test_returns_in_a_column_of_their_own_are_taken_off(column, mean):
    assert means(read(orders(column))) == [mean]


def test_a_sheet_of_returns_is_doubted():
    book = workbook(Orders=LINES, Returns=[("Returned", "Order No"), ("Yes", 3)])
    assert "'Returns'" in doubts(read(book))


@pytest.mark.parametrize(
    "rows",
    [LINES, [("Store", "x", "y", "Demand"), ("A", 0, 0, 10), ("B", 1, 1, 20), ("C", 2, 2, 6)]],
)
def test_hidden_rows_are_doubted_or_else_accounted_for(rows):
    book = workbook(lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True), Data=rows)
    assert "hides row 4" in doubts(read(book, cv=0.2))
    tally = read(book, cv=0.2, skip_hidden_rows=True).tally
    assert (tally.read, tally.used, tally.left_out) == ((3, 36), (2, 30), {"hidden": (1, 6)})


def test_lines_with_no_quantity_can_be_counted():
    text = "\n".join(",".join(map(str, line[:-1])) for line in LINES)
    assert "#rows" in read(text).questions[0].text
    assert means(read(text, columns={"units": "#rows"})) == [1.5]


def test_carrier_numbers_are_not_units():
    text = orders().replace("Qty", "shipVia")
    assert "No column gives the units" in read(text).questions[0].text


def test_too_short_a_history_is_told_in_plain_words():
    assert "has 2 whole days, and a season takes 2" in said(read(orders(), season=2))


def test_cty_is_a_country():
    draft = read("Name,City,Cty,Demand\nA,London,CA,5\nB,Paris,FR,6", cv=0.2)
    assert draft.columns["country"] == 2


def test_ruled_lines_are_not_stores():
    text = "Store,City,Demand\n-----,----,----\nA,Hamburg,5\nB,Leipzig,6\n=====,====,===="
    assert means(read(text, cv=0.2)) == [5, 6]


@pytest.mark.parametrize(("sales", "doubted"), [((1, 2, 1), True), ((900, 1800, 540), False)])
def test_a_volume_far_above_the_sales_may_be_the_money(sales, doubted):
    text = orders(("Sales", *sales)).replace("Qty", "Volume")
    assert ("'Volume' was taken as demand, but" in doubts(read(text))) == doubted
