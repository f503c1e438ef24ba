"""What several of the analyses' sections share."""

from collections.abc import Collection, Mapping, Sequence

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.blocks import Series
from engine.presentation.contention import Figures, off_chart
from engine.presentation.numbers import Kind, Numbers
from engine.solvers.notices.vocabulary import Vocabulary

# The plans that are followed from one scenario to another.
COMPARED: list[PlanKind] = [kind for kind in PlanKind if kind is not PlanKind.NEAREST_RETAILER]
_MARKED = (PlanKind.TODAY, PlanKind.DIRECT, PlanKind.WAREHOUSE)


def repriced_sentence(words: Vocabulary) -> str:
    return (
        f"The network keeps its sites and sources, and is re{words.priced} at each value. A new "
        "search there might do better."
    )


def plan_series(kind: PlanKind, x: Sequence[float], y: Sequence[float | None]) -> Series:
    """One plan's line in a chart, in that plan's colour.

    A plan that often lies on the warehouse's own line has no markers, to leave that in sight.
    """
    return Series(PLAN_NAMES[kind], x, y, kind, markers=kind in _MARKED)


def plans_off_chart(
    figures: Mapping[PlanKind, Figures], charted: Collection[PlanKind], kind: Kind, numbers: Numbers
) -> str:
    """The note for a chart that shows only the `charted` ones of these plans."""
    left_off = {f"“{PLAN_NAMES[key]}”": own for key, own in figures.items() if key not in charted}
    return off_chart(left_off, kind, numbers)


def more_or_less(gain: float, numbers: Numbers) -> str:
    return f"{numbers.money(abs(gain))} {'less' if gain < 0 else 'more'}"


def winner_name(kind: PlanKind | None) -> str:
    return "No allowed plan" if kind is None else PLAN_NAMES[kind]
