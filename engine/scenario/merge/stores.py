"""Merging a store list into a scenario: replacing, adding to or updating its retailers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.errors import InputError
from engine.names import loose_key
from engine.scenario.contents.checks import count_faults
from engine.scenario.edits.units import in_unit
from engine.scenario.merge import network
from engine.scenario.merge.history import Reestimate, with_joined_history
from engine.scenario.merge.matching import Matching, match_retailers
from engine.scenario.merge.products import ProductMerge
from engine.scenario.merge.records import Changes, Incoming, Merged, Mode
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import DEMAND_KEYS, LABELS, OVERRIDES, Retailers


def merge_stores(base: Scenario, incoming: Incoming, mode: Mode, reestimate: Reestimate) -> Merged:
    """Merge a store list, with its products, suppliers, history and sites, into `base`.

    The economics of `base` always stay. `reestimate` is called if a joined history needs its
    demand estimated again, which is the work of a higher layer.

    Raises
    ------
    InputError
        If the two cannot be joined, or the result is not a valid scenario.
    """
    changes = Changes()
    if mode in (Mode.ADD, Mode.UPDATE):
        return Merged(_joined(base, incoming, mode is Mode.UPDATE, reestimate, changes), changes)
    return Merged(_replaced(base, incoming, mode is Mode.REPLACE, changes), changes)


def _replaced(
    base: Scenario, incoming: Incoming, keep_suppliers: bool, changes: Changes
) -> Scenario:
    """Put the incoming retailers in place of the old ones."""
    base = in_unit(base, incoming.unit or base.distance.unit)
    settings = base.settings_dict()
    if base.geographic != incoming.geographic:
        settings["sites"], keep_suppliers = [], False
        del settings["distance"]["metric"]
    if incoming.correlation is not None:
        settings["demand"]["correlation"] = incoming.correlation
        settings["samples"] = [key for key in base.samples if key != "demand.correlation"]
    products = ProductMerge(base, incoming, changes, False, keep_suppliers)
    scenario = products.scenario(settings, incoming.retailers)
    scenario = network.with_sources(scenario, incoming, np.arange(len(incoming.retailers)), changes)
    scenario = network.after_replacing(scenario, base, changes)
    return products.without_stale_gamma(scenario)


def _joined(
    base: Scenario, incoming: Incoming, updating: bool, reestimate: Reestimate, changes: Changes
) -> Scenario:
    """Update the retailers that match and add the rest. Unless `updating`, none of them match."""
    old, new = base.retailers, _on_the_map_of(base, incoming)
    if updating:
        matching = match_retailers(old, new)
        _describe(matching, changes)
    else:
        matching = Matching(old["name"].tolist(), new["name"].tolist(), np.full(len(new), -1))
    covers_all = updating and not matching.removed
    products = ProductMerge(base, incoming, changes, bool(base.products) or not covers_all, True)
    if faults := list(count_faults(len(old) + len(matching.added), products.count)):
        raise InputError(faults)
    if incoming.products and not base.products:  # the named products replace the nameless one
        old = old.without_demand(matching.old_rows[matching.found])
    old = _among_products(old, range(len(base.product_terms)), products.count, 0.0)
    new = _among_products(new, products.rows, products.count, np.nan)

    retailers = _joined_retailers(old, new, matching, incoming.has_coordinates)
    scenario = products.scenario(base.settings_dict(), retailers)
    scenario = scenario.model_copy(update={"site_ids": base.site_ids})
    if covers_all and incoming.correlation is not None:
        scenario = scenario.with_values({"demand.correlation": incoming.correlation})
    scenario = with_joined_history(scenario, base, old, new, matching, reestimate, changes)
    scenario = network.with_sources(scenario, incoming, matching.joined_rows, changes)
    scenario = network.after_joining(scenario, base, changes)
    return products.without_stale_gamma(scenario)


def _on_the_map_of(base: Scenario, incoming: Incoming) -> Retailers:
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


def _among_products(
    retailers: Retailers, rows: Sequence[int], count: int, others: float
) -> Retailers:
    """Move the retailers' demand to these rows of `count` products. The rest get `others`."""
    sources = np.full(count, -1)
    sources[list(rows)] = np.arange(len(rows))
    return retailers.of_products(sources.tolist(), others)


def _joined_retailers(
    old: Retailers, new: Retailers, matching: Matching, has_coordinates: bool
) -> Retailers:
    """Do for columns what `joined_entries` does for entries. NaN and "" state nothing.

    Both lists have the same products. The result has only the old retailers' past sales.
    """
    moved = np.ones(len(new), dtype=bool) if has_coordinates else _changed_town(old, new, matching)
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


def _changed_town(old: Retailers, new: Retailers, matching: Matching) -> Flags:
    """Find the stores in another town. For the others, the old point beats the town's centre."""
    changed = np.zeros(len(new), dtype=bool)
    for old_row, row in matching.pairs:
        was, now = old["town"][old_row], new["town"][row]
        changed[row] = bool(was and now) and was != now and loose_key(was) != loose_key(now)
    return changed


def _describe(matching: Matching, changes: Changes) -> None:
    added, missing = matching.added, matching.removed
    count = len(matching.old_names)
    changes.say(f"Matched {count - len(missing):,} of the scenario's {count:,} retailers.")
    missing_keys = set(map(loose_key, missing if added else ()))
    namesakes = [name for name in added if missing_keys and loose_key(name) in missing_keys]
    for lead, names in (
        (f"New, and so added ({len(added):,})", added),
        (f"Not in the file, and so unchanged ({len(missing):,})", missing),
        ("Check that these namesakes are not counted twice", namesakes),
    ):
        changes.name(lead, [f"'{name}'" for name in names])
