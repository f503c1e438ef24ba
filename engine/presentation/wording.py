"""What to call places, plans and counts within a sentence or a table."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Point
from engine.costing.geometry import KM_PER_MILE, wrap_longitude
from engine.places.gazetteer import gazetteer
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan, Warehouse
from engine.presentation.numbers import Numbers
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Premises

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_IN_TOWN_KM = 3


class BaselineName(NamedTuple):
    """What to call the baseline in three kinds of sentence.

    For direct shipping they are "against direct", "beats direct shipping" and "more than shipping
    direct".
    """

    short: str
    noun: str
    action: str


def per_days(days: float, numbers: Numbers) -> str:
    """Return the words that follow an amount to say how many days it is for.

    >>> per_days(7, Numbers()), per_days(30.4375, Numbers()), per_days(45, Numbers())
    ('a week', 'a month', 'in 45 days')
    """
    names = {1: "a day", 7: "a week", 365 / 12: "a month", 365 / 4: "a quarter", 365: "a year"}
    named = (name for length, name in names.items() if math.isclose(days, length, rel_tol=1e-3))
    return next(named, f"in {numbers.number(days, 4)} days")


def baseline_name(baseline: PlanKind) -> BaselineName:
    if baseline is PlanKind.DIRECT:
        return BaselineName("direct", "direct shipping", "shipping direct")
    if baseline is PlanKind.TODAY:
        return BaselineName("today", "today's network", "today's network")
    quoted = f"“{PLAN_NAMES[baseline]}”"
    return BaselineName(quoted, quoted, quoted)


def plural(count: int, noun: str, numbers: Numbers | None = None) -> str:
    return f"{(numbers or Numbers()).fixed(count)} {noun}{'' if count == 1 else 's'}"


def capitalised(text: str) -> str:
    """Give a text a capital first letter, and leave any names in it as they are."""
    return text[:1].upper() + text[1:]


def place_name(scenario: Scenario, point: Point, numbers: Numbers) -> str:
    """A place as "12 mi NE of Springfield, MO", as the town that it is in, or as x and y."""
    return preposition_and_name(scenario, point, numbers)[1]


def preposition_and_name(scenario: Scenario, point: Point, numbers: Numbers) -> tuple[str, str]:
    """A warehouse stands "in Dayton" or "at x 1, y 2", but just "12 mi N of Dayton"."""
    if not scenario.geographic:
        return "at ", f"x {numbers.number(point[0], 5)}, y {numbers.number(point[1], 5)}"
    town, distance_km = gazetteer().landmark(point)
    if distance_km < _IN_TOWN_KM:
        return "in ", town.label
    east = wrap_longitude(point[0] - town.point[0]) * math.cos(math.radians(point[1]))
    bearing = _COMPASS[round(math.atan2(east, point[1] - town.point[1]) / (math.pi / 4)) % 8]
    unit = scenario.distance.unit
    distance = distance_km / (KM_PER_MILE if unit == "mi" else 1)
    return "", f"{numbers.fixed(distance)} {unit} {bearing} of {town.label}"


def has_several_products(scenario: Scenario) -> bool:
    return len(scenario.products) > 1


def dock_owner(scenario: Scenario, warehouse: Warehouse | Premises) -> str | None:
    """The name of the supplier at whose dock a warehouse stands, if it does."""
    for supplier in scenario.suppliers:
        if np.allclose(warehouse.point, supplier.point, rtol=0, atol=1e-7):
            return supplier.name
    return None


def retailer_name(name: str) -> str:
    """A retailer's name for a sentence. A bare number gets "No.", or it reads as a quantity."""
    return f"No. {name}" if name.isdigit() else name


def site_name(scenario: Scenario, warehouse: Warehouse | Premises, numbers: Numbers) -> str:
    if warehouse.name:
        return retailer_name(warehouse.name)
    if (owner := dock_owner(scenario, warehouse)) is not None:
        return f"The dock of {owner}" if len(scenario.suppliers) > 1 else "The supplier's dock"
    return place_name(scenario, warehouse.point, numbers)


def warehouse_names(plan: Plan, numbers: Numbers) -> list[str]:
    """The warehouses' names. Those that share a name also get their number on the map."""
    names = [site_name(plan.problem.scenario, each, numbers) for each in plan.warehouses]
    return [
        name if names.count(name) == 1 else f"{name} (No. {each.number})"
        for name, each in zip(names, plan.warehouses, strict=True)
    ]


def where(scenario: Scenario, plan: Plan, numbers: Numbers) -> str:
    """A plan's place, short enough for a table."""
    if len(plan.warehouses) == 1:
        return site_name(scenario, plan.warehouses[0], numbers)
    return plural(len(plan.warehouses), "warehouse") if plan.warehouses else "No warehouse"
