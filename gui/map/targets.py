"""What is under the pointer, and what to say about it."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from engine.arrays import Floats, Point
from engine.errors import some_of
from engine.presentation import wording
from engine.presentation.network_map import Scene
from engine.scenario.edits.products import products_of
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import DIRECT, Retailers
from gui.map.canvas import MapCanvas

Kind = Literal["supplier", "site", "warehouse", "retailer"]
_PRODUCTS_LISTED = 5
# A place is picked within this many pixels. Its middle, which is nearer, wins over a warehouse.
_REACH, _SITE_REACH, _WAREHOUSE_REACH = 9.0, 8.0, 12.0
_MIDDLE, _RETAILER_MIDDLE = 6.0, 4.0
# Coordinates that differ by less than this are the same point.
_SAME_POINT = 1e-7


class Target(NamedTuple):
    kind: Kind
    row: int
    point: Point


def target_at(canvas: MapCanvas, position: QPointF) -> Target | None:
    """Return the place under the pointer, if there is one.

    Where a warehouse stands on another place, its rim picks the warehouse and its middle picks that
    place.
    """
    scene, scenario = canvas.scene, canvas.scene.scenario
    warehouses = [w.point for w in scene.plan.warehouses] if scene.plan else []
    places: dict[Kind, list[Point] | Floats] = {
        "supplier": [supplier.point for supplier in scenario.suppliers],
        "site": [site.point for site in scenario.sites],
        "warehouse": warehouses or ([scene.best_site] if scene.best_site else []),
        "retailer": scenario.retailers.points,
    }
    nearest: dict[str, tuple[float, Target]] = {}
    for kind, points in places.items():
        if len(points):
            gaps = np.hypot(*(canvas.pixels(points) - (position.x(), position.y())).T)
            row = int(gaps.argmin())
            nearest[kind] = (
                float(gaps[row]),
                Target(kind, row, (float(points[row][0]), float(points[row][1]))),
            )
    order = [
        ("supplier", _MIDDLE),
        ("site", _SITE_REACH),
        ("warehouse", _WAREHOUSE_REACH),
        ("supplier", _REACH),
        ("retailer", _REACH),
    ]
    if "retailer" in nearest and "warehouse" in nearest:
        (gap, retailer), (other_gap, warehouse) = nearest["retailer"], nearest["warehouse"]
        on_top = np.allclose(retailer.point, warehouse.point, rtol=0, atol=_SAME_POINT)
        if on_top or (gap < other_gap and other_gap > _MIDDLE):
            order.insert(2, ("retailer", _RETAILER_MIDDLE if on_top else _REACH))
    for name, reach in order:
        if name in nearest and nearest[name][0] <= reach:
            return nearest[name][1]
    return None


def retailer_at(canvas: MapCanvas, position: QPointF) -> int | None:
    """Return the row of the retailer under the pointer, even if another place covers it."""
    pixels = canvas.pixels(canvas.scene.scenario.retailers.points)
    gaps = np.hypot(*(pixels - (position.x(), position.y())).T)
    return int(gaps.argmin()) if gaps.min(initial=np.inf) <= _REACH else None


def details(scene: Scene, target: Target) -> str:
    """Return the text of a place's tooltip."""
    scenario, plan, numbers, row = scene.scenario, scene.plan, scene.numbers, target.row
    place = wording.place_name(scenario, target.point, numbers)
    if target.kind == "supplier":
        lines = [scenario.suppliers[row].name, place]
        if scenario.products or len(scenario.suppliers) > 1:
            lines.append(_supplies(scenario, row))
        return "\n".join([*lines, "Drag to move the supplier."])
    if target.kind == "site":
        return f"{scenario.sites[row].name}\n{place}\nDrag to move this site."
    if target.kind == "warehouse":
        if plan is None or not plan.warehouses:
            return f"The best site for a warehouse\n{place}\nDrag to try a site of your own."
        warehouse = plan.warehouses[row]
        served = wording.plural(warehouse.retailer_count, "retailer", numbers)
        title = f"Warehouse {warehouse.number}" if len(plan.warehouses) > 1 else "Warehouse"
        name = wording.site_name(scenario, warehouse, numbers)
        job = (
            "Serves" if scenario.all_year else f"Orders {numbers.units(warehouse.order)} units for"
        )
        return f"{title}: {name}\n{job} {served}\nDrag to try a site of your own."
    lines = [*_identity(scenario.retailers, row, place), *_demand(scene, row)]
    if not np.isnan(lock := scenario.retailers["locked"][row]):
        source = "direct shipping" if lock == DIRECT else scenario.sites[int(lock)].name
        lines.append(f"Locked to {source}")
    if plan is not None and plan.unstocked[row]:
        lines.append("Not stocked")
    elif plan is not None:
        lines.append(
            f"Freight {numbers.money(plan.freight[row])} over "
            f"{numbers.distance(plan.distances[row])}"
        )
    return "\n".join(lines)


def _identity(retailers: Retailers, row: int, place: str) -> list[str]:
    """List a retailer's name, id and town. `place` stands in if the planner gave no town."""
    name, code, town, region = (retailers[key][row] for key in ("name", "id", "town", "region"))
    where = ", ".join(filter(None, (town, region)))
    lines = [name, f"Id {code}" if code != name and code else "", where, "" if town else place]
    return list(filter(None, lines))


def _supplies(scenario: Scenario, supplier: int) -> str:
    names = [scenario.product_terms[row].name for row in products_of(scenario, supplier)]
    return f"Supplies {some_of(names, _PRODUCTS_LISTED) or 'no product yet'}"


def _demand(scene: Scene, row: int) -> list[str]:
    """List the demand for each of a retailer's largest products."""
    scenario, units = scene.scenario, scene.numbers.units
    means, sds = scenario.retailers.means[:, row], scenario.retailers.sds[:, row]
    when = (
        f" {wording.per_days(year.demand_days, scene.numbers)}"
        if (year := scenario.restocking)
        else ""
    )

    def amount(product: int) -> str:
        spread = "" if scenario.freight_only else f" ± {units(sds[product])}"
        return f"{units(means[product])}{spread}{when}"

    if not scenario.products:
        return [f"Demand {amount(0)}"]
    sold = [product for product in np.argsort(-means, kind="stable") if means[product] > 0]
    lines = [
        f"{scenario.products[product].name}: {amount(product)}"
        for product in sold[:_PRODUCTS_LISTED]
    ]
    if len(sold) > len(lines):
        lines.append(f"and {wording.plural(len(sold) - len(lines), 'more product')}")
    return lines or ["No demand"]
