"""A design: where the warehouses stand, and each retailer's source. It holds no prices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.model.arrays import Ints, Point
from engine.model.scenario import Scenario
from engine.model.schema import axis_keys, point_keys

# The source of a retailer that the suppliers ship to.
DIRECT = -1


class Premises(NamedTuple):
    """What a scenario says of a site. `own_site` and `retailer` are its row, if it has one."""

    point: Point
    name: str
    opening_cost: float
    own_site: int | None = None
    retailer: int | None = None


@dataclass(frozen=True)
class Site:
    """Where a warehouse stands: at an own site, at a retailer, or else free at `point`.

    It follows its own site or retailer through edits, and stays at `point` if that is deleted.
    """

    point: Point
    own_site_id: int | None = None
    retailer_id: int | None = None

    @classmethod
    def own(cls, scenario: Scenario, row: int) -> "Site":
        return cls(scenario.sites[row].point, own_site_id=scenario.site_ids[row])

    @classmethod
    def at_retailer(cls, scenario: Scenario, row: int) -> "Site":
        retailers = scenario.retailers
        return cls(retailers.point(row), retailer_id=int(retailers.ids[row]))

    def premises(self, scenario: Scenario) -> Premises:
        costs, retailers = scenario.warehouse, scenario.retailers
        if self.own_site_id in scenario.site_ids:
            row = scenario.site_ids.index(self.own_site_id)
            own = scenario.sites[row]
            usual = 0.0 if own.existing else costs.opening_cost
            cost = usual if own.opening_cost is None else own.opening_cost
            return Premises(own.point, own.name, cost, own_site=row)
        if self.retailer_id is not None:
            for row in np.flatnonzero(retailers.ids == self.retailer_id).tolist():
                name = retailers["name"][row]
                return Premises(retailers.point(row), name, costs.at_retailer, retailer=row)
        return Premises(self.point, "", costs.opening_cost)


@dataclass(frozen=True, eq=False)
class Design:
    """`sources` holds an index into `sites`, or DIRECT, for each of `retailer_ids`.

    Like a scenario it is never changed, so an edit is undone by keeping the design before it.
    """

    sites: tuple[Site, ...]
    retailer_ids: NDArray[np.int64]
    sources: Ints

    @classmethod
    def direct(cls, scenario: Scenario) -> "Design":
        ids = scenario.retailers.ids
        return cls((), ids, np.full(len(ids), DIRECT, dtype=np.intp))

    @classmethod
    def single(cls, scenario: Scenario, site: Site) -> "Design":
        """One warehouse that serves every retailer."""
        ids = scenario.retailers.ids
        return cls((site,), ids, np.zeros(len(ids), dtype=np.intp))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Design)
            and self.sites == other.sites
            and np.array_equal(self.retailer_ids, other.retailer_ids)
            and np.array_equal(self.sources, other.sources)
        )

    def with_site(self, index: int, site: Site) -> "Design":
        return replace(self, sites=(*self.sites[:index], site, *self.sites[index + 1 :]))

    def with_source(self, retailer_ids: NDArray[np.int64], source: int) -> "Design":
        chosen = np.isin(self.retailer_ids, retailer_ids)
        return replace(self, sources=np.where(chosen, source, self.sources))._without_idle_sites()

    def fitted(self, scenario: Scenario) -> "Design":
        """This design for the scenario's retailers, in their order. New ones are shipped direct."""
        ids = scenario.retailers.ids
        if ids is self.retailer_ids:
            return self
        _, rows, old_rows = np.intersect1d(ids, self.retailer_ids, return_indices=True)
        sources = np.full(len(ids), DIRECT, dtype=np.intp)
        sources[rows] = self.sources[old_rows]
        return Design(self.sites, ids, sources)._without_idle_sites()

    def to_dict(self, scenario: Scenario) -> dict[str, Any]:
        """As plain data. Identities do not outlive the program, so they become rows."""
        design, sites = self.fitted(scenario), []
        for site in design.sites:
            point, _, _, own_site, retailer = site.premises(scenario)
            place = point_keys(point, scenario.geographic)
            sites.append({**place, "site": own_site, "retailer": retailer})
        return {"warehouses": sites, "assignment": design.assignment}

    @classmethod
    def from_dict(cls, scenario: Scenario, data: Mapping[str, Any]) -> "Design":
        sites = []
        for entry in data["warehouses"]:
            if entry["site"] is not None:
                sites.append(Site.own(scenario, entry["site"]))
            elif entry["retailer"] is not None:
                sites.append(Site.at_retailer(scenario, entry["retailer"]))
            else:
                first, second = axis_keys(scenario.geographic)
                sites.append(Site((entry[first], entry[second])))
        sources = [DIRECT if source is None else source for source in data["assignment"]]
        return cls(tuple(sites), scenario.retailers.ids, np.array(sources, dtype=np.intp))

    @property
    def assignment(self) -> list[int | None]:
        """The sources as JSON spells them."""
        return [None if source == DIRECT else source for source in self.sources.tolist()]

    def _without_idle_sites(self) -> "Design":
        used = np.unique(self.sources[self.sources != DIRECT])
        renumbered = np.full(len(self.sites) + 1, DIRECT, dtype=np.intp)
        renumbered[used] = np.arange(len(used))
        sites = tuple(self.sites[index] for index in used)
        return Design(sites, self.retailer_ids, renumbered[self.sources])
