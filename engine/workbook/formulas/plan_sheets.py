"""The columns of the Retailers and Warehouses sheets, and sums over them for each plan."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.costing.stock.policy import StockPoint
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Warehouse
from engine.presentation.answer import shown_plans
from engine.scenario.schema import axis_keys, point_keys
from engine.scenario.tables.retailers import SOURCES
from engine.solvers.result import Result
from engine.workbook.formulas import model as f
from engine.workbook.formulas.study_columns import StudyColumns
from engine.workbook.layout.columns import Column, Columns

RETAILERS, WAREHOUSES, SITES = "Retailers", "Warehouses", "Sites"
# The columns that Warehouses has with `PlanSheets.sourced`.
LOADING = ("load", "capacity", "use", "handling_cost", "handling")
_PREMISES = ("site", "retailer", "name")
_ANY_NUMBER = '">0"'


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


class PlanSheets(StudyColumns):
    """The Retailers and Warehouses tables of a report.

    They refer to each other, so both are laid out before either is filled.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.geographic, self.product = self.scenario.geographic, f.product_of(self.scenario)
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
        self._lay_out()

    @property
    def counted(self) -> str:
        return counted(self.retailers)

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
