"""Scenario files: what is refused and how, and that nothing is lost."""

import copy
import json
import os
from pathlib import Path

import pytest
from hypothesis import given

import engine
from engine.errors import WriteError
from engine.files import disk
from engine.scenario.contents import checks
from engine.scenario.schema.key_paths import assign
from engine.scenario.settings import SETTINGS
from tests.support import CASES, DATA, case, scenario_data


def faults_with(changes):
    data = copy.deepcopy(CASES["one_point"]["scenario"])
    for key, value in changes.items():
        assign(data, key, value)
    with pytest.raises(engine.InputError) as caught:
        engine.Scenario.from_dict(data)
    return {fault.place: fault.message for fault in caught.value.faults}


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("retailers[1].mean", -50, "at least 0, not -50"),
        ("retailers[1].mean", float("nan"), "finite"),
        ("retailers[1].sd", float("inf"), "finite"),
        ("retailers[1].mean", "100", "must be a number"),
        ("retailers[1].mean", True, "must be a number"),
        ("retailers[1].x", 10**400, "must be"),
        ("retailers[1].lat", 5, "x and y"),
        ("retailers[1].maen", 5, "Did you mean 'mean'"),
        ("retailers[1].name", "\ud800", "Unicode"),
        ("retailers[1]", [], "an object"),
        ("retailers", {}, "a list"),
        ("economics.salvage", 50, "below the unit cost"),
        ("economics.price", 50, "above the unit cost"),
        ("economics.price", 1e300, "at most"),
        ("economics.prise", 1, "Did you mean 'price'"),
        ("demand.correlation", -0.8, "at least -0.5 with 3 retailers"),
        ("service.level", 1, "below 1"),
        ("distance.metric", "great_circle", "x, y"),
        ("freight.mode", "air", "'distance'"),
        ("network.warehouses", 1.5, "whole number"),
        ("frieght", {}, "Did you mean 'freight'"),
        ("supplier", None, "an object"),
        ("format", 4, "newer"),
    ],
)
def test_a_bad_value_is_refused_at_its_place(key, value, words):
    assert words in faults_with({key: value})[key]


def test_all_problems_are_reported_together():
    changes = {
        "retailers[0].sd": -1,
        "retailers[2].y": None,
        "economics.salvage": 60,
        "service.level": 2,
        "sites": [{"x": 1}],
    }
    assert set(faults_with(changes)) == set(changes) - {"sites"} | {"sites[0].y"}


def test_zero_counts_as_entered():
    scenario = case(
        "date_line",
        **{
            "economics.salvage": 0,
            "retailers.0.direct_rate": 0,
            "warehouse": {"opening_cost": 9, "opening_cost_at_retailer": 0},
        },
    )
    plans = engine.solve(scenario).plans
    assert plans["direct"].freight[0] == 0 and plans["best_retailer"].breakdown.opening == 0


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b"", "empty"),
        (b'{"format": 1, "retailers": [{"na', "cut short"),
        (b"[" * 200_000, "nested too deeply"),
        (b"[]", "one JSON object"),
        (b'{"format": 1, "format": 1}', "twice"),
        (b'{"format": 1' + b"0" * 9000 + b"}", "too many digits"),
        (b'{"name": "Caf\xe9"}', "UTF-8"),
    ],
    ids=range(7),
)
def test_a_broken_file_gets_a_message(tmp_path, cli, contents, words):
    (tmp_path / "a.depotwise").write_bytes(contents)
    code, out, said = cli("solve", tmp_path / "a.depotwise")
    assert (code, out) == (2, "") and words in said


def test_limits_are_refused_before_any_work(tmp_path, monkeypatch):
    engine.save(case("pooling"), tmp_path / "a.json")
    monkeypatch.setattr(checks, "MAX_RETAILERS", 3)
    with pytest.raises(engine.InputError, match="there are 4, and the limit is 3"):
        engine.load(tmp_path / "a.json")
    monkeypatch.setattr(disk, "MAX_FILE_BYTES", 100)
    with pytest.raises(engine.InputError, match="larger than the limit"):
        engine.load(tmp_path / "a.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_opens(tmp_path, encoding):
    scenario = case("pooling", name="Été 서울")
    (tmp_path / "a.json").write_text(
        json.dumps(scenario.to_dict(), ensure_ascii=False), encoding=encoding
    )
    assert engine.load(tmp_path / "a.json") == scenario


@given(data=scenario_data())
def test_saving_and_loading_lose_nothing(tmp_path, data):
    scenario = engine.Scenario.from_dict(data)
    engine.save(scenario, tmp_path / "Mes données é.depotwise")
    loaded = engine.load(tmp_path / "Mes données é.depotwise")
    assert loaded == scenario and loaded.to_dict()["retailers"] == data["retailers"]


@pytest.mark.parametrize("ending", ["depotwise", "xlsx"])
@pytest.mark.parametrize("number", [1, 2])
def test_files_of_every_released_format_open_whole(number, ending):
    assert engine.load(DATA / f"format-{number}.{ending}").to_dict() == json.loads(
        (DATA / f"format-{number}.depotwise").read_text("utf-8")
    )


@pytest.mark.parametrize("failing", [(Path, "replace"), (os, "fsync")])
def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch, failing):
    def refuse(*_):
        raise PermissionError

    (tmp_path / "a.depotwise").write_text("old")
    monkeypatch.setattr(*failing, refuse)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(WriteError, match="open in Excel or another program"):
        engine.save(case("pooling"), tmp_path / "a.depotwise")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("a.depotwise", "old")
    ]


def test_every_setting_has_words():
    data = case("pooling").settings_dict()

    def keys(value, path):
        return (
            [key for part in value for key in keys(value[part], f"{path}.{part}")]
            if isinstance(value, dict)
            else [path[1:]]
        )

    assert set(keys(data, "")) - set(SETTINGS) == {"supplier.x", "supplier.y", "sites"}


def test_a_retailers_id_town_and_region_are_kept_and_need_format_2(tmp_path):
    plain = engine.example("paper-10")
    labelled = plain.with_values({"retailers.1.id": "007", "retailers.2.town": "Leeds"})
    engine.save(labelled, tmp_path / "a.depotwise")
    rows = engine.load(tmp_path / "a.depotwise").to_dict()["retailers"]
    assert [(row.get("id"), row.get("town")) for row in rows[:3]] == [
        (None, None),
        ("007", None),
        (None, "Leeds"),
    ]
    assert (plain.to_dict()["format"], labelled.to_dict()["format"]) == (1, 2)
