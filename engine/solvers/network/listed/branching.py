"""Branch and bound: raise each node's bound, rule sites in and out, and split on the rest."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import HALF_A_CENT, TINY, Floats, Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.programs import solve_program
from engine.solvers.network.listed.cost_table import CostTable, Network
from engine.solvers.network.listed.local_search import LocalSearch
from engine.solvers.network.listed.minorant import Minorant, Minorants
from engine.solvers.network.listed.node import Node
from engine.solvers.network.listed.price_steps import Effort, PriceSteps
from engine.solvers.network.listed.relaxation import Relaxation, RelaxedChoice

_AT_ROOT = Effort(steps=3000, factor=1.5, patience=25, least_factor=0.002)
_AT_NODE = Effort(steps=120, factor=1.0, patience=8, least_factor=0.05)
# After each round of this many steps, the open sites are tried as a network, the references are
# updated, and sites are ruled in or out.
_ROUND = 10
# A site's record of opening fades by this factor at each step.
_MEMORY = 0.9
# A relaxed set of sites this near the best cost, as a share of it, is worth a descent.
_PROMISING = 0.005
# While the gap is wider than this share, each split also descends from its runner-up.
_WIDE_GAP = 0.002
# A linear choice with more lanes than this does not go to HiGHS.
_MOST_LANES = 20_000
# Once the sites are fixed, the search splits on a retailer's source, but no more often than this.
_MOST_LANE_SPLITS = 150
# The proof need not be closer than this share of the cost.
_CLOSE_ENOUGH = 1e-7
# A first price goes this share of the way from a retailer's marginal cost to its full share.
_FIRST_MARKUP = 0.7


class _Ascended(NamedTuple):
    """A node at its best prices, its relaxation, and that relaxation's choice at those prices."""

    node: Node
    relaxation: Relaxation
    relaxed: RelaxedChoice
    # How often each site has opened lately, from 0 to 1.
    usage: Floats


class BranchAndBound:
    """Closes the gap between the best network in `found` and a lower bound on the cost.

    The node with the lowest bound is always explored next. It is dropped once its bound reaches the
    target, and is otherwise split in two. `tick` is called now and then, to show the progress.
    """

    def __init__(
        self,
        table: CostTable,
        minorants: Minorants,
        found: LocalSearch,
        clock: Clock,
        tick: Callable[[], None],
    ) -> None:
        self.table, self.minorants, self.found = table, minorants, found
        self.clock, self.tick = clock, tick
        self._waiting: list[tuple[float, int, Node]] = []
        self._serial = itertools.count()
        # The least bound of the nodes that are done with, and the bound of the one in hand.
        self._done, self._in_hand = np.inf, -np.inf
        self._target_of: tuple[Network | None, float] = (None, np.inf)
        self._solved_exactly: set[bytes] = set()
        self._lane_splits = 0
        # The cheapest network that the relaxation has suggested since the last split.
        self._runner_up: Network | None = None
        # How far each retailer's price moves in a step, beside the others'.
        self._scales = np.ones(table.size)
        self._root_prices = np.zeros(table.size)

    @property
    def bound(self) -> float:
        """A cost that no network falls below. It holds at any time, also after a Cancel."""
        waiting = self._waiting[0][0] if self._waiting else np.inf
        return min(self._done, self._in_hand, waiting, self.found.cost)

    @property
    def _best(self) -> Network:
        assert self.found.best is not None
        return self.found.best

    def tolerance(self) -> float:
        """Return how near the bound must come to the best cost: half of what a proof allows."""
        cost = self.found.cost
        return (
            max(_CLOSE_ENOUGH * min(abs(self.table.ceiling - cost), 10 * abs(cost)), HALF_A_CENT)
            / 2
        )

    def run(self, earlier_prices: Floats | None = None) -> Floats:
        """Search until the gap is closed or the time is up. `found` must already hold a network.

        Return the best prices at the root. Another search may start from them as `earlier_prices`,
        and does if they give it a higher bound than its own first guess.
        """
        root = self._root()
        if earlier_prices is not None and (relaxation := self._relaxation(root)) is not None:
            prices = max(root.prices, earlier_prices, key=lambda p: relaxation.solve(p).bound)
            root = replace(root, prices=prices)
        self._root_prices = root.prices
        self._explore(root, _AT_ROOT)
        while self._waiting and not self.clock.over():
            _, _, node = heapq.heappop(self._waiting)
            self._explore(node, _AT_NODE)
        return self._root_prices

    def _root(self) -> Node:
        """Return the node of all networks, with first prices taken from the best network."""
        table, best = self.table, self._best
        sites = np.arange(table.site_count)
        references = table.pricing.even_pools(len(sites), len(best.sites))
        costs = np.vstack([table.marginal_costs(best.sites, best.sums), table.direct])
        prices = costs[best.sources, np.arange(table.size)]
        shares = (table.load + TINY) / (table.load + TINY).sum()
        prices = np.minimum(
            prices + _FIRST_MARKUP * max(best.cost - prices.sum(), 0.0) * shares, table.direct
        )
        self._scales = np.abs(prices) + 0.5 * np.abs(prices).mean() + TINY
        return Node(-np.inf, sites, sites < table.kept, prices, references, table.direct)

    def _target(self) -> float:
        """Return the bound at which a node can be dropped.

        That is the best network's cost as the minorants price it, which may be below its true cost.
        The relaxation uses the same minorants, so its bound could never rise any higher.
        """
        best = self._best
        if self._target_of[0] is not best:
            self._target_of = best, min(self._minorant_cost(best), best.cost) - self.tolerance()
        return self._target_of[1]

    def _minorant_cost(self, network: Network) -> float:
        costs, direct = self.minorants.at(network.sites, network.sums), network.sources == DIRECT
        served = np.flatnonzero(~direct)
        homes = network.sources[served]
        cost = (
            costs.fixed.sum() + costs.linear[homes, served].sum() + self.table.direct[direct].sum()
        )
        if costs.variance is not None:
            cost += np.sqrt(np.bincount(homes, costs.variance[homes, served])).sum()
        return float(cost)

    def _explore(self, node: Node, effort: Effort) -> None:
        """Raise a node's bound, and then drop it or split it."""
        self._in_hand = node.bound
        ascended = None if node.bound >= self._target() else self._ascend(node, effort)
        if ascended is not None:
            self._branch(*ascended)
        else:
            self._done = min(self._done, self._in_hand)
        self._in_hand = np.inf

    def _relaxation(self, node: Node, costs: Minorant | None = None) -> Relaxation | None:
        """Return a node's relaxation, or None if no allowed number of its sites holds the load."""
        table, capacities = self.table, self.table.capacity[node.sites]
        least = max(table.least, table.fewest_to_hold(node.sites, node.forced))
        if least > min(table.most, len(node.sites)):
            return None
        costs = costs or node.without_barred_lanes(self.minorants.at(node.sites, node.references))
        return Relaxation(
            costs,
            table.load,
            capacities if table.capacitated else None,
            node.forced,
            least,
            table.most,
            table.rules.changes and table.rules.changes.among(node.sites),
        )

    def _ascend(self, node: Node, effort: Effort) -> _Ascended | None:
        """Raise a node's bound by moving its prices. Return None if the node can be dropped."""
        node = self._update_references(node, None)
        relaxation, prices = self._relaxation(node), node.prices
        steps, usage = PriceSteps(effort, self._scales), np.full(len(node.sites), 0.5)
        for step in range(1, effort.steps + 1):
            if relaxation is None:
                break
            relaxed = relaxation.solve(prices)
            if relaxed.bound == np.inf:  # no choice of its sites keeps the rules
                relaxation = None
                break
            usage = _MEMORY * usage + (1 - _MEMORY) * relaxed.is_open
            if steps.note(relaxed.bound, self._target()):
                node = replace(node, bound=max(node.bound, relaxed.bound), prices=prices)
                self._in_hand = node.bound
                if effort is _AT_ROOT:
                    self._root_prices = prices
            subgradient = node.subgradient(relaxed, prices)
            level = not subgradient.any()
            round_ends = step % _ROUND == 0 or level
            if round_ends and node.bound < self._target():
                self._try_as_network(node, relaxed, thorough=effort is _AT_ROOT or level)
            if node.bound >= self._target():
                return None
            if steps.are_spent(level) or self.clock.over():
                break
            # Aiming a little past the target keeps the steps from vanishing just short of it.
            change = steps.change(
                subgradient, self._target() + 2 * self.tolerance() - relaxed.bound
            )
            prices = prices if level else np.minimum(prices + change, node.direct)
            if round_ends:
                node, kept = self._fix_sites(self._update_references(node, relaxed), relaxed)
                costs = relaxation.costs.of(kept) if self.minorants.certain else None
                relaxation, usage = self._relaxation(node, costs), usage[kept]
                self.tick()
        if relaxation is None:
            self._in_hand = np.inf
            return None
        return _Ascended(node, relaxation, relaxation.solve(node.prices), usage)

    def _try_as_network(self, node: Node, relaxed: RelaxedChoice, thorough: bool) -> None:
        """Make networks of the relaxation's open sites, and descend from one that is promising."""
        found, before = self.found, self.found.cost
        network = found.with_sources(node.sites[relaxed.is_open])
        own = found.record(self.table.from_choices(node.choices(relaxed)))
        network = min(network, own, key=lambda each: each.cost)
        if found.cost < before or (
            thorough and before < network.cost < before + _PROMISING * abs(before)
        ):
            found.descend(network)
        elif before < network.cost < (np.inf if self._runner_up is None else self._runner_up.cost):
            self._runner_up = network

    def _update_references(self, node: Node, relaxed: RelaxedChoice | None) -> Node:
        """Move the pool at which each site's minorant is tight towards that site's likely pool.

        That is its pool in the best network if the node contains that network, and otherwise
        halfway to the set that the site takes in the relaxation.
        """
        if self.minorants.certain:
            return node
        references, best = node.references.copy(), self._best
        if relaxed is not None:
            sites, retailers, shares = relaxed.taken
            terms = self.table.warehousing.pool_terms
            sums = np.array(
                [np.bincount(sites, shares * row[retailers], len(node.sites)) for row in terms]
            )
            busy = np.bincount(sites, shares, len(node.sites)) > 0
            references[:, busy] = (references[:, busy] + sums[:, busy]) / 2
        if node.contains(best):
            _, ours, theirs = np.intersect1d(node.sites, best.sites, return_indices=True)
            references[:, ours] = best.sums[:, theirs]
        return replace(node, references=references)

    def _fix_sites(self, node: Node, relaxed: RelaxedChoice) -> tuple[Node, Ints]:
        """Drop the sites that no better network opens, and force those that every better one opens.

        Return the smaller node, and the indexes of the sites that it keeps.
        """
        otherwise = relaxed.bound + relaxed.penalties
        settled = ~node.forced & (otherwise >= self._target())
        self._done = min(self._done, float(otherwise[settled].min(initial=np.inf)))
        kept = np.flatnonzero(~settled | relaxed.is_open)
        return node.among(kept, node.forced | settled), kept

    def _branch(
        self, node: Node, relaxation: Relaxation, relaxed: RelaxedChoice, usage: Floats
    ) -> None:
        """Split a node on its least decided site, or on a lane once all its sites are forced.

        A node that is not split leaves its bound behind, so that `bound` stays true.
        """
        free, cost = np.flatnonzero(~node.forced), self.found.cost
        if self._runner_up is not None and cost - node.bound > _WIDE_GAP * abs(cost):
            self.found.descend(self._runner_up)
        self._runner_up = None
        if self.minorants.exact and self.table.capacitated:
            self._source_best_with_highs(node)
            if not len(free):
                node = replace(
                    node, bound=max(node.bound, self._solve_with_highs(node, relaxation, relaxed))
                )
        elif self.minorants.exact and not len(free):
            # Each retailer just takes its cheapest source, and those prices give the exact bound.
            prices = np.minimum(relaxation.costs.linear.min(axis=0, initial=np.inf), node.direct)
            exact = relaxation.solve(prices).bound if np.isfinite(prices).all() else np.inf
            self.found.with_sources(node.sites)
            node = replace(node, bound=max(node.bound, exact))
        children: tuple[Node, ...] = ()
        if node.bound < self._target() and not self.clock.over():
            if len(free):
                children = node.split_on_site(relaxed, free[np.abs(usage[free] - 0.5).argmin()])
            elif not self.minorants.exact and self._lane_splits < _MOST_LANE_SPLITS:
                self._lane_splits += 1
                children = self._split_on_lane(node, relaxation, relaxed)
        if not children:
            self._done = min(self._done, node.bound)
        for child in children:
            heapq.heappush(self._waiting, (child.bound, next(self._serial), child))

    def _split_on_lane(
        self, node: Node, relaxation: Relaxation, relaxed: RelaxedChoice
    ) -> tuple[Node, ...]:
        """Split on the cheapest lane of the retailer whose source is most in doubt.

        That is a dear retailer with no single source in the relaxation, or else one whose source
        there is not its source in the best network.
        """
        best, linear = self._best, relaxation.costs.linear
        doubts = np.abs(node.subgradient(relaxed, node.prices))
        if not doubts.any():
            doubts = node.choices(relaxed) != best.choices
        has_choice = np.isfinite(linear).sum(axis=0) + np.isfinite(node.direct) > 1
        weights = doubts * has_choice * self._scales
        if not weights.any():
            return ()
        retailer = int(weights.argmax())
        return node.split_on_lane(int(linear[:, retailer].argmin()), retailer)

    def _source_best_with_highs(self, node: Node) -> None:
        """Let HiGHS find the best sites' sources, as tight capacities defeat our heuristic."""
        best = self._best
        if best.sites.tobytes() in self._solved_exactly:
            return
        self._solved_exactly.add(best.sites.tobytes())
        forced = np.ones(len(best.sites), bool)
        leaf = Node(-np.inf, best.sites, forced, node.prices, best.sums, node.direct)
        in_hand, ascended = self._in_hand, self._ascend(leaf, _AT_NODE)
        self._in_hand = in_hand
        if ascended is not None:
            self._solve_with_highs(*ascended[:3])
            self._solved_exactly.add(self._best.sites.tobytes())

    def _solve_with_highs(
        self, node: Node, relaxation: Relaxation, relaxed: RelaxedChoice
    ) -> float:
        """Give HiGHS the lanes that a better network could use, and return a bound for the node."""
        target = self._target()
        program = node.program(self.table, relaxation, relaxed, target)
        if np.isfinite(program.lanes).sum() > _MOST_LANES:
            return -np.inf
        choices, bound = solve_program(program, self.clock, share=0.5)
        if choices is not None:
            self.found.record(self.table.from_choices(np.append(node.sites, DIRECT)[choices]))
        return min(bound, target)
