"""The season of a history: in the import dialog, the inputs, the table, its page and the report."""

import datetime

import openpyxl
import pytest

from engine.importing.sheets.source import Source
from gui.importing.dialog import ImportDialog
from gui.widgets.grids import Role
from tests.window.planner import keys, write
from tests.window.test_importing import pick, read, said

# Thirty weeks from Monday 1 January 2024. Alder sells 90 and 110 in turn, and Birch half of that.
WEEKS = "store,x,y,date,units\n" + "".join(
    f"{name},{x},0,{datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week)},"
    f"{size * (9 + week % 2 * 2)}\n"
    for name, x, size in (("Alder", 0, 10), ("Birch", 9, 5))
    for week in range(30)
)


@pytest.fixture
def dialog(planner):
    dialog = ImportDialog(planner.window, planner.document, "a.csv", lambda _: Source.pasted(WEEKS))
    dialog.show()
    yield read(dialog)
    if dialog.isVisible():
        dialog.reject()


@pytest.fixture
def averaged(planner, dialog):
    """With the plain average of two weeks: 200 for Alder and 100 for Birch."""
    dialog.choose({"forecast": False, "season": 2})
    read(dialog).confirm.click()
    planner.document.reset(dialog.scenario)
    planner.activate()
    return planner


def change_length(planner, weeks):
    planner.space.inputs.season.fields.length.setValue(weeks)
    planner.until(lambda: not planner.space.inputs.season.runner.busy)


@pytest.mark.slow
def test_the_dialog_forecasts_and_spells_out_the_season(dialog):
    assert dialog.confirm.isEnabled()
    assert dialog.season.statement.text() == (
        "Demand is forecast for one week, 29 Jul 2024 to 4 Aug 2024. "
        "Is that how long one order must last?"
    )
    dialog.season.fields.length.setValue(2)
    pick(dialog.season.fields.start, "12 Aug 2024")
    assert read(dialog).season.statement.text().endswith("2 weeks, 12 Aug 2024 to 25 Aug 2024.")
    dialog.confirm.click()
    history = dialog.scenario.history
    assert (history.season, history.lead, history.forecast) == (2, 2, True)


@pytest.mark.slow
def test_a_season_longer_than_the_history_can_be_corrected_in_the_dialog(dialog):
    dialog.season.fields.length.setValue(99)
    assert read(dialog).season.isVisible()
    dialog.season.fields.length.setValue(2)
    assert read(dialog).confirm.isEnabled()


@pytest.mark.slow
def test_the_season_and_its_page_need_a_history(planner):
    space = planner.space
    assert space.inputs.season.isHidden()
    planner.choose("Analyse", "Demand")
    assert not space.demand.isVisible() and "no sales history" in space.banner.text.text()


def test_another_season_is_one_undo_step(averaged):
    season = averaged.space.inputs.season
    change_length(averaged, 4)
    assert averaged.scenario.retailers["mean"] == pytest.approx([400, 200])
    assert "plain average for 4 weeks" in season.statement.text()
    averaged.document.history.undo()
    assert averaged.scenario.retailers["mean"] == pytest.approx([200, 100])
    assert season.fields.length.text() == "2 weeks"
    assert not averaged.document.history.canUndo()


def test_undo_works_from_the_field_in_which_a_season_was_typed(averaged):
    averaged.space.inputs.season.fields.length.setFocus()
    keys("Ctrl+A", "4", "Return")
    averaged.until(lambda: averaged.scenario.history.season == 4)
    keys("Ctrl+Z")
    assert averaged.scenario.history.season == 2


@pytest.mark.slow
def test_an_edit_made_while_demand_is_estimated_is_kept(averaged):
    averaged.space.inputs.season.fields.length.setValue(4)
    averaged.document.attempt("Rename", lambda s: s.with_values({"name": "Spring"}))
    averaged.until(lambda: averaged.scenario.history.season == 4)
    assert averaged.scenario.name == "Spring"


@pytest.mark.slow
def test_a_typed_figure_is_marked_kept_and_handed_back(averaged):
    averaged.click_cell(0, "mean")
    write("777")
    keys("Return")
    change_length(averaged, 4)
    assert averaged.scenario.retailers["mean"] == pytest.approx([777, 200])
    assert "Alder" in averaged.space.inputs.season.doubts.text()
    assert averaged.index(0, "mean").data(Role.FontRole).bold()
    assert averaged.index(1, "mean").data(Role.FontRole) is None
    averaged.document.select([0])
    averaged.space.retailers.hand_back.trigger()
    assert averaged.scenario.retailers["mean"] == pytest.approx([400, 200])
    assert averaged.index(0, "mean").data(Role.FontRole) is None


@pytest.mark.slow
def test_the_page_charts_the_total_or_the_selection(averaged):
    page = averaged.space.demand
    averaged.space.bring_up(page)
    averaged.until(lambda: page.view.lead.text() == "Expect 300 units in 2 weeks.")
    sold, ahead, _ = page.view.canvas.charts[0].series
    assert (sold.y[:2], ahead.y[1:]) == ([135, 165], [150, 150])
    retailers = averaged.scenario.retailers.edited([1], {"sd": 10.0})
    averaged.document.attempt("Type", lambda s: s.with_retailers(retailers))
    pick(page.retailers, "Birch")
    assert "from 87.2 to 113" in page.view.rest.text()  # 100 ± 1.2816 × 10
    assert "1 retailer" in page.view.warnings.text()
    assert page.view.canvas.charts[0].series[2].y[1:3] == pytest.approx([43.59, 56.41], abs=0.01)


@pytest.mark.slow
def test_the_report_has_the_total(averaged, tmp_path):
    averaged.answer()
    path = tmp_path / "report.xlsx"
    averaged.window.import_export.export_report(path)
    averaged.until(path.exists)
    texts = [row[0] for row in openpyxl.load_workbook(path)["Demand over time"].values]
    assert "Expect 300 units in 2 weeks." in texts


@pytest.mark.slow
def test_a_lumpy_import_takes_the_gamma_and_says_so(planner):
    lumpy = "name,x,y,mean,sd\nAlder,0,0,10,30\nBirch,9,9,5,20\n"
    dialog = ImportDialog(planner.window, planner.document, "a.csv", lambda _: Source.pasted(lumpy))
    assert "lumpy" in said(read(dialog), "info")
    dialog.confirm.click()
    planner.document.reset(dialog.scenario)
    assert planner.scenario.demand.distribution == "gamma"
    assert planner.index(0, "sd").data(Role.BackgroundRole) is None
    planner.document.attempt("Shape", lambda s: s.with_values({"demand.distribution": "normal"}))
    assert planner.index(0, "sd").data(Role.BackgroundRole) is not None


@pytest.mark.slow
def test_the_page_forecasts_one_product_or_all(planner):
    lines = WEEKS.splitlines()[1:]
    text = "store,x,y,date,units,product\n" + "".join(
        f"{line.rpartition(',')[0]},{units},{product}\n"
        for product, units in (("Oak", 10), ("Ash", 30))
        for line in lines
    )
    dialog = ImportDialog(planner.window, planner.document, "a.csv", lambda _: Source.pasted(text))
    read(dialog).choose({"columns": {"product": "product"}})
    read(dialog).confirm.click()
    planner.document.reset(dialog.scenario)
    page = planner.space.demand
    planner.space.bring_up(page)
    planner.until(lambda: page.view.lead.text().startswith("Expect 80 units in one week, 29 Jul"))
    pick(page.product, "Ash")
    assert page.view.canvas.charts[0].series[1].y == pytest.approx([60, 60])
