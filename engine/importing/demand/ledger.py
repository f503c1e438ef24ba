"""Keeping account of which of a table's figures are used, and why the others are not."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import Fault
from engine.importing.cells.values import NO_FIGURE
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.tables.finding import tally_hidden
from engine.importing.tables.table import FileTable
from engine.importing.tally import Amount

BAD_CELL = "with a bad cell"
TOTAL = "totals or headings"


class Ledger:
    """An entry for each cell of the columns of `figures`, one column after another."""

    def __init__(
        self, table: FileTable, figures: Sequence[int], choices: Choices, draft: Draft
    ) -> None:
        self.table, self.draft, self._decimal = table, draft, choices.decimal
        self._numbers = {column: table.read(column, choices.decimal) for column in figures}
        self.units: Floats = np.concatenate([own.values for own in self._numbers.values()])
        self.rows: Ints = np.tile(np.arange(len(table)), len(figures))
        # Units that came back of each entry's.
        self.returned: Floats = np.zeros(len(self.rows))
        self._reasons = [""]
        self._reason_of = np.zeros(len(self.rows), dtype=np.intp)

    @property
    def used(self) -> Flags:
        return np.equal(self._reason_of, 0)

    def leave_out(self, entries: Flags, reason: str) -> int:
        """The first reason stays. Returns how many were in use until now."""
        new = entries & self.used
        if reason not in self._reasons:
            self._reasons.append(reason)
        self._reason_of[new] = self._reasons.index(reason)
        return int(new.sum())

    def refuse(self, faults: Mapping[int, str], column: int | None) -> None:
        """Mark a column's bad cells, by entry, and leave those entries out."""
        if not faults:
            return
        origin = "history, " if self.draft.has_own_history else ""
        used, bad = self.used, np.zeros(len(self.rows), dtype=bool)
        for entry, why in faults.items():
            row = int(self.rows[entry])
            bad[entry] = True
            if used[entry] and (row, column) not in self.draft.bad_history_cells:
                self.draft.bad_history_cells[row, column] = why
                self.draft.bad_history.append(Fault(origin + self.table.place(row, column), why))
        self.leave_out(bad, BAD_CELL)

    def refuse_labels(self, faults: Mapping[int, str], codes: Ints, column: int | None) -> None:
        """The same, with the faults given by the entries' `codes`."""
        entries = np.flatnonzero(np.isin(codes, list(faults)) & self.used)
        reasons = (faults[code] for code in codes[entries].tolist())
        self.refuse(dict(zip(entries.tolist(), reasons, strict=True)), column)

    def refuse_bad_figures(self, allow_gaps: bool = False) -> None:
        """Of the entries still in use: a bad cell in a row that is left out harms nothing.

        With `allow_gaps`, a mark such as NA is as good as an empty cell.
        """
        starts = range(0, len(self.rows), max(len(self.table), 1))
        overlong = self.table.overlong_rows()
        why = "has more cells than the headings"
        self.refuse({start + row: why for start in starts for row in overlong}, None)
        for start, (column, numbers) in zip(starts, self._numbers.items(), strict=False):
            bad = numbers.bad
            if allow_gaps and bad:
                texts = self.table.texts(column)
                bad = {row: why for row, why in bad.items() if texts[row] not in NO_FIGURE}
            self.refuse({start + row: why for row, why in bad.items()}, column)

    def close(self) -> None:
        """Fill the draft's tally. A row counts as used if any of its figures is."""
        tally, count, units = self.draft.tally, len(self._reasons), np.nan_to_num(self.units)
        reason_of_row = self._reason_of.reshape(-1, max(len(self.table), 1)).min(axis=0)
        rows = np.bincount(reason_of_row, minlength=count).tolist()
        sums = np.bincount(self._reason_of, units, count).tolist()
        returned = float(self.returned[self.used].sum())
        tally.read = Amount(len(self.table), float(units.sum()))
        tally.used = Amount(rows[0], sums[0] - returned)
        amounts = dict(zip(self._reasons[1:], map(Amount, rows[1:], sums[1:]), strict=True))
        amounts["returned from lines that were used"] = Amount(0, returned)
        tally.left_out = {reason: amount for reason, amount in amounts.items() if any(amount)}
        tally_hidden(tally, self.table, self._numbers, self._decimal)
