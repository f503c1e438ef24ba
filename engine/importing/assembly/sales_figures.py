"""The units that a table of sales gives for each of its own delivery places."""

import numpy as np

from engine.arrays import Flags, Ints
from engine.importing.assembly.deliveries import Deliveries
from engine.importing.assembly.gathering import gather
from engine.importing.assembly.list_tally import NOT_STORES
from engine.importing.choices import Choices, TableKind
from engine.importing.demand.entries import read_figures
from engine.importing.demand.history import code_products
from engine.importing.demand.ledger import Ledger
from engine.importing.demand.statuses import note_returns, settle_statuses
from engine.importing.demand.tabulating import Entries, tabulate
from engine.importing.draft import Draft
from engine.importing.past import History
from engine.importing.roles.history_layout import PeriodsAcross
from engine.importing.roles.interpretation import Roles
from engine.importing.roles.period_labels import period_labels
from engine.importing.roles.row_kinds import names_of
from engine.importing.roles.subtotals import subtotal_rows
from engine.importing.tables.table import Coded, FileTable


def lines_of(table: FileTable, roles: Roles) -> Flags:
    """The rows that have a quantity, and a date if the table has dates."""

    def filled(column: int) -> Flags:
        labels, codes = table.coded(column)
        return np.array(list(map(bool, labels)), dtype=bool)[codes]

    figures = [roles.columns["units"]] if "units" in roles.columns else []
    lines = np.zeros(len(table), dtype=bool)
    for column in roles.layout.figures if isinstance(roles.layout, PeriodsAcross) else figures:
        lines |= filled(column)
    return lines & filled(roles.period[-1]) if roles.period else lines


def history_at_places(
    table: FileTable, roles: Roles, places: Deliveries, draft: Draft, choices: Choices
) -> History:
    """Fills the draft's tally. Lines without dates make one period, and leave it no `past`."""
    if "product" in roles.columns:
        draft.history_columns["history_product"] = roles.columns["product"]
    periods: Coded | None
    if isinstance(roles.layout, PeriodsAcross):
        ledger, _, periods, _, _ = read_figures(table, roles.layout, draft, choices, set())
    else:
        ledger = Ledger(table, [roles.columns["units"]], choices, draft)
        periods = period_labels(table, roles.period) if roles.period else None
    for reason, rows in places.left_out.items():
        ledger.leave_out(rows[ledger.rows], reason)
    stores = places.of_row[ledger.rows]
    if periods is None:
        return _one_period(ledger, roles, stores, len(places), choices)
    products, names = code_products(ledger, len(places))
    orders = roles.kind is TableKind.ORDER_LINES
    column = roles.period[-1] if roles.period else None
    entries = Entries(stores, products, names, periods, column, orders, roles.columns)
    return tabulate(ledger, entries, choices)


def _one_period(
    ledger: Ledger, roles: Roles, stores: Ints, count: int, choices: Choices
) -> History:
    table, columns = ledger.table, roles.columns | {"mean": roles.columns["units"]}
    totals = np.zeros(len(table), dtype=bool)
    totals[list(subtotal_rows(table, columns, names_of(table, ledger.draft)))] = True
    ledger.leave_out(totals, NOT_STORES)
    products, names = code_products(ledger, count)
    ledger.refuse_bad_figures()
    ledger.leave_out(np.isnan(ledger.units), "with no quantity")
    settle_statuses(ledger, roles.columns, choices)
    note_returns(ledger)
    ledger.close()
    used = ledger.used
    series = gather([stores[used], products[used]])
    return History(
        stores[used][series.first_rows].tolist(),
        [names[product] for product in products[used][series.first_rows].tolist()],
        [""],
        series.sums((ledger.units - ledger.returned)[used])[None],
        None,
        [],
    )
