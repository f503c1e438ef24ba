"""How near a network is to the best possible, in words that never claim more than the bound."""

import math

from engine.plans.kinds import PlanKind
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import NetworkOutcome, Result

# Beyond this share, the gap says more about the bound than about the plan.
_WIDE = 0.05
COSTS = "the costs that a plan can change"
_PLACES = {"sites": " at your sites", "retailers": " at the retailers' places"}


def share_text(gap: float, numbers: Numbers) -> str:
    """A gap as a percentage, rounded up so that "within" stays true and it never reads as 0."""
    decimals = 2 if gap < 0.001 else 1 if gap < 0.1 else 0
    steps = max(1, math.ceil(gap * 100 * 10**decimals - 1e-9))
    return f"{numbers.fixed(steps / 10**decimals, decimals)}%"


def is_closed(outcome: NetworkOutcome) -> bool:
    """Whether no network under the same rules earns more."""
    plan = outcome.plan
    return plan is not None and plan.broken_rule is None and outcome.is_reached_by(plan)


def rivals(result: Result) -> str:
    """Name the networks that the bound covers, as in "network of 2 warehouses at your sites"."""
    network = result.scenario.network
    count = network.warehouses
    size = "" if count == "auto" else f" of {count} warehouse{'' if count == 1 else 's'}"
    if (limit := result.scenario.change_limit) == 0:
        return f"network{size} at today's sites"
    within = "" if limit is None else f" with at most {plural(limit, 'site')} opened or closed"
    return f"network{size}{_PLACES.get(network.candidates, '')}{within}"


def open_gap(result: Result, numbers: Numbers) -> str:
    """A sentence on how much more than the network found the best one might earn."""
    outcome = result.network
    assert outcome and outcome.plan and outcome.bound is not None and outcome.gap is not None
    share = share_text(outcome.gap, numbers)
    most = money_up(outcome.bound - outcome.plan.profit, numbers)
    words = vocabulary(result.scenario)
    if outcome.gap > _WIDE:
        return (
            f"The proof is loose: another {rivals(result)} could {words.verb} up to {most} "
            f"{words.better}, which is {share} of {COSTS}."
        )
    return (
        f"It is within {share} of the best possible, as a share of {COSTS}: "
        f"no {rivals(result)} {words.earns} over {most} {words.better}."
    )


def of_last_search(result: Result, numbers: Numbers) -> str:
    """A sentence that recalls the last search's wide gap, once its bound no longer applies."""
    kept, network = result.scenario.plan, result.plans[PlanKind.NETWORK]
    missed = None if kept is None else kept.searched_gap
    if result.network is None or not result.network.kept or missed is None:
        return ""
    if missed <= _WIDE * abs(network.changeable_cost):
        return ""
    words = vocabulary(result.scenario)
    return (
        "The last search's proof was loose: on the inputs of that time, another network could "
        f"{words.verb} up to {money_up(missed, numbers)} {words.better} than the best that it "
        "found."
    )


def against_winner(result: Result, numbers: Numbers) -> str:
    """What the bound says of the most profitable plan that keeps the rules."""
    network = result.network
    assert network is not None and network.bound is not None and result.winner is not None
    winner, words = result.plans[result.winner], vocabulary(result.scenario)
    name = "this plan" if result.advised is result.winner else "the best of the other plans"
    if not network.is_reached_by(winner):
        most = money_up(network.bound - winner.profit, numbers)
        found = (
            "; none was found." if result.advised is result.winner and not network.shaped else "."
        )
        return (
            f"A {rivals(result)} could {words.verb} up to {most} {words.better} than {name}{found}"
        )
    rest = "" if result.scenario.network.warehouses == "auto" else " Another number may."
    return f"No {rivals(result)} {words.earns} {words.better} than {name}.{rest}"


def proves_advice(result: Result) -> bool:
    """Whether there is a verdict, and its winner is among those that a closed bound covers."""
    if result.network is None or result.advised is None or not is_closed(result.network):
        return False
    return result.winner is PlanKind.NETWORK or result.scenario.network.warehouses == "auto"


def while_searching(result: Result, numbers: Numbers) -> str:
    gap = None if result.network is None else result.network.gap
    if gap is None:
        return "Still searching for a better network…"
    return (
        f"Still searching… So far the network is within {share_text(gap, numbers)} of the best "
        f"possible, as a share of {COSTS}."
    )


def money_up(amount: float, numbers: Numbers) -> str:
    """An amount of money, rounded up so that "no more than" stays true."""
    return numbers.money(math.ceil(amount) if amount >= 100 else math.ceil(100 * amount) / 100)
