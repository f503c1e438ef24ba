"""What a new scenario starts from, and which of its inputs are marked as samples."""

import pytest
from PySide6.QtCore import QLocale

from tests.window.planner import press

GLOBE = "name,lat,lon,demand,sd\nA,52.5,13.4,90,10\nB,48.1,11.6,70,10\n"
GRID = "name,x,y,demand,sd\nA,0,0,90,10\nB,9,9,70,10\n"


def import_list(planner, text, history=None):
    def take(dialog):
        if history is not None:
            dialog.use_history(history)
        planner.until(dialog.confirm.isEnabled)
        press(dialog, "Import")

    planner.when_asked(take)
    planner.window.import_export.import_text(text)
    return planner.scenario


def edit(planner, changes):
    planner.document.edit("Edit", planner.scenario.with_values(changes))


def test_an_empty_scenario_has_a_planners_figures_and_the_locales_units(planner):
    for locale, unit, currency, in_america in (
        ("en_US", "mi", "$", True),
        ("en_GB", "mi", "£", False),
        ("de_DE", "km", "€", False),
        ("en_CA", "km", "$", True),
    ):
        QLocale.setDefault(QLocale(locale))
        planner.window.files.start_empty()
        new = planner.scenario
        assert (new.distance.unit, new.currency) == (unit, currency)
        assert (new.supplier.point[0] < -30) == in_america
        assert (new.service.level, new.service.floor) == (0.95, "pooled")
        assert new.distance.road_factor == 1.2 and "economics.price" in new.samples


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "text", "road_factor"),
    [("paper-10", GLOBE, 1.2), ("grid", GLOBE, 1.2), ("globe", GRID, 1)],
    ids=["example", "empty grid", "empty globe"],
)
def test_an_import_over_untouched_inputs_starts_afresh(planner, start, text, road_factor):
    QLocale.setDefault(QLocale("de_DE"))
    if start == "paper-10":
        planner.window.files.open_example(start)
    else:
        planner.window.files.start_empty(start == "globe")
    new = import_list(planner, text)
    assert (new.distance.unit, new.currency, new.distance.road_factor) == ("km", "€", road_factor)
    assert (new.service.level, new.service.floor) == (0.95, "pooled")
    assert "economics.price" in new.samples


@pytest.mark.slow
def test_building_on_an_example_keeps_the_planners_figures_and_marks_the_rest(planner):
    edit(planner, {"economics.price": 140})
    by_hand = planner.scenario
    imported = import_list(planner, GLOBE)
    for scenario in (by_hand, imported):
        assert scenario.economics.price == 140 and "economics.price" not in scenario.samples
        assert {"economics.unit_cost", "distance.road_factor"} <= set(scenario.samples)
    assert imported.distance.road_factor == 1.2 and imported.freight.direct.fixed == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "road_factor"), [({}, 1), ({"distance.road_factor": 1.4}, 1.4)]
)
def test_only_the_planners_own_road_factor_follows_to_a_grid(planner, changes, road_factor):
    planner.window.files.start_empty()
    edit(planner, {"economics.price": 140} | changes)
    new = import_list(planner, GRID)
    assert (new.economics.price, new.distance.road_factor) == (140, road_factor)


@pytest.mark.slow
def test_a_correlation_from_a_history_is_no_sample(planner):
    history = planner.folder / "sales.csv"
    history.write_text("store,week,units\nA,1,10\nA,2,20\nB,1,5\nB,2,7\n")
    new = import_list(planner, "name,x,y\nA,0,0\nB,9,9\n", history)
    assert "demand.correlation" not in new.samples and "service.level" in new.samples


@pytest.mark.slow
@pytest.mark.parametrize(("name", "words"), [("europe", "invented"), ("paper-10", "paper's")])
def test_an_example_says_where_it_comes_from(planner, name, words):
    planner.window.files.open_example(name)
    assert words in planner.space.banner.text.text()
