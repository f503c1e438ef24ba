"""Adding, changing and removing products and their suppliers."""

from collections.abc import Collection, Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.scenario.samples import samples_of_remaining
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_PRODUCTS, PRODUCT_COLUMNS, PRODUCT_SETTINGS
from engine.scenario.schema.formats import Contents


def with_products(
    scenario: Scenario, products: Sequence[Contents], means: Floats, sds: Floats
) -> Scenario:
    """Replace all the products, with a row of demand for each and no history."""
    settings = scenario.settings_dict() | {"products": list(products)}
    retailers = scenario.retailers.with_demand(means, sds).with_sales(None)
    return scenario.with_contents(settings, retailers)


def _with_listed(scenario: Scenario, products: Sequence[Contents], rows: Sequence[int]) -> Scenario:
    """Replace the products. Each takes the demand of the old one in `rows`, or none for -1.

    With none listed there is the one product.
    """
    settings = scenario.settings_dict() | {"products": list(products)}
    return scenario.with_contents(settings, scenario.retailers.of_products(rows))


def with_new_products(scenario: Scenario, names: Sequence[str] = ("",)) -> Scenario:
    """Add products that have no demand yet. A simple scenario's one product is listed first."""
    products = [product.contents() for product in scenario.products] or [{}]
    if len(products) + len(names) > MAX_PRODUCTS:
        raise InputError.at("products", f"must have at most {MAX_PRODUCTS} entries")
    products += [{"name": name} if name else {} for name in names]
    rows = [*range(len(scenario.product_terms)), *[-1] * len(names)]
    return _with_listed(scenario, products, rows)


def with_product(scenario: Scenario, row: int, **values: object) -> Scenario:
    """Change a product's values. A figure that is set to None is taken from the scenario."""
    return scenario.with_values({f"products.{row}.{key}": value for key, value in values.items()})


def without_products(scenario: Scenario, rows: Collection[int]) -> Scenario:
    """Remove products. If one plain product is left, its figures become the scenario's own."""
    kept = [row for row in range(len(scenario.products)) if row not in rows]
    if not kept:
        raise InputError.at("", "At least one product must stay.")
    products = [scenario.products[row].contents() for row in kept]
    last = scenario.products[kept[0]]
    scenario = scenario.with_values({"samples": samples_of_remaining(scenario, kept)})
    # A scenario that lists no products has nowhere to keep a size, or any other such column.
    needs_list = any(
        column.is_stated_by((last,))
        for key, column in PRODUCT_COLUMNS.items()
        if key not in ("name", "supplier", *PRODUCT_SETTINGS)
    )
    if len(kept) > 1 or needs_list or len(scenario.suppliers) > 1:
        return _with_listed(scenario, products, kept)
    own = {path: products[0][key] for key, path in PRODUCT_SETTINGS.items() if key in products[0]}
    ours = [
        path for key, path in PRODUCT_SETTINGS.items() if f"products.0.{key}" in scenario.samples
    ]
    simple = _with_listed(scenario, [], kept).with_values(own)
    return simple.with_values({"samples": [*samples_of_remaining(simple, []), *ours]})


def products_of(scenario: Scenario, supplier: int) -> list[int]:
    return [row for row, terms in enumerate(scenario.product_terms) if terms.supplier == supplier]


def without_supplier(scenario: Scenario, row: int, successor: int | None = None) -> Scenario:
    """Remove a supplier. Its products pass to the one in row `successor`, or else go with it."""
    if len(scenario.suppliers) == 1:
        raise InputError.at("", "At least one supplier must stay.")
    if successor is None and (orphans := products_of(scenario, row)):
        scenario = without_products(scenario, orphans)
    kept = [index for index in range(len(scenario.suppliers)) if index != row]
    if not scenario.products and row == 0:  # the one product comes from the first supplier
        kept.sort(key=lambda index: index != successor)
    products = [product.contents() for product in scenario.products]
    for product in products:
        own = product["supplier"]
        product["supplier"] = kept.index((successor or 0) if own == row else own)
    suppliers = [scenario.suppliers[index].contents() for index in kept]
    new_rows = np.full(len(scenario.suppliers), -1)
    new_rows[kept] = np.arange(len(kept))
    scenario = scenario.with_quotes(scenario.quotes.renumbered("supplier", new_rows))
    return scenario.with_values(
        {"suppliers": suppliers, "products": products, "samples": scenario.samples}
    )


def correlation_key(scenario: Scenario, product: int) -> str:
    """The key that sets the correlation of this product and of no other."""
    return f"products.{product}.correlation" if scenario.products else "demand.correlation"


def correlation_typed_over(scenario: Scenario) -> Flags:
    """For each product, whether its correlation is not the one that the history gave."""
    terms = scenario.product_terms
    measured = scenario.history.correlations if scenario.history else [None] * len(terms)
    return np.array(
        [
            estimate is not None and abs(estimate - own.correlation) > 1e-12
            for estimate, own in zip(measured, terms, strict=True)
        ]
    )
