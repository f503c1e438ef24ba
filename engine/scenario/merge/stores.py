"""Merging a store list into a scenario: replacing, adding to or updating its retailers."""

from dataclasses import replace

import numpy as np

from engine.names import loose_key
from engine.scenario.edits.units import in_unit
from engine.scenario.merge import following, joining, network
from engine.scenario.merge.extending import extended
from engine.scenario.merge.history import with_joined_history
from engine.scenario.merge.in_file import remembered
from engine.scenario.merge.matching import Matching, match_retailers
from engine.scenario.merge.products import ProductMerge
from engine.scenario.merge.records import Changes, Incoming, Merged, Mode, Reestimate
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import period_days


def merge_stores(base: Scenario, incoming: Incoming, mode: Mode, reestimate: Reestimate) -> Merged:
    """Merge a store list, with its products, suppliers, history and sites, into `base`.

    The economics of `base` always stay. `reestimate` is called if demand has to be estimated
    from a history again, which is the work of a higher layer.

    Raises
    ------
    InputError
        If the two cannot be joined, or the result is not a valid scenario.
    """
    changes, file = Changes(), incoming.file
    if file and file.extending is not None:
        if mode is not Mode.UPDATE:
            raise ValueError("Lines that were read to extend a history can only update a scenario.")
        return Merged(extended(base, incoming, file, reestimate, changes), changes)
    if file:
        incoming = replace(incoming, retailers=remembered(incoming.retailers, file))
    is_joined = mode in (Mode.ADD, Mode.UPDATE)
    if is_joined:
        scenario = _joined(base, incoming, mode is Mode.UPDATE, reestimate, changes)
    else:
        scenario = _replaced(base, incoming, mode is Mode.REPLACE, changes)
    # A list that only corrects some stores says nothing of how the history's file is read.
    if not is_joined or (incoming.reading and (file or base.history is None)):
        scenario = scenario.model_copy(update={"reading": incoming.reading})
    if scenario.all_year and scenario.history and incoming.retailers.sales:
        scenario = _for_all_year(scenario, base if is_joined else None, reestimate, changes)
    return Merged(scenario, changes)


def _for_all_year(
    scenario: Scenario, before: Scenario | None, reestimate: Reestimate, changes: Changes
) -> Scenario:
    """Fit a year's demand to the history. `before` is the scenario that it was joined to."""
    if before is None and scenario.history and (days := period_days(scenario.history)):
        scenario = scenario.with_values({"restocking.demand_days": days})
    again = reestimate(scenario, {})
    changes.say(again.summary)
    changes.doubt(*again.doubts)
    return following.with_shapes(following.with_deliveries(again.scenario, before), before, changes)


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
    old, new = base.retailers, joining.on_the_map_of(base, incoming)
    if updating:
        matching = match_retailers(old, new)
        _describe(matching, changes)
    else:
        matching = Matching(old["name"].tolist(), new["name"].tolist(), np.full(len(new), -1))
    covers_all = updating and not matching.removed
    products = ProductMerge(base, incoming, changes, bool(base.products) or not covers_all, True)
    joining.check_count(matching, products)
    if incoming.products and not base.products:  # the named products replace the nameless one
        old = old.without_demand(matching.old_rows[matching.found])
    old = joining.among_products(old, range(len(base.product_terms)), products.count, 0.0)
    new = joining.among_products(new, products.rows, products.count, np.nan)

    scenario = joining.joined_scenario(base, products, old, new, matching, incoming.has_coordinates)
    if covers_all and incoming.correlation is not None:
        scenario = scenario.with_values({"demand.correlation": incoming.correlation})
    scenario = with_joined_history(scenario, base, old, new, matching, reestimate, changes)
    scenario = network.with_sources(scenario, incoming, matching.joined_rows, changes)
    if updating:
        scenario = network.with_neighbours_sources(scenario, len(old), changes)
    scenario = network.after_joining(scenario, base, changes)
    return products.without_stale_gamma(scenario)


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
