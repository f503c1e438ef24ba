"""Countries and their states or provinces, as the list of towns shows them."""

import re

from engine.arrays import Floats
from engine.places.gazetteer import gazetteer

# A point is surely in a country if this many of the nearest towns are all in it.
_WITNESSES = 5
# A point that is farther than this from every town is in no known country.
_REMOTE_KM = 300
_TAKES_ARTICLE = re.compile(r"^United |Republic|Islands$|^(Philippines|Bahamas|Maldives)$")


def countries_at(points: Floats) -> list[str]:
    """Return the code of the country that each row of longitude, latitude is in, or "".

    The nearest town may lie across a border. So a point near one is counted in a country that
    other points are surely in, if it can be.
    """
    nearby = gazetteer().countries_near(points, _WITNESSES, _REMOTE_KM)
    sure = {codes[0] for codes in nearby if len(set(codes)) == 1}
    return [next(filter(sure.__contains__, codes), "".join(codes[:1])) for codes in nearby]


def country_in_sentence(code: str) -> str:
    """Name a country as it is written after "in", such as "France" or "the United States"."""
    name = gazetteer().country_name(code).replace("The ", "the ")
    return f"the {name}" if _TAKES_ARTICLE.search(name) else name
