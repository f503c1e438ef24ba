"""The range that a what-if suggests for an input."""

import math

from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.settings import (
    INHERITED,
    LEVERS,
    Lever,
    Setting,
    describe,
    present_value,
    product_figure,
)
from engine.scenario.tables.products import ProductTerms

# Leftover value, unit cost and price must stay in this order for every product.
_ORDERED = ("salvage", "unit_cost", "price")


def suggested_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """A range around the present value that the scenario's other values allow."""
    if key in LEVERS:
        ranges = [_lever_range(LEVERS[key], product) for product in scenario.product_terms]
        if scenario.all_year and LEVERS[key].multiplies:  # no price hems the unit cost in
            ranges = [(0.5, 1.5)]
    elif (own := product_figure(key)) is not None:
        ranges = [_range(_priced_as(scenario, scenario.product_terms[own[0]]), key)]
    else:
        heirs = scenario.inheriting(INHERITED[key]) if INHERITED.get(key) in _ORDERED else []
        ranges = [_range(scenario, key), *(_range(_priced_as(scenario, p), key) for p in heirs)]
    lows, highs = zip(*ranges, strict=True)
    return float(f"{max(lows):.6g}"), float(f"{min(highs):.6g}")


def _range(scenario: Scenario, key: str) -> tuple[float, float]:
    setting, now = describe(key), present_value(scenario, key)
    if setting.what_if is not None:
        return setting.what_if(scenario)
    if key.endswith(".size"):
        return now / 2, now * 2
    high = 2 * (now or 0.0) or float(f"{_usual(scenario, setting):.1g}") or 1.0
    return 0.0, min(high, setting.limits.get("le", math.inf))


def _usual(scenario: Scenario, setting: Setting) -> float:
    """A figure of the right size for a setting that is now 0 or blank.

    A season's figures are sized by its sales. A year has none, so it goes by its direct freight.
    """
    sizes = {"rate": 1.0, "percent": 0.5}
    if not scenario.all_year:
        price, demand = scenario.economics.price, float(scenario.retailers["mean"].sum())
        return (sizes | {"money": 0.02 * price * demand}).get(setting.kind, price)
    if not len(scenario.retailers):
        return 1.0
    problem = Problem(scenario)
    freight = float(problem.direct.freight.sum())
    load = problem.total_demand.dot(problem.assortment.size).item()
    is_fee = setting.key.startswith("freight.")
    money = freight / (problem.size * scenario.deliveries("direct")) if is_fee else freight
    sizes |= {"money": money / 2, "load": load, "load_money": freight / (load or 1) / 2}
    return sizes.get(setting.kind, 1.0)


def _priced_as(scenario: Scenario, product: ProductTerms) -> Scenario:
    """An unchecked copy of the scenario that has this product's prices as its own."""
    figures = {key: getattr(product, key) for key in (*_ORDERED, "shortage_cost")}
    return scenario.model_copy(update={"economics": scenario.economics.model_copy(update=figures)})


def _lever_range(lever: Lever, product: ProductTerms) -> tuple[float, float]:
    """A lever's range for one product. It goes half of the way to a figure that is not allowed."""
    if not lever.multiplies:
        return -0.3, 0.3
    now = getattr(product, lever.figure)
    floor, ceiling = {
        "price": (product.unit_cost, math.inf),
        "unit_cost": (product.salvage, product.price),
        "salvage": (-math.inf, product.unit_cost),
    }.get(lever.figure, (-math.inf, math.inf))
    if now == 0:
        return 0.5, 1.5
    low, high = sorted((1 + limit / now) / 2 for limit in (floor, ceiling))
    return _short(max(low, 0.5)), _short(min(high, 1.5))


def _short(multiplier: float) -> float:
    """Round a multiplier's distance from 1 to one digit."""
    return 1 + float(f"{multiplier - 1:.1g}")
