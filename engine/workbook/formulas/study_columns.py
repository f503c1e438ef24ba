"""Which columns a study's report has, and their formulas on whichever sheet they stand."""

from collections.abc import Callable

from engine.costing.freight.tariff import LaneCells, LegName
from engine.costing.stock.policy import Line, ProductCells, StockCells, StockPoint
from engine.costing.stock.restocking import Restocking
from engine.plans.breakdown import breakdown_lines
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.retailers import DEMAND_KEYS, SOURCES, file_keys
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from engine.workbook.formulas import model as f
from engine.workbook.layout.columns import Columns, kept_columns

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


class StudyColumns:
    """What the stock policy and the tariffs ask of a report, for one product or for several."""

    def __init__(self, result: Result) -> None:
        self.result, self.scenario = result, result.scenario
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
        # With a network, today's sources, locks, quotes, handling or capacities, retailers and
        # sites have a No. to be referred to by, and warehouses show their load.
        self.sourced = _is_sourced(result)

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
        return [key for key in file_keys(self.scenario.geographic) if key in kept]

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
