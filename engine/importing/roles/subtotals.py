"""Finding the total rows that have a place like a store's, as Excel's subtotals may."""

import math

from engine.importing.cells.values import is_number, parse_number, text_of
from engine.importing.headings.vocabulary import is_total
from engine.importing.tables.table import FileTable
from engine.places.names import words


def subtotal_rows(table: FileTable, amounts: int | None, names: list[str]) -> set[int]:
    """Find rows such as "Leeds Total". A shop may be called "Total Sports", so a word is no proof.

    The label must repeat a cell of the row above, or the column of `amounts` must add up to it.
    """
    labels = {name for name in set(names) if is_total(name)}
    if not labels:
        return set()
    cells = [""] * len(table) if amounts is None else table.columns[amounts]
    found: set[int] = set()
    group: list[float] = []
    earlier = 0.0
    for row, (name, cell) in enumerate(zip(names, cells, strict=True)):
        amount = parse_number(text_of(cell), ".") if is_number(cell) else math.nan
        if name in labels and row:
            subject = [word for word in words(name) if word != "grand" and not is_total(word)]
            repeats = bool(subject) and subject in map(words, table.row(row - 1))
            adds_group = bool(group) and math.isclose(amount, sum(group), rel_tol=1e-6)
            adds_all = bool(found) and math.isclose(amount, earlier + sum(group), rel_tol=1e-6)
            # "Total Leeds" may be a filling station, so there the figure must agree as well.
            trailing = repeats and is_total(words(name)[-1])
            if (
                trailing
                or adds_all
                or (adds_group and (repeats or (len(group) > 1 and not subject)))
            ):
                found.add(row)
                earlier, group = earlier + sum(group), []
                continue
        if not math.isnan(amount):
            group.append(amount)
    return found
