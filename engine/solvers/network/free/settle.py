"""Let a region come to rest: assign retailers and move sites in turn."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import TINY, Floats, Ints
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE
from engine.solvers.network.free.layout import Layout, assign, priced_layout
from engine.solvers.network.free.placement import Placer

_ROUGH_ROUNDS = 25
_EXACT_ROUNDS = 12
# A large region first settles on a sample of its retailers, and then for a few late rounds.
_SAMPLE = 1_500
_SAMPLE_PER_SITE = 40
_ROUNDS_AFTER_SAMPLE = range(3, 6)
# Short lanes count as at least a share of the average, which fades round by round.
_FIRST_BLUR, _BLUR_FADE, _LAST_BLUR = 0.1, 0.3, 1e-3


class Settler:
    """Alternates between the best sources for the sites and the best sites for the sources."""

    def __init__(
        self, pricing: Pricing, random: np.random.Generator, out_of_time: Callable[[], bool]
    ) -> None:
        self.pricing, self.rules, self.warehousing = pricing, pricing.rules, pricing.warehousing
        self.random = random
        self.out_of_time = out_of_time
        self.placer = Placer(pricing)

    def rough(self, rows: Ints, sites: Floats, candidates: Ints, sums: Floats) -> Layout:
        """Settle quickly, moving all sites at once. `sums` is a first guess at their pools."""
        enough, rounds = max(_SAMPLE, _SAMPLE_PER_SITE * len(candidates)), range(_ROUGH_ROUNDS)
        if len(rows) > 1.5 * enough:
            # A sample finds the sites nearly as well, which leaves little for everyone to do.
            sample = rows[self.random.integers(len(rows), size=enough)]
            sites, sums, _ = self._alternate(
                sample, len(rows) / enough, sites, candidates, sums, rounds
            )
            rounds = _ROUNDS_AFTER_SAMPLE
        sites, _, assignment = self._alternate(rows, 1.0, sites, candidates, sums, rounds)
        return priced_layout(self.pricing, rows, sites, candidates, assignment)

    def _alternate(
        self,
        rows: Ints,
        weight: float,
        sites: Floats,
        candidates: Ints,
        sums: Floats,
        rounds: range,
    ) -> tuple[Floats, Floats, Ints]:
        """Assign and move for some rounds. Return the sites, their pools and the assignment.

        If `rows` is a sample, each stands for `weight` retailers.
        """
        terms = weight * self.warehousing.pool_terms.take(rows, 1)
        assignment = rows[:0]
        for turn in rounds:
            if turn < 2 or turn % 3 == 0:
                slopes = self.pricing.at(sites, candidates).slopes(sums)
            previous = assignment
            assignment = assign(self.pricing, rows, sites, candidates, slopes, weight)
            sums = by_warehouse(terms, assignment, len(candidates))
            if (candidates == FREE).any():
                blur = max(_FIRST_BLUR * _BLUR_FADE**turn, _LAST_BLUR)
                sites = self._drift(rows, weight, sites, candidates, assignment, sums, blur)
            if np.array_equal(previous, assignment) or self.out_of_time():
                break
        return sites, sums, assignment

    def exact(self, layout: Layout, elsewhere: Ints) -> Layout:
        """Settle until each site is at its optimum. Other regions hold the sites `elsewhere`."""
        rows, best = layout.rows, layout
        sites, candidates, assignment = layout.sites, layout.candidates, layout.assignment
        terms = self.warehousing.pool_terms.take(rows, 1)
        for turn in range(_EXACT_ROUNDS if len(rows) < 2 * _SAMPLE else 2):
            sites, candidates = sites.copy(), candidates.copy()
            for index in range(layout.count):
                if self.out_of_time():
                    break
                sites[:, index], candidates[index] = self.placer.place(
                    rows[assignment == index],
                    sites[:, index].copy(),
                    int(candidates[index]),
                    np.concatenate([elsewhere, candidates]),
                )
            placed = priced_layout(self.pricing, rows, sites, candidates, assignment)
            if placed.profit > best.profit:
                best = placed
            elif turn:
                break
            slopes = self.pricing.at(sites, candidates).slopes(
                by_warehouse(terms, assignment, layout.count)
            )
            previous, assignment = assignment, assign(self.pricing, rows, sites, candidates, slopes)
            if (previous == assignment).all():
                break
        return best

    def _drift(
        self,
        rows: Ints,
        weight: float,
        sites: Floats,
        candidates: Ints,
        assignment: Ints,
        sums: Floats,
        blur: float,
    ) -> Floats:
        """Move every free site a few lengthened Weiszfeld steps towards its best place.

            x += stride · Σ (w_i/d_i)·(a_i − x) / Σ (w_i/d_i)

        The a_i are the site's retailers and suppliers, d_i their distances, and w_i what one more
        mile adds to each lane. A short lane counts as at least `blur` times the average, or a site
        could never leave the retailer that it starts on.
        """
        problem, geometry, count = self.rules.problem, self.rules.problem.geometry, len(candidates)
        served = assignment != DIRECT
        members = rows[served]
        suppliers = problem.lanes.suppliers
        inbound_pull = self.pricing.inbound_pull(sums, sites).ravel()
        weights = np.concatenate([weight * self.warehousing.pull[members], inbound_pull])
        homes = np.concatenate([assignment[served], np.arange(len(inbound_pull)) % count])
        places = np.concatenate(
            [problem.vectors.take(members, 1), np.repeat(suppliers, count, axis=1)], axis=1
        )
        moved = sites
        for stride in geometry.strides:
            offsets = places - moved.take(homes, 1)
            lengths = geometry.step_lengths(offsets)
            outbound = lengths[..., : len(members)]
            least = blur * float(outbound.sum() / outbound.size) + TINY  # quicker than `mean`
            pulls = weights / np.maximum(lengths, least)
            total = by_warehouse(np.atleast_2d(pulls), homes, count) + TINY
            step = by_warehouse(offsets * pulls, homes, count) / total
            moved = geometry.projected(moved + stride * step)
        stays = candidates != FREE
        if self.rules.limit < math.inf:
            # A site may not drift out of range of its retailers; placement handles that edge.
            excess = [
                self.rules.excess(geometry.between(places, at.take(homes, 1)))[: len(members)]
                for at in (sites, moved)
            ]
            before, after = by_warehouse(np.array(excess), assignment[served], count)
            stays |= after > before
        return np.where(stays, sites, moved)
