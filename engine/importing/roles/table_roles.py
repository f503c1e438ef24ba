"""What one table is, and what each of its columns gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from engine.importing.choices import Remark, TableKind
from engine.importing.headings.fields import PLACE_FIELDS
from engine.importing.tables.table import FileTable

# For each product, the column of its "mean", and perhaps of its "sd" or "cv".
ProductColumns = Mapping[str, Mapping[str, int]]


@dataclass(frozen=True)
class Roles:
    """A table with the column of each field that it gives, and the remarks on those choices."""

    table: FileTable
    kind: TableKind = TableKind.STORE_LIST
    columns: Mapping[str, int] = field(default_factory=dict)
    # The columns that together give a row's period, coarsest first. Order lines may have none.
    period: Sequence[int] = ()
    # The columns of units in a wide history, and what their headings name.
    series: Sequence[int] = ()
    across: Literal["periods", "stores"] | None = None
    product_columns: ProductColumns = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()

    def adding(self, *remarks: Remark, **changes: Any) -> "Roles":
        return replace(self, remarks=(*self.remarks, *remarks), **changes)

    def with_columns(self, **columns: int) -> "Roles":
        return replace(self, columns={**self.columns, **columns})

    def without(self, *fields: str) -> "Roles":
        return replace(self, columns={f: c for f, c in self.columns.items() if f not in fields})

    def of(self, *fields: str) -> list[int]:
        """Return the columns of those of the fields that the table gives."""
        return [self.columns[key] for key in fields if key in self.columns]

    @property
    def is_list(self) -> bool:
        """Whether the table states each store's demand, where the other kinds record sales."""
        return self.kind is TableKind.STORE_LIST

    @property
    def has_lines(self) -> bool:
        """Whether each row is one sale, or one store's sales in one period."""
        return self.kind in (TableKind.LONG_HISTORY, TableKind.ORDER_LINES)

    @property
    def store_columns(self) -> list[int]:
        """The columns that name or place a row's store."""
        return self.of("name", "id", *PLACE_FIELDS)

    @property
    def figures(self) -> list[int]:
        """The columns of units, of which there is one unless periods, stores or products are."""
        if self.across:
            return list(self.series)
        return [own["mean"] for own in self.product_columns.values()] or self.of("mean", "units")

    @property
    def spare(self) -> list[int]:
        """The columns that have no use."""
        used = {*self.columns.values(), *self.period, *self.series}
        used.update(column for own in self.product_columns.values() for column in own.values())
        return [column for column in range(len(self.table.columns)) if column not in used]

    @property
    def questions(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.is_question]
