"""What became of a file's rows and units, for the planner to check before anything changes."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple


class Amount(NamedTuple):
    rows: int = 0
    units: float = 0.0


@dataclass
class Tally:
    """What became of the demand table's rows. `used` and those `left_out` add up to `read`."""

    read: Amount = field(default_factory=Amount)
    used: Amount = field(default_factory=Amount)
    # By reason, in a planner's words: "cancelled", "in a part-month at the end".
    left_out: dict[str, Amount] = field(default_factory=dict)
    # The first and the last date in the file, if it has dates.
    span: tuple[datetime.date, datetime.date] | None = None
    # The units used in each period, in order of time, under its label.
    over_time: list[tuple[str, float]] = field(default_factory=list)

    def leave_out(self, reason: str, rows: int, units: float) -> None:
        if rows:
            before = self.left_out.get(reason, Amount())
            self.left_out[reason] = Amount(before.rows + rows, before.units + units)
