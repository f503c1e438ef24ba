"""Turning a table of any kind into records, one for each cell that could hold units."""

from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.importing.cells.values import NO_FIGURE, NumberColumn, text_of
from engine.importing.choices import Choices, TableKind
from engine.importing.groups import recoded, side_by_side, where
from engine.importing.headings.vocabulary import is_total
from engine.importing.records import Records
from engine.importing.roles.dated_columns import period_labels
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.finding import hidden_amount
from engine.importing.tables.table import Coded
from engine.importing.tally import TOTALS
from engine.scenario.contents.checks import check_column
from engine.scenario.tables.retailers import OVERRIDES


def read_records(roles: Roles, choices: Choices) -> Records:
    """Read each record's product, period and units. Its store is found later."""
    table, figures = roles.table, roles.figures
    numbers = [read_column(roles, column, choices) for column in figures]
    units = np.concatenate([own.values for own in numbers] or [np.full(len(table), np.nan)])
    rows, nothing = np.arange(len(units)) % len(table), np.zeros(len(units), dtype=np.intp)
    products = Coded([""], nothing)
    if roles.product_columns:
        products = _by_column(roles, list(roles.product_columns))
    elif "product" in roles.columns:
        products = _by_row(roles, table.coded(roles.columns["product"]))
    periods = _by_row(roles, period_labels(table, roles.period)) if roles.period else None
    if roles.across == "periods" and figures:
        periods = side_by_side(periods, _headings(roles)) if periods else _headings(roles)
    # In a history, a mark such as NA is as good as an empty cell.
    gaps = NO_FIGURE if roles.kind in (TableKind.WIDE_HISTORY, TableKind.LONG_HISTORY) else ()
    unreadable = {
        position * len(table) + row: (column, why)
        for position, (column, own) in enumerate(zip(figures, numbers, strict=True))
        for row, why in own.bad.items()
        if text_of(table.columns[column][row]) not in gaps
    }
    records = Records(
        rows=rows,
        stores=nothing - 1,
        products=products,
        periods=periods,
        units=units,
        returned=np.zeros(len(units)),
        reasons=Coded([""], nothing),
        unreadable=unreadable,
        hidden=hidden_amount(table, figures, choices.decimal),
    )
    return records.leaving_out(where(periods, is_total), TOTALS) if periods else records


def read_column(roles: Roles, column: int, choices: Choices) -> NumberColumn:
    """Read a column of numbers. A list's figures settle each other's decimal mark."""
    related = roles.of("mean", "sd", *OVERRIDES)
    related += [each for own in roles.product_columns.values() for each in own.values()]
    return roles.table.read(column, choices.decimal, related)


def out_of_range(key: str, values: Floats) -> dict[int, str]:
    """Say why each of a retailer's figures cannot be used, by row. A NaN is no figure."""
    rows = np.flatnonzero(~np.isnan(values)).tolist()
    return {rows[index]: why for index, why in check_column(key, values[rows].tolist()).items()}


def store_labels(roles: Roles, column: int | None) -> Coded:
    """Return the text that names each record's store, in a column or else in its heading."""
    return _headings(roles) if column is None else _by_row(roles, roles.table.coded(column))


def without_unusable(records: Records, roles: Roles) -> Records:
    """Refuse the sales whose units cannot be read, and leave out those that have none."""
    overlong = np.flatnonzero(np.isin(records.rows, roles.table.overlong_rows())).tolist()
    records = records.refusing(dict.fromkeys(overlong, "has more cells than the headings"), None)
    by_column: dict[int, dict[int, str]] = {}
    for record, (column, why) in records.unreadable.items():
        by_column.setdefault(column, {})[record] = why
    for column, faults in by_column.items():
        records = records.refusing(faults, column)
    return records.leaving_out(np.isnan(records.units), "with no quantity")


def _headings(roles: Roles) -> Coded:
    """Return each record's heading. An empty or repeated one gains the number of its column."""
    repeats = Counter(roles.table.headings)
    headings = ((roles.table.headings[column], column + 1) for column in roles.figures)
    labels = [h if h and repeats[h] == 1 else f"{h} (column {number})" for h, number in headings]
    return _by_column(roles, labels)


def _by_column(roles: Roles, labels: list[str]) -> Coded:
    return recoded(labels, np.repeat(np.arange(len(labels)), len(roles.table)))


def _by_row(roles: Roles, column: Coded) -> Coded:
    return Coded(column.labels, np.tile(column.codes, max(len(roles.figures), 1)))
