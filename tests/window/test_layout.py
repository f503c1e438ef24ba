from PySide6.QtWidgets import QTabBar

from tests.window.planner import keys, press


def tabs_in_sight(space):
    bars = [bar for bar in space.views.findChildren(QTabBar) if bar.isVisible()]
    return {bar.tabText(i) for bar in bars for i in range(bar.count()) if bar.isTabVisible(i)}


def panels_in_sight(space):
    return {name for name in ("inputs", "map", "tables") if getattr(space, name).isVisible()}


def test_the_menus_lead_to_pages_and_to_data_that_is_not_in_use_yet(planner):
    space = planner.space
    planner.choose("Analyse", "Compare")
    assert space.pages["Compare"].isVisible()
    questions = {"Map", "Why?", "How sure?", "What if?"}
    assert tabs_in_sight(space) == {*questions, "Vary an input", "Compare"}
    keys("Ctrl+2")
    assert tabs_in_sight(space) == {*questions, "Details", "Who gains"}

    planner.choose("Data", "Today's network")
    assert space.retailers.isVisible()
    assert len(planner.document.selection) == len(planner.scenario.retailers)
    planner.choose("Data", "Products")
    assert not planner.scenario.products
    press(space.banner, "Add a product")
    assert space.products.isVisible() and len(planner.scenario.products) == 2


def test_the_map_or_the_table_takes_the_room_and_gives_it_back(planner):
    space, everything = planner.space, {"inputs", "map", "tables"}
    sizes = space.sizes(), space.plan.sizes()
    press(space, "Large map")
    assert panels_in_sight(space) == {"map"}
    planner.until(lambda: space.map.width() > 1000 and space.map.height() == space.plan.height())
    keys("F12")
    assert panels_in_sight(space) == {"tables"} and not space.room.large_map.isChecked()
    keys("F12")
    assert panels_in_sight(space) == everything
    planner.until(lambda: (space.sizes(), space.plan.sizes()) == sizes)

    keys("F11", "Ctrl+F")
    assert panels_in_sight(space) == everything and space.retailers.search.hasFocus()
    keys("F9", "F12", "Ctrl+1")
    assert panels_in_sight(space) == {"map", "tables"}
    space.reveal_input("economics.price")
    assert panels_in_sight(space) == everything


def test_shading_is_offered_only_where_there_is_a_site_to_choose(planner):
    assert planner.space.map.shade.isVisible()
    height = planner.map.height()
    planner.window.files.start_empty()
    planner.until(lambda: not planner.space.map.shade.isVisible())
    assert planner.map.height() == height
