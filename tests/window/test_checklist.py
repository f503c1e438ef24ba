"""The checklist says what is still to be filled in, and the choices below it read whole."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QPushButton

from engine.scenario.edits.places import centre_of, with_new_retailers, with_supplier_at
from engine.scenario.edits.products import with_new_products
from engine.scenario.edits.starting import as_samples
from gui.state.starting import empty_scenario
from gui.table.retailers.selection_dialogs import SetDialog
from tests.engine.two_shops import two_shops
from tests.window.planner import keys, press, write


def titles(planner):
    checklist = planner.space.inputs.checklist
    return [step.title for step in checklist.steps] if checklist.isVisible() else []


def keep(planner, title):
    links = planner.space.inputs.checklist.findChildren(QPushButton)
    [link for link in links if link.accessibleName().endswith(title)][-1].click()


def test_it_leads_through_a_new_study_and_stays_off_the_examples(planner):
    inputs, document = planner.space.inputs, planner.document
    assert titles(planner) == []
    planner.window.files.start_empty()
    assert titles(planner)[:3] == ["Retailers", "Supplier's place", "Prices and costs"]
    assert "flatters" in planner.message("warehouse.opening_cost")

    press(inputs.checklist, "Prices and costs")
    for figure in ("5", "0.5", "0.1"):
        write(figure)
        keys("Tab")
        assert not inputs.has_refused_values
    assert planner.scenario.economics.salvage == 0.1 and "Rush delivery cost" in titles(planner)

    document.attempt("", lambda s: with_new_retailers(s, (-90, 35)))
    document.attempt("", lambda s: with_supplier_at(s, (-80, 40)))
    assert titles(planner)[0] == "Rush delivery cost"
    document.attempt("", lambda s: with_supplier_at(s, centre_of(s)))
    assert titles(planner)[0] == "Supplier's place"
    for title in titles(planner):
        keep(planner, title)
    assert planner.scenario.samples == () and planner.message("warehouse.opening_cost") == ""
    assert inputs.checklist.heading.text() == "Next, if you like"

    press(inputs.checklist, "Add my sites")
    assert planner.space.sites.isVisible()
    press(inputs.checklist, "Hide")
    assert titles(planner) == []
    document.history.undo()
    assert titles(planner) == ["Road factor"]
    document.history.setClean()
    planner.window.files.open_example("europe")
    assert titles(planner) == []


@pytest.mark.slow
def test_every_choice_reads_whole(planner):
    inputs = planner.space.inputs
    planner.pick("network.warehouses", "Best number")
    for fold in inputs.folds.values():
        fold.header.setChecked(True)
    QApplication.processEvents()
    choices = [choice for choice in inputs.findChildren(QComboBox) if choice.isVisible()]
    assert len(choices) > 6
    for choice in choices:
        texts = map(choice.itemText, range(choice.count()))
        widest = max(map(choice.fontMetrics().horizontalAdvance, texts))
        assert choice.width() >= widest + 27, choice.accessibleName()  # padding and arrow


def test_a_cheap_product_in_the_table_gets_samples_that_are_asked_for(planner):
    planner.document.reset(with_new_products(planner.scenario.with_values({"samples": []})))
    model = planner.space.products.model
    model.setData(model.index(1, model.keys.index("price")), "12", Qt.ItemDataRole.EditRole)
    assert planner.scenario.products[1].unit_cost == 4.5 and titles(planner) == ["Prices and costs"]
    assert any("unit cost of Product 2" in text for text in planner.answer().warnings)


def test_the_freight_rates_are_typed_one_after_another(planner):
    planner.window.files.start_empty()
    press(planner.space.inputs.checklist, "Freight rates")
    for figure in ("0.5", "0.2", "0.4"):
        write(figure)
        keys("Tab")
    rates = [f"freight.{leg}.rate" for leg in ("direct", "inbound", "outbound")]
    assert [planner.scenario.value(key) for key in rates] == [0.5, 0.2, 0.4]


@pytest.mark.slow
def test_switching_the_kind_of_study_ticks_no_step(new_planner):
    planner = new_planner(empty_scenario(True))
    yearly = empty_scenario(True, all_year=True)
    planner.document.edit("All year", as_samples(yearly.with_values({"economics.unit_cost": 5})))
    assert "Cost of stock" in titles(planner)
    assert None not in planner.space.inputs.checklist._listed.values()
    assert planner.space.inputs.rows["warehouse.opening_cost"].field._unit.text() == "$/year"


@pytest.mark.slow
def test_missing_deviations_are_asked_for_as_one_share_of_demand(new_planner, monkeypatch):
    planner = new_planner(two_shops({"retailers.0.sd": 0, "retailers.1.sd": 0}))

    def answer(dialog):
        dialog.value.setText("20%")
        dialog._confirm()

    monkeypatch.setattr(SetDialog, "run", answer)
    press(planner.space.inputs.checklist, "Deviations")
    assert planner.scenario.retailers["sd"].tolist() == [14, 14]
    assert "Deviations" not in titles(planner)
