"""Plain records of store, product, period and units, which every kind of table becomes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.importing.choices import Remark
from engine.importing.tables.table import Coded
from engine.importing.tally import BAD_CELLS, HIDDEN, RETURNED_IN_PART, Amount, Tally
from engine.scenario.tables.retailers import Retailers

# Why each bad cell is bad, by its row and column. A fault of a whole row has no column.
BadCells = Mapping[tuple[int, int | None], str]


@dataclass(frozen=True)
class Records:
    """A record for each cell of a table's columns of units, one column after another.

    No record is ever dropped. One that cannot be used gains the reason, so that every unit of the
    file is accounted for.
    """

    # The row of the table that each record is from.
    rows: Ints
    # Each record's store, or -1 if it has none yet.
    stores: Ints
    # The one label is "" if the products are not told apart.
    products: Coded
    # None if the table has no periods.
    periods: Coded | None
    # NaN for an empty or unreadable cell.
    units: Floats
    # How many of each record's units came back.
    returned: Floats
    # Why each record is left out. The first label is "", for those in use.
    reasons: Coded
    # The cells of units that are not numbers, and their column, by record.
    unreadable: Mapping[int, tuple[int, str]] = field(default_factory=dict)
    # The rows that the planner chose to leave out because they are hidden. They have no records.
    hidden: Amount = field(default_factory=Amount)
    bad: BadCells = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def used(self) -> Flags:
        return np.equal(self.reasons.codes, 0)

    @property
    def net(self) -> Floats:
        """The units of each record in use less its returns, and 0 for the other records."""
        return np.where(self.used, np.nan_to_num(self.units) - self.returned, 0)

    @property
    def sold(self) -> Floats:
        """The units of each record less its returns, in use or not. An undone sale has 0."""
        is_undone = np.isin(self.reasons.labels, ("cancelled", "returned"))[self.reasons.codes]
        return np.where(is_undone, 0, self.units - self.returned)

    def leaving_out(self, records: Flags, reason: str) -> "Records":
        """Leave out some records. One that is left out already keeps its first reason."""
        if not (new := records & self.used).any():
            return self
        labels = list(dict.fromkeys([*self.reasons.labels, reason]))
        return replace(
            self, reasons=Coded(labels, np.where(new, labels.index(reason), self.reasons.codes))
        )

    def refusing(self, faults: Mapping[int, str], column: int | None) -> "Records":
        """Leave out the records that have these faults, and mark their cells in a column.

        A fault of a record that is left out already harms nothing, and so is not marked.
        """
        if not faults:
            return self
        used, refused = self.used, np.zeros(len(self), dtype=bool)
        refused[list(faults)] = True
        bad = {(int(self.rows[own]), column): why for own, why in faults.items() if used[own]}
        return replace(self, bad={**bad, **self.bad}).leaving_out(refused, BAD_CELLS)

    def refusing_labels(
        self, faults: Mapping[int, str], codes: Ints, column: int | None
    ) -> "Records":
        """Refuse the records whose labels have faults. Those are given under the labels' codes."""
        records = np.flatnonzero(np.isin(codes, list(faults)) & self.used).tolist()
        return self.refusing({own: faults[codes[own]] for own in records}, column)

    def noting(self, *remarks: Remark) -> "Records":
        return replace(self, remarks=(*self.remarks, *remarks))

    def tally(self) -> Tally:
        """Add the records up by their fate. A row counts as used if any of its records is."""
        labels, codes = self.reasons
        units = np.where(np.isfinite(self.units), self.units, 0)
        of_row = codes.reshape(-1, self.rows[-1] + 1).min(axis=0)
        rows = np.bincount(of_row, minlength=len(labels)).tolist()
        sums = np.bincount(codes, units, len(labels)).tolist()
        returned = float(self.returned[self.used].sum())
        amounts = dict(zip(labels[1:], map(Amount, rows[1:], sums[1:]), strict=True))
        amounts |= {RETURNED_IN_PART: Amount(0, returned), HIDDEN: self.hidden}
        return Tally(
            read=Amount(len(of_row) + self.hidden.rows, float(units.sum()) + self.hidden.units),
            used=Amount(rows[0], sums[0] - returned),
            left_out={reason: amount for reason, amount in amounts.items() if any(amount)},
        )


@dataclass(frozen=True)
class Lines:
    """A file's usable records before any part-period is dropped, for a later file to add to."""

    # Every store, without demand. Some may have no units in a whole period, and so be no retailer.
    stores: Retailers
    # What marks each store's lines in any file of this layout, or "" if only its name does.
    keys: list[str]
    # What the column of today's sources says of each store, or "".
    sources: list[str]
    # The row in `stores` of each retailer of the draft.
    rows: Ints
    # For each line, its row in `stores` and its position in `product_names`.
    store: Ints
    product: Ints
    product_names: list[str]
    period: Coded
    # The first day of each line's period, counted from 1970. None if the periods are not dates.
    day: Ints | None
    # Net of returns. A cancelled line has 0, and stays to show that the file covers its day.
    units: Floats
    # Whether they are order lines, among which a period without any is a zero and not a gap.
    are_orders: bool
    # The point of each line's own place, if the stores are groups of places.
    places: Floats | None
