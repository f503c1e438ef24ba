"""The best allowed site for one warehouse whose retailers are settled."""

import numpy as np
import scipy

from engine.arrays import TINY, Floats, Ints
from engine.costing.geometry import squared_norm
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE
from engine.solvers.single.warehouse import locate

# Among many candidates, try the nearest ones and a thinning sample of those further away.
_CANDIDATE_RANKS = np.unique(np.r_[np.arange(24), np.geomspace(24, 1e6, 48).astype(int)])
_FEW_DISTANCES = 20_000
_REMEMBERED = 50_000
_PRECISION = 1e-8
# Only this many of the farthest retailers are held within the longest delivery.
_RIM = 60
# What the search within that limit pays for overshooting it, against freight of about 1.
_OVERSHOOT_COST = 1e3
# SLSQP meets a limit only roughly, so it is asked to stay within it by this share of the distance.
_SAFETY_MARGIN = 1e-7
# The scales of length and money are at least this, since SLSQP's figures are divided by them.
_LEAST_SCALE = 1e-9
_SLSQP_OPTIONS = {"ftol": 1e-9, "maxiter": 40}


class Placer:
    """Places warehouses, remembering groups of retailers that it has met before."""

    def __init__(self, pricing: Pricing) -> None:
        self.pricing, self.rules = pricing, pricing.rules
        self._known: dict[int, Floats] = {}

    def place(self, members: Ints, site: Floats, candidate: int, taken: Ints) -> tuple[Floats, int]:
        """Return the best site and candidate for the warehouse that now stands at `site`.

        A kept site stays where it is. Candidates that are `taken` are not on offer.
        """
        if candidate != FREE:
            if candidate >= self.rules.kept:
                candidate = self._best_candidate(members, site, candidate, taken)
            return self.rules.listed[:, candidate], candidate
        key = hash(members.tobytes())
        if key not in self._known:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            self._known[key] = self._best_site(members, site)
        return self._known[key], FREE

    def _values(self, members: Ints, sites: Floats, candidates: Ints) -> Floats:
        """Return what a warehouse for these retailers earns at each site, less any penalties."""
        pricing, warehousing = self.pricing, self.pricing.warehousing
        earnings = pricing.at(sites, candidates).earnings(warehousing.pool(members))
        deliveries = pricing.delivery_table(sites, candidates, members).sum(axis=1)
        penalties = pricing.overload_penalty(warehousing.load[members].sum(), candidates)
        return earnings - deliveries - penalties

    def _best_candidate(self, members: Ints, site: Floats, candidate: int, taken: Ints) -> int:
        rules = self.rules
        candidates = np.arange(rules.listed.shape[1])
        if len(candidates) * len(members) > _FEW_DISTANCES:
            ranked = np.argsort(squared_norm(rules.listed - site[:, None]))
            candidates = ranked[_CANDIDATE_RANKS[len(ranked) > _CANDIDATE_RANKS]]
        candidates = np.r_[candidate, candidates[~np.isin(candidates, taken)]]
        if rules.changes is not None:  # leaving one of today's sites would be two more changes
            steps = rules.changes.steps
            candidates = candidates[steps[candidates] <= steps[candidate]]
        values = self._values(members, rules.listed[:, candidates], candidates)
        return int(candidates[values.argmax()])

    def _best_site(self, members: Ints, start: Floats) -> Floats:
        problem = self.rules.problem
        site = locate(problem, members, start, _PRECISION).vector
        distances = problem.geometry.from_site(site, problem.vectors[:, members])
        if not self.rules.excess(distances).any():
            return site
        options = np.column_stack([self._within_range(members, start), start, site])
        return options[:, self._values(members, options, np.full(3, FREE)).argmax()]

    def _within_range(self, members: Ints, start: Floats) -> Floats:
        """Find the best site within the longest delivery of all members, or the nearest to that.

        SLSQP moves three variables: the site's two coordinates, and the overshoot of the limit,
        which is charged for heavily.
        """
        problem, geometry = self.rules.problem, self.rules.problem.geometry
        warehousing, places = problem.warehousing, problem.vectors[:, members]
        pull, pool = warehousing.pull[members], warehousing.pool(members)
        origin = np.array(geometry.point(start))
        distances = geometry.from_site(start, places)
        rim = places[:, np.argsort(-distances)[:_RIM]]
        # SLSQP wants variables and values near 1.
        size = float(np.sqrt(squared_norm(places - start[:, None]).max())) + _LEAST_SCALE
        size *= geometry.coordinates_per_length
        length = max(float(distances.max()), self.rules.limit) + TINY
        inbound_pull = warehousing.inbound_pull(pool, pool.mean).sum()
        money = float(pull.sum() + inbound_pull) * length + _LEAST_SCALE

        def site_of(values: Floats) -> Floats:
            return geometry.vectors(*(origin + size * values[:2]))

        def cost(values: Floats) -> float:
            site = site_of(values)
            stock = warehousing.stock_value(pool, site[:, None])[0]
            freight = pull @ geometry.from_site(site, places)
            return float(freight - stock) / money + _OVERSHOOT_COST * values[2]

        def slack(values: Floats) -> Floats:
            room = self.rules.limit - geometry.from_site(site_of(values), rim)
            return room / length + values[2] - _SAFETY_MARGIN

        baseline = cost(np.zeros(3))
        found = scipy.optimize.minimize(
            lambda values: cost(values) - baseline,
            [0.0, 0.0, max(0.0, -float(slack(np.zeros(3)).min()))],
            method="SLSQP",
            bounds=[(-3, 3), (-3, 3), (0, None)],
            constraints={"type": "ineq", "fun": slack},
            options=_SLSQP_OPTIONS,
        )
        return site_of(found.x)
