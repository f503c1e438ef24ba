"""Periods as calendar time, and the account of a history's rows and units."""

import datetime

import pytest

from engine.importing.cells.dates import read_date
from engine.importing.cells.periods import are_periods
from engine.importing.choices import TableKind
from tests.importing.reading import LIST, demand, read, said

ORDERS = TableKind.ORDER_LINES


def days(first, count, step=1):
    start = datetime.date.fromisoformat(first)
    return [start + datetime.timedelta(n * step) for n in range(count)]


def history(periods, north=10, south=20, heading="Date"):
    rows = "".join(f"North,{p},{north}\nSouth,{p},{south}\n" for p in periods)
    return f"Store,{heading},Units\n{rows}"


def means(draft):
    """Also checks that every row and unit is accounted for."""
    tally = draft.tally
    parts = [tally.used, *tally.left_out.values()]
    assert [sum(column) for column in zip(*parts, strict=True)] == pytest.approx(tally.read)
    assert sum(units for _, units in tally.over_time) == pytest.approx(tally.used.units)
    return demand(draft)[::2]


def asked(draft):
    return [question.topic for question in draft.questions]


@pytest.mark.parametrize(
    "label",
    [
        "2024-03-15",
        "2024/3/15",
        "15.03.24",
        "15/3/2024 9:05 PM",
        "2024-03-15T09:15:00+01:00",
        "20240315",
        "45366",
        "45366.75",
        "15-Mar-24",
        "March 15th, 2024",
        "Fri Mar 15 09:15:00 2024",
        "15. März 2024",
        "15 mars 2024",
        "15 de marzo de 2024",
        "15 марта 2024",
        "2024年3月15日",
        "15MAR2024",
    ],
)
def test_a_day_in_any_spelling(label):
    assert read_date(label, day_first=True) == (datetime.date(2024, 3, 15), "day")


@pytest.mark.parametrize(
    ("labels", "day", "length"),
    [
        ("2024-W05|KW 5 2024|2024W5", "2024-01-29", "week"),
        ("2024-04|04/2024|Apr-24|202404|Sales April 2024", "2024-04-01", "month"),
        ("Q2 2024|2024-Q2|Q2 24", "2024-04-01", "quarter"),
    ],
)
def test_longer_periods_in_any_spelling(labels, day, length):
    found = {read_date(label, day_first=True) for label in labels.split("|")}
    assert found == {(datetime.date.fromisoformat(day), length)}


@pytest.mark.parametrize("label", ["7", "2024", "Week 7", "March", "31/02/2024", "Product 24"])
def test_what_is_no_date(label):
    assert read_date(label, day_first=True) is None


def test_day_or_month_first_is_asked_only_if_it_matters_and_the_file_does_not_tell():
    unclear = history(["01/02/2024", "02/01/2024", "05/03/2024", "04/09/2024"])
    assert means(read(LIST, unclear)) == [10, 20]
    assert asked(read(LIST, unclear, kind=ORDERS)) == ["day_first"]
    assert read(LIST, unclear, day_first=False).tally.span[1] == datetime.date(2024, 5, 3)
    monthly = history(f"01/{m:02}/{year}" for year in (2023, 2024) for m in range(1, 13))
    assert means(read(LIST, monthly, period="quarter")) == [30, 60]


def test_a_day_without_an_order_is_a_zero():
    lines = "Store,Order Date,Quantity\n" + "".join(
        f"South,{day},20\n" if n % 2 else f"North,{day} 09:15,4\nNorth,{day} 14:30,6\n"
        for n, day in enumerate(days("2024-01-01", 14))
    )
    assert means(read(LIST, lines)) == [5, 10]
    assert means(read(LIST, lines, season=7)) == means(read(LIST, lines, period="week")) == [35, 70]


@pytest.mark.parametrize(
    ("periods", "heading", "missing"),
    [
        (["2024-01", "2024-02", "2024-04", "2024-06"], "Month", "2024-03, 2024-05"),
        (["2024,1", "2024,2", "2024,4", "2024,6"], "Year,Week", "2024-01-15, 2024-01-29"),
        ([1, 2, 4, 6], "Week", "period 3, period 5"),
    ],
)
def test_missing_periods_are_named_and_may_be_zeros(periods, heading, missing):
    text = history(periods, heading=heading)
    draft = read(LIST, text)
    assert means(draft) == [10, 20] and missing in said(draft).replace(" and ", ", ")
    assert [units for _, units in draft.tally.over_time] == [30] * 4
    assert means(read(LIST, text, gaps_are_zero=True)) == pytest.approx([40 / 6, 80 / 6])


def test_a_regular_history_keeps_its_own_step():
    fridays = history(days("2024-01-05", 5, 7))
    draft = read(LIST, fridays, season=2)
    assert means(draft) == [20, 40]
    assert draft.tally.left_out == {"in a part-season at the end": (2, 30)}
    assert (draft.past.length, draft.past.first_days) == ("week", days("2024-01-05", 5, 7))
    assert asked(read(LIST, fridays, period="day")) == ["period"]
    assert means(read(LIST, history(days("2024-01-05", 5, 14)), gaps_are_zero=True)) == [10, 20]


def test_closed_weekdays_and_breaks_between_seasons_are_no_gaps():
    six_days = history(day for day in days("2024-01-01", 21) if day.weekday() < 6)
    for choice in ({"season": 6}, {"season": 7}, {"period": "week"}):
        assert means(read(LIST, six_days, **choice)) == [60, 120]
    summers = history(days("2023-06-05", 5, 7) + days("2024-06-03", 5, 7))
    assert means(read(LIST, summers, season=5)) == [50, 100]


@pytest.mark.parametrize("kind", [ORDERS, TableKind.LONG_HISTORY])
def test_a_month_that_stops_on_the_9th_is_left_out(kind):
    draft = read(LIST, history(days("2023-07-01", 71)), period="month", kind=kind)
    assert means(draft) == [310, 620]
    assert draft.tally.left_out == {"in a part-month at the end": (18, 270)}


def test_a_usual_silence_at_an_end_is_no_part_period():
    draft = read(LIST, history(days("2023-07-04", 12, 5)), period="month", kind=ORDERS)
    assert means(draft) == [60, 120] and not draft.tally.left_out


def test_a_stray_date_is_a_doubt():
    lines = history(days("2024-01-01", 6)) + "North,2004-01-03,7\n"
    draft = read(LIST, lines, kind=ORDERS)
    assert means(draft) == [10, 20]
    assert any(note.doubt and "2004-01-03" in note.text for note in draft.notes)


def test_cancelled_lines_are_left_out_and_returns_netted():
    lines = (
        "Store,Order Date,Status,Qty\nNorth,2024-01-08,Shipped,10\nNorth,2024-01-08,Cancelled,500\n"
        "North,2024-01-15,Not cancelled,16\nNorth,2024-01-15,Return,4\n"
        "South,2024-01-08,Shipped,2\nSouth,2024-01-15,Shipped,-6\nWest,2024-01-15,Shipped,9\n"
    )
    draft = read(LIST, lines)
    assert means(draft) == [11, 0]
    assert draft.tally.left_out == {
        "cancelled": (1, 500),
        "of a store that is not in the list": (1, 9),
    }
    assert all(words in said(draft) for words in ("1 cancelled", "10 units", "set to 0: 'South'"))


def test_bad_cells_are_kept_by_row_and_column():
    text = history(days("2024-01-15", 3)) + "North,soon,5\nSouth,2024-01-18,n/a\n"
    draft = read(LIST, text, skip_bad_rows=True)
    assert set(draft.tables["history"].bad) == {(6, 1), (7, 2)}
    assert means(draft) == [10, 20] and draft.tally.left_out == {"with a bad cell": (2, 5)}


def test_half_months_are_periods_and_not_days_with_gaps():
    halves = history(f"2024-0{month}-{day}" for month in (1, 2, 3) for day in ("01", "16"))
    assert means(read(LIST, halves, season=2)) == [20, 40]
    assert means(read(LIST, halves, period="month")) == [20, 40]


def test_rows_for_different_products_are_no_repeats():
    rows = [f"{s},{w},{item},5\n" for s in ("North", "South") for w in (1, 2, 3) for item in "AB"]
    text = "Store,Week,Product,Units\n" + "".join(rows)
    assert "repeated" not in said(read(LIST, text))
    assert "1 repeat the same figure" in said(read(LIST, text + rows[0]))


@pytest.mark.parametrize(
    ("form", "count", "length", "second"),
    [
        ("{n:02}.{year}", 12, "month", "2023-02-01"),
        ("{year}{n:02}", 52, "week", "2023-01-09"),
        ("{n}.{year}", 52, "week", "2023-01-09"),
    ],
)
def test_a_year_and_a_number_are_known_by_their_values(form, count, length, second):
    labels = [form.format(n=n, year=year) for n in range(1, count + 1) for year in (2024, 2023)]
    past = read(LIST, history(labels, heading="Period")).past
    assert (past.length, len(past.periods), str(past.first_days[1])) == (length, 2 * count, second)
    assert are_periods(labels) and not are_periods(["3.2024", "7.1999", "11.2051", "12.5"])


def test_periods_whose_order_is_not_known_are_a_doubt():
    def doubted(labels):
        notes = read(LIST, history(labels, heading="Period")).notes
        return any(note.doubt and "order of time" in note.text for note in notes)

    assert doubted(["1-a2", "3-b1", "2-c4"])
    assert not doubted(["Nov", "Dec", "Jan"]) and not doubted(["P3", "P1", "P2"])


def test_dates_that_excel_half_converted_are_asked_about_and_mended():
    march = days("2024-03-04", 28)
    lines = history(f"2024-{d.day:02}-03" if d.day <= 12 else f"03/{d.day}/24" for d in march)
    (fallback,) = read(LIST, lines, kind=ORDERS).fallbacks
    assert "3 Apr 2024 should be 4 Mar 2024" in fallback.text
    mended = read(LIST, lines, kind=ORDERS, swap_dates=True, period="week")
    assert mended.tally.span == (march[0], march[-1]) and means(mended) == [70, 140]
    assert not mended.fallbacks and not read(LIST, lines, kind=ORDERS, swap_dates=False).fallbacks


def test_two_spellings_of_dates_that_run_on_are_no_doubt():
    march = days("2024-03-04", 28)
    lines = history(f"03{'-' if d.day <= 12 else '/'}{d.day}/24" for d in march)
    assert not read(LIST, lines, kind=ORDERS).fallbacks


def test_the_usual_period_gives_way_if_its_part_periods_hold_many_of_the_units():
    lines = history(days("2024-03-05", 62))
    assert (
        read("Store,x,y" + lines[5:].replace("th,", "th,1,1,"), kind=ORDERS).past.length == "week"
    )
    lines += "North,2024-03-06,1500\n"
    draft = read("Store,x,y" + lines[5:].replace("th,", "th,1,1,"), kind=ORDERS)
    assert (draft.past.length, draft.tally.used.units) == ("day", 62 * 30 + 1500)


@pytest.mark.parametrize(("heading", "length"), [("Yr/Wk", "week"), ("Period", "month")])
def test_a_word_in_the_heading_tells_weeks_from_months(heading, length):
    lines = [f"Shop,0,0,2024{number:02},5" for number in range(1, 13)]
    assert read("\n".join([f"Store,x,y,{heading},Units", *lines])).past.length == length
