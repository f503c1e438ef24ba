"""Varying one number of a scenario, as a what-if or a search for a break-even does."""

import numpy as np

from engine.errors import InputError, some_of
from engine.scenario.edits.units import distance_power
from engine.scenario.scenario import Scenario
from engine.scenario.settings import LEVERS, Lever, is_multiplier, scaled_group
from engine.scenario.tables.groups import group_names, group_rows
from engine.scenario.tables.retailers import DEMAND_KEYS

_HIGHEST_SERVICE_LEVEL = 0.999


def varied(scenario: Scenario, key: str, value: float) -> Scenario:
    """A copy with one number changed: a setting, a `scale.` multiplier or a `shift.`."""
    if key in LEVERS:
        return _levered(scenario, LEVERS[key], value)
    if not is_multiplier(key):
        return scenario.with_values({key: value})
    if value < 0 or (value == 0 and key == "scale.map"):
        raise InputError.at(key, f"must be above 0, not {value:g}")
    if key == "scale.map":
        stretch, quotes = value ** distance_power(scenario), scenario.quotes
        larger = scenario.with_values(
            {"distance.road_factor": scenario.distance.road_factor * stretch}
        )
        return larger.with_quotes(quotes.scaled({"distance": stretch})) if quotes else larger
    if (group := scaled_group(key)) is not None:
        return _with_group_scaled(scenario, group, value)
    keys = DEMAND_KEYS if key == "scale.demand" else ("sd",)
    return scenario.with_retailers(scenario.retailers.scaled(dict.fromkeys(keys, value)))


def _with_group_scaled(scenario: Scenario, group: str, factor: float) -> Scenario:
    retailers = scenario.retailers
    if not len(rows := group_rows(retailers, group)):
        names = [f"'{name}'" for name in group_names(retailers)]
        known = f"The groups are {some_of(names, 8)}." if names else "No retailer has a group."
        raise InputError.at("", f"There is no group called '{group}'. {known}")
    scaled = {key: retailers.columns[key][:, rows] * factor for key in DEMAND_KEYS}
    return scenario.with_retailers(retailers.edited(rows, scaled))


def _levered(scenario: Scenario, lever: Lever, value: float) -> Scenario:
    """Multiply or shift one figure of every product. A shift stops at the end of its range."""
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
