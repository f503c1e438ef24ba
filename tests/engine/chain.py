"""A small chain in which no figure is zero, and helpers for reading what is shown of it."""

import json
import re

import numpy as np
import pytest

import engine
from tests import oracle


def chain(**changes):
    """Two clusters far from the supplier, and one store beside it, as a file's contents."""
    stores = [
        {"name": "Alder", "x": 820, "y": 90, "mean": 310, "sd": 60, "fixed_cost": 90},
        {"name": "Birch", "x": 900, "y": 160, "mean": 120, "sd": 35, "outbound_rate": 0.07},
        {"name": "Cedar", "x": 760, "y": 40, "mean": 80, "sd": 12, "direct_fixed": 350},
        {"name": "Dogwood", "x": 240, "y": 830, "mean": 190, "sd": 50, "outbound_fixed": 30},
        {"name": "Elm", "x": 330, "y": 900, "mean": 260, "sd": 40, "direct_rate": 0.045},
        {"name": "Fir", "x": 40, "y": 50, "mean": 150, "sd": 20},
    ]
    data = {
        "format": 1,
        "supplier": {"x": 10, "y": 20},
        "retailers": stores,
        "sites": [
            {"name": "Quay", "x": 950, "y": 950},
            {"name": "Mill", "x": 500, "y": 300, "opening_cost": 2600},
            {"name": "Yard", "x": 100, "y": 600, "opening_cost": 400},
        ],
        "economics": {
            "price": 200,
            "unit_cost": 50,
            "salvage": 20,
            "shortage_cost": 160,
            "wholesale_price": 95,
            "supplier_fixed_cost": 500,
            "retailer_fixed_cost": 40,
        },
        "freight": {
            "mode": "quantity_distance",
            "direct": {"fixed": 200, "rate": 0.05},
            "inbound": {"fixed": 250, "rate": 0.012},
            "outbound": {"fixed": 100, "rate": 0.04},
        },
        "service": {"level": 0.4, "floor": "pooled"},
        "demand": {"correlation": 0.2},
        "distance": {"road_factor": 1.2},
        "warehouse": {"opening_cost": 1500, "opening_cost_at_retailer": 1700},
    }
    values = {key.replace("__", "."): value for key, value in changes.items()}
    return engine.Scenario.from_dict(data).with_values(values).to_dict()


def solved(data):
    return engine.solve(engine.Scenario.from_dict(data))


def worked_out(data, result):
    """The oracle's figures for each plan of a JSON result, given only who is served from where."""
    found = {}
    for key, plan in result["plans"].items():
        sites = [oracle.coordinates(warehouse) for warehouse in plan["warehouses"]]
        opening = data["warehouse"]["opening_cost"]
        if "retailer" in plan:
            sites = [oracle.coordinates(data["retailers"][plan["retailer"]])]
            opening = data["warehouse"]["opening_cost_at_retailer"]
        if "site" in plan:
            found[key] = oracle.own_site(data, plan["site"])
        else:
            found[key] = oracle.plan(data, sites, opening, plan.get("assignment"))
    return found


def unfolded(plans):
    """Of the figures under each plan's key, those that a table shows."""
    return [plans[key] for key in (("direct", "network") if "network" in plans else plans)]


def figures(text):
    """Each number in a text, with its sign."""
    numbers = re.findall(r"-?\$?\d[\d,]*(?:\.\d+)?", text)
    return [float(re.sub("[$,]", "", number)) for number in numbers]


def sentence(text, words):
    """The figures of the one sentence that holds these words."""
    (found,) = [
        part for part in re.split(r"\.\s|\n\n|=\n", text) if words in " ".join(part.split())
    ]
    return figures(found)


def table(text, title):
    """The figures in each row of a printed table, by the row's first cell."""
    lines = text.split(f"\n{title}\n")[1].split("\n\n")[0].splitlines()[1:]
    rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
    return {label: figures(" ".join(cells)) for label, *cells in rows}


def printed(cli, folder, data, *flags, command="solve"):
    """What a command prints for a scenario, as text and as parsed JSON."""
    file = folder / "chain.depotwise"
    file.write_text(json.dumps(data))
    return cli(command, file, *flags)[1], json.loads(cli(command, file, *flags, "--json")[1])


def whole(expected):
    """Equal once rounded to whole money, units or miles."""
    return pytest.approx(expected, abs=0.501)


def percent(shares):
    """Equal once shown as a percentage with one decimal."""
    return pytest.approx(100 * np.array(shares), abs=0.0501)


def lines(chart):
    """The values of each of a chart's series, by its name."""
    return {series.name: list(series.y) for series in chart.series}
