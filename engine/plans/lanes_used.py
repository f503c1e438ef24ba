"""Which of a plan's lanes rest on the planner's own figures, and how many are estimated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.plans.plan import Plan
from engine.plans.quote_use import rows_in_use
from engine.scenario.tables.quotes import Quotes


@dataclass(frozen=True)
class LanesUsed:
    """`count` is of all the lanes that carry something, and `quotes` are those in the table."""

    count: int
    quotes: Quotes

    @property
    def quoted(self) -> int:
        return int((~np.isnan(self.quotes.cost)).sum())

    @property
    def measured(self) -> int:
        """Those with a road distance but no quoted cost."""
        return len(self.quotes) - self.quoted

    @property
    def estimated(self) -> int:
        return self.count - len(self.quotes)

    def to_dict(self) -> dict[str, Any]:
        return {"quoted": self.quotes.to_rows(), "estimated": self.estimated}


def lanes_used(plan: Plan) -> LanesUsed:
    problem, assortment = plan.problem, plan.problem.assortment
    quotes, carried = problem.scenario.quotes, assortment.carried(problem.demand.mean)
    direct = assortment.supplies.dot(plan.stocked_at_retailer & carried) > 0
    inbound = assortment.supplies.dot(plan.served) > 0
    outbound = np.asarray((~plan.stocked_at_retailer & carried).any(axis=0))
    return LanesUsed(
        int(direct.sum() + inbound.sum() + outbound.sum()), quotes.take(rows_in_use(plan))
    )
