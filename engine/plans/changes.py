"""What a plan changes in today's network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan, Warehouse
from engine.plans.warehousing import by_warehouse
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import DIRECT

# This stands in place of an own site's row for a warehouse that is not at one.
_NEW_SITE = -2


@dataclass(frozen=True, eq=False)
class Changes:
    """What `plan` changes in `today`. `moved` has the rows of the retailers with a new source."""

    kind: PlanKind
    today: Plan
    plan: Plan
    opened: tuple[Warehouse, ...]
    closed: tuple[Warehouse, ...]
    kept: tuple[Warehouse, ...]
    moved: Ints

    @property
    def saving(self) -> float:
        return self.plan.profit - self.today.profit

    @cached_property
    def savings(self) -> Floats:
        """For each of `moved`, what it adds to the plan's profit less what it adds to today's.

        They leave out the opening costs, and pooled stock is no sum over retailers, so they do not
        add up to `saving`.
        """
        return _contributions(self.plan, self.moved) - _contributions(self.today, self.moved)

    def to_dict(self) -> dict[str, Any]:
        """The `changes` object of the JSON result."""
        before, after = self.today.design.assignment, self.plan.design.assignment
        return {
            "plan": self.kind.value,
            "saving": self.saving,
            "opened": [self.plan.warehouses.index(each) for each in self.opened],
            "closed": [self.today.warehouses.index(each) for each in self.closed],
            "moved": [
                {"retailer": row, "from": before[row], "to": after[row]}
                for row in self.moved.tolist()
            ],
        }


def changes(today: Plan, plan: Plan, kind: PlanKind) -> Changes:
    before, after = ({each.site for each in one.warehouses} for one in (today, plan))
    return Changes(
        kind,
        today,
        plan,
        opened=tuple(each for each in plan.warehouses if each.site not in before),
        closed=tuple(each for each in today.warehouses if each.site not in after),
        kept=tuple(each for each in plan.warehouses if each.site in before),
        moved=np.flatnonzero(_own_sources(today) != _own_sources(plan)),
    )


def sites_today(scenario: Scenario) -> set[int]:
    """Return the rows of the own sites that serve a retailer today."""
    sources = scenario.retailers["today"]
    return set(np.unique(sources[sources >= 0]).astype(int).tolist())


def site_changes(plan: Plan) -> int:
    """Count the sites that a plan opens and those that it closes, against today's network."""
    today = sites_today(plan.problem.scenario)
    staying = sum(premises.own_site in today for premises in plan.premises)
    return len(plan.premises) + len(today) - 2 * staying


def _contributions(plan: Plan, rows: Ints) -> Floats:
    """Return what a plan's profit would fall by if each of these retailers alone were not there."""
    problem, warehousing = plan.problem, plan.problem.warehousing
    values = problem.direct_profit[rows]
    sums = by_warehouse(warehousing.pool_terms, plan.assignment, len(plan.premises))
    for index, premises in enumerate(plan.premises):
        here = np.flatnonzero(plan.assignment[rows] == index)
        if not len(here):
            continue
        members, inbound = rows[here], problem.lanes.inbound_to([premises])
        # The first pool is the whole one, and each of the others lacks one member.
        lacking = np.pad(warehousing.pool_terms[:, members], ((0, 0), (1, 0)))
        pools = warehousing.pools(np.maximum(sums[:, [index]] - lacking, 0.0))
        columns = np.zeros(len(members) + 1, dtype=np.intp)
        nothing = np.zeros(len(columns))
        earnings = warehousing.operate(pools, inbound[:, columns], nothing, nothing).net
        # Nothing is sent to a warehouse that serves nobody, so it pays no inbound fee.
        without = earnings[1:] if plan.warehouses[index].retailer_count > 1 else 0.0
        lanes = problem.lanes.outbound_from(premises, members)
        delivery = warehousing.outbound_freight(lanes, members)
        delivery = delivery + premises.handling_cost * warehousing.load[members]
        values[here] = earnings[0] - without - delivery + problem.served_profit[members]
    return values


def _own_sources(plan: Plan) -> Ints:
    rows = [_NEW_SITE if each.own_site is None else each.own_site for each in plan.premises]
    return np.array([*rows, DIRECT], dtype=np.intp)[plan.assignment]
