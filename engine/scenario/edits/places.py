"""Adding, moving and changing retailers, suppliers and own sites."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Ints, Point
from engine.costing.geometry import wrap_longitude
from engine.scenario.scenario import Scenario
from engine.scenario.schema import axis_keys, point_keys
from engine.scenario.tables.retailers import DEMAND_KEYS, Retailers, default_name


def on_map(scenario: Scenario, x: Any, y: Any) -> tuple[Any, Any]:
    """Bring coordinates back onto the globe, since a dragged pointer may have left it."""
    return (wrap_longitude(x), np.clip(y, -90, 90)) if scenario.geographic else (x, y)


def with_moved(scenario: Scenario, rows: Any, start: Point, end: Point) -> Scenario:
    """Shift the retailers in these rows by the step from `start` to `end`."""
    retailers = scenario.retailers
    x, y = ((retailers[key][rows] - start[axis]) + end[axis] for axis, key in enumerate("xy"))
    changes = dict(zip(axis_keys(scenario.geographic), on_map(scenario, x, y), strict=True))
    return scenario.with_retailers(retailers.edited(rows, changes))


def with_scaled(
    scenario: Scenario, rows: Ints, keys: Sequence[str], percent: float, product: int | None = None
) -> Scenario:
    """Raise these retailers' figures by a percentage, for one product's demand or for all."""
    changes = {}
    for key in keys:
        figures = scenario.retailers.columns[key][..., rows] * (100 + percent) / 100
        changes[key] = figures[product] if key in DEMAND_KEYS and product is not None else figures
    return scenario.with_retailers(scenario.retailers.edited(rows, changes, product))


def with_deviations(
    scenario: Scenario, rows: Ints, percent: float, product: int | None = None
) -> Scenario:
    """Set these retailers' deviations to a percentage of their demand, for one product or all."""
    sds = scenario.retailers.means[:, rows] * percent / 100
    changes = {"sd": sds if product is None else sds[product]}
    return scenario.with_retailers(scenario.retailers.edited(rows, changes, product))


def with_supplier_at(scenario: Scenario, point: Point, row: int = 0) -> Scenario:
    place = scenario.suppliers[row].contents() | _keys(scenario, point)
    return scenario.with_values({f"suppliers.{row}": place})


def with_new_supplier(scenario: Scenario, point: Point, name: str = "") -> Scenario:
    """Add a supplier, which supplies no product yet."""
    suppliers = [supplier.contents() for supplier in scenario.suppliers]
    suppliers.append({"name": name or f"Supplier {len(suppliers) + 1}", **_keys(scenario, point)})
    return scenario.with_values({"suppliers": suppliers})


def with_new_retailers(scenario: Scenario, point: Point, names: Sequence[str] = ("",)) -> Scenario:
    """Add retailers at one place, with the others' median demand for the planner to correct."""
    others = scenario.retailers
    row: dict[str, object] = {**_keys(scenario, point)}
    for key, usual in (("mean", 100.0), ("sd", 20.0)):
        row[key] = [
            float(f"{np.median(figures):.3g}") if len(others) else usual
            for figures in others.columns[key]
        ]
    rows = [
        {"name": name or default_name(index), **row}
        for index, name in enumerate(names, len(others))
    ]
    more = Retailers.from_rows(rows, scenario.geographic, len(others.means))
    return scenario.with_retailers(others.extended(more))


def with_site(
    scenario: Scenario, index: int, point: Point | None = None, **values: Any
) -> Scenario:
    """Change one of the planner's own sites, or add one if `index` is just past the last."""
    sites = [site.contents() for site in scenario.sites]
    if index == len(sites):
        sites.append({})
    sites[index] |= values | ({} if point is None else _keys(scenario, point))
    return scenario.with_values({"sites": sites})


def with_new_site(scenario: Scenario, point: Point, name: str = "", **values: Any) -> Scenario:
    """Add a site of the planner's own, which is numbered unless it is given a name."""
    count = len(scenario.sites)
    return with_site(scenario, count, point, name=name or f"Site {count + 1}", **values)


def _keys(scenario: Scenario, point: Point) -> dict[str, float]:
    return point_keys(on_map(scenario, *point), scenario.geographic)


def centre_of(scenario: Scenario) -> Point:
    """Return the centre of the retailers, each of which counts the same."""
    geometry, retailers = scenario.distance.geometry, scenario.retailers
    vectors = geometry.vectors(retailers["x"], retailers["y"])
    x, y = geometry.point(geometry.centre(vectors, np.ones(len(retailers))))
    return round(x, 6), round(y, 6)
