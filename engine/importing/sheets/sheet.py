"""A sheet of cells, whichever kind of file it came from."""

from dataclasses import dataclass, field
from typing import Any

from engine.importing.choices import Remark


@dataclass(frozen=True)
class Sheet:
    """`rows[0]` is the file's row 1. A workbook's sheet has no `separator`."""

    name: str
    rows: list[list[Any]]
    separator: str = ""
    notes: list[Remark] = field(default_factory=list)
