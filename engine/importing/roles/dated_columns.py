"""The columns that say when a row's sale was, and how many units it had."""

import re
import statistics
from collections.abc import Collection

from engine.importing.cells.values import is_number, parse_number, text_of
from engine.importing.choices import Question, Remark
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import is_other_figure, may_be_money
from engine.importing.headings.fields import PERIOD_FIELDS
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import WITHIN_WEAK, recognise
from engine.importing.headings.weights import period_field
from engine.importing.roles.weighing import close_rivals, either, weigh
from engine.importing.tables.table import FileTable

NO_PERIOD = Remark(
    "No column of the history says which period a row is for.", "columns", "history_period"
)
# In place of a column of units: each line is one unit.
COUNT_ROWS = "#rows"
_MOST_WEEKS_IN_MONTH = 6
# Sales in whole numbers that are usually below this are hardly sums of money.
_FEW_UNITS = 100
# Figures under these headings stand for a choice, and count nothing.
_CODES = {"via", "carrier", "shipper", "mode", "method", "priority", "status", "type", "channel"}


def find_period(
    table: FileTable, chosen: int | None, taken: Collection[int]
) -> tuple[list[int], list[Remark]]:
    """The columns that together give a row's period, coarsest first; and what to ask about them."""
    ranked, questions = weigh(table, "period", taken), []
    if chosen is None:
        if not ranked:
            return [], []
        chosen = ranked[0].column
        if rivals := close_rivals(table, ranked):
            text = f"The date of a sale could be {either(table, rivals)}."
            questions.append(Remark(text, "columns", "history_period"))
    field, labels = period_field(table.headings[chosen]), table.coded(chosen).labels
    if field == "year" or any(re.search(r"(19|20)\d\d|\d/\d+/\d", label) for label in labels):
        return [chosen], questions
    found = {period_field(table.headings[column]): column for _, column in reversed(ranked)}
    coarser = PERIOD_FIELDS[PERIOD_FIELDS.index(field) + 1 :] if field else ("year",)
    # A week of the year may straddle two months, so only a week of the month takes its month.
    skipped = ("month", "quarter") if field == "week" and len(labels) > _MOST_WEEKS_IN_MONTH else ()
    before = [found[f] for f in reversed(coarser) if f in found and f not in skipped]
    return [*before, chosen], questions


def find_units(table: FileTable, taken: Collection[int]) -> int:
    """The column that weighs most, or else the only one of numbers that could be units."""
    if ranked := weigh(table, "units", taken):
        options = close_rivals(table, ranked) or [ranked[0].column]
    else:
        options = [
            column
            for column, heading in enumerate(table.headings)
            if column not in taken and table.numeric(column) and _could_be_units(heading)
        ]
    if len(options) != 1:
        text = (
            f"The units could be {either(table, options)}."
            if options
            else "No column gives the units sold. Say which does, or give "
            f"'{COUNT_ROWS}' as the column if each line is one unit."
        )
        raise Question(text, "columns", "history_units")
    return options[0]


def money_doubts(table: FileTable, column: int, field: str) -> list[Remark]:
    if not _exceeds_sales(table, column):
        if not may_be_money(table.headings[column]):
            return []
        sizes = _sizes(table, column)
        if sizes and all(size % 1 == 0 for size in sizes) and statistics.median(sizes) < _FEW_UNITS:
            return []
    text = (
        f"{table.title(column)} was taken as demand, but may be money. If so, a unit is one "
        "unit of currency, and prices and costs must be stated for that."
    )
    return [Remark(text, "columns", field, doubt=True)]


def _exceeds_sales(table: FileTable, column: int) -> bool:
    """Of "Volume" and "Sales", either may be the money, and it is usually the larger."""
    if "volume" not in heading_words(table.headings[column]):
        return False
    own = _sizes(table, column)
    sales = (_sizes(table, c) for c, heading in enumerate(table.headings) if may_be_money(heading))
    return any(
        own and sizes and statistics.median(own) > statistics.median(sizes) for sizes in sales
    )


def _sizes(table: FileTable, column: int) -> list[float]:
    return [parse_number(text_of(cell), ".") for cell in table.sample(column) if is_number(cell)]


def _could_be_units(heading: str) -> bool:
    field, score = recognise(heading)
    return not (
        is_other_figure(heading)
        or qualifiers.counts_rows(heading)
        or qualifiers.numbers_documents(heading)
        or period_field(heading)
        or _CODES & set(heading_words(heading))
        or (field in ("id", "postcode", "lat", "lon") and score >= WITHIN_WEAK)
    )
