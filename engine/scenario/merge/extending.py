"""Extending a scenario's history with next month's lines, and estimating its demand again."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.names import NameIndex, name_key
from engine.scenario.edits.products import correlation_key, correlation_typed_over, without_products
from engine.scenario.merge import following, in_file, joining, network, news
from engine.scenario.merge.matching import Matching, match_by_keys, with_same_ids
from engine.scenario.merge.products import ProductMerge
from engine.scenario.merge.records import (
    DIRECT_NAME,
    Changes,
    FileLines,
    Incoming,
    NamedProduct,
    Reestimate,
)
from engine.scenario.merge.splicing import Spliced, splice
from engine.scenario.scenario import Scenario
from engine.scenario.schema.reading import InFile
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.retailers import DEMAND_KEYS, LABELS, Retailers
from engine.scenario.tables.sales import Sales, check_size, periods_to_keep


def extended(
    base: Scenario, incoming: Incoming, file: FileLines, reestimate: Reestimate, changes: Changes
) -> Scenario:
    """Return the scenario that an import of the old lines and the new together would give.

    What the planner has done since stays: typed figures, names, places, sources and the plan.
    """
    old = len(base.retailers)
    incoming, file, known = _with_waiting_stores(base, incoming, file)
    scenario, rows = _with_stores(_without_measured_correlations(base), incoming, file, changes)
    scenario = _with_centres(scenario, old, file, known, rows)
    file, known = _among_all(scenario, file, known, rows)
    spliced = _spliced(scenario, file, known)
    news.tell_lines(_sales_of(scenario), file, spliced, changes)

    # A delivery place becomes a retailer once it has units in a whole period.
    is_retailer = np.ones(len(known), dtype=bool)
    if file.are_orders and not file.is_listed:
        is_retailer[old:] = np.nan_to_num(spliced.units[:-1, :, old:]).any(axis=(0, 1))
    scenario = _with_sales(scenario, file, known, spliced, is_retailer, old, changes)
    scenario = _with_reading(_without_idle_products(scenario, base), incoming)
    news.tell_stores(base, scenario, changes)
    file = replace(
        file,
        rows=np.where(is_retailer, np.cumsum(is_retailer) - 1, -1)[rows[file.rows]],
        sources=list(itertools.compress(file.sources, is_retailer)),
    )
    scenario = _with_sources(scenario, base, incoming, file, changes)

    again = reestimate(scenario, {} if scenario.all_year else file.extending or {})
    scenario = following.with_deliveries(again.scenario, base)
    news.tell_demand(base, scenario, again.summary, changes)
    changes.doubt(*again.doubts)
    return network.after_joining(following.with_shapes(scenario, base, changes), base, changes)


def _with_waiting_stores(
    base: Scenario, incoming: Incoming, file: FileLines
) -> tuple[Incoming, FileLines, list[InFile]]:
    """Add the stores that were seen only in an unfinished period to the file's, and their products.

    Also returns what is known of each of those stores, with the lines of those that waited.
    """
    days = base.history.file_days if base.history else None
    waiting = days.waiting if days else []
    known: list[InFile] = [{"key": key} if key else {} for key in file.keys]
    stores = in_file.as_retailers(waiting, len(file.stores.means))
    keys = [own["in_file"].get("key", "") for own in waiting]
    matching = match_by_keys(file.stores, stores, file.keys, keys)
    known += [{} for _ in matching.added]
    sources = [*file.sources, *[""] * len(matching.added)]
    for own, row in zip(waiting, matching.joined_rows.tolist(), strict=True):
        known[row] = own["in_file"] | known[row]
        sources[row] = sources[row] or own["labels"].get("today", "")
    stated = {key: incoming.retailers.columns[key][0] for key in DEMAND_KEYS}
    stores = file.stores.edited(file.rows, stated).extended(stores.take(~matching.found))
    keys = [own.get("key", "") for own in known]
    # The scenario's own products keep the figures that they have.
    listed = NameIndex(product.name for product in base.products)
    products = [NamedProduct(own.name) if own.name in listed else own for own in incoming.products]
    named = NameIndex([*listed.names, *(product.name for product in products)])
    sold = dict.fromkeys(name for own in known for name in own.get("by_day", {}))
    products += [NamedProduct(name) for name in sold if products and name and name not in named]
    incoming = replace(incoming, retailers=stores, products=products)
    return incoming, replace(file, stores=stores, keys=keys, sources=sources), known


def _with_stores(
    base: Scenario, incoming: Incoming, file: FileLines, changes: Changes
) -> tuple[Scenario, Ints]:
    """Add the new stores and products, and also return the row of each of the file's stores.

    A new store's demand is what the planner stated for one with too little history, or else 0.
    """
    old, new = base.retailers, joining.on_the_map_of(base, incoming)
    known = old.sales.in_file if old.sales else {}
    keys = [known.get(row, {}).get("key", "") for row in range(len(old))]
    matching = by_keys = match_by_keys(old, new, keys, file.keys, file.are_places)
    if file.has_store_ids:
        matching = with_same_ids(old, new, by_keys)
        news.tell_changed_stores(matching, matching.found & ~by_keys.found, changes)
    # The news of the products waits until it is known which of them have any sales.
    own_changes = Changes()
    products = ProductMerge(base, incoming, own_changes, True, True)
    for assumption in own_changes.assumptions:
        changes.assume(assumption)
    joining.check_count(matching, products)
    old = joining.among_products(old, range(len(base.product_terms)), products.count, 0.0)
    stated = np.where(matching.found, np.nan, [new.means[:1], new.sds[:1]])
    new, rows = new.with_demand(*stated.repeat(products.count, axis=1)), matching.joined_rows
    if not file.is_listed:  # only a list can rename or move a retailer
        if not (base.reading and "history_name" in base.reading.columns):  # or label a listed one
            old = _with_blanks_filled(old, new, matching)
        new = new.take(~matching.found)
        matching = Matching(matching.old_names, matching.added, np.full(len(new), -1))
    exact = incoming.has_coordinates
    return joining.joined_scenario(base, products, old, new, matching, exact), rows


def _with_blanks_filled(old: Retailers, new: Retailers, matching: Matching) -> Retailers:
    """Give the old retailers the file's labels where they have none.

    An id is not among them, as in a few lines a customer's may seem to be the place's.
    """
    rows = matching.old_rows[matching.found]
    labels = {
        key: np.where(old[key][rows] == "", new[key][matching.found], old[key][rows])
        for key in LABELS
        if key != "id"
    }
    return old.edited(rows, labels)


def _without_measured_correlations(base: Scenario) -> Scenario:
    """Set those that the history gave to 0, as a negative one may not suit more retailers."""
    sales, is_typed = _sales_of(base), correlation_typed_over(base)
    measured = list(sales.history.correlations)
    rows = [row for row, own in enumerate(measured) if own is not None and not is_typed[row]]
    sales = sales.with_history(
        correlations=tuple(0.0 if row in rows else own for row, own in enumerate(measured))
    )
    base = base.with_values({correlation_key(base, row): 0.0 for row in rows})
    return base.with_retailers(base.retailers.with_sales(sales))


def _among_all(
    scenario: Scenario, file: FileLines, known: list[InFile], rows: Ints
) -> tuple[FileLines, list[InFile]]:
    """Renumber the file's lines for all of the scenario's stores and products.

    Also returns what is known of each of those stores. `rows` has the row of each of the file's.
    """
    count, ours = len(scenario.retailers), _sales_of(scenario).in_file
    of_all, sources = [ours.get(row, {}).copy() for row in range(count)], [""] * count
    for row, own, source in zip(rows.tolist(), known, file.sources, strict=True):
        of_all[row], sources[row] = of_all[row] | own, source
    products = np.array(list(map(_product_rows(scenario), file.product_names)))
    lines = file.lines._replace(product=products[file.lines.product], store=rows[file.lines.store])
    # A store that has to wait is kept as the file has it, whatever the scenario's unit.
    stores = scenario.retailers.edited(rows, {axis: file.stores[axis] for axis in "xy"})
    names = [product.name for product in scenario.products] or [""]
    lines = lines.only(lines.product >= 0).by_day()
    return replace(file, lines=lines, product_names=names, stores=stores, sources=sources), of_all


def _product_rows(scenario: Scenario) -> Callable[[str], int]:
    """Return a function that gives the row of the product with a name, or -1."""
    names = NameIndex(product.name for product in scenario.products)
    only = 0 if len(scenario.product_terms) == 1 else -1
    return lambda name: (names.rows(name) or [-1])[0] if name and scenario.products else only


def _spliced(scenario: Scenario, file: FileLines, known: list[InFile]) -> Spliced:
    """Splice the lines into the history. The days with an order go along as one more product."""
    sales, calendar = _sales_of(scenario), file.calendar
    history, (products, _, stores) = sales.history, sales.units.shape
    check_size(products, len(calendar.periods), stores)
    held = in_file.lines_held(history, known, _product_rows(scenario))
    old = np.concatenate([sales.units, in_file.order_days(sales)[None]])
    return splice(
        in_file.on_periods(old, history.periods, calendar.periods),
        np.vstack([sales.recorded, sales.recorded.any(axis=0)]),
        np.isin(calendar.periods, history.periods),
        held.followed_by(held.order_days(products)),
        file.lines.followed_by(file.lines.order_days(products)),
        calendar,
        file.has_gaps,
    )


def _with_centres(
    scenario: Scenario, first_new: int, file: FileLines, known: list[InFile], rows: Ints
) -> Scenario:
    """Move each group of places to the centre of all its demand, unless the planner has moved it.

    `known` is for the file's stores, and gains their moments. `rows` says which retailers they are.
    """
    if file.places is None:
        return scenario
    ours, geometry = _sales_of(scenario).in_file, scenario.distance.geometry

    def centre(moments: Floats) -> Floats:
        vector = geometry.centre(moments[1:, None] / moments[0], np.ones(1))
        return np.round(geometry.point(vector), 6)

    is_added, points = (
        ~file.calendar.is_old[file.calendar.index(file.lines)],
        scenario.retailers.points,
    )
    whole, added = (in_file.moments(file, file.lines.units * own) for own in (1, is_added))
    for index, row in enumerate(rows.tolist()):
        old = np.array(ours.get(row, known[index]).get("moments", ()))
        if len(old) != whole.shape[1] and row < first_new:  # its old places are not known
            continue
        new = old + added[index] if len(old) == whole.shape[1] else whole[index]
        known[index]["moments"] = new.tolist()
        is_moved = row < first_new and old[0] > 0 and not np.allclose(centre(old), points[row])
        if new[0] > 0 and not is_moved:
            points[row] = centre(new)
    moved = scenario.retailers.edited(slice(None), {"x": points[:, 0], "y": points[:, 1]})
    return scenario.with_retailers(moved)


def _with_sales(
    scenario: Scenario,
    file: FileLines,
    known: list[InFile],
    spliced: Spliced,
    is_retailer: Flags,
    first_new: int,
    changes: Changes,
) -> Scenario:
    """Give the scenario the spliced history, and only the stores that are retailers."""
    before, retailers = _sales_of(scenario), scenario.retailers
    history = before.history.model_copy(update={"periods": tuple(file.calendar.periods)})
    count = periods_to_keep(history, len(before.units) * int(is_retailer.sum()))
    if 0 < count < len(history.periods):
        changes.say(
            f"The history is at its limit, so it keeps its last {periods_text(history, count)}."
        )
        history = history.model_copy(update={"periods": history.periods[-count:]})
    units = spliced.units[:, -len(history.periods) :]
    # A new store that has sales has no demand for the products that it never sold.
    unsold = np.isnan(units[:-1]).all(axis=1)
    is_nil = unsold & ~unsold.all(axis=0) & (np.arange(len(retailers)) >= first_new)
    retailers = retailers.with_demand(*np.where(is_nil, 0, [retailers.means, retailers.sds]))
    # Demand that had no history yet is not typed over: it follows the one that it now has.
    means, sds = np.where(
        before.recorded, [before.means, before.sds], [retailers.means, retailers.sds]
    )
    means, sds = np.where(unsold, np.nan, [means, sds])
    rows = np.flatnonzero(is_retailer)
    sales = Sales(history, units[:-1, :, rows], means[:, rows], sds[:, rows])
    file = replace(file, lines=spliced.lines.only(spliced.lines.product < len(means)))
    sales = in_file.with_lines_kept(
        sales, file, known, units[-1] if file.are_orders else None, rows
    )
    return scenario.with_retailers(retailers.take(rows).with_sales(sales))


def _without_idle_products(scenario: Scenario, base: Scenario) -> Scenario:
    """Drop the new products that only waiting stores have ordered."""
    idle = np.flatnonzero(~_sales_of(scenario).recorded.any(axis=1))
    new = idle[idle >= len(base.product_terms)].tolist()
    return without_products(scenario, new) if new else scenario


def _with_sources(
    scenario: Scenario, base: Scenario, incoming: Incoming, file: FileLines, changes: Changes
) -> Scenario:
    """Give the retailers their sources today. Only a list changes one that is already known.

    The file's `sources` are for the scenario's retailers, and its `rows` say which each of the
    incoming ones is, with -1 for none.
    """
    is_kept = file.rows >= 0
    count, sources = len(scenario.retailers), {}
    for key, names in incoming.sources.items():
        sources[key] = np.full(count, "", dtype=object)
        sources[key][file.rows[is_kept]] = np.array(names, dtype=object)[is_kept]
    sources["today"] = np.array(file.sources, dtype=object)
    sites = {name_key(site.name): site for site in (*scenario.sites, *incoming.source_sites)}
    known = {*sites, *(name_key(site.name) for site in incoming.sites)}
    for key, own in sources.items():
        own[[name != DIRECT_NAME and name_key(name) not in known for name in own]] = ""
        if not file.is_listed and base.retailers.has(key):
            if key == "today":
                news.tell_other_sources(base, own, changes)
            own[: len(base.retailers)] = ""
    used = {name_key(name) for own in sources.values() for name in own}
    incoming = replace(
        incoming,
        sources={key: own.tolist() for key, own in sources.items()},
        source_sites=[site for key, site in sites.items() if key in used],
    )
    scenario = network.with_sources(scenario, incoming, np.arange(count), changes)
    if not file.is_listed and base.retailers.has("today"):
        news.tell_new_sites(base, scenario, changes)
    return network.with_neighbours_sources(scenario, len(base.retailers), changes)


def _with_reading(scenario: Scenario, incoming: Incoming) -> Scenario:
    """Remember this file's reading, and the columns and measures that only earlier ones had."""
    old, new = scenario.reading, incoming.reading
    if old and new:
        measures = list(dict.fromkeys([*old.measures, *new.measures]))
        new = new.model_copy(update={"columns": old.columns | new.columns, "measures": measures})
    return scenario.model_copy(update={"reading": new or old})


def _sales_of(scenario: Scenario) -> Sales:
    assert scenario.retailers.sales is not None
    return scenario.retailers.sales
