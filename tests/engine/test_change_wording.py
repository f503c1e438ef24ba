"""How the sites to open or close are named."""

from engine.presentation.changes import sites_in_words


def test_warehouses_at_one_place_are_counted_and_a_dock_takes_no_capital():
    names = ["The dock of North", "The Hague", "The dock of North"]
    assert sites_in_words(names) == "2 warehouses at the dock of North and The Hague"
