"""What the planner allows a network to be."""

import math

import numpy as np

from engine.model.arrays import Floats, Ints, blocks
from engine.model.design import DIRECT, Site
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.schema import MAX_WAREHOUSES
from engine.solvers.notices import some_names
from engine.solvers.result import NetworkOutcome

# In place of a candidate, for a warehouse that may stand anywhere.
FREE = -1


class Rules:
    """The scenario's `network` settings, ready for the search.

    A candidate is an index into `listed`: first the `kept` sites, which must stay open, and then
    the other own sites or the retailers, if the choice is restricted to them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        scenario, sites = problem.scenario, problem.scenario.sites
        network = scenario.network
        self.allow_direct = network.allow_direct
        self.restricted = network.candidates != "anywhere"
        self.limit = math.inf if network.max_distance is None else network.max_distance

        own = [index for index, site in enumerate(sites) if site.stays_open]
        self.kept = len(own)
        if network.candidates == "sites":
            own += [index for index, site in enumerate(sites) if not site.stays_open]
        self._own = [Site.own(scenario, index) for index in own]
        self.listed = problem.lanes.vectors_of([site.point for site in self._own])
        costs = [site.premises(scenario).opening_cost for site in self._own]
        if network.candidates == "retailers":
            self.listed = np.concatenate([self.listed, problem.vectors], axis=1)
            costs += [scenario.warehouse.at_retailer] * problem.size
        # The last entry is the one that FREE indexes.
        self.opening = np.array([*costs, scenario.warehouse.opening_cost])

        self.most = min(
            problem.size, MAX_WAREHOUSES, len(costs) if self.restricted else MAX_WAREHOUSES
        )
        self.least = max(self.kept, 0 if self.allow_direct else 1)

        # One retailer out of range must cost more than any plan within range can lose.
        farthest = np.array(4 * problem.lanes.direct_distance.max())
        inbound = problem.lanes.inbound(farthest).cost(
            problem.assortment.loads(problem.demand.mean)
        )
        worst = problem.warehousing.delivery_cost(farthest) + inbound.sum(axis=0)
        stakes = np.abs(problem.direct_profit) + problem.direct.freight.sum(axis=0) + worst
        self._penalty = 10 * float(stakes.sum() + self.opening.max() * self.most) + 1
        self._typical_overshoot = min(self.limit, float(farthest)) + 1e-6 * float(farthest) + 1e-100

    def excess(self, distances: Floats) -> Floats:
        """How far deliveries overshoot the limit, rounding aside."""
        return np.maximum(distances - self.limit * (1 + 1e-12), 0.0)

    def delivery_cost(self, distances: Floats, rows: Ints) -> Floats:
        """Outbound freight, plus a penalty that steers the search back within the limit."""
        cost = self.problem.warehousing.delivery_cost(distances, rows)
        if self.limit == math.inf:
            return cost
        excess = self.excess(distances)
        return cost + self._penalty * ((excess > 0) + excess / self._typical_overshoot)

    def snap(self, wanted: Floats, taken: Ints) -> tuple[Floats, Ints]:
        """The allowed sites nearest to those wanted, and their candidates, each used once."""
        candidates = np.full(wanted.shape[1], FREE)
        if not self.restricted:
            return wanted, candidates
        for index, site in enumerate(wanted.T):
            distances = self.problem.geometry.from_site(site, self.listed)
            distances[taken] = distances[candidates[:index]] = np.inf
            candidates[index] = distances.argmin()
        return self.listed[:, candidates], candidates

    def site(self, vector: Floats, candidate: int) -> Site:
        if candidate == FREE:
            return Site(self.problem.geometry.point(vector))
        if candidate < len(self._own):
            return self._own[candidate]
        return Site.at_retailer(self.problem.scenario, candidate - len(self._own))

    def kept_candidate(self, site: Site) -> int:
        """The candidate of a site that must stay open; `kept` for any other site."""
        ids = [own.own_site_id for own in self._own[: self.kept]]
        return ids.index(site.own_site_id) if site.own_site_id in ids else self.kept

    def obstacle(self, count: int | None) -> NetworkOutcome | None:
        """Why `count` warehouses (None for any number) cannot work, if that is plain at once."""
        problem, wanted = self.problem, self.least if count is None else count
        reason = ""
        if wanted < self.kept:
            reason = f"Ask for at least {self.kept}: the existing and pinned warehouses count too."
        elif wanted < self.least:
            reason = "With no warehouse and no direct shipping, nothing reaches the retailers."
        elif wanted > problem.size:
            reason = (
                f"Each warehouse must serve a retailer, and {wanted} warehouses "
                f"have only {problem.size} to share."
            )
        elif wanted > self.most:
            reason = f"{wanted} warehouses need {wanted} sites, and only {self.most} can be used."
        if reason:
            return NetworkOutcome(None, obstacle=reason)
        for vector, site in zip(self.listed.T, self._own[: self.kept], strict=False):
            if self.excess(problem.geometry.from_site(vector, problem.vectors)).all():
                name = site.premises(problem.scenario).name
                reason = (
                    f"The existing warehouse {name} has no retailer within the longest "
                    "delivery, and each warehouse must serve one."
                )
                return NetworkOutcome(None, obstacle=reason)
        if self.limit == math.inf or self.allow_direct:
            return None
        if problem.scenario.network.candidates == "sites" or count == self.kept:
            usable = self.listed[:, : self.kept] if count == self.kept else self.listed
            nearest = np.concatenate(
                [
                    problem.geometry.table(usable, problem.vectors[:, rows]).min(axis=0)
                    for rows in blocks(problem.size, usable.shape[1])
                ]
            )
            if self.excess(nearest).any():
                return self.out_of_range(np.flatnonzero(self.excess(nearest)), "No allowed site is")
        return None

    def out_of_range(self, rows: Ints, lead: str) -> NetworkOutcome:
        unit = self.problem.scenario.distance.unit
        reason = (
            f"{lead} within {self.limit:,.6g} {unit} of {some_names(self.problem, rows, 10)}. "
            "Allow a longer distance, more warehouses or direct shipping."
        )
        return NetworkOutcome(None, obstacle=reason, unreachable=tuple(rows.tolist()))


def broken_rule(problem: Problem, plan: Plan) -> str | None:
    """Why the network settings rule out a plan with at most one warehouse, if they do."""
    scenario, network = problem.scenario, problem.scenario.network
    if network.warehouses is None:
        return None
    existing = [index for index, site in enumerate(scenario.sites) if site.stays_open]
    if existing and existing != [plan.site]:
        pinned = not any(scenario.sites[index].existing for index in existing if index != plan.site)
        return f"it leaves out {'a pinned' if pinned else 'an existing'} warehouse"
    if plan.assignment[0] == DIRECT:
        return None if network.allow_direct else "direct shipping is not allowed"
    if network.max_distance is not None and plan.distances.max() > network.max_distance:
        return "it exceeds the longest delivery allowed"
    chosen = {"anywhere": 0, "sites": plan.site, "retailers": plan.retailer}[network.candidates]
    return "its site is not one of those allowed" if chosen is None and not existing else None
