"""Next month's file may rename a store, mistype a date or start at midday. None passes unseen."""

import pytest

from tests.importing.next_month import Planner
from tests.importing.reading import read
from tests.importing.test_next_month_news import HEADING, daily, past

WITH_IDS = HEADING + ",Store No,Served from"


def numbered(first, last, north="Ash DC", south="Ash DC"):
    return daily(first, last, "North", more=f",1,{north}") + daily(
        first, last, "South", more=f",2,{south}"
    )


@pytest.fixture
def planner(cli, tmp_path):
    """Has a study of January to March, in which North sells 1 a day and South 2."""
    planner = Planner(cli, tmp_path)
    study = planner.imports(planner.file(WITH_IDS, numbered("01-01", "03-31")), "--period", "month")
    sites = [{"name": name, "x": x, "y": 5} for name, x in (("Ash DC", 0), ("Elm DC", 9))]
    planner.saves(
        study.with_values({"sites": sites, "retailers.0.today": 0, "retailers.1.today": 0})
    )
    planner.adds = lambda lines: planner.updates(planner.file(WITH_IDS, lines))
    return planner


@pytest.mark.parametrize("changed", [",Pole,0,0", ",North,0,1"])
def test_a_store_that_is_renamed_or_moved_is_known_by_its_id(planner, changed):
    april = [line.replace(",North,0,0", changed) for line in numbered("04-01", "04-30")]
    assert past(planner.adds(april)) == [[31, 29, 31, 30], [62, 58, 62, 60]]
    assert len(planner.doubts) == 1 and "name or address for 'North'" in planner.doubts[0]
    may = [line.replace(",North,0,0", changed) for line in numbered("05-01", "05-31")]
    assert past(planner.adds(may))[0][-1] == 31 and not planner.doubts


def test_one_id_for_two_stores_of_a_town_is_doubted():
    lines = [
        f"{n},2024-01-{n:02},7,{'Old' if n < 15 else 'New'} Mill,Leeds,3" for n in range(1, 29)
    ]
    draft = read("\n".join(["Order no,Order date,Store No,Store,City,Qty", *lines]), country="GB")
    assert any(note.doubt and "share an id" in note.text for note in draft.notes)


@pytest.mark.parametrize("first", ["01-01", "04-01"])
def test_a_file_of_other_stores_is_doubted(planner, first):
    planner.adds(
        daily(first, "04-30", "West", more=",8,") + daily(first, "04-30", "East", more=",9,")
    )
    assert any("100% of" in doubt and "counted twice" in doubt for doubt in planner.doubts)


def test_a_known_store_keeps_its_source_and_is_named_if_the_file_differs(planner):
    updated = planner.adds(numbered("04-01", "04-30", south="Elm DC"))
    assert updated.retailers["today"].tolist() == [0, 0]
    assert "the file names another (1): 'South'" in planner.told
    assert "Took today" not in planner.told and "says otherwise" not in planner.told


def test_a_renamed_site_is_doubted_only_once_a_new_store_needs_it(cli, tmp_path):
    def lines(days, *towns):
        rows = [f"{d}{town},2024-01-{d:02},{town},3,Sheffield DC" for d in days for town in towns]
        return planner.file("Order no,Order date,City,Qty,Served from", rows)

    planner = Planner(cli, tmp_path)
    study = planner.imports(lines(range(1, 15), "Leeds"), "--country", "GB", "--period", "week")
    planner.saves(study.with_values({"sites.0.name": "North hub"}))
    assert len(planner.updates(lines(range(15, 22), "Leeds")).sites) == 1 and not planner.doubts
    assert len(planner.updates(lines(range(22, 29), "Leeds", "Bristol")).sites) == 2
    assert any("Sheffield DC" in doubt and "renamed" in doubt for doubt in planner.doubts)


def test_a_date_mistyped_by_months_adds_no_empty_months(planner):
    slip = daily("10-04", "10-04", "North", more=",1,Ash DC")
    assert past(planner.adds(numbered("04-01", "04-30") + slip))[0] == [31, 29, 31, 30]
    assert len(planner.doubts) == 1 and "2024-10-04, far from the rest" in planner.doubts[0]


def test_a_file_that_starts_in_the_middle_of_a_day_is_doubted(planner):
    planner.adds(numbered("04-01", "04-10"))
    planner.adds(numbered("04-10", "04-12"))
    assert not planner.doubts
    afternoon = ["1,2024-04-12,South,9,0,5,2,Ash DC"]
    planner.adds(afternoon + numbered("04-13", "04-30"))
    assert any("lacks 1 unit that the history had for 2024-04-12" in d for d in planner.doubts)


@pytest.mark.parametrize("form", ["24{month:02}{day:02}", "{day:02}{month:02}24"])
def test_dates_of_six_digits_are_read_the_way_that_keeps_them_together(form):
    days = [form.format(month=month, day=day) for month in (1, 2, 3) for day in range(1, 29)]
    lines = [f"{n},{day},Leeds,3" for n, day in enumerate(days)]
    draft = read("\n".join(["Order no,Order date,City,Qty", *lines]), country="GB")
    assert [str(day) for day in draft.tally.span] == ["2024-01-01", "2024-03-28"]


@pytest.mark.parametrize("flags", [(), ("--forecast",), ("--restock",)])
def test_a_store_too_new_for_its_estimate_is_doubted(cli, tmp_path, flags):
    """West has sold 5 a day since October, which a year's average makes about 1 a day."""
    planner = Planner(cli, tmp_path)
    lines = daily("01-01", "11-30") + daily("10-01", "11-30", "West")
    planner.imports(planner.file(HEADING, lines), "--period", "month", *flags)
    assert sum("Began selling" in doubt and "West" in doubt for doubt in planner.doubts) == 1
    planner.updates(planner.file(HEADING, daily("12-01", "12-31", "North", "South", "West")))
    assert sum("Began selling" in doubt and "West" in doubt for doubt in planner.doubts) == 1
