"""A sheet of cells, whichever kind of file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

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
