import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QTableView

from engine.scenario.settings import SETTINGS
from gui.widgets.theme import theme
from tests.support import case
from tests.window.planner import keys


def test_it_opens_on_a_solved_example_that_says_it_is_invented(planner):
    answer = planner.space.answer
    assert answer.headline.text() == "Pool the stock in a warehouse 33 mi N of Nashville, TN."
    assert (
        "more than shipping direct" in answer.reason.text()
        and answer.certainty.text().startswith("Proved")
    )
    assert "invented" in planner.space.banner.text.text()
    assert set(SETTINGS) <= set(planner.space.inputs.rows)
    assert planner.window.size().toTuple() == (1366, 720)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("beyond_q_search", "supplier's own dock"),
        ("quantity_euclidean", "anywhere"),
        ("two_peaks", "Ship direct"),
    ],
)
def test_special_answers_are_put_in_words(new_planner, name, words):
    assert words in new_planner(case(name)).space.answer.headline.text()


def test_an_input_changes_the_answer_and_undo_works_from_its_field(planner):
    planner.enter("warehouse.opening_cost", "90,000")
    assert planner.answer().recommended == "direct"
    keys("Ctrl+Z")
    assert planner.answer().recommended == "warehouse"
    assert planner.space.inputs.rows["warehouse.opening_cost"].field.line.text() == "25,000"


def test_undo_works_from_the_number_of_warehouses_unless_one_is_being_typed(new_planner):
    planner = new_planner(case("two_peaks").with_values({"network.warehouses": 1}))
    count = planner.space.inputs.rows["network.warehouses"].field.count
    count.setFocus()
    keys("Ctrl+A", "2", "Return", "Ctrl+A", "3", "Ctrl+Z")
    assert (count.text(), planner.scenario.network.warehouses) == ("2", 2)
    keys("Return", "Ctrl+Z")
    assert (count.text(), planner.scenario.network.warehouses) == ("1", 1)


def test_a_refused_value_waits_beside_its_reason_until_the_others_fit(planner):
    planner.document.reset(planner.scenario.with_values({"samples": []}))
    planner.enter("economics.price", "30")
    assert (
        "above the unit cost" in planner.message("economics.price")
        and planner.scenario.economics.price == 120
    )
    planner.enter("economics.unit_cost", "25")
    assert (planner.scenario.economics.price, planner.scenario.economics.unit_cost) == (30, 25)
    assert planner.message("economics.price") == "" and planner.document.history.count() == 1
    planner.enter("service.level", "100")
    assert "below 100%" in planner.message("service.level")


@pytest.mark.slow
def test_warnings_sit_beside_their_cause(planner):
    planner.enter("economics.shortage_cost", "10")
    planner.enter("demand.correlation", "0")
    planner.answer()
    assert "costs no more" in planner.message(
        "economics.shortage_cost"
    ) and "five times" in planner.message("demand.correlation")


@pytest.mark.slow
def test_a_lost_sale_swaps_the_rush_cost_for_goodwill(planner):
    planner.pick("economics.when_out", "The sale is lost")
    planner.enter("economics.goodwill", "15")
    assert planner.scenario.economics.missing_unit_cost == 135
    assert not planner.space.inputs.rows["economics.shortage_cost"].field.isVisible()


@pytest.mark.slow
def test_switching_to_km_and_back_changes_nothing(planner):
    before = planner.answer()
    planner.pick("distance.unit", "Kilometres")
    assert planner.answer().best.profit == pytest.approx(before.best.profit)
    assert planner.scenario.freight.direct.rate == pytest.approx(0.009 / 1.609344, rel=1e-6)
    planner.pick("distance.unit", "Miles")
    assert planner.scenario == before.scenario


@pytest.mark.slow
def test_numbers_follow_the_locale(new_planner):
    QLocale.setDefault(QLocale("de_DE"))
    planner = new_planner()
    assert (
        planner.scenario.currency == "€"
        and planner.space.answer.cards["direct"].profit == "1.095.068\xa0€"
    )
    planner.enter("warehouse.opening_cost", "1.500")
    planner.enter("economics.price", "99,5")
    assert (planner.scenario.warehouse.opening_cost, planner.scenario.economics.price) == (
        1500,
        99.5,
    )


@pytest.mark.slow
def test_q_search_is_drawn_against_the_proved_optimum(planner):
    planner.enter("service.level", "10")
    planner.pick("search.method", "Q-search")
    result = planner.answer()
    curve, optimum = planner.space.q_search.canvas.charts[0].series
    assert len(curve.x) == 101 and max(curve.y) <= optimum.y[0] == result.optimum.profit


@pytest.mark.slow
def test_controls_have_names_and_labels_show_plain_text(planner):
    kinds = (QLineEdit, QComboBox, QTableView)
    controls = [
        w
        for kind in kinds
        for w in planner.window.findChildren(kind)
        if w.objectName() != "qt_spinbox_lineedit"
    ]
    controls += [
        b
        for b in planner.window.findChildren(QAbstractButton)
        if not b.text() and b.isVisible() and b.focusPolicy() != Qt.FocusPolicy.NoFocus
    ]
    assert [control for control in controls if not control.accessibleName()] == []
    assert planner.space.answer.headline.textFormat() == Qt.TextFormat.PlainText


@pytest.mark.slow
def test_f6_walks_the_panels(planner):
    planner.map.setFocus()
    keys("F6")
    assert planner.table.hasFocus()


@pytest.mark.slow
def test_the_dark_theme_reaches_the_map(drawn_map, planner):
    theme().choose("dark")
    try:
        planner.until(lambda: planner.map.grab().toImage().pixelColor(3, 100).lightness() < 80)
    finally:
        theme().choose("system")


@pytest.mark.slow
def test_a_network_fits_its_panels_and_an_impossible_one_is_said_first(planner):
    planner.enter("search.time_limit", "0.2")
    planner.pick("network.warehouses", "Exactly")
    planner.answer()
    inputs, page = planner.space.inputs, planner.space.warehouses
    planner.space.bring_up(page)
    planner.until(lambda: page.grid.height() > 100)
    assert len(page.grid.table.rows) == 2 and inputs.body.width() <= inputs.viewport().width()
    planner.pick("network.allow_direct", "Not allowed")
    planner.enter("network.max_distance", "100")
    planner.answer()
    answer = planner.space.answer
    assert (
        "too far from each other" in answer.obstacle.text()
        and answer.headline.text() == "No plan keeps your rules."
    )


@pytest.mark.slow
def test_in_a_narrow_window_the_inputs_become_a_tab(planner):
    space = planner.space
    planner.window.resize(910, 480)
    planner.until(lambda: not space.inputs.isVisible())
    assert planner.map.width() > 550 and space.answer.isVisible()
    planner.window.resize(1366, 720)
    planner.until(space.inputs.isVisible)
    assert planner.map.isVisible() and space.views.indexOf(space.inputs) < 0
