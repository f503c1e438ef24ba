"""The settings of the product: what it earns and costs, its demand, and the service wanted."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Protocol

from pydantic import Field

from engine.costing.demand import DISTRIBUTIONS
from engine.scenario.schema.base import MAX_MAGNITUDE, Amount, Section
from engine.scenario.schema.declaration import Condition, Declared, Group, SwingSize
from engine.scenario.schema.formats import Since

if TYPE_CHECKING:
    DistributionName = str
else:
    DistributionName = Literal[tuple(DISTRIBUTIONS)]


class WithEconomics(Protocol):
    """What the functions of this module read from a scenario."""

    @property
    def economics(self) -> "Economics": ...

    @property
    def all_year(self) -> bool: ...

    def inheriting(self, key: str) -> Sequence[object]: ...


def _inherited(key: str) -> Condition[WithEconomics]:
    """A setting has no effect once every product states its own."""
    return lambda scenario: bool(scenario.inheriting(key))


def _prices(scenario: WithEconomics) -> tuple[float, float]:
    price, cost = scenario.economics.price, scenario.economics.unit_cost
    return (price + cost) / 2, price * 1.5


def _unit_costs(scenario: WithEconomics) -> tuple[float, float]:
    economics, cost = scenario.economics, scenario.economics.unit_cost
    if scenario.all_year:
        return 0.0, min(2 * cost, MAX_MAGNITUDE) or 100.0
    return max(0.0, (cost + economics.salvage) / 2), (economics.price + cost) / 2


def _salvages(scenario: WithEconomics) -> tuple[float, float]:
    cost, salvage = scenario.economics.unit_cost, scenario.economics.salvage
    return min(0.0, 2 * salvage), salvage + 0.9 * (cost - salvage)


def _rush_costs(scenario: WithEconomics) -> tuple[float, float]:
    economics = scenario.economics
    return economics.unit_cost, 2 * max(economics.price, economics.shortage_cost)


def _any_shortage_cost(scenario: WithEconomics) -> tuple[float, float]:
    dearest = max(scenario.economics.price, scenario.economics.missing_unit_cost)
    return 0.0, min(100 * dearest, MAX_MAGNITUDE)


class Economics(Section):
    panel_group = Group.PRODUCT

    price: Annotated[
        Amount,
        Declared(
            "Selling price",
            "unit_money",
            "What a customer pays for a unit.",
            applies=_inherited("price"),
            start=120,
            sample="always",
            what_if=_prices,
        ),
    ]
    unit_cost: Annotated[
        Amount,
        Declared(
            "Unit cost",
            "unit_money",
            "What it costs you to make or buy one unit, before freight.",
            yearly_help="What one unit costs you to make or buy, which sets the cost of holding "
            "it. With 0, only freight and buildings are studied.",
            applies=_inherited("unit_cost"),
            start=45,
            sample="always",
            what_if=_unit_costs,
            break_even=lambda s: (
                0.0,
                min(100 * s.economics.unit_cost, MAX_MAGNITUDE) * s.all_year,
            ),
        ),
    ]
    salvage: Annotated[
        float,
        Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE),
        Declared(
            "Leftover value",
            "unit_money",
            "What an unsold unit fetches after the season (its salvage value). "
            "Enter a negative amount if disposal costs money.",
            applies=_inherited("salvage"),
            start=20,
            sample="always",
            what_if=_salvages,
        ),
    ]
    when_out: Annotated[
        Literal["rush", "lost_sale"],
        Declared(
            "When we run out",
            "text",
            "With rush delivery the customer still buys, and you pay for the rush. "
            "With a lost sale the whole selling price is gone.",
            applies=_inherited("when_out"),
            choices={"rush": "Rush delivery", "lost_sale": "The sale is lost"},
        ),
    ] = "rush"
    shortage_cost: Annotated[
        Amount,
        Declared(
            "Rush delivery cost",
            "unit_money",
            "The whole cost of getting one missing unit to the customer in a hurry, goods "
            "and freight included. It is not a surcharge on the unit cost.",
            applies=lambda s: any(p.when_out == "rush" for p in s.inheriting("shortage_cost")),
            start=85,
            sample="always",
            what_if=_rush_costs,
            break_even=_any_shortage_cost,
        ),
    ]
    goodwill: Annotated[
        Amount,
        Declared(
            "Goodwill lost",
            "unit_money",
            "What a disappointed customer costs you on top of the lost sale. It may be 0.",
            applies=lambda s: any(p.when_out == "lost_sale" for p in s.inheriting("goodwill")),
            sample="if_set",
            break_even=_any_shortage_cost,
        ),
    ] = 0.0
    wholesale_price: Annotated[
        Amount | None,
        Declared(
            "Wholesale price",
            "unit_money",
            "What retailers pay the supplier. It splits the profit between them, "
            "and changes no total and no order.",
            applies=_inherited("wholesale_price"),
            blank="not set",
            group=Group.SUPPLIER,
            sample="if_set",
            swing=None,
        ),
    ] = None
    supplier_fixed_cost: Annotated[
        Amount,
        Declared(
            "Supplier fixed cost",
            "money",
            "The supplier's fixed cost for the season, paid once under every plan.",
            yearly_help="The supplier's fixed cost for a year, which every plan pays.",
            per_period=True,
            group=Group.FEES,
            last=True,
            swing=None,
        ),
    ] = 0.0
    retailer_fixed_cost: Annotated[
        Amount,
        Declared(
            "Retailer fixed cost",
            "money",
            "Each retailer's fixed cost for the season, unless it has its own in the table.",
            yearly_help="Each retailer's fixed cost for a year, unless the table has its own.",
            per_period=True,
            group=Group.FEES,
            last=True,
            swing=None,
        ),
    ] = 0.0

    @property
    def missing_unit_cost(self) -> float:
        return missing_unit_cost(self.when_out, self.price, self.goodwill, self.shortage_cost)


def missing_unit_cost(when_out: str, price: float, goodwill: float, shortage_cost: float) -> float:
    """The model's b: the whole price of one unit of demand that the stock does not cover."""
    return price + goodwill if when_out == "lost_sale" else shortage_cost


class Service(Section):
    excel_prefix = "service_"

    level: Annotated[
        float,
        Field(ge=0, lt=1),
        Declared(
            "Service level",
            "percent",
            "Order at least enough for this chance of not running out. "
            "More is ordered whenever that pays. With 0, profit alone decides.",
            yearly_help="The chance of not running out between one delivery and the next. It sets "
            "the safety stock.",
            applies=_inherited("service_level"),
            group=Group.DEMAND,
            start=0.95,
            sample="always",
            what_if=lambda s: (0.5, 0.99) if s.all_year else (0.0, 0.95),
            swing=SwingSize(0.1, points=True),
        ),
    ] = 0.0
    floor: Annotated[
        Literal["per_retailer", "pooled"],
        Declared(
            "Safety stock for",
            "text",
            "How a warehouse meets the service level: by holding what each retailer would need "
            "alone, or just enough for their total demand, which is usually less.",
            choices={"per_retailer": "Each retailer", "pooled": "Their total"},
            start="pooled",
        ),
    ] = "per_retailer"


class DemandSettings(Section):
    panel_group = Group.DEMAND

    correlation: Annotated[
        float,
        Field(ge=-1, le=1),
        Declared(
            "Demand correlation",
            "number",
            "How far the retailers' sales rise and fall together: 0 for not at all, 1 for in step. "
            "Importing a sales history measures it.",
            applies=_inherited("correlation"),
            start=0.3,
            sample="always",
            what_if=lambda s: (0.0, 1.0),
            break_even=lambda s: (-1 / max(len(s.retailers) - 1, 1), 1.0),
            swing=SwingSize(0.2, points=True),
        ),
    ] = 0.0
    distribution: Annotated[
        DistributionName,
        Since(2),
        Declared(
            "Shape of demand",
            "text",
            "How a season's sales spread around the figure that you expect. Bell-shaped is the "
            "normal distribution. Lumpy (gamma) suits sales that are mostly small and now and "
            "then large.",
            yearly_help="How sales spread around the figure that you expect. Bell-shaped is the "
            "normal distribution. Lumpy (gamma) suits sales that are mostly small and now and "
            "then large.",
            applies=_inherited("distribution"),
            choices={name: family.label for name, family in DISTRIBUTIONS.items()},
        ),
    ] = "normal"
