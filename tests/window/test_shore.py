from PySide6.QtWidgets import QMenu

from engine.plans.kinds import PlanKind
from gui.answer.shore import ShoreNotes
from tests.support import lakeside
from tests.window.planner import press


def test_one_click_takes_a_warehouse_ashore_and_one_undo_returns_it(new_planner):
    planner = new_planner(lakeside())
    before, shore = planner.scenario, planner.window.findChild(ShoreNotes)
    planner.until(shore.isVisible)
    assert "in a lake" in shore.notes[0].message.text
    press(shore, "Move to")
    planner.answer()
    assert planner.solver.plan_kind is PlanKind.OWN_SITE
    planner.until(lambda: "At your own site" in shore.notes[0].message.text)
    planner.document.history.undo()
    assert planner.scenario is before

    planner.answer()
    planner.map.menu_wanted.emit(planner.spot(planner.solver.plan.premises[0].point))
    menu = next(menu for menu in planner.window.findChildren(QMenu) if menu.isVisible())
    next(a for a in menu.actions() if a.text().startswith("Move to the nearest town")).trigger()
    menu.close()
    assert len(planner.scenario.sites) == 1
