import numpy as np

import engine
from engine.plans.kinds import PlanKind
from engine.presentation.map_lanes import MapLanes
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.scene import NO_ROWS
from engine.scenario.edits.places import with_new_supplier
from engine.scenario.edits.products import with_products
from tests.files.test_report_reading import MOVING
from tests.support import scattered


def supplied(means):
    """Product p comes from supplier p, and the third bypasses. The fourth supplier is idle."""
    scenario = scattered(len(means[0]))
    for point in ((0, 0), (900, 0), (5000, 5000)):
        scenario = with_new_supplier(scenario, point)
    products = [{"supplier": 0}, {"supplier": 1}, {"supplier": 2, "direct": True}]
    return with_products(scenario, products, np.array(means), np.array(means) / 4)


def test_only_the_lanes_that_carry_demand_are_drawn():
    plans = engine.solve(supplied([[90, 80, 0], [0, 70, 0], [60, 0, 50]])).plans
    direct, pooled = (MapLanes(plans[kind]) for kind in (PlanKind.DIRECT, PlanKind.WAREHOUSE))
    assert direct.direct(NO_ROWS).tolist() == [[0, 0], [0, 1], [1, 1], [2, 0], [2, 2]]
    assert not len(direct.inbound) and not len(direct.delivered(NO_ROWS)) and not direct.bypassing
    assert pooled.inbound.tolist() == [[0, 0], [1, 0]]
    assert pooled.delivered(NO_ROWS).tolist() == [0, 1]
    assert pooled.direct(NO_ROWS).tolist() == [[2, 0], [2, 2]]
    assert pooled.bypassing and not pooled.thinned


def test_thinning_keeps_a_small_suppliers_lane_and_those_of_a_selected_retailer():
    means = np.full((3, 500), 100.0)
    means[1] = 100 * (np.arange(500) == 333)
    lanes = MapLanes(engine.solve(supplied(means)).plans[PlanKind.DIRECT])
    assert lanes.thinned and len(lanes.direct(NO_ROWS)) <= 80
    assert [1, 333] in lanes.direct(NO_ROWS).tolist()
    assert lanes.direct(np.array([7]))[-2:].tolist() == [[0, 7], [2, 7]]


def test_a_picture_holds_and_names_every_supplier():
    scenario = supplied([[90, 80, 0], [0, 70, 0], [60, 0, 50]])
    plan = engine.solve(scenario).plans[PlanKind.WAREHOUSE]
    (axes,) = map_figure(Scene(scenario, plan), 7, 4).axes
    assert {s.name for s in scenario.suppliers} <= {text.get_text() for text in axes.texts}
    assert axes.get_xlim()[1] > 5000 and axes.get_ylim()[1] > 5000
    assert "Sent direct" in [text.get_text() for text in axes.get_legend().texts]


def test_a_warehouse_is_named_however_crowded_its_surroundings():
    stores = [
        {"x": 100 + 4 * across, "y": 4 * up, "mean": 200, "sd": 0}
        for across in range(-3, 4)
        for up in range(-3, 4)
    ]
    scenario = MOVING.with_values({"retailers": stores})
    plan = engine.solve(scenario).plans[PlanKind.NETWORK]
    (axes,) = map_figure(Scene(scenario, plan), 5, 3).axes
    assert "Depot" in [text.get_text() for text in axes.texts]


def test_a_supplier_shows_behind_a_warehouse_at_its_door():
    scenario = MOVING.with_values({"sites.0.x": 0.1})
    plan = engine.solve(scenario).plans[PlanKind.NETWORK]
    (axes,) = map_figure(Scene(scenario, plan), 5, 3).axes
    (diamond,) = [each for each in axes.collections if each.get_offsets().tolist() == [[0.1, 0]]]
    squares = [line for line in axes.lines if line.get_marker() == "s" and len(line.get_xdata())]
    assert max(line.zorder for line in squares) < diamond.zorder
    assert max(line.get_markersize() for line in squares) ** 2 > 2 * diamond.get_sizes()[0]


def test_a_landmark_is_named_once_whether_or_not_it_is_a_site():
    scene = Scene(MOVING, landmarks={(100, 0): "Depot", (50, 0): "New"})
    texts = [text.get_text() for text in map_figure(scene, 5, 3).axes[0].texts]
    assert (texts.count("Depot"), texts.count("New")) == (1, 1)
