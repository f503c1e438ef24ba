"""Edits that touch several parts of a scenario at once."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Ints, Point
from engine.costing.freight.tariff import TARIFFS
from engine.costing.geometry import unit_ratio, wrap_longitude
from engine.errors import InputError
from engine.scenario.scenario import Scenario
from engine.scenario.schema import axis_keys, point_keys
from engine.scenario.settings import GROUPS, LEVERS, SCALES, SETTINGS, Lever
from engine.scenario.tables.kept_plan import digest
from engine.scenario.tables.retailers import DEMAND_KEYS, Retailers, default_name

_HIGHEST_SERVICE_LEVEL = 0.999


def varied(scenario: Scenario, key: str, value: float) -> Scenario:
    """A copy with one number changed: a setting, a `scale.` multiplier or a `shift.`."""
    if key in LEVERS:
        return _levered(scenario, LEVERS[key], value)
    if key not in SCALES:
        return scenario.with_values({key: value})
    if value < 0 or (value == 0 and key == "scale.map"):
        raise InputError.at(key, f"must be above 0, not {value:g}")
    if key == "scale.map":
        factor = scenario.distance.road_factor * value ** _power(scenario)
        stretched = scenario.with_values({"distance.road_factor": factor})
        return _with_longer_quotes(stretched, value ** _power(scenario))
    columns = ("mean", "sd") if key == "scale.demand" else ("sd",)
    return scenario.with_retailers(_scaled(scenario.retailers, columns, value))


def _levered(scenario: Scenario, lever: Lever, value: float) -> Scenario:
    """A shift stops, for each product, at the end of the figure's range."""
    if not lever.applies(scenario):
        raise InputError.at(lever.key, "has no effect with this scenario's other settings")
    figures = np.array([getattr(product, lever.figure) for product in scenario.product_terms])
    if lever.multiplies:
        moved = figures * value
    elif lever.figure == "correlation":
        moved = np.clip(figures + value, -1 / max(len(scenario.retailers) - 1, 1), 1)
    else:
        moved = np.clip(figures + value, 0, np.maximum(figures, _HIGHEST_SERVICE_LEVEL))
    return scenario.with_values(
        {f"products.{row}.{lever.figure}": figure for row, figure in enumerate(moved.tolist())}
    )


def in_unit(scenario: Scenario, unit: str) -> Scenario:
    """The same places and costs in miles or km: rates, limits and x, y are all converted."""
    if unit == scenario.distance.unit:
        return scenario
    ratio = unit_ratio(scenario.distance.unit, unit)
    stretch, retailers = ratio ** _power(scenario), scenario.retailers
    changes: dict[str, object] = {"distance.unit": unit, "samples": scenario.samples}
    by_distance = TARIFFS[scenario.freight.mode].by_distance
    for key, setting in SETTINGS.items():
        value = scenario.value(key)
        if value is not None and setting.kind == "distance":
            changes[key] = _tidy(value * stretch)
        elif value is not None and setting.kind == "rate" and by_distance:
            changes[key] = _tidy(value / stretch)
    if by_distance:
        retailers = _scaled(retailers, ("direct_rate", "outbound_rate"), 1 / stretch)
    if not scenario.geographic:
        retailers = _scaled(retailers, ("x", "y"), ratio)
        for key, places in (("suppliers", scenario.suppliers), ("sites", scenario.sites)):
            changes[key] = [
                place.to_dict() | {"x": place.point[0] * ratio, "y": place.point[1] * ratio}
                for place in places
            ]
    converted = _with_longer_quotes(
        scenario.with_values(changes).with_retailers(retailers), stretch
    )
    if scenario.plan is None:
        return converted
    plan, shift = scenario.plan, 1.0 if scenario.geographic else ratio
    sites = tuple(
        replace(site, point=(site.point[0] * shift, site.point[1] * shift))
        for site in plan.design.sites
    )
    inputs = digest(converted) if plan.inputs == digest(scenario) else ""
    return converted.with_plan(
        replace(plan, design=replace(plan.design, sites=sites), inputs=inputs)
    )


def _with_longer_quotes(scenario: Scenario, stretch: float) -> Scenario:
    quotes = scenario.quotes
    return (
        scenario.with_quotes(replace(quotes, distance=quotes.distance * stretch))
        if quotes
        else scenario
    )


def without_assumptions(scenario: Scenario, assumed: Scenario) -> Scenario:
    """Make neutral the seldom-seen settings that still have the values in `assumed`."""
    folded = [s for group, settings in GROUPS.items() if not group.starts_open for s in settings]
    return scenario.with_values(
        {
            setting.key: setting.neutral
            for setting in folded
            if setting.sample == "if_set"
            and scenario.value(setting.key) == assumed.value(setting.key)
        }
    )


def on_map(scenario: Scenario, x: Any, y: Any) -> tuple[Any, Any]:
    """Coordinates as the scenario can store them, for a pointer that may have left the globe."""
    return (wrap_longitude(x), np.clip(y, -90, 90)) if scenario.geographic else (x, y)


def with_moved(scenario: Scenario, rows: Any, start: Point, end: Point) -> Scenario:
    """These retailers, all shifted by the step from `start` to `end`."""
    retailers = scenario.retailers
    x, y = ((retailers[key][rows] - start[axis]) + end[axis] for axis, key in enumerate("xy"))
    changes = dict(zip(axis_keys(scenario.geographic), on_map(scenario, x, y), strict=True))
    return scenario.with_retailers(retailers.edited(rows, changes))


def with_scaled(
    scenario: Scenario, rows: Ints, keys: Sequence[str], percent: float, product: int | None = None
) -> Scenario:
    """These retailers' figures raised by a percentage. Demand is that of one product, or of all."""
    changes = {}
    for key in keys:
        figures = scenario.retailers.columns[key][..., rows] * (100 + percent) / 100
        changes[key] = figures[product] if key in DEMAND_KEYS and product is not None else figures
    return scenario.with_retailers(scenario.retailers.edited(rows, changes, product))


def with_supplier_at(scenario: Scenario, point: Point, row: int = 0) -> Scenario:
    place = {"name": scenario.suppliers[row].name, **_keys(scenario, point)}
    return scenario.with_values({f"suppliers.{row}": place})


def with_new_supplier(scenario: Scenario, point: Point, name: str = "") -> Scenario:
    """One more supplier, of no product yet."""
    suppliers = [supplier.to_dict() for supplier in scenario.suppliers]
    suppliers.append({"name": name or f"Supplier {len(suppliers) + 1}", **_keys(scenario, point)})
    return scenario.with_values({"suppliers": suppliers})


def with_new_retailers(scenario: Scenario, point: Point, names: Sequence[str] = ("",)) -> Scenario:
    """More retailers at one place, with the others' typical demand for the planner to correct."""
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
    sites = [site.to_dict() for site in scenario.sites]
    if index == len(sites):
        sites.append({})
    sites[index] |= values | ({} if point is None else _keys(scenario, point))
    return scenario.with_values({"sites": sites})


def with_new_site(scenario: Scenario, point: Point, name: str = "", **values: Any) -> Scenario:
    """One more site of the planner's own, numbered unless it is given a name."""
    count = len(scenario.sites)
    return with_site(scenario, count, point, name=name or f"Site {count + 1}", **values)


def _keys(scenario: Scenario, point: Point) -> dict[str, float]:
    return point_keys(on_map(scenario, *point), scenario.geographic)


def _scaled(retailers: Retailers, keys: Sequence[str], factor: float) -> Retailers:
    return retailers.edited(slice(None), {key: retailers.columns[key] * factor for key in keys})


def _power(scenario: Scenario) -> int:
    return 2 if scenario.distance.metric == "squared" else 1


def _tidy(value: float) -> float:
    """Remove rounding noise, so that converting there and back restores what was typed."""
    short = float(f"{value:.10g}")
    return short if math.isclose(short, value, rel_tol=1e-14) else value


def centre_of(scenario: Scenario) -> Point:
    """Return the centre of the retailers, each of which counts the same."""
    geometry, retailers = scenario.distance.geometry, scenario.retailers
    vectors = geometry.vectors(retailers["x"], retailers["y"])
    x, y = geometry.point(geometry.centre(vectors, np.ones(len(retailers))))
    return round(x, 6), round(y, 6)
