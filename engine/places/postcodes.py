"""The places of postcodes, from GeoNames. Each country's table loads when first needed."""

import json
import re
from functools import cache

import numpy as np

import resources
from engine.arrays import Floats, Ints, Point
from engine.places.gazetteer import gazetteer

_BRITISH = r"([A-Z]{1,2}\d[A-Z\d]?)(?: ?\d[A-Z]{2})?"
# Codes with letters in them. The group is the part that is matched.
LETTERED = {
    **dict.fromkeys(("GB", "GG", "IM", "JE"), _BRITISH),
    "AR": r"[A-Z]?(\d{4})(?:[A-Z]{3})?",
    "BM": r"([A-Z]{2} ?\d\d)",
    "CA": r"([A-Z]\d[A-Z])(?:[- ]?\d[A-Z]\d)?",
    "IE": r"([A-Z]\d[\dW])(?: ?[A-Z\d]{4})?",
    "MT": r"([A-Z]{3})(?: ?\d{4})?",
    "NL": r"(\d{4})(?: ?[A-Z]{2})?",
}
# Where a code is as small as a street, or is listed by town, only its first digits are matched.
_DIGITS_MATCHED = {"BR": 5, "JP": 5, "PT": 4, "SG": 3}
_MOST_ZEROS_LOST = 2


def postcode_point(postcode: str, country: str) -> Point | None:
    """Return the centre of a postcode, even if a spreadsheet dropped its leading zeros."""
    postcode = postcode.strip().removesuffix(".0")
    if country == "US":
        return gazetteer().zip_point(postcode)
    key = postcode_key(postcode, country, _digits()[country]) if country in _digits() else None
    if key is None:
        return None
    keys, points = _table(country)
    row = min(int(keys.searchsorted(key)), len(keys) - 1)
    return (float(points[0, row]), float(points[1, row])) if keys[row] == key else None


def neighbour_point(postcode: str, country: str) -> Point | None:
    """Place a code that is not known, such as a retired one, by the known code next to it.

    That one may differ only in the last two digits, or in the last one of a shorter code.
    """
    postcode = postcode.strip().removesuffix(".0")
    if country in LETTERED or not (digits := re.match(r"\d{4,6}(?=$|-\d{4}$)", postcode, re.ASCII)):
        return None
    length = max(len(digits[0]), _digits().get(country, 5))
    code, block = int(digits[0]), 100 if length >= 5 else 10
    first = code - code % block
    neighbours = sorted(range(first, first + block), key=lambda other: abs(other - code))
    points = (postcode_point(f"{other:0{len(digits[0])}}", country) for other in neighbours)
    return next(filter(None, points), None)


def postcode_countries() -> list[str]:
    """Return the codes of the countries whose postcodes are known."""
    return sorted(["US", *_digits()])


def country_spelled_by(postcode: str) -> str | None:
    """Return the country of a code such as "LS1 4AP" or "LV-1001", if only one fits it."""
    if not (re.search(r"[A-Za-z]", postcode) and re.search(r"\d", postcode)):
        return None
    countries = {*LETTERED, postcode.strip()[:2].upper()}
    fitting = [country for country in countries if postcode_point(postcode, country)]
    return fitting[0] if len(fitting) == 1 else None


def postcode_key(postcode: str, country: str, digits: int) -> int | None:
    """Turn the part of a postcode that we look up into a number, or None if it is malformed.

    `digits` is the length of the country's whole codes.
    """
    text = " ".join(postcode.upper().split())
    if country in LETTERED:
        match = re.fullmatch(f"(?:{country}-)?{LETTERED[country]}", text, re.ASCII)
        return int(match[1].replace(" ", ""), 36) if match else None
    pattern = rf"(?:{country}[- ]?|[A-Z]-|〒 ?)?(\d+(?:[- ]\d+)?)(?: CEDEX.*)?"
    if not (match := re.fullmatch(pattern, text, re.ASCII)):
        return None
    number, matched = re.sub("[- ]", "", match[1]), _DIGITS_MATCHED.get(country, digits)
    if len(number) == matched:
        return int(number)
    # A spreadsheet drops zeros only from what it takes for a number.
    shortest = digits - _MOST_ZEROS_LOST if text.isdecimal() else digits
    return int(number.zfill(digits)[:matched]) if shortest <= len(number) <= digits else None


@cache
def _digits() -> dict[str, int]:
    with np.load(resources.FOLDER / "postcodes.npz") as data:
        return json.loads(data["digits"].tobytes())


@cache
def _table(country: str) -> tuple[Ints, Floats]:
    with np.load(resources.FOLDER / "postcodes.npz") as data:
        rows = np.cumsum(data[country], axis=1, dtype=np.intp)
    return rows[0], rows[1:] / 100
