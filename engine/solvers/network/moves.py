"""Changes worth trying on a network: relocate, merge, split, open, close and shake."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.model.arrays import Floats, Ints
from engine.model.plan import DIRECT
from engine.solvers.network.layout import (
    Layout,
    direct_costs,
    marginal_values,
    serving_costs,
    totals,
)
from engine.solvers.network.rules import FREE, Rules

_SURVEYED = 1_500
_TRIAL_SITES = 24
_NONE = np.zeros(0, dtype=np.intp)


class Move(NamedTuple):
    """Close some warehouses, and open others at these sites."""

    close: Ints
    sites: Floats


class Survey(NamedTuple):
    """For a sample of retailers, the best and second-best source by estimated cost."""

    rows: Ints
    best: Floats
    second: Floats
    # One column for each warehouse, with 1 in the rows of the retailers whose best it is.
    served_by: Floats


class Moves:
    """Proposes moves on one layout. Estimates only rank them; true profit decides."""

    def __init__(self, rules: Rules, layout: Layout, random: np.random.Generator) -> None:
        self.rules, self.layout, self.random = rules, layout, random
        self.problem = rules.problem
        self.movable = np.flatnonzero((layout.spots == FREE) | (layout.spots >= rules.existing))

    @cached_property
    def sums(self) -> Floats:
        return totals(self.problem.summands, self.layout.assignment, self.layout.count)

    def nearest(self, site: Floats) -> Ints:
        """The neighbour list of a place: the warehouses, nearest first."""
        return np.argsort(self.problem.geometry.from_site(site, self.layout.sites))

    def likely_sums(self, sites: Floats) -> Floats:
        """A guess at the pools of new warehouses: the average one's, or a part of the whole."""
        if self.layout.count and self.random.random() < 0.7:
            typical = self.sums.mean(axis=1)
        else:
            typical = self.problem.summands.sum(axis=1) / (self.layout.count + 1)
        return np.repeat(typical[:, None], sites.shape[1], axis=1)

    def open(self) -> Move:
        sites, costs, opening = self._trial_sites()
        best = self._survey.best
        gains = (best - np.minimum(costs, best)).sum(axis=1) * self._weight - opening
        return Move(_NONE, sites[:, [gains.argmax()]])

    def close(self) -> Move:
        return Move(np.array([self._dispensable()]), self.layout.sites[:, :0])

    def relocate(self) -> Move:
        """The most promising swap of a warehouse for a site outside its own territory."""
        sites, costs, opening = self._trial_sites()
        survey = self._survey
        kept = np.minimum(costs, survey.best)
        stranded = (np.minimum(costs, survey.second) - kept) @ survey.served_by
        change = (kept.sum(axis=1)[:, None] + stranded) * self._weight + opening[:, None]
        change -= self.rules.opening[self.layout.spots]
        if not self.rules.restricted and self.layout.count > 2:
            home = self.problem.geometry.table(sites, self.layout.sites).argmin(axis=1)
            change[np.arange(len(home)), home] = np.inf
        offered = self.random.permutation(self.movable)[: len(self.movable) // 3 + 1]
        site, closed = np.unravel_index(change[:, offered].argmin(), (len(opening), len(offered)))
        return Move(offered[[closed]], sites[:, [site]])

    def split(self, spare: Ints = _NONE) -> Move:
        choices = np.setdiff1d(self.movable, spare)
        if not len(choices):
            return self.open()
        chosen = self.random.choice(choices, 2)
        chosen = chosen[[self.sums[0, chosen].argmax()]]
        return Move(chosen, self._at_retailers_of(chosen, 2))

    def merge(self) -> Move:
        pair = self._movable_near(self._dispensable(), 2)
        centre = self.problem.geometry.centre(self.layout.sites[:, pair], self.sums[0, pair])
        return Move(pair, centre[:, None]) if len(pair) == 2 else self.close()

    def merge_and_split(self) -> Move:
        merge = self.merge()
        split = self.split(merge.close)
        return Move(np.r_[merge.close, split.close], np.hstack([merge.sites, split.sites]))

    def shake(self) -> Move:
        """Scatter a few neighbouring warehouses over their retailers."""
        group = self._movable_near(self.random.choice(self.movable), self.random.integers(1, 5))
        scattered = self.random.permutation(group)[: self.random.integers(1, 4)]
        return Move(scattered, self._at_retailers_of(group, len(scattered)))

    def nudge(self) -> Move:
        """Pull a few neighbouring warehouses part of the way towards a retailer each."""
        group = self._movable_near(self.random.choice(self.movable), self.random.integers(1, 4))
        centre, share = self.problem.geometry.centre, self.random.uniform(0.2, 0.8)
        pairs = [
            np.hstack([self.layout.sites[:, [index]], self._at_retailers_of(np.array([index]), 1)])
            for index in group
        ]
        weights = np.array([1 - share, share])
        return Move(group, np.column_stack([centre(pair, weights) for pair in pairs]))

    def transferred(self, region: Layout) -> Ints:
        """A region's assignment with a few retailers forced to their next-best source.

        This finds gains that appear only once the sites and pools have adjusted.
        """
        rules, assignment = self.rules, region.assignment.copy()
        sums = totals(self.problem.summands.take(region.rows, 1), assignment, region.count)
        slopes = marginal_values(rules, region.sites, sums)
        costs = serving_costs(rules, region.rows, region.sites, slopes)
        costs = np.vstack([costs, direct_costs(rules, region.rows)])  # DIRECT indexes this row
        columns = np.arange(len(assignment))
        regret = costs - costs[assignment, columns]
        regret[assignment, columns] = np.inf
        torn = self.random.permutation(np.argsort(regret.min(axis=0))[:10])
        for column in torn[: self.random.integers(1, 4)]:
            options = np.flatnonzero(np.isfinite(regret[:, column]))
            if len(options):
                wild = self.random.random() < 0.3
                target = self.random.choice(options) if wild else regret[:, column].argmin()
                assignment[column] = DIRECT if target == region.count else target
        emptied = np.bincount(assignment + 1, minlength=region.count + 1)[1:].min(initial=1) == 0
        return region.assignment if emptied else assignment

    @cached_property
    def _survey(self) -> Survey:
        rules, layout = self.rules, self.layout
        rows = layout.rows
        if len(rows) > _SURVEYED:
            rows = self.random.choice(rows, _SURVEYED, replace=False)
        slopes = marginal_values(rules, layout.sites, self.sums)
        served = serving_costs(rules, rows, layout.sites, slopes)
        costs = np.vstack([served, direct_costs(rules, rows), np.full(len(rows), np.inf)])
        source, columns = costs.argmin(axis=0), np.arange(len(rows))
        best = costs[source, columns]
        costs[source, columns] = np.inf
        served_by = (source[:, None] == np.arange(layout.count)).astype(np.float64)
        return Survey(rows, best, costs.min(axis=0), served_by)

    @property
    def _weight(self) -> float:
        return self.problem.size / len(self._survey.rows)

    def _trial_sites(self) -> tuple[Floats, Floats, Floats]:
        """Some allowed sites, with each one's costs for the surveyed retailers and for opening."""
        rules = self.rules
        if rules.restricted:
            spots = self.random.integers(rules.existing, rules.spots.shape[1], 2 * _TRIAL_SITES)
            unused = np.setdiff1d(spots, self.layout.spots)
            spots = self.random.permutation(unused)[:_TRIAL_SITES] if len(unused) else spots[:1]
            sites = rules.spots[:, spots]
        else:
            spots = np.full(min(_TRIAL_SITES, self.problem.size // 2 + 1), FREE)
            sites = self.problem.vectors[
                :, self.random.integers(self.problem.size, size=len(spots))
            ]
        slopes = marginal_values(rules, sites, self.likely_sums(sites))
        return sites, serving_costs(rules, self._survey.rows, sites, slopes), rules.opening[spots]

    def _dispensable(self) -> int:
        """The warehouse that would be missed least, of a random few."""
        survey = self._survey
        loss = np.minimum(survey.second - survey.best, 1e200) @ survey.served_by * self._weight
        loss -= self.rules.opening[self.layout.spots]
        offered = self.random.choice(self.movable, len(self.movable) // 3 + 1)
        return int(offered[loss[offered].argmin()])

    def _movable_near(self, warehouse: int, count: int | np.integer) -> Ints:
        near = self.nearest(self.layout.sites[:, warehouse])
        return near[np.isin(near, self.movable)][:count]

    def _at_retailers_of(self, warehouses: Ints, count: int) -> Floats:
        inside = np.zeros(self.layout.count + 1, dtype=bool)
        inside[warehouses] = True
        rows = np.flatnonzero(inside[self.layout.assignment])
        return self.problem.vectors[:, self.random.choice(rows, count, replace=count > len(rows))]
