"""Good networks among listed sites: source the retailers, then open, close and swap sites."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, TINY, Floats, Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.capacity import assign_within
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.curve import Curve
from engine.solvers.network.listed.cost_table import CostTable, Network
from engine.solvers.network.listed.minorant import Minorants

_SOURCING_ROUNDS = 8
# So many of the most promising changes of sites are tried before a descent ends.
_TRIED_CHANGES = 6
_SHIFTING_ROUNDS = 60
# Changes of sites are judged on a sample of about this many lanes.
_JUDGED_LANES = 600_000
# Networks are remembered by their sites, until they hold this many sources in all.
_REMEMBERED_SOURCES = 5_000_000
# Costs that differ by less than this share are equal but for rounding.
_COST_ROUNDING = 1e-11


class _Estimates(NamedTuple):
    """The change in cost that marginal costs predict for each change of one site."""

    # For opening each candidate, and for closing each of the network's warehouses.
    opening: Floats
    closing: Floats
    # For opening a candidate (rows) in place of a warehouse (columns).
    swapping: Floats


class LocalSearch:
    """Improves networks by small changes, and keeps the best one that it has met.

    Marginal costs only rank the changes. A network's true cost decides whether it is kept.
    """

    def __init__(self, table: CostTable, minorants: Minorants, clock: Clock) -> None:
        self.table, self.clock = table, clock
        self.best: Network | None = None
        self.curve = Curve()
        self._everywhere = np.arange(table.site_count)
        self._terms = table.warehousing.pool_terms
        self._sourced: dict[bytes, Network] = {}
        self._descents: set[tuple[bytes, float]] = set()
        # With certain demand, costs do not depend on the pools.
        self._linear = None
        if minorants.exact:
            self._linear = minorants.at(
                self._everywhere, self.table.pricing.even_pools(table.site_count, 1)
            )

    @property
    def cost(self) -> float:
        """The cost of the best network, or inf if none keeps the rules yet."""
        return np.inf if self.best is None else self.best.cost

    def record(self, network: Network) -> Network:
        """Keep a network if it is the best so far, and return it."""
        self.curve.meet(len(network.sites), -network.cost)
        if _cheaper(network.cost, self.cost):
            self.best = network
        return network

    def record_finished(self, network: Network) -> Network:
        """Record a network that is good enough to stand for its number on the curve."""
        self.curve.finish(len(network.sites), -network.cost)
        return self.record(network)

    def with_sources(self, sites: Ints) -> Network:
        """Give the retailers good sources among these sites. An unused site closes if it may."""
        sites = np.sort(sites)
        if (key := sites.tobytes()) not in self._sourced:
            if len(self._sourced) * self.table.size > _REMEMBERED_SOURCES:
                self._sourced.clear()
            self._sourced[key] = self.record(self._settle_sources(sites))
        return self._sourced[key]

    def descend(self, network: Network) -> None:
        """Change one site at a time while that helps, unless we have been this way before."""
        while not self.clock.over():
            if (key := (network.sites.tobytes(), network.cost)) in self._descents:
                return
            self._descents.add(key)
            options = (
                self.with_sources(sites)
                for sites in self._neighbouring_sites(network)
                if not self.clock.over()
            )
            better = next((each for each in options if self._prefers(each, network)), None)
            if better is None:
                break
            network = better
        self._polish(network)
        if not self.clock.is_up:
            self.record_finished(network)

    def survey(self, steps: int) -> None:
        """Open and close a few sites from the best network, so that the curve has neighbours."""
        for direction in (1, -1):
            network = self.best
            for _ in range(steps):
                if network is None or self.clock.over():
                    break
                if (sites := self._resized(network, direction)) is None:
                    break
                network = self.record_finished(
                    self._settle_sources(np.sort(sites), close_idle=False)
                )

    def descend_from_neighbour(self, network: Network) -> None:
        """Mend a network that has one warehouse too few or too many, and descend from it."""
        count = len(network.sites)
        direction = min(max(count, self.table.least), self.table.most) - count
        if abs(direction) == 1 and (sites := self._resized(network, direction)) is not None:
            self.descend(self.with_sources(sites))

    def _resized(self, network: Network, direction: int) -> Ints | None:
        """Return the most promising sites with one more (1) or one fewer (-1) than a network's."""
        options = self._neighbouring_sites(network, direction)
        return next((each for each in options if len(each) == len(network.sites) + direction), None)

    def _polish(self, network: Network) -> None:
        """Move single retailers by their true effect on the pools, not the marginal one."""
        if self._linear is not None or not np.isfinite(network.cost):
            return
        for _ in range(_SHIFTING_ROUNDS):
            moved = self.table.network(network.sites, self._after_single_moves(network))
            if not _cheaper(moved.cost, network.cost) or self.clock.over():
                break
            network = self.record(moved)

    def _prefers(self, new: Network, old: Network) -> bool:
        """Whether `new` is cheaper, or nearer to keeping the rules if `old` breaks them."""
        if np.isfinite(old.cost):
            return _cheaper(new.cost, old.cost)
        return np.isfinite(new.cost) or self._infeasibility(new) < self._infeasibility(old)

    def _infeasibility(self, network: Network) -> float:
        """Count the retailers out of reach, plus the load beyond capacity in average retailers."""
        table = self.table
        reached = np.isfinite(table.delivery[network.sites]).any(axis=0) | np.isfinite(table.direct)
        excess = table.warehousing.pooled_load(network.sums) - table.capacity[network.sites]
        return float((~reached).sum() + np.maximum(excess, 0).sum() / (table.load.mean() + TINY))

    def _costs(self, sites: Ints, sums: Floats, retailers: slice = EVERYONE) -> Floats:
        if self._linear is None:
            return self.table.marginal_costs(sites, sums, retailers)
        return self._linear.linear[sites, retailers]

    def _settle_sources(self, sites: Ints, close_idle: bool = True) -> Network:
        """Choose sources by marginal cost and update the pools, while the true cost falls."""
        table, best = self.table, None
        sums = table.pricing.even_pools(len(sites), len(sites))
        for _ in range(_SOURCING_ROUNDS if self._linear is None else 1):
            costs = np.vstack([self._costs(sites, sums), table.direct])
            capacities = np.append(table.capacity[sites], np.inf)
            choices = (
                assign_within(costs, table.load, capacities)
                if table.capacitated
                else costs.argmin(axis=0)
            )
            idle = np.flatnonzero(np.bincount(choices, minlength=len(costs))[:-1] == 0)
            spare = len(sites) - table.least if close_idle else 0
            closing = self._may_close(sites, idle)[:spare]
            for index in np.setdiff1d(idle, closing) if len(idle) else ():
                _give_one(index, costs, choices)
            staying = np.delete(np.arange(len(sites)), closing)
            sources = np.where(choices == len(sites), DIRECT, np.searchsorted(staying, choices))
            network = table.network(sites[staying], sources)
            if best is not None and not _cheaper(network.cost, best.cost):
                break
            best, sites, sums = network, network.sites, network.sums
        assert best is not None
        return best

    def _may_close(self, sites: Ints, idle: Ints) -> Ints:
        """Return those of the `idle` indexes into `sites` that the rules allow to close."""
        idle, limit = idle[sites[idle] >= self.table.kept], self.table.rules.changes
        if limit is None:
            return idle
        is_today = limit.steps[sites[idle]] < 0
        new = idle[~is_today]
        return np.r_[new, idle[is_today][: max(limit.left(sites) + len(new), 0)]]

    def _neighbouring_sites(self, network: Network, direction: int = 0) -> Iterator[Ints]:
        """Yield sets of sites that differ from the network's by one, the most promising first.

        A `direction` of 1 rules out closing a site, and -1 rules out opening one.
        """
        table, sites = self.table, network.sites
        opening, closing, swapping = self._estimates(network)
        opening[sites] = swapping[sites] = np.inf
        closing[sites < table.kept] = swapping[:, sites < table.kept] = np.inf
        if len(sites) >= table.most or direction < 0:
            opening[:] = np.inf
        if len(sites) <= table.least or direction > 0:
            closing[:] = np.inf
        if (limit := table.rules.changes) is not None:
            steps, left = limit.steps[self._everywhere], limit.left(sites)
            opening[steps > left] = closing[-steps[sites] > left] = np.inf
            swapping[steps[:, None] - steps[sites] > left] = np.inf
        changes: list[tuple[float, int | None, int | None]] = []
        changes += [(opening[new], new, None) for new in np.argsort(opening)[:2]]
        changes += [(closing[old], None, old) for old in np.argsort(closing)[:2]]
        changes += [
            (swapping[new, old], new, old) for old, new in enumerate(swapping.argmin(axis=0))
        ]
        changes.sort(key=lambda change: change[0])
        # With linear costs and no capacities the estimates are sure, so no loss is worth a try.
        sure = self._linear is not None and not table.capacitated and not direction
        for estimate, new, old in changes[: None if direction else _TRIED_CHANGES]:
            if estimate < (0 if sure else np.inf):
                kept = sites if old is None else np.delete(sites, old)
                yield kept if new is None else np.append(kept, new)

    def _estimates(self, network: Network) -> _Estimates:
        """Estimate each change from every retailer's cheapest and second cheapest source."""
        table, sites, count = self.table, network.sites, len(network.sites)
        step = max(1, table.site_count * table.size // _JUDGED_LANES)
        sample = slice(None, None, step)
        pools = self._likely_pools(network)
        costs = self._costs(self._everywhere, pools, sample)
        # Each retailer of the sample stands for `step` of them, so the fixed costs shrink in step.
        fixed = (table.fixed_costs(pools) if self._linear is None else self._linear.fixed) / step
        # A barred lane gets a cost that is prohibitive but finite, so that differences make sense.
        dearest = np.abs(costs[np.isfinite(costs)]).max(initial=1) + np.abs(fixed).max()
        barred = 10 * dearest * max(count, 2)
        np.minimum(costs, barred, out=costs)
        direct, nowhere = np.minimum(table.direct[sample], barred), np.full(costs.shape[1], barred)
        present = np.vstack([costs[sites], direct, nowhere])
        first, second = np.partition(present, 1, axis=0)[:2]
        members = (present.argmin(axis=0)[:, None] == np.arange(count)).astype(np.float64)
        with_new = np.minimum(costs, first)
        opening = fixed + with_new.sum(axis=1) - first.sum()
        closing = (second - first).dot(members) - fixed[sites]
        stranded = (np.minimum(costs, second) - with_new).dot(members)
        swapping = opening[:, None] + stranded - fixed[sites]
        if table.capacitated:  # a swap is then surer of its gain if the same retailers move over
            own = (network.sources[sample, None] == np.arange(count)).astype(np.float64)
            whole = costs.dot(own) + fixed[:, None]
            fits = table.capacity[:, None] >= step * table.load[sample].dot(own)
            swapping = np.where(
                fits, whole - whole[sites, np.arange(count)], np.maximum(swapping, 0)
            )
        return _Estimates(opening, closing, swapping)

    def _likely_pools(self, network: Network) -> Floats:
        """Return each candidate's pool in the network, or the average pool if it is not open."""
        pools = self.table.pricing.even_pools(self.table.site_count, 1)
        if len(network.sites):
            pools[:] = network.sums.mean(axis=1, keepdims=True)
            pools[:, network.sites] = network.sums
        return pools

    def _after_single_moves(self, network: Network) -> Ints:
        """Return the sources after the best moves of single retailers.

        No two of the moves touch the same warehouse, so their savings add up.
        """
        table, (sites, sources, sums, _), rows = self.table, network, np.arange(self.table.size)
        if not len(sites):
            return sources
        costs = np.vstack([table.marginal_costs(sites, sums), table.direct])
        room = table.capacity[sites] - table.warehousing.pooled_load(sums)
        costs[:-1][table.load > room[:, None]] = np.inf
        costs[sources, rows] = np.inf
        targets = costs.argmin(axis=0)
        alone = np.bincount(sources + 1)[sources + 1] == 1
        rows = np.flatnonzero(np.isfinite(costs[targets, rows]) & ~(alone & (sources != DIRECT)))
        targets = np.where(targets == len(sites), DIRECT, targets)
        changes = self._cost_change(network, rows, targets[rows], 1)
        changes += self._cost_change(network, rows, sources[rows], -1)
        moved = sources.copy()
        touched: set[int] = set()
        for row in rows[np.argsort(changes)[: np.count_nonzero(changes < 0)]].tolist():
            ends = {int(sources[row]), int(targets[row])} - {DIRECT}
            if touched.isdisjoint(ends):
                touched |= ends
                moved[row] = targets[row]
        return moved

    def _cost_change(self, network: Network, rows: Ints, sources: Ints, sign: int) -> Floats:
        """Return the change in cost if each retailer joined its source (1) or left it (-1)."""
        table, served = self.table, sources != DIRECT
        homes, members = sources[served], rows[served]
        sums = np.maximum(network.sums[:, homes] + sign * self._terms[:, members], 0.0)
        stock = (
            table.stock_costs(network.sites[homes], sums)
            - table.stock_costs(network.sites, network.sums)[homes]
        )
        effects = np.empty(len(rows))
        effects[~served] = sign * table.direct[rows[~served]]
        effects[served] = stock + sign * table.delivery[network.sites[homes], members]
        return effects


def _give_one(index: int, costs: Floats, choices: Ints) -> None:
    """Give an idle warehouse the retailer that minds least, from a source that can spare it."""
    spare = np.bincount(choices, minlength=len(costs)) > 1
    spare[-1] = True
    rows = np.flatnonzero(spare[choices] & np.isfinite(costs[index]))
    if len(rows):
        choices[rows[(costs[index, rows] - costs[choices[rows], rows]).argmin()]] = index


def _cheaper(new: float, old: float) -> bool:
    return new < old if np.isinf(old) else new < old - _COST_ROUNDING * abs(old)
