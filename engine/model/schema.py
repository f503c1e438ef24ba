"""The keys of a scenario file, with the type, range and default of each."""

from typing import TYPE_CHECKING, Annotated, Literal, NotRequired

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, with_config
from typing_extensions import TypedDict

from engine.model.arrays import Point
from engine.model.demand import DISTRIBUTIONS
from engine.model.formats import Contents, Since, stated

MAX_RETAILERS = 1_000_000
MAX_SITES = 1_000
MAX_WAREHOUSES = 200
MAX_MAGNITUDE = 1e12
MAX_COORDINATE = 1e9

Text = Annotated[str, Field(max_length=1000)]
Amount = Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=MAX_MAGNITUDE)]
Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
if TYPE_CHECKING:
    DistributionName = str
else:
    DistributionName = Literal[tuple(DISTRIBUTIONS)]

# JSON does not tell 3 from 3.0, so a whole number may be written either way.
WHOLE = BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)

STRICT = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


@with_config(STRICT)
class RetailerRow(TypedDict):
    name: NotRequired[Text]
    x: NotRequired[Coordinate]
    y: NotRequired[Coordinate]
    lat: NotRequired[Latitude]
    lon: NotRequired[Longitude]
    mean: Amount
    sd: Amount
    fixed_cost: NotRequired[Amount | None]
    direct_fixed: NotRequired[Amount | None]
    direct_rate: NotRequired[Amount | None]
    outbound_fixed: NotRequired[Amount | None]
    outbound_rate: NotRequired[Amount | None]


def axis_keys(geographic: bool) -> tuple[str, str]:
    """The keys of a point's first and second coordinate."""
    return ("lon", "lat") if geographic else ("x", "y")


def point_keys(point: Point, geographic: bool) -> dict[str, float]:
    """A point as files spell it, latitude first."""
    x, y = float(point[0]), float(point[1])
    return {"lat": y, "lon": x} if geographic else {"x": x, "y": y}


class Section(BaseModel):
    model_config = STRICT | ConfigDict(frozen=True)

    def contents(self) -> Contents:
        """Its keys as a file holds them."""
        return {key: _plain(value) for key, value in stated(self).items()}


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    return value.contents() if isinstance(value, Section) else value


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
    opening_cost: Amount | None = None
    existing: bool = False
    # Not open yet, but every network must use it.
    pinned: Annotated[bool, Since(2)] = False

    @property
    def stays_open(self) -> bool:
        return self.existing or self.pinned


class Economics(Section):
    price: Amount
    unit_cost: Amount
    salvage: Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
    shortage_cost: Amount
    when_out: Literal["rush", "lost_sale"] = "rush"
    goodwill: Amount = 0.0
    wholesale_price: Amount | None = None
    supplier_fixed_cost: Amount = 0.0
    retailer_fixed_cost: Amount = 0.0

    @property
    def missing_unit_cost(self) -> float:
        """The model's b: the whole price of one unit of demand that the stock does not cover."""
        return self.price + self.goodwill if self.when_out == "lost_sale" else self.shortage_cost


class Leg(Section):
    fixed: Amount
    rate: Amount


class Freight(Section):
    mode: Literal["quantity_distance", "quantity", "distance"]
    direct: Leg
    inbound: Leg
    outbound: Leg


class Service(Section):
    level: Annotated[float, Field(ge=0, lt=1)] = 0.0
    floor: Literal["per_retailer", "pooled"] = "per_retailer"


class Demand(Section):
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0
    distribution: Annotated[DistributionName, Since(2)] = "normal"


class Distance(Section):
    metric: Literal["euclidean", "squared", "rectilinear", "great_circle"] = "euclidean"
    unit: Literal["mi", "km"] = "mi"
    road_factor: Annotated[float, Field(gt=0, le=1000)] = 1.0


class WarehouseCosts(Section):
    opening_cost: Amount = 0.0
    opening_cost_at_retailer: Amount | None = None

    @property
    def at_retailer(self) -> float:
        own = self.opening_cost_at_retailer
        return self.opening_cost if own is None else own


class Network(Section):
    warehouses: Annotated[int, Field(ge=0, le=MAX_WAREHOUSES), WHOLE] | Literal["auto"] | None = (
        None
    )
    allow_direct: bool = True
    max_distance: Amount | None = None
    candidates: Literal["anywhere", "sites", "retailers"] = "anywhere"


class Search(Section):
    method: Literal["exact", "q-search"] = "exact"
    q_step: Positive | None = None
    time_limit: Annotated[float, Field(gt=0, le=86_400)] = 10.0
    seed: Annotated[int, Field(ge=0, lt=2**32), WHOLE] = 0


class Settings(Section):
    """Everything in a scenario but its retailers."""

    name: Text = ""
    currency: Annotated[str, Field(max_length=8)] = "$"
    supplier: Place
    economics: Economics
    freight: Freight
    service: Service = Field(default_factory=Service)
    demand: Demand = Field(default_factory=Demand)
    distance: Distance = Field(default_factory=Distance)
    warehouse: WarehouseCosts = Field(default_factory=WarehouseCosts)
    network: Network = Field(default_factory=Network)
    search: Search = Field(default_factory=Search)
    sites: Annotated[tuple[OwnSite, ...], Field(strict=False, max_length=MAX_SITES)] = ()
    # The keys of the inputs that still hold our sample figures, not the planner's.
    samples: Annotated[tuple[Text, ...], Field(strict=False, max_length=100), Since(2)] = ()
