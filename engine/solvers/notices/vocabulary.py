"""The words for a plan's money, which depend on whether plans are judged by profit or by cost.

The engine always works in profits, and a gain is good under either objective. Whatever a planner
reads goes through a `Vocabulary`, so that a cost never shows as a negative profit.
"""

from collections.abc import Callable
from dataclasses import dataclass

from engine.arrays import HALF_A_CENT
from engine.scenario.scenario import Scenario


@dataclass(frozen=True)
class Vocabulary:
    """The words of one objective.

    Examples
    --------
    >>> f"It {COST.earns} {COST.than(260, '${}'.format)} shipping direct."
    'It costs $260 less than shipping direct.'
    >>> COST.figure(-500), PROFIT.figure(-500)
    (500, -500)
    """

    sign: int
    # The figure by which plans are judged, and what a plan does to have it.
    noun: str
    verb: str
    # How a better plan's figure compares, a worse plan's, and the best plan's.
    better: str
    worse: str
    best: str
    # What a plan has when it beats another, and what it does to have that.
    gain: str
    gains: str
    # What joins two plans' names, in the title of the first one's gains.
    versus: str
    # The title of gains that come from a change of inputs.
    improvement: str
    # The time that the figures cover, and what follows an amount to say so.
    period: str
    per_period: str
    # What is done to a plan to find its figure.
    priced: str
    # Why a gain from pooling may not come true.
    uncertainty: str
    # The advice to use warehouses, before their number and before a place. A year's advice does
    # not speak of pooling, as it may rest on freight alone.
    use: str
    use_at: str

    @property
    def earns(self) -> str:
        return f"{self.verb}s"

    def figure(self, profit: float) -> float:
        """The figure to show for a profit, or for a part of one or a change in one."""
        return self.sign * profit

    def by(self, gain: float, money: Callable[[float], str]) -> str:
        """A gain in words that follow the verb, such as "$260 more" or "the same"."""
        if abs(gain) < HALF_A_CENT:
            return "the same"
        return f"{money(abs(gain))} {self.better if gain > 0 else self.worse}"

    def than(self, gain: float, money: Callable[[float], str]) -> str:
        """A gain in words that lead up to the rival, such as "$260 more than"."""
        return f"{self.by(gain, money)} {'as' if abs(gain) < HALF_A_CENT else 'than'}"

    def against(self, rival: str) -> str:
        """The heading of a gain. Beside a cost, a bare "+$260" would read as a higher cost."""
        return f"Against {rival}" if self.sign > 0 else self.gain_on(rival)

    def gain_on(self, rival: str) -> str:
        return f"{self.gain.capitalize()} on {rival}"


PROFIT = Vocabulary(
    sign=1,
    noun="profit",
    verb="earn",
    better="more",
    worse="less",
    best="most",
    gain="gain",
    gains="earns",
    versus=" against ",
    improvement="Change in profit",
    period="season",
    per_period="",
    priced="priced",
    uncertainty="the luck of the season",
    use="Pool the stock in",
    use_at="Pool the stock at",
)
COST = Vocabulary(
    sign=-1,
    noun="cost",
    verb="cost",
    better="less",
    worse="more",
    best="least",
    gain="saving",
    gains="saves",
    versus=": savings on ",
    improvement="Saving from the changes",
    period="year",
    per_period=" a year",
    priced="costed",
    uncertainty="the deviations being right",
    use="Ship through",
    use_at="Ship through a warehouse at",
)


def vocabulary(scenario: Scenario) -> Vocabulary:
    return PROFIT if scenario.policy.objective.sign > 0 else COST
