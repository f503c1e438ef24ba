"""What the planner is shown before an import changes anything."""

import pytest

from engine.presentation.numbers import Numbers
from engine.presentation.spelling import spelled

GERMAN = Numbers(decimal=",", thousands=".")


def test_amounts_follow_the_locale():
    text = "The store's 9,994 rows have 1,234.5 units, or 0.25 and -47.5."
    assert spelled(text, GERMAN) == "The store's 9.994 rows have 1.234,5 units, or 0,25 and -47,5."


@pytest.mark.parametrize(
    "text",
    [
        "The mark in '1.234' or in 'Joe's 1,500' could be decimal.",
        "Skipped rows 1200, 1300 and cell B12.",
        "From 08.11.2019 to 2020-01-31, and 11.2019.",
        "The postcodes 01234, 1000-001 and LS1 4AP.",
    ],
)
def test_quotes_addresses_dates_and_postcodes_stay(text):
    assert spelled(text, GERMAN) == text
