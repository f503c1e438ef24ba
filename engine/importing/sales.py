"""The figures of a sales history, whether it is long (store, period, units) or wide."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.errors import Fault, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.columns import HISTORY_FIELDS, chosen_columns
from engine.importing.draft import Draft
from engine.importing.table import Table
from engine.importing.vocabulary import WITHIN, is_total, recognise
from engine.model.arrays import Floats
from engine.places.names import words

# From the finest to the coarsest, which is also the order of preference.
_PERIOD_FIELDS = ("period", "week", "month", "quarter", "year")


@dataclass(frozen=True)
class Sales:
    """One entry for each figure in the history."""

    stores: list[str]
    periods: list[str]
    units: Floats


def store_key(label: str) -> str:
    """The same for " Store 7" and "STORE 7", and for the ids 007 and 7."""
    key = " ".join(words(label))
    return key.lstrip("0") or "0" if key.isdigit() else key


def history_score(table: Table) -> int:
    """How much a sheet looks like a history rather than a store list."""
    fields = {recognise(heading, True)[0] for heading in table.headings}
    located = {recognise(heading)[0] for heading in table.headings} & {
        "lat",
        "x",
        "city",
        "postcode",
    }
    numeric = sum(map(table.numeric, range(min(len(table.columns), 12))))
    return bool(fields & set(_PERIOD_FIELDS) or numeric > 5) + bool(numeric) + (not located)


class SalesReader:
    """`known` holds the keys of the list's stores, which show where the history names them."""

    def __init__(self, table: Table, draft: Draft, choices: Choices, known: set[str]) -> None:
        self.table, self.draft, self.choices, self.known = table, draft, choices, known
        self.chosen = draft.history_columns = chosen_columns(table, choices, HISTORY_FIELDS)
        self._guesses = [recognise(heading, True) for heading in table.headings]

    def read(self) -> Sales:
        table, chosen = self.table, self.chosen
        labelled = self._headed("name") + self._headed("id")
        likeliest = max(labelled or range(min(len(table.columns), 3)), key=self._stores_in)
        store = chosen.get("history_name", likeliest)
        across = sum(store_key(heading) in self.known for heading in table.headings[1:])
        timed = self._guesses[0][0] in _PERIOD_FIELDS and not labelled
        if "history_name" not in chosen and across and (timed or across > self._stores_in(store)):
            periods, stores, units = self._unpivot(
                0, [c for c in range(1, len(table.columns)) if table.headings[c]]
            )
            return Sales(stores, periods, units)

        chosen["history_name"] = store
        rest = [
            c for c in range(len(table.columns)) if c not in (store, *labelled) and table.sample(c)
        ]
        names = [name for name in table.texts(store) if name]
        once_each = len(set(names)) > 0.7 * len(names)
        if once_each and len(rest) > 1 and set(chosen) == {"history_name"}:
            return Sales(
                *self._unpivot(store, [c for c in rest if not _describes_store(table.headings[c])])
            )
        when = self._period_columns(rest)
        return self._read_long(store, when, self._units_column([c for c in rest if c not in when]))

    def _headed(self, field: str, least: int = 1) -> list[int]:
        """The columns whose headings suggest a field, the clearest first."""
        found = [
            (-score, column)
            for column, (own, score) in enumerate(self._guesses)
            if own == field and score >= least
        ]
        return [column for _, column in sorted(found)]

    def _stores_in(self, column: int) -> int:
        return len(self.known & set(map(store_key, set(self.table.texts(column)))))

    def _period_columns(self, rest: list[int]) -> list[int]:
        """The period's column, after the year's if the period is a week or month within a year."""
        options = [column for field in _PERIOD_FIELDS for column in self._headed(field, WITHIN)]
        if len(rest) == 2:
            options += [
                c
                for c in rest
                if c not in (*self._headed("units"), self.chosen.get("history_units"))
            ]
        if "history_period" not in self.chosen and not options:
            raise Question(
                "No column of the history says which period a row is for.",
                "columns",
                "history_period",
            )
        period = self.chosen.setdefault("history_period", options[0] if options else 0)
        first = str(next(iter(self.table.sample(period)), ""))
        has_year = self._guesses[period][0] == "year" or (len(first) > 7 and first[0].isdigit())
        return [period] if has_year else [*self._headed("year")[:1], period]

    def _units_column(self, rest: list[int]) -> int:
        if "history_units" not in self.chosen:
            named = [column for column in self._headed("units") if self.table.numeric(column)]
            options = [
                column for column in named if self._guesses[column] == self._guesses[named[0]]
            ]
            options = options or [column for column in rest if self.table.numeric(column)]
            if len(options) != 1:
                listed = " or ".join(map(self.table.title, options)) or "none of the columns"
                raise Question(
                    f"The history's units could be {listed}.", "columns", "history_units"
                )
            self.chosen["history_units"] = options[0]
        return self.chosen["history_units"]

    def _read_long(self, store: int, when: list[int], amount: int) -> Sales:
        table = self.table
        periods_from = " and ".join(map(table.title, when))
        used = (
            f"stores from {table.title(store)}, periods from {periods_from} and units from "
            f"{table.title(amount)}"
        )
        self.draft.notes.append(Remark(f"Read the history's {used}."))
        units, stores = table.read(amount, self.choices.decimal), table.texts(store)
        periods = [" ".join(parts).strip() for parts in zip(*map(table.texts, when), strict=True)]
        others = {
            label
            for label in {*stores, *periods}
            if is_total(label) and store_key(label) not in self.known
        }
        others |= {table.headings[store]} - {""}
        kept = []
        for row, (name, period) in enumerate(zip(stores, periods, strict=True)):
            if name in others or period in others:
                continue
            if name and period:
                kept.append(row)
                if row in units.bad:
                    self._refuse(row, amount, units.bad[row])
            elif (name or period) and not np.isnan(units.values[row]):
                self._refuse(row, when[0] if name else store, "is empty")
        for row in table.overlong_rows():
            self._refuse(row, None, "has more cells than the headings")
            units.values[row] = np.nan
        return Sales(
            [stores[row] for row in kept], [periods[row] for row in kept], units.values[kept]
        )

    def _unpivot(self, label: int, columns: list[int]) -> tuple[list[str], list[str], Floats]:
        """Each figure with the label of its row and the heading of its column."""
        table = self.table
        figures = [c for c in columns if table.numeric(c) and not is_total(table.headings[c])]
        if not figures:
            raise Question("The history has no columns of figures.", "columns", "history_units")
        listed = some_of([table.title(column) for column in figures])
        self.draft.notes.append(Remark(f"Read the history's figures from the columns {listed}."))
        labels, repeats = table.texts(label), Counter(table.headings)
        rows = [
            row
            for row, text in enumerate(labels)
            if text and (not is_total(text) or store_key(text) in self.known)
        ]
        headings, units = [], []
        for column in figures:
            heading, numbers = table.headings[column], table.read(column, self.choices.decimal)
            headings += [
                heading if heading and repeats[heading] == 1 else f"{heading} (column {column + 1})"
            ] * len(rows)
            units.append(numbers.values[rows])
            for row in sorted(numbers.bad.keys() & set(rows)):
                self._refuse(row, column, numbers.bad[row])
        return [labels[row] for row in rows] * len(figures), headings, np.concatenate(units)

    def _refuse(self, row: int, column: int | None, why: str) -> None:
        self.draft.bad_history.append(Fault(f"history, {self.table.place(row, column)}", why))


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    fixed_fact = field in ("lat", "lon", "x", "y", "postcode", "sd", "cv") and score >= WITHIN
    return fixed_fact and not any(map(str.isdigit, heading))
