"""Telling the totals that a planner added to a report's table from its retailers or sites."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.importing.cells.values import text_of
from engine.importing.headings.vocabulary import is_total
from engine.scenario.schema import AXES

# A row's filled cells, by their keys in a scenario file.
Row = Mapping[str, Any]


def _number(row: Row, key: str) -> float:
    value = row.get(key)
    return value if isinstance(value, (int, float)) else 0.0


def total_rows(
    rows: Mapping[int, Row], amount: str, place: Sequence[str] = AXES, exported: float | None = None
) -> set[int]:
    """The row numbers of the totals. `exported` is what the `amount` column came to, if known.

    A name alone cannot tell, since a shop may be called Total, and a total may have no name.
    `place` holds the keys that an entry has and a total usually lacks.
    """

    def has_place(row: Row) -> bool:
        return any(key in row for key in place)

    keys = (*place, amount)
    whole, above, group = _Sums(keys), _Sums(keys), _Sums(keys)
    for row in filter(has_place, rows.values()):
        whole.add(row)
    untouched = exported is not None and _same(whole.of(amount), exported)
    totals = set()
    for number, row in rows.items():
        if has_place(row):
            is_sum = not untouched and any(
                _sums_places(row, others, any_name=exported is not None)
                for others in (group, above, whole.without(row))
            )
        else:
            is_sum = any(_sums_amounts(row, others, amount) for others in (group, above, whole))
        if is_sum:
            totals.add(number)
            group = _Sums(keys)
        elif has_place(row):
            above.add(row)
            group.add(row)
    return totals


@dataclass
class _Sums:
    keys: tuple[str, ...]
    count: int = 0
    sums: dict[str, float] = field(default_factory=dict)

    def add(self, row: Row) -> None:
        self.count += 1
        self.sums = {key: self.of(key) + _number(row, key) for key in self.keys}

    def of(self, key: str) -> float:
        return self.sums.get(key, 0.0)

    def without(self, row: Row) -> "_Sums":
        rest = {key: self.of(key) - _number(row, key) for key in self.keys}
        return _Sums(self.keys, self.count - 1, rest)


def _sums_amounts(row: Row, others: _Sums, amount: str) -> bool:
    name, adds_up = text_of(row.get("name", "")), _same(_number(row, amount), others.of(amount))
    if not name:
        return adds_up or amount not in row
    return is_total(name) or (adds_up and others.count > 1 and others.of(amount) > 0)


def _sums_places(row: Row, others: _Sums, any_name: bool) -> bool:
    """Whether a sum, or an average that says so, was filled across the coordinates too."""
    if others.count < 2:
        return False
    name = text_of(row.get("name", ""))
    pairs = [(_number(row, key), others.of(key)) for key in others.keys]
    if all(_same(own, total) for own, total in pairs):
        return any(own for own, _ in pairs) and (any_name or not name or is_total(name))
    return all(
        _same(own, total) or _same(own, total / others.count) for own, total in pairs
    ) and is_total(name)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
