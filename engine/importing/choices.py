"""What a planner can tell the reader, and what the reader has to tell them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal

from engine.arrays import Point
from engine.errors import Fault, InputError
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite
from engine.scenario.schema.history import PeriodLength as PeriodLength
from engine.scenario.schema.reading import Mark as Mark

Grouping = Literal["place", "town", "postcode", "region"]
# The choices other than columns that the reader settles if the planner does not.
SETTLED = (
    "kind",
    "sheet",
    "header_row",
    "history_sheet",
    "demand_sheet",
    "group",
    "day_first",
    "swap_dates",
)
# The other fields under which a planner may choose the units or the date of a table of sales.
_ALIASES = {
    "units": ("history_units", "mean"),
    "mean": ("units",),
    "period": ("history_period",),
    "history_units": ("units",),
    "history_period": ("period",),
}


class TableKind(StrEnum):
    STORE_LIST = "list"
    WIDE_HISTORY = "wide"
    LONG_HISTORY = "long"
    ORDER_LINES = "orders"


@dataclass(frozen=True)
class Choices:
    """What the planner has told the reader. A choice that is None is left to the reader."""

    sheet: str | None = None
    # The row number of the headings, or 0 for none.
    header_row: int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    # For each field a heading, a column's letter or number, or "" for no column.
    columns: Mapping[str, str] = field(default_factory=dict)
    # What the lines are that have a value, such as "G2", in a column of statuses or documents.
    marks: Mapping[str, Mark] = field(default_factory=dict)
    mean: float | None = None
    cv: float | None = None
    # Latitude and longitude, or x and y.
    supplier: tuple[float, float] | None = None
    country: str | None = None
    # Places that the planner has settled, under the text that stood for them.
    places: Mapping[str, Point] = field(default_factory=dict)
    fill_from_towns: bool = False
    repair: str | None = None
    skip_bad_rows: bool = False
    history_sheet: str | None = None
    season: int = 1
    # Whether to forecast the season that starts `lead` periods after the history ends.
    forecast: bool = False
    lead: int = 0
    # "auto" chooses the gamma for each lumpy product. None leaves the scenario's.
    distribution: Literal["auto"] | None = None
    gaps_are_zero: bool = False
    day_first: bool | None = None
    # Whether to swap back the day and month of dates that Excel converted the wrong way round.
    swap_dates: bool | None = None
    kind: TableKind | None = None
    # The length of a history's periods.
    period: PeriodLength | None = None
    # What order lines are gathered into retailers by, if not each delivery place.
    group: Grouping | None = None
    skip_hidden_rows: bool = False
    # The sheets of products and of demand by product; "" for none.
    products_sheet: str | None = None
    demand_sheet: str | None = None
    # The columns that each give one product's demand, named as in `columns`.
    product_columns: Sequence[str] | None = None
    # Suppliers that need no place, because the scenario has them.
    known_suppliers: Sequence[str] = ()
    # Likewise for sites.
    known_sites: Sequence[OwnSite] = ()
    # The sheet of sites beside the stores; "" for none.
    sites_sheet: str | None = None
    # "cost" or "distance", for a table of lanes that does not say which it has.
    figure: str | None = None
    # The scenario whose retailers are being updated. It has what the file does not give.
    updating: Scenario | None = None
    # Whether the file's sales will extend a kept history. If so, its records are read but no
    # demand is estimated from them, so they may cover any span of time.
    extending: bool = False

    def answers(self, choice: str) -> bool:
        """Say whether the planner has settled a field such as "units", or one of `SETTLED`."""
        return getattr(self, choice) is not None if choice in SETTLED else self.has_column(choice)

    def has_column(self, field: str) -> bool:
        """Say whether the planner has chosen a field's column, or said that it has none."""
        return any(key in self.columns for key in (field, *_ALIASES.get(field, ())))

    def with_columns(self, **columns: str) -> "Choices":
        """Return the same choices, but with these columns for these fields."""
        return replace(self, columns={**self.columns, **columns})


@dataclass(frozen=True)
class Remark:
    """A note or a question. `topic` is the field of `Choices` that bears on it, if one does.

    `answer` is the value to offer for it. The window turns both into a control, and the
    command line into a flag.
    """

    text: str
    topic: str = ""
    answer: str = ""
    # Whether the scenario may well be wrong because of it, rather than a routine note.
    doubt: bool = False
    # For a fallback, what the reader guessed: fields such as "units", or choices such as "sheet".
    guessed: tuple[str, ...] = ()
    # The places that a fallback guessed, each under the text that stood for it.
    places: tuple[tuple[str, Point], ...] = ()
    # The values that the planner is asked to mark, the commonest first.
    unmarked: tuple[str, ...] = ()
    # Whether the planner must answer it before anything can be imported.
    is_question: bool = False

    @classmethod
    def asking(cls, text: str, topic: str = "", answer: str = "") -> "Remark":
        """Make a question that holds up the import, but not the rest of the reading."""
        return cls(text, topic, answer, is_question=True)

    @classmethod
    def of_fallback(cls, text: str, *guessed: str) -> "Remark":
        """Make the doubt that tells of a guess. A draft drops it once the planner has answered."""
        if guessed[0] in SETTLED:
            return cls(text, guessed[0], doubt=True, guessed=guessed)
        return cls(text, "columns", guessed[0], doubt=True, guessed=guessed)

    @property
    def is_fallback(self) -> bool:
        """Whether it tells of a guess that the planner has to confirm."""
        return bool(self.guessed)

    @property
    def offers_mending(self) -> bool:
        """Whether it proposes a change, rather than telling of one."""
        return self.topic in ("repair", "fill_from_towns", "today", "forecast")


class Question(InputError):
    """The reader cannot go on without guessing."""

    def __init__(self, text: str, topic: str, answer: str = "") -> None:
        super().__init__([Fault("", text)])
        self.remark = Remark.asking(text, topic, answer)
