"""A design: where the warehouses stand, and each retailer's source. It holds no prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ints, Point
from engine.scenario.schema import axis_keys, point_keys
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.retailers import DIRECT as DIRECT


class Premises(NamedTuple):
    """What a scenario says of a site. `own_site` and `retailer` are its row, if it has one."""

    point: Point
    name: str
    opening_cost: float
    handling_cost: float
    capacity: float | None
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
    # What the planner calls it, unless it is an own site, which has a name already.
    name: str = ""
    # Its warehouse keeps this number, and so its colour, as others come and go. 0 is none yet.
    number: int = 0

    @classmethod
    def own(cls, scenario: Inputs, row: int) -> "Site":
        return cls(scenario.sites[row].point, own_site_id=scenario.site_ids[row])

    @classmethod
    def at_retailer(cls, scenario: Inputs, row: int) -> "Site":
        retailers = scenario.retailers
        return cls(retailers.point(row), retailer_id=int(retailers.ids[row]))

    def premises(self, scenario: Inputs) -> Premises:
        costs, retailers = scenario.warehouse, scenario.retailers
        if self.own_site_id in scenario.site_ids:
            row = scenario.site_ids.index(self.own_site_id)
            own = scenario.sites[row]
            usual = 0.0 if own.existing else costs.opening_cost
            cost = usual if own.opening_cost is None else own.opening_cost
            handling = costs.handling_cost if own.handling_cost is None else own.handling_cost
            capacity = costs.capacity if own.capacity is None else own.capacity
            return Premises(own.point, own.name, cost, handling, capacity, own_site=row)
        free = Premises(
            self.point, self.name, costs.opening_cost, costs.handling_cost, costs.capacity
        )
        if self.retailer_id is not None:
            for row in np.flatnonzero(retailers.ids == self.retailer_id).tolist():
                name, point = self.name or retailers["name"][row], retailers.point(row)
                return Premises(
                    point, name, costs.at_retailer, free.handling_cost, free.capacity, retailer=row
                )
        return free


@dataclass(frozen=True, eq=False)
class Design:
    """Warehouses, and for each of `retailer_ids` a source: an index into `sites`, or DIRECT.

    Like a scenario it is never changed, so an edit is undone by keeping the design before it.
    """

    sites: tuple[Site, ...]
    retailer_ids: NDArray[np.int64]
    sources: Ints

    @classmethod
    def direct(cls, scenario: Inputs) -> "Design":
        ids = scenario.retailers.ids
        return cls((), ids, np.full(len(ids), DIRECT, dtype=np.intp))

    @classmethod
    def single(cls, scenario: Inputs, site: Site) -> "Design":
        """One warehouse that serves every retailer."""
        ids = scenario.retailers.ids
        return cls((site,), ids, np.zeros(len(ids), dtype=np.intp))

    @classmethod
    def today(cls, scenario: Inputs) -> "Design":
        """Each retailer's source today. Those that state none are shipped direct."""
        sources = np.nan_to_num(scenario.retailers["today"], nan=DIRECT).astype(np.intp)
        sites = tuple(Site.own(scenario, row) for row in range(len(scenario.sites)))
        return cls(sites, scenario.retailers.ids, sources).only(np.unique(sources[sources >= 0]))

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
        return replace(self, sources=np.where(chosen, source, self.sources))

    def anchored(self, scenario: Inputs) -> "Design":
        """Note each site's present point, so that it stays put if its site or retailer goes."""
        sites = tuple(replace(site, point=site.premises(scenario).point) for site in self.sites)
        return replace(self, sites=sites)

    def fitted(self, scenario: Inputs) -> "Design":
        """This design for the scenario's retailers, in their order. New ones are shipped direct."""
        ids = scenario.retailers.ids
        if ids is self.retailer_ids:
            return self
        _, rows, old_rows = np.intersect1d(ids, self.retailer_ids, return_indices=True)
        sources = np.full(len(ids), DIRECT, dtype=np.intp)
        sources[rows] = self.sources[old_rows]
        return Design(self.sites, ids, sources).tidied(scenario)

    def to_dict(self, scenario: Inputs) -> dict[str, Any]:
        """Return the design as plain data. Ids do not outlive the program, so they become rows."""
        design = self.fitted(scenario)
        return {"warehouses": design.warehouse_rows(scenario), "assignment": design.assignment}

    def warehouse_rows(self, scenario: Inputs) -> list[dict[str, Any]]:
        """Return the sites as a file lists them."""
        sites: list[dict[str, Any]] = []
        for site, number in zip(self.sites, self.numbers, strict=True):
            premises = site.premises(scenario)
            entry = {"number": number, **point_keys(premises.point, scenario.geographic)}
            stated = {
                "name": site.name or None,
                "site": premises.own_site,
                "retailer": premises.retailer,
            }
            sites.append(entry | {key: value for key, value in stated.items() if value is not None})
        return sites

    @classmethod
    def from_dict(cls, scenario: Inputs, data: Mapping[str, Any]) -> "Design":
        sources = [DIRECT if source is None else source for source in data["assignment"]]
        sites = cls.sites_from(scenario, data["warehouses"])
        return cls(sites, scenario.retailers.ids, np.array(sources, dtype=np.intp))

    @staticmethod
    def sites_from(scenario: Inputs, rows: Sequence[Mapping[str, Any]]) -> tuple[Site, ...]:
        """Read the sites that `warehouse_rows` wrote."""
        sites = []
        for index, entry in enumerate(rows):
            if entry.get("site") is not None:
                site = Site.own(scenario, int(entry["site"]))
            elif entry.get("retailer") is not None:
                site = Site.at_retailer(scenario, int(entry["retailer"]))
            else:
                first, second = axis_keys(scenario.geographic)
                site = Site((float(entry[first]), float(entry[second])))
            number = int(entry.get("number") or index + 1)
            sites.append(replace(site, name=entry.get("name", ""), number=number))
        return tuple(sites)

    @property
    def assignment(self) -> list[int | None]:
        """The sources as JSON spells them."""
        return [None if source == DIRECT else source for source in self.sources.tolist()]

    @property
    def numbers(self) -> list[int]:
        return [site.number or index + 1 for index, site in enumerate(self.sites)]

    def tidied(self, scenario: Inputs) -> "Design":
        """Remove the warehouses that serve nobody, unless they must stay open."""
        own = zip(scenario.site_ids, scenario.sites, strict=True)
        staying = {site_id for site_id, site in own if site.stays_open}
        served = np.bincount(self.sources + 1, minlength=len(self.sites) + 1)[1:]
        kept = [k for k, site in enumerate(self.sites) if served[k] or site.own_site_id in staying]
        return self.only(np.array(kept, dtype=np.intp))

    def only(self, indexes: Ints) -> "Design":
        """Keep only these sites, in this order. The others' retailers are shipped direct."""
        renumbered = np.full(len(self.sites) + 1, DIRECT, dtype=np.intp)
        renumbered[indexes] = np.arange(len(indexes))
        sites = tuple(self.sites[index] for index in indexes)
        return Design(sites, self.retailer_ids, renumbered[self.sources])
