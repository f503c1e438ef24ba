import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

import engine
from engine.scenario.edits.products import with_new_products
from gui.state.document import Example
from gui.state.starting import base_for_import
from gui.widgets.theme import colour
from tests.window.planner import press


@pytest.mark.slow
def test_a_second_product_shares_the_figures_and_is_named_when_it_refuses_one(planner):
    inputs = planner.space.inputs
    assert not inputs.blanks.isVisible() and not inputs.rows["freight.load_unit"].isVisible()
    press(inputs, "Add another product")
    assert len(planner.scenario.products) == 2 and "blank" in inputs.blanks.text()
    planner.enter("freight.load_unit", "kg")
    assert planner.scenario.freight.load_unit == "kg"
    own = {"products.1.name": "Nuts", "products.1.unit_cost": 100}
    planner.document.edit("Edit", planner.scenario.with_values(own))
    planner.enter("economics.price", "90")
    message = planner.message("economics.price")
    assert message.startswith("Selling price must be above the unit cost of 100")
    assert "Nuts" in message


@pytest.mark.slow
def test_several_suppliers_are_all_listed_and_keep_their_shared_cost(new_planner):
    inputs = new_planner(engine.example("products")).space.inputs
    assert inputs.folds["Supplier"].header.text().startswith("Suppliers")
    assert inputs.rows["supplier.name"].isHidden()
    assert not inputs.rows["economics.supplier_fixed_cost"].isHidden()
    assert "Rotterdam port: 1 product" in inputs.suppliers.listing.text().splitlines()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "typed", "shown"),
    [
        ("quantity_distance", ["1,200", "500", "24"], "0.1 $/unit/mi"),
        ("quantity", ["1200", "24"], "50 $/unit"),
        ("distance", ["1200", "500"], "2.4 $/mi"),
    ],
)
def test_a_rate_is_entered_as_the_price_of_a_truck(planner, mode, typed, shown):
    planner.document.reset(planner.scenario.with_values({"freight.mode": mode}))

    def quote(dialog):
        for line in dialog.lines.values():
            line.setText("0")
        assert dialog.rate is None and "must be above 0" in dialog.outcome.text()
        for line, text in zip(dialog.lines.values(), typed, strict=True):
            line.setText(text)
        assert dialog.outcome.text() == f"Inbound rate: {shown}"
        press(dialog, "Use this rate")

    planner.when_asked(quote)
    planner.space.inputs.rows["freight.inbound.rate"].findChild(QToolButton).click()
    assert planner.scenario.freight.inbound.rate == pytest.approx(float(shown.split()[0]))
    assert "freight.inbound.rate" not in planner.scenario.samples
    assert planner.document.history.count() == 1


def test_an_import_leaves_the_examples_products_and_their_rates_but_not_the_planners(qapp):
    example = Example.named("products").scenario
    tried = example.with_values({"suppliers.1.lat": 50, "warehouse.opening_cost": 5})
    base = base_for_import(tried, example, True, "km")
    assert (base.products, len(base.suppliers), base.freight.load_unit) == ((), 1, "")
    assert base.freight.direct.rate == 0.006
    own = example.with_values({"products.0.name": "Mine"})
    assert base_for_import(own, example, True, "km").products == own.products


def test_a_cleared_price_shows_as_a_sample_in_its_cell_the_inputs_and_the_answer(planner):
    two = with_new_products(planner.scenario.with_values({"samples": []}))
    two = two.with_values({"products": [{"price": 92}, {"price": 99}], "retailers.0.mean.1": 5})
    planner.document.reset(two)
    pane = planner.space.products
    cleared, other = (pane.model.index(row, pane.model.keys.index("price")) for row in (0, 1))
    pane.model.setData(cleared, "", Qt.ItemDataRole.EditRole)
    assert cleared.data() == "120" and "our sample" in cleared.data(Qt.ItemDataRole.ToolTipRole)
    assert cleared.data(Qt.ItemDataRole.BackgroundRole) == colour("accent_soft")
    assert other.data(Qt.ItemDataRole.BackgroundRole) is None and "samples" in pane.hint.text()
    assert planner.space.inputs.rows["economics.price"].field.editor.property("role") == "sample"
    assert "selling price of Product 1 (120)" in planner.answer().warnings[0]


@pytest.mark.slow
def test_the_fields_in_sight_stay_put_when_a_sample_comes_into_use_above_them(new_planner):
    planner = new_planner(engine.example("products"))
    panel = planner.space.inputs
    QApplication.processEvents()
    panel.verticalScrollBar().setValue(panel.verticalScrollBar().maximum() - 5)
    field, height = panel.rows["warehouse.opening_cost"], panel.body.height()
    before = field.mapTo(panel, QPoint()).y()
    cleared = {"products.0.price": None, "economics.price": 500, "samples": ["economics.price"]}
    assert planner.document.attempt("Edit", lambda scenario: scenario.with_values(cleared))
    planner.answer()
    QTest.qWait(50)
    assert panel.body.height() > height and field.mapTo(panel, QPoint()).y() == before
