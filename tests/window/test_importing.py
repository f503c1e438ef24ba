"""The import dialog, from a dropped file to the scenario."""

import threading

import openpyxl
import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListWidget

from engine.importing.choices import TableKind
from engine.importing.sheets.source import Source
from engine.scenario.merge.records import Mode
from gui.importing.dialog import TABLES, ImportDialog
from gui.widgets.grids import ACROSS, Role
from tests.support import labelled
from tests.window.planner import press

LIST = "name,x,y,mean,sd\nAlder,0,0,1200,10\nBirch,9,9,300,30\n"
# Two whole weeks, from Monday to Sunday. Leeds buys 10 and 14, and York 20 and 30.
ORDERS = """Order ID,Order Date,Customer,Ship City,Country,Category,Quantity,Sales,Status
A1,2024-01-01,Ann,Leeds,UK,Oak,4,40.5,Shipped
A2,2024-01-03,Bob,Leeds,UK,Ash,6,60.5,Shipped
A3,2024-01-04,Cy,York,UK,Oak,20,200.5,Shipped
A4,2024-01-09,Ann,Leeds,UK,Oak,14,140.5,Shipped
A5,2024-01-10,Cy,York,UK,Oak,500,5000.5,Cancelled
A6,2024-01-14,Cy,York,UK,Ash,30,300.5,Shipped
"""


@pytest.fixture
def opened(new_planner):
    """Shows the dialog for a text or a loader, over a scenario of three retailers."""
    planner, dialogs = new_planner(labelled()), []

    def show(table):
        load = table if callable(table) else lambda _: Source.pasted(table)
        dialogs.append(ImportDialog(planner.window, planner.document, "stores.csv", load))
        dialogs[-1].show()
        return dialogs[-1]

    show.planner = planner
    yield show
    for dialog in dialogs:
        if dialog.isVisible():
            dialog.reject()


def read(dialog):
    """Wait for the next reading to be shown."""
    before = dialog.draft
    for _ in range(3000):
        if dialog.draft is not before:
            return dialog
        QTest.qWait(10)
    raise AssertionError("nothing was read")


def pick(choice, text):
    choice.setCurrentText(text)
    assert choice.currentText() == text
    choice.activated.emit(choice.currentIndex())


def said(dialog, *roles):
    shown = (*dialog.messages.shown, *dialog.notes.shown, *dialog.update_page.shown)
    return "\n".join(own.text for own in shown if own.role in roles)


def cards(dialog):
    return [
        (own.source.currentText(), own.result.text()) for own in dialog.questions.cards.values()
    ]


def headings(dialog):
    model = dialog.preview.grid.model()
    texts = (model.headerData(column, ACROSS) for column in range(model.columnCount()))
    return dict(text.split(" ▾\n")[::-1] for text in texts)


@pytest.mark.slow
def test_a_tidy_list_shows_its_four_answers_and_takes_one_click(opened):
    dialog = read(opened(LIST))
    assert cards(dialog) == [
        ("name", "2 retailers"),
        ("x and y", "2 places on a flat grid"),
        ("mean", "1,500 units"),
        ("No column", "No dates"),
    ]
    assert [topic for topic, own in dialog.options.controls.items() if own.isVisible()] == ["kind"]
    assert not said(dialog, "error", "warning")
    assert said(dialog, "") and not dialog.notes.isVisible()
    assert dialog.confirm.isEnabled()


def test_a_guess_must_be_confirmed_or_changed_before_import(opened):
    lines = "Order ID,Order Date,Ship City,Country,Quantity\n" + "".join(
        f"A{day},{f'2024-{day:02}-03' if day <= 12 else f'03/{day}/24'},Leeds,UK,10\n"
        for day in range(4, 32)
    )
    dialog = read(opened(lines))
    assert not dialog.confirm.isEnabled() and dialog.questions.cards["When"].ground.isVisible()
    press(dialog, "Swap them back")
    assert cards(read(dialog))[3] == ("Order Date", "28 days, 4 Mar 2024 to 31 Mar 2024")
    assert dialog.confirm.isEnabled()


@pytest.mark.slow
def test_each_question_has_a_list_to_change_its_answer(opened):
    dialog = read(opened(ORDERS))
    pick(dialog.questions.cards["Who"].source, "Customer")
    assert cards(read(dialog))[0] == ("Customer", "3 retailers")
    pick(dialog.questions.cards["How many"].source, "A count of the rows")
    assert cards(read(dialog))[2] == ("A count of the rows", "5 units")
    assert dialog.questions.cards["How many"].ground.text() == "Your choice"


def test_order_lines_are_reconciled_and_regrouped_before_anything_changes(opened):
    dialog = read(opened(ORDERS))
    assert dialog.options.controls["kind"].key is TableKind.ORDER_LINES
    assert headings(dialog)["Quantity"] == "Units"
    assert headings(dialog)["Order Date"] == "Date or period"
    assert headings(dialog)["Sales"] == "Not used"
    pick(dialog.options.controls["period"], "Week")
    rows = read(dialog).reconciliation.grid.table.rows
    assert [tuple(row[1:]) for row in rows] == [(6, 574), (1, 500), (5, 74)]
    assert list(dialog.questions.chart.charts[0].series[0].y) == [30, 44]
    pick(dialog.options.controls["product"], "Category")
    assert read(dialog).confirm.text().endswith("and 2 products")
    assert opened.planner.scenario == labelled()
    dialog.confirm.click()
    assert dialog.scenario.retailers["mean"].sum() == 37


@pytest.mark.slow
def test_the_kind_of_table_can_be_corrected(opened):
    dialog = read(opened(ORDERS))
    pick(dialog.options.controls["kind"], "A store list")
    assert read(dialog).draft.kind is TableKind.STORE_LIST
    assert not dialog.options.controls["product"].isVisible()


@pytest.mark.slow
def test_a_heading_is_assigned_by_its_place_in_the_file_when_used_columns_come_first(opened):
    dialog = read(opened(ORDERS))
    section = list(headings(dialog)).index("Sales")
    dialog.preview.grid.horizontalHeader().sectionClicked.emit(section)
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text() == "Units").trigger()
    menu.close()
    assert (headings(read(dialog))["Sales"], headings(dialog)["Quantity"]) == ("Units", "Not used")


@pytest.mark.slow
def test_a_bad_cell_of_a_history_is_marked_and_can_be_skipped(opened, tmp_path):
    history = tmp_path / "history.csv"
    history.write_text(
        "store,week,units\nAlder,1,10\nAlder,2,12\nAlder,3,lots\nBirch,1,5\nBirch,2,7\nBirch,3,9\n"
    )
    dialog = read(opened("name,x,y\nAlder,0,0\nBirch,9,9\n"))
    dialog.use_history(history)
    model = read(dialog).preview.grid.model()
    assert dialog.preview.grid.shown.title == "Sales history"
    tinted = [line for line in range(6) if model.index(line, 2).data(Role.BackgroundRole)]
    assert tinted == [2] and not dialog.confirm.isEnabled()
    dialog.skip.click()
    assert read(dialog).draft.retailers["mean"].tolist() == [11, 7]


@pytest.mark.slow
def test_an_update_says_what_it_will_do_and_needs_no_places(opened):
    dialog = read(opened("id,mean,sd\n007,150,15\n9,350,35\n"))
    dialog.mode.pick(Mode.UPDATE)
    assert "Matched 2 of the scenario's 3" in said(read(dialog), "")
    assert "'Birch'" in said(dialog, "")
    press(dialog, "Update")
    assert dialog.scenario.retailers["mean"].tolist() == [150, 200, 350]


@pytest.mark.slow
def test_a_misspelt_town_is_settled_from_its_suggestions(opened):
    dialog = read(opened("name,city,country,mean,sd\nAlder,Manchestr,UK,10,1\n"))

    def take_the_first(towns):
        assert towns.findChild(QListWidget).item(0).text().startswith("Manchester")
        towns.accept()

    opened.planner.when_asked(take_the_first)
    press(dialog, "Settle them")
    assert read(dialog).draft.retailers.point(0) == pytest.approx((-2.24, 53.48), abs=0.05)


@pytest.mark.slow
def test_hidden_rows_can_be_left_out(opened, tmp_path):
    book = openpyxl.Workbook()
    for line in LIST.splitlines():
        book.active.append(line.split(","))
    book.active.row_dimensions[2].hidden = True
    book.save(tmp_path / "stores.xlsx")
    dialog = read(opened(lambda monitor: Source.open(tmp_path / "stores.xlsx", monitor)))
    press(dialog, "Leave them out")
    assert read(dialog).draft.retailers["name"].tolist() == ["Birch"]


@pytest.mark.slow
def test_numbers_in_notes_follow_the_locale(new_planner):
    QLocale.setDefault(QLocale("de_DE"))
    planner = new_planner(labelled())
    table = "name,x,y,mean,sd\n" + "".join(f"S{n},{n},0,lots,1\n" for n in range(1200))
    dialog = ImportDialog(planner.window, planner.document, "", lambda _: Source.pasted(table))
    assert "1.200" in said(read(dialog), "error")
    dialog.reject()


@pytest.mark.slow
def test_typing_and_cancelling_neither_join_nor_wait_for_a_slow_load(opened):
    release, loads = threading.Event(), []

    def load(_):
        loads.append(1)
        release.wait(30)
        return Source.pasted(LIST)

    dialog = opened(load)
    QTest.keyClicks(dialog.options.controls["cv"], "25")
    opened.planner.until(lambda: dialog.runner.busy)
    press(dialog, "Cancel")
    assert (dialog.isVisible(), loads, release.is_set()) == (False, [1], False)
    assert any(thread.name == "Depotwise: Reading" for thread in threading.enumerate())
    release.set()


@pytest.mark.slow
def test_xlsb_is_offered_and_goes_to_the_importer(opened, tmp_path):
    (tmp_path / "stores.xlsb").write_text(LIST)
    seen = opened.planner.when_asked("Cancel")
    opened.planner.window.files.open(tmp_path / "stores.xlsb")
    assert "*.xlsb" in TABLES and seen == ["Import stores from stores.xlsb"]


@pytest.mark.slow
def test_lines_with_no_units_can_be_counted(opened):
    lines = "\n".join(",".join(line.split(",")[:5]) for line in ORDERS.splitlines())
    dialog = read(opened(lines))
    assert "#rows" not in said(dialog, "error")
    press(dialog, "Count the rows")
    assert read(dialog).draft.tally.used.units == 6


@pytest.mark.slow
def test_all_year_asks_what_a_list_covers_and_needs_no_deviation(opened):
    dialog = read(opened("name,x,y,volume\nAlder,0,0,120\nBirch,9,9,30\n"))
    assert not dialog.confirm.isEnabled() and not dialog.season.span.isVisible()
    press(dialog, "All year")
    pick(read(dialog).season.span, "A week")
    read(dialog).confirm.click()
    assert dialog.scenario.restocking.demand_days == 7
    assert dialog.scenario.retailers["mean"].tolist() == [120, 30]


@pytest.mark.slow
def test_all_year_asks_how_long_a_period_without_dates_is(opened):
    """Two years of thirteen periods, each with 56 units."""
    periods = [f"{year}{number:02}" for year in (2023, 2024) for number in range(1, 14)]
    lines = [f"{store},{period},28" for store in ("Ash,0,0", "Elm,9,9") for period in periods]
    dialog = read(opened("\n".join(["Store,x,y,Period,Units", *lines])))
    press(dialog, "All year")
    assert "its 26 as 26 years" in said(read(dialog), "warning") and dialog.season.span.isVisible()
    pick(dialog.season.span, "Four weeks")
    read(dialog).confirm.click()
    assert dialog.scenario.restocking.demand_days == 28
    assert dialog.scenario.retailers["mean"].tolist() == pytest.approx([28, 28])


@pytest.mark.slow
def test_a_list_with_no_headings_is_imported_once_that_is_confirmed(opened):
    dialog = read(opened(LIST.partition("\n")[2]))
    assert dialog.draft.fallbacks
    for _ in dialog.draft.fallbacks:
        assert not dialog.confirm.isEnabled()
        press(dialog, "Yes, that is right")
        read(dialog)
    dialog.confirm.click()
    assert dialog.scenario.retailers["mean"].tolist() == [1200, 300]


def months(*numbers):
    """Leeds orders 10 on the first and the last day of each month, and York 20 on the 15th."""
    return "Order ID,Order Date,Ship City,Country,Pieces,Quantity\n" + "".join(
        f"A{month}{day},2023-{month:02}-{day:02},{town},UK,{units},1\n"
        for month in numbers
        for day, town, units in ((1, "Leeds", 10), (15, "York", 20), (28, "Leeds", 10))
    )


@pytest.mark.slow
def test_next_months_file_is_offered_as_an_update_and_read_as_the_first_was(opened):
    first = opened(months(1, 2, 3))
    first.choose({"period": "month", "forecast": False, "columns": {"units": "Pieces"}})
    read(first).confirm.click()
    opened.planner.document.reset(first.scenario)
    dialog = read(opened(months(4).replace(",20,", ",60,")))
    assert dialog.mode.key is Mode.UPDATE and not dialog.season.fields.length.isVisible()
    assert cards(dialog)[0] == ("Each delivery place", "2 retailers")
    assert cards(dialog)[2:] == [
        ("Pieces", "80 units"),
        ("Order Date", "1 Apr 2023 to 28 Apr 2023"),
    ]
    opened.planner.until(lambda: not dialog.runner.busy)
    told = " ".join(own.text for own in dialog.update_page.shown)
    assert dialog.update_page.isVisible() and "Added 80 units" in told and "The answer" in told
    press(dialog, "Update")
    assert dialog.scenario.retailers["mean"].tolist() == [20, 30]


@pytest.mark.slow
def test_all_year_hides_the_season_and_fits_a_year_to_the_history(opened):
    dialog = opened(months(*range(1, 13)))
    dialog.choose({"period": "month", "columns": {"units": "Pieces"}})
    assert read(dialog).season.fields.length.isVisible()
    press(dialog, "All year")
    assert not read(dialog).season.fields.length.isVisible()
    dialog.confirm.click()
    to_a_year = 365 / dialog.scenario.restocking.demand_days
    assert dialog.scenario.retailers["mean"] * to_a_year == pytest.approx([240, 240], rel=0.01)


def test_a_button_marks_an_unknown_status_as_a_credit(opened):
    dialog = read(opened(ORDERS.replace("Shipped", "F2").replace("Cancelled", "G2")))
    (doubt,) = (own for own in dialog.messages.shown if "'G2'" in own.text)
    doubt.offers["'G2' is a credit"]()
    assert read(dialog).draft.tally.used.units == 74 - 500
    assert "'G2'" not in said(dialog, "warning")
