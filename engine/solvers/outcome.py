"""What a search for a network found, or what a kept network is worth now."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.schema.sourcing import InfeasibleContents
from engine.scenario.tables.kept_plan import KeptPlan
from engine.solvers.rule_checks import judged
from engine.solvers.single.warehouse import proof_tolerance


@dataclass(frozen=True)
class NetworkOutcome:
    """What a search for a network found. If `plan` is None, `obstacle` says why."""

    plan: Plan | None
    # The best profit found for each number of warehouses tried.
    curve: Mapping[int, float] = field(default_factory=dict)
    obstacle: str = ""
    # The rows of the retailers that make the request impossible.
    unreachable: tuple[int, ...] = ()
    # With no plan: whether there can be none, and the nearest number of warehouses that may work.
    proved_impossible: bool = True
    nearest_count: int | None = None
    # A profit that no network under the same rules can exceed.
    bound: float | None = None
    # Whether it is the scenario's kept plan, repriced, and whether that was found for other inputs.
    kept: bool = False
    outdated: bool = False
    # Whether the planner changed the kept plan by hand.
    shaped: bool = False

    @property
    def gap(self) -> float | None:
        """What the best network might earn more, as a share of the costs that a plan can change."""
        if self.plan is None or self.bound is None or self.plan.broken_rule is not None:
            return None
        return max(self.bound - self.plan.profit, 0.0) / max(abs(self.plan.changeable_cost), 1e-9)

    def is_reached_by(self, plan: Plan) -> bool:
        """Whether the bound shows that no network under the same rules earns more than a plan."""
        return self.bound is not None and self.bound - plan.profit <= proof_tolerance(plan.profit)

    def infeasible(self) -> InfeasibleContents:
        """The `infeasible` object of the JSON result, for an outcome with no plan."""
        return {
            "reason": self.obstacle,
            "retailers": list(self.unreachable),
            "proved": self.proved_impossible,
            "nearest_warehouses": self.nearest_count,
        }


def repriced(problem: Problem, kept: KeptPlan) -> NetworkOutcome:
    """Price a kept network. What its search proved is dropped if the inputs have changed since."""
    if not kept.is_for(problem.scenario):
        plan = judged(price(problem, kept.design), PlanKind.NETWORK)
        return NetworkOutcome(plan, kept=True, outdated=True, shaped=kept.shaped)
    plan = judged(price(problem, kept.design, kept.status), PlanKind.NETWORK)
    if kept.status == "proved" and kept.bound is not None:
        plan = plan.proved(max(kept.bound - plan.profit, 0.0))
    return NetworkOutcome(plan, kept.curve, bound=kept.bound, kept=True, shaped=kept.shaped)
