"""What several of the analyses' sections share."""

from collections.abc import Sequence

from engine.presentation.blocks import Series
from engine.presentation.numbers import Numbers
from engine.presentation.wording import PLAN_NAMES

# The plans that are followed from one scenario to another.
COMPARED = [key for key in PLAN_NAMES if key != "nearest_retailer"]


def plan_series(key: str, x: Sequence[float], y: Sequence[float | None]) -> Series:
    """A plan that often lies on the warehouse's own line is dashed, to leave that in sight."""
    return Series(PLAN_NAMES[key], x, y, key, dashed=key not in ("direct", "warehouse"))


def more_or_less(gain: float, numbers: Numbers) -> str:
    return f"{numbers.money(abs(gain))} {'less' if gain < 0 else 'more'}"


def winner_name(key: str | None) -> str:
    return "No allowed plan" if key is None else PLAN_NAMES[key]
