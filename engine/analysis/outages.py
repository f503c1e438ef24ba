"""What the loss of each of a plan's warehouses would cost."""

from dataclasses import dataclass

from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan, Warehouse
from engine.scenario.scenario import Scenario
from engine.solvers.network.sourcing import resourced
from engine.solvers.result import Result

_FEWEST_SECONDS = 1.0


@dataclass(frozen=True)
class Outage:
    """A warehouse that cannot be used at all, although its opening cost is still paid."""

    warehouse: Warehouse
    # How much worse the plan does without it, or None if the rest cannot cope.
    loss: float | None
    # The load that the rest then cannot take.
    unserved: float
    # Whether it is proved that the retailers can have no better sources.
    proved: bool

    def to_dict(self) -> dict[str, object]:
        return {"number": self.warehouse.number, "loss": self.loss, "unserved": self.unserved}


@dataclass(frozen=True)
class Outages:
    """The outage of each of a plan's warehouses, in their order."""

    result: Result
    kind: PlanKind
    each: tuple[Outage, ...]

    @property
    def plan(self) -> Plan:
        return self.result.plans[self.kind]

    @property
    def worst_first(self) -> list[int]:
        """Their indexes. Any load that is left unserved is worse than any loss of money."""
        sizes = [(each.loss is None, each.loss or each.unserved) for each in self.each]
        return sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)

    def to_list(self) -> list[dict[str, object]]:
        """The `outages` of the JSON result."""
        return [outage.to_dict() for outage in self.each]


def outages(result: Result, monitor: Monitor = UNWATCHED, kind: PlanKind | None = None) -> Outages:
    """Take away each warehouse of a plan in turn, by default of the plan that leads the answer."""
    kind = kind or result.leader
    plan, found = result.plans[kind], []
    count = len(plan.warehouses)
    for index, warehouse in enumerate(plan.warehouses):
        monitor.step(index / count)
        rest = resourced(plan, [index], monitor.quiet(), seconds_each(result.scenario, count))
        if rest.plan is None:
            found.append(Outage(warehouse, None, rest.unserved, rest.proved))
        else:
            found.append(Outage(warehouse, plan.profit - rest.plan.profit, 0.0, rest.proved))
    monitor.step(1.0)  # a search that was cancelled has returned only its best so far
    return Outages(result, kind, tuple(found))


def seconds_each(scenario: Scenario, searches: int) -> float:
    """Share the scenario's time limit between several searches for sources."""
    limit = scenario.search.time_limit
    return max(limit / searches, min(limit, _FEWEST_SECONDS))
