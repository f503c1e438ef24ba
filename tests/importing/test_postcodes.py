"""Placing stores by the world's postcodes, and what is said of places that cannot be settled."""

import pytest

from engine.places.postcodes import postcode_point
from tests.importing.reading import read, said, stores

LEEDS, BRISTOL, TORONTO = (53.8, -1.55), (51.45, -2.59), (43.65, -79.38)
DRESDEN, PERTH, DALLAS = (51.05, 13.74), (-31.95, 115.86), (32.78, -96.8)


def listed(heading, *rows, **choices):
    lines = [f"name,{heading}", *(f"Store {n},{row}" for n, row in enumerate(rows))]
    return read("\n".join(lines), mean=1, cv=0, **choices)


def near(*places):
    return [pytest.approx(place, abs=0.15) for place in places]


def places(draft):
    retailers = draft.retailers
    assert stores(draft)
    return list(zip(retailers["y"], retailers["x"], strict=True))


def doubts(draft):
    return " ".join(note.text for note in draft.notes if note.doubt)


@pytest.mark.parametrize(
    ("country", "spellings", "place"),
    [
        ("GB", ["LS1 4AP", "ls14ap", "LS1"], LEEDS),
        ("GB", ["SW1A 1AA", "EC1A1BB", "W1A 0AX"], (51.51, -0.12)),
        ("CA", ["M5V 3L9", "m5v3l9", "M5V"], TORONTO),
        ("DE", ["01067", "1067", "1067.0", "D-01067", "DE 01067"], DRESDEN),
        ("IT", ["00184", "184"], (41.9, 12.5)),
        ("FR", ["75008", "75008 Cedex 08"], (48.86, 2.35)),
        ("NL", ["1012 JS", "1012JS", "1012"], (52.37, 4.9)),
        ("PL", ["00-110", "00110", "110"], (52.23, 21.01)),
        ("SE", ["111 20", "SE-111 20", "11120"], (59.33, 18.07)),
        ("JP", ["060-0001", "600001", "〒060-0001"], (43.06, 141.35)),
        ("PT", ["1100-148", "1100"], (38.72, -9.14)),
        ("IE", ["D02 X285"], (53.35, -6.26)),
        ("US", ["2134", "02134-1001", "2134.0"], (42.36, -71.13)),
    ],
)
def test_a_postcode_is_found_however_it_is_spelled(country, spellings, place):
    assert [postcode_point(text, country)[::-1] for text in spellings] == near(place) * len(
        spellings
    )


@pytest.mark.parametrize("text", ["", "n/a", "1", "010670", "LS1 4AP", "FR-01067", "9" * 5000])
def test_what_is_no_german_postcode(text):
    assert postcode_point(text, "DE") is None


def test_codes_with_letters_tell_their_own_countries():
    draft = listed("postcode", "LS1 4AP", "BS1 5TR", "M5V 3L9")
    assert places(draft) == near(LEEDS, BRISTOL, TORONTO) and not doubts(draft)


def test_a_bad_code_among_them_is_a_bad_cell():
    draft = listed("postcode", "LS1 4AP", "QQ9 9QQ")
    assert draft.bad_rows == [1] and not draft.questions


def test_digits_that_fit_several_countries_are_asked_about():
    draft = listed("postcode", "10115", "01067")
    assert [question.topic for question in draft.questions] == ["country"]
    assert "Germany" in said(draft)
    assert places(listed("postcode", "10115", "1067", country="Germany"))[1:] == near(DRESDEN)


def test_many_codes_that_fit_one_country_are_placed_there_with_a_doubt():
    codes = (
        "01067 04109 06108 10115 18055 20095 24103 28195 30159 33602 39104 40213 44135 45127 "
        "50667 53111 60311 70173 80331 90402"
    )
    draft = listed("postcode", *codes.split())
    assert places(draft)[:1] == near(DRESDEN) and "only Germany" in doubts(draft)


def test_the_regions_tell_the_country():
    assert places(listed("state,postcode", "WA,6000", "NSW,2000"))[:1] == near(PERTH)
    assert places(listed("state,postcode", "TX,75201")) == near(DALLAS)


def test_a_postcode_chooses_among_namesakes_and_places_unknown_villages():
    draft = listed("city,postcode", "Neustadt,67433", "Berlin,10115", "Kleinstdorf,01067")
    assert places(draft) == near((49.35, 8.14), (52.52, 13.4), DRESDEN) and not doubts(draft)


@pytest.mark.parametrize(
    ("row", "place", "used"),
    [
        ("Bhore,,841426,IN", (26.45, 84.25), "postcode"),
        ("Dresden,,80331,DE", DRESDEN, "town"),
        ("Dallas,TX,60601,US", DALLAS, "town"),
    ],
)
def test_a_town_and_postcode_that_disagree_are_a_doubt(row, place, used):
    draft = listed("city,state,postcode,country", row)
    assert places(draft) == near(place) and f"placed by its {used}" in doubts(draft)


def test_the_planners_own_answer_beats_the_postcode():
    draft = listed("city,postcode,country", "Bhore,841426,IN", places={"Bhore": (73.8, 18.1)})
    assert places(draft) == near((18.1, 73.8)) and not doubts(draft)


def test_namesakes_in_one_state_can_be_told_apart():
    first, second = listed("city,state", "Brentwood,CA").unsettled["Brentwood, CA"]
    assert "37.93°N 121.70°W" in first.long_label and "near Los Angeles" in second.long_label


@pytest.mark.parametrize(
    ("row", "offered"),
    [
        ("Aaarhus,Denmark", "Aarhus"),
        ("Hcicago,US", "Chicago"),
        ("Philladelfia,US", "Philadelphia"),
    ],
)
def test_an_unknown_town_is_offered_spellings_but_never_placed(row, offered):
    draft = listed("city,country", row)
    assert draft.retailers is None and f"Did you mean {offered}" in said(draft)
    assert offered in next(iter(draft.unsettled.values()))[0].long_label


def test_one_problem_is_reported_once_with_its_rows():
    draft = listed("city,country", "Odense,DK", *["Aaarhus,DK"] * 10, "Odensse,DK")
    shared, single = map(str, draft.faults())
    assert "B3" in shared and "10 rows in all" in shared
    assert "B13" in single and "in all" not in single and len(draft.bad_rows) == 11
