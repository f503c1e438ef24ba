"""The best site with one supplier: branch and bound on the load ordered.

V(L), the least freight for a load L, is a minimum of functions linear in L. It is therefore
concave and lies above its chords, so margin less a chord bounds profit over a range of loads.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, added
from engine.costing.geometry import Median
from engine.solvers.single.siting import Siting

_MAX_SPLITS = 500


class _Order(NamedTuple):
    """The units of each product, their inbound load, and what they earn before freight."""

    units: Floats
    load: float
    margin: float


class _Trial(NamedTuple):
    """An order, with the best site for it."""

    order: _Order
    median: Median

    @property
    def value(self) -> float:
        return self.order.margin - self.median.cost


class _Range(NamedTuple):
    """Nothing between two trials earns more than `bound`, which `peak` might attain."""

    bound: float
    peak: _Order
    low: _Trial
    high: _Trial


def search_loads(siting: Siting, start: Floats | None) -> tuple[Median, float]:
    """Find the best site, and the most by which another could earn more."""
    problem, thorough = siting.problem, start is None

    def tried(order: _Order, near: Floats | None) -> _Trial:
        return _Trial(order, siting.median_for(order.units, near, thorough))

    free_freight = problem.warehousing.order_at(siting.pool, 0.0)
    least, most = _orders(siting, np.concatenate([siting.pool.floor, free_freight], axis=1))
    high = tried(most, start)
    if least.load >= most.load or not problem.lanes.load_affects_site:
        return high.median, high.median.gap

    trials = [high, tried(least, high.median.site)]
    best = max(trials, key=lambda trial: trial.value)
    tolerance = siting.precision * (abs(best.value) + high.median.cost) / 8
    ranges = _ranges(siting, trials[1], high)
    for _ in range(_MAX_SPLITS):
        bound, peak, low, high = ranges[-1]
        if bound <= best.value + tolerance or not low.order.load < peak.load < high.order.load:
            break
        near = low if peak.load - low.order.load < high.order.load - peak.load else high
        trials.append(middle := tried(peak, near.median.site))
        best = max(best, middle, key=lambda trial: trial.value)
        ranges[-1:] = _ranges(siting, low, middle, high)
        ranges.sort(key=lambda each: each.bound)
    # The chords join the costs found, each of which may lie above V by its own gap.
    gap = max(0.0, ranges[-1].bound - best.value) + max(trial.median.gap for trial in trials)
    return best.median, gap


def _orders(siting: Siting, units: Floats) -> list[_Order]:
    """Work out the load and the margin of each column of `units`."""
    warehousing = siting.problem.warehousing
    margins = added(warehousing.margin(siting.pool, units)).tolist()
    loads = warehousing.inbound_loads(siting.pool, units)[siting.suppliers[0]].tolist()
    return list(map(_Order, units.T[:, :, None], loads, margins))


def _ranges(siting: Siting, *trials: _Trial) -> list[_Range]:
    """Bound the profit between each two neighbouring trials, given with the least load first.

    Every product's best order falls as freight rises, so a range of loads is one of orders.
    """
    problem, pairs = siting.problem, list(pairwise(trials))
    slopes = [
        max(0.0, (high.median.cost - low.median.cost) / (high.order.load - low.order.load))
        for low, high in pairs
    ]
    ends = np.concatenate([trial.order.units for trial in trials], axis=1)
    units = problem.warehousing.order_at(siting.pool, problem.assortment.size * slopes)
    peaks = _orders(siting, np.minimum(np.maximum(units, ends[:, :-1]), ends[:, 1:]))
    return [
        _Range(
            peak.margin - low.median.cost - slope * (peak.load - low.order.load), peak, low, high
        )
        for (low, high), slope, peak in zip(pairs, slopes, peaks, strict=True)
    ]
