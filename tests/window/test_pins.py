"""Dragging one of a network's warehouses pins it where it is dropped."""

import pytest
from PySide6.QtCore import QPoint, Qt

import engine
from engine.plans.kinds import PlanKind
from tests.window.planner import keys


def network_sites(planner):
    return {w.point: w for w in planner.answer().plans[PlanKind.NETWORK].warehouses}


@pytest.mark.slow
def test_a_dragged_warehouse_is_pinned_and_pays_to_open_until_it_is_unpinned(new_planner):
    planner = new_planner(
        engine.example("us").with_values({"network.warehouses": 2, "search.time_limit": 0.2})
    )
    start = planner.spot(min(network_sites(planner))) - QPoint(0, 7)
    planner.drag(start, start + QPoint(30, -50))
    (site,) = planner.scenario.sites
    assert site.pinned and not site.existing
    assert network_sites(planner)[site.point].opening_cost == 25_000
    planner.enter("warehouse.opening_cost", "30000")
    assert network_sites(planner)[site.point].opening_cost == 30_000

    view, model = planner.space.sites.view, planner.space.sites.model
    tick = model.index(0, model.keys.index("pinned"))
    assert view.isVisible() and tick.data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked
    view.setFocus()
    view.setCurrentIndex(tick)
    keys("Space")
    assert not planner.scenario.sites[0].stays_open and site.point in network_sites(planner)
    keys("F5")
    assert site.point not in network_sites(planner)
    keys("Ctrl+Z", "Ctrl+Z")
    assert planner.scenario.sites == (site,) and site.point in network_sites(planner)
