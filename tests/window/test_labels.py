"""A retailer's id, town and region in the table and on the map."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.map.targets import Target, details
from tests.support import labelled
from tests.window.planner import keys, write


@pytest.fixture
def planner(new_planner):
    return new_planner(labelled())


def shown(planner, key):
    return [planner.index(line, key).data() for line in range(planner.table.model().rowCount())]


def test_labels_follow_the_name_and_are_edited_as_text(planner):
    assert planner.table.model().keys[:4] == ["name", "id", "town", "region"]
    planner.table.scrollTo(planner.index(1, "id"))
    planner.click_cell(1, "id")
    write("0042")
    keys("Return")
    assert planner.scenario.retailers["id"].tolist() == ["007", "0042", "9"]


@pytest.mark.slow
def test_a_region_called_north_is_pasted_and_not_taken_for_a_heading(planner):
    planner.table.scrollTo(planner.index(0, "region"))
    planner.click_cell(0, "region")
    QApplication.clipboard().setText("North\nEast\nWest\n")
    planner.table.paste()
    assert shown(planner, "region") == ["North", "East", "West"]


@pytest.mark.slow
def test_labels_sort_and_filter(planner):
    planner.table.sortByColumn(planner.index(0, "id").column(), Qt.SortOrder.AscendingOrder)
    assert shown(planner, "id") == ["007", "9", "10"]
    for text, names in (("yorks", ["Alder", "Birch"]), ("LEEDS", ["Alder"]), ("9", ["Cedar"])):
        planner.space.retailers.search.setText(text)
        assert shown(planner, "name") == names


@pytest.mark.slow
def test_the_tooltip_gives_the_planners_own_id_and_town(planner):
    text = details(planner.map.scene, Target("retailer", 0, planner.scenario.retailers.point(0)))
    assert text.splitlines()[:3] == ["Alder", "Id 007", "Leeds, Yorkshire"]
