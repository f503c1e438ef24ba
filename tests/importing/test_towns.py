"""Placing stores by town or ZIP code, and describing a place by its town."""

import numpy as np
import pytest

import engine
from engine.costing.geometry import EARTH_RADIUS, GreatCircle
from engine.places.gazetteer import gazetteer
from engine.presentation.numbers import Numbers
from engine.presentation.wording import place_name
from tests.importing.reading import read, said, stores
from tests.support import outside


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("city,state\nSpringfield,MO", (37.2, -93.3)),
        ("city,state\nSAINT LOUIS,Missouri", (38.6, -90.2)),
        ('town\n"Portland, ME"', (43.7, -70.3)),
        ("city,country\nParis,USA", None),
        ("city,region,country\nLondon,Ontario,CA", (43.0, -81.2)),
        ("Ort,Land\nMuenchen,Deutschland", (48.1, 11.6)),
        ("Ciudad,País\nKrakow,Polonia", (50.1, 19.9)),
        ("Ort,PLZ\nBerlin,10115", (52.5, 13.4)),  # 10115 is a ZIP code in New York too
        ("name,zip\nA,2134", (42.4, -71.1)),  # Excel has dropped the leading 0
        ("name,zip\nA,72756-1234", (36.3, -94.1)),
        ('name,address\nA,"1 Main St, Springfield, IL 62701"', (39.8, -89.6)),
        ('Name,Adresse\nA,"Domkloster 4, 50667 Köln"', (50.9, 7.0)),
        ("city,region\nLyon,South East", (45.7, 4.8)),
    ],
)
def test_a_store_is_placed_by_its_town(text, place):
    draft = read(text, mean=1, cv=0)
    if place is None:
        assert draft.retailers is None and "Paris, Texas" in said(draft)
    else:
        assert stores(draft)[0][1:3] == pytest.approx(place, abs=0.11)


def test_ambiguous_and_unknown_places_wait_for_the_planner():
    text = "name,city\nA,Springfield\nB,Nowhereton\nC,Chicago\n"
    draft = read(text, mean=1, cv=0)
    assert draft.retailers is None and draft.unsettled["Nowhereton"] == []
    assert {"Springfield, MO", "Springfield, IL"} <= {
        town.label for town in draft.unsettled["Springfield"]
    }
    settled = read(
        text, mean=1, cv=0, places={"Springfield": (-89.6, 39.8), "nowhereton": (-90, 40)}
    )
    assert [row[1] for row in stores(settled)[:2]] == [39.8, 40]


def test_a_guess_from_the_other_rows_is_reported():
    draft = read("city\nChicago\nHouston\nSeattle\nDenver\nSt. Petersburg\n", mean=1, cv=0)
    assert stores(draft)[4][1] == pytest.approx(27.8, abs=0.1)
    assert any(note.doubt and "Petersburg, Florida" in note.text for note in draft.notes)


def test_rows_without_coordinates_are_placed_by_town_only_when_asked():
    text = "name,city,lat,lon\nA,Lyon,45.76,4.84\nB,Marseille,,\n"
    assert read(text, mean=1, cv=0).bad_rows == [1]
    assert stores(read(text, mean=1, cv=0, fill_from_towns=True))[1][1] == pytest.approx(
        43.3, abs=0.05
    )


def test_typing_finds_the_largest_town_first():
    assert gazetteer().search("springf")[0].label == "Springfield, MO"
    assert gazetteer().search("Springfield, il")[0].label == "Springfield, IL"


def test_a_site_is_described_from_its_town():
    """A degree of latitude is 69 miles, and Springfield is at 37.215 N, 93.298 W."""
    scenario = engine.example("us")
    assert (
        place_name(scenario, (-93.298 + 0.1, 37.215 + 0.08), Numbers())
        == "8 mi NE of Springfield, MO"
    )
    assert place_name(scenario, (4.848, 45.749), Numbers()) == "Lyon, France"


def share_placed(unused):
    """The share of the 2,992 real stores that land within 15 miles without their coordinates."""
    data = outside("us_walmart_openings.csv").read_bytes()
    truth = read(data, mean=1, cv=0).retailers
    draft = read(
        data,
        mean=1,
        cv=0,
        skip_bad_rows=True,
        columns=dict.fromkeys(["lat", "lon", "address", *unused], ""),
    )
    globe, kept = GreatCircle(EARTH_RADIUS["mi"]), np.delete(np.arange(len(truth)), draft.bad_rows)
    miles = globe.between(
        globe.vectors(*truth.points[kept].T), globe.vectors(*draft.retailers.points.T)
    )
    return (miles <= 15).sum() / len(truth)


@pytest.mark.slow
def test_real_stores_are_placed_by_zip_and_by_town():
    assert share_placed(["city", "region"]) >= 0.99
    assert share_placed(["postcode"]) >= 0.9
