"""Telling a store list, a wide or long history, and order lines apart."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.importing.cells.periods import shape_of
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import amount_weight, counts_units
from engine.importing.headings.fields import PERIOD_FIELDS, PLACE_FIELDS, TOWN_FIELDS
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import recognise
from engine.importing.headings.weights import event_factor, period_field
from engine.importing.roles.columns import Columns, complete_locations, find_columns
from engine.importing.roles.spans import FULL_SHARE, fill_own_spans
from engine.importing.roles.weighing import weigh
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


def is_wide(table: FileTable, choices: Choices, columns: Columns) -> bool:
    """Whether a table has a column for each period, and no other that gives the demand."""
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


def kind_of(table: FileTable, choices: Choices, columns: Columns, period: list[int]) -> TableKind:
    """`columns` and `period` are those that the table would have as order lines."""
    places, stores = _places(columns), _stores(columns)
    if not stores or not table.header_row:
        return TableKind.STORE_LIST
    amounts = weigh(table, "units", period)
    if not amounts and "units" not in columns and (choices.mean is not None or not period):
        return TableKind.STORE_LIST
    numbered = _has_documents(table)
    count = count_distinct(table, stores)
    repeats = count <= _LIST_SHARE * len(table)
    counted = "units" in columns and counts_units(table.headings[columns["units"]])
    if period and count_distinct(table, period) > 1:
        ordered = event_factor(table.headings[period[-1]]) > 1 and bool(amounts)
        if repeats or numbered or ordered or (counted and count < len(table)):
            return dated_kind(table, columns, period)
    if "units" not in columns or not places:
        return TableKind.STORE_LIST
    if numbered and count_distinct(table, places if counted else stores) < len(table):
        return TableKind.ORDER_LINES
    shipped = any(
        qualifiers.side_of(table.headings[c]) is qualifiers.Side.DESTINATION for c in places
    )
    lines = shipped or (repeats and counted)
    apart = [*stores, columns["product"]] if "product" in columns else stores
    if lines and count_distinct(table, apart) < len(table):
        return TableKind.ORDER_LINES
    return TableKind.STORE_LIST


def dated_kind(table: FileTable, columns: Columns, period: list[int]) -> TableKind:
    """A history has one row for nearly every store and period, or one for each product."""
    if _has_documents(table) or _has_times(table, period):
        return TableKind.ORDER_LINES
    stores, dates = _keys(table, _stores(columns)), _keys(table, period)
    cells = _joined(stores, dates)

    def is_full(series: Ints, filled: Ints) -> bool:
        if filled.max() + 1 >= FULL_SHARE * (series.max() + 1) * (dates.max() + 1):
            return True
        return not _dates_orders(table, period) and fill_own_spans(table, series, period)

    if not is_full(stores, cells):
        # Thin rows that say neither where goods went nor that they were ordered have gaps.
        plain = not _places(columns) and not _dates_documents(table, period)
        once_each = len(table) == cells.max() + 1
        return TableKind.LONG_HISTORY if plain and once_each else TableKind.ORDER_LINES
    listed_by_line = len(table) > cells.max() + 1 or any(
        map(qualifiers.counts_rows, table.headings)
    )
    if listed_by_line and _dates_orders(table, period):
        return TableKind.ORDER_LINES
    goods = [c for c, heading in enumerate(table.headings) if may_name_products(heading)]
    goods = [columns[f] for f in ("product", "product_id") if f in columns] or goods[:1]
    if len(table) > _ROWS_FOR_EACH * (cells.max() + 1) and goods:
        products = _keys(table, goods)
        cells, ranges = _joined(cells, products), _joined(stores, products)
        if not is_full(ranges, cells):
            return TableKind.ORDER_LINES
    several = len(table) > _ROWS_FOR_EACH * (cells.max() + 1)
    return TableKind.ORDER_LINES if several else TableKind.LONG_HISTORY


def zero_doubts(table: FileTable, columns: Columns, period: list[int]) -> list[Remark]:
    """For a table that was taken for order lines only because it is thin."""
    if not period or not _stores(columns) or count_distinct(table, period) < 2:
        return []
    if _has_documents(table) or _has_times(table, period) or _dates_orders(table, period):
        return []
    if _ROWS_FOR_EACH * count_distinct(table, [*_stores(columns), *period]) < len(table):
        return []
    text = (
        "Stores have no row for many of the dates, which was taken to mean no orders. If those "
        "figures are only missing, demand comes out too low: read the table as a long history."
    )
    return [Remark(text, "kind", doubt=True)]


def drop_roaming_buyers(table: FileTable, choices: Choices, columns: Columns) -> None:
    """Customers who order to many places, each shared with many others, do not name stores."""
    if not (places := _places(columns)):
        return
    for field in {"name", "id"} & columns.keys() - choices.columns.keys():
        buyers, towns = table.coded(columns[field]).codes, _keys(table, places)
        if _joined(buyers, towns).max() + 1 > _PAIRS_FOR_EACH * (
            max(buyers.max(), towns.max()) + 1
        ):
            del columns[field]


def count_distinct(table: FileTable, columns: Sequence[int]) -> int:
    return int(_keys(table, columns).max()) + 1


def _keys(table: FileTable, columns: Sequence[int]) -> Ints:
    """A number from 0 for each row, the same for rows that agree in these columns."""
    keys = table.coded(columns[0]).codes
    for column in columns[1:]:
        keys = _joined(keys, table.coded(column).codes)
    return keys


def _joined(first: Ints, second: Ints) -> Ints:
    pairs = first.astype(np.int64) * (int(second.max()) + 1) + second
    if pairs.max() > 16 * len(pairs):
        return np.unique(pairs, return_inverse=True)[1]
    present = np.zeros(pairs.max() + 1, dtype=bool)  # which saves sorting a long table
    present[pairs] = True
    return np.cumsum(present)[pairs] - 1


def _places(columns: Columns) -> list[int]:
    return [columns[field] for field in PLACE_FIELDS if field in columns]


def _stores(columns: Columns) -> list[int]:
    return [columns[field] for field in ("name", "id") if field in columns] + _places(columns)


def _has_documents(table: FileTable) -> bool:
    return any(map(qualifiers.numbers_documents, table.headings))


def _has_times(table: FileTable, period: list[int]) -> bool:
    labels = table.coded(period[-1]).labels[:50]
    return any(":" in label for label in labels if "00:00" not in label)


def _dates_orders(table: FileTable, period: list[int]) -> bool:
    return "order" in heading_words(table.headings[period[-1]])


def _dates_documents(table: FileTable, period: list[int]) -> bool:
    """True of "Invoice Date" and "Ship Date", but not of "Sales Date"."""
    return bool(_DOCUMENT_DATES & set(heading_words(table.headings[period[-1]])))


def store_list_score(table: FileTable) -> int:
    """How much a sheet looks like a store list."""
    columns = find_columns(table, Choices(), [], [])
    located = bool(complete_locations(columns))
    place = 2 if located and table.header_row else located or any(f in columns for f in TOWN_FIELDS)
    return 2 * place + ("mean" in columns)


def history_score(table: FileTable) -> int:
    """How much a sheet looks like a history rather than a store list."""
    fields = {recognise(heading, True)[0] for heading in table.headings}
    located = {recognise(heading)[0] for heading in table.headings} & {
        "lat",
        "x",
        "city",
        "postcode",
    }
    numeric = sum(map(table.numeric, range(min(len(table.columns), 12))))
    return bool(fields & set(PERIOD_FIELDS) or numeric > 5) + bool(numeric) + (not located)
