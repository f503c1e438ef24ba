"""Summing up where the stores are, checking the result, and areas as places."""

import numpy as np
import pytest

from engine.importing.locating.summary import places_summary

LYON, LEEDS, DENVER = (4.84, 45.76), (-1.55, 53.8), (-104.99, 39.74)
# A point by the Rio Grande at Laredo, from which the nearest centre of a town is in Mexico.
ON_THE_BORDER = (-99.507, 27.49)


@pytest.mark.parametrize(
    ("points", "summary"),
    [
        ([LYON, (np.nan, np.nan)], "1 place in France"),
        ([LYON, LEEDS, LEEDS], "3 places in the United Kingdom and France"),
        ([DENVER, ON_THE_BORDER], "2 places in the United States"),
        ([LYON, (-30, 30)], "2 places, not all of them near a known town"),
    ],
)
def test_the_places_are_summed_up_by_country(points, summary):
    assert places_summary(np.array(points), geographic=True) == summary
