"""The settings of freight and of distance."""

from collections.abc import Mapping
from typing import Annotated, Literal, Protocol

from pydantic import Field

from engine.costing.geometry import Geometry, geometry_of
from engine.scenario.schema.base import MAX_MAGNITUDE, Amount, Positive, Section
from engine.scenario.schema.declaration import Declared, Group, Parts
from engine.scenario.schema.economics import WithEconomics
from engine.scenario.schema.formats import Since

# Starting rates for each unit and distance: part loads to a retailer, full loads to a warehouse.
_PART_LOAD = {"mi": 0.009, "km": 0.006}
_FULL_LOAD = {"mi": 0.003, "km": 0.002}
# Tables of real road distances give 1.13 to 1.30.
_USUAL_ROAD_FACTOR = 1.2


class WithFreight(WithEconomics, Protocol):
    """What the functions of this module read from a scenario."""

    @property
    def freight(self) -> "Freight": ...

    @property
    def distance(self) -> "Distance": ...


def _any_rate(scenario: WithFreight) -> tuple[float, float]:
    freight = scenario.freight
    dearest = max(freight.inbound.rate, freight.direct.rate, freight.outbound.rate)
    return 0.0, min(1000 * (dearest or scenario.economics.price or 1), MAX_MAGNITUDE)


def _leg(name: str, route: str, starting_rates: Mapping[str, float]) -> Parts:
    return Parts(
        rate=Declared[WithFreight](
            f"{name} rate",
            "rate",
            f"The freight rate {route}.",
            group=Group.FREIGHT,
            start=lambda s: starting_rates[s.distance.unit],
            sample="always",
            break_even=_any_rate,
        ),
        fixed=Declared(
            f"{name} fee",
            "money",
            f"The fixed charge for each shipment {route}. Each lane has one shipment a season.",
            yearly_help=f"The fixed charge for each delivery {route}.",
            group=Group.FEES,
            start=0,
            sample="if_set",
        ),
    )


class Leg(Section):
    fixed: Amount
    rate: Amount


class Truck(Section):
    """A whole truck, whose price caps that of a direct or an outbound delivery."""

    panel_group = Group.FEES

    load: Annotated[
        Annotated[float, Field(ge=1e-6, le=MAX_MAGNITUDE)] | None,
        Declared(
            "A truck carries",
            "load",
            "The load of a full truck. Depotwise warns if a warehouse's deliveries fill under half "
            "of one.",
            blank="not set",
            applies=lambda s: s.freight.mode == "quantity_distance",
            studied=False,
        ),
    ] = None
    rate: Annotated[
        Positive | None,
        Declared(
            "A truck costs",
            "truck_rate",
            "What a whole truck costs. No direct or outbound delivery costs more than its fee "
            "and the trucks that it fills, unless its lane has a quoted cost.",
            blank="not set",
            applies=lambda s: s.freight.mode == "quantity_distance",
            studied=False,
        ),
    ] = None


class Freight(Section):
    panel_group = Group.FREIGHT

    mode: Annotated[
        Literal["quantity_distance", "quantity", "distance"],
        Declared(
            "Freight charged by",
            "text",
            "Whether you pay for how much is shipped, for how far it goes, or for both. Check the "
            "rates after changing this.",
            choices={
                "quantity_distance": "Load × distance",
                "quantity": "Load only",
                "distance": "Distance only",
            },
            excel_name="freight_mode",
        ),
    ]
    load_unit: Annotated[
        str,
        Field(max_length=12),
        Since(2),
        Declared(
            "Unit of load",
            "text",
            "What freight is charged on, such as pallet or kg. Each product's size is the load of "
            "one unit. A label only: nothing is converted.",
            shown=lambda s: bool(s.products or s.freight.load_unit),
        ),
    ] = ""
    direct: Annotated[Leg, _leg("Direct", "from the supplier straight to a retailer", _PART_LOAD)]
    inbound: Annotated[Leg, _leg("Inbound", "from the supplier to a warehouse", _FULL_LOAD)]
    outbound: Annotated[Leg, _leg("Outbound", "from a warehouse to a retailer", _PART_LOAD)]
    truck: Annotated[Truck, Since(3)] = Field(default_factory=Truck)
    bill_today: Annotated[
        Amount | None,
        Since(2),
        Declared(
            "Today's real freight bill",
            "money",
            "What you really pay for freight in such a season. It changes no plan: Depotwise "
            "says how far its own figure for today's network is from it.",
            yearly_help="What you really pay for freight in a year, at the study's delivery "
            "intervals. It changes no plan: Depotwise says how far its own figure for today's "
            "network is from it.",
            per_period=True,
            blank="unknown",
            last=True,
            shown=lambda s: s.retailers.has("today"),
            studied=False,
        ),
    ] = None


class Distance(Section):
    panel_group = Group.UNITS

    metric: Annotated[
        Literal["euclidean", "squared", "rectilinear", "great_circle"],
        Declared(
            "Distance measured",
            "text",
            "How the distance between two places is taken. On the map of the world it is always "
            "as the crow flies (the great circle), times the road factor.",
            choices={
                "euclidean": "Straight line",
                "rectilinear": "Street grid",
                "squared": "Line, squared",
                "great_circle": "Great circle",
            },
            suits=lambda s, metric: (metric == "great_circle") == s.geographic,
            last=True,
        ),
    ] = "euclidean"
    unit: Annotated[
        Literal["mi", "km"],
        Declared(
            "Distances in",
            "text",
            "The unit of distances and of the freight rates.",
            choices={"mi": "Miles", "km": "Kilometres"},
            excel_name="distance_unit",
        ),
    ] = "mi"
    road_factor: Annotated[
        float,
        Field(gt=0, le=1000),
        Declared(
            "Road factor",
            "number",
            "Road distance divided by map distance. 1.2 adds a fifth to every lane.",
            start=lambda s: _USUAL_ROAD_FACTOR if s.geographic else 1,
            sample="if_set",
            what_if=lambda s: (s.distance.road_factor / 2, s.distance.road_factor * 1.5),
            swing=None,
        ),
    ] = 1.0

    @property
    def geometry(self) -> Geometry:
        return geometry_of(self.metric, self.unit, self.road_factor)
