"""The figures of a sales history, whether it is long (store, period, units) or wide."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from engine.errors import Fault, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.periods import shape_of
from engine.importing.draft import Draft
from engine.importing.headings.fields import HISTORY_FIELDS
from engine.importing.headings.vocabulary import WITHIN, is_total, recognise
from engine.importing.roles.columns import chosen_columns
from engine.importing.tables.table import Table, find_table
from engine.model.arrays import Floats
from engine.places.names import words

# From the finest to the coarsest, which is also the order of preference.
_PERIOD_FIELDS = ("date", "day", "week", "month", "quarter", "season", "year")


@dataclass(frozen=True)
class Sales:
    """One entry for each figure in the history."""

    stores: list[str]
    periods: list[str]
    units: Floats


def store_key(label: str) -> str:
    """The same for " Store 7" and "STORE 7", and for the ids 007 and 7."""
    key = " ".join(words(label.removesuffix(".0")))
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
        if table.header_row and store_key(table.headings[0]) in known:  # a store, not a heading
            table = draft.history = find_table(table.sheet, 0, history=True)
        self.table, self.draft, self.choices, self.known = table, draft, choices, known
        self.chosen = draft.history_columns = chosen_columns(table, choices, HISTORY_FIELDS)
        self._guesses = [recognise(heading, True) for heading in table.headings]

    def read(self) -> Sales:
        table, chosen, columns = self.table, self.chosen, range(len(self.table.columns))
        labelled = self._headed("name") + self._headed("id")
        store = chosen.get("history_name", max(labelled or columns[:3], key=self._stores_in))
        across = [c for c in columns[1:] if store_key(table.headings[c]) in self.known]
        timed = self._guesses[0][0] in _PERIOD_FIELDS and not labelled
        if (
            "history_name" not in chosen
            and across
            and (timed or len(across) > self._stores_in(store))
        ):
            when = self._period_columns(list(columns[: across[0]])) or [0]
            headed = [c for c in columns[max(when) + 1 :] if table.headings[c]]
            periods, stores, units = self._unpivot(self._joined(when), self._figures(headed))
            return Sales(stores, periods, units)

        chosen["history_name"] = store
        rest = [c for c in columns if c not in (store, *labelled) and table.sample(c)]
        names = table.texts(store)
        series = self._series([c for c in rest if not _describes_store(table.headings[c])])
        once_each = len(set(names)) > 0.7 * len(names) and "" not in names[:-1]
        shapes = {shape_of(table.headings[column]) for column in series}
        if (
            "history_period" not in chosen
            and len(series) > 1
            and (once_each or (len(series) > 2 and len(shapes) == 1))
        ):
            return self._read_wide(names, series, [c for c in rest if c not in series])
        when = self._period_columns(rest)
        if not when:
            raise Question(
                "No column of the history says which period a row is for.",
                "columns",
                "history_period",
            )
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

    def _joined(self, columns: list[int]) -> list[str]:
        return [
            " ".join(parts).strip() for parts in zip(*map(self.table.texts, columns), strict=True)
        ]

    def _period_columns(self, rest: list[int]) -> list[int]:
        """The columns that together say which period a row is for, the coarsest first."""
        found = {f: c for f in _PERIOD_FIELDS for c in self._headed(f, WITHIN)[:1] if c in rest}
        options = list(found.values())
        if len(rest) == 2:
            options += [
                c
                for c in rest
                if c not in (*self._headed("units"), self.chosen.get("history_units"))
            ]
        if "history_period" not in self.chosen and not options:
            return []
        period = self.chosen.setdefault("history_period", options[0] if options else 0)
        field, labels = self._guesses[period][0], set(self.table.texts(period))
        if field == "year" or any(re.search(r"(19|20)\d\d", label) for label in labels):
            return [period]
        # A week of the year may straddle two months, so only a week of the month takes its month.
        coarser = (
            _PERIOD_FIELDS[_PERIOD_FIELDS.index(field) + 1 :]
            if field in _PERIOD_FIELDS
            else ("year",)
        )
        skipped = ("month", "quarter") if field == "week" and len(labels) > 6 else ()
        return [*(found[f] for f in reversed(coarser) if f in found and f not in skipped), period]

    def _figures(self, columns: list[int]) -> list[int]:
        return [
            c for c in columns if self.table.numeric(c) and not is_total(self.table.headings[c])
        ]

    def _series(self, columns: list[int]) -> list[int]:
        """The columns of a wide history that are its periods, and not a size or a year's total.

        Periods have headings of one pattern. `history_units` can name one of them.
        """
        figures, by_shape = self._figures(columns), defaultdict(list)
        for column in figures:
            by_shape[shape_of(self.table.headings[column])].append(column)
        if "history_units" in self.chosen:
            return by_shape[shape_of(self.table.headings[self.chosen["history_units"]])]
        longest = max(
            by_shape.values(),
            key=lambda group: (len(group), self._score_as_units(group[0])),
            default=[],
        )
        return longest if len(longest) > 1 else figures

    def _score_as_units(self, column: int) -> int:
        field, score = self._guesses[column]
        return score * (field == "units")

    def _read_wide(self, names: list[str], series: list[int], others: list[int]) -> Sales:
        """Stores down the side. A store may have a row for each product, or for each year."""
        stores, periods, units = self._unpivot(names, series)
        years = [column for column in self._headed("year", WITHIN) if column in others][:1]
        if years:
            of_rows = [
                year
                for year, name in zip(self.table.texts(years[0]), names, strict=True)
                if self._is_label(name)
            ]
            periods = [
                f"{year} {period}"
                for year, period in zip(of_rows * len(series), periods, strict=True)
            ]
        if unused := [
            self.table.title(c) for c in others if self.table.numeric(c) and c not in years
        ]:
            text = f"These columns of the history were not taken as periods: {some_of(unused, 12)}."
            self.draft.notes.append(Remark(text, "columns", "history_units"))
        return Sales(stores, periods, units)

    def _is_label(self, text: str) -> bool:
        return bool(text) and (not is_total(text) or store_key(text) in self.known)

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
        periods = self._joined(when)
        if stores[0] and stores.count("") >= len(stores) / 2:  # a pivot table names each store once
            for row in range(1, len(stores)):
                stores[row] = stores[row] or stores[row - 1]
            self.draft.notes.append(
                Remark("History rows that name no store count for the one above.")
            )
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

    def _unpivot(
        self, labels: list[str], figures: list[int]
    ) -> tuple[list[str], list[str], Floats]:
        """Each figure with the label of its row and the heading of its column."""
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
        return [labels[row] for row in rows] * len(figures), headings, np.concatenate(units)

    def _refuse(self, row: int, column: int | None, why: str) -> None:
        self.draft.bad_history.append(Fault(f"history, {self.table.place(row, column)}", why))


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    fixed_fact = field in ("lat", "lon", "x", "y", "postcode", "sd", "cv") and score >= WITHIN
    return fixed_fact and not any(map(str.isdigit, heading))
