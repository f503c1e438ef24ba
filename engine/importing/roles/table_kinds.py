"""Telling a store list, a wide or long history, and order lines apart."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.importing.cells.periods import shape_of
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.groups import combined, count_distinct, row_keys
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import amount_weight, counts_units
from engine.importing.headings.fields import (
    PERIOD_FIELDS,
    PLACE_FIELDS,
    TOWN_FIELDS,
    complete_locations,
)
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import recognise
from engine.importing.headings.weights import event_factor, period_field
from engine.importing.roles.columns import find_columns
from engine.importing.roles.spans import FULL_SHARE, fill_own_spans
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import holds_dates, weigh
from engine.importing.tables.table import FileTable
from engine.places.names import words

# With more stores than this for each row, a repeat is a slip in a list and not a further sale.
_LIST_SHARE = 0.8
# A history has hardly more than one row for each store and period.
_ROWS_FOR_EACH = 1.15
# Buyers and places go together if there are no more pairs than this for each of them.
_PAIRS_FOR_EACH = 1.5
_FEWEST_PERIODS_ACROSS = 3
_SERIES_WORDS = {"9", "M", "d", "w", "m", "p", "q", "t", "fy", "cw"}
# Periods of four digits, such as 2024, 2401 and 0124, usually follow each other within this.
_LONGEST_STEP = 100
_DOCUMENT_DATES = qualifiers.DOCUMENTS | set(
    words("ordered ship shipped shipping dispatch delivered liefer versand livraison entrega")
)


def is_wide(listed: Roles, choices: Choices) -> bool:
    """Say whether a table has a column for each period, and no other that gives the demand."""
    table, columns = listed.table, listed.columns
    if choices.columns.get("mean") or choices.product_columns or choices.mean is not None:
        return False
    by_shape = defaultdict(list)
    for column, heading in enumerate(table.headings):
        by_shape[shape_of(heading)].append(column)
    return "sd" not in columns and any(
        len(series) >= _FEWEST_PERIODS_ACROSS
        and is_series(table, series)
        and columns.get("mean", series[0]) in series
        and table.numeric(series[0])
        for series in by_shape.values()
    )


def is_series(table: FileTable, columns: list[int]) -> bool:
    """Whether headings of one shape are periods, as "Jan 24" is and "Markdown 1" is not."""
    heading = table.headings[columns[0]]
    if any(own.isdigit() and len(own) not in (1, 2, 4, 6, 8) for own in heading.split()):
        return False
    headings = [table.headings[column] for column in columns]
    numbers = sorted(int(own) for own in headings if len(own) == 4 and own.isdecimal())
    if len(numbers) > 1 and np.diff(numbers).min() > _LONGEST_STEP:
        return False
    parts = shape_of(heading).split()
    # "Margarine" and "Marzipan" begin like a month, but like the same one.
    beginnings = {own.lower()[:3] for own in headings}
    if parts == ["M"] and len(beginnings) < min(len(columns), _FEWEST_PERIODS_ACROSS):
        return False
    if parts == ["M", "9"] and len(beginnings) == 1 and heading[:5].isalpha():
        return False
    return bool({"9", "M"} & set(parts)) and all(
        part in _SERIES_WORDS or period_field(part) or amount_weight(part, True) for part in parts
    )


def kind_of(lines: Roles, choices: Choices) -> TableKind:
    """Decide what a table is, given the columns that it would have as order lines."""
    table, period = lines.table, lines.period
    places, stores = lines.of(*PLACE_FIELDS), lines.store_columns
    if stores and period and choices.answers("period"):
        return dated_kind(lines)
    if not stores or not table.header_row:
        return TableKind.STORE_LIST
    amounts = weigh(table, "units", period)
    if not amounts and not lines.figures and (choices.mean is not None or not period):
        return TableKind.STORE_LIST
    numbered, count = _has_documents(lines), count_distinct(table, stores)
    repeats = count <= _LIST_SHARE * len(table)
    counted = any(counts_units(table.headings[column]) for column in lines.figures)
    if period and (choices.extending or count_distinct(table, period) > 1):
        ordered = event_factor(table.headings[period[-1]]) > 1 and bool(amounts)
        if repeats or numbered or ordered or (counted and count < len(table)):
            return dated_kind(lines)
    if not lines.figures or not places:
        return TableKind.STORE_LIST
    if numbered and count_distinct(table, places if counted else stores) < len(table):
        return TableKind.ORDER_LINES
    sides = {qualifiers.side_of(table.headings[column]) for column in places}
    is_sold = qualifiers.Side.DESTINATION in sides or (repeats and counted)
    if is_sold and count_distinct(table, stores + lines.of("product")) < len(table):
        return TableKind.ORDER_LINES
    return TableKind.STORE_LIST


def dated_kind(lines: Roles) -> TableKind:
    """Tell order lines from a history, which has a row for nearly every store and period.

    A history may also have such a row for each product.
    """
    table, period = lines.table, lines.period
    if _has_documents(lines) or _has_times(table, period):
        return TableKind.ORDER_LINES
    stores, dates = row_keys(table, lines.store_columns), row_keys(table, period)
    cells = combined(stores, dates)

    def is_full(series: Ints, filled: Ints) -> bool:
        if filled.max() + 1 >= FULL_SHARE * (series.max() + 1) * (dates.max() + 1):
            return True
        return not _dates_orders(table, period) and fill_own_spans(table, series, period)

    once_each = len(table) == cells.max() + 1
    if not is_full(stores, cells):
        # Thin rows that say neither where goods went nor that they were ordered have gaps.
        plain = not lines.of(*PLACE_FIELDS) and not _dates_documents(table, period)
        return TableKind.LONG_HISTORY if plain and once_each else TableKind.ORDER_LINES
    listed_by_line = not once_each or any(map(qualifiers.counts_rows, table.headings))
    if listed_by_line and _dates_orders(table, period):
        return TableKind.ORDER_LINES
    goods = [c for c, heading in enumerate(table.headings) if may_name_products(heading)]
    goods = lines.of("product", "product_id") or goods[:1]
    if len(table) > _ROWS_FOR_EACH * (cells.max() + 1) and goods:
        products = row_keys(table, goods)
        cells = combined(cells, products)
        if not is_full(combined(stores, products), cells):
            return TableKind.ORDER_LINES
    several = len(table) > _ROWS_FOR_EACH * (cells.max() + 1)
    return TableKind.ORDER_LINES if several else TableKind.LONG_HISTORY


def zero_doubts(lines: Roles) -> list[Remark]:
    """Tell of a table that was taken for order lines only because it is thin."""
    table, period, stores = lines.table, lines.period, lines.store_columns
    if not period or not stores or count_distinct(table, period) < 2:
        return []
    if _has_documents(lines) or _has_times(table, period) or _dates_orders(table, period):
        return []
    if _ROWS_FOR_EACH * count_distinct(table, [*stores, *period]) < len(table):
        return []
    text = (
        "Stores have no row for many of the dates. If those figures are only missing, the table is "
        "a long history. They were taken to mean no orders, which gives a lower demand."
    )
    return [Remark.of_fallback(text, "kind")]


def list_doubts(lines: Roles) -> list[Remark]:
    """Tell of a table that was taken for a store list, although it has dates and few places."""
    table, places = lines.table, lines.of(*PLACE_FIELDS)
    if not places or not lines.period or not holds_dates(table, lines.period[-1]):
        return []
    count = count_distinct(table, places)
    if 2 * count > len(table) or count_distinct(table, lines.period) < 2:
        return []
    text = (
        f"Each of the {len(table):,} rows was taken for a store, but they have only {count:,} "
        f"places, and dates in {table.title(lines.period[-1])}. They may be order lines."
    )
    return [Remark.of_fallback(text, "kind")]


def roaming_buyers(lines: Roles, choices: Choices) -> list[str]:
    """Find the fields that name customers who order to many places, and so do not name stores."""
    fields = [f for f in ("name", "id") if f in lines.columns and f not in choices.columns]
    if not fields or not lines.of(*PLACE_FIELDS):
        return []
    places = row_keys(lines.table, lines.of(*PLACE_FIELDS))

    def roams(field: str) -> bool:
        buyers = lines.table.coded(lines.columns[field]).codes
        pairs = combined(buyers, places).max() + 1
        return bool(pairs > _PAIRS_FOR_EACH * (max(buyers.max(), places.max()) + 1))

    return list(filter(roams, fields))


def _has_documents(lines: Roles) -> bool:
    """Say whether a column numbers documents. Beside an "Invoice Date", a bare "Number" does."""
    table = lines.table
    if any(map(qualifiers.numbers_documents, table.headings)):
        return True
    spare = [set(heading_words(table.headings[column])) for column in lines.spare]
    is_numbered = any(parts and parts <= qualifiers.NUMBERS - {"id", "key"} for parts in spare)
    return is_numbered and bool(lines.period) and _dates_documents(table, lines.period)


def _has_times(table: FileTable, period: Sequence[int]) -> bool:
    labels = table.coded(period[-1]).labels[:50]
    return any(":" in label for label in labels if "00:00" not in label)


def _dates_orders(table: FileTable, period: Sequence[int]) -> bool:
    return "order" in heading_words(table.headings[period[-1]])


def _dates_documents(table: FileTable, period: Sequence[int]) -> bool:
    """Say whether the date is a document's, as "Invoice Date" is and "Sales Date" is not."""
    return bool(_DOCUMENT_DATES & set(heading_words(table.headings[period[-1]])))


def store_list_score(table: FileTable) -> int:
    """Say how much a sheet looks like a store list. Above 1, it has places."""
    columns = find_columns(table, Choices()).columns
    located = bool(complete_locations(columns))
    place = 2 if located and table.header_row else located or any(f in columns for f in TOWN_FIELDS)
    return 2 * place + ("mean" in columns)


def history_score(table: FileTable) -> int:
    """Say how much a sheet looks like a history rather than a store list."""
    fields = {recognise(heading, True)[0] for heading in table.headings}
    places = {"lat", "x", "city", "postcode"}
    located = any(recognise(heading)[0] in places for heading in table.headings)
    numeric = sum(map(table.numeric, range(min(len(table.columns), 12))))
    return bool(fields & set(PERIOD_FIELDS) or numeric > 5) + bool(numeric) + (not located)
