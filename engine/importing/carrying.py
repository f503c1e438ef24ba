"""What becomes of today's network, locks, lanes, the kept plan and the gamma in an import."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Ints
from engine.costing.demand.gamma import is_lumpy
from engine.names import name_key
from engine.scenario.merge.products import NamedProduct
from engine.scenario.merge.retailers import match_retailers
from engine.scenario.merge.sites import site_rows
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import DIRECT, SOURCES

# Stands for the supplier among the names of sites. No cell's text begins with a space.
DIRECT_NAME = " direct"
# A place that is this close in degrees, miles or km is the same one.
_SAME_PLACE = 0.05
SOURCE_NOUNS = {"today": "today's network", "locked": "the locks"}


def has_network(scenario: Scenario) -> bool:
    return bool(scenario.quotes or scenario.plan) or any(map(scenario.retailers.has, SOURCES))


def with_sources(scenario: Scenario, sources: Mapping[str, Sequence[str]], rows: Ints) -> Scenario:
    """`sources` has a site's name for each of the retailers' `rows`. "" changes nothing."""
    row_of, retailers = site_rows(scenario.sites), scenario.retailers
    for key, names in sources.items():
        found = {
            name: DIRECT if name == DIRECT_NAME else row_of[name_key(name)]
            for name in set(names) - {""}
        }
        stated = [index for index, name in enumerate(names) if name]
        retailers = retailers.edited(rows[stated], {key: [found[names[i]] for i in stated]})
    return scenario.with_retailers(retailers)


def after_replacing(scenario: Scenario, base: Scenario) -> tuple[Scenario, list[str]]:
    """Only lanes outlive the retailers, where both ends keep their name and place."""
    gone = [
        noun
        for key, noun in SOURCE_NOUNS.items()
        if base.retailers.has(key) and not scenario.retailers.has(key)
    ]
    gone += ["the kept plan"] if base.plan else []
    changes = [f"Cleared with the old retailers: {', '.join(gone)}."] if gone else []
    if not base.quotes:
        return scenario, changes
    new_rows = np.full(len(base.retailers), -1)
    if base.geographic != scenario.geographic:
        return scenario, [*changes, "The lanes are removed, because their places are gone."]
    old_rows = match_retailers(base.retailers, scenario.retailers).rows
    found = np.flatnonzero(old_rows >= 0)
    shifts = np.abs(base.retailers.points[old_rows[found]] - scenario.retailers.points[found])
    found = found[shifts.max(axis=1) < _SAME_PLACE]
    new_rows[old_rows[found]] = found
    scenario, told = _with_lanes(scenario, base, new_rows)
    return scenario, changes + told


def after_joining(scenario: Scenario, base: Scenario) -> tuple[Scenario, list[str]]:
    """The retailers of `base` are the first of `scenario`, and keep all that they had."""
    count = len(base.retailers)
    scenario, changes = _with_lanes(scenario, base, np.arange(count))
    if stay := [noun for key, noun in SOURCE_NOUNS.items() if base.retailers.has(key)]:
        changes.append(f"Kept, except where the file says otherwise: {' and '.join(stay)}.")
    if scenario.retailers.has("today") and (blank := np.isnan(scenario.retailers["today"]).sum()):
        changes.append(f"Retailers with no source today, which count as direct: {blank:,}.")
    if base.plan is not None:
        design = base.plan.design.anchored(base).fitted(scenario)
        scenario = scenario.with_plan(replace(base.plan, design=design))
        added = ", and ships direct to the new retailers" if len(scenario.retailers) > count else ""
        changes.append(f"The kept plan stays{added}. A new search may improve on it.")
    return scenario, changes


def without_stale_gamma(
    scenario: Scenario, base: Scenario, given: Sequence[NamedProduct]
) -> tuple[Scenario, list[str]]:
    """A gamma that suited lumpy demand goes with it, unless the file asks for it."""
    lumpy = {name for name, (_, is_so) in _gammas(base).items() if is_so}
    stated = {name_key(product.name) for product in given if "distribution" in product.figures}
    stale = [
        key
        for name, (key, is_so) in _gammas(scenario).items()
        if not is_so and name not in stated and (lumpy & {name, ""} or (lumpy and not name))
    ]
    if not stale:
        return scenario, []
    told = "Demand that is no longer lumpy goes back from the gamma to the normal shape."
    return scenario.with_values(dict.fromkeys(stale, "normal")), [told]


def has_gamma(scenario: Scenario) -> bool:
    return bool(_gammas(scenario))


def _gammas(scenario: Scenario) -> dict[str, tuple[str, bool]]:
    """For each product with that shape, by name: its setting, and whether its demand is lumpy."""
    retailers, usual = scenario.retailers, scenario.demand.distribution
    shapes = [
        (name_key(product.name), f"products.{row}.distribution", product.distribution or usual)
        for row, product in enumerate(scenario.products)
    ] or [("", "demand.distribution", usual)]
    return {
        name: (key, is_lumpy(retailers.means[row], retailers.sds[row]))
        for row, (name, key, shape) in enumerate(shapes)
        if shape == "gamma" and len(retailers)
    }


def _with_lanes(scenario: Scenario, base: Scenario, new_rows: Ints) -> tuple[Scenario, list[str]]:
    if not base.quotes:
        return scenario, []
    supplier_rows = np.full(len(base.suppliers), -1)
    for old_row, old in enumerate(base.suppliers):
        for row, new in enumerate(scenario.suppliers):
            if name_key(old.name) == name_key(new.name) and np.allclose(
                old.point, new.point, 0, _SAME_PLACE
            ):
                supplier_rows[old_row] = row
                break
    quotes = base.quotes.renumbered("retailer", new_rows).renumbered("supplier", supplier_rows)
    told = "The lanes stay."
    if lost := len(base.quotes) - len(quotes):
        told = (
            f"Lanes removed, because an end is gone or has moved: {lost:,} of {len(base.quotes):,}."
        )
    return scenario.with_quotes(quotes), [told]
