"""Lanes with a quoted cost or a known road distance."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.costing.freight.tariff import Quoted
from engine.errors import Fault
from engine.scenario.schema import LANE_COLUMNS

ENDS = ("supplier", "site", "retailer")
FIGURES = tuple(LANE_COLUMNS)
# In place of the row of the end that a lane does not have.
NO_END = -1
_MOST_FAULTS = 1_000


@dataclass(frozen=True, eq=False)
class Quotes:
    """The quoted lanes as columns. Each lane has the rows of two ends, and a cost or a distance."""

    supplier: Ints
    site: Ints
    retailer: Ints
    # A column for each of FIGURES, with NaN where a lane does not state it.
    figures: Mapping[str, Floats]

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, Any]]) -> "Quotes":
        ends = [[NO_END if row.get(end) is None else row[end] for row in rows] for end in ENDS]
        figures = [[row.get(key) for row in rows] for key in FIGURES]
        return cls.from_columns([*np.array(ends, np.intp), *np.array(figures, np.float64)])

    @classmethod
    def from_columns(cls, columns: Sequence[Any]) -> "Quotes":
        """Make lanes from a column for each of ENDS and then for each of FIGURES."""
        supplier, site, retailer, *figures = columns
        return cls(supplier, site, retailer, dict(zip(FIGURES, figures, strict=True)))

    @property
    def cost(self) -> Floats:
        return self.figures["cost"]

    @property
    def distance(self) -> Floats:
        return self.figures["distance"]

    def has(self, key: str) -> bool:
        """Whether any lane states this figure."""
        return not np.isnan(self.figures[key]).all()

    @property
    def format(self) -> int:
        """The lowest format that holds these lanes. Format 1 had none."""
        return max((max(LANE_COLUMNS[key].since, 2) for key in FIGURES if self.has(key)), default=1)

    def scaled(self, factors: Mapping[str, float]) -> "Quotes":
        """Return the same lanes with some of their figures multiplied."""
        changed = {key: self.figures[key] * factor for key, factor in factors.items()}
        return replace(self, figures={**self.figures, **changed})

    def to_rows(self) -> list[dict[str, float]]:
        """Each lane as a file holds it, with only the ends and figures that it has."""
        rows: list[dict[str, float]] = [{} for _ in range(len(self))]
        for key, column in zip(ENDS + FIGURES, self._columns, strict=True):
            stated = np.flatnonzero(column != NO_END if key in ENDS else ~np.isnan(column))
            for row, value in zip(stated.tolist(), column[stated].tolist(), strict=True):
                rows[row][key] = value
        return rows

    def __len__(self) -> int:
        return len(self.cost)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotes) and all(
            ours is theirs or np.array_equal(ours, theirs, equal_nan=True)
            for ours, theirs in zip(self._columns, other._columns, strict=True)
        )

    def take(self, rows: Ints | Flags) -> "Quotes":
        return Quotes.from_columns([column[rows] for column in self._columns])

    def rows_at(self, sites: Sequence[int]) -> Ints:
        """The rows of the lanes to and from these sites, in order. NO_END gives the direct ones."""
        found = [self._by_site[site] for site in sites if site in self._by_site]
        return np.sort(np.concatenate(found)) if found else np.zeros(0, dtype=np.intp)

    def renumbered(self, end: str, new_rows: Ints) -> "Quotes":
        """Follow suppliers, sites or retailers to their `new_rows`. With -1, their lanes go."""
        old = getattr(self, end)
        new = np.append(new_rows, NO_END)[old]
        return replace(self, **{end: new}).take((new != NO_END) | (old == NO_END))

    def faults(self, counts: Mapping[str, int]) -> Iterator[Fault]:
        """Check the lanes. `counts` says how many suppliers, sites and retailers there are."""
        for row in _first((self._ends != NO_END).sum(axis=0) != 2):
            yield Fault.of(["lanes", row], "must name two of supplier, site and retailer")
        for row in _first(np.isnan(self.cost) & np.isnan(self.distance)):
            yield Fault.of(["lanes", row], "needs a cost or a distance")
        for end, rows in zip(ENDS, self._ends, strict=True):
            for row in _first(rows >= counts[end]):
                yield Fault.of(["lanes", row, end], no_such(end, rows[row], counts[end]))
        _, first, lane = np.unique(self._ends, axis=1, return_index=True, return_inverse=True)
        earlier = first[lane.ravel()]
        for row in _first(earlier != np.arange(len(self))):
            yield Fault.of(["lanes", row], f"is the same lane as lanes[{earlier[row]}]")

    def direct(self, suppliers: int, retailers: int) -> Quoted | None:
        """Return the direct lanes' quotes, a row for each supplier, or None if none is quoted."""
        lanes = self._by_site.get(NO_END)
        if lanes is None:
            return None
        return self._spread(lanes, (suppliers, retailers), (self.supplier, self.retailer))

    def inbound(self, site: int | None, suppliers: int) -> Quoted | None:
        return self._of_site(site, self.supplier, suppliers)

    def outbound(self, site: int | None, retailers: int) -> Quoted | None:
        return self._of_site(site, self.retailer, retailers)

    def _of_site(self, site: int | None, other_end: Ints, count: int) -> Quoted | None:
        if site is None or site not in self._by_site:
            return None
        lanes = self._by_site[site][other_end[self._by_site[site]] != NO_END]
        return self._spread(lanes, (count,), (other_end,)) if len(lanes) else None

    def _spread(self, lanes: Ints, shape: tuple[int, ...], ends: tuple[Ints, ...]) -> Quoted:
        cost, distance = np.full((2, *shape), np.nan)
        cells = tuple(end[lanes] for end in ends)
        cost[cells], distance[cells] = self.cost[lanes], self.distance[lanes]
        return Quoted(cost, distance)

    @cached_property
    def _by_site(self) -> dict[int, Ints]:
        ranks = np.argsort(self.site, kind="stable")
        sites, starts = np.unique(self.site[ranks], return_index=True)
        return dict(zip(sites.tolist(), np.split(ranks, starts)[1:], strict=True))

    @property
    def _ends(self) -> Ints:
        return np.array([self.supplier, self.site, self.retailer])

    @property
    def _columns(self) -> list[Any]:
        return [self.supplier, self.site, self.retailer, *(self.figures[key] for key in FIGURES)]


NO_QUOTES = Quotes.from_rows([])


def no_such(noun: str, row: float, count: int) -> str:
    known = f"they count from 0 to {count - 1:,}" if count else "there are none"
    return f"there is no {noun} {row:g}: {known}"


def _first(faulty: Flags) -> list[int]:
    return np.flatnonzero(faulty)[:_MOST_FAULTS].tolist()
