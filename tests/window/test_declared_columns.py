"""Every declared column is in its table, and takes what a planner types."""

import numpy as np
import pytest
from PySide6.QtCore import QObject, Qt

from gui.state.document import Document
from gui.state.solver import Solver
from gui.state.tasks import shut_down_all
from gui.table.lanes.model import LaneModel
from gui.table.products.model import ProductModel
from gui.table.products.suppliers import _SupplierModel
from gui.table.retailers.sourced_model import SourcedModel
from gui.table.sites import _SiteModel
from tests.declared import COLUMN_KEYS, PLAIN, column_at, in_file, plain_for, with_another

MODELS = {
    "sites": _SiteModel,
    "suppliers": _SupplierModel,
    "products": ProductModel,
    "lanes": LaneModel,
    "retailers": SourcedModel,
}


@pytest.fixture
def model_of(new_planner, qtbot):
    owner = QObject()
    yield lambda table, scenario: MODELS[table](Solver(Document(scenario, owner), owner))
    shut_down_all(owner)


@pytest.mark.parametrize("key", COLUMN_KEYS)
def test_a_column_is_shown_and_edited(key, model_of):
    column, changed = column_at(key), with_another(plain_for(key), key)
    value, model = in_file(changed, key), model_of(key.split(".")[0], plain_for(key))
    if isinstance(model, ProductModel):
        model.show_all_columns(True)
    text = column.choices.get(value, str(value).removesuffix(".0"))
    if column.kind == "percent":
        text = f"{value:.0%}"
    assert model.fill("Edit", {column.key: np.array([0])}, text)
    assert in_file(model.document.scenario, key) == value
    assert model.heading(column.key) == column.in_window
    cell = model.index(0, model.keys.index(column.key))
    if column.kind == "flag":
        assert (cell.data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked) is value
    else:
        assert text in cell.data()


@pytest.mark.parametrize(
    ("when_out", "shown", "hidden"),
    [("lost_sale", "goodwill", "shortage_cost"), ("rush", "shortage_cost", "goodwill")],
)
def test_a_cost_that_no_product_can_incur_is_left_out(when_out, shown, hidden, model_of):
    stated = {"products.0.shortage_cost": 80, "products.0.goodwill": 5}
    model = model_of("products", PLAIN.with_values({"economics.when_out": when_out, **stated}))
    assert shown in model.keys and hidden not in model.keys
