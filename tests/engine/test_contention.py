"""A hopeless plan is left off a chart, which says so, and no real rival is."""

import zipfile

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import engine
from engine.analysis.compare import compare
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.plans.kinds import PlanKind
from engine.presentation.analyses import comparison_section, risk_section, sweep_section
from engine.presentation.answer import network_section
from engine.presentation.charts import draw_charts
from engine.presentation.contention import in_contention, off_chart, plans_in_contention
from engine.presentation.figures import new_figure
from engine.presentation.numbers import Numbers
from engine.presentation.palette import LIGHT
from engine.workbook.layout.book import Book
from engine.workbook.layout.section_sheets import SectionSheets
from tests.support import scattered

TODAY, DIRECT, WAREHOUSE, NETWORK = (
    PlanKind(name) for name in ("today", "direct", "warehouse", "network")
)
NUMBERS = Numbers()


def names(chart):
    return [series.name for series in chart.series]


@pytest.fixture(scope="module")
def dear_direct():
    """A fee of a million on each of six direct lanes."""
    return scattered(6).with_values({"freight.direct.fixed": 1e6})


@pytest.fixture(scope="module")
def risk(dear_direct):
    return risk_section(simulate(engine.solve(dear_direct), 1000), NUMBERS)


@pytest.mark.parametrize(
    ("profits", "charted"),
    [
        ({"a": 7000, "b": 4000, "c": -170_000}, "ab"),
        ({"a": 7000, "b": 4000, "c": -4000}, "abc"),
        ({"a": 7000, "b": 6999, "c": 6000}, "abc"),
        ({"a": 7000, "b": -170_000}, "ab"),
        ({"a": 7000, "b": 4000, "c": -4000, "d": -30_000}, "abcd"),
    ],
    ids=["hopeless", "behind", "close", "the only rival", "a steady fall"],
)
def test_only_a_plan_far_behind_all_the_others_is_left_off(profits, charted):
    assert in_contention({key: [each] for key, each in profits.items()}, ["a"]) == list(charted)


def test_todays_network_stays_however_much_it_loses():
    profits = {TODAY: [-170_000], WAREHOUSE: [5000], NETWORK: [7000]}
    assert plans_in_contention(profits, TODAY, [NETWORK]) == list(profits)


@pytest.mark.parametrize(("direct", "stays"), [(10, True), (-10, False)])
def test_direct_shipping_stays_as_the_baseline_unless_it_loses_money(direct, stays):
    profits = {DIRECT: [direct], WAREHOUSE: [6900], NETWORK: [7000]}
    assert (DIRECT in plans_in_contention(profits, DIRECT, [NETWORK])) == stays


def test_a_plan_that_wins_anywhere_in_a_sweep_stays():
    profits = {TODAY: [4000, 4000], DIRECT: [8000, -170_000], NETWORK: [7000, 7000]}
    assert DIRECT in plans_in_contention(profits, TODAY, [DIRECT, NETWORK])


def test_the_note_gives_a_figure_or_a_range():
    left_off = {"A": [-5000, -5000.2], "B": [-9000, None, -7000]}
    text = "Off the chart: A at -$5,000 and B from -$9,000 to -$7,000."
    assert off_chart(left_off, "money", NUMBERS) == text


def test_risk_is_scaled_to_the_rivals_and_its_table_keeps_every_plan(risk, dear_direct):
    chart, profit = risk.charts[0], engine.solve(dear_direct).plans[DIRECT].profit
    assert "Ship direct" not in names(chart) and "Ship direct" in risk.tables[0].headers
    assert min(chart.series[0].x) > profit / 10
    assert chart.note.startswith("Off the chart: “Ship direct” from -$5,")


def test_every_chart_of_a_sweep_leaves_off_the_same_plan_and_says_so(dear_direct):
    section = sweep_section(sweep(dear_direct, "warehouse.opening_cost", [0, 500]), NUMBERS)
    profit = NUMBERS.money(engine.solve(dear_direct).plans[DIRECT].profit)
    assert not any("Ship direct" in names(chart) for chart in section.charts)
    assert section.charts[0].note == f"Off the chart: “Ship direct” at {profit}."
    assert "Ship direct" in section.tables[0].headers


def test_the_count_of_warehouses_leaves_off_a_hopeless_none(dear_direct):
    result = engine.solve(dear_direct.with_values({"network.warehouses": "auto"}))
    chart = network_section(result, NUMBERS).charts[0]
    profit = NUMBERS.money(result.plans[DIRECT].profit)
    assert 0 not in chart.series[0].x and 1 in chart.series[0].x
    assert chart.note == f"Off the chart: no warehouse at {profit}."


def test_a_comparison_is_not_scaled_to_the_change_in_a_hopeless_plan(dear_direct):
    dearer = dear_direct.with_values({"freight.direct.fixed": 2e6, "warehouse.opening_cost": 9})
    both = compare(engine.solve(dear_direct), engine.solve(dearer))
    (chart,) = comparison_section(both, "Before", NUMBERS).charts
    assert "Ship direct" not in chart.series[0].x
    assert chart.note == "Off the chart: “Ship direct” at -$6,000,000."


def test_the_papers_example_keeps_every_plan_on_its_charts():
    scenario = engine.example("paper-90")
    charts = [
        *risk_section(simulate(engine.solve(scenario), 1000), NUMBERS).charts[:1],
        *sweep_section(sweep(scenario, "service.level", [0.1, 0.9]), NUMBERS).charts,
    ]
    assert all("Ship direct" in names(chart) and not chart.note for chart in charts)


@pytest.mark.parametrize("width_in", [4.5, 10])
def test_a_picture_shows_the_whole_note_and_a_legend_clear_of_the_curves(risk, width_in):
    figure = new_figure(width_in, 2.6)
    draw_charts(figure, risk.charts, NUMBERS, LIGHT)
    FigureCanvasAgg(figure).draw()
    (legend,), caption = figure.legends, figure.axes[0].xaxis.label
    assert not any(legend.get_window_extent().overlaps(axes.bbox) for axes in figure.axes)
    assert " ".join(caption.get_text().split()).endswith(risk.charts[0].note)
    for artist in (legend, caption):
        assert all(figure.bbox.contains(*corner) for corner in artist.get_window_extent().corners())


def test_the_reports_chart_carries_the_note(risk, tmp_path):
    book = Book("", NUMBERS)
    sheets = SectionSheets(book)
    sheets.add(risk)
    sheets.finish()
    book.save(tmp_path / "report.xlsx")
    with zipfile.ZipFile(tmp_path / "report.xlsx") as parts:
        assert "Off the chart: “Ship direct”" in parts.read("xl/charts/chart1.xml").decode()
