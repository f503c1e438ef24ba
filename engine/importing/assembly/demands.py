"""The way from records that have their stores to each store's demand."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.importing.assembly.grouping import GROUP_FIELDS, grouped_history, grouped_stores
from engine.importing.assembly.layout import Layout
from engine.importing.assembly.store_rows import existing_rows
from engine.importing.assembly.stores import Stores
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.demand.dating import Dating, date_periods
from engine.importing.demand.entries import without_unusable
from engine.importing.demand.products import with_products
from engine.importing.demand.rhythm import date_of
from engine.importing.demand.seasons import Demand, estimate
from engine.importing.demand.stated import stated_demand, summed_demand
from engine.importing.demand.statuses import returns_notes, with_statuses
from engine.importing.demand.tabulating import tabulate
from engine.importing.demand.timeline import Timeline, lay_out
from engine.importing.groups import gather
from engine.importing.past import History
from engine.importing.records import BadCells, Records
from engine.importing.roles.row_kinds import names_of
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import NOT_STORES, Tally


@dataclass(frozen=True)
class Sold:
    """The records of the table that gives the demand, and all that has been made of them."""

    roles: Roles
    records: Records
    stores: Stores
    # The stores that are still to be retailers. The history and the demand are for these alone.
    kept: Ints
    dating: Dating | None = None
    # The records that show which days the file covers. Cancelled lines are among them.
    covering: Flags | None = None
    # The point of each record's own place, once the places are grouped.
    places: Floats | None = None
    history: History | None = None
    # The account of the records once they have been added up over time.
    tally: Tally | None = None
    demand: Demand | None = None
    # The faults that have come to light in the table of stores.
    bad_stores: BadCells = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return list(self.stores.retailers["name"][self.kept])

    def noting(self, *remarks: Remark) -> "Sold":
        return replace(self, records=self.records.noting(*remarks))

    def only(self, flags: Flags) -> "Sold":
        """Keep only some of the stores that are kept so far."""
        history = self.history and self.history.of_stores(flags)
        demand = self.demand and self.demand.of_stores(flags)
        return replace(self, kept=self.kept[flags], history=history, demand=demand)


def steps_to_demand(sold: Sold, listed: Records, layout: Layout) -> Iterator[Sold]:
    """Work towards the demand. Each result is yielded, as the next step may raise a `Question`.

    `listed` are the records of the table of stores, whose figures stand in for a missing history.
    """
    roles, choices = sold.roles, layout.choices
    yield (sold := replace(sold, records=with_products(sold.records, roles, layout.catalogue)))
    if roles.is_list:
        yield _stated(sold, layout)
        return
    yield (
        sold := _with_dates(replace(sold, records=without_unusable(sold.records, roles)), choices)
    )
    is_extension = choices.extending and sold.dating is not None
    if sold.dating and not is_extension:
        sold, line = _on_timeline(sold, layout)
        yield sold
        history, records, tally = tabulate(sold.records, roles, line, choices)
        tally = replace(tally, span=_span(sold.dating, records.used))
        yield (sold := replace(sold, history=history, records=records, tally=tally))
    sold = _grouped(sold.noting(*returns_notes(sold.records)), layout)
    if is_extension:
        yield _as_extension(sold, listed, layout)
        return
    if sold.history is None:
        sold = replace(sold, demand=summed_demand(sold.records, sold.names, choices))
    if layout.stores.kind is TableKind.ORDER_LINES:
        sold = _without_idle(sold)
    if sold.history is not None and sold.history.stores:
        sold = replace(sold, demand=estimate(sold.history, sold.names, choices))
    yield _with_stand_ins(sold, listed, layout)


def _stated(sold: Sold, layout: Layout) -> Sold:
    """Take the demand that a list or a demand sheet states."""
    kept = _existing_demand(layout) if not layout.is_by_product else {}
    if kept:
        what = " or ".join({"mean": "demand", "sd": "deviation"}[key] for key in kept)
        text = f"The file gives no {what}, so each retailer keeps its own."
        sold = sold.noting(Remark(text, "mean" if "mean" in kept else "cv"))
    records, demand = stated_demand(sold.records, sold.roles, len(sold.kept), layout.choices, kept)
    sold = replace(sold, records=records, demand=demand)
    if layout.demand is None:
        stores = records.stores[records.used]  # a store with no good row is none
        stores = stores[gather([stores]).first_rows]
        return replace(sold, kept=stores, demand=demand.of_stores(stores))
    idle = [sold.names[store] for store in np.setdiff1d(sold.kept, records.stores)]
    return sold.noting(Remark(f"No demand is given for {some_of(idle, 8)}.")) if idle else sold


def _existing_demand(layout: Layout) -> dict[str, Floats]:
    """Return each row's mean and deviation in the scenario, if an update does not give them."""
    roles, choices, base = layout.stores, layout.choices, layout.choices.updating
    if base is None or len(base.products) > 1:
        return {}
    given = {
        "mean": bool(roles.of("mean")) or choices.mean is not None,
        "sd": bool(roles.of("sd", "cv")) or choices.cv is not None,
    }
    rows = existing_rows(roles, names_of(roles.table, roles.columns), base)
    return {key: np.append(base.retailers[key], np.nan)[rows] for key in given if not given[key]}


def _with_dates(sold: Sold, choices: Choices) -> Sold:
    """Read the periods as dates, and then apply the statuses."""
    roles, records = sold.roles, sold.records
    if (periods := records.periods) is not None:
        column = roles.period[-1] if roles.across != "periods" else None
        heading = "" if column is None else roles.table.headings[column]
        orders = roles.kind is TableKind.ORDER_LINES
        dating = date_periods(periods, records.used, choices, orders, heading)
        records = records.refusing_labels(dating.bad, periods.codes, column).noting(*dating.notes)
        sold = replace(sold, dating=dating, covering=records.used)
    return replace(sold, records=with_statuses(records, roles, choices))


def _on_timeline(sold: Sold, layout: Layout) -> tuple[Sold, Timeline]:
    """Put the records into periods, and leave out those that fall in none."""
    records, dating, covering = sold.records, sold.dating, sold.covering
    assert records.periods is not None and dating is not None and covering is not None
    orders = sold.roles.kind is TableKind.ORDER_LINES
    listed = 0 if layout.history is None else len(layout.stores.table)
    line = lay_out(records.periods, dating, covering, records.net, layout.choices, orders, listed)
    for reason, left_out in line.left_out.items():
        records = records.leaving_out(left_out, reason)
    if line.span and dating.days is not None:  # a stray date shows nothing of what the file covers
        first, last = np.array(line.span, dtype="datetime64[D]").astype(np.intp)
        covering = covering & (first <= dating.days) & (dating.days <= last)
    return replace(sold, records=records.noting(*line.notes), covering=covering), line


def _as_extension(sold: Sold, listed: Records, layout: Layout) -> Sold:
    """Give the stores only what stands in for too little history, or else no demand.

    The rest is estimated once the kept history is extended.
    """
    products = sold.records.products.labels
    tally = replace(sold.records.tally(), span=_span(sold.dating, sold.covering))
    unknown = Demand(products, *np.full((2, len(products), len(sold.kept)), np.nan))
    stated = _with_stand_ins(replace(sold, demand=unknown), listed, layout).demand or unknown
    return replace(
        sold, tally=tally, demand=Demand(products, *np.nan_to_num([stated.means, stated.sds]))
    )


def _span(dating: Dating | None, records: Flags | None) -> tuple[date, date] | None:
    """Return the first and the last day of some records, if they have dates."""
    if dating is None or dating.days is None or not len(days := dating.days[records]):
        return None
    return date_of(days.min()), date_of(days.max())


def _units_by_store(sold: Sold) -> Floats:
    """Add up each store's units, also those of unfinished periods, as an update does."""
    lines = sold.records.used if sold.covering is None else sold.covering
    stores, units = sold.records.stores[lines], sold.records.sold[lines]
    return np.bincount(stores, units, len(sold.kept)).astype(float)


def _grouped(sold: Sold, layout: Layout) -> Sold:
    """Gather the delivery places by town, postcode or region, if the planner asked for that."""
    grouping = layout.choices.group
    if grouping not in GROUP_FIELDS or layout.stores.is_list:
        return sold
    stores, groups, note = grouped_stores(sold.stores, sold.roles, grouping, _units_by_store(sold))
    records = replace(sold.records, stores=np.append(groups.of_row, -1)[sold.records.stores])
    history = sold.history and grouped_history(sold.history, groups)
    kept = np.arange(len(stores))
    sold = replace(sold, places=sold.stores.retailers.points[sold.records.stores])
    return replace(sold, records=records.noting(note), stores=stores, kept=kept, history=history)


def _without_idle(sold: Sold) -> Sold:
    """Drop the places whose every line was left out or came to nothing."""
    if (history := sold.history) is None:
        is_busy = np.not_equal(_units_by_store(sold), 0)
    else:
        selling = np.array(history.stores)[np.nan_to_num(history.units).any(axis=0)]
        is_busy = np.isin(sold.kept, selling)
    if not (idle := int((~is_busy).sum())):
        return sold
    subject = "1 place has" if idle == 1 else f"{idle:,} places have"
    note = Remark(f"{subject} no units in the rows used, and so no retailer.")
    return sold.only(is_busy).noting(note)


def _with_stand_ins(sold: Sold, listed: Records, layout: Layout) -> Sold:
    """Where a store has too little history, take the list's figures or else the stated ones."""
    demand, choices, roles = sold.demand, layout.choices, layout.stores
    if demand is None or not (lacks := demand.unknown.sum(axis=0) > 0).any():
        return sold
    names, bad = sold.names, dict(sold.bad_stores)
    short = some_of([names[store] for store in np.flatnonzero(lacks)], 8)
    demand = demand.noting(Remark(f"With too little history, or none: {short}."))
    if roles.of("mean", "sd", "cv") and not layout.is_by_product:
        listed = listed.leaving_out(~np.append(lacks, False)[listed.stores], NOT_STORES)
        listed, own = stated_demand(listed, roles, len(names), choices, {})
        demand = demand.filled(own.means, own.sds, np.isin(sold.kept, listed.stores[listed.used]))
        demand = demand.noting(*(remark for remark in own.remarks if not remark.is_question))
        bad |= listed.bad
    elif choices.mean is not None and choices.cv is not None:
        text = f"The stated demand stands in for that ({demand.unknown.sum():,} in all)."
        demand = demand.filled(choices.mean, choices.mean * choices.cv, lacks).noting(Remark(text))
    first_rows, bad_rows = sold.stores.first_rows[sold.kept].tolist(), {row for row, _ in bad}
    for store in np.flatnonzero(demand.unknown.any(axis=0)).tolist():
        products = [demand.products[row] for row in np.flatnonzero(demand.unknown[:, store])]
        why = f"'{names[store]}' has too little sales history, or none"
        if first_rows[store] not in bad_rows:
            bad[first_rows[store], None] = (
                f"{why}, of {some_of(products)}" if any(products) else why
            )
    return replace(sold, demand=demand, bad_stores=bad)
