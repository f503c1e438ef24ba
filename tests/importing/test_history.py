"""Demand from a sales history."""

import statistics

import pytest

import engine
from tests.importing.reading import LIST, demand, read, said, stores
from tests.support import new_scenario, outside

NORTH, SOUTH = [10, 14, 9, 15], [20, 26, 23, 31]
WEEKS = ["27-12-2021", "03-01-2022", "10-01-2022", "17-01-2022"]
ENTRIES = [
    (store, week, units)
    for store, sales in (("North", NORTH), ("South", SOUTH))
    for week, units in zip(WEEKS, sales, strict=True)
]
LONG = "store,date,units\n" + "".join(f"{s},{w},{u}\n" for s, w, u in sorted(ENTRIES))
LAYOUTS = {
    "long": LONG,
    "long by id": LONG.replace("North", "1").replace("South", "2"),
    "long in German": "Umsatzliste\n\n"
    + LONG.replace("store,date,units", "Filiale,Datum,Menge").replace(",", ";").upper(),
    "long with a total": LONG + "Total,,148\n",
    "year and week": "Store,Year,Week,Qty\n"
    + "".join(f"{s},{2021 + n % 4 // 2},{1 + n % 2},{u}\n" for n, (s, _, u) in enumerate(ENTRIES)),
    "stores down": (
        f"Store,{','.join(WEEKS)},Total\nNorth,10,14,9,15,48\nSouth,20,26,23,31,100\nTotal,30,40,"
        "32,46,148\n"
    ),
    "stores down by month": (
        "Store,Sales Jan,Sales Feb,Sales Mar,Sales Apr\nNorth,10,14,9,15\nSouth,20,26,23,31\n"
    ),
    "stores across": "Week,North,South\n"
    + "".join(f"{n},{a},{b}\n" for n, (a, b) in enumerate(zip(NORTH, SOUTH, strict=True), 1)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_sample_mean_and_deviation(layout):
    draft = read(LIST, LAYOUTS[layout])
    assert demand(draft) == pytest.approx(
        [12, statistics.stdev(NORTH), 25, statistics.stdev(SOUTH)]
    )
    # For two stores the common correlation is Pearson's.
    assert draft.incoming.correlation == pytest.approx(statistics.correlation(NORTH, SOUTH))
    assert "few observations" in said(draft)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_season_sums_consecutive_periods_in_order_of_time(layout):
    assert demand(read(LIST, LAYOUTS[layout], season=2)) == pytest.approx(
        [24, 0, 50, statistics.stdev([46, 54])]
    )


def test_repeats_gaps_and_strangers_are_handled_openly():
    history = LONG.replace("South,17-01-2022,31\n", "") + "North,17-01-2022,4\nWest,17-01-2022,4\n"
    draft = read(LIST, history)
    assert demand(draft)[::2] == [13, 23]
    assert all(words in said(draft) for words in ("added up", "1 gap,", "left out: West"))
    assert demand(read(LIST, history, gaps_are_zero=True))[2] == 69 / 4


def test_a_store_without_history_needs_a_figure_or_is_skipped():
    longer = LIST + "03,East,9,9\n"
    assert (
        "'East' has too little sales history" in said(read(longer, LONG))
        and read(longer, LONG).retailers is None
    )
    assert demand(read(longer, LONG, mean=7, cv=1))[4:] == [7, 7]
    assert len(stores(read(longer, LONG, skip_bad_rows=True))) == 2


def test_bad_history_cells_and_too_few_seasons_are_refused():
    assert "history, cell C2" in said(read(LIST, LONG.replace(",14", ",n/a")))
    assert [question.topic for question in read(LIST, LONG, season=3).questions] == ["season"]


def test_45_real_stores():
    places = "Store,x,y\n" + "".join(f"{n},{n},0\n" for n in range(1, 46))
    draft = read(places, outside("walmart_45_weekly.csv").read_bytes())
    assert demand(draft)[:2] == pytest.approx([1_555_264.40, 155_980.77], abs=0.005)
    assert draft.incoming.correlation == pytest.approx(0.72197, abs=5e-6)
    assert engine.solve(new_scenario(draft)).optimum.warehouses[0].sd == pytest.approx(
        5_444_206, abs=1
    )
