"""Demand by product, from a row for each store and product or a column for each product."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.importing.cells.values import NumberColumn, Unusable
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.matching import list_labels, match_stores
from engine.importing.demand.per_store import read_demand
from engine.importing.demand.product_names import check_limits, name_products, total_labels
from engine.importing.draft import Draft
from engine.importing.headings.vocabulary import is_total
from engine.importing.tables.table import FileTable


@dataclass(frozen=True)
class ProductDemand:
    """A row for each of `names`, and a column for each row of the store list."""

    names: list[str]
    means: Floats
    sds: Floats
    correlations: dict[str, float] = field(default_factory=dict)


def skip_totals(table: FileTable, draft: Draft, rows: Flags) -> None:
    """Set aside the rows that add a store's products up."""
    labels = table.texts(draft.columns["product"])
    totals = total_labels(labels, draft.catalogue)
    if found := [row for row, label in enumerate(labels) if label in totals and rows[row]]:
        rows[found] = False
        draft.ignored.update(found)
        draft.notes.append(Remark(f"Skipped {table.rows_named(found)} as totals."))


def from_rows(
    table: FileTable, draft: Draft, store_of: Ints, demand: tuple[Floats, Floats], count: int
) -> ProductDemand:
    """`store_of` gives each row's store among `count`, or -1. A pair with no row has no demand."""
    column, rows = draft.columns["product"], np.flatnonzero(store_of >= 0).tolist()
    labels, cells = table.texts(column), table.columns[column]
    named, unknown = name_products([labels[row] for row in rows], draft.catalogue)
    first: dict[tuple[str, int], int] = {}
    bad = set(draft.bad_rows)
    for row, store in zip(rows, store_of[rows].tolist(), strict=True):
        if isinstance(cell := cells[row], Unusable):
            draft.bad[row, column] = cell.reason
        elif labels[row] in unknown:
            draft.bad[row, column] = unknown[labels[row]]
        elif row not in bad and first.setdefault((named[labels[row]], store), row) != row:
            earlier = table.rows_named([first[named[labels[row]], store]])
            draft.bad[row, column] = f"this store's '{labels[row]}' is already in {earlier}"
    names = list(dict.fromkeys(name for name, _ in first))
    check_limits(count, len(names))
    index = {name: number for number, name in enumerate(names)}
    figures, good = np.zeros((2, len(names), count)), list(first.values())
    figures[:, [index[name] for name, _ in first], store_of[good]] = np.array(demand)[:, good]
    if missing := len(names) * len(set(store_of[good].tolist())) - len(good):
        text = f"Where a store has no row for a product ({missing:,} in all), it has no demand."
        draft.notes.append(Remark(text))
    return ProductDemand(names, *figures)


def from_columns(table: FileTable, draft: Draft, choices: Choices, stores: Flags) -> ProductDemand:
    """An empty cell is no demand."""
    check_limits(int(stores.sum()), len(draft.product_columns))
    named, unknown = name_products(list(draft.product_columns), draft.catalogue)
    shares = {"cv": draft.columns["cv"]} if "cv" in draft.columns else {}
    related = [column for own in draft.product_columns.values() for column in own.values()]
    found: dict[str, tuple[Floats, Floats]] = {}
    lacking = []
    for label, columns in draft.product_columns.items():
        if label in unknown or named[label] in found:
            why = unknown.get(label) or f"'{named[label]}' already has a column"
            raise Question(f"{table.title(columns['mean'])}: {why}", "product_columns")
        own = replace(
            draft, columns=columns if len(columns) > 1 else columns | shares, questions=[]
        )
        amounts = {
            f: table.read(c, choices.decimal, related) for f, c in columns.items() if f != "cv"
        }
        idle = amounts["mean"].blank | (amounts["mean"].values == 0)
        if "sd" in amounts:
            idle &= amounts["sd"].blank | (amounts["sd"].values == 0)
        demand = read_demand(table, own, replace(choices, mean=None), amounts, stores & ~idle, [])
        means, sds = np.where(stores & ~idle, demand, 0)
        own.check({"mean": means, "sd": sds})
        found[named[label]] = means, sds
        lacking += [named[label]] if own.questions else []
    if lacking:
        text = (
            f"No column gives the deviation of {some_of(lacking)}. Head one '{lacking[0]} "
            "deviation', or state it as a share of the demand."
        )
        draft.questions.append(Remark(text, "cv"))
    used = some_of([table.title(column) for column in sorted(related)], 12)
    stated = "" if choices.mean is None else ", so the stated demand was not used"
    text = f"Read demand by product from {used}. An empty cell is no demand{stated}."
    draft.notes[:] = dict.fromkeys([*draft.notes, Remark(text, "product_columns")])
    return ProductDemand(list(found), *np.array(list(found.values())).swapaxes(0, 1))


def from_sheet(
    table: FileTable, draft: Draft, choices: Choices, stores: Flags, names: list[str]
) -> ProductDemand:
    """From the draft's demand sheet, whose rows name the stores of `table`."""
    own = draft.demand_sheet
    assert own is not None and own.table is not None
    sheet, rows = own.table, np.flatnonzero(stores).tolist()
    keys = list_labels(table, draft, rows, names)
    field = "id" if "id" in own.columns and "id" in draft.columns else "name"
    labels = sheet.texts(own.columns.get(field, own.columns.get("id")))
    matching = replace(draft, notes=[])
    row_of = match_stores(labels, keys, names, matching, "demand sheet")
    own.notes += [note for note in matching.notes if note.doubt]  # unlisted stores are faults here
    products = sheet.texts(own.columns["product"])
    lines = np.array([label in row_of for label in labels])
    skip_totals(sheet, own, lines)
    for row, label in enumerate(labels):
        if label in row_of or is_total(label):
            continue
        if products[row] or sum(map(bool, sheet.row(row))) > 1:  # or it is a remark
            why = f"'{label[:60]}' is not in the store list" if label else "is empty"
            own.mark(field if field in own.columns else "id", {row: why})
    amounts: dict[str, NumberColumn] = {
        f: sheet.read(own.columns[f], choices.decimal) for f in ("mean", "sd") if f in own.columns
    }
    means, sds = read_demand(sheet, own, choices, amounts, lines, labels)
    own.check({"mean": means, "sd": sds})
    store_of = np.where(lines, [row_of.get(label, -1) for label in labels], -1)
    demand = from_rows(sheet, own, store_of, (means, sds), len(table))
    if idle := [names[row] for row in sorted(set(rows) - set(row_of.values()))]:
        own.notes.append(Remark(f"No demand is given for {some_of(idle, 8)}."))
    draft.notes += own.notes
    draft.questions += own.questions
    draft.bad_history += own.faults()
    return demand
