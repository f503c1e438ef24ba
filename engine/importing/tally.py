"""What became of a file's rows and units, for the planner to check before anything changes."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.errors import all_of
from engine.importing.choices import Remark

BAD_CELLS = "with a bad cell"
# Units that are left out for these reasons were never demand, or the planner ruled them out.
NOT_STORES = "totals, notes and other rows that are not stores"
TOTALS = "totals or headings"
SUPPLIERS = "suppliers"
SITES = "warehouse sites"
HIDDEN = "hidden"
RETURNED_IN_PART = "returned from lines that were used"
_NO_LOSS = (NOT_STORES, TOTALS, SUPPLIERS, SITES, HIDDEN, RETURNED_IN_PART)
_MOST_LOST = 0.1


class Amount(NamedTuple):
    rows: int = 0
    units: float = 0.0


@dataclass(frozen=True)
class Tally:
    """What became of the demand table's rows. `used` and those `left_out` add up to `read`."""

    read: Amount = field(default_factory=Amount)
    used: Amount = field(default_factory=Amount)
    # By reason, in a planner's words: "cancelled", "in a part-month at the end".
    left_out: Mapping[str, Amount] = field(default_factory=dict)
    # The first and the last date in the file, if it has dates.
    span: tuple[datetime.date, datetime.date] | None = None
    # The units used in each period, in order of time, under its label.
    over_time: Sequence[tuple[str, float]] = ()
    # The periods in one season, and whether that season's demand is forecast.
    season: int = 1
    is_forecast: bool = False

    def doubts(self) -> list[Remark]:
        """Doubt a reading that leaves out over a tenth of the units, whatever the reasons."""
        lost = {
            reason: units
            for reason, (_, units) in self.left_out.items()
            if reason not in _NO_LOSS and units > 0
        }
        total = sum(lost.values()) + max(self.used.units, 0)
        if sum(lost.values()) <= _MOST_LOST * total:
            return []
        largest_first = sorted(lost, key=lost.__getitem__, reverse=True)
        reasons = all_of(f"{lost[reason]:,.0f} {reason}" for reason in largest_first)
        text = f"{sum(lost.values()) / total:.0%} of the units were left out: {reasons}."
        topic = next((own for word, own in _TOPICS.items() if word in largest_first[0]), "")
        return [Remark(text, topic, doubt=True)]


# The choice that can save the units, by the words in the reason for their loss.
_TOPICS = {"part-season": "season", "part-": "period", "gap": "gaps_are_zero"}
