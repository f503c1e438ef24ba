"""The products' and suppliers' tables, and the retailers' demand product by product."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter

from engine.plans.kinds import PlanKind
from engine.scenario.edits.products import with_product, without_products
from engine.scenario.scenario import Scenario
from gui.state.document import Document
from gui.state.solver import Solver
from gui.state.tasks import shut_down_all
from gui.table.products.pane import ProductsPane
from gui.table.products.suppliers import SuccessorDialog, SuppliersPane
from gui.table.retailers.pane import RetailersPane
from tests.window.planner import keys, press, write

FREE = {"fixed": 0, "rate": 0}
# With certain demand and one fee for each lane, every result can be worked out by hand.
SHOP = {
    "format": 2,
    "suppliers": [{"name": name, "x": x, "y": 0} for name, x in (("A", 0), ("B", 6), ("C", 9))],
    "products": [
        {"name": "Tea"},
        {"name": "Jam", "supplier": 1, "price": 20},
        {"name": "Oil", "supplier": 2},
    ],
    "economics": {"price": 10, "unit_cost": 4, "salvage": 1, "shortage_cost": 8},
    "freight": {
        "mode": "quantity_distance",
        "direct": {"fixed": 5, "rate": 0},
        "inbound": FREE,
        "outbound": FREE,
    },
    "retailers": [
        {"name": "Ayr", "x": 6, "y": 3, "mean": [10, 40, 1], "sd": [0, 0, 0]},
        {"name": "Cork", "x": 6, "y": 8, "mean": [90, 30, 2], "sd": [0, 0, 0]},
    ],
}


class Shop:
    def __init__(self, parent):
        self.document = Document(Scenario.from_dict(SHOP), parent)
        self.solver, self.refusals = Solver(self.document, parent), []
        self.panes = [kind(self.solver) for kind in (RetailersPane, ProductsPane, SuppliersPane)]
        self.retailers, self.products, self.suppliers = self.panes
        self.document.refused.connect(self.refusals.append)

    @property
    def scenario(self):
        return self.document.scenario

    @property
    def means(self):
        return self.scenario.retailers.means.tolist()


@pytest.fixture
def shop(new_planner, qtbot):
    window = QSplitter(Qt.Orientation.Vertical)
    shop = Shop(window)
    for pane in shop.panes:
        window.addWidget(pane)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield shop
    shut_down_all(window)
    window.close()
    window.deleteLater()


def cell(pane, line, key):
    return pane.model.index(line, pane.model.keys.index(key))


def go(pane, line, key):
    pane.view.setFocus()
    pane.view.setCurrentIndex(cell(pane, line, key))


def paste(pane, line, key, text):
    go(pane, line, key)
    QApplication.clipboard().setText(text)
    keys("Ctrl+V")


def shown(pane, key):
    return [cell(pane, line, key).data() for line in range(pane.model.rowCount())]


def choose(pane, name):
    pane.product.setCurrentText(name)
    pane.product.activated.emit(pane.product.currentIndex())


def test_a_blank_shows_the_scenarios_figure_and_clearing_goes_back_to_it(shop):
    assert shown(shop.products, "price") == ["10", "20", "10"]
    greyed = [cell(shop.products, line, "price").data(Qt.ForegroundRole) for line in (0, 1)]
    assert greyed[0] is not None and greyed[1] is None
    go(shop.products, 1, "price")
    keys("Delete")
    assert shop.scenario.products[1].price is None


def test_a_pasted_block_names_suppliers_and_adds_products_in_one_step(shop):
    paste(shop.products, 2, "name", "Product 7\tb\t2\tyes\t30\nRice\tC\t\t\t\n")
    facts = [(p.name, p.supplier, p.size, p.direct, p.price) for p in shop.scenario.products[2:]]
    assert facts == [("Product 7", 1, 2, True, 30), ("Rice", 2, 1, False, None)]
    assert shop.means[3] == [0, 0] and shop.document.history.count() == 1


def test_a_supplier_is_picked_from_a_list(shop):
    go(shop.products, 0, "supplier")
    keys("F2", "Down")
    assert shop.scenario.products[0].supplier == 1
    assert shown(shop.suppliers, "products") == ["none yet", "Tea and Jam", "Oil"]


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("price", "0", "Selling price must be above the unit cost of 4, not 0 (product 'Jam')"),
        ("size", "0", "Size of 'Jam' must be above 0"),
        ("supplier", "Z", "Supplier must be “A” or “B” or “C”, not “Z”."),
        ("name", "tea", "Two products cannot both be called “tea”."),
        ("service_level", "0.95", "Service level must be a percentage"),
    ],
)
def test_a_bad_figure_is_refused_in_plain_words(shop, key, text, reason):
    shop.products.all_columns.setChecked(True)
    paste(shop.products, 1, key, text)
    assert shop.refusals[-1].startswith(reason) and shop.document.history.count() == 0


def test_a_rare_column_stays_while_it_is_in_use(shop):
    shop.products.all_columns.setChecked(True)
    paste(shop.products, 0, "service_level", "Service level\n97%\n80")
    shop.products.all_columns.setChecked(False)
    assert [product.service_level for product in shop.scenario.products] == [0.97, 0.8, None]
    assert shown(shop.products, "service_level") == ["97%", "80%", "0%"]
    assert "correlation" not in shop.products.model.keys


def test_results_follow_the_plan_and_the_chosen_product(shop, qtbot):
    with qtbot.waitSignal(shop.solver.settled, timeout=60_000):
        shop.solver.solve()
    assert shown(shop.products, "gain") == ["+$10"] * 3  # two direct lanes saved
    shop.solver.choose_plan(PlanKind.DIRECT)
    assert shown(shop.products, "order") == ["100", "70", "3"]
    assert shown(shop.products, "profit") == ["$590", "$1,110", "$8"]
    assert shown(shop.products, "fill_rate") == ["100.0%"] * 3
    assert shown(shop.retailers, "order") == ["51", "122"]
    choose(shop.retailers, "Jam")
    assert shown(shop.retailers, "order") == ["40", "30"]
    assert shown(shop.retailers, "distance") == ["3.0 mi", "8.0 mi"]


def test_demand_for_all_products_cannot_be_changed_in_any_way(shop):
    paste(shop.retailers, 0, "mean", "5")
    paste(shop.retailers, 0, "y", "1\t5\n2\t6")
    go(shop.retailers, 0, "sd")
    write("7")
    shop.retailers.view.selectColumn(shop.retailers.model.keys.index("mean"))
    keys("Ctrl+D")
    assert len(shop.refusals) == 4 and all("choose one product" in each for each in shop.refusals)
    assert shop.document.history.count() == 0


def test_demand_is_sorted_edited_totalled_and_flagged_for_the_chosen_product(shop):
    pane = shop.retailers
    choose(pane, "Jam")
    pane.view.sortByColumn(pane.model.keys.index("mean"), Qt.SortOrder.AscendingOrder)
    paste(pane, 0, "mean", "33\t20")
    assert shop.means == [[10, 90], [40, 33], [1, 2]] and "73" in pane.model.totals()
    assert "rough" in cell(pane, 0, "sd").data(Qt.ToolTipRole)
    choose(pane, "All products")
    assert "(Jam)" in cell(pane, 0, "sd").data(Qt.ToolTipRole)
    choose(pane, "Tea")
    assert cell(pane, 0, "sd").data(Qt.ToolTipRole) is None


def test_new_retailers_get_no_hidden_demand_by_pasting_and_all_of_it_by_duplicating(shop):
    choose(shop.retailers, "Jam")
    paste(shop.retailers, 1, "name", "Cork\t6\t8\t30\t0\nBath\t1\t1\t7\t2")
    shop.document.select([0])
    shop.retailers.duplicate.trigger()
    assert shop.means == [[10, 90, 0, 10], [40, 30, 7, 40], [1, 2, 0, 1]]


def test_the_chosen_product_is_followed_and_never_swapped_for_another(shop):
    choose(shop.retailers, "Jam")
    shop.document.attempt("", lambda s: with_product(s, 1, name="Honey"))
    shop.document.attempt("", lambda s: without_products(s, [0]))
    assert shop.retailers.product.currentText() == "Honey"
    assert shown(shop.retailers, "mean") == ["40", "30"]
    shop.document.history.undo()
    shop.document.attempt("", lambda s: without_products(s, [1]))
    assert shop.retailers.product.currentText() == "All products"


@pytest.mark.parametrize(
    ("fate", "left"),
    [
        (2, {"Tea": "C", "Jam": "C", "Oil": "C"}),
        (None, {"Oil": "C"}),
        ("cancel", {"Tea": "A", "Jam": "B", "Oil": "C"}),
    ],
)
def test_deleting_suppliers_asks_what_becomes_of_their_products(shop, monkeypatch, fate, left):
    def answer(dialog):
        assert dialog.fate.currentText() == "Get them from C"
        dialog.fate.pick(fate)
        return fate != "cancel"

    monkeypatch.setattr(SuccessorDialog, "exec", answer)
    go(shop.suppliers, 0, "name")
    keys("Shift+Down", "Delete")
    suppliers = shop.scenario.suppliers
    assert {p.name: suppliers[p.supplier].name for p in shop.scenario.products} == left


def test_a_second_product_brings_its_tables_and_leads_to_its_demand(planner):
    space, menus = planner.space, planner.window.menus
    tabs = [space.tables.indexOf(pane) for pane in (space.products, space.suppliers)]
    assert not any(map(space.tables.isTabVisible, tabs)) and space.retailers.product.isHidden()
    space.products.add.trigger()
    assert all(map(space.tables.isTabVisible, tabs)) and space.products.view.hasFocus()
    menus.copy.trigger()
    assert QApplication.clipboard().text().strip() == "Product 2"
    QApplication.clipboard().setText("Jam")
    menus.paste.trigger()
    assert "“Jam” has no demand" in space.products.hint.text()
    press(space.products, "Enter its demand")
    write("25")
    keys("Return")
    assert planner.scenario.retailers.means[1, :2].tolist() == [25, 0]


def test_a_measured_correlation_is_shown_short_and_kept_whole(shop):
    model = shop.products.model
    model.show_all_columns(True)
    for typed, shown in (("0.7234567", "0.72"), ("-0.000704458", "about 0"), ("0", "0")):
        assert model.setData(cell(shop.products, 0, "correlation"), typed)
        assert cell(shop.products, 0, "correlation").data() == shown
        assert shop.scenario.products[0].correlation == float(typed)
