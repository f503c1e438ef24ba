"""Products in the import dialog."""

import pytest

from gui.importing.marked import ONE_PRODUCT
from tests.window.planner import press

STORES = "name,x,y,Chairs,Chairs SD,Lamps,Lamps SD\nA,0,0,10,1,20,2\nB,9,9,30,3,,\n"


@pytest.mark.slow
def test_columns_become_products_and_a_file_gives_their_prices(planner, tmp_path):
    products = tmp_path / "products.csv"
    products.write_text("Product,Price\nChairs,90\nLamps,75\n")

    def take(dialog):
        planner.until(lambda: dialog.draft.table)
        for column in (3, 5):
            dialog.preview.grid.assigned.emit(column, ONE_PRODUCT)
        dialog.use_products(products)
        planner.until(dialog.confirm.isEnabled)
        press(dialog, "Import 2 retailers and 2 products")

    planner.when_asked(take)
    planner.window.import_export.import_text(STORES)
    scenario = planner.scenario
    assert [(own.name, own.price) for own in scenario.products] == [("Chairs", 90), ("Lamps", 75)]
    assert scenario.retailers.means.tolist() == [[10, 30], [20, 0]]


@pytest.mark.slow
def test_columns_with_another_use_are_not_offered_as_the_product(planner):
    lines = "Order date,Latitude,Longitude,Quantity,Range\n" + "".join(
        f"2024-0{month}-15,50,8,{month},Tea\n" for month in range(1, 7)
    )
    offered = []

    def look(dialog):
        planner.until(lambda: dialog.draft.table)
        products = dialog.options.controls["product"]
        offered.extend(products.itemText(line) for line in range(products.count()))
        dialog.reject()

    planner.when_asked(look)
    planner.window.import_export.import_text(lines)
    assert offered == ["All together", "Range"]
