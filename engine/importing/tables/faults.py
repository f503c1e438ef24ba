"""A table's bad cells as faults to tell."""

from collections.abc import Mapping

from engine.errors import Fault
from engine.importing.tables.table import FileTable


def told_once(
    table: FileTable, bad: Mapping[tuple[int, int | None], str], rows_like: Mapping[int, int]
) -> list[Fault]:
    """One fault for each problem of a column. `rows_like` says how many rows one stands for."""
    problems: dict[tuple[int | None, str], list[int]] = {}
    for row, column in sorted(bad, key=lambda cell: (cell[0], cell[1] or 0)):
        problems.setdefault((column, bad[row, column]), []).append(row)
    faults = []
    for (column, why), rows in problems.items():
        count = sum(rows_like.get(row, 1) for row in rows)
        others = f", also {table.rows_named(rows[1:])}" if rows[1:] else ""
        repeats = f" ({count:,} rows in all{others})" if count > 1 else ""
        faults.append(Fault(table.place(rows[0], column), why + repeats))
    return faults
