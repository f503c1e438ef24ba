import json
import os
import subprocess
import sys

import openpyxl
import pytest

import engine
from engine.cli import commands
from main import COMMANDS
from tests.support import ROOT, case


def test_the_public_api_is_what_we_promise():
    assert sorted(engine.__all__) == [
        "Cancelled",
        "InputError",
        "Result",
        "Scenario",
        "example",
        "load",
        "save",
        "solve",
    ]
    assert set(COMMANDS) == set(commands._COMMANDS)


def test_solve_prints_the_answer_first(cli):
    code, out, said = cli("solve", "--example", "paper-10", "--set", "warehouse.opening_cost=5000")
    assert (code, said) == (0, "") and out.splitlines()[3] == "Ship direct to each retailer."


def test_json_goes_to_the_output_and_warnings_to_the_messages(cli, tmp_path):
    engine.save(case("negative_quantile"), tmp_path / "a.json")
    _, out, said = cli("solve", tmp_path / "a.json", "--json", "--simulate", 50, "--warehouses", 1)
    result = json.loads(out)
    assert list(result["plans"]) == [
        "direct",
        "warehouse",
        "best_retailer",
        "nearest_retailer",
        "network",
    ]
    assert all(
        {"mean", "sd", "p05", "p95"} <= set(plan["simulation"]) for plan in result["plans"].values()
    )
    assert (
        result["plans"]["network"]["assignment"] == [0]
        and result["plans"]["best_retailer"]["retailer"] == 0
    )
    first, offer, *others = said.splitlines()
    assert [first, *others] == [f"warning: {text}" for text in result["warnings"]]
    assert offer == "note: Treat demand as lumpy: --set demand.distribution=gamma"


def test_every_analysis_reaches_the_text_the_json_and_the_workbook(cli, tmp_path):
    engine.save(engine.example("paper-40"), tmp_path / "other.depotwise")
    words = [
        "solve",
        "--example",
        "paper-10",
        "--set",
        "economics.wholesale_price=100",
        "--simulate",
        200,
        "--break-even",
        "--gains",
        "--ranking",
        "--compare",
        tmp_path / "other.depotwise",
    ]
    titles = {"Risk", "Break-even", "Who gains", "Ranking", "Comparison"}
    assert titles <= set(cli(*words, "--excel", tmp_path / "a.xlsx")[1].splitlines())
    assert titles <= set(openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames)
    assert {"break_even", "gains", "ranking", "comparison"} <= set(
        json.loads(cli(*words, "--json")[1])
    )


def test_sweep_prints_a_result_for_each_value(cli, tmp_path):
    _, out, _ = cli(
        "sweep",
        "--example",
        "paper-10",
        "--vary",
        "economics.price=100:120:10",
        "--json",
        "--excel",
        tmp_path / "a.xlsx",
    )
    points = json.loads(out)
    assert [point["value"] for point in points] == [100, 110, 120]
    first, second, _ = (point["result"]["plans"]["direct"]["profit"] for point in points)
    assert second - first == pytest.approx(10 * 1492)
    assert "What-if" in openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames


@pytest.mark.slow
def test_study_sets_our_figures_beside_the_papers(cli, tmp_path):
    code, out, _ = cli("study", "--excel", tmp_path / "s.xlsx", "--figures", tmp_path / "f")
    assert code == 0 and "$168,879" in out and "for n = 20, 80 and 90" in out
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert book.sheetnames[:8] == [f"Table {n}" for n in (2, 3, 4, 5, 7)] + [
        f"Figure {n}" for n in (2, 3, 4)
    ]
    assert sorted(file.name for file in (tmp_path / "f").iterdir()) == [
        "figure-2.png",
        "figure-3.png",
        "figure-4.png",
    ]


def test_generate_prints_a_scenario(cli):
    assert (
        len(engine.Scenario.from_dict(json.loads(cli("generate", 7, "--seed", 3)[1])).retailers)
        == 7
    )


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("solve missing.depotwise", "no such file"),
        ("solve .", "a folder"),
        ("solve --example paper10", "Did you mean 'paper-10'"),
        ("solve --example us --set service.levle=1", "Did you mean 'level'"),
        ("solve --example us --set service.level=high", "service.level: must be a number"),
        ("solve --example us --set service.level.x=1", "single value"),
        ("solve --example us --set retailers.99.mean=1", "no entry 99"),
        ("solve --example us --set retailers=[]", "at least one retailer"),
        ("solve --example us --simulate 0", "seasons"),
        ("solve --example us --warehouses many", "'auto' or a whole number"),
        ("solve --example us --time-limit -1", "search.time_limit"),
        ("solve --example us --excel no/such/folder.xlsx", "folder does not exist"),
        ("solve --example us --method q-search --set search.q_step=1e-9", "search.q_step"),
        ("solve --example paper-10 --gains", "wholesale_price"),
        ("sweep --example us --vary service.level=0:1:0.5", "below 1"),
        ("sweep --example us --vary service.level=0:0.5:0", "step other than 0"),
        ("sweep --example us --vary service.level=0:0.5:1e-9", "larger step"),
        ("sweep --example us --vary freight.mode=0:1:1", "freight.mode"),
        ("generate 0", "size"),
        ("slove a.depotwise", "invalid choice"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, words, complaint):
    code, out, said = cli(*words.split())
    assert (code, out) == (2, "") and complaint in said


@pytest.mark.slow
def test_commands_load_no_qt_and_write_utf8_whatever_the_code_page():
    script = (
        "import sys, main; main.main(['solve', '--example', 'europe', '--ranking']); "
        "sys.exit('PySide6' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT,
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0 and "Kraków" in done.stdout.decode()


@pytest.mark.skipif(sys.platform != "linux", reason="Windows always has a display")
def test_with_no_display_the_window_points_to_solve(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    code, _, said = cli()
    assert code == 2 and "no display" in said and "depotwise solve" in said
