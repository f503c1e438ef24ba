"""A store list as it has been read, ready to be merged into a scenario."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.analysis.seasons import reestimated
from engine.errors import Fault, InputError
from engine.importing.choices import Remark
from engine.importing.findings import Findings
from engine.importing.headings.fields import COORDINATE_FIELDS, PRODUCT_LABELS
from engine.importing.reading import Reading
from engine.importing.tables.table import FileTable
from engine.scenario.edits.places import centre_of
from engine.scenario.merge.records import Incoming, Merged, Mode
from engine.scenario.merge.stores import merge_stores
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_SUPPLIERS, point_keys
from engine.scenario.tables.retailers import Retailers


@dataclass(frozen=True)
class MarkedTable:
    """A table that was read, with each field's column, its bad cells and the rows set aside."""

    table: FileTable
    columns: Mapping[str, int] = field(default_factory=dict)
    # Why a cell is bad, by row and column. A fault of the whole row has no column.
    bad: Mapping[tuple[int, int | None], str] = field(default_factory=dict)
    ignored: Collection[int] = ()


@dataclass
class Draft(Findings):
    """What was read from a store list. It can be merged once it has `retailers`."""

    # The reading of another sheet, with a row for each store and product.
    demand_sheet: "Draft | None" = None

    reading: Reading = field(default_factory=Reading)

    @property
    def tables(self) -> Mapping[str, MarkedTable]:
        """Those of "stores", "history", "demand", "products" and "sites" that were read."""
        found = {}
        if self.table is not None:
            bad = self.bad if self.has_own_history else self.bad_history_cells | self.bad
            found["stores"] = MarkedTable(self.table, self.columns, bad, self.ignored)
        if self.history is not None:
            bad = self.bad_history_cells
            found["history"] = MarkedTable(self.history, self.history_columns, bad)
        if self.demand_sheet is not None:
            found["demand"] = self.demand_sheet.tables["stores"]
        if self.catalogue is not None:
            columns = {f"product_{key}": own for key, own in self.catalogue.columns.items()}
            found["products"] = MarkedTable(self.catalogue.table, columns)
        return found

    @property
    def fallbacks(self) -> list[Remark]:
        """The guesses that the planner has yet to confirm."""
        return [note for note in self.notes if note.is_fallback]

    @property
    def has_bad_rows(self) -> bool:
        """Whether some rows have bad cells, for which `Choices.skip_bad_rows` leaves them out."""
        return bool(self.bad or self.bad_history)

    def sketch(self) -> Scenario | None:
        """Make a scenario of just the places read so far, to draw while the rest is settled."""
        if not len(self.points):
            return None
        ones = np.ones(len(self.points))
        retailers = Retailers.from_columns(
            {"x": self.points[:, 0], "y": self.points[:, 1], "mean": ones, "sd": ones}
        )
        sketch = Scenario.with_defaults((0, 0), self.geographic).with_retailers(retailers)
        points = [supplier.point for supplier in self.suppliers if supplier.point]
        places = [point_keys(point, self.geographic) for point in points or [centre_of(sketch)]]
        return sketch.with_values({"suppliers": places[:MAX_SUPPLIERS]})

    def merged_into(self, base: Scenario, mode: Mode) -> Merged:
        """Return `base` with these stores merged into it, and what that changed.

        Raises
        ------
        InputError
            If a question or a bad cell still stands in the way, or the merge is refused.
        """
        if self.retailers is None:
            raise InputError([*(Fault("", asked.text) for asked in self.questions), *self.faults()])
        incoming = Incoming(
            self.retailers,
            self.geographic,
            self.unit,
            has_coordinates=not self.columns.keys().isdisjoint(COORDINATE_FIELDS),
            products=self.products,
            suppliers=self.suppliers,
            correlation=self.correlation,
            lumpy=self.lumpy,
            sites=self.sites,
            sources=self.sources,
            source_sites=self.source_sites,
        )
        try:
            return merge_stores(base, incoming, mode, _reestimated)
        except InputError as error:
            raise InputError(map(self._with_heading, error.faults)) from None

    def _with_heading(self, fault: Fault) -> Fault:
        """Name the column of a fault whose place is only a product's row in the file."""
        if fault.key and any(fault.place == product.origin for product in self.products):
            return replace(fault, message=f"{PRODUCT_LABELS[fault.key].lower()} {fault.message}")
        return fault


def _reestimated(scenario: Scenario, season: int) -> tuple[Scenario, list[str]]:
    again = reestimated(scenario, {"season": season})
    return again.scenario, [again.summary, *again.doubts]
