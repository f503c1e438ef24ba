"""Groups, and the named what-ifs with their form."""

import pytest

from gui.analysis.what_if_form import WhatIfForm
from gui.table.retailers.selection_dialogs import SetDialog
from tests.engine.three_sites import three_sites, with_what_if
from tests.window.planner import press


def choose(choice, label):
    choice.setCurrentIndex(choice.findText(label))
    choice.activated.emit(choice.currentIndex())


def test_a_group_is_selected_and_a_what_if_on_it_is_added_renamed_and_deleted(new_planner):
    planner = new_planner(three_sites())
    page, pane = planner.space.what_ifs, planner.space.retailers
    pane.sources.filters.aboutToShow.emit()
    groups = next(each for each in pane.sources.filters.actions() if each.text() == "Group")
    next(each for each in groups.menu().actions() if each.text() == "West").trigger()
    assert pane.model.rows.tolist() == planner.document.selection.tolist() == [0]

    def grow_west(form):
        choose(form.lines[0].input, "Demand of West")
        form.lines[0].value.setText("+20%")
        form._confirm()

    def rename(form):
        form.name.setText("Boom")
        press(form, "Change")

    planner.space.bring_up(page)
    planner.when_asked(grow_west)
    press(page, "Add a what-if")
    planner.until(lambda: page.current)
    table = page.section.tables[0]
    assert table.headers[3] == "Demand of West: up 20%"
    assert [row[3] for row in table.rows if row[0] == "Today"] == [pytest.approx(6_600)]
    before = planner.scenario.what_ifs[0]
    planner.when_asked(rename)
    press(page, "Edit")
    assert [(w.name, w.changes) for w in planner.scenario.what_ifs] == [("Boom", before.changes)]
    press(page, "Delete")
    assert not planner.scenario.what_ifs and page.section is None
    assert planner.document.history.count() == 3


@pytest.mark.slow
def test_a_study_without_groups_gets_one_from_the_selection(planner):
    planner.document.select([0, 2])
    dialog = SetDialog(planner.table)
    choose(dialog.column, "Group")
    dialog.value.setText("North")
    dialog._confirm()
    assert planner.table.model().column("group").tolist()[:3] == ["North", "", "North"]
    assert "group" in planner.table.model().keys


@pytest.mark.slow
def test_the_form_keeps_each_sort_of_change_and_never_swaps_a_lost_one(new_planner):
    changes = [("sites.1.available",), ("sites.0.opening_cost", 250), ("scale.demand.East", 0.9)]
    planner = new_planner(with_what_if(three_sites(), "Mixed", *changes))
    form = WhatIfForm(planner.window, planner.document, 0)
    assert tuple(line.change() for line in form.lines) == planner.scenario.what_ifs[0].changes
    planner.document.attempt("Delete", lambda s: s.with_retailers(s.retailers.without([2])))
    form = WhatIfForm(planner.window, planner.document, 0)
    form._confirm()
    assert "No retailer is in the group 'East'" in form.error.text()
    form.lines[2].remove.trigger()
    form._confirm()
    assert len(planner.scenario.what_ifs[0].changes) == 2
