"""The keys of a retailer, of the supplier and of a planner's own site."""

from typing import Annotated, Any, NotRequired, Protocol

from pydantic import Field, with_config
from typing_extensions import TypedDict

from engine.arrays import Point
from engine.scenario.schema.base import (
    STRICT,
    Amount,
    Coordinate,
    Latitude,
    Longitude,
    Section,
    Text,
)
from engine.scenario.schema.declaration import Declared, Group, Parts
from engine.scenario.schema.formats import Contents, Since

# A retailer's keys: heading, and help.
RETAILER_FIELDS = {
    "name": ("Name", "Names may repeat."),
    "id": ("Id", "Your own number or code for it. An update matches stores by this."),
    "town": ("Town", "A label only: the place is the latitude and longitude."),
    "region": ("Region", "A label only, such as a state or a sales region."),
    "lat": ("Latitude", "Degrees north; south is negative."),
    "lon": ("Longitude", "Degrees east; west is negative."),
    "x": ("x", "Position on the map, in the scenario's distance unit."),
    "y": ("y", "Position on the map, in the scenario's distance unit."),
    "mean": ("Demand", "Units that you expect to sell in the season."),
    "sd": ("Deviation", "The standard deviation: two seasons in three fall within ± this."),
    "today": ("Today", "Where it is served from now: one of your sites, or direct."),
    "locked": ("Locked to", "The source that every recommended plan must give it."),
    "fixed_cost": ("Own fixed cost", "Leave empty to use the scenario's retailer fixed cost."),
    "direct_fixed": ("Own direct fee", "Leave empty to use the scenario's direct fee."),
    "direct_rate": ("Own direct rate", "Leave empty to use the scenario's direct rate."),
    "outbound_fixed": ("Own outbound fee", "Leave empty to use the scenario's outbound fee."),
    "outbound_rate": ("Own outbound rate", "Leave empty to use the scenario's outbound rate."),
}


class _RetailerFacts(TypedDict):
    name: NotRequired[Text]
    id: NotRequired[Text]
    town: NotRequired[Text]
    region: NotRequired[Text]
    x: NotRequired[Coordinate]
    y: NotRequired[Coordinate]
    lat: NotRequired[Latitude]
    lon: NotRequired[Longitude]
    fixed_cost: NotRequired[Amount | None]
    direct_fixed: NotRequired[Amount | None]
    direct_rate: NotRequired[Amount | None]
    outbound_fixed: NotRequired[Amount | None]
    outbound_rate: NotRequired[Amount | None]
    # These two are checked with the sites that they name.
    today: NotRequired[Any]
    locked: NotRequired[Any]


@with_config(STRICT)
class PastSales(TypedDict):
    """One product's sales in each period, and the demand that was last estimated from them."""

    mean: NotRequired[Amount]
    sd: NotRequired[Amount]
    units: str


@with_config(STRICT)
class RetailerRow(_RetailerFacts):
    mean: Amount
    sd: Amount
    past: NotRequired[PastSales | None]


@with_config(STRICT)
class RetailerRowByProduct(_RetailerFacts):
    mean: list[Amount]
    sd: list[Amount]
    past: NotRequired[list[PastSales | None] | None]


def axis_keys(geographic: bool) -> tuple[str, str]:
    """The keys of a point's first and second coordinate."""
    return ("lon", "lat") if geographic else ("x", "y")


def point_keys(point: Point, geographic: bool) -> dict[str, float]:
    """A point as files spell it, latitude first."""
    x, y = float(point[0]), float(point[1])
    return {"lat": y, "lon": x} if geographic else {"x": x, "y": y}


class Place(Section):
    name: Text = "Supplier"
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    @property
    def geographic(self) -> bool:
        return self.lat is not None

    @property
    def point(self) -> Point:
        first, second = axis_keys(self.geographic)
        return getattr(self, first), getattr(self, second)

    def contents(self) -> Contents:
        return {key: value for key, value in super().contents().items() if value is not None}

    def to_dict(self) -> Contents:
        return self.contents()


class OwnSite(Place):
    """A building of the planner's own: a candidate, or a warehouse that is already open."""

    name: Text = "Site"
    opening_cost: Annotated[Amount | None, Field(title="Opening cost")] = None
    existing: Annotated[bool, Field(title="Exists already")] = False
    # Not open yet, but every network must use it.
    pinned: Annotated[bool, Field(title="Pinned"), Since(2)] = False
    handling_cost: Annotated[Amount | None, Field(title="Handling cost"), Since(2)] = None
    capacity: Annotated[Amount | None, Field(title="Capacity"), Since(2)] = None

    @property
    def stays_open(self) -> bool:
        return self.existing or self.pinned


class WithPlaces(Protocol):
    """What the functions of this module read from a scenario."""

    @property
    def geographic(self) -> bool: ...


def _supplier_axis(axis: str) -> Declared[WithPlaces]:
    label, meaning = RETAILER_FIELDS[axis]
    return Declared(
        f"Supplier {label.lower()}",
        "number",
        meaning,
        group=Group.SUPPLIER,
        shown=lambda s: axis in axis_keys(s.geographic),
        excel_name=f"supplier_{axis}",
        studied=False,
    )


SUPPLIER_AXES = ("lat", "lon", "x", "y")
SUPPLIER = Parts(
    name=Declared(
        "Supplier name",
        "text",
        "Shown on the map and in the report.",
        group=Group.SUPPLIER,
        excel_name="supplier_name",
    ),
    **{axis: _supplier_axis(axis) for axis in SUPPLIER_AXES},
)
