"""Demand by product, sheets of products and suppliers, and taking them into a scenario."""

import io
import statistics

import openpyxl
import pytest

from engine.errors import InputError
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.scenario.merge.records import Mode
from engine.workbook.template import write_template
from tests.importing.reading import LIST, demand, read, said, source, workbook
from tests.support import new_scenario

LONG = "store,x,y,item,demand,sd\nA,0,0,Chairs,10,1\nB,5,5,chairs,30,3\nA,0,0,Lamps,20,2\n"
WIDE = "store,x,y,Chairs,Chairs SD,Lamps demand,Deviation (Lamps)\nA,0,0,10,1,20,2\nB,5,5,30,3,,\n"
PRODUCTS = (
    "Product,Supplier,x,y,Price,Unit cost,Leftover value,Size,Always direct,Service level\n"
    "Chairs,Mill,1,2,90,40,5,2.5,no,95%\nLamps,Glassworks,3,4,30,12,,,Yes,\n"
)
BY_ITEM = {"product": "item"}
EXPECTED = (["Chairs", "Lamps"], [[10, 30], [20, 0]], [[1, 3], [2, 0]])


def with_file(stores, products=PRODUCTS, **choices):
    return read_stores(source(stores), Choices(**choices), products=source(products))


def by_product(scenario):
    names = [product.name for product in scenario.products]
    return names, scenario.retailers.means.tolist(), scenario.retailers.sds.tolist()


def sources(scenario):
    suppliers = [scenario.suppliers[terms.supplier] for terms in scenario.product_terms]
    return [(supplier.name, supplier.point) for supplier in suppliers]


def rows(text):
    return [line.split(",") for line in text.splitlines()]


SHEETS = {
    "Stores": rows("store,x,y\nA,0,0\nB,5,5"),
    "Plan": rows("store,item,demand,sd\nA,Chairs,10,1\nB,Chairs,30,3\nA,Lamps,20,2\nTotal,,60,"),
}


@pytest.mark.parametrize(
    "reading",
    [
        lambda: read(LONG + "A,0,0,Total,30,2\n", columns=BY_ITEM),
        lambda: with_file(LONG),
        lambda: read(
            "store,x,y,item,Product code,demand,sd\n"
            "A,0,0,Chairs,c,10,1\nB,5,5,Chairs,c,30,3\nA,0,0,Lamps,l,20,2\n",
            columns=BY_ITEM,
        ),
        lambda: read(WIDE, product_columns=["Chairs", "Lamps demand"]),
        lambda: with_file(WIDE),
        lambda: read(workbook(Products=rows(PRODUCTS), Stores=rows(WIDE))),
        lambda: read(workbook(**SHEETS), columns=BY_ITEM),
        lambda: read(workbook(**SHEETS), columns=BY_ITEM, sheet="Plan"),
        lambda: read(workbook(**SHEETS, Range=rows(PRODUCTS))),
    ],
)
def test_every_layout_gives_the_same_demand(reading):
    draft = reading()
    assert draft.retailers is not None, said(draft)
    assert by_product(new_scenario(draft)) == EXPECTED
    assert list(draft.retailers["name"]) == ["A", "B"]


def test_products_are_mentioned_but_never_guessed():
    draft = read(LONG)
    assert demand(draft) == [10, 1, 30, 3, 20, 2] and "'item' may name products" in said(draft)
    months = rows("store,x,y,demand,sd,Jan,Feb\nA,0,0,10,1,4,6")
    draft = read(workbook(Stores=months, Products=rows(PRODUCTS)))
    assert demand(draft) == [10, 1] and not draft.products
    assert "a column for each product" in said(draft) and "'Products' was not used" in said(draft)


def test_stated_figures_fill_empty_cells_but_not_missing_pairs():
    draft = read(LONG.replace("20,2", ","), columns=BY_ITEM, mean=8, cv=0.5)
    assert by_product(new_scenario(draft))[1:] == ([[10, 30], [8, 0]], [[1, 3], [4, 0]])
    draft = with_file("store,x,y,Chairs,Lamps\nA,0,0,10,\n", mean=8, cv=0.5)
    assert by_product(new_scenario(draft))[1:] == ([[10], [0]], [[5], [0]])


def test_a_products_file_gives_economics_and_suppliers():
    scenario = new_scenario(with_file(LONG))
    chairs, lamps = scenario.product_terms
    assert (chairs.price, chairs.unit_cost, chairs.salvage, chairs.size) == (90, 40, 5, 2.5)
    assert (chairs.service_level, chairs.direct, lamps.direct) == (0.95, False, True)
    assert (lamps.salvage, lamps.service_level) == (0, 0.3)
    assert sources(scenario) == [("Mill", (1, 2)), ("Glassworks", (3, 4))]


def test_suppliers_may_be_rows_of_the_list():
    stores = "name,type,x,y,Chairs,Lamps\nGlass,Supplier,3,4,,\nMill,Plant,1,2,,\nA,Store,0,0,1,2\n"
    draft = with_file(stores, "Product,Supplier\nChairs,mill\nLamps,Glass\n", cv=0.1)
    assert sources(new_scenario(draft)) == [("Mill", (1, 2)), ("Glass", (3, 4))]


@pytest.mark.parametrize(
    ("stores", "products", "told"),
    [
        (LONG + "B,5,5,Lmaps,1,1\n", PRODUCTS, "D5 (row 5, 'item'): 'Lmaps' is not among"),
        (LONG + "A,0,0,Lamps,1,1\n", PRODUCTS, "D5 (row 5, 'item'): this store's 'Lamps' is al"),
        (WIDE.replace("20", "-2"), PRODUCTS, "F2 (row 2, 'Lamps demand'): must be at least 0"),
        (WIDE.replace("Lamps demand", "Lampz"), PRODUCTS, "'Lampz' is not a listed product"),
        (LONG, PRODUCTS.replace("90", "9"), "E2 (row 2, 'Price'): must be above the unit cost"),
        (LONG, PRODUCTS.replace("2.5", "XL"), "H2 (row 2, 'Size'): 'XL' is not a number"),
        (LONG, PRODUCTS.replace("2.5", "0"), "H2 (row 2, 'Size'): must be above 0"),
        (LONG, PRODUCTS.replace("Yes", "maybe"), "I3 (row 3, 'Always direct'): must be Yes or"),
        (LONG, PRODUCTS + "lamps,Mill\n", "A4 (row 4, 'Product'): 'Lamps' is already in row 3"),
        (LONG, PRODUCTS.replace("3,4", ","), "B3 (row 3, 'Supplier'): no place is given"),
        (LONG, PRODUCTS.replace("Glassworks", "Mill"), "C3 (row 3, 'x'): gives 'Mill' a second"),
        ("name,x,y,mean,sd\nA,0,0,1,1\n", PRODUCTS, "the demand is not given by product"),
    ],
)
def test_faults_name_their_cells(stores, products, told):
    draft = with_file(stores, products)
    assert draft.retailers is None and told in said(draft)


def test_skipping_a_bad_row_keeps_the_stores_other_products():
    stores = LONG.replace("sd\n", "sd\nB,5,5,Lamps,many,1\n")
    draft = read(stores, columns=BY_ITEM, skip_bad_rows=True)
    assert by_product(new_scenario(draft)) == EXPECTED


def test_names_match_however_their_accents_are_stored():
    draft = with_file(LONG.replace("Lamps", "Cafe\u0301"), PRODUCTS.replace("Lamps", "Café"))
    assert by_product(new_scenario(draft))[0] == ["Chairs", "Café"]


def test_an_unreadable_products_file_is_not_passed_over():
    with pytest.raises(InputError, match="mixes UTF-8"):
        with_file(LONG, PRODUCTS.replace("Mill", "Crème brûlée, Genève").encode() + b"\xe9\n")


def test_limits_are_stated():
    lines = "store,x,y,item,demand\n" + "".join(f"A,0,0,P{n},1\n" for n in range(501))
    assert "501 products, and the limit is 500" in said(read(lines, columns=BY_ITEM, cv=0.1))
    lines = "store,x,y,item,demand\n" + "".join(f"S{n},0,0,P{n % 500},1\n" for n in range(10_001))
    with pytest.raises(InputError, match="over the limit of 5,000,000"):
        read(lines, columns=BY_ITEM, cv=0.1)


def test_a_history_gives_each_product_its_own_figures():
    sales = {
        ("North", "Tea"): [1, 2, 6],
        ("South", "Tea"): [2, 4, 12],
        ("North", "Jam"): [5, 7, 9],
        ("South", "Jam"): [9, 7, 5],
        ("South", "Oil"): [3, 3, 6],
    }
    history = "store,item,week,units\n" + "".join(
        f"{store},{item},{week},{units}\n"
        for (store, item), weeks in sales.items()
        for week, units in enumerate(weeks, 1)
    )
    scenario = new_scenario(read(LIST, history, columns=BY_ITEM))
    names, means, sds = by_product(scenario)
    assert (names, means) == (["Tea", "Jam", "Oil"], [[3, 6], [7, 7], [0, 4]])
    assert sds[0] == pytest.approx([statistics.stdev([1, 2, 6]), statistics.stdev([2, 4, 12])])
    assert [own.correlation for own in scenario.products[:2]] == pytest.approx([1, -1])
    together = read(LIST, history)
    assert demand(together)[::2] == [10, 17] and "'item' were added together" in said(together)


def test_replacing_and_adding_match_products_by_name():
    base = new_scenario(with_file(LONG))
    draft = read("store,x,y,item,demand,sd\nC,9,9,Rugs,7,1\nC,9,9,LAMPS,8,2\n", columns=BY_ITEM)
    replaced = draft.merged_into(base, Mode.REPLACE).scenario
    assert by_product(replaced) == (["Rugs", "Lamps"], [[7], [8]], [[1], [2]])
    assert replaced.products[1] == base.products[1] and replaced.suppliers == base.suppliers
    changes = draft.merged_into(base, Mode.REPLACE).changes.sentences
    assert changes[:2] == ["New products: Rugs.", "Not in the list, and so gone: Chairs."]
    names, means, _ = by_product(draft.merged_into(base, Mode.ADD).scenario)
    assert (names, means) == (["Chairs", "Lamps", "Rugs"], [[10, 30, 0], [20, 0, 8], [0, 0, 7]])


def test_a_plain_list_is_never_given_to_one_of_several_products():
    base, draft = new_scenario(with_file(LONG)), read("name,x,y,mean,sd\nC,9,9,7,1\n")
    replaced = draft.merged_into(base, Mode.REPLACE).scenario
    assert by_product(replaced) == ([], [[7]], [[1]]) and replaced.suppliers == base.suppliers
    with pytest.raises(InputError, match="does not say which"):
        draft.merged_into(base, Mode.ADD)
    added = with_file(LONG).merged_into(new_scenario(draft), Mode.ADD).scenario
    assert by_product(added)[1] == [[7, 0, 0], [0, 10, 30], [0, 20, 0]]
    assert sources(added)[0] == ("Supplier", (9, 9))


def test_the_templates_product_sheets_import_once_the_demand_column_is_empty(tmp_path):
    write_template(tmp_path / "t.xlsx")
    assert not read((tmp_path / "t.xlsx").read_bytes()).products
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    book["Stores"]["I3"] = book["Stores"]["I4"] = None
    book.save(buffer := io.BytesIO())
    scenario = new_scenario(read(buffer.getvalue()))
    assert by_product(scenario)[:2] == (["Chairs", "Lamps"], [[400, 900], [200, 0]])
    assert [(own.price, own.size) for own in scenario.products] == [(120, 1), (45, 0.25)]
    assert sources(scenario)[1] == ("Lamp works", pytest.approx((-83.55, 41.66), abs=0.05))
