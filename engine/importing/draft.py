"""What the reader made of a file, ready to be shown and to be merged into a scenario."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.analysis.seasons import reestimated
from engine.arrays import Floats, Point
from engine.errors import Fault, InputError
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.headings.fields import PRODUCT_LABELS
from engine.importing.past import History
from engine.importing.reading import Reading
from engine.importing.records import BadCells, Lines
from engine.importing.refresh_lines import with_memory
from engine.importing.tables.table import FileTable, cell_faults
from engine.importing.tally import Tally
from engine.places.gazetteer import Town
from engine.scenario.edits.places import centre_of
from engine.scenario.merge.records import Incoming, Merged, Mode, NamedProduct, NamedSupplier
from engine.scenario.merge.stores import merge_stores
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_SUPPLIERS, point_keys
from engine.scenario.tables.retailers import Retailers


@dataclass(frozen=True)
class MarkedTable:
    """A table that was read, with each field's column, its bad cells and the rows set aside."""

    table: FileTable
    columns: Mapping[str, int] = field(default_factory=dict)
    bad: BadCells = field(default_factory=dict)
    ignored: Collection[int] = ()
    # How many rows a bad row stands for, where only the first of a delivery place is marked.
    rows_like: Mapping[int, int] = field(default_factory=dict)

    def faults(self) -> list[Fault]:
        return cell_faults(self.table, self.bad, self.rows_like)


@dataclass(frozen=True)
class Draft:
    """A file as far as it could be read. It can be merged once it has `incoming`."""

    # What the planner said, and what the reader made of the rest.
    choices: Choices = field(default_factory=Choices)
    reading: Reading = field(default_factory=Reading)
    # Those of "stores", "history", "demand", "products" and "sites" that were read.
    tables: Mapping[str, MarkedTable] = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()
    # The faults of products, suppliers and sites, which cannot be skipped as bad rows can.
    other_faults: tuple[Fault, ...] = ()
    # The places that the planner must settle, with the towns that each could be.
    unsettled: Mapping[str, list[Town]] = field(default_factory=dict)
    # The stores that could be placed, to draw while the rest is settled.
    points: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    geographic: bool = True
    # There are no products if the demand is for one that has no name.
    products: Sequence[NamedProduct] = ()
    suppliers: Sequence[NamedSupplier] = ()
    tally: Tally = field(default_factory=Tally)
    # The sales in every period, also those after the last whole season, and the lines behind them.
    past: History | None = None
    sales: Lines | None = None
    incoming: Incoming | None = None

    def adding(self, remarks: Iterable[Remark] = (), **changes: Any) -> "Draft":
        """Return a draft with more remarks, less the fallbacks that the planner has answered."""
        new = (
            remark
            for remark in remarks
            if not (remark.is_fallback and all(map(self.choices.answers, remark.guessed)))
        )
        return replace(self, remarks=tuple(dict.fromkeys((*self.remarks, *new))), **changes)

    def marking(self, name: str, bad: BadCells) -> "Draft":
        """Return a draft with more bad cells in one of its tables. First reasons stay."""
        marked = replace(self.tables[name], bad={**bad, **self.tables[name].bad})
        return replace(self, tables={**self.tables, name: marked})

    @property
    def notes(self) -> list[Remark]:
        """What was skipped, guessed or doubted."""
        return [remark for remark in self.remarks if not remark.is_question]

    @property
    def questions(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.is_question]

    @property
    def fallbacks(self) -> list[Remark]:
        """The guesses that the planner has yet to confirm."""
        return [remark for remark in self.remarks if remark.is_fallback]

    @property
    def has_bad_rows(self) -> bool:
        """Whether some rows have bad cells, for which `Choices.skip_bad_rows` leaves them out."""
        return any(marked.bad for marked in self.tables.values())

    @property
    def is_held_up(self) -> bool:
        """Whether the planner must answer a question or mend a fault before the import."""
        must_mend = self.has_bad_rows and not self.choices.skip_bad_rows
        return bool(self.questions or self.other_faults or must_mend)

    @property
    def bad_rows(self) -> list[int]:
        """The rows with bad cells in the table that gives the stores."""
        return sorted({row for row, _ in self.tables["stores"].bad}) if self.tables else []

    @property
    def kind(self) -> TableKind:
        return self.reading.kind

    @property
    def table(self) -> FileTable | None:
        """The table that gives the stores."""
        return self.tables["stores"].table if self.tables else None

    @property
    def columns(self) -> Mapping[str, int]:
        """The column of each field in the table that gives the stores."""
        return self.tables["stores"].columns if self.tables else {}

    @property
    def has_own_history(self) -> bool:
        """Whether a store list has its demand from a history beside it."""
        return "history" in self.tables

    @property
    def history(self) -> FileTable | None:
        """The history beside a store list."""
        return self.tables["history"].table if "history" in self.tables else None

    @property
    def retailers(self) -> Retailers | None:
        return self.incoming.retailers if self.incoming else None

    @property
    def supplier(self) -> Point | None:
        """Where the first supplier is, if that was given."""
        return self.suppliers[0].point if self.suppliers else None

    @property
    def unit(self) -> str | None:
        """The unit of x and y, if their heading states one."""
        return self.incoming.unit if self.incoming else None

    def faults(self) -> list[Fault]:
        """Return one fault for each problem, placed at the first cell that has it."""
        return [
            *self.other_faults,
            *(
                fault.within("history" if name == "history" else "")
                for name, marked in self.tables.items()
                for fault in marked.faults()
            ),
        ]

    def sketch(self, merged: Scenario | None = None) -> Scenario | None:
        """Make a scenario of just the places read so far, to draw while the rest is settled.

        On a real map it has the suppliers of `merged`, which is what the import would give.
        """
        if not len(self.points):
            return None
        ones = np.ones(len(self.points))
        retailers = Retailers.from_columns(
            {"x": self.points[:, 0], "y": self.points[:, 1], "mean": ones, "sd": ones}
        )
        sketch = Scenario.with_defaults((0, 0), self.geographic).with_retailers(retailers)
        points = [own.point for own in self.suppliers if own.point] or [centre_of(sketch)]
        if merged and merged.geographic:
            points = [own.point for own in merged.suppliers]
        places = [point_keys(point, self.geographic) for point in points]
        return sketch.with_values({"suppliers": places[:MAX_SUPPLIERS]})

    def merged_into(self, base: Scenario, mode: Mode) -> Merged:
        """Return `base` with these stores merged into it, and what that changed.

        Raises
        ------
        InputError
            If a question or a bad cell still stands in the way, or the merge is refused.
        """
        if self.incoming is None:
            raise InputError([*(Fault("", asked.text) for asked in self.questions), *self.faults()])
        try:
            incoming = with_memory(self.incoming, self.sales, self.reading, self.choices, base)
            return merge_stores(base, incoming, mode, reestimated)
        except InputError as error:
            raise InputError(map(self._with_heading, error.faults)) from None

    def _with_heading(self, fault: Fault) -> Fault:
        """Name the column of a fault whose place is only a product's row in the file."""
        if fault.key and any(fault.place == product.origin for product in self.products):
            return replace(fault, message=f"{PRODUCT_LABELS[fault.key].lower()} {fault.message}")
        return fault
