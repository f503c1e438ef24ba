"""The keys of a quoted lane, and of the plan and the options that a scenario keeps."""

from typing import Annotated, Literal, NotRequired

from pydantic import Field, with_config
from typing_extensions import TypedDict

from engine.scenario.schema.base import (
    MAX_WAREHOUSES,
    STRICT,
    WHOLE,
    Amount,
    Coordinate,
    Latitude,
    Longitude,
    Text,
)
from engine.scenario.schema.declaration import DeclaredColumn

Row = Annotated[int, Field(ge=0, lt=2**31), WHOLE]
# How the search for a plan ended. "priced" is a plan that was given, not searched for.
Status = Literal["proved", "best_found", "out_of_time", "cancelled", "priced"]


@with_config(STRICT)
class LaneRow(TypedDict, total=False):
    """A lane names two of the three ends by their rows. A further column may hold a number."""

    supplier: Row | None
    site: Row | None
    retailer: Row | None
    cost: Annotated[
        Amount | None,
        DeclaredColumn(
            "Quoted cost",
            "load_money",
            "For each unit of load. It replaces the freight rate; the fee is still paid.",
            blank="by the rate",
            in_report="Cost per unit of load",
            in_import="Cost",
            words="costs, rate, rates, quote, quotes, quoted, price, freight",
        ),
    ]
    distance: Annotated[
        Amount | None,
        DeclaredColumn(
            "Road distance",
            "distance",
            "Replaces the estimated distance, with no road factor.",
            blank="estimated",
            in_import="Distance",
            words="distances, dist",
        ),
    ]


@with_config(STRICT)
class WarehouseRow(TypedDict):
    number: NotRequired[Row]
    name: NotRequired[Text]
    x: NotRequired[Coordinate]
    y: NotRequired[Coordinate]
    lat: NotRequired[Latitude]
    lon: NotRequired[Longitude]
    site: NotRequired[Row | None]
    retailer: NotRequired[Row | None]


@with_config(STRICT)
class CurvePoint(TypedDict):
    warehouses: Row
    profit: float


@with_config(STRICT)
class PlanContents(TypedDict):
    warehouses: Annotated[list[WarehouseRow], Field(max_length=5 * MAX_WAREHOUSES)]
    assignment: list[Row | None]
    inputs: NotRequired[Text]
    status: NotRequired[Status]
    bound: NotRequired[float | None]
    curve: NotRequired[list[CurvePoint]]


@with_config(STRICT)
class InfeasibleContents(TypedDict):
    reason: str
    retailers: list[Row]
    proved: bool
    nearest_warehouses: Row | None


@with_config(STRICT)
class OptionPlanContents(TypedDict):
    warehouses: Annotated[list[WarehouseRow], Field(max_length=5 * MAX_WAREHOUSES)]
    sources: str
    status: Status
    bound: float | None


@with_config(STRICT)
class OptionContents(TypedDict):
    """An option has a `count` or `changes`, and a `plan` or why it is `infeasible`."""

    count: NotRequired[Row]
    changes: NotRequired[Row]
    inputs: Text
    plan: NotRequired[OptionPlanContents]
    infeasible: NotRequired[InfeasibleContents]


@with_config(STRICT)
class OptionsContents(TypedDict):
    complete: bool
    entries: list[OptionContents]
