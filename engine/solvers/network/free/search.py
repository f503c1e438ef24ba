"""The steps of the search at free sites: start, grow, descend, kick and survey."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import TINY, Floats, Ints
from engine.plans.plan import Plan, Status
from engine.plans.pricing import price
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT, Design
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.curve import Curve
from engine.solvers.network.common.obstacles import count_to_offer, fewest_needed
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.refusals import Cause, Refusal
from engine.solvers.network.common.rules import FREE
from engine.solvers.network.free import covers, exhaustive, regions
from engine.solvers.network.free.layout import Layout, assign, priced_layout, unserved_retailers
from engine.solvers.network.free.moves import Move, Moves
from engine.solvers.network.free.settle import Settler
from engine.solvers.outcome import NetworkOutcome

# The search ends after this many kicks in a row have led to nothing better.
_FRUITLESS_KICKS = 6
# Below this many retailers, one changes a pool too much for marginal costs to judge it well.
_FEW_RETAILERS = 60
_EXTRA_TRANSFERS = 4
# The share of the time limit by which each stage must end. One that is cut short is out of time.
_PARTITIONS_END, _GROWING_END, _IMPROVING_END, _SURVEY_END = 0.5, 0.6, 0.8, 0.92
# From this many retailers, roughly settled sites are enough to choose the number of warehouses.
_MANY_RETAILERS = 500
# Growing goes this far past the most profitable number: a factor, and then a few more.
_OVERGROWTH, _MORE_COUNTS = 1.2, 3
# While warehouses are this few, each new one matters enough for a second try.
_FEW_WAREHOUSES = 10
_SURVEY_TRIES = 3
_MOST_KICK_MOVES = 3
# A descent gives up after this many failed moves, and up to so many more for each warehouse.
_PATIENCE, _PATIENCE_PER_WAREHOUSE = 30, 40
# First sites are drawn among this many retailers, and left unsettled past this many lanes.
_SEED_SAMPLE = 5_000
_MANY_LANES = 4_000_000
# The distance to the nearest site before there is one. Unlike inf, it can be divided by a sum.
_FAR = 1e150


class FreeSearch:
    """One search. The same seed gives the same plan, unless the time runs out."""

    def __init__(
        self,
        pricing: Pricing,
        clock: Clock,
        preview: Callable[[NetworkOutcome], None] | None,
    ) -> None:
        self.pricing, self.clock, self.preview = pricing, clock, preview
        self.rules, self.problem = pricing.rules, pricing.problem
        self.warehousing = pricing.warehousing
        self.auto = self.rules.count is None
        self.least, self.most = self.rules.count_range
        self.random = np.random.default_rng(self.problem.scenario.search.seed)
        self.settler = Settler(pricing, self.random, self.clock.over)
        self.rows = np.arange(self.problem.size)
        self.best: Layout | None = None
        self.curve = Curve()
        self.unshown = False

    def run(self, optimum: Plan, starts: Sequence[Design]) -> NetworkOutcome | Refusal:
        """Search from new sites, the best single warehouse and the `starts`. Return the best."""
        rules, need = self.rules, fewest_needed(self.rules)
        if need.refusal is not None and need.warehouses > self.most:
            return need.refusal
        self.least = max(self.least, need.warehouses)
        today = rules.listed[:, rules.closable]
        count = min(max(self.least, rules.kept + today.shape[1]), self.most)
        layout = self.record_finished(self.from_new_sites(count, today))
        single = self.least <= 1 <= self.most and not rules.kept and not rules.restricted
        single &= rules.within_changes(np.array([FREE]))
        if single:
            site = self.problem.vector(optimum.warehouses[0].point)[:, None]
            self.record(
                priced_layout(
                    self.pricing, self.rows, site, np.array([FREE]), np.zeros_like(self.rows)
                )
            )
        for start in starts:
            self.record(self.from_design(start))
        unruled = not (rules.allow_direct or rules.own_rows) and rules.limit == np.inf
        # The best single warehouse is then the answer. If it were too small, we would have refused.
        certain = single and self.most == 1 and unruled
        if self.most > 0 and not certain:
            partitions = self.best_partitions()
            if not partitions:
                self.explore(layout)
            elif not self.keeps_rules(self.leader):
                fewest = min(k for k, best in partitions.items() if self.keeps_rules(best))
                return Refusal(Cause.NO_SHARING_FITS, nearest_count=count_to_offer(rules, fewest))
        if len(unserved := unserved_retailers(self.pricing, self.leader)):
            return Refusal(Cause.NOT_FOUND, tuple(unserved.tolist()))
        return self.outcome(self.clock.status)

    def best_partitions(self) -> dict[int, Layout]:
        """Return the best layout for each number of warehouses, if the retailers are few."""
        if not exhaustive.suits(self.rules):
            return {}
        layouts = exhaustive.best_partitions(self.pricing, lambda: self.clock.past(_PARTITIONS_END))
        for count, layout in layouts.items():
            if self.least <= count <= self.most:
                self.record_finished(layout)
        return layouts

    def explore(self, layout: Layout) -> None:
        """Find a layout that keeps the rules, choose the number of warehouses, and improve it."""
        if not self.keeps_rules(layout):
            cover = covers.covering_sites(self.pricing, self.most, self.clock)
            if cover is not None:
                count = max(self.least, self.rules.kept + cover.shape[1])
                layout = self.record(self.from_new_sites(count, cover))
        if self.auto:
            self.grow(layout)
        if not self.keeps_rules(self.leader):
            self.descend(self.leader, _GROWING_END)
        if not self.keeps_rules(self.leader):
            self.record(
                covers.any_layout(self.pricing, self.least, self.most, self.clock) or layout
            )
        self.improve(_IMPROVING_END if self.auto else 1.0)
        if self.auto:
            self.survey_counts()
            self.improve(1.0, kicks=1)
        # Within capacities this takes too long to do once the time is up.
        if not (self.rules.capacitated and self.clock.over()):
            self.record(self.reassigned(self.leader))

    @property
    def leader(self) -> Layout:
        """The best layout so far. It may still break a rule."""
        assert self.best is not None
        return self.best

    def record(self, layout: Layout) -> Layout:
        """Keep a layout if it is the best so far, and return it."""
        if not self.rules.within_changes(layout.candidates):
            return layout
        if self.best is None or regions.is_better(layout, self.best):
            self.best, self.unshown = layout, True
        if self.curve.would_rise(layout.count, layout.profit) and self.keeps_rules(layout):
            self.curve.meet(layout.count, layout.profit)
        return layout

    def record_finished(self, layout: Layout) -> Layout:
        """Record a layout that stands for its number on the curve, unless it was cut short."""
        if not self.clock.is_up and self.keeps_rules(layout):
            self.curve.finish(layout.count, layout.profit)
        return self.record(layout)

    def show_progress(self) -> None:
        if self.clock.preview_due() and self.preview is not None and self.unshown:
            if self.keeps_rules(self.leader):
                self.preview(self.outcome("best_found"))
            self.unshown = False

    def from_new_sites(self, count: int, given: Floats) -> Layout:
        """Start a layout of `count` sites: the kept ones, those given, and random others.

        Each new site is a retailer's place, drawn with odds in proportion to its distance from the
        sites before it, so that the sites spread out. As many of today's sites come first as the
        limit on changes calls for.
        """
        rules, problem = self.rules, self.problem
        sites = np.hstack([rules.listed[:, : rules.kept], self.after_today(count, given)])[
            :, :count
        ]
        sample = problem.vectors[:, self.random.permutation(problem.size)[:_SEED_SAMPLE]]
        nearest = problem.geometry.table(sites, sample).min(axis=0, initial=_FAR)
        while sites.shape[1] < count:
            odds = nearest + TINY
            site = sample[:, self.random.choice(len(odds), p=odds / odds.sum())]
            nearest = np.minimum(nearest, problem.geometry.from_site(site, sample))
            sites = np.column_stack([sites, site])
        taken = np.arange(rules.kept)
        snapped, candidates = rules.snap(sites[:, rules.kept :], taken)
        sites, candidates = np.hstack([sites[:, taken], snapped]), np.r_[taken, candidates]
        sums = self.pricing.even_pools(count, count)
        if given.size or problem.size * count > _MANY_LANES:
            return self.with_best_sources(sites, candidates, sums)
        return self.settler.rough(self.rows, sites, candidates, sums)

    def after_today(self, count: int, given: Floats) -> Floats:
        """Put enough of today's sites before the `given` ones to keep the limit on changes."""
        rules = self.rules
        if rules.changes is None:
            return given
        # Each of today's sites that takes a new one's place saves two changes.
        excess = count - rules.kept - rules.changes.left(np.arange(rules.kept))
        today = rules.listed[:, self.random.permutation(rules.closable)]
        same = (today[:, :, None] == given[:, None, :]).all(axis=0)
        first = np.argsort(~same.any(axis=1), kind="stable")[: max(math.ceil(excess / 2), 0)]
        return np.hstack([today[:, first], given[:, ~same[first].any(axis=0)]])

    def from_design(self, design: Design) -> Layout:
        """Start from an earlier design if the rules allow it, or else from some of its sites."""
        rules, scenario = self.rules, self.problem.scenario
        design = design.only(np.unique(design.sources[design.sources != DIRECT]))
        sites = self.problem.lanes.vectors_of([s.premises(scenario).point for s in design.sites])
        candidates = np.array([rules.candidate_of(site) for site in design.sites], dtype=np.intp)
        is_kept = (candidates != FREE) & (candidates < rules.kept)
        count = min(max(len(candidates), self.least), self.most)
        if (
            count == len(candidates)
            and is_kept.sum() == rules.kept
            and rules.within_changes(candidates)
            and not (rules.restricted and FREE in candidates)
            and rules.may_go_direct(np.flatnonzero(design.sources == DIRECT)).all()
        ):
            layout = self.record(
                priced_layout(self.pricing, self.rows, sites, candidates, design.sources)
            )
            return self.reassigned(layout)
        return self.from_new_sites(count, sites[:, ~is_kept])

    def with_best_sources(self, sites: Floats, candidates: Ints, sums: Floats) -> Layout:
        """Give every retailer its best source among these sites, whose pools `sums` guesses."""
        slopes = self.pricing.at(sites, candidates).slopes(sums)
        return priced_layout(
            self.pricing,
            self.rows,
            sites,
            candidates,
            assign(self.pricing, self.rows, sites, candidates, slopes),
        )

    def reassigned(self, layout: Layout) -> Layout:
        """Offer every retailer every warehouse. A move offers only those of its own region."""
        sums = by_warehouse(self.warehousing.pool_terms, layout.assignment, layout.count)
        return self.with_best_sources(layout.sites, layout.candidates, sums)

    def force_move(
        self,
        layout: Layout,
        propose: Callable[[Moves], Move],
        tries: int = 1,
        roughly: bool = False,
    ) -> Layout:
        """Try a move several times, and return the best result even if it is no improvement."""
        moves = Moves(self.pricing, layout, self.random)
        results = [
            regions.try_move(moves, self.settler, propose(moves), True, roughly)
            for _ in range(tries)
        ]
        self.show_progress()
        return self.record(max(filter(None, results), key=lambda r: r.profit, default=layout))

    def grow(self, layout: Layout) -> None:
        """Open one warehouse after another, until well past the most profitable number."""
        peak, roughly = layout, self.problem.size >= _MANY_RETAILERS
        while layout.count < min(self.most, _OVERGROWTH * peak.count + _MORE_COUNTS):
            if self.clock.past(_GROWING_END):
                break
            tries = 2 if layout.count < _FEW_WAREHOUSES else 1
            before = layout.count
            layout = self.record_finished(self.force_move(layout, Moves.open, tries, roughly))
            if layout.count <= before:  # the limit on changes is reached
                break
            peak = max(peak, layout, key=lambda option: option.profit)
        if roughly:
            self.record(self.settler.exact(peak, self.rows[:0]))

    def survey_counts(self) -> None:
        """Open and close a few warehouses from the best plan, for its neighbours on the curve."""
        fewer = more = self.leader
        for _ in range(_MORE_COUNTS + fewer.count // 4):
            if self.clock.past(_SURVEY_END):
                break
            if more.count < self.most:
                more = self.record_finished(self.force_move(more, Moves.open, _SURVEY_TRIES))
            if fewer.count > self.least:
                fewer = self.record_finished(self.force_move(fewer, Moves.close, _SURVEY_TRIES))

    def improve(self, until: float, kicks: int = _FRUITLESS_KICKS) -> None:
        """Descend to a local optimum, then kick the best plan out of it and descend again.

        Kicks take turns: a few forced moves, a forced transfer if there are few retailers, and a
        fresh start. It ends after `kicks` fruitless descents in a row, or at the share `until` of
        the time.
        """
        layout, fruitless = self.leader, 0
        while not self.clock.past(until):
            before = self.leader
            self.descend(layout, until)
            fruitless = fruitless + 1 if self.leader is before else 0
            if fruitless >= kicks or self.clock.over():
                return
            layout = self.leader
            if layout.count > self.rules.kept and fruitless % 3 == 2:
                layout = self.record(self.from_new_sites(layout.count, layout.sites[:, :0]))
                continue
            if layout.count and fruitless % 3 == 1 and self.problem.size < _FEW_RETAILERS:
                moves = Moves(self.pricing, layout, self.random)
                layout = self.record(
                    regions.try_transfer(moves, self.settler, forced=True) or layout
                )
                continue
            for _ in range(int(self.random.integers(1, _MOST_KICK_MOVES + 1))):
                options = self.allowed_moves(layout)
                if options:
                    layout = self.force_move(layout, options[self.random.integers(len(options))])

    def descend(self, layout: Layout, until: float) -> None:
        """Try random moves and keep those that raise profit, until many in a row have failed."""
        moves, failures = Moves(self.pricing, layout, self.random), 0
        per_warehouse = min(_PATIENCE_PER_WAREHOUSE, self.problem.size // 2)
        patience = _PATIENCE + per_warehouse * max(layout.count, 1)
        transfers = 1 + (_EXTRA_TRANSFERS if self.problem.size < _FEW_RETAILERS else 0)
        while failures < patience and not self.clock.past(until):
            options = self.allowed_moves(moves.layout)
            choice = int(self.random.integers(len(options) + transfers))
            if choice < len(options):
                found = regions.try_move(moves, self.settler, options[choice](moves))
            else:
                found = regions.try_transfer(moves, self.settler) if moves.layout.count else None
            failures += 1
            if found is not None:
                moves, failures = Moves(self.pricing, self.record(found), self.random), 0
            self.show_progress()

    def allowed_moves(self, layout: Layout) -> list[Callable[[Moves], Move]]:
        """List the moves that keep the count in range. A move that is listed twice is likelier."""
        options: list[Callable[[Moves], Move]] = []
        if layout.count > self.rules.kept:
            options += [Moves.relocate, Moves.relocate, Moves.shake, Moves.shake, Moves.nudge]
            if layout.count > 2:
                options.append(Moves.merge_and_split)
            if len(np.setdiff1d(self.rules.closable, layout.candidates)):
                options.append(Moves.reopen)
        if layout.count < self.most:
            options += [Moves.open, Moves.split]
        if layout.count > self.least:
            options += [Moves.close, Moves.merge]
        return options

    def keeps_rules(self, layout: Layout) -> bool:
        return not len(unserved_retailers(self.pricing, layout))

    def outcome(self, status: Status) -> NetworkOutcome:
        """Price the best layout as a plan. It must keep the rules."""
        layout, problem, idle = self.leader, self.problem, len(self.rules.idle)
        loads = by_warehouse(self.warehousing.load[None], layout.assignment, layout.count)[0]
        design = self.rules.design(layout.sites, layout.candidates, layout.assignment, loads)
        plan = price(problem, design, status)
        rest = problem.common_profit - sum(p.opening_cost for p in plan.premises[layout.count :])
        return NetworkOutcome(plan, self.curve.findings(idle, rest))
