"""A store list as read so far, and the scenario that it becomes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.errors import Fault, InputError
from engine.importing.choices import Remark
from engine.importing.headings.fields import FIELDS, TOWN_FIELDS
from engine.importing.tables.table import Table
from engine.model.arrays import Floats, Point
from engine.model.edits import in_unit
from engine.model.geometry import geometry_of
from engine.model.retailers import Retailers
from engine.model.scenario import Scenario
from engine.model.schema import point_keys
from engine.places.gazetteer import Town


@dataclass
class Draft:
    """Rows are positions in `table`. The draft can be used once it has `retailers`."""

    table: Table | None = None
    columns: dict[str, int] = field(default_factory=dict)
    history: Table | None = None
    history_columns: dict[str, int] = field(default_factory=dict)
    # What was skipped, guessed or doubted; and what must be answered first.
    notes: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)
    # Why a cell is bad, by row and column. A fault of the whole row has no column.
    bad: dict[tuple[int, int | None], str] = field(default_factory=dict)
    bad_history: list[Fault] = field(default_factory=list)
    ignored: set[int] = field(default_factory=set)
    # Places for the planner to settle, with the towns that each could be.
    unsettled: dict[str, list[Town]] = field(default_factory=dict)
    geographic: bool = True
    # The unit of x and y, if their heading states one.
    unit: str | None = None
    # The places that could be read, for a preview, even while other things are unsettled.
    points: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    retailers: Retailers | None = None
    supplier: Point | None = None
    supplier_name: str = "Supplier"
    correlation: float | None = None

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

    @property
    def town_column(self) -> int | None:
        """The column that places stores which have no coordinates."""
        found = (
            self.columns[key] for key in TOWN_FIELDS if key in self.columns and self.geographic
        )
        return next(found, None)

    def faults(self) -> list[Fault]:
        table, cells = self.table, sorted(self.bad, key=lambda cell: (cell[0], cell[1] or 0))
        own = [Fault(table.place(*cell), self.bad[cell]) for cell in cells] if table else []
        return own + self.bad_history

    def sketch(self) -> Scenario | None:
        """Just the places that could be read, to draw while the rest is being settled."""
        if not len(self.points):
            return None
        ones = np.ones(len(self.points))
        retailers = Retailers.from_columns(
            {"x": self.points[:, 0], "y": self.points[:, 1], "mean": ones, "sd": ones}
        )
        sketch = Scenario.with_defaults((0, 0), self.geographic).with_retailers(retailers)
        return sketch.with_values(
            {"supplier": point_keys(self.supplier or _centre(sketch), self.geographic)}
        )

    def as_new(self, name: str) -> Scenario:
        """A new scenario, with the paper's economics."""
        return self.replacing(Scenario.with_defaults((0, 0), self.geographic), False).with_values(
            {"name": name}
        )

    def replacing(self, base: Scenario, keep_supplier: bool = True) -> Scenario:
        """`base` with these retailers instead of its own. Its economics stay."""
        retailers = self._ready()
        base = in_unit(base, self.unit or base.distance.unit)
        data: dict[str, Any] = base.settings_dict()
        if base.geographic != self.geographic:
            data["sites"], keep_supplier = [], False
            del data["distance"]["metric"]
        if self.supplier is not None or not keep_supplier:
            data["supplier"] = {
                "name": self.supplier_name,
                **point_keys(self.supplier or (0, 0), self.geographic),
            }
        if self.correlation is not None:
            data["demand"]["correlation"] = self.correlation
            data["samples"] = [key for key in base.samples if key != "demand.correlation"]
        scenario = Scenario.from_dict(
            {"format": base.format, "retailers": [], **data}
        ).with_retailers(retailers)
        if self.supplier is None and not keep_supplier:
            return scenario.with_values(
                {"supplier": point_keys(_centre(scenario), self.geographic)}
            )
        return scenario

    def appended_to(self, base: Scenario) -> Scenario:
        if base.geographic != self.geographic:
            raise InputError.at(
                "",
                "One list has latitude and longitude and the other x and y, so they cannot be "
                "joined.",
            )
        scenario = base.with_retailers(base.retailers.extended(self._ready()))
        if self.supplier is None:
            return scenario
        place = {"name": self.supplier_name, **point_keys(self.supplier, self.geographic)}
        return scenario.with_values({"supplier": place})

    def _ready(self) -> Retailers:
        if self.retailers is None:
            raise InputError(
                [*(Fault("", question.text) for question in self.questions), *self.faults()]
            )
        return self.retailers


def _centre(scenario: Scenario) -> Point:
    geometry, retailers = geometry_of(scenario.distance), scenario.retailers
    vectors = geometry.vectors(retailers["x"], retailers["y"])
    x, y = geometry.point(geometry.centre(vectors, np.ones(len(retailers))))
    return round(x, 6), round(y, 6)
