"""Deciding how a history is laid out, and what each of its columns gives."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

from engine.importing.cells.periods import shape_of
from engine.importing.choices import Question, TableKind
from engine.importing.headings import qualifiers
from engine.importing.headings.fields import PERIOD_FIELDS
from engine.importing.headings.vocabulary import WITHIN, is_total, recognise
from engine.importing.headings.weights import period_field
from engine.importing.roles.dated_columns import NO_PERIOD, find_period, find_units
from engine.importing.roles.table_kinds import count_distinct, is_series
from engine.importing.roles.weighing import counts_lines, weigh
from engine.importing.tables.table import FileTable
from engine.names import loose_key

# With more than this share of distinct names, a history has about one row for each store.
_DISTINCT_SHARE = 0.7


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


def find_layout(
    table: FileTable, columns: dict[str, int], store_keys: set[str], kind: TableKind | None = None
) -> Layout:
    """`store_keys` are those of the list's stores, which show where the history names them.

    `columns` holds the planner's choices. It gains each column as that is settled, so that
    those can be shown even if a `Question` ends the search.
    """
    return _LayoutFinder(table, columns, store_keys).find(kind)


class _LayoutFinder:
    def __init__(self, table: FileTable, chosen: dict[str, int], store_keys: set[str]) -> None:
        self.table, self.chosen, self.store_keys = table, chosen, store_keys
        self._guesses = [recognise(heading, history=True) for heading in table.headings]

    def find(self, kind: TableKind | None) -> Layout:
        table, chosen, columns = self.table, self.chosen, range(len(self.table.columns))
        product = chosen.get("history_product")
        labelled = [c for role in ("name", "id") for _, c in weigh(table, role) if c != product]
        store = chosen["history_name"] if "history_name" in chosen else self._store(labelled)
        across = [c for c in columns[1:] if loose_key(table.headings[c]) in self.store_keys]
        timed = self._guesses[0][0] in PERIOD_FIELDS and not labelled
        if (
            "history_name" not in chosen
            and kind in (None, TableKind.WIDE_HISTORY)
            and across
            and (timed or len(across) > self._stores_in(store))
        ):
            period = self._period_columns([c for c in columns[: across[0]] if c != product]) or [0]
            headed = [c for c in columns[max(period) + 1 :] if table.headings[c] and c != product]
            return StoresAcross(period, self._figures(headed))

        chosen["history_name"] = store
        rest = [c for c in columns if c not in (store, product, *labelled) and table.sample(c)]
        rest = [c for c in rest if not qualifiers.counts_rows(table.headings[c])]
        series = self._series([c for c in rest if not _describes_store(table.headings[c])])
        if kind is TableKind.WIDE_HISTORY or (kind is None and self._is_wide(store, series, rest)):
            others = [c for c in rest if c not in series]
            year = next((c for c in self._headed("year", WITHIN) if c in others), None)
            unused = [c for c in others if table.numeric(c) and c != year]
            return PeriodsAcross(store, series, year, unused)
        period = self._period_columns(rest)
        if not period:
            raise Question(NO_PERIOD.text, NO_PERIOD.topic, NO_PERIOD.answer)
        if "history_units" not in chosen:
            taken = [c for c in columns if c not in rest or c in period]
            chosen["history_units"] = find_units(table, taken)
        return Long(store, period, chosen["history_units"])

    def _store(self, labelled: list[int]) -> int:
        """The column with most of the list's stores. Row numbers may match them by chance."""
        table = self.table

        def fit(column: int) -> tuple[bool, int]:
            count = self._stores_in(column)
            return count > 0 and not counts_lines(table, column), count

        leading = [
            column
            for column, heading in enumerate(table.headings[:3])
            if not qualifiers.numbers_documents(heading) and not qualifiers.counts_rows(heading)
        ]
        towns = [column for _, column in weigh(table, "city")]
        best = max([*(labelled or leading or [0]), *towns], key=fit)
        if self.store_keys and not self._stores_in(best):  # as under "Region" or "Market"
            texts = [column for column in range(len(table.columns)) if not table.numeric(column)]
            return max([best, *texts], key=self._stores_in)
        return best

    def _is_wide(self, store: int, series: list[int], rest: list[int]) -> bool:
        table = self.table
        if "history_period" in self.chosen or len(series) < 2:
            return False
        shapes = {shape_of(table.headings[column]) for column in series}
        others = [c for c in range(len(table.columns)) if c not in rest]
        dates = [
            c
            for _, c in weigh(table, "period", others)
            if not any(map(str.isdigit, table.headings[c]))
        ]
        if any(period_field(table.headings[column]) != "year" for column in dates):
            units = weigh(table, "units", [*others, *(series if len(shapes) == 1 else ())])
            if len(shapes) > 1 or (units and not is_series(table, series)):
                return False
        if len(series) > 2 and len(shapes) == 1:
            return True
        names, product = table.coded(store), self.chosen.get("history_product")
        lines = [store] if product is None else [store, product]
        unnamed = "" in names.labels and names.labels.index("") in names.codes[:-1]
        return count_distinct(table, lines) > _DISTINCT_SHARE * len(table) and not unnamed

    def _headed(self, field: str, least: int = 1) -> list[int]:
        """The columns whose headings suggest a field, the clearest first."""
        found = [
            (-score, column)
            for column, (own, score) in enumerate(self._guesses)
            if own == field and score >= least
        ]
        return [column for _, column in sorted(found)]

    def _stores_in(self, column: int) -> int:
        return len(self.store_keys & set(map(loose_key, self.table.coded(column).labels)))

    def _period_columns(self, rest: list[int]) -> list[int]:
        """The columns that together say which period a row is for, the coarsest first."""
        table, chosen = self.table, self.chosen.get("history_period")
        others = [column for column in range(len(table.columns)) if column not in rest]
        period, questions = find_period(table, chosen, others)
        if questions:
            raise Question(questions[0].text, questions[0].topic, questions[0].answer)
        if not period and len(rest) == 2:
            units = (*self._headed("units"), self.chosen.get("history_units"))
            period = [column for column in rest if column not in units][:1]
        if period:
            self.chosen["history_period"] = period[-1]
        return period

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
            key=lambda group: (
                len(group),
                self._score_as_units(group[0]),
                is_series(self.table, group),
            ),
            default=[],
        )
        return longest if len(longest) > 1 else figures

    def _score_as_units(self, column: int) -> int:
        field, score = self._guesses[column]
        return score if field == "units" else 0


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    fixed_fact = field in ("lat", "lon", "x", "y", "postcode", "sd", "cv") and score >= WITHIN
    return fixed_fact and not any(map(str.isdigit, heading))
