"""A reader must be able to count the names in a list, whatever the names hold."""

import pytest

from engine.errors import all_of, one_of, some_of


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ([], ""),
        (["Reno, NV"], "Reno, NV"),
        (["East", "West"], "East and West"),
        (["East", "West", "North"], "East, West and North"),
        (["Atlanta, GA", "Ontario, CA"], "Atlanta, GA and Ontario, CA"),
        (["Atlanta, GA", "East", "Ontario, CA"], "Atlanta, GA; East; and Ontario, CA"),
        (["East", "Ontario, CA"], "East and Ontario, CA"),
        (["Fruit and veg", "Dairy"], "Fruit and veg, and Dairy"),
        (
            ["1,200 from East", "9 from West", "3 direct"],
            "1,200 from East, 9 from West and 3 direct",
        ),
    ],
)
def test_each_name_in_a_list_stands_apart(names, text):
    assert all_of(names) == text


def test_a_long_list_counts_the_rest():
    assert some_of(list("ABCDE")) == "A, B, C and 2 more"
    assert some_of(["Reno, NV", "Orem, UT", "Kent, WA"], 2) == "Reno, NV; Orem, UT; and 1 more"


def test_alternatives_are_joined_by_or():
    assert one_of(["Kent, WA", "Kent, OH", "Kent, CT"]) == "Kent, WA; Kent, OH; or Kent, CT"
