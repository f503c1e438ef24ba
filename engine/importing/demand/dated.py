"""The history in a table that also places its stores: order lines, or a long or wide one."""

from collections.abc import Mapping

import numpy as np

from engine.importing.choices import Choices, Question, TableKind
from engine.importing.demand.entries import read_figures
from engine.importing.demand.ledger import Ledger
from engine.importing.demand.tabulating import Entries, tabulate
from engine.importing.draft import Draft
from engine.importing.past import History
from engine.importing.roles.history_layout import PeriodsAcross
from engine.importing.roles.period_labels import period_labels
from engine.importing.roles.reading import Roles
from engine.importing.tables.table import Table
from engine.model.arrays import Ints


def history_of_lines(
    table: Table,
    roles: Roles,
    store_of_row: Ints,
    product_of_row: Ints | None,
    product_names: list[str],
    choices: Choices,
    draft: Draft,
    reasons: Mapping[str, Ints] | None = None,
) -> History:
    """Fills the draft's `tally` and `past`.

    A row whose store or product is -1 is left out. `reasons` may say why, each with its rows as
    indices or flags. Without `product_of_row`, products are added together.
    """
    column: int | None
    if isinstance(roles.layout, PeriodsAcross):
        ledger, _, periods, _, column = read_figures(table, roles.layout, draft, choices, set())
    elif roles.period:
        ledger = Ledger(table, [roles.columns["units"]], choices, draft)
        periods, column = period_labels(table, roles.period), roles.period[-1]
    else:
        raise Question("No column says which period a row is for.", "columns", "history_period")
    for reason, rows in (reasons or {}).items():
        flags = np.zeros(len(table), dtype=bool)
        flags[rows] = True
        ledger.leave_out(flags[ledger.rows], reason)
    products = np.zeros(len(table), dtype=np.intp) if product_of_row is None else product_of_row
    stores, products = store_of_row[ledger.rows], products[ledger.rows]
    ledger.leave_out(stores < 0, "with no usable store")
    ledger.leave_out(products < 0, "with no usable product")
    orders = roles.kind is TableKind.ORDER_LINES
    entries = Entries(
        stores, products, product_names or [""], periods, column, orders, roles.columns
    )
    return tabulate(ledger, entries, choices)
