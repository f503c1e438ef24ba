"""Merging a store list's products and suppliers with those of a scenario."""

from collections.abc import Sequence
from dataclasses import replace

from engine.costing.demand.gamma import is_lumpy
from engine.costing.geometry import unit_ratio
from engine.errors import InputError, some_of
from engine.names import NameIndex
from engine.scenario.edits.places import centre_of, with_supplier_at
from engine.scenario.merge.matching import Matching, joined_entries
from engine.scenario.merge.records import Changes, Incoming
from engine.scenario.scenario import Scenario
from engine.scenario.schema import axis_keys, point_keys
from engine.scenario.schema.formats import FORMAT, Contents
from engine.scenario.settings import product_figure
from engine.scenario.tables.retailers import Retailers


class ProductMerge:
    """The products and suppliers that a scenario has once a store list is merged into it.

    The scenario's products that the list does not name stay only if `keep_products`, and likewise
    for its suppliers. Both are held as they would be in a scenario file.
    """

    def __init__(
        self,
        base: Scenario,
        incoming: Incoming,
        changes: Changes,
        keep_products: bool,
        keep_suppliers: bool,
    ) -> None:
        self._base, self._incoming, self._changes = base, incoming, changes
        self._products = [product.contents() for product in base.products]
        # For each of `_products`, its row in `base`, or -1.
        self._old_rows = list(range(len(base.products)))
        # For each incoming product, its row among `_products`.
        self.rows = [0]
        # The one product of a simple scenario gets a name if it stays beside the incoming ones.
        if keep_products and incoming.products and len(base.retailers) and not base.products:
            self._products, self._old_rows = [{"name": "Product 1"}], [-1]
        self._suppliers, supplier_rows = self._merge_suppliers(keep_suppliers)
        if incoming.products:
            self._merge_named(keep_products, supplier_rows)
            self._fill_blanks()
        else:
            self._merge_nameless(keep_products, supplier_rows)
        if len(self._suppliers) > 1 and (lost := list(filter(_has_no_place, self._suppliers))):
            changes.assume(f"With no place, and so at the centre: {_listed(lost)}.")

    @property
    def count(self) -> int:
        """The number of products. A scenario that lists none has one."""
        return max(len(self._products), 1)

    def scenario(self, settings: Contents, retailers: Retailers) -> Scenario:
        """Make the scenario that has these products and suppliers, `settings` and `retailers`.

        A fault in an incoming product has that product's `origin` as its place.
        """
        incoming = self._incoming
        for row in incoming.lumpy:
            holder = self._products[self.rows[row]] if self._products else settings["demand"]
            holder["distribution"] = "gamma"
        nowhere = point_keys((0, 0), incoming.geographic)
        data = {key: value for key, value in settings.items() if key != "supplier"} | {
            "format": FORMAT,
            "retailers": [],
            "samples": self._samples(settings.get("samples", [])),
            "products": self._products,
            "suppliers": [nowhere | supplier for supplier in self._suppliers],
        }
        try:
            scenario = Scenario.from_dict(data).with_retailers(retailers)
        except InputError as error:
            named = zip(self.rows, incoming.products, strict=False)
            origins = {("products", row): product.origin for row, product in named}
            raise InputError(
                replace(fault, place=origins.get((fault.table, fault.row or 0)) or fault.place)
                for fault in error.faults
            ) from None
        for row, supplier in enumerate(self._suppliers):
            if _has_no_place(supplier):
                scenario = with_supplier_at(scenario, centre_of(scenario), row)
        return scenario

    def without_stale_gamma(self, scenario: Scenario) -> Scenario:
        """Go back to the normal shape where the gamma was for lumpy demand that is now smooth."""
        was_lumpy = {row for row, lumpy in _gamma_products(self._base).items() if lumpy}
        named = zip(self.rows, self._incoming.products, strict=False)
        asked_for = {row for row, product in named if "distribution" in product.figures}
        # If either side has just the one nameless product, it stands for all of the other's.
        by_row = bool(scenario.products and self._base.products)
        stale = [
            f"products.{row}.distribution" if scenario.products else "demand.distribution"
            for row, lumpy in _gamma_products(scenario).items()
            if not lumpy and row not in asked_for
            if (self._old_rows[row] in was_lumpy if by_row else was_lumpy)
        ]
        if not stale:
            return scenario
        self._changes.say(
            "Demand that is no longer lumpy goes back from the gamma to the normal shape."
        )
        return scenario.with_values(dict.fromkeys(stale, "normal"))

    def _merge_suppliers(self, keep: bool) -> tuple[list[Contents], list[int]]:
        """Return the suppliers, and the row of each incoming one among them."""
        base, incoming = self._base, self._incoming
        old = [supplier.contents() for supplier in base.suppliers]
        if base.geographic != incoming.geographic:  # their places mean nothing on the new map
            old = [
                {key: own[key] for key in own if key not in axis_keys(base.geographic)}
                for own in old
            ]
        scale = unit_ratio(incoming.unit, base.distance.unit)
        new: list[Contents] = [{"name": own.name, **own.figures} for own in incoming.suppliers]
        for entry, supplier in zip(new, incoming.suppliers, strict=True):
            if point := supplier.point:
                entry |= point_keys((point[0] * scale, point[1] * scale), incoming.geographic)
        # The only supplier of a simple scenario gives way to the file's, whatever it is called.
        gives_way = len(old) == 1 and not self._products and bool(new)
        if keep and gives_way and len(new) == 1:
            return [old[0] | new[0]], [0]
        matching = Matching.by_name(_names(old), _names(new))
        suppliers, rows = joined_entries(old, new, matching), matching.joined_rows.tolist()
        for row, entry in zip(rows, new, strict=True):
            suppliers[row]["name"] = entry["name"]
        if keep and not gives_way:
            self._changes.name("New suppliers", matching.added)
            return suppliers, rows
        for product in self._products:  # one whose supplier is gone comes from the first
            product["supplier"] = max(int(matching.new_rows[product["supplier"]]), 0)
        return [suppliers[row] for row in rows] or [{"name": "Supplier"}], list(range(len(new)))

    def _merge_nameless(self, keep: bool, supplier_rows: list[int]) -> None:
        """Take demand that names no product as that of the scenario's only product."""
        if len(self._products) == 1:
            if supplier_rows:
                self._products[0]["supplier"] = supplier_rows[0]
            return
        if self._products and keep:
            raise InputError.at(
                "",
                f"The scenario has {len(self._products)} products, and this list does not say "
                "which its demand is for. Give it a product column, or a column for each product.",
            )
        self._changes.name(
            "The list names no products, so its demand is for one product with the scenario's "
            "own figures. Gone",
            _names(self._products),
        )
        self._products, self._old_rows = [], []
        if supplier_rows:  # a product that is not listed comes from the first supplier
            self._suppliers.insert(0, self._suppliers.pop(supplier_rows[0]))

    def _merge_named(self, keep: bool, supplier_rows: list[int]) -> None:
        """Update and add the incoming products. A new one has the file's first supplier."""
        old, incoming = self._products, self._incoming
        if old and not self._base.products:
            self._changes.say("The demand of the present retailers becomes that of 'Product 1'.")
        matching = Matching.by_name(_names(old), [product.name for product in incoming.products])
        suppliers = NameIndex(supplier.name for supplier in incoming.suppliers)
        new = []
        for product, found in zip(incoming.products, matching.found, strict=True):
            entry: Contents = {"name": product.name}
            if product.supplier:
                entry["supplier"] = supplier_rows[suppliers.rows(product.supplier)[0]]
            elif not found:
                entry["supplier"] = supplier_rows[0] if supplier_rows else 0
            new.append(entry | product.figures)
        self._products = joined_entries(old, new, matching)
        self._old_rows += [-1] * len(matching.added)
        self.rows = matching.joined_rows.tolist()
        if old:
            self._changes.name("New products", matching.added)
        if not keep:
            self._changes.name("Not in the list, and so gone", matching.removed)
            self._products = [self._products[row] for row in self.rows]
            self._old_rows = matching.old_rows.tolist()
            self.rows = list(range(len(new)))

    def _fill_blanks(self) -> None:
        """Guard a product with its own unit cost from the scenario's amounts, which may not fit."""
        if self._base.all_year:  # neither leftovers nor rush deliveries have a cost
            return
        usual = self._base.economics
        costed = [product for product in self._products if "unit_cost" in product]
        if cheap := [p for p in costed if "salvage" not in p and p["unit_cost"] <= usual.salvage]:
            for product in cheap:
                product["salvage"] = 0.0
            self._changes.assume(
                f"Leftovers count as worthless for {_listed(cheap)}, because the scenario's "
                f"leftover value of {usual.salvage:g} is not below their unit cost."
            )
        if rushed := [
            product
            for product in costed
            if "shortage_cost" not in product and product.get("when_out", usual.when_out) == "rush"
        ]:
            self._changes.assume(
                f"The scenario's rush delivery cost of {usual.shortage_cost:g} a unit stands in "
                f"for {_listed(rushed)}. Check that it suits."
            )

    def _samples(self, marked: Sequence[str]) -> list[str]:
        """Renumber the keys of the sample figures. One that the file states is no longer a sample.

        A leftover value that neither side states came from `_fill_blanks`, and becomes a sample.
        """
        named = zip(self.rows, self._incoming.products, strict=False)
        stated = {row: product.figures for row, product in named}
        samples = [key for key in marked if product_figure(key) is None]
        for row, (product, was) in enumerate(zip(self._products, self._old_rows, strict=True)):
            for figure in product:
                filled = figure == "salvage" and (
                    was < 0 or self._base.products[was].salvage is None
                )
                is_sample = filled or f"products.{was}.{figure}" in marked
                if is_sample and figure not in stated.get(row, ()):
                    samples.append(f"products.{row}.{figure}")
        return samples


def _gamma_products(scenario: Scenario) -> dict[int, bool]:
    """For the row of each product whose demand is gamma, say whether that demand is lumpy."""
    retailers = scenario.retailers
    return {
        row: is_lumpy(retailers.means[row], retailers.sds[row])
        for row, terms in enumerate(scenario.product_terms)
        if terms.distribution == "gamma" and len(retailers)
    }


def _has_no_place(supplier: Contents) -> bool:
    return "x" not in supplier and "lat" not in supplier


def _names(entries: Sequence[Contents]) -> list[str]:
    return [entry["name"] for entry in entries]


def _listed(entries: Sequence[Contents]) -> str:
    return some_of(_names(entries), 8)
