"""Countries and their states or provinces, as the list of towns shows them."""

import re
from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.places.gazetteer import gazetteer

_TAKES_ARTICLE = re.compile(r"^United |Republic|Islands$|^(Philippines|Bahamas|Maldives)$")


def countries_at(points: Floats) -> list[str]:
    """Return the code of the country that each row of longitude, latitude is in, or "".

    The towns cannot show just where a border runs. So a point within about 30 km of one is counted
    in the country that has more of the points.
    """
    lon, lat = points.T
    countries = gazetteer().country_near(lon, lat)
    undecided = np.ones(len(points), dtype=bool)
    for code, _ in Counter(filter(None, countries.tolist())).most_common():
        rows = np.flatnonzero(undecided)
        rows = rows[
            (countries[rows] == code) | gazetteer().near_country(lon[rows], lat[rows], code)
        ]
        countries[rows], undecided[rows] = code, False
    return countries.tolist()


def country_in_sentence(code: str) -> str:
    """Name a country as it is written after "in", such as "France" or "the United States"."""
    name = gazetteer().country_name(code).replace("The ", "the ")
    return f"the {name}" if _TAKES_ARTICLE.search(name) else name
