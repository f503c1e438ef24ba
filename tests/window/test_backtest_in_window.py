import openpyxl

from tests.engine.past_sales import outrunning, surging
from tests.support import case
from tests.window.planner import keys, press


def test_a_broken_promise_is_warned_of_and_leads_to_the_tab_and_the_report(new_planner):
    planner = new_planner(surging())
    note, page, views = (
        planner.space.answer.track_record,
        planner.space.backtest,
        planner.space.views,
    )
    planner.until(note.isVisible)
    assert "where the model promised" in note.message.text
    press(note, "See the back-test")
    planner.until(lambda: page.current)
    assert "of the last 13 seasons" in page.view.lead.text()
    path = planner.will_choose_file("Report.xlsx")
    keys("Ctrl+E")
    planner.until(path.exists)
    assert openpyxl.load_workbook(path)["Back-test"]["A2"].value == page.section.sentences[0]

    planner.document.reset(case("pooling"))
    assert not note.isVisible() and not page.isVisible()
    planner.space.show_backtest()
    assert views.currentWidget() is planner.space.plan
    assert "needs a sales history" in planner.space.banner.text.text()


def test_all_year_the_planner_chooses_the_stock_that_is_charted(new_planner):
    planner = new_planner(outrunning())
    note, page = planner.space.answer.track_record, planner.space.backtest
    planner.until(note.isVisible)
    assert "of delivery cycles, where the model promised 95.0%" in note.message.text
    press(note, "See the back-test")
    planner.until(lambda: page.current)
    assert page.section.charts[0].title.startswith("Warehouse")
    for choice, text, title in (
        (page.place, "S4", "S4 (New warehouse)"),
        (page.plan, "Ship direct", "S4 (Ship direct)"),
    ):
        choice.setCurrentText(text)
        choice.activated.emit(choice.currentIndex())
        planner.until(lambda title=title: page.section.charts[0].title == title)
    assert page.place.count() == 6
