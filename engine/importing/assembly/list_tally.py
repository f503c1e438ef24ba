"""What became of the rows of a store list."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.importing.draft import Draft
from engine.importing.tally import Amount, Tally

NOT_STORES = "totals, notes and other rows that are not stores"


def tally_list(
    draft: Draft, units: Floats, suppliers: list[int], sites: Sequence[int] = ()
) -> Tally:
    """`units` is the demand that each row states, or NaN."""
    units = np.where(np.isfinite(units), units, 0.0)
    tally, used = Tally(read=Amount(len(units), float(units.sum()))), np.ones(len(units), bool)
    for reason, listed in (
        (NOT_STORES, sorted(draft.ignored)),
        ("suppliers", suppliers),
        ("warehouse sites", sites),
        ("with bad cells", draft.bad_rows),
    ):
        rows = [row for row in listed if used[row]]
        tally.leave_out(reason, len(rows), float(units[rows].sum()))
        used[rows] = False
    tally.used = Amount(int(used.sum()), float(units[used].sum()))
    return tally
