import openpyxl

from tests.engine.past_sales import surging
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
