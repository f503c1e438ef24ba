"""The answer panel keeps the decision in sight, and the plans that break a rule out of the way."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import engine
from tests.window.planner import LEFT


def test_plans_that_break_a_rule_fold_away_and_the_decision_stays(new_planner):
    today = engine.example("today")
    roomy = {f"sites.{row}.capacity": 1e9 for row in range(len(today.sites))}
    only_my_sites = {"network.warehouses": None, "warehouse.capacity": 1, **roomy}
    planner = new_planner(today.with_values(only_my_sites))
    planner.answer()
    panel = planner.space.answer
    fold, decision = panel.plans.fold, panel.changes.text()

    def in_sight():
        return {kind for kind, card in panel.cards.items() if card.isVisible()}

    allowed = {"today", "direct", "own_site"}
    assert in_sight() == allowed and fold.text() == "2 plans break a rule"
    assert not panel.other_changes.isVisible()

    QTest.mouseClick(fold, LEFT)
    assert in_sight() == allowed | {"warehouse", "best_retailer"}
    panel.cards["best_retailer"].click()
    QTest.mouseClick(fold, LEFT)
    assert in_sight() == allowed | {"best_retailer"}
    assert panel.changes.text() == decision
    assert panel.other_changes.text().startswith("With “At best retailer”: Open St. Louis.")

    planner.pick("network.warehouses", "Best number")
    planner.answer()
    assert in_sight() == set() and panel.changes.text().startswith("Open ")
    assert [line[0] for line in panel.options.grid.table.rows] == ["Today", "Network ✓"]


@pytest.mark.slow
def test_a_panel_that_grows_is_laid_out_before_it_is_painted(planner):
    warnings = planner.space.answer.warnings
    warnings.say("A long warning. " * 200)
    QApplication.sendEvent(planner.window, QEvent(QEvent.Type.UpdateRequest))
    assert warnings.height() >= warnings.heightForWidth(warnings.width())
