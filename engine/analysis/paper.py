"""The networks and published figures of Zhi, Li and Chen (2025), arXiv 2507.09631.

The coordinates are exact: they come from the paper's random seed. Its demands could not be
recovered, so each retailer has its network's average and a deviation of 15.
"""

import random
from typing import Any

from engine.errors import InputError
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_COORDINATE, MAX_RETAILERS
from engine.scenario.tables.retailers import Retailers

SIZES = tuple(range(10, 101, 10))
MAP_SIZE = 1000

# Each table is keyed by the number of retailers.
# Direct profit, M1 in %, warehouse profit, M3 in %.
TABLE_2 = {
    10: (168879, 94.6, 170164, 98.3),
    20: (354684, 94.9, 357101, 99.3),
    30: (532537, 94.8, 536232, 99.4),
    40: (688633, 94.7, 698628, 99.1),
    50: (915006, 94.6, 924055, 99.5),
    60: (1155430, 94.6, 1167504, 99.7),
    70: (1274804, 94.6, 1294238, 99.4),
    80: (1437268, 94.5, 1455582, 99.5),
    90: (1612475, 94.4, 1629188, 99.6),
    100: (1639821, 94.3, 1689876, 99.2),
}
# Order, the site's x and y, the nearest retailer's x and y, and its distance.
TABLE_4 = {
    10: (1467, 209.6, 323.0, 100, 509, 215.9),
    20: (2935, 121.0, 144.1, 90, 62, 87.8),
    30: (4421, 496.7, 915.7, 451, 905, 46.9),
    40: (5898, 250.6, 205.0, 206, 197, 45.3),
    50: (7435, 847.2, 359.5, 854, 345, 16.0),
    60: (9019, 269.0, 360.0, 308, 398, 54.5),
    70: (10576, 633.8, 177.0, 650, 144, 36.8),
    80: (11990, 186.7, 702.3, 200, 653, 51.1),
    90: (13272, 735.0, 773.5, 725, 792, 21.0),
    100: (14493, 237.3, 228.5, 251, 233, 14.4),
}
# Expected profit at the best site and at the nearest retailer.
TABLE_5 = {
    10: (170164, 164893),
    20: (357101, 349242),
    30: (536232, 533343),
    40: (698628, 697833),
    50: (924055, 923623),
    60: (1167504, 1159312),
    70: (1294238, 1293777),
    80: (1455582, 1453261),
    90: (1629188, 1627938),
    100: (1689876, 1689753),
}
# Warehouse less direct, in margin, freight and profit: with an inbound rate of 0.03, then 0.05.
TABLE_7 = {
    10: ((2061, 776, 1285), (2096, 1996, 101)),
    20: ((4391, 1974, 2417), (4394, 2202, 2192)),
    30: ((7055, 3360, 3695), (7057, 3670, 3388)),
    40: ((9879, -115, 9994), (9951, 6570, 3380)),
    50: ((12958, 3909, 9049), (12968, 5379, 7589)),
    60: ((15786, 3712, 12075), (15786, 3712, 12075)),
    70: ((18666, -768, 19434), (18746, 9094, 9652)),
    80: ((21542, 3228, 18314), (21596, 10820, 10776)),
    90: ((24542, 7829, 16713), (24560, 10809, 13751)),
    100: ((27153, -22903, 50056), (27556, 19080, 8476)),
}


def network(size: int) -> Scenario:
    """One of the paper's ten networks, rebuilt."""
    draws = random.Random(32)
    for earlier in range(10, size, 10):
        _draw_places(draws, earlier, MAP_SIZE)
    order, ratio = TABLE_4[size][0], TABLE_2[size][3] / 100
    means = [round(round(order / ratio) / size, 4)] * size
    places = _draw_places(draws, size, MAP_SIZE)
    return _scenario(f"The paper's network of {size}", places, means, [15.0] * size)


def random_network(size: int, map_size: float = MAP_SIZE, seed: int = 0) -> Scenario:
    """A network like the paper's: means from 100 to 200, deviations from 10 to 20."""
    if not 1 <= size <= MAX_RETAILERS:
        raise InputError.at("size", f"must be from 1 to {MAX_RETAILERS:,}, not {size:,}")
    if not 1 <= map_size < MAX_COORDINATE:
        raise InputError.at("map size", f"must be from 1 to below {MAX_COORDINATE:,.0f}")
    draws = random.Random(seed)
    places = _draw_places(draws, size, map_size)
    means = [round(draws.uniform(100, 200), 1) for _ in range(size)]
    sds = [round(draws.uniform(10, 20), 1) for _ in range(size)]
    return _scenario(f"Random network of {size:,} (seed {seed})", places, means, sds)


def _draw_places(draws: random.Random, size: int, map_size: float) -> list[float]:
    """x, then y, for the supplier and each retailer."""
    return [min(int(draws.random() * (map_size + 1)), map_size) for _ in range(2 * size + 2)]


def _scenario(name: str, places: list[float], means: list[float], sds: list[float]) -> Scenario:
    names = [f"R{number}" for number in range(1, len(means) + 1)]
    columns: dict[str, Any] = {
        "name": names,
        "x": places[2::2],
        "y": places[3::2],
        "mean": means,
        "sd": sds,
    }
    empty = Scenario.with_defaults((places[0], places[1]), geographic=False)
    return empty.with_values({"name": name}).with_retailers(Retailers.from_columns(columns))
