"""Repairing coordinates that are swapped or have lost a sign."""

from engine.arrays import Floats
from engine.importing.choices import Question, Remark
from engine.places.slips import SLIPS, likely_slip, mend_outliers

_SYMPTOMS = {
    "swap": "Latitude and longitude look swapped",
    "flip-lon": "The longitudes look to have the wrong sign (west is negative)",
    "flip-lat": "The latitudes look to have the wrong sign (south is negative)",
    "flip-both": "Both coordinates look to have the wrong sign",
}
REPAIRS = {
    "swap": "Swap latitude and longitude",
    "flip-lon": "Flip the longitudes' sign",
    "flip-lat": "Flip the latitudes' sign",
    "flip-both": "Flip both signs",
    "outliers": "Mend the far-off stores",
}


def repaired(lon: Floats, lat: Floats, repair: str | None) -> tuple[Floats, Floats]:
    """Apply the one of `REPAIRS` that the planner chose, if any."""
    if repair is None:
        return lon, lat
    if repair not in REPAIRS:
        raise Question(f"'{repair}' is not a repair. Choose from: {', '.join(REPAIRS)}.", "repair")
    return mend_outliers(lon, lat)[1:] if repair == "outliers" else SLIPS[repair](lon, lat)


def slip_of_all(lon: Floats, lat: Floats) -> Remark | None:
    """Offer to repair all the coordinates, if that would bring most of them near a town."""
    if (slip := likely_slip(lon, lat)) is None:
        return None
    key, before, after = slip
    evidence = f"{before:.0%} of the stores are near a town as typed, and {after:.0%} once mended"
    return Remark(f"{_SYMPTOMS[key]}: {evidence}.", "repair", key, doubt=True)
