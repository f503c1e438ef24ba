"""Bringing sites that are known by name into a scenario that has its own."""

from collections.abc import Sequence

from engine.arrays import Point
from engine.costing.geometry import unit_ratio
from engine.errors import InputError, some_of
from engine.names import name_key
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite, point_keys


def site_at(name: str, point: Point, geographic: bool) -> OwnSite:
    return OwnSite.model_validate({"name": name[:1000], **point_keys(point, geographic)})


def site_rows(sites: Sequence[OwnSite]) -> dict[str, int]:
    """The row of the first site of each name, under its `name_key`."""
    return {name_key(site.name): row for row, site in reversed(list(enumerate(sites)))}


def with_named_sites(
    scenario: Scenario, sites: Sequence[OwnSite], unit: str | None = None
) -> tuple[Scenario, list[str]]:
    """A site of the same name keeps whatever the new one does not state. Also says what changed.

    `unit` is that of their x and y, if it may not be the scenario's.
    """
    if not sites:
        return scenario, []
    scale = unit_ratio(unit, scenario.distance.unit)
    contents, row_of = [site.contents() for site in scenario.sites], site_rows(scenario.sites)
    added, matched = [], []
    for site in sites:
        stated = site.model_dump(exclude_unset=True)
        if stated.keys() & ({"x"} if scenario.geographic else {"lat"}):
            kind = "a town, or latitude and longitude," if scenario.geographic else "x and y"
            raise InputError.at(f"site '{site.name}'", f"needs {kind} like the stores")
        stated |= {axis: stated[axis] * scale for axis in ("x", "y") if axis in stated}
        if (row := row_of.get(name_key(site.name))) is None:
            contents.append(stated)
            added.append(site.name)
        else:
            contents[row] |= stated | {"name": scenario.sites[row].name}
            matched.append(site.name)
    changes = [
        f"{lead}: {some_of(names, 8)}."
        for lead, names in (("New sites", added), ("Sites updated by name", matched))
        if names
    ]
    return scenario.with_values({"sites": contents}), changes
