"""Deciding how a history is laid out, and what each of its columns gives."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

from engine.importing.cells.periods import shape_of
from engine.importing.cells.values import store_key
from engine.importing.choices import Question
from engine.importing.headings.fields import PERIOD_FIELDS
from engine.importing.headings.vocabulary import WITHIN, is_total, recognise
from engine.importing.tables.table import Table

# With more than this share of distinct names, a history has about one row for each store.
_DISTINCT_SHARE = 0.7
_MOST_WEEKS_IN_MONTH = 6


@dataclass(frozen=True)
class Long:
    """A row for each store and period. The `period` columns name it together, coarsest first."""

    store: int
    period: list[int]
    units: int


@dataclass(frozen=True)
class PeriodsAcross:
    """A column for each period. A store may have a row for each product, or for each `year`."""

    store: int
    figures: list[int]
    year: int | None
    # Columns of numbers that are not periods.
    unused: list[int]


@dataclass(frozen=True)
class StoresAcross:
    """A column for each store, and a row for each period."""

    period: list[int]
    figures: list[int]


Layout: TypeAlias = Long | PeriodsAcross | StoresAcross


def find_layout(table: Table, columns: dict[str, int], store_keys: set[str]) -> Layout:
    """`store_keys` are those of the list's stores, which show where the history names them.

    `columns` holds the planner's choices. It gains each column as that is settled, so that
    those can be shown even if a `Question` ends the search.
    """
    return _LayoutFinder(table, columns, store_keys).find()


class _LayoutFinder:
    def __init__(self, table: Table, chosen: dict[str, int], store_keys: set[str]) -> None:
        self.table, self.chosen, self.store_keys = table, chosen, store_keys
        self._guesses = [recognise(heading, history=True) for heading in table.headings]

    def find(self) -> Layout:
        table, chosen, columns = self.table, self.chosen, range(len(self.table.columns))
        product = chosen.get("history_product")
        labelled = [c for c in self._headed("name") + self._headed("id") if c != product]
        store = chosen.get("history_name", max(labelled or columns[:3], key=self._stores_in))
        across = [c for c in columns[1:] if store_key(table.headings[c]) in self.store_keys]
        timed = self._guesses[0][0] in PERIOD_FIELDS and not labelled
        if (
            "history_name" not in chosen
            and across
            and (timed or len(across) > self._stores_in(store))
        ):
            period = self._period_columns([c for c in columns[: across[0]] if c != product]) or [0]
            headed = [c for c in columns[max(period) + 1 :] if table.headings[c] and c != product]
            return StoresAcross(period, self._figures(headed))

        chosen["history_name"] = store
        rest = [c for c in columns if c not in (store, product, *labelled) and table.sample(c)]
        names = table.texts(store)
        lines = set(zip(names, table.texts(product), strict=True))
        series = self._series([c for c in rest if not _describes_store(table.headings[c])])
        once_each = len(lines) > _DISTINCT_SHARE * len(names) and "" not in names[:-1]
        shapes = {shape_of(table.headings[column]) for column in series}
        if (
            "history_period" not in chosen
            and len(series) > 1
            and (once_each or (len(series) > 2 and len(shapes) == 1))
        ):
            others = [c for c in rest if c not in series]
            year = next((c for c in self._headed("year", WITHIN) if c in others), None)
            unused = [c for c in others if table.numeric(c) and c != year]
            return PeriodsAcross(store, series, year, unused)
        period = self._period_columns(rest)
        if not period:
            raise Question(
                "No column of the history says which period a row is for.",
                "columns",
                "history_period",
            )
        return Long(store, period, self._units_column([c for c in rest if c not in period]))

    def _headed(self, field: str, least: int = 1) -> list[int]:
        """The columns whose headings suggest a field, the clearest first."""
        found = [
            (-score, column)
            for column, (own, score) in enumerate(self._guesses)
            if own == field and score >= least
        ]
        return [column for _, column in sorted(found)]

    def _stores_in(self, column: int) -> int:
        return len(self.store_keys & set(map(store_key, set(self.table.texts(column)))))

    def _period_columns(self, rest: list[int]) -> list[int]:
        """The columns that together say which period a row is for, the coarsest first."""
        found = {f: c for f in PERIOD_FIELDS for c in self._headed(f, WITHIN)[:1] if c in rest}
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
            PERIOD_FIELDS[PERIOD_FIELDS.index(field) + 1 :] if field in PERIOD_FIELDS else ("year",)
        )
        skipped = (
            ("month", "quarter") if field == "week" and len(labels) > _MOST_WEEKS_IN_MONTH else ()
        )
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
        return score if field == "units" else 0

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


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    fixed_fact = field in ("lat", "lon", "x", "y", "postcode", "sd", "cv") and score >= WITHIN
    return fixed_fact and not any(map(str.isdigit, heading))
