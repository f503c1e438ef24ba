"""A store list as read so far: what it gives, and which of its cells are bad."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from engine.arrays import Floats, Point
from engine.errors import Fault
from engine.importing.choices import Remark, TableKind
from engine.importing.headings.fields import FIELDS, TOWN_FIELDS
from engine.importing.past import History
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import FileTable, cell_faults
from engine.importing.tally import Tally
from engine.places.gazetteer import Town
from engine.scenario.contents.checks import check_column
from engine.scenario.merge.records import NamedProduct, NamedSupplier
from engine.scenario.schema import OwnSite
from engine.scenario.tables.retailers import Retailers

# For each product, the column of its "mean", and perhaps of its "sd" or "cv".
ProductColumns: TypeAlias = dict[str, dict[str, int]]


@dataclass
class Findings:
    """Rows are positions in `table`."""

    table: FileTable | None = None
    columns: dict[str, int] = field(default_factory=dict)
    history: FileTable | None = None
    history_columns: dict[str, int] = field(default_factory=dict)
    product_columns: ProductColumns = field(default_factory=dict)
    catalogue: Catalogue | None = None
    supplier_table: FileTable | None = None
    kind: TableKind = TableKind.STORE_LIST
    # What messages call a row of the table: a store, a site or a supplier.
    noun: str = "store"
    tally: Tally = field(default_factory=Tally)
    # The periods of the history in one season.
    season: int = 1
    is_forecast: bool = False
    # What was skipped, guessed or doubted; and what must be answered first.
    notes: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)
    # Why a cell is bad, by row and column. A fault of the whole row has no column.
    bad: dict[tuple[int, int | None], str] = field(default_factory=dict)
    # How many rows a bad row stands for, where only the first of a delivery place is marked.
    rows_like: dict[int, int] = field(default_factory=dict)
    # Bad cells of the history or the demand sheet; and of products or suppliers, which cannot be
    # skipped.
    bad_history: list[Fault] = field(default_factory=list)
    bad_products: list[Fault] = field(default_factory=list)
    # Those of `bad_history` by row and column, in the table that has the dates.
    bad_history_cells: dict[tuple[int, int | None], str] = field(default_factory=dict)
    # Every period of the history or the order lines, also those after the last whole season.
    past: History | None = None
    ignored: set[int] = field(default_factory=set)
    # Places for the planner to settle, with the towns that each could be.
    unsettled: dict[str, list[Town]] = field(default_factory=dict)
    geographic: bool = True
    # The unit of x and y, if their heading states one.
    unit: str | None = None
    # The places that could be read, for a preview, even while other things are unsettled.
    points: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    retailers: Retailers | None = None
    # Empty if the demand is for one product that has no name.
    products: list[NamedProduct] = field(default_factory=list)
    suppliers: list[NamedSupplier] = field(default_factory=list)
    correlation: float | None = None
    # The rows of `products` whose demand is to be gamma; 0 for the one product.
    lumpy: list[int] = field(default_factory=list)
    # Where each retailer gets most of its units from today, if the table says.
    origins: list[str] = field(default_factory=list)
    # The sites that the file lists, with only what it states; and the sheet that they are on.
    sites: list[OwnSite] = field(default_factory=list)
    sites_sheet: str = ""
    # Under "today" and "locked", a site's name, DIRECT_NAME or "" for each retailer.
    sources: dict[str, list[str]] = field(default_factory=dict)
    # The sites that those name, to add where the scenario lacks them.
    source_sites: list[OwnSite] = field(default_factory=list)

    @property
    def supplier(self) -> Point | None:
        """Where the first supplier is, if that was given."""
        return self.suppliers[0].point if self.suppliers else None

    @property
    def has_own_history(self) -> bool:
        """Whether a store list has its demand from another table."""
        return self.history is not None and self.kind is TableKind.STORE_LIST

    @property
    def bad_rows(self) -> list[int]:
        return sorted({row for row, _ in self.bad})

    def mark(self, field: str, faults: Mapping[int, str]) -> None:
        """Mark rows as bad in a field's column, or in the one it came from. First reasons stay."""
        places = ("coordinates", *TOWN_FIELDS)
        origins = (field, *{"lat": places, "lon": places, "sd": ("cv",)}.get(field, ()))
        column = next((self.columns[key] for key in origins if key in self.columns), None)
        for row, why in faults.items():
            self.bad.setdefault(
                (row, column), why if column is not None else f"{FIELDS[field].lower()} {why}"
            )

    def check(self, values: Mapping[str, Floats]) -> None:
        """Mark the numbers that could be read but cannot be used."""
        for key, column in values.items():
            known = np.flatnonzero(~np.isnan(column))
            faults = check_column(key, column[known].tolist())
            self.mark(
                key,
                {
                    int(known[i]): _explained(key, column[known[i]], why)
                    for i, why in faults.items()
                },
            )

    @property
    def town_column(self) -> int | None:
        """The column that places stores which have no coordinates."""
        found = (
            self.columns[key] for key in TOWN_FIELDS if key in self.columns and self.geographic
        )
        return next(found, None)

    def faults(self) -> list[Fault]:
        """One for each problem, at its first cell."""
        own = cell_faults(self.table, self.bad, self.rows_like) if self.table else []
        of_history, history = self.bad_history, self.history or self.table
        if self.bad_history_cells and history:
            origin = "history" if self.has_own_history else ""
            of_history = [
                fault.within(origin) for fault in cell_faults(history, self.bad_history_cells, {})
            ]
        return self.bad_products + own + of_history


def _explained(key: str, value: float, why: str) -> str:
    if key in ("lat", "lon") and abs(value) >= 1000:
        return f"{why}. It may have lost its decimal mark"
    if key == "lat" and abs(value) <= 180:
        return f"{why}. Latitude and longitude may be swapped"
    return why
