"""The back-test of restocking all year: every plan replayed on the history, period by period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.analysis.past_reviews import PastReviews, past_reviews
from engine.analysis.restock_replay import Held, Outcome, PlanReplay
from engine.arrays import TINY
from engine.costing.stock.policy import StockPoint
from engine.monitor import Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import History
from engine.solvers.result import Result

Measure = Literal["in_stock", "fill_rate", "saving", "cost", "stock"]
# Promise and reality part widely beyond these points of service, or this share of what was
# promised. The measures that matter most come first.
_WIDE: Mapping[Measure, float] = {
    "in_stock": 0.05,
    "fill_rate": 0.05,
    "saving": 0.25,
    "cost": 0.1,
    "stock": 0.1,
}
_OF_MONEY: tuple[Measure, ...] = ("saving", "cost")
# A saving that is missed by less than this share of the baseline's cost is not worth a warning.
_SLIGHT = 0.01
# A product is a slow mover if its fill rate is so many points below its share of cycles in stock.
_SLOW_MOVING = 0.1


class Place(NamedTuple):
    """A stock point: a warehouse by its index in a plan, or else a retailer by its row."""

    is_warehouse: bool
    row: int


class Watched(NamedTuple):
    """The stock to chart. Whatever is None is chosen as the one that matters most."""

    kind: PlanKind | None = None
    product: int | None = None
    place: Place | None = None


@dataclass(frozen=True, eq=False)
class RestockBacktest:
    """How the plans did in the past. `coverage` is the share of today's demand that was tested."""

    result: Result
    past: PastReviews
    replays: Mapping[PlanKind, PlanReplay]
    outcomes: Mapping[PlanKind, Outcome]
    coverage: float

    def figures(self, kind: PlanKind, measure: Measure) -> tuple[float, float]:
        """What a plan promised, and what it really achieved. A saving is on the baseline."""
        if measure == "saving":
            own, base = (self.figures(each, "cost") for each in (kind, self.result.baseline))
            return base[0] - own[0], base[1] - own[1]
        outcome = self.outcomes[kind]
        return getattr(outcome.promised, measure), getattr(outcome.real, measure)

    @property
    def history(self) -> History:
        assert self.result.scenario.history is not None
        return self.result.scenario.history

    @property
    def labels(self) -> Sequence[str]:
        """The names of the periods that were scored."""
        return self.history.periods[self.past.start + self.past.warm_up :]

    @property
    def measures(self) -> Sequence[Measure]:
        """The measures that mean something. A study of freight alone promises only money."""
        return _OF_MONEY if self.result.scenario.freight_only else list(_WIDE)

    @property
    def wide_misses(self) -> list[tuple[PlanKind, Measure]]:
        """The promises missed widely: the challenger's saving, and the leader's others."""
        challenger, leader = self.result.challenger, self.result.leader
        judged = [(challenger if each == "saving" else leader, each) for each in self.measures]
        return [(kind, each) for kind, each in judged if kind and self._parts_widely(kind, each)]

    @property
    def slow_movers(self) -> list[int]:
        """The products whose stock at the leader's retailers met far less demand than it seems.

        A retailer that seldom sells is in stock in most cycles, and yet misses much of each sale.
        """
        by_product = self.outcomes[self.result.leader].own_service
        return [
            product
            for product, service in enumerate(by_product)
            if service.in_stock - service.fill_rate > _SLOW_MOVING and "stock" in self.measures
        ]

    def follow(self, watched: Watched) -> tuple[Held, int]:
        """Replay one stock point again, and return its kind's stock with its column there."""
        kind, product, place = settled(self.result, watched)
        return next(
            (held, int(np.searchsorted(held.columns, place.row)))
            for held in self.replays[kind].held(product)
            if (held.point is StockPoint.WAREHOUSE) == place.is_warehouse
            and place.row in held.columns
        )

    def to_dict(self) -> dict[str, Any]:
        result = self.result
        return {
            "baseline": result.baseline.value,
            "challenger": None if result.challenger is None else result.challenger.value,
            "coverage": self.coverage,
            "parts_widely": bool(self.wide_misses),
            "periods": len(self.labels),
            "first_period": self.labels[0],
            "warm_up": self.past.warm_up,
            "plans": {
                kind.value: {
                    f"{side}_{measure}": figure
                    for measure in _WIDE
                    for side, figure in zip(
                        ("promised", "real"), self.figures(kind, measure), strict=True
                    )
                }
                for kind in result.plans
            },
        }

    def _parts_widely(self, kind: PlanKind, measure: Measure) -> bool:
        """Whether a promise was missed by much. Better service is no miss.

        Nor is service within twice its standard error, as when one warehouse had few cycles.
        """
        promised, real = self.figures(kind, measure)
        if measure in ("in_stock", "fill_rate"):
            variance = promised * (1 - promised) / max(self.outcomes[kind].trials, 1)
            return promised - real > max(_WIDE[measure], 2 * max(variance, 0) ** 0.5)
        slight = _SLIGHT * self.figures(self.result.baseline, "cost")[0] * (measure == "saving")
        return abs(real - promised) > max(_WIDE[measure] * abs(promised), slight)


def places_of(plan: Plan, product: int) -> list[Place]:
    """List where a plan holds a product: its warehouses, and then the retailers that hold it."""
    own = plan.stocked_at_retailer[product]
    warehouses = np.unique(plan.assignment[~own]).tolist()
    retailers = np.flatnonzero(own | (plan.problem.stores is not None)).tolist()
    return [*(Place(True, row) for row in warehouses), *(Place(False, row) for row in retailers)]


def settled(result: Result, watched: Watched) -> tuple[PlanKind, int, Place]:
    """Fill in what was not chosen, or no longer exists.

    That gives the leading plan, the product that sells most, and the plan's first warehouse or
    else the retailer that sells most of it.
    """
    means = result.scenario.retailers.means
    kind = watched.kind if watched.kind and watched.kind in result.plans else result.leader
    product = watched.product
    if product is None or product >= len(means):
        product = int(means.sum(axis=1).argmax())
    places = places_of(result.plans[kind], product)
    if watched.place in places:
        return kind, product, watched.place
    busiest = Place(False, int(means[product].argmax()))
    return kind, product, places[0] if places[0].is_warehouse else busiest


def restock_backtest(
    result: Result, monitor: Monitor, past: PastReviews | None = None
) -> RestockBacktest:
    """Replay a result's plans. Pass `past` to save making the same forecasts again."""
    scenario = result.scenario
    past = past or past_reviews(scenario, monitor.part(0, 0.8))
    foreseen = past.scenarios(scenario)
    problems = [Problem(then) for then in foreseen]
    carried = [Problem(then) for then in _as_sold(foreseen, past)]
    tested = np.array([product.active[past.scored].mean(axis=0) for product in past.products])
    coverage = float(np.average(tested, weights=scenario.retailers.means + TINY))
    replays, outcomes, part = {}, {}, monitor.part(0.8, 1)
    for done, (kind, plan) in enumerate(result.plans.items()):
        own = part.part(done / len(result.plans), (done + 1) / len(result.plans))
        replays[kind] = PlanReplay(plan, past, problems)
        outcomes[kind] = replays[kind].outcome(carried, coverage, own)
    return RestockBacktest(result, past, replays, outcomes, coverage)


def _as_sold(foreseen: Sequence[Scenario], past: PastReviews) -> list[Scenario]:
    """Give each retailer its real average sales, in each fit's scenario in which it is active."""
    sold = np.array([product.sold[past.scored].sum(axis=0) for product in past.products])
    periods = np.array([product.active[past.scored].sum(axis=0) for product in past.products])
    average, found = sold / np.maximum(periods, 1), []
    for index, then in enumerate(foreseen):
        retailers = then.retailers.with_demand(average * past.active_under(index), 0 * average)
        found.append(then.model_copy(update={"retailers": retailers}))
    return found
