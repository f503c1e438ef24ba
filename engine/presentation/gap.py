"""How near a network is to the best possible, in words that never claim more than the bound."""

import math

from engine.model.kinds import PlanKind
from engine.presentation.numbers import Numbers
from engine.solvers.result import NetworkOutcome, Result
from engine.solvers.warehouse import proof_tolerance

# Beyond this share, the gap says more about the bound than about the plan.
_WIDE = 0.05
_COSTS = "the costs that a plan can change"
_PLACES = {"sites": " at your sites", "retailers": " at the retailers' places"}


def share_text(gap: float, numbers: Numbers) -> str:
    """Rounded up, so that "within" stays true and an open gap never reads as 0."""
    decimals = 2 if gap < 0.001 else 1 if gap < 0.1 else 0
    steps = max(1, math.ceil(gap * 100 * 10**decimals - 1e-9))
    return f"{numbers.fixed(steps / 10**decimals, decimals)}%"


def is_closed(outcome: NetworkOutcome) -> bool:
    """Whether no network under the same rules earns more."""
    if outcome.plan is None or outcome.bound is None or outcome.gap is None:
        return False
    return _reaches(outcome.plan.profit, outcome.bound)


def rivals(result: Result) -> str:
    """The networks that the bound covers, to follow "no"."""
    network = result.scenario.network
    count = network.warehouses
    size = "" if count == "auto" else f" of {count} warehouse{'' if count == 1 else 's'}"
    return f"network{size}{_PLACES.get(network.candidates, '')}"


def open_gap(result: Result, numbers: Numbers) -> str:
    """For a network with a bound that it does not reach."""
    outcome = result.network
    assert outcome and outcome.plan and outcome.bound is not None and outcome.gap is not None
    share = share_text(outcome.gap, numbers)
    most = _money_up(outcome.bound - outcome.plan.profit, numbers)
    if outcome.gap > _WIDE:
        return (
            f"The proof is loose: another {rivals(result)} could earn up to {most} more, "
            f"which is {share} of {_COSTS}."
        )
    return (
        f"It is within {share} of the best possible, as a share of {_COSTS}: "
        f"no {rivals(result)} earns over {most} more."
    )


def against_advised(result: Result, numbers: Numbers) -> str:
    """What the bound says of a recommended plan that is not the network."""
    assert result.network is not None and result.network.bound is not None
    profit, bound = result.best.profit, result.network.bound
    if not _reaches(profit, bound):
        most = _money_up(bound - profit, numbers)
        return f"A {rivals(result)} could earn up to {most} more than this plan; none was found."
    rest = "" if result.scenario.network.warehouses == "auto" else " Another number may."
    return f"No {rivals(result)} earns more than this plan.{rest}"


def proves_advice(result: Result) -> bool:
    """Whether the recommended plan is among those that a closed bound covers."""
    if result.network is None or not is_closed(result.network):
        return False
    return result.advised is PlanKind.NETWORK or result.scenario.network.warehouses == "auto"


def while_searching(result: Result, numbers: Numbers) -> str:
    gap = None if result.network is None else result.network.gap
    if gap is None:
        return "Still searching for a better network…"
    return (
        f"Still searching… So far the network is within {share_text(gap, numbers)} of the best "
        f"possible, as a share of {_COSTS}."
    )


def _reaches(profit: float, bound: float) -> bool:
    return bound - profit <= proof_tolerance(profit)


def _money_up(amount: float, numbers: Numbers) -> str:
    return numbers.money(math.ceil(amount) if amount >= 100 else math.ceil(100 * amount) / 100)
