"""What the planner allows a network to be."""

import math

import numpy as np

from engine.model.arrays import Floats, Ints, Values, blocks
from engine.model.plan import DIRECT, Depot, Plan
from engine.model.pricing import own_depot, retailer_depot
from engine.model.problem import Problem
from engine.model.schema import MAX_WAREHOUSES
from engine.solvers.notices import some_names
from engine.solvers.result import NetworkOutcome

# The spot of a warehouse that may stand anywhere.
FREE = -1


class Rules:
    """The scenario's `network` settings, ready for the search.

    A spot is a place from a fixed list: first the existing warehouses, then the candidate
    sites or the retailers, if the choice is restricted to them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        scenario, sites = problem.scenario, problem.scenario.sites
        network = scenario.network
        self.allow_direct = network.allow_direct
        self.restricted = network.candidates != "anywhere"
        self.limit = math.inf if network.max_distance is None else network.max_distance

        own = [index for index, site in enumerate(sites) if site.stays_open]
        self.existing = len(own)
        if network.candidates == "sites":
            own += [index for index, site in enumerate(sites) if not site.stays_open]
        self._own = [own_depot(problem, index) for index in own]
        x, y = np.reshape([depot.point for depot in self._own], (-1, 2)).T
        self.spots = problem.geometry.vectors(x, y)
        costs = [depot.opening_cost for depot in self._own]
        if network.candidates == "retailers":
            self.spots = np.concatenate([self.spots, problem.vectors], axis=1)
            costs += [scenario.warehouse.at_retailer] * problem.size
        # The last entry is the one that FREE indexes.
        self.opening = np.array([*costs, scenario.warehouse.opening_cost])

        self.most = min(
            problem.size, MAX_WAREHOUSES, len(costs) if self.restricted else MAX_WAREHOUSES
        )
        self.least = max(self.existing, 0 if self.allow_direct else 1)

        # Keeps finite differences away from zero, where the pooled deviation has no slope.
        self.small_step = 1e-2 * problem.summands.mean(axis=1) + 1e-9

        # One retailer out of range must cost more than any plan within range can lose.
        farthest = 4 * float(problem.supplier_distance.max())
        worst = problem.outbound_cost(farthest) + problem.inbound_cost(problem.mean, farthest)
        stakes = np.abs(problem.direct_profit) + problem.direct.freight + worst
        self._penalty = 10 * float(stakes.sum() + self.opening.max() * self.most) + 1
        self._yardstick = min(self.limit, farthest) + 1e-6 * farthest + 1e-100

    def excess(self, distances: Values) -> Values:
        """How far deliveries overshoot the limit, rounding aside."""
        return np.maximum(distances - self.limit * (1 + 1e-12), 0.0)

    def delivery_cost(self, distances: Values, rows: Ints) -> Values:
        """Outbound freight, plus a penalty that steers the search back within the limit."""
        cost = self.problem.outbound_cost(distances, rows)
        if self.limit == math.inf:
            return cost
        excess = self.excess(distances)
        return cost + self._penalty * ((excess > 0) + excess / self._yardstick)

    def snap(self, wanted: Floats, taken: Ints) -> tuple[Floats, Ints]:
        """The allowed sites nearest to those wanted, with their spots. No spot is used twice."""
        spots = np.full(wanted.shape[1], FREE)
        if not self.restricted:
            return wanted, spots
        for index, site in enumerate(wanted.T):
            distances = self.problem.geometry.from_site(site, self.spots)
            distances[taken] = distances[spots[:index]] = np.inf
            spots[index] = distances.argmin()
        return self.spots[:, spots], spots

    def depot(self, site: Floats, spot: int) -> Depot:
        if spot == FREE:
            return Depot(self.problem.geometry.point(site), float(self.opening[FREE]))
        if spot < len(self._own):
            return self._own[spot]
        return retailer_depot(self.problem, spot - len(self._own))

    def obstacle(self, count: int | None) -> NetworkOutcome | None:
        """Why `count` warehouses (None for any number) cannot work, if that is plain at once."""
        problem, wanted = self.problem, self.least if count is None else count
        reason = ""
        if wanted < self.existing:
            reason = f"Ask for at least {self.existing}: the existing warehouses count too."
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
        for site, depot in zip(self.spots.T, self._own[: self.existing], strict=False):
            if self.excess(problem.geometry.from_site(site, problem.vectors)).all():
                reason = (
                    f"The existing warehouse {depot.name} has no retailer within the longest "
                    "delivery, and each warehouse must serve one."
                )
                return NetworkOutcome(None, obstacle=reason)
        if self.limit == math.inf or self.allow_direct:
            return None
        if problem.scenario.network.candidates == "sites" or count == self.existing:
            usable = self.spots[:, : self.existing] if count == self.existing else self.spots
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
