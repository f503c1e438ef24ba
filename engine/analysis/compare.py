"""What differs between two solved scenarios."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.model.retailers import COLUMNS, Retailers
from engine.model.settings import SETTINGS
from engine.solvers.result import Result


@dataclass(frozen=True)
class Comparison:
    """`other` is the snapshot or file; retailers are listed by name."""

    other: Result
    current: Result
    settings: dict[str, tuple[Any, Any]]
    added: list[str]
    removed: list[str]
    changed: list[str]

    def to_dict(self) -> dict[str, Any]:
        """As `depotwise solve --compare OTHER --json` prints it."""
        return {
            "settings": {
                key: {"other": old, "now": new} for key, (old, new) in self.settings.items()
            },
            "retailers": {"added": self.added, "removed": self.removed, "changed": self.changed},
            "result": self.other.to_dict(),
        }


def compare(other: Result, current: Result) -> Comparison:
    before, after = other.scenario, current.scenario
    settings = {
        key: (before.value(key), after.value(key))
        for key in SETTINGS
        if before.value(key) != after.value(key)
    }
    # A snapshot shares identities with the scenario; another file has only its names.
    by_id = bool(np.isin(before.retailers.ids, after.retailers.ids).any())
    old, new = (_keys(scenario.retailers, by_id) for scenario in (before, after))
    pairs = np.array([(old[key], new[key]) for key in new if key in old], np.intp).reshape(-1, 2)
    differs = np.zeros(len(pairs), dtype=bool)
    for column in COLUMNS:
        first, second = before.retailers[column][pairs[:, 0]], after.retailers[column][pairs[:, 1]]
        differs |= (first != second) & ((first == first) | (second == second))  # NaN equals NaN
    old_names, new_names = before.retailers["name"], after.retailers["name"]
    return Comparison(
        other,
        current,
        settings,
        added=[new_names[row] for key, row in new.items() if key not in old],
        removed=[old_names[row] for key, row in old.items() if key not in new],
        changed=new_names[pairs[differs, 1]].tolist(),
    )


def _keys(retailers: Retailers, by_id: bool) -> dict[Hashable, int]:
    if by_id:
        return {key: row for row, key in enumerate(retailers.ids.tolist())}
    seen: Counter[str] = Counter()
    keys: dict[Hashable, int] = {}
    for row, name in enumerate(retailers["name"]):
        seen[name] += 1
        keys[name, seen[name]] = row
    return keys
