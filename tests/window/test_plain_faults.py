import pytest

import engine
from engine.errors import InputError
from engine.scenario.edits.products import with_new_products
from gui.state.document import plain_faults
from tests.support import scattered


@pytest.mark.parametrize(
    ("key", "value", "named", "numbered"),
    [
        ("products.1.size", 0, "Size of 'Nuts' must be above 0", "Size of product 2 must"),
        ("products.1.unit_cost", -1, "Unit cost of 'Nuts' must be", "Unit cost of product 2"),
        ("products.1.salvage", 60, "of 50, not 60 (product 'Nuts').", "Leftover"),
        ("retailers.2.mean.1", -4, "Demand of 'Nuts' must be at least 0", "Demand of product 2"),
        ("suppliers.0.lat", 95, "Latitude of 'Supplier' must be", "Latitude of supplier 1"),
    ],
)
def test_a_fault_in_a_list_names_its_column_and_its_entry(key, value, named, numbered):
    scenario = with_new_products(scattered(3, geographic=True), ["Nuts"])
    with pytest.raises(InputError) as refusal:
        scenario.with_values({key: value})
    assert named in plain_faults(refusal.value, scenario=scenario)
    assert plain_faults(refusal.value).startswith(numbered)


def test_a_product_is_named_whatever_the_faulty_value_says():
    """The message quotes the value, which must not be mistaken for the product's name."""
    scenario = engine.example("paper-10")
    scenario = with_new_products(scenario, ["Tea"])
    with pytest.raises(InputError) as refusal:
        scenario.with_values({"products.1.size": "(product 'x')"})
    (fault,) = refusal.value.faults
    assert (fault.table, fault.row, fault.key, fault.name) == ("products", 1, "size", "")
    assert plain_faults(refusal.value, scenario=scenario).startswith("Size of 'Tea' must be")
