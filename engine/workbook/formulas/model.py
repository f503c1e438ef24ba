"""The model in Excel's language. The sheets only say which cells go in.

This is the one place where the formulas stand a second time, but for those of demand, which each
distribution states. The tests have LibreOffice recalculate them and compare with the engine.
Arguments are cells or formulas. Settings that hold for every product go by their Excel names.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from engine.costing.demand import DISTRIBUTIONS, Distribution
from engine.costing.geometry import EARTH_RADIUS
from engine.presentation.numbers import HIGHEST_SHARE, LEAST_BASE, LOWEST_SHARE
from engine.scenario.scenario import Scenario
from engine.scenario.schema import axis_keys
from engine.scenario.settings import describe
from engine.workbook.layout.choice_words import is_choice


class DemandCells(NamedTuple):
    """The cells of a retailer's demand, or of a warehouse's."""

    mean: str
    sd: str


class Coordinates(NamedTuple):
    x: str
    y: str


class Shape(NamedTuple):
    """The cell that names a product's distribution, and the names that formulas are written for."""

    cell: str
    names: tuple[str, ...]

    def formula(self, of: Callable[[Distribution], str]) -> str:
        formula, *others = (of(DISTRIBUTIONS[name]) for name in self.names)
        for name, other in zip(self.names[1:], others, strict=True):
            if other != formula:
                formula = f'IF({self.cell}="{name}",{other},{formula})'
        return formula


def shapes_in_use(scenario: Scenario) -> tuple[str, ...]:
    """Formulas for the others would only make the workbook slower, and harder to follow."""
    return tuple(dict.fromkeys(product.distribution for product in scenario.product_terms))


@dataclass(frozen=True)
class Product:
    """The cells of a product's economics, and the shape of its demand."""

    price: str
    unit_cost: str
    salvage: str
    missing_unit_cost: str
    service_level: str
    correlation: str
    shape: Shape
    supplier: Coordinates


def name_of(key: str) -> str:
    """The Excel name of a setting's cell."""
    return describe(key).excel_name


def product_of(scenario: Scenario) -> Product:
    """The product that the Inputs sheet describes, from the first supplier."""
    return Product(
        price=name_of("economics.price"),
        unit_cost=name_of("economics.unit_cost"),
        salvage=name_of("economics.salvage"),
        missing_unit_cost="missing_unit_cost",
        service_level=name_of("service.level"),
        correlation=name_of("demand.correlation"),
        shape=Shape(name_of("demand.distribution"), shapes_in_use(scenario)),
        supplier=Coordinates(
            *(name_of(f"supplier.{key}") for key in axis_keys(scenario.geographic))
        ),
    )


def own_or(cell: str, default: str) -> str:
    return f"IF(ISNUMBER({cell}),{cell},{default})"


# Freight

BY_QUANTITY = f"IF({is_choice('freight.mode', 'distance')},0,1)"
BY_DISTANCE = f"IF({is_choice('freight.mode', 'quantity')},0,1)"
RADIUS = f"IF({is_choice('distance.unit', 'km')},{EARTH_RADIUS['km']},{EARTH_RADIUS['mi']})"
_ON_A_GRID = is_choice("distance.metric", "rectilinear")
_SQUARED = is_choice("distance.metric", "squared")


def distance(start: Coordinates, end: Coordinates, geographic: bool) -> str:
    dx, dy = f"({end.x}-{start.x})", f"({end.y}-{start.y})"
    if geographic:
        across = f"COS(RADIANS({end.y}))*COS(RADIANS({start.y}))*SIN(RADIANS{dx}/2)^2"
        return f"road_factor*2*earth_radius*ASIN(MIN(1,SQRT(SIN(RADIANS{dy}/2)^2+{across})))"
    squares = f"({dx}^2+{dy}^2)"
    return f"road_factor*IF({_ON_A_GRID},ABS{dx}+ABS{dy},{squares}^IF({_SQUARED},1,0.5))"


def _unless_quoted(usual: str, quote: str, quoted: str) -> str:
    """`quote` is the cell that may hold a lane's quoted cost, in a report that has any."""
    return f"IF(ISNUMBER({quote}),{quoted},{usual})" if quote else usual


def freight(fixed: str, rate: str, quantity: str, length: str, quote: str) -> str:
    usual = f"{rate}*IF(by_quantity,{quantity},1)*IF(by_distance,{length},1)"
    return f"{fixed}+{_unless_quoted(usual, quote, f'{quote}*{quantity}')}"


def lane_charge(fixed: str, rate: str, length: str, quote: str) -> str:
    """What a lane in use pays once, whatever it carries."""
    return f"({freight(fixed, rate, '0', length, quote)})"


def load_freight(rate: str, load: str, length: str, quote: str) -> str:
    """The rest of a lane's freight."""
    usual = f"by_quantity*{rate}*{load}*IF(by_distance,{length},1)"
    return _unless_quoted(usual, quote, f"{quote}*{load}")


def unless_idle(count: str, inbound_freight: str) -> str:
    """Nothing is sent to a warehouse that serves nobody."""
    return f"IF({count}>0,{inbound_freight},0)"


def handling(handling_cost: str, load: str) -> str:
    return f"{handling_cost}*{load}"


def use_of_capacity(load: str, capacity: str) -> str:
    return f'IF(N({capacity})>0,{load}/{capacity},"")'


def share_of_charge(charge: str, load: str, lane_load: str) -> str:
    """A product's part, by expected load. So a lane that expects none pays nothing."""
    return f"IF({load}>0,{charge}*{load}/{lane_load},0)"


# The stock of a retailer shipped direct, or of a warehouse


def missing_unit_cost(when_out: str, price: str, goodwill: str, shortage_cost: str) -> str:
    is_lost = is_choice("economics.when_out", "lost_sale", when_out)
    return f"IF({is_lost},{price}+{goodwill},{shortage_cost})"


def variance(sd: str) -> str:
    return f"{sd}^2"


def pooled_sd(product: Product, variance_sum: str, sd_sum: str) -> str:
    return product.shape.formula(
        lambda family: family.pooled_sd_formula(variance_sum, sd_sum, product.correlation)
    )


def _quantile(product: Product, demand: DemandCells, share: str) -> str:
    return product.shape.formula(lambda family: family.quantile_formula(*demand, share))


def least_order(product: Product, demand: DemandCells) -> str:
    """What the service level asks for."""
    return _quantile(product, demand, product.service_level)


def pooled_least_order(product: Product, demand: DemandCells, least_order_sum: str) -> str:
    on_total = is_choice("service.floor", "pooled")
    return f"IF({on_total},{least_order(product, demand)},{least_order_sum})"


def critical_ratio(product: Product, unit_freight: str) -> str:
    """The chance of not running out at which one more unit just pays; 0 if none does."""
    missing, cost = product.missing_unit_cost, product.unit_cost
    worth = f"{missing}-{cost}-{unit_freight}"
    return f"IF({missing}>{cost},MAX(0,{worth})/({missing}-{product.salvage}),0)"


def best_order(product: Product, demand: DemandCells, least: str, ratio: str) -> str:
    return f"MAX({least},{_quantile(product, demand, ratio)})"


def stockout_chance(product: Product, demand: DemandCells, order: str) -> str:
    return product.shape.formula(lambda family: family.chance_formula(*demand, order))


def units_short(product: Product, demand: DemandCells, order: str, chance: str) -> str:
    return product.shape.formula(lambda family: family.short_formula(*demand, order, chance))


def retailers_out(count: str, chance: str) -> str:
    """How many of a warehouse's retailers are expected to run out."""
    return f"{count}*{chance}"


# Profit


def revenue(product: Product, mean: str) -> str:
    return f"{product.price}*{mean}"


def salvage(product: Product, mean: str, order: str, short: str) -> str:
    return f"{product.salvage}*({order}-{mean}+{short})"


def purchase(product: Product, order: str) -> str:
    return f"{product.unit_cost}*{order}"


def shortage(product: Product, short: str) -> str:
    return f"{product.missing_unit_cost}*{short}"


def margin(product: Product, mean: str, order: str, short: str) -> str:
    """What a stock earns before freight and fixed costs."""
    income = f"{revenue(product, mean)}+{salvage(product, mean, order, short)}"
    return f"{income}-{purchase(product, order)}-{shortage(product, short)}"


def net(earned: str, freight_cost: str, fixed_cost: str) -> str:
    """The profit of a retailer, or of a warehouse, whose own are its opening and handling costs."""
    return f"{earned}-{freight_cost}-{fixed_cost}"


def share_of_warehouse(warehouse_net: str, mean: str, pooled_mean: str, count: str) -> str:
    """A retailer's part, by expected demand, or an equal part if the warehouse expects none."""
    return f"{warehouse_net}*IF({pooled_mean}>0,{mean}/{pooled_mean},1/{count})"


def by_source(warehouse_number: str, served: str, direct: str) -> str:
    return f"IF({warehouse_number}>0,{served},{direct})"


# A whole plan


def total(parts: Iterable[str]) -> str:
    return "+".join(parts)


def fixed_costs(own_cost_sum: str, count: str, count_with_own_cost: str) -> str:
    others = f"retailer_fixed_cost*({count}-{count_with_own_cost})"
    return f"(supplier_fixed_cost+{own_cost_sum}+{others})"


def gain(figure: str, baseline: str) -> str:
    return f"{figure}-{baseline}"


def gain_share(gained: str, baseline_profit: str) -> str:
    """Empty where a percentage would make no sense, as in `numbers.share_of`."""
    low, high = (f"{limit}*{baseline_profit}" for limit in (LOWEST_SHARE, HIGHEST_SHARE))
    sensible = f"AND({baseline_profit}>{LEAST_BASE},{gained}>={low},{gained}<={high})"
    return f'IF({sensible},{gained}/{baseline_profit},"")'


def fill_rate(mean: str, short: str) -> str:
    return f'IF({mean}>0,MAX(0,1-{short}/{mean}),"")'


def average_chance(direct_chance_sum: str, served_out: str, count: str) -> str:
    """The chance that a retailer's source of stock runs out, averaged over the retailers."""
    return f"({direct_chance_sum}+{served_out})/{count}"
