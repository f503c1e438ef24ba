"""How a file was read, as plain data that can be shown, corrected and saved."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from engine.arrays import Point
from engine.importing.choices import SETTLED, Choices, Grouping, PeriodLength, Remark, TableKind


class Ground(StrEnum):
    """Why the reader made a choice."""

    # The planner said so.
    CHOSEN = "chosen"
    # A known heading says so, or the values leave no other reading.
    KNOWN = "known"
    # Nothing said so, and the reader guessed. The planner has to confirm it.
    FALLBACK = "fallback"


class Column(NamedTuple):
    """A column of a table. `name` is what `Choices.columns` calls it: its heading, or "#3"."""

    position: int
    heading: str
    name: str


@dataclass(frozen=True)
class Reading:
    """What the reader took a file for."""

    # What the table that gives the stores is.
    kind: TableKind = TableKind.STORE_LIST
    # None for a text file.
    sheet: str | None = None
    header_row: int | None = None
    # What the history beside a store list is, if there is one, and its sheet.
    history_kind: TableKind | None = None
    history_sheet: str | None = None
    # The sheet with a row for each store and product, if the demand is from one.
    demand_sheet: str | None = None
    # The columns of each field, under the keys of `Choices.columns`. A date may take several
    # columns, coarsest first, and the units of a wide history take one for each period or store.
    columns: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)
    # The column of each product's demand, in a list that has one for each.
    product_columns: tuple[Column, ...] = ()
    # Those of "name" and "id" that only label a delivery place, without telling stores apart.
    labels_only: tuple[str, ...] = ()
    # The length of the periods that order lines were added up in, or that the planner chose.
    period: PeriodLength | None = None
    group: Grouping | None = None
    # None unless the dates could be read both ways.
    day_first: bool | None = None
    # None unless Excel may have swapped the day and the month of some dates.
    swap_dates: bool | None = None
    places: Mapping[str, Point] = field(default_factory=dict)
    # The units of measure that the lines name, such as "EA" and "CS".
    measures: tuple[str, ...] = ()
    # The ground of each choice that is not simply known, under its field or its name in `SETTLED`.
    grounds: Mapping[str, Ground] = field(default_factory=dict)

    def ground(self, choice: str) -> Ground:
        """Return the ground of a field such as "units", or of a choice such as "sheet"."""
        return self.grounds.get(choice, Ground.KNOWN)

    def as_choices(self, choices: Choices) -> Choices:
        """Add this reading to the choices, so that the reader has the planner's word for it.

        Columns go by their headings, so the result also fits a later file of the same layout.
        """
        choices = self._with_columns(self.columns.keys() - set(self.labels_only), choices)
        choices = self._with_settled(SETTLED, choices)
        if self.product_columns:
            choices = replace(choices, product_columns=[own.name for own in self.product_columns])
        places = {**self.places, **choices.places}
        return replace(choices, period=choices.period or self.period, places=places)

    def confirming(self, fallback: Remark, choices: Choices) -> Choices:
        """Add to the choices just what one fallback guessed."""
        choices = self._with_settled(
            fallback.guessed, self._with_columns(fallback.guessed, choices)
        )
        return replace(choices, places={**choices.places, **dict(fallback.places)})

    def _with_settled(self, keys: Collection[str], choices: Choices) -> Choices:
        values = {key: getattr(self, key) for key in SETTLED} | {
            "kind": self.history_kind or self.kind
        }
        known: dict[str, Any] = {
            key: value for key, value in values.items() if key in keys and value is not None
        }
        return replace(choices, **known)

    def _with_columns(self, fields: Collection[str], choices: Choices) -> Choices:
        # The next file of a wide history has other periods for its headings.
        is_wide = TableKind.WIDE_HISTORY in (self.kind, self.history_kind)
        skipped = ("units", "history_units") if is_wide else ()
        names = {
            key: columns[-1].name
            for key, columns in self.columns.items()
            if key in fields and key not in skipped and not choices.has_column(key)
        }
        return choices.with_columns(**names)
