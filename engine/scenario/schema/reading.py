"""What a scenario remembers of the planner's file, so that next month's lines can extend it."""

from typing import Annotated, Literal

from pydantic import Field, with_config
from typing_extensions import TypedDict

from engine.scenario.schema.base import MAX_PRODUCTS, STRICT, Amount, Coordinate, Section, Text
from engine.scenario.schema.formats import Contents

Mark = Literal["credit", "cancelled", "sale"]
_Point = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]


class FileReading(Section):
    """The choices by which the file was read. Its period and season are keys of `history`."""

    kind: Literal["list", "wide", "long", "orders"] | None = None
    sheet: Text | None = None
    history_sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    # For each field its heading, or "" for no column.
    columns: dict[Text, Text] = Field(default_factory=dict)
    marks: dict[Text, Mark] = Field(default_factory=dict)
    product_columns: Annotated[list[Text], Field(max_length=MAX_PRODUCTS)] | None = None
    day_first: bool | None = None
    swap_dates: bool | None = None
    group: Literal["place", "town", "postcode", "region"] | None = None
    country: Text | None = None
    # The places that the planner settled, each with its longitude and latitude.
    places: dict[Text, _Point] = Field(default_factory=dict)
    # These two stand in for a store with too little history.
    mean: Amount | None = None
    cv: Amount | None = None
    distribution: Literal["auto"] | None = None
    gaps_are_zero: bool = False
    fill_from_towns: bool = False
    skip_bad_rows: bool = False
    skip_hidden_rows: bool = False
    # The units of measure that the lines have had, so that a new one can be doubted.
    measures: list[Text] = Field(default_factory=list)

    def contents(self) -> Contents:
        return self.model_dump(exclude_defaults=True)


@with_config(STRICT)
class InFile(TypedDict, total=False):
    """What a retailer's lines in the file held, beyond its sales in each period."""

    # What marks its lines, however the retailer has been renamed or moved since.
    key: str
    # For each period, the number of days on which it ordered, written as `past.units` is.
    order_days: str
    # For each product's name, its units by day in the periods that a later file may add to.
    # "40:2.5 43:1" gives the units of the days 40 and 43 after the first of `FileDays`.
    by_day: dict[str, str]
    # For a group of places: its units, and then the sum of units times place on each axis. They
    # give the centre of its demand.
    moments: Annotated[list[float], Field(min_length=3, max_length=4)]


@with_config(STRICT)
class WaitingStore(TypedDict):
    """A store that has no units in any whole period, and so is not a retailer yet."""

    # Its name and other texts, under a retailer's keys, and the name of its source under "today".
    labels: dict[str, Text]
    point: _Point
    in_file: InFile


class FileDays(Section):
    """The days that the history's files covered. Only with these can a later file be joined on."""

    # The first of them, as 2024-01-31.
    first: Annotated[str, Field(pattern=r"^\d{4}-\d\d-\d\d$")]
    # A figure for each day from the first, written as `past.units` is: 0 if it had no line, 1 if
    # it had, and 2 if those lines are kept in `by_day`.
    days: str
    waiting: list[WaitingStore] = Field(default_factory=list)
