"""Which plans a chart is scaled to, and the words for those that it leaves off.

One hopeless plan would otherwise squeeze the real rivals into a single line.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

import numpy as np

from engine.arrays import HALF_A_CENT
from engine.errors import some_of
from engine.plans.kinds import PlanKind
from engine.presentation.numbers import Kind, Numbers
from engine.solvers.notices.vocabulary import PROFIT, Vocabulary

Key = TypeVar("Key")
# A plan's figure in each case that a chart covers, or None where there is no such plan.
Figures = Sequence[float | None]

# A plan is out of contention once it trails by this many times as much as the plans ahead of it.
_STRETCH = 4
# But a plan that trails by less than this share of the best profit never is.
_CLOSE = 0.2


def in_contention(
    profits: Mapping[Key, Figures], kept: Collection[Key | None], spread: float = 0.0
) -> list[Key]:
    """The plans to chart, in their given order: those `kept`, and all that are near enough.

    A plan trails by the most that it falls below the best plan in any one case. `spread` is the
    width that a single plan takes on the chart anyway. Without one, the nearest rival always
    stays, so that there is something to compare.
    """
    table = np.array(list(profits.values()), dtype=float)
    best = np.nanmax(table, axis=0)
    trails = dict(zip(profits, np.nanmax(best - table, axis=1).tolist(), strict=True))
    close = _CLOSE * float(np.median(np.abs(best)))
    reach = max([spread, *(trails[key] for key in profits if key in kept)])
    for gap in sorted(trails.values()):
        if reach < HALF_A_CENT or gap <= max(_STRETCH * reach, close):
            reach = max(reach, gap)
    return [key for key in profits if trails[key] <= reach]


def plans_in_contention(
    profits: Mapping[PlanKind, Figures],
    baseline: PlanKind,
    winners: Collection[PlanKind | None],
    spread: float = 0.0,
    words: Vocabulary = PROFIT,
) -> list[PlanKind]:
    """The plans to chart: all that win somewhere, the near ones, and usually the baseline."""
    yardstick = [baseline] if is_yardstick(baseline, profits[baseline], words) else []
    return in_contention(profits, [*winners, *yardstick], spread)


def is_yardstick(baseline: PlanKind, profits: Figures, words: Vocabulary = PROFIT) -> bool:
    """Whether the baseline stays on a chart however far it trails.

    Today's network always does. Shipping direct does unless it only ever loses money.
    """
    figures = (words.figure(profit or 0) for profit in profits)
    return baseline is not PlanKind.DIRECT or any(figure >= 0 for figure in figures)


def off_chart(left_off: Mapping[str, Figures], kind: Kind, numbers: Numbers) -> str:
    """A chart's note, which names each plan that is left off with its figure or its range."""
    phrases = []
    for name, figures in left_off.items():
        if known := [figure for figure in figures if figure is not None]:
            low, high = numbers.show(min(known), kind), numbers.show(max(known), kind)
            phrases.append(f"{name} at {low}" if low == high else f"{name} from {low} to {high}")
    return f"Off the chart: {some_of(phrases)}." if phrases else ""
