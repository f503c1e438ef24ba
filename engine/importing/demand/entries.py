"""Reading a history's figures as entries of store, period and units, whatever its layout."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.errors import Fault, some_of
from engine.importing.cells.values import store_key
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import HISTORY_FIELDS
from engine.importing.headings.vocabulary import is_total
from engine.importing.roles.columns import chosen_columns
from engine.importing.roles.history_layout import Layout, Long, PeriodsAcross, find_layout
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import Table
from engine.model.arrays import Floats


@dataclass(frozen=True)
class Entries:
    """One entry for each figure in the history."""

    stores: list[str]
    periods: list[str]
    units: Floats
    # The row of the history that each is in.
    rows: list[int]


def read_entries(table: Table, draft: Draft, choices: Choices, store_keys: set[str]) -> Entries:
    """`store_keys` are those of the list's stores, which show where the history names them."""
    if table.header_row and store_key(table.headings[0]) in store_keys:  # a store, not a heading
        table = draft.history = find_table(table.sheet, 0, history=True)
    draft.history_columns = chosen_columns(table, choices, HISTORY_FIELDS)
    layout = find_layout(table, draft.history_columns, store_keys)
    return _EntryReader(table, draft, choices, store_keys).read(layout)


@dataclass(frozen=True)
class _EntryReader:
    table: Table
    draft: Draft
    choices: Choices
    store_keys: set[str]

    def read(self, layout: Layout) -> Entries:
        if isinstance(layout, Long):
            return self._read_long(layout)
        if isinstance(layout, PeriodsAcross):
            return self._read_periods_across(layout)
        periods, stores, units, rows = self._unpivot(self._joined(layout.period), layout.figures)
        return Entries(stores, periods, units, rows)

    def _read_periods_across(self, layout: PeriodsAcross) -> Entries:
        names = self.table.texts(layout.store)
        stores, periods, units, rows = self._unpivot(names, layout.figures)
        if layout.year is not None:
            years = [
                year
                for year, name in zip(self.table.texts(layout.year), names, strict=True)
                if self._is_label(name)
            ]
            periods = [
                f"{year} {period}"
                for year, period in zip(years * len(layout.figures), periods, strict=True)
            ]
        if unused := [self.table.title(column) for column in layout.unused]:
            text = f"These columns of the history were not taken as periods: {some_of(unused, 12)}."
            self.draft.notes.append(Remark(text, "columns", "history_units"))
        return Entries(stores, periods, units, rows)

    def _read_long(self, layout: Long) -> Entries:
        table, store = self.table, layout.store
        periods_from = " and ".join(map(table.title, layout.period))
        used = (
            f"stores from {table.title(store)}, periods from {periods_from} and units from "
            f"{table.title(layout.units)}"
        )
        self.draft.notes.append(Remark(f"Read the history's {used}."))
        units, stores = table.read(layout.units, self.choices.decimal), table.texts(store)
        periods = self._joined(layout.period)
        if stores[0] and stores.count("") >= len(stores) / 2:  # a pivot table names each store once
            for row in range(1, len(stores)):
                stores[row] = stores[row] or stores[row - 1]
            self.draft.notes.append(
                Remark("History rows that name no store count for the one above.")
            )
        not_stores = {
            label
            for label in {*stores, *periods}
            if is_total(label) and store_key(label) not in self.store_keys
        }
        not_stores |= {table.headings[store]} - {""}
        kept = []
        for row, (name, period) in enumerate(zip(stores, periods, strict=True)):
            if name in not_stores or period in not_stores:
                continue
            if name and period:
                kept.append(row)
                if row in units.bad:
                    self._refuse(row, layout.units, units.bad[row])
            elif (name or period) and not np.isnan(units.values[row]):
                self._refuse(row, layout.period[0] if name else store, "is empty")
        for row in table.overlong_rows():
            self._refuse(row, None, "has more cells than the headings")
            units.values[row] = np.nan
        return Entries(
            [stores[row] for row in kept], [periods[row] for row in kept], units.values[kept], kept
        )

    def _unpivot(
        self, labels: list[str], figures: list[int]
    ) -> tuple[list[str], list[str], Floats, list[int]]:
        """Each figure with the label of its row, the heading of its column, and its row."""
        table = self.table
        if not figures:
            raise Question("The history has no columns of figures.", "columns", "history_units")
        listed = some_of([table.title(column) for column in figures])
        self.draft.notes.append(Remark(f"Read the history's figures from the columns {listed}."))
        repeats = Counter(table.headings)
        rows = [row for row, text in enumerate(labels) if self._is_label(text)]
        headings, units = [], []
        for column in figures:
            heading, numbers = table.headings[column], table.read(column, self.choices.decimal)
            headings += [
                heading if heading and repeats[heading] == 1 else f"{heading} (column {column + 1})"
            ] * len(rows)
            units.append(numbers.values[rows])
            for row in sorted(numbers.bad.keys() & set(rows)):
                self._refuse(row, column, numbers.bad[row])
        return (
            [labels[row] for row in rows] * len(figures),
            headings,
            np.concatenate(units),
            rows * len(figures),
        )

    def _refuse(self, row: int, column: int | None, why: str) -> None:
        self.draft.bad_history.append(Fault(f"history, {self.table.place(row, column)}", why))

    def _joined(self, columns: list[int]) -> list[str]:
        return [
            " ".join(parts).strip() for parts in zip(*map(self.table.texts, columns), strict=True)
        ]

    def _is_label(self, text: str) -> bool:
        return bool(text) and (not is_total(text) or store_key(text) in self.store_keys)
