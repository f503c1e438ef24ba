"""The tables that a draft was read from, each with its columns' uses and its bad cells."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import takewhile

from engine.importing.choices import TableKind
from engine.importing.draft import Draft
from engine.importing.headings.fields import (
    DEMAND_FIELDS,
    FIELDS,
    HISTORY_FIELDS,
    LIST_FIELDS,
    PLACE_FIELDS,
)
from engine.importing.tables.table import FileTable

# Stands for a field where a column gives one product's demand, which any number of columns may.
ONE_PRODUCT = "one_product"
_LIST_USES = (
    {key: FIELDS[key] for key in takewhile(lambda key: key != "city", LIST_FIELDS)}
    | {ONE_PRODUCT: "One product's demand"}
    | LIST_FIELDS
)
_OF_STORES = ("name", "id", "product", *PLACE_FIELDS, "group")
_OF_LINES = (
    "units",
    "period",
    *_OF_STORES,
    "status",
    "document",
    "amount",
    "returned",
    "origin",
    "today",
    "locked",
)


@dataclass(frozen=True)
class Marked:
    title: str = ""
    table: FileTable | None = None
    # The field of each column in use, and the fields on offer with their labels.
    fields: Mapping[int, str] = field(default_factory=dict)
    uses: Mapping[str, str] = field(default_factory=dict)
    bad: Mapping[tuple[int, int | None], str] = field(default_factory=dict)
    ignored: Collection[int] = ()
    # The label of a column that has no field.
    unassigned: str = "Not used"

    def rank(self, column: int) -> int:
        """Sort the columns in use in the order of `uses`, and the others after them."""
        key, keys = self.fields.get(column), list(self.uses)
        return keys.index(key) if key in keys else len(keys) + (key is None)

    def label(self, column: int) -> str:
        key = self.fields.get(column)
        return self.unassigned if key is None else self.uses.get(key) or FIELDS[key]


def marked_tables(draft: Draft) -> list[Marked]:
    """Return the table of stores, and those of their history or demand if they have one."""
    reading, found = draft.reading, []
    for key, title, uses in (
        ("stores", "Table" if draft.kind is not TableKind.STORE_LIST else "Stores", _uses(draft)),
        ("history", "Sales history", HISTORY_FIELDS),
        ("demand", "Demand", {use: FIELDS[use] for use in DEMAND_FIELDS}),
    ):
        if (own := draft.tables.get(key)) is None:
            continue
        fields = {column: use for use, column in reversed(list(own.columns.items()))}
        # Dates, and the units of a wide history, may each take several columns.
        for use in {"stores": ("period", "units"), "history": HISTORY_FIELDS}.get(key, ()):
            fields |= {column.position: use for column in reading.columns.get(use, ())}
        if key == "stores":
            fields |= {column.position: ONE_PRODUCT for column in reading.product_columns}
        rest = "Automatic" if key == "history" and "history_units" not in reading.columns else ""
        found.append(
            Marked(title, own.table, fields, uses, own.bad, own.ignored, rest or "Not used")
        )
    return found


def _uses(draft: Draft) -> Mapping[str, str]:
    """Return the fields that a column of the table of stores could be given to."""
    if draft.kind is TableKind.STORE_LIST:
        return _LIST_USES
    wide = (*_OF_STORES, "period", "today", "locked")
    return {
        key: FIELDS[key] for key in (wide if draft.kind is TableKind.WIDE_HISTORY else _OF_LINES)
    }
