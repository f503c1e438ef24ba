"""Whether the document knows that it differs from its file."""

from pathlib import Path

import pytest
from PySide6.QtCore import QObject

import engine
from engine.scenario.tables.design import Design
from engine.scenario.tables.kept_plan import KeptPlan
from gui.state.document import Document


@pytest.mark.parametrize(("path", "unsaved"), [(Path("Stores.depotwise"), True), (None, False)])
def test_a_network_found_after_saving_leaves_the_file_unsaved(qapp, path, unsaved):
    """Closing would otherwise lose the network without a question. An example has no file."""
    asking = engine.example("paper-10").with_values({"network.warehouses": 1})
    document = Document(asking, owner := QObject())
    document.reset(asking, path)
    document.note_saved(asking)
    document.amend(asking.with_plan(KeptPlan(Design.direct(asking))))
    assert document.history.isClean() != unsaved and document.history.count() == 0
    owner.deleteLater()
