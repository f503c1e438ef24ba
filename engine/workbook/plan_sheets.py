"""The columns of the Retailers and Warehouses sheets, and sums over them for each plan."""

from typing import NamedTuple

from engine.model.kinds import PlanKind
from engine.model.plan import Warehouse
from engine.model.retailers import file_keys
from engine.model.schema import axis_keys, point_keys
from engine.presentation.answer import shown_plans
from engine.presentation.wording import PLAN_NAMES
from engine.solvers.result import Result
from engine.workbook.columns import Columns
from engine.workbook.formulas import Coordinates, product_of

RETAILERS, WAREHOUSES = "Retailers", "Warehouses"
_STOCK = ("distance", "ratio", "order", "chance", "short", "freight")
_DELIVERY = ("order", "distance", "freight", "profit")
_ANY_NUMBER = '">0"'


class WarehouseRow(NamedTuple):
    """Formulas find a warehouse by its plan and its number, which counts from 1."""

    kind: PlanKind
    number: int
    warehouse: Warehouse


def counted(table: Columns) -> str:
    """The criteria that tell an entry's row from a total, a note or an empty row."""
    return f'{table.whole("counted")},"yes"'


def plan_column(kind: PlanKind, part: str) -> str:
    """The key of one of a plan's columns on the Retailers sheet."""
    return f"{kind}.{part}"


def direct_column(part: str) -> str:
    return plan_column(PlanKind.DIRECT, part)


class PlanSheets:
    """The two tables refer to each other, so both are laid out before either is filled."""

    def __init__(self, result: Result) -> None:
        self.result, self.scenario = result, result.scenario
        self.geographic, self.product = self.scenario.geographic, product_of(self.scenario)
        self.plans = shown_plans(result)
        self.with_warehouses = [kind for kind, plan in self.plans.items() if plan.warehouses]
        self.warehouse_rows = [
            WarehouseRow(kind, number, warehouse)
            for kind, plan in self.plans.items()
            for number, warehouse in enumerate(plan.warehouses, 1)
        ]
        self.retailers, self.warehouses = Columns(RETAILERS), Columns(WAREHOUSES, top=3)
        self._lay_out()

    @property
    def counted(self) -> str:
        return counted(self.retailers)

    def _lay_out(self) -> None:
        self.retailers.plan("name", *self.scenario.retailers.labels)
        self.retailers.plan(*file_keys(self.geographic), "counted", "variance", "least_order")
        self.retailers.plan(*map(direct_column, (*_STOCK, "profit")))
        for kind in self.with_warehouses:
            parts = ("number", *_DELIVERY) if kind.mixes_sources else _DELIVERY
            self.retailers.plan(*(plan_column(kind, part) for part in parts))
        self.warehouses.plan("plan", "number", "where", *point_keys((0, 0), self.geographic))
        self.warehouses.plan("count", "mean", "sd", "least_order", *_STOCK, "opening", "net", "out")

    def coordinates(self, table: Columns) -> Coordinates:
        """Those of the same row."""
        return Coordinates(*(table[key] for key in axis_keys(self.geographic)))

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
        whole = self.warehouses.whole
        one = f",{whole('number')},{number}" if number else ""
        return f'SUMIFS({whole(column)},{whole("plan")},"{PLAN_NAMES[kind]}"{one})'
