"""The Lanes sheet: quoted costs and road distances, and how other sheets look them up."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.costing.freight.tariff import Quoted
from engine.scenario.schema import LANE_COLUMNS, MAX_RETAILERS
from engine.scenario.tables.quotes import ENDS, FIGURES, NO_END
from engine.workbook.formulas.plan_sheets import PlanSheets
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import ENTRIES, IS_NUMBER, Checks, no_repeats
from engine.workbook.layout.columns import Column, Columns, headings_of, input_column
from engine.workbook.sheets.suppliers import NUMBER_HEADER, lists_suppliers, suppliers_table

LANES = "Lanes"
LANE_HEADERS = {
    "name": "From",
    "to": "To",
    "supplier": "Supplier No.",
    "site": "Site No.",
    "retailer": "Retailer No.",
    **headings_of(LANE_COLUMNS),
    "number": NUMBER_HEADER,
}
_NOTE = (
    "Two numbers give a lane's ends; the names are labels. A cost replaces the rate, and the fee "
    "is still paid. Other lanes are estimated."
)
# What stands for the cost of a lane that has none quoted.
_BY_ROAD, _ESTIMATED = "road distance", "estimated"
# More than the highest No. of a retailer, and of a site.
_RETAILERS, _SITES = 10 * MAX_RETAILERS, 10_000


def _laid_out() -> Columns:
    table = Columns(LANES, top=3)
    table.plan(*LANE_HEADERS, "key")
    return table


class Lane(NamedTuple):
    """Looks a lane up by the formulas for its ends' numbers. With no ends, it is estimated."""

    ends: Mapping[str, str]

    def distance(self, measured: str) -> str:
        return f"IFERROR({self._quoted('distance')},{measured})" if self.ends else measured

    def cost(self) -> str:
        """Return the formula for the quoted cost, or for a word on how the lane is priced."""
        word = f'IF(ISNUMBER({self._quoted("distance")}),"{_BY_ROAD}","{_ESTIMATED}")'
        return f"IFERROR({self._quoted('cost')},{word})"

    def _quoted(self, figure: str) -> str:
        """Look a figure up, or give an error. No lane is there twice, so one cell is averaged."""
        whole = _laid_out().whole
        criteria = ",".join(f"{whole(end)},{number}" for end, number in self.ends.items())
        return f"AVERAGEIFS({whole(figure)},{criteria})"


def lane(sheets: PlanSheets, **ends: str) -> Lane:
    return Lane(ends if sheets.scenario.quotes else {})


def only_supplier(sheets: PlanSheets) -> str:
    """The No. of a single product's supplier."""
    if not lists_suppliers(sheets.scenario):
        return "1"
    return f"MIN({suppliers_table(sheets.scenario).whole('number')})"


def quote_column(heading: str, cells: np.ndarray, formula: str | list[str]) -> Column:
    return Column(heading, np.ravel(cells).tolist(), ("right",), formula, 15, numeric=False)


def quote_cells(quoted: Quoted | None, shape: tuple[int, ...]) -> np.ndarray:
    """Work out the values that the formulas from `Lane.cost` will show."""
    cells = np.full(shape, _ESTIMATED, dtype=object)
    if quoted is not None:
        cells[~np.isnan(quoted.distance)] = _BY_ROAD
        cells = np.where(np.isnan(quoted.cost), cells, quoted.cost)
    return cells


def inbound_cells(sheets: PlanSheets) -> np.ndarray:
    """Return the inbound quotes' cells, by supplier and by row of the Warehouses sheet."""
    sites = [row.warehouse.site for row in sheets.warehouse_rows]
    quoted = sheets.result.problem.lanes.inbound_quotes(sites)
    return quote_cells(quoted, (len(sheets.scenario.suppliers), len(sites)))


def write_lanes(book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks) -> None:
    table, scenario = _laid_out(), sheets.scenario
    quotes = scenario.quotes
    names = {
        "supplier": [each.name for each in scenario.suppliers],
        "site": [each.name for each in scenario.sites],
        "retailer": scenario.retailers["name"].tolist(),
    }
    labels = [[names[end][row[end]] for end in ENDS if end in row] for row in quotes.to_rows()]
    for side, key in enumerate(("name", "to")):
        table[key] = Column(LANE_HEADERS[key], [pair[side] for pair in labels], (), width=28)
    for end in ENDS:
        numbers = [None if row == NO_END else row + 1 for row in getattr(quotes, end).tolist()]
        table[end] = Column(LANE_HEADERS[end], numbers, ("input",))
    for key, column in LANE_COLUMNS.items():
        table[key] = input_column(column, quotes.figures[key].tolist())
    table["number"] = Column(NUMBER_HEADER, range(1, len(quotes) + 1), ("muted",), width=8)
    keys = ((quotes.supplier + 1.0) * _SITES + quotes.site + 1) * _RETAILERS + quotes.retailer + 1
    table["key"] = Column("Key", keys.tolist(), ("number",), _key(table, sheets), hidden=True)
    table.introduce(book, sheet, _NOTE)
    table.write(book, sheet)
    checks.record(ENTRIES + LANES, len(quotes))
    keyed = f"{table.whole('key')},{IS_NUMBER}"
    checks.require(
        [
            no_repeats(table.whole("key")),
            *(
                f"COUNT({table.whole(end)})=COUNTIFS({keyed},{table.whole(end)},{IS_NUMBER})"
                for end in ENDS
            ),
        ],
        f"a row on {LANES} is there twice, lacks its formula or a figure, or has a No. that is not "
        "listed. Correct it, or open this workbook in Depotwise.",
    )


def _key(table: Columns, sheets: PlanSheets) -> str:
    """Return the formula for a number that only this lane has. It is empty for a bad row."""
    scenario, (supplier, site, retailer) = sheets.scenario, (table[end] for end in ENDS)
    figures = ",".join(table[key] for key in FIGURES)

    def listed(cell: str, other: Columns) -> str:
        return f"COUNTIF({other.whole('number')},{cell})>0"

    is_supplier = f"{supplier}=1"
    if lists_suppliers(scenario):
        is_supplier = listed(supplier, suppliers_table(scenario))
    # The lanes of a deleted retailer do no harm.
    exported = f"{retailer}<={len(scenario.retailers)}"
    usable = [
        f"COUNT({supplier},{site},{retailer})=2",
        f"COUNT({figures})=MAX(1,COUNTA({figures}))",
        f"MIN({figures})>=0",
        f'OR({supplier}="",{is_supplier})',
        f'OR({site}="",{listed(site, sheets.sites) if scenario.sites else "FALSE"})',
        f"IF({exported},TRUE,{listed(retailer, sheets.retailers)})",
    ]
    key = f"({supplier}*{_SITES}+{site})*{_RETAILERS}+{retailer}"
    return f'IF(AND({",".join(usable)}),{key},"")'
