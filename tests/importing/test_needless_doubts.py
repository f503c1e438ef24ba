"""What the values leave no other reading of is no guess, and a weak heading is one."""

import pytest

from engine.importing.answers import answers
from engine.presentation.numbers import Numbers
from tests.importing.next_month import Planner
from tests.importing.reading import read
from tests.importing.test_credits import HEADING, rows


def doubts(draft):
    return [note.text for note in draft.notes if note.doubt]


def answered(draft):
    return [answer.result for answer in answers(draft, Numbers())]


@pytest.mark.parametrize(
    ("heading", "is_guess"),
    [("Weight", True), ("Average", True), ("Afzet per jaar", True), ("Average units", False)],
)
def test_a_weak_heading_or_the_only_figures_are_a_guess_at_demand(heading, is_guess):
    draft = read(f"Store,x,y,{heading}\nA,0,0,50\nB,3,4,70", cv=0)
    assert draft.retailers["mean"].tolist() == [50, 70]
    assert [own.guessed for own in draft.fallbacks] == [("mean",)] * is_guess


def test_the_only_dates_of_lines_are_no_guess():
    lines = list(rows("2023-05-05", "2023-05-06"))
    alone = "\n".join(["Kelt,City,Qty", *(line.rsplit(",", 1)[0] for line in lines)])
    assert not any("period" in own.guessed for own in read(alone).fallbacks)
    two = read("\n".join(["Kelt,City,Qty,Nap", *lines]), country="GB")
    assert "Kelt" in " ".join(own.text for own in two.fallbacks + two.questions)


def test_one_of_three_towns_in_a_country_is_not_far_from_the_others():
    assert not doubts(read("Store,Town,Demand\nA,Katowice,1\nB,Bydgoszcz,1\nC,Katowice,1", cv=0))


def test_a_town_without_coordinates_is_in_the_country_of_the_rest():
    table = "Town,lat,lon,Demand\nAmsterdam,52.37,4.9,1\nZwolle,52.51,6.09,1\nUtrecht,0,0,1"
    draft = read(table, cv=0, fill_from_towns=True)
    assert not doubts(draft) and draft.retailers.point(2) == pytest.approx((5.1, 52.1), abs=0.1)


def test_the_span_is_that_of_the_lines_used():
    table = "\n".join([HEADING + "Note", *rows("a", "a", range(31))])
    assert (
        answered(read(table, period="week", country="GB"))[3]
        == "4 weeks, 1 Jan 2024 to 28 Jan 2024"
    )


def test_a_small_country_counts_as_one():
    table = "Market,Units\nGermany,1\nFrance,1\nLuxembourg,1"
    assert answered(read(table, cv=0))[1] == "3 countries"


def test_a_column_that_names_the_sites_is_todays_source(cli, tmp_path):
    planner = Planner(cli, tmp_path)
    sites = planner.file("Id,Site,Town", ["M01,North,York", "M02,South,Bath"], "sites.csv")
    lines = [line + ("M01" if "Leeds" in line else "M02") for line in rows("", "")]
    scenario = planner.imports(
        planner.file(HEADING + "Magazyn", lines), "--sites", sites, "--country", "GB"
    )
    assert [scenario.sites[int(row)].name for row in scenario.retailers["today"]] == [
        "North",
        "South",
    ]


def test_an_update_tells_what_was_added_and_what_moved_right_after_the_four_answers(cli, tmp_path):
    planner, heading = Planner(cli, tmp_path), HEADING + "Note"
    planner.imports(planner.file(heading, rows("a", "a")), "--period", "week", "--country", "GB")
    planner.updates(planner.file(heading, rows("a", "a", range(28, 42))))
    added, demand, answer = planner.told.splitlines()[4:7]
    assert added == "note: Added 56 units from 2024-01-29 to 2024-02-11."
    assert demand == "note: Total demand is 28 units a season, and was 28 units."
    assert answer.startswith("note: The answer")
