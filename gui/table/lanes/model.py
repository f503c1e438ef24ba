"""The quoted lanes as rows and columns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from engine.arrays import Flags, Ints
from engine.errors import InputError
from engine.plans.quote_use import lanes_in_use
from engine.scenario.contents.checks import check_cells
from engine.scenario.scenario import Scenario
from engine.scenario.schema import LANE_COLUMNS
from engine.scenario.settings import unit_of
from engine.scenario.tables.quotes import ENDS, FIGURES, NO_END, Quotes
from gui.state.solver import Solver
from gui.table.base.cells import Heading, read_cell
from gui.table.base.listing import ListModel
from gui.table.base.names import Names
from gui.table.base.ordering import natural
from gui.table.base.sheet import Changes
from gui.widgets.guard import guarded

_ENDS = {
    "from": Heading("From", "A supplier, or one of your sites."),
    "to": Heading("To", "One of your sites, or a retailer."),
}
_RESULTS = {
    "used": Heading("In the plan", "Whether the plan shown sends anything along this lane.")
}


class Places:
    """The suppliers, then the sites, then the retailers, counted through as one list."""

    def __init__(self, scenario: Scenario) -> None:
        stores = list(zip(scenario.retailers["name"], scenario.retailers["town"], strict=True))
        counts = Counter(stores)
        places = [
            *((supplier.name, "supplier") for supplier in scenario.suppliers),
            *((site.name, "site") for site in scenario.sites),
            *(
                (name, (town or "retailer") if counts[name, town] == 1 else f"retailer {number}")
                for number, (name, town) in enumerate(stores, 1)
            ),
        ]
        self.names = Names(places, "a supplier, one of your sites or a retailer")
        self.first_site = len(scenario.suppliers)
        self.first_retailer = self.first_site + len(scenario.sites)

    def ends(self, quotes: Quotes) -> dict[str, Ints]:
        sites, retailers = quotes.site + self.first_site, quotes.retailer + self.first_retailer
        return {
            "from": np.where(quotes.supplier == NO_END, sites, quotes.supplier),
            "to": np.where(quotes.retailer == NO_END, sites, retailers),
        }

    def quotes(self, columns: dict[str, Any]) -> Quotes:
        """Make lanes from the table's columns of inputs. Raises `InputError` for a bad lane."""
        start, end = columns["from"], columns["to"]
        starts = np.array([0, self.first_site, self.first_retailer])
        kinds = np.searchsorted(starts, [start, end], side="right") - 1
        pairs = start * len(self.names.labels) + end
        _, lane, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        for faulty, why in (
            (
                kinds[0] >= kinds[1],
                "must run from a supplier to a site, or from either to a retailer",
            ),
            (counts[lane] > 1, "is in the table already"),
            (
                np.isnan(columns["cost"]) & np.isnan(columns["distance"]),
                "needs a cost or a distance",
            ),
        ):
            for row in np.flatnonzero(faulty)[:1]:
                first, second = (self.names.labels[each[row]] for each in (start, end))
                raise InputError.at("", f"The lane from “{first}” to “{second}” {why}.")
        rows = np.full((len(ENDS), len(start)), NO_END, dtype=np.intp)
        for kind, places in zip(kinds, (start, end), strict=True):
            rows[kind, np.arange(len(start))] = places - starts[kind]
        return Quotes.from_columns([*rows, *(columns[key] for key in FIGURES)])


@guarded
class LaneModel(ListModel):
    """The table of quoted lanes. `rows` maps its lines to the scenario's lanes.

    An edited line stays where it is. The lines are sorted again when lanes come or go.
    """

    noun, declared = "lane", LANE_COLUMNS
    names, texts = ("from", "to"), ("from", "to", "used")

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.rows: Ints = np.arange(0)
        self._order, self._sorted_by, self._descending = self.rows, "", False
        self.used: Flags | None = None
        self._filter, self._used_only = "", False
        self._scenario = self.document.scenario
        self._places: Places | None = None
        self._ends: dict[str, Ints] = {}
        self.document.changed.connect(self.refresh)
        solver.updated.connect(self.refresh)
        self.refresh()

    @property
    def places(self) -> Places:
        self._places = self._places or Places(self._scenario)
        return self._places

    def filter(self, text: str, used_only: bool) -> None:
        self._filter, self._used_only = text.strip().casefold(), used_only
        self.refresh()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = self.keys[column] if column >= 0 else ""
        self._descending = order == Qt.SortOrder.DescendingOrder
        self._order = self._sorted()
        self.beginResetModel()  # so that the selection does not pass to other lanes
        self.rows = self._order[np.isin(self._order, self.rows)]
        self.endResetModel()

    def refresh(self) -> None:
        scenario, plan, old = self.document.scenario, self.solver.plan, self._scenario
        if self.document.shown is not scenario:
            return  # the table rests during a drag
        if not same_names(old, scenario):
            self._places = None
        self._scenario, quotes = scenario, scenario.quotes
        self._ends = self.places.ends(quotes) if quotes else {}
        if quotes and plan is not None and plan.problem.scenario.quotes is quotes:
            self.used = lanes_in_use(plan)
        elif plan is None or replace(old.quotes, figures=quotes.figures) != quotes:
            self.used = None
        wanted = np.ones(len(quotes), dtype=bool)
        if quotes and self._filter:
            found = np.array([self._filter in own.casefold() for own in self.places.names.labels])
            wanted = found[self._ends["from"]] | found[self._ends["to"]]
        if self._used_only and self.used is not None:
            wanted &= self.used
        if len(self._order) != len(quotes):
            self._order = self._sorted()
        self.rows = self._order[wanted[self._order]]
        super().refresh()

    @property
    def results(self) -> Mapping[str, Heading]:
        return _RESULTS

    def heading_of(self, key: str) -> Heading:
        return _ENDS.get(key) or super().heading_of(key)

    def entries(self) -> Sequence[Any]:
        return range(len(self.rows))

    def wanted_keys(self) -> list[str]:
        return [*_ENDS, *LANE_COLUMNS, *_RESULTS]

    def needed_keys(self) -> list[str]:
        return ["from", "to", "cost"]

    def options(self, key: str) -> list[str]:
        if key not in self.names:
            return []
        places, labels = self.places, self.places.names.labels
        return labels[: places.first_retailer] if key == "from" else labels[places.first_site :]

    def unit(self, key: str) -> str:
        return unit_of(LANE_COLUMNS[key].kind, self._scenario)

    def parse(self, key: str, text: str) -> Any:
        if key in self.names:
            return self.places.names.label(text)
        with self.refusing(key):
            figure = read_cell(LANE_COLUMNS[key], text)
            if check_cells(LANE_COLUMNS[key], [figure]):
                raise ValueError(f"cannot be {text.strip()[:30]}")
        return figure

    def value(self, line: int, key: str) -> Any:
        row = self.rows[line]
        if key == "used":
            return None if self.used is None else "Used" if self.used[row] else "Not used"
        if key in self.names:
            return self.places.names.labels[self._ends[key][row]]
        figure = float(self._scenario.quotes.figures[key][row])
        return None if np.isnan(figure) else figure

    def shown(self, line: int, key: str) -> str:
        value, numbers = self.value(line, key), self.document.numbers
        if key not in FIGURES:
            return value or ""
        if value is None:
            return LANE_COLUMNS[key].blank
        if LANE_COLUMNS[key].kind == "load_money":
            return numbers.load_money(value) + self.unit(key).removeprefix(numbers.currency)
        return f"{numbers.number(value)} {self.unit(key)}".rstrip()

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        quotes, places = scenario.quotes, self.places
        rows = np.r_[self.rows, len(quotes) + np.arange(added)]
        columns: dict[str, Any] = {
            key: np.append(ends, np.zeros(added, dtype=np.intp))
            for key, ends in places.ends(quotes).items()
        } | {key: np.append(quotes.figures[key], np.full(added, np.nan)) for key in FIGURES}
        for key, (lines, values) in changes.items():
            columns[key][rows[lines]] = self._stored(key, values)
        return scenario.with_quotes(places.quotes(columns))

    def _sorted(self) -> Ints:
        """Return the lanes' rows in the chosen order. Those without the figure always come last."""
        key, quotes = self._sorted_by, self._scenario.quotes
        values: Any
        if key in self._ends:
            labels = [natural(label) for label in self.places.names.labels]
            values = np.argsort(np.argsort(labels))[self._ends[key]]
        elif key in FIGURES:
            values = quotes.figures[key]
        elif key == "used" and self.used is not None:
            values = np.where(self.used, 0, 1)
        else:
            return np.arange(len(quotes))
        return np.argsort(-values if self._descending else values, kind="stable")

    def _stored(self, key: str, values: Sequence[Any]) -> Any:
        if key in FIGURES:
            return np.array(values, dtype=np.float64)
        try:
            return [self.places.names.index(label) for label in values]
        except ValueError as reason:
            raise InputError.at("", str(reason)) from None


def same_names(old: Scenario, new: Scenario) -> bool:
    return (old.suppliers, old.sites) == (new.suppliers, new.sites) and all(
        old.retailers[key] is new.retailers[key] for key in ("name", "town")
    )
