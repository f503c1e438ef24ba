"""Scenarios and outside data that several tests share."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from engine import Scenario, example
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.scenario.merge.records import Mode
from engine.scenario.tables.retailers import Retailers

ROOT = Path(__file__).parents[1]
DATA = Path(__file__).parent / "data"
OUTSIDE = ROOT.parent / "shared" / "data"
CASES = {case["name"]: case for case in json.loads((DATA / "cases.json").read_text())}
MODES = ("quantity", "distance", "quantity_distance")
METRICS = ("euclidean", "squared", "rectilinear", "great_circle")


def outside(name):
    if not (OUTSIDE / name).exists():
        pytest.skip(f"{name} is other people's data, kept outside the project in ../shared/data")
    return OUTSIDE / name


def slow_except(cases, *quick):
    """The cases of a parametrised test, of which only the `quick` ones are in the default run.

    A case with several values is known by its first.
    """
    rows = [each if isinstance(each, tuple) else (each,) for each in cases]
    assert set(quick) <= {row[0] for row in rows}
    return [pytest.param(*row, marks=() if row[0] in quick else pytest.mark.slow) for row in rows]


def new_scenario(draft):
    """The scenario that an import gives with the paper's economics."""
    base = Scenario.with_defaults((0, 0), draft.geographic)
    return draft.merged_into(base, Mode.REPLACE_ALL).scenario


def real_stores():
    """2,992 stores in the United States, with equal demand and the paper's economics."""
    source = Source.open(outside("us_walmart_openings.csv"))
    return new_scenario(read_stores(source, Choices(mean=150, cv=0.2, supplier=(36.37, -94.21))))


def case(name, /, **changes):
    scenario = Scenario.from_dict(CASES[name]["scenario"])
    return scenario.with_values({key.replace("__", "."): value for key, value in changes.items()})


def scattered(size, seed=0, geographic=False):
    """Like the paper's networks, on its square or across the United States."""
    random = np.random.default_rng([size, seed])
    points = random.uniform(*(((-120, 30), (-75, 47)) if geographic else (0, 1000)), (size + 1, 2))
    columns = {
        "x": points[1:, 0],
        "y": points[1:, 1],
        "mean": random.uniform(100, 200, size),
        "sd": random.uniform(10, 20, size),
    }
    return Scenario.with_defaults(points[0], geographic).with_retailers(
        Retailers.from_columns(columns)
    )


def weber(points):
    """A scenario whose outbound freight is the sum of plain distances, and all that matters."""
    columns = {
        "x": points[:, 0],
        "y": points[:, 1],
        "mean": np.ones(len(points)),
        "sd": np.zeros(len(points)),
    }
    legs = {"freight.inbound": {"fixed": 0, "rate": 0}, "freight.outbound": {"fixed": 0, "rate": 1}}
    scenario = Scenario.with_defaults((0, 0), False).with_retailers(Retailers.from_columns(columns))
    return scenario.with_values(legs | {"network.allow_direct": False})


def taillard():
    """The 654 points, and the best known sum of distances for each number of sites."""
    lines = [line.split() for line in outside("p654_taillard.txt").read_text().splitlines()]
    points = np.array([line[:2] for line in lines[1:655]], dtype=float)
    return points, {int(line[0]): float(line[1]) for line in lines[655:] if len(line) == 2}


def varied_data(seed, size, mode, metric, wide=False):
    """The contents of a scenario file that uses every option, with awkward values now and then."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    coarse = random.random() < 0.3  # then places coincide and line up

    def place():
        a, b = random.integers(0, 3, 2) / 2 if coarse else random.random(2)
        if metric != "great_circle":
            return {"x": 1000 * float(a), "y": 1000 * float(b)}
        lat, lon = (
            (160 * a - 80, 360 * b - 180)
            if wide
            else (35 + 12 * a, (170 + 20 * b + 180) % 360 - 180)
        )
        return {"lat": float(lat), "lon": float(lon)}

    unit = {"quantity": 100, "distance": 60, "quantity_distance": 1}[mode]
    unit *= 1e-3 if metric == "squared" and mode != "quantity" else 0.1 if wide else 1

    def leg():
        return {
            "fixed": pick(0, 100, 200),
            "rate": unit * pick(0, *random.uniform(0.01, 0.08, 6).tolist()),
        }

    retailers = [
        {
            "name": f"R{row}",
            **place(),
            "mean": pick(0, *random.uniform(20, 200, 9).tolist()),
            "sd": pick(0, *random.uniform(5, 70, 5).tolist()),
        }
        for row in range(size)
    ]
    retailers[0] |= pick(
        {},
        {"fixed_cost": 90, "outbound_rate": 0.07 * unit, "direct_fixed": 350},
        {"direct_rate": 0, "outbound_fixed": 0},
    )
    return {
        "format": 1,
        "supplier": place(),
        "retailers": retailers,
        "economics": {
            "price": 200,
            "unit_cost": 50,
            "salvage": pick(-5, 0, 20, 45),
            "shortage_cost": pick(10, 70, 120, 220, 220),
            "supplier_fixed_cost": pick(0, 500),
            "retailer_fixed_cost": pick(0, 40),
        },
        "freight": {"mode": mode, "direct": leg(), "inbound": leg(), "outbound": leg()},
        "service": {"level": pick(0, 0.1, 0.3, 0.95), "floor": pick("per_retailer", "pooled")},
        "demand": {"correlation": pick(0, 0, 0.4, 1, -1 / max(size, 2))},
        "distance": {"metric": metric, "unit": pick("mi", "km"), "road_factor": pick(1, 1.2)},
        "warehouse": {"opening_cost": pick(0, 800), "opening_cost_at_retailer": pick(None, 300)},
    }


def scenario_data(metrics=METRICS, sizes=(1, 8)):
    return st.builds(
        varied_data,
        st.integers(0, 10**6),
        st.integers(*sizes),
        st.sampled_from([*MODES, MODES[2]]),
        st.sampled_from(metrics),
        st.booleans(),
    )


def labelled():
    """Three retailers with ids, towns and regions, some of which look like other things."""
    columns = {
        "name": ["Alder", "Birch", "Cedar"],
        "id": ["007", "10", "9"],
        "town": ["Leeds", "=1+1", ""],
        "region": ["Yorkshire", "Yorkshire", "TRUE"],
        "x": [10, 200, 50],
        "y": [20, 40, 300],
        "mean": [100, 200, 300],
        "sd": [10, 20, 30],
    }
    return Scenario.with_defaults((0, 0), False).with_retailers(Retailers.from_columns(columns))


def lakeside(**changes):
    """Four stores round Lake Michigan, whose best warehouse is in the middle of it."""
    columns = {
        "x": [-87.91, -87.66, -86.25, -86.45],
        "y": [43.04, 44.09, 43.23, 43.96],
        "mean": [1000] * 4,
        "sd": [400] * 4,
    }
    scenario = Scenario.with_defaults((-93.27, 44.98), True)
    freight = {
        "freight.direct": {"fixed": 5000, "rate": 0.01},
        "freight.inbound": {"fixed": 0, "rate": 0.0001},
        "freight.outbound": {"fixed": 0, "rate": 0.01},
    }
    return scenario.with_retailers(Retailers.from_columns(columns)).with_values(freight | changes)


def too_few_to_reach():
    """One warehouse cannot reach every store, and only HiGHS can tell how many could."""
    rules = {"candidates": "retailers", "allow_direct": False, "max_distance": 600, "warehouses": 1}
    changes = {f"network.{key}": value for key, value in rules.items()}
    return example("us").with_values(changes | {"search.time_limit": 600})
