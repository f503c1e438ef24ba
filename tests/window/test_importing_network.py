"""The dialog for tables of sites and of lanes."""

from PySide6.QtTest import QTest

from engine.importing.sheets.source import Source
from gui.importing.network_dialog import NetworkDialog
from tests.support import labelled


def wait_for(condition):
    for _ in range(1000):
        if condition():
            return
        QTest.qWait(10)
    raise AssertionError("nothing was read")


def test_a_matrix_of_lanes_waits_to_be_told_what_it_holds(new_planner):
    planner = new_planner(labelled())
    table = Source.pasted(f",Supplier\n{planner.document.scenario.retailers['name'][1]},7\n")
    dialog = NetworkDialog(planner.window, planner.document, "lane", "lanes.csv", lambda _: table)
    dialog.show()
    wait_for(dialog.controls["figure"].isVisible)
    assert not dialog.confirm.isEnabled()
    dialog.choose({"figure": "distance"})
    wait_for(dialog.confirm.isEnabled)
    assert dialog.confirm.text() == "Import 1 lane"
    lanes = dialog.outcome.scenario.to_dict()["lanes"]
    assert lanes == [{"supplier": 0, "retailer": 1, "distance": 7}]
    dialog.reject()


def test_a_guess_about_sites_must_be_confirmed(new_planner):
    planner = new_planner(labelled())
    table = Source.pasted("Megnevezés,x,y\nAlder,1,2\nBirch,3,4\n")
    dialog = NetworkDialog(planner.window, planner.document, "site", "sites.csv", lambda _: table)
    dialog.show()
    wait_for(lambda: dialog.outcome)
    assert dialog.outcome.scenario and not dialog.confirm.isEnabled()
    (guess,) = (own for own in dialog.messages.shown if own.role == "warning")
    guess.offers["Yes, that is right"]()
    wait_for(dialog.confirm.isEnabled)
    dialog.reject()
