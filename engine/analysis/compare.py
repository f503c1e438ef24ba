"""Finding what differs between two solved scenarios."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.analysis.compare_sourcing import SourcingChanges, sourcing_changes
from engine.arrays import Flags
from engine.errors import InputError
from engine.scenario.merge.matching import Matching
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_COLUMNS
from engine.scenario.settings import SETTINGS
from engine.scenario.tables.retailers import COLUMNS, DEMAND_KEYS, SOURCES, Retailers
from engine.solvers.result import Result


@dataclass(frozen=True)
class ProductChange:
    """One figure that differs for the product now in `row`. A supplier is given by its name."""

    row: int
    figure: str
    other: Any
    now: Any


@dataclass(frozen=True)
class Comparison:
    """The differences between the `current` result and an `other`, from a snapshot or a file.

    `settings` has the other and the current value of each setting that differs. `added`, `removed`
    and `changed` are the names of retailers.
    """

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
        """Return what `depotwise solve --compare OTHER --json` prints."""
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
    """Find what differs in the inputs and networks of two results.

    Raises
    ------
    InputError
        If one is judged by its profit and the other by its cost.
    """
    before, after = other.scenario, current.scenario
    if before.policy.objective != after.policy.objective:
        raise InputError.at(
            "",
            f"This is a study of {after.policy.label}, and the other of {before.policy.label}. A "
            "profit cannot be set against a cost, so make both the same kind of study first.",
        )
    settings = {
        key: (before.value(key), after.value(key))
        for key in SETTINGS
        if after.policy_reads(key) and before.value(key) != after.value(key)
    }
    retailers = _match_retailers(before.retailers, after.retailers)
    products = _match_names(product_names(before), product_names(after))
    suppliers = _match_names(*([place.name for place in own.suppliers] for own in (before, after)))
    old = before.retailers.with_sales(None).take(retailers.old_rows[retailers.found])
    new = after.retailers.with_sales(None).take(retailers.found)
    differs, demand_changed = _other_columns_differ(old, new), []
    for was, now in products.pairs:
        moved = (old.means[was] != new.means[now]) | (old.sds[was] != new.sds[now])
        if moved.any():
            demand_changed.append(products.new_names[now])
        differs |= moved
    sites = _site_pairs(before, after)
    return Comparison(
        other,
        current,
        settings,
        added=retailers.added,
        removed=retailers.removed,
        changed=new["name"][differs].tolist(),
        suppliers=suppliers,
        products=products,
        product_changes=_product_changes(before, after, products, suppliers),
        demand_changed=demand_changed,
        sourcing=sourcing_changes(other, current, suppliers.pairs, sites, retailers.pairs),
    )


def product_names(scenario: Scenario) -> list[str]:
    """Return the products' names. A scenario that lists none has one, called "Product 1"."""
    return [product.name for product in scenario.products] or ["Product 1"]


def _match_retailers(before: Retailers, after: Retailers) -> Matching:
    """Match retailers by the identities that a snapshot shares, or else by id, or by name."""
    names = before["name"].tolist(), after["name"].tolist()
    if np.isin(before.ids, after.ids).any():
        row_of = {identity: row for row, identity in enumerate(before.ids.tolist())}
        return Matching(*names, np.array([row_of.get(own, -1) for own in after.ids.tolist()]))
    if all(before["id"]) and all(after["id"]):
        by_id = Matching.by_name(before["id"].tolist(), after["id"].tolist())
        if by_id.found.any():
            return Matching(*names, by_id.old_rows)
    return Matching.by_name(*names)


def _match_names(before: list[str], after: list[str]) -> Matching:
    """Match two lists by name. If each has one entry, it is the same one whatever it is called."""
    if len(before) == len(after) == 1:
        return Matching(before, after, np.zeros(1, dtype=np.intp))
    return Matching.by_name(before, after)


def _site_pairs(before: Scenario, after: Scenario) -> list[tuple[int, int]]:
    """Pair the sites' rows by identity if the two scenarios share any, and otherwise by name."""
    old, new = before.site_ids, after.site_ids
    if set(old).isdisjoint(new):
        return _match_names(*([site.name for site in own.sites] for own in (before, after))).pairs
    return [(old.index(site), row) for row, site in enumerate(new) if site in old]


def _other_columns_differ(old: Retailers, new: Retailers) -> Flags:
    """Find the retailers that differ in anything but their demand and their sources.

    The two lists have the same retailers in the same order.
    """
    differs = np.zeros(len(new), dtype=bool)
    for key in set(COLUMNS).difference(DEMAND_KEYS, SOURCES):
        was, now = old[key], new[key]
        differs |= (was != now) & ((was == was) | (now == now))  # NaN equals NaN here
    return differs


def _product_changes(
    before: Scenario, after: Scenario, products: Matching, suppliers: Matching
) -> list[ProductChange]:
    """List the products' own figures that differ. Inherited ones show among the settings."""
    changes = []
    for was, row in products.pairs:
        old, new = before.product_terms[was], after.product_terms[row]
        if (old.supplier, new.supplier) not in suppliers.pairs:
            names = before.suppliers[old.supplier].name, after.suppliers[new.supplier].name
            changes.append(ProductChange(row, "supplier", *names))
        listed = (*before.products[was : was + 1], *after.products[row : row + 1])
        for figure in (key for key in PRODUCT_COLUMNS if key not in ("name", "supplier")):
            if not after.policy_reads(PRODUCT_COLUMNS[figure].setting):
                continue
            values = getattr(old, figure), getattr(new, figure)
            if values[0] != values[1] and any(getattr(p, figure) is not None for p in listed):
                changes.append(ProductChange(row, figure, *values))
    return changes
