"""The History sheet: past sales, with a row for each retailer and product."""

import numpy as np

from engine.monitor import Monitor
from engine.presentation.text import printable
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import History
from engine.scenario.tables.periods import season_text
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import HISTORY_PART, Checks
from engine.workbook.layout.columns import Column, Columns

HISTORY = "History"
# Rows times periods. More would make the report slow to write and to open.
MAX_HISTORY_FIGURES = 500_000
HISTORY_HEADERS = {
    "name": "Retailer",
    "retailer": "Retailer No.",
    "product_name": "Product",
    "product": "Product No.",
    "mean": "Estimated demand",
    "sd": "Estimated deviation",
}
# On Retailers, where that has no No. of its own.
HISTORY_NUMBER_HEADER = "No. on History"


def period_headers(history: History) -> list[str]:
    """Give each period a heading of its own, so that its column can be found again."""
    if history.first_days:
        return list(history.periods)
    return [
        f"{number}: {printable(label)[:40]}".strip()
        for number, label in enumerate(history.periods, 1)
    ]


def add_history_numbers(table: Columns, scenario: Scenario) -> None:
    """Add the column that joins each retailer to its history, however either sheet is sorted."""
    if 0 < _figure_count(scenario) <= MAX_HISTORY_FIGURES:
        numbers = range(1, len(scenario.retailers) + 1)
        table["history"] = Column(HISTORY_NUMBER_HEADER, numbers, ("muted",))


def left_out_note(scenario: Scenario) -> str:
    if _figure_count(scenario) <= MAX_HISTORY_FIGURES:
        return ""
    return (
        f"The sales history was left out: it has {_figure_count(scenario):,} figures, and a report "
        f"holds {MAX_HISTORY_FIGURES:,}. Keep the scenario file to estimate demand again."
    )


def write_history(book: Book, scenario: Scenario, checks: Checks, monitor: Monitor) -> None:
    sales = scenario.retailers.sales
    reading = {"reading": scenario.reading.contents()} if scenario.reading else {}
    if sales is None or left_out_note(scenario):
        if reading:
            checks.record_json(HISTORY_PART, reading)
        return
    history, table, sheet = sales.history, Columns(HISTORY, top=3), book.sheet(HISTORY)
    retailers, products = np.nonzero(sales.recorded.T)
    described = {"name": scenario.retailers["name"][retailers], "retailer": retailers + 1}
    if scenario.products:
        names = np.array([product.name for product in scenario.products], dtype=object)
        described |= {"product_name": names[products], "product": products + 1}
    described |= {"mean": sales.means[products, retailers], "sd": sales.sds[products, retailers]}
    for key, values in described.items():
        style = "rounded" if key in ("mean", "sd") else ""
        width = 26 if key.endswith("name") else 12
        table[key] = Column(HISTORY_HEADERS[key], values.tolist(), (style,), width=width)
    units = sales.units[products, :, retailers].T.tolist()
    for period, (header, sold) in enumerate(zip(period_headers(history), units, strict=True)):
        table[f"period {period}"] = Column(header, sold, ("number",))
    _introduce(book, sheet, table, history, scenario.all_year)
    table.write(book, sheet, monitor)
    in_file = {row + 1: own for row, own in sales.in_file.items()}
    contents = history.contents() | reading | ({"in_file": in_file} if in_file else {})
    checks.record_json(HISTORY_PART, contents)


def _introduce(book: Book, sheet: Sheet, table: Columns, history: History, all_year: bool) -> None:
    how = "a forecast" if history.forecast else "the plain estimate"
    basis = "at the latest year's rate" if all_year else f"{how} for {season_text(history)}"
    table.introduce(book, sheet, f"Units sold. The estimates are {basis}.")
    advice = (
        "Demand that differs from its estimate counts as typed over. No formula uses this sheet."
    )
    sheet.put(2, 0, advice, book.style("muted"))


def _figure_count(scenario: Scenario) -> int:
    sales = scenario.retailers.sales
    return 0 if sales is None else int(sales.recorded.sum()) * len(sales.history.periods)
