"""What a merge is given, and what it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple, Protocol, TypeAlias

from engine.arrays import Floats, Ints, Point
from engine.errors import some_of
from engine.scenario.merge.splicing import Calendar, Lines
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.reading import FileReading
from engine.scenario.tables.retailers import Retailers

# Stands for the supplier among the names of sites. No cell's text begins with a space.
DIRECT_NAME = " direct"


class Mode(Enum):
    """What a store list does to the scenario's retailers."""

    REPLACE = "Replace the retailers"
    REPLACE_ALL = "Replace the retailers and the supplier"
    ADD = "Add to the retailers"
    UPDATE = "Update existing stores"


@dataclass(frozen=True)
class NamedSupplier:
    """A supplier with only what the file states. `point` is None if the file does not place it."""

    name: str
    point: Point | None
    figures: Contents = field(default_factory=dict)


@dataclass(frozen=True)
class NamedProduct:
    """A product with only the figures that the file states. `origin` is its row in that file."""

    name: str
    figures: Contents = field(default_factory=dict)
    supplier: str = ""
    origin: str = ""


@dataclass(frozen=True, eq=False)
class FileLines:
    """The dated lines of a file, before any are left out for being in an unfinished period."""

    lines: Lines
    calendar: Calendar
    are_orders: bool
    # Whether a store with no line in a period has a gap there, and not a zero.
    has_gaps: bool
    # This is [""] if the lines name no products.
    product_names: Sequence[str]
    # Every store that has a line. Each has a key that marks its lines in any file of this layout,
    # and the name of its source today. Either is "" if the file does not give it.
    stores: Retailers
    keys: Sequence[str]
    sources: Sequence[str]
    # For each of the incoming retailers, its row among `stores`.
    rows: Ints
    # Whether the stores come from a list of their own; and whether they are delivery places,
    # which their customers' names do not tell apart.
    is_listed: bool = False
    are_places: bool = False
    # If the stores are groups of places, each line's own place as a column of a geometry's vectors.
    places: Floats | None = None
    # The SEASON_KEYS to estimate for, if the lines are to extend the scenario's history.
    extending: Mapping[str, Any] | None = None
    # Whether the ids are the stores' own, and not those of their customers.
    has_store_ids: bool = False


@dataclass(frozen=True)
class Incoming:
    """A store list and all that came with it. Its entries refer to each other by name."""

    retailers: Retailers
    geographic: bool
    # The unit of x and y, if the file states one.
    unit: str | None = None
    # False if the stores were only placed at the centres of their towns.
    has_coordinates: bool = True
    # This is empty if the demand is for one product that has no name.
    products: Sequence[NamedProduct] = ()
    suppliers: Sequence[NamedSupplier] = ()
    # The correlation of that one product's demand, if a history gave it.
    correlation: float | None = None
    # The rows of the products whose demand is to have the gamma shape.
    lumpy: Sequence[int] = ()
    sites: Sequence[OwnSite] = ()
    # Under "today" and "locked", each retailer has a site's name, DIRECT_NAME, or "" for no change.
    sources: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The sites that `sources` names. They are added only if the scenario lacks them.
    source_sites: Sequence[OwnSite] = ()
    file: FileLines | None = None
    # None if there is nothing to remember, as with a plain list that was read unaided.
    reading: FileReading | None = None


@dataclass
class Changes:
    """The sentences that tell the planner what a merge does."""

    sentences: list[str] = field(default_factory=list)
    # The sentences about figures and places that neither the file nor the scenario gave.
    assumptions: list[str] = field(default_factory=list)
    # The sentences about what may well make the scenario wrong.
    doubts: list[str] = field(default_factory=list)
    # The sentences that matter most. They stand first among all the sentences.
    headlines: list[str] = field(default_factory=list)

    def lead_with(self, sentence: str) -> None:
        self.sentences.insert(len(self.headlines), sentence)
        self.headlines.append(sentence)

    def say(self, *sentences: str) -> None:
        self.sentences += sentences

    def name(self, lead: str, names: Sequence[str]) -> None:
        """Say which entries something happened to, unless there are none."""
        if names:
            self.say(f"{lead}: {some_of(names, 8)}.")

    def assume(self, sentence: str) -> None:
        self.say(sentence)
        self.assumptions.append(sentence)

    def doubt(self, *sentences: str) -> None:
        self.say(*sentences)
        self.doubts += sentences


class Estimated(Protocol):
    """A scenario whose demand was estimated again, and what the planner should hear of that."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def summary(self) -> str: ...
    @property
    def doubts(self) -> list[str]: ...


# Estimates a scenario's demand from its history again, after these changes to the SEASON_KEYS.
Reestimate: TypeAlias = Callable[[Scenario, Mapping[str, Any]], Estimated]


class Merged(NamedTuple):
    scenario: Scenario
    changes: Changes
