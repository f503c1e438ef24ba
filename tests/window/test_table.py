import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.support import case
from tests.window.planner import LEFT, NO_KEYS, keys, press, write

SHIFT = Qt.KeyboardModifier.ShiftModifier


def column(planner, key):
    return planner.scenario.retailers[key].tolist()


def test_typing_edits_a_cell_and_moves_down(planner):
    planner.click_cell(0, "mean")
    write("2,000")
    keys("Return")
    write("50")
    keys("Tab")
    assert column(planner, "mean")[:2] == [2000, 50] and planner.document.history.count() == 2
    assert planner.table.currentIndex() == planner.index(1, "sd")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("mean", "-50", "at least 0"),
        ("lat", "99", "at most 90"),
        ("sd", "lots", "must be a number"),
    ],
)
def test_a_bad_value_is_refused_at_its_cell(planner, key, text, reason):
    planner.click_cell(1, key)
    write(text)
    keys("Return")
    assert (
        isinstance(QApplication.focusWidget(), QLineEdit)
        and reason in planner.space.banner.text.text()
    )
    keys("Esc")
    assert planner.document.history.count() == 0


@pytest.mark.slow
def test_a_whole_selection_is_set_at_once(planner):
    planner.click_cell(0, "sd")
    planner.click_cell(2, "sd", SHIFT)
    write("7")
    keys("Ctrl+Return")
    assert column(planner, "sd")[:4] == [7, 7, 7, 220] and planner.document.history.count() == 1

    def set_demand(dialog):
        dialog.column.pick("mean")
        QTest.keyClicks(dialog.value, "40\r")

    planner.when_asked(set_demand)
    keys("Ctrl+L")
    assert column(planner, "mean")[:4] == [40, 40, 40, 740]


@pytest.mark.slow
def test_sorting_and_filtering_keep_edits_on_the_right_store(planner):
    header = planner.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, NO_KEYS, QPoint(20, 8))
    assert planner.index(0, "name").data() == "Albuquerque"
    keys("Ctrl+F")
    write("city")
    assert planner.table.model().totals()[0] == "3 of 24 shown"
    planner.click_cell(0, "mean")
    QApplication.clipboard().setText("1\r\n2\r\n3\r\n")
    keys("Ctrl+V")
    demand = dict(zip(column(planner, "name"), column(planner, "mean"), strict=True))
    assert [demand[name] for name in ("Kansas City", "Oklahoma City", "Salt Lake City")] == [
        1,
        2,
        3,
    ]
    assert planner.table.model().totals()[3] == "6"


def test_a_pasted_block_adds_rows_in_one_step_or_changes_nothing(new_planner):
    planner = new_planner(case("one_point"))
    planner.click_cell(2, "name")
    QApplication.clipboard().setText('"Two\nlines"\t1\t2\t30\t3\r\n007\t4\t5\t-60\t6\r\n')
    keys("Ctrl+V")
    assert (
        planner.document.history.count() == 0
        and "Line 2: Demand" in planner.space.banner.text.text()
    )
    QApplication.clipboard().setText(QApplication.clipboard().text().replace("-60", "60"))
    keys("Ctrl+V")
    assert (
        column(planner, "name") == ["R1", "R2", "Two\nlines", "007"]
        and column(planner, "mean")[3] == 60
    )
    keys("Ctrl+Z")
    assert planner.scenario == case("one_point")


@pytest.mark.slow
def test_copied_names_cannot_run_as_formulas_and_paste_back_whole(new_planner):
    planner = new_planner(case("one_point", **{"retailers.0.name": "=1+1", "retailers.0.x": -5.5}))
    planner.click_cell(0, "name")
    planner.click_cell(0, "x", SHIFT)
    keys("Ctrl+C")
    assert QApplication.clipboard().text().strip() == "'=1+1\t-5.5"
    planner.click_cell(1, "name")
    keys("Ctrl+V")
    assert column(planner, "name")[1] == "=1+1"


@pytest.mark.slow
def test_add_duplicate_and_delete(planner):
    def choose_town(dialog):
        QTest.keyClicks(dialog.search, "tulsa\r")
        QTest.keyClicks(dialog.fields["mean"], "500\r")
        dialog.reject()

    planner.when_asked(choose_town)
    press(planner.space.retailers, "Add by town")
    planner.activate()
    assert planner.scenario.retailers.point(24) == pytest.approx((-95.99, 36.15), abs=0.01)
    planner.table.setFocus()
    keys("Ctrl+Shift+D")
    assert (
        column(planner, "name")[24:] == ["Tulsa", "Tulsa"]
        and len(set(planner.scenario.retailers.ids)) == 26
    )
    keys("Delete")
    assert len(planner.scenario.retailers) == 25
    keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Y")
    assert len(planner.scenario.retailers) == 26


@pytest.mark.slow
def test_result_columns_follow_the_chosen_plan_and_add_up(new_planner):
    planner = new_planner(case("pooling"))
    assert planner.table.model().totals()[-1] == "$1,472"
    QTest.mouseClick(planner.space.answer.cards["direct"], LEFT)
    assert planner.table.model().totals()[-1] == "$1,345" and not planner.map.scene.plan.warehouses


@pytest.mark.slow
def test_typing_along_a_line_replaces_each_value_while_answers_arrive(planner):
    planner.click_cell(0, "mean")
    for text, key in (("800", "Tab"), ("50", "Return"), ("77", "Right"), ("8", "Return")):
        planner.answer()
        write(text[0])
        planner.solver.solve()
        planner.answer()
        write(text[1:])
        keys(key)
    assert column(planner, "mean")[:2] == [800, 77] and column(planner, "sd")[:2] == [50, 8]


@pytest.mark.slow
def test_a_column_is_pasted_without_its_heading(planner):
    planner.click_cell(0, "mean")
    QApplication.clipboard().setText("Demand\n10\n20\n")
    keys("Ctrl+V")
    assert column(planner, "mean")[:2] == [10, 20]


@pytest.mark.slow
def test_keys_in_my_sites_act_on_that_table_alone(new_planner):
    planner = new_planner(case("one_point", sites=[{"x": 1, "y": 1}]))
    planner.click_cell(0, "mean")
    sites = planner.space.sites
    planner.space.bring_up(sites)
    sites.view.setFocus()
    sites.view.setCurrentIndex(sites.model.index(0, sites.model.keys.index("opening_cost")))
    QApplication.clipboard().setText("12000")
    keys("Ctrl+V")
    assert planner.scenario.sites[0].opening_cost == 12000 and column(planner, "mean")[0] == 100
    keys("Delete")
    assert planner.scenario.sites[0].opening_cost is None
