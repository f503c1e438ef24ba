"""Bringing products and suppliers that are known by name into a scenario that has its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.arrays import Point
from engine.errors import InputError, some_of
from engine.names import name_key
from engine.scenario.scenario import Scenario
from engine.scenario.schema.formats import Contents
from engine.scenario.settings import product_figure


class NamedSupplier(NamedTuple):
    name: str
    # None if only the name is known.
    point: Point | None


@dataclass(frozen=True)
class NamedProduct:
    """`figures` are those that it states. `origin` says where, for a message about them."""

    name: str
    figures: Contents = field(default_factory=dict)
    supplier: str = ""
    origin: str = ""


@dataclass(frozen=True)
class Merged:
    products: list[Contents]
    suppliers: list[NamedSupplier]
    # The row among `products` of each one that was brought in.
    rows: list[int]
    # What is new, gone or assumed, in sentences.
    changes: list[str]


def merged(
    base: Scenario,
    products: Sequence[NamedProduct],
    suppliers: Sequence[NamedSupplier],
    *,
    adding: bool,
    keep_suppliers: bool,
) -> Merged:
    """A product of the same name keeps whatever the new one does not state.

    Unless `adding`, the scenario's other products go. With no `products` there is just one.
    """
    changes: list[str] = []
    old = [product.contents() for product in base.products]
    stays = adding and bool(products) and len(base.retailers) > 0
    places = _suppliers(base, suppliers, keep_suppliers, stays, changes)
    row_of = {name_key(place.name): row for row, place in reversed(list(enumerate(places)))}
    usual = row_of[name_key(suppliers[0].name)] if suppliers else 0
    for product in old:
        if not keep_suppliers:
            name = base.suppliers[product["supplier"]].name
            product["supplier"] = row_of.get(name_key(name), usual)
    if not products:
        if len(old) == 1:
            return Merged([old[0] | ({"supplier": usual} if suppliers else {})], places, [0], [])
        if old and adding:
            raise InputError.at(
                "",
                f"The scenario has {len(old)} products, and this list does not say which its "
                "demand is for. Give it a product column, or a column for each product.",
            )
        if old:
            changes.append(
                "The list names no products, so its demand is for one product with the "
                f"scenario's own figures. Gone: {_names(old)}."
            )
        places.insert(0, places.pop(usual))  # the one product comes from the first supplier
        return Merged([], places, [0], changes)

    if adding and not old and len(base.retailers):
        old = [{"name": "Product 1"}]
        changes.append("The demand of the present retailers becomes that of 'Product 1'.")
    listed = list(old)
    known = {name_key(product["name"]): row for row, product in reversed(list(enumerate(old)))}
    rows = []
    for new in products:
        row = known.get(name_key(new.name), len(listed))
        if row == len(listed):
            listed.append({"name": new.name, "supplier": usual})
        listed[row] = listed[row] | new.figures
        if new.supplier:
            listed[row]["supplier"] = row_of[name_key(new.supplier)]
        rows.append(row)
    if old and listed[len(old) :]:
        changes.append(f"New products: {_names(listed[len(old) :])}.")
    if not adding:
        if gone := [product for row, product in enumerate(old) if row not in rows]:
            changes.append(f"Not in the list, and so gone: {_names(gone)}.")
        listed, rows = [listed[row] for row in rows], list(range(len(rows)))
    _settle_blanks(base, listed, changes)
    return Merged(listed, places, rows, changes)


def merged_samples(settings: Contents, merge: Merged, given: Sequence[NamedProduct]) -> list[str]:
    """The keys of the samples in `settings`, once its products are those of `merge`.

    A product's own samples follow its name, unless the `given` one states that figure. A leftover
    value that neither states was assumed by the merge, and so is a sample too.
    """
    old = settings.get("products", [])
    old_rows = {name_key(product["name"]): row for row, product in enumerate(old)}
    stated = {row: new.figures for row, new in zip(merge.rows, given, strict=False)}
    marked = settings.get("samples", [])
    samples = [key for key in marked if product_figure(key) is None]
    for row, product in enumerate(merge.products):
        was = old_rows.get(name_key(product["name"]))
        for figure in product:
            assumed = figure == "salvage" and (was is None or figure not in old[was])
            ours = assumed or f"products.{was}.{figure}" in marked
            if ours and figure not in stated.get(row, ()):
                samples.append(f"products.{row}.{figure}")
    return samples


def _suppliers(
    base: Scenario, given: Sequence[NamedSupplier], keep: bool, needed: bool, changes: list[str]
) -> list[NamedSupplier]:
    """A given supplier moves the one of its name.

    The only supplier of one product gives way, unless that product is still `needed`.
    """
    old = [NamedSupplier(place.name, place.point) for place in base.suppliers]
    if not given:
        return old if keep else [NamedSupplier("Supplier", None)]
    points = {name_key(place.name): place.point for place in old}
    lone = len(old) == 1 and not base.products and not needed
    if keep and lone and len(given) == 1:
        return [NamedSupplier(given[0].name, given[0].point or old[0].point)]
    places = old if keep and not lone else []
    kept = {name_key(place.name): row for row, place in enumerate(places)}
    for name, point in given:
        place = NamedSupplier(name, point or points.get(name_key(name)))
        if name_key(name) in kept:
            places[kept[name_key(name)]] = place
        else:
            places.append(place)
    if kept and (new := [name for name, _ in given if name_key(name) not in kept]):
        changes.append(f"New suppliers: {some_of(new, 8)}.")
    return places


def _settle_blanks(base: Scenario, products: list[Contents], changes: list[str]) -> None:
    """The scenario's amounts may be far too large for a product that has its own unit cost."""
    economics = base.economics
    costed = [product for product in products if "unit_cost" in product]
    if cheap := [p for p in costed if "salvage" not in p and p["unit_cost"] <= economics.salvage]:
        for product in cheap:
            product["salvage"] = 0.0
        changes.append(
            f"Leftovers count as worthless for {_names(cheap)}, because the scenario's leftover "
            f"value of {economics.salvage:g} is not below their unit cost."
        )
    if rushed := [
        product
        for product in costed
        if "shortage_cost" not in product and product.get("when_out", economics.when_out) == "rush"
    ]:
        changes.append(
            f"The scenario's rush delivery cost of {economics.shortage_cost:g} a unit stands in "
            f"for {_names(rushed)}. Check that it suits."
        )


def _names(products: Sequence[Contents]) -> str:
    return some_of([product["name"] for product in products], 8)
