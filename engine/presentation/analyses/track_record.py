"""The words that the back-tests of a season and of a year share."""

from collections.abc import Iterable, Sequence

from engine.errors import all_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.wording import baseline_name

LOST_SALES = (
    "Recorded sales miss the demand that was lost to empty shelves, so real shortages may have "
    "been larger."
)
TYPED_OVER = "Figures that you typed over are not tested: only the history is."
# Less untested demand than this is not worth a sentence.
NEARLY_ALL = 0.995


def subject(kind: PlanKind) -> str:
    """Name a plan as the subject of a sentence."""
    if kind in (PlanKind.DIRECT, PlanKind.TODAY):
        return baseline_name(kind).action
    named = {PlanKind.WAREHOUSE: "the warehouse", PlanKind.NETWORK: "the network"}
    return named.get(kind, f"“{PLAN_NAMES[kind]}”")


def as_warnings(misses: Iterable[tuple[PlanKind, str, str]]) -> list[str]:
    """Write a sentence for each plan, what it would have done, and what had been promised."""
    warnings, previous = [], None
    for kind, fact, promise in misses:
        who = "It" if kind is previous else f"On past sales {subject(kind)}"
        warnings.append(f"{who} would have {fact}, where the model promised {promise}.")
        previous = kind
    return warnings


def fell_short(kind: PlanKind, facts: Sequence[str]) -> list[str]:
    """Warn of any wide misses in one sentence. The promise was for other demand than today's."""
    lead = f"On past sales {subject(kind)} did worse than the model promised"
    return [f"{lead}: it would have {all_of(facts)}."] if facts else []
