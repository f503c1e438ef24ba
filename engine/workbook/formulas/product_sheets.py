"""The tables of a report with listed products, and the joins between them.

Retailers, products and suppliers are joined by their numbers, since names may repeat.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from engine.costing.stock.policy import ProductCells
from engine.plans.kinds import PlanKind
from engine.solvers.result import Result
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import PlanSheets, counted, plan_column
from engine.workbook.layout.columns import Column, Columns
from engine.workbook.sheets.suppliers import suppliers_table

PRODUCTS, DEMAND, STOCK, RESULTS = "Products", "Demand", "Stock", "Results"
# The name of the Stock sheet in a study of freight alone.
INBOUND = "Inbound"


def figure(heading: str, style: str, values: ArrayLike, formula: str | list[str]) -> Column:
    """A column of formulas. `values` are the engine's, and are read row by row."""
    return Column(heading, np.ravel(values).tolist(), (style,), formula, 15)


def step(heading: str, values: ArrayLike, formula: str | list[str]) -> Column:
    """A hidden column, which only other formulas need."""
    return replace(figure(heading, "number", values, formula), hidden=True)


def row_of(table: Columns, number: str) -> str:
    """The row of the entry with a number. It is searched for only if it has been moved."""
    keys, usual = table.whole("key"), f"{number}+{table.top + 1}"
    return f"IF(IFERROR(INDEX({keys},{usual})={number},FALSE),{usual},MATCH({number},{keys},0))"


class ProductSheets(PlanSheets):
    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.suppliers = suppliers_table(self.scenario)
        self.products, self.demand = Columns(PRODUCTS, top=3), Columns(DEMAND, top=3)
        self.stock = Columns(STOCK if self.has_stock else INBOUND, top=3)
        self.results = Columns(RESULTS, top=3)

    def _lay_out(self) -> None:
        """Lay out Warehouses alone. The other tables take their columns as they are filled."""
        orders = ("order", "short") if self.has_shortages else ()
        self._lay_out_warehouses(("count", "mean", *orders, "freight"), ("opening", "net"))

    def of_product(self, table: Columns, key: str) -> str:
        """A figure in use for the product of a table's row."""
        return f"INDEX({self.products.whole(f'used.{key}')},{table['product_row']})"

    def product_in(self, table: Columns) -> ProductCells:
        """The cells of the product of a table's row."""
        cell = self.of_product(table, "distribution") if self.has_stock else ""
        shape = f.Shape(cell, f.shapes_in_use(self.scenario))
        return ProductCells(partial(self.of_product, table), shape.formula)

    def supplier_in(self, table: Columns) -> f.Coordinates:
        """The place of the supplier of a row's product."""
        return f.Coordinates(self.of_product(table, "x"), self.of_product(table, "y"))

    def of_demand(self, column: str, criteria: Mapping[str, str]) -> str:
        """A column of Demand, summed over the rows that meet the criteria."""
        return f"SUMIFS({self.demand.whole(column)},{self.demand_rows(criteria)})"

    def demand_rows(self, criteria: Mapping[str, str]) -> str:
        pairs = [f"{self.demand.whole(key)},{value}" for key, value in criteria.items()]
        return ",".join([*pairs, counted(self.demand)])

    def stocked_at_retailer(self, kind: PlanKind) -> dict[str, str]:
        """The criteria for the rows of Demand that a plan ships direct."""
        return {plan_column(kind, "source"): "0"} if self.plans[kind].warehouses else {}
