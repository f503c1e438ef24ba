"""What differs between two solved scenarios."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.analysis.compare_sourcing import SourcingChanges, sourcing_changes
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.settings import SETTINGS
from engine.scenario.tables.retailers import COLUMNS, DEMAND_KEYS, SOURCES, Retailers
from engine.solvers.result import Result


@dataclass(frozen=True)
class Matching:
    """Two lists matched by name: the rows that are in both, and the names that are in one only."""

    pairs: list[tuple[int, int]]
    added: list[str]
    removed: list[str]


@dataclass(frozen=True)
class ProductChange:
    """`row` is the product's row now. A supplier is given by its name."""

    row: int
    figure: str
    other: Any
    now: Any


@dataclass(frozen=True)
class Comparison:
    """`other` is the snapshot or file; retailers are listed by name."""

    other: Result
    current: Result
    settings: dict[str, tuple[Any, Any]]
    added: list[str]
    removed: list[str]
    changed: list[str]
    suppliers: Matching
    products: Matching
    product_changes: list[ProductChange]
    # The products whose demand differs at a retailer that both scenarios have.
    demand_changed: list[str]
    sourcing: SourcingChanges

    def to_dict(self) -> dict[str, Any]:
        """As `depotwise solve --compare OTHER --json` prints it."""
        data = {
            "settings": {
                key: {"other": old, "now": new} for key, (old, new) in self.settings.items()
            },
            "retailers": {"added": self.added, "removed": self.removed, "changed": self.changed},
            "sourcing": self.sourcing.to_dict(),
            "result": self.other.to_dict(),
        }
        if self.other.scenario.products or self.current.scenario.products:
            names = product_names(self.current.scenario)
            data["products"] = {
                "added": self.products.added,
                "removed": self.products.removed,
                "changed": [
                    {"name": names[c.row], "key": c.figure, "other": c.other, "now": c.now}
                    for c in self.product_changes
                ],
                "demand_changed": self.demand_changed,
            }
        return data


def compare(other: Result, current: Result) -> Comparison:
    before, after = other.scenario, current.scenario
    settings = {
        key: (before.value(key), after.value(key))
        for key in SETTINGS
        if before.value(key) != after.value(key)
    }
    old, new = _keys(before.retailers, after.retailers)
    pairs = np.array([(old[key], new[key]) for key in new if key in old], np.intp).reshape(-1, 2)
    differs = np.zeros(len(pairs), dtype=bool)
    products, demand_changed = _matched(product_names(before), product_names(after)), []
    for was, now in products.pairs:
        moved = np.zeros(len(pairs), dtype=bool)
        for column in DEMAND_KEYS:
            first, second = before.retailers.columns[column], after.retailers.columns[column]
            moved |= first[was, pairs[:, 0]] != second[now, pairs[:, 1]]
        if moved.any():
            demand_changed.append(product_names(after)[now])
        differs |= moved
    suppliers = _matched(*([supplier.name for supplier in s.suppliers] for s in (before, after)))
    for column in set(COLUMNS).difference(DEMAND_KEYS, SOURCES):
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
        suppliers=suppliers,
        products=products,
        product_changes=_product_changes(before, after, products, suppliers),
        demand_changed=demand_changed,
        sourcing=sourcing_changes(
            other, current, suppliers.pairs, _site_pairs(before, after), pairs.tolist()
        ),
    )


def _site_pairs(before: Scenario, after: Scenario) -> list[tuple[int, int]]:
    """As with retailers, by identity where the two share any, and else by name."""
    old, new = before.site_ids, after.site_ids
    if set(old).isdisjoint(new):
        return _matched(*([site.name for site in s.sites] for s in (before, after))).pairs
    return [(old.index(site), row) for row, site in enumerate(new) if site in old]


def product_names(scenario: Scenario) -> list[str]:
    """The one product of a simple scenario has the name that it would get if it were listed."""
    return [product.name for product in scenario.products] or ["Product 1"]


def _matched(before: list[str], after: list[str]) -> Matching:
    """Where each list has a single entry, it is the same one whatever it is called."""
    if len(before) == len(after) == 1:
        return Matching([(0, 0)], [], [])
    old, new = _by_name(before), _by_name(after)
    return Matching(
        [(old[key], row) for key, row in new.items() if key in old],
        added=[after[row] for key, row in new.items() if key not in old],
        removed=[before[row] for key, row in old.items() if key not in new],
    )


def _product_changes(
    before: Scenario, after: Scenario, products: Matching, suppliers: Matching
) -> list[ProductChange]:
    """A figure that a product inherits in both is already listed among the settings."""
    changes = []
    for was, row in products.pairs:
        old, new = before.product_terms[was], after.product_terms[row]
        if (old.supplier, new.supplier) not in suppliers.pairs:
            names = before.suppliers[old.supplier].name, after.suppliers[new.supplier].name
            changes.append(ProductChange(row, "supplier", *names))
        listed = (*before.products[was : was + 1], *after.products[row : row + 1])
        for figure in ("size", "direct", *PRODUCT_SETTINGS):
            values = getattr(old, figure), getattr(new, figure)
            if values[0] != values[1] and any(getattr(p, figure) is not None for p in listed):
                changes.append(ProductChange(row, figure, *values))
    return changes


def _keys(before: Retailers, after: Retailers) -> list[dict[Hashable, int]]:
    """A snapshot shares identities with the scenario; another file has only ids or names."""
    both = (before, after)
    if np.isin(before.ids, after.ids).any():
        return [{key: row for row, key in enumerate(own.ids.tolist())} for own in both]
    by_id = all(all(own["id"]) for own in both) and not set(before["id"]).isdisjoint(after["id"])
    return [_by_name(own["id" if by_id else "name"]) for own in both]


def _by_name(names: Iterable[str]) -> dict[Hashable, int]:
    seen: Counter[str] = Counter()
    keys: dict[Hashable, int] = {}
    for row, name in enumerate(names):
        seen[name] += 1
        keys[name, seen[name]] = row
    return keys
