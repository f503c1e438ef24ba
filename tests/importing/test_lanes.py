"""Tables of lanes, by name."""

import pytest

from engine.importing.lanes import read_lanes
from engine.importing.sheets.source import Source
from engine.scenario.scenario import Scenario
from tests.declared import PLAIN

SCENARIO = Scenario.with_defaults((0, 0), False).with_values(
    {
        "supplier.name": "Plant",
        "sites": [{"name": "Leeds", "x": 1, "y": 1}, {"name": "Hub", "x": 2, "y": 2}],
        "retailers": [
            {"name": name, "x": 3, "y": 3, "mean": 5, "sd": 1} for name in ("York", "Leeds", "Hull")
        ],
    }
)


def read(text, figure=None):
    return read_lanes(Source.pasted(text), SCENARIO, figure)


def test_a_list_gives_each_leg_and_converts_kilometres():
    draft = read("From,To,Cost,Km\nplant,Hub,2,\nLeeds,Leeds,,16.09344\nPlant,York,4,\n")
    assert list(draft.quotes.to_rows()) == [
        {"supplier": 0, "site": 1, "cost": 2},
        {"supplier": 0, "retailer": 0, "cost": 4},
        {"site": 0, "retailer": 1, "distance": pytest.approx(10, rel=1e-4)},
    ]


@pytest.mark.parametrize(
    "text",
    [
        "\tYork\tHull\nLeeds\t3\t-\nHub\t\t5\n",
        "Store\tLeeds\tHub\nYork\t3\t\nHull\t\t5\n",
        ",York,Hull,Total,Remarks\nLeeds,3,,3,checked\nHub,,5,5,\nTotal,3,5,8,\n",
        "Leeds\tYork\t3\nHub\tHull\t5\n",
    ],
)
def test_unlabelled_figures_are_asked_about(text):
    assert [question.topic for question in read(text).questions] == ["figure"]
    assert list(read(text, "cost").quotes.to_rows()) == [
        {"site": 0, "retailer": 0, "cost": 3},
        {"site": 1, "retailer": 2, "cost": 5},
    ]


def test_headings_may_stand_under_a_row_that_groups_them():
    draft = read("Route,,Offer\nFrom,To,Rate\nHub,Hull,5\n")
    assert list(draft.quotes.to_rows()) == [{"site": 1, "retailer": 2, "cost": 5}]


def test_a_cost_per_mile_is_neither_a_quote_nor_a_distance():
    assert read("From,To,Cost per mile\nHub,York,2\n").quotes is None


def test_each_bad_name_is_refused_once_at_its_cell():
    draft = read("From,To,Cost\nHubb,York,1\nHubb,Hull,1\nPlant,Leeds,1\nHub,York,-1\n")
    unknown, ambiguous, negative = map(str, draft.faults())
    assert "A2" in unknown and "Did you mean 'Hub'?" in unknown
    assert "B4" in ambiguous and "'Leeds (site)'" in ambiguous
    assert "C5" in negative
    assert draft.quotes is None


def test_distances_join_the_costs_that_are_there():
    costed = read("From,To,Cost\nHub,York,2\n").added_to(SCENARIO)
    both = read("Miles,York\nHub,30\n").added_to(costed)
    assert list(both.quotes.to_rows()) == [{"site": 1, "retailer": 0, "cost": 2, "distance": 30}]


def test_a_lane_finds_its_ends_whatever_their_accents_and_capitals():
    """The site must not hide the store whose name differs only in capitals."""
    scenario = PLAIN.with_values({"sites.0.name": "Zürich", "retailers.1.name": "ZÜRICH"})
    draft = read_lanes(Source.pasted("From,To,Cost\nZurich,Zürich,3\n"), scenario)
    assert draft.quotes.to_rows() == [{"site": 0, "retailer": 1, "cost": 3}]


@pytest.mark.parametrize(
    ("heading", "figure", "advice"),
    [("Distance", 2900, "like metres"), ("Miles", 2.9, "like kilometres"), ("Miles", 30, "Check")],
)
def test_distances_that_do_not_fit_their_ends_are_a_doubt(heading, figure, advice):
    """Hub and York are 1.41 miles apart, so a road of 2.9 km is 1.27 times as long."""
    notes = read(f"From,To,{heading}\nHub,York,{figure}\n").notes
    assert any(note.doubt and advice in note.text for note in notes)


def test_metres_are_converted_and_then_fit():
    draft = read("From,To,Distance (metres)\nHub,York,2900\n")
    assert draft.quotes.to_rows()[0]["distance"] == pytest.approx(2.9 / 1.609344)
    assert not any(note.doubt for note in draft.notes)
