"""Typing prices and costs from the top down, with our own figures making way for the planner's."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import cast

from engine.errors import InputError
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.schema.formats import Contents
from engine.scenario.settings import SETTINGS

# Each must be above the next.
_DESCENDING = ("price", "unit_cost", "salvage")
# A product's amounts of money, in the order in which they are typed.
_AMOUNTS = (*_DESCENDING, "shortage_cost")
_STARTS = {key: cast(float, SETTINGS[PRODUCT_SETTINGS[key]].start) for key in _AMOUNTS}


def with_typed(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """Change values like `with_values`, even where a sample or an unused figure would conflict.

    It is moved out of the way, and is a sample afterwards.
    """
    with suppress(InputError):
        return scenario.with_values(changes)
    paths = {key: PRODUCT_SETTINGS[key] for key in _AMOUNTS}
    old = {key: scenario.value(path) for key, path in paths.items()}
    typed = _amounts({key: changes.get(path) for key, path in paths.items()})
    idle = {key for key in _DESCENDING if key not in typed and not scenario.inheriting(key)}
    samples = {key for key, path in paths.items() if path in scenario.samples}
    figures = old | typed
    if not _descend(_clear_of(figures, idle)):
        figures |= _in_proportion(old, typed, samples)
    moved = {
        paths[key]: figure
        for key, figure in _clear_of(figures, idle).items()
        if key not in typed and figure != old[key]
    }
    with suppress(InputError):
        changed = scenario.with_values({**changes, **moved})
        return changed.with_values({"samples": [*changed.samples, *moved]})
    return scenario.with_values(changes)  # refuses them in terms of the figures on screen


def with_typed_products(
    scenario: Scenario, products: list[Contents], cells: Collection[tuple[int, str]]
) -> Scenario:
    """Take in the edited products. `cells` has the row and key of each cell that was typed.

    Where a typed price or cost is below the figures that a product only inherits, or has as
    samples, the product gets samples of its own in proportion.
    """
    typed_keys = {_key(row, key) for row, key in cells}
    samples = [key for key in scenario.samples if key not in typed_keys]
    products = [dict(product) for product in products]
    for row, (product, terms) in enumerate(zip(products, scenario.product_terms, strict=True)):
        old = {key: getattr(terms, key) for key in _AMOUNTS}
        typed = _amounts({key: product.get(key) for key in old if _key(row, key) in typed_keys})
        if not (scenario.all_year or _descend(old | typed)):
            loose = [key for key in old if product.get(key) is None or _key(row, key) in samples]
            moved = _in_proportion(old, typed, loose)
            product.update(moved)
            samples += [_key(row, key) for key in moved if _key(row, key) not in samples]
    return scenario.with_values({"products": products, "samples": samples})


def with_season_prices(scenario: Scenario) -> Scenario:
    """Give a scenario the prices that a season needs, as samples, wherever its own will not do."""
    usual = {key: getattr(scenario.economics, key) for key in _AMOUNTS}
    assumed = _assumed_prices(usual)
    changes = {PRODUCT_SETTINGS[key]: figure for key, figure in assumed.items()}
    for row, product in enumerate(scenario.products):
        own = _amounts({key: getattr(product, key) for key in _AMOUNTS})
        # A price that suits the scenario's unit cost need not suit a product's own.
        inherited = usual if own.get("unit_cost") else usual | assumed
        changes |= {_key(row, k): figure for k, figure in _assumed_prices(inherited | own).items()}
    changed = scenario.with_values(changes)
    return changed.with_values({"samples": [*changed.samples, *changes]})


def _assumed_prices(figures: Mapping[str, float]) -> dict[str, float]:
    """Replace the amounts that are missing or out of order by samples in the usual proportions."""
    if _descend(figures):
        return {}
    price, cost, salvage, shortage_cost = (figures[key] for key in _AMOUNTS)
    scale = cost / _STARTS["unit_cost"] or price / _STARTS["price"] or 1.0
    samples = {key: float(f"{start * scale:.3g}") for key, start in _STARTS.items()}
    cost = cost or samples["unit_cost"]
    usable = {
        "price": price > cost,
        "unit_cost": figures["unit_cost"] > 0,
        "salvage": salvage < cost and bool(price or salvage),
        "shortage_cost": shortage_cost > cost,
    }
    return {key: figure for key, figure in samples.items() if not usable[key]}


def _key(row: int, figure: str) -> str:
    return f"products.{row}.{figure}"


def _amounts(values: Mapping[str, object]) -> dict[str, float]:
    return {key: value for key, value in values.items() if isinstance(value, int | float)}


def _descend(figures: Mapping[str, float]) -> bool:
    return figures["price"] > figures["unit_cost"] > figures["salvage"]


def _in_proportion(
    old: Mapping[str, float], typed: Mapping[str, float], loose: Collection[str]
) -> dict[str, float]:
    """Scale each figure in `loose` by as much as the nearest typed price or cost above it."""
    moved, factor = {}, None
    for key in _AMOUNTS:
        if key in typed:
            if key != "salvage" and typed[key] > 0 and old[key] > 0:
                factor = typed[key] / old[key]
        elif key in loose and factor is not None:
            moved[key] = float(f"{old[key] * factor:.3g}")
    return moved


def _clear_of(figures: Mapping[str, float], idle: Collection[str]) -> dict[str, float]:
    """Move the figures that no product uses so that price, cost and salvage still descend."""
    price, cost, salvage = (figures[key] for key in _DESCENDING)
    if "unit_cost" in idle and not _descend(figures):
        lowest = 0.0 if "salvage" in idle else max(salvage, 0.0)
        cost = lowest + 1 if "price" in idle else (lowest + price) / 2
    if "price" in idle and price <= cost:
        price = 2 * cost
    if "salvage" in idle and salvage >= cost:
        salvage = cost / 2
    return {**figures, "price": price, "unit_cost": cost, "salvage": salvage}
