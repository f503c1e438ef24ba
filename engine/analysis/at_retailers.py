"""The best network at the retailers' places, as a yardstick for free sites, which lack a bound."""

from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.network.common.rules import MOST_LANES
from engine.solvers.result import Result
from engine.solvers.solve import solve_watched


@dataclass(frozen=True)
class AtRetailers:
    """The result with warehouses allowed only at retailers, beside the profit at free sites."""

    found: Result
    # The profit of the network whose sites are free.
    free_profit: float

    def to_dict(self) -> dict[str, Any]:
        data = self.found.to_dict()
        return {"network": data["plans"].get("network"), "infeasible": data.get("infeasible")}


def can_compare(result: Result) -> bool:
    """Whether there is a network at free sites, and few enough retailers for a bound."""
    network, scenario = result.network, result.scenario
    if network is None or network.plan is None or network.bound is not None:
        return False
    size = len(scenario.retailers)
    free = scenario.network.candidates == "anywhere"
    return free and size * (size + len(scenario.sites)) <= MOST_LANES


def at_retailers(result: Result, monitor: Monitor = UNWATCHED) -> AtRetailers:
    if not can_compare(result):
        raise InputError.at(
            "network.candidates",
            "the comparison needs a network whose warehouses may stand anywhere, "
            "and at most about 3,000 retailers",
        )
    assert result.network is not None and result.network.plan is not None
    listed = result.scenario.with_values({"network.candidates": "retailers"})
    return AtRetailers(solve_watched(listed, monitor, search=True), result.network.plan.profit)
