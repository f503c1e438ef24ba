"""A sheet of cells, whichever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.importing.choices import Remark


@dataclass(frozen=True)
class Sheet:
    """`rows[0]` is the file's row 1. A workbook's sheet has no `separator`."""

    name: str
    rows: Sequence[list[Any]]
    separator: str = ""
    notes: list[Remark] = field(default_factory=list)
    # The numbers of the rows that are hidden or filtered out, and whether tables leave them out.
    hidden_rows: Sequence[int] = ()
    skips_hidden_rows: bool = False
