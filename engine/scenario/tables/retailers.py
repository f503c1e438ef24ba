"""The retailers of a scenario, held as read-only columns."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.arrays import Flags, Floats, Ints, Point
from engine.scenario.schema import MAX_RETAILERS, RETAILER_COLUMNS, axis_keys
from engine.scenario.tables.sales import Sales, joined


def _keys_of(kind: str) -> tuple[str, ...]:
    return tuple(key for key, column in RETAILER_COLUMNS.items() if column.kind == kind)


# The figures that a retailer may state for itself. Each is NaN where it does not.
OVERRIDES = tuple(key for key, column in RETAILER_COLUMNS.items() if column.is_figure)
DEMAND_KEYS = _keys_of("demand")
TEXT_KEYS = _keys_of("text")
# The texts beside the name. Each is empty where a retailer has none.
LABELS = tuple(key for key in TEXT_KEYS if key != "name")
# Each of these holds the row of an own site, DIRECT, or NaN for none.
SOURCES = _keys_of("reference")
# The source of a retailer that the suppliers ship to.
DIRECT = -1
COLUMNS = (*TEXT_KEYS, "x", "y", *DEMAND_KEYS, *OVERRIDES, *SOURCES)

_id_blocks = itertools.count(step=4 * MAX_RETAILERS)


def column_of(key: str) -> str:
    """The column that holds a file's key: longitude is kept in x, and latitude in y."""
    return {"lon": "x", "lat": "y"}.get(key, key)


def file_keys(geographic: bool) -> tuple[str, ...]:
    """A retailer's name and numbers, in the order that files and tables show them."""
    return ("name", *(("lat", "lon") if geographic else ("x", "y")), "mean", "sd", *OVERRIDES)


@dataclass(frozen=True, eq=False)
class Retailers:
    """The retailers as columns. An edit returns a copy that shares the columns it left alone.

    `ids` identify retailers across edits while the program runs; they are not saved.
    An override is NaN where the retailer uses the scenario's value. In `columns`, demand has a
    row for each product; indexing gives it for all products together.
    """

    ids: NDArray[np.int64]
    columns: Mapping[str, NDArray[Any]]
    sales: Sales | None = None

    def __post_init__(self) -> None:
        for column in self.columns.values():
            column.flags.writeable = False

    @classmethod
    def from_columns(cls, given: Mapping[str, ArrayLike]) -> "Retailers":
        """New retailers from columns under file keys. None in a number column means no value.

        Demand is one column, or a row for each product.
        """
        columns = {column_of(key): _as_column(key, values) for key, values in given.items()}
        count = columns["mean"].shape[1]
        if "name" not in columns:
            columns["name"] = _as_column("name", [default_name(row) for row in range(count)])
        unset, blank = np.full(count, np.nan), np.full(count, "", dtype=object)
        ids = np.arange(count, dtype=np.int64) + next(_id_blocks)
        return cls(
            ids, {key: columns.get(key, blank if key in LABELS else unset) for key in COLUMNS}
        )

    @classmethod
    def from_rows(
        cls, rows: Sequence[Mapping[str, Any]], geographic: bool, product_count: int = 1
    ) -> "Retailers":
        given = set().union(*rows)
        keys = {"mean", "sd", *axis_keys(geographic), *given.intersection(OVERRIDES)}
        columns: dict[str, Any] = {key: [row.get(key) for row in rows] for key in keys}
        for key in given.intersection(SOURCES):
            columns[key] = [DIRECT if row.get(key) == "direct" else row.get(key) for row in rows]
        for key in given.intersection(LABELS):
            columns[key] = [row.get(key, "") for row in rows]
        for key in DEMAND_KEYS:
            columns[key] = np.array(columns[key], np.float64).reshape(-1, product_count).T
        columns["name"] = [
            row["name"] if "name" in row else default_name(index) for index, row in enumerate(rows)
        ]
        return cls.from_columns(columns)

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, key: str) -> NDArray[Any]:
        return self._totals[key] if key in DEMAND_KEYS else self.columns[column_of(key)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Retailers):
            return NotImplemented
        return self.sales == other.sales and all(
            column is other.columns[key]
            or np.array_equal(column, other.columns[key], equal_nan=key not in TEXT_KEYS)
            for key, column in self.columns.items()
        )

    @property
    def means(self) -> Floats:
        return self.columns["mean"]

    @property
    def sds(self) -> Floats:
        return self.columns["sd"]

    @property
    def past(self) -> Floats | None:
        """The units sold: products × periods × retailers, with NaN for a gap."""
        return None if self.sales is None else self.sales.units

    @cached_property
    def typed_over(self) -> dict[str, Flags]:
        """Flags, by product and retailer, of each "mean" and "sd" that the history did not give."""
        if (sales := self.sales) is None:
            return {key: np.zeros(self.means.shape, dtype=bool) for key in DEMAND_KEYS}
        return {
            "mean": sales.recorded & _differ(self.means, sales.means),
            "sd": sales.recorded & _differ(self.sds, sales.sds),
        }

    @cached_property
    def _totals(self) -> dict[str, Floats]:
        """The demand for all products together. They are independent, so their variances add."""
        totals = {"mean": reduce(np.add, self.means), "sd": reduce(np.hypot, self.sds)}
        for column in totals.values():
            column.flags.writeable = False
        return totals

    @property
    def points(self) -> Floats:
        """One row of x, y for each retailer. Each column is contiguous, which numpy prefers."""
        return np.array([self["x"], self["y"]]).T

    def point(self, row: int) -> Point:
        return float(self["x"][row]), float(self["y"][row])

    def has(self, key: str) -> bool:
        """Whether any retailer states this override or source."""
        return key in self._stated

    @cached_property
    def _stated(self) -> set[str]:
        return {key for key in OVERRIDES + SOURCES if not np.isnan(self.columns[key]).all()}

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Those of LABELS that some retailer has."""
        return tuple(key for key in LABELS if any(self.columns[key]))

    @property
    def format(self) -> int:
        """The lowest format that has all the columns in use."""
        used = (*self.labels, *self._stated)
        return max((RETAILER_COLUMNS[key].since for key in used), default=1)

    def or_default(self, override: str, default: float) -> Floats:
        """Each retailer's own value, or the scenario's where it has none."""
        column = self.columns[override]
        if not self.has(override):
            # One number, repeated without copies.
            return np.ndarray(len(column), np.float64, np.float64(default).tobytes(), strides=(0,))
        return np.where(np.isnan(column), default, column)

    def rows_of(self, ids: ArrayLike) -> Ints:
        """The rows, in order, of those of the ids that are present."""
        return np.flatnonzero(np.isin(self.ids, ids))

    def take(self, rows: Any) -> "Retailers":
        columns = {key: data[..., rows] for key, data in self.columns.items()}
        sales = self.sales and self.sales.take(np.arange(len(self))[rows])
        return Retailers(self.ids[rows], columns, sales)

    def without(self, rows: ArrayLike) -> "Retailers":
        return self.take(np.delete(np.arange(len(self)), np.asarray(rows, dtype=np.intp)))

    def extended(self, more: "Retailers") -> "Retailers":
        """These retailers followed by copies of `more`, which get identities of their own."""
        ids = np.arange(len(more), dtype=np.int64) + next(_id_blocks)
        return Retailers(
            np.concatenate([self.ids, ids]),
            {
                key: np.concatenate([self.columns[key], more.columns[key]], axis=-1)
                for key in COLUMNS
            },
            joined(self.sales, more.sales, (len(self), len(more))),
        )

    def edited(
        self, rows: Any, changes: Mapping[str, Any], product: int | None = None
    ) -> "Retailers":
        """A copy with new values, one for all rows or one for each, under file keys.

        Demand is that of `product`. With none, it has a row for each product, or is for all alike.
        """
        columns = dict(self.columns)
        for key, values in changes.items():
            column = columns[column_of(key)] = self.columns[column_of(key)].copy()
            if key in DEMAND_KEYS and product is not None:
                column[product, rows] = values
            else:
                column[..., rows] = values
        return replace(self, columns=columns)

    def scaled(self, factors: Mapping[str, float]) -> "Retailers":
        """Return the same retailers with some of their columns multiplied."""
        changes = {key: self.columns[key] * factor for key, factor in factors.items()}
        return self.edited(slice(None), changes)

    def with_demand(self, means: ArrayLike, sds: ArrayLike) -> "Retailers":
        """The same retailers with other demand for the same products."""
        demand = {"mean": _as_column("mean", means), "sd": _as_column("sd", sds)}
        return replace(self, columns={**self.columns, **demand})

    def without_demand(self, rows: Ints) -> "Retailers":
        """Return a copy in which the retailers in these rows have neither demand nor sales."""
        sources = np.arange(len(self))
        sources[rows] = -1
        emptied = self.edited(rows, dict.fromkeys(DEMAND_KEYS, 0.0))
        return emptied.with_sales(self.sales and self.sales.take(sources))

    def with_sales(self, sales: Sales | None) -> "Retailers":
        return replace(self, sales=sales)

    def of_products(self, rows: Sequence[int], rest: float = 0.0) -> "Retailers":
        """Keep the demand and sales of these products. -1 adds a new one, with demand `rest`."""
        figures = np.array([self.means, self.sds])[:, list(rows)]
        figures[:, np.array(rows) < 0] = rest
        return self.with_demand(*figures).with_sales(self.sales and self.sales.of_products(rows))

    def to_rows(self, geographic: bool, by_product: bool = False) -> Iterator[dict[str, Any]]:
        keys = [key for key in file_keys(geographic) if key not in OVERRIDES or self.has(key)]
        keys[1:1] = self.labels
        columns = (
            self.columns[key].T if by_product and key in DEMAND_KEYS else self[key] for key in keys
        )
        sources = {key: self[key].tolist() for key in SOURCES if self.has(key)}
        for row, values in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            yield {
                key: value
                for key, value in zip(keys, values, strict=True)
                if not (math.isnan(value) if key in OVERRIDES else key in LABELS and not value)
            } | {
                key: "direct" if column[row] == DIRECT else int(column[row])
                for key, column in sources.items()
                if not math.isnan(column[row])
            }


def default_name(row: int) -> str:
    return f"Retailer {row + 1}"


def _differ(figures: Floats, estimates: Floats) -> Flags:
    """Flag the figures that differ by more than the digits that a spreadsheet drops."""
    return ~np.isclose(figures, estimates, rtol=1e-12, atol=0)


def _as_column(key: str, values: ArrayLike) -> NDArray[Any]:
    kind = object if key in TEXT_KEYS else np.float64
    return np.array(values, dtype=kind, order="C", ndmin=2 if key in DEMAND_KEYS else 1)
