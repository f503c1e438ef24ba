import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QApplication

import engine
from engine.scenario.edits.products import with_new_products
from gui.map.targets import Target, details, target_at
from tests.support import scattered


def choose(planner, spot, *path):
    planner.map.menu_wanted.emit(spot)
    top = menu = QApplication.activePopupWidget()
    for text in path:
        (entry,) = [each for each in menu.actions() if each.text() == text]
        menu = entry.menu()
    entry.trigger()
    top.close()


@pytest.mark.slow
def test_each_supplier_is_dragged_moved_and_explained_on_its_own(new_planner):
    planner = new_planner(engine.example("products"))
    before = planner.scenario.suppliers
    start = planner.spot(before[1].point)
    text = details(planner.map.scene, target_at(planner.map, QPointF(start)))
    assert text.startswith(before[1].name)
    assert all((p.name in text) == (p.supplier == 1) for p in planner.scenario.products)
    planner.drag(start, start + QPoint(60, 20))
    after = planner.scenario.suppliers
    assert planner.spot(after[1].point) == start + QPoint(60, 20)
    assert (after[0], after[1].name, after[2]) == (before[0], before[1].name, before[2])

    choose(planner, QPoint(90, 70), "Move a supplier here", before[2].name)
    choose(planner, QPoint(50, 40), "Add a supplier here")
    assert planner.solver.plan is None  # the old plan has no lanes for the new supplier
    spots = [planner.spot(supplier.point) for supplier in planner.scenario.suppliers[2:]]
    assert spots == [QPoint(90, 70), QPoint(50, 40)]
    assert "no product yet" in details(planner.map.scene, Target("supplier", 3, (0, 50)))


@pytest.mark.slow
def test_a_retailer_tells_its_largest_products(new_planner):
    scenario = with_new_products(scattered(1), list("BCDEFGH"))
    means = np.array([[0], [10], [20], [30], [40], [50], [70], [60]])
    planner = new_planner(
        scenario.with_retailers(scenario.retailers.with_demand(means, means / 10))
    )
    lines = details(planner.map.scene, Target("retailer", 0, (0, 0))).splitlines()
    assert lines[2:4] == ["G: 70 ± 7", "H: 60 ± 6"] and lines[7] == "and 2 more products"
