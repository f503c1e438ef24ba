"""Summing up where the stores are, checking the result, and areas as places."""

import numpy as np
import pytest

from engine.importing.locating.summary import places_summary
from engine.places.addresses import make_query
from engine.places.areas import area_field
from engine.places.gazetteer import gazetteer, km_between
from tests.importing.reading import read, said
from tests.support import outside, slow_except

LYON, LEEDS, DENVER = (4.84, 45.76), (-1.55, 53.8), (-104.99, 39.74)
# A point by the Rio Grande at Laredo, from which the nearest centre of a town is in Mexico.
ON_THE_BORDER = (-99.507, 27.49)


@pytest.mark.parametrize(
    ("points", "summary"),
    [
        ([LYON, (np.nan, np.nan)], "1 place in France"),
        ([LYON, LEEDS, LEEDS], "3 places in the United Kingdom and France"),
        ([DENVER, ON_THE_BORDER], "2 places in the United States"),
        ([LYON, (-30, 30)], "2 places, not all of them near a known town"),
    ],
)
def test_the_places_are_summed_up_by_country(points, summary):
    assert places_summary(np.array(points), geographic=True) == summary


def listed(heading, *rows, **choices):
    lines = [f"Name,{heading}", *(f"S{number},{row}" for number, row in enumerate(rows, 1))]
    return read("\n".join(lines), mean=1, cv=0, **choices)


def doubts(draft):
    return " ".join(note.text for note in draft.notes if note.doubt)


def km_from(draft, row, lat, lon):
    return km_between(tuple(draft.retailers.points[row]), (lon, lat))


BRITAIN = ("53.8,-1.55", "51.45,-2.59", "52.63,1.3")
VENEZUELA = ("Caracas", "Maracay", "Maracaibo", "Barquisimeto")


def test_a_store_at_zero_zero_has_no_place_unless_its_town_gives_one():
    rows = ("Leeds,53.8,-1.55", "Norwich,0,0", "Greenwich,51.48,0")
    draft = listed("Town,Lat,Lon", *rows)
    assert draft.bad_rows == [1] and "0, 0" in said(draft)
    filled = listed("Town,Lat,Lon", *rows, fill_from_towns=True, country="UK")
    assert km_from(filled, 1, 52.63, 1.3) < 5


def test_coordinates_far_from_their_town_are_a_doubt():
    """Hamburg and München are 612 km apart."""
    rows = ("Köln,50.94,6.96", "München,53.55,9.99", "Berlin,52.4,13.5")
    assert "S2 (612 km from Munich" in doubts(listed("Ort,Lat,Lon", *rows))


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("City,Lat,Lon", "Moscow,44.44,-72.72"),
        ("City,State,Lat,Lon", "Dublin,VT,44,-72.7"),
        ("City,State,Zip,Lat,Lon", "Nassau,NY,11590,40.75,-73.57"),
    ],
)
def test_a_village_with_a_namesake_elsewhere_is_no_doubt(heading, row):
    draft = listed(heading, row)
    assert len(draft.retailers) == 1 and not doubts(draft)


def test_a_lone_store_abroad_is_a_doubt_unless_it_is_near_or_its_row_says_so():
    assert "check the place: S4" in doubts(listed("Lat,Lon", *BRITAIN, "40.42,-3.7"))
    assert not doubts(listed("Lat,Lon", *BRITAIN, "50.95,1.86"))  # Calais
    assert not doubts(listed("Lat,Lon,Country", *(f"{p},UK" for p in BRITAIN), "40.42,-3.7,Spain"))


def test_a_lone_town_abroad_is_asked_about():
    draft = listed("Ciudad", *VENEZUELA, "Victoria")
    assert "'Victoria' as La Victoria" in doubts(draft) and km_from(draft, 4, 10.23, -67.33) < 5
    assert "Victoria, BC" in [town.label for town in draft.unsettled["Victoria"]]
    assert "'Bogotá' as Bogotá" in doubts(listed("Ciudad", *VENEZUELA, "Bogotá"))
    (fallback,) = draft.fallbacks
    places = draft.reading.confirming(fallback, draft.choices).places
    confirmed = listed("Ciudad", *VENEZUELA, "Victoria", places=places)
    assert not doubts(confirmed) and not confirmed.unsettled
    assert (confirmed.points == draft.points).all()


@pytest.mark.slow
def test_a_name_that_lands_far_from_the_rest_of_its_country_is_a_doubt():
    assert "S4" in doubts(listed("City", "Hialeah", "Fort Lauderdale", "Boca Raton", "Wasilla"))


@pytest.mark.parametrize(
    "towns", ["Leeds Bristol Birmingham Manchester York", "London Paris Berlin Madrid Lisboa"]
)
def test_well_known_towns_raise_no_doubt(towns):
    draft = listed("Town", *towns.split())
    assert len(draft.retailers) == 5 and not doubts(draft)


def test_a_retired_postcode_goes_by_its_neighbours():
    draft = listed("City,Country,Zip", "Flushing,US,11399", "Albany,US,12299")
    assert km_from(draft, 0, 40.7, -73.8) < 15 and km_from(draft, 1, 42.65, -73.76) < 5
    assert "11399" in doubts(draft) and "12299" not in doubts(draft)
    assert "Michigan" in doubts(listed("City,Country,Zip", "Flushing,US,none"))


def test_an_unknown_region_leaves_a_well_known_town_but_a_state_does_not():
    rows = ("Seattle,WA", "Boise,ID", "Cork,Co. Cork")
    draft = listed("City,Region", *rows)
    assert km_from(draft, 2, 51.9, -8.47) < 5 and "Cork, Munster" in doubts(draft)
    refused = listed("City,Region", *rows[:2], "Cork,VT")
    assert refused.bad_rows == [2] and "Did you mean Cork" in said(refused)


@pytest.mark.parametrize(
    ("address", "parts"),
    [
        ("12 Alder Row, Dayton OH 45402", "Dayton, OH, 45402"),
        ("12 Alder Row Dayton Ohio 45402", "Dayton, Ohio, 45402"),
        ("12345 Main St, New York NY", "New York, NY"),
        ("Dayton OH", "Dayton, OH"),
        ("Port Washington", "Port Washington"),
        ("10 High St, Leeds LS1 4AP", "Leeds, LS1 4AP"),
        ("1 King St W, Toronto ON M5V 3L9", "Toronto, ON, M5V 3L9"),
        ("5 George St, Sydney NSW 2000", "Sydney, NSW, 2000"),
        ("Dam 1, 1012 JS Amsterdam", "Amsterdam, 1012"),
        ("Torstraße 3, 10119 Berlin", "Berlin, 10119"),
        ("5 Broadway", ""),
    ],
)
def test_an_address_is_taken_apart(address, parts):
    assert str(make_query("", "", "", "", address)) == parts


@pytest.mark.parametrize("heading", slow_except(["State", "City"], "State"))
def test_states_stand_at_the_centre_of_their_population(heading):
    """Most people live around Chicago, Denver and New York City, far from the states' middles."""
    draft = read(f"{heading},Demand\nIllinois,5\nColorado,4\nNew York,2\n", cv=0)
    cities = [(41.88, -87.63), (39.74, -104.99), (40.71, -74.01)]
    assert max(km_from(draft, row, *city) for row, city in enumerate(cities)) < 120
    assert "rough" in said(draft) and not doubts(draft)


@pytest.mark.parametrize("heading", slow_except(["Country", "Town"], "Town"))
def test_countries_are_not_read_as_towns(heading):
    draft = listed(heading, "Benin", "Kenya", "Canada")
    assert places_summary(draft.retailers.points, True) == "3 places in Benin, Kenya and Canada"


@pytest.mark.slow
def test_a_state_is_used_where_it_is_known_and_else_its_country():
    rows = ("WA,Australia", "WA,US", "EMEA,Spain", ",Scotland", ",Atlantis")
    draft = listed("Region,Country", *rows, skip_bad_rows=True)
    assert draft.retailers["y"] == pytest.approx([-31.8, 47.4, 39.7, 56], abs=0.7)
    assert draft.bad_rows == [4]


def test_order_lines_may_go_to_provinces_that_are_named_after_towns():
    lines = "Provincia,Fecha,Unidades\nPuebla,2024-01-01,5\nOaxaca,2024-01-08,5\n"
    draft = read(lines + "Puebla,2024-01-15,5\n", cv=0.2)
    assert places_summary(draft.points, True) == "2 places in Mexico"


def test_several_stores_in_one_state_are_a_doubt():
    assert "stand at one point" in doubts(listed("State", "Ohio", "Ohio", "Texas"))


@pytest.mark.slow
def test_codes_that_fit_two_countries_are_a_doubt():
    assert "would also fit Brazil" in doubts(listed("State", "PA", "SC"))
    assert listed("State", "PA", "SC", country="Brazil").retailers["y"].max() < 0


@pytest.mark.parametrize(
    ("heading", "rows"),
    [("Region", "North South East West"), ("Region", "N S E W"), ("Country", "Spain Spain")],
)
def test_sales_regions_or_a_single_country_are_no_places(heading, rows):
    assert "No column says where" in said(listed(heading, *rows.split()))


@pytest.mark.parametrize("names", ["Berlin Hamburg Bremen", "Zug Glarus Schwyz", "Lyon Peru"])
def test_towns_that_gave_their_names_to_provinces_stay_towns(names):
    assert area_field(names.split()) == ""


def test_a_country_is_known_in_the_forms_of_official_lists():
    names = ("Korea, Republic of", "Korea, Democratic People's Republic of", "Trinidad & Tobago")
    assert list(map(gazetteer().country_code, names)) == ["KR", "KP", "TT"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["us_walmart_openings.csv", "world_ikea.csv", "de_globus.csv", "es_marine_fuel.xls"]
)
def test_real_lists_raise_no_false_alarm(name):
    text = doubts(read(outside(name).read_bytes(), mean=1, cv=0, skip_bad_rows=True)).lower()
    assert "far from" not in text and "check the place" not in text


def test_a_country_is_known_by_its_formal_name():
    names = ("Republic of Moldova", "Holy See", "Republic of China", "State of Georgia")
    assert list(map(gazetteer().country_code, names)) == ["MD", "VA", "TW", None]


def test_a_territory_may_stand_among_the_states():
    draft = listed("State", "Ohio", "Texas", "Utah", "Puerto Rico")
    assert km_from(draft, 3, 18.3, -66.3) < 30
    assert places_summary(draft.points[:3], True, ["region"]) == "3 states in the United States"
    assert places_summary(np.array([LYON, LEEDS]), True, ["region", "country"]) == "2 countries"
