"""Let a region come to rest: assign retailers and move sites in turn."""

import math
from collections.abc import Callable

import numpy as np

from engine.model.arrays import Floats, Ints
from engine.model.geometry import GreatCircle, Rectilinear, Squared, squared_norm
from engine.model.plan import DIRECT
from engine.solvers.network.layout import Layout, assign, marginal_values, totals, valued
from engine.solvers.network.placement import Placer
from engine.solvers.network.rules import FREE, Rules

_ROUGH_ROUNDS = 25
_EXACT_ROUNDS = 12
_SAMPLE = 1_500


class Settler:
    def __init__(
        self, rules: Rules, random: np.random.Generator, out_of_time: Callable[[], bool]
    ) -> None:
        self.rules = rules
        self.random = random
        self.out_of_time = out_of_time
        self.placer = Placer(rules)

    def rough(self, rows: Ints, sites: Floats, spots: Ints, sums: Floats) -> Layout:
        """Settle quickly, moving all sites at once. `sums` is a first guess at their pools."""
        enough, rounds = max(_SAMPLE, 40 * len(spots)), range(_ROUGH_ROUNDS)
        if len(rows) > 1.5 * enough:
            # A sample finds the sites nearly as well, which leaves little for everyone to do.
            sample = rows[self.random.integers(len(rows), size=enough)]
            sites, sums, _ = self._alternate(sample, len(rows) / enough, sites, spots, sums, rounds)
            rounds = range(3, 6)
        sites, _, assignment = self._alternate(rows, 1.0, sites, spots, sums, rounds)
        return valued(self.rules, rows, sites, spots, assignment)

    def _alternate(
        self, rows: Ints, weight: float, sites: Floats, spots: Ints, sums: Floats, rounds: range
    ) -> tuple[Floats, Floats, Ints]:
        """Sites, pools and assignment after some rounds. Each row stands for `weight` retailers."""
        summands = weight * self.rules.problem.summands.take(rows, 1)
        assignment = rows[:0]
        for turn in rounds:
            if turn < 2 or turn % 3 == 0:
                slopes = marginal_values(self.rules, sites, sums)
            previous, assignment = assignment, assign(self.rules, rows, sites, slopes)
            sums = totals(summands, assignment, len(spots))
            if (spots == FREE).any():
                sites = self._drift(rows, weight, sites, spots, assignment, sums, 0.3**turn)
            if np.array_equal(previous, assignment) or self.out_of_time():
                break
        return sites, sums, assignment

    def exact(self, layout: Layout, elsewhere: Ints) -> Layout:
        """Settle to the end, each site at its optimum. `elsewhere` are spots used outside."""
        rules, rows, best = self.rules, layout.rows, layout
        sites, spots, assignment = layout.sites, layout.spots, layout.assignment
        summands = rules.problem.summands.take(rows, 1)
        for turn in range(_EXACT_ROUNDS if len(rows) < 2 * _SAMPLE else 2):
            sites, spots = sites.copy(), spots.copy()
            for index in range(layout.count):
                if self.out_of_time():
                    break
                sites[:, index], spots[index] = self.placer.place(
                    rows[assignment == index],
                    sites[:, index].copy(),
                    int(spots[index]),
                    np.concatenate([elsewhere, spots]),
                )
            placed = valued(rules, rows, sites, spots, assignment)
            if placed.profit > best.profit:
                best = placed
            elif turn:
                break
            slopes = marginal_values(rules, sites, totals(summands, assignment, layout.count))
            previous, assignment = assignment, assign(rules, rows, sites, slopes)
            if (previous == assignment).all():
                break
        return best

    def _drift(
        self,
        rows: Ints,
        weight: float,
        sites: Floats,
        spots: Ints,
        assignment: Ints,
        sums: Floats,
        blur: float,
    ) -> Floats:
        """Two lengthened Weiszfeld steps for every free site, each pulled by its own lanes.

        Short lanes count as at least `blur` times the average, or a site could never leave the
        retailer that it starts on.
        """
        problem, geometry, count = self.rules.problem, self.rules.problem.geometry, len(spots)
        served = assignment != DIRECT
        members = rows[served]
        inbound = geometry.from_site(problem.supplier, sites)
        orders = problem.warehouse_order(problem.pool_of_sums(*sums), inbound)
        rate = np.full(count, problem.scenario.freight.inbound.rate)
        weights = np.concatenate(
            [weight * problem.pull[members], problem.tariff.per_distance(rate, orders)]
        )
        homes = np.concatenate([assignment[served], np.arange(count)])
        suppliers = np.repeat(problem.supplier[:, None], count, axis=1)
        places = np.concatenate([problem.vectors.take(members, 1), suppliers], axis=1)
        lanes = (homes == np.arange(count)[:, None]).astype(np.float64).T
        moved = sites
        for stride in (1.7, 1.3):
            offsets = places - moved.take(homes, 1)
            if isinstance(geometry, Squared):
                pulls, stride = weights, 1.0
            else:
                rectilinear = isinstance(geometry, Rectilinear)
                lengths = np.abs(offsets) if rectilinear else np.sqrt(squared_norm(offsets))
                least = max(0.1 * blur, 1e-3) * float(lengths[..., : len(members)].mean()) + 1e-100
                pulls = weights / np.maximum(lengths, least)
            moved = moved + stride * ((offsets * pulls) @ lanes) / (pulls @ lanes + 1e-100)
            if isinstance(geometry, GreatCircle):
                moved /= np.sqrt(squared_norm(moved))
        stays = spots != FREE
        if self.rules.limit < math.inf:
            # A site may not drift out of range of its retailers; placement handles that edge.
            before, after = (
                self.rules.excess(geometry.between(places, at.take(homes, 1)))[: len(members)]
                @ lanes[: len(members)]
                for at in (sites, moved)
            )
            stays |= after > before
        return np.where(stays, sites, moved)
