"""Which figures are samples: those that we made up, and that the planner has yet to replace.

A scenario lists their keys in `samples`, and a key loses its mark when its value is changed.

While every product states its own price, the scenario's price is out of sight. Clearing one cell
brings it into use, and it must then show as ours unless the planner gave it.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from engine.scenario.schema import PRODUCT_SETTINGS, Settings
from engine.scenario.schema.root import declaration_of
from engine.scenario.settings import SETTINGS, describe, product_figure
from engine.scenario.tables.inputs import Inputs

# The paper's figures, which stand in wherever a planner has not yet given their own.
PAPER_SETTINGS: Mapping[str, Any] = {
    "economics.price": 200,
    "economics.unit_cost": 50,
    "economics.salvage": 20,
    "economics.shortage_cost": 70,
    "freight.mode": "quantity_distance",
    "freight.direct.fixed": 200,
    "freight.direct.rate": 0.05,
    "freight.inbound.fixed": 200,
    "freight.inbound.rate": 0.03,
    "freight.outbound.fixed": 100,
    "freight.outbound.rate": 0.05,
    "service.level": 0.3,
    "distance.unit": "mi",
}


# What the window starts from, for those of a product's figures that have a sample.
_STARTS = {
    key: start
    for key in PRODUCT_SETTINGS.values()
    if (start := declaration_of(key).start) is not None
}
_AMOUNTS = [key for key in _STARTS if key.startswith("economics.")]


def samples_in_use(scenario: Inputs) -> list[str]:
    """The keys of the samples that have an effect, the settings' and then the products'."""
    marked = set(scenario.samples)
    keys = [key for key in SETTINGS if key in marked]
    for key in scenario.samples:
        if (own := product_figure(key)) and own[0] < len(scenario.products):
            keys.append(key)
    return [key for key in keys if describe(key).applies(scenario)]


def samples_of_product(scenario: Inputs, row: int) -> list[str]:
    """The figures of a listed product that are samples: its own, or those that it falls back on."""
    product = scenario.products[row]
    return [
        figure
        for figure, key in PRODUCT_SETTINGS.items()
        if (key if getattr(product, figure) is None else f"products.{row}.{figure}")
        in scenario.samples
        and describe(f"products.{row}.{figure}").applies(scenario)
    ]


def samples_of_remaining(scenario: Inputs, kept: Sequence[int]) -> list[str]:
    """Renumber the keys of the samples for when only the products in these rows are left."""
    samples = []
    for key in scenario.samples:
        if (own := product_figure(key)) is None:
            samples.append(key)
        elif own[0] in kept:
            samples.append(f"products.{kept.index(own[0])}.{own[1]}")
    return samples


def with_idle_samples(settings: Settings) -> Settings:
    """Mark each figure that no product uses and that has the value which we gave it."""
    if not settings.products:
        return settings
    idle = [
        key
        for figure, key in PRODUCT_SETTINGS.items()
        if key in _STARTS
        and attrgetter(key)(settings) in (_STARTS[key], PAPER_SETTINGS.get(key))
        and all(getattr(product, figure) is not None for product in settings.products)
    ]
    return _marking(settings, idle)


def with_lost_marks(settings: Settings) -> Settings:
    """Mark the samples again in a file from an earlier release, which could drop every mark.

    Such a file has all of our starting prices and costs, with no mark even on those that are
    idle. A product may already have fallen back on one of the others without a warning.
    """
    if set(_AMOUNTS) & set(settings.samples):
        return settings
    untouched = all(attrgetter(key)(settings) == _STARTS[key] for key in _AMOUNTS)
    lost = set(_AMOUNTS) & set(with_idle_samples(settings).samples)
    return _marking(settings, _AMOUNTS) if untouched and lost else settings


def _marking(settings: Settings, keys: list[str]) -> Settings:
    new = [key for key in keys if key not in settings.samples]
    return settings.model_copy(update={"samples": (*settings.samples, *new)}) if new else settings
