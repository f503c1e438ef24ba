"""Saying in a few words where a table's places are."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from engine.arrays import Floats
from engine.errors import some_of
from engine.importing.headings.fields import PLACE_FIELDS
from engine.places.areas import countries_at, country_in_sentence
from engine.presentation.wording import plural


def places_summary(points: Floats, geographic: bool, fields: Collection[str] = ()) -> str:
    """Describe rows of x, y by a phrase such as "631 places in the United States".

    The `fields` that were read tell whether the places are whole states or countries.
    """
    points = points[np.isfinite(points).all(axis=1)]
    count = plural(len(points), "place")
    if not len(points):
        return count
    if not geographic:
        return f"{count} on a flat grid"
    commonest = Counter(countries_at(points)).most_common()
    names = [country_in_sentence(code) for code, _ in commonest if code]
    if (read := set(PLACE_FIELDS).intersection(fields)) and read <= {"region", "country"}:
        # A small country's centre may count as its neighbour's, so they need not all differ.
        if "region" not in read or len(commonest) > 0.8 * len(points):
            return f"{len(points):,} countries" if len(points) > 1 else "1 country"
        count = plural(len(points), "state" if commonest[0][0] == "US" else "region")
    if len(names) < len(commonest):
        return f"{count}, {'not all' if names else 'none'} of them near a known town"
    return f"{count} in {some_of(names) if len(names) <= 3 else f'{len(names)} countries'}"
