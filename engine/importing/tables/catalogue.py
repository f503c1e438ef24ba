"""A table of products: the names that it knows, and the figures that it states for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.errors import Fault
from engine.importing.tables.declared import read_declared
from engine.importing.tables.table import FileTable
from engine.names import name_key, respelled
from engine.scenario.contents.checks import check_settings, conflicts
from engine.scenario.merge.records import NamedProduct
from engine.scenario.schema import PRODUCT_COLUMNS
from engine.scenario.schema.formats import Contents


@dataclass(frozen=True)
class Catalogue:
    """A table of products.

    `columns` has the position of each column under its key in `PRODUCT_LABELS`. `file` is the
    file's name, if the table is not in the same file as the stores.
    """

    table: FileTable
    columns: dict[str, int]
    file: str = ""

    @cached_property
    def names(self) -> list[str]:
        labels = zip(self._texts("name"), self._texts("id"), strict=True)
        return [name or code for name, code in labels]

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        """The rows that have each name or id, under its `name_key`."""
        found: dict[str, list[int]] = {}
        for row, labels in enumerate(zip(self.names, self._texts("id"), strict=True)):
            for key in set(map(name_key, labels)) - {""}:
                found.setdefault(key, []).append(row)
        return found

    def respelled(self, labels: Sequence[str]) -> list[str]:
        """Spell each label like the listed name or id that it refers to, if there is one."""
        return respelled(labels, [*self.names, *self._texts("id")])

    def place(self, row: int, column: int | None) -> str:
        return f"{self.file}, {self.table.place(row, column)}".removeprefix(", ")

    def read(self, rows: list[int], decimal: str | None) -> tuple[list[NamedProduct], list[Fault]]:
        """Return the products in these rows, and what is wrong with their cells."""
        figures: dict[int, Contents] = {row: {} for row in rows}
        bad: dict[tuple[int, int | None], str] = {}
        for key, column in self.columns.items():
            if key not in ("name", "id", "supplier"):
                values, faults = read_declared(self.table, column, PRODUCT_COLUMNS[key], decimal)
                for row in rows:
                    if row in faults:
                        bad[row, column] = faults[row]
                    elif values[row] is not None:
                        figures[row][key] = values[row]
        label = self.columns.get("name", self.columns.get("id"))
        for row in rows:
            for key, why in _refusals({"name": self.names[row], **figures[row]}).items():
                bad[row, self.columns.get(key, label)] = why
            first, *repeats = self.rows[name_key(self.names[row])]
            for repeat in repeats:
                earlier = self.table.rows_named([first])
                bad[repeat, label] = f"'{self.names[row]}' is already in {earlier}"
        for row in figures.keys() & self.table.overlong_rows():
            bad[row, None] = "has more cells than the headings"
        suppliers = self._texts("supplier")
        products = [
            NamedProduct(self.names[row], figures[row], suppliers[row], self.place(row, None))
            for row in rows
        ]
        cells = sorted(bad, key=lambda cell: (cell[0], cell[1] or 0))
        return products, [Fault(self.place(*cell), bad[cell]) for cell in cells]

    def _texts(self, key: str) -> list[str]:
        return self.table.texts(self.columns.get(key))


def _refusals(figures: Contents) -> dict[str, str]:
    """Say, for each key, why a product's figure cannot stand alone or beside the others."""
    data = {"products": [figures]}
    return {
        fault.key: fault.message
        for fault in (*conflicts(data, False, 1), *check_settings(data)[1])
        if fault.table == "products"
    }
