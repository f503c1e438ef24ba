"""Reading latitudes and longitudes as decimals, degrees and minutes, or a pair in one cell."""

import re
from collections.abc import Sequence

import numpy as np

from engine.importing.cells.values import Cell, NumberColumn, parse_number, read_numbers, text_of
from engine.places.names import words

_MARKS = str.maketrans(dict.fromkeys("°º˚'’′´`\"”″:", " ") | {"−": "-", "–": "-"})
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEWO]?) *([+-]?) *({_PART})(?: +({_PART}))?(?: +({_PART}))? *([NSEWO]?)", re.ASCII
)
_SPLITS = (
    *(
        r"\s*[;/|]\s*",
        r",\s+",
        r"(?<=[\d\W][NSEWO])[\s,]*(?=[+-]?\d)",
        r"(?<=[^,\s])[\s,]+(?=[NSEWO] ?\d)",
    ),
    *(r"\s+", r",", r"\s+(?=[+-]?\d+\s*[°º])"),
)


def parse_angle(text: str, o_is_east: bool = False) -> tuple[float, str]:
    """Return an angle in degrees, and "lat" or "lon" if a compass letter says which it is.

    The letter O is east in German (Ost), but west in Spanish and French (Oeste, Ouest).

    >>> parse_angle("45°30'S")
    (-45.5, 'lat')
    """
    spaced = re.sub(r"(\d)D ?(\d+)M(?: ?([\d.,]+)S)?", r"\1 \2 \3", text.upper())  # 52d31m12s
    match = _ANGLE.fullmatch(spaced.translate(_MARKS).strip())
    if not match or (match[1] and match[6]):
        raise ValueError(text)
    parts = [parse_number(part.replace(",", "."), ".") for part in match.group(3, 4, 5) if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError(text)
    letter = (match[1] or match[6]).replace("O", "E" if o_is_east else "W")
    if match[2] == "-" and letter in ("N", "E"):
        raise ValueError(text)
    sign = -1 if match[2] == "-" or letter in ("S", "W") else 1
    axis = "" if not letter else "lat" if letter in "NS" else "lon"
    return sign * sum(part / 60**place for place, part in enumerate(parts)), axis


def parse_pair(text: str, lon_first: bool = False, o_is_east: bool = False) -> tuple[float, float]:
    """Read a longitude and a latitude from one cell, and return them in that order."""
    text = text.strip().upper()
    if text.startswith("POINT"):
        text, lon_first = " ".join(text[5:].strip("ZM() ").split()[:2]), True
    elif kml := re.fullmatch(r"(-?\d+\.\d+,-?\d+\.\d+),-?[\d.]+", text):  # with an altitude
        text, lon_first = kml[1], True
    text = text.strip("()[] ")
    if re.fullmatch(r"-?\d+,\d+,-?\d+,\d+", text):
        text = "{},{};{},{}".format(*text.split(","))
    for pattern in _SPLITS:
        halves = re.split(pattern, text)
        if len(halves) == 2:
            try:
                (first, axis), (second, other) = (parse_angle(half, o_is_east) for half in halves)
            except ValueError:
                continue
            if not axis or axis != other:
                in_order = axis == "lon" or other == "lat" or (lon_first and not axis and not other)
                return (first, second) if in_order else (second, first)
    raise ValueError(text)


def looks_like_pair(cell: Cell) -> bool:
    """Say whether a cell plainly holds two coordinates. `parse_pair` would accept 45,76 too."""
    if not isinstance(cell, str) or len(re.findall(r"\d[.,]\d|°|º", cell)) < 2:
        return False
    try:
        lon, lat = parse_pair(cell)
    except ValueError:
        return False
    return max(abs(lon), abs(lat)) <= 180 and not re.fullmatch(
        r"[\d,]+(\.\d+)?|[\d.]+,\d+", cell.strip()
    )


def read_angles(cells: Sequence[Cell], heading: str, axis: str) -> NumberColumn:
    """Read a column of latitudes or longitudes. Any mark is decimal, as no angle has thousands."""
    sample = "".join(cell for cell in cells[:50] if isinstance(cell, str))
    column = read_numbers(cells, "," if "," in sample else ".", forced=True)
    values, bad = column.values, column.bad
    retry = [*bad, *np.flatnonzero(np.abs(values) > 180).tolist()]
    o_is_east = bool(retry) and _o_is_east(cells, heading)
    for row in (row for row in retry if isinstance(cells[row], str)):
        try:
            value, named = parse_angle(text_of(cells[row]), o_is_east)
        except ValueError:
            if row in bad:
                bad[row] = (
                    f"'{text_of(cells[row])[:40]}' is not an angle such as 45.76 or 45°45'36\"N"
                )
            continue
        if named in ("", axis):
            values[row] = value
            bad.pop(row, None)
        else:
            bad[row] = f"'{text_of(cells[row])}' has the other axis's compass letter"
    negative = {"lat": {"s", "south"}, "lon": {"w", "west"}}[axis]
    if negative & set(words(heading)) and not {"n", "north", "e", "east"} & set(words(heading)):
        values = values if (values < 0).any() else -values
    return NumberColumn(values, bad)


def read_pairs(cells: Sequence[Cell], heading: str) -> tuple[NumberColumn, NumberColumn]:
    """Read the longitudes and the latitudes from a column that holds both."""
    first = re.search(r"lat|lon|lng|\bx\b|geom", heading.lower())
    lon_first, o_is_east = bool(first and first[0] != "lat"), _o_is_east(cells, heading)
    values, bad = np.full((2, len(cells)), np.nan), {}
    for row, text in enumerate(map(text_of, cells)):
        try:
            if text:
                values[:, row] = parse_pair(text, lon_first, o_is_east)
        except ValueError:
            bad[row] = f"'{text[:40]}' is not a latitude and longitude such as 45.76, 4.84"
    return NumberColumn(values[0], bad), NumberColumn(values[1], dict(bad))


def _o_is_east(cells: Sequence[Cell], heading: str) -> bool:
    """Decide what the letter O means from the column's other letters, or its heading's language."""
    letters = set("".join(cell for cell in cells if isinstance(cell, str)).upper())
    if letters & {"E", "W"}:
        return "W" in letters
    return bool(re.search("l(a|ae|e)ng|koord|ost", "".join(words(heading))))
