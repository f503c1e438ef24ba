"""Saying in a few words where a table's places are."""

from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.errors import some_of
from engine.places.areas import countries_at, country_in_sentence
from engine.presentation.wording import plural


def places_summary(points: Floats, geographic: bool) -> str:
    """Describe rows of x, y by a phrase such as "631 places in the United States"."""
    points = points[np.isfinite(points).all(axis=1)]
    count = plural(len(points), "place")
    if not len(points):
        return count
    if not geographic:
        return f"{count} on a flat grid"
    commonest = Counter(countries_at(points)).most_common()
    names = [country_in_sentence(code) for code, _ in commonest if code]
    if len(names) < len(commonest):
        return f"{count}, {'not all' if names else 'none'} of them near a known town"
    return f"{count} in {some_of(names) if len(names) <= 3 else f'{len(names)} countries'}"
