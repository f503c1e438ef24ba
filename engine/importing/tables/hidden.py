"""Accounting for the hidden rows that a table leaves out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.importing.tables.finding import find_table
from engine.importing.tables.table import ONE_EACH, FileTable
from engine.importing.tally import Amount, Tally


def tally_hidden(
    tally: Tally, table: FileTable, figures: Iterable[int], decimal: str | None
) -> None:
    """Add them to the rows read and left out. `figures` are the columns of units."""
    if not table.sheet.skips_hidden_rows or not len(table.sheet.hidden_rows):
        return
    whole = find_table(replace(table.sheet, skips_hidden_rows=False), table.header_row)
    hidden = np.isin(whole.numbers, table.sheet.hidden_rows)
    rows, units = int(hidden.sum()), 0.0
    for column in figures:
        if table.headings[column] == ONE_EACH:
            units += rows
        elif column < len(whole.columns):
            units += float(np.nansum(whole.read(column, decimal).values[hidden]))
    tally.read = Amount(tally.read.rows + rows, tally.read.units + units)
    tally.leave_out("hidden", rows, units)
