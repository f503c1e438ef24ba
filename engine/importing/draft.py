"""The scenario that a store list becomes: a new one, or one replaced, added to or updated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Ints
from engine.costing.geometry import unit_ratio
from engine.errors import Fault, InputError, some_of
from engine.importing import carrying
from engine.importing.building import built
from engine.importing.findings import Findings
from engine.importing.headings.fields import COORDINATE_FIELDS
from engine.importing.renewing import renewed
from engine.names import name_key
from engine.scenario.contents.checks import count_faults
from engine.scenario.edits.places import centre_of, in_unit
from engine.scenario.merge.products import Merged, NamedSupplier, merged
from engine.scenario.merge.retailers import (
    Matching,
    joined_rows,
    match_retailers,
    updated,
    with_products,
)
from engine.scenario.merge.sites import site_rows, with_named_sites
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_SUPPLIERS, point_keys
from engine.scenario.tables.retailers import Retailers


@dataclass
class Draft(Findings):
    """It can be used once it has `retailers`."""

    # The reading of another sheet, with a row for each store and product.
    demand_sheet: "Draft | None" = None

    def sketch(self) -> Scenario | None:
        """Just the places that could be read, to draw while the rest is being settled."""
        if not len(self.points):
            return None
        ones = np.ones(len(self.points))
        retailers = Retailers.from_columns(
            {"x": self.points[:, 0], "y": self.points[:, 1], "mean": ones, "sd": ones}
        )
        sketch = Scenario.with_defaults((0, 0), self.geographic).with_retailers(retailers)
        points = [point for _, point in self.suppliers if point]
        places = [point_keys(point, self.geographic) for point in points or [centre_of(sketch)]]
        return sketch.with_values({"suppliers": places[:MAX_SUPPLIERS]})

    def as_new(self, name: str) -> Scenario:
        """A new scenario, with the paper's economics."""
        return self.replacing(Scenario.with_defaults((0, 0), self.geographic), False).with_values(
            {"name": name}
        )

    def replacing(self, base: Scenario, keep_supplier: bool = True) -> Scenario:
        """`base` with these retailers instead of its own. Its economics stay."""
        return self._replaced(base, keep_supplier)[0]

    def changes_of_replacing(self, base: Scenario, keep_supplier: bool) -> list[str]:
        changes = self.merged_with(base, False, keep_supplier).changes
        return changes + self._replaced(base, keep_supplier)[1] if self._bears_on(base) else changes

    def _replaced(self, base: Scenario, keep_supplier: bool) -> tuple[Scenario, list[str]]:
        retailers = self._ready()
        base = in_unit(base, self.unit or base.distance.unit)
        data: dict[str, Any] = base.settings_dict()
        if base.geographic != self.geographic:
            data["sites"] = []
            del data["distance"]["metric"]
        if self.correlation is not None:
            data["demand"]["correlation"] = self.correlation
            data["samples"] = [key for key in base.samples if key != "demand.correlation"]
        scenario = self._scenario(data, self.merged_with(base, False, keep_supplier), retailers)
        scenario, of_sites = self._with_network(scenario, np.arange(len(retailers)))
        scenario, carried = carrying.after_replacing(scenario, base)
        scenario, of_shape = carrying.without_stale_gamma(scenario, base, self.products)
        return scenario, of_sites + carried + of_shape

    def _bears_on(self, base: Scenario) -> bool:
        """Whether there may be more to tell than the products and suppliers that change."""
        has_own = self.sites or self.sources or (base.history and self.past)
        return bool(has_own) or carrying.has_network(base) or carrying.has_gamma(base)

    def _with_network(self, scenario: Scenario, rows: Ints) -> tuple[Scenario, list[str]]:
        """With the file's sites and sources. `rows` are those of its retailers."""
        there = site_rows([*scenario.sites, *self.sites])
        missing = {name_key(site.name): site for site in self.source_sites}
        sites = [*self.sites, *(site for key, site in missing.items() if key not in there)]
        scenario, changes = with_named_sites(scenario, sites, self.unit)
        return carrying.with_sources(scenario, self.sources, rows), changes

    def _completed(
        self, joined: Scenario, base: Scenario, old: Retailers, new: Retailers, rows: Ints
    ) -> tuple[Scenario, list[str]]:
        """The arguments are those of `renewed`."""
        scenario, of_history = renewed(joined, base, old, new, rows)
        scenario, of_sites = self._with_network(scenario, joined_rows(rows, len(old)))
        scenario, carried = carrying.after_joining(scenario, base)
        scenario, of_shape = carrying.without_stale_gamma(scenario, base, self.products)
        return scenario, of_history + of_sites + carried + of_shape

    def appended_to(self, base: Scenario) -> Scenario:
        return self._appended(base)[0]

    def changes_of_adding(self, base: Scenario) -> list[str]:
        changes = self.merged_with(base, True, True).changes
        return changes + self._appended(base)[1] if self._bears_on(base) else changes

    def _appended(self, base: Scenario) -> tuple[Scenario, list[str]]:
        new, merge = self._fit_for(base), self.merged_with(base, True, True)
        count = max(len(merge.products), 1)
        if faults := list(count_faults(len(base.retailers) + len(new), count)):
            raise InputError(faults)
        old = with_products(base.retailers, range(len(base.product_terms)), count)
        new = with_products(new, merge.rows, count)
        joined = self._joined(base, merge, old.extended(new.with_sales(None)))
        return self._completed(joined, base, old, new, np.full(len(new), -1))

    def matched_with(self, base: Scenario) -> Matching:
        """Which of `base`'s retailers these are, and what `updating` would change."""
        matching = match_retailers(base.retailers, self._fit_for(base))
        changes = self._merged_to_update(base, matching).changes
        if self._bears_on(base):
            changes += self._updated(base)[1]
        return Matching(matching.rows, matching.changes + changes)

    def updating(self, base: Scenario) -> Scenario:
        """`base` with what the file gives for its retailers, and with the file's other stores."""
        return self._updated(base)[0]

    def _updated(self, base: Scenario) -> tuple[Scenario, list[str]]:
        new, old = self._fit_for(base), base.retailers
        matching = match_retailers(old, new)
        merge, found = self._merged_to_update(base, matching), matching.rows >= 0
        count = max(len(merge.products), 1)
        if faults := list(count_faults(len(old) + int((~found).sum()), count)):
            raise InputError(faults)
        if self.products and not base.products:  # their products take the place of the one
            old = old.without_demand(matching.rows[found])
        moved = np.ones(len(new), dtype=bool)
        if not self.columns.keys() & set(COORDINATE_FIELDS):  # a town's centre is only a guess
            before, after = old["town"][matching.rows[found]], new["town"][found]
            moved[found] = (before != after) & (before != "") & (after != "")
        old = with_products(old, range(len(base.product_terms)), count)
        new = with_products(new, merge.rows, count, np.nan)
        scenario = self._joined(base, merge, updated(old, new, matching.rows, moved))
        if self.correlation is not None and len(scenario.retailers) == len(new):
            scenario = scenario.with_values({"demand.correlation": self.correlation})
        return self._completed(scenario, base, old, new, matching.rows)

    def _merged_to_update(self, base: Scenario, matching: Matching) -> Merged:
        all_found = int((matching.rows >= 0).sum()) == len(base.retailers)
        return self.merged_with(base, bool(base.products) or not all_found, True)

    def _fit_for(self, base: Scenario) -> Retailers:
        """The retailers, on the same grid as those of `base`."""
        if base.geographic != self.geographic:
            raise InputError.at(
                "",
                "One list has latitude and longitude and the other x and y, so they cannot be "
                "joined.",
            )
        if self.unit is None or self.unit == base.distance.unit:
            return self._ready()
        own = in_unit(base, self.unit).model_copy(update={"retailers": self._ready()})
        return in_unit(own, base.distance.unit).retailers

    def _joined(self, base: Scenario, merge: Merged, retailers: Retailers) -> Scenario:
        joined = self._scenario(base.settings_dict(), merge, retailers)
        return joined.model_copy(update={"site_ids": base.site_ids})

    def merged_with(self, base: Scenario, adding: bool, keep_supplier: bool) -> Merged:
        """The products and suppliers that `base` would have, and what would change."""
        same_map = base.geographic == self.geographic
        scale = unit_ratio(self.unit, base.distance.unit)
        merge = merged(
            base,
            self.products,
            [
                NamedSupplier(name, point and (point[0] * scale, point[1] * scale))
                for name, point in self.suppliers
            ],
            adding=adding,
            keep_suppliers=keep_supplier and same_map,
        )
        if not same_map:  # the scenario's places mean nothing here
            given = dict(self.suppliers)
            merge.suppliers[:] = [NamedSupplier(n, given.get(n)) for n, _ in merge.suppliers]
        if len(merge.suppliers) > 1 and (lost := [n for n, point in merge.suppliers if not point]):
            merge.changes.append(f"With no place, and so at the centre: {some_of(lost, 8)}.")
        return merge

    def _scenario(self, data: dict[str, Any], merge: Merged, retailers: Retailers) -> Scenario:
        for row in self.lumpy:
            holder = merge.products[merge.rows[row]] if merge.products else data["demand"]
            holder["distribution"] = "gamma"
        return built(data, merge, retailers, self.products, self.geographic)

    def _ready(self) -> Retailers:
        if self.retailers is None:
            raise InputError(
                [*(Fault("", question.text) for question in self.questions), *self.faults()]
            )
        return self.retailers
