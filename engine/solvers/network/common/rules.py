"""What the planner allows a network to be: its sites, their number, capacities, reach and locks."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.plans.changes import sites_today
from engine.plans.problem import Problem
from engine.scenario.schema import MAX_WAREHOUSES
from engine.scenario.tables.design import DIRECT, Design, Site
from engine.solvers.rule_checks import ROUNDING, reachable

# This stands in place of a candidate, for a warehouse that may stand anywhere.
FREE = -1
# A table of sites by retailers may have this many entries. Several are held at once.
MOST_LANES = 10_000_000
# A count of warehouses goes into bounds and refusals, so rounding must never make it too high. A
# total load is summed in another order than each warehouse's, so it gets more than `ROUNDING`.
_TOTAL_LOAD_ROUNDING = 1e-9


class ChangeLimit(NamedTuple):
    """The limit on changes, as a limit on a sum over a network's sites.

    A network with no sites closes all of today's. Each of today's sites that it has is one change
    fewer than that, and each other site is one more. `steps` holds that -1 or 1 for each
    candidate, and the steps of a network's sites may add up to `spare` at most.
    """

    steps: Ints
    spare: int

    def left(self, candidates: Ints) -> int:
        """Count the further changes that a network of these sites may make. It may be negative."""
        return self.spare - int(self.steps[candidates].sum())

    def among(self, candidates: Ints) -> "ChangeLimit":
        return ChangeLimit(self.steps[candidates], self.spare)


class Rules:
    """The scenario's `network` settings, as arrays for a search.

    Attributes
    ----------
    listed
        The listed sites as vectors, with a column for each. A *candidate* is an index into it.
        First come the own sites that must be used. Then come the other own sites or the retailers,
        if the choice is `restricted` to them, or else the own sites that the starting designs use.
    kept
        The number of own sites that must be used: they exist, are pinned or have a locked retailer.
    idle
        The own sites that must stay open but can reach nobody. Every count here leaves them out.
    own_rows, premises
        For each candidate that is an own site, its row in the scenario and its terms.
    opening, capacity
        Each candidate's opening cost and capacity. One more entry at the end is for `FREE`.
    count
        The number of warehouses asked for, or None if the search is to choose it.
    least, most
        The fewest and the most warehouses that any request could have.
    limit
        The longest delivery allowed, which is inf if there is no such rule.
    changes
        The limit on the sites opened or closed, or None if there is no such rule.
    """

    def __init__(self, problem: Problem, starts: Sequence[Design] = ()) -> None:
        self.problem = problem
        scenario, network = problem.scenario, problem.scenario.network
        self.allow_direct = network.allow_direct
        self.restricted = network.candidates != "anywhere"
        self.limit = math.inf if network.max_distance is None else network.max_distance
        self.locked = scenario.retailers["locked"]
        self.has_locks = scenario.retailers.has("locked")

        kept, idle, optional = _sort_own_sites(problem, starts)
        self.kept, self.own_rows = len(kept), kept + optional
        self.idle = [Site.own(scenario, row) for row in idle]
        self._own = [Site.own(scenario, row) for row in self.own_rows]
        self.premises = [site.premises(scenario) for site in self._own]
        self.listed, self.opening, self.capacity = self._candidates()
        self.capacitated = bool(np.isfinite(self.capacity).any())

        wanted = network.warehouses
        self.count = wanted - len(idle) if isinstance(wanted, int) else None
        self.servable = int((self.locked != DIRECT).sum())
        sites = self.listed.shape[1] if self.restricted else MAX_WAREHOUSES
        self.most = min(self.servable, max(MAX_WAREHOUSES, self.kept), sites)
        self.least = max(self.kept, 0 if self.allow_direct else 1)
        self.changes = self._change_limit(idle)

    def _change_limit(self, idle: list[int]) -> ChangeLimit | None:
        if (limit := self.problem.scenario.change_limit) is None:
            return None
        today = sites_today(self.problem.scenario)
        steps = np.ones(len(self.opening), dtype=np.intp)
        steps[: len(self.own_rows)] = [-1 if row in today else 1 for row in self.own_rows]
        return ChangeLimit(steps, limit - len(today) + sum(1 if k in today else -1 for k in idle))

    def _candidates(self) -> tuple[Floats, Floats, Floats]:
        """Return the listed sites' vectors, opening costs and capacities."""
        problem, usual = self.problem, self.problem.scenario.warehouse
        vectors = problem.lanes.vectors_of([site.point for site in self._own])
        opening = [premises.opening_cost for premises in self.premises]
        if problem.scenario.network.candidates == "retailers":
            vectors = np.concatenate([vectors, problem.vectors], axis=1)
            opening += [usual.at_retailer] * problem.size
        opening.append(usual.opening_cost)
        limits = [premises.capacity for premises in self.premises]
        limits += [usual.capacity] * (len(opening) - len(limits))
        capacities = [math.inf if limit is None else limit for limit in limits]
        return vectors, np.array(opening), np.array(capacities)

    @cached_property
    def count_range(self) -> tuple[int, int]:
        """The fewest and the most warehouses that this request allows."""
        counts = [k for k in self.counts if self.changes_left(k) >= 0] or [self.least, self.most]
        return (counts[0], counts[-1]) if self.count is None else (self.count, self.count)

    @property
    def counts(self) -> range:
        """The numbers of warehouses that this request asks for, whatever the limit on changes."""
        fewest, most = (self.least, self.most) if self.count is None else (self.count, self.count)
        return range(fewest, most + 1)

    @cached_property
    def closable(self) -> Ints:
        """The candidates that are open today and may close. It is empty with no limit."""
        steps = np.zeros(0) if self.changes is None else self.changes.steps
        return self.kept + np.flatnonzero(steps[self.kept :] < 0)

    def changes_left(self, count: int, new: int = 0) -> float:
        """Count the changes left to so many warehouses, if they use today's sites where they can.

        At least `new` of them stand at other sites. The result is negative if the limit is broken.
        """
        if self.changes is None:
            return math.inf
        staying = min(len(self.closable), count - self.kept - new)
        return self.changes.left(np.arange(self.kept)) + 2 * staying - (count - self.kept)

    def within_changes(self, candidates: Ints) -> bool:
        return self.changes is None or self.changes.left(candidates) >= 0

    @property
    def may_open_new(self) -> bool:
        """Whether the request leaves room for a site that is neither kept nor open today."""
        return any(k > self.kept and self.changes_left(k, new=1) >= 0 for k in self.counts)

    @cached_property
    def listed_can_overflow(self) -> bool:
        """Whether some listed site is too small to serve everyone."""
        return bool((self.capacity[:FREE] < self.problem.warehousing.load.sum()).any())

    def excess(self, distances: Floats) -> Floats:
        """Return how far each distance is beyond the longest delivery, or 0 if it is within it."""
        return np.maximum(distances - self.limit * (1 + ROUNDING), 0.0)

    def may_go_direct(self, rows: Ints) -> Flags:
        return ~(self.locked[rows] >= 0) & self.allow_direct

    def is_own(self, candidate: int) -> bool:
        return 0 <= candidate < len(self._own)

    def snap(self, wanted: Floats, taken: Ints) -> tuple[Floats, Ints]:
        """Return the allowed sites nearest to those wanted, and their candidates.

        No candidate is used twice, and none that is already `taken`. Where sites are free, one
        that is wanted exactly at a `closable` site becomes that site.
        """
        candidates = np.full(wanted.shape[1], FREE)
        if not self.restricted:
            for candidate in self.closable.tolist():
                there = (wanted == self.listed[:, [candidate]]).all(axis=0) & (candidates == FREE)
                if there.any() and candidate not in taken:
                    candidates[there.argmax()] = candidate
            return wanted, candidates
        for index, site in enumerate(wanted.T):
            distances = self.problem.geometry.from_site(site, self.listed)
            distances[taken] = distances[candidates[:index]] = np.inf
            candidates[index] = distances.argmin()
        return self.listed[:, candidates], candidates

    def candidate_of(self, site: Site) -> int:
        """Return the candidate that a design's site stands at, or FREE if it is not listed."""
        premises = site.premises(self.problem.scenario)
        if premises.own_site is not None and premises.own_site in self.own_rows:
            return self.own_rows.index(premises.own_site)
        if premises.retailer is not None and self.listed.shape[1] > len(self._own):
            return len(self._own) + premises.retailer
        return FREE

    def design(self, vectors: Floats, candidates: Ints, sources: Ints, loads: Floats) -> Design:
        """Turn a search's network into a design, and add the idle sites at its end.

        The warehouses go in order of their `loads`, largest first, so that their numbers and
        colours stay put while the plan improves.
        """
        sites = [self._site(vectors[:, index], k) for index, k in enumerate(candidates.tolist())]
        design = Design((*sites, *self.idle), self.problem.scenario.retailers.ids, sources)
        ranks = np.argsort(-loads, kind="stable")
        return design.only(np.r_[ranks, len(sites) + np.arange(len(self.idle))])

    def _site(self, vector: Floats, candidate: int) -> Site:
        if candidate == FREE:
            return Site(self.problem.geometry.point(vector))
        if self.is_own(candidate):
            return self._own[candidate]
        return Site.at_retailer(self.problem.scenario, candidate - len(self._own))


def _sort_own_sites(
    problem: Problem, starts: Sequence[Design]
) -> tuple[list[int], list[int], list[int]]:
    """Return the rows of the own sites that must be used, that stay idle, and that may be used."""
    scenario = problem.scenario
    locked, choice = scenario.retailers["locked"], scenario.network.candidates
    locked_to = set(locked[locked >= 0].tolist())
    started = {site.own_site_id for design in starts for site in design.sites}
    kept, idle, optional = [], [], []
    for row, (site, site_id) in enumerate(zip(scenario.sites, scenario.site_ids, strict=True)):
        if not site.available:
            continue
        if row in locked_to or (site.stays_open and reachable(problem, row).any()):
            kept.append(row)
        elif site.stays_open:
            idle.append(row)
        elif choice == "sites" or (choice == "anywhere" and site_id in started):
            optional.append(row)
    return kept, idle, optional


def greatest_room(capacities: Floats, forced: Flags) -> Floats:
    """Return the most that the forced sites can hold with 0, 1, 2 and so on of the others.

    >>> greatest_room(np.array([10.0, 20.0, 50.0]), np.array([True, False, False])).tolist()
    [10.0, 60.0, 80.0]
    """
    return np.cumsum(np.r_[capacities[forced].sum(), -np.sort(-capacities[~forced])])


def fewest_to_hold(load: float, capacities: Floats, forced: Flags) -> int:
    """Return the fewest sites, the forced ones included, whose capacities add up to a load.

    If all the sites together are too small, the result is one more than their number.

    >>> fewest_to_hold(60, np.array([10.0, 20.0, 50.0]), np.array([True, False, False]))
    2
    """
    room = greatest_room(capacities, forced) * (1 + _TOTAL_LOAD_ROUNDING)
    return int(forced.sum() + np.searchsorted(room, load))


def sites_and_sources(choices: Ints) -> tuple[Ints, Ints]:
    """Turn each retailer's site into the sites in use, and each retailer's index into those.

    >>> [each.tolist() for each in sites_and_sources(np.array([7, DIRECT, 3, 7]))]
    [[3, 7], [1, -1, 0, 1]]
    """
    sites = np.unique(choices[choices != DIRECT])
    return sites, np.where(choices == DIRECT, DIRECT, np.searchsorted(sites, choices))
