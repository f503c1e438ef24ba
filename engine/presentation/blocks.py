"""Tables and charts as plain data, with no idea of where they will be shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from engine.presentation.numbers import Kind


@dataclass(frozen=True)
class Table:
    """A table's headings and cells, with the kind of figure that each cell holds.

    `kinds` has one entry for each column, or for each row if `by_row`.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    kinds: Sequence[Kind]
    by_row: bool = False
    # The scenario's row for each row here, when the table lists retailers.
    retailers: Sequence[int] = ()

    def kind(self, row: int, column: int) -> Kind:
        if isinstance(self.rows[row][column], str):
            return "text"
        return self.kinds[row if self.by_row else column]

    def is_text(self, column: int) -> bool:
        return column == 0 if self.by_row else self.kinds[column] == "text"


@dataclass(frozen=True)
class Series:
    """One line, set of points or set of bars in a chart.

    `colour` is a `PlanKind`, or "good", "bad" or "muted". "sign" picks good or bad by each value.
    """

    name: str
    x: Sequence[Any]
    y: Sequence[float | None]
    colour: str
    # Whether a short line marks each of its points.
    markers: bool = True
    # Whether the points outline an area, which is shaded.
    shaded: bool = False


@dataclass(frozen=True)
class Chart:
    """A chart's series and labels.

    With the style "bars", each series' `x` holds the bars' labels, and every bar starts at `base`.
    """

    style: Literal["lines", "points", "bars"]
    title: str
    series: Sequence[Series]
    x_label: str = ""
    y_label: str = ""
    x_kind: Kind = "number"
    y_kind: Kind = "money"
    # Labelled vertical lines.
    marks: Sequence[tuple[float, str]] = ()
    base: float = 0.0
    # Names for x = 1, 2, 3 and so on, such as dates. Where they show, `x_label` is not needed.
    x_names: Sequence[str] = ()
    # A line under the chart, which says what was left off it.
    note: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    sentences: Sequence[str] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    warnings: Sequence[str] = ()
