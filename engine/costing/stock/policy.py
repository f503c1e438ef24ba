"""What pricing, the searches and the report need to know about the way that stock is held.

Arrays have a row for each product and a column for each stock point.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, NamedTuple

from engine.arrays import Flags, Floats, Ints, Rows, Values
from engine.costing.demand.distribution import Distribution
from engine.costing.demand.mixed import Mixed
from engine.errors import InputError


class StockPoint(Enum):
    """The kinds of place that hold stock."""

    # A retailer that its suppliers ship to.
    DIRECT = auto()
    WAREHOUSE = auto()
    # A retailer that keeps stock of its own behind a warehouse.
    STORE = auto()


class Analysis(Enum):
    """The analyses that make sense under some policies only. The values are their titles."""

    RISK = "Risk"
    BACKTEST = "Back-test"
    GAINS = "Who gains"
    Q_SEARCH = "Q-search"


class Line(NamedTuple):
    """An amount of money in a plan's account, with its sign in the profit."""

    label: str
    sign: int


class Demand(NamedTuple):
    """What stock points face, and their floor: the least that they may order."""

    mean: Floats
    sd: Floats
    floor: Floats

    def at(self, rows: Rows) -> "Demand":
        return Demand(self.mean[:, rows], self.sd[:, rows], self.floor[:, rows])

    def only(self, wanted: Flags) -> "Demand":
        """The same demand where it is `wanted`, and none elsewhere."""
        return Demand(self.mean * wanted, self.sd * wanted, self.floor * wanted)


@dataclass(slots=True, eq=False)
class Stock:
    """What stock points of one kind face and order, and the units that they expect to lack."""

    point: StockPoint
    demand: Demand
    order: Floats
    short: Floats

    def only(self, wanted: Flags) -> "Stock":
        """The same stock where it is `wanted`, and none elsewhere."""
        return Stock(self.point, self.demand.only(wanted), self.order * wanted, self.short * wanted)


class Holdings(NamedTuple):
    """All the stocks of a plan, and for each product the total demand, order and shortfall."""

    stocks: Sequence[Stock]
    demand: Floats
    order: Floats
    short: Floats


def selling(stocks: Sequence[Stock]) -> Sequence[Stock]:
    """The stocks that customers draw on. Behind stores with their own, none sees a warehouse's."""
    if all(stock.point is not StockPoint.STORE for stock in stocks):
        return stocks
    return [stock for stock in stocks if stock.point is not StockPoint.WAREHOUSE]


class Slopes(NamedTuple):
    """A cost is at least these times a pool's mean, its deviation and its retailers' floors.

    The `constant` is added to that. It is for all products together, and is never above 0.
    """

    mean: Floats
    sd: Floats
    floor: Floats
    constant: Values = 0.0


class StockBound(ABC):
    """A linear bound on the cost of a warehouse's stock, for the search among listed sites.

    That cost is `unit_margin` on the expected demand, less the stock's `margin`, plus the inbound
    freight on whatever is shipped beyond the expected demand.
    """

    # Whether the bound is the true cost wherever demand is certain.
    exact_if_certain: bool
    # Whether no deviation costs anything, so that all demand is as good as certain.
    ignores_deviation = False

    @abstractmethod
    def slopes(self, sites: Ints, pools: Demand) -> Slopes:
        """Slopes that hold for every pool at these sites, and are tightest at the given ones."""


class ProductCells(NamedTuple):
    """Where the report's formulas find a product."""

    # It gives the cell of one of the product's figures, such as "unit_cost".
    figure: Callable[[str], str]
    # It turns a formula for each distribution into one for the product's own.
    by_shape: Callable[[Callable[[Distribution], str]], str]


# It gives the report's cell for a figure of some stock: "mean", "sd", "least_order", "order",
# "chance", "short", or one of the policy's `workings`.
StockCells = Callable[[str], str]


class StockPolicy(ABC):
    """A way of holding stock: how much each stock point orders, and what that earns or costs.

    The searches maximise profit. A policy that is judged by cost has only lines that are costs,
    so its profit is minus its cost.

    The `_formula` methods say the same in Excel's language, over the cells that they are given.

    Parameters
    ----------
    figure
        Gives a column with one figure of each product, such as "unit_cost".
    families
        The distribution of each product's demand.
    """

    # Its name in a planner's words, as it follows "a study of".
    label: ClassVar[str]
    # The figure by which plans are judged. Its sign is 1 for a profit and -1 for a cost.
    objective: ClassVar[Line]
    # The lines that stock adds to a plan's breakdown, by their keys in the JSON result.
    lines: ClassVar[Mapping[str, Line]]
    # Those of them that follow from the expected demand alone, whatever the deviations are.
    certain_lines: ClassVar[frozenset[str]] = frozenset()
    # The keys of the settings that it reads, among those that not every policy does.
    inputs: ClassVar[frozenset[str]]
    analyses: ClassVar[frozenset[Analysis]]
    # The report's columns that lead up to a stock point's order, with their headings and styles.
    workings: ClassVar[Mapping[str, tuple[str, str]]]

    # What a unit of demand earns under every plan, before any cost that a plan can change.
    unit_margin: Floats

    def __init__(self, figure: Callable[[str], Floats], families: Sequence[Distribution]) -> None:
        self.families = families
        self.distribution = families[0] if len(set(families)) == 1 else Mixed(families)

    @classmethod
    def require(cls, analysis: Analysis) -> None:
        """Refuse an analysis that makes no sense under this policy."""
        if analysis not in cls.analyses:
            raise InputError.at("", f"{analysis.value} does not apply to a study of {cls.label}.")

    # The decision

    def demand(self, mean: Floats, sd: Floats) -> Demand:
        """Turn the retailers' figures into their demand over the time that plans are priced for."""
        return Demand(mean, sd, self.least_order(mean, sd))

    @abstractmethod
    def least_order(self, mean: Floats, sd: Floats) -> Floats:
        """The floor under the order of a stock point with this demand."""

    @abstractmethod
    def best_order(self, point: StockPoint, demand: Demand, unit_freight: Values) -> Floats:
        """The order that earns most, if each unit shipped costs `unit_freight`.

        It must not rise with the freight, since the search for one warehouse relies on that.
        """

    @abstractmethod
    def shipped(self, demand: Demand, order: Floats) -> Floats:
        """The units that travel to stock points with this order, in the shape of `order`."""

    def stock(self, point: StockPoint, demand: Demand, order: Floats) -> Stock:
        """What this order is expected to achieve."""
        short = self.distribution.shortfall(demand.mean, demand.sd, order)
        return Stock(point, demand, order, short)

    def store_stock(self, demand: Demand) -> Stock | None:
        """What retailers hold themselves when a warehouse serves them, or None if nothing."""
        return None

    def stockout_chance(self, stock: Stock) -> Floats:
        return self.distribution.stockout_chance(stock.demand.mean, stock.demand.sd, stock.order)

    def unmet(self, stock: Stock) -> Floats:
        """The units of demand that are expected to find no stock."""
        return stock.short

    # Its money

    @abstractmethod
    def margin(self, stock: Stock) -> Floats:
        """What the stock is expected to earn before freight and fixed costs."""

    @abstractmethod
    def amounts(self, holdings: Holdings) -> Floats:
        """A row for each of the `lines`, without its sign, and a column for each product."""

    @abstractmethod
    def bound(self, demand: Demand, unit_freight: Floats, pooled_floor: bool) -> StockBound:
        """A bound for pools of this demand, at sites that have a column of `unit_freight` each."""

    def realised_margin(self, product: int, sold: Floats, order: float, short: Floats) -> Floats:
        """What one product's stock earned in each of some seasons, drawn or real.

        Only a policy that offers Risk or the Back-test needs this.
        """
        raise NotImplementedError

    # The report

    def columns(self, point: StockPoint) -> tuple[str, ...]:
        """The keys of the report's columns for the stock at this kind of stock point."""
        return (*self.workings, "order", "chance", "short")

    @abstractmethod
    def working_values(self, stock: Stock, unit_freight: Floats) -> dict[str, Floats]:
        """The figures in the columns of `workings`."""

    @abstractmethod
    def least_order_formula(self, product: ProductCells, mean: str, sd: str) -> str: ...

    @abstractmethod
    def order_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str
    ) -> dict[str, str]:
        """The formulas of the `workings`, and of "order"."""

    @abstractmethod
    def shipped_formula(self, cell: StockCells) -> str: ...

    @abstractmethod
    def amount_formulas(self, product: ProductCells, cell: StockCells) -> dict[str, str]:
        """A formula for each of the `lines`. One that is a sum must stand in brackets.

        The cells may be those of one stock point, or totals over several.
        """

    def stock_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str
    ) -> dict[str, str]:
        """The `order_formulas`, and those of "chance" and "short"."""
        mean, sd, order, chance = map(cell, ("mean", "sd", "order", "chance"))
        return self.order_formulas(point, product, cell, unit_freight) | {
            "chance": product.by_shape(lambda shape: shape.chance_formula(mean, sd, order)),
            "short": product.by_shape(lambda shape: shape.short_formula(mean, sd, order, chance)),
        }

    def margin_formula(self, product: ProductCells, cell: StockCells) -> str:
        """The `margin` as the report shows it, which is as a cost if plans are judged by cost."""
        amounts, sign = self.amount_formulas(product, cell), self.objective.sign
        signs = {key: "+" if line.sign == sign else "-" for key, line in self.lines.items()}
        return "".join(signs[key] + amounts[key] for key in signs).removeprefix("+")
