"""The columns of the Retailers and Warehouses sheets, and sums over them for each plan."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.costing.freight.tariff import LaneCells, LegName
from engine.costing.stock.policy import Line, ProductCells, StockCells, StockPoint
from engine.costing.stock.restocking import Restocking
from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Warehouse
from engine.presentation.answer import shown_plans
from engine.scenario.schema import RETAILER_COLUMNS, axis_keys, point_keys
from engine.scenario.tables.retailers import DEMAND_KEYS, SOURCES, file_keys
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from engine.workbook.formulas import model as f
from engine.workbook.layout.columns import Column, Columns, kept_columns

RETAILERS, WAREHOUSES, SITES = "Retailers", "Warehouses", "Sites"
# The columns that Warehouses has with `PlanSheets.sourced`.
LOADING = ("load", "capacity", "use", "handling_cost", "handling")
_PREMISES = ("site", "retailer", "name")
_ANY_NUMBER = '">0"'
# The heading and style of each figure of a stock, on whichever sheet it stands.
_LOOKS = {
    "count": ("Retailers", "units"),
    "mean": ("Demand", "fine"),
    "sd": ("Pooled deviation", "fine"),
    "least_order": ("Least order", "fine"),
    "distance": ("From supplier", "distance"),
    "order": ("Order", "fine"),
    "chance": ("Chance of running out", "percent"),
    "short": ("Units short", "fine"),
    "load_freight": ("Freight on load", "cents"),
    "charge": ("Share of lane charge", "cents"),
    "freight": ("Inbound freight", "cents"),
    "opening": ("Opening cost", "cents"),
    "out": ("Retailers expected to run out", "fine"),
    "variance": ("Variance", "units"),
}
_YEARLY_LOOKS = {
    "mean": ("Demand a year", "fine"),
    "sd": ("Pooled deviation a year", "fine"),
    "yearly_mean": ("Demand a year", "fine"),
    "yearly_sd": ("Deviation a year", "fine"),
}


class WarehouseRow(NamedTuple):
    """A row of the Warehouses sheet. `position` is the warehouse's index in its plan."""

    kind: PlanKind
    position: int
    warehouse: Warehouse

    @property
    def number(self) -> int:
        return self.warehouse.number


def counted(table: Columns) -> str:
    """The criteria that tell an entry's row from a total, a note or an empty row."""
    return f'{table.whole("counted")},"yes"'


def add_counted(table: Columns, is_whole: str) -> None:
    """Add the column that says "yes" in each complete row. Sums take only such rows."""
    cells = ["yes"] * len(table.columns["name"].values)
    table["counted"] = Column("Counted", cells, ("centre",), f'IF({is_whole},"yes","no")', 11)


def plan_rows(table: Columns, kind: PlanKind) -> str:
    """The criteria for a plan's rows on Warehouses, Stock or Results."""
    return f'{table.whole("plan")},"{PLAN_NAMES[kind]}"'


def of_plan(table: Columns, kind: PlanKind, column: str, **criteria: str) -> str:
    """A column summed over those of a plan's rows that meet the criteria."""
    pairs = "".join(f",{table.whole(key)},{value}" for key, value in criteria.items())
    return f"SUMIFS({table.whole(column)},{plan_rows(table, kind)}{pairs})"


def plan_column(kind: PlanKind, part: str) -> str:
    """The key of one of a plan's columns on the Retailers sheet."""
    return f"{kind}.{part}"


def direct_column(part: str) -> str:
    return plan_column(PlanKind.DIRECT, part)


def store_column(part: str) -> str:
    """The key of a column about the stock that a store keeps behind any warehouse."""
    return f"store.{part}"


def _is_sourced(result: Result) -> bool:
    """Whether the report needs the columns for sources, quotes, handling and capacities."""
    scenario = result.kept_scenario
    return bool(
        scenario.plan
        or scenario.quotes
        or any(map(scenario.retailers.has, SOURCES))
        or scenario.warehouse.handling_cost
        or any(site.handling_cost is not None for site in scenario.sites)
        or scenario.warehouse.capacity is not None
        or any(site.capacity is not None for site in scenario.sites)
    )


class PlanSheets:
    """The Retailers and Warehouses tables of a report.

    They refer to each other, so both are laid out before either is filled.
    """

    def __init__(self, result: Result) -> None:
        self.result, self.scenario = result, result.scenario
        self.geographic, self.product = self.scenario.geographic, f.product_of(self.scenario)
        self.policy, self.tariffs = result.problem.policy, self.scenario.tariffs
        self.words, self.sign = vocabulary(self.scenario), self.policy.objective.sign
        self.looks = {
            **_LOOKS,
            **(_YEARLY_LOOKS if self.scenario.all_year else {}),
            "net": (f"{self.words.noun.capitalize()} before deliveries", "cents"),
            **self.policy.workings,
        }
        self.has_stock = not self.scenario.freight_only
        self.has_floor = self.scenario.policy_reads("service.floor")
        self.has_shortages = "short" in self.stock_keys(StockPoint.DIRECT)
        # The cells of the first supplier's place.
        self.supplier = f.Coordinates(
            *(f.name_of(f"supplier.{key}") for key in axis_keys(self.geographic))
        )
        self.plans = shown_plans(result)
        self.with_warehouses = [kind for kind, plan in self.plans.items() if plan.warehouses]
        self.warehouse_rows = [
            WarehouseRow(kind, position, warehouse)
            for kind, plan in self.plans.items()
            for position, warehouse in enumerate(plan.warehouses)
        ]
        self.retailers, self.warehouses = Columns(RETAILERS), Columns(WAREHOUSES, top=3)
        self.sites = Columns(SITES)
        # With a network, today's sources, locks, quotes, handling or capacities, retailers and
        # sites have a No. to be referred to by, and warehouses show their load.
        self.sourced = _is_sourced(result)
        self._lay_out()

    @property
    def counted(self) -> str:
        return counted(self.retailers)

    @property
    def lines(self) -> dict[str, Line]:
        """The lines of a plan's breakdown that the report has columns for."""
        lines = breakdown_lines(self.scenario)
        for key, line in self.policy.lines.items():
            if not self.has_stock:
                del lines[key]
            elif self.scenario.all_year:  # or it would read as a part of the stock's value
                lines[key] = line._replace(label=f"Holding {line.label.lower()}")
        return {key: line for key, line in lines.items() if self.sourced or key != "handling"}

    @property
    def retailer_keys(self) -> list[str]:
        """The keys of the retailers' names and figures. Those that no one needs are left out."""
        retailers = self.scenario.retailers
        kept = kept_columns(
            RETAILER_COLUMNS, self.scenario, lambda c: c.key in DEMAND_KEYS or retailers.has(c.key)
        )
        return [key for key in file_keys(self.geographic) if key in kept]

    @property
    def derived_keys(self) -> list[str]:
        """The keys of the columns that follow from a retailer's demand alone."""
        wanted = {
            "yearly_mean": self.scenario.all_year,
            "yearly_sd": self.scenario.all_year and self.has_stock,
            "variance": self.has_stock,
            "least_order": self.has_floor,
        }
        return [key for key in wanted if wanted[key]]

    @property
    def pool_keys(self) -> list[str]:
        """The keys of the columns that describe a warehouse's demand."""
        wanted = {"mean": True, "sd": self.has_stock, "least_order": self.has_floor}
        return [key for key in wanted if wanted[key]]

    @property
    def delivery_keys(self) -> tuple[str, ...]:
        """The keys of a retailer's columns under a plan with warehouses."""
        return (*(() if self.scenario.all_year else ("order",)), "distance", "freight", "profit")

    def stock_keys(self, point: StockPoint) -> tuple[str, ...]:
        """The keys of the columns for a kind of stock point. There are none if it holds nothing."""
        is_absent = point is StockPoint.STORE and self.result.problem.stores is None
        return self.policy.columns(point) if self.has_stock and not is_absent else ()

    def priced(self, key: str) -> str:
        """The key of a retailer's column as plans use it. All year, they use a year's demand."""
        return f"yearly_{key}" if self.scenario.all_year and key in DEMAND_KEYS else key

    def _lay_out(self) -> None:
        self.retailers.plan("name", *self.scenario.retailers.labels)
        self.retailers.plan(*self.retailer_keys)
        self.retailers.plan(*filter(self.scenario.retailers.has, SOURCES))
        self.retailers.plan("counted", *self.derived_keys)
        quote = ("quote",) if self.scenario.quotes else ()
        direct = (*quote, "distance", *self.stock_keys(StockPoint.DIRECT), "freight", "profit")
        self.retailers.plan(*map(direct_column, direct))
        self.retailers.plan(*map(store_column, self.stock_keys(StockPoint.STORE)))
        for kind in self.with_warehouses:
            number = ("number",) if kind.mixes_sources else ()
            parts = (*number, *quote, *self.delivery_keys)
            self.retailers.plan(*(plan_column(kind, key) for key in parts))
        if self.sourced:
            self.retailers.plan("number")
        stock = (*self.pool_keys, *quote, "distance", *self.stock_keys(StockPoint.WAREHOUSE))
        out = ("out",) if self.has_shortages else ()
        self._lay_out_warehouses(("count", *stock, "freight"), ("opening", "net", *out))

    def _lay_out_warehouses(self, stock: Sequence[str], outcome: Sequence[str]) -> None:
        self.warehouse_figures = [key for key in (*stock, *outcome) if key != "quote"]
        loading, premises = (LOADING, _PREMISES) if self.sourced else ((), ())
        self.warehouses.plan("plan", "number", "where", *point_keys((0, 0), self.geographic))
        self.warehouses.plan(*stock, *loading, *outcome, *premises)

    def coordinates(self, table: Columns) -> f.Coordinates:
        """The cells of the place in a table's own row."""
        return f.Coordinates(*(table[key] for key in axis_keys(self.geographic)))

    def stock_cells(
        self, table: Columns, point: StockPoint, column: Callable[[str], str] = str
    ) -> StockCells:
        """The cells of the stock in a table's own row. `column` gives the key of each figure."""

        def cell(key: str) -> str:
            if key in self.policy.workings and key not in self.stock_keys(point):
                return "0"
            at_retailer = point is not StockPoint.WAREHOUSE and key in (*DEMAND_KEYS, "least_order")
            return table[self.priced(key) if at_retailer else column(key)]

        return cell

    def stock_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str = "0"
    ) -> dict[str, str]:
        """The formula of each of the `stock_keys`."""
        keys = self.stock_keys(point)
        formulas = self.policy.stock_formulas(point, product, cell, unit_freight) if keys else {}
        return {key: formulas[key] for key in keys}

    def margin(self, point: StockPoint, product: ProductCells, cell: StockCells) -> str:
        """The formula for what a stock earns or costs, or nothing if there is no such stock."""
        return self.policy.margin_formula(product, cell) if self.stock_keys(point) else ""

    def derived_formulas(self, table: Columns, product: ProductCells) -> dict[str, str]:
        """The formula of each of the `derived_keys`, in a table of retailers' demand."""
        mean, sd = table["mean"], table["sd"]
        writers: dict[str, Callable[[], str]] = {
            "yearly_mean": lambda: Restocking.yearly_mean_formula(mean),
            "yearly_sd": lambda: Restocking.yearly_sd_formula(product, sd),
            "variance": lambda: f.variance(table[self.priced("sd")]),
            "least_order": lambda: self.policy.least_order_formula(product, mean, sd),
        }
        return {key: writers[key]() for key in self.derived_keys}

    def pool_formulas(
        self, table: Columns, product: ProductCells, summed: Callable[[str], str]
    ) -> dict[str, str]:
        """The formula of each of the `pool_keys`. `summed` adds up a column over the retailers."""
        formulas = {"mean": summed(self.priced("mean"))}
        if self.has_stock:
            formulas["sd"] = f.pooled_sd(product, summed("variance"), summed(self.priced("sd")))
        if self.has_floor:
            of_total = self.policy.least_order_formula(product, table["mean"], table["sd"])
            formulas["least_order"] = f.pooled_floor(of_total, summed("least_order"))
        return formulas

    def route(
        self, leg: LegName, length: str, quote: str, own: Callable[[str], str] | None = None
    ) -> LaneCells:
        """The cells of a lane. If it ends at a retailer, `own` gives that retailer's cells."""
        fee, rate, deliveries = f"{leg}_fixed", f"{leg}_rate", f"{leg}_deliveries"
        if own is not None:
            fee, rate = f.own_or(own(fee), fee), f.own_or(own(rate), rate)
            if leg == "outbound" and RETAILER_COLUMNS["deliveries"].applies(self.scenario):
                deliveries = f.own_or(own("deliveries"), deliveries)
        if not self.scenario.all_year:
            return LaneCells(fee, rate, length, quote)
        return LaneCells(fee, rate, length, quote, deliveries, cappable=leg != "inbound")

    def freight(self, leg: LegName, route: LaneCells, load: str) -> str:
        """The cost of a single product's lane. All year, one with no demand costs nothing."""
        cost = self.tariffs[leg].cost_formula(route, load)
        return f.unless_idle(load, cost) if self.scenario.all_year else cost

    def total(self, column: str) -> str:
        """A column summed over all the retailers."""
        return f"SUMIFS({self.retailers.whole(column)},{self.counted})"

    def served(self, kind: PlanKind, number: str = _ANY_NUMBER) -> str:
        """The criteria for the retailers that a plan's warehouses, or one of them, serve."""
        if not kind.mixes_sources:
            return self.counted
        return f"{self.counted},{self.retailers.whole(plan_column(kind, 'number'))},{number}"

    def delivered(self, kind: PlanKind, column: str, number: str = _ANY_NUMBER) -> str:
        """A column summed over the retailers that are `served`."""
        if not self.plans[kind].warehouses:
            return "0"
        return f"SUMIFS({self.retailers.whole(column)},{self.served(kind, number)})"

    def shipped_direct(self, kind: PlanKind, part: str) -> str:
        """A direct column summed over the retailers that a plan ships direct."""
        column = direct_column(part)
        if not self.plans[kind].warehouses:
            return self.total(column)
        if kind.mixes_sources:
            return f"({self.total(column)}-{self.delivered(kind, column)})"
        return "0"

    def of_warehouses(self, kind: PlanKind, column: str, number: str = "") -> str:
        """A column summed over a plan's warehouses, or its cell for the one of that number."""
        if not self.plans[kind].warehouses:
            return "0"
        return of_plan(self.warehouses, kind, column, **({"number": number} if number else {}))

    def site_of(self, kind: PlanKind, number: str) -> f.Coordinates:
        """The place of the plan's warehouse of that number."""
        axes = axis_keys(self.geographic)
        return f.Coordinates(*(self.of_warehouses(kind, axis, number) for axis in axes))
