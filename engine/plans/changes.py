"""What a plan changes in today's network."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Ints
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan, Warehouse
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


def _own_sources(plan: Plan) -> Ints:
    rows = [_NEW_SITE if each.own_site is None else each.own_site for each in plan.premises]
    return np.array([*rows, DIRECT], dtype=np.intp)[plan.assignment]
