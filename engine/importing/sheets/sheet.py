"""A sheet of cells, whichever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.importing.cells.values import Unusable
from engine.importing.choices import Remark


@dataclass(frozen=True)
class Sheet:
    """The cells of a file or of one sheet, from its row 1. Only a text file has a `separator`."""

    name: str
    rows: Sequence[list[Any]]
    separator: str = ""
    notes: list[Remark] = field(default_factory=list)
    # The numbers of the rows that are hidden or filtered out, and whether tables leave them out.
    hidden_rows: Sequence[int] = ()
    skips_hidden_rows: bool = False
    # The first and the last cell of each merged range, as a row and a column counted from 0.
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()


class Scan(NamedTuple):
    """What calamine does not report of a sheet."""

    # The cells that cannot be used, under their row and column, counted from 0.
    unusable: dict[tuple[int, int], Unusable]
    # The numbers of the hidden rows, counted from 1.
    hidden_rows: list[int]


def error_cell(shown: str) -> Unusable:
    return Unusable(shown or "#ERROR", f"holds the error {shown}".strip())
