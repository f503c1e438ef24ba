"""The grounds of a reading, and the checks of its result.

Many headings here are Czech or Finnish, so that no word list knows them.
"""

import pytest

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import TableKind
from engine.importing.reading import Ground
from tests.importing.reading import LIST, read, said, source, workbook

WEEKS = ("2024-01-01", "2024-01-08", "2024-01-15", "2024-01-22")
TOWNS = ("Leeds", "Bristol", "Norwich")


def lines(headings, cells):
    """Write a line for each week and town, from `cells(number, week, town)`."""
    pairs = [(week, town) for week in WEEKS for town in TOWNS]
    return "\n".join([headings, *(cells(n, *pair) for n, pair in enumerate(pairs))]) + "\n"


def guessed(draft):
    return {key for fallback in draft.fallbacks for key in fallback.guessed}


def doubts(draft):
    return " ".join(note.text for note in draft.notes if note.doubt)


ORDERS = lines(
    "Order no,Date,Customer,City,Qty", lambda n, w, t: f"{n},{w},{t} {n % 2},{t},{n + 1}"
)
FOREIGN = lines("Päivä,Kunta,Myyty", lambda n, week, town: f"{week},{town},{n % 3 + 1}")
REPEATED = "Store,City,Demand\n" + "A,Leeds,1\nB,Bristol,2\n" * 3
DATED_LIST = lines("Code,Datum,City,Demand", lambda n, week, town: f"F{n},{week},{town},5")
SHEETS = workbook(
    Shops=[("Store", "City", "Demand"), ("A", "Leeds", 5)],
    Staff=[("Name", "City"), ("Ada", "York")],
)


def test_each_choice_knows_its_ground():
    reading = read(
        "Store,Kunta,Demand\nA,Leeds,5\nB,Bristol,7", cv=0, columns={"mean": "C"}
    ).reading
    grounds = [reading.ground(field) for field in ("mean", "name", "city")]
    assert grounds == [Ground.CHOSEN, Ground.KNOWN, Ground.FALLBACK]
    assert reading.columns["mean"] == ((2, "Demand", "Demand"),)


@pytest.mark.parametrize(
    ("table", "history", "expected"),
    [
        (ORDERS, None, set()),
        (FOREIGN, None, {"city", "units"}),
        ("Store,City,Sales\nA,Leeds,900.50\nB,Bristol,800.25", None, {"mean"}),
        ("Store,City,Demand\nA,Leeds,€90\nB,Bristol,€80", None, {"mean"}),
        ("Store,From City,Demand\nA,Leeds,9\nB,Leeds,8", None, {"city"}),
        (REPEATED, None, {"kind"}),
        (DATED_LIST, None, {"kind"}),
        (SHEETS, None, {"sheet"}),
        (LIST, "Store,Mouka,Máslo,Jablka\nNorth,6,4,2\nSouth,5,3,1", {"kind"}),
        (
            LIST,
            "Store,Zboží,Qty\nNorth,Mouka,6\nNorth,Sůl,4\nSouth,Mouka,5\nSouth,Sůl,3",
            {"history_period"},
        ),
        (LIST, "Store,Jan,Feb,Mar\nNorth,6,4,2\nSouth,5,3,1", set()),
    ],
    ids=lambda value: "" if not isinstance(value, set) else "-".join(sorted(value)),
)
def test_every_guess_is_a_fallback_until_the_reading_is_confirmed(table, history, expected):
    draft = read(table, history, cv=0.2, country="GB")
    assert guessed(draft) == expected and draft.retailers is not None
    again = read_stores(
        source(table), draft.reading.as_choices(draft.choices), history and source(history)
    )
    assert not again.fallbacks and again.retailers == draft.retailers


def test_a_reading_finds_its_columns_again_by_their_headings():
    draft = read(FOREIGN)
    moved = "\n".join(",".join(reversed(line.split(","))) for line in FOREIGN.splitlines())
    again = read_stores(source(moved), draft.reading.as_choices(draft.choices))
    assert again.retailers["mean"].tolist() == [1, 2, 3] and not again.fallbacks


@pytest.mark.parametrize(("town", "latitude"), [("Odkud", 53.81), ("Kam", 45.75)])
def test_coordinates_yield_to_a_chosen_town_unless_they_lie_there(town, latitude):
    table = "Odkud,Kam,Lat,Lon,Demand\nLeeds,Lyon,53.81,-1.5,5\nYork,Nantes,53.95,-1.1,7"
    assert read(table, cv=0, columns={"city": town}).points[0, 1] == pytest.approx(
        latitude, abs=0.01
    )


@pytest.mark.parametrize(("cancelled", "told"), [(10, ""), (11, "11% of the units")])
def test_over_a_tenth_of_the_units_left_out_is_a_doubt(cancelled, told):
    rows = [
        (WEEKS[0], 45, "Sent"),
        (WEEKS[1], 55 - cancelled, "Sent"),
        (WEEKS[1], cancelled, "Void"),
    ]
    table = "Order date,City,Qty,Status\n" + "".join(f"{d},Leeds,{q},{s}\n" for d, q, s in rows)
    assert doubts(read(table, country="GB"))[: len(told) or None] == told


def test_a_total_row_is_no_loss():
    draft = read("Store,City,Demand\nA,Leeds,5\nB,Bristol,7\nTotal,,12", cv=0, country="GB")
    assert sum(units for _, units in draft.tally.left_out.values()) == 12 and not doubts(draft)


@pytest.mark.parametrize(
    ("heading", "labels", "units", "told"),
    [
        ("MJ", ("karton", "kusy"), (2, 48), "unit of measure"),
        ("Pack", ("box", "pcs"), (10, 12), "unit of measure"),
        ("Doprava", ("vlak", "auto"), (10, 12), ""),
        ("Product", ("Sofa", "Screw"), (2, 48), ""),
    ],
)
def test_a_unit_of_measure_is_known_by_its_words_or_its_effect(heading, labels, units, told):
    table = lines(
        f"Order date,City,Qty,{heading}", lambda n, w, t: f"{w},{t},{units[n % 2]},{labels[n % 2]}"
    )
    assert told in doubts(read(table)) and bool(doubts(read(table))) == bool(told)


@pytest.mark.parametrize(
    ("heading", "labels", "prefix", "units", "told"),
    [
        ("Belegart", ("Rechnung", "Gutschrift"), "FV", 60, ""),
        ("Druh", ("Prodej", "Return"), "FV", 60, "by its values alone"),
        ("Druh", ("Prodej", "Dobropis"), "DB", 120, "kind of document"),
        ("Billing Type", ("F2", "G2"), "FV", 120, "kind of document"),
        ("Ship Mode", ("Road", "Air"), "FV", 120, ""),
    ],
)
def test_credit_notes_are_taken_off_or_doubted(heading, labels, prefix, units, told):
    def cells(number, week, town):
        is_credit = number % 4 == 3
        return f"{prefix if is_credit else 'FV'}-{number},{labels[is_credit]},{week},{town},10"

    draft = read(lines(f"Invoice no,{heading},Date,City,Qty", cells))
    assert draft.tally.used.units == units
    assert told in doubts(draft) and bool(doubts(draft)) == bool(told)


@pytest.mark.parametrize(
    ("further", "units", "told"),
    [
        ("{number},{week},,Bowl,3", 60, "with the same 'Order no'"),
        (",,,Bowl,3", 60, "as further lines of its order"),
        (",,,,2", 24, "as notes"),
    ],
)
def test_blank_cells_repeat_the_one_above_only_where_the_file_shows_it(further, units, told):
    def cells(number, week, town):
        return f"{number},{week},{town},Mug,2\n" + further.format(number=number, week=week)

    draft = read(lines("Order no,Order date,City,Item,Qty", cells))
    assert (draft.tally.used.units, len(draft.retailers)) == (units, 3) and told in said(draft)


def test_lines_are_kept_by_day_before_a_part_period_is_dropped():
    table = ORDERS + "20,2024-01-29,New,York,7\n"
    table = table.replace("2024-01-08", "2024-01-09").replace("2024-01-22", "2024-01-28")
    table += "".join(f"{day},2024-01-{day:02},Old,Leeds,0\n" for day in range(1, 29))
    draft = read(table, period="week")
    sales = draft.sales
    assert "York" not in draft.retailers["town"] and list(sales.rows) == [0, 1, 2]
    york = sales.store == list(sales.stores["town"]).index("York")
    assert (sales.units[york].tolist(), sales.day[york].tolist()) == ([7], [19751])


def test_lines_that_will_extend_a_history_may_cover_one_day():
    draft = read("\n".join(ORDERS.splitlines()[:4]), extending=True)
    assert draft.kind is TableKind.ORDER_LINES and draft.retailers is not None
    assert draft.sales.units.tolist() == [1, 2, 3] and set(draft.sales.day) == {19723}
    assert {str(day) for day in draft.tally.span} == {WEEKS[0]}


def test_a_bad_stand_in_for_a_missing_history_costs_only_its_own_store():
    table = "name,x,y,mean,sd\nNorth,0,0,1,1\nSouth,5,5,many,1"
    draft = read(table, "Store,Week,Units\nNorth,1,4\nNorth,2,6", skip_bad_rows=True)
    assert draft.retailers["mean"].tolist() == [5]


@pytest.mark.parametrize(
    ("table", "columns", "means"),
    [
        ("Store,City,Demand,Myyty\nA,Leeds,5,1\nB,Bristol,7,2", {"units": "Myyty"}, [1, 2]),
        (FOREIGN.replace("2024-01-", "jakso "), {"period": "A", "units": "C"}, [1, 2, 3]),
    ],
)
def test_the_planners_column_decides_whatever_the_table_looks_like(table, columns, means):
    draft = read(table, cv=0, country="GB", columns=columns)
    assert draft.retailers["mean"].tolist() == means


@pytest.mark.parametrize(
    ("choices", "groups"),
    [
        ({}, ["North", "South"]),
        ({"group": "town"}, ["North", "South"]),
        ({"columns": {"group": "Segment"}}, ["Trade", "Home"]),
        ({"columns": {"group": ""}}, ["", ""]),
    ],
)
def test_a_place_is_in_the_sales_region_that_has_most_of_its_units(choices, groups):
    table = (
        "Order date,City,Segment,Sales Territory,Qty\n"
        f"{WEEKS[0]},Leeds,Home,East,2\n{WEEKS[1]},Leeds,Trade,North,9\n{WEEKS[1]},Bristol,Home,South,1"
    )
    draft = read(table, country="GB", kind=TableKind.ORDER_LINES, **choices)
    assert list(draft.retailers["group"]) == groups and not doubts(draft)


@pytest.mark.parametrize(
    ("regions", "groups"), [(("North", "South"),) * 2, (("OH", "TX"), ("", ""))]
)
def test_a_lists_regions_are_its_groups_unless_they_are_states(regions, groups):
    table = "Store,x,y,Region,Demand\nA,0,0,{},5\nB,1,1,{},7".format(*regions)
    assert tuple(read(table, cv=0).retailers["group"]) == groups


def test_lines_that_stand_out_in_an_unknown_language_are_doubted():
    marks = ("Dodáno", "Dodáno", "Dodáno", "Zrušeno")
    table = lines("Datum,City,Kusů,Stav", lambda n, week, town: f"{week},{town},5,{marks[n % 4]}")
    assert "'Stav' looks like a status" in doubts(read(table, columns={"units": "Kusů"}))


def test_a_wide_history_of_money_is_doubted():
    assert "sums of money" in doubts(
        read(LIST, "Store,Jan,Feb,Mar\nNorth,$6,$4,$2\nSouth,$5,$3,$1")
    )


def test_a_row_of_units_under_the_headings_does_not_stop_the_filling():
    table = lines(
        "Order no,Date,City,Qty\n,,,pcs", lambda n, w, town: f"{n},{w},{town},2\n{n},{w},,3"
    )
    assert read(table).tally.used.units == 60


def test_a_place_that_is_spelled_in_two_ways_has_the_usual_one_for_its_name():
    table = lines(
        "Order no,Date,City,Qty", lambda n, w, _: f"{n},{w},{'Munich' if n else 'München'},2"
    )
    assert list(read(table).retailers["name"]) == ["Munich"]


def test_a_row_counter_is_no_rival_for_the_units_nor_a_fraction_of_a_year_for_the_date():
    rows = (f"{n + 1},Leeds,2020,{n + 1},{2020 + n / 12},{n % 2 + 4}" for n in range(12))
    draft = read("\n".join(["rownames,city,year,month,date,Myyty", *rows]), country="GB")
    assert (draft.retailers["mean"].tolist(), draft.past.length) == ([4.5], "month")


def test_a_chosen_period_that_leaves_no_units_or_no_time_is_explained():
    assert [own.answer for own in read(ORDERS, columns={"period": "Qty"}).questions] == [
        "history_units"
    ]
    one_value = lines("Order no,Batch,City,Qty", lambda n, _, town: f"{n},x,{town},1")
    assert "'Batch' has only one value" in said(read(one_value, columns={"period": "Batch"}))
    assert read("Order no,Batch,City\n1,x,Leeds\n2,x,Leeds", columns={"period": "Batch"}).questions


def test_a_table_without_figures_cannot_be_a_wide_history():
    (question,) = read(LIST, kind=TableKind.WIDE_HISTORY).questions
    assert "no columns of figures" in question.text
