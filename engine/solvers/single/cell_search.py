"""The best site with several suppliers: branch and bound on cells of the map.

Profit at a site is Σ Gs(ds) − Σ wi·di. Here ds and di are its distances from supplier s and from
retailer i, wi is that retailer's pull, and Gs is the best margin less inbound freight of supplier
s's products.

Gs is a maximum of functions linear in ds, so it lies below its chords. Within a cell each ds has a
range, the chords turn profit into a Weber problem, and that lies below its tangent plane. Once the
cells left are so close together that the chords are all but exact, one Weber solve bounds them all.
"""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Floats, blocks
from engine.costing.geometry import Median
from engine.costing.geometry.base import Tangents
from engine.solvers.single.siting import Siting

# Past any limit the search stops, and its gap tells the caller that nothing is proved.
_LEVELS = 60
_MAX_CELLS = 20_000
_MAX_DISTANCES = 1_000_000_000
_MAX_CLIMB_STEPS = 100
# Cells are dropped within this many times the precision: the climb, not they, places the site.
_CELL_TOLERANCE = 20


class _Peak(NamedTuple):
    """A site that no small move improves, and its margin less all its freight."""

    median: Median
    value: float


class _Chords(NamedTuple):
    """Gs(d) ≤ intercept − slope·d over some ranges, with a row for each supplier."""

    intercept: Floats
    slope: Floats


def climb(siting: Siting, start: Floats | None) -> Median:
    """Find a site that no small move improves, with no proof that it is the best."""
    return _CellSearch(siting).climb(start).median


def search_cells(siting: Siting) -> tuple[Median, float]:
    """Find the best site, and the most by which another could earn more."""
    return _CellSearch(siting).run()


class _CellSearch:
    def __init__(self, siting: Siting) -> None:
        self.siting, self.problem, self.geometry = siting, siting.problem, siting.problem.geometry
        self.suppliers, self.retailers = np.hsplit(siting.places, [len(siting.suppliers)])

    def run(self) -> tuple[Median, float]:
        best, cells = self.climb(None), self.geometry.cover(self.siting.places)
        tolerance = _CELL_TOLERANCE * self._noise(best)
        dropped, highest, budget = -math.inf, math.inf, _MAX_DISTANCES
        outbound = self._outbound(cells.centres, cells.radius)
        for _ in range(_LEVELS):
            parents, parent_centres = np.repeat(np.arange(len(cells)), 4), cells.centres
            cells = cells.quartered()
            centres, radius = cells.centres, cells.radius
            distances = self.geometry.table(self.suppliers, centres)
            near, far = self.geometry.distance_range(distances, radius)
            intercept, slope = self._chords(near, far)
            inbound = self.geometry.tangents(self.suppliers, slope.T, centres, radius)
            # Only a cell that its parent's plane leaves a chance is measured against all retailers.
            outbound = outbound.at(parents).moved(centres - parent_centres[:, parents])
            bounds = intercept.sum(axis=0) - outbound.plus(inbound).least(radius)
            hopeful = bounds > best.value + tolerance
            if hopeful.any():
                budget -= int(hopeful.sum()) * self.siting.places.shape[1]
                measured = self._outbound(centres[:, hopeful], radius)
                for figures, exact in zip(outbound, measured, strict=True):
                    figures[..., hopeful] = exact
                bounds = intercept.sum(axis=0) - outbound.plus(inbound).least(radius)
                best = self._improved(best, centres[:, hopeful], measured.cost)
            alive = bounds > best.value + tolerance
            dropped = max(dropped, float(bounds[~alive].max(initial=-math.inf)))
            highest = float(bounds[alive].max(initial=-math.inf))
            cells, outbound = cells.kept(alive), outbound.at(alive)
            if len(cells):
                reach = near[:, alive].min(axis=1), far[:, alive].max(axis=1)
                highest = min(highest, self._joint_bound(*reach, best, tolerance))
            if highest <= best.value + tolerance or len(cells) > _MAX_CELLS or budget < 0:
                break
        return best.median, max(0.0, max(dropped, highest) - best.value)

    def climb(self, start: Floats | None) -> _Peak:
        """Choose the best site for the orders and the best orders for the site, in turn."""
        siting, lanes, warehousing = self.siting, self.problem.lanes, self.problem.warehousing
        site = self.retailers[:, 0] if start is None else start
        distances = lanes.inbound_distance(site[:, None])
        best = None
        for _ in range(_MAX_CLIMB_STEPS):
            orders = warehousing.best_order(siting.pool, distances)
            pull = warehousing.inbound_pull(siting.pool, orders)
            median = siting.median_for(orders, start, thorough=False)
            start, distances = median.site, lanes.inbound_distance(median.site[:, None])
            outbound = median.cost - float(np.vdot(pull, distances))
            stock = warehousing.supplier_values(siting.pool, distances)[siting.suppliers].sum()
            before, best = best, _Peak(median, float(stock) - outbound)
            if before is not None and best.value <= before.value + 1e-3 * self._noise(best):
                break
        assert best is not None
        return best

    def _noise(self, peak: _Peak) -> float:
        return self.siting.precision * (abs(peak.value) + peak.median.cost)

    def _supplier_values(self, distances: Floats) -> Floats:
        """Gs at each distance. The other suppliers' lanes are not used, whatever their length."""
        siting, values = self.siting, np.empty(distances.shape)
        shape = self.problem.assortment.supplies.shape
        for some in blocks(distances.shape[1], max(shape)):
            of_all = np.zeros((shape[0], distances[:, some].shape[1]))
            of_all[siting.suppliers] = distances[:, some]
            found = self.problem.warehousing.supplier_values(siting.pool, of_all)
            values[:, some] = found[siting.suppliers]
        return values

    def _chords(self, near: Floats, far: Floats) -> _Chords:
        """The straight lines that join each Gs between the two distances."""
        at_near, at_far = np.hsplit(self._supplier_values(np.hstack([near, far])), 2)
        slope = np.maximum(at_near - at_far, 0.0) / (far - near + TINY)
        return _Chords(at_near + slope * near, slope)

    def _outbound(self, centres: Floats, radius: float) -> Tangents:
        """For each cell, a plane that lies below the outbound freight within it."""
        pull, parts = self.problem.warehousing.pull, []
        for some in blocks(centres.shape[1], len(pull)):
            self.siting.monitor.step()
            by_rows = (
                self.geometry.tangents(
                    self.retailers[:, rows], pull[rows], centres[:, some], radius
                )
                for rows in blocks(len(pull))
            )
            parts.append(reduce(Tangents.plus, by_rows))
        return Tangents(*map(np.hstack, zip(*parts, strict=True)))

    def _improved(self, best: _Peak, sites: Floats, outbound_cost: Floats) -> _Peak:
        """Climb from the best of these sites, if it beats the best peak so far."""
        stock = self._supplier_values(self.geometry.table(self.suppliers, sites)).sum(axis=0)
        values = stock - outbound_cost
        if values.max() <= best.value + self._noise(best):
            return best
        return max(best, self.climb(sites[:, values.argmax()]), key=lambda peak: peak.value)

    def _joint_bound(self, near: Floats, far: Floats, best: _Peak, tolerance: float) -> float:
        """Bound the value of every site that is between `near` and `far` from each supplier.

        This takes a Weber solve, so it returns infinity where that could not close the gap.
        """
        chords = self._chords(near[:, None], far[:, None])
        here = self.geometry.table(self.suppliers, best.median.site[:, None])
        excess = chords.intercept - chords.slope * here - self._supplier_values(here)
        if excess.sum() > tolerance:
            return math.inf
        median = self.siting.median(chords.slope[:, 0], best.median.site, thorough=True)
        return float(chords.intercept.sum()) - median.cost + median.gap
