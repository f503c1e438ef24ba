"""Joining incoming retailers to those of a scenario: updating the matched and adding the rest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.scenario.contents.checks import count_faults
from engine.scenario.edits.units import in_unit
from engine.scenario.merge.matching import Matching, changed_town
from engine.scenario.merge.products import ProductMerge
from engine.scenario.merge.records import Incoming
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import DEMAND_KEYS, LABELS, OVERRIDES, Retailers


def joined_scenario(
    base: Scenario,
    products: ProductMerge,
    old: Retailers,
    new: Retailers,
    matching: Matching,
    has_coordinates: bool,
) -> Scenario:
    """Return `base` with the merged products, and with both lists of retailers joined.

    Both lists have those products already. The result has only the old retailers' past sales.
    """
    retailers = _joined_retailers(old, new, matching, has_coordinates)
    scenario = products.scenario(base.settings_dict(), retailers)
    return scenario.model_copy(update={"site_ids": base.site_ids})


def check_count(matching: Matching, products: ProductMerge) -> None:
    """Refuse a join that would have too many retailers, before any array is made for it."""
    if faults := list(count_faults(len(matching.old_names) + len(matching.added), products.count)):
        raise InputError(faults)


def on_the_map_of(base: Scenario, incoming: Incoming) -> Retailers:
    """Return the incoming retailers in the distance unit of `base`."""
    if base.geographic != incoming.geographic:
        raise InputError.at(
            "",
            "One list has latitude and longitude and the other x and y, so they cannot be joined.",
        )
    if incoming.unit in (None, base.distance.unit):
        return incoming.retailers
    own = in_unit(base, incoming.unit).model_copy(update={"retailers": incoming.retailers})
    return in_unit(own, base.distance.unit).retailers


def among_products(
    retailers: Retailers, rows: Sequence[int], count: int, others: float
) -> Retailers:
    """Move the retailers' demand to these rows of `count` products. The rest get `others`."""
    sources = np.full(count, -1)
    sources[list(rows)] = np.arange(len(rows))
    return retailers.of_products(sources.tolist(), others)


def _joined_retailers(
    old: Retailers, new: Retailers, matching: Matching, has_coordinates: bool
) -> Retailers:
    """Do for columns what `joined_entries` does for entries. NaN and "" state nothing."""
    # A store's old point beats the centre of its town, unless it is in another town now.
    moved = np.ones(len(new), dtype=bool) if has_coordinates else changed_town(old, new, matching)
    stated = {key: ~np.isnan(new.columns[key]) for key in (*DEMAND_KEYS, *OVERRIDES)}
    stated |= {key: new[key] != "" for key in LABELS}
    # A retailer that has no id was matched by its name, and keeps the old spelling of it.
    stated |= {"x": moved, "y": moved, "name": new["id"] != ""}
    found, columns = matching.found, dict(old.columns)
    rows = matching.old_rows[found]
    for key, given in stated.items():
        column = columns[key] = columns[key].copy()
        fresh = new.columns[key][..., found]
        column[..., rows] = np.where(given[..., found], fresh, column[..., rows])
    added = new.with_sales(None).take(~found)
    added = added.with_demand(np.nan_to_num(added.means), np.nan_to_num(added.sds))
    return replace(old, columns=columns).extended(added)
