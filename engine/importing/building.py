"""Making a scenario of imported retailers, products and suppliers."""

from collections.abc import Mapping, Sequence

from engine.errors import Fault, InputError
from engine.importing.headings.fields import PRODUCT_LABELS
from engine.scenario.edits.places import centre_of, with_supplier_at
from engine.scenario.merge.products import Merged, NamedProduct, merged_samples
from engine.scenario.scenario import Scenario
from engine.scenario.schema import point_keys
from engine.scenario.schema.formats import FORMAT, Contents
from engine.scenario.tables.retailers import Retailers


def built(
    data: Contents,
    merge: Merged,
    retailers: Retailers,
    products: Sequence[NamedProduct],
    geographic: bool,
) -> Scenario:
    """With the settings in `data`. A fault of one of the file's `products` names its cell."""
    data = {key: value for key, value in data.items() if key != "supplier"}
    data["samples"] = merged_samples(data, merge, products)
    data["products"] = merge.products
    data["suppliers"] = [
        {"name": name, **point_keys(point or (0, 0), geographic)} for name, point in merge.suppliers
    ]
    try:
        scenario = Scenario.from_dict({"format": FORMAT, "retailers": [], **data})
        scenario = scenario.with_retailers(retailers)
    except InputError as error:
        origins = {
            row: product.origin
            for row, product in zip(merge.rows, products, strict=False)
            if product.origin
        }
        raise InputError(_at_origin(fault, origins) for fault in error.faults) from None
    for row, supplier in enumerate(merge.suppliers):
        if supplier.point is None:
            scenario = with_supplier_at(scenario, centre_of(scenario), row)
    return scenario


def _at_origin(fault: Fault, origins: Mapping[int, str]) -> Fault:
    if fault.table != "products" or fault.row is None or fault.row not in origins:
        return fault
    return Fault(origins[fault.row], f"{PRODUCT_LABELS[fault.key].lower()} {fault.message}")
