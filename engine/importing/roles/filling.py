"""Filling in the cells of a table of sales that were left blank to repeat the row above."""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.importing.choices import Remark
from engine.importing.groups import where
from engine.importing.headings.vocabulary import is_total
from engine.importing.roles.table_roles import Roles
from engine.importing.sheets.grid import spread

# An order's number changes on at least this share of the rows that name a store.
_NEW_ORDER_SHARE = 0.9


def filled_down(roles: Roles) -> Roles:
    """Let a row speak for the rows below it that name no store, where the file shows that it does.

    A web shop gives the address on an order's first line alone, and a pivot table names each store
    once. The date and the status are filled in likewise.
    """
    table, stores = roles.table, roles.store_columns
    places = [column for column in stores if column not in roles.of("name", "id")] or stores
    if not places or not roles.figures:
        return roles
    blank = ~np.any([where(table.coded(column), bool) for column in places], axis=0)
    if not (follows := blank & (np.cumsum(~blank) > 0)).any():
        return roles
    follows &= where(table.coded(roles.figures[0]), bool)
    for column in {0, *stores, *roles.period}:
        follows &= ~where(table.coded(column), is_total)
    note = _why_filled(roles, follows) if follows.any() else None
    if note is None:
        return roles
    rows = np.arange(len(table))
    above, cells = np.maximum.accumulate(np.where(blank, 0, rows)), list(table.columns)
    for column in {*stores, *roles.period, *roles.of("status", "document", "origin")}:
        labels, codes = table.coded(column)
        is_empty = follows & ~where(table.coded(column), bool)
        cells[column] = spread(labels, codes[np.where(is_empty, above, rows)])
    return roles.adding(note, table=replace(table, columns=cells))


def _why_filled(roles: Roles, follows: Flags) -> Remark | None:
    """Say why the rows that name no store belong to the row above, or return None if unsure."""
    table, lead = roles.table, f"{follows.sum():,} rows name no store, and count for the row above"
    for column in [*roles.of("name", "id"), *roles.spare]:
        coded = table.coded(column)
        repeats = (np.diff(coded.codes, prepend=-1) == 0) & where(coded, bool)
        if repeats[follows].all() and (~repeats[~follows]).mean() >= _NEW_ORDER_SHARE:
            return Remark(f"{lead} with the same {table.title(column)}.")
    if any(where(table.coded(column), bool)[follows].any() for column in roles.store_columns):
        return None
    dated = where(table.coded(roles.period[-1]), bool)[follows] if roles.period else follows[:0]
    if follows.mean() >= 0.5 and dated.any():
        return Remark(f"{lead}, as in a pivot table.")
    # A row with nothing but figures may be a subtotal, whereas a further line names its item.
    texts = [column for column in roles.spare + roles.of("product") if not table.numeric(column)]
    is_item = any(where(table.coded(column), bool)[follows].all() for column in texts)
    if is_item and len(dated) > 1 and not dated.any():
        return Remark(f"{lead}, as further lines of its order.", doubt=True)
    return None
