"""Merging sites and sources, and carrying the lanes and the kept plan over to new retailers."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints, Point
from engine.costing.geometry import unit_ratio
from engine.errors import InputError
from engine.names import name_key
from engine.scenario.edits.places import centre_of
from engine.scenario.merge.matching import Matching, joined_entries, match_retailers, match_sites
from engine.scenario.merge.records import DIRECT_NAME, Changes, Incoming, Merged
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite, point_keys
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import DIRECT

SOURCE_NOUNS = {"today": "today's network", "locked": "the locks"}
# A place that has moved by less than this, in degrees, miles or km, keeps its lanes.
_SAME_PLACE = 0.05
# Two lists lie apart if their centres do by this many times their average distances from them.
_SPREADS_APART = 2


def site_at(name: str, point: Point, geographic: bool) -> OwnSite:
    """Make a site that states only its name and its place."""
    return OwnSite.model_validate({"name": name[:1000], **point_keys(point, geographic)})


def merge_sites(scenario: Scenario, sites: Sequence[OwnSite], unit: str | None = None) -> Merged:
    """Update the scenario's sites that have these ids or names, and add the others.

    A site keeps whatever the new one does not state. `unit` is that of the new sites' x and y.
    """
    changes = Changes()
    return Merged(_with_sites(scenario, sites, (), unit, changes)[0], changes)


def with_sources(scenario: Scenario, incoming: Incoming, rows: Ints, changes: Changes) -> Scenario:
    """Merge a store list's sites, and give its retailers, now in `rows`, their sources."""
    listed = {name_key(site.name) for site in incoming.sites}
    named = {name_key(site.name): site for site in incoming.source_sites}
    unlisted = [site for key, site in named.items() if key not in listed]
    scenario, site_rows = _with_sites(scenario, incoming.sites, unlisted, incoming.unit, changes)
    retailers = scenario.retailers
    for key, names in incoming.sources.items():
        source_of = {
            name: DIRECT if name == DIRECT_NAME else site_rows[name_key(name)]
            for name in set(names) - {""}
        }
        stated = [index for index, name in enumerate(names) if name]
        retailers = retailers.edited(rows[stated], {key: [source_of[names[i]] for i in stated]})
    return scenario.with_retailers(retailers)


def with_neighbours_sources(scenario: Scenario, first_new: int, changes: Changes) -> Scenario:
    """Give each new retailer that has no source today the source of its nearest neighbour."""
    retailers, geometry = scenario.retailers, scenario.distance.geometry
    today, is_new = retailers["today"], np.arange(len(retailers)) >= first_new
    # An old retailer with no source counts as direct, and so does a new one beside it.
    lacking, known = np.flatnonzero(is_new & np.isnan(today)), ~is_new | ~np.isnan(today)
    if not len(lacking) or np.isnan(today[:first_new]).all():
        return scenario
    vectors = geometry.vectors(retailers["x"], retailers["y"])
    others = vectors[:, known]
    nearest = [geometry.from_site(vectors[:, row], others).argmin() for row in lacking]
    changes.name(
        f"New retailers that take today's source from their nearest neighbour ({len(lacking):,})",
        [f"'{name}'" for name in retailers["name"][lacking]],
    )
    return scenario.with_retailers(retailers.edited(lacking, {"today": today[known][nearest]}))


def after_replacing(scenario: Scenario, base: Scenario, changes: Changes) -> Scenario:
    """Carry over the lanes whose ends keep their names and places, and say what was cleared."""
    gone = [
        noun
        for key, noun in SOURCE_NOUNS.items()
        if base.retailers.has(key) and not scenario.retailers.has(key)
    ]
    if gone := gone + (["the kept plan"] if base.plan else []):
        changes.say(f"Cleared with the old retailers: {', '.join(gone)}.")
    is_kept = {own.point for own in base.suppliers} & {own.point for own in scenario.suppliers}
    if is_kept and base.geographic == scenario.geographic and _lie_apart(base, scenario):
        changes.doubt(
            "These stores lie far from the old ones, but the scenario's suppliers and sites stay "
            "where they are. Check their places, or start a new scenario for these stores."
        )
    if not base.quotes:
        return scenario
    if base.geographic != scenario.geographic:
        changes.say("The lanes are removed, because their places are gone.")
        return scenario
    old, new = base.retailers, scenario.retailers
    rows = _rows_in_place(match_retailers(old, new), old.points, new.points)
    return _with_lanes(scenario, base, rows, changes)


def _lie_apart(first: Scenario, second: Scenario) -> bool:
    """Say whether two scenarios' retailers are in quite different parts of one map."""
    if not (len(first.retailers) and len(second.retailers)):
        return False
    geometry, centres, spread = first.distance.geometry, [], 0.0
    for scenario in (first, second):
        centres.append(geometry.vectors(*centre_of(scenario)))
        stores = geometry.vectors(*scenario.retailers.points.T)
        spread += float(geometry.from_site(centres[-1], stores).mean())
    return float(geometry.between(*centres)) > _SPREADS_APART * spread


def after_joining(scenario: Scenario, base: Scenario, changes: Changes) -> Scenario:
    """Carry over the lanes and the kept plan. The retailers of `base` are still in their rows."""
    count = len(base.retailers)
    if base.quotes:
        scenario = _with_lanes(scenario, base, np.arange(count), changes)
    if stay := [key for key in SOURCE_NOUNS if base.retailers.has(key)]:
        pairs = ((base.retailers[key], scenario.retailers[key][:count]) for key in stay)
        is_whole = all(np.array_equal(*pair, equal_nan=True) for pair in pairs)
        lead = "Kept" if is_whole else "Kept, except where the file says otherwise"
        changes.say(f"{lead}: {' and '.join(SOURCE_NOUNS[key] for key in stay)}.")
    if scenario.retailers.has("today") and (blank := np.isnan(scenario.retailers["today"]).sum()):
        changes.say(f"Retailers with no source today, which count as direct: {blank:,}.")
    joined = scenario
    scenario = joined.keeping(base, lambda design: design.anchored(base).fitted(joined))
    if base.plan is not None:
        added = ", and ships direct to the new retailers" if len(scenario.retailers) > count else ""
        changes.say(f"The kept plan stays{added}. A new search may improve on it.")
    return scenario


def _with_sites(
    scenario: Scenario,
    sites: Sequence[OwnSite],
    if_missing: Sequence[OwnSite],
    unit: str | None,
    changes: Changes,
) -> tuple[Scenario, dict[str, int]]:
    """Merge `sites`, and add those of `if_missing` that the scenario lacks.

    Returns the scenario, and the row that each of those sites has in it, under its `name_key`.
    """
    given = [*sites, *if_missing]
    names = [site.name for site in given]
    matching = match_sites(scenario.sites, given)
    updated = [row for _, row in matching.pairs if row < len(sites)]
    if updated or matching.added:
        new = [
            {} if found and row >= len(sites) else _stated(site, scenario, unit)
            for row, (site, found) in enumerate(zip(given, matching.found, strict=True))
        ]
        old = [site.contents() for site in scenario.sites]
        scenario = scenario.with_values({"sites": joined_entries(old, new, matching)})
    changes.name("New sites", matching.added)
    changes.name("Sites updated", [names[row] for row in updated])
    return scenario, dict(zip(map(name_key, names), matching.joined_rows.tolist(), strict=True))


def _stated(site: OwnSite, scenario: Scenario, unit: str | None) -> Contents:
    """Return the keys that a site states, with x and y in the scenario's unit."""
    stated = site.model_dump(exclude_unset=True)
    if ("x" if scenario.geographic else "lat") in stated:
        kind = "a town, or latitude and longitude," if scenario.geographic else "x and y"
        raise InputError.at(f"site '{site.name}'", f"needs {kind} like the stores")
    scale = unit_ratio(unit, scenario.distance.unit)
    return stated | {axis: stated[axis] * scale for axis in ("x", "y") if axis in stated}


def _rows_in_place(matching: Matching, old_points: Floats, new_points: Floats) -> Ints:
    """Return the new row of each old place, or -1 if it is gone or has moved."""
    rows = matching.new_rows
    stayed = np.abs(old_points - new_points[rows]).max(axis=1) < _SAME_PLACE
    return np.where(stayed, rows, -1)


def _with_lanes(
    scenario: Scenario, base: Scenario, retailer_rows: Ints, changes: Changes
) -> Scenario:
    """Renumber the lanes of `base` for `scenario`. Sites never change their rows in a merge."""
    both = base.suppliers, scenario.suppliers
    matching = Matching.by_name(*([place.name for place in own] for own in both))
    supplier_rows = _rows_in_place(matching, *(np.array([p.point for p in own]) for own in both))
    quotes = base.quotes.renumbered("retailer", retailer_rows).renumbered("supplier", supplier_rows)
    if lost := len(base.quotes) - len(quotes):
        changes.say(
            f"Lanes removed, because an end is gone or has moved: {lost:,} of {len(base.quotes):,}."
        )
    else:
        changes.say("The lanes stay.")
    return scenario.with_quotes(quotes)
