"""The model in Excel's language. The sheets only say which cells go in.

This is the one place where the formulas stand a second time, but for those that a distribution, a
stock policy or a tariff states for itself. The tests have LibreOffice recalculate them all.
Arguments are cells or formulas. Settings that hold for every product go by their Excel names.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from engine.arrays import HALF_A_CENT
from engine.costing.demand import DISTRIBUTIONS, Distribution
from engine.costing.geometry import EARTH_RADIUS
from engine.costing.stock.policy import ProductCells
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.presentation.numbers import HIGHEST_SHARE, LOWEST_SHARE
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.settings import describe
from engine.workbook.layout.choice_words import is_choice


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
    """The distributions that some product has. Formulas for others would only slow the report."""
    return tuple(dict.fromkeys(product.distribution for product in scenario.product_terms))


def name_of(key: str) -> str:
    """The Excel name of a setting's cell."""
    return describe(key).excel_name


def product_of(scenario: Scenario) -> ProductCells:
    """The product that the Inputs sheet describes. A derived figure's cell has its own name."""
    shape = Shape(name_of("demand.distribution"), shapes_in_use(scenario))
    return ProductCells(
        lambda key: name_of(PRODUCT_SETTINGS[key]) if key in PRODUCT_SETTINGS else key,
        shape.formula,
    )


def own_or(cell: str, default: str) -> str:
    return f"IF(ISNUMBER({cell}),{cell},{default})"


# Freight

BY_QUANTITY = f"IF({is_choice('freight.mode', 'distance')},0,1)"
BY_DISTANCE = f"IF({is_choice('freight.mode', 'quantity')},0,1)"
RADIUS = f"IF({is_choice('distance.unit', 'km')},{EARTH_RADIUS['km']},{EARTH_RADIUS['mi']})"
TRUCK_CAPS = "by_quantity*by_distance*(COUNT(truck_load,truck_rate)=2)"
_ON_A_GRID = is_choice("distance.metric", "rectilinear")
_SQUARED = is_choice("distance.metric", "squared")


def distance(start: Coordinates, end: Coordinates, geographic: bool) -> str:
    dx, dy = f"({end.x}-{start.x})", f"({end.y}-{start.y})"
    if geographic:
        across = f"COS(RADIANS({end.y}))*COS(RADIANS({start.y}))*SIN(RADIANS{dx}/2)^2"
        return f"road_factor*2*earth_radius*ASIN(MIN(1,SQRT(SIN(RADIANS{dy}/2)^2+{across})))"
    squares = f"({dx}^2+{dy}^2)"
    return f"road_factor*IF({_ON_A_GRID},ABS{dx}+ABS{dy},{squares}^IF({_SQUARED},1,0.5))"


def deliveries(every_days: str) -> str:
    return f"{DAYS_A_YEAR:g}/{every_days}"


def unless_idle(use: str, freight: str) -> str:
    """A lane's freight, or 0 if its `use` is: the retailers that it serves, or their demand."""
    return f"IF({use}>0,{freight},0)"


def handling(handling_cost: str, load: str) -> str:
    return f"{handling_cost}*{load}"


def use_of_capacity(load: str, capacity: str) -> str:
    return f'IF(N({capacity})>0,{load}/{capacity},"")'


def share_of_charge(charge: str, load: str, lane_load: str) -> str:
    """A product's part of a lane's fee, by expected load. A lane with no load pays nothing."""
    return f"IF({load}>0,{charge}*{load}/{lane_load},0)"


# The stock of a retailer shipped direct, or of a warehouse


def missing_unit_cost(when_out: str, price: str, goodwill: str, shortage_cost: str) -> str:
    is_lost = is_choice("economics.when_out", "lost_sale", when_out)
    return f"IF({is_lost},{price}+{goodwill},{shortage_cost})"


def variance(sd: str) -> str:
    return f"{sd}^2"


def pooled_sd(product: ProductCells, variance_sum: str, sd_sum: str) -> str:
    terms = variance_sum, sd_sum, product.figure("correlation")
    return product.by_shape(lambda shape: shape.pooled_sd_formula(*terms))


def pooled_floor(floor_of_total: str, sum_of_floors: str) -> str:
    return f"IF({is_choice('service.floor', 'pooled')},{floor_of_total},{sum_of_floors})"


def retailers_out(count: str, chance: str) -> str:
    """How many of a warehouse's retailers are expected to run out."""
    return f"{count}*{chance}"


# Profit or cost. A `sign` is that of the policy's objective: 1 for a profit, and -1 for a cost.


def net(sign: int, stock: str, *costs: str) -> str:
    """What stock earns less some costs, or what it costs plus them. `stock` may be empty."""
    return ("-" if sign > 0 else "+").join(filter(None, [stock, *costs]))


def share_of_warehouse(warehouse_net: str, mean: str, pooled_mean: str, count: str) -> str:
    """A retailer's part of its warehouse's `net`, by demand, or equally if there is none."""
    return f"{warehouse_net}*IF({pooled_mean}>0,{mean}/{pooled_mean},1/{count})"


def by_source(warehouse_number: str, served: str, direct: str) -> str:
    """Choose by a retailer's source. A plan with no column of numbers serves every retailer."""
    return f"IF({warehouse_number}>0,{served},{direct})" if warehouse_number else served


# A whole plan


def total(parts: Iterable[str]) -> str:
    return "+".join(filter(None, parts))


def fixed_costs(own_cost_sum: str, count: str, count_with_own_cost: str) -> str:
    others = f"retailer_fixed_cost*({count}-{count_with_own_cost})"
    return f"(supplier_fixed_cost+{own_cost_sum}+{others})"


def gain(sign: int, figure: str, baseline: str) -> str:
    """By how much a profit is above the baseline's, or a cost is below it."""
    return f"{figure}-{baseline}" if sign > 0 else f"{baseline}-{figure}"


def gain_share(gained: str, baseline: str) -> str:
    """A gain as a share, left empty where that would make no sense, as in `numbers.share_of`."""
    low, high = (f"{limit}*{baseline}" for limit in (LOWEST_SHARE, HIGHEST_SHARE))
    sensible = f"AND({baseline}>{HALF_A_CENT},{gained}>={low},{gained}<={high})"
    return f'IF({sensible},{gained}/{baseline},"")'


def change(before: str, after: str, *, decimals: int, scale: int) -> str:
    """The change in a figure, between its values as they are shown."""
    difference = f"ROUND({after},{decimals})-ROUND({before},{decimals})"
    return f'IF(COUNT({before},{after})=2,{scale}*({difference}),"")'


def change_share(before: str, after: str) -> str:
    changed = f"ROUND({after}-{before},6)"  # or else noise would show as "-0.0%"
    return f'IF(COUNT({before},{after})=2,{gain_share(changed, before)},"")'


def weighted_average(values: str, weights: str, counted: str) -> str:
    """The average of a whole column over the rows that are `counted`, in another such column."""
    last = f'MATCH("zzz",{counted})'  # the last row with a word, as whole columns would be slow
    flags, *factors = (
        f"INDEX({each},1):INDEX({each},{last})" for each in (counted, values, weights)
    )
    products = f'SUMPRODUCT(--({flags}="yes"),{",".join(factors)})'
    return _by_weight(products, weights, counted, f'AVERAGEIFS({values},{counted},"yes")')


def share_within(limit: str, values: str, weights: str, counted: str) -> str:
    """The share of the `counted` rows' weight whose values are at most the limit."""
    rows = f'{counted},"yes",{values},"<="&{limit}*(1+1E-12)'
    unweighted = f'COUNTIFS({rows})/COUNTIFS({counted},"yes")'
    share = _by_weight(f"SUMIFS({weights},{rows})", weights, counted, unweighted)
    return f'IF(ISNUMBER({limit}),{share},"")'


def _by_weight(amount: str, weights: str, counted: str, unweighted: str) -> str:
    weight = f'SUMIFS({weights},{counted},"yes")'
    return f"IF({weight}>0,{amount}/{weight},{unweighted})"


def at_cost(product: ProductCells, units: str) -> str:
    return f"{product.figure('unit_cost')}*({units})"


def stock_days(stock: str, yearly_demand: str) -> str:
    """The days of demand that the stock would meet. Both are given `at_cost`."""
    return f'IF({yearly_demand}>0,{DAYS_A_YEAR:g}*{stock}/({yearly_demand}),"")'


def fill_rate(mean: str, short: str) -> str:
    return f'IF({mean}>0,MAX(0,1-{short}/{mean}),"")'


def average_chance(direct_chance_sum: str, served_out: str, count: str) -> str:
    """The chance that a retailer's source of stock runs out, averaged over the retailers."""
    return f"({direct_chance_sum}+{served_out})/{count}"
