"""Lumpy demand in the report, recalculated by LibreOffice."""

import pytest

import engine
from tests.files.test_report_products import profits, true_profits
from tests.product_oracle import STUDY_CASES
from tests.spreadsheet import assert_agree_to_the_cent, recalculated, red_line

ONE, TWO = (
    engine.Scenario.from_dict(STUDY_CASES[name]["scenario"]) for name in ("gamma", "gamma_products")
)
SHAPES = (1e-6, 1e-4, 0.003, 0.02, 0.05, 0.3, 1, 7, 150, 400, 1e4, 1.1e5, 1.2e5, 1e8, 1e12)
DEMANDS = [(0, 0), (0, 9), (40, 0), *((50_000, 50_000 / shape**0.5) for shape in SHAPES)]
EXTREMES = engine.Scenario.from_dict(
    ONE.to_dict()
    | {
        "retailers": [
            {"x": 40 * row, "y": 0, "mean": mean, "sd": sd}
            for row, (mean, sd) in enumerate(DEMANDS)
        ]
    }
)
SCENARIOS = {
    "one": ONE,
    "mixed": TWO.with_values({"products.0.distribution": "normal"}),
    "extremes": EXTREMES,
    "high floor": EXTREMES.with_values({"service.level": 0.999}),
    "low floor": EXTREMES.with_values({"service.level": 0.02, "economics.shortage_cost": 50}),
    "two": TWO,
}
EDITS = {
    "repriced": ("mixed", 'Enter "Products.O5", "gamma"'),
    "unpriced product": ("two", 'Enter "Products.O5", "normal"'),
    "unpriced input": ("one", 'Enter "distribution", "normal"'),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gamma")
    edits = [(source, [act], name) for name, (source, act) in EDITS.items()]
    return recalculated(folder, SCENARIOS, edits), folder


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENARIOS)
def test_every_formula_gives_our_figure_to_the_cent(reports, name):
    paths = reports[1] / f"{name}.xlsx", reports[1] / "out" / f"{name}.xlsx"
    assert_agree_to_the_cent(*paths)
    assert red_line(paths[1]) == ""
    assert engine.load(paths[0]) == SCENARIOS[name]


@pytest.mark.slow
def test_a_change_to_a_shape_in_use_is_priced(reports):
    path = reports[1] / "out" / "repriced.xlsx"
    assert profits(path) == pytest.approx(true_profits(reports[0]["mixed"], TWO), abs=0.005)
    assert red_line(path).startswith("Inputs have changed")


@pytest.mark.slow
@pytest.mark.parametrize("edit", ["unpriced product", "unpriced input"])
def test_a_change_to_another_shape_raises_the_red_line_and_reopens(reports, edit):
    path = reports[1] / "out" / f"{edit}.xlsx"
    assert red_line(path).startswith("Do not use these figures: the shape of demand")
    assert engine.load(path).product_terms[0].distribution == "normal"
