"""The best allowed site for one warehouse whose retailers are settled."""

import numpy as np
import scipy

from engine.model.arrays import Floats, Ints
from engine.model.geometry import squared_norm
from engine.solvers.network.rules import FREE, Rules
from engine.solvers.warehouse import locate

# Among many spots, try the nearest ones and a thinning sample of those further away.
_SPOT_RANKS = np.unique(np.r_[np.arange(24), np.geomspace(24, 1e6, 48).astype(int)])
_REMEMBERED = 50_000


class Placer:
    """Places warehouses, remembering groups of retailers that it has met before."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._known: dict[int, Floats] = {}

    def place(self, members: Ints, site: Floats, spot: int, taken: Ints) -> tuple[Floats, int]:
        """Where the warehouse now at `site` should stand. `taken` spots are not on offer."""
        if spot != FREE:
            if spot >= self.rules.existing:
                spot = self._best_spot(members, site, spot, taken)
            return self.rules.spots[:, spot], spot
        key = hash(members.tobytes())
        if key not in self._known:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            self._known[key] = self._best_site(members, site)
        return self._known[key], FREE

    def _values(self, members: Ints, sites: Floats) -> Floats:
        problem = self.rules.problem
        distances = problem.geometry.table(sites, problem.vectors[:, members])
        inbound = problem.geometry.from_site(problem.supplier, sites)
        stock = problem.stock_value(problem.pool(members), inbound)
        return stock - self.rules.delivery_cost(distances, members).sum(axis=1)

    def _best_spot(self, members: Ints, site: Floats, spot: int, taken: Ints) -> int:
        rules = self.rules
        spots = np.arange(rules.spots.shape[1])
        if len(spots) * len(members) > 20_000:
            ranked = np.argsort(squared_norm(rules.spots - site[:, None]))
            spots = ranked[_SPOT_RANKS[len(ranked) > _SPOT_RANKS]]
        spots = np.r_[spot, spots[~np.isin(spots, taken)]]
        values = self._values(members, rules.spots[:, spots]) - rules.opening[spots]
        return int(spots[values.argmax()])

    def _best_site(self, members: Ints, start: Floats) -> Floats:
        problem = self.rules.problem
        site = locate(problem, members, start, precision=1e-8).site
        distances = problem.geometry.from_site(site, problem.vectors[:, members])
        if not self.rules.excess(distances).any():
            return site
        options = np.column_stack([self._within_range(members, start), start, site])
        return options[:, self._values(members, options).argmax()]

    def _within_range(self, members: Ints, start: Floats) -> Floats:
        """The best site within the delivery limit of all members, or the one nearest to that."""
        problem, geometry = self.rules.problem, self.rules.problem.geometry
        places, pull, pool = (
            problem.vectors[:, members],
            problem.pull[members],
            problem.pool(members),
        )
        origin = np.array(geometry.point(start))
        distances = geometry.from_site(start, places)
        rim = places[:, np.argsort(-distances)[:60]]
        # SLSQP wants variables and values near 1.
        size = float(np.sqrt(squared_norm(places - start[:, None]).max())) + 1e-9
        size *= np.degrees(1) if len(start) == 3 else 1
        length = max(float(distances.max()), self.rules.limit) + 1e-100
        inbound_pull = problem.tariff.per_distance(problem.scenario.freight.inbound.rate, pool.mean)
        money = float(pull.sum() + inbound_pull) * length + 1e-9

        def site_of(values: Floats) -> Floats:
            return geometry.vectors(*(origin + size * values[:2]))

        def cost(values: Floats) -> float:
            site = site_of(values)
            stock = problem.stock_value(pool, geometry.between(site, problem.supplier))
            return float(pull @ geometry.from_site(site, places) - stock) / money + 1e3 * values[2]

        def slack(values: Floats) -> Floats:
            room = self.rules.limit - geometry.from_site(site_of(values), rim)
            return room / length + values[2] - 1e-7

        baseline = cost(np.zeros(3))
        found = scipy.optimize.minimize(
            lambda values: cost(values) - baseline,
            [0.0, 0.0, max(0.0, -float(slack(np.zeros(3)).min()))],
            method="SLSQP",
            bounds=[(-3, 3), (-3, 3), (0, None)],
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": 1e-9, "maxiter": 40},
        )
        return site_of(found.x)
