"""The figures that a new scenario starts from, and which of them the planner has yet to replace."""

from typing import Any

from engine.model.arrays import Point
from engine.model.scenario import Scenario
from engine.model.settings import SETTINGS

_STARTING_FIGURES: dict[str, Any] = {
    "economics.price": 120,
    "economics.unit_cost": 45,
    "economics.salvage": 20,
    "economics.shortage_cost": 85,
    "freight.direct.fixed": 0,
    "freight.inbound.fixed": 0,
    "freight.outbound.fixed": 0,
    "service.level": 0.95,
    "service.floor": "pooled",
    "demand.correlation": 0.3,
}
# Per unit and distance: part loads to a retailer, and full loads to a warehouse.
_STARTING_RATES = {"mi": (0.009, 0.003), "km": (0.006, 0.002)}
# Tables of real road distances give 1.13 to 1.30.
_ROAD_FACTOR = 1.2

# Every study needs the planner's own figure for these.
_ALWAYS_ASKED = (
    "economics.price",
    "economics.unit_cost",
    "economics.salvage",
    "economics.shortage_cost",
    "service.level",
    "demand.correlation",
    "freight.direct.rate",
    "freight.inbound.rate",
    "freight.outbound.rate",
    "warehouse.opening_cost",
)
# These are samples only while they differ from the value at which they have no effect.
_NEUTRAL = {
    "economics.goodwill": 0,
    "economics.wholesale_price": None,
    "freight.direct.fixed": 0,
    "freight.inbound.fixed": 0,
    "freight.outbound.fixed": 0,
    "distance.road_factor": 1,
}


def starting_scenario(supplier: Point, geographic: bool, unit: str, currency: str) -> Scenario:
    """A scenario with no retailers yet, and usual figures that are marked as samples."""
    part_load, full_load = _STARTING_RATES[unit]
    figures = _STARTING_FIGURES | {
        "currency": currency,
        "distance.unit": unit,
        "distance.road_factor": _ROAD_FACTOR if geographic else 1,
        "freight.direct.rate": part_load,
        "freight.inbound.rate": full_load,
        "freight.outbound.rate": part_load,
    }
    return as_samples(Scenario.with_defaults(supplier, geographic).with_values(figures))


def as_samples(scenario: Scenario) -> Scenario:
    """The same scenario, with all its figures marked as samples."""
    stated = [key for key, neutral in _NEUTRAL.items() if scenario.value(key) != neutral]
    return scenario.with_values({"samples": [*_ALWAYS_ASKED, *stated]})


def samples_in_use(scenario: Scenario) -> list[str]:
    """The keys of the samples that have an effect, in the order of the settings."""
    return [
        key
        for key, setting in SETTINGS.items()
        if key in scenario.samples and setting.applies(scenario)
    ]
