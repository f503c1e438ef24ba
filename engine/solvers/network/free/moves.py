"""Changes worth trying on a network: relocate, merge, split, open, close and shake."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE
from engine.solvers.network.free.layout import Layout

# Estimates look at this many retailers, and a new warehouse at this many sites.
_SURVEYED = 1_500
_TRIAL_SITES = 24
# How often a new warehouse is guessed to be like the average one.
_TYPICAL_POOL_CHANCE = 0.7
# A shake or a nudge moves up to this many neighbours; a nudge goes this share of the way.
_MOST_MOVED = 3
_NUDGE_SHARES = (0.2, 0.8)
# A transfer picks among this many retailers that are nearest to preferring another source.
_UNDECIDED = 10
_ANY_SOURCE_CHANCE = 0.3
# The loss on a retailer with no second source. Unlike inf, it can be multiplied by 0.
_STRANDED_LOSS = 1e200
_NONE = np.zeros(0, dtype=np.intp)


class Move(NamedTuple):
    """A proposal to close some warehouses, and to open others at these sites."""

    close: Ints
    sites: Floats


class Survey(NamedTuple):
    """The estimated costs of the best and the second-best source, for a sample of retailers."""

    rows: Ints
    best: Floats
    second: Floats
    # One column for each warehouse, with 1 in the rows of the retailers whose best it is.
    served_by: Floats


class Moves:
    """Proposes moves on one layout. Estimates only rank them; true profit decides."""

    def __init__(self, pricing: Pricing, layout: Layout, random: np.random.Generator) -> None:
        self.pricing, self.layout, self.random = pricing, layout, random
        self.rules, self.problem = pricing.rules, pricing.problem
        self.warehousing = pricing.warehousing
        self.movable = np.flatnonzero(
            (layout.candidates == FREE) | (layout.candidates >= self.rules.kept)
        )

    @cached_property
    def sums(self) -> Floats:
        return by_warehouse(self.warehousing.pool_terms, self.layout.assignment, self.layout.count)

    @cached_property
    def loads(self) -> Floats:
        return self.warehousing.pooled_load(self.sums)

    def nearest(self, site: Floats) -> Ints:
        """Return the warehouses in order of their distance from a site, nearest first."""
        return np.argsort(self.problem.geometry.from_site(site, self.layout.sites))

    def likely_sums(self, sites: Floats) -> Floats:
        """Guess the pools of new warehouses: like the average one, or an even share of everyone."""
        if self.layout.count and self.random.random() < _TYPICAL_POOL_CHANCE:
            return np.repeat(self.sums.mean(axis=1, keepdims=True), sites.shape[1], axis=1)
        return self.pricing.even_pools(sites.shape[1], self.layout.count + 1)

    def open(self) -> Move:
        """Open a warehouse at the trial site that promises the greatest saving."""
        sites, costs, opening = self._trial_sites()
        best = self._survey.best
        gains = (best - np.minimum(costs, best)).sum(axis=1) * self._weight - opening
        return Move(_NONE, sites[:, [gains.argmax()]])

    def close(self) -> Move:
        """Close a warehouse that would be little missed."""
        return Move(np.array([self._dispensable()]), self.layout.sites[:, :0])

    def relocate(self) -> Move:
        """Propose the most promising swap of a warehouse for a site outside its own territory."""
        sites, costs, opening = self._trial_sites()
        survey = self._survey
        kept = np.minimum(costs, survey.best)
        stranded = (np.minimum(costs, survey.second) - kept) @ survey.served_by
        change = (kept.sum(axis=1)[:, None] + stranded) * self._weight + opening[:, None]
        change -= self.rules.opening[self.layout.candidates]
        if not self.rules.restricted and self.layout.count > 2:
            home = self.problem.geometry.table(sites, self.layout.sites).argmin(axis=1)
            change[np.arange(len(home)), home] = np.inf
        offered = self.random.permutation(self.movable)[: len(self.movable) // 3 + 1]
        site, closed = np.unravel_index(change[:, offered].argmin(), (len(opening), len(offered)))
        return Move(offered[[closed]], sites[:, [site]])

    def split(self, spare: Ints = _NONE) -> Move:
        """Replace a large warehouse, other than those to `spare`, by two at its retailers."""
        choices = np.setdiff1d(self.movable, spare)
        if not len(choices):
            return self.open()
        chosen = self.random.choice(choices, 2)
        chosen = chosen[[self.loads[chosen].argmax()]]
        return Move(chosen, self._at_retailers_of(chosen, 2))

    def merge(self) -> Move:
        """Replace a little-needed warehouse and its neighbour by one between them."""
        pair = self._movable_near(self._dispensable(), 2)
        centre = self.problem.geometry.centre(self.layout.sites[:, pair], self.loads[pair])
        return Move(pair, centre[:, None]) if len(pair) == 2 else self.close()

    def merge_and_split(self) -> Move:
        merge = self.merge()
        split = self.split(merge.close)
        return Move(np.r_[merge.close, split.close], np.hstack([merge.sites, split.sites]))

    def shake(self) -> Move:
        """Scatter a few neighbouring warehouses over their retailers."""
        group = self._movable_near(self.random.choice(self.movable), self._a_few(_MOST_MOVED + 1))
        scattered = self.random.permutation(group)[: self._a_few()]
        return Move(scattered, self._at_retailers_of(group, len(scattered)))

    def nudge(self) -> Move:
        """Pull a few neighbouring warehouses part of the way towards a retailer each."""
        group = self._movable_near(self.random.choice(self.movable), self._a_few())
        centre, share = self.problem.geometry.centre, self.random.uniform(*_NUDGE_SHARES)
        pairs = [
            np.hstack([self.layout.sites[:, [index]], self._at_retailers_of(np.array([index]), 1)])
            for index in group
        ]
        weights = np.array([1 - share, share])
        return Move(group, np.column_stack([centre(pair, weights) for pair in pairs]))

    def reopen(self) -> Move:
        """Go back to one of today's sites, in place of the nearest warehouse that can move."""
        site = self._closed_today(_NONE)[:, :1]
        near = self.nearest(site[:, 0])
        return Move(near[np.isin(near, self.movable)][:1], site)

    def within_changes(self, move: Move) -> Move | None:
        """Return a move that keeps the limit on changes, or None if this one cannot be made to.

        A move that makes too many changes also takes back earlier ones, drawn at random: it closes
        a new warehouse, or reopens one of today's sites, or both if the count must stay.
        """
        limit, layout, (least, most) = self.rules.changes, self.layout, self.rules.count_range
        while limit is not None:
            staying = np.delete(layout.candidates, move.close)
            count = len(staying) + move.sites.shape[1]
            if count > most:
                return None
            after = np.r_[staying, self.rules.snap(move.sites, staying)[1]]
            if limit.left(after) >= 0:
                break
            new = np.setdiff1d(self.movable, move.close)
            new = self.random.permutation(new[limit.steps[layout.candidates[new]] > 0])[:1]
            old = self._closed_today(after)[:, :1]
            undoings = [Move(new, old)] if len(new) and old.size else []
            undoings += [Move(new, old[:, :0])] if len(new) and count > least else []
            undoings += [Move(_NONE, old)] if old.size and count < most else []
            if not undoings:
                return None
            close, sites = undoings[self.random.integers(len(undoings))]
            move = Move(np.r_[move.close, close], np.hstack([move.sites, sites]))
        return move

    def _closed_today(self, also_open: Ints) -> Floats:
        """Return the vectors of today's sites that the layout has closed, in a random order."""
        closed = np.setdiff1d(self.rules.closable, np.r_[self.layout.candidates, also_open])
        return self.rules.listed[:, self.random.permutation(closed)]

    def transferred(self, region: Layout) -> Ints:
        """Return a region's assignment with a few retailers forced to their next-best source.

        This finds gains that appear only once the sites and pools have adjusted.
        """
        assignment = region.assignment.copy()
        sums = by_warehouse(
            self.warehousing.pool_terms.take(region.rows, 1), assignment, region.count
        )
        slopes = self.pricing.at(region.sites, region.candidates).slopes(sums)
        costs = self.pricing.serving_costs(region.sites, region.candidates, slopes, region.rows)
        # DIRECT is -1, so it indexes the last row.
        costs = np.vstack([costs, self.pricing.direct_costs(region.rows)])
        columns = np.arange(len(assignment))
        regret = costs - costs[assignment, columns]
        regret[assignment, columns] = np.inf
        undecided = self.random.permutation(np.argsort(regret.min(axis=0))[:_UNDECIDED])
        for column in undecided[: self._a_few()]:
            options = np.flatnonzero(np.isfinite(regret[:, column]))
            if len(options):
                wild = self.random.random() < _ANY_SOURCE_CHANCE
                target = self.random.choice(options) if wild else regret[:, column].argmin()
                assignment[column] = DIRECT if target == region.count else target
        emptied = np.bincount(assignment + 1, minlength=region.count + 1)[1:].min(initial=1) == 0
        return region.assignment if emptied else assignment

    @cached_property
    def _survey(self) -> Survey:
        layout, rows = self.layout, self.layout.rows
        if len(rows) > _SURVEYED:
            rows = self.random.choice(rows, _SURVEYED, replace=False)
        slopes = self.pricing.at(layout.sites, layout.candidates).slopes(self.sums)
        served = self.pricing.serving_costs(layout.sites, layout.candidates, slopes, rows)
        costs = np.vstack([served, self.pricing.direct_costs(rows), np.full(len(rows), np.inf)])
        source, columns = costs.argmin(axis=0), np.arange(len(rows))
        best = costs[source, columns]
        costs[source, columns] = np.inf
        served_by = (source[:, None] == np.arange(layout.count)).astype(np.float64)
        return Survey(rows, best, costs.min(axis=0), served_by)

    @property
    def _weight(self) -> float:
        """The number of retailers that each surveyed one stands for."""
        return self.problem.size / len(self._survey.rows)

    def _trial_sites(self) -> tuple[Floats, Floats, Floats]:
        """Draw allowed sites. Return them, their costs for the surveyed retailers, and to open."""
        rules = self.rules
        if rules.restricted:
            candidates = self.random.integers(rules.kept, rules.listed.shape[1], 2 * _TRIAL_SITES)
            unused = np.setdiff1d(candidates, self.layout.candidates)
            candidates = (
                self.random.permutation(unused)[:_TRIAL_SITES] if len(unused) else candidates[:1]
            )
            sites = rules.listed[:, candidates]
        else:
            candidates = np.full(min(_TRIAL_SITES, self.problem.size // 2 + 1), FREE)
            sites = self.problem.vectors[
                :, self.random.integers(self.problem.size, size=len(candidates))
            ]
        slopes = self.pricing.at(sites, candidates).slopes(self.likely_sums(sites))
        return (
            sites,
            self.pricing.serving_costs(sites, candidates, slopes, self._survey.rows),
            rules.opening[candidates],
        )

    def _a_few(self, most: int = _MOST_MOVED) -> int:
        return int(self.random.integers(1, most + 1))

    def _dispensable(self) -> int:
        """Draw a few warehouses, and return the one that would be missed least."""
        survey = self._survey
        loss = (
            np.minimum(survey.second - survey.best, _STRANDED_LOSS)
            @ survey.served_by
            * self._weight
        )
        loss -= self.rules.opening[self.layout.candidates]
        offered = self.random.choice(self.movable, len(self.movable) // 3 + 1)
        return int(offered[loss[offered].argmin()])

    def _movable_near(self, warehouse: int, count: int) -> Ints:
        near = self.nearest(self.layout.sites[:, warehouse])
        return near[np.isin(near, self.movable)][:count]

    def _at_retailers_of(self, warehouses: Ints, count: int) -> Floats:
        inside = np.zeros(self.layout.count + 1, dtype=bool)
        inside[warehouses] = True
        rows = np.flatnonzero(inside[self.layout.assignment])
        return self.problem.vectors[:, self.random.choice(rows, count, replace=count > len(rows))]
