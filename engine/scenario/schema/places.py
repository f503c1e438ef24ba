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
from engine.scenario.schema.declaration import ColumnKind, Declared, DeclaredColumn, Group, Parts
from engine.scenario.schema.formats import Contents, Since
from engine.scenario.schema.reading import InFile
from engine.scenario.schema.restocking import LeadDays

_ON_THE_MAP = "Position on the map, in the scenario's distance unit."
_NAME = DeclaredColumn("Name", "text", "Names may repeat.")
_AXES = {
    "lat": DeclaredColumn("Latitude", "degrees", "Degrees north; south is negative."),
    "lon": DeclaredColumn("Longitude", "degrees", "Degrees east; west is negative."),
    "x": DeclaredColumn("x", "position", _ON_THE_MAP),
    "y": DeclaredColumn("y", "position", _ON_THE_MAP),
}
AXES = tuple(_AXES)
_MEAN = DeclaredColumn(
    "Demand",
    "demand",
    "Units that you expect to sell in the season.",
    yearly_help="Units that you expect to sell in the days that demand is given for.",
)
_SD = DeclaredColumn(
    "Deviation",
    "demand",
    "The standard deviation: two seasons in three fall within ± this.",
    yearly_help="The standard deviation over the same days: two periods in three fall within ± "
    "this.",
    applies=lambda s: not s.freight_only,
)


def _own(
    figure: str, kind: ColumnKind, setting: str = "", per_period: bool = False
) -> DeclaredColumn:
    """Declare a figure that a retailer may state in place of one of the scenario's settings."""
    meaning = f"Leave empty to use the scenario's {setting or figure}."
    return DeclaredColumn(f"Own {figure}", kind, meaning, per_period=per_period)


class _RetailerFacts(TypedDict, total=False):
    """A retailer's columns other than demand. A further one may hold text or an optional number."""

    name: Annotated[Text, _NAME]
    id: Annotated[
        Text,
        Since(2),
        DeclaredColumn(
            "Id", "text", "Your own number or code for it. An update matches stores by this."
        ),
    ]
    town: Annotated[
        Text,
        Since(2),
        DeclaredColumn("Town", "text", "A label only: the place is the latitude and longitude."),
    ]
    region: Annotated[
        Text,
        Since(2),
        DeclaredColumn(
            "Region",
            "text",
            "A label only, such as a state or a province.",
            in_import="State or region",
        ),
    ]
    group: Annotated[
        Text,
        Since(3),
        DeclaredColumn(
            "Group",
            "text",
            "Your own label, such as a sales region or a segment. You can select a group's "
            "retailers, and ask what happens if its demand changes.",
        ),
    ]
    x: Annotated[Coordinate, _AXES["x"]]
    y: Annotated[Coordinate, _AXES["y"]]
    lat: Annotated[Latitude, _AXES["lat"]]
    lon: Annotated[Longitude, _AXES["lon"]]
    fixed_cost: Annotated[
        Amount | None, _own("fixed cost", "money", "retailer fixed cost", per_period=True)
    ]
    direct_fixed: Annotated[Amount | None, _own("direct fee", "money")]
    direct_rate: Annotated[Amount | None, _own("direct rate", "rate")]
    outbound_fixed: Annotated[Amount | None, _own("outbound fee", "money")]
    outbound_rate: Annotated[Amount | None, _own("outbound rate", "rate")]
    deliveries: Annotated[
        Annotated[float, Field(gt=0, le=1e6)] | None,
        Since(3),
        DeclaredColumn(
            "Deliveries a year",
            "number",
            "How often a warehouse delivers to this customer. Leave empty to use the scenario's "
            "days between outbound deliveries.",
            words="deliveries per year, yearly deliveries, shipments a year, shipments per year",
            applies=lambda s: s.all_year and not s.restocking.stores_hold_stock,
        ),
    ]
    # What its lines in the planner's file held, for the next update.
    in_file: InFile
    # These two are checked with the sites that they name.
    today: Annotated[
        Any,
        Since(2),
        DeclaredColumn(
            "Today",
            "reference",
            "Where it is served from now: one of your sites, or direct.",
            in_report="Today from site No.",
            in_import="Source today",
        ),
    ]
    locked: Annotated[
        Any,
        Since(2),
        DeclaredColumn(
            "Locked to",
            "reference",
            "The source that every new plan must give it.",
            in_report="Locked to site No.",
        ),
    ]


@with_config(STRICT)
class PastSales(TypedDict):
    """One product's sales in each period, and the demand that was last estimated from them."""

    mean: NotRequired[Amount]
    sd: NotRequired[Amount]
    units: str


@with_config(STRICT)
class RetailerRow(_RetailerFacts):
    mean: Annotated[Amount, _MEAN]
    sd: Annotated[Amount, _SD]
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
    """What a supplier and an own site have in common: a name, and one pair of coordinates."""

    name: Annotated[Text, _NAME]
    x: Annotated[Coordinate | None, _AXES["x"]] = None
    y: Annotated[Coordinate | None, _AXES["y"]] = None
    lat: Annotated[Latitude | None, _AXES["lat"]] = None
    lon: Annotated[Longitude | None, _AXES["lon"]] = None

    @property
    def geographic(self) -> bool:
        return self.lat is not None

    @property
    def point(self) -> Point:
        first, second = axis_keys(self.geographic)
        return getattr(self, first), getattr(self, second)

    def contents(self) -> Contents:
        return {key: value for key, value in super().contents().items() if value is not None}


class Supplier(Place):
    name: Annotated[
        Text, DeclaredColumn("Name", "text", "The Products tab chooses a supplier by this name.")
    ] = "Supplier"
    lead_days: Annotated[
        LeadDays | None,
        Since(3),
        DeclaredColumn(
            "Lead time",
            "days",
            "The days from an order to its arrival. Empty means the scenario's supplier lead time.",
            blank="as usual",
            in_report="Lead time (days)",
            words="lead time days, lead days, days lead time, lieferzeit",
            applies=lambda s: s.policy_reads("restocking.supplier_lead_days"),
        ),
    ] = None


class OwnSite(Place):
    """A building of the planner's own: a candidate, or a warehouse that is already open."""

    name: Annotated[Text, _NAME] = "Site"
    id: Annotated[
        Text,
        Since(3),
        DeclaredColumn(
            "Id",
            "text",
            "Your own number or code for it. Lanes and store lists may name it by this.",
            words="site id, facility id, warehouse id, depot id, dc id, location id, code",
        ),
    ] = ""
    opening_cost: Annotated[
        Amount | None,
        DeclaredColumn(
            "Opening cost",
            "money",
            "Empty means the scenario's opening cost, or 0 if the site exists already.",
            blank="as usual",
            per_period=True,
            words="fixed cost, fixed costs, rent, fixkosten",
        ),
    ] = None
    existing: Annotated[
        bool,
        DeclaredColumn(
            "Exists already",
            "flag",
            "A network of several warehouses always keeps an existing one, where it is.",
            in_window="Exists",
            words="exists, already open, is existing",
        ),
    ] = False
    pinned: Annotated[
        bool,
        Since(2),
        DeclaredColumn(
            "Pinned",
            "flag",
            "Not open yet, but every network must use it, and pays its opening cost.",
            imported=False,
        ),
    ] = False
    available: Annotated[
        bool,
        Since(3),
        DeclaredColumn(
            "Available",
            "flag",
            "Whether new plans may use this site. Today's network uses it either way.",
            words="is available",
        ),
    ] = True
    handling_cost: Annotated[
        Amount | None,
        Since(2),
        DeclaredColumn(
            "Handling cost",
            "load_money",
            "The cost for each unit of load. Empty means the scenario's.",
            blank="as usual",
            in_window="Handling",
            words="handling, handling costs, handling per unit, handling cost per unit",
        ),
    ] = None
    capacity: Annotated[
        Amount | None,
        Since(2),
        DeclaredColumn(
            "Capacity",
            "load",
            "The most load in a season. Empty means the scenario's.",
            yearly_help="The most load in a year. Empty means the scenario's.",
            per_period=True,
            blank="as usual",
            words="max capacity, kapazitat, capacite, capacidad",
        ),
    ] = None

    @property
    def stays_open(self) -> bool:
        return self.available and (self.existing or self.pinned)


class WithPlaces(Protocol):
    """What the functions of this module read from a scenario."""

    @property
    def geographic(self) -> bool: ...


def _supplier_axis(axis: str) -> Declared[WithPlaces]:
    return Declared(
        f"Supplier {_AXES[axis].label.lower()}",
        "number",
        _AXES[axis].help,
        group=Group.SUPPLIER,
        shown=lambda s: axis in axis_keys(s.geographic),
        excel_name=f"supplier_{axis}",
        studied=False,
    )


SUPPLIER = Parts(
    name=Declared(
        "Supplier name",
        "text",
        "Shown on the map and in the report.",
        group=Group.SUPPLIER,
        excel_name="supplier_name",
    ),
    **{axis: _supplier_axis(axis) for axis in AXES},
)
