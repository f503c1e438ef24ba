"""What the planner is shown before an import changes anything."""

import pytest

from engine.importing.alternatives import alternatives
from engine.importing.answers import TOPICS, answers, left_out_sentence, reconciliation
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.reading import Ground
from engine.presentation.numbers import Numbers, spelled
from tests.importing.reading import read, source

GERMAN = Numbers(decimal=",", thousands=".")


def test_amounts_follow_the_locale():
    text = "The store's 9,994 rows have 1,234.5 units, or 0.25 and -47.5."
    assert spelled(text, GERMAN) == "The store's 9.994 rows have 1.234,5 units, or 0,25 and -47,5."


@pytest.mark.parametrize(
    "text",
    [
        "The mark in '1.234' or in 'Joe's 1,500' could be decimal.",
        "Skipped rows 1200, 1300 and cell B12.",
        "From 08.11.2019 to 2020-01-31, and 11.2019.",
        "The postcodes 01234, 1000-001 and LS1 4AP.",
    ],
)
def test_quotes_addresses_dates_and_postcodes_stay(text):
    assert spelled(text, GERMAN) == text


def test_a_list_accounts_for_every_row_and_unit():
    text = "name,x,y,mean\nA,0,0,1200\nB,1,1,30.5\nC,?,2,7\nSupplier,3,3,\nTotal,,,1237.5\n"
    section = reconciliation(read(text, cv=0.1, skip_bad_rows=True), GERMAN)
    figures = [row[1:] for row in section.tables[0].rows]
    assert figures == [(5, 2475), (1, 1237.5), (1, 0), (1, 7), (2, 1230.5)]
    assert "2 retailers expect 1.230 units" in section.sentences[-1]


def test_one_problem_is_told_once_with_its_count_of_rows():
    (fault,) = read("name,x,y,mean\nA,0,0,many\nB,1,1,5\nC,2,2,many\n", cv=0.1).faults()
    assert "D2" in fault.place
    assert fault.message.endswith("(2 rows in all, also row 4)")


def test_a_list_keeps_ids_towns_and_regions():
    retailers = read("id,name,city,state\n7,Alder,Boise,ID\n8,,Reno,NV\n", mean=1, cv=0).retailers
    labels = [retailers[key].tolist() for key in ("name", "id", "town", "region")]
    assert labels == [["Alder", "8"], ["7", ""], ["Boise", "Reno"], ["ID", "NV"]]


def test_the_chart_of_a_history_is_labelled_with_its_dates():
    rows = "".join(f"A,0,0,2024-0{month}-01,{10 + month}\n" for month in (1, 2, 3, 4))
    (chart,) = reconciliation(read(f"store,x,y,date,units\n{rows}"), GERMAN).charts
    assert [name[:7] for name in chart.x_names] == ["2024-01", "2024-02", "2024-03", "2024-04"]


def test_months_are_named_without_a_day():
    rows = "".join(f"A,0,0,2024-0{month}-01,{10 + month}\n" for month in (1, 2, 3, 4))
    when = answers(read(f"store,x,y,date,units\n{rows}"), GERMAN)[3]
    assert when.result == "4 months, Jan 2024 to Apr 2024"


# Two whole weeks, from Monday to Sunday.
ORDERS = """Order ID,Order Date,Ship Date,Ship City,Country,Depot town,Quantity,Cases
A1,2024-01-01,2024-02-05,Leeds,UK,Derby,4,1
A2,2024-01-03,2024-02-07,York,UK,Derby,20,5
A3,2024-01-09,2024-02-13,Leeds,UK,Derby,12,3
A4,2024-01-14,2024-02-18,York,UK,Derby,1200,300
"""


def test_each_answer_has_its_columns_samples_and_result():
    who, where, how_many, when = answers(read(ORDERS, period="week"), GERMAN)
    assert (who.result, who.source) == ("2 retailers", "each delivery place")
    assert (where.result, where.samples) == (
        "2 places in the United Kingdom",
        ["Leeds, UK", "York, UK"],
    )
    assert str(how_many) == "How many: 1.236 units, from 'Quantity' (4; 20; 12)."
    assert (when.result, when.source) == ("2 weeks, 1 Jan 2024 to 14 Jan 2024", "'Order Date'")


@pytest.mark.parametrize(
    ("question", "label", "result"),
    [
        (1, "'Depot town' as town", "1 place in the United Kingdom"),
        (2, "'Cases'", "309 units"),
        (2, "A count of the rows", "4 units"),
        (3, "'Ship Date'", "2 weeks, 5 Feb 2024 to 18 Feb 2024"),
        (3, "No dates: add the rows up", "No dates"),
    ],
)
def test_an_alternative_makes_the_choices_that_give_it(question, label, result):
    choices = Choices(period="week", cv=0.1)
    offered = alternatives(read_stores(source(ORDERS), choices), list(TOPICS)[question])
    chosen = next(own for own in offered if own.label == label).applied_to(choices)
    answer = answers(read_stores(source(ORDERS), chosen), Numbers())[question]
    assert (answer.result, answer.ground) == (result, Ground.CHOSEN)


def test_what_a_file_lacks_is_said_plainly():
    lines = list(map(str, answers(read("x,y\n1,2\n3,4\n"), Numbers())))
    assert lines[0] == "Who: 2 retailers, one for each row."
    assert lines[2:] == ["How many: no column gives this.", "When: the file has no dates."]


def test_the_largest_amount_that_was_left_out_is_named():
    draft = read("name,x,y,mean\nA,0,0,12\nC,?,2,7\nSupplier,3,3,\n", cv=0.1, skip_bad_rows=True)
    assert left_out_sentence(draft.tally, Numbers()) == (
        "Used 1 of 3 rows. Left out: 7 units (with a bad cell), and more."
    )


def test_a_total_is_not_among_the_samples():
    draft = read("Store,x,y,Demand,SD\nAsh,0,0,5,1\nElm,1,1,6,1\nTotal,,,11,\n")
    assert answers(draft, Numbers())[0].samples == ["Ash", "Elm"]
